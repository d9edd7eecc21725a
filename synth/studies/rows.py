"""Turn a table file into rows of a model: match its columns to the fields, and check each row."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from enum import IntEnum
from functools import lru_cache, partial
from typing import Any, NamedTuple

import pydantic

from synth._util.errors import ErrorCollector, InputError, located, quoted, together
from synth._util.spelling import folded, suggest
from synth.model.inputs import Shape, shapes
from synth.model.validation import ColumnNames, explain, input_warnings
from synth.parsing.diametral_pitch import is_pitch_unit, takes_pitch
from synth.parsing.quantities import conversion_factor, has_unit
from synth.parsing.tables.clocks import CLOCK_NAMES, is_stamp, is_stamp_format
from synth.parsing.tables.headers import Header
from synth.parsing.tables.reader import Table, cell_key, read_table
from synth.parsing.unit_conversion import factors, is_unit
from synth.studies.logs import duration_field, read_channels, read_log

_MOST_BAD_CELLS = 5  # that are reported of one table
_MOST_COLUMNS_LISTED = 12
_MOST_CHANNELS_LISTED = 40
_IGNORED_WORDS = ("actual", "corr", "corrected", "measured", "observed", "raw", "smoothed")
_UNNAMED = ColumnNames()
_SYMBOL = re.compile(r"\w{1,2}|omega", re.IGNORECASE)


class Rows(NamedTuple):
    rows: tuple[pydantic.BaseModel, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


class _UnitFit(IntEnum):
    """How a column's unit suits a field."""

    RIGHT = 0
    MISSING = 1
    WRONG = 2


class _Match(NamedTuple):
    """A column that may hold a field. The best sorts first."""

    fit: _UnitFit
    rank: int  # of its name among the field's names
    column: int
    unit: str


@lru_cache(maxsize=32)  # a sweep checks its study once for each case
def read_rows(
    model: type[pydantic.BaseModel], content: bytes, names: ColumnNames = _UNNAMED
) -> Rows:
    table = read_table(content, partial(_names_a_field, model, names))
    notes: list[str] = []
    warnings: list[str] = []
    chosen = _choose_columns(model, table, names, notes)
    headers = {name: replace(table.headers[m.column], unit=m.unit) for name, m in chosen.items()}
    lines, columns = _read_columns(model, table, chosen, notes)
    if names.key:
        columns = read_channels(model, columns, headers)
    log = read_log(model, lines, columns, headers, notes, warnings)
    if log and hasattr(model, "_from_log"):  # the model has a shorter form for it
        try:
            rows = model._from_log(log, notes)
        except pydantic.ValidationError as failure:
            raise together(list(explain(model, failure))) from None
    else:
        rows = list(_checked(model, lines, log or columns, headers))
        warnings += _first_warnings(lines, rows)
    return Rows(tuple(rows), (*table.notes, *notes), tuple(warnings))


def _names_a_field(model: type[pydantic.BaseModel], names: ColumnNames, header: Header) -> bool:
    return any(match.fit != _UnitFit.WRONG for _, match in _named(model, names, header, 0))


def _named(
    model: type[pydantic.BaseModel], names: ColumnNames, header: Header, column: int
) -> list[tuple[str, _Match]]:
    """The field for which the study names this column, or else those that its header may name."""
    spellings, given = (folded(header.name), folded(str(header))), dict(names.pairs)
    unit = "" if is_stamp_format(header.unit) else header.unit
    return [
        (name, _Match(_unit_fit(unit, shapes(model)[name]), 0, column, unit))
        for name, heading in given.items()
        if folded(heading) in spellings
    ] or [(name, match) for name, match in _matches(model, header, column) if name not in given]


def _matches(
    model: type[pydantic.BaseModel], header: Header, column: int
) -> Iterator[tuple[str, _Match]]:
    """Each field that a header may name."""
    # A remark in brackets is no part of the name, but one with a digit may be a scale.
    words = re.split(r"[ _]+", re.sub(r"\([^()\d]*\)|[.*]", " ", header.name).strip())
    plain = [word for word in words if word.lower() not in _IGNORED_WORDS]
    fields = shapes(model)
    for name, shape in fields.items():
        names = [name, *shape.declared.aliases]
        if name == duration_field(model):  # a bare T may be a torque or a temperature
            names += [*CLOCK_NAMES, "t"] if header.unit else CLOCK_NAMES
        folds = list(map(folded, names))
        unit, wanted = "" if is_stamp_format(header.unit) else header.unit, shape.declared.unit
        for penalty, spelt in enumerate(folded(" ".join(w)) for w in (words, plain)):
            if spelt in folds:
                rank = folds.index(spelt) + penalty * len(names)
                parts = [*words, *names[folds.index(spelt)].split()]
                unit = unit or next((part for part in parts if _implies(part, wanted)), "")
                break
        else:
            # "kW" and "P (kW)" have only their unit to say what they hold.
            unit = unit if _SYMBOL.fullmatch(header.name) and unit else header.name
            if [n for n, other in fields.items() if _implies(unit, other.declared.unit)] != [name]:
                continue
            rank, unit = 2 * len(names), header.unit or unit
        yield name, _Match(_unit_fit(unit, shape), rank, column, unit)


def _unit_fit(unit: str, shape: Shape) -> _UnitFit:
    if not unit:
        return _UnitFit.MISSING
    wanted = shape.declared.unit
    converts = not shape.numeric or unit == wanted or (is_unit(unit) and factors(unit, wanted))
    is_pitch = is_pitch_unit(unit) and takes_pitch(shape.name)
    return _UnitFit.RIGHT if converts or is_pitch else _UnitFit.WRONG


def _implies(word: str, unit: str) -> bool:
    """Whether a word of a name, such as "HP", is a unit of this kind. One letter is a symbol."""
    return len(word) > 1 and bool(unit) and is_unit(word) and bool(factors(word, unit))


def _choose_columns(
    model: type[pydantic.BaseModel], table: Table, names: ColumnNames, notes: list[str]
) -> dict[str, _Match]:
    candidates = sorted(
        (match, name)
        for column, header in enumerate(table.headers)
        for name, match in _named(model, names, header, column)
    )
    chosen: dict[str, _Match] = {}
    for match, name in candidates:
        header = table.headers[match.column]
        if any(match.column == taken.column for taken in chosen.values()):
            continue
        first = chosen.setdefault(name, match)
        if first is match:
            continue
        if (first.rank, first.unit) != (match.rank, match.unit):
            used = quoted(table.headers[first.column])
            notes.append(f"{name} is read from the column {used}, and not {quoted(header)}.")
        elif table.column(first.column) != table.column(match.column):
            raise InputError(f"has two columns {quoted(header)}. Remove or rename one.")
    taken = {match.column for match in chosen.values()}
    unused = [header.name for at, header in enumerate(table.headers) if at not in taken]
    errors, fields = [], shapes(model)
    for name, shape in fields.items():
        if name in chosen:
            continue
        if names.key and (shape.required or name in dict(names.pairs)):
            errors.append(_no_channel(name, names, table))
        elif shape.required:
            errors.append(_no_column(shape, table, unused))
        elif not names.key and (close := suggest(name, unused)):
            notes.append(f'the column {quoted(close)} is not read. If it is "{name}", rename it.')
    if errors or not chosen:
        raise together(errors or [_no_column(next(iter(fields.values())), table, unused)])
    return chosen


def _no_column(shape: Shape, table: Table, unused: list[str]) -> InputError:
    name, heading = shape.name, Header(shape.name, shape.declared.unit)
    if close := suggest(name, unused):
        return InputError(f'has no column "{name}". If it is {quoted(close)}, name it "{heading}".')
    lacking = "" if len(unused) < len(table.headers) else ", or add the header if it is missing"
    listed = ", ".join(map(quoted, table.headers[:_MOST_COLUMNS_LISTED]))
    return InputError(f'has no column "{name}" among {listed}. Name one "{heading}"{lacking}.')


def _no_channel(name: str, names: ColumnNames, table: Table) -> InputError:
    wanted = dict(names.pairs).get(name, name)
    listed = ", ".join(quoted(header.name) for header in table.headers[:_MOST_CHANNELS_LISTED])
    return InputError(
        f"has no column {quoted(wanted)} among {listed}. Give the name of its column for {name} "
        f"as {names.key}.{name}."
    )


def _read_columns(
    model: type[pydantic.BaseModel], table: Table, chosen: dict[str, _Match], notes: list[str]
) -> tuple[list[int], dict[str, list[str | None]]]:
    """The line number of each row, and the cells of each field."""
    columns, errors = {}, ErrorCollector()
    for name, match in chosen.items():
        with errors.at():
            columns[name] = _cells(table, match, shapes(model)[name].declared.unit, notes)
    errors.check()
    # A row may have cells only in the columns that are not read.
    used = [row for row, cells in enumerate(zip(*columns.values(), strict=True)) if any(cells)]
    if not used:
        raise InputError("has no values in the columns that are needed. Fill them in.")
    lines = [table.lines[row] for row in used]
    return lines, {name: [cells[row] for row in used] for name, cells in columns.items()}


def _cells(table: Table, match: _Match, unit: str, notes: list[str]) -> list[str | None]:
    header = table.headers[match.column]
    cells = table.column(match.column, match.unit)
    if match.fit == _UnitFit.WRONG:
        with located(f"column {quoted(header)}"):
            conversion_factor(match.unit, unit)  # for its error, unless pint knows the unit
    bare = (cell and not has_unit(cell) and not is_stamp(cell) for cell in cells)
    if unit and not match.unit and any(bare):
        notes.append(f"the column {quoted(header)} gives no unit, so {unit} is used.")
    return cells


def _checked(
    model: type[pydantic.BaseModel],
    lines: list[int],
    columns: Mapping[str, Any],
    headers: dict[str, Header],
) -> Iterator[pydantic.BaseModel]:
    errors = []
    for line, *cells in zip(lines, *columns.values(), strict=True):
        given = {name: cell for name, cell in zip(columns, cells, strict=True) if cell is not None}
        try:
            yield model.model_validate(given)
        except pydantic.ValidationError as failure:
            for error in explain(model, failure):
                if error.key not in headers:
                    errors.append(InputError(str(error), f"line {line}"))
                    continue
                blank = "is blank. Fill it in, or delete the row."
                message = error.message if error.key in given else blank
                errors.append(InputError(message, cell_key(line, headers[error.key])))
            if len(errors) >= _MOST_BAD_CELLS:
                break
    if errors:
        raise together(errors)


def _first_warnings(lines: list[int], rows: list[pydantic.BaseModel]) -> list[str]:
    """For each field, a warning about its first implausible value."""
    first: dict[str, str] = {}
    for line, row in zip(lines, rows, strict=True):
        for name, warning in input_warnings(row):
            first.setdefault(name, f"line {line}, {name}: {warning}")
    return list(first.values())
