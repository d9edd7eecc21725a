"""What the form shows of a table: its first rows as they were understood, and its curves."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

import pydantic

from synth._util.errors import InputError
from synth.model.inputs import shapes, toml_value
from synth.model.outputs import label_of
from synth.model.validation import ColumnNames, validate
from synth.parsing.toml import parse_toml
from synth.report import plots
from synth.report.words import is_number, number
from synth.studies.source import StudyFile
from synth.studies.study import DataFiles
from synth.web.form import Node, symbol

Rows = Sequence[pydantic.BaseModel]

_ROWS_SHOWN, _MOST_ROWS_COPIED = 6, 100
_FEWEST_POINTS, _MOST_CURVES = 3, 2
_LOGGED = 20  # rows, from which a table is a record to plot, whatever its order


class Previews:
    """It is a `RowLoader` too, and keeps the rows of each file that it loads."""

    def __init__(self, file: StudyFile) -> None:
        self._files = DataFiles(file)
        self._loaded: dict[str, tuple[Rows, list[str]]] = {}

    def load(
        self, key: str, model: type[pydantic.BaseModel], name: str, columns: ColumnNames
    ) -> list[pydantic.BaseModel]:
        known = len(self._files.notes)
        rows = self._files(key, model, name, columns)
        self._loaded[f"inputs.{key}"] = rows, self._files.notes[known:]
        return rows

    def of(self, key: str, model: type[pydantic.BaseModel], value: Any) -> Node:
        rows, notes = self._loaded.get(key, ([], []))
        if isinstance(value, list):
            rows = list(_valid_rows(model, value))
        columns = {
            name: [getattr(row, name) for row in rows]
            for name, shape in shapes(model).items()
            if not shape.model and any(name in row.model_fields_set for row in rows)
        }
        headings = {name: _heading(model, name) for name in columns}
        charts = plots.within_budget(list(_charts(columns, headings)))
        shown: Node = {"curves": str(plots.gallery(charts))}
        if key in self._loaded:
            first = zip(*(column[:_ROWS_SHOWN] for column in columns.values()), strict=True)
            cells = [list(map(number, row)) for row in first]
            shown["read"] = {"heads": [*headings.values()], "rows": cells, "count": len(rows)}
            shown |= {"notes": notes, "written": _written_out(model, rows)}
        return shown


def _valid_rows(model: type[pydantic.BaseModel], rows: list[Any]) -> Iterator[pydantic.BaseModel]:
    for row in rows:
        with suppress(InputError):
            yield validate(model, row)


def _heading(model: type[pydantic.BaseModel], name: str) -> str:
    label = label_of(name, model.model_fields[name].title or "")
    unit = symbol(shapes(model)[name].declared.unit)
    return f"{label} ({unit})" if unit else label


def _charts(columns: dict[str, list[Any]], headings: dict[str, str]) -> Iterator[plots.Chart]:
    """Each column against the first, if all are numbers and the first ascends or is a record."""
    if len(columns) < 2 or not all(all(map(is_number, each)) for each in columns.values()):
        return
    (first, x), *others = columns.items()
    ascends = all(one < two for one, two in pairwise(x))
    if len(x) >= (_FEWEST_POINTS if ascends else _LOGGED):
        styles = ["line"] * ascends + ["points"] * (len(x) < _LOGGED or not ascends)
        for name, y in others[:_MOST_CURVES]:
            series = [plots.Series("", x, y, style, plots.COLOURS[0]) for style in styles]
            axes = plots.Axis(headings[first]), plots.Axis(headings[name])
            yield plots.Chart(headings[name].partition(" (")[0], *axes, series)


def _written_out(model: type[pydantic.BaseModel], rows: Rows) -> str:
    """The rows as TOML, if there are few and that says all that the file does; else nothing."""
    if len(rows) > _MOST_ROWS_COPIED:
        return ""
    fields = model.model_fields
    given = (row.model_dump(exclude_unset=True, exclude_none=True) for row in rows)
    lines = (
        ", ".join(f"{k} = {toml_value(v, fields[k])}" for k, v in row.items()) for row in given
    )
    text = "[" + ", ".join(f"{{ {line} }}" for line in lines) + "]"
    again = list(_valid_rows(model, parse_toml(f"rows = {text}")["rows"]))
    kept = ([row.__pydantic_private__ for row in each] for each in (rows, again))
    return text if next(kept) == next(kept) else ""
