"""What a study says about a layshaft gearbox, and the meshes that follow from it."""

from typing import NamedTuple, Self

import pydantic

from problems.gears.common.inputs import RatingInputs
from problems.gears.common.spectrum import (
    STEADY,
    LoadBin,
    Spectrum,
    check_life,
    check_scale,
    check_table,
    from_table,
    greatest_reversal,
    tidied,
    total_hours,
)
from problems.gears.common.validity import LEAST_FACE_MODULES
from problems.gears.layshaft.gear_list import DIRECT, check_gears
from synth import InputError, InputModel, field

# Each mesh has these variables, behind its name: constant_module, gear_1_module, ...
MESH_VARIABLES = ("module", "helix_angle", "teeth_1", "teeth_2", "shift_1", "face_width")


class Gear(InputModel):
    ratio: float = field("Overall; 1 is the direct gear, and needs no pair", min=0.2, max=20)
    hours: float | None = field(
        "Running time at full torque", "h", default=None, example=10, above=0, max=1e6
    )
    spectrum: list[LoadBin] | None = field(
        "Loads on the input shaft in this gear; if hours is given too, they are stretched to it",
        default=None,
    )


class ShaftDiameters(InputModel):
    input: float = field("Under the constant mesh", "mm", default=0, min=0, max=1000)
    layshaft: float = field("Under all its gears", "mm", default=0, min=0, max=1000)
    output: float = field("Under the gears' wheels", "mm", default=0, min=0, max=1000)


class MeshDuty(NamedTuple):
    """One pair of the box. The constant mesh has no overall ratio."""

    name: str
    overall_ratio: float | None
    hours: float
    shafts: tuple[float, float]  # diameters under gear 1 and gear 2
    spectrum: Spectrum


class _Box(InputModel):
    torque: float = field("At the input", "N*m", example=300, above=0, max=1e6, typical=(1, 5e4))
    speed: float = field(
        "Of the input", "rpm", example=3500, above=0, max=1e5, typical=(100, 2.5e4)
    )
    gears: list[Gear] = field(
        "2 to 8 gears, overdrives included",
        example=[
            {"ratio": 3.3, "hours": 2},
            {"ratio": 2.0, "hours": 10},
            {"ratio": 1.4, "hours": 30},
            {"ratio": 1.0},
            {"ratio": 0.8, "hours": 60},
        ],
    )
    ratio_tolerance: float = field("On each overall ratio", "%", default=2, min=0, max=20)
    modules: list[float] = field(
        "Normal modules to choose from",
        "mm",
        default=[1.5, 1.75, 2, 2.25, 2.5, 2.75, 3, 3.5, 4, 4.5, 5, 6],
        min=0.001,
        max=50,
        typical=(0.5, 20),
    )
    helix_angles: list[float] = field(
        "To choose from; 0 is spur", "deg", default=[15, 18, 21, 24, 27, 30], min=0, max=45
    )
    width_ratio: float = field("Most face width over centre distance", default=0.3, min=0.05, max=1)
    centre_distance: float | None = field(
        "Fixes it, for a new gear set in an existing case",
        "mm",
        default=None,
        example=80,
        min=5,
        max=2000,
    )
    coprime_teeth: bool = field("Allow no common factor in a pair's teeth", default=False)
    max_axial_force: float | None = field(
        "Net thrust on the layshaft in any gear", "N", default=None, example=3000, min=0, max=1e8
    )
    shaft_diameters: ShaftDiameters = field(
        "What the root circles must clear; include any bearing and rim", default={}
    )


class _Grid(InputModel):
    centre_distance_step: float = field("Of the grid", "mm", default=0.5, min=0.05, max=50)
    face_width_step: float | None = field(
        "Widths are trimmed to it; by default 0.1 mm, or 0.5 mm if load factors are calculated",
        "mm",
        default=None,
        example=0.5,
        min=0.05,
        max=10,
    )
    min_face_modules: float = field(
        "The narrowest face, in modules", default=LEAST_FACE_MODULES, min=0, max=30
    )
    min_teeth: int = field("On any gear", default=13, min=5, max=100)
    max_teeth: int = field("On any gear", default=200, min=10, max=500)
    min_constant_mesh_ratio: float = field("Of the grid", default=1.0, min=0.2, max=10)
    max_constant_mesh_ratio: float = field("Of the grid", default=3.0, min=0.2, max=10)
    min_shift: float = field("Of each gear", default=-0.5, min=-1, max=1.5)
    max_shift: float = field("Of each gear", default=0.8, min=-1, max=1.5)
    shift_step: float = field("Of the driving gear's shift", default=0.1, min=0.01, max=1)
    min_shift_sum: float = field("Of a pair", default=-0.3, min=-1.5, max=3)
    max_shift_sum: float = field("Of a pair", default=1.0, min=-1.5, max=3)


class Inputs(_Grid, RatingInputs, _Box):
    @pydantic.model_validator(mode="after")
    def _is_consistent(self) -> Self:
        check_gears([gear.ratio for gear in self.gears])
        for number, gear in enumerate(self.gears, 1):
            check_table(gear.spectrum, f"gears[{number}].spectrum")
            check_scale(gear.spectrum, f"gears[{number}].spectrum", self.torque, self.speed)
            if gear.ratio != DIRECT:
                check_life(gear.spectrum, gear.hours, f"gears[{number}].hours")
            if gear.ratio != DIRECT and gear.hours is None and gear.spectrum is None:
                raise InputError(
                    "is missing. Give this gear's running time at full torque, like hours = 10, "
                    "or its spectrum.",
                    f"gears[{number}].hours",
                )
        for name in ("modules", "helix_angles"):
            if not getattr(self, name):
                raise InputError("is empty. List at least one value.", name)
        for name in ("teeth", "constant_mesh_ratio", "shift", "shift_sum"):
            if (low := getattr(self, f"min_{name}")) > (high := getattr(self, f"max_{name}")):
                message = f"{low:g} is above max_{name}, {high:g}. Lower it, or raise that."
                raise InputError(message, f"min_{name}")
        return self

    def reversal(self) -> float:
        return greatest_reversal(*(gear.spectrum for gear in self.gears if gear.ratio != DIRECT))

    def width_step(self) -> float:
        """Calculated load factors can grow with the width, so then every width must be rated."""
        calculated = None in self.load_factors.model_dump().values()
        return self.face_width_step or (0.5 if calculated else 0.1)

    def meshes(self) -> list[MeshDuty]:
        """The constant mesh, which runs in every gear but the direct one, and then the gears."""
        shafts = self.shaft_diameters
        gears = [
            MeshDuty(
                f"gear_{n}",
                gear.ratio,
                gear.hours or total_hours(gear.spectrum or ()),
                (shafts.layshaft, shafts.output),
                from_table(gear.spectrum, self.torque, self.speed) if gear.spectrum else STEADY,
            )
            for n, gear in enumerate(self.gears, 1)
            if gear.ratio != DIRECT
        ]
        hours, spectrum = sum(gear.hours for gear in gears), STEADY
        if any(gear.spectrum != STEADY for gear in gears):
            spectrum = tidied(
                [b._replace(hours=b.hours * g.hours / hours) for g in gears for b in g.spectrum]
            )
        under = (shafts.input, shafts.layshaft)
        return [MeshDuty("constant", None, hours, under, spectrum), *gears]
