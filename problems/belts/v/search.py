"""The V-belt drives that are worth trying, and the search of them."""

from collections.abc import Iterator

import numpy as np

from problems.belts import selection
from problems.belts.selection import Drives, Selection, kept
from problems.belts.stock import mismatch
from problems.belts.v.inputs import Inputs
from problems.belts.v.makers import RANGES
from problems.belts.v.rating import special_pulleys
from synth import Found, Problem
from synth.authoring import Array, Columns, Progress, combinations, take

_IRREGULAR = {"length_mismatch", "shaft_load", "installation_frequency", "run_in_frequency"}


def _each_section(inputs: Inputs, problem: Problem) -> Iterator[Drives]:
    grids = {name: variable.grid() for name, variable in problem.variables.items()}
    drivers = combinations({name: grids[name] for name in ("belts", "driver_diameter")})
    window = selection.driven_window(problem, inputs.ratio, drivers["driver_diameter"])
    driven = grids["driven_diameter"]
    pairs = selection.expand(
        drivers, "driven_diameter", driven, *selection.indices(driven, *window)
    )
    for section in grids["section"].tolist():
        special = special_pulleys(section, pairs)
        rows = np.arange(len(pairs["belts"]))
        columns = take(pairs, kept(rows, special <= problem.upper_bound("special_pulleys")))
        missing = mismatch(RANGES[section].lengths, grids["belt_length"])
        lengths = kept(grids["belt_length"], missing <= problem.upper_bound("length_mismatch"))
        window = selection.length_window(
            problem, columns["driver_diameter"], columns["driven_diameter"]
        )
        columns["section"] = np.full(len(columns["belts"]), section)
        yield Drives(columns, lengths, *selection.indices(lengths, *window))


def _ties(columns: Columns) -> list[Array]:
    """Of two sections for the same pulleys the wedge belt is the stronger, and the usual choice."""
    names = ("pulley_diameter", "pulley_width", "special_pulleys", "ratio_error")
    return [*(columns[name] for name in names), -columns["belts"] * columns["basic_power"]]


def is_hopeless(inputs: Inputs, problem: Problem) -> bool:
    held = problem.within_range().with_objective("pulley_width")
    among = Selection(held, "belt_length", _IRREGULAR, _ties)
    return not among.finds_any(list(_each_section(inputs, held)))


def search(inputs: Inputs, problem: Problem, progress: Progress) -> Found | None:
    among = Selection(problem, "belt_length", _IRREGULAR, _ties)
    if (best := among.best(list(_each_section(inputs, problem)), progress)) is None:
        return None
    note = f"{selection.grid_note(problem, list(problem.variables))}."
    return Found(designs=best.rows(), proved=True, notes=note, evaluations=among.evaluations)
