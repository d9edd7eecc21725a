"""A planet's two roller bearings, by ISO 281. Units: mm, N, N·m, kg, rpm. All take arrays."""

from typing import Any

import numpy as np

_LIFE_EXPONENT = 10 / 3  # of a roller bearing
WIDTH_EXPONENT = 7 / 9  # of the dynamic rating

# Assumed: a caged cylindrical roller bearing whose bore is two thirds of its outside diameter.
_ROLLER_DIAMETER = 1 / 12  # of the outside diameter, and so a tenth of the pitch diameter
_ROLLER_LENGTH = 0.7  # of the width, all rows together
_ROLLERS = 27  # in a row; 31 would touch
_RATING_FACTOR = 1.1 * 84.2  # b_m·f_c


def bearing_load(
    tooth_force: Any,
    sun_angle: Any,
    ring_angle: Any,
    centrifugal_force: Any,
    tilting_moment: Any,
    face_width: Any,
) -> Any:
    """The radial load on the more loaded of a planet's two bearings, in N.

    P = √((F_t/2)² + (|F_r|/2 + 2·M/b)²), by statics, with the bearings half a face width b apart.
    F_t = F·(cos α_s + cos α_r) and F_r = F·(sin α_s − sin α_r) + F_c. The tooth force F, in N, acts
    along each line of action, at the working pressure angles α in radians. The centrifugal force
    F_c is in N, the tilting moment M in N·m, and b in mm.

    >>> float(bearing_load(1000, 0, 0, 0, 0, 50))
    1000.0
    >>> round(float(bearing_load(3000, 0, 0, 4000, 50, 50)))
    5000
    """
    along = tooth_force * (np.cos(sun_angle) + np.cos(ring_angle))
    outward = tooth_force * (np.sin(sun_angle) - np.sin(ring_angle)) + centrifugal_force
    return np.hypot(along / 2, np.abs(outward) / 2 + 2000 * tilting_moment / face_width)


def required_rating(loads: Any, revolutions: Any) -> Any:
    """The dynamic load rating C at which the basic life L₁₀ is just the revolutions, in N.

    C = (Σ P^(10/3)·n/10⁶)^(3/10), for loads P in N that last n revolutions, summed over the first
    axis. It is ISO 281's life of a roller bearing, with Miner's rule. As that holds only for loads
    up to C/2, the result is at least twice the mean load, and at least the greatest.

    >>> round(float(required_rating(np.array([1000.0]), np.array([1e9]))))
    7943
    """
    damage = np.sum(loads**_LIFE_EXPONENT * revolutions, axis=0)
    mean = (damage / np.sum(revolutions, axis=0)) ** (1 / _LIFE_EXPONENT)
    least = np.maximum(2 * mean, np.max(loads, axis=0))
    return np.maximum((damage / 1e6) ** (1 / _LIFE_EXPONENT), least)


def fitting_rating(outside_diameter: Any, width: Any) -> Any:
    """An estimate of the dynamic load rating C of a bearing that fits in this space, in N.

    C = b_m·f_c·(i·L)^(7/9)·Z^(3/4)·D_w^(29/27), ISO 281's formula for a radial roller bearing.
    Both arguments are in mm. It assumes a caged cylindrical bearing: Z = 27 rollers a row, D_w a
    twelfth of the outside diameter, and i·L 70 % of the width. NTN lists 765 kN for this size:

    >>> round(float(fitting_rating(360, 58)) / 1000)
    755
    >>> round(float(fitting_rating(600, 272)), -5)
    4300000.0
    """
    return (
        _RATING_FACTOR
        * (_ROLLER_LENGTH * width) ** WIDTH_EXPONENT
        * _ROLLERS**0.75
        * (_ROLLER_DIAMETER * np.maximum(outside_diameter, 0.0)) ** (29 / 27)
    )
