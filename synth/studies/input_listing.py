"""The inputs as they were understood: each with its unit, and whether the study gave it."""

from collections.abc import Iterator
from typing import Any

import pydantic

from synth.model.inputs import declaration


def input_details(
    inputs: pydantic.BaseModel, prefix: str = "", given: bool = True
) -> Iterator[dict[str, Any]]:
    """A row for each input. A table's row holds the units of its columns in place of a value."""
    for name, info in type(inputs).model_fields.items():
        value, declared = getattr(inputs, name), declaration(info)
        stated = given and name in inputs.model_fields_set
        if isinstance(value, pydantic.BaseModel):
            yield from input_details(value, f"{prefix}{name}.", stated)
            continue
        row: dict[str, Any] = {"key": prefix + name}
        if isinstance(value, list | tuple) and value and isinstance(value[0], pydantic.BaseModel):
            fields = type(value[0]).model_fields
            row["columns"] = {column: declaration(fields[column]).unit for column in fields}
            row["column_labels"] = {key: each.title for key, each in fields.items() if each.title}
        else:
            row |= {"value": inputs.model_dump(mode="json", include={name}).get(name)}
            row |= {"unit": declared.unit}
        guessed = declared.assumed and value is not None
        origin = "given" if stated else "assumed" if guessed else "default"
        row |= {"label": info.title} if info.title else {}
        yield {**row, "origin": origin, "description": info.description or ""}
