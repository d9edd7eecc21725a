"""The parts from which a problem builds its own search. They draw only seeded random numbers."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from synth.model.population import Population, evaluate_designs, merge
from synth.model.problem import Design, Limit, Problem
from synth.model.space import locate
from synth.model.variables import Array, Columns, Real
from synth.search.ranked import evolve_from
from synth.search.run_state import Run

_ROUGH_ITERATIONS = 30
_TOLERANCE = 5e-10  # a descent that stops sooner ends just outside its limits
_NEAR_MISS = 1e-3  # a descent that stops this far outside its limits starts afresh
_MOST_RESTARTS = 3
_MOST_POLISHES = 4
_CONVERGED = 1e-4  # relative: a polish that gains less is the last
_CAP_RANGE = 5  # of the logarithm of a minimax's cap, to either side of the guess


class Search:
    """One search, which may go through several variants of its problem. It counts evaluations."""

    def __init__(self) -> None:
        self._runs: list[Run] = []
        self._evaluated = 0

    @property
    def evaluations(self) -> int:
        return self._evaluated + sum(run.used for run in self._runs)

    def evaluate(self, problem: Problem, designs: Columns | Sequence[Design]) -> Population:
        evaluated = evaluate_designs(problem, designs)
        self._evaluated += len(evaluated)
        return evaluated

    def sample(self, problem: Problem, count: int) -> Population:
        """Random designs, within the variables' windows."""
        run = self._run(problem)
        return run.evaluate(np.random.default_rng(0).random((count, run.space.dimensions)))

    def descend(self, problem: Problem, *starts: Population, polish: bool = True) -> Population:
        """The best design that SLSQP finds from any of the starts, for one smooth objective."""
        from synth.search.slsqp import descend  # scipy is slow to import

        run = self._run(problem)

        def rough(point: Array) -> Population:
            found = run.evaluate(point[None])
            for _ in range(_MOST_RESTARTS):
                found = descend(run, found, iterations=_ROUGH_ITERATIONS, tolerance=_TOLERANCE)
                if not 0 < found.violation[0] < _NEAR_MISS:
                    break
            return found

        best = merge([rough(point) for each in starts for point in _points(run, each)]).best()
        for _ in range(_MOST_POLISHES if polish else 0):
            last, best = best, rough(best.points[0])
            if not best.feasible[0] or np.isclose(best.costs, last.costs, rtol=_CONVERGED):
                break
        return best

    def evolve(
        self,
        problem: Problem,
        starts: Sequence[Design],
        cost: Callable[[Population], Array],
        back_off: Mapping[str, float],
        polish: bool = True,
    ) -> Population:
        """The design of least `cost` that an evolution strategy finds. It takes corners well.

        The cost is of order 1. A start may leave variables out, and the best of a sample fills
        them in. The search aims inside each limit, by its share in `back_off`.
        """
        return evolve_from(self._run(problem), starts, cost, back_off, polish)

    def _run(self, problem: Problem) -> Run:
        self._runs.append(Run(problem))
        return self._runs[-1]


def _points(run: Run, designs: Population) -> Array:
    """Designs that a search found know their place in the unit cube. The others are located."""
    if designs.points.shape[1] == run.space.dimensions:
        return designs.points
    return np.array([locate(run.space, design) for design in designs.rows()])


def minimax(problem: Problem, outputs: Sequence[str], guess: float) -> Problem:
    """The problem of making the greatest of these positive outputs least, under the same limits.

    A descent stalls on the kinks of a maximum. So this is the epigraph form: it lowers a cap that
    no output may pass. `guess` is the cap's order of size.
    """

    def with_cap(design: Columns) -> dict[str, Array]:
        values, cap = problem.evaluate(design), guess * np.exp(design["log_cap"])
        return {**values, "cap": cap, **{f"{name}_share": values[name] / cap for name in outputs}}

    return dataclasses.replace(
        problem.with_objective("cap"),
        variables={**problem.variables, "log_cap": Real(-_CAP_RANGE, _CAP_RANGE)},
        evaluate=with_cap,
        limits={**problem.limits, **{f"{name}_share": Limit(max=1) for name in outputs}},
    )
