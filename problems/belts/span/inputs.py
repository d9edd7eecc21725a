"""The inputs of `belt-span`."""

import math
from typing import Any, Literal, Self

import pydantic

from problems.belts.span.modes import Span
from synth import InputError, InputModel, field
from synth.authoring import located, missing_input

_MAX_EXCITATIONS = 12


class Belt(InputModel):
    mass_per_length: float = field(
        "Mass per length of the whole belt",
        "kg/m",
        example=0.1,
        min=1e-5,
        max=1000,
        typical=(0.002, 20),
    )
    bending_stiffness: float = field(
        "Bending stiffness of the belt, EI; 0 makes it a string",
        "N*m^2",
        default=0,
        example=0.02,
        usual=True,
        min=0,
        max=1e5,
        typical=(0, 50),
    )
    axial_stiffness: float | None = field(
        "Axial stiffness of the belt, EA; needed with excitations",
        "N",
        default=None,
        example=80_000,
        usual=True,
        min=1,
        max=1e10,
        typical=(1000, 1e8),
    )
    damping_ratio: float = field(
        "Damping ratio of the standing span's first mode",
        default=0.02,
        min=1e-4,
        max=0.2,
        assumed=True,
    )


class Load(InputModel):
    power: float | None = field(
        "Power that the belt carries at belt_speed; the pull is the same at lower speeds",
        "kW",
        default=None,
        example=3,
        above=0,
        max=1e5,
        typical=(0.001, 1000),
    )
    pull: float | None = field(
        "Effective pull, in place of power: the tight span's tension less the slack span's",
        "N",
        default=None,
        example=150,
        above=0,
        max=1e7,
        label="Effective pull",
    )
    side: Literal["slack", "tight"] = field(
        "Side of the drive that this span is on", default="slack", label="Side of the drive"
    )
    wrap: float = field(
        "Least angle of wrap on a loaded pulley",
        "deg",
        default=180,
        min=10,
        max=360,
        assumed=True,
        label="Wrap angle",
    )
    friction: float = field(
        "Effective coefficient of friction on the pulleys; a V-belt's includes the wedging",
        default=0.5,
        min=0.02,
        max=3,
        assumed=True,
        label="Coefficient of friction",
    )

    @pydantic.model_validator(mode="after")
    def _one_load(self) -> Self:
        if (self.power is None) == (self.pull is None):
            raise InputError('needs one of power and pull, like { power = "3 kW" }.')
        return self


class Excitation(InputModel):
    diameter: float | None = field(
        "Pitch diameter of the pulley or idler that causes the excitation",
        "mm",
        default=None,
        min=1,
        max=1e5,
        label="Pulley diameter",
    )
    order: float = field(
        "Cycles of the excitation in each turn of its pulley", default=1, above=0, max=1000
    )
    frequency: float | None = field(
        "Frequency of an excitation that does not change with speed, in place of diameter",
        "Hz",
        default=None,
        above=0,
        max=1e5,
    )
    runout: float = field(
        "Amplitude of the span's end where the belt enters: half the dial reading",
        "mm",
        default=0,
        min=0,
        max=100,
        typical=(0, 5),
    )
    force: float = field(
        "Amplitude of a transverse force that is spread evenly along the span",
        "N",
        default=0,
        min=0,
        max=1e6,
        label="Transverse force",
    )
    pulsation: float = field(
        "Amplitude of the span's tension about its mean",
        "N",
        default=0,
        min=0,
        max=1e7,
        label="Tension pulsation",
    )

    @pydantic.model_validator(mode="after")
    def _has_a_frequency_and_a_size(self) -> Self:
        if (self.diameter is None) == (self.frequency is None):
            raise InputError('needs one of diameter and frequency, like diameter = "125 mm".')
        if self.diameter is None and self.order != 1:
            raise InputError("goes with diameter. Multiply the frequency instead.", "order")
        if not {"runout", "force", "pulsation"} & self.model_fields_set:
            raise InputError('needs runout, force or pulsation, like runout = "0.1 mm".')
        return self

    @property
    def is_forcing(self) -> bool:
        """Whether it pushes the span sideways, which a pulsation does not."""
        return bool(self.runout or self.force)

    def frequency_at(self, speed: Any) -> Any:
        """In Hz, at belt speeds in m/s."""
        per_metre = 1000 * self.order / (math.pi * self.diameter) if self.diameter else 0.0
        return (self.frequency or 0.0) + per_metre * speed


class Inputs(InputModel):
    belt_speed: float = field(
        "Highest belt speed in service",
        "m/s",
        example=20,
        min=0,
        max=1000,
        typical=(0, 100),
        label="Highest belt speed",
    )
    min_belt_speed: float | None = field(
        "Lowest belt speed in service; 0 includes the run-up",
        "m/s",
        default=None,
        example=12,
        usual=True,
        min=0,
        max=1000,
        label="Lowest belt speed",
    )
    belt: Belt = field("Mass, stiffness and damping of the belt")
    load: Load | None = field(
        "Load that the belt carries by friction", default=None, example={"power": 3}, usual=True
    )
    excitations: list[Excitation] = field(
        "Runouts, forces and pulsations that shake the span",
        default=[],
        example=[{"diameter": 125, "runout": 0.15}, {"diameter": 70, "pulsation": 30}],
        usual=True,
    )

    @pydantic.model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.min_belt_speed or 0) > self.belt_speed:
            raise InputError("is above belt_speed. Swap them.", "min_belt_speed")
        if self.load and self.load.power and self.belt_speed < 1e-3:
            raise InputError("needs a belt that moves. Give load.pull instead.", "load.power")
        if self.excitations and self.belt.axial_stiffness is None:
            with located("belt"):
                raise missing_input(self.belt, "axial_stiffness", "amplitudes depend on it")
        if len(self.excitations) > _MAX_EXCITATIONS:
            raise InputError(f"has too many rows. Keep {_MAX_EXCITATIONS} at most.", "excitations")
        return self

    @property
    def lowest_speed(self) -> float:
        return self.belt_speed if self.min_belt_speed is None else self.min_belt_speed

    @property
    def pull(self) -> float:
        """In N; 0 with no load."""
        if self.load is None:
            return 0.0
        return self.load.pull or 1000 * (self.load.power or 0.0) / self.belt_speed

    def span(self, tension: Any, length: Any) -> Span:
        belt = self.belt
        stiffness = (belt.bending_stiffness, belt.axial_stiffness or 0.0)
        return Span(tension, length, belt.mass_per_length, *stiffness, belt.damping_ratio)
