"""The least times of an ideal variator, which no cam or tune can beat. Units as in `records`.

It takes any ratio in its range at any instant, and a belt clutch of any torque. Like the real one,
it has the engine's inertia, the belt's loss, and no more torque than the clutch and the tyres
carry. Bellman's recursion runs over stages of the vehicle's speed, on a grid of the engine's.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from problems.variator.engine import torque_of_pieces
from problems.variator.forces import RPM
from problems.variator.records import DRIVEN_SHAFT, ENGINE_SHAFT, HIGH, Plant, Road
from problems.variator.run import Run
from synth import Limit
from synth.authoring import Array

_STAGES = 100
_ENGINE_SPEEDS = np.linspace(0, 1, 61)
_BISECTIONS = 16
_FINISHES = np.linspace(0.96, 1.3, 12)  # speeds at the line, as shares of the real one's
_NEVER = 1e9  # s


class IdealLaunch(NamedTuple):
    speeds: Array  # in m/s
    times: Array  # the least to each of them; NaN if it is out of reach
    distance_time: float


@dataclass(frozen=True)
class IdealVariator:
    plant: Plant
    torque: Callable[[Array], Array]
    road: Road
    engine_range: tuple[float, float]  # between the stops
    springs: tuple[float, float] = (0.0, 0.0)  # the driven spring's force in low and high gear
    helix: float = 0.0

    def least_costs(self, speeds: Array, finishes: Array) -> Array:
        """For each of the `finishes` V, the least ∫(1 − v/V)·dt from rest to each of `speeds`.

        With an infinite V that is the time. A run whose top speed is V covers a distance D in
        D/V + ∫(1 − v/V)·dt, so the least of these sums bounds the time to a distance.
        """
        engine = self._engine_speeds(0.0)
        costs = np.tile(self._spin_up(engine), (len(finishes), 1))
        least = np.zeros((len(finishes), len(speeds)))
        columns = np.arange(len(engine))
        for stage in range(1, len(speeds)):
            before, engine = engine, self._engine_speeds(speeds[stage])
            speed, gain = (speeds[stage] + speeds[stage - 1]) / 2, speeds[stage] - speeds[stage - 1]
            span, spare = self._spans(before[:, None], engine, speed, gain)
            weights = np.maximum(1 - speed / finishes, 1e-6)[:, None]
            on_grid = (costs[:, :, None] + weights[:, None] * span).min(axis=1)
            # Where a slip limits the torque, the start that wastes nothing lies between two rows.
            upper = np.maximum((spare >= 0).argmax(axis=0), 1)
            short, over = spare[upper - 1, columns], spare[upper, columns]
            crosses = (short < 0) & (over >= 0)
            share = np.where(crosses, short, 0) / np.where(crosses, short - over, 1)
            between = costs[:, upper - 1] + share * (costs[:, upper] - costs[:, upper - 1])
            between = np.where(crosses, between + weights * span[upper, columns], _NEVER)
            costs = np.minimum(on_grid, between)
            least[:, stage] = costs.min(axis=1)
        return least

    def top_speed(self, up_to: float) -> float:
        """The highest speed that it can hold, if that is below `up_to`."""
        low, high = 0.0, up_to
        for _ in range(2 * _BISECTIONS):
            speed = (low + high) / 2
            engine = self._engine_speeds(speed)
            idling, lever = self._losses(np.maximum(speed / engine, 1 / self.plant.max_ratio))
            holds = (self.torque(engine) - idling > lever * self._road_load(speed)).any()
            low, high = (speed, high) if holds else (low, speed)
        return low

    @property
    def _flywheel(self) -> float:
        """A pulley behind the engine's clutch need not keep up, so the bound leaves it out."""
        apart = self.plant.clutch_place == ENGINE_SHAFT
        return self.plant.engine_inertia - apart * self.plant.pulley_inertia

    def _engine_speeds(self, speed: float) -> Array:
        plant, (low, high) = self.plant, self.engine_range
        low = max(plant.min_ratio * speed, min(low, max(plant.idle_speed, plant.max_ratio * speed)))
        return np.asarray(low + max(high - low, 0.0) * _ENGINE_SPEEDS)

    def _spin_up(self, engine: Array) -> Array:
        middles = (engine[1:] + engine[:-1]) / 2
        spans = self._flywheel * np.diff(engine) / np.maximum(self.torque(middles), 1e-9)
        times = np.append(0.0, np.cumsum(spans))
        idling = float(np.interp(self.plant.idle_speed, engine, times))
        return np.asarray(np.maximum(times - idling, 0))

    def _road_load(self, speed: float) -> float:
        return self.road.load + self.plant.drag * speed**2

    def _losses(self, speed_ratio: Array) -> tuple[Array, Array]:
        """The engine's torque at no load, and for each N·m on the driven shaft."""
        plant = self.plant
        spring = np.interp(speed_ratio, (1 / plant.max_ratio, 1 / plant.min_ratio), self.springs)
        arm = plant.clamping_loss * (1 + speed_ratio)
        return arm * spring, speed_ratio + arm * self.helix

    def _spans(self, start: Array, end: Array, speed: float, gain: float) -> tuple[Array, Array]:
        """The least time to gain some speed while the engine goes from `start` to `end`.

        With it comes the engine's impulse to spare if a slip sets that time, or else a shortfall.
        """
        plant, road = self.plant, self._road_load(speed)
        engine, spun_up = (start + end) / 2, self._flywheel * (end - start)
        # Simpson's mean of the power. That of the torque would reward a zigzag.
        drive = (start * self.torque(start) + end * self.torque(end)) / (6 * engine)
        drive += 2 / 3 * self.torque(engine)
        momentum, pulley = plant.driven_inertia * gain, np.maximum(speed, engine / plant.max_ratio)

        def clutch(shoes: Array) -> Array:
            return np.asarray(plant.clutch_gain * shoes**2 - plant.clutch_offset)

        def time_at(torque: Any, impulse: float) -> Array:
            return np.asarray(np.minimum(impulse / np.maximum(torque - road, 1e-12), _NEVER))

        if plant.clutch_place == DRIVEN_SHAFT:  # the pulley runs just fast enough for its shoes
            momentum -= plant.pulley_inertia * gain
            spun_up = spun_up + plant.pulley_inertia * gain * speed / engine
            fastest = np.maximum(engine / plant.min_ratio, pulley)
            for _ in range(_BISECTIONS):
                middle = (pulley + fastest) / 2
                carried = np.maximum(clutch(middle), road)
                needed = momentum * carried * middle / engine + spun_up * (carried - road)
                weak = needed < momentum * drive
                pulley, fastest = np.where(weak, middle, pulley), np.where(weak, fastest, middle)
        idling, lever = self._losses(pulley / engine)
        shortest = time_at(plant.tyre_friction * self.road.weight, plant.vehicle_inertia * gain)
        if plant.clutch_place == DRIVEN_SHAFT:
            shortest = np.maximum(shortest, time_at(clutch(fastest), momentum))
        elif plant.clutch_place == ENGINE_SHAFT:
            shortest = np.maximum(shortest, time_at((clutch(engine) - idling) / lever, momentum))
        net, needed = drive - idling - lever * road, spun_up + lever * momentum
        spare = shortest * net - needed
        by_engine = np.where(net > 0, needed / np.maximum(net, 1e-12), _NEVER)
        return np.where(spare >= 0, shortest, np.minimum(by_engine, _NEVER)), spare


def ideal_launch(run: Run, limits: Mapping[str, Limit]) -> IdealLaunch:
    """On the road on which the launch starts, under the limits on engine speed and traction."""
    machine, course, trace = run.machine, run.course, run.trace
    tune, opened = machine.tune(run.parts), machine.shift.driven_travel[[0, -1]]
    springs = tune.driven_preload + tune.twist_preload
    low, high = np.ravel(springs + (tune.driven_stiffness + tune.twist_stiffness) * opened)
    friction = machine.plant.tyre_friction
    if (limit := limits.get("needed_tyre_friction")) and limit.max:
        friction = min(friction, max(limit.max, run.outputs["needed_tyre_friction"]))
    ideal = IdealVariator(
        machine.plant._replace(tyre_friction=friction),
        partial(torque_of_pieces, machine.engine),
        course.level if course.grade_start > 0 else course.grade,
        _engine_range(run, limits),
        (low, high),
        float(np.ravel(tune.helix)[0]),
    )
    targets = np.array(machine.inputs.target_speeds) / machine.road_per_radian
    finishes = np.empty(0)
    if 0 < course.distance < trace["angle"][-1]:
        finishes = _FINISHES * np.interp(course.distance, trace["angle"], trace["speed"])
        finishes = np.unique(np.minimum(finishes, ideal.top_speed(finishes[-1]) * (1 - 1e-5)))
        finishes = finishes[finishes > 0]
    marks = np.append(targets, finishes)
    # Stages crowd at the end, where the net force may be small.
    speeds = marks.max(initial=0) * np.sin(np.linspace(0, np.pi / 2, _STAGES + 1))
    speeds = np.unique(np.append(speeds, marks))
    times, *costs = ideal.least_costs(speeds, np.append(np.inf, finishes))
    bounds = [
        course.distance / finish + np.interp(finish, speeds, cost)
        for finish, cost in zip(finishes, costs, strict=True)
    ]
    times[times > course.duration] = np.nan
    return IdealLaunch(speeds * machine.road_per_radian, times, min(bounds, default=np.nan))


def _engine_range(run: Run, limits: Mapping[str, Limit]) -> tuple[float, float]:
    """The limits while shifting, widened to take in this run if it breaks them."""
    lows = [limits[name].min for name in ("min_shift_speed",) if name in limits]
    highs = [limits[k].max for k in ("max_shift_speed", "max_engine_speed") if k in limits]
    engine = run.machine.inputs.engine
    low = min(max(filter(None, lows), default=engine.idle_speed), run.outputs["min_shift_speed"])
    high = min([engine.cut_speed, *filter(None, highs)])
    used = run.history["engine_speed"][run.trace["sheave"] != HIGH]
    return low * RPM, used.max(initial=max(low, high)) * RPM
