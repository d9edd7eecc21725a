"""What a study says about a two-pulley drive that is built from parts on sale."""

import math
from functools import partial
from typing import Any, Self

import pydantic

from synth import InputError, InputModel, Limit, field
from synth.authoring import read_quantity

PULLEYS = ("driver", "driven")
_SHAFT_STRESS = 7.0  # MPa in torsion: it gives about the shaft of a standard motor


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
        "Longest distance allowed between the shafts; the same as min, if they are fixed",
        "mm",
        example=450,
        min=1,
        max=50_000,
        typical=(30, 5000),
        label="Longest centre distance",
    )

    @pydantic.model_validator(mode="before")
    @classmethod
    def _takes_one_value(cls, value: Any) -> Any:
        if isinstance(value, list):
            raise InputError(
                'must be a range, like { min = "300 mm", max = "450 mm" }, or one value.'
            )
        if isinstance(value, str | int | float):
            return dict.fromkeys(("min", "max"), read_quantity(value, "mm"))
        return value

    @pydantic.model_validator(mode="after")
    def _rises(self) -> Self:
        if self.min > self.max and not self.is_fixed:
            raise InputError("is below min. Swap them.", "max")
        return self

    @property
    def is_fixed(self) -> bool:
        return math.isclose(self.min, self.max)


def _shaft_field(pulley: str, example: float) -> Any:
    return field(
        f"Diameter of the {pulley} shaft; if left out, it is assumed from the torque",
        "mm",
        default=None,
        example=example,
        usual=pulley == "driver",
        min=0.5,
        max=1000,
        label=f"{pulley.title()} shaft diameter",
    )


ratio_tolerance_field = partial(
    field, "Permissible deviation from the speed ratio, either way", "%", min=0, max=20
)
centre_tolerance_field = partial(
    field,
    "Distance by which the belt's own centres may miss a fixed centre distance, either way",
    "mm",
    min=0,
    max=1000,
)
service_factor_field = partial(
    field,
    "Factor on the load for shocks and long hours, when it is checked against the belt's rating",
    example=1.4,
    min=1,
    max=10,
    assumed=True,
    usual=True,
)


class Duty(InputModel):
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
    ratio_tolerance: float = ratio_tolerance_field(default=2)
    centre_distance: Range = field("Range of the distance between the shafts, or one fixed value")
    centre_tolerance: float = centre_tolerance_field(default=0.2)  # a toothed belt's own, at best
    service_factor: float = service_factor_field(default=1)
    starting_torque: float | None = field(
        "Highest torque at the driver pulley while starting or braking",
        "N*m",
        default=None,
        example=110,
        usual=True,
        above=0,
        max=1e8,
    )
    driver_shaft: float | None = _shaft_field("driver", 38)
    driven_shaft: float | None = _shaft_field("driven", 40)

    @property
    def torque(self) -> float:
        """At the driver pulley, in N·m."""
        return 30_000 * self.power / (math.pi * self.speed)

    @property
    def starting_share(self) -> float:
        """The starting torque over the running one; 0 if it is not given."""
        return (self.starting_torque or 0.0) / self.torque

    @property
    def shafts(self) -> tuple[float, float]:
        """The diameters, as given or assumed, in mm."""
        assumed = math.cbrt(16_000 * self.torque / (math.pi * _SHAFT_STRESS))
        return self.driver_shaft or assumed, self.driven_shaft or assumed * math.cbrt(self.ratio)

    @property
    def layout_limits(self) -> dict[str, Limit]:
        centres = self.centre_distance
        play = self.centre_tolerance if centres.is_fixed else 0.0
        return {
            "ratio_error": Limit(max=self.ratio_tolerance),
            "centre_distance": Limit(min=centres.min - play, max=centres.max + play),
        }
