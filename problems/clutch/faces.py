"""The shape of a friction face: a surface of revolution whose section is a chain of arcs.

Lengths are in mm. Angles are in degrees from the axis: 90 is flat, and above 90 the face runs
back along the axis. The knots are an array's last axis; any axes before it count designs.
"""

from typing import Any, NamedTuple

import numpy as np

from synth.authoring import Array

FLAT = 90.0
_EXPONENTIAL_ARCS = 200
_NEGLIGIBLE_WIDTH = 1e-9  # mm: below this a width is rounding noise


class Face(NamedTuple):
    """The radius and the angle at each knot, from the bore outwards.

    A circular arc joins each knot to the next, so cos α is linear in the radius between them.
    Two equal angles make a straight piece, and two equal radii a sharp corner.
    """

    radii: Array
    angles: Array


def _pair(first: Any, second: Any) -> Array:
    return np.stack(np.broadcast_arrays(first, second), axis=-1).astype(float)


def arc_face(inner_radius: Any, outer_radius: Any, inner_angle: Any, outer_angle: Any) -> Face:
    """A face whose section is one circular arc, so that cos α is linear in the radius.

    The radii are in mm, and the angles at the two edges in degrees from the axis, from 0 to 180.
    Equal angles give a cone, and two right angles a disc.

    >>> float(face_length(arc_face(50, 62, 45, 45)).round(9))
    12.0
    """
    radii, angles = _pair(inner_radius, outer_radius), _pair(inner_angle, outer_angle)
    return Face(*np.broadcast_arrays(radii, angles))


def exponential_face(
    inner_radius: Any, outer_radius: Any, inner_angle: Any, outer_angle: Any
) -> Face:
    """A face whose section is r = a + b·e^(kx), so that tan α is linear in r, held as 200 arcs.

    The radii are in mm, and the angles at the two edges in degrees from the axis, below 90.
    Malashchenko & Karnaukh (2008) take r = e^(0.1x) over 24 mm:

    >>> float(face_length(exponential_face(1, 11.0232, 5.7106, 47.7863)).round(2))
    24.0
    """
    radii, angles = arc_face(inner_radius, outer_radius, inner_angle, outer_angle)
    slopes = np.tan(np.radians(angles))
    growth = np.log(slopes[..., 1:] / slopes[..., :1])
    growth = np.where(growth == 0, 1e-30, growth)  # a cone: 0/0 below, unless nudged
    along = np.linspace(0, 1, _EXPONENTIAL_ARCS + 1)
    rise = np.expm1(growth * along) / np.expm1(growth)
    knots = np.degrees(np.arctan(slopes[..., :1] * np.exp(growth * along)))
    # Rounding must not carry an end past the angle that was asked for.
    knots = np.clip(knots, angles.min(-1, keepdims=True), angles.max(-1, keepdims=True))
    return Face(radii[..., :1] + np.diff(radii) * rise, knots)


def free_face(
    inner_radius: Any, outer_radius: Any, angles: Array, shares: Array, fillet_radius: float = 0.0
) -> Face:
    """Arcs through the angles. Each first takes the width that it needs to turn at the fillet
    radius; `shares`, ascending from 0 to 1, place the inner knots in the width that is left.
    """
    ends = _pair(inner_radius, outer_radius)
    width = np.diff(ends)
    needed = _cumulative(fillet_radius * np.abs(np.diff(np.cos(np.radians(angles)))))
    needed = needed * width / np.maximum(needed[..., -1:], width)
    edge = np.zeros_like(angles[..., :1])
    spread = np.concatenate([edge, shares, edge + 1], axis=-1)
    return Face(ends[..., :1] + needed + spread * (width - needed[..., -1:]), angles)


def polygon_face(positions: Any, radii: Any, fillet_radius: float = 0.0) -> Face:
    """A face of straight lines through points of rising radius, with each corner rounded.

    The axial positions, the radii and the fillet's radius ρ are in mm. A fillet that turns by Δα
    starts ρ·tan(Δα/2) before its corner. Where two overlap, the result's radii do not ascend.

    >>> polygon_face([0, 0, 6], [50, 56, 62]).angles.tolist()
    [90.0, 90.0, 90.0, 45.0, 45.0]
    """
    radii = np.asarray(radii, dtype=float)
    sides = np.arctan2(np.diff(radii), np.diff(positions))
    before, after = sides[:-1], sides[1:]
    start = radii[1:-1] - fillet_radius * np.tan(np.abs(after - before) / 2) * np.sin(before)
    # A knot on the crest of a ridge keeps the face's axial extremes at knots.
    crest = np.clip(np.pi / 2, np.minimum(before, after), np.maximum(before, after))
    turns = np.column_stack([before, crest, after])
    knots = start[:, None] + fillet_radius * np.abs(np.cos(turns) - np.cos(before)[:, None])
    return Face(
        np.concatenate([radii[:1], knots.ravel(), radii[-1:]]),
        np.degrees(np.concatenate([sides[:1], turns.ravel(), sides[-1:]])),
    )


def _cumulative(steps: Array) -> Array:
    return np.concatenate([np.zeros_like(steps[..., :1]), np.cumsum(steps, axis=-1)], axis=-1)


def _axial_run(widths: Array, first: Array, second: Array) -> Array:
    """The axial length of each arc. Its chord lies at the mean of its end angles."""
    return np.asarray(widths * np.tan(np.radians(FLAT - (first + second) / 2)))


def axial_positions(face: Face) -> Array:
    """The axial position of each knot, from the face's inner edge."""
    return _cumulative(_axial_run(np.diff(face.radii), face.angles[..., :-1], face.angles[..., 1:]))


def face_length(face: Face) -> Array:
    """The length that a face takes along the axis, in mm.

    It is the range of x = ∫cot α dr over the knots. Each arc adds Δr·cot((α₁ + α₂)/2), since its
    chord lies at the mean of its end angles.

    >>> float(face_length(arc_face(50, 62, 30, 30)).round(3))
    20.785
    """
    return np.asarray(np.ptp(axial_positions(face), axis=-1))


def smallest_angle(face: Face) -> Array:
    """The smallest angle between a face and the axis, in degrees.

    It is the least of α and 180° − α over the knots, since α is monotonic along each arc.

    >>> float(smallest_angle(arc_face(50, 62, 60, 20)))
    20.0
    """
    return np.asarray(np.minimum(face.angles, 180 - face.angles).min(axis=-1))


def curvatures(face: Face) -> Array:
    """The curvature |Δcos α|/Δr of each arc, in 1/mm. A sharp corner's is huge, but finite."""
    turns = np.abs(np.diff(np.cos(np.radians(face.angles))))
    return np.asarray(turns / (np.abs(np.diff(face.radii)) + _NEGLIGIBLE_WIDTH))


def along_arcs(face: Face, shares: Array) -> tuple[Array, Array, Array]:
    """The length of each arc, and the radius and angle at `shares` of it, along a new last axis."""
    first = np.radians(face.angles[..., :-1, None])
    degrees = np.diff(face.angles)[..., None]
    # The rise of the radius for a unit of length, at those shares and then at the end.
    along = np.append(shares, 1.0)
    half = along * np.radians(degrees) / 2
    rises = along * np.sin(first + half) * np.sinc(half / np.pi)
    lengths = np.diff(face.radii)[..., None] / rises[..., -1:]
    radii = face.radii[..., :-1, None] + lengths * rises[..., :-1]
    angles = face.angles[..., :-1, None] + shares * degrees
    return lengths[..., 0], radii, angles


def locking_length(face: Face, min_angle: float) -> Array:
    """The axial length, in mm, of all the parts of a face that lock.

    It is ∫|cot α| dr over the parts that are nearer to the axis than `min_angle`, in degrees.
    Malashchenko & Karnaukh (2008), eq. 5, for their face r = e^(0.1x):

    >>> float(locking_length(exponential_face(1, 11.0232, 5.7106, 47.7863), 15).round(3))
    9.856
    """
    total = np.zeros(face.radii.shape[:-1])
    for angles in (face.angles, 180 - face.angles):
        if not (angles < min_angle).any():
            continue
        cut = np.minimum(angles, min_angle)
        turn, locked_turn = (np.diff(np.cos(np.radians(each))) for each in (angles, cut))
        straight = (angles[..., 1:] < min_angle).astype(float)
        share = np.divide(locked_turn, turn, out=straight, where=turn != 0)
        total += _axial_run(share * np.diff(face.radii), cut[..., :-1], cut[..., 1:]).sum(axis=-1)
    return total
