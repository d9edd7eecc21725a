"""One design's launch in full: what its tables, figures and notes are drawn from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from problems.variator import forces, kernel
from problems.variator.cams import Cam
from problems.variator.evaluation import launch_outputs, time_names
from problems.variator.forces import RPM
from problems.variator.machine import Machine, Parts
from problems.variator.ramp import Track
from synth.authoring import Array

_SETTLED = 0.03  # how near to its final value the speed must stay, as a share of the top speed


@dataclass(frozen=True, eq=False)
class Run:
    machine: Machine
    parts: Parts  # of one design
    cam: Cam  # along the travel alone

    @cached_property
    def outputs(self) -> dict[str, float]:
        """The time to a target that is missed is NaN."""
        columns = launch_outputs(self.machine, self.parts, self.cam)
        outputs = {name: float(column[0]) for name, column in columns.items()}
        missed = [name for name in time_names(self.machine) if outputs[name] > kernel.DURATION]
        return outputs | dict.fromkeys(missed, np.nan)

    @cached_property
    def track(self) -> Track:
        return self.machine.inputs.flyweights.track(self.machine.shift.travel, self.cam)

    @property
    def is_cuttable(self) -> bool:
        """Whether the ramp has no undercut, and any arm reaches both of its ends."""
        flyweights = self.machine.inputs.flyweights
        hinge, arm = flyweights.hinge_radius, flyweights.arm_length
        if hinge and arm and np.abs(self.cam.radius - hinge).max() >= arm:
            return False
        return bool((flyweights.roller_radius or 0) * self.track.curvature.max() <= 1)

    @cached_property
    def trace(self) -> dict[str, Array]:
        return self.machine.trace(self.parts, self.cam)

    @cached_property
    def history(self) -> dict[str, Array]:
        """The trace in the result's units."""
        machine, trace = self.machine, self.trace
        travel = np.clip(trace["travel"], 0, machine.plant.travel)
        return {
            "time": trace["time"],
            "distance": trace["angle"] * machine.road_per_radian,
            "speed": trace["driven_speed"] * machine.road_per_radian,
            "engine_speed": trace["engine_speed"] / RPM,
            "ratio": np.interp(travel, machine.shift.travel, machine.shift.ratio),
            "travel": travel,
            "driven_torque": trace["torque"],
        }

    @cached_property
    def end_time(self) -> float:
        """By when all that is worth showing has happened."""
        time, speed = self.history["time"], self.history["speed"]
        unsettled = np.abs(speed - speed[-1]) > _SETTLED * speed.max()
        times = [self.outputs[name] for name in time_names(self.machine)]
        return 1.1 * float(np.nanmax([*times, *time[unsettled][-1:], 1.0]))

    def thrust(self) -> Array:
        """The flyweights' thrust along the travel, at the baseline speed."""
        mass = self.parts.flyweight_mass[0, 0]
        return np.asarray(forces.flyweight_thrust(mass, self.machine.baseline_speed, *self.cam))
