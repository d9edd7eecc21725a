"""From a measured ramp's surface back to the cam z(y): the inverse of `ramp`, in its plane."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from problems.variator.cams import MAX_UNSMOOTHED_POINTS, Cam
from problems.variator.p_spline import smooth
from synth import InputError
from synth.authoring import Array

_SURFACE_POINTS = 3000  # against which the roller is tried
_MAX_TRACK_POINTS = 120
_SHORT_BY = 0.01  # the share of the travel by which a surface may fall short


class Mounting(NamedTuple):
    """How the roller is carried. Without a `hinge_radius` it is loose."""

    roller_radius: float
    start_axial: float  # of the hinge or the loose roller, at rest
    plate_angle: float
    hinge_radius: float
    arm: float
    roller_arm: float


def ramp_cam(
    travel: Array, surface: tuple[tuple[float, float], ...], mounting: Mounting
) -> tuple[Cam, float]:
    """The cam at each travel from rest, and the scatter of the measurement in mm."""
    curve, scatter, first, last = _cam_curve(surface, mounting)
    if first > _SHORT_BY * travel[-1] or last < (1 - _SHORT_BY) * travel[-1]:
        raise InputError(
            f"carries the roller over a travel of {first:.3g} to {last:.3g} mm, but the sheave "
            f"moves from 0 to {travel[-1]:.3g} mm. Measure the whole ramp, or check "
            "cam.start_axial and the travels under pulleys."
        )
    cam = Cam(curve(travel), curve(travel, 1))
    if cam.slope.min() <= 0:
        raise InputError(
            f"is flat, or turns back, at a travel of {travel[np.argmax(cam.slope <= 0)]:.3g} mm "
            "from rest, so the weights give no thrust there. ramp_radius must rise with ramp_axial."
        )
    return cam, scatter


@lru_cache(maxsize=8)  # a fit asks again at every trial
def _cam_curve(
    surface: tuple[tuple[float, float], ...], mounting: Mounting
) -> tuple[Any, float, float, float]:
    """A spline of z over the travel, its scatter, and the travels at its two ends."""
    axial, radius = _roller_track(surface, mounting.roller_radius)
    if mounting.hinge_radius:
        sine = (radius - mounting.hinge_radius) / mounting.roller_arm
        axial, sine = axial[np.abs(sine) < 1], sine[np.abs(sine) < 1]
        travel = axial + mounting.roller_arm * np.sqrt(1 - sine**2) - mounting.start_axial
        radius = mounting.hinge_radius + mounting.arm * sine
    else:
        risen = radius - np.interp(mounting.start_axial, axial, radius)
        travel = axial - mounting.start_axial + risen * np.tan(np.radians(mounting.plate_angle))
    # Where more swing would take the sheave back, the arm jams.
    reached = np.logical_and.accumulate(np.diff(travel, prepend=-np.inf) > 0)
    if reached.sum() < MAX_UNSMOOTHED_POINTS / 2:
        raise InputError(
            "is out of the arm's reach. Check that ramp_radius is measured from the shaft's axis, "
            "and check flyweights.hinge_radius and the arm's length."
        )
    travel, radius = travel[reached], radius[reached]
    return *smooth(travel, radius, len(travel) // 2), travel[0], travel[-1]


def _roller_track(surface: tuple[tuple[float, float], ...], roller: float) -> tuple[Array, Array]:
    """Places of the roller's centre. It rolls round corners, and bridges hollows."""
    from scipy.interpolate import PchipInterpolator

    places, radii = np.unique(np.reshape(surface, (-1, 2)), axis=0).T
    if len(places) < 2:
        raise InputError("is too short. Give at least the two ends of the ramp.")
    if (twice := np.diff(places) == 0).any():
        raise InputError(
            f"has two radii at a ramp_axial of {places[twice.argmax()]:g} mm. Give only the face "
            "on which the roller runs, with one radius for each place."
        )
    if radii[-1] <= radii[0]:
        raise InputError(
            "must rise with ramp_axial, as the weights fly out. Measure ramp_radius from the "
            "shaft's axis, and ramp_axial from the end at which the roller starts."
        )
    face = PchipInterpolator(places, radii)
    ends = places[[0, -1]]
    first, last = ends + roller * np.sin(np.arctan(face(ends, 1)))
    # No closer than the measured points, whose errors the smoothing takes for independent.
    count = len(places) if len(places) > MAX_UNSMOOTHED_POINTS else _MAX_TRACK_POINTS
    axial = np.linspace(first, last, min(count, _MAX_TRACK_POINTS))
    dense = np.linspace(places[0], places[-1], _SURFACE_POINTS)
    room = roller**2 - (dense - axial[:, None]) ** 2
    return axial, np.where(room >= 0, face(dense) - np.sqrt(np.abs(room)), np.inf).min(axis=1)
