"""Declare each input once, with its unit, range, description and example, and check it."""

import dataclasses
import json
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

import pydantic
from pydantic.fields import FieldInfo

from synth._util.errors import ErrorCollector, InputError, quoted
from synth._util.spelling import find, suggest
from synth.parsing.quantities import read_quantity, with_unit


@dataclasses.dataclass(frozen=True)
class Declaration:
    """What `field` adds to a pydantic field."""

    unit: str = ""
    min: float | None = None
    above: float | None = None
    max: float | None = None
    assumed: bool = False
    usual: bool = False
    typical: tuple[float, float] | None = None
    aliases: tuple[str, ...] = ()
    columns: str = ""

    def range_text(self) -> str:
        bounds = {"at least": self.min, "above": self.above, "at most": self.max}
        return " and ".join(
            f"{words} {with_unit(bound, self.unit)}"
            for words, bound in bounds.items()
            if bound is not None
        )

    def read(self, value: object, name: str = "") -> float:
        number = read_quantity(value, self.unit, name)
        if (
            (self.min is not None and number < self.min)
            or (self.above is not None and number <= self.above)
            or (self.max is not None and number > self.max)
        ):
            given = with_unit(number, self.unit)
            raise InputError(f"{given} is out of range. It must be {self.range_text()}.")
        return number

    def warning(self, number: float) -> str | None:
        """A warning, if this valid value is implausible."""
        if self.typical is None or self.typical[0] <= number <= self.typical[1]:
            return None
        low, high = self.typical
        return (
            f"{with_unit(number, self.unit)} is far from the usual {low:g} to "
            f"{with_unit(high, self.unit)}. Check the number and its unit."
        )


def field(
    description: str,
    unit: str = "",
    *,
    default: Any = ...,
    example: Any = None,
    min: float | None = None,
    above: float | None = None,
    max: float | None = None,
    assumed: bool = False,
    usual: bool = False,
    typical: tuple[float, float] | None = None,
    aliases: tuple[str, ...] = (),
    label: str = "",
    columns: str = "",
) -> Any:
    """Declare an input of an `InputModel`. Without a default it is required.

    The description stands on its own, as it appears in templates, errors and the reference.
    Without a `label`, the input's name serves, as words.

    `drivesynth new` sets a required or `usual` input to its `example`, and shows the others as
    comments. An `assumed` default is a guess about the user's machine, and is listed in the
    result whenever it is used. A valid value outside `typical` draws a warning. `aliases` are
    other names for the field's column in a table file. For a list of rows, `columns` is the key
    of another input, in the same table or one around it, which gives the columns' names in a file.
    """
    info = pydantic.Field(
        default,
        title=label or None,
        description=description,
        examples=None if example is None else [example],
        validate_default=True,
    )
    declared = Declaration(unit, min, above, max, assumed, usual, typical, aliases, columns)
    info.metadata.append(declared)
    return info


class InputModel(pydantic.BaseModel):
    """Base of a problem's `Inputs`. Numbers may be given as text with a unit."""

    model_config = pydantic.ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @pydantic.field_validator("*", mode="before")
    @classmethod
    def _read_spellings(cls, value: Any, context: pydantic.ValidationInfo) -> Any:
        shape = shapes(cls)[str(context.field_name)]
        if value is None or not (shape.numeric or shape.options):
            return value
        if shape.only_list and isinstance(value, str | int | float):
            return [shape.read(value)]
        return shape.read(value)


@dataclasses.dataclass(frozen=True)
class Shape:
    """What a field's annotation and declaration allow."""

    name: str
    declared: Declaration
    required: bool
    example: Any  # None if it has none
    model: type[pydantic.BaseModel] | None  # of its table, or of each of its rows
    options: list[Any]
    numeric: bool
    takes_text: bool
    takes_list: bool
    only_list: bool
    takes_mapping: bool

    def read(self, value: Any) -> Any:
        """The value with each number in the field's unit, and each choice as declared."""
        if isinstance(value, list | tuple) and self.takes_list:
            return self._read_each((f"[{n}]", item) for n, item in enumerate(value, 1))
        if isinstance(value, Mapping) and self.takes_mapping:
            return dict(zip(value, self._read_each(value.items()), strict=True))
        if self.model and isinstance(value, Mapping | pydantic.BaseModel):
            return value
        if self.options:
            by_name = {str(option): option for option in self.options}
            if (name := find(str(value), by_name)) is not None:
                return by_name[name]
            if not (self.numeric or self.takes_text):
                close = suggest(str(value), by_name)
                raise InputError(
                    f"{quoted(value)} is not a choice here. "
                    + (f'Did you mean "{close}"? ' if close else "")
                    + f"Use one of: {', '.join(map(quoted, by_name))}."
                )
        if isinstance(value, list | tuple):
            raise InputError("must be one value, not a list.")
        if self.takes_text and isinstance(value, str) and not re.match(r"\W*\d", value):
            return value
        return self.declared.read(value, self.name) if self.numeric else value

    def _read_each(self, items: Iterable[tuple[object, Any]]) -> list[Any]:
        errors, values = ErrorCollector(), []
        for key, item in items:
            with errors.at(str(key)):
                values.append(self.read(item))
        errors.check()
        return values


@cache
def shapes(model: type[pydantic.BaseModel]) -> dict[str, Shape]:
    return {name: _shape(name, info) for name, info in model.model_fields.items()}


def _shape(name: str, info: FieldInfo) -> Shape:
    kinds = [get_origin(part) or part for part in _parts(info.annotation)]
    lists = (list, tuple, Sequence)
    outermost = get_args(info.annotation) if kinds[0] in (Union, UnionType) else kinds[:1]
    return Shape(
        name=name,
        declared=declaration(info),
        required=info.is_required(),
        example=info.examples[0] if info.examples else None,
        model=nested_model(info),
        options=options(info),
        numeric=int in kinds or float in kinds,
        takes_text=str in kinds and dict not in kinds,
        takes_list=any(kind in lists for kind in kinds),
        only_list=all((get_origin(part) or part) in (*lists, NoneType) for part in outermost),
        takes_mapping=dict in kinds,
    )


def declaration(info: FieldInfo) -> Declaration:
    return next((item for item in info.metadata if isinstance(item, Declaration)), Declaration())


def nested_model(info: FieldInfo) -> type[pydantic.BaseModel] | None:
    """The model of a field that holds a table, or a list of tables."""
    for kind in _parts(info.annotation):
        if isinstance(kind, type) and issubclass(kind, pydantic.BaseModel):
            return kind
    return None


def options(info: FieldInfo) -> list[Any]:
    """The values of a field that is a choice."""
    choices = (part for part in _parts(info.annotation) if get_origin(part) is Literal)
    return [option for choice in choices for option in get_args(choice)]


def _parts(annotation: Any) -> Iterator[Any]:
    """An annotation, and all those within it."""
    yield annotation
    if get_origin(annotation) is not Literal:
        for argument in get_args(annotation):
            yield from _parts(argument)


def toml_value(value: Any, info: FieldInfo, row_lines: bool = False) -> str:
    """A value of this field as a study file would have it; with `row_lines`, a row to a line."""
    if isinstance(value, pydantic.BaseModel):
        value = value.model_dump(exclude_none=True)
    inner = nested_model(info)
    if isinstance(value, list | tuple):
        items = [toml_value(item, info, row_lines) for item in value]
        if row_lines and inner:
            return "[\n" + "".join(textwrap.indent(f"{item},\n", "  ") for item in items) + "]"
        return "[" + ", ".join(items) + "]"
    if isinstance(value, Mapping) and inner:
        fields = inner.model_fields
        pairs = (f"{k} = {toml_value(v, fields[k], row_lines)}" for k, v in value.items())
        return "{ " + ", ".join(pairs) + " }"
    return toml_scalar(value, declaration(info).unit)


def toml_scalar(value: Any, unit: str) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return re.sub(r"[^ -~]", _escaped, json.dumps(value, ensure_ascii=False))
    return f'"{value:.12g} {unit}"' if unit else f"{value:.12g}"


def _escaped(character: re.Match[str]) -> str:
    """TOML has one escape for a character that JSON would write as a pair."""
    code = ord(character[0])
    return f"\\U{code:08x}" if code > 0xFFFF else f"\\u{code:04x}"


def assumptions(inputs: pydantic.BaseModel, prefix: str = "") -> Iterator[str]:
    """Each assumed default that is in use, as "key = value"."""
    for name, info in type(inputs).model_fields.items():
        value = getattr(inputs, name)
        if isinstance(value, pydantic.BaseModel):
            yield from assumptions(value, f"{prefix}{name}.")
        elif (
            declaration(info).assumed and value is not None and name not in inputs.model_fields_set
        ):
            yield f"{prefix}{name} = " + toml_value(value, info).replace('"', "")
