"""Every two-pulley drive on a grid, by bounds and then by enumeration.

For one belt and one pair of pulleys, most outputs move one way as the belt gets longer. The
shortest and the longest belt so bound those between, which are tried only if they could win.
"""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from problems.belts import geometry
from problems.belts.duty import Duty
from synth import Choice, Limit, Problem
from synth.authoring import (
    Array,
    Columns,
    Population,
    Progress,
    Variable,
    evaluate_designs,
    merge,
    take,
)

MOST_DRIVES = 1_000_000
_BATCH = 8000


def limit_range(problem: Problem, name: str) -> tuple[float, float]:
    return problem.lower_bound(name), problem.upper_bound(name)


def driven_window(problem: Problem, ratio: float, driver: Array) -> tuple[Any, Any]:
    """The driven pulley's teeth or diameters that keep the ratio."""
    slack = problem.upper_bound("ratio_error") / 100
    return driver * ratio * (1 - slack) - 1e-6, driver * ratio * (1 + slack) + 1e-6


def length_window(problem: Problem, first: Array, second: Array) -> tuple[Any, Any]:
    """The belt's lengths that keep the centre distance, for pulleys of these diameters."""
    near, far = limit_range(problem, "centre_distance")
    near = np.maximum(near, (first + second) / 2 + problem.lower_bound("pulley_clearance"))
    low, high = (
        geometry.belt_length(first, second, np.clip(distance, 1e-9, 1e9))
        for distance in (near, far)
    )
    return low - 1e-6, high + 1e-6


def indices(values: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """The first and last of `values` in each window; where none is, those to either side."""
    ends = np.searchsorted(values, low), np.searchsorted(values, high, "right") - 1
    first, last = np.clip(np.sort(ends, axis=0), 0, len(values) - 1)
    return first, last


def expand(columns: Columns, name: str, values: Array, first: Array, last: Array) -> Columns:
    """Each row once for each of its values, from index `first` to `last`."""
    counts = last - first + 1
    rows = np.repeat(np.arange(len(counts)), counts)
    index = np.arange(len(rows)) + (first + counts - np.cumsum(counts))[rows]
    return {**take(columns, rows), name: values[index]}


def kept(values: Array, marks: Array) -> Array:
    """The marked values. With none, all of them: the nearest design is still wanted."""
    return np.asarray(values[marks]) if marks.any() else values


def grid_note(problem: Problem, names: Sequence[str]) -> str:
    def text(variable: Variable) -> str:
        if isinstance(variable, Choice) and not variable.is_numeric:
            return f"({', '.join(variable.values)})"
        if variable.is_fixed:
            return f"{variable.low:g}"
        return f"{variable.low:g} to {variable.high:g}"

    ranges = [
        f"{name} {text(problem.variables[name])}" for name in names if name in problem.variables
    ]
    return f"The search covered {', '.join(ranges)}"


def without_limits(problem: Problem, names: Collection[str]) -> Problem:
    return replace(
        problem, limits={n: each for n, each in problem.limits.items() if n not in names}
    )


def trusting_listed_sizes(
    duty: Duty, problem: Problem, defaults: Mapping[str, Limit], listed: tuple[bool, bool, bool]
) -> Problem:
    """`listed` tells whether the study lists the driver, the driven pulley and the belt's length.

    A part that it lists is one that it can get, and whose shaft it knows.
    """
    driver, driven, length = listed
    waived = {
        "special_pulleys": driver and driven,
        "bore_ratio": (driver or driven) and not (duty.driver_shaft or duty.driven_shaft),
        "length_mismatch": length,
    }
    names = [n for n in waived if waived[n] and problem.limits.get(n) == defaults.get(n)]
    return without_limits(problem, names)


def with_special_pulleys(problem: Problem, is_hopeless: Callable[[Problem], bool]) -> Problem:
    """Where stock pulleys give no drive, one may be made to order; and failing that, both."""
    if problem.limits.get("special_pulleys") != Limit(max=0) or not is_hopeless(problem):
        return problem
    one = replace(problem, limits={**problem.limits, "special_pulleys": Limit(max=1)})
    return without_limits(problem, ["special_pulleys"]) if is_hopeless(one) else one


@dataclass(frozen=True)
class Drives:
    """Designs that lack only their belt's length: one of `lengths`, from `first` to `last`."""

    columns: Columns
    lengths: Array
    first: Array
    last: Array


def _joined(groups: Sequence[Drives]) -> Drives:
    starts = np.cumsum([0, *(len(group.lengths) for group in groups)])
    return Drives(
        {name: np.concatenate([g.columns[name] for g in groups]) for name in groups[0].columns},
        np.concatenate([group.lengths for group in groups]),
        np.concatenate([group.first + start for group, start in zip(groups, starts, strict=False)]),
        np.concatenate([group.last + start for group, start in zip(groups, starts, strict=False)]),
    )


@dataclass
class Selection:
    """One search of a problem's drives."""

    problem: Problem
    length: str  # the variable that gives the belt's length
    irregular: Collection[str]  # outputs that may rise and fall as the belt gets longer
    ties: Callable[[Columns], list[Array]]  # what is to be least among equals, in its order
    evaluations: int = 0

    def best(self, groups: Sequence[Drives], progress: Progress) -> Population | None:
        """The front, or the nearest design. None if there are too many to try."""
        best = None
        for share, found in self._rounds(_joined(groups)):
            if self.evaluations > 3 * MOST_DRIVES:
                return None
            best = found
            progress(share)
        return best

    def finds_any(self, groups: Sequence[Drives]) -> bool:
        return any(found.feasible.any() for _, found in self._rounds(_joined(groups)))

    def _rounds(self, drives: Drives) -> Iterator[tuple[float, Population]]:
        """The share that is done, and the best so far."""
        best: list[Population] = []
        for start in range(0, size := len(drives.first), _BATCH):
            part = slice(start, start + _BATCH)
            batch, first, last = take(drives.columns, part), drives.first[part], drives.last[part]
            short, long = (
                self._evaluate({**batch, self.length: drives.lengths[end]}) for end in (first, last)
            )
            best = [self._best([*best, short, long])]
            yield start / size, best[0]
            rest = np.flatnonzero(self._could_win(short, long, best[0]) & (last - first > 1))
            between = int((last - first - 1)[rest].sum())
            for rows in np.array_split(rest, 1 + between // _BATCH) if between else ():
                inner = drives.lengths, first[rows] + 1, last[rows] - 1
                designs = self._evaluate(expand(take(batch, rows), self.length, *inner))
                best = [self._best([*best, designs])]
                yield start / size, best[0]

    def _evaluate(self, columns: Columns) -> Population:
        self.evaluations += len(columns[self.length])
        return evaluate_designs(self.problem, columns)

    def _bounds(self, short: Population, long: Population, name: str) -> tuple[Array, Array]:
        """On an output, over the belts from the short one to the long one."""
        if name in self.irregular:
            return np.full(len(short), -np.inf), np.full(len(short), np.inf)
        ends = short.columns[name], long.columns[name]
        return np.minimum(*ends), np.maximum(*ends)

    def _could_win(self, short: Population, long: Population, best: Population) -> Array:
        problem, hopeful = self.problem, np.ones(len(short), dtype=bool)
        for name, limit in problem.limits.items():
            end = limit.max if limit.min is None else limit.min
            nearest = np.clip(np.array(end, dtype=float), *self._bounds(short, long, name))
            hopeful &= np.min(limit.margins(nearest), axis=0) >= 0
        costs = np.array(
            [self._bounds(short, long, name)[0] for name in problem.minimise]
            + [-self._bounds(short, long, name)[1] for name in problem.maximise]
        )
        for rival in best.costs[best.feasible, :, None]:
            hopeful &= ~((rival <= costs).all(axis=0) & (rival < costs).any(axis=0))
        return hopeful

    def _best(self, batches: list[Population]) -> Population:
        """Last of all, a tie goes to the middle of the range, which leaves room to adjust."""
        designs = merge([each.take(self._contenders(each)) for each in batches])
        designs = designs.take(self._contenders(designs))
        near, far = limit_range(self.problem, "centre_distance")
        middle = (near + far) / 2 if math.isfinite(far - near) else 0
        keys = [*self.ties(designs.columns), np.abs(designs.columns["centre_distance"] - middle)]
        return designs.take(np.lexsort(keys[::-1])).best()

    def _contenders(self, designs: Population) -> Array:
        """The feasible ones, or else the nearest. One that only needs other centres tells most."""
        violation = designs.violation
        if limit := self.problem.limits.get("centre_distance"):
            margin = np.min(limit.margins(designs.columns["centre_distance"]), axis=0)
            only_centres = violation <= np.maximum(-margin, 0) + 1e-12
            violation = (
                np.where(only_centres, violation, np.inf) if only_centres.any() else violation
            )
        return np.asarray(violation <= violation.min(initial=np.inf) * (1 + 1e-12))
