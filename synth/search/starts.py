"""The user's present designs: read them, and say what the result gains over them."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from synth._util.errors import ErrorCollector, InputError, located, shortened
from synth._util.spelling import find, match
from synth.model.population import Population, plain
from synth.model.problem import Limit, Problem, Table
from synth.model.records import StartRecord
from synth.model.result import PASSING_SHARE, Result
from synth.model.variables import (
    ROUNDING,
    Array,
    Choice,
    Integer,
    Real,
    Variable,
    multiple,
    option_named,
)
from synth.parsing.quantities import read_quantity, with_unit
from synth.search.build_result import margins_of

_SAME = 1e-9  # of a range, a step or a listed number: a change of unit moves a value by less


def read_starts(problem: Problem, given: Any) -> Table:
    """Each start's variables. A start may also hold outputs, as the `best` of a result does."""
    starts = [given] if isinstance(given, Mapping) else given
    is_list = isinstance(starts, Sequence) and not isinstance(starts, str)
    if not (is_list and all(isinstance(start, Mapping) for start in starts)):
        message = "must be a list of designs, each with its variables' values by name."
        raise InputError(message, "search.start")
    errors, designs = ErrorCollector(), []
    for number, start in enumerate(starts, 1):
        with errors.at(f"search.start[{number}]"):
            designs.append(_read_start(problem, start))
    errors.check()
    return designs


def check_names(problem: Problem, given: Any, outputs: Sequence[str]) -> None:
    """Only an evaluation shows the outputs, and so which other keys are mistakes."""
    known = {*outputs, *problem.units, PASSING_SHARE}
    for number, start in enumerate([given] if isinstance(given, Mapping) else given, 1):
        for key in start:
            if key not in known:
                with located(f"search.start[{number}].{shortened(key)}"):
                    match(str(key), problem.variables, "variable")


def _read_start(problem: Problem, start: Mapping[str, Any]) -> dict[str, Any]:
    errors, design = ErrorCollector(), {}
    spelt = [key for key in start if isinstance(key, str)]
    for name, variable in problem.variables.items():
        with errors.at(name):
            if (key := find(name, spelt)) is not None:
                design[name] = _value(name, variable, plain(start[key]))
            elif variable.is_fixed:
                design[name] = plain(variable.grid()[0])
            else:
                raise InputError("is missing. A start gives every variable that is not fixed.")
    errors.check()
    return design


def _value(name: str, variable: Variable, given: Any) -> Any:
    if isinstance(variable, Choice) and not variable.is_numeric:
        return option_named(variable, given)
    value = read_quantity(given, variable.unit, name)
    shown = with_unit(value, variable.unit)
    if isinstance(variable, Choice):
        nearest = min(variable.values, key=lambda listed: abs(listed - value))
        if abs(nearest - value) > _SAME * abs(value):
            listed = ", ".join(f"{option:g}" for option in variable.values)
            raise InputError(f"{shown} is not on this variable's list. Use one of: {listed}.")
        return nearest
    slack = _SAME * max(abs(variable.low), abs(variable.high))
    if not variable.low - slack <= value <= variable.high + slack:
        raise InputError(
            f"{shown} is outside this variable's range, {variable.low:g} to "
            f"{with_unit(variable.high, variable.unit)}. Change the start, or widen the range."
        )
    if isinstance(variable, Real) and variable.step is None:
        return float(min(max(value, variable.low), variable.high))
    step = 1 if isinstance(variable, Integer) else variable.step or 1
    if abs(value / step - (steps := round(value / step))) > _SAME * max(abs(steps), 1):
        kind = "a whole number" if step == 1 else f"a multiple of {step:g}"
        raise InputError(f"{shown} is not {kind}. Give the nearest value that is.")
    return steps if isinstance(variable, Integer) else multiple(steps, step)


def best_over_each(starts: Population, designs: Population) -> Array:
    """For each start, the design whose least gain over it, among the objectives, is greatest."""
    costs = np.nan_to_num(starts.costs)[:, None]
    changes = (np.nan_to_num(designs.costs) - costs) / np.where(costs == 0, 1.0, np.abs(costs))
    return np.asarray(changes.max(axis=2, initial=-np.inf).argmin(axis=1))


def with_gains(
    result: Result, starts: Population, designs: Population, limits: Mapping[str, Limit]
) -> Result:
    """`designs` are those of the result, in its order."""
    records: list[StartRecord] = []
    for row, place in enumerate(best_over_each(starts, designs).tolist()):
        start = starts.row(row)
        record = StartRecord(
            values=start,
            feasible=bool(starts.feasible[row]),
            margins=margins_of(limits, start),
            design=place + 1 if starts.feasible[row] else None,
            gain_percent={},
        )
        if record["feasible"]:
            costs = zip(result.objectives, starts.costs[row], designs.costs[place], strict=True)
            record["gain_percent"] = {name: _gain(was, now) for name, was, now in costs}
        records.append(record)
    return dataclasses.replace(result, starts=records)


def _gain(was: float, now: float) -> float | None:
    if abs(was - now) <= ROUNDING * abs(was):
        return 0.0
    return float(100 * (was - now) / abs(was)) if was else None


def gain_note(result: Result, index: int) -> str:
    record = result.starts[index]
    start = "the start" if len(result.starts) == 1 else f"start {index + 1}"
    if record["design"] is None:
        missed = [name for name, margin in record["margins"].items() if margin < 0]
        fault = f"misses the limit on {', '.join(missed)}" if missed else "cannot be evaluated"
        return f"No gain over {start} is given, as it {fault}."
    if all(gain == 0 for gain in record["gain_percent"].values()):
        return f"The search found no design that is better than {start}."
    design, changes = result.designs[record["design"] - 1], []
    for name, gain in record["gain_percent"].items():
        was, now = (
            with_unit(float(f"{values[name]:.5g}"), result.units[name])
            for values in (record["values"], design)
        )
        changes.append(f"{name} from {was} to {now}" + (f" ({gain:.3g} %)" if gain else ""))
    which = f" of design {record['design']}" if len(result.designs) > 1 else ""
    return f"Gain{which} over {start}: {'; '.join(changes)}."
