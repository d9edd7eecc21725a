"""A face as points, close enough to draw it and to cut it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from problems.clutch.faces import Face, along_arcs, axial_positions
from synth.authoring import Array

_CORNER_WIDTH = 1e-5  # mm: a narrower piece is a corner
_CHORD_TOLERANCE = 0.0005  # mm: how far a chord may leave its arc


class Section(NamedTuple):
    """A corner is two points in one place, with an angle each."""

    positions: Array
    radii: Array
    angles: Array

    def locks(self, min_angle: float) -> Array:
        """Whether each point is nearer to the axis than `min_angle`, by more than rounding."""
        return np.asarray(np.minimum(self.angles, 180 - self.angles) < min_angle - 1e-9)


def arcs_of(face: Face) -> Iterator[tuple[int, Face]]:
    """The index of each arc that is not a corner, and that arc as a face of its own."""
    for index in np.flatnonzero(np.diff(face.radii) > _CORNER_WIDTH):
        yield int(index), Face(face.radii[index : index + 2], face.angles[index : index + 2])


def section_of(face: Face, min_points: int = 0) -> Section:
    """`min_points` also divides the straight pieces, for curves that vary along them."""
    points: list[Array] = []
    starts, widths = axial_positions(face), np.diff(face.radii)
    for index, arc in arcs_of(face):
        length = along_arcs(arc, np.zeros(1))[0].item()
        turn = math.radians(abs(arc.angles[1] - arc.angles[0]))
        for_tolerance = math.sqrt(length * turn / (8 * _CHORD_TOLERANCE))
        chords = max(for_tolerance, min_points * widths[index] / widths.sum(), 1)
        _, radii, angles = along_arcs(arc, np.linspace(0, 1, math.ceil(chords) + 1))
        radii[0, -1], angles[0, -1] = arc.radii[1], arc.angles[1]
        positions = starts[index] + axial_positions(Face(radii[0], angles[0]))
        smooth = bool(points) and abs(points[-1][2] - arc.angles[0]) < 1e-6
        points.extend(np.column_stack([positions, radii[0], angles[0]])[int(smooth) :])
    return Section(*np.array(points).T)


def outline(face: Face) -> tuple[Array, Array]:
    """Axial positions and radii, with no point repeated."""
    positions, radii, _ = section_of(face)
    distinct = np.append(True, np.diff(radii) > _CORNER_WIDTH)
    return positions[distinct], radii[distinct]
