"""The inputs of a fit: a car as it was built, its tunes, and the logs of its launches."""

from functools import partial
from typing import TYPE_CHECKING, Any, Literal, Self

import pydantic

from problems.variator import variables
from problems.variator.cam_inputs import CamInputs
from problems.variator.car_inputs import Car
from problems.variator.engine_inputs import ENGINE_SPEED_NAMES, Clutch
from problems.variator.fit.example import EXAMPLE_RUNS, EXAMPLE_TUNE
from problems.variator.fit.values import VALUES
from problems.variator.inputs import Graded, grade_field
from synth import InputError, InputModel, field
from synth.authoring import located, missing_input

ROAD_CHANNELS = ("wheel_speed", "driven_speed", "speed")  # the first that a log has is used

if TYPE_CHECKING:
    ValueName = str
else:
    ValueName = Literal[*VALUES]

_column = partial(field, default=None)
_part = partial(field, default=None, min=0, max=1e6)


class Sample(InputModel):
    time: float | None = field(
        "Time by the logger's clock",
        "s",
        aliases=("interval", "t", "time stamp", "elapsed time", "elapsed", "clock", "zeit"),
    )
    engine_speed: float | None = field(
        "Speed of the engine", "rpm", aliases=(*ENGINE_SPEED_NAMES, "primary speed", "primary rpm")
    )
    wheel_speed: float | None = field(
        "Speed of the driven wheels; a log needs this or one of the next two",
        "rpm",
        default=None,
        aliases=("wheel rpm", "axle speed", "axle rpm", "rear wheel speed"),
    )
    driven_speed: float | None = field(
        "Speed of the driven shaft, where it enters the final drive",
        "rpm",
        default=None,
        aliases=("driven rpm", "secondary speed", "secondary rpm"),
    )
    speed: float | None = field(
        "Speed of the vehicle",
        "m/s",
        default=None,
        aliases=("vehicle speed", "road speed", "ground speed", "wheel speed", "gps speed"),
    )

    @pydantic.model_validator(mode="before")
    @classmethod
    def _any_cell_may_be_blank(cls, given: Any) -> Any:
        return {"time": None, "engine_speed": None, **given} if isinstance(given, dict) else given


class Channels(InputModel):
    time: str | None = _column("Name of the logs' column of time", example="Interval")
    engine_speed: str | None = _column("Name of their column of engine speed", example="RPM3")
    wheel_speed: str | None = _column("Name of their column of wheel speed", example="RPM1")
    driven_speed: str | None = _column("Name of their driven shaft's column", example="RPM2")
    speed: str | None = _column("Name of their column of vehicle speed", example="Speed")


class Tune(InputModel):
    flyweight_mass: float | None = _part(variables.FLYWEIGHT_MASS, "kg", min=1e-3, max=100)
    driver_spring: str | None = field(
        "Name of the driver spring, if several are listed", default=None, example="red"
    )
    driver_preload: float | None = _part(variables.PRELOAD.format("driver"), "N")
    driver_stiffness: float | None = _part(variables.STIFFNESS.format("driver"), "N/mm", max=1e5)
    driven_spring: str | None = field(
        "Name of the driven spring, if several are listed", default=None, example="red"
    )
    driven_preload: float | None = _part(variables.PRELOAD.format("driven"), "N")
    driven_stiffness: float | None = _part(variables.STIFFNESS.format("driven"), "N/mm", max=1e5)
    helix_angle: float | None = _part(variables.HELIX_ANGLE, "deg", min=3, max=89)
    driven_twist: float | None = _part(variables.DRIVEN_TWIST, "deg", max=720, example=60)


class LoggedRun(Tune):
    start: float | None = field(
        "Time in the log at which the throttle opens; without it, every launch is found",
        "s",
        default=None,
    )
    end: float | None = field(
        "Time in the log up to which it is used; a launch also ends when the driver lifts",
        "s",
        default=None,
    )
    log: list[Sample] = field(
        'Logged channels; usually a path, such as "run1.csv"', columns="channels"
    )


class Logs(Graded):
    runs: list[LoggedRun] = field(
        "Logged runs, each with the parts in which it differs from tune; these are simulated",
        example=EXAMPLE_RUNS,
    )
    channels: Channels = field("Columns of the logs, where their names do not tell", default={})
    tune: Tune = field(
        "Weights, springs and helix that the runs share",
        default={},
        example=EXAMPLE_TUNE,
        usual=True,
    )
    fit: list[ValueName] | None = field(
        "Values to find, each of which becomes a variable; by default, the terms that a real belt, "
        "clutch and helix add, and the drag",
        default=None,
        example=["shift_resistance", "clamping_loss", "thrust_factor"],
    )
    distance: float = field(
        "Distance to which the logs and the model are timed",
        "m",
        default=30,
        min=0.01,
        max=1e5,
        label="Target distance",
    )
    grade: float = grade_field("Grade of the road on which the runs were logged", default=0)


class Inputs(Logs, Car):
    clutch: Clutch = field("Clutch that takes up the drive", example={"kind": "belt"})
    cam: CamInputs = field(
        "Cam that was in the car: straight, a table or a measured ramp",
        example={"kind": "straight", "start_radius": 50, "angle": 30},
    )

    @pydantic.model_validator(mode="after")
    def _describes_a_real_car(self) -> Self:
        if self.cam.kind not in ("straight", "table", "ramp"):
            raise InputError(
                'must be the cam that was in the car. Use "straight", "table" or "ramp".',
                "cam.kind",
            )
        if not self.runs:
            raise InputError('is empty. Add a run, such as { log = "run1.csv" }.', "runs")
        if self.fit == []:
            raise InputError("is empty. Name a value to fit, or remove it.", "fit")
        for number in range(len(self.runs)):
            self.tune_of(number)
        return self

    def tune_of(self, number: int) -> dict[str, Any]:
        """The variables of the `variator` problem in one run, counted from 0."""
        run, needed = self.runs[number], dict.fromkeys(variables.part_names(self))
        for name in Tune.model_fields:
            in_run = getattr(run, name) is not None
            value = getattr(run if in_run else self.tune, name)
            key = f"runs[{number + 1}].{name}" if in_run else f"tune.{name}"
            if name not in needed:
                if value is not None:
                    raise InputError(f"{_why_unused(name)} Remove it.", key)
                continue
            if name.endswith("_spring"):
                shelf = [each.name for each in getattr(self, f"{name}s")]
                value = shelf[0] if value is None and len(shelf) == 1 else value
                if value is not None and value not in shelf:
                    raise InputError(f"is not in {name}s. Use one of: {', '.join(shelf)}.", key)
            if value is None:
                with located("tune"):
                    raise missing_input(self.tune, name, f"run {number + 1} does not give it")
            needed[name] = value
        return needed


def _why_unused(name: str) -> str:
    side = name.partition("_")[0]
    if name == "driven_twist":
        return "needs a spring with a torsion_rate under driven_springs."
    if name.endswith("_spring"):
        return f"needs a list of {side}_springs."
    return f"comes from the spring under {side}_springs."
