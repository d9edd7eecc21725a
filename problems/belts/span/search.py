"""Search tension and length by scanning and closing in.

Resonances cut the plane into islands, at whose shores the amplitude jumps. A scan finds them
with a tenth of the ratings that a general optimiser takes.
"""

import numpy as np

from problems.belts.span.inputs import Inputs
from problems.belts.span.rating import grip_terms
from synth import Found, Problem
from synth.authoring import Array, Population, Progress, Variable, evaluate_designs, merge
from synth.model.pareto import spread

_TENSIONS, _LENGTHS = 48, 13
_FRONT_SEEDS = 20


def _axis(variable: Variable, count: int) -> Array:
    if variable.is_continuous:
        return np.linspace(0.0, 1.0, count)
    return (np.arange(variable.count) + 0.5) / variable.count


def _values(variable: Variable, shares: Array, low: float) -> Array:
    if not variable.is_continuous:
        return variable.pick(shares, -np.inf, np.inf)[0]
    return np.asarray(np.clip(low ** (1 - shares) * variable.high**shares, low, variable.high))


class _Plane:
    """The unit square, with tension along its first axis and length along its second."""

    def __init__(self, inputs: Inputs, problem: Problem) -> None:
        self.problem = problem
        self.tension, self.length = problem.variables["tension"], problem.variables["length"]
        self.evaluations = 0
        grip = problem.limits.get("grip_safety")
        idle, gripping = grip_terms(inputs)
        needed = (idle + grip.min * gripping) * (1 + 1e-12) if grip and grip.min else 0.0
        self.least = float(np.clip(needed, self.tension.low, self.tension.high))

    def rate(self, along: Array, across: Array) -> Population:
        points = np.stack(np.broadcast_arrays(along, across), axis=-1).reshape(-1, 2).clip(0, 1)
        self.evaluations += len(points)
        columns = {
            "tension": _values(self.tension, points[:, 0], self.least),
            "length": _values(self.length, points[:, 1], self.length.low),
        }
        return evaluate_designs(self.problem, columns, points)

    def best_at_each(self, lengths: Array, halvings: int) -> Population:
        tensions = _axis(self.tension, _TENSIONS if self.length.is_continuous else 4 * _TENSIONS)
        best = _best_of_each(self.rate(tensions[:, None], lengths), len(lengths))
        for halving in range(1, halvings + 1 if self.tension.is_continuous else 0):
            steps = np.array([[-1], [1]]) * tensions[1] / 2**halving
            near = self.rate(best.points[:, 0] + steps, lengths)
            best = _best_of_each(merge([best, near]), len(lengths))
        return best


def _best_of_each(designs: Population, columns: int = 1) -> Population:
    """The best of the designs whose places agree modulo `columns`. The calmest wins a tie."""
    calm = designs.columns.get("amplitude", designs.columns["length"])
    order = np.lexsort((calm, designs.costs[:, 0], designs.violation))
    return designs.take(order[np.unique(order % columns, return_index=True)[1]])


def _optimum(plane: _Plane, progress: Progress) -> Population:
    count = _LENGTHS if plane.tension.is_continuous else 16 * _LENGTHS
    lengths = _axis(plane.length, count)
    best = _best_of_each(plane.best_at_each(lengths, 7))
    for halving in range(1, 7 if plane.length.is_continuous else 0):
        progress(0.45 + halving / 14)
        near = best.points[0, 1] + np.array([-1, 1]) * lengths[1] / 2**halving
        best = _best_of_each(merge([best, plane.best_at_each(near[abs(near - 0.5) <= 0.5], 9)]))
    return _best_of_each(merge([best, plane.best_at_each(best.points[:, 1], 16)]))


def _front(plane: _Plane, progress: Progress) -> Population:
    axes = _axis(plane.tension, _TENSIONS), _axis(plane.length, _LENGTHS)
    front = plane.rate(axes[0][:, None], axes[1]).best()
    moves = [
        np.array([-1, 0, 1]) * axis[1] if variable.is_continuous else np.zeros(1)
        for axis, variable in zip(axes, (plane.tension, plane.length), strict=True)
    ]
    for halving in range(1, 6):
        progress(0.3 + halving / 8)
        seeds = front.points[spread(np.nan_to_num(front.costs), _FRONT_SEEDS)].T[..., None, None]
        along, across = (move / 2**halving for move in moves)
        front = merge([front, plane.rate(seeds[0] + along[:, None], seeds[1] + across)]).best()
    return front


def scan(inputs: Inputs, problem: Problem, progress: Progress) -> Found | None:
    if not any(each.is_continuous for each in problem.variables.values()):
        return None
    plane = _Plane(inputs, problem)
    found = (_optimum if len(problem.objectives) == 1 else _front)(plane, progress)
    rows = [{name: found.columns[name][n] for name in problem.variables} for n in range(len(found))]
    return Found(designs=rows, proved=False, final=True, evaluations=plane.evaluations)
