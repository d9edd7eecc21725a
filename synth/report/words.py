"""Format numbers and names, alike in the terminal, the report and the tables."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

Item = TypeVar("Item")


def number(value: Any) -> str:
    """To five figures. Anything that is not a number is written as it is.

    >>> number(1.2345678), number(24000.4), number(-1e-17), number(None), number([2.0, 2.5])
    ('1.2346', '24000', '0', '', '2, 2.5')
    """
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        if not math.isfinite(value):
            return "n/a"
        return f"{value:.0f}" if 1e4 <= abs(value) < 1e9 else f"{round(value, 12) + 0.0:.5g}"
    if isinstance(value, list | tuple):
        return ", ".join(map(number, value))
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key} = {number(item)}" for key, item in value.items()) + "}"
    return "" if value is None else str(value)


def in_full(value: Any) -> str:
    """A number that the study states, or is to state, with none of its figures lost."""
    if isinstance(value, list | tuple):
        return ", ".join(map(in_full, value))
    return f"{value:.10g}" if isinstance(value, float) else number(value)


def rough(value: float, figures: int = 2) -> str:
    """An estimate.

    >>> rough(0.0064812), rough(123.4), rough(-0.0)
    ('0.0065', '123', '0')
    """
    whole = abs(value) >= 10 ** (figures - 1)
    return f"{value:.0f}" if whole else f"{float(f'{value:.{figures}g}') + 0.0:g}"


def yield_percent(percent: float) -> str:
    """Rounded down, so that a yield with failures never reads 100 %."""
    return f"{math.floor(100 * percent + 1e-6) / 100:g} %"


def quantity(value: Any, unit: str) -> str:
    text = number(value)
    return text if text in ("", "n/a") else f"{text} {unit}".rstrip()


def label(name: str, units: Mapping[str, str]) -> str:
    return f"{name} ({units[name]})" if units.get(name) else name


def listed(names: Sequence[str], word: str = "and") -> str:
    """
    >>> listed(["a", "b", "c"]), listed(["a"])
    ('a, b and c', 'a')
    """
    return f" {word} ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def uncapitalised(label: str) -> str:
    """For the middle of a sentence. A symbol or an abbreviation keeps its capital.

    >>> uncapitalised("Top speed"), uncapitalised("ISO grade")
    ('top speed', 'ISO grade')
    """
    return label[0].lower() + label[1:] if label[1:2].islower() else label


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def subsample(items: Sequence[Item], most: int) -> list[Item]:
    """At most `most` evenly spaced items, with the first and the last among them."""
    if len(items) <= most:
        return list(items)
    return [items[round(step * (len(items) - 1) / (most - 1))] for step in range(most)]


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)
