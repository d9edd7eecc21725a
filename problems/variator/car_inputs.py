"""A vehicle with its variator, as a study gives it."""

from typing import Literal, Self

import numpy as np
import pydantic

from problems.variator.cam_inputs import CamInputs, Flyweights
from problems.variator.engine_inputs import Clutch, Engine
from problems.variator.geometry import Shift, shift
from synth import InputError, InputModel, field
from synth.authoring import located, missing_input

_POINTS = 201  # along the travel
_EXAMPLE_SPRINGS = [
    {"name": "red", "preload": 1300, "stiffness": 9},
    {"name": "green", "compression": 80, "stiffness": 12},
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
    tyre_friction: float | None = field(
        "Most traction over the whole weight on the road: the tyres' friction times the share of "
        "the weight that the driven wheels bear; without it, the tyres never slip",
        default=None,
        example=0.7,
        usual=True,
        min=0.01,
        max=5,
        typical=(0.05, 1.8),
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
    free_travel: float = field(
        "Travel of the driver sheave from rest until it touches the belt, with a belt clutch",
        "mm",
        default=0,
        min=0,
        max=100,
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
    shift_resistance: float | None = field(
        "Force that moves the belt across the sheaves, for each mm per radian of the driver",
        "kN/mm",
        default=None,
        example=50,
        usual=True,
        min=0,
        max=1e4,
        typical=(0, 500),
    )
    clamping_loss: float | None = field(
        "Torque that the belt loses on each pulley, over the driven pulley's clamping force",
        "mm",
        default=None,
        example=0.5,
        usual=True,
        min=0,
        max=20,
        typical=(0, 3),
    )
    thrust_factor: float = field(
        "Factor on the thrust with which the belt opens the driver pulley; fit it to logs",
        default=1,
        min=0.02,
        max=5,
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
    friction: float | None = field(
        "Coefficient of friction between the helix and its followers",
        default=None,
        example=0.1,
        usual=True,
        min=0,
        max=0.8,
    )


class Spring(InputModel):
    name: str = field(
        "Name of the spring; a lone one needs none",
        default="installed",
        aliases=("spring", "colour", "color", "part"),
    )
    preload: float | None = field(
        "Force of the spring with the pulley at rest", "N", default=None, min=0, max=1e6
    )
    compression: float | None = field(
        "Length by which the spring is compressed at rest, in place of its preload",
        "mm",
        default=None,
        min=0,
        max=1000,
    )
    stiffness: float = field(
        "Axial stiffness of the spring, or its rate", "N/mm", min=0, max=1e5, aliases=("rate",)
    )
    torsion_rate: float | None = field(
        "Torque of a driven spring for each degree by which it is twisted",
        "N*m/deg",
        default=None,
        min=0,
        max=100,
    )

    @property
    def force(self) -> float:
        """With the pulley at rest, in N."""
        return self.preload or self.stiffness * (self.compression or 0.0)

    @pydantic.model_validator(mode="after")
    def _has_one_force(self) -> Self:
        if self.preload is None and self.compression is None:
            raise missing_input(self, "preload", "so is compression")
        if self.preload is not None and self.compression is not None:
            raise InputError("says the same as preload. Remove one of them.", "compression")
        return self


class Car(InputModel):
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
        example=[spring | {"torsion_rate": 0.07} for spring in _EXAMPLE_SPRINGS],
    )

    @pydantic.model_validator(mode="after")
    def _parts_agree(self) -> Self:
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
        if any(spring.torsion_rate for spring in self.driver_springs or ()):
            raise InputError(
                "has a torsion_rate, but no helix twists it. Remove it.", "driver_springs"
            )
        if self.cam.kind == "ramp" and self.flyweights.roller_radius is None:
            with located("flyweights"):
                raise missing_input(
                    self.flyweights, "roller_radius", 'a cam of the kind "ramp" needs it'
                )
        self._check_clutch()
        return self

    def _check_clutch(self) -> None:
        if self.clutch.kind == "centrifugal" and self.pulleys.free_travel:
            raise InputError(
                "does not apply to a centrifugal clutch, whose belt is always clamped. Remove it.",
                "pulleys.free_travel",
            )
        key, whole = "engine.inertia", self.engine.inertia
        if self.clutch.shaft == "driven":
            key, whole = "vehicle.driven_inertia", self.vehicle.driven_inertia
        if self.clutch.pulley_inertia and self.clutch.pulley_inertia >= whole:
            raise InputError(
                f"is a part of {key}, so it must be below {whole:g} kg*m^2.",
                "clutch.pulley_inertia",
            )
