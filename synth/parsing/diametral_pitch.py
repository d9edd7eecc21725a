"""Diametral pitch: the one unit that is the reciprocal of what it measures.

Only a length whose name ends in "module" or "modules" takes it, so a slip elsewhere is refused.
"""

import re

from synth.parsing.numerals import split_number, tidy

_UNIT = r"(?:d\.?p\.?|diametral[ _-]pitch)"
_PITCH = re.compile(rf"(?P<before>[\d.,]+)[ -]?{_UNIT}|{_UNIT}[ =]*(?P<after>[\d.,]+)", re.I)


def is_pitch_unit(written: str) -> bool:
    return bool(re.fullmatch(_UNIT, written, re.I))


def takes_pitch(name: str) -> bool:
    return bool(re.search(r"(?:^|[._])modules?(?:\[\d+\]|\.min|\.max)?$", name))


def diametral_pitch(value: object) -> float | None:
    """The teeth per inch of diameter, if that is what `value` states.

    >>> diametral_pitch("20 DP"), diametral_pitch("DP 2,5"), diametral_pitch("20 mm")
    (20.0, 2.5, None)
    """
    found = _PITCH.fullmatch(tidy(value)) if isinstance(value, str) else None
    numeral = split_number(found["before"] or found["after"]) if found else None
    return float(numeral.usual) if numeral and not numeral.rest else None
