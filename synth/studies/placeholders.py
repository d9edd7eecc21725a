"""Valid inputs that are as near as can be to faulty ones. They serve only to find more errors."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any

import pydantic

from synth._util.errors import InputError, joined
from synth._util.spelling import find, suggest
from synth.model.inputs import shapes
from synth.model.validation import Model, RowLoader, examples, is_within, validate


def stand_ins(
    model: type[Model], table: Any, load: RowLoader | None, errors: list[InputError]
) -> Iterator[tuple[Model, bool]]:
    """The table itself if it is valid, and then ever coarser stand-ins. Its errors go to `errors`.

    With each comes whether only numbers differ, which leaves a problem's names as they are.
    """
    tables = [(examples(model), False)]
    try:
        yield validate(model, table, load), True
    except InputError as error:
        errors.append(error)
        tables.insert(0, _mended(model, table, [one.key for one in error.errors], "", {}))
    for nearest, alike in tables:
        with suppress(InputError):
            yield validate(model, nearest, load), alike


def _mended(
    model: type[pydantic.BaseModel], table: Any, bad: Collection[str], key: str, like: Any
) -> tuple[dict[str, Any], bool]:
    """`table` with an example at each of the `bad` keys. `like` is an example of the whole."""
    fields = shapes(model)
    typed = table if isinstance(table, Mapping) else {}
    given = {suggest(name, fields): value for name, value in typed.items()}
    given |= {find(name, fields): value for name, value in typed.items()}
    kept, alike = {}, key not in bad
    for name, shape in fields.items():
        place, info, value = joined(key, name), model.model_fields[name], given.get(name)
        example = info.examples[0] if info.examples else like.get(name)
        choices = list(map(str, shape.options))
        if not any(is_within(wrong, place) or wrong == key for wrong in bad):
            same = True
        elif shape.model and shape.takes_list and isinstance(value, list):
            row = example[0] if example and isinstance(example[0], Mapping) else {}
            rows = [
                _mended(shape.model, item, bad, f"{place}[{number}]", row)
                for number, item in enumerate(value, 1)
            ]
            value, same = [item for item, _ in rows], all(each for _, each in rows)
        elif shape.model and not shape.takes_list and (name in given or info.is_required()):
            value, same = _mended(shape.model, value, bad if name in given else [place], place, {})
        elif name in given and (close := suggest(str(value), choices)):
            value, same = close, True
        else:
            needed = name in given or info.is_required() or place in bad
            value, same = example if needed else None, shape.numeric and not shape.takes_list
        alike &= same
        if value is not None:
            kept[name] = value
    return kept, alike
