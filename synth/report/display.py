"""How a result's names and values are shown: label, unit in the study's system, and digits."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Any

from synth.model.bounds import Bound, bounds_of
from synth.model.outputs import label_of
from synth.model.records import Label, Side
from synth.model.result import PASSING_SHARE, Result
from synth.parsing.diametral_pitch import takes_pitch
from synth.report import words
from synth.report.units import Conversion, conversion, split_axis_label

_FIGURES = 4
# By unit: the figures of a value, and the fewest decimals. The rest have `_FIGURES` and none.
_DIGITS = {"mm": (5, 2), "in": (4, 4), "deg": (4, 2), "%": (3, 0), "µm": (3, 0)}
_SIZES = ("mm", "deg")  # of things that get made
_SIZE_DECIMALS = 3  # of a variable in one of those units
_STATED_FIGURES = 5  # of a stated value, where its conversion does not come out even
_MOST_DECIMALS = 15
_PLAIN_RANGE = (1e-4, 1e9)  # beyond it, a number has an exponent
_HUGE = 1e7  # a pure number from here on, such as a count of load cycles, has only its figures
_NOISE = 1e-12
_ENDING = re.compile(r"(?<= to )(\d+(?:\.\d+)?) (\S+)$")  # of a label such as "Time to 45 m"


@dataclass(frozen=True)
class Shown:
    """One output, variable, column, input or axis. Its methods take values in the declared unit."""

    key: str
    label: str
    declared_unit: str
    conversion: Conversion
    description: str = ""
    decimals: int | None = None  # in the declared unit
    bounds: Sequence[Bound] = ()  # a value is never rounded across one of these

    @property
    def unit(self) -> str:
        return self.conversion.symbol

    @property
    def heading(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def in_a_sentence(self) -> str:
        return words.uncapitalised(self.label)

    @property
    def is_safety_factor(self) -> bool:
        return not self.unit and "safety" in re.split(r"[\W_]", f"{self.key} {self.label}".lower())

    @property
    def is_temperature(self) -> bool:
        """Its zero is arbitrary, so a per cent of it means nothing."""
        return self.unit in ("°C", "°F")

    def convert(self, value: Any) -> Any:
        """A number, or a list or table of them, in the shown unit. Anything else is kept."""
        scale, offset = self.conversion.scale, self.conversion.offset
        if scale == 1:
            return value
        if isinstance(value, list | tuple):
            return [self.convert(item) for item in value]
        if isinstance(value, Mapping):
            return {key: self.convert(item) for key, item in value.items()}
        return value * scale + offset if words.is_number(value) else value

    def number(self, value: Any, padded: bool = True) -> str:
        """Without its unit. Unless `padded`, a round value has no zeros added to it."""
        if self.key == PASSING_SHARE and words.is_number(value):  # it never rounds up to 100
            return words.yield_percent(value).removesuffix(" %")
        shown = self.convert(value)
        if isinstance(shown, list | tuple):
            return ", ".join(self.number(item, padded) for item in value)
        if not (isinstance(shown, float) and math.isfinite(shown)):
            return words.number(shown)
        decimals, own = self._decimals(shown), _own_decimals(shown)
        if own is not None and self.decimals is None:
            decimals = own
        elif own is not None:
            is_size = self.declared_unit in _SIZES
            decimals = max(decimals * padded, own if is_size else min(own, decimals))
        if abs(shown) >= _HUGE and not (self.unit or self.bounds or self.decimals is not None):
            return f"{shown:.{_FIGURES}g}"
        for bound in self.bounds:
            decimals = self._decimals_beside(bound, value, decimals)
        return _written(shown, decimals)

    def numbers(self, values: Sequence[Any]) -> list[str]:
        """A column. It has its declared decimals, unless all of it is round."""
        shown = (value for value in self.convert(values) if isinstance(value, float))
        padded = self.decimals is not None and None in map(_own_decimals, shown)
        texts = {v: self.number(v, padded) for v in {v for v in values if isinstance(v, float)}}
        return [texts[v] if isinstance(v, float) else self.number(v, padded) for v in values]

    def quantity(self, value: Any) -> str:
        return self.with_unit(self.number(value, padded=False))

    def stated(self, value: Any) -> str:
        """A value that the study gives, such as an input, with no figure lost and no unit."""
        if isinstance(value, list | tuple):
            return ", ".join(map(self.stated, value))
        shown = self.convert(value)
        if self.conversion.scale == 1 or not isinstance(shown, float) or not math.isfinite(shown):
            return words.in_full(shown)
        return _written(shown, self._stated_decimals(shown))

    def statement(self, value: Any) -> str:
        """As `stated`, with its unit. A word in place of a number, such as "auto", has none."""
        return value if isinstance(value, str) else self.with_unit(self.stated(value))

    def setting(self, value: Any) -> str:
        """A swept value, which may be a step of a range and so not round. It has no unit."""
        return words.number(self.convert(value))

    def bound(self, bound: float, beside: Any = None) -> str:
        """With no unit. One that is not round has the digits that tell it from the value."""
        shown = self.convert(float(bound))
        if _own_decimals(shown) is not None:
            return self.stated(float(bound))
        decimals = len(self.number(beside).partition(".")[2])
        return _written(shown, max(decimals, self._stated_decimals(shown)))

    def offered(self, bound: float, side: Side) -> str:
        """A bound to copy into a study, with its unit. Any rounding loosens it."""
        if self.conversion.offset:  # a study cannot be written in °F
            return f"{words.in_full(bound)} {conversion(self.declared_unit).symbol}"
        shown = self.convert(float(bound))
        if self.conversion.scale == 1 or _own_decimals(shown) is not None:
            return self.with_unit(self.stated(float(bound)))
        step = Decimal(1).scaleb(-self._stated_decimals(shown))
        looser = Decimal(shown).quantize(step, ROUND_FLOOR if side == "min" else ROUND_CEILING)
        return self.with_unit(f"{looser:f}")

    def difference(self, gap: float, figures: int = 3) -> str:
        """Between two values, with its unit. A difference of 10 °C is one of 18 °F."""
        return self.with_unit(words.rough(gap * self.conversion.scale, figures))

    def with_unit(self, text: str) -> str:
        return words.quantity(text, self.unit)

    def _decimals(self, shown: float) -> int:
        if self.decimals is not None:
            return max(self.decimals - round(math.log10(self.conversion.scale)), 0)
        figures, fewest = _DIGITS.get(self.unit, (_FIGURES, 0))
        if abs(shown) < 1:
            figures = min(figures, _FIGURES if not fewest else _FIGURES - 1)
        return max(_decimals_for(shown, figures), fewest)

    def _stated_decimals(self, shown: float) -> int:
        own = _own_decimals(shown)
        fewest = _DIGITS.get(self.unit, (0, 0))[1]
        return max(_decimals_for(shown, _STATED_FIGURES), fewest) if own is None else own

    def _decimals_beside(self, bound: Bound, value: float, decimals: int) -> int:
        """Enough that the value reads as meeting the bound if it does, and only then."""
        shown, end = self.convert(value), self.convert(bound.value)
        holds = bound.margin({bound.name: value}) >= 0
        if holds and bound.sign * (shown - end) < 0:  # it is within rounding of the bound
            shown = end
        written = self._stated_decimals(end)
        for places in range(decimals, _MOST_DECIMALS):
            room = bound.sign * (round(shown, places) - round(end, max(places, written * holds)))
            if (room >= 0) == holds:
                return places
        return max(decimals, _MOST_DECIMALS)


class Display:
    """The way in which one result is shown. With `metric`, the study's `units` are overruled.

    Beside another result, it takes the units of the one that it is to be `like`.
    """

    def __init__(self, result: Result, metric: bool = False, like: Result | None = None) -> None:
        self._result = result
        like = like or result
        self._imperial = like.unit_system == "imperial" and not metric
        # A belt's speed is given in ft/min, and any other in mph.
        self._of_a_belt = self._imperial and ("belt" in like.problem or "belt_speed" in like.best)

    def __getitem__(self, name: str) -> Shown:
        """A variable or an output. For a table, this has its title and description."""
        result = self._result
        unit, declared = result.units.get(name, ""), result.labels.get(name, Label())
        if name in result.variables and unit in _SIZES:
            declared = {"decimals": _SIZE_DECIMALS, **declared}
        if name == PASSING_SHARE:
            declared = {"label": "Samples that meet every limit", **declared}
        return self._shown(name, unit, declared)

    def column(self, table: str, name: str) -> Shown:
        declared = self._result.labels.get(table, Label()).get("columns", {}).get(name, Label())
        return self._shown(name, declared.get("unit", self._result.units.get(name, "")), declared)

    def key(self, key: str, unit: str) -> Shown:
        """A dotted key of the study, such as an input or one that is swept or toleranced."""
        plain = re.sub(r"\[\d+\]", "", key).removeprefix("inputs.")
        steps = key.removeprefix("inputs.").removeprefix("variables.").split(".")
        label, description = "", ""
        for row in self._result.input_details:
            table, _, column = plain.rpartition(".")
            if row["key"] == plain:
                label, description = row.get("label", ""), row["description"]
            elif row["key"] == table:
                label = row.get("column_labels", {}).get(column, "")
        if not label and len(steps) == 1 and steps[0] in self._result.variables:
            label = self[steps[0]].label
        path = [re.sub(r"\[(\d+)\]", r" \1", step).replace("_", " ") for step in steps]
        if label:
            path[-1] = words.uncapitalised(label)
        if len(path) > 1 and path[-1].startswith(f"{path[-2]} "):  # not "Belt, belt length"
            del path[-2]
        label = words.capitalised(", ".join(path))
        shown = self._conversion(key, unit)
        return Shown(key, label, unit, shown, description)

    def input_column(self, key: str, name: str) -> Shown:
        """Of an input that is a table."""
        [row] = (row for row in self._result.input_details if row["key"] == key)
        unit, label = row["columns"].get(name, ""), row.get("column_labels", {}).get(name, "")
        return Shown(name, label_of(name, label), unit, self._conversion(name, unit))

    def axis(self, label: str) -> Shown:
        """Of a figure, from a label such as "Speed (m/s)"."""
        text, unit = split_axis_label(label)
        return Shown(label, text, unit, self._conversion(text.lower().replace(" ", "_"), unit))

    def _shown(self, name: str, unit: str, declared: Label) -> Shown:
        result = self._result
        is_gain = unit == "%" and "gain" in name.split("_")
        limited = name in result.limits and unit == result.units.get(name, "")
        return Shown(
            name,
            _ENDING.sub(self._converted, label_of(name, declared.get("label", ""))),
            unit,
            self._conversion(name, unit),
            declared.get("description", ""),
            declared.get("decimals", 1 if is_gain else None),
            bounds_of({name: result.limits[name]}) if limited else (),
        )

    def _converted(self, quantity: re.Match[str]) -> str:
        unit = self._conversion("", quantity[2])
        if unit.scale == 1:
            return quantity[0]
        return f"{float(quantity[1]) * unit.scale + unit.offset:.4g} {unit.symbol}"

    def _conversion(self, name: str, unit: str) -> Conversion:
        """A module is a metric size in any shop."""
        is_module = unit == "mm" and takes_pitch(re.sub(r"_\d+$", "", name))
        return conversion(unit, self._imperial and not is_module, self._of_a_belt)


def _decimals_for(value: float, figures: int) -> int:
    return max(figures - 1 - math.floor(math.log10(abs(value))), 0) if abs(value) > _NOISE else 0


def _own_decimals(value: float) -> int | None:
    """Those of a round value, such as a module of 1.125; None for any other.

    >>> _own_decimals(1.125), _own_decimals(0.1 + 0.2), _own_decimals(2 / 3)
    (3, 1, None)
    """
    text = f"{value:.7g}"
    if text != f"{value:.12g}" or "e" in text:
        return None
    return len(text.partition(".")[2])


def _written(value: float, decimals: int) -> str:
    rounded = round(value, decimals) + 0.0
    if rounded == 0 or _PLAIN_RANGE[0] <= abs(rounded) < _PLAIN_RANGE[1]:
        return f"{rounded:.{decimals}f}"
    figures = decimals + math.floor(math.log10(abs(rounded))) + 1
    return f"{rounded:.{figures if abs(rounded) < 1 else 10}g}"
