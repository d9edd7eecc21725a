"""Turn a table file into rows of a model: match its columns to the fields, and check each row."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import pydantic

from synth._util.errors import ErrorCollector, InputError, located, quoted, together
from synth._util.spelling import folded, suggest
from synth.model.inputs import Declaration, shapes
from synth.model.validation import doubts, explain
from synth.parsing.diametral_pitch import is_pitch_unit, takes_pitch
from synth.parsing.quantities import check_unit, has_unit
from synth.parsing.tables.clocks import CLOCK_NAMES, is_stamp, is_stamp_format
from synth.parsing.tables.reader import Header, Table, cell_key, read_table
from synth.parsing.unit_conversion import factors, is_unit
from synth.studies.logs import duration_field, read_log

_MOST_BAD_CELLS = 5  # that are reported of one table
_MOST_COLUMNS_LISTED = 12
_IDLE_WORDS = ("actual", "corr", "corrected", "measured", "observed", "raw", "smoothed")
_SYMBOL = re.compile(r"\w{1,2}|omega", re.IGNORECASE)


class Rows(NamedTuple):
    rows: tuple[pydantic.BaseModel, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


class _Match(NamedTuple):
    """A column that may hold a field. The least is the best."""

    misfit: int  # 0 if its unit suits the field, 1 if it has none, 2 if it does not suit
    rank: int  # of its name among the field's names
    column: int
    unit: str


@lru_cache(maxsize=8)  # a sweep checks its study once for each case
def read_rows(model: type[pydantic.BaseModel], content: bytes) -> Rows:
    table = read_table(
        content, lambda header: any(m.misfit < 2 for _, m in _matches(model, header, 0))
    )
    notes: list[str] = []
    chosen = _choose_columns(model, table, notes)
    columns = {}
    collector = ErrorCollector()
    for name, match in chosen.items():
        with collector.at():
            columns[name] = _cells(table, match, shapes(model)[name].declared, notes)
    collector.check()
    headers = {name: replace(table.headers[m.column], unit=m.unit) for name, m in chosen.items()}
    # A row may have cells only in the columns that are not read.
    used = [row for row, cells in enumerate(zip(*columns.values(), strict=True)) if any(cells)]
    if not used:
        raise InputError("has no values in the columns that are needed. Fill them in.")
    lines = [table.lines[row] for row in used]
    columns = {name: [cells[row] for row in used] for name, cells in columns.items()}
    remarks: list[str] = []
    log = read_log(model, lines, columns, headers, notes, remarks)
    if log and hasattr(model, "_from_log"):  # the model has a shorter form for it
        try:
            bins = model._from_log(log, notes)
        except pydantic.ValidationError as failure:
            raise together(list(explain(model, failure))) from None
        return Rows(tuple(bins), (*table.notes, *notes), tuple(remarks))
    rows = dict(_checked(model, lines, log or columns, headers))
    warnings: dict[str, str] = {}
    for line, row in rows.items():
        for name, doubt in doubts(row):
            warnings.setdefault(name, f"line {line}, {name}: {doubt}")
    return Rows(tuple(rows.values()), (*table.notes, *notes), (*remarks, *warnings.values()))


def _matches(
    model: type[pydantic.BaseModel], header: Header, column: int
) -> Iterator[tuple[str, _Match]]:
    """Each field that a header may name."""
    # A remark in brackets is no part of the name, but one with a digit may be a scale.
    words = re.split(r"[ _]+", re.sub(r"\([^()\d]*\)|[.*]", " ", header.name).strip())
    plain = [word for word in words if word.lower() not in _IDLE_WORDS]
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
        suits = not shape.numeric or unit == wanted or (is_unit(unit) and factors(unit, wanted))
        suits = suits or (is_pitch_unit(unit) and takes_pitch(name))
        yield name, _Match(1 if not unit else 0 if suits else 2, rank, column, unit)


def _implies(word: str, unit: str) -> bool:
    """Whether a word of a name, such as "HP", is a unit of this kind. One letter is a symbol."""
    return len(word) > 1 and bool(unit) and is_unit(word) and bool(factors(word, unit))


def _choose_columns(
    model: type[pydantic.BaseModel], table: Table, notes: list[str]
) -> dict[str, _Match]:
    candidates = sorted(
        (match, name)
        for column, header in enumerate(table.headers)
        for name, match in _matches(model, header, column)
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
    errors = []
    for name, info in model.model_fields.items():
        if name in chosen:
            continue
        if info.is_required():
            errors.append(_no_column(name, shapes(model)[name].declared, table, unused))
        elif close := suggest(name, unused):
            notes.append(f'the column {quoted(close)} is not read. If it is "{name}", rename it.')
    if errors or not chosen:
        first_name, shape = next(iter(shapes(model).items()))
        raise together(errors or [_no_column(first_name, shape.declared, table, unused)])
    return chosen


def _no_column(name: str, declared: Declaration, table: Table, unused: list[str]) -> InputError:
    heading = f"{name} ({declared.unit})" if declared.unit else name
    if close := suggest(name, unused):
        return InputError(f'has no column "{name}". If it is {quoted(close)}, name it "{heading}".')
    lacking = "" if len(unused) < len(table.headers) else ", or add the header if it is missing"
    listed = ", ".join(map(quoted, table.headers[:_MOST_COLUMNS_LISTED]))
    return InputError(f'has no column "{name}" among {listed}. Name one "{heading}"{lacking}.')


def _cells(
    table: Table, match: _Match, declared: Declaration, notes: list[str]
) -> list[str | None]:
    header = table.headers[match.column]
    cells = table.column(match.column, match.unit)
    if match.misfit == 2:
        with located(f"column {quoted(header)}"):
            check_unit(match.unit, declared.unit)
    bare = (cell and not has_unit(cell) and not is_stamp(cell) for cell in cells)
    if declared.unit and not match.unit and any(bare):
        notes.append(f"the column {quoted(header)} gives no unit, so {declared.unit} is used.")
    return cells


def _checked(
    model: type[pydantic.BaseModel],
    lines: list[int],
    columns: Mapping[str, Any],
    headers: dict[str, Header],
) -> Iterator[tuple[int, pydantic.BaseModel]]:
    errors = []
    for line, *cells in zip(lines, *columns.values(), strict=True):
        given = {name: cell for name, cell in zip(columns, cells, strict=True) if cell is not None}
        try:
            yield line, model.model_validate(given)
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
