"""Find the launches in a log: from a standstill at full throttle, until the driver lifts."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from problems.variator.fit.inputs import ROAD_CHANNELS, Inputs, LoggedRun
from problems.variator.forces import RPM
from problems.variator.machine import Machine
from problems.variator.plant import LAUNCH
from synth import InputError
from synth.authoring import Array

_STEP = 0.02  # s: faster channels are averaged down to this, and launches are sought at it
_SMOOTHED = 15  # steps
_FEWEST_SAMPLES = 8  # of each channel, in a launch
_LONGEST = 60.0  # s
_RESTART = 1.0  # s: a clock that goes back by more than this has started again
_SPIKE = 0.2  # of a channel's usual size: how far one sample may lie from those around it
# Shares of the speed at peak power in low gear.
_STANDING, _SLOWING = 0.15, 0.12
_PAST_HIGH_GEAR = 1.5  # of the highest speed that the gears allow
_ENGINE_DROP = 0.6  # of the engine's rise from idle: a fall by this is a lifted throttle
_IDLING = 0.5  # s before a launch, which tell the speed that the engine starts from
_LONGEST_SPIN_UP, _LIFT_MARGIN = 1.5, 0.3  # s
# A start is gentle if it takes this many times as long to low gear's speed.
_SLOWER_THAN_POSSIBLE, _SLOWER_THAN_BEST = 3.5, 2.0


class Channel(NamedTuple):
    time: Array
    values: Array

    def between(self, start: float, end: float) -> "Channel":
        """With its time counted from `start`."""
        rows = (self.time >= start) & (self.time <= end)
        return Channel(self.time[rows] - start, self.values[rows])


class Launch(NamedTuple):
    run: int  # counted from 0
    start: float  # by the log's clock
    start_is_given: bool
    start_speed: float  # of the engine, in rpm
    engine: Channel  # in rpm
    road: Channel  # in m/s
    by_wheels: bool  # or else the road speed is the vehicle's own


def find_launches(inputs: Inputs, number: int, machine: Machine, notes: list[str]) -> list[Launch]:
    run = inputs.runs[number]
    named = [name for name in ROAD_CHANNELS if getattr(inputs.channels, name)]
    logged = (
        n for n in (*named, *ROAD_CHANNELS) if any(getattr(r, n) is not None for r in run.log)
    )
    if (name := next(logged, None)) is None:
        raise InputError(
            "has no channel of road speed. Give the name of its column as channels.wheel_speed, "
            "channels.driven_speed or channels.speed."
        )
    (engine, spikes), (road, more) = _channel(run, "engine_speed"), _channel(run, name)
    if spikes + more:
        notes.append(f"Run {number + 1}: samples that are spikes are left out: {spikes + more:,}.")
    per_rpm = {"wheel_speed": inputs.vehicle.final_drive, "driven_speed": 1.0}
    scale = per_rpm[name] * RPM * machine.road_per_radian if name in per_rpm else 1.0
    road = Channel(road.time, scale * np.abs(road.values))
    _check_sizes(engine, road, name, machine)

    spans = list(_spans(engine, road, run, machine))
    quickest = min(span.take_up for span in spans)
    limit = _SLOWER_THAN_POSSIBLE * _quickest_take_up(machine)
    limit = np.inf if run.start is not None else min(limit, _SLOWER_THAN_BEST * quickest)
    if quickest > limit:
        raise InputError(
            f"has no launch at full throttle: the quickest start takes {quickest:.2g} s to "
            f"{_low_gear_speed(machine):.2g} m/s. If that is one, give its time as start."
        )
    launches = []
    for start, end, take_up in spans:
        channels = engine.between(start, end), road.between(start, end)
        if take_up > limit:
            notes.append(f"Run {number + 1}: the gentle start at {start:.4g} s is left out.")
        elif min(len(channel.time) for channel in channels) >= _FEWEST_SAMPLES:
            speed, idling = float(np.interp(start, *engine)), engine.between(start - _IDLING, start)
            if run.start is None and len(idling.time):
                speed = float(np.median(idling.values))
            launches.append(
                Launch(number, start, run.start is not None, speed, *channels, name != "speed")
            )
    if not launches:
        raise InputError(
            f"has fewer than {_FEWEST_SAMPLES} samples of a channel in its launch, from "
            f"{spans[0].start:.4g} to {spans[0].end:.4g} s. Log faster, and check the unit of time."
        )
    return launches


def _channel(run: LoggedRun, name: str) -> tuple[Channel, int]:
    """The samples that a channel has, and the number of spikes that are left out."""
    from scipy.ndimage import median_filter

    time, values = (
        np.array([(row.time, getattr(row, name)) for row in run.log], float).reshape(-1, 2).T
    )
    time, values = time[~np.isnan(time)], values[~np.isnan(time)]
    if np.sign(np.diff(time)).sum() < 0:  # the newest row is first
        time, values = time[::-1], values[::-1]
    steps = np.diff(time, prepend=time[:1])
    time = time + np.cumsum(np.where(steps < -_RESTART, _RESTART - steps, 0))
    time, values = time[~np.isnan(values)], values[~np.isnan(values)]
    if len(time) < _FEWEST_SAMPLES:
        raise InputError(
            f"has {len(time)} samples of {name} with a time, and needs {_FEWEST_SAMPLES}. Check "
            f"that it was logged, or give the name of its column as channels.{name}."
        )
    around = median_filter(values, 5, mode="nearest")
    kept = np.abs(values - around) <= _SPIKE * np.abs(around).max()
    ticks = np.round((time[kept] - time[0]) / _STEP)
    _, bins, counts = np.unique(ticks, return_inverse=True, return_counts=True)
    means = (np.bincount(bins, column[kept]) / counts for column in (time, values))
    return Channel(*means), int((~kept).sum())


def _low_gear_speed(machine: Machine) -> float:
    return machine.baseline_speed * RPM / machine.plant.max_ratio * machine.road_per_radian


def _quickest_take_up(machine: Machine) -> float:
    """The time to low gear's speed at peak torque, by the study's figures."""
    plant, road = machine.plant, machine.courses[LAUNCH].grade
    torque = min(plant.peak_torque * plant.max_ratio, plant.tyre_friction * road.weight)
    speed = _low_gear_speed(machine) / machine.road_per_radian
    spin_up = plant.engine_inertia * max(speed * plant.max_ratio - plant.idle_speed, 0)
    momentum = plant.driven_inertia * speed + plant.max_ratio * spin_up
    return momentum / max(torque - road.load, 1e-9)


def _check_sizes(engine: Channel, road: Channel, name: str, machine: Machine) -> None:
    """Catch a column that holds something else, or has another unit."""
    limits, fastest = machine.inputs.engine, engine.values.max()
    if not limits.idle_speed < fastest < _PAST_HIGH_GEAR * limits.cut_speed:
        raise InputError(
            f"has no launch: its engine_speed peaks at {fastest:.0f} rpm, and the engine runs from "
            f"{limits.idle_speed:.0f} to {limits.cut_speed:.0f} rpm. Check the column and its unit."
        )
    geared = fastest * RPM / machine.plant.min_ratio * machine.road_per_radian
    if road.values.max() > _PAST_HIGH_GEAR * geared:
        raise InputError(
            f"its {name} makes {road.values.max():.3g} m/s, but high gear gives {geared:.3g} m/s "
            "at most. Check the column and its unit, vehicle.wheel_radius and vehicle.final_drive."
        )


class _Span(NamedTuple):
    start: float
    end: float
    take_up: float  # the time from the start to low gear's speed


def _spans(engine: Channel, road: Channel, run: LoggedRun, machine: Machine) -> Iterator[_Span]:
    from scipy.ndimage import median_filter

    first = road.time[0] if run.start is None else run.start
    last = min(road.time[-1], engine.time[-1], np.inf if run.end is None else run.end)
    if not road.time[0] - _RESTART <= first < last:
        raise InputError(
            f"runs from {road.time[0]:.6g} to {road.time[-1]:.6g} s, and no part of that lies "
            "between the run's start and end. Correct those."
        )
    time = _ticks(road.time, first, last)
    revs, speed = (
        median_filter(np.interp(time, *each), _SMOOTHED, mode="nearest") for each in (engine, road)
    )
    low_gear, found = _low_gear_speed(machine), 0
    standing = speed < _STANDING * low_gear
    for moves in np.flatnonzero(standing[:-1] & ~standing[1:]).tolist():
        rows = np.arange(moves + 1, len(time))
        rows = rows[
            np.logical_and.accumulate(~standing[rows] & (time[rows] < time[moves] + _LONGEST))
        ]
        if not (fast := speed[rows] >= low_gear).any():
            continue
        rows = rows[fast.argmax() :]
        start = _throttle_opens(time, revs, moves, rows[0]) if run.start is None else run.start
        end = _throttle_closes(time[rows], revs[rows], speed[rows] / low_gear, machine)
        found += 1
        yield _Span(start, end, time[rows[0]] - start)
        if run.start is not None:
            return
    if not found:
        cause = f"the vehicle never gets from a standstill to {low_gear:.2g} m/s"
        if not standing.any():
            cause = (
                f"the vehicle never stands still, and is at {speed.min():.2g} m/s at its slowest"
            )
        cut = "" if run.start is run.end is None else f" from {first:.6g} to {last:.6g} s"
        raise InputError(
            f"has no launch{cut}: {cause}. Log a start from rest at full throttle, and check "
            "the channel of road speed and its unit."
        )


def _ticks(samples: Array, first: float, last: float) -> Array:
    """Even steps, but for where the logger was off."""
    within = np.concatenate([[first], samples[(samples > first) & (samples < last)], [last]])
    counts = np.clip(np.round(np.diff(within) / _STEP), 1, _RESTART / _STEP)
    steps = np.append(0, np.cumsum(counts))
    return np.asarray(np.interp(np.arange(steps[-1] + 1), steps, within))


def _throttle_opens(time: Array, revs: Array, moves: int, fast: int) -> float:
    """The foot of the engine's rise before the vehicle moves. The fit finds the exact moment."""
    rows = np.flatnonzero(time[: moves + 1] >= time[moves] - _LONGEST_SPIN_UP)
    rest = revs[rows].min()
    rise = revs[rows[0] : fast + 1].max() - rest
    row = rows[revs[rows] <= rest + 0.4 * rise][-1]  # clear of any wandering of the idle
    while row > rows[0] and revs[row] - revs[max(row - 3, 0)] > 0.01 * rise:
        row -= 1
    return float(time[row])


def _throttle_closes(time: Array, revs: Array, speed: Array, machine: Machine) -> float:
    """Just before the vehicle slows or the engine falls back. `speed` is a share of low gear's."""
    highest, ends = np.maximum.accumulate(revs), [time[-1]]
    if (slows := speed < np.maximum.accumulate(speed) - _SLOWING).any():
        ends.append(time[speed[: slows.argmax()].argmax()] - _LIFT_MARGIN)
    fall = (highest - revs) / np.maximum(highest - machine.inputs.engine.idle_speed, 1.0)
    if (falls := fall > _ENGINE_DROP).any():
        steady = np.flatnonzero(fall[: falls.argmax()] <= _ENGINE_DROP / 2)
        ends.append(time[steady[-1]] - _LIFT_MARGIN)
    return float(min(ends))
