"""What a study says about a whole toothed-belt drive, and the belts to choose from."""

import math
from typing import Any, Self

import pydantic

from problems.belts.toothed.relations import Layer, cord_offset_or_standard
from problems.belts.toothed.shared_inputs import (
    cord_stiffness_field,
    layer_field,
    pitch_error_field,
)
from synth import InputError, InputModel, field

_PITCH_TOLERANCE = 5e-3  # relative: catalogues round the pitch


class Belt(InputModel):
    name: str = field(
        "Name of the belt, shown in the result", default="", aliases=("belt", "profile", "type")
    )
    module: float | None = field(
        "Module of the belt's teeth; or give the pitch",
        "mm",
        default=None,
        example=7,
        min=0.1,
        max=50,
        typical=(0.3, 12),
    )
    pitch: float | None = field(
        "Pitch of the belt's teeth: pi times the module", "mm", default=None, min=0.3, max=160
    )
    cord_stiffness: float = cord_stiffness_field()
    tooth_stiffness: float = field(
        "Tooth stiffness EZ: a tooth's load per mm of belt width, over its deflection",
        "MPa",
        example=5.5,
        min=1e-3,
        max=1e4,
        typical=(0.5, 200),
        aliases=("EZ",),
    )
    permissible_load: float = field(
        "Permissible tight-side minus slack-side tension, per mm of belt width",
        "N/mm",
        example=32,
        min=1e-3,
        max=1e4,
        typical=(0.5, 300),
        aliases=("allowable load",),
    )
    width: float | None = field(
        "Width of the belt; to keep to stock widths, give a row for each",
        "mm",
        default=None,
        min=1,
        max=2000,
    )
    least_teeth: int | None = field(
        "Fewest teeth that a pulley for this belt may have",
        default=None,
        min=4,
        max=200,
        aliases=("min teeth", "minimum teeth"),
        label="Fewest pulley teeth",
    )
    cord_offset: float | None = field(
        "Distance from the cord's axis to the belt's land", "mm", default=None, min=0, max=20
    )

    @pydantic.model_validator(mode="after")
    def _has_a_sound_pitch(self) -> Self:
        if self.module is None and self.pitch is None:
            raise InputError('is missing. Give it, like "7 mm", or give the pitch.', "module")
        if self.module and not math.isclose(
            self.module * math.pi, self.tooth_pitch, rel_tol=_PITCH_TOLERANCE
        ):
            raise InputError("is not pi times the module. Give only one of the two.", "pitch")
        if self.offset >= 2 * self.listed_module:
            raise InputError(
                f"{self.offset:g} mm is too large for so fine a pitch. Give this belt's own.",
                "cord_offset",
            )
        return self

    @property
    def tooth_pitch(self) -> float:
        return self.pitch or math.pi * (self.module or 0)

    @property
    def listed_module(self) -> float:
        """What the variable `module` calls this belt."""
        return self.module or round(self.tooth_pitch / math.pi, 3)

    @property
    def offset(self) -> float:
        return cord_offset_or_standard(self.cord_offset, self.tooth_pitch)


PAPER_BELT = {
    "module": 7,
    "cord_stiffness": 11_000,
    "tooth_stiffness": 5.5,
    "permissible_load": 32,
}


class Range(InputModel):
    min: float = field(
        "Shortest distance allowed between the shafts",
        "mm",
        example=300,
        min=0,
        max=50_000,
        label="Shortest centre distance",
    )
    max: float = field(
        "Longest distance allowed between the shafts",
        "mm",
        example=450,
        min=1,
        max=50_000,
        typical=(30, 5000),
        label="Longest centre distance",
    )

    @pydantic.model_validator(mode="before")
    @classmethod
    def _has_two_ends(cls, value: Any) -> Any:
        if isinstance(value, str | int | float | list):
            raise InputError('must be a range. Write it like { min = "300 mm", max = "450 mm" }.')
        return value

    @pydantic.model_validator(mode="after")
    def _is_open(self) -> Self:
        if self.min >= self.max:
            raise InputError("must be above min: belts come in whole teeth, so leave room.", "max")
        return self


class Inputs(InputModel):
    power: float = field(
        "Power transmitted in normal running",
        "kW",
        example=7.5,
        min=1e-6,
        max=1e4,
        typical=(0.005, 500),
    )
    speed: float = field(
        "Speed of the driver pulley",
        "rpm",
        example=1450,
        min=0.01,
        max=1e5,
        typical=(10, 20_000),
        label="Driver speed",
    )
    ratio: float = field(
        "Speed of the driver pulley over that of the driven pulley",
        example=2,
        min=0.05,
        max=20,
        label="Speed ratio",
    )
    ratio_tolerance: float = field(
        "Permissible deviation from the speed ratio, either way", "%", default=2, min=0, max=20
    )
    centre_distance: Range = field("Range of the distance between the shafts")
    pitch_error: float = pitch_error_field(example=0.005, usual=True, assumed=True)
    service_factor: float = field(
        "Factor on the load when it is checked against the permissible load",
        default=1,
        min=1,
        max=10,
        assumed=True,
    )
    slack_tension: float = field(
        "Tension in the slack span while running, over the whole width and with any centrifugal "
        "tension",
        "N",
        default=0,
        min=0,
        max=1e7,
        assumed=True,
        label="Slack-side tension",
    )
    layer: Layer = layer_field()
    catalogue: list[Belt] = field("Catalogue of the belts to choose from", default=[PAPER_BELT])

    @pydantic.model_validator(mode="after")
    def _each_belt_is_listed_once(self) -> Self:
        if not self.catalogue:
            raise InputError("is empty. List at least one belt, or leave it out.", "catalogue")
        seen, lists_widths = set(), self.lists_widths
        for number, belt in enumerate(self.catalogue, 1):
            if belt.width is None and lists_widths:
                raise InputError(
                    "is missing. Give a width in every row, or in none.",
                    f"catalogue[{number}].width",
                )
            if (belt.listed_module, belt.width) in seen:
                raise InputError(
                    "has the module and width of an earlier row. Keep one, or use two studies.",
                    f"catalogue[{number}]",
                )
            seen.add((belt.listed_module, belt.width))
        return self

    @property
    def lists_widths(self) -> bool:
        return any(belt.width for belt in self.catalogue)

    @property
    def lists_least_teeth(self) -> bool:
        return any(belt.least_teeth for belt in self.catalogue)
