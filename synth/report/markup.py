"""Build HTML so that text stays text: a string is escaped unless it is `Html` already."""

from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files
from typing import Any

from synth.report.display import Shown
from synth.report.words import number

_LONGEST_UNBROKEN = 18  # characters in a cell


class Html(str):
    """Markup that is safe to put in a page."""


def join(parts: Iterable[str]) -> Html:
    return Html("".join(part if isinstance(part, Html) else escape(part) for part in parts))


def tag(name: str, *children: str, **attributes: str) -> Html:
    """An element. `class_` and `data_x` stand for `class` and `data-x`.

    >>> tag("p", "a < b", tag("b", "!"), class_="note")
    '<p class="note">a &lt; b<b>!</b></p>'
    """
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(value)}"'
        for key, value in attributes.items()
        if value
    )
    return Html(f"<{name}{written}>{join(children)}</{name}>")


def asset(name: str) -> Html:
    return Html((files("synth.report") / "assets" / name).read_text(encoding="utf-8"))


def html_file(title: str, policy: str, stylesheet: str, body: Html, mark: str = "") -> bytes:
    """A whole page under this content security policy. `mark` is markup, after the doctype."""
    head = [
        Html('<meta charset="utf-8">'),
        Html('<meta name="viewport" content="width=device-width, initial-scale=1">'),
        Html(f'<meta http-equiv="Content-Security-Policy" content="{policy}">'),
        tag("title", title),
        tag("style", asset(stylesheet)),
    ]
    html = tag("html", tag("head", *head), tag("body", body), lang="en-GB")
    return f"<!DOCTYPE html>\n{mark}{html}\n".encode(errors="replace")


def bullets(items: Sequence[str]) -> Html:
    return tag("ul", *(tag("li", item) for item in items)) if items else Html()


def aside(text: str) -> Html:
    return tag("p", text, class_="aside") if text else Html()


def breakable(name: str) -> Html:
    """A long key may wrap after its underscores and dots, as it must on a phone."""
    return Html(escape(name).replace("_", "_<wbr>").replace(".", ".<wbr>"))


def badge(word: str) -> Html:
    return tag("span", word, class_=f"badge {word}")


def named(shown: Shown, with_unit: bool = False) -> Html:
    """Its label, and in small print the key by which a study names it."""
    label = tag("span", shown.heading if with_unit else shown.label, title=shown.description)
    return join([label, " ", tag("code", breakable(shown.key), class_="key")])


def table(
    heads: Sequence[str], rows: Iterable[Sequence[Any]], *, words: Sequence[int] = (0,)
) -> Html:
    """The columns in `words` are set left and may wrap; the rest are set as numbers."""

    def cell(kind: str, column: int, value: Any) -> Html:
        text = value if isinstance(value, str) else number(value)
        long = len(text) > _LONGEST_UNBROKEN and not isinstance(text, Html)
        return tag(kind, text, class_=" ".join(["words"] * (column in words) + ["long"] * long))

    def row(kind: str, cells: Sequence[Any]) -> Html:
        return tag("tr", *(cell(kind, column, value) for column, value in enumerate(cells)))

    head = tag("thead", row("th", heads)) if heads else Html()
    body = tag("tbody", *(row("td", cells) for cells in rows))
    return tag("div", tag("table", head, body), class_="scroll")


def collapsible(title: str, *content: str, printed: bool = False) -> Html:
    """On paper it is left out, unless it is `printed` or the reader has opened it."""
    return tag("details", tag("summary", title), *content, class_="printed" * printed)
