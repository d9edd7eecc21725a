"""The part of a form that sets variables, objectives, limits, a sweep and tolerances.

A node of the `type` settings has a line for each name, with a field in each column. The page shows
the lines that are `given` or `main`, and offers the others.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pydantic

from synth._util.spelling import find
from synth.model.outputs import label_of
from synth.model.problem import Problem
from synth.model.variables import Choice
from synth.report.words import in_full
from synth.studies.keys import KeyPath, dotted
from synth.web.editing import Kind, entry
from synth.web.form import Node, field, scalar_keys, symbol

_MOST_CHOICES_SHOWN = 8


def goal_nodes(problem: Problem, inputs: type[pydantic.BaseModel], table: Any) -> list[Node]:
    """`problem` is as the inputs make it, before the study's variables and goals."""
    outputs = {name: _about(problem, name) for name in _numbers_of(problem)}
    keys = {
        key: {"label": label, "unit": symbol(shape.declared.unit)}
        for key, label, shape in scalar_keys(inputs)
    }
    keys = {**{name: _about(problem, name) for name in problem.variables}, **keys}
    objectives = entry(table, "objectives")
    return [
        _settings(
            "variables",
            "Variables",
            "The search chooses these. One value fixes a variable, and several are its choices.",
            ["Value or list", "From", "To"],
            list(_variables(problem, entry(table, "variables"))),
        ),
        {
            **_heading(
                "objectives",
                "Objectives",
                "Yours replace the problem's own. Two or more give a front.",
            ),
            "type": "group",
            "given": bool(objectives),
            "children": list(_objectives(problem, objectives, outputs)),
        },
        _settings(
            "limits",
            "Limits",
            "The problem's own limits are in grey. A limit of yours replaces the one of its name.",
            ["At least", "At most"],
            list(_limits(problem, entry(table, "limits"), outputs)),
        ),
        _settings(
            "sweep",
            "Sweep",
            "Every combination is solved as a case. Give a list, or a range and its count.",
            ["List", "From", "To", "Count"],
            list(_by_key("sweep", entry(table, "sweep"), keys, "list", ("min", "max", "count"))),
        ),
        _settings(
            "tolerances",
            "Tolerances",
            'How far it may deviate, such as "5 %". The report gives the share that passes.',
            ["Plus or minus"],
            list(_by_key("tolerances", entry(table, "tolerances"), keys, "value", ())),
        ),
    ]


def _heading(key: str, label: str, about: str) -> Node:
    return {"path": [key], "key": key, "label": label, "help": about}


def _settings(key: str, label: str, about: str, columns: list[str], lines: list[Node]) -> Node:
    given = any(line["given"] for line in lines)
    more = {"type": "settings", "columns": columns, "lines": lines, "given": given}
    return _heading(key, label, about) | more


def _numbers_of(problem: Problem) -> list[str]:
    outputs = [name for name, each in problem.outputs.items() if not each.columns]
    columns = {name for each in problem.outputs.values() for name in each.columns}
    variables = (
        n for n, v in problem.variables.items() if not isinstance(v, Choice) or v.is_numeric
    )
    others = (name for name in problem.units if name not in columns)
    return list(
        dict.fromkeys([*problem.objectives, *problem.limits, *outputs, *variables, *others])
    )


def _about(problem: Problem, name: str) -> Node:
    declared = problem.variables.get(name) or problem.outputs.get(name)
    label, about = (declared.label, declared.description) if declared else ("", "")
    return {"label": label_of(name, label), "help": about, "unit": symbol(problem.unit(name))}


def _line(path: KeyPath, about: Node, value: Any, cells: list[Node]) -> Node:
    name = dotted(path[1:])
    return {"key": dotted(path), "name": name, "given": value is not None, "cells": cells} | about


def _ends(path: KeyPath, value: Any, defaults: Mapping[str, Any]) -> Iterator[Node]:
    for side, default in defaults.items():
        is_shown = default is not None and math.isfinite(default)
        hint = in_full(float(default)) if is_shown else ""
        yield field((*path, side), side, entry(value, side), default=hint)


def _variables(problem: Problem, table: Any) -> Iterator[Node]:
    for name, variable in problem.variables.items():
        path, value = ("variables", name), entry(table, name)
        values = list(variable.values) if isinstance(variable, Choice) else []
        hint = in_full(values) if len(values) <= _MOST_CHOICES_SHOWN else ""
        cells = [
            field(path, "value", None if isinstance(value, dict) else value, "values", default=hint)
        ]
        if not isinstance(variable, Choice) or variable.is_numeric:
            cells += _ends(path, value, {"min": variable.low, "max": variable.high})
        yield _line(path, _about(problem, name), value, cells) | {"main": True}


def _objectives(problem: Problem, table: Any, outputs: Mapping[str, Node]) -> Iterator[Node]:
    offered = [{"name": name, "label": about["label"]} for name, about in outputs.items()]
    is_own = not any(entry(table, side) for side in ("minimise", "maximise"))
    for side in ("minimise", "maximise"):
        default = ", ".join(getattr(problem, side)) * is_own
        about = f"Outputs to make {'small' if side == 'minimise' else 'large'}"
        more = {"main": True, "help": about, "default": default, "offered": offered}
        yield field(("objectives", side), side.capitalize(), entry(table, side), "list") | more


def _limits(problem: Problem, table: Any, outputs: Mapping[str, Node]) -> Iterator[Node]:
    unknown = (key for key in table if not find(key, outputs)) if isinstance(table, dict) else ()
    for name in (*outputs, *unknown):
        value, own = entry(table, name), problem.limits.get(name)
        defaults = vars(own) if own and value is None else {"min": None, "max": None}
        cells = list(_ends(("limits", name), value, defaults))
        if None not in defaults.values():  # to set one end must not drop the other unseen
            for cell, other in (cells, cells[::-1]):
                cell["brings"] = {key: other[key] for key in ("path", "key", "default")}
        about = outputs.get(name, {"label": name}) | {"main": bool(own)}
        yield _line(("limits", name), about, value, cells)


def _by_key(
    section: str, table: Any, keys: Mapping[str, Node], kind: Kind, ends: Sequence[str]
) -> Iterator[Node]:
    given = dict(_entries(table, (section,)))
    spelt = {find(dotted(path[1:]), keys): path for path in given}
    for path in dict.fromkeys([*given, *(spelt.get(key, (section, key)) for key in keys)]):
        value, name = given.get(path), dotted(path[1:])
        is_range = isinstance(value, dict) and value.keys() <= {*ends}
        cells = [
            field(path, "values", None if is_range else value, "value" if name == "cases" else kind)
        ]
        cells += _ends(path, value if is_range else None, dict.fromkeys(ends))
        yield _line(path, keys.get(find(name, keys) or "", {"label": name}), value, cells)


def _entries(table: Any, path: KeyPath) -> Iterator[tuple[KeyPath, Any]]:
    """TOML reads a dotted key as tables within tables."""
    for key, value in table.items() if isinstance(table, dict) else ():
        sides = ("min", "max", "step", "count", "minus", "plus")
        if isinstance(value, dict) and not any(find(each, sides) for each in value):
            yield from _entries(value, (*path, key))
        else:
            yield (*path, key), value
