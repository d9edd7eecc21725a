"""Friction, pressure and torque on a face that slips round its axis.

Lengths are in mm, forces in N and angles in degrees from the axis. The local friction is that of
Malashchenko & Karnaukh (2008); the integrals follow from the face's axial balance.
"""

import math
from typing import Any

import numpy as np

from problems.clutch.faces import Face, along_arcs
from synth.authoring import Array

JOURNAL_FACTOR = 4 / math.pi  # eq. 4 of the source

_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(8)
# A worn-in face that is too short for a cone this steep does best with one, and a flat:
# the tangent to sin α against cot α from the flat touches where 1/sin α is the golden ratio.
_GOLDEN_RUN = math.sqrt((1 + math.sqrt(5)) / 2)


def friction_factor(angle: Any) -> Array:
    """Φ = 1/sin α, the tangent's length over the ordinate, by which a slope multiplies friction.

    Malashchenko & Karnaukh (2008), eqs. 1 and 2, for 0 < α < 180.

    >>> float(friction_factor(45).round(4))
    1.4142
    """
    return np.asarray(1 / np.sin(np.radians(angle)))


def _integrals(face: Face) -> tuple[Array, Array, Array]:
    """∫r dr, ∫r²·Φ dr and ∫sin α dr. Taken along the arcs, the integrands are smooth."""
    lengths, radii, angles = along_arcs(face, (_POINTS + 1) / 2)
    steps = lengths[..., None] * _WEIGHTS / 2
    return (
        (face.radii[..., -1] ** 2 - face.radii[..., 0] ** 2) / 2,
        (radii**2 * steps).sum(axis=(-2, -1)),
        (np.sin(np.radians(angles)) ** 2 * steps).sum(axis=(-2, -1)),
    )


def torque_radii(face: Face) -> tuple[Array, Array]:
    """R in T = f·F·R, in mm, of the face when it is new and when it is worn in.

    New, under uniform pressure: R = ∫r²·Φ dr / ∫r dr.
    Worn in, with p ∝ sin α / r: R = ∫r dr / ∫sin α dr.

    >>> from problems.clutch.faces import arc_face
    >>> [float(radius.round(3)) for radius in torque_radii(arc_face(50, 62, 90, 90))]
    [56.214, 56.0]
    """
    ring, moment, sines = _integrals(face)
    return moment / ring, ring / sines


def slip_torque(friction: Any, axial_force: Any, torque_radius: Any, face_count: int = 1) -> Any:
    """T = z·f·F·R, in N·m. Each of the z faces of a pack carries the whole force.

    >>> slip_torque(0.15, 2000, 56, face_count=2)
    33.6
    """
    return face_count * friction * axial_force * torque_radius / 1000


def uniform_pressure(axial_force: Any, inner_radius: Any, outer_radius: Any) -> Any:
    """p = F / (π·(r_o² − r_i²)), in MPa, on a new face of any shape.

    >>> round(uniform_pressure(2000, 50, 62), 4)
    0.4737
    """
    return axial_force / (math.pi * (outer_radius**2 - inner_radius**2))


def worn_in_pressure(mean_pressure: Any, worn_in_radius: Any, radius: Any, angle: Any) -> Array:
    """p = p_m·R·sin α / r, in MPa, with p_m the uniform pressure and R the worn-in torque radius.

    Wear goes as p·r, and a face that keeps its shape wears by sin α of its axial advance.

    >>> float(worn_in_pressure(0.5, 56, 50, 90))
    0.56
    """
    return np.asarray(mean_pressure * worn_in_radius / (radius * friction_factor(angle)))


def pressure_peaks(face: Face) -> Face:
    """The points at which a worn-in face's pressure may peak: the knots, then one in each arc."""
    cosines = np.cos(np.radians(face.angles))
    radius, width = face.radii[..., :-1], np.diff(face.radii)
    cosine, turn = cosines[..., :-1], np.diff(cosines)
    # Along an arc, sin α / r is level where cos α = width / cross.
    cross = width * cosine - turn * radius
    share = np.divide(
        width - cosine * cross, turn * cross, out=np.zeros_like(cross), where=turn * cross != 0
    ).clip(0, 1)
    return Face(
        np.concatenate([face.radii, radius + share * width], axis=-1),
        np.concatenate([face.angles, np.degrees(np.arccos(cosine + share * turn))], axis=-1),
    )


def torque_radius_bound(
    inner_radius: float, outer_radius: float, length: float, min_angle: float, worn_in: bool = False
) -> float:
    """The torque radius, in mm, that no face without ridges can pass in this space.

    New, the integrand is convex in cot α and grows with r, so all the length goes to a cone at
    `min_angle` on the rim. Worn in, the bound is the convex hull of sin α against cot α.

    >>> round(torque_radius_bound(50, 62, 24, 15), 3)
    151.009
    """
    width = outer_radius - inner_radius
    run = 1 / math.tan(math.radians(min_angle))
    if worn_in:
        run = min(run, max(length / width, _GOLDEN_RUN))
    cone_width, factor = min(width, length / run), math.hypot(1, run)
    ring = (outer_radius**2 - inner_radius**2) / 2
    if worn_in:
        return ring / (width - cone_width + cone_width / factor)
    corner = outer_radius - cone_width
    return (corner**3 - inner_radius**3 + factor * (outer_radius**3 - corner**3)) / (3 * ring)
