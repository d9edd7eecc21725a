"""Paragraphs, lists and columns of plain text, for a terminal of 80 columns."""

import textwrap
from collections.abc import Sequence
from typing import Any

from synth.report.words import number

WIDTH = 80
MAX_CELL_WIDTH = 36


def wrap(text: str, first: str = "", rest: str = "") -> list[str]:
    return textwrap.wrap(
        printable(text), WIDTH, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )


def printable(text: str) -> str:
    """Without the control characters by which a study's text could steer the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def titled(title: str, lines: list[str]) -> list[str]:
    return [*wrap(title), *lines] if lines else []


def items(texts: Sequence[str]) -> list[str]:
    return [line for text in texts for line in wrap(text, "  - ", "    ")]


def shortened(text: str, width: int = MAX_CELL_WIDTH) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."


def grid(table: Sequence[Sequence[Any]]) -> list[str]:
    """Aligned columns. Those that do not fit go below, with the first column repeated."""
    rows = [[shortened(printable(number(value))) for value in row] for row in table]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    blocks: list[list[int]] = [[]]
    for column in range(1, len(widths)):
        if blocks[-1] and sum(widths[c] + 2 for c in (0, *blocks[-1], column)) > WIDTH:
            blocks.append([])
        blocks[-1].append(column)
    lines = []
    for block in blocks:
        for row in rows:
            cells = (row[0].ljust(widths[0]), *(row[c].rjust(widths[c]) for c in block))
            lines.append(("  " + "  ".join(cells)).rstrip())
        lines.append("")
    return lines[:-1]


def keyed_grid(rows: Sequence[Sequence[Any]], heads: Sequence[str] = ()) -> list[str]:
    """Each row is a `Shown` and its values. Its key comes last, or below if there is no room."""
    lines = grid([("", *heads)] * bool(heads) + [(shown.label, *rest) for shown, *rest in rows])
    keys = [""] * bool(heads) + [printable(shown.key) for shown, *_ in rows]
    if len(lines) > len(keys):  # the values alone take several blocks
        return lines
    width = max(map(len, lines), default=0)
    keyed = []
    for line, key in zip(lines, keys, strict=True):
        whole = f"{line:<{width}}  {key}".rstrip()
        keyed += [whole] if len(whole) <= WIDTH else [line, shortened(key, WIDTH).rjust(WIDTH)]
    return keyed
