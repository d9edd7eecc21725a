"""Shape a cam and tune its parts, by an evolution strategy from several shapes of cam."""

from collections.abc import Callable

import numpy as np

from problems.variator.evaluation import time_names
from problems.variator.machine import Machine
from problems.variator.variables import factor_names
from synth import Found, Limit, Problem
from synth.authoring import Array, Design, Population, Progress, Search, walk_front

_STARTS = 5
_START_OVERLOAD = 0.25  # of the thrust, on the cams that the search starts from
_SCALE_SAMPLE = 32
# The tie-breaks.
_QUICKER = 1e-2  # 1 % off the mean time to the targets is worth 0.01 % of the objective
_PLAINER = 2e-4  # on the squared distance from the plain design, in shares of each range
_IDLE_WANDERS = 0.05  # so a clutch that engages just at idle would creep
# A cam that is read back from its table differs a little, and must still meet its limits.
_BACK_OFF = {
    **dict.fromkeys(("min_ramp_angle", "max_ramp_angle"), 1e-3),
    **dict.fromkeys(("min_shift_speed", "max_shift_speed"), 1e-3),
    "min_curvature_radius": 5e-3,
    "pressure_angle": 1e-4,
}


def shape_cam(machine: Machine, problem: Problem, progress: Progress) -> Found | None:
    """With listed parts or three objectives, a first guess at a free or overload cam."""
    continuous = [each.is_continuous for each in problem.variables.values() if not each.is_fixed]
    final = len(problem.objectives) <= 2 and all(continuous)
    shaped = machine.inputs.cam.kind in ("free", "overload") and any(continuous)
    if not (final or shaped):
        return None
    search = Search()
    cost = _cost(machine, problem, search.sample(problem, _SCALE_SAMPLE))

    def evolve(alone: Problem, starts: list[Design], polish: bool) -> Population:
        back_off = {name: _back_off(machine, name, limit) for name, limit in alone.limits.items()}
        return search.evolve(alone, starts, lambda designs: cost(alone, designs), back_off, polish)

    found = walk_front(
        problem,
        optimise=lambda alone: evolve(alone, _starts(machine, problem), polish=True),
        improve=lambda alone, near: evolve(alone, list(near.rows()), polish=False),
        progress=progress,
        bounded=problem.objectives[0],
    )
    return Found(designs=found.rows(), proved=False, final=final, evaluations=search.evaluations)


def _starts(machine: Machine, problem: Problem) -> list[Design]:
    """Cams that are flat, or overloaded up to a part of the travel."""
    names = factor_names(machine)
    along = np.linspace(0, 1, len(names))
    starts: list[Design] = []
    for end in np.linspace(0, 1, _STARTS):
        factors = 1 + _START_OVERLOAD * np.tanh(5 * (end - along)) * (end > 0)
        start = dict(zip(names, factors, strict=True))
        if overload := problem.variables.get("overload_start"):
            # Most start early: past a target speed, an overload has no effect to follow.
            start["overload_start"] = overload.low + end**2 * (overload.high - overload.low)
        starts.append(start)
    return starts


def _back_off(machine: Machine, name: str, limit: Limit) -> float:
    """How far inside a limit to aim. An output that ended on 0 would show only its rounding."""
    if limit.min == limit.max:
        return 0.0
    if name == "engagement_speed" and limit == Limit(min=machine.inputs.engine.idle_speed):
        return _IDLE_WANDERS
    return _BACK_OFF.get(name, 1e-2 if 0 in (limit.min, limit.max) else 2e-6)


def _cost(
    machine: Machine, problem: Problem, sample: Population
) -> Callable[[Problem, Population], Array]:
    """An objective as a share of its usual size. Ties go to the quicker and the plainer design."""
    times, factors = time_names(machine), factor_names(machine)
    medians = np.median(np.nan_to_num(np.abs(sample.costs)), axis=0)
    sizes = dict(zip(problem.objectives, np.where(medians > 1e-6, medians, 1.0), strict=True))
    # The plain design has the constant-speed cam, and parts that leave room to tune either way.
    plain = [
        np.clip((1 - each.low) / (each.high - each.low), 0, 1) if name in factors else 0.5
        for name, each in problem.variables.items()
        if not each.is_fixed
    ]

    def cost(alone: Problem, designs: Population) -> Array:
        [name], sign = alone.objectives, -1 if alone.maximise else 1
        logs = {time: np.log(designs.columns[time]) for time in times}
        objective = sign * logs.get(name, designs.columns[name] / sizes[name])
        tie_break = _QUICKER * np.mean(list(logs.values()), axis=0)
        tie_break += _PLAINER * ((designs.points - plain) ** 2).sum(axis=1)
        return np.asarray(objective + tie_break)

    return cost
