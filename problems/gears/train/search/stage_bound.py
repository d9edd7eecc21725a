"""Lower bounds on one stage's mass, from the exact search of its fastest mesh."""

import math
from functools import partial
from typing import Any

import numpy as np

from problems.gears.exact.pair_search import Grid, PairSearch
from problems.gears.train.search.candidates import Candidates
from problems.gears.train.search.sizing import StageSizer
from problems.gears.train.stages.base import Rows
from problems.gears.train.stages.planets import WithPlanets
from synth.authoring import Array, Columns, take

PAIRS_AT_ONCE = 150_000


class StageBound:
    """`teeth` has a row for each combination and duty. Families and pairs name theirs as `row`."""

    def __init__(self, candidates: Candidates, teeth: Columns, low: Any, high: Any) -> None:
        """`low` and `high` bound the ratio of the stages before it."""
        self.candidates, self.sizer = candidates, StageSizer(candidates)
        stage, setting, grids = candidates.stage, candidates.train.setting, candidates.grids
        shifts = grids[stage.shifts[0]], grids[stage.shifts[1]]
        grid = Grid(grids["module"], grids["helix_angle"], shifts, grids["face_width"])
        if candidates.closing_shift:
            gear = 1 + stage.shifts.index(candidates.closing_shift)
            grid = grid._replace(distances=np.array([candidates.distance]), closing_gear=gear)
        limits = dict(candidates.limits)  # of two on one output, either is a relaxation
        idler = stage.planet_idler if isinstance(stage, WithPlanets) else 0
        self.search = PairSearch(
            grid, setting.conditions, setting.spectrum, limits, stage.leading_shift_margin, idler
        )
        self.cost = partial(stage.least_mass, setting)
        self._rims = {name: grid for name, grid in grids.items() if name.endswith("_rim")}
        self.teeth = self.under({**teeth, "row": np.arange(len(teeth["ratio"]))}, low, high)
        self.teeth |= {name: np.full(len(teeth["ratio"]), g[0]) for name, g in self._rims.items()}
        self.families: Rows = {}
        self.pairs: list[Rows] = []

    @property
    def can_be_closed(self) -> bool:
        """Whether its fastest mesh has all its variables."""
        has_fixed_rims = all(len(grid) == 1 for grid in self._rims.values())
        return has_fixed_rims and len(self.candidates.stage.shifts) == 2

    def under(self, rows: Columns, low: Any, high: Any) -> Rows:
        """With the easiest duty that its fastest mesh has after stages of such a ratio."""
        train, stage = self.candidates.train, self.candidates.stage
        low, high, _ = np.broadcast_arrays(low, high, rows["ratio"])
        mesh = stage.leading_mesh(train.setting, rows, *train.duty(low, rows["ratio"]))
        slowest = mesh["speed"] * low / high * (mesh["planets"] == 1)
        duty = {
            "slowest": slowest,
            "hours": train.setting.hours * low / high,
            "upstream_ratio": low,
        }
        if "least_factor" in rows:  # it holds for the torque that they had, and may fall with more
            duty["least_factor"] = rows["least_factor"] * rows["torque"] / mesh["torque"]
        return {**rows, **mesh, **duty}

    def bound_families(self, caps: Array) -> None:
        rows = np.flatnonzero(caps > 0)
        self.families = self.search.families(take(self.teeth, rows), self.cost, caps[rows])
        self.families["is_open"] = np.zeros(len(self.families["row"]), dtype=bool)

    def count_families(self, caps: Array) -> int:
        grid = self.search.grid
        return int((caps > 0).sum()) * len(grid.modules) * len(grid.helix_angles)

    def least_costs(self) -> Array:
        """Of each row of the teeth."""
        least = np.full(len(self.teeth["row"]), np.inf)
        np.minimum.at(least, self.families["row"], self.families["least_cost"])
        return least

    def open_families(self, caps: Array) -> bool:
        """Some of those that are furthest under their caps. False if there are none."""
        families = self.families
        room = (caps[families["row"]] - families["least_cost"]) * ~families["is_open"]
        count = min(int((room > 0).sum()), math.ceil(PAIRS_AT_ONCE / self.search.pairs_per_family))
        if not count:
            return False
        chosen = np.sort(np.argsort(-np.nan_to_num(room), kind="stable")[:count])
        opened = take(families, chosen)
        self.pairs.append(self.search.pairs(opened, self.cost, caps[opened["row"]]))
        families["least_cost"][chosen], families["is_open"][chosen] = np.inf, True
        pairs = self.pairs[-1]
        np.minimum.at(families["least_cost"], chosen[pairs["family"]], pairs["least_cost"])
        return True

    def as_stage(self, pairs: Columns) -> Rows:
        first, second = self.candidates.stage.shifts
        return {**pairs, first: pairs["shift_1"], second: pairs["shift_2"]}

    def masses(self, pairs: Rows) -> Array:
        """Infinite where a stage misses a limit."""
        rated = self.sizer.rated(self.as_stage(pairs))
        return np.where(rated["violation"] == 0, rated["mass"], np.inf)
