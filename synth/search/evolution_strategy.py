"""An evolution strategy on the unit cube, with matrix adaptation (Beyer & Sendhoff's MA-ES).

It only ranks its trials, so the last digits of a cost have no say in its path. A descent along
differences magnifies them, and ends elsewhere on a flat optimum on each processor.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from synth.model.variables import Array

_CONVERGED = 1e-6  # the spread of the parents' costs at which a search ends, well above rounding
_OUTSIDE = 1e-2  # on the squared distance from the cube, so that a search does not drift away


class Effort(NamedTuple):
    step: float  # the first, as a share of each axis
    trials: int  # in a generation
    generations: int  # at most


def evolve(cost: Callable[[Array], Array], starts: Array, effort: Effort) -> Array:
    """A search from each row of `starts`, side by side: the best point of each.

    `cost` takes points by search, trial and axis. Its values are of order 1.

    >>> bowl = lambda points: ((points - [0.3, 2]) ** 2).sum(axis=-1)
    >>> evolve(bowl, np.array([[0.9, 0.1]]), Effort(0.1, 16, 100)).round(2)
    array([[0.3, 1. ]])
    """
    searches, axes = starts.shape
    step, trials, generations = effort
    weights = np.log((trials + 1) / 2 / np.arange(1, trials // 2 + 1))
    weights /= weights.sum()
    parents = 1 / (weights**2).sum()
    path_rate = (parents + 2) / (parents + axes + 5)
    from_path = 2 / ((axes + 1.3) ** 2 + parents)
    from_parents = min(1 - from_path, 2 * (parents - 2 + 1 / parents) / ((axes + 2) ** 2 + parents))

    generator, each, unit = np.random.default_rng(0), np.arange(searches), np.eye(axes)
    means, paths = starts.copy(), np.zeros_like(starts)
    shapes = np.tile(step * unit, (searches, 1, 1))
    best, least = starts.copy(), cost(starts[:, None])[:, 0]
    going = np.ones(searches, dtype=bool)
    for _ in range(generations):
        draws = generator.standard_normal((searches, trials, axes))
        points = means[:, None] + draws @ shapes
        inside = points.clip(0, 1)
        costs = cost(inside)
        # Rounded, so that the first of equal trials wins on every processor.
        winners = costs.round(9).argmin(axis=1)
        gains = going & (costs[each, winners] < least - 1e-9)
        best[gains], least[gains] = inside[each, winners][gains], costs[each, winners][gains]
        costs = costs + _OUTSIDE * ((points - inside) ** 2).sum(axis=-1)
        going &= np.ptp(np.sort(costs)[:, : len(weights)], axis=1) > _CONVERGED
        if not going.any():
            break

        chosen = draws[each[:, None], costs.argsort(axis=1, kind="stable")[:, : len(weights)]]
        move = weights @ chosen
        means += (move[:, None] @ shapes)[:, 0]
        paths = (1 - path_rate) * paths + np.sqrt(parents * path_rate * (2 - path_rate)) * move
        stretch = from_path * (paths[:, :, None] * paths[:, None] - unit)
        stretch += from_parents * (chosen.mT * weights @ chosen - unit)
        growth = np.exp(np.minimum(path_rate / 2 * ((paths**2).mean(axis=1) - 1), 0.5))
        shapes = growth[:, None, None] * (unit + stretch / 2) @ shapes
    return best
