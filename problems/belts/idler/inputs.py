"""The inputs of `eccentric-idler`."""

import math
from typing import Any, Literal, Self

import pydantic

from problems.belts.idler.law import Law, fit_law
from problems.belts.idler.path import INSIDE, OUTSIDE, Layout
from synth import InputError, InputModel, field
from synth.authoring import located, missing_input


class _Pulley(InputModel):
    torque_ripple: float = field(
        "Amplitude of the pulley's torque about its mean", "N*m", default=0, min=0, max=1e6
    )
    ripple_order: float = field(
        "Cycles of the torque ripple in each turn of the pulley", default=1, min=0.001, max=1000
    )


class Driver(_Pulley):
    diameter: float = field(
        "Diameter of the driving pulley at the belt's pitch line",
        "mm",
        example=160,
        min=5,
        max=10_000,
        label="Pitch diameter",
    )
    inertia: float | None = field(
        "Moment of inertia of the driving pulley and the motor; without it, their speed is steady",
        "kg*m^2",
        default=None,
        example=0.02,
        min=1e-9,
        max=1e6,
        label="Moment of inertia",
    )


class Driven(_Pulley):
    diameter: float = field(
        "Diameter of the driven pulley at the belt's pitch line",
        "mm",
        example=220,
        min=5,
        max=10_000,
        label="Pitch diameter",
    )
    inertia: float = field(
        "Moment of inertia of the driven pulley and all that it turns",
        "kg*m^2",
        example=0.033,
        min=1e-9,
        max=1e6,
        label="Moment of inertia",
    )
    torque: float = field(
        "Mean load torque on the driven pulley",
        "N*m",
        example=25,
        min=0,
        max=1e6,
        label="Mean torque",
    )


class Belt(InputModel):
    area: float = field(
        "Area of the belt's cross-section",
        "mm^2",
        example=250,
        min=0.5,
        max=1e5,
        label="Section area",
    )
    modulus: float = field(
        "Elastic modulus of the belt in tension, over its section's area",
        "MPa",
        example=120,
        min=1,
        max=3e5,
        typical=(20, 20_000),
        label="Tensile modulus",
    )
    thickness: float | None = field(
        "Thickness of the belt; with it, peak_stress includes bending",
        "mm",
        default=None,
        example=3,
        usual=True,
        above=0,
        max=100,
    )
    bending_modulus: float | None = field(
        "Elastic modulus of the belt in bending; by default that in tension, but far less in a "
        "corded belt",
        "MPa",
        default=None,
        example=80,
        min=0,
        max=3e5,
    )
    density: float = field(
        "Density of the belt, over its section's area",
        "kg/m^3",
        default=1200,
        min=0,
        max=2e4,
        assumed=True,
    )
    friction: float = field(
        "Effective coefficient of friction on the pulleys; a V-belt's includes the wedging",
        default=0.4,
        min=0.02,
        max=3,
        assumed=True,
        label="Coefficient of friction",
    )
    damping_ratio: float = field(
        "Damping ratio of the pulleys' swing on the belt",
        default=0.05,
        min=1e-3,
        max=1,
        assumed=True,
    )


class Idler(InputModel):
    side: Literal["outside", "inside"] = field(
        "Side of the belt's loop that the idler is on", default="outside", label="Side of the belt"
    )
    turns: float | None = field(
        "Turns of the idler for each turn of the driven pulley, which fix its radius; with a "
        "speed_law, 1 by default",
        default=None,
        example=2,
        min=0.1,
        max=50,
        label="Turns per driven turn",
    )
    bush: bool = field(
        "Whether the idler's rim sits on a rubber bush", default=True, label="Rubber bush"
    )
    bush_damping_ratio: float = field(
        "Damping ratio of the bush's rubber", default=0.08, min=0, max=1, assumed=True
    )
    second_belt_pitch: float = field(
        "Pitch of the toothed belt that keeps the idler in step", "mm", default=5, min=1, max=40
    )


class LawPoint(InputModel):
    angle: float = field(
        "Angle through the cycle; 360 is one turn of the idler",
        "deg",
        min=-720,
        max=720,
        aliases=("phase", "theta", "phi", "cam angle", "idler angle"),
        label="Idler angle",
    )
    speed: float | None = field(
        "Wanted speed of the driven pulley",
        "rpm",
        default=None,
        above=0,
        max=1e6,
        aliases=("rpm", "driven speed", "omega"),
        label="Driven speed",
    )
    deviation: float | None = field(
        "Wanted deviation of the driven speed from its mean, in place of speed",
        "%",
        default=None,
        min=-90,
        max=90,
        aliases=("speed deviation", "variation"),
        label="Speed deviation",
    )

    @pydantic.model_validator(mode="after")
    def _has_a_speed(self) -> Self:
        if self.speed is None and self.deviation is None:
            raise InputError('needs speed or deviation, like speed = "700 rpm".')
        return self


class Inputs(InputModel):
    speed: float = field(
        "Speed of the driving pulley",
        "rpm",
        example=950,
        min=0.01,
        max=1e5,
        typical=(10, 20_000),
        label="Driver speed",
    )
    centre_distance: float = field(
        "Distance between the axes of the two pulleys", "mm", example=600, min=10, max=1e5
    )
    swing: float | None = field(
        "Wanted amplitude of the driven speed, over its mean; without it or a speed_law, the "
        "result is the front of swing against stress",
        "%",
        default=None,
        example=2,
        usual=True,
        above=0,
        max=50,
        typical=(0.1, 20),
        label="Wanted speed swing",
    )
    speed_law: list[LawPoint] | None = field(
        "Wanted driven speed over one cycle, in place of swing; the idler is then a cam",
        default=None,
        example=[
            {"angle": 60 * step, "deviation": deviation}
            for step, deviation in enumerate((0, 0.5, 0.3, 0, -0.3, -0.5))
        ],
    )
    driver: Driver = field("Pulley that drives the belt", label="Driving pulley")
    driven: Driven = field("Pulley that is to turn unevenly", label="Driven pulley")
    belt: Belt = field("Main belt, which runs round both pulleys and the idler")
    idler: Idler = field("Idler that bears on the slack span", default={})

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
            with located("driver"):
                raise missing_input(self.driver, "inertia", "a torque ripple acts on it")
        if self.belt.bending_modulus is not None and self.belt.thickness is None:
            with located("belt"):
                raise missing_input(self.belt, "thickness", "bending needs it")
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
        """The idler's radius, if its turns are given or implied by a speed law."""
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
