"""Search tension and length by a scan, and then on ever finer grids.

Resonances cut the plane into islands, at whose shores the amplitude jumps. A scan finds them
with a tenth of the evaluations that a general optimiser takes.
"""

import dataclasses
from collections.abc import Sequence

import numpy as np

from problems.belts.span.evaluation import grip_terms
from problems.belts.span.inputs import Inputs
from synth import Found, Problem, Real
from synth.authoring import (
    Array,
    Columns,
    Population,
    Progress,
    Search,
    combinations,
    merge,
    refine_grid,
)

_TENSIONS, _LENGTHS = 48, 13  # of the scan, where both are continuous
_TENSIONS_AT_ONCE = 8
# Of the tension's spacing: in the scan, between its lengths, and at the end. Then of the length's.
_SCAN_HALVINGS, _NEAR_HALVINGS, _LAST_HALVINGS = 7, 9, 16
_LENGTH_HALVINGS = 6
_FRONT_SEEDS = 20
_FRONT_HALVINGS = 5


def scan(inputs: Inputs, problem: Problem, progress: Progress) -> Found | None:
    if not any(each.is_continuous for each in problem.variables.values()):
        return None
    plane = _Plane(inputs, problem)
    found = plane.optimum() if len(problem.objectives) == 1 else plane.front(progress)
    evaluations = plane.search.evaluations
    return Found(designs=found.rows(), proved=False, final=True, evaluations=evaluations)


class _Plane:
    """Tension against length. A continuous one runs from 0 to 1, on a logarithmic scale."""

    def __init__(self, inputs: Inputs, problem: Problem) -> None:
        self.search, self._problem = Search(), problem
        tension = problem.variables["tension"]
        idle, gripping = grip_terms(inputs)
        safety = max(problem.lower_bound("grip_safety"), 0)
        needed = (idle + safety * gripping) * (1 + 1e-12) if safety else 0.0
        self._lows = {
            "tension": float(np.clip(needed, tension.low, tension.high)),
            "length": problem.variables["length"].low,
        }
        self._axes = {
            name: Real(0, 1) if each.is_continuous else each
            for name, each in problem.variables.items()
        }

    def optimum(self) -> Population:
        """The best length, where each is judged at its own best tension."""
        count = _LENGTHS if self._axes["tension"].is_continuous else 16 * _LENGTHS

        def costs(trials: Columns) -> Sequence[Array]:
            [lengths] = trials["length"]
            halvings = _SCAN_HALVINGS if len(lengths) > 2 else _NEAR_HALVINGS
            return _ranks(self._at_best_tension(lengths, halvings), searches=1)

        axis = {"length": self._axes["length"]}
        best = refine_grid(costs, axis, scan=count, halvings=_LENGTH_HALVINGS)
        return self._at_best_tension(best["length"], _LAST_HALVINGS)

    def _at_best_tension(self, lengths: Array, halvings: int) -> Population:
        count = _TENSIONS if self._axes["length"].is_continuous else 4 * _TENSIONS

        def costs(trials: Columns) -> Sequence[Array]:
            if self._problem.minimise == ("tension",) and trials["tension"].shape[1] >= count:
                return self._up_to_feasible(trials["tension"], lengths)
            return _ranks(self._evaluate(trials["tension"], lengths[:, None]), len(lengths))

        axis = {"tension": self._axes["tension"]}
        best = refine_grid(costs, axis, scan=count, halvings=halvings, searches=len(lengths))
        return self._evaluate(best["tension"], lengths)

    def _up_to_feasible(self, tensions: Array, lengths: Array) -> Sequence[Array]:
        """The ranks of a scan of rising tensions. None above a feasible one can be the least."""
        ranks, rows = np.full((3, *tensions.shape), np.inf), np.arange(len(lengths))
        for start in range(0, tensions.shape[1], _TENSIONS_AT_ONCE):
            some = np.s_[start : start + _TENSIONS_AT_ONCE]
            tried = self._evaluate(tensions[rows, some], lengths[rows, None])
            ranks[:, rows, some] = _ranks(tried, len(rows))
            if not len(rows := np.flatnonzero((ranks[0] > 0).all(axis=1))):
                break
        return list(ranks)

    def front(self, progress: Progress) -> Population:
        """The front of the scan, refined about designs that are spread along it."""
        grids, moves = {}, {}
        for name, count in (("tension", _TENSIONS), ("length", _LENGTHS)):
            axis = self._axes[name]
            grids[name] = np.linspace(0, 1, count) if axis.is_continuous else axis.grid()
            moves[name] = np.array([-1, 0, 1] if axis.is_continuous else [0]) / (count - 1)
        front = self._evaluate(**combinations(grids)).best()
        for halving in range(1, _FRONT_HALVINGS + 1):
            progress(0.3 + halving / 8)
            tension, length = front.thinned(_FRONT_SEEDS).points.T[..., None]
            move = combinations({name: each / 2**halving for name, each in moves.items()})
            near = self._evaluate(tension + move["tension"], length + move["length"])
            front = merge([front, near]).best()
        return front

    def _evaluate(self, tension: Array, length: Array) -> Population:
        """Each design keeps its place in the plane as its point."""
        points = np.stack(np.broadcast_arrays(tension, length), axis=-1).reshape(-1, 2)
        columns = {}
        for (name, low), places in zip(self._lows.items(), points.T, strict=True):
            variable, columns[name] = self._problem.variables[name], places
            if variable.is_continuous:
                share = places.clip(0, 1, out=places)
                columns[name] = (low ** (1 - share) * variable.high**share).clip(low, variable.high)
        return dataclasses.replace(self.search.evaluate(self._problem, columns), points=points)


def _ranks(designs: Population, searches: int) -> Sequence[Array]:
    """By violation and then by cost. The calmest design wins a tie."""
    calm = designs.columns.get("amplitude", designs.columns["length"])
    return [key.reshape(searches, -1) for key in (designs.violation, designs.costs[:, 0], calm)]
