"""The teeth from which the search of one stage starts, and the limits that it keeps by itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from problems.gears.exact.pair_search import grid_of, width_grid
from problems.gears.shifts import shift_sums
from problems.gears.train.rating import LEAST_OF_PLANETARY_STAGES
from problems.gears.train.stages.base import GREATEST, LEAST, Rows, Stage
from problems.gears.train.stages.parallel import Parallel
from problems.gears.train.stages.stock import Stock
from problems.gears.train.train import Slot, Train
from synth import Limit, Problem
from synth.authoring import Array, Columns, Variable, combinations, take

SHIFT_STEP = 0.1  # of a shift that is continuous, so that it can close a centre distance
DISTANCE_TOLERANCE = 0.005  # mm, by which shifts that a drawing has rounded may miss a distance
_RING_SHIFT = Limit(min=-1.0, max=0.8)  # beyond it, a cutter comes to a point or cannot generate
_MOST_STOCK_DISTANCES = 60
_MOST_SPREAD = 0.2  # the share by which shifts could move the axes, and to spare
# Limits on a train's greatest size, and the output of a stage that cannot pass each.
_SIZES = {"outer_diameter": "outer_diameter", "width": "outer_diameter"}
_SIZES |= {"height": "height", "length": "length"}


@dataclass(frozen=True)
class Candidates:
    """What one stage may be. A given `distance` is closed by the teeth, module and one shift."""

    train: Train
    stage: Stage
    variables: Mapping[str, Variable]
    limits: Sequence[tuple[str, Limit]]
    distance: float | None = None
    origin: "Candidates | None" = None  # the same at any distance

    @classmethod
    def of(
        cls, train: Train, problem: Problem, slot: Slot, defaults: Mapping[str, Variable]
    ) -> Self:
        """Where layouts share a variable that the study leaves alone, each keeps its own range."""
        given, defaults = slot.select(problem.variables), slot.select(defaults)
        untouched = {name for name in given if given[name] == defaults[name]}
        variables = {
            n: own if n in untouched else given[n] for n, own in slot.stage.variables.items()
        }
        limits = _stage_limits(problem, slot)
        if not all(variables[name].is_fixed for name in slot.stage.shifts):
            limits.append(("ring_shift", _RING_SHIFT))
        has_own_rule = "pinion_shift_margin" in problem.limits
        if slot.stage.shifts and untouched >= {*slot.stage.shifts} and not has_own_rule:
            limits.append(("pinion_shift_margin", Limit(min=0)))
        exact = problem.limits.get(f"{slot.prefix}centre_distance")
        candidates = cls(train, slot.stage, variables, limits)
        return candidates.at(exact.min) if exact and exact.is_equality else candidates

    def at(self, distance: float | None) -> Self:
        if not isinstance(self.stage, Parallel):
            return self
        return replace(self, distance=distance, origin=self.origin or self)

    @cached_property
    def grids(self) -> dict[str, Array]:
        return {
            name: width_grid(each) if name in self.stage.widths else grid_of(each, SHIFT_STEP)
            for name, each in self.variables.items()
        }

    @cached_property
    def closing_shift(self) -> str | None:
        free = (name for name in self.stage.shifts[::-1] if self.variables[name].is_continuous)
        return next(free, None) if self.distance else None

    @cached_property
    def teeth(self) -> Rows:
        """With their `ratio`. Any other variable that they have stays as it is."""
        if self.origin:
            return self._at_the_distance(self.origin.teeth)
        rows = self.stage.tooth_combinations(self.grids)
        rows["ratio"] = self.stage.ratio(rows)
        for name, limit in self.limits:
            if name == "ratio" and (allowed := np.min(limit.margins(rows[name]), 0) >= 0).any():
                rows = take(rows, allowed)
        return rows

    def distances(self, wanted: Array, ratios: tuple[float, float]) -> list[float]:
        """For a coaxial box: round centre distances near these ascending ones.

        Stock gears give those from there on at which two pairs make up such a ratio.
        """
        if not isinstance(self.stage, Stock):
            step = 0.5 * 10 ** np.floor(np.log10(wanted[0] / 20))
            return [float(each) for each in np.unique(np.round(step * np.round(wanted / step), 9))]
        distances, found = self._stock_distances(self.teeth).round(6), []
        for distance in np.unique(distances[distances >= min(wanted[0], distances.max())]):
            own = self.teeth["ratio"][distances == distance]
            overall = np.outer(own, own)
            found.append((not ((ratios[0] <= overall) & (overall <= ratios[1])).any(), distance))
        return [float(distance) for _, distance in sorted(found)[:_MOST_STOCK_DISTANCES]]

    def closed(self, rows: Rows) -> Rows:
        """With the shift that closes the distance, where one does."""
        if not self.closing_shift:
            return rows
        [other] = {*self.stage.shifts} - {self.closing_shift}
        low, high = self.grids[self.closing_shift][[0, -1]]
        shift = np.clip(np.round(rows["shift_sum"] - rows[other], 12), low, high)
        return rows | {self.closing_shift: shift + 0.0}

    def _stock_distances(self, teeth: Columns) -> Array:
        assert isinstance(self.stage, Stock)
        return self.stage.pair(self.train.setting.conditions.rack, teeth)["centre_distance"]

    def _at_the_distance(self, teeth: Rows) -> Rows:
        """Each with the modules and helix angles that fit. With none, the nearest."""
        assert self.distance
        if isinstance(self.stage, Stock):
            miss = np.abs(self._stock_distances(teeth) - self.distance)
            return take(teeth, miss <= max(miss.min(), DISTANCE_TOLERANCE))
        sizes = {name: self.grids[name] for name in ("module", "helix_angle")}
        rows = combinations({"row": np.arange(len(teeth["ratio"])), **sizes})
        total = (teeth["pinion_teeth"] + teeth["wheel_teeth"])[rows["row"]]
        unshifted = total * rows["module"] / (2 * np.cos(np.radians(rows["helix_angle"])))
        miss = np.abs(unshifted / self.distance - 1)
        near = miss <= max(miss.min(), _MOST_SPREAD)
        rows, rack = take(rows, near), self.train.setting.conditions.rack
        found = shift_sums(total[near], rows["module"], rows["helix_angle"], self.distance, rack)
        low, high = np.sum([self.grids[name][[0, -1]] for name in self.stage.shifts], axis=0)
        rows["shift_sum"] = np.clip(np.nan_to_num(found, nan=low), low, high)
        miss = np.nan_to_num(np.abs(found - rows["shift_sum"]), nan=np.inf) * rows["module"]
        rows = take(rows, miss <= max(miss.min(), DISTANCE_TOLERANCE))
        return take(teeth, rows.pop("row")) | rows


def _stage_limits(problem: Problem, slot: Slot) -> list[tuple[str, Limit]]:
    """Those on this stage, and those on the worst stage, which each must meet by itself."""
    limits = []
    for name, limit in problem.limits.items():
        if name.startswith(slot.prefix):
            limits.append((name.removeprefix(slot.prefix), limit))
        elif (
            name in (*LEAST, *LEAST_OF_PLANETARY_STAGES, "wheel_width_ratio")
            and limit.min is not None
        ):
            limits.append((name, Limit(min=limit.min)))
        elif name in (*GREATEST, *_SIZES, "assembly_remainder") and limit.max is not None:
            limits.append((_SIZES.get(name, name), Limit(max=limit.max)))
    return limits
