"""The unit in which a declared unit is shown: itself, or its imperial counterpart."""

import re
from dataclasses import dataclass
from functools import cache

from synth.parsing.quantities import conversion_factor

_IMPERIAL = {
    **{"mm": "in", "cm": "in", "m": "ft", "km": "mi", "1/mm": "1/in"},
    **{"mm^2": "in^2", "cm^2": "in^2", "m^2": "ft^2", "mm^3": "in^3", "L": "in^3", "mm^4": "in^4"},
    **{"m/s": "mph", "km/h": "mph", "mm/s": "in/s", "m/s^2": "ft/s^2"},
    **{"kg": "lb", "kg/m": "lb/ft", "kg/m^2": "lb/ft^2", "kg/m^3": "lb/ft^3"},
    **{"kg*m^2": "lb*ft^2", "N*m^2": "lbf*in^2"},
    **{"N": "lbf", "kN": "lbf", "N/mm": "lbf/in", "kN/mm": "lbf/in", "N/m": "lbf/ft"},
    **{"N*m": "lbf*ft", "kN*m": "lbf*ft", "N*mm": "lbf*in"},
    **{"N*m/deg": "lbf*ft/deg", "N*m/rad": "lbf*ft/rad"},
    **{"Pa": "psi", "kPa": "psi", "MPa": "psi", "N/mm^2": "psi", "GPa": "ksi", "bar": "psi"},
    **{"mm/MPa": "in/ksi", "W": "hp", "kW": "hp", "MW": "hp", "J": "ft*lbf", "kJ": "ft*lbf"},
}
_QUICKLY_READ = {"L": "dm^3"}  # the litre would wait for pint
_SYMBOLS = {"um": "µm", "degC": "°C", "degF": "°F"}
_POWERS = {"^2": "²", "^3": "³", "^4": "⁴", "*": "·"}
_AXIS = re.compile(r"(.*) \(([^()]*)\)", re.DOTALL)


@dataclass(frozen=True)
class Conversion:
    """A shown value is `scale` times the declared one, plus `offset`."""

    symbol: str
    scale: float = 1.0
    offset: float = 0.0


@cache
def conversion(unit: str, imperial: bool = False, of_a_belt: bool = False) -> Conversion:
    """A unit with no imperial counterpart, such as rpm or µm, stays as it is.

    >>> conversion("N*m").symbol, conversion("m/s", True, of_a_belt=True).symbol
    ('N·m', 'ft/min')
    """
    plain = unit
    for written, printed in (*_SYMBOLS.items(), *_POWERS.items()):
        plain = plain.replace(printed, written)
    if imperial and plain == "degC":
        return Conversion(_symbol("degF"), 1.8, 32.0)
    if not imperial or plain not in _IMPERIAL:
        return Conversion(_symbol(unit))
    shown = "ft/min" if of_a_belt and plain == "m/s" else _IMPERIAL[plain]
    return Conversion(_symbol(shown), 1 / conversion_factor(shown, _QUICKLY_READ.get(plain, plain)))


def split_axis_label(label: str) -> tuple[str, str]:
    """
    >>> split_axis_label("Speed (m/s)"), split_axis_label("Ratio")
    (('Speed', 'm/s'), ('Ratio', ''))
    """
    found = _AXIS.fullmatch(label)
    return (found[1], found[2]) if found else (label, "")


def _symbol(unit: str) -> str:
    if re.search(r"\*\*|\^\d[\d.]", unit):
        return unit
    for written, printed in _POWERS.items():
        unit = unit.replace(written, printed)
    return _SYMBOLS.get(unit, unit)
