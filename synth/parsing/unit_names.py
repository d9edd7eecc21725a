"""The units that engineers write, by every usual name. A test holds them to pint's values.

They are listed here because pint takes 0.4 s to start, and gives many of these names to other
units: to it "Nm" is a yarn count and "PS" is petasiemens.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass


@dataclass(frozen=True)
class Unit:
    size: float  # in SI units
    # Powers of the base units. The radian is one, or else 50 Hz would be 477 rpm.
    dimension: frozenset[tuple[str, float]] = frozenset()

    def __mul__(self, other: "Unit") -> "Unit":
        powers = dict(self.dimension)
        for base, power in other.dimension:
            powers[base] = powers.get(base, 0) + power
        return Unit(self.size * other.size, frozenset(p for p in powers.items() if p[1]))

    def __rmul__(self, number: float) -> "Unit":
        return Unit(number * self.size, self.dimension)

    def __pow__(self, power: int) -> "Unit":
        powers = frozenset((base, own * power) for base, own in self.dimension if power)
        return Unit(self.size**power, powers)

    def __truediv__(self, other: "Unit") -> "Unit":
        return self * other**-1


def _base(name: str) -> Unit:
    return Unit(1.0, frozenset({(name, 1)}))


ONE = Unit(1.0)
METRE, KILOGRAM, SECOND, RADIAN = map(_base, ("meter", "kilogram", "second", "radian"))
NEWTON = KILOGRAM * METRE / SECOND**2
TURN = 2 * math.pi * RADIAN
DEGREE = math.pi / 180 * RADIAN
INCH, FOOT = 0.0254 * METRE, 0.3048 * METRE
_MINUTE, _HOUR = 60 * SECOND, 3600 * SECOND
_PASCAL, _WATT = NEWTON / METRE**2, NEWTON * METRE / SECOND
_GRAVITY = 9.80665 * METRE / SECOND**2
_POUND = 0.45359237 * KILOGRAM
_LBF, _KGF = _POUND * _GRAVITY, KILOGRAM * _GRAVITY
HORSEPOWER = 550 * _LBF * FOOT / SECOND
METRIC_HORSEPOWER = 75 * _KGF * METRE / SECOND

# By its Latin symbol, each prefix in Cyrillic and as a word, and its size.
_PREFIXES = {
    "": ("", "", 1.0),
    "n": ("н", "nano", 1e-9),
    "u": ("мк", "micro", 1e-6),
    "m": ("м", "milli", 1e-3),
    "c": ("с", "centi", 1e-2),
    "d": ("д", "deci", 0.1),
    "da": ("да", "deca", 10.0),
    "k": ("к", "kilo", 1e3),
    "M": ("М", "mega", 1e6),
    "G": ("Г", "giga", 1e9),
}
# Each unit in Latin letters, in Cyrillic and as words, and the prefixes that it takes.
_METRIC = [
    ("m м metre meter", "n u m c d k", METRE),
    ("g г gram", "m k M", 1e-3 * KILOGRAM),
    ("s с second", "u m", SECOND),
    ("rad рад radian", "u m", RADIAN),
    ("N Н newton", "m c da k M", NEWTON),
    ("Pa Па pascal", "m k M G", _PASCAL),
    ("W Вт watt", "m k M", _WATT),
    ("J Дж joule", "m k M", NEWTON * METRE),
    ("Hz Гц hertz", "m k M", SECOND**-1),
    ("Hz Гц hertz", "m k M", TURN / SECOND),
]
# A name that is listed twice has both meanings, and the quantity decides between them.
_OTHERS = [
    ('in inch inches "', INCH),
    ("ft foot feet '", FOOT),
    ("yd yard yards", 3 * FOOT),
    ("thou", 1e-3 * INCH),
    ("uin", 1e-6 * INCH),
    ("micron microns", 1e-6 * METRE),
    ("mi mile miles", 5280 * FOOT),
    ("t tonne tonnes т", 1e3 * KILOGRAM),
    ("kgs", KILOGRAM),
    ("lb lbs lbm pound pounds", _POUND),
    ("lb lbs lbf pound pounds", _LBF),
    ("oz ounce ounces", 1 / 16 * _POUND),
    ("oz ozf ounce ounces", 1 / 16 * _LBF),
    ("slug slugs", _LBF * SECOND**2 / FOOT),
    ("kip kips", 1e3 * _LBF),
    ("kgf kp кгс", _KGF),
    ("gf", 1e-3 * _KGF),
    ("tf тс", 1e3 * _KGF),
    ("sec secs сек", SECOND),
    ("min mins minute minutes мин хв", _MINUTE),
    ("h hr hrs hour hours ч час", _HOUR),
    ("day days", 24 * _HOUR),
    ("yr year years", 365.25 * 24 * _HOUR),
    ("deg degs degree degrees ° град", DEGREE),
    ("arcmin '", 1 / 60 * DEGREE),
    ('arcsec "', 1 / 3600 * DEGREE),
    ("rev revs revolution revolutions turn turns r U tr giri obr об", TURN),
    ("rpm", TURN / _MINUTE),
    ("krpm", 1e3 * TURN / _MINUTE),
    ("rps", TURN / SECOND),
    ("kph kmh kmph", 1e3 * METRE / _HOUR),
    ("mph", 5280 * FOOT / _HOUR),
    ("fpm", FOOT / _MINUTE),
    ("fps", FOOT / SECOND),
    ("psi", _LBF / INCH**2),
    ("ksi kpsi", 1e3 * _LBF / INCH**2),
    ("Mpsi Msi", 1e6 * _LBF / INCH**2),
    ("bar бар", 1e5 * _PASCAL),
    ("hp bhp whp horsepower", HORSEPOWER),
    ("PS CV ch лс кс", METRIC_HORSEPOWER),
    ("Wh", _WATT * _HOUR),
    ("kWh", 1e3 * _WATT * _HOUR),
    ("cSt сСт", 1e-6 * METRE**2 / SECOND),
    ("cP", 1e-3 * _PASCAL * SECOND),
    ("% percent pct", 0.01 * ONE),
    ("‰", 1e-3 * ONE),
    ("ppm", 1e-6 * ONE),
    ("degC °C °С ℃", _base("celsius")),  # converts to no other scale
]


def _named() -> Iterator[tuple[str, Unit]]:
    for names, prefixes, unit in _METRIC:
        latin, cyrillic, *words = names.split()
        for prefix in ("", *prefixes.split()):
            in_cyrillic, as_word, size = _PREFIXES[prefix]
            spelt = [as_word + word + plural for word in words for plural in ("", "s")]
            for name in (prefix + latin, in_cyrillic + cyrillic, *spelt):
                yield name, size * unit
    for names, unit in _OTHERS:
        yield from ((name, unit) for name in names.split())


UNITS: dict[str, list[Unit]] = defaultdict(list)
UNITS_IN_ANY_CASE: dict[str, list[Unit]] = defaultdict(list)
for _name, _unit in _named():
    UNITS[_name].append(_unit)
    UNITS_IN_ANY_CASE[_name.lower()].append(_unit)

# Whole units that mean different things to different people, and what each could be.
AMBIGUOUS = {
    "mPa": ("MPa", "millipascal"),
    "mil": ("thou", "mm"),
    "mils": ("thou", "mm"),
    "ton": ("tonne", "short_ton"),
    "tons": ("tonne", "short_ton"),
    "grad": ("deg", "gradian"),
    "Grad": ("deg", "gradian"),
}
