"""For a budget of a few hundred: screen many candidates on a surrogate, and evaluate a few.

The surrogate is SciPy's radial basis interpolant of each cost and each margin. The candidates for
one objective are those of DYCORS (Regis & Shoemaker, 2013).
"""

from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from synth.model.pareto import spans
from synth.model.population import Population
from synth.model.variables import Array
from synth.search.exploration import Exploration
from synth.search.front_selection import survivors

FEW_EVALUATIONS = 1000
_MOST_DESIGNS = 200  # that a surrogate is fitted to
_DISTINCT = 1e-4  # of an axis; a descent's differences lie closer, and add nothing
_REACHES = (0.4, 0.2, 0.1, 0.04, 0.015, 0.004)  # of an axis; a round evaluates a design for each
_CANDIDATES = 200  # for each reach
_ELITE = 8


class Surrogate:
    def __init__(self, search: Exploration) -> None:
        self._search = search
        seen = search.archive.designs
        order = search.ranking(seen)
        cells = (self._centred(seen.points[order]) / _DISTINCT).round()
        distinct = seen.take(order[np.sort(np.unique(cells, axis=0, return_index=True)[1])])
        self.designs = distinct.take(self._most_useful(distinct))
        self._points = self._centred(self.designs.points)
        broken = np.isinf(self.designs.violation)
        values = np.column_stack([self.designs.costs, self.designs.margins, 1 - 2 * broken])
        sound = values[~broken] if not broken.all() else np.zeros_like(values)
        values[broken, :-1] = np.median(sound, axis=0)[:-1]
        # Far values are pulled in, or the few worst designs would bend the whole surface.
        self._objectives = self.designs.costs.shape[1]
        self._origin = np.where(np.arange(values.shape[1]) < self._objectives, sound.min(axis=0), 0)
        self._size = 2 * np.median(np.abs(sound - self._origin), axis=0) + 1e-100
        scaled = np.arcsinh((values - self._origin) / self._size)
        self._fitted = _interpolant(self._points, scaled)

    def predict(self, points: Array) -> tuple[Array, Array]:
        """Costs and shortfall."""
        scaled = np.clip(self._fitted(self._centred(points)), -50, 50)
        costs = (self._origin + self._size * np.sinh(scaled))[:, : self._objectives]
        return costs, np.maximum(-scaled[:, self._objectives :], 0).sum(axis=1)

    def distances(self, points: Array) -> Array:
        """To the nearest design that it knows."""
        return np.asarray(cdist(self._centred(points), self._points).min(axis=1))

    def _most_useful(self, ranked: Population) -> Array:
        if ranked.costs.shape[1] == 1:
            return np.arange(min(len(ranked), _MOST_DESIGNS))
        return survivors(*self._search.judge(ranked), _MOST_DESIGNS)

    def _centred(self, points: Array) -> Array:
        """Each in the middle of its cell, along a discrete axis."""
        space = self._search.space
        counts = np.where(space.continuous, 1, [each.count for each in space.axes.values()])
        cells = np.minimum(np.floor(points * counts), counts - 1)
        return np.where(space.continuous, points, (cells + 0.5) / counts)


def _interpolant(points: Array, values: Array) -> Any:
    from scipy.interpolate import RBFInterpolator  # a search with a larger budget has no use for it

    if np.linalg.matrix_rank(points - points[0], 1e-6) == points.shape[1]:
        return RBFInterpolator(points, values, kernel="cubic", smoothing=1e-10)
    return RBFInterpolator(points, values, kernel="linear", smoothing=1e-6)  # it needs no plane


def screen_near_the_best(search: Exploration) -> None:
    """One round, for one objective."""
    surrogate, random = Surrogate(search), search.random
    elite, shape = surrogate.designs.points[:_ELITE], (_CANDIDATES, search.space.dimensions)
    one_cell = 1 / search.space.cells(elite[0])
    chosen = []
    for reach in _REACHES:
        centre = elite[random.integers(len(elite)) if reach == _REACHES[1] else 0]
        moved = random.random(shape) < random.uniform(1 / shape[1], 1, (_CANDIDATES, 1))
        steps = moved * np.maximum(reach, 0.7 * one_cell) * random.standard_normal(shape)
        candidates = np.clip(centre + steps, 0, 1)
        costs, shortfall = surrogate.predict(candidates)
        distances = surrogate.distances(candidates)
        too_near = distances < (np.quantile(distances, 0.7) if reach == _REACHES[0] else reach / 4)
        ranked = candidates[np.lexsort((costs[:, 0], shortfall, too_near))]
        chosen.append(ranked[search.archive.unseen(ranked).argmax()])
    points = np.array(chosen)
    if (unseen := search.archive.unseen(points)).any():
        search.evaluate(points[unseen])


def most_promising(search: Exploration, front: Population, candidates: Array, count: int) -> Array:
    """Indices of the candidates that seem to reach furthest past a front."""
    costs, shortfall = Surrogate(search).predict(candidates)
    known, known_shortfall = search.judge(front)
    scale = spans(known)
    lead = np.full(len(candidates), np.inf)
    for row in known[known_shortfall == 0] if (known_shortfall == 0).any() else known[:1]:
        lead = np.minimum(lead, ((row - costs) / scale).max(axis=1))
    chosen: list[int] = []
    for _ in range(min(count, len(candidates))):
        # Half are chosen with some slack, as the surrogate knows the limits only roughly.
        slack = np.quantile(shortfall[np.isfinite(shortfall)], 0.2) * (len(chosen) % 2)
        chosen.append(int(np.lexsort((-lead, np.maximum(shortfall, slack)))[0]))
        lead = np.minimum(lead, ((costs[chosen[-1]] - costs) / scale).max(axis=1))
        shortfall[chosen[-1]] = np.inf
    return np.array(chosen, dtype=int)
