"""Read a study's [tolerances]: how far each input and variable may deviate."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import pydantic

from synth._util.errors import ErrorCollector, InputError, located
from synth._util.spelling import find, match, match_keys
from synth.model.inputs import InputModel, declaration, field
from synth.model.result import PASSING_SHARE
from synth.model.validation import validate
from synth.model.variables import Choice, Integer
from synth.parsing.quantities import read_tolerance
from synth.studies.study import Study

_PLUS_ALONE = re.compile(r"\s*\+\s*[\d.,]")
_STEP = re.compile(r"\[(\d{1,9})\]|([^.\[\]]+)")
_NOT_A_MEASURE = "is a count or a name, which has no tolerance. Remove it."
Path = tuple[str | int, ...]  # into the inputs; a list with no index stands for all its items


class Settings(InputModel):
    builds: int | None = field("Number of Monte Carlo samples", default=None, min=100, max=100_000)
    distribution: Literal["uniform", "normal"] = field(
        "Distribution of the samples over each tolerance", default="uniform"
    )


@dataclass(frozen=True)
class Tolerance:
    key: str
    path: Path  # empty for a variable
    unit: str
    minus: float
    plus: float
    relative: bool  # then `minus` and `plus` are in per cent

    def applied(self, nominal: Any, draw: Any) -> Any:
        """`draw` goes from −1, at the lower end of the tolerance, to 1."""
        change = self.plus * (draw + 1) / 2 + self.minus * (draw - 1) / 2
        return nominal + (change * abs(nominal) / 100 if self.relative else change)


def required_yield(study: Study) -> float:
    """The per cent of samples that must meet every limit; 0 if the study requires none."""
    if PASSING_SHARE in study.problem.objectives:
        message = f"{PASSING_SHARE} cannot be an objective. Give it a min under [limits]."
        raise InputError(message, "objectives")
    if (limit := study.problem.limits.get(PASSING_SHARE)) is None:
        return 0.0
    with located(f"limits.{PASSING_SHARE}"):
        if not study.tolerances:
            raise InputError("needs a [tolerances] table, to say what varies. Add one.")
        # 0.95 would be read as 0.95 %, and let nearly every sample fail.
        if limit.max is not None or limit.min is None or not 1 < limit.min <= 100:
            raise InputError('takes only a min, above 1 % and up to 100 %: { min = "95 %" }.')
    return limit.min


def read_tolerances(study: Study) -> tuple[list[Tolerance], Settings]:
    collector = ErrorCollector()
    keys = {key: find(key, Settings.model_fields) for key in study.tolerances}
    settings = Settings()
    with collector.at("tolerances"):
        settings = validate(Settings, {n: study.tolerances[k] for k, n in keys.items() if n})
    table = {key: study.tolerances[key] for key, name in keys.items() if not name}
    found: dict[tuple[str, Path], Tolerance] = {}
    for key, size in _entries(table):
        with collector.at(f"tolerances.{key}"):
            tolerance = _read(study, key, size)
            if found.setdefault((tolerance.key, tolerance.path), tolerance) is not tolerance:
                raise InputError("is given twice. Remove one.")
    collector.check()
    if not found:
        raise InputError('names no input or variable. Add one, like NAME = "2 %".', "tolerances")
    return list(found.values()), settings


def deviated(value: Any, changes: Sequence[tuple[Path, Tolerance, float]]) -> Any:
    """Inputs with each tolerance applied at its path. They are checked as a study's are."""
    if not changes:
        return value
    if isinstance(value, pydantic.BaseModel):
        given = {name: getattr(value, name) for name in value.model_fields_set}
        for name in dict.fromkeys(str(path[0]) for path, _, _ in changes):
            inner = [(path[1:], each, draw) for path, each, draw in changes if path[0] == name]
            given[name] = deviated(getattr(value, name), inner)
        return validate(type(value), given)
    if isinstance(value, list | tuple):
        return [deviated(item, list(_for_item(changes, place))) for place, item in enumerate(value)]
    for _, tolerance, draw in changes if value is not None else ():
        value = tolerance.applied(value, draw)
    return value


def _for_item(
    changes: Sequence[tuple[Path, Tolerance, float]], place: int
) -> Iterator[tuple[Path, Tolerance, float]]:
    for path, tolerance, draw in changes:
        if not (path and isinstance(path[0], int)):
            yield path, tolerance, draw
        elif path[0] == place:
            yield path[1:], tolerance, draw


def _entries(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads a dotted key as tables within tables."""
    for key, value in table.items():
        if (
            value
            and isinstance(value, Mapping)
            and not any(find(k, ("minus", "plus")) for k in value)
        ):
            yield from _entries(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _read(study: Study, key: str, size: Any) -> Tolerance:
    name, path, unit = _target(study, key)
    if isinstance(size, Mapping) and size:
        sides = {}
        for side, value in match_keys(size, ("minus", "plus"), "key").items():
            with located(side):
                sides[side] = _amount(value, unit)
    else:
        sides = dict.fromkeys(("minus", "plus"), _amount(size, unit))
    kinds = {relative for amount, relative in sides.values() if amount}
    if len(kinds) > 1:
        raise InputError("give both sides in per cent, or both in a unit.")
    minus, plus = (sides.get(side, (0.0,))[0] for side in ("minus", "plus"))
    tolerance = Tolerance(name, path, unit, minus, plus, relative=any(kinds))
    for draw in (-1.0, 1.0) if path else ():
        try:
            study.problem_for(deviated(study.inputs, [(path, tolerance, draw)]))
        except InputError as error:
            raise InputError(
                f"its {'upper' if draw > 0 else 'lower'} end is not a valid input "
                f"({error.message.rstrip('.')}). Narrow it, or give it one side, like "
                f'{{ {"minus" if draw > 0 else "plus"} = "2 %" }}.'
            ) from None
    return tolerance


def _amount(value: Any, unit: str) -> tuple[float, bool]:
    """The size, and whether it is in per cent of the nominal value."""
    if isinstance(value, str) and _PLUS_ALONE.match(value):
        raise InputError('has one sign. For ±, drop it; for one side, write { plus = "2 %" }.')
    amount, relative = read_tolerance(value, unit)
    if amount < 0:
        raise InputError('must not be negative. For one side, write { minus = "2 %" }.')
    return amount, relative


def _target(study: Study, key: str) -> tuple[str, Path, str]:
    """The declared name, the path and the unit. A variable goes before an input of its name."""
    variables, fields = study.problem.variables, type(study.inputs).model_fields
    section, _, rest = key.partition(".")
    if rest and find(section, ["inputs"]):
        return _input(study.inputs, rest)
    if rest and find(section, ["variables"]):
        name = match(rest, variables, "variable")
    elif not (name := find(key, variables) or ""):
        head = re.split(r"[.\[]", key)[0]
        if find(head, variables) and not find(head, fields):
            raise InputError('is not a tolerance. Write "2 %", or { minus = 1, plus = 2 }.')
        if not find(head, fields) and find(head, study.problem.units):
            raise InputError("is an output. Give tolerances to the inputs and variables behind it.")
        match(head, [*variables, *fields, *Settings.model_fields], "input or variable")
        return _input(study.inputs, key)
    declared = study.module.build(study.inputs).variables[name]  # a study makes it a Choice
    if isinstance(declared, Integer) or (isinstance(declared, Choice) and not declared.is_numeric):
        raise InputError(_NOT_A_MEASURE)
    return name, (), declared.unit


def _input(inputs: pydantic.BaseModel, key: str) -> tuple[str, Path, str]:
    name, unit = "", ""
    path: list[str | int] = []
    values: list[Any] = [inputs]
    for index, word in _STEP.findall(key):
        if index:
            length = min(len(value) if isinstance(value, list | tuple) else 0 for value in values)
            if not 1 <= int(index) <= length:
                raise InputError(f"{name} has no item {index}. It has {length}, counted from 1.")
            path.append(int(index) - 1)
            name, values = f"{name}[{index}]", [value[int(index) - 1] for value in values]
            continue
        models = _items(values)
        if not (models and isinstance(models[0], pydantic.BaseModel)):
            raise InputError(f'{name} has no parts. Write "2 %", or {{ minus = 1, plus = 2 }}.')
        fields = type(models[0]).model_fields
        word = match(word, fields, "input")
        path.append(word)
        name, unit = f"{name}.{word}".lstrip("."), declaration(fields[word]).unit
        if not _items(values := [v for model in models if (v := getattr(model, word)) is not None]):
            raise InputError(f"{name} is not set, so it cannot deviate. Set it under [inputs].")
    if isinstance(first := _items(values)[0], pydantic.BaseModel):
        raise InputError(
            f"is a table. Name one of its parts: {', '.join(type(first).model_fields)}."
        )
    if not isinstance(first, float):
        raise InputError(_NOT_A_MEASURE)
    return name, tuple(path), unit


def _items(values: list[Any]) -> list[Any]:
    return [item for v in values for item in (v if isinstance(v, list | tuple) else [v])]
