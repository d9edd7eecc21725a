"""What differs between two results, as rows of text that the terminal and the page share."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from synth.model.outputs import label_of
from synth.model.result import Result
from synth.report import findings
from synth.report.display import Display, Shown
from synth.report.limit_findings import Standing, standings
from synth.report.sheets import input_rows
from synth.report.words import counted, is_number, rough

LETTERS = "AB"
_STATES = ("missed", "binds", "holds")
_SAME = 1e-9  # numbers that differ by this share, or less, do not differ
_MAX_CELLS = 12  # that are listed of one input table


class Row(NamedTuple):
    shown: Shown
    first: str
    second: str


class OutputRow(NamedTuple):
    shown: Shown
    first: str
    second: str
    change: str  # from the first to the second; empty if there is none


@dataclass(frozen=True)
class Comparison:
    """Both results are shown in the units of the first. `places` say where each is from."""

    results: tuple[Result, Result]
    places: tuple[str, str]

    @property
    def displays(self) -> list[Display]:
        return [Display(result, like=self.results[0]) for result in self.results]

    @property
    def sides(self) -> list[tuple[str, Result, str]]:
        """The letter, the result and the place of each."""
        shown = (replace(each, unit_system=self.results[0].unit_system) for each in self.results)
        return list(zip(LETTERS, shown, self.places, strict=True))

    def cautions(self) -> Iterator[str]:
        first, second = self.results
        if first.problem != second.problem:
            yield (
                f"A is of {first.problem or 'a model'} and B of {second.problem or 'a model'}. "
                "Values are matched by name and unit, and may not mean the same in both."
            )
        versions = [
            result.provenance.get("versions", {}).get("drivesynth") for result in self.results
        ]
        if all(versions) and versions[0] != versions[1]:
            yield f"A is by drivesynth {versions[0]}, B by {versions[1]}: the model may differ."

    def inputs(self) -> list[Row]:
        """Those that differ. Of two problems, only those that both have."""
        first, second = (
            {row["key"]: row for row in result.input_details} for result in self.results
        )
        alike = self.results[0].problem == self.results[1].problem
        keys = [key for key in first | second if alike or (key in first and key in second)]
        return [row for key in keys for row in self._input(key, [first.get(key), second.get(key)])]

    def _input(self, key: str, records: list[dict[str, Any] | None]) -> Iterator[Row]:
        shown, values = [], []
        for result, display, record in zip(self.results, self.displays, records, strict=True):
            record = record or {}
            shown.append(display.key(key, record.get("unit", "")))
            values.append(input_rows(result, key) if "columns" in record else record.get("value"))
        named = shown[records[0] is None]
        if all(record and "columns" in record for record in records):
            yield from self._cells(named, *values)
        elif _differ(*values) or (None not in values and shown[0].unit != shown[1].unit):
            yield Row(named, *map(_input_text, shown, values))

    def _cells(self, table: Shown, first: Any, second: Any) -> Iterator[Row]:
        if len(first) != len(second):
            yield Row(table, *(counted(len(rows), "row") for rows in (first, second)))
        cells = [
            (number, name, one.get(name), other.get(name))
            for number, (one, other) in enumerate(zip(first, second, strict=False), 1)
            for name in one | other
            if _differ(one.get(name), other.get(name))
        ]
        for number, name, *values in cells[:_MAX_CELLS]:
            shown = [display.input_column(table.key, name) for display in self.displays]
            label = f"{table.label} {number}, {shown[0].in_a_sentence}"
            named = replace(shown[0], key=f"{table.key}[{number}].{name}", label=label)
            texts = list(map(_input_text, shown, values))
            yield Row(named, texts[0], texts[1] if texts[0] != texts[1] else f"other {texts[1]}")
        if len(cells) > _MAX_CELLS:
            yield Row(table, "", f"{counted(len(cells) - _MAX_CELLS, 'more cell')} changed")

    def settings(self) -> list[Row]:
        """The objectives, bounds and ranges that differ, where the two are of one problem."""
        if self.results[0].problem != self.results[1].problem:
            return []
        first, second = map(_settings, self.results, self.displays)
        rows = []
        for key, (shown, _, _) in (first | second).items():
            one, other = (each.get(key, (shown, None, "none")) for each in (first, second))
            if _differ(one[1], other[1]):
                rows.append(Row(shown, one[2], other[2]))
        return rows

    def outputs(self) -> tuple[list[OutputRow], list[OutputRow]]:
        """The main values of either result, and the other values that both have and that differ."""
        first, second = self.results
        main = dict.fromkeys([*findings.shown_names(first), *findings.shown_names(second)])
        rest = (name for name in first.best if name in second.best and name not in main)
        return list(map(self._output, main)), [r for r in map(self._output, rest) if r.change]

    def _output(self, name: str) -> OutputRow:
        shown = [display[name] for display in self.displays]
        one, other = (result.best.get(name) for result in self.results)
        named, is_alike = self._named(name)
        change = ""
        if one is not None and other is not None and _differ(one, other):
            is_alike = is_alike and is_number(one) and is_number(other)
            change = _change(shown[0], one, other) if is_alike else "differs"
        return OutputRow(named, shown[0].quantity(one), shown[1].quantity(other), change)

    def _named(self, name: str) -> tuple[Shown, bool]:
        """A name for both, and whether it is one quantity: "Time to 45 m" is not "Time to 30 m"."""
        holders = [
            (result, display[name])
            for result, display in zip(self.results, self.displays, strict=True)
            if name in result.best
        ]
        shown = [each for _, each in holders] or [self.displays[0][name]]
        labels = list(dict.fromkeys(each.label for each in shown))
        if not all(result.labels for result, _ in holders):  # an older result has none
            labels = labels if len(labels) == 1 else [label_of(name)]
        is_alike = len(labels) == 1 and shown[0].unit == shown[-1].unit
        return replace(shown[0], label=" / ".join(labels)), is_alike

    def limits(self) -> list[tuple[Shown, Standing | None, Standing | None]]:
        """Those that either misses, and then those that bind in either, come first."""
        first, second = (
            {each.shown.key: each for each in standings(result, display)}
            for result, display in zip(self.results, self.displays, strict=True)
        )
        rows = []
        for key in first | second:
            pair = first.get(key), second.get(key)
            if ranks := [_STATES.index(s.state) for s in pair if s and not s.is_formality]:
                rows.append((min(ranks), (self._named(key)[0], *pair)))
        return [row for _, row in sorted(rows, key=lambda ranked: ranked[0])]


def _settings(result: Result, display: Display) -> dict[str, tuple[Shown, Any, str]]:
    """By its key in a study: how each is named, its value, and that as text."""
    found: dict[str, tuple[Shown, Any, str]] = {}

    def add(key: str, label: str, value: Any, text: str) -> None:
        found[key] = replace(display.key(key, ""), label=label), value, text

    for side, names in (("minimise", result.minimise), ("maximise", result.maximise)):
        if names:
            add(f"objectives.{side}", side.capitalize(), names, ", ".join(names))
    for name in result.limits:
        shown = display[name]
        for bound in shown.bounds:
            label = f"{shown.label}, {'lower' if bound.side == 'min' else 'upper'} limit"
            add(f"limits.{name}.{bound.side}", label, bound.value, shown.statement(bound.value))
    for name, span in result.variables.items():
        shown = display[name]
        text = shown.with_unit(findings.variable_range(shown, span))
        add(f"variables.{name}", f"{shown.label}, range searched", span, text)
    return found


def _input_text(shown: Shown, value: Any) -> str:
    if isinstance(value, list) and dict in map(type, value):
        return counted(len(value), "row")
    return "not set" if value is None or value == [] else shown.statement(value)


def _change(shown: Shown, first: float, second: float) -> str:
    sign = "+" if second > first else "-"
    size = f"{sign}{shown.difference(abs(second - first))}"
    if shown.unit == "%":
        return f"{size.removesuffix('%')}points"
    if first <= 0 or shown.is_temperature:
        return size
    return f"{size} ({sign}{rough(100 * abs(second / first - 1))} %)"


def _differ(first: Any, second: Any) -> bool:
    if is_number(first) and is_number(second):
        return not math.isclose(first, second, rel_tol=_SAME, abs_tol=_SAME**2)
    if isinstance(first, list) and isinstance(second, list):
        return len(first) != len(second) or any(map(_differ, first, second))
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        return any(_differ(first.get(key), second.get(key)) for key in {*first, *second})
    return repr(first) != repr(second)  # so that NaN is the same as NaN
