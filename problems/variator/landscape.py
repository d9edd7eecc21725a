"""A variator study over the unit cube: its costs, its limits, and what breaks their ties."""

import dataclasses

import numpy as np

from problems.variator.machine import Machine
from problems.variator.rating import time_names
from problems.variator.variables import factor_names
from synth import Limit, Problem
from synth.authoring import Array, evaluate_designs
from synth.model.space import Space

_QUICKER = 1e-2  # 1 % off the mean time to the targets is worth 0.01 % of the objective
_PLAINER = 2e-4  # on the squared distance from the plain design, in shares of each range
# A cam that is read back from its table differs a little, and must still meet its limits.
_CUSHIONS = {
    **dict.fromkeys(("min_ramp_angle", "max_ramp_angle"), 1e-3),
    **dict.fromkeys(("min_shift_speed", "max_shift_speed"), 1e-3),
    "min_curvature_radius": 5e-3,
    "pressure_angle": 1e-4,
}


def _cushion(name: str, limit: Limit) -> float:
    """How far inside a limit to aim. An output that ended on 0 would show only its rounding."""
    if limit.min == limit.max:
        return 0.0
    return _CUSHIONS.get(name, 1e-2 if 0 in (limit.min, limit.max) else 2e-6)


class Landscape:
    def __init__(self, machine: Machine, problem: Problem) -> None:
        # Fixed variables stay out of the space, as decoding them costs more than a launch.
        free = {name: v for name, v in problem.variables.items() if not v.is_fixed}
        self._fixed = {name: v.low for name, v in problem.variables.items() if name not in free}
        self.space = Space(dataclasses.replace(problem, variables=free))
        self.evaluations = 0
        self._problem, self._times, factors = problem, time_names(machine), factor_names(machine)
        # The constant-speed cam, with parts that leave room to tune either way.
        self._plain = np.array(
            [(1 - v.low) / (v.high - v.low) if n in factors else 0.5 for n, v in free.items()]
        ).clip(0, 1)
        sample = np.random.default_rng(0).random((32, len(free)))
        # This also refuses a goal that is not a searchable number.
        sizes = np.nan_to_num(np.abs(evaluate_designs(problem, self.decode(sample), sample).costs))
        self._scales = [size if size > 1e-6 else 1.0 for size in np.median(sizes, axis=0)]

    def decode(self, points: Array) -> dict[str, Array]:
        fixed = {name: np.full(len(points), value) for name, value in self._fixed.items()}
        return fixed | self.space.decode(points)

    def is_feasible(self, points: Array) -> bool:
        return bool(evaluate_designs(self._problem, self.decode(points), points).feasible.all())

    def __call__(self, points: Array) -> tuple[Array, Array, Array]:
        """For each row, as shares: the costs, the tie-break, and how far the limits are missed."""
        self.evaluations += len(points)
        problem, design = self._problem, self.decode(points)
        with np.errstate(all="ignore"):
            outputs = {**problem.evaluate(design), **design}
            logs = {name: np.log(outputs[name]) for name in self._times}
        costs = [
            (-1 if name in problem.maximise else 1) * logs.get(name, outputs[name] / scale)
            for name, scale in zip(problem.objectives, self._scales, strict=True)
        ]
        missed = [
            np.maximum(_cushion(name, limit) - margin, 0)
            for name, limit in problem.limits.items()
            for margin in limit.margins(outputs[name])
        ]
        tie_break = _QUICKER * np.mean(list(logs.values()), axis=0)
        tie_break += _PLAINER * ((points - self._plain) ** 2).sum(axis=1)
        return np.column_stack(costs), tie_break, np.sum(missed, axis=0)
