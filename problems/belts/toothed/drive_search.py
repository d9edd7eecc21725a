"""Every toothed-belt drive on the grid, by bounds and then by enumeration.

For one belt and one pair of pulleys, nearly every output moves one way as the belt gets longer.
The shortest and the longest belt so bound those between, which are tried only if they could win.
"""

import dataclasses
import math
from functools import partial
from typing import Any

import numpy as np

from problems.belts import geometry
from problems.belts.toothed import drive_rating as rating
from problems.belts.toothed.drive_inputs import Inputs
from synth import Choice, Found, Problem
from synth.authoring import (
    Array,
    Columns,
    Population,
    Progress,
    Variable,
    combinations,
    evaluate_designs,
    merge,
    take,
)

_MOST_EVALUATED = 1_000_000
_BATCH = 20_000
_CORRECTIONS = [f"{name}_pitch_correction" for name in rating.PULLEYS]
_NOT_MONOTONIC = {"peak_tooth_load", "tooth_load_safety", "least_tooth_load"}


def _bounds(problem: Problem, name: str) -> tuple[float, float]:
    return problem.lower_bound(name), problem.upper_bound(name)


def _wants_ideal_corrections(problem: Problem) -> bool:
    """False if a goal of the study's own could be served by some other correction."""
    sizes = {*_CORRECTIONS, *(f"{name}_tip_diameter" for name in rating.PULLEYS)}
    return all(problem.variables[name].is_fixed for name in _CORRECTIONS) or not sizes & {
        *problem.limits,
        *problem.objectives,
    }


def _driven_window(inputs: Inputs, problem: Problem, design: Columns) -> tuple[Any, Any]:
    teeth, slack = design["driver_teeth"] * inputs.ratio, _bounds(problem, "ratio_error")[1] / 100
    return teeth * (1 - slack) - 1e-6, teeth * (1 + slack) + 1e-6


def _belt_window(inputs: Inputs, problem: Problem, design: Columns) -> tuple[Any, Any]:
    pitch, first, second = rating.pitch_diameters(inputs, design)
    near, far = _bounds(problem, "centre_distance")
    near = np.maximum(near, (first + second) / 2 + _bounds(problem, "pulley_clearance")[0])
    low, high = (
        geometry.belt_length(first, second, np.clip(distance, 1e-9, 1e9)) / pitch
        for distance in (near, far)
    )
    return low - 1e-6, high + 1e-6


def _correction_window(inputs: Inputs, design: Columns) -> tuple[Any, Any]:
    ideal = rating.mesh(inputs, design).ideal_correction
    return ideal, ideal


def _with_windows(inputs: Inputs, problem: Problem) -> Problem:
    """Keep a sampled search to the ratio, the centre distance and the ideal corrections."""
    goals = dataclasses.replace(problem, prepare=None)
    windows = {
        "driven_teeth": partial(_driven_window, inputs, goals),
        "belt_teeth": partial(_belt_window, inputs, goals),
    }
    if _wants_ideal_corrections(problem):
        free = [name for name in _CORRECTIONS if problem.variables[name].is_continuous]
        windows |= dict.fromkeys(free, partial(_correction_window, inputs))
    variables = {
        name: dataclasses.replace(variable, window=windows.get(name))
        for name, variable in problem.variables.items()
    }
    return dataclasses.replace(problem, variables=variables)


def prepare(inputs: Inputs, problem: Problem) -> Problem:
    """Teeth may lift where no drive avoids it: too light a load is no reason to refuse a drive."""
    problem, name = _with_windows(inputs, problem), "least_tooth_load"
    if name in problem.limits or problem.is_fixed:
        return problem
    held = problem.within_range().with_objective("width")
    found = search(inputs, held, lambda _: None)
    if found is None or evaluate_designs(held, found.designs).feasible.any():
        return problem
    others = {key: limit for key, limit in problem.valid_range.items() if key != name}
    return dataclasses.replace(problem, valid_range=others)


def _indices(values: Array, low: Array, high: Array) -> tuple[Array, Array]:
    """The first and last of `values` in each window; where none is, those to either side."""
    ends = np.searchsorted(values, low), np.searchsorted(values, high, "right") - 1
    first, last = np.clip(np.sort(ends, axis=0), 0, len(values) - 1)
    return first, last


def _expand(columns: Columns, name: str, values: Array, first: Array, last: Array) -> Columns:
    """Each row once for each of its values, from index `first` to `last`."""
    counts = last - first + 1
    rows = np.repeat(np.arange(len(counts)), counts)
    index = np.arange(len(rows)) + (first + counts - np.cumsum(counts))[rows]
    return {**take(columns, rows), name: values[index]}


def _nearest(variable: Variable, wanted: Array) -> Array:
    if isinstance(variable, Choice):
        values = variable.grid()
        return np.asarray(values[np.searchsorted((values[1:] + values[:-1]) / 2, wanted)])
    return np.asarray(np.clip(wanted, variable.low, variable.high))


def _without_belt_teeth(inputs: Inputs, problem: Problem) -> Columns | None:
    """Every belt and pair of pulleys that keeps the ratio, with its best corrections."""
    grids = {name: problem.variables[name].grid() for name in ("width", "module", "driver_teeth")}
    if math.prod(map(len, grids.values())) > _MOST_EVALUATED:
        return None
    columns: Columns = combinations(grids)
    if inputs.lists_widths:
        listed = rating.belt_data(inputs, columns)(lambda belt: belt.width)
        stocked = np.abs(columns["width"] - listed) <= problem.upper_bound("width_mismatch") + 1e-9
        columns = take(columns, stocked) if stocked.any() else columns
    teeth = problem.variables["driven_teeth"].grid()
    first, last = _indices(teeth, *_driven_window(inputs, problem, columns))
    if (last - first + 1).sum() > _MOST_EVALUATED:
        return None
    columns = _expand(columns, "driven_teeth", teeth, first, last)
    ideal = rating.mesh(inputs, columns).ideal_correction
    return {**columns, **{name: _nearest(problem.variables[name], ideal) for name in _CORRECTIONS}}


def _output_bounds(short: Population, long: Population, name: str) -> tuple[Array, Array]:
    """Bounds on an output, over the belts from the short one to the long one."""
    if name in _NOT_MONOTONIC:
        return np.full(len(short), -np.inf), np.full(len(short), np.inf)
    if name in ("load_concentration", "teeth_in_mesh"):  # the greater, or the less, of two
        both = np.array(
            [_output_bounds(short, long, f"{pulley}_{name}") for pulley in rating.PULLEYS]
        )
        low, high = both.max(axis=0) if name == "load_concentration" else both.min(axis=0)
        return low, high
    ends = short.columns[name], long.columns[name]
    return np.minimum(*ends), np.maximum(*ends)


def _could_win(problem: Problem, short: Population, long: Population, best: Population) -> Array:
    hopeful = np.ones(len(short), dtype=bool)
    for name, limit in problem.limits.items():
        end = limit.max if limit.min is None else limit.min
        nearest = np.clip(np.array(end, dtype=float), *_output_bounds(short, long, name))
        hopeful &= np.min(limit.margins(nearest), axis=0) >= 0
    costs = np.array(
        [_output_bounds(short, long, name)[0] for name in problem.minimise]
        + [-_output_bounds(short, long, name)[1] for name in problem.maximise]
    )
    for rival in best.costs[best.feasible, :, None]:
        hopeful &= ~((rival <= costs).all(axis=0) & (rival < costs).any(axis=0))
    return hopeful


def _best(problem: Problem, batches: list[Population]) -> Population:
    """Ties go to the smaller drive, the truer ratio, the more even load, and then mid-range."""
    designs = merge(batches)
    if designs.feasible.any():
        designs = designs.take(designs.feasible)
    near, far = _bounds(problem, "centre_distance")
    middle = (near + far) / 2 if math.isfinite(far - near) else 0
    names = ("load_concentration", "ratio_error", "width", "pulley_diameter")
    keys = [np.abs(designs.columns["centre_distance"] - middle)]
    keys += [designs.columns[name] for name in names]
    return designs.take(np.lexsort(keys)).best()


def _range_text(variable: Variable) -> str:
    if variable.is_fixed:
        return f"{variable.low:g}"
    listed = " as listed" if isinstance(variable, Choice) else ""
    return f"{variable.low:g} to {variable.high:g}{listed}"


def search(inputs: Inputs, problem: Problem, progress: Progress) -> Found | None:
    drives = _without_belt_teeth(inputs, problem) if _wants_ideal_corrections(problem) else None
    if drives is None:
        return None
    drives = take(drives, np.argsort(rating.pitch_diameters(inputs, drives)[2], kind="stable"))
    teeth, size = problem.variables["belt_teeth"].grid(), len(drives["width"])
    best: list[Population] = []
    evaluations = 0
    for start in range(0, size, _BATCH):
        batch = take(drives, slice(start, start + _BATCH))
        first, last = _indices(teeth, *_belt_window(inputs, problem, batch))
        short, long = (
            evaluate_designs(problem, {**batch, "belt_teeth": teeth[i]}) for i in (first, last)
        )
        best = [_best(problem, [*best, short, long])]
        rest = np.flatnonzero(_could_win(problem, short, long, best[0]) & (last - first > 1))
        between = int((last - first - 1)[rest].sum())
        evaluations += 2 * len(first) + between
        if evaluations > 3 * _MOST_EVALUATED:
            return None
        for rows in np.array_split(rest, 1 + between // _BATCH):
            columns = _expand(
                take(batch, rows), "belt_teeth", teeth, first[rows] + 1, last[rows] - 1
            )
            best = [_best(problem, [*best, evaluate_designs(problem, columns)])]
        progress(start / size)
    ranges = ", ".join(
        f"{name} {_range_text(problem.variables[name])}"
        for name in ("module", "width", "driver_teeth", "driven_teeth", "belt_teeth")
    )
    note = f"The search covered {ranges}, with each correction as near to its ideal as allowed."
    return Found(designs=best[0].rows(), proved=True, notes=[note], evaluations=evaluations)
