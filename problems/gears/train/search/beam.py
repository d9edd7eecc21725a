"""Choose the stages of one layout in turn, from the input shaft on, by a beam search.

Once the split of the ratio is chosen, the stages are independent. So each stage's tooth-number
combinations are screened once, on a likely duty, and similarity tells what they would cost on any
other. That gives a forecast for the rest of the train. Only the promising combinations are then
optimised on their true duty.

A branch of the beam is a choice of all the stages so far.
"""

import math
from collections.abc import Sequence

import numpy as np

from problems.gears.train.search.pattern import StageSearch
from problems.gears.train.search.ratios import least_between, within_reach
from problems.gears.train.search.weights import INFEASIBLE, Weights, best_by_ratio
from problems.gears.train.stages.base import Rows
from problems.gears.train.stages.parallel import Parallel
from problems.gears.train.train import Train
from synth.authoring import Array, take

_LIKELY_FIRST_RATIO = 1.2  # times an equal split; it only sets the duty for screening
_SHORTLIST = 8  # times the beam's width: the candidates that are refined on their true duty
# In case similarity misleads, some are kept whatever their forecast.
_RATIO_CLASS = 0.05  # each class of ratio so far, 5 % wide, keeps a branch
_SPARES_PER_CLASS = 2  # in the first stage's shortlist
_SPARES_PER_BRANCH = 3  # in the later stages' shortlists
_MAX_PAIRINGS = 400_000  # of first and middle stages in the forecast, to bound time and memory
_NARROWEST_CLASS = 1e-9  # for a middle stage that has only one ratio
_RATIO_PENALTY = 1000.0  # times INFEASIBLE; a ratio 1 % off costs as much as a violation of 1


class BeamSearch:
    """For up to three stages. Call `screen` first.

    `ratio_range` bounds the overall ratio, and `clearance` is any least `wheel_clearance`.
    """

    def __init__(
        self,
        train: Train,
        stages: Sequence[StageSearch],
        ratio_range: tuple[float, float],
        clearance: float,
    ) -> None:
        self._clearance = clearance
        self._train, self._stages, self._last = train, stages, len(stages) - 1
        teeth = [stage.sizer.candidates.teeth for stage in stages]
        kept, (self._low, self._high) = within_reach([rows["ratio"] for rows in teeth], ratio_range)
        self._teeth = list(map(take, teeth, kept))
        self._screened: list[Rows] = []
        self._rough = False

    def screen(self, aims: Sequence[Weights], rough: bool = False) -> None:
        """After a `rough` one, `search` only fits the widths of a sample of the teeth."""
        self._rough = rough
        self._screened = [
            stage.screen(self._teeth[index], self._likely_upstream_ratio(index), aims, rough)
            for index, stage in enumerate(self._stages)
        ]

    def search(self, weights: Weights, beam_width: int) -> list[Rows]:
        """For each stage, its rows in the best trains, the very best first."""
        branches: list[Rows] = []
        ratio_so_far, cost_so_far = np.ones(1), np.zeros(1)
        for index, stage in enumerate(self._stages):
            parent, rows = self._shortlist(weights, index, ratio_so_far, cost_so_far, beam_width)
            if branches and self._passes_a_wheel(index):
                rows = stage.sizer.clearing(rows, branches[-1]["height"][parent], self._clearance)
            rows = (
                stage.sizer.fit_width(rows, nominal=True)
                if self._rough
                else stage.refine(rows, weights)
            )
            ratio = ratio_so_far[parent] * rows["ratio"]
            other_stages = cost_so_far[parent] + self._cost_to_go(weights, index, ratio)

            forecast = other_stages + weights.cost(rows)
            kept = np.argsort(forecast, kind="stable")[:beam_width]
            if index < self._last:
                kept = np.union1d(kept, best_by_ratio(forecast, ratio, _RATIO_CLASS, 1))
            rows = take(rows, kept) if self._rough else stage.finish(take(rows, kept), weights)

            order = np.argsort(other_stages[kept] + weights.cost(rows), kind="stable")
            if index < self._last:  # the later stages see only the ratio, so one of each will do
                _, best_of_each = np.unique(ratio[kept[order]], return_index=True)
                order = order[best_of_each]
            rows, parent, ratio_so_far = take(rows, order), parent[kept[order]], ratio[kept[order]]
            branches = [*(take(earlier, parent) for earlier in branches), rows]
            cost_so_far = cost_so_far[parent] + weights.cost(rows)
        return branches

    def _passes_a_wheel(self, index: int) -> bool:
        """Whether this stage's slow shaft must clear the wheel of the stage before it."""
        kinds = (each.sizer.stage for each in self._stages[index - 1 : index + 1])
        return math.isfinite(self._clearance) and all(isinstance(kind, Parallel) for kind in kinds)

    def _likely_upstream_ratio(self, index: int) -> Array:
        """For each of a stage's combinations. Only a middle stage's is a guess."""
        ratio, overall = self._teeth[index]["ratio"], math.sqrt(self._low * self._high)
        if index == 0:
            return np.ones_like(ratio)
        if index == self._last:
            return overall / ratio
        first, likely = self._teeth[0]["ratio"], _LIKELY_FIRST_RATIO * overall ** (1 / 3)
        return np.full_like(ratio, np.clip(likely, first.min(), first.max()))

    def _shortlist(
        self, weights: Weights, index: int, ratio_so_far: Array, cost_so_far: Array, beam_width: int
    ) -> tuple[Array, Rows]:
        """The candidates for this stage that are worth refining, and the branch of each."""
        screened = self._screened[index]
        # A row for each branch, and a column for each screened combination.
        own = self._scaled_cost(weights, screened, ratio_so_far)
        forecast = cost_so_far[:, None] + own
        forecast += self._cost_to_go(weights, index, ratio_so_far[:, None] * screened["ratio"])

        best = _cheapest(forecast.ravel(), _SHORTLIST * beam_width)
        if index == 0:
            spares = best_by_ratio(forecast[0], screened["ratio"], _RATIO_CLASS, _SPARES_PER_CLASS)
        else:
            row_starts = forecast.shape[1] * np.arange(len(forecast))[:, None]
            spares = (row_starts + _cheapest(forecast, _SPARES_PER_BRANCH)).ravel()
        parent, chosen = np.divmod(np.union1d(best, spares), forecast.shape[1])
        rows = take(screened, chosen)
        if index > 0:
            rows = self._stages[index].sizer.scale_to_duty(rows, ratio_so_far[parent])
        return parent, rows

    def _cost_to_go(self, weights: Weights, index: int, ratio: Array) -> Array:
        """The forecast cost of the stages after this one, given the ratio up to and with it."""
        if index == self._last:
            miss = np.maximum(self._low / ratio, ratio / self._high) - 1
            return np.where(miss > 0, _ratio_penalty(miss), 0.0)
        following = self._screened[index + 1]
        costs, ratios = weights.cost(following), following["ratio"]
        if index + 1 == self._last:  # the overall ratio sets its duty, so it needs no scaling
            least, miss = least_between(ratios, costs, self._low / ratio, self._high / ratio)
            return np.where(np.isfinite(least), least, _ratio_penalty(miss))

        # Pair each distinct ratio with the best middle stage of each class of ratio.
        distinct, inverse = np.unique(ratio, return_inverse=True)
        class_width = np.log(ratios.max() / ratios.min()) * len(distinct) / _MAX_PAIRINGS
        class_width = max(class_width, _NARROWEST_CLASS)
        middle = take(following, best_by_ratio(costs, ratios, class_width, 1))
        total = self._scaled_cost(weights, middle, distinct)
        total += self._cost_to_go(weights, index + 1, distinct[:, None] * middle["ratio"])
        return np.asarray(total.min(axis=1)[inverse].reshape(ratio.shape))

    def _scaled_cost(self, weights: Weights, screened: Rows, upstream_ratio: Array) -> Array:
        """Of each screened stage (columns) at each upstream ratio (rows)."""
        factor = self._train.load_factor(upstream_ratio[:, None] / screened["upstream_ratio"])
        return weights.cost(screened, factor)


def _cheapest(costs: Array, count: int) -> Array:
    """The indices of up to `count` least costs along the last axis, in no order."""
    return np.argpartition(costs, min(count, costs.shape[-1]) - 1)[..., :count]


def _ratio_penalty(miss: Array) -> Array:
    return np.asarray(INFEASIBLE * (1 + _RATIO_PENALTY * miss))
