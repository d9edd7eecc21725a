"""Where the involute starts on a gear that its rack has undercut. Lengths are in modules."""

import math

from problems.gears.involutes import involute
from synth.authoring import compiled


@compiled
def undercut_curvature(
    radius: float, alpha_n: float, cos_beta: float, depth: float, tip_radius: float
) -> float:
    """The involute's radius of curvature where the path of the tool's rounded tip crosses it.

    `radius` is that of the reference circle, and `depth` how far the tool's straight flank reaches
    below it. Each point of the rounding cuts when its normal passes through the pitch point.
    """
    alpha_t = math.atan(math.tan(alpha_n) / cos_beta)
    base = radius * math.cos(alpha_t)
    low, high, curvature = alpha_n, math.pi / 2, 0.0
    for _ in range(40):  # bisect on the direction of the rounding's normal
        normal = (low + high) / 2
        below = depth + tip_radius * (math.sin(normal) - math.sin(alpha_n))
        set_back = depth * math.tan(alpha_n) + tip_radius * (math.cos(alpha_n) - math.cos(normal))
        along = below * cos_beta / math.tan(normal)
        squared = along**2 + (radius - below) ** 2 - base**2
        roll = math.sqrt(max(squared, 0.0)) / base
        # Both angles run from the flank at the reference circle, towards the tooth space.
        cut = (along + set_back / cos_beta) / radius - math.atan2(along, radius - below)
        if squared > 0 and cut > involute(alpha_t) - (roll - math.atan(roll)):
            low, curvature = normal, roll * base
        else:
            high = normal
    return curvature
