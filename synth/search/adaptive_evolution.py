"""Differential evolution for one objective, which tunes itself and relaxes the limits at first.

The tuning and the shrinking population are L-SHADE's (Tanabe & Fukunaga, 2014). The allowance
on the limits is that of the ε-constrained method (Takahama & Sakai, 2006).
"""

import numpy as np

from synth.model.population import Population, merge
from synth.model.variables import Array
from synth.search.exploration import Exploration

_LEAST_SIZE = 12
_EVALUATIONS_PER_MEMBER = 70  # of the first population
_ELITE = 0.15  # the share of the population towards which each member moves
_MEMORY = 5
_RELAXED_SHARE = 0.6  # of the evaluations, by when the allowance has fallen to nothing
# The relative spread of the costs from which a polish is quicker. Where some variables are
# discrete, further populations are worth more than the last digits of one.
_COLLAPSED, _COLLAPSED_IF_DISCRETE = 1e-5, 1e-3


class _Tuning:
    """Draws each trial's step and crossover rate near those that have lately succeeded."""

    def __init__(self, random: np.random.Generator) -> None:
        self._random = random
        self._remembered = np.tile([0.5, 0.7], (_MEMORY, 1))

    def draw(self, count: int) -> Array:
        centres = self._remembered[self._random.integers(_MEMORY, size=count)]
        steps = np.abs(centres[:, 0] + 0.1 * self._random.standard_cauchy(count)).clip(0.05, 1)
        return np.column_stack([steps, self._random.normal(centres[:, 1], 0.1).clip(0, 1)])

    def learn(self, successful: Array) -> None:
        if len(successful):
            lehmer_mean = (successful**2).sum(axis=0) / np.maximum(successful.sum(axis=0), 1e-9)
            self._remembered = np.vstack([self._remembered[1:], lehmer_mean])


def evolve_adaptively(search: Exploration, evaluations: int, relaxed: bool) -> Population:
    """The best design of a new population, after about so many evaluations or its collapse."""
    run, random, first = search.run, search.random, search.run.used
    largest = max(
        _LEAST_SIZE, min(evaluations // _EVALUATIONS_PER_MEMBER, 20 * run.space.dimensions)
    )
    members = search.evaluate(search.latin_hypercube(largest))
    first_allowance = relaxed * float(np.quantile(search.judge(members)[1], 0.2, method="lower"))
    collapsed = _COLLAPSED if run.space.continuous.all() else _COLLAPSED_IF_DISCRETE
    replaced, tuning = members.points[:0], _Tuning(random)
    while (done := (run.used - first) / evaluations) < 1:
        allowance = first_allowance * max(1 - done / _RELAXED_SHARE, 0) ** 6
        size = round(largest + done * (_LEAST_SIZE - largest))
        members = members.take(search.ranking(members, allowance)[:size])
        costs, shortfall = search.judge(members)
        measure = shortfall if shortfall.any() else costs
        if np.ptp(measure) <= collapsed * np.abs(measure).min():
            break
        settings = tuning.draw(size)
        points = _trials(members.points, replaced, settings, random)
        parents = np.arange(size)
        if not run.space.continuous.any():
            parents = np.flatnonzero(search.archive.unseen(points))
            if len(parents) < size / 10:
                break
        trials = search.evaluate(points[parents])
        new_costs, new_shortfall = search.judge(trials)
        excess = np.maximum(new_shortfall, allowance) - np.maximum(shortfall[parents], allowance)
        wins = (excess < 0) | ((excess == 0) & (new_costs <= costs[parents])[:, 0])
        tuning.learn(settings[parents[wins]])
        replaced = random.permutation(np.vstack([replaced, members.points[parents[wins]]]))[:size]
        rows = np.arange(size)
        rows[parents[wins]] = size + np.flatnonzero(wins)
        members = merge([members, trials]).take(rows)
    return members.take(search.ranking(members)[:1])


def _trials(points: Array, replaced: Array, settings: Array, random: np.random.Generator) -> Array:
    """current-to-pbest/1 with binomial crossover. `points` are ranked, the best first."""
    size, dimensions = points.shape
    elite = points[random.integers(max(2, round(_ELITE * size)), size=size)]
    pool = np.vstack([points, replaced])
    others = random.permutation(points) - pool[random.integers(len(pool), size=size)]
    mutants = points + settings[:, :1] * (elite - points + others)
    mutants = np.where((mutants < 0) | (mutants > 1), (points + mutants.clip(0, 1)) / 2, mutants)
    crossed = random.random(points.shape) < settings[:, 1:]
    crossed[np.arange(size), random.integers(dimensions, size=size)] = True
    return np.where(crossed, mutants, points)
