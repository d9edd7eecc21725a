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

_POINTS = 201  # along the travel
_MAX_TARGETS = 20
_EXAMPLE_SPRINGS = [
    {"name": "red", "preload": 700, "stiffness": 9},
    {"name": "green", "preload": 1000, "stiffness": 12},
]


class Vehicle(InputModel):
    mass: float = field(
        "Mass of the vehicle with its driver", "kg", example=280, min=1, max=1e5, typical=(30, 3000)
    )
    wheel_radius: float = field(
        "Rolling radius of the driven wheels",
        "mm",
        example=280,
        min=10,
        max=2000,
        typical=(80, 600),
    )
    final_drive: float = field(
        "Speed of the driven shaft over that of the wheels",
        example=7.5,
        min=0.1,
        max=200,
        label="Final drive ratio",
    )
    driven_inertia: float = field(
        "Moment of inertia of the driven pulley, gears and wheels, at the driven shaft",
        "kg*m^2",
        example=0.15,
        min=0,
        max=1000,
        typical=(0, 5),
    )
    rolling_resistance: float = field(
        "Rolling resistance over weight",
        default=0.015,
        min=0,
        max=1,
        assumed=True,
        typical=(0, 0.35),
    )
    drag_area: float = field(
        "Drag coefficient times frontal area", "m^2", example=0.7, min=0, max=50, typical=(0, 4)
    )
    efficiency: float = field(
        "Efficiency from the driven shaft to the road",
        "%",
        default=100,
        min=10,
        max=100,
        assumed=True,
    )


class Pulleys(InputModel):
    centre_distance: float = field(
        "Distance between the shafts", "mm", example=250, min=10, max=5000
    )
    driver_min_diameter: float = field(
        "Diameter of the driver pulley at the belt's cord, in low gear",
        "mm",
        example=50,
        min=5,
        max=2000,
        label="Driver diameter in low gear",
    )
    driven_max_diameter: float = field(
        "Diameter of the driven pulley at the belt's cord, in low gear",
        "mm",
        example=200,
        min=5,
        max=4000,
        label="Driven diameter in low gear",
    )
    groove_half_angle: float = field(
        "Half the angle between the sheaves", "deg", example=12, min=3, max=45, typical=(8, 20)
    )
    travel: float = field(
        "Travel of the driver sheave from low gear to high",
        "mm",
        example=18,
        min=0.5,
        max=500,
        label="Sheave travel",
    )
    groove: Literal["straight", "curved"] = field(
        "Shape of the driver's groove; a curved one keeps the belt in line", default="straight"
    )

    def shift(self) -> Shift:
        return shift(
            np.linspace(0, self.travel, _POINTS),
            self.centre_distance,
            self.driver_min_diameter,
            self.driven_max_diameter,
            self.groove_half_angle,
            self.groove == "curved",
        )

    @pydantic.model_validator(mode="after")
    def _belt_closes(self) -> Self:
        touching = (self.driver_min_diameter + self.driven_max_diameter) / 2
        if touching >= self.centre_distance:
            raise InputError(
                f"the belt cannot close: the pulleys overlap. It must be above {touching:.4g} mm.",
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
        touching = (largest + self.driven_max_diameter) / 2
        if touching > self.centre_distance:
            raise InputError(
                "the belt cannot close: the sheaves overlap, as the driver's must reach a "
                f"diameter of {largest:.4g} mm. Shorten the travel, or move the shafts more than "
                f"{touching:.4g} mm apart.",
                "travel",
            )
        return self


class Belt(InputModel):
    width: float = field("Width of the belt at its cord", "mm", example=20, min=2, max=200)
    friction: float = field(
        "Coefficient of friction between belt and sheaves",
        example=0.6,
        min=0.02,
        max=2,
        typical=(0.15, 1),
    )
    modulus_ratio: float = field(
        "Tensile over compressive modulus of the belt; 16 to 18 for common belts",
        default=17,
        min=1,
        max=1000,
        assumed=True,
    )


class Helix(InputModel):
    radius: float = field(
        "Radius at which the helix's followers run", "mm", example=45, min=3, max=500
    )
    torque_share: float = field(
        "Share of the driven torque that the helix carries: 0.5 if only the moving sheave feeds it",
        default=0.5,
        min=0.01,
        max=1,
        assumed=True,
    )


class Spring(InputModel):
    name: str = field("Name of the spring", aliases=("spring", "colour", "color", "part"))
    preload: float = field("Force of the spring in low gear", "N", min=0, max=1e6)
    stiffness: float = field(
        "Axial stiffness of the spring", "N/mm", min=0, max=1e5, aliases=("rate",)
    )


class Inputs(InputModel):
    target_speeds: list[float] = field(
        "Vehicle speeds to reach; time_1, time_2, ... are the times to them",
        "m/s",
        example=[5, 8, 11],
        min=0.01,
        max=200,
    )
    distance: float | None = field(
        "Distance to reach; time_to_distance is the time to it",
        "m",
        default=None,
        example=30,
        min=0.01,
        max=1e5,
        label="Target distance",
    )
    throttle: float = field(
        "Throttle, as a share of the engine's full torque", "%", default=100, min=5, max=100
    )
    grade: float = field(
        'Grade of the road: rise over run, or an angle such as "20 deg"; negative downhill',
        "%",
        default=0,
        min=-100,
        max=150,
    )
    grade_start: float = field(
        "Length of level road before the grade", "m", default=0, min=0, max=1e5
    )
    engine: Engine = field("Engine that turns the driver pulley")
    clutch: Clutch = field("Clutch that takes up the drive")
    vehicle: Vehicle = field("Vehicle and its road load")
    pulleys: Pulleys = field("Driver and driven pulleys")
    belt: Belt = field("V-belt between the pulleys")
    helix: Helix = field("Helix: the torque-sensing cam of the driven pulley")
    cam: CamInputs = field("Cam: the flyweights' radius over the driver sheave's travel")
    flyweights: Flyweights = field(
        "Flyweights, and how they ride on the ramp",
        default={},
        example={"roller_radius": 8},
        usual=True,
    )
    driver_springs: list[Spring] | None = field(
        "Driver springs on the shelf; the variable driver_spring then picks one by name",
        default=None,
        example=_EXAMPLE_SPRINGS,
    )
    driven_springs: list[Spring] | None = field(
        "Driven springs on the shelf; the variable driven_spring then picks one by name",
        default=None,
        example=_EXAMPLE_SPRINGS,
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
        if not 1 <= len(self.target_speeds) <= _MAX_TARGETS:
            raise InputError(f"needs 1 to {_MAX_TARGETS} speeds.", "target_speeds")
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
