"""A parallel stage of helical gears: its mesh, its mass and its losses."""

from typing import Any

import numpy as np

from problems.gears.shifts import centre_distances
from problems.gears.steel import DENSITY
from problems.gears.train.stage import (
    FACE_WIDTH,
    MODULE,
    Meshes,
    Rows,
    Setting,
    Stage,
    rate_mesh,
    shift_variable,
    worst,
)
from synth import Integer, Real
from synth.authoring import Array, Columns, Variable, combinations, take

_WHEEL_RIM = 3.5  # modules; more than 1.2 tooth depths, so that Y_B is 1
_SEARCHED_RATIOS = (1.0, 8.0)
_VARIABLES: dict[str, Variable] = {
    "pinion_teeth": Integer(17, 40, valid=(6, 300), description="Number of teeth of the pinion"),
    "wheel_teeth": Integer(20, 200, valid=(6, 1000), description="Number of teeth of the wheel"),
    "module": MODULE,
    "helix_angle": Real(
        8, 24, "deg", step=1, valid=(0, 45), description="Helix angle at the reference circle"
    ),
    "pinion_shift": shift_variable("pinion"),
    "wheel_shift": shift_variable("wheel"),
    "face_width": FACE_WIDTH,
}


class Helical(Stage):
    """The wheel is on the slow shaft, and the pinion on the fast one."""

    name = "helical"
    variables = _VARIABLES
    teeth = ("pinion_teeth", "wheel_teeth")
    fast_teeth = "pinion_teeth"
    shifts = ("pinion_shift", "wheel_shift")
    key_outputs = ("axial_force",)

    def tooth_combinations(self, grids: Columns) -> Rows:
        """Those of a usual ratio; all, if the study leaves none of those."""
        rows = combinations({name: grids[name] for name in self.teeth})
        ratio = self.ratio(rows)
        usual = (ratio >= _SEARCHED_RATIOS[0]) & (ratio <= _SEARCHED_RATIOS[1])
        return take(rows, usual) if usual.any() else rows

    def ratio(self, design: Columns) -> Array:
        return np.asarray(design["wheel_teeth"] / design["pinion_teeth"])

    def rate_meshes(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Meshes:
        pinion, wheel, ratio = design["pinion_teeth"], design["wheel_teeth"], self.ratio(design)
        module, helix = design["module"], design["helix_angle"]
        shift_sum = design["pinion_shift"] + design["wheel_shift"]
        rack = setting.conditions.rack
        pair = {
            **{name: design[name] for name in ("module", "helix_angle", "face_width")},
            **{"teeth_1": pinion, "teeth_2": wheel, "shift_1": design["pinion_shift"]},
            **{"torque": torque / ratio, "speed": speed * ratio},
            "centre_distance": centre_distances(pinion + wheel, module, helix, shift_sum, rack),
        }
        return {("pinion", "wheel"): rate_mesh(setting, pair)}

    def evaluate(self, setting: Setting, design: Columns, torque: Any, speed: Any) -> Rows:
        [pair] = self.rate_meshes(setting, design, torque, speed).values()
        distance, width = pair["centre_distance"], design["face_width"]
        tips = pair["tip_diameter_1"] / 2, pair["tip_diameter_2"] / 2
        roots = pair["root_diameter_1"] / 2, pair["root_diameter_2"] / 2
        diameter = distance + tips[0] + tips[1]

        # Teeth count to half their depth. Inside its rim, the wheel is a thinner web.
        discs = sum((tip + root) ** 2 / 4 for tip, root in zip(tips, roots, strict=True))
        web = np.maximum(roots[1] - _WHEEL_RIM * design["module"], 0.0) ** 2
        gears = DENSITY * np.pi * (discs - (1 - setting.wheel_web) * web)
        # The casing is a band round the tips, and two end walls.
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
