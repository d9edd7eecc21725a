"""Rate a planetary stage, or find the lightest one."""

from typing import Literal, Self

import pydantic

from problems.gears.common.spectrum import (
    LoadBin,
    check_duty,
    greatest_reversal,
    loads_of,
    total_hours,
)
from problems.gears.train.build import formulate
from problems.gears.train.inputs import TrainInputs
from problems.gears.train.stages.planetary import PLANETARY
from problems.gears.train.train import Slot, Train
from synth import InputModel, Problem, field

_SUMMARY = (
    *("mass", "outer_diameter", "efficiency", "heat", "ratio"),
    *("sun_shift", "planet_shift", "ring_shift", "planet_bore"),
    *("bearing_load", "bearing_rating", "bearing_safety"),
)


class _Duty(InputModel):
    input_shaft: Literal["sun", "carrier"] = field(
        "Shaft that has the given torque and speed; the ring is held",
        default="sun",
        example="sun",
        usual=True,
    )
    torque: float = field(
        "Nominal torque at the input shaft",
        "N*m",
        example=500,
        above=0,
        max=1e8,
        typical=(0.5, 3e7),
    )
    speed: float = field(
        "Nominal speed of the input shaft",
        "rpm",
        example=1450,
        above=0,
        max=2e5,
        typical=(0.5, 30_000),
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
        "Speed of the sun over that of the carrier; needed unless the teeth are fixed",
        default=None,
        example=5,
        min=2.1,
        max=20,
        usual=True,
    )
    ratio_tolerance: float = field(
        "Allowed deviation from the ratio, either way", "%", default=2, min=0, max=50
    )


class Inputs(TrainInputs, _Duty):
    @pydantic.model_validator(mode="after")
    def _has_a_life(self) -> Self:
        check_duty(self.spectrum, self.life, self.torque, self.speed)
        return self

    def reversal(self) -> float:
        return greatest_reversal(self.spectrum)


def build(inputs: Inputs) -> Problem:
    table = inputs.spectrum or []
    spectrum = loads_of(table, inputs.torque, inputs.speed)
    reducer = inputs.input_shaft == "sun"
    train = Train(
        {"planetary": (Slot("", PLANETARY),)},
        inputs.setting(inputs.life or total_hours(table), spectrum, reducer),
        inputs.torque,
        inputs.speed,
        inputs.ratio,
        reducer=reducer,
    )
    return formulate(train, inputs, inputs.ratio_tolerance, _SUMMARY)
