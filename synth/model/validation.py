"""Check a study's table against a model, and say all that is wrong or implausible in it."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, TypeAlias, TypeVar

import pydantic
from pydantic.fields import FieldInfo

from synth._util.errors import ErrorCollector, InputError, joined, located, placed, shortened
from synth._util.spelling import find, match_keys, suggest
from synth.model.inputs import shapes, toml_value
from synth.parsing.quantities import may_be_thousands

Model = TypeVar("Model", bound=pydantic.BaseModel)
# Given an input's key, the model of its rows and the name of a file, the rows of that file.
RowLoader: TypeAlias = Callable[[str, type[pydantic.BaseModel], str], list[pydantic.BaseModel]]

_MENDS = {
    "model_type": "must be a table. Write it like { key = value }.",
    "dict_type": "must be a table. Write it like { key = value }.",
    "list_type": "must be a list. Write it like [first, second].",
    "float_type": "must be one number, not a list.",
    "int_type": "must be one whole number.",
    "int_from_float": "must be a whole number.",
    "int_parsing_size": "is too large for a whole number.",
    "string_type": "must be text, in double quotes.",
    "bool_type": "must be true or false.",
    "bool_parsing": "must be true or false.",
}


def validate(model: type[Model], table: Any, load: RowLoader | None = None) -> Model:
    """The checked model. Otherwise one InputError has every fault, each with its key."""
    collector = ErrorCollector()
    explained: list[str] = []
    given = _respelt(model, table, "", load, collector, explained)
    try:
        checked = model.model_validate(given)
    except pydantic.ValidationError as failure:
        for error in explain(model, failure):
            if not any(is_within(error.key, key) for key in explained):
                collector.add(error)
    collector.check()
    return checked


def is_within(key: str, outer: str) -> bool:
    return key == outer or key.startswith((f"{outer}.", f"{outer}["))


def _respelt(
    model: type[pydantic.BaseModel],
    table: Any,
    key: str,
    load: RowLoader | None,
    collector: ErrorCollector,
    explained: list[str],
) -> Any:
    """The table with its keys as declared and its files read.

    `explained` gains each key whose further errors would only follow from one in `faults`.
    """
    if not isinstance(table, Mapping):
        return table
    fields = shapes(model)
    own = ErrorCollector()
    with located(key):
        matched = match_keys(table, fields, "key", own)
    for error in own.found:
        collector.add(placed(error, key))
    for name in table if own.found else ():
        meant = None if find(name, fields) else suggest(name, fields)
        if meant and meant not in matched:
            matched[meant] = table[name]
            explained.append(joined(key, meant))
    for name, value in matched.items():
        inner, place = fields[name].model, joined(key, name)
        if inner is None:
            continue
        if isinstance(value, list):
            matched[name] = [
                _respelt(inner, row, f"{place}[{number}]", load, collector, explained)
                for number, row in enumerate(value, 1)
            ]
        elif isinstance(value, str) and fields[name].takes_list and load:
            if place not in explained:
                with collector.at(place):
                    matched[name] = load(place, inner, value)
                    continue
            explained.append(place)
        else:
            matched[name] = _respelt(inner, value, place, load, collector, explained)
    return matched


def explain(
    model: type[pydantic.BaseModel], failure: pydantic.ValidationError
) -> Iterator[InputError]:
    """pydantic's errors in our words. Of the errors of a union's branches, the first."""
    seen = set()
    for error in failure.errors(include_url=False, include_input=False):
        key, info = "", None
        owner: type[pydantic.BaseModel] | None = model
        for part in error["loc"]:
            if isinstance(part, int):
                key += f"[{part + 1}]"
            elif owner is not None and part in owner.model_fields:
                key, info = joined(key, part), owner.model_fields[part]
                owner = shapes(owner)[part].model
        if key in seen:
            continue
        seen.add(key)
        cause = error.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            yield from placed(cause, key).errors
        elif error["type"] == "missing" and info is not None:
            yield InputError(_missing(info), key)
        else:
            yield InputError(_MENDS.get(error["type"], str(cause or error["msg"])), key)


def missing_input(inputs: pydantic.BaseModel, key: str, reason: str = "") -> InputError:
    """The error for an optional input that the others call for, with its meaning and example."""
    return InputError(_missing(type(inputs).model_fields[key], reason), key)


def _missing(info: FieldInfo, reason: str = "") -> str:
    about = f" {info.description}." if info.description else ""
    example = toml_value(info.examples[0], info) if info.examples else ""
    like = f", like {example}" if example and example == shortened(example) else ""
    return f"is missing{reason and f', and {reason}'}.{about} Add it{like}."


def doubts(
    checked: pydantic.BaseModel, key: str = "", skipped: Collection[str] = ()
) -> Iterator[tuple[str, str]]:
    """The key of each given value that is valid but implausible, and a warning."""
    for name, shape in shapes(type(checked)).items():
        if not (shape.model or shape.declared.typical) or name not in checked.model_fields_set:
            continue
        value, place = getattr(checked, name), joined(key, name)
        if place in skipped:
            continue
        listed = isinstance(value, list | tuple)
        for number, item in enumerate(value if listed else [value], 1):
            at = f"{place}[{number}]" if listed else place
            if isinstance(item, pydantic.BaseModel):
                yield from doubts(item, at, skipped)
            elif isinstance(item, int | float) and (doubt := shape.declared.doubt(item)):
                yield at, doubt


def grouping_doubts(value: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """The same for text in a study's table whose decimal point may be meant to group thousands."""
    if isinstance(value, str):
        if doubt := may_be_thousands(value):
            yield key, doubt
    elif isinstance(value, Mapping):
        for name, item in value.items():
            yield from grouping_doubts(item, joined(key, shortened(name)))
    elif isinstance(value, list):
        for number, item in enumerate(value, 1):
            yield from grouping_doubts(item, f"{key}[{number}]")


def examples(model: type[pydantic.BaseModel]) -> dict[str, Any]:
    """The inputs that a new study sets: the required ones, and those declared `usual`."""
    table = {}
    for name, info in model.model_fields.items():
        shape = shapes(model)[name]
        if info.examples and (info.is_required() or shape.declared.usual):
            table[name] = info.examples[0]
        elif shape.model and (info.is_required() or shape.declared.usual):
            table[name] = examples(shape.model)
    return table
