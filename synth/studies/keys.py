"""Name one value of a study by a dotted key, such as `gears[2].ratio`, and set it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import pydantic

from synth._util.errors import InputError, located, quoted, shortened
from synth._util.spelling import find, folded, match
from synth.extensions import registry
from synth.model.inputs import shapes
from synth.model.problem import Problem
from synth.model.variables import Choice
from synth.parsing.toml import parse_toml
from synth.studies.diagnosis import input_sections, nearest_problem
from synth.studies.overrides import Outputs
from synth.studies.schema import Document
from synth.studies.source import StudyFile
from synth.studies.study import DataFiles, Study

KeyPath: TypeAlias = tuple[str | int, ...]  # places in a list count from 1

_STEP = re.compile(r"([^.\[\]]+)((?:\[\d{1,9}\])*)")
_SECTIONS = ("inputs", "variables", "limits", "objectives", "search", "tolerances")
_AT_THE_TOP = ("title", "units")


@dataclass(frozen=True)
class Key:
    path: KeyPath  # from the top of the study, in the declared spellings
    unit: str
    takes_words: bool = False  # as well as quantities

    @property
    def name(self) -> str:
        """The key as it is declared. That of an input has no "inputs." before it."""
        return dotted(self.path[1:] if self.path[0] == "inputs" else self.path)

    def set(self, table: Mapping[str, Any], value: Any) -> dict[str, Any]:
        """A copy of a study's table with this key set, however the table spells it."""
        with located(self.name):
            return dict(_with_value(table, self.path, value))

    def value_in(self, study: Study) -> Any:
        """The checked value, in `unit`, as plain numbers, text, lists and tables."""
        section, *rest = self.path
        found: Any
        if section == "variables":
            variable = study.problem.variables[str(rest.pop(0))]
            found = {"min": variable.low, "max": variable.high}
            if not rest and variable.is_fixed:
                found = variable.low
            elif not rest and isinstance(variable, Choice):
                found = variable.values
        elif section == "limits":
            found = {name: vars(limit) for name, limit in study.problem.limits.items()}
        else:
            found = study.inputs if section == "inputs" else getattr(study.document, str(section))
        for step in rest:
            if isinstance(step, int):
                found = found[step - 1]
            else:
                found = found[step] if isinstance(found, Mapping) else getattr(found, step)
        return _plain(found)


def resolve_key(file: StudyFile, table: Mapping[str, Any], text: str) -> Key:
    """The key that `text` spells. A bare name is an input's, or else a variable's."""
    with located(file=file.path):
        name = next((value for key, value in table.items() if folded(key) == "problem"), None)
        if not isinstance(name, str):
            raise InputError('is missing. Give a name from "drivesynth list".', "problem")
        with located("problem"):
            _, module = registry.load(name)
    inputs = module.Inputs
    with located(shortened(text)):
        first, *rest = steps = _steps(text)
        section = find(str(first), (*_SECTIONS, *_AT_THE_TOP))
        if section == "inputs" and rest:
            return _key_in_model(inputs, ("inputs",), rest)
        if find(str(first), inputs.model_fields):
            return _key_in_model(inputs, ("inputs",), steps)
        if section in _SECTIONS and not rest:
            raise InputError(f"is a whole section. Name one key in it, like {section}.NAME.")
        if section in ("objectives", "search", *_AT_THE_TOP):
            return _key_in_model(Document, (), steps)
        problem = nearest_problem(module, table, DataFiles(file))
        if section is None:
            if not find(str(first), problem.variables):
                _refuse_a_nested_name(inputs, str(first))
            variable = match(str(first), [*inputs.model_fields, *problem.variables], "key")
            return _key_in_problem(problem, "variables", [variable, *rest])
        if section == "tolerances":  # `synth.studies.tolerances` checks these names
            return Key((section, *rest), "")
        return _key_in_problem(problem, section, rest)


def flag_value(text: str) -> Any:
    """A value from the command line. A list, a table or quoted text is written as in TOML."""
    if not text.lstrip().startswith(("[", "{", '"', "'")):
        return text.strip()
    try:
        return parse_toml(f"value = {text}")["value"]
    except InputError as error:
        raise InputError(error.message.removeprefix("value = ")) from None


def _steps(text: str) -> list[str | int]:
    steps: list[str | int] = []
    for part in text.split("."):
        if (found := _STEP.fullmatch(part.strip())) is None:
            raise InputError(f"{quoted(text)} is not a key. Write it like gears[2].ratio.")
        name = found[1].strip()
        steps.append(int(name) if steps and re.fullmatch(r"\d{1,9}", name) else name)
        steps += map(int, re.findall(r"\d+", found[2]))
    return steps


def _key_in_model(model: type[pydantic.BaseModel], path: KeyPath, steps: list[str | int]) -> Key:
    owner: type[pydantic.BaseModel] | None = model
    unit, in_list, words = "", False, False
    for step in steps:
        if isinstance(step, int):
            if not in_list:
                raise InputError(f"{dotted(path)} is not a list. Remove [{step}].")
            if step < 1:
                raise InputError("the places in a list count from 1.")
            in_list = False
        elif owner is None:
            raise InputError(f"{dotted(path)} has no keys in it. Remove {quoted(step)}.")
        elif in_list:
            raise InputError(f"{dotted(path)} is a list. Name a row, like {path[-1]}[1].{step}.")
        else:
            step = match(step, owner.model_fields, "key")
            shape = shapes(owner)[step]
            owner, unit, in_list = shape.model, shape.declared.unit, shape.takes_list
            words = shape.takes_text or bool(shape.options)
        path = (*path, step)
    return Key(path, unit, words)


def _refuse_a_nested_name(inputs: type[pydantic.BaseModel], name: str) -> None:
    keys = [
        quoted(f"{table}.{inner}".removeprefix("inputs."))
        for inner, table in input_sections(inputs, "inputs")
        if find(name, [inner])
    ]
    if keys:
        raise InputError(f"unknown key {quoted(name)}. Did you mean {' or '.join(keys)}?")


def _key_in_problem(problem: Problem, section: str, steps: list[str | int]) -> Key:
    first, *sides = map(str, steps)
    if section == "variables":
        name = match(first, problem.variables, "variable")
    else:
        name = Outputs(problem).match(first, "")
    if len(sides) > 1:
        raise InputError(f"goes too deep. Write it like {section}.{name}.max.")
    ends = [match(side, ("min", "max"), "key") for side in sides]
    return Key((section, name, *ends), problem.unit(name))


def _with_value(holder: Any, path: KeyPath, value: Any) -> Any:
    if not path:
        return value
    step, rest = path[0], path[1:]
    if isinstance(step, int):
        if not isinstance(holder, list):
            raise InputError("the study does not write this list out. Set the whole list.")
        if step > len(holder):
            raise InputError(f"the list has only {len(holder)} entries. Name one of those.")
        return [*holder[: step - 1], _with_value(holder[step - 1], rest, value), *holder[step:]]
    table = holder if isinstance(holder, Mapping) else {}
    spelt = find(step, table) or step
    return {**table, spelt: _with_value(table.get(spelt), rest, value)}


def dotted(path: KeyPath) -> str:
    return "".join(f"[{s}]" if isinstance(s, int) else f".{s}" for s in path).removeprefix(".")


def _plain(value: Any) -> Any:
    if isinstance(value, pydantic.BaseModel):
        return value.model_dump(mode="json", exclude_none=True)
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.item() if hasattr(value, "item") else value
