"""The inputs of `gear-pair`."""

from typing import Self

import pydantic

from problems.gears.common.inputs import RingInputs
from problems.gears.common.spectrum import (
    LoadBin,
    Spectrum,
    as_array,
    check_scale,
    check_table,
    greatest_reversal,
    loads_of,
)
from problems.gears.iso6336.load_factors import Accuracy
from problems.gears.rating import Conditions
from synth import InputError, InputModel, field
from synth.authoring import Array


class PinionShaft(InputModel):
    diameter: float = field(
        "Diameter of the pinion's shaft where it bends", "mm", example=40, above=0, max=5000
    )
    bearing_span: float = field(
        "Distance between the bearings of the pinion's shaft",
        "mm",
        example=150,
        above=0,
        max=20_000,
    )
    offset: float = field(
        "Distance of the pinion from mid-span; beyond half the span it is overhung",
        "mm",
        default=0,
        min=0,
        max=20_000,
        label="Offset from mid-span",
    )

    @property
    def is_overhung(self) -> bool:
        return self.offset > self.bearing_span / 2


class _Duty(InputModel):
    torque: float = field(
        "Torque on gear 1, which drives", "N*m", example=500, above=0, max=1e8, typical=(0.01, 2e7)
    )
    speed: float = field(
        "Speed of gear 1", "rpm", example=1450, above=0, max=2e5, typical=(0.5, 6e4)
    )
    life: float = field("Required life at the given torque", "h", example=20_000, above=0, max=1e6)
    ratio: float | None = field(
        "Required ratio teeth_2 / teeth_1, negative for a ring; needed unless both are fixed",
        default=None,
        example=3.15,
        min=-20,
        max=20,
        usual=True,
    )
    ratio_tolerance: float = field(
        "Permitted error of the ratio, either way", "%", default=2, min=0, max=50
    )
    width_ratio: float | None = field(
        "Greatest face width over centre distance; 0.4 if not given and the width is free",
        default=None,
        example=0.4,
        min=0.05,
        max=2,
        label="Greatest width ratio",
    )


class Inputs(RingInputs, _Duty):
    shorten_tips: bool = field(
        "Whether tips are cut down to keep the clearance, and a ring's to clear the pinion's "
        "fillets",
        default=True,
    )
    pinion_shaft: PinionShaft | None = field(
        "Pinion's shaft, for a calculated K_Hbeta; by default the pinion is midway between "
        "bearings",
        default=None,
    )
    shaft_slope: float = field(
        "Angle between the two shafts in the plane of action under K_A times the torque, for a "
        "calculated K_Hbeta",
        "mrad",
        default=0,
        example=0.2,
        min=0,
        max=20,
    )
    spectrum: list[LoadBin] | None = field(
        "Loads on gear 1 in place of the steady one; their hours are stretched to the life",
        default=None,
        label="Load spectrum",
    )

    @pydantic.model_validator(mode="after")
    def _check_spectrum(self) -> Self:
        check_table(self.spectrum, "spectrum")
        check_scale(self.spectrum, "spectrum", self.torque, self.speed)
        return self

    @pydantic.model_validator(mode="after")
    def _check_ratio(self) -> Self:
        if self.ratio is not None and -1.01 < self.ratio < 0.05:
            message = "is out of range. It must be at least 0.05, or for a ring at most -1.01."
            raise InputError(f"{self.ratio:g} {message}", "ratio")
        return self

    def conditions(self) -> Conditions:
        conditions = super().conditions()
        return conditions._replace(rack=conditions.rack._replace(shorten_tips=self.shorten_tips))

    def reversal(self) -> float:
        return greatest_reversal(self.spectrum)

    def loads(self) -> Spectrum:
        return loads_of(self.spectrum, self.torque, self.speed)

    def load_bins(self) -> Array | None:
        return as_array(self.loads())

    def accuracy(self) -> Accuracy:
        accuracy, shaft = super().accuracy(), self.pinion_shaft
        if shaft is None:
            return accuracy
        return accuracy._replace(
            shaft_diameter=shaft.diameter,
            bearing_span=shaft.bearing_span,
            offset=shaft.offset - shaft.is_overhung * shaft.bearing_span / 2,
            overhung=shaft.is_overhung,
        )
