"""Check a study's table against a model, and say all that is wrong or implausible in it."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias, TypeVar

import pydantic
from pydantic.fields import FieldInfo

from synth._util.errors import ErrorCollector, InputError, joined, located, placed, shortened
from synth._util.spelling import find, match_keys, suggest
from synth.model.inputs import shapes, toml_value
from synth.parsing.quantities import thousands_warning

Model = TypeVar("Model", bound=pydantic.BaseModel)


class ColumnNames(NamedTuple):
    """What a study calls the columns of a table file."""

    key: str = ""  # of the input that does so, if there is one
    pairs: tuple[tuple[str, str], ...] = ()  # a field, and its column


# Given an input's key, the model of its rows and the name of a file, the rows of that file.
RowLoader: TypeAlias = Callable[
    [str, type[pydantic.BaseModel], str, ColumnNames], list[pydantic.BaseModel]
]
KeyedWarning: TypeAlias = tuple[str, str]  # a key of the study, and the warning about it

# By the type of pydantic's error.
_MESSAGES = {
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
    """The checked model. Otherwise one InputError lists all that is wrong, each with its key."""
    reader = _KeyReader(load)
    given = reader.normalised(model, table, "")
    try:
        checked = model.model_validate(given)
    except pydantic.ValidationError as failure:
        for error in explain(model, failure):
            if not any(is_within(error.key, key) for key in reader.explained):
                reader.errors.add(error)
    reader.errors.check()
    return checked


def is_within(key: str, outer: str) -> bool:
    return key == outer or key.startswith((f"{outer}.", f"{outer}["))


class _KeyReader:
    """What comes before pydantic: match the keys to the declared ones, and read any files."""

    def __init__(self, load: RowLoader | None) -> None:
        self._load = load
        self.errors = ErrorCollector()
        self.explained: list[str] = []  # keys whose further errors would only follow from these

    def normalised(
        self, model: type[pydantic.BaseModel], table: Any, key: str, around: Any = ()
    ) -> Any:
        """The table with its keys as declared, and rows in place of each file's name.

        `around` has the entries of the tables that hold this one.
        """
        if not isinstance(table, Mapping):
            return table
        fields = shapes(model)
        matched = self._matched(table, fields, key)
        around = {**dict(around), **matched}
        for name, value in matched.items():
            inner, place = fields[name].model, joined(key, name)
            if inner is None:
                continue
            if isinstance(value, list):
                matched[name] = [
                    self.normalised(inner, row, f"{place}[{number}]", around)
                    for number, row in enumerate(value, 1)
                ]
            elif isinstance(value, str) and fields[name].takes_list and self._load:
                if place not in self.explained:
                    with self.errors.at(place):
                        names = _column_names(inner, fields[name].declared.columns, around)
                        matched[name] = self._load(place, inner, value, names)
                        continue
                self.explained.append(place)
            else:
                matched[name] = self.normalised(inner, value, place, around)
        return matched

    def _matched(
        self, table: Mapping[str, Any], fields: Collection[str], key: str
    ) -> dict[str, Any]:
        """A misspelt key is an error, but counts as the one that is meant, so none is missing."""
        unknown = ErrorCollector()
        with located(key):
            matched = match_keys(table, fields, "key", unknown)
        for error in unknown.found:
            self.errors.add(placed(error, key))
        for name in table if unknown.found else ():
            meant = None if find(name, fields) else suggest(name, fields)
            if meant and meant not in matched:
                matched[meant] = table[name]
                self.explained.append(joined(key, meant))
        return matched


def _column_names(
    row: type[pydantic.BaseModel], key: str, entries: Mapping[str, Any]
) -> ColumnNames:
    """What is wrong in the input itself is left to its own check."""
    given = entries[key].items() if isinstance(entries.get(key), Mapping) else ()
    named = ((find(name, shapes(row)), column) for name, column in given)
    return ColumnNames(key, tuple((f, c) for f, c in named if f and isinstance(c, str)))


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
            yield InputError(_MESSAGES.get(error["type"], str(cause or error["msg"])), key)


def missing_input(inputs: pydantic.BaseModel, key: str, reason: str = "") -> InputError:
    """The error for an optional input that the others call for, with its meaning and example."""
    return InputError(_missing(type(inputs).model_fields[key], reason), key)


def _missing(info: FieldInfo, reason: str = "") -> str:
    about = f" {info.description}." if info.description else ""
    example = toml_value(info.examples[0], info) if info.examples else ""
    like = f", like {example}" if example and example == shortened(example) else ""
    return f"is missing{reason and f', and {reason}'}.{about} Add it{like}."


def input_warnings(
    checked: pydantic.BaseModel, key: str = "", skipped: Collection[str] = ()
) -> Iterator[KeyedWarning]:
    """A warning for each given value that is valid but implausible."""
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
                yield from input_warnings(item, at, skipped)
            elif isinstance(item, int | float) and (warning := shape.declared.warning(item)):
                yield at, warning


def thousands_warnings(value: Any, key: str = "") -> Iterator[KeyedWarning]:
    """A warning for each text in a table whose decimal point may be meant to group thousands."""
    if isinstance(value, str):
        if warning := thousands_warning(value):
            yield key, warning
    elif isinstance(value, Mapping):
        for name, item in value.items():
            yield from thousands_warnings(item, joined(key, shortened(name)))
    elif isinstance(value, list):
        for number, item in enumerate(value, 1):
            yield from thousands_warnings(item, f"{key}[{number}]")


def examples(model: type[pydantic.BaseModel]) -> dict[str, Any]:
    """The inputs that a new study sets: the required ones, and those declared `usual`."""
    table = {}
    for name, shape in shapes(model).items():
        if not (shape.required or shape.declared.usual):
            continue
        if shape.example is not None:
            table[name] = shape.example
        elif shape.model:
            table[name] = examples(shape.model)
    return table
