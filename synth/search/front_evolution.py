"""Evolve a front in two populations: one obeys the limits, and one of scouts relaxes them.

The scouts cross infeasible ground between islands, as in CCMO (Tian et al., 2021). Each way of
making a child is used as often as its children survive.
"""

import math
from collections.abc import Callable

import numpy as np

from synth.model.pareto import spans
from synth.model.population import Population, merge
from synth.model.variables import Array
from synth.search.exploration import Exploration
from synth.search.front_selection import survivors
from synth.search.surrogate import most_promising

_NEIGHBOURS = 8
_SPREAD_INDEX = 20  # of simulated binary crossover and polynomial mutation
_LEAST_USE = 0.08  # of each operator
_FORGETTING = 0.85  # in each generation
_SCREENED, _EVALUATED = 800, 8  # children of a generation on a surrogate
_RELAXED_SHARE = 0.7  # of the budget, by when the scouts' allowance has fallen to nothing


class FrontEvolution:
    def __init__(self, search: Exploration, size: int) -> None:
        self._search, self._random, self.size = search, search.random, size
        self._first, self._budget = search.run.used, max(search.run.remaining, 1)
        self.members = self._scouts = search.sample
        self._first_allowance = float(np.quantile(search.judge(search.sample)[1], 0.9))
        self._operators: list[Callable[[Array, Array, Array], Array]] = [
            self._crossover,
            self._difference,
            self._mutation,
            self._between,
        ]
        self._made, self._survived = np.ones((2, len(self._operators)))

    def evolve(self, evaluations: float) -> None:
        """Whole generations, for about so many evaluations."""
        run = self._search.run
        for _ in range(math.ceil(evaluations / self.size)):
            rates = self._survived / self._made + 1e-9
            shares = _LEAST_USE + (1 - len(rates) * _LEAST_USE) * rates / rates.sum()
            kinds = self._random.choice(len(shares), self.size, p=shares)
            points = self._children(kinds)
            if not run.space.continuous.any():
                unseen = self._search.archive.unseen(points)
                kinds, points = kinds[unseen], points[unseen]
            if len(points):
                kept = self.admit(run.evaluate(points))
                self._made = _FORGETTING * self._made + np.bincount(kinds, minlength=len(rates))
                self._survived *= _FORGETTING
                self._survived += np.bincount(kinds[kept], minlength=len(rates))

    def evolve_on_a_surrogate(self) -> None:
        """One generation, of which only the most promising few are evaluated."""
        kinds = self._random.integers(len(self._operators), size=_SCREENED)
        points = self._children(kinds)
        points = points[self._search.archive.unseen(points)]
        if len(points):
            chosen = most_promising(self._search, self.members, points, _EVALUATED)
            self.admit(self._search.run.evaluate(points[chosen]))

    def admit(self, newcomers: Population) -> Array:
        """Let them compete for places. Returns the indices of those that became members."""
        done = (self._search.run.used - self._first) / self._budget
        allowance = self._first_allowance * max(1 - done / _RELAXED_SHARE, 0) ** 6
        earlier = len(self.members)
        self.members, rows = self._selected(self.members, newcomers, 0.0)
        if self._search.run.problem.limits:
            self._scouts = self._selected(self._scouts, newcomers, allowance)[0]
        else:
            self._scouts = self.members
        return np.asarray(rows[rows >= earlier] - earlier)

    def _selected(
        self, present: Population, newcomers: Population, allowance: float
    ) -> tuple[Population, Array]:
        both = merge([present, newcomers])
        costs, shortfall = self._search.judge(both)
        broken = np.isinf(both.violation)
        rows = survivors(costs, np.where(broken | (shortfall > allowance), shortfall, 0), self.size)
        return both.take(rows), rows

    def _children(self, kinds: Array) -> Array:
        """Each comes from a parent and from mates, which are mostly its neighbours on the front."""
        random, count = self._random, len(kinds)
        families = np.concatenate(
            [
                self._families(self.members, count - count // 3),
                self._families(self._scouts, count // 3),
            ],
            axis=1,
        )
        children = np.empty_like(families[0])
        for kind, operator in enumerate(self._operators):
            children[kinds == kind] = operator(*families[:, kinds == kind])
        outside = (children < 0) | (children > 1)
        halfway = outside & (random.random(children.shape) < 0.5)
        children = children.clip(0, 1)
        return np.asarray(np.where(halfway, (families[0] + children) / 2, children))

    def _families(self, designs: Population, count: int) -> Array:
        random, costs = self._random, self._search.judge(designs)[0]
        parents = random.integers(len(designs), size=count)
        scaled = costs / spans(costs)
        distances = np.abs(scaled[parents, None] - scaled).sum(axis=2)
        nearest = distances.argsort(axis=1, kind="stable")
        reach = np.where(random.random(count) < 0.7, min(_NEIGHBOURS, len(designs)), len(designs))
        places = (1 + random.random((2, count)) * (reach - 1)).astype(int) % len(designs)
        return np.asarray(designs.points[np.vstack([parents, nearest[np.arange(count), places]])])

    def _crossover(self, parents: Array, mates: Array, _: Array) -> Array:
        """Simulated binary crossover, and polynomial mutation (Deb & Agrawal, 1995)."""
        draws, crossed, swapped, mutated, moves = self._random.random((5, *parents.shape))
        power = 1 / (_SPREAD_INDEX + 1)
        spread = np.where(draws < 0.5, 2 * draws, 0.5 / (1 - draws)) ** power
        blend = (parents + mates + np.where(swapped < 0.5, -1, 1) * spread * (parents - mates)) / 2
        step = np.sign(moves - 0.5) * (1 - (1 - np.abs(2 * moves - 1)) ** power)
        children = np.where(crossed < 0.5, blend, parents)
        return np.asarray(children + step * (mutated < 1 / parents.shape[1]))

    def _difference(self, parents: Array, mates: Array, others: Array) -> Array:
        """A step of differential evolution, in all the variables or in a few."""
        size, rate = self._random.random((2, len(parents), 1))
        moved = self._random.random(parents.shape) < np.where(rate < 0.6, 1.0, 0.3)
        return np.asarray(parents + moved * (0.2 + 0.8 * size) * (mates - others))

    def _mutation(self, parents: Array, *_: Array) -> Array:
        """One variable moves, by anything from a hair to its whole range."""
        random, children, count = self._random, parents.copy(), len(parents)
        if count:
            axes = random.integers(parents.shape[1], size=count)
            least = np.maximum(1 / self._search.space.cells(parents[0])[axes], 1e-3)
            steps = least ** random.random(count) * random.standard_normal(count)
            children[np.arange(count), axes] += steps
        return children

    def _between(self, parents: Array, mates: Array, _: Array) -> Array:
        """On the line through two designs. Between two of the true front, it lies near that."""
        shares = self._random.uniform(-0.5, 1, (len(parents), 1))
        return np.asarray(parents + shares * (mates - parents))
