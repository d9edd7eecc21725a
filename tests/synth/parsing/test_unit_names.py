import pint
import pytest

from synth.parsing.unit_names import UNITS

# Our names for which pint has another name. All else that pint can read must agree with it.
IN_PINT = {
    "lb lbs pound pounds": ["lb", "lbf"],
    "oz ounce ounces": ["oz", "ozf"],
    "Hz hertz hertzs Гц": ["Hz", "rps"],
    '"': ["inch", "arcsec"],
    "'": ["foot", "arcmin"],
    "PS CV ch лс кс": ["metric_horsepower"],
    "bhp whp": ["hp"],
    "rev revs r U tr giri obr об": ["turn"],
    "kp кгс": ["kgf"],
    "tf тс": ["force_metric_ton"],
    "kmh kmph": ["km/h"],
    "kgs": ["kg"],
    "lbm": ["lb"],
    "fpm": ["ft/min"],
    "Msi": ["Mpsi"],
    "pct": ["percent"],
    "° град": ["deg"],
    "‰": ["permille"],
    "т": ["t"],
    "сек": ["s"],
    "мин хв": ["min"],
    "ч час": ["h"],
    "бар": ["bar"],
    "сСт": ["cSt"],
}
LATIN = [("мк", "u"), ("рад", "rad"), ("да", "da"), ("Па", "Pa"), ("Вт", "W"), ("Дж", "J")]
LATIN += zip("мнсдкМГгН", "mncdkMGgN", strict=True)


def in_pint(name):
    for names, meanings in IN_PINT.items():
        if name in names.split():
            return meanings
    hertz = name.endswith(("Гц", "Hz", "hertz", "hertzs"))
    name = name.replace("Гц", "Hz")
    name = name[:-1] + "s" if name.endswith("с") else name
    for cyrillic, latin in LATIN:
        name = name.replace(cyrillic, latin)
    return [name, f"{name}*turn"] if hertz else [name]


def test_every_listed_unit_agrees_with_pint():
    registry = pint.UnitRegistry()
    names = [name for name in UNITS if name not in ("degC", "°C", "°С", "℃")]
    assert len(names) > 250
    for name in names:
        expected = [registry.Quantity(1.0, other).to_base_units() for other in in_pint(name)]
        assert [u.size for u in UNITS[name]] == pytest.approx(
            [quantity.magnitude for quantity in expected], rel=1e-14, abs=0
        ), name
        assert [dict(u.dimension) for u in UNITS[name]] == [
            dict(q.unit_items()) for q in expected
        ], name
