"""Move one variable at a time across its whole range, past the local optima that trap a descent."""

from collections.abc import Callable

import numpy as np

from synth.model.population import Population, merge
from synth.model.variables import Array
from synth.search.exploration import Exploration

_GRID = 48  # points along an axis
_MOST_DIPS = 24
_REFINEMENTS = 4  # parabolic steps into each dip
_PENALTY = 1e3  # on the shortfall, against a cost of order 1


def scan_lines(search: Exploration, design: Population, weights: Array) -> Population:
    """The design after a scan of each axis. No objective of non-zero weight gets worse."""
    for axis in search.random.permutation(search.space.dimensions):
        design = _scan(search, design, axis, _merit_against(search, design, weights))
    return design


def _merit_against(
    search: Exploration, design: Population, weights: Array
) -> Callable[[Population], Array]:
    origin = search.judge(design)[0]

    def merit(designs: Population) -> Array:
        costs, shortfall = search.judge(designs)
        changes = (weights * (costs - origin))[:, weights > 0]
        return np.asarray(changes.max(axis=1) + 0.01 * changes.sum(axis=1) + _PENALTY * shortfall)

    return merit


def _scan(
    search: Exploration, design: Population, axis: int, merit: Callable[[Population], Array]
) -> Population:
    def along(positions: Array) -> Population:
        points = design.points.repeat(len(positions), axis=0)
        points[:, axis] = positions
        return search.evaluate(points)

    cells = search.space.cells(design.points[0])[axis]
    if cells <= _GRID:
        line = merge([design, along((np.arange(cells) + 0.5) / cells)])
        return line.take([merit(line).argmin()])
    grid = (np.arange(_GRID) + search.random.random()) / _GRID
    line = merge([design, along(np.concatenate([[0, 1], grid]))])
    for step in range(_REFINEMENTS):
        bottoms = _bottoms(line.points[:, axis], merit(line))[: _MOST_DIPS >> max(step - 1, 0)]
        if len(bottoms) == 0:
            break
        line = merge([line, along(bottoms)])
    return line.take([merit(line).argmin()])


def _bottoms(positions: Array, values: Array) -> Array:
    """Where the parabola through each dip is lowest, from the deepest dip on."""
    x, rows = np.unique(positions, return_index=True)
    y = values[rows]
    dips = 1 + np.flatnonzero((y[1:-1] < y[:-2]) & (y[1:-1] <= y[2:]))
    dips = dips[y[dips].argsort(kind="stable")]
    left, right = x[dips] - x[dips - 1], x[dips + 1] - x[dips]
    fall, rise = (y[dips - 1] - y[dips]) / left, (y[dips + 1] - y[dips]) / right
    return np.asarray(x[dips] + (fall * right - rise * left) / (2 * (fall + rise)))
