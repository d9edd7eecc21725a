"""What a workbook's number means, given the format that it is shown in."""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

from synth.parsing.diametral_pitch import is_pitch_unit
from synth.parsing.numerals import tidy
from synth.parsing.unit_conversion import is_unit

# Quoted text; an escaped, padding or filling character; a colour or condition; or one character.
_TOKEN = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|General|E[+-]|.', re.IGNORECASE)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+\.?\d*)\]")
_COMPARISONS = {
    **{"<": operator.lt, "<=": operator.le, "=": operator.eq},
    **{">": operator.gt, ">=": operator.ge, "<>": operator.ne},
}
_SCALING_COMMAS = re.compile(r"[0#?](,+)(?![0#?,])")
_THOUSANDS = {"k": 1, "K": 1, "M": 2}  # as in 1.2k


class _Section(NamedTuple):
    condition: re.Match[str] | None
    per_cent: bool
    thousands: int  # how many times the number is divided by 1,000
    text: str


def as_shown(value: float, number_format: str) -> str:
    """The value in full, on the scale and with the unit that its format shows.

    >>> as_shown(1200, '0.0," kNm"'), as_shown(0.075, "0%"), as_shown(0.075, "0.0_%")
    ('1.2 kNm', '7.5 %', '0.075')
    """
    sections = _sections(number_format)
    _, per_cent, thousands, text = next((s for s in sections if _holds(s, value)), sections[0])
    if per_cent:
        return f"{100 * value / 1000**thousands:.15g} %"
    if text in _THOUSANDS and (thousands or not is_unit(text)):
        return f"{value * 1000 ** (_THOUSANDS[text] - thousands):.15g}"
    if thousands:  # text that is no unit may undo the scale, so it stays, to be refused
        return f"{value / 1000**thousands:.15g} {text}".rstrip()
    return f"{value!r} {text}" if is_unit(text) or is_pitch_unit(text) else repr(value)


def _holds(section: _Section, value: float) -> bool:
    found = section.condition
    return found is None or bool(_COMPARISONS[found[1]](value, float(found[2])))


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[_Section]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(number_format):
        if token == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return list(map(_section, parts))


def _section(tokens: list[str]) -> _Section:
    code = "".join(token for token in tokens if len(token) == 1)
    return _Section(
        condition=next(filter(None, map(_CONDITION.fullmatch, tokens)), None),
        per_cent="%" in code,
        thousands=len("".join(_SCALING_COMMAS.findall(code))),
        text=tidy("".join(map(_text, tokens))),
    )


def _text(token: str) -> str:
    if token[0] in '"\\':
        return token[1:-1] if token[0] == '"' else token[1:]
    return token if len(token) == 1 and (token.isalpha() or token in " °‰") else ""
