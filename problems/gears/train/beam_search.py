"""Choose the stages of one layout in turn, by a beam search.

Once the split of the ratio is chosen, the stages are independent. So each stage's toothings are
screened once, on a likely duty, and similarity tells what they would cost on any other. That
foresees the rest of the train. Only the promising toothings are then sized on their true duty.
"""

import math
from collections.abc import Sequence

import numpy as np

from problems.gears.train.stage import Rated
from problems.gears.train.stage_search import FAULT, StageSearch, Weights, put, take
from problems.gears.train.train import Train
from synth.authoring import Array

_MOST_PAIRINGS = 400_000  # of first and middle stages, in the forecast
_LIKELY_FIRST_RATIO = 1.2  # times an equal split


class Beam:
    """For one stage, or for three. `window` is the range of overall ratios that is allowed."""

    def __init__(
        self, train: Train, stages: Sequence[StageSearch], window: tuple[float, float]
    ) -> None:
        self._train, self._stages = train, stages
        toothings = [stage.toothings() for stage in stages]
        self._window = window = _reachable(window, [rows["ratio"] for rows in toothings])
        ends = np.array([(rows["ratio"].min(), rows["ratio"].max()) for rows in toothings])
        self._toothings = []
        for place, rows in enumerate(toothings):
            least, most = np.prod(np.delete(ends, place, axis=0), axis=0)
            # How far each is from a ratio that the other stages can make up; the nearest are kept.
            miss = np.maximum(window[0] / most / rows["ratio"], rows["ratio"] * least / window[1])
            self._toothings.append(take(rows, miss <= max(miss.min(), 1.0)))
        self._pools: list[Rated] = []

    def screen(self, aims: Sequence[Weights]) -> None:
        """Size every toothing coarsely, and go on with those that suit any of the aims."""
        overall = math.sqrt(self._window[0] * self._window[1])
        for place, (stage, rows) in enumerate(zip(self._stages, self._toothings, strict=True)):
            ratio = rows["ratio"]
            if place == 0:
                gain = 1 / ratio if self._train.reducer else np.ones_like(ratio)
            elif place == len(self._stages) - 1:
                gain = overall / ratio
            else:
                first = self._toothings[0]["ratio"]
                likely = np.clip(_LIKELY_FIRST_RATIO * overall ** (1 / 3), first.min(), first.max())
                gain = np.full_like(ratio, likely)
            known = stage.screened
            if not (
                known
                and np.array_equal(known["ratio"], ratio)
                and np.array_equal(known["gain"], gain)
            ):
                stage.screened = _screen(stage, rows, gain, aims)
            self._pools.append(stage.screened)

    def search(self, weights: Weights, width: int) -> list[Rated]:
        """For each stage, the rows that make up the best trains, the very best first."""
        path: list[Rated] = []
        gain, spent = np.ones(1), np.zeros(1)
        for place, (stage, pool) in enumerate(zip(self._stages, self._pools, strict=True)):
            last = place == len(self._stages) - 1
            forecast = spent[:, None] + self._cost(weights, place, gain)
            forecast += self._rest(weights, place, gain[:, None] * pool["ratio"])
            # The best overall; and some on each branch, in case similarity misleads.
            flat = forecast.ravel()
            chosen = np.argpartition(flat, min(8 * width, flat.size) - 1)[: 8 * width]
            if place == 0:
                spare = _leaders(flat, _classes(pool["ratio"], 0.05), 2)
            else:
                near = np.argpartition(forecast, min(2, forecast.shape[1] - 1), axis=1)[:, :3]
                spare = (near + forecast.shape[1] * np.arange(len(near))[:, None]).ravel()
            parent, row = np.divmod(np.union1d(chosen, spare), forecast.shape[1])

            rows = take(pool, row)
            if place > 0:
                rows = stage.regeared(rows, gain[parent])
            rows = stage.improved(stage.settled(rows, True), weights, 0.1, 4, rough=True)
            rows = stage.tightened(rows, weights)
            fixed = spent[parent] + self._rest(weights, place, gain[parent] * rows["ratio"])
            total = fixed + weights.merit(rows)
            kept = np.argsort(total, kind="stable")[:width]
            if not last:
                kept = np.union1d(
                    kept, _leaders(total, _classes(gain[parent] * rows["ratio"], 0.05), 1)
                )
            rows = stage.settled(take(rows, kept), rough=False)
            # One long step first, as the best shifts may lie across a ridge.
            for step, turns in ((0.3, 1), (0.05, 8)):
                rows = stage.improved(rows, weights, step, turns, rough=False)
            rows = stage.narrowed(rows)

            order = np.argsort(fixed[kept] + weights.merit(rows), kind="stable")
            rows, parent = take(rows, order), parent[kept][order]
            if not last:  # one stage of each ratio is enough to go on from
                _, firsts = np.unique(gain[parent] * rows["ratio"], return_index=True)
                rows, parent = take(rows, firsts), parent[firsts]
            path = [*(take(earlier, parent) for earlier in path), rows]
            gain, spent = gain[parent] * rows["ratio"], spent[parent] + weights.merit(rows)
        return path

    def _cost(self, weights: Weights, place: int, gain: Array) -> Array:
        """Of each toothing (columns) at each gain (rows). Mass goes with torque."""
        pool = self._pools[place]
        if place == 0:
            return weights.merit(pool)[None, :]
        load = pool["gain"] / gain[:, None]
        sizes = {"mass": pool["mass"] * load}
        if weights.diameter:
            sizes["outer_diameter"] = pool["outer_diameter"] * np.cbrt(load)
        return weights.merit(pool | sizes)

    def _rest(self, weights: Weights, place: int, gain: Array) -> Array:
        """The forecast cost of the stages after this one, given the ratio so far."""
        remaining = len(self._stages) - 1 - place
        low, high = self._window
        if remaining == 0:
            miss = np.maximum(low / gain, gain / high) - 1
            return np.where(miss > 0, _missed(miss), 0.0)
        if remaining == 1:
            pool = self._pools[-1]
            return _least_within(pool["ratio"], weights.merit(pool), low / gain, high / gain)
        gains, back = np.unique(gain, return_inverse=True)
        middle = self._pools[1]
        merit, span = weights.merit(middle), np.log(middle["ratio"].max() / middle["ratio"].min())
        rows = _leaders(merit, _classes(middle["ratio"], span * len(gains) / _MOST_PAIRINGS), 1)
        load = middle["gain"][rows] / gains[:, None]
        some = take(middle, rows)
        sizes = {
            "mass": some["mass"] * load,
            "outer_diameter": some["outer_diameter"] * load ** (1 / 3),
        }
        total = weights.merit(some | sizes) + self._rest(weights, 1, gains[:, None] * some["ratio"])
        return np.asarray(total.min(axis=1)[back].reshape(gain.shape))


def _screen(stage: StageSearch, toothings: Rated, gain: Array, aims: Sequence[Weights]) -> Rated:
    pool = stage.start(toothings, gain)
    stage.calibrate(take(pool, np.argsort(pool["fault"])[:100]))
    pool = stage.improved(stage.resized(pool), aims[0], 0.3, 1, rough=True, held="module")
    pool = stage.resized(pool)
    stage.calibrate(take(pool, np.argsort(aims[0].merit(pool))[:100]))
    for step, each in ((0.2, 12), (0.1, 4)):
        best = [_leaders(aim.merit(pool), _classes(pool["ratio"], 0.02), each) for aim in aims]
        best += [np.argsort(aim.merit(pool))[: 50 * each] for aim in aims]
        chosen = np.unique(np.concatenate(best))
        some = stage.settled(take(pool, chosen), rough=True)
        put(pool, chosen, stage.improved(some, aims[0], step, 2, rough=True))
    return pool


def _reachable(window: tuple[float, float], ratios: Sequence[Array]) -> tuple[float, float]:
    """The window within what the stages can give, or the nearest end of that."""
    ends = math.prod(r.min() for r in ratios), math.prod(r.max() for r in ratios)
    low, high = np.clip(window, *ends)
    return low * (1 - 1e-12), high * (1 + 1e-12)


def _missed(miss: Array) -> Array:
    return np.asarray(FAULT * (1 + 1000 * miss))


def _classes(ratios: Array, size: float) -> Array:
    return np.asarray(np.floor(np.log(ratios) / max(size, 1e-9)))


def _leaders(merit: Array, classes: Array, count: int) -> Array:
    """The indices of the `count` best in each class."""
    order = np.lexsort((merit, classes))
    ranked = classes[order]
    return np.asarray(order[np.arange(len(order)) - np.searchsorted(ranked, ranked) < count])


def _least_within(ratios: Array, merit: Array, low: Array, high: Array) -> Array:
    """The least merit among the ratios from `low` to `high`; with none, how far the nearest is."""
    order = np.argsort(ratios)
    ratios, tables = ratios[order], [merit[order]]
    while 2 ** len(tables) <= len(ratios):  # tables[k][i] is the least of 2^k, from i on
        reach, last = 2 ** (len(tables) - 1), tables[-1]
        tables.append(np.append(np.minimum(last[:-reach], last[reach:]), last[-reach:]))
    table = np.array(tables)
    first, stop = np.searchsorted(ratios, low), np.searchsorted(ratios, high, "right")
    level = np.frexp(np.maximum(stop - first, 1))[1] - 1
    above, below = np.minimum(first, len(ratios) - 1), np.maximum(stop - 2**level, 0)
    miss = np.minimum(np.abs(ratios[above] / high - 1), np.abs(ratios[below] / low - 1))
    least = np.minimum(table[level, above], table[level, below])
    return np.where(stop > first, least, _missed(miss))
