"""The involute function and its inverse, in radians. A `roll` angle is tan α."""

import math

from synth.authoring import compiled

_MOST_STEPS = 40


@compiled
def involute(angle: float) -> float:
    """tan α − α."""
    return math.tan(angle) - angle


@compiled
def involute_at_roll(roll: float) -> float:
    """inv α, from tan α."""
    return roll - math.atan(roll)


@compiled
def roll_at_involute(value: float) -> float:
    """tan α, where inv α is `value`; NaN unless that is positive."""
    if not value > 0:
        return math.nan
    roll = math.pow(3 * value, 1 / 3) + 0.6 * value  # the first two terms of its series
    step, steps = math.inf, 0
    while abs(step) > 1e-6 * roll and steps < _MOST_STEPS:  # Halley: the next is below rounding
        excess = involute_at_roll(roll) - value
        step = excess * roll * (1 + roll**2) / (roll**3 - excess)
        roll -= step
        steps += 1
    return roll


@compiled
def inverse_involute(value: float) -> float:
    """The angle whose involute is `value`; NaN unless that is positive.

    >>> round(math.degrees(inverse_involute(0.0149044)), 4)
    20.0
    """
    return math.atan(roll_at_involute(value))
