"""One design's launch in full: what its tables, figures and notes are drawn from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from problems.variator import kernel
from problems.variator.cams import Cam
from problems.variator.evaluation import launch_outputs, launch_time_names, time_names
from problems.variator.forces import RPM
from problems.variator.machine import Machine, Parts
from problems.variator.plant import LAUNCH
from problems.variator.ramp import Track
from problems.variator.records import Course
from problems.variator.regimes import REGIMES
from synth.authoring import Array

_SETTLED = 0.03  # how near to its final value the speed must stay, as a share of the top speed
_SHORTEST_SHOWN = 5.0  # s


@dataclass(frozen=True, eq=False)
class Run:
    machine: Machine
    parts: Parts  # of one design
    cam: Cam  # along the travel alone
    event: str = LAUNCH  # whose history this is; the outputs are those of all events

    @cached_property
    def outputs(self) -> dict[str, float]:
        """The time to a target that is missed is NaN."""
        columns = launch_outputs(self.machine, self.parts, self.cam)
        outputs = {name: float(column[0]) for name, column in columns.items()}
        missed = [name for name in time_names(self.machine) if outputs[name] > kernel.DURATION]
        return outputs | dict.fromkeys(missed, np.nan)

    @cached_property
    def events(self) -> dict[str, "Run"]:
        courses = self.machine.courses
        return {name: self if name == self.event else replace(self, event=name) for name in courses}

    @property
    def course(self) -> Course:
        return self.machine.courses[self.event]

    @cached_property
    def path(self) -> tuple[Array, Cam, Track]:
        return self.machine.path(self.cam)

    @property
    def track(self) -> Track:
        return self.path[2]

    @property
    def is_cuttable(self) -> bool:
        """Whether the ramp has no undercut, and any arm reaches both of its ends."""
        flyweights = self.machine.inputs.flyweights
        hinge, arm = flyweights.hinge_radius, flyweights.arm_length
        if hinge and arm and np.abs(self.path[1].radius - hinge).max() >= arm:
            return False
        return bool((flyweights.roller_radius or 0) * self.track.curvature.max() <= 1)

    @cached_property
    def trace(self) -> dict[str, Array]:
        return self.machine.trace(self.machine.designs(self.parts, self.cam), self.event)

    @cached_property
    def history(self) -> dict[str, Array]:
        """The trace in the result's units."""
        machine, trace = self.machine, self.trace
        travel = np.clip(trace["travel"], 0, machine.plant.travel)
        wheels, speed = trace["wheel_speed"], trace["speed"]
        return {
            "time": trace["time"],
            "distance": trace["angle"] * machine.road_per_radian,
            "speed": speed * machine.road_per_radian,
            "engine_speed": trace["engine_speed"] / RPM,
            "ratio": np.interp(travel, machine.shift.travel, machine.shift.ratio),
            "travel": travel,
            "driven_torque": trace["torque"],
            "regime": np.array(REGIMES)[trace["regime"].astype(int)],
            "slip": 100 * trace["slip"],
            "tyre_slip": 100 * np.abs(wheels - speed) / np.maximum(np.maximum(wheels, speed), 1e-9),
        }

    @property
    def slips(self) -> Array:
        """For each row, whether the clutch, the belt or the tyres slip."""
        return np.asarray(
            np.isin(self.history["regime"], REGIMES[:2]) | (self.trace["spinning"] > 0)
        )

    @cached_property
    def finish_time(self) -> float:
        """When the last target that is reached, is reached; 0 if none is."""
        if self.event == LAUNCH:
            return float(np.nanmax([0, *map(self.outputs.get, launch_time_names(self.machine))]))
        return float(
            np.interp(self.course.distance, self.trace["angle"], self.trace["time"], right=0)
        )

    @cached_property
    def end_time(self) -> float:
        """By when all that is worth showing has happened."""
        if self.event != LAUNCH and self.finish_time:
            return 1.02 * self.finish_time
        time, speed = self.history["time"], self.history["speed"]
        unsettled = np.abs(speed - speed[-1]) > _SETTLED * speed.max()
        return 1.1 * float(max(self.finish_time, *time[unsettled][-1:], _SHORTEST_SHOWN))

    @property
    def shown(self) -> dict[str, Array]:
        rows = self.history["time"] <= self.end_time
        return {name: column[rows] for name, column in self.history.items()}

    def thrust(self) -> Array:
        """The flyweights' thrust along the travel, at the baseline speed."""
        return self.machine.thrust(self.parts, self.cam, self.machine.baseline_speed).ravel()
