"""The small-angle closed forms of a variator's geometry, for work by hand.

Lengths are in mm and angles in degrees. y is the driver sheave's travel from low gear, a_w the
centre distance and ν the groove's half angle. The wrap angles in low gear are small-angle too:
α₁₀, α₂₀ = π ∓ (D₂max − D₁min)/a_w. On a Baja variator, the lengths are within 0.3 % of the exact
results of `geometry`.
"""

from typing import Any

import numpy as np


def run_angle(
    travel: Any,
    centre_distance: Any,
    driver_min_diameter: Any,
    driven_max_diameter: Any,
    half_angle: Any,
) -> Any:
    """Angle between the belt's runs and the line of centres, in degrees.

    γ = ½·√(α₂₀² − 4π·y·cot ν/a_w) − π/2, with lengths in mm and ν in degrees. For small γ.
    Avanesyants (2003), eq. 4.

    >>> print(round(run_angle(0, 246.76, 41.275, 203.2, 11.5), 2))
    18.8
    """
    wrap = np.pi + (driven_max_diameter - driver_min_diameter) / centre_distance
    shift = 4 * np.pi * travel / (centre_distance * np.tan(np.radians(half_angle)))
    return np.degrees(np.sqrt(wrap**2 - shift) - np.pi) / 2


def driven_travel(
    travel: Any,
    centre_distance: Any,
    driver_min_diameter: Any,
    driven_max_diameter: Any,
    half_angle: Any,
) -> Any:
    """Travel of the driven sheave from low gear, in mm.

    x = (α₂₀ − √(α₂₀² − 4π·y·cot ν/a_w))·a_w·tan ν − y, with lengths in mm and ν in degrees.
    For a small `run_angle`. Avanesyants (2003), eq. 2.

    >>> print(round(driven_travel(16.56, 246.76, 41.275, 203.2, 11.5), 2))
    13.15
    """
    pulleys = (centre_distance, driver_min_diameter, driven_max_diameter, half_angle)
    unwrapped = 2 * np.radians(run_angle(0, *pulleys) - run_angle(travel, *pulleys))
    return unwrapped * centre_distance * np.tan(np.radians(half_angle)) - travel


def curved_groove_diameter(
    travel: Any,
    centre_distance: Any,
    driver_min_diameter: Any,
    driven_max_diameter: Any,
    half_angle: Any,
) -> Any:
    """Diameter of the belt in a driver groove that is curved so that x = y, in mm.

    D₁ = D₁min + √((α₁₀·a_w)² + 4π·a_w·y·cot ν₀) − (α₁₀·a_w + y·cot ν₀), with lengths in mm and
    ν₀ the driven groove's half angle in degrees. For a small `run_angle`.
    Avanesyants (2003), eq. 5, which misprints the last +.

    >>> print(round(curved_groove_diameter(10, 246.76, 41.275, 203.2, 11.5), 2))
    105.84
    """
    arc = np.pi * centre_distance - (driven_max_diameter - driver_min_diameter)
    drop = travel / np.tan(np.radians(half_angle))
    return driver_min_diameter + np.sqrt(arc**2 + 4 * np.pi * centre_distance * drop) - (arc + drop)


def ratio_slope(
    ratio: Any, driver_diameter: Any, wrap_ratio: Any, half_angle: Any, curved: bool = False
) -> Any:
    """Change of the ratio u = D₂/D₁ with the driver sheave's travel, in 1/mm.

    du/dy = −(a + u)·cot ν/D₁, with a = α₁/α₂ the ratio of the wrap angles, D₁ in mm and ν in
    degrees. For a `curved` groove it is that over a. Both are exact.
    Avanesyants (2003), eqs 6 and 7.

    >>> print(round(ratio_slope(1, 100, 1, 45), 3))
    -0.02
    """
    slope = -(wrap_ratio + ratio) / (driver_diameter * np.tan(np.radians(half_angle)))
    return slope / wrap_ratio if curved else slope


def driver_max_diameter(
    max_ratio: Any, min_ratio: Any, driver_min_diameter: Any, centre_distance: Any
) -> Any:
    """Diameter of the driver pulley in high gear, in mm.

    D₁max = D₁min/(u_min + 1)·(u_max + 1 + D₁min/(2π·a_w)·((u_max − 1)² − c²)), with
    c = (u_max + 1)·(u_min − 1)/(u_min + 1) and lengths in mm. For a small `run_angle`.
    Avanesyants (2003), eq. 8.

    >>> print(round(driver_max_diameter(4.9231, 1.1307, 41.275, 246.76), 1))
    122.6
    """
    high = (max_ratio + 1) * (min_ratio - 1) / (min_ratio + 1)
    slack = driver_min_diameter / (2 * np.pi * centre_distance) * ((max_ratio - 1) ** 2 - high**2)
    return driver_min_diameter * (max_ratio + 1 + slack) / (min_ratio + 1)
