"""Rate a parallel stage of a speed increaser: its mesh, its mass and its losses."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from problems.gears.common.spectrum import as_array
from problems.gears.rating import rate_pairs
from problems.gears.shifts import centre_distances
from problems.gears.steel import DENSITY
from problems.gears.train.planetary_stage import FACE_WIDTH, MODULE, SHIFT
from problems.gears.train.stage import Mesh, Rated, Setting, combinations, completed, worst
from synth import Integer, Real
from synth.authoring import Array, Columns, Variable

_WHEEL_RIM = 3.5  # modules; more than 1.2 tooth depths, so that Y_B is 1
_RATIOS = (1.0, 8.0)
_VARIABLES: dict[str, Variable] = {
    "pinion_teeth": Integer(17, 40, valid=(6, 300)),
    "wheel_teeth": Integer(20, 200, valid=(6, 1000)),
    "module": MODULE,
    "helix_angle": Real(8, 24, "deg", step=1, valid=(0, 45)),
    "pinion_shift": SHIFT,
    "wheel_shift": SHIFT,
    "face_width": FACE_WIDTH,
}


@dataclass(frozen=True)
class Helical:
    name = "helical"
    teeth: tuple[str, ...] = ("pinion_teeth", "wheel_teeth")
    shifts = ("pinion_shift", "wheel_shift")
    shown: tuple[str, ...] = ("axial_force",)

    def variables(self) -> Mapping[str, Variable]:
        return _VARIABLES

    def toothings(self, values: Columns) -> Rated:
        rows = combinations(values, self.teeth)
        kept = (self.ratio(rows) >= _RATIOS[0]) & (self.ratio(rows) <= _RATIOS[1])
        return {name: column[kept] for name, column in rows.items()} if kept.any() else rows

    def ratio(self, design: Columns) -> Array:
        return np.asarray(design["wheel_teeth"] / design["pinion_teeth"])

    def meshes(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> list[Mesh]:
        pinion, wheel, ratio = design["pinion_teeth"], design["wheel_teeth"], self.ratio(design)
        toothing = (pinion + wheel, design["module"], design["helix_angle"])
        shift_sum = design["pinion_shift"] + design["wheel_shift"]
        pair: dict[str, Any] = {
            **{name: design[name] for name in ("module", "helix_angle", "face_width")},
            **{"teeth_1": pinion, "teeth_2": wheel, "shift_1": design["pinion_shift"]},
            **{"torque": torque / ratio, "speed": speed * ratio, "hours": setting.hours},
            "centre_distance": centre_distances(*toothing, shift_sum, setting.conditions.rack),
        }
        rated = rate_pairs(setting.conditions, **pair, spectrum=as_array(setting.spectrum))
        return [Mesh(("pinion", "wheel"), completed(rated | pair))]

    def rate(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Rated:
        [(_, pair)] = self.meshes(setting, design, torque, speed)
        distance, width = pair["centre_distance"], design["face_width"]
        tips = pair["tip_diameter_1"] / 2, pair["tip_diameter_2"] / 2
        roots = pair["root_diameter_1"] / 2, pair["root_diameter_2"] / 2
        diameter = distance + tips[0] + tips[1]

        # Teeth count to half their depth.
        discs = sum((tip + root) ** 2 / 4 for tip, root in zip(tips, roots, strict=True))
        web = np.maximum(roots[1] - _WHEEL_RIM * design["module"], 0.0) ** 2
        gears = DENSITY * np.pi * (discs - (1 - setting.wheel_web) * web)
        area, perimeter = _envelope(distance, *tips)
        wall = DENSITY * setting.casing_wall * diameter
        return {
            "ratio": self.ratio(design),
            "centre_distance": distance,
            "outer_diameter": diameter,
            "mass": (gears + wall * perimeter) * width + 2 * wall * area,
            "gear_mass": gears * width,
            "mass_per_width": gears + wall * perimeter,
            "efficiency": pair["efficiency"] - setting.other_losses,
            **worst([pair]),
            "axial_force": pair["axial_force"],
        }


HELICAL = Helical()


def _envelope(distance: Array, radius_1: Array, radius_2: Array) -> tuple[Array, Array]:
    """The area and the length of a band round two circles."""
    tilt = np.arcsin((radius_2 - radius_1) / distance)
    arcs, straight = (np.pi - 2 * tilt, np.pi + 2 * tilt), distance * np.cos(tilt)
    return (
        (arcs[0] * radius_1**2 + arcs[1] * radius_2**2) / 2 + (radius_1 + radius_2) * straight,
        arcs[0] * radius_1 + arcs[1] * radius_2 + 2 * straight,
    )
