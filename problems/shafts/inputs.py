"""What a study says about the shafts and bearings of a gearbox, and the limits that follow."""

from typing import Self

import pydantic

from problems.shafts.catalogue import BearingRow, Catalogue, check_rows
from synth import InputModel, Limit, field

SOURCES = (
    "DIN 743: Calculation of load capacity of shafts and axles.",
    "ISO 281 and ISO 76: Rolling bearings, dynamic and static load ratings.",
)
_LEAST_SHOULDER = 1.0  # mm; a search leaves more
_TOP_SPEED = 200.0  # % of the usual limit, which NSK allows to bearings made for speed
_WALL = 3.0  # mm, between the bores of two bearings
_STATIC_SAFETY = 1.5  # ISO 76 asks this of roller bearings in normal running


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


class ShaftInputs(InputModel):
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

    def wheels(self) -> dict[str, Wheel]:
        """By shaft."""
        wheels = {"input": self.input_wheel, "output": self.output_wheel}
        return {shaft: wheel for shaft, wheel in wheels.items() if wheel}

    def steel_in_words(self) -> str:
        strengths = f"tensile strength {self.tensile_strength:g} MPa, yield {self.yield_strength:g}"
        return f"case-hardening steel, {strengths} MPa"

    def catalogue(self) -> Catalogue:
        return Catalogue.of(self.bearings or ())

    def limits(self, hours: float) -> dict[str, Limit]:
        return {
            "shaft_deflection": Limit(max=self.max_deflection),
            "shaft_slope": Limit(max=self.max_slope),
            "shaft_safety": Limit(min=self.min_safety),
            "shaft_clearance": Limit(min=0),
            "bearing_life": Limit(min=hours),
            "bearing_static_safety": Limit(min=_STATIC_SAFETY),
            "bearing_tilt": Limit(max=100),
            "bearing_speed": Limit(max=_TOP_SPEED),
            "bearing_gap": Limit(min=_WALL),
            "shoulder_height": Limit(min=_LEAST_SHOULDER),
        }
