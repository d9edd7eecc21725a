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

_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(8)
# A worn-in face that is too short for a cone this steep does best with one, and a flat:
# the tangent to sin α against cot α from the flat touches where 1/sin α is the golden ratio.
_GOLDEN_COTANGENT = math.sqrt((1 + math.sqrt(5)) / 2)


def friction_factor(angle: Any) -> Array:
    """The factor Φ by which a face's slope multiplies its friction.

    Φ = 1/sin α, the tangent's length over the ordinate, with α in degrees from the axis.
    For 0 < α < 180. Malashchenko & Karnaukh (2008), eqs. 1 and 2.

    >>> float(friction_factor(45).round(4))
    1.4142
    """
    return np.asarray(1 / np.sin(np.radians(angle)))


def _integrals(face: Face) -> tuple[Array, Array, Array]:
    """∫r dr, ∫r²·Φ dr and ∫sin α dr. Taken along the arcs, the integrands are smooth."""
    lengths, radii, angles = along_arcs(face, (_GAUSS_POINTS + 1) / 2)
    steps = lengths[..., None] * _GAUSS_WEIGHTS / 2
    return (
        (face.radii[..., -1] ** 2 - face.radii[..., 0] ** 2) / 2,
        (radii**2 * steps).sum(axis=(-2, -1)),
        (np.sin(np.radians(angles)) ** 2 * steps).sum(axis=(-2, -1)),
    )


def torque_radii(face: Face) -> tuple[Array, Array]:
    """The torque radius R in T = f·F·R, in mm, of a face when it is new and when it is worn in.

    New, under uniform pressure: R = ∫r²·Φ dr / ∫r dr.
    Worn in, with p ∝ sin α / r: R = ∫r dr / ∫sin α dr.
    Each is the friction's moment about the axis, with the pressure set by the axial balance.

    >>> from problems.clutch.faces import arc_face
    >>> [float(radius.round(3)) for radius in torque_radii(arc_face(50, 62, 90, 90))]
    [56.214, 56.0]
    """
    annulus, moment, sines = _integrals(face)
    return moment / annulus, annulus / sines


def slip_torque(friction: Any, axial_force: Any, torque_radius: Any, face_count: int = 1) -> Any:
    """The torque at which a pack of faces slips, in N·m.

    T = z·f·F·R, with F in N and R in mm. It follows from Coulomb friction on each of the z faces.
    Each face carries the whole force: friction in the splines is left out.

    >>> slip_torque(0.15, 2000, 56, face_count=2)
    33.6
    """
    return face_count * friction * axial_force * torque_radius / 1000


def uniform_pressure(axial_force: Any, inner_radius: Any, outer_radius: Any) -> Any:
    """The pressure on a new face of any shape, in MPa.

    p = F / (π·(r_o² − r_i²)), with F in N and the radii in mm.
    A uniform pressure's axial resultant acts on the face's projected area.

    >>> round(uniform_pressure(2000, 50, 62), 4)
    0.4737
    """
    return axial_force / (math.pi * (outer_radius**2 - inner_radius**2))


def worn_in_pressure(mean_pressure: Any, worn_in_radius: Any, radius: Any, angle: Any) -> Array:
    """The pressure at one point of a worn-in face, in MPa.

    p = p_m·R·sin α / r, with the uniform pressure p_m in MPa, the worn-in torque radius R and the
    point's radius r in mm, and α in degrees from the axis.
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
    """The upper bound on the torque radius of a face without ridges in this space, in mm.

    The radii and the axial `length` are in mm, and `min_angle` in degrees from the axis.
    New, the integrand of `torque_radii` is convex in cot α and grows with r, so all the length goes
    to a cone at `min_angle` on the rim, with a flat inside it. Worn in, the bound is the convex
    hull of sin α against cot α.

    >>> round(torque_radius_bound(50, 62, 24, 15), 3)
    151.009
    """
    width = outer_radius - inner_radius
    cotangent = 1 / math.tan(math.radians(min_angle))
    if worn_in:
        cotangent = min(cotangent, max(length / width, _GOLDEN_COTANGENT))
    cone_width, factor = min(width, length / cotangent), math.hypot(1, cotangent)
    annulus = (outer_radius**2 - inner_radius**2) / 2
    if worn_in:
        return annulus / (width - cone_width + cone_width / factor)
    corner = outer_radius - cone_width
    return (corner**3 - inner_radius**3 + factor * (outer_radius**3 - corner**3)) / (3 * annulus)
