"""One design's launch in full: what its tables, figures and notes are drawn from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from problems.variator import forces, kernel
from problems.variator.cams import Cam
from problems.variator.comparisons import ideal_run_up, textbook_time
from problems.variator.dynamics import LOW, SHIFTING
from problems.variator.forces import RPM
from problems.variator.machine import Machine, Parts
from problems.variator.ramp import Track
from problems.variator.rating import launch_outputs, time_names
from synth import Limit
from synth.authoring import Array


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
        unsettled = np.abs(speed - speed[-1]) > 0.03 * speed.max()
        times = [self.outputs[name] for name in time_names(self.machine)]
        return 1.1 * float(np.nanmax([*times, *time[unsettled][-1:], 1.0]))

    def engine_torque(self, speed: Array) -> Array:
        """As the launch has it, over rad/s."""
        pieces = self.machine.engine
        speed = np.maximum(speed, pieces[0, 0])
        row = np.moveaxis(pieces[np.searchsorted(pieces[:, 0], speed, "right") - 1], -1, 0)
        return np.asarray(np.polynomial.polynomial.polyval(speed - row[0], row[1:], tensor=False))

    def textbook_time(self, target: int) -> float:
        if np.isnan(self.outputs[f"time_{target + 1}"]):
            return np.nan
        speed = self.machine.inputs.target_speeds[target] / self.machine.road_per_radian
        return textbook_time(self.machine.plant, self.engine_torque, self.trace, speed)

    def ideal(self, target: int, limits: dict[str, Limit]) -> tuple[Array, Array] | None:
        """Times and speeds in m/s of an ideal variator, under the limits on engine speed.

        None where the road changes its grade on the way, or the clutch never closes.
        """
        machine, trace, plant = self.machine, self.trace, self.machine.plant
        own_time = self.outputs[f"time_{target + 1}"]
        before = trace["time"] <= np.nan_to_num(own_time, nan=np.inf)
        closed = trace["regime"] >= LOW
        if not closed.any() or np.ptp(trace["road"][before]) > 0:
            return None
        lock, speed = closed.argmax(), machine.inputs.target_speeds[target]
        if own_time <= trace["time"][lock]:
            return np.array([own_time]), np.array([speed])
        # The helix's turning lets the shafts' ratio stray a little past the stops.
        moving = before & closed & (trace["driven_speed"] > 0)
        ratios = trace["engine_speed"][moving] / trace["driven_speed"][moving]
        plant = plant._replace(min_ratio=ratios.min(initial=plant.min_ratio))
        times, speeds = ideal_run_up(
            *(plant, self.engine_torque, trace["road"][0], self._engine_speeds(limits)),
            *(trace["driven_speed"][lock], speed / machine.road_per_radian, self._helix_work(before)),
        )
        return times + trace["time"][lock], speeds * machine.road_per_radian

    def _engine_speeds(self, limits: dict[str, Limit]) -> tuple[float, float]:
        """The limits while shifting, widened to take in this run if it breaks them."""
        lows = [limits[name].min for name in ("min_shift_speed",) if name in limits]
        highs = [limits[k].max for k in ("max_shift_speed", "max_engine_speed") if k in limits]
        engine = self.machine.inputs.engine
        low = max(filter(None, lows), default=engine.idle_speed)
        high = min([engine.cut_speed, *filter(None, highs)])
        shifting = self.history["engine_speed"][self.trace["regime"] == SHIFTING]
        return shifting.min(initial=low) * RPM, shifting.max(initial=max(low, high)) * RPM

    def _helix_work(self, rows: Array) -> float:
        """∫M·b·dy, which the model adds to the shafts' energy. A fair bound is given it too."""
        travel, torque = self.history["travel"][rows], self.trace["torque"][rows]
        twist = np.interp(travel, self.machine.shift.travel, self.machine.load(self.parts).twist[0])
        return max(float(np.trapezoid(torque * twist, travel / 1000)), 0.0)

    def thrust(self) -> Array:
        """The flyweights' along the travel, at the baseline speed."""
        mass = self.parts.flyweight_mass[0, 0]
        return np.asarray(forces.flyweight_thrust(mass, self.machine.baseline_speed, *self.cam))
