"""The rating and the tension of a V-belt.

Diameters and lengths are datum ones, in mm. Powers are in kW, speeds in rpm, belt speeds in m/s
and angles in degrees. Arguments may be arrays.
"""

from typing import Any

import numpy as np

from problems.belts.sections import SECTIONS
from problems.belts.v.makers import RANGES

NEW_BELT_FACTOR = 1.3  # on the tension, for what a new belt loses as it runs in
_TENSION_RATIO = 5  # tight side over slack, that a belt holds at 180° of wrap
_RATIO_STEPS = (1.01, 1.06, 1.27, 1.5701)
_WEDGE_BONUS = (0, 0.088, 0.574, 0.815, 1)  # shares of the full bonus, below and from each step
_CLASSICAL_BONUS = (0, 0.111, 0.555, 0.888, 1)


def basic_power(section: str, diameter: Any, speed: Any, ratio: Any = 1.0) -> Any:
    """What one belt carries at 180° of wrap and at its section's reference length, in kW.

    P = v·(C₁ − C₂/d − C₃·v² − C₄·log₁₀ v) + k·n, for the smaller pulley's diameter d in mm and
    speed n in rpm. The belt bends less on the larger pulley, so k grows with the `ratio` of the
    diameters. Beyond the maker's table, a larger or slower pulley adds nothing to the pull.
    A fit to tables 26 to 53 of Optibelt's Technical Manual for V-Belt Drives.

    >>> round(float(basic_power("SPB", 280, 1485, 1.79)), 2)
    21.86
    """
    maker = RANGES[section]
    strength, bending, centrifugal, fatigue = maker.coefficients
    belt_speed = np.pi * diameter * speed / 60_000
    cycling = belt_speed * np.maximum(maker.lowest_speed / speed, 1)
    pull = strength - bending / np.minimum(diameter, maker.largest_diameter)
    pull = pull - centrifugal * belt_speed**2 - fatigue * np.log10(cycling)
    shares = np.array(_WEDGE_BONUS if SECTIONS[section].is_wedge else _CLASSICAL_BONUS)
    bonus = maker.ratio_bonus * shares[np.searchsorted(_RATIO_STEPS, ratio, "right")]
    return np.maximum(pull * belt_speed + bonus * speed, 0.0) / 1000


def length_factor(section: str, length: Any) -> Any:
    """The factor on a belt's rating for its length: a longer belt is bent less often.

    c = 1 + k·ln(L/L₀), with L in mm. It gains nothing beyond the section's longest stock belt.
    A fit to tables 18 and 20 of Optibelt's Technical Manual for V-Belt Drives.

    >>> round(float(length_factor("SPB", 4000)), 2)
    1.02
    """
    maker = RANGES[section]
    rated = np.minimum(length, maker.lengths[-1])
    return 1 + maker.length_slope * np.log(rated / maker.reference_length)


def wrap_factor(wrap: Any) -> Any:
    """The factor on a belt's rating for a wrap below 180° on the smaller pulley.

    c = 1.25·(1 − 5^(−β/180°)). It is Euler's law for a belt whose tensions are as 5 to 1 at 180°,
    with the tight side's held. Bando, Industrial Power Transmission Products, page 136.

    >>> round(float(wrap_factor(120)), 2)
    0.82
    """
    return _pull_share(wrap) / (1 - 1 / _TENSION_RATIO)


def run_in_tension(design_pull: Any, arc_factor: Any, centrifugal_tension: Any) -> Any:
    """The least tension at rest in one span of one belt that has run in, in N.

    T = F·(2.02 − c)/2c + m·v², with the belt's pull F in N times the service factor, and the
    factor c for wrap. Optibelt's Technical Manual for V-Belt Drives, page 122.

    >>> round(run_in_tension(171_600 / 8 / 21.76, 1.0, 0.19 * 21.76**2))
    593
    """
    return design_pull * (2.02 - arc_factor) / (2 * arc_factor) + centrifugal_tension


def gripping_tension(pull: Any, wrap: Any, centrifugal_tension: Any) -> Any:
    """The mean of the two tensions at which Euler's law just lets the belt carry its pull, in N."""
    return pull * (1 / _pull_share(wrap) - 0.5) + centrifugal_tension


def _pull_share(wrap: Any) -> Any:
    """Euler's law: the pull over the tight side's tension, when the belt is about to slip."""
    return 1 - _TENSION_RATIO ** (-wrap / 180)
