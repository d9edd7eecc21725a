"""The conversion factor from a written unit to the one that is wanted.

pint sees only single names that `unit_names` lacks, so it never evaluates a user's text.
"""

import itertools
import re
from functools import cache, lru_cache, reduce
from operator import mul
from typing import Any

from synth.parsing.unit_names import (
    FOOT,
    INCH,
    KILOGRAM,
    METRE,
    NEWTON,
    ONE,
    SECOND,
    TURN,
    UNITS,
    UNITS_IN_ANY_CASE,
    Unit,
)

_LONGEST_UNIT = 60
_MOST_FACTORS = 6
_SHORTEST_FOR_PINT = 5  # pint knows too many short names for one of them to be trusted
_LENGTH, _MASS, _FORCE = METRE.dimension, KILOGRAM.dimension, NEWTON.dimension
_FREQUENCY, _ANGULAR_SPEED = (SECOND**-1).dimension, (TURN / SECOND).dimension

_RESPELLINGS = [
    (re.compile(pattern, re.IGNORECASE), plain)
    for pattern, plain in (
        (r"^(?-i:(?!mPa))mpa$", "MPa"),
        (r"\br\.p\.m\b", "rpm"),
        (r"\b([лк])\. ?с\b", r"\1с"),
        (r"\b(?:lbs?|pounds?)[-_ ]f(?:orce)?\b", "lbf"),
        (r"\b(?:kg|kilograms?)[-_ ]f(?:orce)?\b", "kgf"),
        (r"\bper[ -]cent\b", "%"),
        (r"(?:^|[ _])per[ _]", "/"),
        (r"[µμ]", "u"),
        (r"''", '"'),
        (r"\*\*", "^"),
        (r"\^[({](-?\d)[)}]", r"^\1"),
        (r"° ([CF])\b", r"°\1"),
    )
]
_SUPERSCRIPTS = str.maketrans("⁻¹²³⁴", "-1234")
_TIMES = r"[ *·⋅•∙×.-]"
_FACTOR = re.compile(
    rf"""(°?[^\W\d_]+(?:_[^\W\d_]+)*|[°%‰'"℃])(?:\^?(-?[1-4]))?(?:{_TIMES}{{1,3}}(?=\D)|\.?$)"""
)


@lru_cache(maxsize=4096)
def factors(written: str, wanted: str) -> tuple[float, ...] | None:
    """What one `written` may be in `wanted`; None if `written` is no unit.

    There is no factor if the two measure different things, and several if it is ambiguous.

    >>> factors("kNm", "N*m"), factors("N", "N*m"), factors("Nx", "N*m")
    ((1000.0,), (), None)
    """
    if written == wanted:
        return (1.0,)
    listed = _meanings(wanted, any_case=False)
    targets = listed or _meanings(wanted, any_case=False, shortest_for_pint=1)
    if not targets:  # a problem's own unit, such as "teeth", converts to nothing
        return (1.0,) if written.lower() == wanted.lower() else ()
    known = False
    # Letter case carries meaning in units that only pint knows: mV is not MV.
    as_written, in_any_case = (False, 0), (True, 0)
    with_pint = (False, _SHORTEST_FOR_PINT if listed else 1)
    for any_case, shortest in (as_written, in_any_case, with_pint):
        sources = _meanings(written, any_case, shortest)
        known = known or bool(sources)
        if sizes := _sizes(sources, targets):
            return sizes
    return () if known else None


@lru_cache(maxsize=4096)
def is_unit(written: str) -> bool:
    """Whether this is made of the units in `unit_names`. pint is not asked."""
    return bool(written) and bool(_meanings(written, any_case=True))


def _sizes(sources: list[Unit], targets: list[Unit]) -> tuple[float, ...]:
    pairs = list(itertools.product(sources, targets))
    ratios = [source / target for source, target in pairs]
    sizes = [ratio.size for ratio in ratios if not ratio.dimension]
    for source, target in [] if sizes else pairs:
        if source.dimension == _FREQUENCY and target.dimension == _ANGULAR_SPEED:
            # 1/min counts revolutions. So does 1/s for some, and radians for others.
            sizes.append((source * TURN / target).size)
            if source.size == 1:
                sizes.append((source / target).size)
    return tuple({f"{size:.12g}": size for size in sizes}.values())


def _meanings(written: str, any_case: bool, shortest_for_pint: int = 0) -> list[Unit]:
    """Each thing that a unit may mean. With a `shortest_for_pint` of 0, pint is not asked."""
    choices = []
    for name, power in _parse(written) or [("", 1)]:
        units = _from_list(name, power, any_case) if written else [ONE]
        if not units and 0 < shortest_for_pint <= len(name):
            units = [unit**power for unit in _from_pint(name)]
        choices.append(units)
    return [reduce(mul, units) for units in itertools.product(*choices)]


def _parse(written: str) -> list[tuple[str, int]] | None:
    """The names in a unit, with their powers."""
    if len(written) > _LONGEST_UNIT:
        return None
    written = written.translate(_SUPERSCRIPTS)
    for pattern, plain in _RESPELLINGS:
        written = pattern.sub(plain, written)
    above, *below = (part.strip() for part in written.split("/"))
    names = [] if below and above in ("", "1") else _product(above)
    for part in below:
        bracketed = part.startswith("(") and part.endswith(")")
        divisors = _product(part[1:-1] if bracketed else part)
        # Readers disagree on whether a/b*c divides by c.
        if names is None or divisors is None or (len(divisors) > 1 and not bracketed):
            return None
        names += [(name, -power if bracketed or power > 0 else 0) for name, power in divisors]
    fit = names and len(names) <= _MOST_FACTORS and all(power for _, power in names)
    return names if fit else None


def _product(text: str) -> list[tuple[str, int]] | None:
    names, at = [], 0
    while at < len(text):
        if (found := _FACTOR.match(text, at)) is None:
            return None
        names.append((found[1], int(found[2] or 1)))
        at = found.end()
    return names or None


def _from_list(name: str, power: int, any_case: bool) -> list[Unit]:
    table = UNITS_IN_ANY_CASE if any_case else UNITS
    name = name.lower() if any_case else name
    if name in table and not (any_case and name in ("nm", "нм")):  # "NM" is no nanometre
        return [unit**power for unit in table[name]]
    units = []
    # A load and an arm may be run together: Nm, ftlb, kgm2. The power is the second one's.
    for cut in range(1, len(name)):
        for first, second in itertools.product(
            table.get(name[:cut], ()), table.get(name[cut:], ())
        ):
            load_first = first.dimension in (_FORCE, _MASS) and second.dimension == _LENGTH
            arm_first = first in (INCH, FOOT) and second.dimension == _FORCE
            if load_first or arm_first:
                units.append(first ** (1 if power > 0 else -1) * second**power)
    return units


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _from_pint(name: str) -> list[Unit]:
    try:
        zero, one = (_registry().Quantity(size, name).to_base_units() for size in (0.0, 1.0))
    except Exception:  # pint raises many kinds for a name that it cannot read
        return []
    if zero.magnitude != 0 or not 1e-30 < one.magnitude < 1e30:  # a scale with an offset, like °F
        return []
    return [Unit(float(one.magnitude), frozenset(one.unit_items()))]
