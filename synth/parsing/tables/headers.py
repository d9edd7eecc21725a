"""Find the header of a table among its title lines, and split it into names and units."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from synth._util.errors import InputError, quoted
from synth.parsing.diametral_pitch import is_pitch_unit
from synth.parsing.numerals import tidy
from synth.parsing.quantities import is_quantity
from synth.parsing.tables.lines import Line, has_text
from synth.parsing.tables.multipliers import Multiplier, split_multiplier
from synth.parsing.unit_conversion import factors, is_unit

_SEARCHED_LINES = 200
_SEARCHED_CELLS = 20_000
_LINES_BELOW_UNITS = 9  # that are searched for a number
_LONGEST_HEADER = 120
_NO_UNIT = ("", "-", "--", "1", "none", "unitless", "dimensionless")
_BRACKETED = re.compile(r"\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\]|\{[^{}]*\}")
_LIST_INDEX = re.compile(r"\[\d+\]")  # in a list, as in gears[2].ratio
# The name of a rig or channel before that of the column, as in "[Dyno 1] Torque".
_RIG = re.compile(r"[(\[{](?![xX] ?\d)([^\W\d][^()\[\]{}]*)[)\]}][ _:.-]*(?=[^\W\d])")
# A logger's channel with its unit, range and rate, as in "RPM3"|"rpm"|0|8000|50.
_CHANNEL = re.compile(r'"?([^"|]+)"?\|"?([^"|]*)"?(?:\|[-+.\deE]*){1,3}')
_LIST = re.compile(r'\[ ?[-\d"{]')
_BEFORE_UNIT = re.compile(r" in | ?[,/] ?|[ _-]|(?<=[a-z])(?=[A-Z])")


@dataclass(frozen=True)
class Header:
    name: str
    unit: str = ""  # as written; empty if the file gives none
    multiplier: Multiplier | None = None

    def __str__(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


Known: TypeAlias = Callable[[Header], bool]


@dataclass(frozen=True)
class HeaderBlock:
    headers: tuple[Header, ...]
    known: int  # how many of them the caller knows
    line: int  # index of the line of names
    body: int  # index of the first line below


def find_header_block(lines: Sequence[Line], known: Known) -> HeaderBlock | None:
    """The line of names, with any units from the line below or above it."""
    # A name that is merged downwards stands in each line; a unit merged across, in each column.
    name_rows, unit_rows, cells = [], [], 0
    for line in lines[:_SEARCHED_LINES]:
        if (cells := cells + len(line.cells)) > _SEARCHED_CELLS:
            break
        name_rows.append(_tidied(line.unmerged(across=False)))
        unit_rows.append(_tidied(line.unmerged(down=False)))
    found, matches = _line_of_names(name_rows, unit_rows, known)
    if found is None:
        return None
    headers = [_header(cell, known) for cell in _names(lines, found)]
    units_below = _is_units(unit_rows, found + 1)
    if units_below or (found > 0 and _has_only_units(unit_rows[found - 1])):
        at = found + 1 if units_below else found - 1
        for column, cell in enumerate(unit_rows[at][: len(headers)]):
            headers[column] = _with_unit(headers[column], cell, lines[at].number)
    for column, group in lines[found - 1].merged.items() if found else ():
        if column < len(headers) and not headers[column].unit:
            headers[column] = _in_group(headers[column], _tidied([group.text])[0], known)
    return HeaderBlock(tuple(headers), matches, found, found + 1 + units_below)


def _line_of_names(
    rows: list[list[str]], unit_rows: list[list[str]], known: Known
) -> tuple[int | None, int]:
    """The row with the most known names, and how many; or else with the most text and no number."""
    numeric = [any(map(is_quantity, row)) for row in rows]
    best, found = (0, True, 0), None
    for index, row in enumerate(rows):
        if found is not None and index == found + 1 and _is_units(unit_rows, index):
            continue
        names = [cell for cell in row if cell and not (is_quantity(cell) or _LIST.match(cell))]
        matches = len({header for cell in names if known(header := _header(cell, known))})
        score = (matches, not numeric[index], len(names))
        # Of two such lines above the numbers, the upper is a title or names groups of columns.
        lower = found is not None and not any(numeric[found:index]) and any(numeric[index:])
        if score > best or (score == best and lower):
            best, found = score, index
    return found, best[0]


def _tidied(cells: Sequence[str]) -> list[str]:
    return [tidy(cell[:_LONGEST_HEADER]) for cell in cells]


def _names(lines: Sequence[Line], index: int) -> list[str]:
    """A name that is merged across stands over each column that has cells of its own."""
    names = _tidied(lines[index].unmerged())
    below = [line.cells for line in lines[index + 1 : index + _SEARCHED_LINES]]
    for at, merged in lines[index].merged.items():
        if at != merged.column and not any(has_text(cells[at : at + 1]) for cells in below):
            names[at] = ""
    return names


def _in_group(header: Header, group: str, known: Known) -> Header:
    """A column takes the unit of a merged cell above it, such as "Cam (in)", if that fits."""
    above = _header(group, lambda _: False)
    within = Header(header.name, above.unit, header.multiplier or above.multiplier)
    return within if is_unit(above.unit) and known(within) else header


def _header(cell: str, known: Known) -> Header:
    if channel := _CHANNEL.fullmatch(cell):
        return Header(channel[1].strip(), _unit(channel[2].strip()))
    text, multiplier = split_multiplier(cell.lstrip("# ").rstrip(":"))
    if (rig := _RIG.match(text)) and not is_unit(rig[1]):
        text = text[rig.end() :]
    readings = [replace(header, multiplier=multiplier) for header in _readings(text)]
    return next(filter(known, readings), readings[0])


def _readings(text: str) -> Iterator[Header]:
    """The ways to split a header, the safest first: "torque_min" need not be in minutes."""
    brackets = [found for found in _BRACKETED.finditer(text) if not _LIST_INDEX.fullmatch(found[0])]
    with_unit = [found for found in brackets if is_unit(_unit(found[0]))]
    if not with_unit:
        name, comma, unit = text.rpartition(",")
        if comma and is_unit(unit.strip()):
            yield Header(name.strip(), unit.strip())
        if not brackets:
            yield Header(text)
        yield from _by_suffix(text)
    # Whatever is in brackets is taken for the unit, so that one that is not known is refused.
    for found in (with_unit or brackets)[-1:]:
        name = tidy(f"{text[: found.start()]} {text[found.end() :]}").rstrip(",_ ")
        yield Header(name or _unit(found[0]), _unit(found[0]))


def _by_suffix(text: str) -> Iterator[Header]:
    for gap in _BEFORE_UNIT.finditer(text):
        tail = text[gap.end() :]
        for unit in (tail.replace("_", " "), tail.replace("_", "/")):
            if gap.start() and is_unit(unit):
                yield Header(text[: gap.start()], unit)


def _unit(cell: str) -> str:
    unit = cell[1:-1].strip() if cell[:1] + cell[-1:] in ("()", "[]", "{}") else cell
    return "" if unit.lower() in _NO_UNIT else unit


def _is_units(rows: list[list[str]], index: int) -> bool:
    """Whether a row has no number, and a unit above some column of numbers."""
    if index >= len(rows) or any(map(is_quantity, rows[index])):
        return False
    below = rows[index + 1 : index + 1 + _LINES_BELOW_UNITS]
    return not any(map(_unit, rows[index])) or any(
        _states_unit(cell) and any(is_quantity(row[column]) for row in below if column < len(row))
        for column, cell in enumerate(rows[index])
    )


def _has_only_units(row: list[str]) -> bool:
    """Single letters alone do not count, as they may be symbols."""
    units = [unit for unit in map(_unit, row) if unit]
    return all(map(is_unit, units)) and any(len(unit) > 1 for unit in units)


def _states_unit(cell: str) -> bool:
    text, multiplier = split_multiplier(cell)
    if is_unit(unit := _unit(text)) or is_pitch_unit(unit) or (multiplier and not unit):
        return True
    return bool(re.fullmatch(r"[(\[][^\W\d].*[)\]]", cell))


def _with_unit(header: Header, cell: str, line: int) -> Header:
    text, multiplier = split_multiplier(cell)
    unit = _unit(text)
    binding = is_unit(header.unit) or re.search(r"\d", header.unit)  # a scale, as in (x60)
    if (unit and binding and factors(unit, header.unit) != (1.0,)) or (
        multiplier and header.multiplier
    ):
        raise InputError(
            f"the column {quoted(header)} has a second unit, {quoted(_unit(cell))}. Remove one.",
            f"line {line}",
        )
    return Header(header.name, unit or header.unit, multiplier or header.multiplier)
