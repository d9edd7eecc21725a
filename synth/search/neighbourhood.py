"""A brief search around one design."""

from contextlib import suppress

import numpy as np

from synth.model.population import Population, evaluate_designs, merge
from synth.model.problem import Design, Problem
from synth.model.space import locate
from synth.model.variables import Array
from synth.search.deadline import Deadline
from synth.search.run_state import BudgetSpent, Run

_EVALUATIONS, _CALLS = 2500, 200
_NUDGE = 1e-4  # of an axis
_GENERATIONS, _POPULATION = 10, 40


class _BriefRun(Run):
    """On a kink a polish evaluates one point at a time, and then it is the calls that cost."""

    calls_left = _CALLS

    def probe(self, points: Array) -> Population:
        if self.calls_left == 0:
            raise BudgetSpent
        self.calls_left -= 1
        return super().probe(points)


def search_near(
    problem: Problem, start: Design, budget: int, seed: int, perturbed: bool, deadline: Deadline
) -> Population:
    """The best design that a polish finds from `start`, which may be that one.

    On a kink, such as a limit on the greatest of several equal stresses, the slopes all point
    uphill. A `perturbed` search starts just beside it, and ends with steps that need no slopes.
    """
    from synth.search.local_search import local_search

    generator = np.random.default_rng(seed)
    run = _BriefRun(problem, min(budget, _EVALUATIONS), deadline=deadline)
    space = run.space
    nudge = perturbed * _NUDGE * space.continuous * generator.standard_normal(space.dimensions)
    with run.spending(run.remaining * (0.8 if perturbed else 1.0)):
        local_search(run, run.evaluate((locate(space, start) + nudge)[None]), generator)
    run.calls_left = _GENERATIONS * perturbed
    shape = (_POPULATION, space.dimensions)
    with suppress(BudgetSpent):
        while True:
            sizes = 10 ** generator.uniform(-7, -2, (_POPULATION, 1))
            moved = space.continuous & (generator.random(shape) < generator.random(sizes.shape))
            run.evaluate(run.best().points + sizes * moved * generator.standard_normal(shape))
    return merge(
        [evaluate_designs(problem, [start], np.full((1, space.dimensions), np.nan)), run.best()]
    ).best()
