"""Geometry of a trade-off. Each row is a design, and every column is to be minimised."""

import numpy as np

from synth.model.variables import ROUNDING, Array

SAMPLED_FRONT_SIZE = 200  # the most designs kept of a front that is not proved
_LEAST_BULGE = 0.02  # of the normalised front; a flatter one has no knee to speak of
_TIED = 1e-9  # of the normalised front


def levels(costs: Array) -> Array:
    """Each value's rank in its column. Values that differ only by rounding share a rank.

    >>> levels(np.array([[0.1 + 0.2], [0.4], [0.3]])).ravel().tolist()
    [0.0, 1.0, 0.0]
    """
    order = np.argsort(costs, axis=0)
    ascending = np.take_along_axis(costs, order, axis=0)
    rises = ~np.isclose(ascending[1:], ascending[:-1], rtol=ROUNDING, atol=0, equal_nan=True)
    ranks = np.zeros(costs.shape)
    np.put_along_axis(ranks, order[1:], rises.cumsum(axis=0), axis=0)
    return ranks


def _first_least(scaled: Array) -> Array:
    """As argmin down each column, but the last bits decide no tie."""
    return np.asarray((scaled <= scaled.min(axis=0) + _TIED).argmax(axis=0))


def non_dominated(costs: Array) -> Array:
    """Indices of the rows that no other row beats. Of rows equal but for rounding, the first."""
    costs = levels(costs)
    if costs.shape[1] < 2:
        return np.argsort(costs.sum(axis=1), kind="stable")[:1]
    import moocore

    return np.flatnonzero(moocore.is_nondominated(costs))


def spans(costs: Array) -> Array:
    """The range of each column, or its size where it has none: never 0."""
    span = np.ptp(costs, axis=0)
    size = np.abs(costs).max(axis=0)
    return np.where(span > ROUNDING * size, span, np.where(size > 0, size, 1.0))


def _normalised(costs: Array) -> Array:
    return np.asarray((costs - costs.min(axis=0)) / spans(costs))


def knee(costs: Array) -> int:
    """The row that bulges furthest beyond the front's ends; failing that, the most even one.

    >>> knee(np.array([[0.0, 10.0], [1.0, 2.0], [5.0, 1.0], [10.0, 0.0]]))
    1
    """
    if len(costs) == 1:
        return 0
    scaled = _normalised(costs)
    total = scaled.sum(axis=1)
    if total.min() < total[_first_least(scaled)].min() - _LEAST_BULGE - _TIED:
        return int(_first_least(total))
    return int(_first_least(scaled.max(axis=1)))


def spread(costs: Array, count: int) -> Array:
    """Indices of up to `count` rows: the ends first, then always the farthest from those taken."""
    scaled = _normalised(costs)
    ends = list(dict.fromkeys(_first_least(scaled).tolist()))
    chosen: list[int] = []
    distance = np.full(len(costs), np.inf)
    for _ in range(min(count, len(costs))):
        chosen.append(ends.pop(0) if ends else int(_first_least(-distance)))
        distance = np.minimum(distance, np.linalg.norm(scaled - scaled[chosen[-1]], axis=1))
        distance[chosen[-1]] = -1.0
    return np.array(chosen)
