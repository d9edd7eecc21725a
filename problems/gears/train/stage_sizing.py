"""Size thousands of candidates for one stage at once: their modules and least face widths.

A candidate is a row. It holds the stage's variables, its `ratio`, the `upstream_ratio` that sets
its torque and speed, the outputs that its cost needs, and its constraint `violation`.

Two shortcuts save most of the ratings. Under a spectrum, a `nominal` rating takes the nominal load
alone, and corrects its safety factors. And `estimate_width` extrapolates from one rating, where
`fit_width` iterates.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from problems.gears.common.spectrum import STEADY
from problems.gears.planetary.bearings import WIDTH_EXPONENT
from problems.gears.train.stage import USUAL_ASPECT_RATIO, Rows, Stage
from problems.gears.train.train import Train
from synth import Limit
from synth.authoring import Array, Columns, Variable, take

# The outputs that a wider face raises, and the power of the width with which each one grows.
_WIDTH_EXPONENTS = {
    "contact_safety": 0.5,
    "root_safety": 1.0,
    "scuffing_safety": 0.7,
    "bearing_safety": WIDTH_EXPONENT,
    "face_modules": 1.0,
}
_KEPT_OUTPUTS = ("mass", "outer_diameter", "efficiency", "aspect_ratio")
_CANNOT_MESH = 100.0  # the greatest violation, which teeth that have no rating are given

# First guesses. They are ordinary proportions, and need only be of the right order.
_FIRST_SIZE = 40.0  # module times all the teeth, in mm, for 1 N·m; it grows with the cube root
_FIRST_HELIX_ANGLE = 12.0  # deg
_FIRST_SHIFT = 0.3
_FIRST_RIM = 3.0  # modules
_FIRST_FACE_MODULES = 15.0

_MODULE_UNDERSIZE = 0.97  # a slightly wider face is lighter than the next module, 9 % or more up
_MAX_WIDTH_ITERATIONS = 24  # a given K_Hβ needs few; a calculated one slows the convergence
_TWO_WAY_ITERATIONS = 8  # later ones only widen, so that a width cannot swing between two steps
_WIDTH_FACTOR_RANGE = (1e-3, 1e6)  # keeps a width that no limit bounds positive and finite
_WHOLE_MM_FROM = 100.0  # mm; a free face width is in tenths of a mm below this

# Allowances for rounding error, so that a value on a grid point or a limit counts as on it.
_SLACK = 1e-9
_ROUND_UP_SLACK = 1e-12
_ROUND_DOWN_SLACK = 1e-10


class StageSizer:
    """Each method returns new rows. `limits` are those that this stage must meet by itself."""

    def __init__(
        self,
        train: Train,
        stage: Stage,
        variables: Mapping[str, Variable],
        limits: Sequence[tuple[str, Limit]],
    ) -> None:
        self.stage = stage
        self.evaluations = 0
        self.grids = {name: v.grid() for name, v in variables.items() if name != "face_width"}
        # A calculated K_Hβ grows with the width. A wide face is then of little use, and the
        # exponents overstate what it gains.
        self.calculates_face_factor = math.isnan(train.setting.conditions.factors.face_contact)
        self._train, self._limits, self._face_width = train, limits, variables["face_width"]
        self._spectrum_corrections = dict.fromkeys(_WIDTH_EXPONENTS, 1.0)
        self._lower_bounds = {
            name: max(limit.min or 0.0 for limited, limit in limits if limited == name)
            for name in _WIDTH_EXPONENTS.keys() & dict(limits).keys()
        }
        self._max_aspect_ratio = min(
            (limit.max for name, limit in limits if name == "aspect_ratio" and limit.max),
            default=math.inf,
        )

    def tooth_combinations(self) -> Rows:
        rows = self.stage.tooth_combinations(self.grids)
        return rows | {"ratio": self.stage.ratio(rows)}

    def first_guess(self, tooth_combinations: Rows, upstream_ratio: Array) -> Rows:
        torque, _ = self._train.duty(upstream_ratio)
        teeth = sum(tooth_combinations[name] for name in self.stage.teeth)
        guesses = {
            "module": _FIRST_SIZE * np.cbrt(torque) / teeth,
            "helix_angle": _FIRST_HELIX_ANGLE,
            **dict.fromkeys(self.stage.shifts, _FIRST_SHIFT),
            **dict.fromkeys(("planet_rim", "ring_rim"), _FIRST_RIM),
        }
        rows = tooth_combinations | {"upstream_ratio": upstream_ratio}
        for name in (name for name in self.grids if name not in self.stage.teeth):
            guess = np.broadcast_to(guesses[name], upstream_ratio.shape)
            rows[name] = self._round_up(name, guess - _SLACK)
        rows["face_width"] = self.round_width(_FIRST_FACE_MODULES * rows["module"])
        return self.estimate_width(rows, nominal=True)

    def scale_to_duty(self, rows: Rows, upstream_ratio: Array) -> Rows:
        """The same teeth under other torques. Similar gears keep b·m² in step with the torque."""
        scale = np.cbrt(rows["upstream_ratio"] / upstream_ratio)
        module = self._round_up("module", _MODULE_UNDERSIZE * rows["module"] * scale)
        width = self.round_width(rows["face_width"] * scale**3 * (rows["module"] / module) ** 2)
        scaled = rows | {"upstream_ratio": upstream_ratio, "module": module, "face_width": width}
        return self.estimate_width(scaled, nominal=True)

    def fit_module(self, rows: Rows) -> Rows:
        """With the module at which the face that is needed has about the usual aspect ratio."""
        outputs = self._evaluate(rows, nominal=True)
        factor = self._width_factor(outputs)
        usual = USUAL_ASPECT_RATIO / 2 if self.calculates_face_factor else USUAL_ASPECT_RATIO
        # At constant b·m², the aspect ratio falls with the cube of the module.
        excess = outputs["aspect_ratio"] * factor / min(self._max_aspect_ratio, usual)
        module = self._round_up("module", rows["module"] * np.nan_to_num(np.cbrt(excess), nan=1.0))
        width = self.round_width(rows["face_width"] * factor * (rows["module"] / module) ** 2)
        return self.estimate_width(rows | {"module": module, "face_width": width}, nominal=True)

    def estimate_width(self, rows: Rows, *, nominal: bool) -> Rows:
        """With the least face width and its outputs, as extrapolated from one rating."""
        outputs = self._evaluate(rows, nominal=nominal)
        width = self._needed_width(rows, outputs)
        growth = width / rows["face_width"]
        outputs["mass"] = outputs["mass"] + outputs["mass_per_width"] * (width - rows["face_width"])
        outputs["aspect_ratio"] = outputs["aspect_ratio"] * growth * (1 - _SLACK)
        for name in _WIDTH_EXPONENTS.keys() & outputs.keys():
            outputs[name] = outputs[name] * growth ** _WIDTH_EXPONENTS[name]
        return self._with_outputs(rows | {"face_width": width}, outputs)

    def fit_width(self, rows: Rows, *, nominal: bool) -> Rows:
        """With the least face width, by fixed-point iteration, and the outputs at that width."""
        rows = copy_rows(rows)
        active = np.arange(len(rows["module"]))
        for iteration in range(1, _MAX_WIDTH_ITERATIONS + 1):
            current = take(rows, active)
            outputs = self._evaluate(current, nominal=nominal)
            put_rows(rows, active, self._with_outputs(current, outputs))
            width, needed = current["face_width"], self._needed_width(current, outputs)
            changes = needed != width if iteration <= _TWO_WAY_ITERATIONS else needed > width
            if iteration == _MAX_WIDTH_ITERATIONS or not changes.any():
                break
            active = active[changes]
            rows["face_width"][active] = needed[changes]
        return rows

    def trim_width(self, rows: Rows) -> Rows:
        """Narrow each face step by step while it is feasible, where `fit_width` may stop short."""
        if not self.calculates_face_factor:
            return rows
        for _ in range(_MAX_WIDTH_ITERATIONS):
            width = rows["face_width"]
            trial = rows | {"face_width": self.round_width(width, at_most=width * (1 - _SLACK))}
            trial = self._with_outputs(trial, self._evaluate(trial, nominal=False))
            better = (trial["violation"] == 0) & (trial["face_width"] < width)
            if not better.any():
                break
            rows = choose_rows(better, trial, rows)
        return rows

    def round_width(self, width: Array, at_most: Any = math.inf) -> Array:
        """Up to the next face width that is allowed, but no further than the last in `at_most`."""
        if self._face_width.is_continuous:
            steps_per_mm = np.where(np.minimum(width, at_most) < _WHOLE_MM_FROM, 10.0, 1.0)
            up = np.ceil(width * steps_per_mm - _ROUND_UP_SLACK)
            down = np.floor(at_most * steps_per_mm + _ROUND_DOWN_SLACK)
            rounded = np.minimum(up, down) / steps_per_mm
            return np.asarray(np.clip(rounded, self._face_width.low, self._face_width.high))
        listed = self._face_width.grid().astype(float)
        up = np.searchsorted(listed, width)
        down = np.searchsorted(listed, at_most * (1 + _ROUND_UP_SLACK)) - 1
        return np.asarray(listed[np.clip(np.minimum(up, down), 0, len(listed) - 1)])

    def calibrate(self, rows: Rows) -> None:
        """Correct later nominal ratings by their median error on these rows under the spectrum."""
        if self._train.setting.spectrum == STEADY:
            return
        full, nominal = self._evaluate(rows, nominal=False), self._evaluate(rows, nominal=True)
        for name in _WIDTH_EXPONENTS.keys() & full.keys():
            errors = (full[name] / nominal[name])[nominal[name] * full[name] > 0]
            if len(errors):
                self._spectrum_corrections[name] *= float(np.median(errors))

    def _evaluate(self, rows: Rows, *, nominal: bool) -> Rows:
        self.evaluations += len(rows["module"])
        setting, duty = self._train.setting, self._train.duty(rows["upstream_ratio"])
        if not nominal:
            return self.stage.evaluate(setting, rows, *duty)
        outputs = self.stage.evaluate(setting._replace(spectrum=STEADY), rows, *duty)
        for name in _WIDTH_EXPONENTS.keys() & outputs.keys():
            outputs[name] = outputs[name] * self._spectrum_corrections[name]
        return outputs

    def _width_factor(self, outputs: Rows) -> Array:
        """The factor on the face width that would just meet the lower bounds; 1 with no rating."""
        factors = [
            (bound / outputs[name]) ** (1 / _WIDTH_EXPONENTS[name])
            for name, bound in self._lower_bounds.items()
            if name in outputs
        ]
        least = np.full(len(outputs["mass"]), _WIDTH_FACTOR_RANGE[0])
        return np.asarray(np.nan_to_num(np.max([least, *factors], axis=0), nan=1, posinf=1))

    def _needed_width(self, rows: Rows, outputs: Rows) -> Array:
        """The limit on the aspect ratio prevails, so a stage that is too small stays too weak."""
        allowed = self._max_aspect_ratio / outputs["aspect_ratio"]
        allowed = np.nan_to_num(allowed, nan=1, posinf=_WIDTH_FACTOR_RANGE[1])
        width = rows["face_width"]
        return self.round_width(width * self._width_factor(outputs), at_most=width * allowed)

    def _round_up(self, name: str, wanted: Array) -> Array:
        """To the variable's grid, or its last value."""
        grid = self.grids[name]
        return np.asarray(grid[np.minimum(np.searchsorted(grid, wanted), len(grid) - 1)])

    def _with_outputs(self, rows: Rows, outputs: Rows) -> Rows:
        """The violation is the sum of the shortfalls, each as a share of its bound."""
        values = rows | outputs
        is_rated = np.isfinite(outputs["contact_safety"] * outputs["root_safety"] * outputs["mass"])
        violation = np.where(is_rated, 0.0, np.nan)
        for name, limit in self._limits:
            if name in values:
                for margin in limit.margins(values[name]):
                    violation += np.maximum(-margin, 0.0)
        kept = {name: outputs[name] for name in _KEPT_OUTPUTS}
        return rows | kept | {"violation": np.fmin(violation, _CANNOT_MESH)}


def copy_rows(rows: Columns) -> Rows:
    return {name: column.copy() for name, column in rows.items()}


def put_rows(rows: Rows, indices: Array, replacements: Columns) -> None:
    for name, column in rows.items():
        column[indices] = replacements[name]


def choose_rows(condition: Array, if_true: Columns, if_false: Columns) -> Rows:
    return {name: np.where(condition, if_true[name], if_false[name]) for name in if_false}
