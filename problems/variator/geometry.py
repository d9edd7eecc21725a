"""The exact geometry of a variator's shift, at constant belt length. In mm and degrees."""

from typing import Any, NamedTuple

import numpy as np

from problems.belts.geometry import belt_length, wrap_angle
from synth.authoring import Array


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
    """The other pulley's diameter that takes up a belt of this length; NaN if none does.

    >>> print(round(mating_diameter(41.275, 904.354, 246.76), 1))
    203.2
    """
    # The length is convex and rising in either diameter, so Newton's method cannot stray.
    other = diameter + 1.99 * centre_distance
    with np.errstate(all="ignore"):
        for _ in range(12):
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
    """The pulleys at each travel, with D₁ = D₁min + y·cot ν and D₂ = D₂max − x·cot ν.

    With `curved`, the driver's groove is shaped so that x = y and the belt stays in line; its
    half angle is then tan ν₁ = (α₁/α₂)·tan ν. Past the travel that the belt allows, NaN.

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
    """The pulleys, belt and travels that give a range of ratios: the source's synthesis, exactly.

    >>> sizes = pulleys_for_ratios(4.92308, 1.13069, 41.275, 246.76, 11.5)
    >>> round(sizes["driver_max_diameter"], 2), round(sizes["travel"], 2)
    (122.67, 16.56)
    """
    driven_max = max_ratio * driver_min_diameter
    length = belt_length(driver_min_diameter, driven_max, centre_distance)
    driver_max = 2 * (length - 2 * centre_distance) / (np.pi * (1 + min_ratio))
    for _ in range(12):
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
