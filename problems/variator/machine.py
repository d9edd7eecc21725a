"""A study's inputs as the numbers that a launch needs, with the parts that a design adds."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from problems.variator import dynamics, forces, kernel
from problems.variator.cams import Cam
from problems.variator.forces import RPM
from problems.variator.geometry import Shift
from problems.variator.inputs import Inputs
from synth.authoring import Array, located

TOLERANCE = 1e-5  # of each step; the times come out about as close
_TRACE_SPACING = 0.005  # the longest step of a trace, as a share of 1 s + the time so far
_GRAVITY = 9.81  # m/s²
_AIR_DENSITY = 1.225  # kg/m³


class Parts(NamedTuple):
    """The weights, springs and helix. Each field is a column, with a row for each design."""

    flyweight_mass: Array
    driver_preload: Array
    driver_stiffness: Array
    driven_preload: Array
    driven_stiffness: Array
    helix_angle: Array


class Load(NamedTuple):
    """What resists the shift: a row for each design, and a column for each step of travel."""

    springs: Array  # P₁ + a·P₂
    twist: Array  # b, the helix's part of the next
    per_torque: Array  # 1/h, the thrust for each N·m on the driven shaft


@dataclass(frozen=True, eq=False)
class Machine:
    """All that does not depend on the design. `assemble` builds one."""

    inputs: Inputs
    shift: Shift
    plant: dynamics.Plant
    engine: Array  # the torque's cubic pieces, at the study's throttle
    road_per_radian: float  # in m, for each radian of the driven shaft
    table: Array  # of the pulleys and belt, as `dynamics` reads it
    baseline_speed: float  # rpm
    cam: Cam | None  # unless it is shaped for each design
    cam_scatter: float  # mm, of a measured cam's points about it

    def load(self, parts: Parts) -> Load:
        """The terms of eq. 19; with a curved groove, a is 1, which gives eq. 24."""
        shift = self.shift
        driven = parts.driven_preload + parts.driven_stiffness * shift.driven_travel
        driver = parts.driver_preload + parts.driver_stiffness * shift.travel
        twist = self.helix_thrust(parts.helix_angle) * shift.travel_ratio
        belt = self.table[:, dynamics.BELT_LOAD]
        return Load(driver + shift.travel_ratio * driven, twist, twist + belt)

    def helix_thrust(self, angle: Any) -> Any:
        """For each N·m on the driven shaft."""
        helix = self.inputs.helix
        return forces.helix_thrust(1.0, helix.radius, angle, helix.torque_share)

    @cached_property
    def min_helix_thrust(self) -> float:
        """The `helix_thrust` below which torque helps the shift somewhere, so nothing balances."""
        return float(np.max(-self.table[:, dynamics.BELT_LOAD] / self.shift.travel_ratio))

    def launch(self, parts: Parts, cam: Cam, tolerance: float = TOLERANCE) -> Array:
        """A row of the kernel's measures for each design."""
        return self._run(parts, cam, tolerance, math.inf, np.empty((0, len(kernel.TRACE))))[0]

    def trace(self, parts: Parts, cam: Cam) -> dict[str, Array]:
        """The history of one design's launch, in close steps and in the kernel's units."""
        steps = np.empty((kernel.MAX_STEPS, len(kernel.TRACE)))
        rows = self._run(parts, cam, TOLERANCE, _TRACE_SPACING, steps)[1]
        return dict(zip(kernel.TRACE, steps[:rows].T, strict=True))

    def _run(
        self, parts: Parts, cam: Cam, tolerance: float, spacing: float, trace: Array
    ) -> tuple[Array, int]:
        inputs, helix = self.inputs, self.helix_thrust(parts.helix_angle)
        cams = np.atleast_2d(forces.flyweight_thrust(1.0, 1 / RPM, *cam))  # of 1 kg at 1 rad/s
        # The fields of a `dynamics.Setting`: the weights and springs, the helix, the clutch.
        settings = np.empty((len(helix), 8))
        settings[:, :6] = np.hstack([*parts[:5], helix])
        settings[:, 6], settings[:, 7] = self._clutch(parts, settings[:, 0] * cams[:, 0])
        targets = np.array(inputs.target_speeds) / self.road_per_radian
        distance = (inputs.distance or 0.0) / self.road_per_radian
        results = np.full((len(helix), kernel.TIMES + len(targets)), np.nan)
        model = (self.plant, self.engine, self.table, cams, settings)
        rows = kernel.launch_all(*model, targets, distance, tolerance, spacing, results, trace)
        results[helix[:, 0] <= self.min_helix_thrust] = np.nan
        return results, rows

    def _clutch(self, parts: Parts, thrust: Array) -> tuple[Any, Any]:
        """It carries the torque gain·ω₁² − offset. `thrust` is K/ω₁² in low gear."""
        clutch = self.inputs.clutch
        if clutch.stall_speed is not None and clutch.engagement_speed is not None:
            start, stall = (clutch.engagement_speed * RPM) ** 2, (clutch.stall_speed * RPM) ** 2
            gain = self.inputs.engine.torque(clutch.stall_speed) / (stall - start)
            return gain, gain * start
        thrust_per_torque = forces.grip_thrust(
            1.0,
            self.shift.driver_diameter[0],
            clutch.friction or self.inputs.belt.friction,
            self.shift.driver_half_angle[0],
        )
        return thrust / thrust_per_torque, parts.driver_preload[:, 0] / thrust_per_torque


def assemble(inputs: Inputs) -> Machine:
    engine, shift = inputs.engine, inputs.pulleys.shift()
    road_per_radian = inputs.vehicle.wheel_radius / 1000 / inputs.vehicle.final_drive
    with located("cam"):
        cam, scatter = inputs.cam.given(shift.travel)
    return Machine(
        inputs=inputs,
        shift=shift,
        plant=_plant(inputs, shift, road_per_radian),
        engine=engine.torque.pieces(engine.cut_speed, inputs.throttle / 100),
        road_per_radian=road_per_radian,
        table=_table(inputs, shift),
        baseline_speed=inputs.cam.baseline_speed
        or engine.torque.peak_power_speed(engine.idle_speed, engine.cut_speed),
        cam=cam,
        cam_scatter=scatter,
    )


def _table(inputs: Inputs, shift: Shift) -> Array:
    """The columns that `dynamics` names. The thrusts are for 1 N·m on the driven shaft."""
    belt, half_angle = inputs.belt, inputs.pulleys.groove_half_angle
    speed_ratio = 1 / shift.ratio
    grip = forces.grip_thrust(1.0, shift.driven_diameter, belt.friction, half_angle)
    elastic = forces.elastic_thrust(
        torque=speed_ratio,
        width=belt.width,
        wrap=shift.driver_wrap,
        friction=belt.friction,
        half_angle=shift.driver_half_angle,
        modulus_ratio=belt.modulus_ratio,
    )
    belt_load = elastic + (1 - shift.travel_ratio) * grip
    return np.column_stack([speed_ratio, shift.travel_ratio, shift.driven_travel, belt_load, grip])


def _plant(inputs: Inputs, shift: Shift, road_per_radian: float) -> dynamics.Plant:
    vehicle = inputs.vehicle
    # N·m on the driven shaft for each N at the road.
    lever = road_per_radian / (vehicle.efficiency / 100)
    weight, slope = vehicle.mass * _GRAVITY * lever, math.atan(inputs.grade / 100)
    plant = dynamics.Plant(
        engine_inertia=inputs.engine.inertia,
        driven_inertia=vehicle.driven_inertia + vehicle.mass * road_per_radian * lever,
        max_ratio=shift.ratio[0],
        min_ratio=shift.ratio[-1],
        travel=inputs.pulleys.travel,
        idle_speed=inputs.engine.idle_speed * RPM,
        peak_torque=inputs.engine.torque.torque.max(),
        level_load=weight * vehicle.rolling_resistance,
        grade_load=weight * (vehicle.rolling_resistance * math.cos(slope) + math.sin(slope)),
        grade_start=inputs.grade_start / road_per_radian if inputs.grade else 0.0,
        drag=_AIR_DENSITY / 2 * vehicle.drag_area * road_per_radian**2 * lever,
    )
    return dynamics.Plant(*map(float, plant))  # one type, so that the kernel compiles once
