"""Write a commented study from a problem's declarations. It is ASCII, for any Windows shell."""

import json
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any

import pydantic
from pydantic.fields import FieldInfo

from synth.extensions import registry
from synth.model.inputs import (
    Declaration,
    declaration,
    options,
    shapes,
    toml_scalar,
    toml_value,
)
from synth.model.problem import Problem
from synth.model.validation import examples, validate
from synth.model.variables import Choice, Variable
from synth.parsing.quantities import with_unit
from synth.studies.schema import SearchSettings

MOST_LISTED = 30  # numbers: a longer list is shown as its range
_NAMES_SHOWN = 6  # of a longer list of names
_WIDTH = 96


def template(name: str) -> str:
    name, module = registry.load(name)
    given = examples(module.Inputs)
    problem = module.build(validate(module.Inputs, given))
    title = (module.__doc__ or name).strip().partition("\n")[0].rstrip(".")
    lines = [
        "# Solve this study with: drivesynth run FILE",
        '# A quantity is "number unit"; a bare number takes the unit shown. Values are examples.',
        "# To use a line such as #key = value, remove its # sign.",
        f'problem = "{name}"',
        f"title = {json.dumps(title)}",
        '# The report and the terminal show "metric" or "imperial" units.',
        '#units = "imperial"',
        "",
        "[inputs]",
        *_inputs(module.Inputs, given),
        "",
        "[variables]",
        "# A value fixes a variable, a list gives its choices, and { min, max } sets its range.",
        *_variables(problem),
        "",
        "[objectives]",
        "# Two or more give a Pareto front.",
        *(
            f"#{side} = {json.dumps(list(names))}"
            for side, names in (("minimise", problem.minimise), ("maximise", problem.maximise))
            if names
        ),
        "",
        "[limits]",
        "# A limit on any output adds to the problem's own, or replaces the one of that name.",
        *_limits(problem),
        "",
        "[search]",
        *_inputs(SearchSettings, {}),
    ]
    return "\n".join(lines) + "\n"


def _inputs(
    model: type[pydantic.BaseModel], given: Mapping[str, Any], prefix: str = ""
) -> Iterator[str]:
    for name, shape in shapes(model).items():
        info, inner = model.model_fields[name], shape.model
        value = given.get(name, info.default if info.default is not None else shape.example)
        yield from _comment(info)
        if inner and not shape.takes_list:
            yield from _inputs(inner, given.get(name, {}), f"{prefix}{name}.")
            continue
        if inner:
            yield from _columns(inner)
        if inner and name in given:
            yield f"{prefix}{name} = {toml_value(value, info, row_lines=True)}"
        elif isinstance(shown := _shown(value, shape.example), str | int | float | list | tuple):
            yield f"{'' if name in given else '#'}{prefix}{name} = {toml_value(shown, info)}"


def _columns(row: type[pydantic.BaseModel]) -> Iterator[str]:
    """A row that holds rows of its own cannot come from a file, but those rows can."""
    held = {
        key: shape.model for key, shape in shapes(row).items() if shape.model and shape.takes_list
    }
    if held:
        yield "# Write a row for each, with the keys:"
    else:
        yield "# Write the rows here, or give the path of a CSV, TSV or xlsx file with columns:"
    for key, column in row.model_fields.items():
        yield from _comment(column, f"  {key}: ") or [f"#   {key}"]
    for key, model in held.items():
        yield f"# For {key}:"
        yield from _columns(model)


def _shown(value: Any, example: Any) -> Any:
    """An empty list shows nothing of how to write one."""
    if isinstance(value, str | int | float) or (isinstance(value, list | tuple) and value):
        return value
    return value if example is None else example


def _range(declared: Declaration) -> str:
    if declared.min is None or declared.max is None:
        return declared.range_text()
    return f"{declared.min:.10g} to {with_unit(declared.max, declared.unit)}"


def _comment(info: FieldInfo, lead: str = "") -> list[str]:
    declared = declaration(info)
    parts = [info.description, " or ".join(f'"{option}"' for option in options(info))]
    parts += [_range(declared), "the default is assumed" if declared.assumed else ""]
    return _wrapped("; ".join(part for part in parts if part), lead)


def _wrapped(text: str, lead: str = "") -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent=f"# {lead}", subsequent_indent="#   ")


def _variables(problem: Problem) -> Iterator[str]:
    for name, variable in problem.variables.items():
        yield from _wrapped(variable.description)
        yield f"#{name} = {_domain(variable)}"


def _limits(problem: Problem) -> Iterator[str]:
    for name, limit in problem.limits.items():
        if name in problem.outputs:
            yield from _wrapped(problem.outputs[name].description)
        yield f"#{name} = {_bounds(limit.min, limit.max, problem.unit(name))}"


def _domain(variable: Variable) -> str:
    if isinstance(variable, Choice) and not (variable.is_numeric and variable.count > MOST_LISTED):
        values, middle = variable.values, len(variable.values) // 3
        shown = values if len(values) <= MOST_LISTED else values[middle : middle + _NAMES_SHOWN]
        return "[" + ", ".join(toml_scalar(value, variable.unit) for value in shown) + "]"
    return _bounds(variable.low, variable.high, variable.unit)


def _bounds(low: float | None, high: float | None, unit: str) -> str:
    ends = (("min", low), ("max", high))
    sides = (f"{side} = {toml_scalar(end, unit)}" for side, end in ends if end is not None)
    return "{ " + ", ".join(sides) + " }"
