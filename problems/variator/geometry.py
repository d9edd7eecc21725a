"""The exact geometry of a variator's shift, at constant belt length. In mm and degrees."""

from typing import Any, NamedTuple

import numpy as np

from problems.belts.geometry import belt_length, wrap_angle
from synth.authoring import Array

_NEWTON_STEPS = 12


class Shift(NamedTuple):
    """Each field has a value for each travel y of the driver sheave, from 0 in low gear."""

    travel: Array
    driven_travel: Array  # x
    driver_diameter: Array
    driven_diameter: Array
    ratio: Array  # u = D₂/D₁, which is the engine's speed over the driven shaft's
    driver_wrap: Array  # α₁; the driven pulley's is 360° − α₁
    travel_ratio: Array  # dx/dy: α₁/α₂, or 1 with a curved groove
    driver_half_angle: Array


def mating_diameter(diameter: Any, length: float, centre_distance: float) -> Any:
    """Diameter of the other pulley that takes up a belt of this length, in mm; NaN if none does.

    It solves L = 2·a_w·cos γ + π·(D₁ + D₂)/2 + γ·(D₂ − D₁), the exact length of an open belt, with
    sin γ = (D₂ − D₁)/(2·a_w) and all lengths in mm.

    >>> print(round(mating_diameter(41.275, 904.354, 246.76), 1))
    203.2
    """
    # The length is convex and rising in either diameter, so Newton's method cannot diverge.
    other = diameter + 1.99 * centre_distance
    with np.errstate(all="ignore"):
        for _ in range(_NEWTON_STEPS):
            excess = belt_length(diameter, other, centre_distance) - length
            other = other - 2 * excess / np.radians(wrap_angle(other, diameter, centre_distance))
    return np.where((other > 0) & (np.abs(excess) < 1e-9 * length), other, np.nan)[()]


def shift(
    travel: Any,
    centre_distance: float,
    driver_min_diameter: float,
    driven_max_diameter: float,
    half_angle: float,
    curved: bool = False,
) -> Shift:
    """Diameters, ratio and wrap at each travel y of the driver sheave, in mm and degrees.

    D₁ = D₁min + y·cot ν and D₂ = D₂max − x·cot ν, with lengths in mm and ν in degrees. x follows
    from the belt's exact length, which is constant. Past the travel that the belt allows, NaN.
    With `curved`, the driver's groove is shaped so that x = y and the belt stays in line; its
    half angle is then tan ν₁ = (α₁/α₂)·tan ν.

    >>> print(round(shift(16.56, 246.76, 41.275, 203.2, 11.5).driven_travel, 2))
    13.12
    """
    length = belt_length(driver_min_diameter, driven_max_diameter, centre_distance)
    tangent = np.tan(np.radians(half_angle))
    if curved:
        driven = driven_max_diameter - travel / tangent
        driven = np.where(driven > 0, driven, np.nan)[()]
        driver = mating_diameter(driven, length, centre_distance)
    else:
        driver = driver_min_diameter + travel / tangent
        driven = mating_diameter(driver, length, centre_distance)
    wrap = wrap_angle(driver, driven, centre_distance)
    wraps = wrap / (360 - wrap)
    ones = np.ones_like(wraps)
    return Shift(
        travel=travel,
        driven_travel=(driven_max_diameter - driven) * tangent,
        driver_diameter=driver,
        driven_diameter=driven,
        ratio=driven / driver,
        driver_wrap=wrap,
        travel_ratio=ones if curved else wraps,
        driver_half_angle=np.degrees(np.arctan(tangent * (wraps if curved else ones))),
    )


def pulleys_for_ratios(
    max_ratio: float,
    min_ratio: float,
    driver_min_diameter: float,
    centre_distance: float,
    half_angle: float,
) -> dict[str, float]:
    """Diameters, belt length and travels that give a range of ratios, in mm.

    D₂max = u_max·D₁min sets the belt's length, and D₁max keeps it with D₂min = u_min·D₁max. Each
    travel is its change of diameter times tan ν, with lengths in mm and ν in degrees.
    The synthesis of Avanesyants (2003), with the exact belt length in place of eq. 8.

    >>> sizes = pulleys_for_ratios(4.92308, 1.13069, 41.275, 246.76, 11.5)
    >>> round(sizes["driver_max_diameter"], 2), round(sizes["travel"], 2)
    (122.67, 16.56)
    """
    driven_max = max_ratio * driver_min_diameter
    length = belt_length(driver_min_diameter, driven_max, centre_distance)
    driver_max = 2 * (length - 2 * centre_distance) / (np.pi * (1 + min_ratio))
    for _ in range(_NEWTON_STEPS):
        pair = (driver_max, min_ratio * driver_max, centre_distance)
        wrap = np.radians(wrap_angle(*pair))
        slope = (wrap + min_ratio * (2 * np.pi - wrap)) / 2
        driver_max -= (belt_length(*pair) - length) / slope
    tangent = np.tan(np.radians(half_angle))
    sizes = {
        "driver_max_diameter": driver_max,
        "driven_max_diameter": driven_max,
        "driven_min_diameter": min_ratio * driver_max,
        "belt_length": length,
        "travel": (driver_max - driver_min_diameter) * tangent,
        "driven_travel": (driven_max - min_ratio * driver_max) * tangent,
    }
    return {name: float(size) for name, size in sizes.items()}
