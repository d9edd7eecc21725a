"""The default search for several objectives: evolve a front, and polish it onto the true one."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from synth.model.pareto import SAMPLED_FRONT_SIZE, spans, spread
from synth.model.population import Population
from synth.model.variables import Array
from synth.search.exploration import MOST_IDLE_TURNS, Exploration
from synth.search.front_evolution import FrontEvolution
from synth.search.front_selection import lead_over, thinned_front
from synth.search.line_scan import scan_lines
from synth.search.run_state import Run
from synth.search.slsqp import descend
from synth.search.surrogate import FEW_EVALUATIONS

_LEAST_POPULATION, _POPULATION = 24, 100
_LEAST_GENERATIONS = 60  # a small budget has a smaller population
_LEAST_TURN, _EVOLUTION_TURN = 0.01, 0.04  # of the budget
_TRIALS_PER_AXIS = 3
_GRADIENTS_PER_POLISH = 5
_MOST_FOR_THE_POLISH = 0.4  # of the budget; with more variables, only some designs are polished


@dataclass
class _Method:
    take_turn: Callable[[], object]
    least_share: float
    first_turn: float = 0.0  # the share of the budget that is spent before it
    most_repeats: int = 1
    spent: float = 0.0
    rate: float = 0.0  # how far it has lately advanced the front, for each evaluation


def find_front(run: Run, seed: int) -> None:
    polish = SAMPLED_FRONT_SIZE * _GRADIENTS_PER_POLISH * (run.space.continuous.sum() + 2)
    affordable = run.space.continuous.any() and polish < _MOST_FOR_THE_POLISH * run.remaining
    with run.spending(run.remaining - polish * affordable):
        _Portfolio(run, seed).search()
    if affordable:
        polish_front(run)
    elif len(run.best()) > SAMPLED_FRONT_SIZE:
        run.keep_only([_thinned(run.best(), SAMPLED_FRONT_SIZE)])


class _Portfolio:
    def __init__(self, run: Run, seed: int) -> None:
        self._run, self._first, self._budget = run, run.used, run.remaining
        size = max(_LEAST_POPULATION, min(_POPULATION, run.affordable // _LEAST_GENERATIONS))
        self._search = Exploration(run, seed, size)
        self._evolution = FrontEvolution(self._search, size)
        self._front = _thinned(run.best(), SAMPLED_FRONT_SIZE)
        sampled = self._search.judge(self._search.sample)[0]
        self._least_extent = 0.1 * np.ptp(np.quantile(sampled, [0.05, 0.3], axis=0), axis=0)
        self._ends = itertools.cycle(range(len(run.problem.objectives)))

    def search(self) -> None:
        run, methods = self._run, self._methods()
        idle_turns = 0
        while run.remaining and idle_turns < MOST_IDLE_TURNS:
            method, before, earlier = self._next(methods), run.used, self._front
            with run.spending(run.remaining):
                self._take_turn(method)
            self._front = _thinned(run.best(), SAMPLED_FRONT_SIZE)
            if method is not methods[0]:
                self._evolution.admit(self._front)
            idle_turns = 0 if run.used > before else idle_turns + 1
            spent = max(run.used - before, _LEAST_TURN * self._budget)
            rate = _advance(earlier, self._front) / spent
            method.rate = (rate + method.rate / 2) / 1.5 if method.spent else rate
            method.spent += spent
        run.save_warm_start(self._evolution.members.points)

    def _methods(self) -> list[_Method]:
        """The evolution comes first."""
        descends = self._run.space.continuous.any()
        if self._budget <= FEW_EVALUATIONS:
            return [_Method(self._evolution.evolve_on_a_surrogate, 1.0)]
        methods = [
            _Method(self._evolve, 0.45),
            _Method(self._scan, 0.05, 0.1),
            _Method(self._sweep, 0.03, 0.15),
        ]
        descents = [
            _Method(self._descend_afresh, 0.1, 0.04, most_repeats=20),
            _Method(self._polish_an_end, 0.04, 0.15, len(self._run.problem.objectives)),
            _Method(self._polish_a_design, 0.04, 0.15, most_repeats=20),
        ]
        return methods + descents if descends else methods

    def _take_turn(self, method: _Method) -> None:
        """A cheap method goes again, as judging a turn takes longer than a few evaluations."""
        run, before = self._run, self._run.used
        for _ in range(method.most_repeats):
            method.take_turn()
            if run.used - before >= _LEAST_TURN * self._budget:
                return

    def _next(self, methods: list[_Method]) -> _Method:
        """One that has had less than its least share, or else the one that advances fastest."""
        used = self._run.used - self._first
        ready = [method for method in methods if used >= method.first_turn * self._budget]
        behind = min(ready, key=lambda method: method.spent / method.least_share)
        if behind.spent < behind.least_share * used:
            return behind
        return max(ready, key=lambda method: method.rate)

    def _evolve(self) -> None:
        self._evolution.evolve(_EVOLUTION_TURN * self._budget)

    def _sweep(self) -> None:
        """Find the variables that trade one objective for another, and vary them all at once."""
        search, random = self._search, self._search.random
        design = self._front.take([random.integers(len(self._front))])
        axes = np.arange(search.space.dimensions).repeat(_TRIALS_PER_AXIS)
        points = design.points.repeat(len(axes), axis=0)
        points[np.arange(len(axes)), axes] = search.latin_hypercube(_TRIALS_PER_AXIS).T.ravel()
        changes = search.judge(search.evaluate(points))[0] - search.judge(design)[0]
        trades = np.unique(axes[(changes < 0).any(axis=1) & (changes > 0).any(axis=1)])
        if len(trades):
            points = design.points.repeat(self._evolution.size, axis=0)
            past_the_ends = 1.1 * search.latin_hypercube(len(points)) - 0.05  # some land on them
            points[:, trades] = past_the_ends[:, trades]
            self._run.evaluate(points)

    def _scan(self) -> None:
        """Take one design from the middle of the front as far as it goes. The others follow."""
        weights = self._weights()
        middle = (weights * self._search.judge(self._front)[0]).sum(axis=1).argmin()
        self._descend(scan_lines(self._search, self._front.take([middle]), weights))

    def _descend_afresh(self) -> None:
        """Mostly past the limits at first, and then back to them, so that none bars the way."""
        search = self._search
        design = search.evaluate(search.latin_hypercube(1))
        if not self._run.equalities.sides.all() and search.random.random() < 0.7:
            weights = self._weights()
            design = descend(
                self._run, design, weights, iterations=12, tolerance=1e-3, heeds_limits=False
            )
            self._evolution.admit(design)
        self._descend(design)

    def _polish_an_end(self) -> None:
        objective = next(self._ends)
        alone = np.arange(len(self._run.problem.objectives)) == objective
        end = self._front.take([self._front.costs[:, objective].argmin()])
        descend(self._run, end, alone * self._weights(), iterations=30, tolerance=1e-9)

    def _polish_a_design(self) -> None:
        self._descend(self._front.take([self._search.random.integers(len(self._front))]))

    def _descend(self, design: Population) -> None:
        descend(self._run, design, self._weights(), iterations=25, tolerance=1e-5)

    def _weights(self) -> Array:
        """One over each objective's extent. A front that is still a point has the sample's."""
        return np.asarray(
            1 / np.maximum(spans(np.nan_to_num(self._front.costs)), self._least_extent)
        )


def _advance(earlier: Population, later: Population) -> float:
    if not (earlier.feasible[0] and later.feasible[0]):
        return float(later.violation[0] < earlier.violation[0])
    return lead_over(earlier.costs, later.costs)


def _thinned(front: Population, count: int) -> Population:
    return front.take(thinned_front(front.costs, count)) if len(front) > 1 else front


def polish_front(run: Run) -> None:
    """Thin the front evenly, and move each design onto the true one while the budget lasts."""
    if not run.has_feasible:
        return
    front = _thinned(run.best(), SAMPLED_FRONT_SIZE)
    weights = 1 / spans(front.costs)
    designs = [front.take([index]) for index in spread(front.costs, SAMPLED_FRONT_SIZE)]
    with run.spending(run.remaining):
        for place, design in enumerate(designs):
            designs[place] = descend(run, design, weights, iterations=25, tolerance=1e-8)
    run.keep_only(designs)
