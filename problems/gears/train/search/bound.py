"""A lower bound on the mass of a reducer's stages, and where it can be closed, the lightest.

Each stage is bounded by its fastest mesh, under the easiest duty that it could meet. That is known
for the first stage, and within the ratio's tolerance for the last. A middle stage is bounded for a
few classes of the first one's ratio. The end stages' families are then opened, the most promising
first, until the budget is spent. If it lasts, what is left of one or two stages is rated in full.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from problems.gears.exact.pair_search import joined
from problems.gears.train.search.candidates import Candidates
from problems.gears.train.search.ratios import least_between, within_reach
from problems.gears.train.search.stage_bound import PAIRS_AT_ONCE, StageBound
from problems.gears.train.stages.base import Rows
from synth.authoring import Array, take

_MOST_FAMILIES = 3_000_000  # of one stage, before any is ruled out
_MOST_MIDDLE_DUTIES = 6
_MIDDLE_CLASS = 0.015  # of a middle stage's ratio, in ln(ratio)


class MassBound(NamedTuple):
    mass: float
    stages: list[Rows] | None  # of a train that has this mass and is lighter than the given one
    evaluations: int


class _Chain:
    """The stages of one layout. Only a train lighter than `mass` is of interest."""

    def __init__(
        self, candidates: Sequence[Candidates], ratio_range: tuple[float, float], mass: float
    ) -> None:
        teeth = [(each.origin or each).teeth for each in candidates]
        kept, (self._low, self._high) = within_reach([rows["ratio"] for rows in teeth], ratio_range)
        self._teeth, self._candidates, self.mass = list(map(take, teeth, kept)), candidates, mass
        self.first = self.last = StageBound(candidates[0], self._teeth[0], 1.0, 1.0)
        if len(candidates) > 1:
            ratio = self._teeth[-1]["ratio"]
            self.last = StageBound(
                candidates[-1], self._teeth[-1], self._low / ratio, self._high / ratio
            )
        self.stages = list(dict.fromkeys([self.last, self.first]))
        self._splits, self._split_of = np.unique(self.first.teeth["ratio"], return_inverse=True)
        # The ratios of any middle stage in classes, and its least cost in each, after each split.
        self._middles, self._spread, self._middle_costs = np.ones(1), 1.0, np.zeros((1, 1))
        if len(candidates) == 3:
            classes = np.unique(self._middle_class(self._teeth[1]["ratio"]))
            self._middles = np.exp(classes * _MIDDLE_CLASS)
            self._spread = math.exp(_MIDDLE_CLASS / 2)

    def bound_families(self) -> bool:
        """False where there are too many. A middle stage that has too many counts as nothing."""
        for stage in self.stages:
            whole = np.full(len(stage.teeth["row"]), self.mass)
            caps = self.caps(stage) if stage is self.first else whole
            if stage.count_families(caps) > _MOST_FAMILIES:
                return False
            stage.bound_families(caps)
        if len(self._candidates) == 3:
            self._bound_the_middle()
        return True

    def caps(self, stage: StageBound) -> Array:
        """For each row of an end stage's teeth: what the other stages leave of the mass."""
        if self.first is self.last:
            return np.full(len(stage.teeth["row"]), self.mass)
        before = self._splits[:, None] * self._middles
        if stage is self.first:
            rest = self._middle_costs + self._last_after(
                before / self._spread, before * self._spread
            )
            return np.asarray(self.mass - rest.min(axis=1)[self._split_of])
        costs = np.broadcast_to(
            self._first_costs()[:, None] + self._middle_costs, before.shape
        ).ravel()
        low, high = (end / stage.teeth["ratio"] for end in (self._low, self._high))
        kept = np.append(np.flatnonzero(costs < self.mass), 0)
        rest, _ = least_between(
            before.ravel()[kept], costs[kept], low / self._spread, high * self._spread
        )
        return self.mass - rest

    def least_mass(self) -> float:
        excess = self.first.least_costs() - self.caps(self.first)
        return self.mass + min(float(np.min(excess)), 0.0)

    def close(self, budget: float) -> tuple[list[Rows] | None, bool]:
        """The lightest train, if it beats the mass; and whether the budget lasted to prove that."""
        first, last = self.first, self.last
        if not (first.pairs and last.pairs):
            return None, True
        pairs, caps = joined(first.pairs), np.full(len(self._splits), -np.inf)
        caps[self._split_of] = self.caps(first)
        pairs["group"] = self._split_of[pairs["row"]]
        firsts, is_done = first.search.best(
            pairs, first.masses, caps, first.search.evaluations + budget
        )
        if not (firsts and is_done):
            return None, is_done
        splits = joined(list(firsts.values()))
        if first is last:
            self.mass = float(splits["cost"].min())
            return [first.as_stage(take(splits, [splits["cost"].argmin()]))], True
        return self._close_the_last(splits, last.search.evaluations + budget)

    def _close_the_last(self, splits: Rows, budget: float) -> tuple[list[Rows] | None, bool]:
        """Each of its pairs that is left, after each split with which it could still win."""
        last, best = self.last, None
        pairs, cap = joined(last.pairs), np.array([self.mass])
        pairs = take(pairs, np.argsort(pairs["least_cost"], kind="stable"))
        at_once = max(PAIRS_AT_ONCE // len(splits["cost"]), 1)
        for start in range(0, len(pairs["row"]), at_once):
            some = take(pairs, slice(start, start + at_once))
            overall = some["ratio"][:, None] * splits["ratio"]
            could_win = some["least_cost"][:, None] + splits["cost"] < cap[0]
            pair, split = np.nonzero(could_win & (self._low <= overall) & (overall <= self._high))
            rows = last.under(take(some, pair), splits["ratio"][split], splits["ratio"][split])
            rows |= {"split": split, "group": 0 * split, "cap": cap[0] - splits["cost"][split]}
            rows = last.search.bounded(rows, last.cost)
            rows["before"] = splits["cost"][rows["split"]]
            rows["fixed_cost"] = rows["fixed_cost"] + rows["before"]
            found, is_done = last.search.best(
                rows, lambda r: last.masses(r) + r["before"], cap, budget
            )
            if found:
                best = [
                    self.first.as_stage(take(splits, found[0]["split"])),
                    last.as_stage(found[0]),
                ]
                self.mass = float(cap[0])
            if not is_done or last.search.evaluations > budget:
                return best, False
        return best, True

    def _first_costs(self) -> Array:
        """The least for each split."""
        least = np.full(len(self._splits), np.inf)
        np.minimum.at(least, self._split_of, self.first.least_costs())
        return least

    def _last_after(self, low: Array, high: Array) -> Array:
        """The last stage's least cost after stages whose ratio lies between these."""
        ratios, costs = self.last.teeth["ratio"], self.last.least_costs()
        return least_between(ratios, costs, self._low / high, self._high / low)[0]

    def _middle_class(self, ratio: Array) -> Array:
        return np.round(np.log(ratio) / _MIDDLE_CLASS)

    def _bound_the_middle(self) -> None:
        firsts, teeth = self._first_costs(), self._teeth[1]
        could_win = np.unique(self._split_of[self.first.least_costs() < self.caps(self.first)])
        grids = self._candidates[1].grids
        per_duty = len(teeth["ratio"]) * len(grids["module"]) * len(grids["helix_angle"])
        duties = min(_MOST_FAMILIES // per_duty, _MOST_MIDDLE_DUTIES, len(could_win))
        if not duties:
            return
        groups = np.array_split(could_win, duties)
        low, high, before = np.array(
            [(*self._splits[g[[0, -1]]], firsts[g].min()) for g in groups]
        ).T
        row, group = np.divmod(np.arange(len(teeth["ratio"]) * len(groups)), len(groups))
        middle = StageBound(self._candidates[1], take(teeth, row), low[group], high[group])
        ratio = middle.teeth["ratio"]
        caps = self.mass - before[group] - self._last_after(low[group] * ratio, high[group] * ratio)
        middle.bound_families(caps)
        self.stages.append(middle)
        classes = np.unique(self._middle_class(ratio), return_inverse=True)[1]
        least = np.full((len(groups), len(self._middles)), np.inf)
        np.minimum.at(least, (group, classes), middle.least_costs())
        self._middle_costs = least[np.maximum(np.searchsorted(low, self._splits, "right") - 1, 0)]


def bound_mass(
    candidates: Sequence[Candidates], ratio_range: tuple[float, float], mass: float, budget: int
) -> MassBound | None:
    """Given the `mass` of stages that meet their limits. None if there are too many teeth.

    The `budget` is of pairs, for opening the families and as much again for closing the bound.
    """
    chain, best = _Chain(candidates, ratio_range, mass), None
    with np.errstate(all="ignore"):
        if not chain.bound_families():
            return None
        ends, is_open = chain.stages[:2], False
        spent = sum(stage.search.evaluations for stage in ends)
        while not is_open and sum(stage.search.evaluations for stage in ends) < spent + budget:
            is_open = sum(stage.open_families(chain.caps(stage)) for stage in ends) == 0
        least = chain.least_mass()
        if is_open and len(candidates) < 3 and all(stage.can_be_closed for stage in ends):
            best, is_closed = chain.close(budget)
            least = chain.mass if is_closed else least
    return MassBound(least, best, sum(stage.search.evaluations for stage in chain.stages))
