"""What a study says about a gearbox's shafts, bearings and synchronisers."""

from typing import Self

import pydantic

from problems.shafts.catalogue import BearingRow, Catalogue, check_rows
from synth import InputModel, field

_SYNCHRONISER_WIDTH = 4.4  # mm for 1 N·m, growing with the cube root: 33 mm at 400 N·m


class Wheel(InputModel):
    diameter: float = field(
        "Pitch diameter of the sprocket or gear", "mm", example=80, min=5, max=5000
    )
    angle: float = field(
        "Direction of its force on the shaft: 0 is away from the gearbox's other shaft, and 90 the "
        "way that the teeth between them move",
        "deg",
        default=0,
        min=-360,
        max=360,
        assumed=True,
    )


class Shafts(InputModel):
    synchroniser_width: float | None = field(
        "Room along the shaft for a synchroniser or dog clutch, from gear face to gear face",
        "mm",
        default=None,
        example=32,
        min=2,
        max=300,
        assumed=True,
    )
    max_deflection: float = field(
        "Greatest deflection of a shaft at a loaded gear",
        "mm",
        default=0.2,
        min=0.001,
        max=10,
        assumed=True,
        label="Greatest deflection",
    )
    max_slope: float = field(
        "Greatest slope of a shaft at a loaded gear",
        "mrad",
        default=2,
        min=0.01,
        max=50,
        assumed=True,
        label="Greatest slope",
    )
    min_safety: float = field(
        "Least safety factor of a shaft against fatigue, and against yield under the overload",
        default=1.3,
        min=0.1,
        max=10,
        label="Least shaft safety",
    )
    overload: float = field(
        "Torque in a shock, such as a dropped clutch, over the greatest in the duty",
        default=2,
        min=1,
        max=10,
        assumed=True,
    )
    tensile_strength: float = field(
        "Tensile strength of the core of the shafts' case-hardening steel, in a 16 mm sample",
        "MPa",
        default=1000,
        min=400,
        max=2500,
        assumed=True,
    )
    yield_strength: float = field(
        "Yield strength of the same sample", "MPa", default=695, min=200, max=2500, assumed=True
    )
    input_wheel: Wheel | None = field(
        "Sprocket or gear on the input shaft's end; without it, that carries torque alone",
        default=None,
    )
    output_wheel: Wheel | None = field(
        "Sprocket or final-drive pinion on the output shaft's end; without it, that carries torque "
        "alone",
        default=None,
    )
    bearings: list[BearingRow] | None = field(
        "Bearings to choose from, in place of the standard sizes with calculated ratings",
        default=None,
    )

    @pydantic.model_validator(mode="after")
    def _check_bearings(self) -> Self:
        check_rows(self.bearings, "bearings")
        return self

    def suited_to(self, torque: float) -> Self:
        """With a synchroniser for this input torque, if none is given."""
        if self.synchroniser_width:  # it stays as it was made, if the torque deviates
            return self
        suited, width = self.model_copy(), max(round(_SYNCHRONISER_WIDTH * torque ** (1 / 3)), 8)
        object.__setattr__(suited, "synchroniser_width", float(width))  # still marked as not given
        return suited

    def wheels(self) -> dict[str, Wheel]:
        """By shaft."""
        wheels = {"input": self.input_wheel, "output": self.output_wheel}
        return {shaft: wheel for shaft, wheel in wheels.items() if wheel}

    def catalogue(self) -> Catalogue:
        return Catalogue.of(self.bearings or ())
