"""Improve one design locally, along its real and its discrete variables."""

from itertools import combinations, product

import numpy as np

from synth.model.population import Population
from synth.model.space import Space
from synth.model.variables import Array, Choice
from synth.search.run_state import Run, improves, rankable
from synth.search.slsqp import descend

_NEIGHBOURS_POLISHED = 16
_MOST_NEIGHBOURS = 400


def local_search(run: Run, design: Population, generator: np.random.Generator) -> None:
    """Polish the reals; then try the neighbouring discrete values, each with its own polish."""
    design = descend(run, descend(run, design))
    while len(points := neighbours(run.space, design.points[0], generator)):
        if run.archive and not run.space.continuous.any():
            points = points[run.archive.unseen(points)]
            if len(points) == 0:
                return
        near = run.evaluate(points)
        for index in _by_promise(design, near)[:_NEIGHBOURS_POLISHED]:
            with run.apart():
                trial = descend(run, near.take([index]), iterations=25)
            if improves(trial, design):
                design = descend(run, trial)
                break
        else:
            return


def neighbours(space: Space, point: Array, generator: np.random.Generator) -> Array:
    """Points one value away along one discrete axis, or along two at once."""
    cells = space.cells(point)
    moves: dict[int, list[float]] = {}
    for axis, variable in enumerate(space.axes.values()):
        if space.continuous[axis]:
            continue
        count = int(cells[axis])
        here = min(int(point[axis] * count), count - 1)
        unordered = isinstance(variable, Choice) and not variable.is_numeric
        near = range(count) if unordered else (here - 1, here + 1)
        moves[axis] = [(cell + 0.5) / count for cell in near if 0 <= cell < count and cell != here]
    changes = [
        (list(axes), values)
        for size in (1, 2)
        for axes in combinations(moves, size)
        for values in product(*(moves[axis] for axis in axes))
    ]
    singles = sum(map(len, moves.values()))
    order = np.concatenate(
        [np.arange(singles), singles + generator.permutation(len(changes) - singles)]
    )
    points = np.tile(point, (min(len(changes), _MOST_NEIGHBOURS), 1))
    for row, index in zip(points, order, strict=False):
        row[changes[index][0]] = changes[index][1]
    return points


def _by_promise(design: Population, near: Population) -> Array:
    """Outright gains first. The rest by cost plus violation, as a polish may trade the two."""
    cost = rankable(design)[0][0, 0]
    change = (rankable(near)[0][:, 0] - cost) / (abs(cost) or 1.0)
    outright = near.feasible & (change < 0)
    return np.asarray(np.lexsort((change + near.violation, ~outright)))
