"""Two other ways to time a launch: an ideal variator, and the textbook's vehicle equation.

Both set out from the moment at which the real launch's clutch closes. Units as in `dynamics`.
"""

from collections.abc import Callable, Mapping

import numpy as np

from problems.variator.dynamics import LOW, Plant
from synth.authoring import Array

_STAGES = 300
_CHOICES = 301


def ideal_run_up(
    plant: Plant,
    torque: Callable[[Array], Array],
    road_load: float,
    engine_speeds: tuple[float, float],
    start_speed: float,
    target_speed: float,
    gift: float = 0.0,
) -> tuple[Array, Array]:
    """Times and driven speeds of the quickest run from low gear to a target, by any shift at all.

    An ideal variator takes any ratio in its range at any instant, so it moves energy between
    engine and vehicle at once and without loss. Their sum E is then the only state, and
    Ė = M_engine·ω₁ − M_road·ω₂. So Bellman's recursion over stages of E comes apart: each stage
    takes the engine speed with the most net power. The run ends when E suffices for the target
    with the engine pulled down as far as it may go. Between the stops, the engine keeps within
    `engine_speeds`. `gift` is energy to start with. The last time is infinite if it never arrives.
    """
    low, high = engine_speeds

    def geared(energy: Array, ratio: float) -> Array:
        inertia = plant.engine_inertia + plant.driven_inertia / ratio**2
        return np.asarray(np.sqrt(2 * energy / inertia))

    def energy_of(engine_speed: float, driven_speed: float) -> float:
        return (plant.engine_inertia * engine_speed**2 + plant.driven_inertia * driven_speed**2) / 2

    last_speed = np.clip(low, plant.min_ratio * target_speed, plant.max_ratio * target_speed)
    first = energy_of(plant.max_ratio * start_speed, start_speed) + gift
    last = max(energy_of(last_speed, target_speed), first)
    # Stages crowd at both ends, where the net power may be small.
    edges = first + (last - first) * (1 - np.cos(np.linspace(0, np.pi, _STAGES + 1))) / 2
    energy = (edges[1:, None] + edges[:-1, None]) / 2
    stops = geared(energy, plant.min_ratio), geared(energy, plant.max_ratio)
    slowest, fastest = np.clip(low, *stops), np.clip(high, *stops)
    engine = slowest + (fastest - slowest) * np.linspace(0, 1, _CHOICES)
    driven = np.sqrt((2 * energy - plant.engine_inertia * engine**2) / plant.driven_inertia)
    power = torque(engine) * engine - (road_load + plant.drag * driven**2) * driven
    best = np.arange(_STAGES), power.argmax(axis=1)
    with np.errstate(divide="ignore", invalid="ignore"):
        spans = np.where(power[best] > 0, np.diff(edges) / power[best], np.inf)
        times = np.cumsum(spans)
        middles = np.where(np.isfinite(times), times - spans / 2, np.inf)
    speeds = np.concatenate([[start_speed], driven[best], [target_speed]])
    return np.concatenate([[0.0], middles, times[-1:]]), speeds


def textbook_time(
    plant: Plant,
    torque: Callable[[Array], Array],
    trace: Mapping[str, Array],
    target_speed: float,
) -> float:
    """The time to a driven speed by (J₂ + J₁·u²)·ω̇₂ = M_engine·u − M_road: the source's eq. 26.

    It lacks the term J₁·u·u̇·ω₂. At each speed it is given the ratio that the real launch had
    there, so that this term is the only difference. NaN if the equation never gets there.
    """
    speed = trace["driven_speed"]
    record = np.diff(np.maximum.accumulate(speed), prepend=-1.0) > 0
    closings = np.cumsum(trace["regime"] >= LOW)
    rows = ((closings == 1) | (record & (closings > 1))) & (speed > 0)
    if not rows.any() or target_speed <= speed[rows][0]:
        return float(np.interp(target_speed, speed[record], trace["time"][record]))
    steps = np.linspace(speed[rows][0], target_speed, 4001)
    middles = (steps[1:] + steps[:-1]) / 2
    engine, load = (
        np.interp(middles, speed[rows], trace[k][rows]) for k in ("engine_speed", "road")
    )
    ratio = engine / middles
    surplus = torque(engine) * ratio - load - plant.drag * middles**2
    if surplus.min() <= 0:
        return np.nan
    inertia = plant.driven_inertia + plant.engine_inertia * ratio**2
    return float(trace["time"][rows][0] + np.sum(np.diff(steps) * inertia / surplus))
