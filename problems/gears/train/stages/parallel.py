"""A parallel stage of spur or helical gears: its mesh, its mass and its losses."""

from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np

from problems.gears.geometry import Rack
from problems.gears.shifts import centre_distances, pinion_shift_margin
from problems.gears.steel import DENSITY, disc_mass
from problems.gears.train.stages.base import (
    FACE_WIDTH,
    MODULE,
    Meshes,
    Rows,
    Setting,
    Stage,
    diameters,
    mean_diameter,
    rate_mesh,
    shift_variable,
    side_clearance,
    worst,
)
from synth import Integer, Real
from synth.authoring import Array, Columns, Variable, combinations, take

_WHEEL_RIM = 3.5  # modules; more than 1.2 tooth depths, so that Y_B is 1
_SEARCHED_RATIOS = (1.0, 8.0)
_FOR_THE_SHAFTS = ("tip_diameter_1", "tip_diameter_2", "root_diameter_1", "root_diameter_2")
_VARIABLES: dict[str, Variable] = {
    "pinion_teeth": Integer(17, 40, valid=(6, 300), description="Number of teeth of the pinion"),
    "wheel_teeth": Integer(20, 200, valid=(6, 1000), description="Number of teeth of the wheel"),
    "module": MODULE,
    "helix_angle": Real(
        8,
        24,
        "deg",
        step=1,
        valid=(0, 45),
        description="Helix angle at the reference circle",
        decimals=4,
    ),
    "pinion_shift": shift_variable("pinion"),
    "wheel_shift": shift_variable("wheel"),
    "face_width": FACE_WIDTH,
}


class Parallel(Stage):
    """The wheel is on the slow shaft, and the pinion on the fast one.

    A design may have a `shaft_slope`, as `rate_pairs` takes it.
    """

    name = "helical"
    teeth: ClassVar[tuple[str, ...]] = ("pinion_teeth", "wheel_teeth")
    shifts: ClassVar[tuple[str, ...]] = ("pinion_shift", "wheel_shift")
    key_outputs = ("axial_force",)

    def tooth_combinations(self, grids: Columns) -> Rows:
        """Those of a usual ratio; all, if the study leaves none of those."""
        rows = combinations({name: grids[name] for name in self.teeth})
        ratio = self.ratio(rows)
        usual = (ratio >= _SEARCHED_RATIOS[0]) & (ratio <= _SEARCHED_RATIOS[1])
        return take(rows, usual) if usual.any() else rows

    def ratio(self, design: Columns) -> Array:
        return np.asarray(design["wheel_teeth"] / design["pinion_teeth"])

    def sizes(self, variables: Mapping[str, Variable]) -> tuple[Variable, Variable, Variable]:
        return variables["pinion_teeth"], variables["module"], variables["face_width"]

    def pair(self, rack: Rack, design: Columns) -> Rows:
        """The dimensions that `rate_pairs` takes. The pinion is gear 1."""
        pinion, wheel = design["pinion_teeth"], design["wheel_teeth"]
        module, helix = design["module"], design["helix_angle"]
        shift_sum = design["pinion_shift"] + design["wheel_shift"]
        return {
            **{name: design[name] for name in ("module", "helix_angle", "face_width")},
            **{"teeth_1": pinion, "teeth_2": wheel, "shift_1": design["pinion_shift"]},
            "centre_distance": centre_distances(pinion + wheel, module, helix, shift_sum, rack),
        }

    def gear_widths(self, design: Columns) -> tuple[Array, Array]:
        return design["face_width"], design["face_width"]

    def rate_meshes(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Meshes:
        pair, ratio = self.pair(setting.conditions.rack, design), self.ratio(design)
        duty = {"torque": torque / ratio, "speed": speed * ratio}
        if "shaft_slope" in design:
            duty["shaft_slope"] = design["shaft_slope"]
        return {("pinion", "wheel"): rate_mesh(setting, pair | duty)}

    def evaluate(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Rows:
        [pair] = self.rate_meshes(setting, design, torque, speed).values()
        widths, masses = self.gear_widths(design), _masses(setting, pair)
        gear_mass, widest = (
            masses.pinion * widths[0] + masses.wheel * widths[1],
            np.maximum(*widths),
        )
        margin = pinion_shift_margin(
            *(pair[f"{n}_{k}"] for n in ("teeth", "shift") for k in (1, 2))
        )
        return {
            "ratio": self.ratio(design),
            "centre_distance": pair["centre_distance"],
            "outer_diameter": _outer_diameter(pair),
            "height": np.maximum(pair["tip_diameter_1"], pair["tip_diameter_2"]),
            "length": widest + 2 * side_clearance(pair["module"]),
            "mass": gear_mass + masses.band * widest + masses.walls,
            "gear_mass": gear_mass,
            "band_mass": masses.band * widest,
            "mass_per_width": masses.pinion + masses.wheel + masses.band,
            "efficiency": pair["efficiency"] - setting.other_losses,
            **worst([pair | {"pinion_shift_margin": margin}]),
            "wheel_width_ratio": widths[1] / pair["tip_diameter_2"],
            "axial_force": pair["axial_force"],
            **{name: pair[name] for name in _FOR_THE_SHAFTS},
        }

    def leading_mesh(self, setting: Setting, teeth: Columns, torque: Any, speed: Any) -> Rows:
        ratio, counts = self.ratio(teeth), (teeth[name] for name in self.teeth)
        duty = {"torque": torque / ratio, "speed": speed * ratio, "planets": np.ones_like(ratio)}
        return dict(zip(("teeth_1", "teeth_2"), counts, strict=True)) | duty

    def leading_shift_margin(self, teeth_1: Any, teeth_2: Any, shift_1: Any, shift_2: Any) -> Array:
        return pinion_shift_margin(teeth_1, teeth_2, shift_1, shift_2)

    def least_mass(self, setting: Setting, pair: Columns) -> tuple[Array, Array]:
        masses = _masses(setting, {**pair, **diameters(setting.conditions.rack, pair)})
        return masses.walls, masses.pinion + masses.wheel + masses.band


HELICAL = Parallel(_VARIABLES)


class _Masses(NamedTuple):
    """All but the walls are for each mm of face width."""

    pinion: Array
    wheel: Array  # inside its rim, it is a thinner web
    band: Array  # the casing is a band round the tips, and two end walls
    walls: Array


def _masses(setting: Setting, pair: Columns) -> _Masses:
    web = disc_mass(np.maximum(pair["root_diameter_2"] - 2 * _WHEEL_RIM * pair["module"], 0.0))
    wheel = disc_mass(mean_diameter(pair, 2)) - (1 - setting.wheel_web) * web
    tips = pair["tip_diameter_1"] / 2, pair["tip_diameter_2"] / 2
    area, perimeter = _envelope(pair["centre_distance"], *tips)
    wall = DENSITY * setting.casing_wall * _outer_diameter(pair)
    return _Masses(disc_mass(mean_diameter(pair, 1)), wheel, wall * perimeter, 2 * wall * area)


def _outer_diameter(pair: Columns) -> Any:
    return pair["centre_distance"] + (pair["tip_diameter_1"] + pair["tip_diameter_2"]) / 2


def _envelope(distance: Array, radius_1: Array, radius_2: Array) -> tuple[Array, Array]:
    """The area and the length of a band round two circles."""
    tilt = np.arcsin(np.clip((radius_2 - radius_1) / distance, -1.0, 1.0))
    arcs, straight = (np.pi - 2 * tilt, np.pi + 2 * tilt), distance * np.cos(tilt)
    return (
        (arcs[0] * radius_1**2 + arcs[1] * radius_2**2) / 2 + (radius_1 + radius_2) * straight,
        arcs[0] * radius_1 + arcs[1] * radius_2 + 2 * straight,
    )
