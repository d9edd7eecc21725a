"""The involute function and its inverse, in radians."""

import math

from synth.authoring import compiled


@compiled
def involute(angle: float) -> float:
    """tan α − α."""
    return math.tan(angle) - angle


@compiled
def inverse_involute(value: float) -> float:
    """The angle whose involute is `value`; NaN unless that is positive.

    >>> round(math.degrees(inverse_involute(0.0149044)), 4)
    20.0
    """
    if not value > 0:
        return math.nan
    tangent = value + math.pow(3 * value, 1 / 3)  # above the root: Newton is monotonic
    angle = math.atan(tangent)
    for _ in range(12):
        step = (tangent - angle - value) / tangent**2
        angle -= step
        if abs(step) < 1e-9:  # the next would be below rounding
            break
        tangent = math.tan(angle)
    return angle
