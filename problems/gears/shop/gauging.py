"""The sizes by which a shop measures tooth thickness, after ISO 21771. They are in mm.

An `allowance` is added to the normal tooth thickness, so it is negative for backlash.
"""

import math
from bisect import bisect_left
from typing import NamedTuple

from problems.gears.involutes import inverse_involute
from problems.gears.shop.teeth import Teeth

# DIN 3967, tolerance series 25: the tolerance up to each reference diameter, and then beyond.
_DIAMETERS = (10, 50, 125, 280, 560, 1000, 1600, 2500, 4000, 6300)
_TOLERANCES = (0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.13, 0.16, 0.2, 0.25)
_MOST_TOLERANCE = 0.05  # modules; the series is not meant for the finest teeth
_BALL_STEPS = ((1.0, 0.05), (2.0, 0.1), (6.0, 0.25), (12.0, 0.5), (math.inf, 1.0))  # up to, step
_BALL_SIZES = (1.2, 2.6)  # the range that is tried, in modules
_EDGE = 0.05  # modules, which a gauge keeps from each end of the involute


class Gauged(NamedTuple):
    size: float
    contact_diameter: float


def usual_tolerance(teeth: Teeth) -> float:
    tolerance = _TOLERANCES[bisect_left(_DIAMETERS, teeth.reference_diameter)]
    return min(tolerance, _MOST_TOLERANCE * teeth.module)


def usual_backlash(module: float, centre_distance: float) -> float:
    """The least that ISO/TR 10064-2 advises for industrial drives of steel, in steps of 0.01 mm.

    j = ⅔·(0.06 + 0.0005·a + 0.03·m_n).

    >>> usual_backlash(3, 100)
    0.14
    """
    return math.ceil(200 / 3 * (0.06 + 0.0005 * centre_distance + 0.03 * module)) / 100


def span(teeth: Teeth, spanned: int, allowance: float = 0.0) -> Gauged:
    """W_k, the base tangent length over so many teeth of an external gear."""
    along_the_base = teeth.half_angle(allowance) + (spanned - 1) * math.pi / teeth.count
    size = teeth.base_diameter * along_the_base * math.cos(teeth.beta_b)
    return Gauged(size, math.hypot(teeth.base_diameter, size * math.cos(teeth.beta_b)))


def width_for_span(teeth: Teeth, size: float) -> float:
    """The face width on which both anvils find a flank."""
    return size * math.sin(teeth.beta_b) + (1.2 + 0.018 * size) * math.cos(teeth.beta_b)


def over_balls(teeth: Teeth, ball: float, allowance: float = 0.0) -> Gauged:
    """M_dK, over two balls in one transverse plane, or between them in a ring. NaN if they sink."""
    base, count, side = teeth.base_diameter, abs(teeth.count), math.copysign(1, teeth.count)
    roll = side * ball / (base * math.cos(teeth.beta_b))
    space = 0.0 if teeth.is_ring else math.pi / count
    alpha = inverse_involute(teeth.half_angle(allowance) + roll - space)
    across = base / math.cos(alpha) * math.cos(count % 2 * math.pi / 2 / count)
    curvature = math.tan(alpha) - roll * math.cos(teeth.beta_b) ** 2
    return Gauged(across + side * ball, base * math.hypot(1, max(curvature, 0.0)))


def teeth_to_span(teeth: Teeth) -> int | None:
    """Touching nearest to the middle of the flank, of those that fit the face if any does."""
    if teeth.is_ring:
        return None
    allowance, ranks = teeth.rack.thickness_allowance, {}
    for spanned in range(2, teeth.count):
        size, contact = span(teeth, spanned, allowance)
        if contact > teeth.tip_diameter:
            break
        if _is_on_the_involute(teeth, contact):
            ranks[spanned] = width_for_span(teeth, size) > teeth.face_width, _off(teeth, contact)
    return min(ranks, key=lambda spanned: ranks[spanned], default=None)


def ball_diameter(teeth: Teeth) -> float | None:
    """Touching nearest to the middle of the flank, of those that stand proud of the tips."""
    side, low, high = math.copysign(1, teeth.count), *(s * teeth.module for s in _BALL_SIZES)
    step, ranks = next(step for size, step in _BALL_STEPS if low < size), {}
    for steps in range(math.ceil(low / step), math.floor(high / step) + 1):
        ball = round(steps * step, 2)
        size, contact = over_balls(teeth, ball, teeth.rack.thickness_allowance)
        is_proud = side * (size - teeth.tip_diameter) > 2 * _EDGE * teeth.module
        clears_the_root = side * (size - teeth.root_diameter) > 2 * ball
        if _is_on_the_involute(teeth, contact) and clears_the_root:
            ranks[ball] = not is_proud, _off(teeth, contact)
    return min(ranks, key=lambda ball: ranks[ball], default=None)


def _is_on_the_involute(teeth: Teeth, diameter: float) -> bool:
    low, high = sorted((teeth.form_diameter, max(teeth.tip_diameter, teeth.base_diameter)))
    return low + 2 * _EDGE * teeth.module < diameter < high - 2 * _EDGE * teeth.module


def _off(teeth: Teeth, diameter: float) -> float:
    """From the circle that the tool's datum line touches."""
    shifted = math.copysign(teeth.reference_diameter, teeth.count) + 2 * teeth.shift * teeth.module
    return abs(diameter - abs(shifted))
