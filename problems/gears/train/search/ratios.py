"""What the other stages of a train can make of one stage's ratio."""

import numpy as np

from problems.gears.train.train import Train
from synth import Problem
from synth.authoring import Array

_ROUNDING = 1e-12  # a product of ratios may miss the end of a range by this share


def ratio_range(train: Train, problem: Problem) -> tuple[float, float]:
    """The overall ratios that the limits on `ratio` and `ratio_error` allow."""
    low, high = max(problem.lower_bound("ratio"), 1.0), problem.upper_bound("ratio")
    if train.ratio is None:
        return low, high
    tolerance = problem.upper_bound("ratio_error") / 100
    low, high = max(low, train.ratio * (1 - tolerance)), min(high, train.ratio * (1 + tolerance))
    return low, max(low, high)


def within_reach(
    ratios: list[Array], wanted: tuple[float, float]
) -> tuple[list[Array], tuple[float, float]]:
    """Of each stage's ratios, those that the others can make up; and the overall range.

    A range that is out of reach becomes the nearest ratio, so that the result shows the miss.
    """
    ends = np.array([(each.min(), each.max()) for each in ratios])
    low, high = np.clip(wanted, *np.prod(ends, axis=0)) * [1 - _ROUNDING, 1 + _ROUNDING]
    kept = []
    for index, own in enumerate(ratios):
        least, most = np.prod(np.delete(ends, index, axis=0), axis=0)
        miss = np.maximum(low / most / own, own * least / high)
        kept.append(miss <= max(miss.min(), 1.0))
    return kept, (float(low), float(high))


def least_between(ratios: Array, costs: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """The least cost among the ratios in each range; with none, infinity and the nearest miss.

    These are range-minimum queries on a sparse table: two spans of 2^k entries cover any range.

    >>> ratios, costs = np.array([2.0, 3.0, 4.0, 5.0]), np.array([1.0, 8.0, 6.0, 7.0])
    >>> least_between(ratios, costs, np.array([2.5, 1.0]), np.array([5.0, 3.0]))[0].tolist()
    [6.0, 1.0]
    """
    order = np.argsort(ratios)
    ratios, levels = ratios[order], [costs[order]]
    while 2 ** len(levels) <= len(ratios):  # levels[k][i] is the least of 2^k costs, from i on
        span, previous = 2 ** (len(levels) - 1), levels[-1]
        levels.append(np.append(np.minimum(previous[:-span], previous[span:]), previous[-span:]))
    table = np.array(levels)

    start, stop = np.searchsorted(ratios, low), np.searchsorted(ratios, high, "right")
    level = np.frexp(np.maximum(stop - start, 1))[1] - 1  # log2 of the count, rounded down
    left, right = np.minimum(start, len(ratios) - 1), np.maximum(stop - 2**level, 0)
    least = np.minimum(table[level, left], table[level, right])
    # For an empty range, `left` is the next ratio above it and `right` the next below.
    miss = np.minimum(np.abs(ratios[left] / high - 1), np.abs(ratios[right] / low - 1))
    return np.where(stop > start, least, np.inf), miss
