"""The toothed-belt drives that are worth trying, and the search of them."""

import dataclasses
from functools import partial
from typing import Any

import numpy as np

from problems.belts import selection
from problems.belts.duty import PULLEYS
from problems.belts.selection import Drives, Selection, kept
from problems.belts.stock import mismatch, nearest
from problems.belts.toothed import drive_rating as rating
from problems.belts.toothed.catalogue import Catalogue, Size
from problems.belts.toothed.drive_inputs import Inputs
from synth import Choice, Found, Problem
from synth.authoring import Array, Columns, Progress, take

CORRECTIONS = [f"{name}_pitch_correction" for name in PULLEYS]
_IRREGULAR = {
    *("peak_tooth_load", "tooth_load_safety", "least_tooth_load", "load_concentration"),
    *("starting_safety", "cord_safety", "shaft_load", "length_mismatch"),
}
_ALWAYS_TRIED = 30  # of the smallest drivers, so that a near miss tells what is wrong
_TEETH = ("driver_teeth", "driven_teeth", "belt_teeth")
_SEARCHED = ("belt", "module", "width", *_TEETH)


def _aims_at_corrections(problem: Problem) -> bool:
    """Whether a goal of the study's own could be served by a correction other than the ideal."""
    sizes = {*CORRECTIONS, *(f"{name}_tip_diameter" for name in PULLEYS)}
    return bool(sizes & {*problem.limits, *problem.objectives})


def _belts(catalogue: Catalogue, design: Columns) -> Columns:
    return take(catalogue.columns, catalogue.rows(design))


def _driven_window(inputs: Inputs, problem: Problem, design: Columns) -> tuple[Any, Any]:
    return selection.driven_window(problem, inputs.ratio, design["driver_teeth"])


def _belt_window(catalogue: Catalogue, problem: Problem, design: Columns) -> tuple[Any, Any]:
    belt = _belts(catalogue, design)
    low, high = selection.length_window(problem, *rating.pitch_diameters(belt, design))
    return low / belt["pitch"], high / belt["pitch"]


def _correction_window(inputs: Inputs, catalogue: Catalogue, design: Columns) -> tuple[Any, Any]:
    ideal = rating.mesh(inputs, _belts(catalogue, design), design).ideal_correction
    return ideal, ideal


def with_windows(inputs: Inputs, catalogue: Catalogue, problem: Problem) -> Problem:
    """Keep a sampled search to the ratio, the centre distance and the ideal corrections."""
    goals = dataclasses.replace(problem, prepare=None)
    windows: dict[str, Any] = {
        "driven_teeth": partial(_driven_window, inputs, goals),
        "belt_teeth": partial(_belt_window, catalogue, goals),
    }
    if not _aims_at_corrections(problem):
        free = [name for name in CORRECTIONS if problem.variables[name].is_continuous]
        windows |= dict.fromkeys(free, partial(_correction_window, inputs, catalogue))
    variables = {
        name: dataclasses.replace(variable, window=windows.get(name))
        for name, variable in problem.variables.items()
    }
    return dataclasses.replace(problem, variables=variables)


def _nearest_allowed(problem: Problem, name: str, wanted: Array) -> Array:
    variable = problem.variables[name]
    wanted = np.clip(wanted, *selection.limit_range(problem, name))
    if isinstance(variable, Choice):
        listed = variable.grid()
        return np.asarray(listed[nearest(listed, wanted)])
    return np.asarray(np.clip(wanted, variable.low, variable.high))


def _sizes(catalogue: Catalogue, problem: Problem) -> list[tuple[Any, float, Size]]:
    """Each kind of belt, in each width that it may have."""
    key, widths = catalogue.key, problem.variables["width"].grid()
    every = [
        (kind, width, catalogue.sizes[row])
        for kind in problem.variables[key].grid()
        for width, row in zip(widths, catalogue.rows({key: kind, "width": widths}), strict=True)
    ]
    allowed = problem.upper_bound("width_mismatch") + 1e-9
    stocked = [each for each in every if abs(each[1] - (each[2].width or each[1])) <= allowed]
    return stocked or every


def _pulleys(
    inputs: Inputs, problem: Problem, grids: Columns, size: Size, width: float
) -> Columns | None:
    """The pairs that keep the ratio. None if there are too many."""
    driver, driven = grids["driver_teeth"], grids["driven_teeth"]
    if size.family and problem.upper_bound("special_pulleys") < 1:
        driver, driven = (
            kept(teeth, size.family.has_pulley(np.full(len(teeth), width), teeth))
            for teeth in (driver, driven)
        )
    # Larger drivers than these would be too fast, or would touch the other pulley.
    fastest = 60_000 * problem.upper_bound("belt_speed") / (size.pitch * inputs.speed)
    room = problem.upper_bound("centre_distance") - problem.lower_bound("pulley_clearance")
    window = selection.driven_window(problem, inputs.ratio, driver)
    first, last = selection.indices(driven, *window)
    fits = size.pitch * (driver + driven[first]) / (2 * np.pi) <= room + 1e-6
    fits &= driver <= fastest * (1 + 1e-9)
    fits[:_ALWAYS_TRIED] = True
    if (last - first + 1)[fits].sum() > selection.MOST_DRIVES:
        return None
    pairs = {"driver_teeth": driver[fits]}
    return selection.expand(pairs, "driven_teeth", driven, first[fits], last[fits])


def _drives(inputs: Inputs, catalogue: Catalogue, problem: Problem) -> list[Drives] | None:
    """A group for each size of belt. None if there are too many."""
    grids = {name: problem.variables[name].grid() for name in _TEETH}
    groups, total = [], 0
    for kind, width, size in _sizes(catalogue, problem):
        if (pairs := _pulleys(inputs, problem, grids, size, width)) is None:
            return None
        count, belt, teeth = len(pairs["driver_teeth"]), size._asdict(), grids["belt_teeth"]
        total += count
        if total > selection.MOST_DRIVES:
            return None
        columns = {catalogue.key: np.full(count, kind), "width": np.full(count, width), **pairs}
        ideal = rating.mesh(inputs, belt, columns).ideal_correction
        columns |= {name: _nearest_allowed(problem, name, ideal) for name in CORRECTIONS}
        if size.family:
            missing = mismatch(size.family.lengths, size.pitch * teeth)
            teeth = kept(teeth, missing <= problem.upper_bound("length_mismatch"))
        window = selection.length_window(problem, *rating.pitch_diameters(belt, columns))
        groups.append(Drives(columns, teeth, *selection.indices(size.pitch * teeth, *window)))
    return groups


def _ties(columns: Columns) -> list[Array]:
    names = ("pulley_diameter", "width", "special_pulleys", "ratio_error")
    return [*(columns[name] for name in names if name in columns), -columns["load_safety"]]


def is_hopeless(inputs: Inputs, catalogue: Catalogue, problem: Problem) -> bool:
    """Whether no drive meets the limits. False if that cannot be told."""
    held = problem.within_range().with_objective("width")
    drives = _drives(inputs, catalogue, held)
    return bool(drives and not Selection(held, "belt_teeth", _IRREGULAR, _ties).finds_any(drives))


def search(
    inputs: Inputs, catalogue: Catalogue, problem: Problem, progress: Progress
) -> Found | None:
    drives = _drives(inputs, catalogue, problem)
    among = Selection(problem, "belt_teeth", _IRREGULAR, _ties)
    if drives is None or (best := among.best(drives, progress)) is None:
        return None
    note = selection.grid_note(problem, _SEARCHED)
    if not all(problem.variables[name].is_fixed for name in CORRECTIONS):
        if _aims_at_corrections(problem):  # so the sampled search goes on from these
            return Found(designs=best.rows(), proved=False, evaluations=among.evaluations)
        note += ", with each correction as near to its ideal as allowed"
    return Found(designs=best.rows(), proved=True, notes=f"{note}.", evaluations=among.evaluations)
