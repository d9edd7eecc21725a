"""Two other ways to time a launch: an ideal variator, and the textbook's vehicle equation.

Both set out from the moment at which the real launch's clutch closes. Units as in `dynamics`.
"""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from problems.variator.dynamics import LOW, SHIFTING, Plant
from problems.variator.forces import RPM
from problems.variator.run import Run
from synth import Limit
from synth.authoring import Array

_ENERGY_STAGES = 300
_SPEED_CHOICES = 301  # of the engine, at each stage
_TEXTBOOK_STEPS = 4000


def ideal_launch(run: Run, target: int, limits: Mapping[str, Limit]) -> tuple[Array, Array] | None:
    """Times and speeds in m/s of an ideal variator, under the limits on engine speed.

    None where the road changes its grade on the way, or the clutch never closes.
    """
    machine, trace = run.machine, run.trace
    own_time, speed = run.outputs[f"time_{target + 1}"], machine.inputs.target_speeds[target]
    before = trace["time"] <= np.nan_to_num(own_time, nan=np.inf)
    closed = trace["regime"] >= LOW
    if not closed.any() or np.ptp(trace["road"][before]) > 0:
        return None
    closing = closed.argmax()
    if own_time <= trace["time"][closing]:
        return np.array([own_time]), np.array([speed])
    # The helix's turning lets the shafts' ratio go a little past the stops.
    moving = before & closed & (trace["driven_speed"] > 0)
    ratios = trace["engine_speed"][moving] / trace["driven_speed"][moving]
    times, speeds = ideal_run_up(
        machine.plant._replace(min_ratio=ratios.min(initial=machine.plant.min_ratio)),
        torque=partial(_engine_torque, machine.engine),
        road_load=trace["road"][0],
        engine_speeds=_engine_speeds(run, limits),
        start_speed=trace["driven_speed"][closing],
        target_speed=speed / machine.road_per_radian,
        extra_energy=_helix_work(run, before),
    )
    return times + trace["time"][closing], speeds * machine.road_per_radian


def _engine_speeds(run: Run, limits: Mapping[str, Limit]) -> tuple[float, float]:
    """The limits while shifting, widened to take in this run if it breaks them."""
    lows = [limits[name].min for name in ("min_shift_speed",) if name in limits]
    highs = [limits[k].max for k in ("max_shift_speed", "max_engine_speed") if k in limits]
    engine = run.machine.inputs.engine
    low = max(filter(None, lows), default=engine.idle_speed)
    high = min([engine.cut_speed, *filter(None, highs)])
    shifting = run.history["engine_speed"][run.trace["regime"] == SHIFTING]
    return shifting.min(initial=low) * RPM, shifting.max(initial=max(low, high)) * RPM


def _helix_work(run: Run, rows: Array) -> float:
    """∫M·b·dy, which the model adds to the shafts' energy. A fair bound is given it too."""
    travel, torque = run.history["travel"][rows], run.trace["torque"][rows]
    twist = np.interp(travel, run.machine.shift.travel, run.machine.load(run.parts).twist[0])
    return max(float(np.trapezoid(torque * twist, travel / 1000)), 0.0)


def _engine_torque(pieces: Array, speed: Array) -> Array:
    """`dynamics.engine_torque`, for an array of speeds."""
    speed = np.maximum(speed, pieces[0, 0])
    row = np.moveaxis(pieces[np.searchsorted(pieces[:, 0], speed, "right") - 1], -1, 0)
    return np.asarray(np.polynomial.polynomial.polyval(speed - row[0], row[1:], tensor=False))


def ideal_run_up(
    plant: Plant,
    torque: Callable[[Array], Array],
    road_load: float,
    engine_speeds: tuple[float, float],
    start_speed: float,
    target_speed: float,
    extra_energy: float = 0.0,
) -> tuple[Array, Array]:
    """Times and driven speeds of the quickest run from low gear to a target, by any shift at all.

    An ideal variator takes any ratio in its range at any instant, so it moves energy between
    engine and vehicle at once and without loss. Their sum E is then the only state, and
    Ė = M_engine·ω₁ − M_road·ω₂. So Bellman's recursion over stages of E comes apart: each stage
    takes the engine speed with the most net power. The run ends when E suffices for the target
    with the engine pulled down as far as it may go. Between the stops, the engine keeps within
    `engine_speeds`. It starts with `extra_energy`. The last time is infinite if it never arrives.
    """
    low, high = engine_speeds

    def engine_speed_at(energy: Array, ratio: float) -> Array:
        inertia = plant.engine_inertia + plant.driven_inertia / ratio**2
        return np.asarray(np.sqrt(2 * energy / inertia))

    def energy_of(engine_speed: float, driven_speed: float) -> float:
        return (plant.engine_inertia * engine_speed**2 + plant.driven_inertia * driven_speed**2) / 2

    last_speed = np.clip(low, plant.min_ratio * target_speed, plant.max_ratio * target_speed)
    first = energy_of(plant.max_ratio * start_speed, start_speed) + extra_energy
    last = max(energy_of(last_speed, target_speed), first)
    # Stages crowd at both ends, where the net power may be small.
    edges = first + (last - first) * (1 - np.cos(np.linspace(0, np.pi, _ENERGY_STAGES + 1))) / 2
    energy = (edges[1:, None] + edges[:-1, None]) / 2
    stops = engine_speed_at(energy, plant.min_ratio), engine_speed_at(energy, plant.max_ratio)
    slowest, fastest = np.clip(low, *stops), np.clip(high, *stops)
    engine = slowest + (fastest - slowest) * np.linspace(0, 1, _SPEED_CHOICES)
    driven = np.sqrt((2 * energy - plant.engine_inertia * engine**2) / plant.driven_inertia)
    power = torque(engine) * engine - (road_load + plant.drag * driven**2) * driven
    best = np.arange(_ENERGY_STAGES), power.argmax(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        spans = np.where(power[best] > 0, np.diff(edges) / power[best], np.inf)
        times = np.cumsum(spans)
        middles = np.where(np.isfinite(times), times - spans / 2, np.inf)
    speeds = np.concatenate([[start_speed], driven[best], [target_speed]])
    return np.concatenate([[0.0], middles, times[-1:]]), speeds


def textbook_time(run: Run, target: int) -> float:
    """The time to a target by (J₂ + J₁·u²)·ω̇₂ = M_engine·u − M_road: the source's eq. 26.

    It lacks the term J₁·u·u̇·ω₂. At each speed it is given the ratio that the real launch had
    there, so that this term is the only difference. NaN if either never gets there.
    """
    if np.isnan(run.outputs[f"time_{target + 1}"]):
        return np.nan
    machine, plant, trace = run.machine, run.machine.plant, run.trace
    target_speed = machine.inputs.target_speeds[target] / machine.road_per_radian
    speed = trace["driven_speed"]
    # From the row at which the clutch closes, those that are faster than any before.
    new_high = np.diff(np.maximum.accumulate(speed), prepend=-1.0) > 0
    closed_rows = np.cumsum(trace["regime"] >= LOW)
    rows = ((closed_rows == 1) | (new_high & (closed_rows > 1))) & (speed > 0)
    if not rows.any() or target_speed <= speed[rows][0]:
        return float(np.interp(target_speed, speed[new_high], trace["time"][new_high]))
    steps = np.linspace(speed[rows][0], target_speed, _TEXTBOOK_STEPS + 1)
    middles = (steps[1:] + steps[:-1]) / 2
    engine = np.interp(middles, speed[rows], trace["engine_speed"][rows])
    load = np.interp(middles, speed[rows], trace["road"][rows])
    ratio = engine / middles
    surplus = _engine_torque(machine.engine, engine) * ratio - load - plant.drag * middles**2
    if surplus.min() <= 0:
        return np.nan
    inertia = plant.driven_inertia + plant.engine_inertia * ratio**2
    return float(trace["time"][rows][0] + np.sum(np.diff(steps) * inertia / surplus))
