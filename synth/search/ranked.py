"""A search that only ranks designs, for a model that is quick to rate and full of corners.

A descent along differences stalls at another place on each processor, and the next start then
differs too. Ranks do not depend on the last digits, so this search ends on the same design.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from synth.model.pareto import SAMPLED_FRONT_SIZE, spans
from synth.model.population import Population, evaluate_designs, merge
from synth.model.problem import Found, Problem, Progress
from synth.model.space import Space
from synth.model.variables import Array, Columns
from synth.search.evolution_strategy import evolve
from synth.search.local_search import neighbours

TieBreak: TypeAlias = Callable[[Columns], Array]  # of order 1; less is better
Merit: TypeAlias = Callable[[Population], Array]

_POPULATION, _GENERATIONS = 240, 70
_NEIGHBOURS, _FRONT_GENERATIONS = 12, 250
_RACED, _LEADERS, _ROUNDS = 48, 4, 3
# Of each stage: the first step as a share of each range, the trials, and the most generations.
_RACE = (0.1, 10, 45)
_REFINE = (0.05, 16, 220)
_LEVEL = (0.03, 10, 40)
_EARLY_TIE, _LAST_TIE = 1e-2, 1e-4  # on the tie-break, against the spread of the objective
_PENALTY = 10.0  # on each share by which a limit is missed
_MISSED = 1e-6  # on any miss at all, so that a search ends inside the limits
_NEAR_MISS = 1e-2  # in all, within which refining may yet meet the limits
_SHARPER = 1e3  # on the merit at the end, so that the search goes on until ties are broken too
_UNRATED = 1e9


def search_by_rank(problem: Problem, tie_break: TieBreak, progress: Progress) -> Found:
    """Final if it meets the limits. Otherwise the general search looks for the nearest design."""
    search, count = _RankedSearch(problem, tie_break), len(problem.objectives)
    ends = []
    for objective in range(count):
        ends.append(search.optimum(objective))
        progress(len(ends) / (count + (count > 1)))
    found = merge(ends)
    final = bool(found.feasible.all())
    if count > 1 and final:
        found = merge([found, search.front(found)])
    found = found.best()
    return Found(
        designs=[found.row(index) for index in range(len(found))],
        proved=False,
        final=final,
        evaluations=search.evaluations,
    )


class _RankedSearch:
    def __init__(self, problem: Problem, tie_break: TieBreak) -> None:
        self._problem, self._tie_break, self._space = problem, tie_break, Space(problem)
        self._generator = np.random.default_rng(0)
        self.evaluations = 0
        self._sample = self._rate(self._generator.random((_POPULATION, self._space.dimensions)))

    def optimum(self, objective: int) -> Population:
        for penalty in (_PENALTY, 1000 * _PENALTY):  # a limit may be worth more than its penalty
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
            return self._penalised(designs, worst, _LAST_TIE, 10 * _PENALTY)

        front, each = self._sample.take(np.arange(count)), np.arange(count)
        for _ in range(_FRONT_GENERATIONS):
            mates = generator.integers(count, size=(2, count))
            mates = np.where(generator.random(count) < 0.7, near[each, mates % _NEIGHBOURS], mates)
            steps = front.points[mates[0]] - front.points[mates[1]]
            steps += generator.normal(0, 0.1, steps.shape) * (generator.random(steps.shape) < 0.15)
            bred = self._rate((front.points + generator.random((count, 1)) * steps).clip(0, 1))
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
            field = self._rate(np.vstack([raced.points[:_LEADERS], *around]))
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

    def _rate(self, points: Array) -> Population:
        self.evaluations += len(points)
        return evaluate_designs(self._problem, self._space.decode(points), points)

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
            total = cost + tie * self._tie_break(designs.columns) + penalty * designs.violation
        return np.where(np.isfinite(total), total + _MISSED * ~designs.feasible, _UNRATED)

    def _explore(self, merit: Merit) -> Population:
        """All that a differential evolution rates."""
        from scipy.optimize import differential_evolution

        rated = []

        def cost(points: Array) -> Array:
            rated.append(self._rate(points.T.copy()))
            return merit(rated[-1]).round(9)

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
        return merge(rated)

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

    def _polish(
        self, starts: Population, merit: Merit, stage: tuple[float, int, int]
    ) -> Population:
        """Each design along its continuous axes, all in the same calls."""
        free = self._space.continuous
        if not free.any():
            return starts

        def rated(positions: Array) -> Population:
            points = starts.points.repeat(positions.shape[1], axis=0)
            points[:, free] = positions.reshape(-1, positions.shape[-1])
            return self._rate(points)

        def cost(positions: Array) -> Array:
            return merit(rated(positions)).reshape(positions.shape[:2])

        return rated(evolve(cost, starts.points[:, free], *stage)[0][:, None])
