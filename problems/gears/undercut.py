"""What the rounded tip of a rack cuts: the fillet, and any undercut. Lengths are in modules."""

import math
from typing import Any

import numpy as np
from numba.extending import register_jitable

from problems.gears.involutes import involute, involute_at_roll
from synth.authoring import compiled


@register_jitable  # type: ignore[untyped-decorator]
def fillet_point(
    radius: float, alpha_n: float, cos_beta: float, depth: float, tip_radius: float, normal: Any
) -> tuple[Any, Any]:
    """What the rounding cuts where its normal has this angle, from α_n at the flank to π/2.

    `radius` is that of the reference circle, and `depth` how far the tool's straight flank reaches
    below it. Each point of the rounding cuts when its normal passes through the pitch point.
    It gives the squared distance from the axis, and the angle from the flank at the reference
    circle towards the tooth space.
    """
    below = depth + tip_radius * (np.sin(normal) - math.sin(alpha_n))
    set_back = depth * math.tan(alpha_n) + tip_radius * (math.cos(alpha_n) - np.cos(normal))
    along = below * cos_beta / np.tan(normal)
    angle = (along + set_back / cos_beta) / radius - np.arctan2(along, radius - below)
    return along**2 + (radius - below) ** 2, angle


@compiled
def undercut_curvature(
    radius: float, alpha_n: float, cos_beta: float, depth: float, tip_radius: float
) -> float:
    """The involute's radius of curvature where that fillet crosses it."""
    alpha_t = math.atan(math.tan(alpha_n) / cos_beta)
    base, at_reference = radius * math.cos(alpha_t), involute(alpha_t)
    low, high, curvature = alpha_n, math.pi / 2, 0.0
    for _ in range(40):  # bisect on the direction of the rounding's normal
        normal = (low + high) / 2
        squared, cut = fillet_point(radius, alpha_n, cos_beta, depth, tip_radius, normal)
        squared -= base**2
        roll = math.sqrt(max(squared, 0.0)) / base
        if squared > 0 and cut > at_reference - involute_at_roll(roll):
            low, curvature = normal, roll * base
        else:
            high = normal
    return curvature
