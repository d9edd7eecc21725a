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
_GRAVITY = 9.81
_AIR_DENSITY = 1.225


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
    twist: Array  # b
    per_torque: Array  # 1/h


@dataclass(frozen=True, eq=False)
class Machine:
    inputs: Inputs
    shift: Shift
    plant: dynamics.Plant
    engine: Array  # the torque's cubic pieces, at the study's throttle
    reach: float  # m of road for each radian of the driven shaft
    table: Array  # of the pulleys and belt, as `dynamics` reads it
    baseline_speed: float
    cam: Cam | None  # unless it is shaped for each design
    cam_scatter: float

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
    def weakest_helix(self) -> float:
        """The `helix_thrust` below which torque helps the shift somewhere, so nothing balances."""
        return float(np.max(-self.table[:, dynamics.BELT_LOAD] / self.shift.travel_ratio))

    def launch(self, parts: Parts, cam: Cam, tolerance: float = TOLERANCE) -> Array:
        """A row of the kernel's measures for each design."""
        return self._run(parts, cam, tolerance, math.inf, np.empty((0, len(kernel.TRACE))))[0]

    def trace(self, parts: Parts, cam: Cam) -> dict[str, Array]:
        """The history of one design's launch, in close steps and in the kernel's units."""
        steps = np.empty((kernel.MOST_STEPS, len(kernel.TRACE)))
        rows = self._run(parts, cam, TOLERANCE, 0.005, steps)[1]
        return dict(zip(kernel.TRACE, steps[:rows].T, strict=True))

    def _run(
        self, parts: Parts, cam: Cam, tolerance: float, spacing: float, trace: Array
    ) -> tuple[Array, int]:
        inputs, helix = self.inputs, self.helix_thrust(parts.helix_angle)
        cams = np.atleast_2d(forces.flyweight_thrust(1.0, 1 / RPM, *cam))
        settings = np.empty((len(helix), 8))
        settings[:, :6] = np.hstack([*parts[:5], helix])
        settings[:, 6], settings[:, 7] = self._clutch(parts, settings[:, 0] * cams[:, 0])
        targets = np.array(inputs.target_speeds) / self.reach
        distance = (inputs.distance or 0.0) / self.reach
        results = np.full((len(helix), kernel.TIMES + len(targets)), np.nan)
        rows = kernel.launch_all(
            *(self.plant, self.engine, self.table, cams, settings, targets, distance),
            *(tolerance, spacing, results, trace),
        )
        results[helix[:, 0] <= self.weakest_helix] = np.nan
        return results, rows

    def _clutch(self, parts: Parts, thrust: Array) -> tuple[Any, Any]:
        """Gain and offset of the torque that it carries: gain·ω₁² − offset."""
        clutch = self.inputs.clutch
        if clutch.stall_speed is not None and clutch.engagement_speed is not None:
            start, stall = (clutch.engagement_speed * RPM) ** 2, (clutch.stall_speed * RPM) ** 2
            gain = self.inputs.engine.torque(clutch.stall_speed) / (stall - start)
            return gain, gain * start
        pinch = forces.grip_thrust(
            1.0,
            self.shift.driver_diameter[0],
            clutch.friction or self.inputs.belt.friction,
            self.shift.driver_half_angle[0],
        )
        return thrust / pinch, parts.driver_preload[:, 0] / pinch


def assemble(inputs: Inputs) -> Machine:
    engine, belt, shift = inputs.engine, inputs.belt, inputs.pulleys.shift()
    reach = inputs.vehicle.wheel_radius / 1000 / inputs.vehicle.final_drive
    angle = inputs.pulleys.groove_half_angle
    grip = forces.grip_thrust(1.0, shift.driven_diameter, belt.friction, angle)
    elastic = forces.elastic_thrust(
        *(1 / shift.ratio, belt.width, shift.driver_wrap),
        *(belt.friction, shift.driver_half_angle, belt.modulus_ratio),
    )
    belt_load = elastic + (1 - shift.travel_ratio) * grip
    with located("cam"):
        cam, scatter = inputs.cam.given(shift.travel)
    return Machine(
        inputs=inputs,
        shift=shift,
        plant=_plant(inputs, shift, reach),
        engine=engine.torque.pieces(engine.cut_speed, inputs.throttle / 100),
        reach=reach,
        table=np.column_stack(
            [1 / shift.ratio, shift.travel_ratio, shift.driven_travel, belt_load, grip]
        ),
        baseline_speed=inputs.cam.baseline_speed
        or engine.torque.peak_power_speed(engine.idle_speed, engine.cut_speed),
        cam=cam,
        cam_scatter=scatter,
    )


def _plant(inputs: Inputs, shift: Shift, reach: float) -> dynamics.Plant:
    vehicle = inputs.vehicle
    lever = reach / (vehicle.efficiency / 100)  # N·m on the driven shaft for each N at the road
    weight, slope = vehicle.mass * _GRAVITY * lever, math.atan(inputs.grade / 100)
    plant = dynamics.Plant(
        engine_inertia=inputs.engine.inertia,
        driven_inertia=vehicle.driven_inertia + vehicle.mass * reach * lever,
        max_ratio=shift.ratio[0],
        min_ratio=shift.ratio[-1],
        travel=inputs.pulleys.travel,
        idle_speed=inputs.engine.idle_speed * RPM,
        peak_torque=inputs.engine.torque.torque.max(),
        level_load=weight * vehicle.rolling_resistance,
        grade_load=weight * (vehicle.rolling_resistance * math.cos(slope) + math.sin(slope)),
        grade_start=inputs.grade_start / reach if inputs.grade else 0.0,
        drag=_AIR_DENSITY / 2 * vehicle.drag_area * reach**2 * lever,
    )
    return dynamics.Plant(*map(float, plant))  # one type, so that the kernel compiles once
