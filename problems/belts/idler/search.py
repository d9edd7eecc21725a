"""Search an idler drive: sample widely, then descend on each side of the resonance.

The margin from resonance cuts the designs into bands, and each band is smooth inside. Descents
there take a fraction of the time of a general optimiser.
"""

import math
from dataclasses import replace

import numpy as np

from problems.belts.idler.law import Law
from synth import Found, Limit, Problem
from synth.authoring import Array, Population, Progress, merge
from synth.model.pareto import spans
from synth.search.run_state import Search

_SAMPLE = 1500
_UNLIMITED = 10**6
_STARTS = 6
_MOST_COMBINATIONS = 12  # of listed values; the general search takes more
_LEVELS = 20
_PATIENCE = 2
_NEAR_MISS = 1e-3  # a descent that stops this far outside its limits starts afresh
_ALIKE = 1e-3  # of the front's extent


class _Descents:
    def __init__(self, starts: int, listed: list[str]) -> None:
        self.starts, self.listed, self.evaluations = starts, listed, 0

    def rate(self, problem: Problem, points: Array) -> Population:
        search = Search(problem, _UNLIMITED)
        rated = search.rate(points)
        self.evaluations += search.used
        return rated

    def descend(self, problem: Problem, point: Array) -> Population:
        from synth.search.slsqp import descend

        search = Search(problem, _UNLIMITED)
        found = search.rate(point[None])
        for _ in range(3):
            found = descend(search, found, iterations=30, tolerance=1e-9)
            if not 0 < found.violation[0] < _NEAR_MISS:
                break
        self.evaluations += search.used
        return found

    def optimum(self, problem: Problem, points: Array) -> Population:
        """Each kind of design gives its best as a start, before any gives its second best."""
        sample = self.rate(problem, points)
        sample = sample.take(sample.ranking())
        columns = sample.columns
        band = np.clip(columns["natural_frequency"] / columns["idler_frequency"], 0, 3) // 1
        nearer_driver = columns["position"] < np.median(columns["position"])
        keys = np.column_stack([band, nearer_driver, *(columns[name] for name in self.listed)])
        kinds = np.unique(np.nan_to_num(keys), axis=0, return_inverse=True)[1].ravel()
        turn = np.array([np.count_nonzero(kinds[:n] == kind) for n, kind in enumerate(kinds)])
        starts = sample.points[np.argsort(turn, kind="stable")[: self.starts]]
        found = merge([self.descend(problem, point) for point in starts])
        best = found.best()
        for _ in range(4):
            last, best = best, self.descend(problem, best.points[0])
            if not best.feasible[0] or np.isclose(best.costs[0, 0], last.costs[0, 0], rtol=1e-4):
                break
        return best


def _only(problem: Problem, name: str) -> Problem:
    larger = name in problem.maximise
    return replace(problem, minimise=[] if larger else [name], maximise=[name] if larger else [])


def _front(
    descents: _Descents, problem: Problem, sample: Array, ends: list[Population], progress: Progress
) -> Array:
    """Bound the second objective at one level after another.

    A walk keeps to one kind of design. So walks set out from each end, and from a fresh search
    at two levels between, and each goes on while it does better.
    """
    first, second = problem.objectives
    near, far = (end.columns[second][0] for end in ends)
    own, side = problem.limits.get(second), "min" if second in problem.maximise else "max"
    levels = []
    # The far end took no heed of the first objective, so a level just short of it replaces it.
    for bound in near + (far - near) * np.linspace(0, 1 - _ALIKE, _LEVELS + 1)[1:]:
        limit = replace(own, **{side: bound}) if own else Limit(**{side: bound})
        levels.append(replace(_only(problem, first), limits={**problem.limits, second: limit}))
    best: dict[int, Population] = {}

    def improves(level: int, found: Population) -> bool:
        progress(0.3 + 0.6 * len(best) / _LEVELS)
        gain = best[level].costs[0, 0] - found.costs[0, 0] if level in best else np.inf
        if better := bool(found.feasible[0] and gain > _ALIKE * abs(found.costs[0, 0])):
            best[level] = found
        return better

    def walk(last: Population, steps: range) -> None:
        failures = 0
        for level in steps:
            if improves(level, found := descents.descend(levels[level], last.points[0])):
                last, failures = found, 0
            elif (failures := failures + 1) == _PATIENCE:
                break

    walk(ends[0], range(_LEVELS))
    walk(ends[1], range(_LEVELS - 1, -1, -1))
    for level in (_LEVELS // 3, 2 * _LEVELS // 3):
        if improves(level, found := descents.optimum(levels[level], sample)):
            walk(found, range(level + 1, _LEVELS))
            walk(found, range(level - 1, -1, -1))
    best.setdefault(_LEVELS - 1, ends[1])
    return np.vstack([found.points for found in (ends[0], *best.values())])


def search_each_band(law: Law | None, problem: Problem, progress: Progress) -> Found | None:
    free = {name: variable for name, variable in problem.variables.items() if variable.count > 1}
    listed = [name for name, variable in free.items() if not variable.is_continuous]
    combinations = math.prod(free[name].count for name in listed)
    if len(listed) == len(free) or combinations > _MOST_COMBINATIONS or len(problem.objectives) > 2:
        return None
    limit = problem.limits.get("law_error")
    hopeless = law and limit and limit.max is not None and 100 * law.fit_error > limit.max
    descents = _Descents(1 if hopeless else _STARTS * (2 if listed else 1), listed)
    sample = np.random.default_rng(0).random((_SAMPLE // (3 if law else 1), len(free)))
    ends = [descents.optimum(_only(problem, name), sample) for name in problem.objectives]
    points = np.vstack([end.points for end in ends])
    if len(ends) == 2 and all(end.feasible[0] for end in ends):
        points = _front(descents, problem, sample, ends, progress)
    found = descents.rate(problem, points).best()
    cells = np.round(np.nan_to_num(found.costs / spans(found.costs)) / _ALIKE)
    kept = np.unique(cells, axis=0, return_index=True)[1]
    rows = [{name: found.columns[name][n] for name in problem.variables} for n in kept]
    return Found(designs=rows, proved=False, final=True, evaluations=descents.evaluations)
