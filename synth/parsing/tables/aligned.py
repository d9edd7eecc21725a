"""Text whose columns are lined up by spaces, or by as many tabs as it takes."""

import re
from collections.abc import Iterator, Sequence
from statistics import mode

from synth.parsing.numerals import tidy
from synth.parsing.quantities import is_quantity
from synth.parsing.tables.lines import Line, is_numeric
from synth.parsing.unit_conversion import is_unit

_WIDE_GAP = re.compile(r"[ \t]{2,}|\t")
_WORD = re.compile(r'"[^"]*"|(?:\([^()]{0,60}\)|\[[^\[\]]{0,60}\]|[^ \t])+')
_AFTER_BRACKET = re.compile(r"(?<=[)\]]) (?![(\[])")
_RULE = re.compile(r"[-=_+ ]{3,}")


def count_spaced_columns(sample: Sequence[str]) -> int:
    """How many columns these lines have, if spaces separate those of most; or else 0."""
    widths = []
    for line in sample:
        cells = _values(line)
        numbers = sum(map(is_numeric, cells))
        by_commas = "," in line and (
            numbers < len(cells) or all(is_quantity(tidy(cell) or "0") for cell in line.split(","))
        )
        if numbers > max(1, len(cells) / 2) and not by_commas and not re.search("[\t;|]", line):
            widths.append(len(cells))
    return mode(widths) if 2 * len(widths) > len(sample) else 0


def split_at_spaces(text: str, width: int) -> Iterator[Line]:
    """Each line in `width` cells, if there is a way to split it so."""
    for number, line in enumerate(text.split("\n"), 1):
        if not _RULE.fullmatch(line):
            fitting = (cells for cells in _ways_to_split(line) if len(cells) == width)
            cells = next(fitting, None) or _WIDE_GAP.split(line.strip())
            yield Line(number, [cell.strip('"') if cell[:1] == '"' else cell for cell in cells])


def is_aligned_by_tabs(header: Line, body: Sequence[Line]) -> bool:
    """Whether each row has a cell for each name, though further tabs put some out of place."""
    names = _filled_columns(header)
    rows = [(line, places) for line in body if (places := _filled_columns(line)) != names]
    return bool(rows) and all(
        len(places) == len(names)
        and places[0] == names[0]
        and all(is_numeric(line.cells[at]) for at in places if at not in names)
        for line, places in rows
    )


def without_blank_cells(line: Line) -> Line:
    return Line(line.number, [cell for cell in line.cells if cell.strip()])


def _filled_columns(line: Line) -> list[int]:
    return [at for at, cell in enumerate(line.cells) if cell.strip()]


def _values(line: str) -> list[str]:
    wide = _WIDE_GAP.split(line.strip())
    if all(is_numeric(cell) or sum(map(is_quantity, cell.split())) < 2 for cell in wide):
        return wide
    return _joined(_WORD.findall(line), units=True)


def _ways_to_split(line: str) -> Iterator[list[str]]:
    """A name may have spaces in it, and a unit after it."""
    line = line.strip()
    if re.match(r"# ", line):
        if not any(is_quantity(word) for word in line.split()):  # a header, as gnuplot has it
            yield from ([f"# {first}", *rest] for first, *rest in _ways_to_split(line.lstrip("# ")))
        return
    yield _values(line)
    words = _WORD.findall(line) or [""]
    if not any(map(is_quantity, words)) or all(map(is_quantity, words)):
        yield words
    yield _joined(words, units=False)
    yield _AFTER_BRACKET.split(line)
    yield _joined(words, units=True)


def _joined(words: list[str], units: bool) -> list[str]:
    """Words in brackets, and `units` too, go with the word before."""
    cells = words[:1]
    for word in words[1:]:
        if word.startswith(("(", "[")) or (units and is_unit(word)):
            cells[-1] += f" {word}"
        else:
            cells.append(word)
    return cells
