"""Read a quantity such as "407 N·m" as a plain number in a given unit.

This is the one reader of numbers in studies, tables and flags. It evaluates nothing, and where
text can be read in two ways it gives both and refuses.
"""

import math
import re
from collections.abc import Iterable
from functools import lru_cache
from numbers import Real

from synth._util.errors import InputError, quoted, shortened
from synth.parsing.diametral_pitch import diametral_pitch, is_pitch_unit, takes_pitch
from synth.parsing.numerals import split_number, tidy
from synth.parsing.unit_conversion import factors, is_unit
from synth.parsing.unit_names import AMBIGUOUS

_LONGEST_QUANTITY = 200
_LARGEST_NUMBER = 1e300
_CHOOSE = "Write the one that you mean."
# Most cells of a long table are this plain, and skip the slower patterns.
_BARE = re.compile(r"-?\d{1,20}(?:\.\d{1,20})?", re.ASCII)
_CLEAN = re.compile(rf"({_BARE.pattern})(?: ([A-Za-z][A-Za-z*/-]*))?", re.ASCII)
_FRACTION = re.compile(r"([+-]?) ?(?:(\d+)[ -]+)?(\d+) ?/ ?(\d+) ?(.*)", re.ASCII)
_WITH_FRACTIONS = ("in", "ft", "hp", "deg")
_POINT_GROUPED = re.compile(r"\s*([1-9]\d{0,2})\.(\d\d0)(?!\d)(.+)", re.ASCII)
_COUNTED_IN_THOUSANDS = ("rpm", "h", "N", "N*m", "MPa")
_PART = r"(\d+(?:[.,]\d+)?)"
_DEGREES_AND_MINUTES = re.compile(
    rf"""([+-]?) ?(\d+) ?(?:°|deg|degrees?) ?{_PART} ?(?:'|min|minutes?|arcmin)"""
    rf"""(?: ?{_PART} ?(?:"|''|s|sec|seconds?|arcsec))?""",
    re.ASCII | re.IGNORECASE,
)
# An operator, or a digit that is neither the 1 of "1/min" nor a power of a unit.
_ARITHMETIC = re.compile(r"^[-+*^,.:(×·]|[+=;]|\d\d|[05-9]|^[2-4]| [2-4]")
_PLUS_MINUS = re.compile(r"^(±|\+ ?/? ?-)")
_SHARE = re.compile(r"(%|‰|per[ -]?cent|pct|ppm)\.?$", re.IGNORECASE)


def read_quantity(value: object, unit: str, name: str = "") -> float:
    """`value` in `unit`. A bare number is taken to be in `unit` already.

    The `name` of the quantity tells whether it may be given as a diametral pitch.

    >>> read_quantity("1 1/2 in", "mm"), read_quantity("50 Hz", "rpm")
    (38.1, 3000.0)
    """
    if isinstance(value, str):
        if len(value) > _LONGEST_QUANTITY:
            raise InputError(f"{quoted(value)} is too long for a number. {_example(unit)}")
        pitch = diametral_pitch(value)
        number = _read_text(value, unit) if pitch is None else _from_pitch(pitch, unit, name)
    elif isinstance(value, Real) and not isinstance(value, bool):
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
    else:
        raise InputError(f"must be a number. {_example(unit)}")
    if not abs(number) < _LARGEST_NUMBER:
        raise InputError(f"must be a finite number. {_example(unit)}")
    return number


def read_tolerance(value: object, unit: str) -> tuple[float, bool]:
    """The size of a tolerance, and whether that is in per cent of the nominal value.

    >>> read_tolerance("±2 per cent", "mm"), read_tolerance("+/- 0.1 in", "mm")
    ((2.0, True), (2.54, False))
    """
    if isinstance(value, str):
        value = _PLUS_MINUS.sub("", tidy(value))
    relative = isinstance(value, str) and bool(_SHARE.search(value))
    return read_quantity(value, "%" if relative else unit), relative


def is_quantity(text: str) -> bool:
    """Whether tidy text is a number, alone or with a unit from `unit_names`."""
    if _BARE.fullmatch(text):
        return True
    if len(text) > _LONGEST_QUANTITY or (numeral := split_number(text)) is None:
        return False
    if not numeral.rest or is_pitch_unit(numeral.rest):
        return True
    if fraction := _FRACTION.fullmatch(text):
        return not fraction[5] or is_unit(fraction[5])
    return bool(_DEGREES_AND_MINUTES.fullmatch(text)) or (
        is_unit(numeral.rest) and not is_unit(text)  # "1/min" is a unit
    )


def has_unit(text: str) -> bool:
    """Whether tidy text goes on after its number or fraction."""
    if _BARE.fullmatch(text):
        return False
    if fraction := _FRACTION.fullmatch(text):
        return bool(fraction[5])
    numeral = split_number(text)
    return numeral is not None and bool(numeral.rest)


def thousands_warning(text: str) -> str | None:
    """A warning for text like "1.450 rpm": nobody needs that last zero, but to group thousands."""
    found = _POINT_GROUPED.fullmatch(text)
    if not found or not is_unit(written := tidy(found[3])):
        return None
    if all(factors(written, unit) != (1.0,) for unit in _COUNTED_IN_THOUSANDS):
        return None
    return (
        f"{quoted(text)} is read as {float(f'{found[1]}.{found[2]}'):g} {written}. "
        f"If you mean {found[1]}{found[2]}, leave out the point."
    )


def with_unit(number: float, unit: str) -> str:
    """A number and its unit, for a message."""
    return f"{number:.10g} {unit}".rstrip()


def ambiguous(text: str, readings: Iterable[str], fix: str = _CHOOSE) -> InputError:
    return InputError(f"{quoted(text)} is ambiguous: it could be {' or '.join(readings)}. {fix}")


def conversion_factor(written: str, unit: str) -> float:
    """What one `written` is in `unit`. Anything but a single answer is an InputError."""
    if written != unit and written in AMBIGUOUS and factors(AMBIGUOUS[written][0], unit):
        raise ambiguous(written, AMBIGUOUS[written])
    found = factors(written, unit)
    if found is None:
        raise InputError(f"{quoted(written)} is not a known unit. {_example(unit)}")
    if len(found) > 1:
        readings = (with_unit(size, unit) for size in found)
        if factors("rad/s", unit) and factors(written, "1/s") == (1.0,):
            raise ambiguous(written, ("rev/s", "rad/s"))
        raise ambiguous(written, readings, "Mind the capitals, or use another unit.")
    if not found:
        wanted = f"be converted to {unit}" if unit else "be a pure number"
        by_weight = re.sub("(?i)kg(?!f)", "kgf", written)
        if by_weight != written and factors(by_weight, unit):
            fix = f"If you mean kilograms of force, write {quoted(by_weight)}."
        else:
            fix = _example(unit)
        raise InputError(f"{quoted(written)} cannot {wanted}. {fix}")
    return found[0]


def _example(unit: str) -> str:
    return f'Write it like "1.5 {unit}".' if unit else "Write it like 1.5, with no unit."


@lru_cache(maxsize=4096)
def _read_text(typed: str, unit: str) -> float:
    text = tidy(typed)
    if clean := _CLEAN.fullmatch(text):
        number, written = float(clean[1]), clean[2]
    elif angle := _DEGREES_AND_MINUTES.fullmatch(text):
        number, written = _degrees(angle), "deg"
    elif fraction := _FRACTION.fullmatch(text):
        number, written = _fraction(fraction, unit), fraction[5]
    else:
        number, written = _decimal(text, unit)
    factor = conversion_factor(written, unit) if written else 1.0
    return number if factor == 1 else _rounded(number * factor)


def _rounded(number: float) -> float:
    """Without a conversion's last-bit noise, so that "0.0755 m" lies on a grid in mm."""
    return float(f"{number:.14g}")


def _from_pitch(pitch: float, unit: str, name: str) -> float:
    if not takes_pitch(name):
        raise InputError(f"takes no diametral pitch; only a module does. {_example(unit)}")
    if pitch == 0:
        raise InputError('a diametral pitch must be above 0. Write it like "20 DP".')
    return _rounded(conversion_factor("in", unit) / pitch)


def _decimal(text: str, unit: str) -> tuple[float, str]:
    numeral = split_number(text)
    if numeral is None:
        if re.match(r"(?i)[+-]?(nan|inf|infinity|∞)(?!\w)", text):
            raise InputError(f"must be a finite number. {_example(unit)}")
        fix = "Drop the ± sign." if text.startswith(("±", "+/-", "+-")) else _example(unit)
        raise InputError(f"{quoted(text)} is not a number. {fix}")
    written = numeral.rest
    if not unit and written.replace(" ", "") == ":1":  # a ratio
        written = ""
    if written != unit and _ARITHMETIC.search(written):
        raise InputError(
            f"{quoted(text)} is not one number and one unit, and nothing is calculated here. "
            f"{_example(unit)}"
        )
    typed = text.removesuffix(numeral.rest)
    if numeral.is_ambiguous and "," in typed:
        both = (f"{n} {shortened(written)}".strip() for n in numeral[:2])
        raise ambiguous(text, both, "Write the one that you mean, without the comma.")
    if written.startswith("/") and typed.endswith("1") and numeral.usual[:-1].strip("+-."):
        both = (f"{n} 1{shortened(written)}" for n in (numeral.usual[:-1], numeral.usual))
        raise ambiguous(text, both)
    return float(numeral.usual), written


def _fraction(parts: re.Match[str], unit: str) -> float:
    sign, whole, above, below, written = parts.groups("")
    if not any(factors(written or unit, name) == (1.0,) for name in _WITH_FRACTIONS):
        raise InputError(
            f"{quoted(parts[0])} is a division, and nothing is calculated here; only inches, "
            f"feet, degrees and horsepower take fractions. {_example(unit)}"
        )
    if int(above) >= int(below):
        if not whole and 0 < int(above[1:] or 0) < int(below):
            both = (f"{above[0]} {above[1:]}/{below}", f"{int(above) / int(below):g}")
            raise ambiguous(parts[0], both)
        raise InputError(f'{quoted(parts[0])} is not a proper fraction. Write it like "1 3/4 in".')
    return (-1 if sign == "-" else 1) * (int(whole or 0) + int(above) / int(below))


def _degrees(parts: re.Match[str]) -> float:
    degrees, minutes, seconds = (float(n.replace(",", ".")) for n in parts.groups("0")[1:])
    if max(minutes, seconds) >= 60:
        raise InputError(f"{quoted(parts[0])} has 60 or more minutes or seconds. Keep them below.")
    angle = _rounded(degrees + minutes / 60 + seconds / 3600)
    return -angle if parts[1] == "-" else angle
