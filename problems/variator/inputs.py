"""The inputs of the variator problem: a car, and the events in which it is timed."""

import math
from contextlib import suppress
from functools import partial
from typing import Any, Self

import pydantic

from problems.variator.car_inputs import Car
from synth import InputError, InputModel, field
from synth.authoring import missing_input, read_quantity

_MAX_TARGETS = 20

grade_field = partial(field, unit="%", min=-100, max=150)
_length = partial(field, unit="m", min=0.01, max=1e5, assumed=True)


class Graded(InputModel):
    """A table whose `grade` may be given as an angle."""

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


class HillClimb(Graded):
    grade: float = grade_field("Grade of the hill that is climbed", default=30, assumed=True)
    distance: float = _length("Length of the hill that is climbed", default=30)


class BackShift(Graded):
    run_up: float = _length("Length of level road before the back-shift's hill", default=45)
    grade: float = grade_field("Grade of the back-shift's hill", default=25, assumed=True)
    distance: float = _length("Length of the back-shift's hill, which alone is timed", default=30)


class Events(Graded):
    target_speeds: list[float] = field(
        "Vehicle speeds to reach; time_1, time_2, ... are the times to them",
        "m/s",
        default=[],
        example=[5, 8, 11],
        min=0.01,
        max=200,
    )
    distance: float | None = field(
        "Distance to reach; time_to_distance is the time to it",
        "m",
        default=None,
        example=45,
        usual=True,
        min=0.01,
        max=1e5,
        label="Target distance",
    )
    throttle: float = field(
        "Throttle, as a share of the engine's full torque", "%", default=100, min=5, max=100
    )
    grade: float = grade_field(
        'Grade of the road: rise over run, or an angle such as "20 deg"; negative downhill',
        default=0,
    )
    grade_start: float = field(
        "Length of level road before the grade", "m", default=0, min=0, max=1e5
    )
    hill_climb: HillClimb | None = field("Further event: a hill, from rest", default=None)
    back_shift: BackShift | None = field("Further event: a hill, met at speed", default=None)

    @pydantic.model_validator(mode="after")
    def _has_a_target(self) -> Self:
        if len(self.target_speeds) > _MAX_TARGETS:
            raise InputError(f"takes at most {_MAX_TARGETS} speeds.", "target_speeds")
        if not (self.target_speeds or self.distance):
            raise missing_input(self, "distance", "there are no target_speeds either")
        return self


class Inputs(Car, Events):
    pass
