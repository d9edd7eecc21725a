"""The inputs of `eccentric-idler`."""

import math
from typing import Any, Literal, Self

import pydantic

from problems.belts.idler.law import Law, fit_law
from problems.belts.idler.path import INSIDE, OUTSIDE, Layout
from synth import InputError, InputModel, field
from synth.authoring import located


class _Pulley(InputModel):
    torque_ripple: float = field(
        "Amplitude about the mean torque", "N*m", default=0, min=0, max=1e6
    )
    ripple_order: float = field("Cycles of the ripple in a turn", default=1, min=0.001, max=1000)


class Driver(_Pulley):
    diameter: float = field("At the belt's pitch line", "mm", example=160, min=5, max=10_000)
    inertia: float | None = field(
        "With the motor; without it, the driver's speed is steady", "kg*m^2", default=None,
        example=0.02, min=1e-9, max=1e6,
    )  # fmt: skip


class Driven(_Pulley):
    diameter: float = field("At the belt's pitch line", "mm", example=220, min=5, max=10_000)
    inertia: float = field("With all that it turns", "kg*m^2", example=0.033, min=1e-9, max=1e6)
    torque: float = field("The mean load", "N*m", example=25, min=0, max=1e6)


class Belt(InputModel):
    area: float = field("Of the section", "mm^2", example=250, min=0.5, max=1e5)
    modulus: float = field(
        "In tension, over that area", "MPa", example=120, min=1, max=3e5, typical=(20, 20_000)
    )
    thickness: float | None = field(
        "With it, peak_stress includes bending", "mm", default=None, example=3, usual=True,
        above=0, max=100,
    )  # fmt: skip
    bending_modulus: float | None = field(
        "Far less than modulus in a corded belt; by default, modulus", "MPa", default=None,
        example=80, min=0, max=3e5,
    )  # fmt: skip
    density: float = field("Over that area", "kg/m^3", default=1200, min=0, max=2e4, assumed=True)
    friction: float = field(
        "Effective: a V-belt's includes the wedging", default=0.4, min=0.02, max=3, assumed=True
    )
    damping_ratio: float = field(
        "Of the pulleys' swing on the belt", default=0.05, min=1e-3, max=1, assumed=True
    )


class Idler(InputModel):
    side: Literal["outside", "inside"] = field("Of the belt's loop", default="outside")
    turns: float | None = field(
        "For each turn of the driven pulley. It fixes the radius; with a speed_law, 1 by default",
        default=None, example=2, min=0.1, max=50,
    )  # fmt: skip
    bush: bool = field("Whether the rim sits on a rubber bush", default=True)
    bush_damping_ratio: float = field("Of the rubber", default=0.08, min=0, max=1, assumed=True)
    second_belt_pitch: float = field(
        "Of the toothed belt that keeps the idler in step", "mm", default=5, min=1, max=40
    )


class LawPoint(InputModel):
    angle: float = field(
        "Through the cycle; 360 is one turn of the idler", "deg", min=-720, max=720,
        aliases=("phase", "theta", "phi", "cam angle", "idler angle"),
    )  # fmt: skip
    speed: float | None = field(
        "Of the driven pulley", "rpm", default=None, above=0, max=1e6,
        aliases=("rpm", "driven speed", "omega"),
    )  # fmt: skip
    deviation: float | None = field(
        "From the mean speed, in place of speed", "%", default=None, min=-90, max=90,
        aliases=("speed deviation", "variation"),
    )  # fmt: skip

    @pydantic.model_validator(mode="after")
    def _has_a_speed(self) -> Self:
        if self.speed is None and self.deviation is None:
            raise InputError('needs speed or deviation, like speed = "700 rpm".')
        return self


class Inputs(InputModel):
    speed: float = field(
        "Of the driver", "rpm", example=950, min=0.01, max=1e5, typical=(10, 20_000)
    )
    centre_distance: float = field("Of the two pulleys", "mm", example=600, min=10, max=1e5)
    swing: float | None = field(
        "The wanted amplitude of the driven speed. Without it or a speed_law, you get the front "
        "of swing against stress", "%", default=None, example=2, usual=True, above=0, max=50,
        typical=(0.1, 20),
    )  # fmt: skip
    speed_law: list[LawPoint] | None = field(
        "The driven speed over one cycle, in place of swing. The idler is then a cam",
        default=None,
        example=[
            {"angle": 60 * step, "deviation": deviation}
            for step, deviation in enumerate((0, 0.5, 0.3, 0, -0.3, -0.5))
        ],
    )
    driver: Driver = field("The driving pulley")
    driven: Driven = field("The pulley that is to turn unevenly")
    belt: Belt = field("The main belt")
    idler: Idler = field("The idler, on the slack span", default={})

    @pydantic.model_validator(mode="after")
    def _consistent(self) -> Self:
        touching = (self.driver.diameter + self.driven.diameter) / 2
        if self.centre_distance <= touching:
            raise InputError(
                f"the pulleys overlap. It must be above {touching:g} mm.", "centre_distance"
            )
        if self.swing is not None and self.speed_law is not None:
            raise InputError("cannot go with speed_law, which sets the swing. Remove one.", "swing")
        if self.speed_law == []:
            raise InputError("has no rows. Give the speed over one cycle.", "speed_law")
        if self.driver.torque_ripple and self.driver.inertia is None:
            raise InputError(
                'is missing. A torque ripple acts on it. Add it, like "0.02 kg*m^2".',
                "driver.inertia",
            )
        if self.belt.bending_modulus is not None and self.belt.thickness is None:
            raise InputError('is missing. Bending needs it, like "3 mm".', "belt.thickness")
        return self

    @property
    def belt_speed(self) -> float:
        """In m/s."""
        return math.pi * self.driver.diameter * self.speed / 60_000

    @property
    def driven_speed(self) -> float:
        return self.speed * self.driver.diameter / self.driven.diameter

    @property
    def centrifugal_stress(self) -> float:
        return self.belt.density * self.belt_speed**2 / 1e6

    @property
    def useful_stress(self) -> float:
        """The mean of tight less slack stress."""
        return 2000 * self.driven.torque / self.driven.diameter / self.belt.area

    @property
    def inset(self) -> float:
        """From the belt's pitch line to the idler's metal."""
        return (self.belt.thickness or 0.0) / 2

    @property
    def fixed_radius(self) -> float | None:
        turns = self.idler.turns or (1 if self.speed_law else None)
        return self.driven.diameter / 2 / turns if turns else None

    def layout(self, position: Any, depth: Any, radius: Any) -> Layout:
        side = INSIDE if self.idler.side == "inside" else OUTSIDE
        radii = self.driver.diameter / 2, self.driven.diameter / 2
        return Layout(*radii, self.centre_distance, position, depth, radius, side)

    def law(self) -> Law | None:
        if self.speed_law is None:
            return None
        mean = self.driven_speed
        speeds = [row.speed or mean * (1 + (row.deviation or 0) / 100) for row in self.speed_law]
        with located("speed_law"):
            return fit_law([row.angle for row in self.speed_law], speeds, mean)
