"""A power of ten in a column's header, as in "RPM x1000" or "Torque (10³ Nm)"."""

import re
from typing import NamedTuple

from synth._util.errors import InputError, quoted
from synth.parsing.numerals import tidy
from synth.parsing.unit_conversion import factors, is_unit

_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_MULTIPLIER = re.compile(
    r"""(?: (?P<sign> (?:(?<![^\W\d_])|(?<=rpm)|(?<=nm)) [xх] | [×*·÷] | (?<!1)/ ) \ ?
          | ^ | (?<=[(\[{]) | (?<=,\ ) | (?<=\ in\ ) )
    (?: 10 (?:\^|\*\*|(?=[⁻²³⁴⁵⁶])) (?P<exponent>[-⁻]?[1-6²³⁴⁵⁶¹]) | 1e\+? (?P<e>-?0?[1-6])
      | 1 (?P<zeros>(?:[,.\ ']?000){1,2}|00?) | (?P<word>(?:in\ )?thousands(?:\ of)?) )
    (?![.,]?\d) (?P<times>\ ?[x×*·](?![^\W\d_]))?""",
    re.IGNORECASE | re.VERBOSE,
)


class Multiplier(NamedTuple):
    written: str
    power: int  # of ten
    before_unit: bool  # which leaves no doubt that it multiplies the numbers

    def check(self, unit: str) -> None:
        """Refuse the forms that are also written for the opposite: "Nm x10", "mm/100"."""
        divides_length = self.written[0] in "/÷" and is_unit(unit) and factors(unit, "m")
        if not self.before_unit and (self.power < 2 or divides_length):
            raise InputError(
                f"{quoted(self.written)} could mean that the numbers are to be multiplied, or "
                f'divided. Give them unscaled, or write the unit like "(1000 {unit or "rpm"})".'
            )


def split_multiplier(text: str) -> tuple[str, Multiplier | None]:
    """A header without its multiplier, and that.

    >>> split_multiplier("Torque (10³ Nm)")
    ('Torque (Nm)', Multiplier(written='10³', power=3, before_unit=True))
    """
    for found in _MULTIPLIER.finditer(text):
        before, after = text[: found.start()], text[found.end() :].lstrip()
        opening = re.search(r"[(\[{]([^()\[\]{}]*)$", before)
        left = opening[1].strip() if opening else ""
        right = re.split(r"[()\[\]{}]", after)[0].strip()
        if (left and right) or any(side and not is_unit(side) for side in (left, right)):
            continue  # a name such as (Dyno X100), or a rate such as (N/10 mm)
        if not (found["sign"] or found["word"] or found["times"]):
            others = re.findall(r"[(\[{]([^()\[\]{}]*)[)\]}]", text)
            if not right or any(is_unit(other) for other in others):
                continue  # a condition, as in Torque (1000 rpm) (Nm)
        if opening and not (left or right):
            rest = f"{before[: opening.start()]} {after[1:]}"
        elif opening:
            rest = before.rstrip() + after
        else:
            rest = f"{before.rstrip('_ ').removesuffix(' in')} {f'({after})' if right else after}"
        return tidy(rest).rstrip(",_"), Multiplier(found[0].strip(), _power(found), bool(right))
    return text, None


def _power(found: re.Match[str]) -> int:
    if found["word"]:
        return 3
    exponent = found["exponent"] or found["e"]
    return int(exponent.translate(_SUPERSCRIPTS)) if exponent else found["zeros"].count("0")
