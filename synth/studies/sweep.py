"""Read a study's [sweep] as a list of cases."""

import itertools
import logging
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from synth._util.errors import ErrorCollector, InputError, joined, located, quoted, shortened
from synth._util.size_limits import MOST_CASES
from synth._util.spelling import find, match_keys
from synth.parsing.diametral_pitch import diametral_pitch
from synth.parsing.quantities import has_unit, read_quantity
from synth.parsing.tables.headers import Header
from synth.parsing.tables.reader import read_table
from synth.studies.keys import Key, flag_value, resolve_key
from synth.studies.source import StudyFile

Case: TypeAlias = dict[str, Any]  # the value of each key that it sets, as it was written

_RANGE = ("min", "max", "step", "count")
_CASE_NAMES = ("name", "case", "label")  # columns that stand for `title`
_UNCOUNTABLE = 1e12  # cases; a range may have infinitely many steps
_STEP_ROUNDING = 1e-9  # of a step, so that a range keeps its upper end


@dataclass(frozen=True)
class Sweep:
    keys: dict[str, Key]
    cases: list[Case]
    notes: list[str]


def split_sweep(table: Mapping[str, Any]) -> tuple[dict[str, Any], Any]:
    """A study's table without its [sweep], and that; None if it has none."""
    key = next((key for key in table if find(key, ["sweep"])), None)
    return {k: v for k, v in table.items() if k != key}, table.get(key or "") or None


def with_case(table: dict[str, Any], keys: Mapping[str, Key], case: Case) -> dict[str, Any]:
    """A whole table is set before any key within it, which it would otherwise undo."""
    for name in sorted(case, key=lambda name: len(keys[name].path)):
        table = keys[name].set(table, case[name])
    return table


def understood(key: Key, value: Any) -> Any:
    """A case's value in the documented unit, where it is a quantity."""
    if isinstance(value, list):
        return [understood(key, item) for item in value]
    if isinstance(value, str) and key.path[0] not in ("title", "tolerances"):
        try:
            return read_quantity(value, key.unit, key.name)
        except InputError:
            if key.unit and not key.takes_words:
                raise
    return value if isinstance(value, str | int | float | dict) else str(value)


def read_sweep(file: StudyFile, table: dict[str, Any], written: Any) -> Sweep:
    """Every combination of the entries, the last of them changing fastest."""
    if not isinstance(written, Mapping):
        raise InputError('must be a table. Write [sweep], and below it cases = "FILE".', "sweep")
    reader, errors, axes = _Reader(file, table), ErrorCollector(), []
    for name, entry in _entries(written):
        with errors.at(joined("sweep", name)):
            listed = find(name, ["cases"]) and isinstance(entry, str)
            axes.append(reader.rows(entry) if listed else reader.values(name, entry))
    errors.check()
    _check_count(math.prod(map(len, axes)), "sweep")
    combinations = itertools.product(*axes)
    cases = [{k: v for part in parts for k, v in part.items()} for parts in combinations]
    return Sweep(reader.keys, cases, reader.notes)


def _entries(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads `vehicle.mass = [...]` as a table within a table."""
    for name, entry in table.items():
        if isinstance(entry, dict) and any(isinstance(v, list | dict) for v in entry.values()):
            yield from _entries(entry, joined(prefix, name))
        else:
            yield joined(prefix, name), entry


def _check_count(count: float, key: str = "") -> None:
    if count > MOST_CASES:
        many = f"{count:,.0f}" if count < _UNCOUNTABLE else "too many"
        message = f"makes {many} cases, and {MOST_CASES:,} is the most. Use fewer values."
        raise InputError(message, key)


class _Reader:
    def __init__(self, file: StudyFile, table: dict[str, Any]) -> None:
        self._file, self._table = file, table
        self.keys: dict[str, Key] = {}
        self.notes: list[str] = []

    def _key(self, name: str) -> Key:
        try:
            key = resolve_key(self._file, self._table, name)
        except InputError as error:
            if error.key == "problem":
                raise
            raise InputError(error.message) from None
        if self.keys.setdefault(key.name, key) is not key:
            raise InputError(f"{key.name} is swept twice. Remove one.")
        return key

    def _is_key(self, header: Header) -> bool:
        try:
            resolve_key(self._file, self._table, header.name)
        except InputError:
            return find(header.name, _CASE_NAMES) is not None
        return True

    def values(self, name: str, entry: Any) -> list[Case]:
        key = self._key(name)
        values = _range(entry, key.unit, key.name) if isinstance(entry, dict) and entry else entry
        if not isinstance(values, list) or not values:
            raise InputError("must be a list of values, or a range { min, max, step }.")
        _check_count(len(values))
        for value in values:
            understood(key, value)
        return [{key.name: value} for value in values]

    def rows(self, name: str) -> list[Case]:
        with located(name):
            sheet = read_table(self._file.read_data(name), self._is_key)
        _check_count(len(sheet.lines))
        cases: list[Case] = [{} for _ in sheet.lines]
        errors = ErrorCollector()
        for index, header in enumerate(sheet.headers):
            with errors.at(f'[{name}, column "{header.name}"]'):
                if (key := self._column_key(name, header)) is not None:
                    self._fill(cases, name, key, sheet.column(index), sheet.lines)
        errors.check()
        if not any(cases):
            raise InputError(
                f"{name} sets no input. Name an input above each column, and add a row for each "
                "case."
            )
        self.notes += [f"{name}: {note}" for note in sheet.notes]
        return cases

    def _column_key(self, table: str, header: Header) -> Key | None:
        """None for a column of remarks. One that looks meant as an input must name one."""
        try:
            return self._key("title" if find(header.name, _CASE_NAMES) else header.name)
        except InputError as error:
            measured = header.unit or header.multiplier
            meant = measured or "Did you mean" in error.message or self._is_key(header)
            if error.key == "problem" or meant or re.search(r"\w\.\w", header.name):
                raise
        self.notes.append(f'{table}: the column "{header.name}" names no input, and is left out.')
        logging.getLogger("synth").warning(
            f"warning: {shortened(table)}: {quoted(header.name)} is no input, and is left out."
        )
        return None

    def _fill(
        self, cases: list[Case], table: str, key: Key, cells: list[Any], lines: Sequence[int]
    ) -> None:
        """A blank cell leaves the study's own value."""
        for case, cell, line in zip(cases, cells, lines, strict=True):
            if cell is not None:
                with located(f"[line {line}]"):
                    case[key.name] = cell if key.name == "title" else flag_value(cell)
                    understood(key, case[key.name])
        if key.unit and not all(cell is None or has_unit(cell) for cell in cells):
            self.notes.append(f"{table}: {key.name} has no unit, so it is read in {key.unit}.")


def _range(entry: Mapping[str, Any], unit: str, name: str = "") -> list[float] | list[str]:
    written, given = match_keys(entry, _RANGE, "key"), {}
    for part, value in written.items():
        with located(part):
            given[part] = read_quantity(value, "" if part == "count" else unit, name)
    if given.keys() not in ({"min", "max", "step"}, {"min", "max", "count"}):
        raise InputError("a range needs min, max, and either step or count.")
    pitches = {part: pitch for part, value in written.items() if (pitch := diametral_pitch(value))}
    if not pitches:
        return _evenly_spaced(given)
    if pitches.keys() != given.keys() - {"count"}:
        raise InputError("mixes diametral pitches with lengths. Give its ends and step alike.")
    low, high = sorted((pitches["min"], pitches["max"]))
    return [
        f"{pitch:.12g} DP" for pitch in _evenly_spaced(given | pitches | {"min": low, "max": high})
    ]


def _evenly_spaced(given: Mapping[str, float]) -> list[float]:
    """From min to max, both included: in steps, or as `count` values."""
    low, span = given["min"], given["max"] - given["min"]
    if span <= 0:
        raise InputError("max must be above min. Swap them, or list one value.")
    if "count" in given and (given["count"] < 2 or given["count"] % 1):
        raise InputError("must be a whole number, 2 or more.", "count")
    _check_count(given.get("count", 0))
    step = given["step"] if "step" in given else span / (given["count"] - 1)
    if step <= 0:
        raise InputError("must be above 0.", "step")
    count = math.floor(min(span / step, _UNCOUNTABLE) + _STEP_ROUNDING) + 1
    _check_count(count)
    figures = 12 - math.floor(math.log10(max(abs(low), span)))  # drops the noise of the sums
    return [round(low + index * step, figures) + 0.0 for index in range(count)]
