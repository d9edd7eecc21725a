"""A cam as the radius z(y) of the flyweights' centre of mass, and the laws that shape it.

Units: mm, deg, rpm, kg and N. The last axis of each array runs along equal steps of travel.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from problems.variator.forces import flyweight_thrust
from problems.variator.p_spline import smooth
from synth.authoring import Array

MAX_UNSMOOTHED_POINTS = 12
_MAX_SPANS = 60  # of the spline that smooths more


class Cam(NamedTuple):
    radius: Array  # z
    slope: Array  # dz/dy


def straight_cam(travel: Array, start_radius: float, angle: float) -> Cam:
    """Radius in mm and slope of a cam that is a straight line.

    z = z₀ + y·tan(angle), with the travel y and z₀ in mm, and the angle from the shaft in degrees.

    >>> straight_cam(np.array([0, 10]), 50, 45).radius.round(6)
    array([50., 60.])
    """
    slope = np.tan(np.radians(angle))
    return Cam(start_radius + slope * travel, np.full(travel.shape, slope))


def measured_cam(travel: Array, points: Array, radii: Array) -> tuple[Cam, float]:
    """The cam through measured radii at rising `points` of travel, and their scatter, all in mm.

    The thrust follows the slope, which magnifies every error of measurement. So more than 12
    points are smoothed by a P-spline, and the scatter is their standard deviation about it. Fewer
    are joined by a cubic spline, or by PCHIP if that would turn back. For travel within `points`.

    >>> cam, scatter = measured_cam(np.array([5]), np.array([0, 10, 20]), np.array([50, 56, 64]))
    >>> print(cam.radius.round(6), cam.slope.round(6), scatter)
    [52.75] [0.6] 0.0
    """
    from scipy.interpolate import CubicSpline, PchipInterpolator

    if len(points) > MAX_UNSMOOTHED_POINTS:
        curve, scatter = smooth(points, radii, min(len(points) // 2, _MAX_SPANS))
    else:
        curve, scatter = CubicSpline(points, radii), 0.0
        if curve(travel, 1).min() <= 0:
            curve = PchipInterpolator(points, radii)
    return Cam(curve(travel), curve(travel, 1)), scatter


def cam_for_thrust(travel: Array, thrust: Array, mass: Any, speed: Any, start_radius: float) -> Cam:
    """Radius in mm and slope of the cam on which the flyweights give `thrust` at `speed`.

    ½·m·ω²·(z² − z₀²) = ∫K·dy, with K in N, m in kg, the speed in rpm and lengths in mm. The travel
    must rise in equal steps. Avanesyants (2003), eq. 25.

    >>> cam = cam_for_thrust(np.linspace(0, 10, 11), np.full(11, 3947.84), 0.8, 3000, 50)
    >>> print(cam.slope[0].round(4), cam.radius[-1].round(2))
    1.0 59.16
    """
    product = thrust / flyweight_thrust(mass, speed, 1.0, 1.0)  # z·z′
    step = travel[1] - travel[0]
    twice_integral = step * (2 * np.cumsum(product, axis=-1) - product - product[..., :1])
    radius = np.sqrt(start_radius**2 + twice_integral)
    return Cam(radius, product / radius)


def overload_factor(
    travel: Array, start: Any, length: Any, blend: Any, overload: Any, unload: Any
) -> Any:
    """Factor on the constant-speed cam's thrust that first overloads the engine, then unloads it.

    It is 1 up to `start` (y_z) and rises by `overload` %. From `length` further on, it falls to
    `unload` % below 1. Each change follows 3t² − 2t³ over `blend`; all lengths are mm of travel.
    Avanesyants (2003) describes this law, but prints no formula.

    >>> overload_factor(np.array([1, 4, 9]), 2, 4, 2, 30, 10)
    array([1. , 1.3, 0.9])
    """

    def smoothstep(since: Any) -> Any:
        share = np.clip(since / blend, 0, 1)
        return share**2 * (3 - 2 * share)

    since = travel - start
    rise, fall = smoothstep(since), smoothstep(since - length)
    return 1 + (overload * rise - (overload + unload) * fall) / 100


@cache
def knot_basis(knots: int, points: int) -> Array:
    """Cubic B-splines, a row for each knot: the weights of a free cam's factors along it."""
    from scipy.interpolate import BSpline

    ends = np.pad(np.linspace(0, 1, knots - 2), 3, mode="edge")
    return np.asarray(BSpline(ends, np.eye(knots), 3)(np.linspace(0, 1, points)).T)
