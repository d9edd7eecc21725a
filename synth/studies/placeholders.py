"""Valid inputs that are as near as can be to invalid ones. They serve only to find more errors."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any

import pydantic

from synth._util.errors import InputError, joined
from synth._util.spelling import find, suggest
from synth.model.inputs import shapes
from synth.model.validation import Model, RowLoader, examples, is_within, validate


def placeholders(
    model: type[Model], table: Any, load: RowLoader | None, errors: list[InputError]
) -> Iterator[tuple[Model, bool]]:
    """The table if it is valid, and then ever coarser placeholders. Its errors go to `errors`.

    With each comes whether only numbers differ, which leaves a problem's names as they are.
    """
    tables = [(examples(model), False)]
    try:
        yield validate(model, table, load), True
    except InputError as error:
        errors.append(error)
        tables.insert(0, _fixed(model, table, [one.key for one in error.errors], "", {}))
    for nearest, same_names in tables:
        with suppress(InputError):
            yield validate(model, nearest, load), same_names


def _fixed(
    model: type[pydantic.BaseModel], table: Any, bad: Collection[str], key: str, like: Any
) -> tuple[dict[str, Any], bool]:
    """`table` with an example at each of the `bad` keys, and whether only numbers differ.

    `like` is an example of the whole table, for the fields that have none of their own.
    """
    fields = shapes(model)
    typed = table if isinstance(table, Mapping) else {}
    given = {suggest(name, fields): value for name, value in typed.items()}
    given |= {find(name, fields): value for name, value in typed.items()}
    kept, same_names = {}, key not in bad
    for name, shape in fields.items():
        place, value = joined(key, name), given.get(name)
        example = like.get(name) if shape.example is None else shape.example
        choices = list(map(str, shape.options))
        if not any(is_within(wrong, place) or wrong == key for wrong in bad):
            same = True
        elif shape.model and shape.takes_list and isinstance(value, list):
            row = example[0] if example and isinstance(example[0], Mapping) else {}
            rows = [
                _fixed(shape.model, item, bad, f"{place}[{number}]", row)
                for number, item in enumerate(value, 1)
            ]
            value, same = [item for item, _ in rows], all(each for _, each in rows)
        elif shape.model and not shape.takes_list and (name in given or shape.required):
            value, same = _fixed(shape.model, value, bad if name in given else [place], place, {})
        elif name in given and (close := suggest(str(value), choices)):
            value, same = close, True
        else:
            needed = name in given or shape.required or place in bad
            value, same = example if needed else None, shape.numeric and not shape.takes_list
        same_names &= same
        if value is not None:
            kept[name] = value
    return kept, same_names
