"""Write a study file from checked inputs, for a problem whose answer is another study."""

from collections.abc import Iterator, Mapping
from typing import Any

import pydantic

from synth.model.inputs import toml_scalar, toml_value


def study_text(
    problem: str,
    title: str,
    inputs: pydantic.BaseModel,
    variables: Mapping[str, tuple[Any, str]],
    remarks: Mapping[str, str],
) -> str:
    """With the inputs that were set, and each variable fixed at a value in a unit.

    `remarks` are comments on some inputs, by dotted key.
    """
    lines = [f"problem = {toml_scalar(problem, '')}", f"title = {toml_scalar(title, '')}"]
    lines += [*_section(inputs, "", remarks), "", "[variables]"]
    lines += [f"{name} = {toml_scalar(*value)}" for name, value in variables.items()]
    return "\n".join(lines) + "\n"


def _section(table: pydantic.BaseModel, prefix: str, remarks: Mapping[str, str]) -> Iterator[str]:
    given = {n: v for n, v in table if n in table.model_fields_set and v is not None}
    inner = {n: v for n, v in given.items() if isinstance(v, pydantic.BaseModel)}
    yield from ("", f"[inputs.{prefix}".rstrip(".") + "]")
    for name in (name for name in given if name not in inner):
        text = toml_value(given[name], type(table).model_fields[name], row_lines=True)
        remark = remarks.get(prefix + name)
        yield f"{name} = {text}" + (f"  # {remark}" if remark else "")
    for name, value in inner.items():
        yield from _section(value, f"{prefix}{name}.", remarks)
