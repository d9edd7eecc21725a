"""A study's variator with the parts that a design adds: its forces, and its launches."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from problems.variator import forces, kernel, measures
from problems.variator.cams import Cam
from problems.variator.forces import RPM
from problems.variator.geometry import Shift
from problems.variator.inputs import Inputs
from problems.variator.plant import LAUNCH, belt_table, courses_of, plant_of, road_per_radian
from problems.variator.ramp import Track
from problems.variator.records import BELT_LOAD, SPEED_RATIO, Course, Plant, Tune
from synth import InputError
from synth.authoring import Array, located, map_in_threads

TOLERANCE = 1e-5  # of each step; the times come out about as close
_TRACE_SPACING = 0.005  # the longest step of a trace, as a share of 1 s + the time so far
_LEAD_IN_POINTS = 17
_AT_ONCE = 8  # designs that a thread launches; a trace is of one


class Parts(NamedTuple):
    """The weights, springs and helix. Each field is a column, with a row for each design."""

    flyweight_mass: Array
    driver_preload: Array  # at rest
    driver_stiffness: Array
    driven_preload: Array
    driven_stiffness: Array
    helix_angle: Array
    torsion_rate: Array
    driven_twist: Array


@dataclass(frozen=True, eq=False)
class Machine:
    """All that does not depend on the design. `assemble` builds one."""

    inputs: Inputs
    shift: Shift
    plant: Plant
    courses: dict[str, Course]
    engine: Array  # the torque's cubic pieces, at the study's throttle
    road_per_radian: float
    table: Array  # of the pulleys and belt
    cam: Cam | None  # unless it is shaped for each design
    cam_scatter: float  # mm, of a measured cam's points about it
    free_travel: Array  # from rest up to 0, where the sheave touches the belt
    given_lead_in: Cam | None  # `cam`, along the free travel

    @cached_property
    def baseline_speed(self) -> float:
        """In rpm."""
        engine, limiter_starts = self.inputs.engine, self.engine[-2, 0] / RPM
        given = self.inputs.cam.baseline_speed
        return given or engine.torque.peak_power_speed(engine.idle_speed, limiter_starts)

    def lead_in(self, cam: Cam) -> Cam:
        """The cam along the free travel. A shaped one keeps its first slope there."""
        if cam is self.cam and self.given_lead_in is not None:
            return self.given_lead_in
        radius = cam.radius[..., :1] + cam.slope[..., :1] * self.free_travel
        return Cam(radius, np.broadcast_to(cam.slope[..., :1], radius.shape))

    def path(self, cam: Cam) -> tuple[Array, Cam, Track]:
        """The travel, the cam and the roller's track, from rest and so with any free travel."""
        flyweights, travel = self.inputs.flyweights, self.shift.travel
        track = flyweights.track(travel, cam)
        if not self.inputs.pulleys.free_travel:
            return travel, cam, track
        lead_in = self.lead_in(cam)
        first = flyweights.track(self.free_travel - self.free_travel[0], lead_in)
        track = track._replace(axial=track.axial + first.axial[..., -1:])

        def join(early: Array, late: Array) -> Array:
            return np.append(early[..., :-1], late, axis=-1)

        whole_cam, whole_track = map(join, lead_in, cam), map(join, first, track)
        return join(self.free_travel, travel), Cam(*whole_cam), Track(*whole_track)

    def thrust(self, parts: Parts, cam: Cam, speed: Any = 1 / RPM) -> Array:
        """Of the flyweights and their arms, along the cam; by default, at 1 rad/s."""
        mass, offset = self.inputs.flyweights.equivalent(parts.flyweight_mass)
        return np.asarray(forces.flyweight_thrust(mass, speed, cam.radius + offset, cam.slope))

    def engagement_speed(self, parts: Parts, cam: Cam) -> Array:
        """In rpm. A belt clutch's sheave must get through all its free travel."""
        if (given := self.inputs.clutch.engagement_speed) is not None:
            return np.full(len(parts.flyweight_mass), given)
        moved = self.free_travel - self.free_travel[0]
        spring = parts.driver_preload + parts.driver_stiffness * moved
        thrust = np.maximum(self.thrust(parts, self.lead_in(cam), 1.0), 1e-12)
        return np.asarray(np.sqrt((spring / thrust).max(axis=-1)))

    def helix_thrust(self, angle: Any, way: int = 0) -> Any:
        """For each N·m on the driven shaft. Friction adds to it in an upshift, whose `way` is 1."""
        helix = self.inputs.helix
        angle = np.clip(angle - way * self.helix_friction_angle, 1e-6, 90 - 1e-6)
        return forces.helix_thrust(1.0, helix.radius, angle, helix.torque_share)

    @property
    def helix_friction_angle(self) -> float:
        return math.degrees(math.atan(self.inputs.helix.friction or 0.0))

    @cached_property
    def min_helix_thrust(self) -> float:
        """The `helix_thrust` below which torque helps the shift somewhere, so nothing balances."""
        return float(np.max(-self.table[:, BELT_LOAD] / self.shift.travel_ratio))

    def check_helix(self, least: float, most: float) -> None:
        """Refuse a range of angles in which no helix works."""
        locking = self.helix_friction_angle
        if most <= locking:
            raise InputError(
                f"at {most:g} deg its friction locks the helix, so the variator cannot shift up. "
                f"Keep it well above {locking:.3g} deg, or lower helix.friction."
            )
        if self.helix_thrust(least, -1) <= self.min_helix_thrust:
            steepest = np.degrees(np.arctan2(self.helix_thrust(45, 0), self.min_helix_thrust))
            raise InputError(
                f"at {least:g} deg the helix is too weak: in high gear, more torque would shift "
                f"the variator up, not down. Keep it below {steepest - locking:.3g} deg."
            )

    def tune(self, parts: Parts, engagement_speed: Any = 0.0) -> Tune:
        """With a column for each field."""
        angle, radius = parts.helix_angle, self.inputs.helix.radius
        helix, spring = self.helix_thrust(angle), forces.helix_thrust(1.0, radius, angle)
        fields: tuple[Any, ...] = (
            parts.driver_preload + parts.driver_stiffness * self.inputs.pulleys.free_travel,
            parts.driver_stiffness,
            parts.driven_preload,
            parts.driven_stiffness,
            parts.torsion_rate * parts.driven_twist * spring,
            parts.torsion_rate * np.degrees(spring / 1000) * spring,
            helix,
            self.helix_thrust(angle, 1) / helix,
            self.helix_thrust(angle, -1) / helix,
            engagement_speed * RPM,
            self.plant.idle_speed,
        )
        return Tune(*fields)

    def steady_thrust(self, parts: Parts, speed: Any, extra_torque: Any = 0.0) -> Array:
        """The thrust that holds the engine at `speed`, in rpm, all through the upshift: eq. 25."""
        plant, shift, tune = self.plant, self.shift, self.tune(parts)
        ratio, opened = self.table[:, SPEED_RATIO], shift.driven_travel
        spring = tune.driven_preload + tune.driven_stiffness * opened
        spring = spring + tune.upshift * (tune.twist_preload + tune.twist_stiffness * opened)
        helix, arm = tune.upshift * tune.helix, plant.clamping_loss * (1 + ratio)
        torque = np.maximum(self.inputs.engine.torque(speed) - arm * spring, 0) / (
            ratio + arm * helix
        )
        per_torque = shift.travel_ratio * helix + self.table[:, BELT_LOAD]
        load = shift.travel_ratio * spring + (torque + extra_torque) * per_torque
        thrust = tune.driver_preload + tune.driver_stiffness * shift.travel
        thrust = thrust + plant.thrust_factor * load
        if self.inputs.belt.shift_resistance:  # at the rate of shift that a level road calls for
            turning = speed * RPM
            road = self.courses[LAUNCH].level.load + plant.drag * (turning * ratio) ** 2
            gaining = np.maximum(torque - road, 0) / plant.driven_inertia
            shift_rate = gaining / (turning * np.gradient(ratio, shift.travel, edge_order=2))
            thrust = thrust + plant.shift_resistance * shift_rate / turning
        return np.asarray(thrust)

    def designs(self, parts: Parts, cam: Cam) -> tuple[Array, Array]:
        """The kernel's `weights` and `tunes`."""
        tune = self.tune(parts, self.engagement_speed(parts, cam)[:, None])
        tunes = np.empty((len(parts.flyweight_mass), len(tune)))
        for column, values in enumerate(tune):
            tunes[:, column : column + 1] = values
        return self.thrust(parts, cam), tunes

    def launch(self, parts: Parts, cam: Cam, tolerance: float = TOLERANCE) -> dict[str, Array]:
        """For each event, a row of `measures` for each design."""
        designs = self.designs(parts, cam)
        unbalanced = self.helix_thrust(parts.helix_angle, -1) <= self.min_helix_thrust
        return {
            event: np.where(
                unbalanced, np.nan, self._run(designs, event, tolerance, math.inf, 0)[0]
            )
            for event in self.courses
        }

    def trace(self, design: tuple[Array, Array], event: str = LAUNCH) -> dict[str, Array]:
        """The history of one of `designs`, in close steps and in the kernel's units."""
        steps = self._run(design, event, TOLERANCE, _TRACE_SPACING, kernel.MAX_STEPS)[1]
        return dict(zip(measures.TRACE, steps.T, strict=True))

    def _run(
        self, designs: tuple[Array, Array], event: str, tolerance: float, spacing: float, rows: int
    ) -> tuple[Array, Array]:
        speeds = self.inputs.target_speeds if event == LAUNCH else []
        targets = np.array(speeds, dtype=float) / self.road_per_radian
        results = np.full((len(designs[0]), measures.TIMES + len(targets)), np.nan)
        trace = np.empty((rows, len(measures.TRACE)))
        model = (self.plant, self.courses[event], self.engine, self.table)

        def launch(first: int) -> int:
            weights, tunes, out = (each[first : first + _AT_ONCE] for each in (*designs, results))
            return kernel.launch_all(
                *model, weights, tunes, targets, tolerance, spacing, out, trace
            )

        steps = map_in_threads(launch, range(0, len(results), _AT_ONCE))
        return results, trace[: max(steps, default=0)]


def assemble(inputs: Inputs) -> Machine:
    engine, shift, free = inputs.engine, inputs.pulleys.shift(), inputs.pulleys.free_travel
    free_travel = np.linspace(-free, 0, _LEAD_IN_POINTS if free else 1)
    with located("cam"):
        whole, scatter = inputs.cam.given(np.append(free_travel, shift.travel), inputs.flyweights)
    lead_in, cam = (
        None if whole is None else Cam(whole.radius[rows], whole.slope[rows])
        for rows in (slice(len(free_travel)), slice(len(free_travel), None))
    )
    return Machine(
        inputs=inputs,
        shift=shift,
        plant=plant_of(inputs, shift),
        courses=courses_of(inputs),
        engine=engine.torque.pieces(
            engine.cut_speed, inputs.throttle / 100, not engine.is_open_ended
        ),
        road_per_radian=road_per_radian(inputs),
        table=belt_table(inputs, shift),
        cam=cam,
        cam_scatter=scatter,
        free_travel=free_travel,
        given_lead_in=lead_in,
    )
