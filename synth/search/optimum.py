"""The default search for one objective. Several methods share the budget by their progress."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from synth.model.population import Population, merge
from synth.search.adaptive_evolution import evolve_adaptively
from synth.search.exploration import MOST_IDLE_TURNS, Exploration
from synth.search.line_scan import scan_lines
from synth.search.local_search import local_search
from synth.search.response_surface import screen_combinations
from synth.search.run_state import Run, improves
from synth.search.slsqp import descend
from synth.search.surrogate import FEW_EVALUATIONS, screen_near_the_best

_EVOLUTION_SHARE = 0.35  # of the budget, for one population
_LOCAL_SHARE = 0.05  # for the search around one design
_LAST_POLISH_SHARE = 0.04
_REWARD = 1.3  # on a method's share, each time that it finds a better design
_MOST_REWARD = 4
_CALL_CHARGE = 3  # evaluations; a vectorised model takes about as long for one design as for many
_IDLE_CHARGE = 5  # evaluations, for a turn that makes fewer
_NEARLY_FEASIBLE = 1e-4
_NEAR = 0.02  # of the best cost: a rough descent that ends this near is finished


@dataclass
class _Method:
    take_turn: Callable[[], object]
    share: float
    spent: float = 0.0
    reward: float = 1.0


def find_optimum(run: Run, seed: int) -> None:
    _Portfolio(run, seed).search()


class _Portfolio:
    def __init__(self, run: Run, seed: int) -> None:
        self._run, self._budget = run, run.remaining
        size = min(max(10 * run.space.dimensions, 50), max(self._budget // 10, 1))
        self._search = search = Exploration(run, seed, size)
        ranked = search.ranking(search.sample).tolist()
        self._starts = list(dict.fromkeys([*range(search.warm_starts), *ranked[:3]]))
        self._best = run.best()
        self._searched: list[tuple[float, float]] = []  # the cost and violation of each start
        # Relaxed limits lead into a thin feasible region, but away from the corners of a wide one.
        self._relaxed = not search.sample.feasible.any()
        self._descended: Population | None = None

    def search(self) -> None:
        run, methods = self._run, self._methods()
        with run.spending(run.remaining - _LAST_POLISH_SHARE * self._budget):
            idle_turns = 0
            while run.remaining and idle_turns < MOST_IDLE_TURNS:
                method = min(methods, key=lambda each: each.spent / (each.share * each.reward))
                used, calls = run.used, run.calls
                with run.apart(), run.spending(run.remaining):
                    method.take_turn()
                idle_turns = 0 if run.used > used else idle_turns + 1
                charge = run.used - used + _CALL_CHARGE * (run.calls - calls)
                method.spent += max(charge, _IDLE_CHARGE)
                earlier, self._best = self._best, run.best()
                if improves(self._best, earlier):
                    method.reward = min(method.reward * _REWARD, _MOST_REWARD)
        local_search(run, run.best(), self._search.random)

    def _methods(self) -> list[_Method]:
        """Those with a head start in `spent` wait until the others have had their chance."""
        continuous, budget = self._run.space.continuous, self._budget
        screen = partial(screen_combinations, self._search)
        if budget <= FEW_EVALUATIONS:
            methods = [_Method(partial(screen_near_the_best, self._search), 1.0)]
            if continuous.any():
                return [*methods, _Method(self._descend_briefly, 1.5, 0.25 * budget)]
            return [*methods, _Method(partial(screen, 6), 0.5, 0.15 * budget)]
        methods = [
            _Method(self._descend_afresh, 1.0 if continuous.any() else 0.3),
            _Method(self._hop, 0.8, 0.04 * budget),
            _Method(self._evolve, 1.3, 0.12 * budget),
            _Method(self._scan, 0.2, 0.012 * budget),
        ]
        if not continuous.any():
            methods.append(_Method(partial(screen, 60), 1.0, 0.1 * budget))
        return methods

    def _descend_afresh(self) -> None:
        search = self._search
        if self._starts:
            self._improve(search.sample.take([self._starts.pop(0)]))
        else:
            few = search.evaluate(search.latin_hypercube(search.random.choice([1, 1, 8])))
            self._improve(few.take(search.ranking(few)[:1]))

    def _descend_briefly(self) -> None:
        """From the best design, unless a descent has just ended there."""
        search, start = self._search, self._best
        if self._descended is not None and not improves(start, self._descended):
            few = search.evaluate(search.latin_hypercube(3))
            start = few.take(search.ranking(few)[:1])
        self._descended = merge([self._best, descend(self._run, start, tolerance=1e-8)]).best()

    def _hop(self) -> None:
        """Basin hopping: disturb the best design in a few variables, and descend again."""
        random, point = self._search.random, self._best.points[0].copy()
        axes = random.permutation(len(point))[: random.geometric(0.4)]
        if len(axes) > 1 and random.random() < 0.3:  # like parts may do better in another order
            point[axes] = np.roll(point[axes], 1)
        else:
            reach = np.maximum(10 ** random.uniform(-1.5, -0.3), 1 / self._run.space.cells(point))
            moved = point[axes] + reach[axes] * random.standard_normal(len(axes))
            point[axes] = np.abs((moved + 1) % 2 - 1)  # mirrored at the ends
        self._improve(self._search.evaluate(point[None]))

    def _evolve(self) -> None:
        evaluations = min(_EVOLUTION_SHARE * self._budget, 0.9 * self._run.remaining)
        found = evolve_adaptively(self._search, max(int(evaluations), 1), self._relaxed)
        self._relaxed = not self._relaxed
        self._search_around(found)

    def _scan(self) -> None:
        size = abs(self._search.judge(self._best)[0][0, 0]) or 1.0
        found = scan_lines(self._search, self._best, np.array([1 / size]))
        if improves(found, self._best):
            self._improve(found)

    def _improve(self, design: Population) -> None:
        """A rough descent, and a thorough search from its end if that is new and shows promise."""
        run, best = self._run, self._best
        design = descend(run, design, tolerance=1e-7)
        if run.space.continuous.any():
            cost, least = design.costs[0, 0], best.costs[0, 0]
            if design.violation[0] > best.violation[0] + _NEARLY_FEASIBLE:
                return
            if best.feasible[0] and cost > least + _NEAR * abs(least):
                return
        self._search_around(design)

    def _search_around(self, design: Population) -> None:
        run, place = self._run, (*design.costs[0], design.violation[0])
        if not np.isclose(place, np.reshape(self._searched, (-1, 2)), 1e-6, 0).all(axis=1).any():
            self._searched.append(place)
            with run.spending(max(_LOCAL_SHARE * self._budget, 50 * run.space.dimensions)):
                local_search(run, design, self._search.random)
