"""Size thousands of candidates for one stage at once: their modules and least face widths.

A candidate is a row. It holds the stage's variables, its `ratio`, the `upstream_ratio` that sets
its torque and speed, the outputs that its cost needs, and its constraint `violation`.

Two shortcuts save most of the ratings. Under a spectrum, a `nominal` rating takes the nominal load
alone, and corrects its safety factors. And `estimate_width` extrapolates from one rating, where
`fit_width` iterates.
"""

import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from problems.gears.common.spectrum import STEADY
from problems.gears.planetary.bearings import WIDTH_EXPONENT
from problems.gears.train.search.candidates import DISTANCE_TOLERANCE, Candidates
from problems.gears.train.search.weights import TERMS
from problems.gears.train.stages.base import USUAL_ASPECT_RATIO, Rows
from problems.gears.train.stages.planets import WithPlanets
from synth.authoring import Array, Columns, take

# The outputs that a wider face raises, and the power of the width with which each one grows.
_WIDTH_EXPONENTS = {
    "contact_safety": 0.5,
    "root_safety": 1.0,
    "scuffing_safety": 0.7,
    "bearing_safety": WIDTH_EXPONENT,
    "face_modules": 1.0,
    "wheel_width_ratio": 1.0,
}
_KEPT_OUTPUTS = (
    *dict.fromkeys(term.column for term in TERMS.values()),
    "centre_distance",
    "violation",
)
_CANNOT_MESH = 100.0  # the greatest violation, which teeth that have no rating are given

# First guesses. They are ordinary proportions, and need only be of the right order.
_FIRST_SIZE = 40.0  # module times all the teeth, in mm, for 1 N·m; it grows with the cube root
_FIRST_HELIX_ANGLE = 12.0  # deg
_FIRST_SHIFT = 0.3
_FIRST_RIM = 3.0  # modules
_FIRST_FACE_MODULES = 15.0

_MODULE_UNDERSIZE = 0.97  # a slightly wider face is lighter than the next module, 9 % or more up
_LEAST_SLOPE = 0.4  # of a secant, over that of the exponents above
_MAX_WIDTH_ITERATIONS = 12
_TWO_WAY_ITERATIONS = 4  # later ones only widen, so that a width cannot swing between two steps
_WIDTH_FACTOR_RANGE = (1e-3, 1e6)  # keeps a width that no limit bounds positive and finite

# Allowances for rounding error, so that a value on a grid point or a limit counts as on it.
_SLACK = 1e-9
_ROUNDING = 1e-12


class Mounting(NamedTuple):
    """What its shafts ask of a parallel stage. The sizes are for 1 N·m on the pinion."""

    shaft_slope: Any
    least_root_diameter: Any  # of the pinion
    least_centre_distance: Any


class StageSizer:
    """Each method returns new rows. They may have the columns of a `Mounting`."""

    def __init__(self, candidates: Candidates, mounting: Mounting | None = None) -> None:
        self.candidates, self.stage, self.evaluations = candidates, candidates.stage, 0
        held = {*candidates.teeth, *self.stage.widths, candidates.closing_shift}
        self.grids = {name: grid for name, grid in candidates.grids.items() if name not in held}
        self._train, self._limits, self._mounting = candidates.train, candidates.limits, mounting
        # A calculated K_Hβ grows with the width. A wide face is then of little use, and the
        # exponents overstate what it gains.
        self.calculates_face_factor = math.isnan(
            self._train.setting.conditions.factors.face_contact
        )
        self._spectrum_corrections: dict[str, float] = {}
        self._lower_bounds = {
            name: max(limit.min or 0.0 for limited, limit in self._limits if limited == name)
            for name in _WIDTH_EXPONENTS.keys() & dict(self._limits).keys()
        }
        self._max_aspect_ratio = min(
            (limit.max for name, limit in self._limits if name == "aspect_ratio" and limit.max),
            default=math.inf,
        )

    def mounted(self, teeth: Rows, upstream_ratio: Array) -> Rows:
        """After stages of this ratio, and on any shafts."""
        rows = teeth | {"upstream_ratio": upstream_ratio}
        for name, value in self._mounting._asdict().items() if self._mounting else ():
            rows[name] = np.full(len(upstream_ratio), value)
        return rows

    def clearing(self, rows: Rows, wheel: Array, clearance: float) -> Rows:
        """Far enough apart for the slow shaft to clear a wheel of this diameter on the fast one."""
        torque, _ = self._train.duty(rows["upstream_ratio"], rows["ratio"])
        needed = (wheel + self._train.diameter_for(torque)) / 2 + clearance
        rows = {name: np.zeros(len(wheel)) for name in Mounting._fields} | rows
        least = np.maximum(rows["least_centre_distance"], needed / np.cbrt(torque / rows["ratio"]))
        growth = np.fmax(needed / rows["centre_distance"], 1.0)
        return self._resized(rows | {"least_centre_distance": least}, growth * (1 - _SLACK))

    def first_guess(self, teeth: Rows, upstream_ratio: Array) -> Rows:
        torque, _ = self._train.duty(upstream_ratio, teeth["ratio"])
        guesses: dict[str, Any] = {
            "helix_angle": _FIRST_HELIX_ANGLE,
            **dict.fromkeys(self.stage.shifts, _FIRST_SHIFT),
            **dict.fromkeys(("planet_rim", "ring_rim"), _FIRST_RIM),
        }
        if "module" in self.grids:
            count = sum(teeth[name] for name in self.stage.teeth)
            guesses["module"] = _FIRST_SIZE * np.cbrt(torque) / count
        if "shift_sum" in teeth:
            guesses["pinion_shift"] = np.maximum(teeth["shift_sum"] / 2, _FIRST_SHIFT)
        rows = self.mounted(teeth, upstream_ratio)
        for name in self.grids:
            rows[name] = self._round_up(name, np.broadcast_to(guesses[name], torque.shape) - _SLACK)
        for name in self.stage.widths:
            rows[name] = self._round_width(name, _FIRST_FACE_MODULES * rows["module"])
        return self.estimate_width(self.candidates.closed(rows), nominal=True)

    def scale_to_duty(self, rows: Rows, upstream_ratio: Array) -> Rows:
        """The same teeth under other torques. Similar gears keep b·m² in step with the torque."""
        factor = self._train.load_factor(upstream_ratio / rows["upstream_ratio"])
        scaled = self._resized(rows, _MODULE_UNDERSIZE * np.cbrt(factor), factor)
        return self.estimate_width(scaled | {"upstream_ratio": upstream_ratio}, nominal=True)

    def fit_module(self, rows: Rows) -> Rows:
        """With the module at which the face that is needed has about the usual aspect ratio."""
        outputs = self._evaluate(rows, nominal=True)
        prefixes = self.stage.widths.values()
        factors = [self._width_factor(outputs, prefix) for prefix in prefixes]
        usual = USUAL_ASPECT_RATIO / 2 if self.calculates_face_factor else USUAL_ASPECT_RATIO
        aspects = [outputs[f"{p}aspect_ratio"] * f for p, f in zip(prefixes, factors, strict=True)]
        # At constant b·m², the aspect ratio falls with the cube of the module.
        growth = np.cbrt(np.max(aspects, axis=0) / min(self._max_aspect_ratio, usual))
        growth = np.max([growth, *self._room_needed(rows, outputs)], axis=0)
        resized = self._resized(rows, np.nan_to_num(growth, nan=1.0), *factors)
        return self.estimate_width(resized, nominal=True)

    def with_module(self, rows: Rows, module: Array, *factors: Any) -> Rows:
        """It carries the same torque at about the same b·m², times the factor of each face."""
        shrinks = (rows["module"] / module) ** 2
        widths = {
            name: self._round_width(name, rows[name] * factor * shrinks)
            for name, factor in zip(self.stage.widths, itertools.cycle(factors or [1.0]))
        }
        return rows | widths | {"module": module}

    def estimate_width(self, rows: Rows, *, nominal: bool) -> Rows:
        """With the least face widths and their outputs, as extrapolated from one rating."""
        outputs = self._evaluate(rows, nominal=nominal)
        widths = {}
        for name, prefix in self.stage.widths.items():
            widths[name] = self._widened(name, rows, outputs, self._width_factor(outputs, prefix))
            growth, added = widths[name] / rows[name], widths[name] - rows[name]
            outputs["mass"] = outputs["mass"] + outputs[f"{prefix}mass_per_width"] * added
            outputs["length"] = outputs["length"] + added
            for output, exponent in (*_WIDTH_EXPONENTS.items(), ("aspect_ratio", 1.0)):
                if prefix + output in outputs:
                    outputs[prefix + output] = outputs[prefix + output] * growth**exponent
        for output in (*_WIDTH_EXPONENTS, "aspect_ratio"):
            faces = [
                outputs[p + output] for p in self.stage.widths.values() if p + output in outputs
            ]
            if faces:
                is_most = output == "aspect_ratio"
                outputs[output] = (
                    np.max(faces, axis=0) * (1 - _SLACK) if is_most else np.min(faces, 0)
                )
        return self._with_outputs(rows | widths, outputs)

    def fit_width(self, rows: Rows, *, nominal: bool) -> Rows:
        """With the least face widths, by the secant method, and the outputs at those widths."""
        rows, active = copy_rows(rows), np.arange(len(rows["ratio"]))
        earlier: dict[str, Array] = {}  # for each face, the logarithms of its width and its factor
        for iteration in range(1, _MAX_WIDTH_ITERATIONS + 1):
            current = take(rows, active)
            outputs = self._evaluate(current, nominal=nominal)
            rated = self._with_outputs(current, outputs)
            for name in _KEPT_OUTPUTS:
                rows[name][active] = rated[name]
            needed, changes = {}, np.zeros(len(active), dtype=bool)
            for name, prefix in self.stage.widths.items():
                now = np.log([current[name], self._width_factor(outputs, prefix)])
                widened, lowered = now - earlier.get(name, now)
                slope = np.clip(np.nan_to_num(-lowered / widened, nan=1.0), _LEAST_SLOPE, 1.0)
                needed[name] = self._widened(name, current, outputs, np.exp(now[1] / slope))
                if iteration > _TWO_WAY_ITERATIONS:
                    needed[name] = np.maximum(needed[name], current[name])
                earlier[name], changes = now, changes | (needed[name] != current[name])
            if iteration == _MAX_WIDTH_ITERATIONS or not changes.any():
                break
            active = active[changes]
            for name, width in needed.items():
                rows[name][active], earlier[name] = width[changes], earlier[name][:, changes]
        return rows

    def trim_width(self, rows: Rows) -> Rows:
        """Narrow each face step by step while it is feasible, where `fit_width` may stop short."""
        for name in self.stage.widths if self.calculates_face_factor else ():
            for _ in range(2 * _MAX_WIDTH_ITERATIONS):
                width = rows[name]
                trial = rows | {name: self._round_width(name, width, at_most=width * (1 - _SLACK))}
                trial = self._with_outputs(trial, self._evaluate(trial, nominal=False))
                better = (trial["violation"] == 0) & (trial[name] < width)
                if not better.any():
                    break
                rows = choose_rows(better, trial, rows)
        return rows

    def rated(self, rows: Rows) -> Rows:
        """With the outputs at the widths that they have, under the whole spectrum."""
        return self._with_outputs(rows, self._evaluate(rows, nominal=False))

    def calibrate(self, rows: Rows) -> None:
        """Correct later nominal ratings by their median error on these rows under the spectrum."""
        if self._train.setting.spectrum == STEADY:
            return
        full, nominal = self._evaluate(rows, nominal=False), self._evaluate(rows, nominal=True)
        for prefix, output in itertools.product(
            {"", *self.stage.widths.values()}, _WIDTH_EXPONENTS
        ):
            if (name := prefix + output) in full:
                errors = (full[name] / nominal[name])[nominal[name] * full[name] > 0]
                if len(errors):
                    earlier = self._spectrum_corrections.get(name, 1.0)
                    self._spectrum_corrections[name] = earlier * float(np.median(errors))

    def _evaluate(self, rows: Rows, *, nominal: bool) -> Rows:
        self.evaluations += len(rows["ratio"]) * (
            1 + isinstance(self.stage, WithPlanets)
        )  # of meshes
        setting, duty = self._train.setting, self._train.duty(rows["upstream_ratio"], rows["ratio"])
        if not nominal:
            return self.stage.evaluate(setting, rows, *duty)
        outputs = self.stage.evaluate(setting._replace(spectrum=STEADY), rows, *duty)
        return outputs | {name: outputs[name] * k for name, k in self._spectrum_corrections.items()}

    def _resized(self, rows: Rows, growth: Array, *width_factors: Array) -> Rows:
        """With the module grown by at least so much, if it is free."""
        module = rows["module"]
        if "module" in self.grids:
            module = self._round_up("module", module * growth)
        return self.with_module(rows, module, *width_factors)

    def _width_factor(self, outputs: Rows, prefix: str) -> Array:
        """The factor on a face width that would just meet the lower bounds; 1 with no rating."""
        factors = [
            (bound / outputs[prefix + name]) ** (1 / _WIDTH_EXPONENTS[name])
            for name, bound in self._lower_bounds.items()
            if prefix + name in outputs
        ]
        least = np.full(len(outputs["mass"]), _WIDTH_FACTOR_RANGE[0])
        factor = np.maximum.reduce([least, *factors])
        return np.where(np.isfinite(factor), factor, 1.0)

    def _widened(self, name: str, rows: Rows, outputs: Rows, factor: Array) -> Array:
        """The limit on the aspect ratio prevails, so a stage that is too small stays too weak."""
        allowed = self._max_aspect_ratio / outputs[f"{self.stage.widths[name]}aspect_ratio"]
        widest = rows[name] * np.fmin(allowed, _WIDTH_FACTOR_RANGE[1])
        return self._round_width(name, rows[name] * factor, at_most=widest)

    def _round_width(self, name: str, width: Array, at_most: Any = math.inf) -> Array:
        """Up to the next face width that is allowed, but no further than the last in `at_most`."""
        listed = self.candidates.grids[name]
        up = np.searchsorted(listed, width * (1 - _ROUNDING))
        down = np.searchsorted(listed, at_most * (1 + _ROUNDING)) - 1
        return np.asarray(listed[np.clip(np.minimum(up, down), 0, len(listed) - 1)])

    def _round_up(self, name: str, wanted: Array) -> Array:
        """To the variable's grid, or its last value."""
        grid = self.grids[name]
        return np.asarray(grid[np.minimum(np.searchsorted(grid, wanted), len(grid) - 1)])

    def _room_needed(self, rows: Rows, outputs: Rows) -> list[Array]:
        """The sizes that any shafts ask for, over those that the stage has."""
        if "least_root_diameter" not in rows:
            return []
        scale = np.cbrt(self._train.duty(rows["upstream_ratio"], rows["ratio"])[0] / rows["ratio"])
        return [
            scale * rows["least_root_diameter"] / outputs["root_diameter_1"],
            scale * rows["least_centre_distance"] / outputs["centre_distance"],
        ]

    def _with_outputs(self, rows: Rows, outputs: Rows) -> Rows:
        """The violation is the sum of the shortfalls, each as a share of its bound."""
        values = rows | outputs
        is_rated = np.isfinite(outputs["contact_safety"] * outputs["root_safety"] * outputs["mass"])
        margins = [m for n, limit in self._limits if n in values for m in limit.margins(values[n])]
        margins += [1 + _SLACK - share for share in self._room_needed(rows, outputs)]
        if distance := self.candidates.distance:
            margins.append(DISTANCE_TOLERANCE / 2 - np.abs(outputs["centre_distance"] - distance))
        violation = np.where(is_rated, 0.0, np.nan) - np.minimum(margins, 0.0).sum(axis=0)
        outputs = outputs | {"loss": 100 - outputs["efficiency"]}
        outputs["violation"] = np.fmin(violation, _CANNOT_MESH)
        return rows | {name: outputs[name] for name in _KEPT_OUTPUTS}


def copy_rows(rows: Columns) -> Rows:
    return {name: column.copy() for name, column in rows.items()}


def put_rows(rows: Rows, indices: Array, replacements: Columns) -> None:
    for name, column in rows.items():
        column[indices] = replacements[name]


def choose_rows(condition: Array, if_true: Columns, if_false: Columns) -> Rows:
    return {name: np.where(condition, if_true[name], if_false[name]) for name in if_false}
