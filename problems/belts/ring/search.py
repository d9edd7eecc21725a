"""The ring drive's own search, by its power laws.

With the two ratios fixed, nearly every output is a power of the roller's diameter. Each limit then
bounds that diameter in closed form, and the best roller lies at a bound. What is left is a search
over the two ratios, on ever finer grids. A front is that search for many levels at once.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from synth import Choice, Found, Limit, Problem
from synth.authoring import Array, Columns, Design, Variable, evaluate_designs, refine_grid

_RATIOS = ("ring_ratio", "groove_ratio")
_FRONT_SIZE, _SKETCH_SIZE = 200, 25
_MOST_ROLLERS = 100
_REACH, _HALVINGS = 4, 23  # of the grid of ratios
_INSIDE = 1e-11  # in ln d₀: keeps rounding from carrying a design across its limit

Goal = tuple[str, float]  # name and side: side·ln(output) is to be least
Bounds = list[tuple[str, float, Any]]  # name, side, and level: side·ln(output) ≤ level


class Lives(NamedTuple):
    """The marks on a front of life, in h."""

    wanted: float  # a design has just this life, if the front reaches it
    enough: float  # the front ends here


@dataclass
class _PowerLaws:
    variables: Mapping[str, Variable]
    evaluate: Callable[[Columns], Columns]
    evaluations: int = 0

    def logs(self, design: Columns) -> dict[str, Array]:
        self.evaluations += design["ring_ratio"].size
        return {
            name: np.log(column) for name, column in {**design, **self.evaluate(design)}.items()
        }

    def exponents(self) -> dict[str, float]:
        design = {name: np.full(2, float(self.variables[name].low)) for name in _RATIOS}
        logs = self.logs({**design, "roller_diameter": np.exp([0.0, 1.0])})
        return {name: round(float(np.diff(column)[0]), 6) for name, column in logs.items()}

    def best(self, goal: Goal, bounds: Bounds, levels: int = 1) -> Columns:
        """For each level, the design with the least side·ln(goal); failing that, the nearest."""
        best_roller = partial(self._best_roller, self.exponents(), goal, bounds)
        ratios = refine_grid(
            lambda trials: best_roller(trials)[1:],
            {name: self.variables[name] for name in _RATIOS},
            scan=2 * _REACH + 1,
            halvings=_HALVINGS,
            reach=_REACH,
            searches=levels,
        )
        size = best_roller({name: values[:, None] for name, values in ratios.items()})[0][:, 0]
        roller = self.variables["roller_diameter"]
        return ratios | {"roller_diameter": np.clip(np.exp(size), roller.low, roller.high)}

    def _best_roller(
        self, exponents: dict[str, float], goal: Goal, bounds: Bounds, ratios: Columns
    ) -> tuple[Array, Array, Array]:
        """At these ratios: ln d₀, how far the bounds on it cross, and side·ln(goal)."""
        shape, roller = ratios["ring_ratio"].shape, self.variables["roller_diameter"]
        logs = self.logs({**ratios, "roller_diameter": np.ones(shape)})
        low, high = (np.full(shape, np.log(end)) for end in (roller.low, roller.high))
        for name, side, level in bounds:
            slope = side * exponents[name]
            edge = (level - side * logs[name]) / slope
            if slope > 0:
                high = np.minimum(high, edge - _INSIDE)
            else:
                low = np.maximum(low, edge + _INSIDE)
        name, side = goal
        slope = side * exponents[name]
        # Where no roller will do, the nearest is one that the belt still fits.
        size = np.minimum(low, high) if slope > 0 else high
        return size, np.maximum(low - high, 0), side * logs[name] + slope * size


def _bounds(limits: Mapping[str, Limit]) -> Bounds:
    """Every output here is positive, so a lower limit of 0 or less always holds."""
    return [
        (name, side, side * np.log(end))
        for name, limit in limits.items()
        for side, end in ((-1.0, limit.min), (1.0, limit.max))
        if end is not None and end > 0
    ]


def _front(
    laws: _PowerLaws, goals: list[Goal], bounds: Bounds, lives: Lives
) -> tuple[list[Columns], list[str]]:
    """The best of one objective, for levels of the other that space the designs evenly."""
    goal, (name, side) = goals[::-1] if goals[0][0] == "life" else goals
    ends = [laws.best(each, bounds) for each in (goal, (name, side))]
    start, stop = (side * laws.logs(end)[name][0] for end in ends)
    cut, notes = min(-np.log(lives.enough), start - np.log(10)), []
    if (name, side) == ("life", -1) and stop < cut:
        stop, ends = cut, ends[:1]
        notes.append(
            f"The front stops at a life of {np.exp(-cut):,.0f} h. Larger rings last longer still: "
            "to see them, give life or ring_diameter a max under [limits]."
        )
    steps = np.linspace(start, stop, _SKETCH_SIZE)
    sketch = laws.logs(laws.best(goal, [*bounds, (name, side, steps[:, None])], len(steps)))
    values = np.exp([sketch[goal[0]], side * steps])
    moves = np.diff(values) / (np.ptp(values, axis=1, keepdims=True) + 1e-300)
    along = np.append(0.0, np.cumsum(np.hypot(*moves)))
    levels = np.interp(np.linspace(0, along[-1], _FRONT_SIZE), along, steps)
    levels = levels[1 : _FRONT_SIZE + 1 - len(ends), None]
    if (name, side) == ("life", -1) and stop < (wanted := -np.log(lives.wanted)) < start:
        levels[np.abs(levels - wanted).argmin()] = wanted
    return [*ends, laws.best(goal, [*bounds, (name, side, levels)], len(levels))], notes


def _for_each_roller(
    evaluate: Callable[[Columns], Columns], lives: Lives, problem: Problem
) -> Found | None:
    sizes = problem.variables["roller_diameter"].grid().tolist()
    ratios = [problem.variables[name] for name in _RATIOS]
    if len(sizes) > _MOST_ROLLERS or not any(each.is_continuous for each in ratios):
        return None  # left to the engine, which enumerates lists
    designs: list[Design] = []
    evaluations = 0
    for size in sizes:
        variables = {**problem.variables, "roller_diameter": Choice([size], "mm")}
        if (found := search(evaluate, lives, replace(problem, variables=variables))) is None:
            return None
        designs += found.designs
        evaluations += found.evaluations
    return Found(designs=designs, proved=False, final=True, evaluations=evaluations)


def search(evaluate: Callable[[Columns], Columns], lives: Lives, problem: Problem) -> Found | None:
    """`evaluate` gives the outputs that scale."""
    roller, laws = problem.variables["roller_diameter"], _PowerLaws(problem.variables, evaluate)
    scaling = {name for name, exponent in laws.exponents().items() if exponent}
    goals = [(name, -1.0 if name in problem.maximise else 1.0) for name in problem.objectives]
    if len(goals) > 2 or not scaling.issuperset(problem.objectives):
        return None
    if isinstance(roller, Choice) and not roller.is_fixed:
        return _for_each_roller(evaluate, lives, problem) if len(goals) == 1 else None
    known = {
        name: limit
        for name, limit in problem.limits.items()
        if name in scaling and (limit.max is None or limit.max > 0)
    }
    if len(goals) == 2:
        found, notes = _front(laws, goals, _bounds(known), lives)
    else:
        found, notes = [laws.best(goals[0], _bounds(known))], []
    designs = [
        dict(zip(columns, row, strict=True))
        for columns in found
        for row in zip(*columns.values(), strict=True)
    ]
    others = {name: limit for name, limit in problem.limits.items() if name not in known}
    if others and not evaluate_designs(replace(problem, limits=others), designs).feasible.all():
        return None  # a limit that does not scale has a say
    proved = len(goals) == 1 and not any(problem.variables[name].is_continuous for name in _RATIOS)
    if proved:
        notes.append(
            f"Proved in closed form, for the given ratios and a roller from {roller.low:g} to "
            f"{roller.high:g} mm."
        )
    return Found(
        designs=designs, proved=proved, final=True, notes=notes, evaluations=laws.evaluations
    )
