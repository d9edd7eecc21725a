"""Change one value of a study's text, and keep its comments and its order."""

import copy
import math
import re
import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, Literal, TypeAlias

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT

from synth._util.errors import InputError
from synth._util.spelling import find
from synth.parsing.toml import parse_toml
from synth.studies.keys import dotted, flag_value

# How a field's text is read. Of `values`, one stands alone; of a `list`, it is a list of one.
Kind: TypeAlias = Literal["value", "values", "list", "text"]
Steps: TypeAlias = Sequence[str | int]  # places in a list count from 1

_BETWEEN_ITEMS = re.compile(r",\s+|[;\t\n]")  # a comma with no space may be a decimal one
_STARTS_TOML = ("[", "{", '"', "'")


def read_typed(typed: str, kind: Kind) -> Any:
    """A field's text as a study's value, or None if it is blank.

    What is not TOML stays text, so that the study's own check says what is wrong with it.

    >>> read_typed("2, 2,5, 3/4 in", "list"), read_typed("{ min = 2 }", "value")
    ([2, '2,5', '3/4 in'], {'min': 2})
    """
    typed = typed.strip()
    if not typed or kind == "text":
        return typed or None
    if typed.startswith(_STARTS_TOML):
        with suppress(InputError):
            return flag_value(typed)
    elif kind != "value":
        parts = filter(str.strip, _BETWEEN_ITEMS.split(typed.rstrip(",")))
        items = [read_typed(part, "value") for part in parts]
        return items[0] if len(items) == 1 and kind == "values" else items
    elif re.fullmatch(r"[-+.\de]{1,18}|true|false", typed):
        with suppress(ValueError):
            value = tomllib.loads(f"value = {typed}")["value"]
            return value if isinstance(value, int | float) and math.isfinite(value) else typed
    return typed


def as_typed(value: Any, kind: Kind) -> str:
    """The text that `read_typed` reads as this value, or as one that means the same."""
    if value is None:
        return ""
    if isinstance(value, str) and (kind == "text" or not value.startswith(_STARTS_TOML)):
        return value
    if isinstance(value, list) and value and kind in ("values", "list"):
        items = [as_typed(item, "value") for item in value]
        if not any(each.startswith(_STARTS_TOML) or _BETWEEN_ITEMS.search(each) for each in items):
            return ", ".join(items)
    return str(_inline(value).as_string())


def entry(table: Any, name: str) -> Any:
    """By any spelling of its key; None if there is none."""
    return table.get(find(name, table) or name) if isinstance(table, Mapping) else None


def edited(text: str, steps: Steps, value: Any) -> str:
    """None removes the key, or the row."""
    before = parse_toml(text)
    wanted = copy.deepcopy(before)
    _put(wanted, steps, value, as_toml=False)
    if steps[0] != "inputs":  # there, an empty table asks for its defaults
        while value is None and len(steps) > 2 and _at(wanted, steps[:-1]) == {}:
            _put(wanted, steps := steps[:-1], None, as_toml=False)
    if _comparable(wanted) == _comparable(before):
        return text
    # tomlkit cannot change every dotted key in place. The table around it is then written anew.
    for depth in range(len(steps), min(len(steps), 2) - 1, -1):
        with suppress(TOMLKitError, ValueError, LookupError, TypeError):
            document, is_around = tomlkit.parse(text), depth < len(steps)
            if is_around:
                _put(document, steps[:depth], None, True)
            _put(document, steps[:depth], _at(wanted, steps[:depth]) if is_around else value, True)
            if _comparable(tomllib.loads(changed := document.as_string())) == _comparable(wanted):
                return changed
    message = "cannot be changed from the form. Change it in the study's text."
    raise InputError(message, dotted(tuple(steps)))


def _comparable(value: Any) -> Any:
    """In Python, 1 equals true, and NaN does not equal itself."""
    if isinstance(value, dict):
        return {key: _comparable(item) for key, item in value.items()}
    return list(map(_comparable, value)) if isinstance(value, list) else repr(value)


def _at(table: Any, steps: Steps) -> Any:
    for step in steps:
        is_row = isinstance(step, int) and isinstance(table, list) and step <= len(table)
        table = table[int(step) - 1] if is_row else entry(table, str(step))
    return table


def _put(holder: Any, steps: Steps, value: Any, as_toml: bool, depth: int = 0) -> None:
    step, rest = steps[0], steps[1:]
    key: Any = step - 1 if isinstance(step, int) else find(step, holder) or step
    is_there = key < len(holder) if isinstance(step, int) else key in holder
    if rest and is_there and isinstance(holder[key], list if isinstance(rest[0], int) else dict):
        _put(holder[key], rest, value, as_toml, depth + 1)
    elif value is None:
        if is_there and not rest:
            del holder[key]
    else:
        for inner in reversed(rest):
            value = [value] if isinstance(inner, int) else {inner: value}
        if as_toml:
            is_section = isinstance(value, dict) and (depth == 0 or isinstance(holder, AoT))
            value = _section(value) if is_section else _inline(value, row_lines=True)
        if isinstance(step, int) and not is_there:
            holder.append(value)
        else:
            holder[key] = value


def _section(table: Mapping[str, Any]) -> Any:
    section = tomlkit.table()
    section.update({key: _inline(item, row_lines=True) for key, item in table.items()})
    return section


def _inline(value: Any, row_lines: bool = False) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({key: _inline(item) for key, item in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array.multiline(row_lines and any(isinstance(item, dict) for item in value))
    return tomlkit.item(value)
