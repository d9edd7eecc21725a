"""Split typed text into its number and the rest, whichever way the number is written."""

import re
import unicodedata
from typing import NamedTuple

_PLAIN: dict[int, int | str] = {
    **{wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)},  # full-width ASCII
    **dict.fromkeys(map(ord, "\t\n\r\xa0\u2002\u2003\u2007\u2009\u200a\u202f\u3000"), " "),
    **dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff"), ""),
    **dict.fromkeys(map(ord, "−–‒‑‐"), "-"),
    **dict.fromkeys(map(ord, "′’‘´"), "'"),
    **dict.fromkeys(map(ord, "″”“"), '"'),
    **dict.fromkeys(map(ord, "º˚"), "°"),
    **dict.fromkeys(map(ord, "⁄∕"), "/"),
    # NFKC alone would run "1½" together as 11/2, and turn 10³ into 103.
    **{ord(c): " " + unicodedata.normalize("NFKC", c).replace("⁄", "/") for c in "½¼¾⅛⅜⅝⅞⅓⅔"},
}
_NUMBER = re.compile(
    r"""(?P<sign>[+-]?)\ ?
    (?: (?P<whole> [1-9]\d{0,2} (?P<group>[,.\ '_]) \d{3} (?:(?P=group)\d{3})* (?!\d) | \d+ )
        | (?=[.,]\d) )
    (?: (?P<mark>[.,]) (?P<part>\d*) )?
    (?P<exponent>[eE][+-]?\d+)?""",
    re.ASCII | re.VERBOSE,
)


class Numeral(NamedTuple):
    """A number as it reads where the decimal mark is a point, and where it is a comma.

    Each is in Python's spelling, or None if the text cannot be read that way.
    """

    by_point: str | None
    by_comma: str | None
    rest: str

    @property
    def is_ambiguous(self) -> bool:
        return None not in (self.by_point, self.by_comma) and self.by_point != self.by_comma

    @property
    def usual(self) -> str:
        """The reading by point, if there is one."""
        return self.by_point or self.by_comma or ""


def tidy(text: str) -> str:
    """The text with plain spaces, signs and digits in place of their typographic forms."""
    return " ".join((text if text.isascii() else text.translate(_PLAIN)).split())


def split_number(text: str) -> Numeral | None:
    """The number that tidy `text` starts with.

    >>> split_number("1,450 rpm")
    Numeral(by_point='1450', by_comma='1.450', rest='rpm')
    >>> split_number("1.234,5")
    Numeral(by_point=None, by_comma='1234.5', rest='')
    """
    found = _NUMBER.match(text)
    if found is None:
        return None
    sign, whole, group, mark, part, exponent = found.groups("")
    if mark and (mark == group or (mark == "," and not part)):
        return None
    digits = whole.replace(group, "") if group else whole
    number = f"{sign}{digits}{'.' if mark else ''}{part}{exponent}"
    readings = {
        decimal: None if decimal == group or mark not in ("", decimal) else number
        for decimal in ".,"
    }
    if group in readings and not mark and whole.count(group) == 1:
        readings[group] = f"{sign}{whole.replace(group, '.')}{exponent}"
        if exponent:  # nobody groups the digits before an exponent
            readings["," if group == "." else "."] = None
    return Numeral(readings["."], readings[","], text[found.end() :].lstrip())
