"""A global search by ranks, for discrete and continuous variables together.

Each combination of the discrete values is a kind of design. The best kinds race one another.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from synth.model.pareto import SAMPLED_FRONT_SIZE, spans
from synth.model.population import Population, merge
from synth.model.problem import Found, Problem, Progress
from synth.model.variables import Array, Columns
from synth.search.evolution_strategy import Effort
from synth.search.local_search import neighbours
from synth.search.ranked import PENALTIES, Merit, evolve_each, penalised
from synth.search.run_state import Run

TieBreak: TypeAlias = Callable[[Columns], Array]  # of order 1; less is better

_POPULATION, _GENERATIONS = 240, 70
_NEIGHBOURS, _FRONT_GENERATIONS = 12, 250
_RACED, _LEADERS, _ROUNDS = 48, 4, 3
_RACE = Effort(step=0.1, trials=10, generations=45)
_REFINE = Effort(step=0.05, trials=16, generations=220)
_LEVEL = Effort(step=0.03, trials=10, generations=40)
_EARLY_TIE, _LAST_TIE = 1e-2, 1e-4  # on the tie-break, against the spread of the objective
_FRONT_PENALTY = 100.0
_MISSED = 1e-6  # on any miss at all, so that a search ends inside the limits
_NEAR_MISS = 1e-2  # in all, within which refining may yet meet the limits
_SHARPER = 1e3  # on the merit at the end, so that the search goes on until ties are broken too


def search_by_rank(problem: Problem, tie_break: TieBreak, progress: Progress) -> Found:
    """Final if it meets the limits. Otherwise the general search looks for the nearest design."""
    search, count = _Race(problem, tie_break), len(problem.objectives)
    ends = []
    for objective in range(count):
        ends.append(search.optimum(objective))
        progress(len(ends) / (count + (count > 1)))
    found = merge(ends)
    final = bool(found.feasible.all())
    if count > 1 and final:
        found = merge([found, search.front(found)])
    designs = found.best().rows()
    return Found(designs=designs, proved=False, final=final, evaluations=search.run.used)


class _Race:
    def __init__(self, problem: Problem, tie_break: TieBreak) -> None:
        self.run = Run(problem)
        self._tie_break, self._space = tie_break, self.run.space
        self._generator = np.random.default_rng(0)
        self._sample = self.run.probe(self._generator.random((_POPULATION, self._space.dimensions)))

    def optimum(self, objective: int) -> Population:
        for penalty in PENALTIES:
            raced = self._race(self._merit(objective, _EARLY_TIE, penalty))
            if raced.violation[0] < _NEAR_MISS:
                raced = self._refine(raced, self._merit(objective, _LAST_TIE, penalty, _SHARPER))
            if raced.feasible[0]:
                break
        return raced.take([0])

    def front(self, ends: Population) -> Population:
        """A search for each of many weightings, which breeds with its neighbours (MOEA/D)."""
        count, generator = SAMPLED_FRONT_SIZE - len(ends), self._generator
        shares = generator.dirichlet(np.ones(len(ends)), count)
        if len(ends) == 2:
            shares = np.linspace((0, 1), (1, 0), count + 2)[1:-1]
        scale, least = spans(ends.costs), ends.costs.min(axis=0)
        apart = np.abs(shares[:, None] - shares).sum(axis=2).round(9)
        near = apart.argsort(axis=1, kind="stable")[:, :_NEIGHBOURS]

        def merit(designs: Population) -> Array:
            """Of as many designs in a row for each weighting. Each aims between the ends."""
            beyond = (designs.costs - least) / scale - shares.repeat(len(designs) // count, axis=0)
            worst = beyond.max(axis=1) + _EARLY_TIE * beyond.sum(axis=1)
            return self._penalised(designs, worst, _LAST_TIE, _FRONT_PENALTY)

        front, each = self._sample.take(np.arange(count)), np.arange(count)
        for _ in range(_FRONT_GENERATIONS):
            mates = generator.integers(count, size=(2, count))
            mates = np.where(generator.random(count) < 0.7, near[each, mates % _NEIGHBOURS], mates)
            steps = front.points[mates[0]] - front.points[mates[1]]
            steps += generator.normal(0, 0.1, steps.shape) * (generator.random(steps.shape) < 0.15)
            bred = self.run.probe((front.points + generator.random((count, 1)) * steps).clip(0, 1))
            rivals = np.column_stack([each, count + near])
            pool = merge([front, bred])
            won = merit(pool.take(rivals.ravel())).reshape(rivals.shape).round(9).argmin(axis=1)
            front = pool.take(rivals[each, won])
        return self._polish(front, merit, _LEVEL)

    def _race(self, merit: Merit) -> Population:
        """Explore, and then polish the best kinds of design and their neighbours a little."""
        field = self._best_of_each_kind(self._explore(merit), merit).take(slice(_RACED))
        raced = self._best_of_each_kind(self._polish(field, merit, _RACE), merit)
        for _ in range(_ROUNDS):
            around = [neighbours(self._space, p, self._generator) for p in raced.points[:_LEADERS]]
            field = self.run.probe(np.vstack([raced.points[:_LEADERS], *around]))
            field = self._best_of_each_kind(field, merit).take(slice(2 * _RACED))
            before, raced = raced, merge([raced, self._polish(field, merit, _RACE)])
            raced = self._best_of_each_kind(raced, merit)
            if self._kinds(merge([before.take([0]), raced.take([0])])).max() == 0:
                break
        return raced

    def _refine(self, raced: Population, merit: Merit) -> Population:
        for kept in (2 * _LEADERS, 2):  # a fresh start gets out of a narrow corner
            raced = self._polish(raced.take(slice(kept)), merit, _REFINE)
            raced = self._best_of_each_kind(raced, merit)
        return raced

    def _merit(self, objective: int, tie: float, penalty: float, scale: float = 1.0) -> Merit:
        """The cost counts on a logarithmic scale where it can, against its spread."""
        sample = self._sample.costs[np.isfinite(self._sample.violation), objective]
        one_sign = len(sample) and ((sample > 0).all() or (sample < 0).all())

        def scaled(costs: Array) -> Array:
            return np.sign(costs) * np.log(np.abs(costs)) if one_sign else costs

        size = min(float(np.std(scaled(sample))), 1.0 if one_sign else np.inf) if len(sample) else 0

        def merit(designs: Population) -> Array:
            with np.errstate(all="ignore"):
                cost = scaled(designs.costs[:, objective]) / (size if size > 1e-9 else 1.0)
            return scale * self._penalised(designs, cost, tie, penalty)

        return merit

    def _penalised(self, designs: Population, cost: Array, tie: float, penalty: float) -> Array:
        with np.errstate(all="ignore"):
            cost = cost + tie * self._tie_break(designs.columns) + _MISSED * ~designs.feasible
            return penalised(cost, designs.violation, penalty)

    def _explore(self, merit: Merit) -> Population:
        """All that a differential evolution evaluates."""
        from scipy.optimize import differential_evolution

        evaluated = []

        def cost(points: Array) -> Array:
            evaluated.append(self.run.probe(points.T.copy()))
            return merit(evaluated[-1]).round(9)

        differential_evolution(
            cost,
            [(0, 1)] * self._space.dimensions,
            strategy="rand1bin",
            init=self._sample.points,
            maxiter=_GENERATIONS,
            mutation=(0.3, 0.8),
            recombination=0.9,
            tol=0,
            seed=0,
            polish=False,
            vectorized=True,
            updating="deferred",
        )
        return merge(evaluated)

    def _kinds(self, designs: Population) -> Array:
        """A number for each combination of the discrete variables."""
        kinds = np.zeros(len(designs), dtype=int)
        for name, continuous in zip(self._space.axes, self._space.continuous, strict=True):
            if not continuous:
                values = np.unique(designs.columns[name], return_inverse=True)[1]
                kinds = np.unique(kinds * len(designs) + values, return_inverse=True)[1]
        return kinds

    def _best_of_each_kind(self, designs: Population, merit: Merit) -> Population:
        """The best first."""
        order = merit(designs).round(9).argsort(kind="stable")
        firsts = np.unique(self._kinds(designs)[order], return_index=True)[1]
        return designs.take(order[np.sort(firsts)])

    def _polish(self, starts: Population, merit: Merit, effort: Effort) -> Population:
        free = self._space.continuous
        return evolve_each(self.run, starts.points, merit, effort, free) if free.any() else starts
