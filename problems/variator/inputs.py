"""The inputs of the variator problem."""

import math
from contextlib import suppress
from typing import Any, Literal, Self

import numpy as np
import pydantic

from problems.variator.cam_inputs import CamInputs, Flyweights
from problems.variator.engine_inputs import Clutch, Engine
from problems.variator.geometry import Shift, shift
from synth import InputError, InputModel, field
from synth.authoring import read_quantity

POINTS = 201  # along the travel
_MOST_TARGETS = 20
_SHELF = [
    {"name": "red", "preload": 700, "stiffness": 9},
    {"name": "green", "preload": 1000, "stiffness": 12},
]


class Vehicle(InputModel):
    mass: float = field("With the driver", "kg", example=280, min=1, max=1e5, typical=(30, 3000))
    wheel_radius: float = field("Rolling", "mm", example=280, min=10, max=2000, typical=(80, 600))
    final_drive: float = field(
        "Driven shaft's speed over the wheels'", example=7.5, min=0.1, max=200
    )
    driven_inertia: float = field(
        "Of the driven pulley, gears and wheels, at the driven shaft",
        "kg*m^2",
        example=0.15,
        min=0,
        max=1000,
        typical=(0, 5),
    )
    rolling_resistance: float = field(
        "Force over weight", default=0.015, min=0, max=1, assumed=True, typical=(0, 0.35)
    )
    drag_area: float = field(
        "Drag coefficient times frontal area", "m^2", example=0.7, min=0, max=50, typical=(0, 4)
    )
    efficiency: float = field(
        "From the driven shaft to the road", "%", default=100, min=10, max=100, assumed=True
    )


class Pulleys(InputModel):
    centre_distance: float = field("Between the shafts", "mm", example=250, min=10, max=5000)
    driver_min_diameter: float = field(
        "At the cord, in low gear", "mm", example=50, min=5, max=2000
    )
    driven_max_diameter: float = field(
        "At the cord, in low gear", "mm", example=200, min=5, max=4000
    )
    groove_half_angle: float = field(
        "Half the angle between the sheaves", "deg", example=12, min=3, max=45, typical=(8, 20)
    )
    travel: float = field("Of the driver sheave, to high gear", "mm", example=18, min=0.5, max=500)
    groove: Literal["straight", "curved"] = field(
        "The driver's; a curved one keeps the belt in line", default="straight"
    )

    def shift(self) -> Shift:
        return shift(
            np.linspace(0, self.travel, POINTS),
            self.centre_distance,
            self.driver_min_diameter,
            self.driven_max_diameter,
            self.groove_half_angle,
            self.groove == "curved",
        )

    @pydantic.model_validator(mode="after")
    def _belt_closes(self) -> Self:
        if (
            least := (self.driver_min_diameter + self.driven_max_diameter) / 2
        ) >= self.centre_distance:
            raise InputError(
                f"the belt cannot close: the pulleys overlap. It must be above {least:.4g} mm.",
                "centre_distance",
            )
        pulleys = self.shift()
        if not (closes := np.isfinite(pulleys.ratio)).all():
            raise InputError(
                f"the belt cannot close past a travel of {pulleys.travel[closes][-1]:.3g} mm, "
                "where the driven pulley's diameter reaches zero. Shorten the travel.",
                "travel",
            )
        largest = pulleys.driver_diameter[-1]
        if (least := (largest + self.driven_max_diameter) / 2) > self.centre_distance:
            raise InputError(
                "the belt cannot close: the sheaves overlap, as the driver's must reach a "
                f"diameter of {largest:.4g} mm. Shorten the travel, or move the shafts more than "
                f"{least:.4g} mm apart.",
                "travel",
            )
        return self


class Belt(InputModel):
    width: float = field("At the cord", "mm", example=20, min=2, max=200)
    friction: float = field("On the sheaves", example=0.6, min=0.02, max=2, typical=(0.15, 1))
    modulus_ratio: float = field(
        "Tensile over compressive; 16 to 18 for common belts",
        default=17,
        min=1,
        max=1000,
        assumed=True,
    )


class Helix(InputModel):
    radius: float = field("At which its followers run", "mm", example=45, min=3, max=500)
    torque_share: float = field(
        "Of the driven torque that passes through it: 0.5 if only the moving sheave feeds it",
        default=0.5,
        min=0.01,
        max=1,
        assumed=True,
    )


class Spring(InputModel):
    name: str = field("As on the shelf", aliases=("spring", "colour", "color", "part"))
    preload: float = field("Its force in low gear", "N", min=0, max=1e6)
    stiffness: float = field("Along the shaft", "N/mm", min=0, max=1e5, aliases=("rate",))


class Inputs(InputModel):
    target_speeds: list[float] = field(
        "Of the vehicle; time_1, time_2, ... are the times to them",
        "m/s",
        example=[5, 8, 11],
        min=0.01,
        max=200,
    )
    distance: float | None = field(
        "For time_to_distance", "m", default=None, example=30, min=0.01, max=1e5
    )
    throttle: float = field("Scales the engine's torque", "%", default=100, min=5, max=100)
    grade: float = field(
        'Rise over run, or an angle such as "20 deg"; negative downhill',
        "%",
        default=0,
        min=-100,
        max=150,
    )
    grade_start: float = field("The road is level up to here", "m", default=0, min=0, max=1e5)
    engine: Engine = field("The engine")
    clutch: Clutch = field("What takes up the drive")
    vehicle: Vehicle = field("The vehicle")
    pulleys: Pulleys = field("The pulleys")
    belt: Belt = field("The belt")
    helix: Helix = field("The driven pulley's torque-sensing cam")
    cam: CamInputs = field("The flyweights' radius over the driver sheave's travel")
    flyweights: Flyweights = field(
        "How they ride on the ramp", default={}, example={"roller_radius": 8}, usual=True
    )
    driver_springs: list[Spring] | None = field(
        "Springs on the shelf; the variable driver_spring then picks one by name",
        default=None,
        example=_SHELF,
    )
    driven_springs: list[Spring] | None = field(
        "Springs on the shelf; the variable driven_spring then picks one by name",
        default=None,
        example=_SHELF,
    )

    @pydantic.model_validator(mode="before")
    @classmethod
    def _grade_may_be_an_angle(cls, given: Any) -> Any:
        if not (isinstance(given, dict) and isinstance(grade := given.get("grade"), str)):
            return given
        with suppress(InputError):
            read_quantity(grade, "%")
            return given
        with suppress(InputError):
            angle = min(max(read_quantity(grade, "deg"), -89), 89)
            return {**given, "grade": 100 * math.tan(math.radians(angle))}
        return given

    @pydantic.model_validator(mode="after")
    def _parts_agree(self) -> Self:
        if not 1 <= len(self.target_speeds) <= _MOST_TARGETS:
            raise InputError(f"needs 1 to {_MOST_TARGETS} speeds.", "target_speeds")
        speeds = {
            "clutch.stall_speed": self.clutch.stall_speed,
            "cam.baseline_speed": self.cam.baseline_speed,
        }
        for key, speed in speeds.items():
            if speed is not None:
                self.engine.check_pulls_at(speed, key)
        for key in ("driver_springs", "driven_springs"):
            shelf = getattr(self, key)
            if shelf is not None and not 0 < len({part.name for part in shelf}) == len(shelf):
                raise InputError("needs at least one spring, each with a name of its own.", key)
        return self
