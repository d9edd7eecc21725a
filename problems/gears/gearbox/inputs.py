"""The inputs of a gearbox, and the duty of each mesh that follows from them."""

from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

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
from problems.gears.gearbox.ratios import DIRECT, check_gears
from problems.gears.gearbox.whole.inputs import Shafts
from synth import InputError, InputModel, field

Value = TypeVar("Value")

_SMALL_TORQUE = 100.0  # N·m
# Each mesh has these variables, behind its name: constant_module, gear_1_module, ...
_PAIR_VARIABLES = ("module", "helix_angle", "teeth_1", "teeth_2", "shift_1", "face_width")
_IDLER_VARIABLES = ("idler_teeth", "idler_shift", "shift_2")  # a reverse has these too


class Gear(InputModel):
    ratio: float = field(
        "Overall ratio of this gear, negative for the reverse; with a layshaft, 1 is the direct "
        "gear",
        min=-20,
        max=20,
    )
    hours: float | None = field(
        "Running time in this gear at full torque", "h", default=None, example=10, above=0, max=1e6
    )
    spectrum: list[LoadBin] | None = field(
        "Loads on the input shaft in this gear; if hours is given too, they are stretched to it",
        default=None,
        label="Load spectrum",
    )


def shaft_diameter_field(description: str, label: str) -> Any:
    return field(description, "mm", default=0, min=0, max=1000, label=label)


def shaft_diameters_field() -> Any:
    return field(
        "Diameters that the root circles must clear, if shafts is not given; include any bearing "
        "and rim",
        default={},
    )


def gears_field(*example: dict[str, float]) -> Any:
    return field("List of 2 to 8 gears, overdrives included, and any reverse", example=[*example])


class ShaftDiameters(InputModel):
    input: float = shaft_diameter_field("Input shaft's diameter under its gears", "Input shaft")
    output: float = shaft_diameter_field("Output shaft's diameter under its gears", "Output shaft")


class MeshDuty(NamedTuple):
    """One pair of the box, or the three gears of its reverse.

    The constant mesh has no overall ratio.
    """

    name: str
    overall_ratio: float | None
    hours: float
    shafts: tuple[str, str]  # those of gear 1 and gear 2
    spectrum: Spectrum

    @property
    def is_reverse(self) -> bool:
        return (self.overall_ratio or 0) < 0

    @property
    def variables(self) -> tuple[str, ...]:
        """Their names, without the prefix."""
        return (*_PAIR_VARIABLES, *(_IDLER_VARIABLES if self.is_reverse else ()))

    def select(self, values: Mapping[str, Value], *names: str) -> list[Value]:
        """This mesh's entries, by their names without its prefix."""
        return [values[f"{self.name}_{name}"] for name in names]

    def dimensions(self, values: Mapping[str, Value]) -> dict[str, Value]:
        """The entries for all its variables, without the prefix."""
        return dict(zip(self.variables, self.select(values, *self.variables), strict=True))

    def prefixed(self, values: Mapping[str, Value]) -> dict[str, Value]:
        return {f"{self.name}_{name}": value for name, value in values.items()}


class _Box(InputModel):
    torque: float = field(
        "Torque at the input shaft", "N*m", example=300, above=0, max=1e6, typical=(1, 5e4)
    )
    speed: float = field(
        "Speed of the input shaft", "rpm", example=3500, above=0, max=1e5, typical=(100, 2.5e4)
    )
    gears: list[Gear] = gears_field(
        {"ratio": 3.3, "hours": 2},
        {"ratio": 2.0, "hours": 10},
        {"ratio": 1.4, "hours": 30},
        {"ratio": 1.0},
        {"ratio": 0.8, "hours": 60},
    )
    ratio_tolerance: float = field(
        "Permitted error of each overall ratio, either way", "%", default=2, min=0, max=20
    )
    modules: list[float] = field(
        "Normal modules to choose from",
        "mm",
        default=[1.5, 1.75, 2, 2.25, 2.5, 2.75, 3, 3.5, 4, 4.5, 5, 6],
        min=0.001,
        max=50,
        typical=(0.5, 20),
    )
    helix_angles: list[float] = field(
        "Helix angles to choose from; 0 is spur",
        "deg",
        default=[15, 18, 21, 24, 27, 30],
        min=0,
        max=45,
    )
    width_ratio: float = field(
        "Greatest face width over centre distance",
        default=0.3,
        min=0.05,
        max=1,
        label="Greatest width ratio",
    )
    centre_distance: float | None = field(
        "Fixed centre distance, for a new gear set in an existing case",
        "mm",
        default=None,
        example=80,
        min=5,
        max=2000,
    )
    coprime_teeth: bool = field(
        "Whether a pair's numbers of teeth must have no common factor", default=False
    )
    max_axial_force: float | None = field(
        "Greatest net axial force in any gear, on the layshaft if there is one",
        "N",
        default=None,
        example=3000,
        min=0,
        max=1e8,
        label="Greatest axial force",
    )
    shafts: Shafts | None = field(
        "Shafts, bearings and synchronisers; with it, even if empty, they are designed too",
        default=None,
        example={"max_deflection": 0.2},
        usual=True,
    )
    shaft_diameters: ShaftDiameters = shaft_diameters_field()


def _shift(end: str, default: float) -> Any:
    label = f"{end} profile shift"
    return field(f"{label} coefficient of any gear", default=default, min=-1, max=1.5, label=label)


def _shift_sum(end: str, default: float) -> Any:
    label = f"{end} sum of profile shifts"
    return field(f"{label} of any pair, x_1 + x_2", default=default, min=-1.5, max=3, label=label)


class _Grid(InputModel):
    centre_distance_step: float = field(
        "Step between the centre distances that are tried", "mm", default=0.5, min=0.05, max=50
    )
    face_width_step: float | None = field(
        "Step between the face widths that are tried; by default 0.1 mm, or 0.5 mm if load "
        "factors are calculated; with shafts, 0.5 mm up to 100 N*m and 1 mm above",
        "mm",
        default=None,
        example=0.5,
        min=0.05,
        max=10,
    )
    min_face_modules: float = field(
        "Least face width, in modules",
        default=LEAST_FACE_MODULES,
        min=0,
        max=30,
        label="Least face width in modules",
    )
    min_teeth: int = field(
        "Fewest teeth on any gear", default=13, min=5, max=100, label="Fewest teeth"
    )
    max_teeth: int = field(
        "Most teeth on any gear", default=200, min=10, max=500, label="Most teeth"
    )
    min_shift: float = _shift("Least", -0.5)
    max_shift: float = _shift("Greatest", 0.8)
    shift_step: float = field(
        "Step between the driving gear's profile shifts that are tried",
        default=0.1,
        min=0.01,
        max=1,
        label="Profile shift step",
    )
    min_shift_sum: float = _shift_sum("Least", -0.3)
    max_shift_sum: float = _shift_sum("Greatest", 1.0)


class BoxInputs(_Grid, RatingInputs, _Box):
    has_layshaft: ClassVar[bool] = False
    ranges: ClassVar[tuple[str, ...]] = ("teeth", "shift", "shift_sum")  # with min_ and max_

    @pydantic.model_validator(mode="after")
    def _check_consistency(self) -> Self:
        check_gears([gear.ratio for gear in self.gears])
        for number, gear in enumerate(self.gears, 1):
            check_table(gear.spectrum, f"gears[{number}].spectrum")
            check_scale(gear.spectrum, f"gears[{number}].spectrum", self.torque, self.speed)
            if self.is_direct(gear):
                continue
            check_life(gear.spectrum, gear.hours, f"gears[{number}].hours")
            if gear.hours is None and gear.spectrum is None:
                raise InputError(
                    "is missing. Give this gear's running time at full torque, like hours = 10, "
                    "or its spectrum.",
                    f"gears[{number}].hours",
                )
        for name in ("modules", "helix_angles"):
            if not getattr(self, name):
                raise InputError("is empty. List at least one value.", name)
        for name in self.ranges:
            if (low := getattr(self, f"min_{name}")) > (high := getattr(self, f"max_{name}")):
                message = f"{low:g} is above max_{name}, {high:g}. Lower it, or raise that."
                raise InputError(message, f"min_{name}")
        if self.shafts and any(self.shaft_diameters.model_dump().values()):
            raise InputError(
                "is given with shafts, which designs them. Remove it; to fix a diameter, give "
                "output_diameter or the like under [variables].",
                "shaft_diameters",
            )
        if self.shafts:
            object.__setattr__(self, "shafts", self.shafts.suited_to(self.torque))
        return self

    def is_direct(self, gear: Gear) -> bool:
        return self.has_layshaft and gear.ratio == DIRECT

    def has_reverse(self) -> bool:
        return any(gear.ratio < 0 for gear in self.gears)

    def split_range(self) -> tuple[float, float]:
        """Of the constant mesh's ratio. Without one, the gears are driven at the input's speed."""
        return 1.0, 1.0

    def cleared_diameters(self, mesh: MeshDuty) -> list[float]:
        return [getattr(self.shaft_diameters, shaft) for shaft in mesh.shafts]

    def reversal(self) -> float:
        return greatest_reversal(
            *(gear.spectrum for gear in self.gears if not self.is_direct(gear))
        )

    def width_step(self) -> float:
        """Calculated load factors can grow with the width, so then every width must be rated."""
        calculated = None in self.load_factors.model_dump().values()
        if self.shafts:
            return self.face_width_step or (0.5 if self.torque <= _SMALL_TORQUE else 1.0)
        return self.face_width_step or (0.5 if calculated else 0.1)

    def gear_meshes(self) -> list[MeshDuty]:
        """Those that are engaged in turn."""
        return [
            MeshDuty(
                f"gear_{n}",
                gear.ratio,
                gear.hours or total_hours(gear.spectrum or ()),
                ("layshaft" if self.has_layshaft else "input", "output"),
                from_table(gear.spectrum, self.torque, self.speed) if gear.spectrum else STEADY,
            )
            for n, gear in enumerate(self.gears, 1)
            if not self.is_direct(gear)
        ]

    def meshes(self) -> list[MeshDuty]:
        """Any constant mesh, which runs in every gear but the direct one, and then the gears."""
        gears = self.gear_meshes()
        if not self.has_layshaft:
            return gears
        hours, spectrum = sum(gear.hours for gear in gears), STEADY
        if any(gear.spectrum != STEADY for gear in gears):
            spectrum = tidied(
                [b._replace(hours=b.hours * g.hours / hours) for g in gears for b in g.spectrum]
            )
        return [MeshDuty("constant", None, hours, ("input", "layshaft"), spectrum), *gears]
