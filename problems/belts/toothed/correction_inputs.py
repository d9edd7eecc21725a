"""What a study says about one belt on one pulley."""

from typing import Any, Literal, Self

import pydantic

from problems.belts.toothed.relations import Layer, Mesh, known_cord_offset, tip_diameter
from problems.belts.toothed.shared_inputs import (
    cord_stiffness_field,
    layer_field,
    pitch_error_field,
)
from synth import InputError, InputModel, field
from synth.authoring import missing_input

_REQUIRED = {
    "toothed": ("pitch", "teeth_in_mesh"),
    "friction": ("friction", "pulley_diameter", "wrap_angle"),
}
_OPTIONAL = {"toothed": ("pulley_teeth", "cord_offset", "pitch_error"), "friction": ()}


class Inputs(InputModel):
    belt: Literal["toothed", "friction"] = field(
        "Kind of belt on the pulley", default="toothed", label="Kind of belt"
    )
    pitch: float | None = field(
        "Pitch of the belt's teeth: pi times the module",
        "mm",
        default=None,
        example=21.99,
        usual=True,
        min=0.1,
        max=200,
        typical=(1, 40),
    )
    cord_stiffness: float = cord_stiffness_field()
    tooth_stiffness: float = field(
        "Tooth stiffness EZ: a tooth's load per mm of width, over its deflection; G/0.24 for "
        "rubber. For a friction belt, the shear stress that moves the cord by 1 mm",
        "MPa",
        example=5.5,
        min=1e-3,
        max=1e4,
        typical=(0.05, 200),
    )
    load: float | list[float] = field(
        "Tight-side minus slack-side tension, per mm of belt width; a list gives several loads",
        "N/mm",
        example=32,
        min=1e-6,
        max=1e5,
        typical=(0.05, 300),
    )
    slack_tension: float = field(
        "Tension in the slack span while running, per mm of belt width",
        "N/mm",
        default=0,
        min=0,
        max=1e5,
        label="Slack-side tension",
    )
    teeth_in_mesh: int | None = field(
        "Number of whole teeth on the arc of contact",
        default=None,
        example=10,
        usual=True,
        min=1,
        max=10_000,
    )
    pulley_teeth: int | None = field(
        "Number of teeth on the pulley; give it to get the tip diameter",
        default=None,
        example=24,
        usual=True,
        min=4,
        max=1e5,
    )
    pitch_error: float = pitch_error_field()
    layer: Layer = layer_field()
    cord_offset: float | None = field(
        "Distance from the cord's axis to the belt's land; known only for modules 2 and 3 (0.6 mm) "
        "and 4, 5, 7 and 10 (0.8 mm)",
        "mm",
        default=None,
        example=0.8,
        min=0,
        max=20,
    )
    friction: float | None = field(
        "Coefficient of friction of a friction belt, with any wedge effect",
        default=None,
        example=0.4,
        above=0,
        max=5,
        label="Coefficient of friction",
    )
    pulley_diameter: float | None = field(
        "Diameter of a friction belt's pulley, at the cord",
        "mm",
        default=None,
        example=200,
        min=1,
        max=20_000,
    )
    wrap_angle: float | None = field(
        "Arc of contact of a friction belt",
        "deg",
        default=None,
        example=180,
        min=1,
        max=360,
        typical=(30, 360),
    )

    @pydantic.model_validator(mode="after")
    def _suit_the_kind_of_belt(self) -> Self:
        other = "friction" if self.belt == "toothed" else "toothed"
        for key in (*_REQUIRED[other], *_OPTIONAL[other]):
            if getattr(self, key):
                raise InputError(f'is for a {other} belt. Remove it, or set belt = "{other}".', key)
        for key in _REQUIRED[self.belt]:
            if getattr(self, key) is None:
                raise missing_input(self, key, f"a {self.belt} belt needs it")
        if not self.loads:
            raise InputError("is empty. Give at least one load.", "load")
        if self.belt == "friction" and self.slack_tension == 0:
            raise InputError(
                'must be above 0 for a friction belt to grip. Give it, like "10 N/mm".',
                "slack_tension",
            )
        if self.belt == "friction" and self.layer == "discrete":
            raise InputError('a friction belt has no teeth. Use "continuous".', "layer")
        return self

    @pydantic.model_validator(mode="after")
    def _fit_the_pulley(self) -> Self:
        if not (self.pulley_teeth and self.teeth_in_mesh and self.pitch):
            return self
        if self.teeth_in_mesh > self.pulley_teeth:
            raise InputError(
                f"{self.teeth_in_mesh} is more than the pulley's {self.pulley_teeth} teeth. "
                "Lower it, or raise pulley_teeth.",
                "teeth_in_mesh",
            )
        offset = known_cord_offset(self.cord_offset, self.pitch)
        if offset and tip_diameter(self.pitch, self.pulley_teeth, offset) <= 0:
            raise InputError(
                f"{offset:g} mm is more than the pulley's radius. Give this belt's own.",
                "cord_offset",
            )
        return self

    @property
    def loads(self) -> list[float]:
        """From light to heavy."""
        return sorted(set(self.load)) if isinstance(self.load, list) else [self.load]

    def mesh(self, load: Any) -> Mesh:
        stiffnesses = self.cord_stiffness, self.tooth_stiffness
        return Mesh(
            self.pitch, *stiffnesses, self.teeth_in_mesh, load, self.slack_tension, self.layer
        )
