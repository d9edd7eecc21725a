"""From the designs that a search kept to a `Result`."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from synth._util.errors import InputError
from synth.model.outputs import Output
from synth.model.pareto import knee
from synth.model.population import Population, plain
from synth.model.problem import Design, Details, Limit, Problem, Table, returned
from synth.model.records import Label, Status
from synth.model.result import Result
from synth.model.variables import Choice, Real, Variable
from synth.parsing.quantities import with_unit


def describe(problem: Problem, designs: Population, proved: bool, notes: list[str]) -> Result:
    feasible = bool(designs.feasible[0])
    status: Status = ("optimal" if proved else "feasible") if feasible else "infeasible"
    chosen = put_forward(problem, designs)
    return Result(
        status=status,
        minimise=list(problem.minimise),
        maximise=list(problem.maximise),
        limits=dict(problem.limits),
        variables={name: _range(variable) for name, variable in problem.variables.items()},
        design=chosen + 1 if feasible else None,
        designs=designs.rows() if feasible else [],
        sources=list(problem.sources),
        **_about(problem, designs.row(chosen), notes),
    )


def put_forward(problem: Problem, designs: Population) -> int:
    """The row of the knee: of the problem's shortlist, if that has any design, or else of all."""
    rows = np.arange(len(designs))
    if problem.shortlist and len(rows) > 1:
        marks = np.asarray(problem.shortlist(problem, designs.columns))
        if marks.shape != rows.shape or marks.dtype != bool:
            raise InputError("the model's shortlist must return True or False for each design.")
        rows = rows[marks] if marks.any() else rows
    return int(rows[knee(designs.costs[rows])])


def redescribe(problem: Problem, result: Result, number: int) -> Result:
    """The same result, told of design `number` of its front."""
    earlier = _about(problem, result.designs[(result.design or 1) - 1], [])["notes"]
    notes = [note for note in result.notes if note not in earlier]
    about = _about(problem, result.designs[number - 1], notes)
    return dataclasses.replace(result, design=number, limits=dict(problem.limits), **about)


def margins_of(limits: Mapping[str, Limit], design: Design) -> dict[str, float]:
    return {
        name: float(np.min(limit.margins(np.array(design[name], dtype=float))))
        for name, limit in limits.items()
    }


def _about(problem: Problem, design: Design, notes: list[str]) -> dict[str, Any]:
    """The fields of a result that tell of one design."""
    broken = [name for name, v in design.items() if isinstance(v, float) and not math.isfinite(v)]
    if broken:
        notes = [*notes, f"No design could be evaluated. Not finite here: {', '.join(broken[:6])}."]
    details = Details() if broken else _details(problem, design)
    best = {**design, **{name: plain(value) for name, value in details.outputs.items()}}
    tables = {
        name: [{key: plain(value) for key, value in row.items()} for row in table]
        for name, table in details.tables.items()
    }
    names = dict.fromkeys(
        [*best, *(key for rows in tables.values() for row in rows for key in row)]
    )
    return {
        "best": best,
        "units": {name: problem.unit(name) for name in names},
        "labels": _labels(problem, best, tables),
        "margins": margins_of(problem.limits, best),
        "tables": tables,
        "notes": [*notes, *_range_warnings(problem, best), *details.unchecked, *details.notes],
        "unchecked": list(details.unchecked),
        "figures": list(details.figures),
        "profiles": list(details.profiles),
        "drawings": dict(details.drawings),
        "solids": list(details.solids),
        "studies": dict(details.studies),
        "baseline": details.baseline or problem.baseline,
        "summary": [name for name in problem.summary if name in best] or list(best),
    }


def _labels(problem: Problem, best: Design, tables: Mapping[str, Table]) -> dict[str, Label]:
    labels = {name: Label() for name in (*best, *tables)}
    for name, label in labels.items():
        for declared in (problem.outputs.get(name), problem.variables.get(name)):
            label.update(_label(declared) if declared else Label())
        if name in tables and name in problem.outputs:
            used = {key for row in tables[name] for key in row}
            columns = problem.outputs[name].columns.items()
            label["columns"] = {
                key: {**_label(each), "unit": each.unit} for key, each in columns if key in used
            }
    return {name: label for name, label in labels.items() if label}


def _label(declared: Output | Variable) -> Label:
    label = Label()
    if declared.label:
        label["label"] = str(declared.label)
    if declared.description:
        label["description"] = str(declared.description)
    if declared.decimals is not None:
        label["decimals"] = int(declared.decimals)
    return label


def _range_warnings(problem: Problem, design: Design) -> Iterator[str]:
    for name, valid in problem.valid_range.items():
        if name not in design:
            raise InputError("is not a variable or an output.", f"valid_range.{name}")
        if margins_of({name: valid}, design)[name] < 0:
            unit = problem.unit(name)
            sides = (("at least", valid.min), ("at most", valid.max))
            holds = [f"{word} {with_unit(end, unit)}" for word, end in sides if end is not None]
            rounded = (float(f"{design[name]:.{figures}g}") for figures in range(4, 18))
            value = next(each for each in rounded if each not in (valid.min, valid.max))
            yield (
                f"Warning: {name} is {with_unit(value, unit)}, outside the range in which the "
                f"model holds ({' and '.join(holds)}). The figures are an extrapolation."
            )


def _details(problem: Problem, design: Design) -> Details:
    details = problem.details(problem, dict(design)) if problem.details else None
    return Details() if details is None else returned(details, Details, "details")


def _range(variable: Variable) -> dict[str, Any]:
    if isinstance(variable, Choice):
        return {"values": [plain(value) for value in variable.values]}
    step = variable.step if isinstance(variable, Real) else 1
    ends = {"min": plain(variable.low), "max": plain(variable.high)}
    return ends if step is None else {**ends, "step": step}
