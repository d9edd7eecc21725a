"""From a cam z(y) to the ramp that is cut. In mm and degrees, along equal steps of travel.

The drawing plane holds the shaft's axis: `axial` runs along it, from the roller's centre in low
gear, and `radius` out from it. The metal lies on the side of greater radius.
"""

from typing import NamedTuple

import numpy as np

from problems.variator.cams import Cam
from synth.authoring import Array

STRAIGHT = 10_000.0  # the radius of curvature that stands for none
_MAX_SINE = 0.9999  # of an arm's swing, where it cannot reach


class Track(NamedTuple):
    """The path of the roller's centre, seen from the ramp."""

    axial: Array
    radius: Array
    angle: Array  # from the axis
    curvature: Array  # in 1/mm; positive where the ramp bulges towards the roller
    pressure_angle: Array  # between the ramp's push and the way that the roller is free to move


def roller_track(travel: Array, cam: Cam, plate_angle: float = 0.0) -> Track:
    """Track of a loose roller's centre between the ramp and a back plate, in mm and degrees.

    axial = y − (z − z₀)·tan(`plate_angle`) and radius = z, as the roller stays on a plate that
    leans by that many degrees from the radial. With a flat plate the track is the cam itself.

    >>> from problems.variator.cams import straight_cam
    >>> travel = np.linspace(0, 10, 5)
    >>> print(roller_track(travel, straight_cam(travel, 50, 30), 20).axial[-1].round(3))
    7.899
    """
    lean = -np.tan(np.radians(plate_angle))
    axial = travel + lean * (cam.radius - cam.radius[..., :1])
    return _track(travel, axial, cam.radius, 1 + lean * cam.slope, cam.slope, -plate_angle)


def hinged_track(
    travel: Array, cam: Cam, hinge_radius: float, arm: float, roller_arm: float | None = None
) -> Track:
    """Track of a roller's centre on a hinged arm that points at the ramp, in mm and degrees.

    The centre of mass lies `arm` from a hinge at a greater or smaller R: z = R + arm·sin θ.
    The roller lies on the same line at L = `roller_arm`, so axial = y + L·(cos θ₀ − cos θ) and
    radius = R + L·sin θ. Where the arm cannot reach, the pressure angle nears 90°.

    >>> from problems.variator.cams import straight_cam
    >>> travel = np.linspace(0, 24, 5)
    >>> print(hinged_track(travel, straight_cam(travel, 50, 45), 50, 40).axial[-1].round(6))
    32.0
    """
    reach = arm if roller_arm is None else roller_arm
    sine = np.clip((cam.radius - hinge_radius) / arm, -_MAX_SINE, _MAX_SINE)
    cosine = np.sqrt(1 - sine**2)
    rise = cam.slope * reach / arm
    axial = travel + reach * (cosine[..., :1] - cosine)
    swing = np.degrees(np.arcsin(sine))
    return _track(travel, axial, hinge_radius + reach * sine, 1 + rise * sine / cosine, rise, swing)


def _track(
    travel: Array, axial: Array, radius: Array, run: Array, rise: Array, freedom: Array | float
) -> Track:
    """`freedom` is the direction in which the roller can move, from the radial."""
    angle = np.arctan2(rise, run)
    turning = np.gradient(angle, travel[1] - travel[0], axis=-1, edge_order=2)
    degrees = np.degrees(angle)
    return Track(
        axial, radius, degrees, turning / np.sqrt(run**2 + rise**2), np.abs(degrees + freedom)
    )


def ramp_surface(track: Track, roller_radius: float) -> tuple[Array, Array]:
    """Axial places and radii of the ramp's surface, in mm.

    (axial − r·sin φ, radius + r·cos φ): the track at its angle φ, offset outwards by the roller's
    radius r in mm. It is undercut where the track's curvature exceeds 1/r.

    >>> from problems.variator.cams import straight_cam
    >>> travel = np.linspace(0, 10, 5)
    >>> axial, radius = ramp_surface(roller_track(travel, straight_cam(travel, 50, 30)), 8)
    >>> print(axial[0].round(3), radius[0].round(3))
    -4.0 56.928
    """
    angle = np.radians(track.angle)
    return track.axial - roller_radius * np.sin(angle), track.radius + roller_radius * np.cos(angle)
