"""A face as points, close enough to draw it and to cut it."""

import math
from typing import NamedTuple

import numpy as np

from problems.clutch.faces import Face, along_arcs, axial_positions
from synth.authoring import Array

SLIVER = 1e-5  # mm: a narrower piece is a corner
_SAG = 0.0005  # mm: how far a chord may leave its arc


class Section(NamedTuple):
    """A corner is two points in one place, with an angle each."""

    positions: Array
    radii: Array
    angles: Array


def section_of(face: Face, least_points: int = 0) -> Section:
    """`least_points` also divides the straight pieces, for curves that vary along them."""
    points: list[Array] = []
    starts, widths = axial_positions(face), np.diff(face.radii)
    for index in np.flatnonzero(widths > SLIVER):
        arc = Face(face.radii[index : index + 2], face.angles[index : index + 2])
        length = along_arcs(arc, np.zeros(1))[0].item()
        turn = math.radians(abs(arc.angles[1] - arc.angles[0]))
        chords = max(
            math.sqrt(length * turn / (8 * _SAG)), least_points * widths[index] / widths.sum(), 1
        )
        _, radii, angles = along_arcs(arc, np.linspace(0, 1, math.ceil(chords) + 1))
        radii[0, -1], angles[0, -1] = arc.radii[1], arc.angles[1]
        positions = starts[index] + axial_positions(Face(radii[0], angles[0]))
        smooth = bool(points) and abs(points[-1][2] - arc.angles[0]) < 1e-6
        points.extend(np.column_stack([positions, radii[0], angles[0]])[int(smooth) :])
    return Section(*np.array(points).T)


def outline(face: Face) -> tuple[Array, Array]:
    """Axial positions and radii, with no point repeated."""
    positions, radii, _ = section_of(face)
    distinct = np.append(True, np.diff(radii) > SLIVER)
    return positions[distinct], radii[distinct]
