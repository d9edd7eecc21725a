"""Size thousands of toothings of one stage at once.

Each row is a toothing on its own duty. A pattern search moves its shifts, module, helix angle and
rims along their grids, and the face width is always the least that the limits allow.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from problems.gears.common.spectrum import STEADY
from problems.gears.planetary.bearings import WIDTH_EXPONENT
from problems.gears.train.stage import Rated
from problems.gears.train.train import Slot, Train
from synth import Limit
from synth.authoring import Array, Variable

FAULT = 1e9  # any cost is less than this, and any broken limit costs more
USUAL_ASPECT_RATIO = 1.25
_GROWTH = {  # the power of the face width with which each output grows
    "contact_safety": 0.5,
    "root_safety": 1.0,
    "bearing_safety": WIDTH_EXPONENT,
    "face_modules": 1.0,
}
_KEPT = ("mass", "outer_diameter", "efficiency", "aspect_ratio", "fault")
_DIAMETER_POWER = 16  # a sum of such powers over the stages stands in for their greatest
_NEAR = 0.08  # a fault that other shifts may mend
_MOST_TURNS = 24  # of fitting a face width; a calculated K_Hβ grows with it, and slows that
_NO_RATING = 100.0  # the fault of teeth that cannot mesh


class Weights(NamedTuple):
    """Of a cost that adds up over the stages: per kg, per mm, and per per cent of loss."""

    mass: float
    diameter: float = 0.0
    loss: float = 0.0
    usual_diameter: float = 1.0  # mm, at which `diameter` holds

    def merit(self, rows: Mapping[str, Array]) -> Array:
        cost = self.mass * rows["mass"] + self.loss * (100 - rows["efficiency"])
        if self.diameter:
            size = np.minimum(rows["outer_diameter"] / self.usual_diameter, 3.0)
            cost += self.diameter * self.usual_diameter * size**_DIAMETER_POWER / _DIAMETER_POWER
        fault = rows["fault"]
        return np.asarray(np.where(fault > 0, FAULT * (1 + 10 * fault), cost))


def take(rows: Mapping[str, Array], which: Any) -> Rated:
    return {name: column[which] for name, column in rows.items()}


def put(rows: Rated, which: Any, others: Mapping[str, Array]) -> None:
    for name, column in rows.items():
        column[which] = others[name]


class StageSearch:
    """Rows hold the stage's variables, its `gain` as `Train.duty` takes it, and a few outputs.

    Under a spectrum, a `rough` rating takes the nominal load, corrected by `calibrate`.
    """

    def __init__(
        self,
        train: Train,
        slot: Slot,
        variables: Mapping[str, Variable],
        limits: list[tuple[str, Limit]],
    ) -> None:
        self.stage, self.evaluations = slot.stage, 0
        self.screened: Rated = {}  # kept for another layout that has this stage
        self._train, self._limits, self._width = train, limits, variables["face_width"]
        self._values = {name: v.grid() for name, v in variables.items() if name != "face_width"}
        self._axes = [name for name in self._values if name not in self.stage.teeth]
        # A calculated K_Hβ makes a wide face of little use, and a width hard to foresee.
        self._saturates = math.isnan(train.setting.conditions.factors.face_contact)
        self._corrections = dict.fromkeys(_GROWTH, 1.0)
        self._least = {
            name: max(limit.min or 0.0 for other, limit in limits if other == name)
            for name in _GROWTH.keys() & dict(limits).keys()
        }
        self._widest = min(
            (limit.max for name, limit in limits if name == "aspect_ratio" and limit.max),
            default=math.inf,
        )

    def toothings(self) -> Rated:
        rows = self.stage.toothings(self._values)
        return rows | {"ratio": self.stage.ratio(rows)}

    def start(self, toothings: Rated, gain: Array) -> Rated:
        """First guesses, which need only be of the right order."""
        torque = self._train.duty(gain)[0]
        teeth = sum(toothings[name] for name in self.stage.teeth)
        guesses = {"module": 40 * np.cbrt(torque) / teeth, "helix_angle": 12.0}
        rows = toothings | {"gain": gain}
        for name in self._axes:
            guess = guesses.get(name, 0.3 if name in self.stage.shifts else 3.0)
            rows[name] = self._at_least(name, np.broadcast_to(guess, gain.shape) - 1e-9)
        rows["face_width"] = self._snapped(15 * rows["module"], math.inf)
        return self._estimated(rows, rough=True)

    def regeared(self, rows: Rated, gain: Array) -> Rated:
        """The same toothings on other duties, scaled as similar gears would be."""
        size = np.cbrt(rows["gain"] / gain)
        module = self._at_least("module", 0.97 * rows["module"] * size)
        width = self._snapped(
            rows["face_width"] * size**3 * (rows["module"] / module) ** 2, math.inf
        )
        return self._estimated(rows | {"gain": gain, "module": module, "face_width": width}, True)

    def calibrate(self, rows: Rated) -> None:
        if self._train.setting.spectrum == STEADY:
            return
        full, rough = self._rate(rows, False), self._rate(rows, True)
        for name in _GROWTH.keys() & full.keys():
            shares = (full[name] / rough[name])[rough[name] * full[name] > 0]
            self._corrections[name] *= float(np.median(shares)) if len(shares) else 1.0

    def settled(self, rows: Rated, rough: bool) -> Rated:
        """With the least face width, and outputs that are rated at that width."""
        rows = {name: column.copy() for name, column in rows.items()}
        moving = np.arange(len(rows["gain"]))
        for turn in range(_MOST_TURNS):
            some = take(rows, moving)
            rated = self._rate(some, rough)
            put(rows, moving, some | self._kept(some | rated))
            width = self._needed_width(some, rated)
            # Later turns only widen, so that the width cannot swing between two steps.
            moves = width != some["face_width"] if turn < 8 else width > some["face_width"]
            if turn == _MOST_TURNS - 1 or not moves.any():
                break
            moving = moving[moves]
            rows["face_width"][moving] = width[moves]
        return rows

    def narrowed(self, rows: Rated) -> Rated:
        """Trims the last steps off each face, where `settled` closed in on it too slowly."""
        for _ in range(_MOST_TURNS if self._saturates else 0):
            width = rows["face_width"]
            trial = rows | {"face_width": self._snapped(width, width * (1 - 1e-9))}
            trial |= self._kept(trial | self._rate(trial, rough=False))
            better = (trial["fault"] == 0) & (trial["face_width"] < width)
            if not better.any():
                break
            rows = {name: np.where(better, trial[name], rows[name]) for name in rows}
        return rows

    def tightened(self, rows: Rated, weights: Weights) -> Rated:
        """With the next smaller module, where other shifts make that possible and better."""
        modules = self._values["module"]
        module = modules[np.maximum(np.searchsorted(modules, rows["module"]) - 1, 0)]
        trial = self.settled(rows | {"module": module}, rough=True)
        near = np.flatnonzero((trial["fault"] < _NEAR) & (module < rows["module"]))
        if not len(near):
            return rows
        trial = self.improved(take(trial, near), weights, 0.1, 5, rough=True, held="module")
        better = weights.merit(trial) < weights.merit(take(rows, near))
        rows = {name: column.copy() for name, column in rows.items()}
        put(rows, near[better], take(trial, better))
        return rows

    def improved(
        self, rows: Rated, weights: Weights, step: float, turns: int, rough: bool, held: str = ""
    ) -> Rated:
        """Move each row to its best neighbour, up to `turns` times. `step` is in shift."""
        rows = {name: column.copy() for name, column in rows.items()}
        moving = np.arange(len(rows["gain"]))
        for _ in range(turns):
            here = take(rows, moving)
            best, merit = dict(here), weights.merit(here)
            for change in self._moves(here, step, held):
                scale = (here["module"] / change.get("module", here["module"])) ** 2
                width = self._snapped(here["face_width"] * scale, math.inf)
                trial = self._estimated(here | change | {"face_width": width}, rough)
                if self._saturates and "module" in change:
                    trial = self.settled(trial, rough)
                better = weights.merit(trial) < merit
                merit = np.where(better, weights.merit(trial), merit)
                best = {name: np.where(better, trial[name], best[name]) for name in best}
            if step < 0.15 or not rough:  # the screening can do with estimates
                best = self.settled(best, rough)
            better = weights.merit(best) < weights.merit(here)
            moving = moving[better]
            put(rows, moving, take(best, better))
            if not len(moving):
                break
        return rows

    def _moves(self, rows: Rated, step: float, held: str) -> list[Rated]:
        def moved(name: str, count: int) -> Array:
            values = self._values[name]
            if name in self.stage.shifts or name == "helix_angle":
                stride = step * (20 if name == "helix_angle" else 1)
                count *= max(round(stride * (len(values) - 1) / np.ptp(values)), 1)
            place = np.searchsorted(values, rows[name]) + count
            return np.asarray(values[np.clip(place, 0, len(values) - 1)])

        free = [name for name in self._axes if len(self._values[name]) > 1 and name != held]
        moves = [{name: moved(name, way)} for name in free for way in (-1, 1)]
        first, second = self.stage.shifts
        if first in free and second in free:
            ways = ((1, -1), (-1, 1), (1, 1), (-1, -1))
            moves += [{first: moved(first, a), second: moved(second, b)} for a, b in ways]
        return moves

    def resized(self, rows: Rated) -> Rated:
        """With the module at which the face that is needed has about the usual proportions."""
        rated = self._rate(rows, True)
        aspect = rated["aspect_ratio"] * self._shortfall(rated)
        usual = min(self._widest, USUAL_ASPECT_RATIO / (2 if self._saturates else 1))
        size = np.nan_to_num(np.cbrt(aspect / usual), nan=1.0)
        module = self._at_least("module", rows["module"] * size)
        width = rows["face_width"] * self._shortfall(rated) * (rows["module"] / module) ** 2
        width = self._snapped(width, math.inf)
        return self._estimated(rows | {"module": module, "face_width": width}, rough=True)

    def _rate(self, rows: Rated, rough: bool) -> Rated:
        setting = self._train.setting
        self.evaluations += len(rows["gain"])
        setting = setting._replace(spectrum=STEADY) if rough else setting
        rated = self.stage.rate(setting, rows, *self._train.duty(rows["gain"]))
        for name in _GROWTH.keys() & rated.keys() if rough else ():
            rated[name] = rated[name] * self._corrections[name]
        return rated

    def _estimated(self, rows: Rated, rough: bool) -> Rated:
        """As `settled`, from one rating and the way in which each output grows with the width."""
        rated = self._rate(rows, rough)
        width = self._needed_width(rows, rated)
        growth = width / rows["face_width"]
        rated["mass"] = rated["mass"] + rated["mass_per_width"] * (width - rows["face_width"])
        rated["aspect_ratio"] = rated["aspect_ratio"] * growth * (1 - 1e-9)
        for name in _GROWTH.keys() & rated.keys():
            rated[name] = rated[name] * growth ** _GROWTH[name]
        rows = rows | {"face_width": width}
        return rows | self._kept(rows | rated)

    def _shortfall(self, rated: Rated) -> Array:
        """The factor on the face width that would just meet the safety factors."""
        factors = [
            (least / rated[name]) ** (1 / _GROWTH[name])
            for name, least in self._least.items()
            if name in rated
        ]
        greatest = np.max([np.full(len(rated["mass"]), 1e-3), *factors], axis=0)
        return np.asarray(np.nan_to_num(greatest, nan=1, posinf=1))

    def _needed_width(self, rows: Rated, rated: Rated) -> Array:
        widest = np.nan_to_num(self._widest / rated["aspect_ratio"], nan=1, posinf=1e6)
        width = rows["face_width"]
        return self._snapped(width * self._shortfall(rated), width * widest)

    def _snapped(self, width: Array, most: Any) -> Array:
        """Up to the next allowed width, or down to the last within `most`."""
        if not self._width.is_continuous:
            listed = self._width.grid().astype(float)
            place = np.minimum(
                np.searchsorted(listed, width), np.searchsorted(listed, most * (1 + 1e-12)) - 1
            )
            return np.asarray(listed[np.clip(place, 0, len(listed) - 1)])
        per_mm = np.where(np.minimum(width, most) < 100, 10.0, 1.0)
        steps = np.minimum(np.ceil(width * per_mm - 1e-12), np.floor(most * per_mm + 1e-10))
        return np.asarray(np.clip(steps / per_mm, self._width.low, self._width.high))

    def _at_least(self, name: str, wanted: Array) -> Array:
        values = self._values[name]
        return np.asarray(values[np.minimum(np.searchsorted(values, wanted), len(values) - 1)])

    def _kept(self, rated: Rated) -> Rated:
        fault = 0 * rated["contact_safety"] * rated["root_safety"] * rated["mass"]
        for name, limit in self._limits:
            for margin in limit.margins(rated[name]) if name in rated else ():
                fault += np.maximum(-margin, 0.0)
        rated["fault"] = np.fmin(fault, _NO_RATING)
        return {name: rated[name] for name in _KEPT}
