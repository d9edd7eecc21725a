"""What a study says about a reducer."""

import math
from typing import Literal, Self

import pydantic

from problems.gears.common.inputs import RatingInputs
from problems.gears.common.spectrum import (
    LoadBin,
    Spectrum,
    check_duty,
    greatest_reversal,
    loads_of,
    total_hours,
)
from problems.gears.rating import Conditions
from problems.gears.train.inputs import STRUCTURE_DESCRIPTION, Structure, TrainInputs, wheel_web
from problems.gears.train.stages.stock import StockGear, check_stock
from problems.shafts.inputs import ShaftInputs
from synth import InputError, InputModel, field

Kind = Literal["parallel", "planetary", "stepped-planetary"]
MOST_STAGES = 3


def _size(description: str, example: float) -> float | None:
    size: float | None = field(description, "mm", default=None, example=example, above=0, max=1e5)
    return size


class Envelope(InputModel):
    length: float | None = _size("Greatest length along the shafts, without their ends", 250)
    width: float | None = _size("Greatest width across the shafts, in their plane", 600)
    height: float | None = _size("Greatest height, square to the plane of the shafts", 400)


class ReducerStructure(Structure):
    wheel_web: float = wheel_web(default=1.0)


class _Duty(InputModel):
    torque: float | None = field(
        "Nominal torque at the input shaft; give this or the power",
        "N*m",
        default=None,
        example=100,
        above=0,
        max=1e8,
        typical=(0.01, 1e6),
        usual=True,
    )
    power: float | None = field(
        "Nominal power at the input shaft, in place of the torque",
        "kW",
        default=None,
        example=15,
        above=0,
        max=1e6,
        typical=(0.001, 5e4),
    )
    speed: float = field(
        "Nominal speed of the input shaft, which is the fast one",
        "rpm",
        example=1450,
        above=0,
        max=2e5,
        typical=(5, 6e4),
    )
    life: float | None = field(
        "Service life, to which a spectrum is stretched; needed unless there is a spectrum",
        "h",
        default=None,
        example=20_000,
        above=0,
        max=1e6,
        usual=True,
    )
    spectrum: list[LoadBin] | None = field("Load spectrum of the input shaft", default=None)
    ratio: float | None = field(
        "Speed of the input over that of the output; needed unless the teeth are fixed",
        default=None,
        example=12.5,
        min=1,
        max=1e5,
        usual=True,
    )
    ratio_tolerance: float = field(
        "Allowed deviation from the ratio, either way", "%", default=2, min=0, max=50
    )
    stages: list[Kind] | None = field(
        "Kinds of the stages, from the input on; without it, the search chooses them",
        default=None,
        example=["parallel", "parallel"],
        usual=True,
    )
    modules: list[float] | None = field(
        "Normal modules to choose from; by default those of ISO 54, from 0.5 mm",
        "mm",
        default=None,
        example=[1.5, 2, 2.5, 3, 4],
        min=0.1,
        max=100,
    )
    helix_angles: list[float] | None = field(
        "Helix angles to choose from; 0 is spur. By default 8 to 20 deg, and spur planets",
        "deg",
        default=None,
        example=[0, 12],
        min=0,
        max=45,
    )
    envelope: Envelope = field("Room for the gears and any bearings, inside the casing", default={})
    coaxial: bool = field("Whether the input and the output must be on one axis", default=False)
    centre_distances: list[float] | None = field(
        "Centre distances that are given, one for each parallel stage",
        "mm",
        default=None,
        example=[100, 140],
        min=1,
        max=20_000,
    )
    shafts: ShaftInputs | None = field(
        "Shafts and bearings of the parallel stages; with it, even as {}, they are designed",
        default=None,
    )
    stock_gears: list[StockGear] | None = field(
        "Gears that can be bought, from which the parallel stages are then made", default=None
    )


class Inputs(TrainInputs, _Duty):
    min_contact_safety: float = RatingInputs.model_fields["min_contact_safety"]  # type: ignore[assignment]
    min_root_safety: float = RatingInputs.model_fields["min_root_safety"]  # type: ignore[assignment]
    structure: ReducerStructure = field(STRUCTURE_DESCRIPTION, default={})

    @pydantic.model_validator(mode="after")
    def _has_one_duty(self) -> Self:
        if self.torque is None and self.power is None:
            raise InputError('is missing. Add it, like "100 N*m", or give the power.', "torque")
        if self.torque is not None and self.power is not None:
            raise InputError("is given together with torque. Remove one of them.", "power")
        check_duty(self.spectrum, self.life, self.input_torque(), self.speed)
        return self

    @pydantic.model_validator(mode="after")
    def _check_lists(self) -> Self:
        for name in ("stages", "modules", "helix_angles", "centre_distances", "stock_gears"):
            if getattr(self, name) == []:
                raise InputError("is empty. List at least one, or remove it.", name)
        if len(self.stages or ()) > MOST_STAGES:
            raise InputError(f"lists more than {MOST_STAGES}. Split the drive in two.", "stages")
        return self

    @pydantic.model_validator(mode="after")
    def _check_stock(self) -> Self:
        if not self.stock_gears:
            return self
        check_stock(self.stock_gears, "stock_gears")
        for name in ("modules", "helix_angles"):
            if getattr(self, name):
                raise InputError(
                    "is given with stock_gears, which have their own. Remove it.", name
                )
        # The defaults are those of ground, case-hardened gears, which few stock gears are.
        for name, example in (("material", '{ kind = "through-hardened" }'), ("accuracy_grade", 8)):
            if name not in self.model_fields_set:
                message = f"is missing. Stock gears need it, from their catalogue: like {example}."
                raise InputError(message, name)
        return self

    def input_torque(self) -> float:
        return self.torque or 30_000 * (self.power or 0) / (math.pi * self.speed)

    def hours(self) -> float:
        return self.life or total_hours(self.spectrum or ())

    def loads(self) -> Spectrum:
        return loads_of(self.spectrum, self.input_torque(), self.speed)

    def reversal(self) -> float:
        return greatest_reversal(self.spectrum)

    def conditions(self) -> Conditions:
        """Stock gears have full tips, whatever their mates are."""
        conditions = super().conditions()
        return conditions._replace(rack=conditions.rack._replace(shorten_tips=not self.stock_gears))
