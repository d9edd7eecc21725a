"""The root of an internal spur gear, as a pinion-type cutter generates it.

Lengths are in modules and angles in radians. The ring's teeth are counted positive here, and its
shift keeps the sign of ISO 21771: a positive one moves the teeth towards the centre.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from problems.gears.involutes import involute_at_roll, roll_at_involute
from synth.authoring import compiled

_MOST_INVOLUTE_LOSS = 0.5  # of inv α, which the shifts may take from the cutting mesh
_MOST_STEPS = 30


class Shaper(NamedTuple):
    """A cutter, set deep enough to cut the ring's root circle."""

    teeth: float
    ring_teeth: float
    centre_distance: float
    tip_radius: float  # of the rounding at each corner
    corner_radius: float  # from the cutter's axis to the centre of that rounding
    corner_angle: float  # from the middle of the cutter's tooth to the same point
    form_radius: float  # of the ring, where its involute gives way to the fillet


@compiled
def set_up_shaper(
    ring_teeth: float, shift: float, alpha: float, dedendum: float, teeth: float, tip_radius: float
) -> Shaper:
    """The cutter, of `teeth` teeth, as it stands when it has cut the ring to its `dedendum`.

    It meshes with the ring without backlash: inv α_w = inv α − 2·tan α·(x + x₀)/(z − z₀), where α
    is the pressure angle. Its own shift x₀ is 0, unless that would leave too low an α_w.
    A `tip_radius` that does not fit on its tooth is cut down to a full round; where the tooth
    comes to a point, the result is NaN.

    >>> round(set_up_shaper(56.0, -0.5013, math.radians(20), 1.25, 36.0, 0.3).form_radius, 3)
    29.585
    """
    difference, cos_alpha = ring_teeth - teeth, math.cos(alpha)
    tan_alpha = math.sin(alpha) / cos_alpha
    most_shift_sum = _MOST_INVOLUTE_LOSS / 2 * difference * (tan_alpha - alpha) / tan_alpha
    cutter_shift = min(0.0, most_shift_sum - shift)
    tan_alpha_w = roll_at_involute(
        tan_alpha - alpha - 2 * tan_alpha * (shift + cutter_shift) / difference
    )
    distance = difference / 2 * cos_alpha * math.sqrt(1 + tan_alpha_w**2)
    base, outside = teeth / 2 * cos_alpha, ring_teeth / 2 + dedendum - shift - distance
    half_tooth = (math.pi / 2 + 2 * cutter_shift * tan_alpha) / teeth + tan_alpha - alpha
    tangent = angle = math.nan
    for _ in range(_MOST_STEPS):  # shrink the rounding until its centre is on its own side
        centre = outside - tip_radius
        tangent = math.sqrt(centre**2 - base**2) if centre >= base else math.nan
        angle = half_tooth - involute_at_roll(tangent / base) - tip_radius / base
        if not angle < -1e-10:
            break
        tip_radius += angle * base / (1 - tangent / centre)
    if not tip_radius > 0 or math.isnan(angle):
        tip_radius = math.nan
    roll = difference / 2 * cos_alpha * tan_alpha_w + tangent + tip_radius
    form_radius = math.sqrt(roll**2 + (ring_teeth / 2 * cos_alpha) ** 2)
    return Shaper(teeth, ring_teeth, distance, tip_radius, outside - tip_radius, angle, form_radius)


@register_jitable  # type: ignore[untyped-decorator]
def _cutting(shaper: Shaper, normal: Any) -> tuple[Any, Any]:
    """When the rounding cuts along a normal at this angle from the line of centres.

    It gives the angle of the ring's tooth space from that line, and the distance along the normal
    from the pitch point to the centre of the rounding.
    """
    rolling = shaper.centre_distance / (shaper.ring_teeth - shaper.teeth) * shaper.teeth
    corner = normal - np.arcsin(rolling * np.sin(normal) / shaper.corner_radius)
    arm = shaper.corner_radius * np.cos(normal - corner) - rolling * np.cos(normal)
    return (corner - shaper.corner_angle) * shaper.teeth / shaper.ring_teeth, arm


def fillet_points(shaper: Shaper, normal: Any) -> Any:
    """The points that are cut so, as complex numbers, with the middle of the space at angle 0."""
    space, arm = _cutting(shaper, normal)
    pitch = shaper.centre_distance / (shaper.ring_teeth - shaper.teeth) * shaper.ring_teeth
    return (pitch + (arm + shaper.tip_radius) * np.exp(1j * normal)) * np.exp(-1j * space)


@compiled
def critical_section(shaper: Shaper) -> tuple[float, float, float]:
    """At the fillets' 60° tangents: the chord s_Fn, its distance from the ring's axis, and ρ_F.

    All three are in modules, by the construction of ISO 6336-3, 6.2.5. The fillet's normal passes
    through the pitch point and the centre of the cutter's rounding. Its radius of curvature ρ_F
    follows from the Euler–Savary equation.

    >>> cutter = set_up_shaper(56.0, -0.5013, math.radians(20), 1.25, 36.0, 0.3)
    >>> round(critical_section(cutter)[2], 2)
    0.3
    """
    scale = shaper.centre_distance / (shaper.ring_teeth - shaper.teeth)
    rolling, ring_rolling = scale * shaper.teeth, scale * shaper.ring_teeth  # the pitch radii
    normal = tooth = math.pi / 6  # both from the line of centres
    arm = 0.0
    for _ in range(_MOST_STEPS):  # Newton
        space, arm = _cutting(shaper, normal)
        tooth = space + math.pi / shaper.ring_teeth
        step = math.pi / 6 + tooth - normal
        if abs(step) < 1e-7:
            break
        turning = arm / (arm + rolling * math.cos(normal)) * shaper.teeth / shaper.ring_teeth
        normal += step / (1 - turning)
    inflection = rolling * ring_rolling / shaper.centre_distance
    reach = arm + shaper.tip_radius  # from the pitch point to the fillet
    return (
        2 * ring_rolling * math.sin(tooth) - reach,
        ring_rolling * math.cos(tooth) + reach * math.sqrt(3) / 2,
        shaper.tip_radius + arm**2 / (arm + inflection * math.cos(normal)),
    )
