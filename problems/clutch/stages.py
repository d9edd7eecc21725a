"""Grow a free face one arc at a time."""

import dataclasses
from functools import partial
from typing import Any

import numpy as np

from problems.clutch.shapes import FREE_ANGLES, FREE_KNOTS
from synth import Problem
from synth.authoring import Columns, Design


def growing_faces(problem: Problem) -> list[Problem]:
    """The problem with its face held to a straight line, to one arc, and so on; then as it is."""
    stages = []
    for arcs in range(len(FREE_KNOTS) + 1):
        windows: dict[str, Any] = dict.fromkeys(FREE_KNOTS[max(arcs - 1, 0) :], _at_the_rim)
        windows |= dict.fromkeys(FREE_ANGLES[arcs + 1 :], partial(_same_as, FREE_ANGLES[arcs]))
        held = {
            name: dataclasses.replace(problem.variables[name], window=window)
            for name, window in windows.items()
        }
        stages.append(dataclasses.replace(problem, variables={**problem.variables, **held}))
    return [*stages, problem]


def _at_the_rim(_: Columns) -> tuple[float, float]:
    return 100, 100


def _same_as(name: str, design: Columns) -> tuple[Any, Any]:
    return design[name], design[name]


def with_an_arc_split(design: Design, arcs: int) -> list[Design]:
    """The same face, once for each of its first `arcs` arcs, with a new knot in the middle."""
    cosines = np.cos(np.radians([design[name] for name in FREE_ANGLES]))
    knots = np.array([0, *(design[name] for name in FREE_KNOTS), 100], dtype=float)
    designs: list[Design] = []
    for arc in range(arcs):
        new_cosines, new_knots = (
            np.insert(values, arc + 1, values[arc : arc + 2].mean())[:-1]
            for values in (cosines, knots)
        )
        values = (*np.degrees(np.arccos(new_cosines)), *new_knots[1:-1])
        designs.append({**design, **dict(zip(FREE_ANGLES + FREE_KNOTS, values, strict=True))})
    return designs
