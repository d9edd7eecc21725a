"""What a study says about a whole toothed-belt drive, and the belts to choose from."""

import math
from typing import Literal, Self

import pydantic

from problems.belts.duty import Duty
from problems.belts.toothed.makers import FamilyName
from problems.belts.toothed.relations import Layer, known_cord_offset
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
        "Permissible tight-side minus slack-side tension, per mm of belt width, at the drive's "
        "speed and with rated_teeth in mesh",
        "N/mm",
        example=32,
        min=1e-3,
        max=1e4,
        typical=(0.5, 300),
        aliases=("allowable load",),
    )
    rated_teeth: int = field(
        "Number of teeth in mesh that permissible_load is for; with fewer, it falls in proportion",
        default=12,
        min=1,
        max=100,
        label="Teeth in mesh of the rating",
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
        "Distance from the cord's axis to the belt's land; the tip diameters need it",
        "mm",
        default=None,
        min=0,
        max=20,
    )
    cord_limit: float | None = field(
        "Permissible tension of the cord, per mm of belt width",
        "N/mm",
        default=None,
        min=1e-3,
        max=1e5,
    )
    mass_per_area: float | None = field(
        "Mass of the belt per length and width, which is its g/m per mm; the frequency needs it",
        "kg/m^2",
        default=None,
        min=0.01,
        max=100,
        typical=(0.5, 30),
    )

    @pydantic.model_validator(mode="after")
    def _has_a_sound_pitch(self) -> Self:
        if self.module is None and self.pitch is None:
            raise InputError('is missing. Give it, like "7 mm", or give the pitch.', "module")
        if self.module and not math.isclose(
            self.module * math.pi, self.tooth_pitch, rel_tol=_PITCH_TOLERANCE
        ):
            raise InputError("is not pi times the module. Give only one of the two.", "pitch")
        if self.offset and self.offset >= 2 * self.listed_module:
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
    def offset(self) -> float | None:
        return known_cord_offset(self.cord_offset, self.tooth_pitch)


PAPER_BELT = {
    "module": 7,
    "cord_stiffness": 11_000,
    "tooth_stiffness": 5.5,
    "permissible_load": 32,
}


class Inputs(Duty):
    families: list[FamilyName] | None = field(
        "Families of belts on sale to choose from; by default all, unless there is a catalogue",
        default=None,
        example=["HTD 5M", "HTD 8M", "AT10"],
    )
    pulleys: Literal["stock", "any", "corrected"] = field(
        "Kind of pulleys: from stock, cut to order with any teeth, or also with a corrected pitch",
        default="stock",
    )
    pitch_error: float = pitch_error_field(example=0.005, assumed=True)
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
    catalogue: list[Belt] | None = field(
        "Catalogue of your own belts to choose from", default=None, example=[PAPER_BELT]
    )

    @pydantic.model_validator(mode="after")
    def _each_belt_is_listed_once(self) -> Self:
        for key in ("families", "catalogue"):
            if getattr(self, key) == []:
                raise InputError("is empty. List at least one belt, or leave it out.", key)
        seen, lists_widths = set(), any(belt.width for belt in self.catalogue or ())
        for number, belt in enumerate(self.catalogue or (), 1):
            if belt.width is None and lists_widths:
                raise InputError(
                    "is missing. Give a width in every row, or in none.",
                    f"catalogue[{number}].width",
                )
            if belt.name in (self.families or ()):
                raise InputError(
                    "is also one of the families. Rename the row, or leave the family out.",
                    f"catalogue[{number}].name",
                )
            if (size := (belt.name, belt.listed_module, belt.width)) in seen:
                raise InputError(
                    "has the name, pitch and width of an earlier row. Keep one, or rename it.",
                    f"catalogue[{number}]",
                )
            seen.add(size)
        return self

    @property
    def uses_families(self) -> bool:
        return bool(self.families or not self.catalogue)
