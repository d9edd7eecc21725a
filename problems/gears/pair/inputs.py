"""What a study says about one pair of gears."""

from typing import Self

import pydantic

from problems.gears.common.inputs import RingInputs
from problems.gears.common.spectrum import (
    LoadBin,
    as_array,
    check_scale,
    check_table,
    from_table,
    greatest_reversal,
)
from problems.gears.iso6336.load_factors import Accuracy
from problems.gears.rating import Conditions
from synth import InputError, InputModel, field
from synth.authoring import Array


class PinionShaft(InputModel):
    diameter: float = field("Where it bends", "mm", example=40, above=0, max=5000)
    bearing_span: float = field("Between the bearings", "mm", example=150, above=0, max=20_000)
    offset: float = field(
        "Of the pinion from mid-span; beyond half the span it is overhung",
        "mm",
        default=0,
        min=0,
        max=20_000,
    )

    @property
    def is_overhung(self) -> bool:
        return self.offset > self.bearing_span / 2


class _Duty(InputModel):
    torque: float = field(
        "On gear 1, which drives", "N*m", example=500, above=0, max=1e8, typical=(0.01, 2e7)
    )
    speed: float = field("Of gear 1", "rpm", example=1450, above=0, max=2e5, typical=(0.5, 6e4))
    life: float = field("At this torque", "h", example=20_000, above=0, max=1e6)
    ratio: float | None = field(
        "teeth_2 / teeth_1, negative for a ring; needed unless both are fixed",
        default=None,
        example=3.15,
        min=-20,
        max=20,
        usual=True,
    )
    ratio_tolerance: float = field("Either way", "%", default=2, min=0, max=50)
    width_ratio: float | None = field(
        "Most face width over centre distance; 0.4 if not given and the width is free",
        default=None,
        example=0.4,
        min=0.05,
        max=2,
    )


class Inputs(RingInputs, _Duty):
    shorten_tips: bool = field(
        "Cut the tips down to keep the clearance, and a ring's to clear the pinion's fillets",
        default=True,
    )
    pinion_shaft: PinionShaft | None = field(
        "For calculated K_Hbeta; without it the pinion is midway between bearings", default=None
    )

    spectrum: list[LoadBin] | None = field(
        "Loads on gear 1 in place of the steady one; their hours are stretched to the life",
        default=None,
    )

    @pydantic.model_validator(mode="after")
    def _turns_under_load(self) -> Self:
        check_table(self.spectrum, "spectrum")
        check_scale(self.spectrum, "spectrum", self.torque, self.speed)
        return self

    @pydantic.model_validator(mode="after")
    def _has_a_possible_ratio(self) -> Self:
        if self.ratio is not None and -1.01 < self.ratio < 0.05:
            message = "is out of range. It must be at least 0.05, or for a ring at most -1.01."
            raise InputError(f"{self.ratio:g} {message}", "ratio")
        return self

    def conditions(self) -> Conditions:
        conditions = super().conditions()
        return conditions._replace(rack=conditions.rack._replace(shorten_tips=self.shorten_tips))

    def reversal(self) -> float:
        return greatest_reversal(self.spectrum)

    def load_bins(self) -> Array | None:
        rows = self.spectrum
        return as_array(from_table(rows, self.torque, self.speed)) if rows else None

    def accuracy(self) -> Accuracy:
        if (shaft := self.pinion_shaft) is None:
            return super().accuracy()
        return (
            super()
            .accuracy()
            ._replace(
                shaft_diameter=shaft.diameter,
                bearing_span=shaft.bearing_span,
                offset=shaft.offset - shaft.is_overhung * shaft.bearing_span / 2,
                overhung=shaft.is_overhung,
            )
        )
