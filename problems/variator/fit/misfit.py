"""How far the model's launches lie from the logged ones, for some values of the car."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from problems.variator import inputs as variator
from problems.variator.car_inputs import Car
from problems.variator.fit.inputs import Inputs
from problems.variator.fit.launches import Channel, Launch, find_launches
from problems.variator.fit.values import with_values
from problems.variator.forces import RPM
from problems.variator.machine import assemble
from problems.variator.plant import LAUNCH
from problems.variator.records import Tune
from problems.variator.variables import parts_of
from synth import InputError
from synth.authoring import Array, located

MAX_DELAY = 0.6  # s, either way, between a launch's found start and the model's
_DELAY_STEPS = 4
_SLOPE_STEP = 0.02  # s


class Simulated(NamedTuple):
    """The model's run of one launch, on that launch's clock."""

    engine: Channel
    road: Channel
    delay: float


@dataclass(frozen=True, eq=False)
class Comparison:
    car: variator.Inputs
    tunes: list[dict[str, Any]]  # for each run
    launches: list[Launch]
    notes: list[str]

    @cached_property
    def tune_columns(self) -> dict[str, Array]:
        return {name: np.array([tune[name] for tune in self.tunes]) for name in self.tunes[0]}

    @cached_property
    def weights(self) -> list[tuple[float, float]]:
        """For each launch and channel. Each second counts alike, as a share of the mean value."""
        total = 2 * sum(launch.engine.time[-1] for launch in self.launches)
        means = [
            np.mean([getattr(launch, name).values.mean() for launch in self.launches])
            for name in ("engine", "road")
        ]

        def weight(launch: Launch, channel: Channel, mean: float) -> float:
            return float(np.sqrt(launch.engine.time[-1] / total / len(channel.time)) / mean)

        return [
            (weight(each, each.engine, means[0]), weight(each, each.road, means[1]))
            for each in self.launches
        ]

    def simulate(self, values: Mapping[str, float]) -> list[Simulated] | None:
        """None if the values make no car that runs."""
        try:
            machine = assemble(with_values(self.car, values))
        except InputError:
            return None
        if not (np.isfinite(machine.table).all() and 0 <= machine.plant.clutch_gain < np.inf):
            return None
        longest = max(launch.engine.time[-1] for launch in self.launches) + 2 * MAX_DELAY
        machine = replace(
            machine, courses={LAUNCH: machine.courses[LAUNCH]._replace(duration=longest)}
        )
        assert machine.cam is not None
        weights, tunes = machine.designs(parts_of(machine, self.tune_columns), machine.cam)
        simulated = []
        for launch, weighting in zip(self.launches, self.weights, strict=True):
            design = weights[[launch.run]], tunes[[launch.run]]
            design[1][:, Tune._fields.index("start_speed")] = launch.start_speed * RPM
            trace = machine.trace(design)
            if not trace["time"][-1] >= longest:
                return None
            road = trace["wheel_speed" if launch.by_wheels else "speed"] * machine.road_per_radian
            run = Simulated(
                Channel(trace["time"], trace["engine_speed"] / RPM),
                Channel(trace["time"], road),
                0.0,
            )
            simulated.append(run if launch.start_is_given else _aligned(run, launch, weighting))
        return simulated

    def residuals(self, simulated: list[Simulated]) -> Array:
        """Their squares add up to the square of the misfit, as a share."""
        each = zip(simulated, self.launches, self.weights, strict=True)
        return np.concatenate([_residuals(*one) for one in each])

    def outputs(self, values: Mapping[str, float]) -> dict[str, float]:
        if (simulated := self.simulate(values)) is None:
            return dict.fromkeys(("misfit", "engine_speed_error", "speed_error"), np.nan)
        errors = np.array(
            [rms_errors(*pair) for pair in zip(simulated, self.launches, strict=True)]
        )
        durations = [launch.engine.time[-1] for launch in self.launches]
        engine, road = np.sqrt(np.average(errors**2, axis=0, weights=durations))
        misfit = 100 * float(np.linalg.norm(self.residuals(simulated)))
        return {"misfit": misfit, "engine_speed_error": engine, "speed_error": road}


def _errors(run: Simulated, launch: Launch) -> tuple[Array, Array]:
    engine, road = (
        np.interp(logged.time - run.delay, *model) - logged.values
        for model, logged in ((run.engine, launch.engine), (run.road, launch.road))
    )
    return engine, road


def rms_errors(run: Simulated, launch: Launch) -> tuple[float, float]:
    engine, road = (float(np.sqrt(np.mean(errors**2))) for errors in _errors(run, launch))
    return engine, road


def _residuals(run: Simulated, launch: Launch, weights: tuple[float, float]) -> Array:
    engine, road = _errors(run, launch)
    return np.concatenate([weights[0] * engine, weights[1] * road])


def _aligned(run: Simulated, launch: Launch, weights: tuple[float, float]) -> Simulated:
    """With the delay that fits best, by Gauss and Newton. A fixed count keeps it smooth."""
    for _ in range(_DELAY_STEPS):
        early, now, late = (
            _residuals(run._replace(delay=run.delay + step), launch, weights)
            for step in (-_SLOPE_STEP, 0, _SLOPE_STEP)
        )
        slope = (late - early) / (2 * _SLOPE_STEP)
        delay = run.delay - slope @ now / max(slope @ slope, 1e-30)
        run = run._replace(delay=min(max(float(delay), -MAX_DELAY), MAX_DELAY))
    return run


def compare(inputs: Inputs) -> Comparison:
    given = {name: value for name, value in inputs if name in inputs.model_fields_set}
    shared = {name: value for name, value in given.items() if name in (*Car.model_fields, "grade")}
    car = variator.Inputs(distance=inputs.distance, **shared)
    machine = assemble(car)
    tunes = [inputs.tune_of(number) for number in range(len(inputs.runs))]
    launches: list[Launch] = []
    notes: list[str] = []
    for number, tune in enumerate(tunes):
        with located(f"runs[{number + 1}].helix_angle"):
            machine.check_helix(tune["helix_angle"], tune["helix_angle"])
        with located(f"runs[{number + 1}].log"):
            launches += find_launches(inputs, number, machine, notes)
    return Comparison(car, tunes, launches, notes)
