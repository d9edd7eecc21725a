"""Choose pairs of stock gears by dynamic programming over the ratio so far.

A stage's duty depends only on the ratio of the stages before it. So each pair is rated once for
each such ratio, and of the chains that reach a ratio, only the cheapest need go on.
"""

from collections.abc import Sequence

import numpy as np

from problems.gears.train.search.pattern import StageSearch
from problems.gears.train.search.ratios import within_reach
from problems.gears.train.search.weights import Weights
from problems.gears.train.stages.base import Rows
from synth.authoring import Array, take

_MOST_RATINGS = 400_000  # for one stage; beyond it, only some of the ratios so far go on
_RATIO_PENALTY = 100.0  # a ratio 1 % off is as bad as a violation of 1


class StockSearch:
    """It serves as a `BeamSearch` does. `is_complete` tells whether it has left out nothing."""

    def __init__(self, stages: Sequence[StageSearch], ratio_range: tuple[float, float]) -> None:
        self._sizers, self.is_complete = [stage.sizer for stage in stages], True
        teeth = [sizer.candidates.teeth for sizer in self._sizers]
        kept, self._range = within_reach([rows["ratio"] for rows in teeth], ratio_range)
        self._teeth = list(map(take, teeth, kept))
        self._rated: list[Rows] = []

    def screen(self, aims: Sequence[Weights], rough: bool = False) -> None:
        if self._rated:
            return
        upstream = np.ones(1)
        for index, sizer in enumerate(self._sizers):
            before, pair, miss = self._within_reach(index, upstream)
            rows = sizer.rated(sizer.mounted(take(self._teeth[index], pair), upstream[before]))
            rows["violation"] = rows["violation"] + _RATIO_PENALTY * miss
            rows = take(rows, rows["violation"] <= np.min(rows["violation"]))
            self._rated.append(
                rows | {"ratio_so_far": _rounded(rows["upstream_ratio"] * rows["ratio"])}
            )
            upstream = np.unique(self._rated[-1]["ratio_so_far"])

    def search(self, weights: Weights, beam_width: int) -> list[Rows]:
        """For each stage, its rows in the best trains, the very best first."""
        chains: list[Array] = []  # for each stage, its row in each chain
        ratios, costs = np.ones(1), np.zeros(1)
        for rows in self._rated:
            parent = np.searchsorted(ratios, rows["upstream_ratio"])
            total = costs[parent] + weights.cost(rows)
            kept = np.argsort(total, kind="stable")
            if rows is self._rated[-1]:
                kept = kept[: 5 * beam_width]
            else:
                ratios, cheapest = np.unique(rows["ratio_so_far"][kept], return_index=True)
                kept = kept[cheapest]
            chains, costs = [*(chain[parent[kept]] for chain in chains), kept], total[kept]
        return list(map(take, self._rated, chains))

    def _within_reach(self, index: int, upstream: Array) -> tuple[Array, Array, Array]:
        """Ratios so far, and pairs, after which the later stages can give the ratio; or nearly."""
        own = self._teeth[index]["ratio"]
        later = [(rows["ratio"].min(), rows["ratio"].max()) for rows in self._teeth[index + 1 :]]
        least, most = np.prod(np.reshape(later, (-1, 2)), axis=0)
        distinct, which = np.unique(own, return_inverse=True)
        so_far = upstream[:, None] * distinct
        miss = np.maximum(self._range[0] / (so_far * most), so_far * least / self._range[1]) - 1
        allowed = miss <= max(miss.min(), 0.0)
        count = (allowed @ np.bincount(which)).sum()
        if (stride := int(np.ceil(count / _MOST_RATINGS))) > 1:
            reachable = np.flatnonzero(allowed.any(axis=1))
            allowed[np.setdiff1d(reachable, reachable[::stride])] = False
            self.is_complete = False
        before, pair = np.nonzero(allowed[:, which])
        return before, pair, np.maximum(miss[before, which[pair]], 0.0)


def _rounded(ratio: Array) -> Array:
    """So that equal ratios of different teeth are one."""
    return np.round(ratio, 13)
