import math
import subprocess
import sys
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from synth import InputError
from synth.parsing.quantities import read_quantity, read_tolerance

LBF, KGF, FT, IN = 4.4482216152605, 9.80665, 0.3048, 0.0254

# For each unit: spellings, and what one of them is worth, from the units' definitions.
SPELLINGS = {
    "N*m": {
        "Nm|N·m|N⋅m|N.m|N-m|N m|N*m|N×m|NM|nm|N•m|newton metres|newton-meter|Н·м|Нм": 1,
        "kN·m|kNm|KNm|kN-m|кН·м": 1e3,
        "N·mm|Nmm|mN·m|mNm": 1e-3,
        "daNm": 10,
        "ft-lb|lb-ft|ft·lbf|lbf*ft|ft-lbs|ft.lb|ft. lbs.|ftlb|lbft|LB-FT|foot-pounds": LBF * FT,
        "in-lbf|lbf·in|lb-in|in-lb|inlb|lb_f*in|pound-force inch": LBF * IN,
        "oz-in": LBF * IN / 16,
        "kgf·m|kgfm|kgf.m|kp·m|кгс·м": KGF,
    },
    "rpm": {
        "rpm|RPM|Rpm|r.p.m.|1/min|min^-1|min-1|min⁻¹|min**-1|min^(-1)|min−1|r/min|rev/min": 1,
        "об/мин|об/хв|мин⁻¹|U/min|tr/min|revs per minute|revolutions_per_minute|1 / min": 1,
        "Hz|hz|HZ|rev/s|rps|Гц": 60,
        "rad/s|rad/sec|rad·s⁻¹|рад/с": 30 / math.pi,
        "deg/s|°/s": 1 / 6,
    },
    "Hz": {"Hz|1/s|s^-1": 1, "kHz": 1e3, "rpm|1/min": 1 / 60, "rad/s": 1 / math.tau},
    "kW": {
        "kW|kw|KW|kilowatts|кВт": 1,
        "W": 1e-3,
        "MW": 1e3,
        "hp|HP|bhp|horsepower": 0.55 * LBF * FT,
        "PS|ps|CV|л.с.": 0.075 * KGF,
    },
    "MPa": {
        "MPa|mpa|Mpa|MPA|N/mm²|N/mm^2|N/mm2|N/mm**2|N·mm⁻²|МПа|Н/мм²": 1,
        "GPa": 1e3,
        "bar": 0.1,
        "psi|PSI|lb/in²|lbf/in^2": LBF / IN**2 / 1e6,
        "ksi|KSI": LBF / IN**2 / 1e3,
        "kgf/mm²": KGF,
    },
    "kg": {"kg|Kg|KG|кг": 1, "g": 1e-3, "t": 1e3, "lb|lbs|lbm": 0.45359237, "oz": 0.028349523125},
    "N": {"N|n|Н": 1, "kN|KN": 1e3, "lb|lbs|lbf|LB": LBF, "kgf": KGF},
    "N/mm": {"N/mm|kN/m": 1, "lb/in|lbf/in|lbs/inch": LBF / 25.4},
    "kg*m^2": {"kg·m²|kgm2|kgm²|kg m^2|kg-m2": 1, "lb·ft²|lb-ft^2": 0.45359237 * FT**2},
    "N/(mm*um)": {"N/(mm·µm)|N/mm/μm": 1},
    "mm": {"in|inch|inches|in.|\"|″|”|''": 25.4, "MM|мм|millimeters": 1, "µm|μm|um": 1e-3},
    "deg": {"°|º|deg|degrees|DEG": 1, "rad": 180 / math.pi},
    "m/s": {"km/h|kph|км/ч": 1 / 3.6, "mph": 0.44704, "ft/min": FT / 60},
    "h": {"h|hr|hours|H": 1, "min": 1 / 60, "s": 1 / 3600},
    "mm^2/s": {"cSt|mm²/s": 1},
    "%": {"%|％|percent": 1},
    "": {"%": 0.01},
}
CASES = [
    (written, unit, worth)
    for unit, groups in SPELLINGS.items()
    for names, worth in groups.items()
    for written in names.split("|")
]


def refusal(value, unit):
    with pytest.raises(InputError) as caught:
        read_quantity(value, unit)
    return str(caught.value)


@pytest.mark.parametrize(("written", "unit", "worth"), CASES)
def test_each_spelling_of_a_unit(written, unit, worth):
    assert read_quantity(f"2.5 {written}", unit) == pytest.approx(2.5 * worth, rel=1e-13)


@pytest.mark.parametrize(
    ("text", "unit", "number"),
    [
        ("1,5 mm", "mm", 1.5),
        ("0,125 mm", "mm", 0.125),
        ("1234,567 mm", "mm", 1234.567),
        ("1,4500 mm", "mm", 1.45),
        ("41.275 mm", "mm", 41.275),
        ("1 450 rpm", "rpm", 1450),
        ("1\u202f450\xa0rpm", "rpm", 1450),
        ("1'450 1/min", "rpm", 1450),
        ("1450/min", "rpm", 1450),
        ("1,450.0 rpm", "rpm", 1450),
        ("1.450,5 rpm", "rpm", 1450.5),
        ("1,000,000 h", "h", 1e6),
        ("1.000.000 h", "h", 1e6),
        ("−0,16mm", "mm", -0.16),
        ("– 0.16 mm", "mm", -0.16),
        ("1,450e3", "", 1450),
        ("+.5", "", 0.5),
        ("４０７ Ｎｍ", "N*m", 407),
        ("0.0755 m", "mm", 75.5),
        ("3/4 in", "mm", 19.05),
        ('1 1/2"', "mm", 38.1),
        ("1-1/2 in", "mm", 38.1),
        ("-1 1/2 in", "mm", -38.1),
        ("1½ in", "mm", 38.1),
        ("11/16in", "mm", 17.4625),
        ("14½°", "deg", 14.5),
        ("15°48'", "deg", 15.8),
        ("15° 48′ 36″", "deg", 15.81),
        ("15 deg 48 min", "deg", 15.8),
        ("15 degrees 48 minutes", "deg", 15.8),
        ("2 Mg", "kg", 2000),
        ("20 years", "h", 175_320),
        ("-0°30'", "deg", -0.5),
        ("30'", "deg", 0.5),
        ("2.95:1", "", 2.95),
        ("2", "%", 2),
        (2, "%", 2),
        ("17 Teeth", "teeth", 17),
        ("40 °C", "degC", 40),
    ],
)
def test_each_spelling_of_a_number(text, unit, number):
    assert read_quantity(text, unit) == number


@pytest.mark.parametrize(
    ("text", "unit", "readings"),
    [
        ("1,450 rpm", "rpm", ["1450 rpm", "1.450 rpm"]),
        ("-12,500", "N", ["-12500", "-12.500"]),
        ("14501/min", "rpm", ["1450 1/min", "14501 1/min"]),
        ("11/2 in", "mm", ["1 1/2", "5.5"]),
        ("150 1/s", "rpm", ["rev/s", "rad/s"]),
        ("150 с⁻¹", "rpm", ["rev/s", "rad/s"]),
        ("5 mw", "kW", ["1e-06 kW", "1000 kW"]),
        ("1500 mPa", "MPa", ["MPa", "millipascal"]),
        ("2 ton", "kg", ["tonne", "short_ton"]),
        ("20 Grad", "deg", ["deg", "gradian"]),
        ("5 mil", "mm", ["thou", "mm"]),
    ],
)
def test_an_ambiguous_spelling_gives_both_readings(text, unit, readings):
    message = refusal(text, unit)
    assert "ambiguous" in message
    assert all(reading in message for reading in readings)


@pytest.mark.parametrize(
    "text",
    [
        *("9**9**2 mm", "2*3 mm", "2 * 3", "1+1", "10^3 mm", "10³ mm", "10²", "2 x 3 mm", "1/2 mm"),
        *("3/4", "1/0 in", "(2) mm", "2 mm + 1 mm", "2 mm*2", "2 mm/2", "2 mm 2", "5 ft 6 in"),
        *("1 2 mm", "12 34", "1,2,3", "1.2.3", "1,45,000", "1 450 0", "2-3 mm", "5-", "1e", "0x10"),
        *("", " ", "mm", "about 5", "2 pi mm", "2 mm**9**9", "__import__('os')", "1" * 300, "5,"),
    ],
)
def test_expressions_and_broken_numbers_are_refused(text):
    assert "Write" in refusal(text, "mm")


@pytest.mark.parametrize(
    ("text", "unit", "fix"),
    [
        ("407 N", "N*m", '"1.5 N*m"'),
        ("407 Nm", "mm", '"1.5 mm"'),
        ("407 mN", "N*m", '"1.5 N*m"'),
        ("300 lb/ft", "N*m", '"1.5 N*m"'),
        ("41 kg·m", "N*m", "kgf·m"),
        ("200 kg", "N", "kgf"),
        ("5 lbf", "kg", '"1.5 kg"'),
        ("5 deg", "", "no unit"),
        ("5 %", "deg", '"1.5 deg"'),
        ("104 °F", "degC", '"1.5 degC"'),
        ("14 N/mm·µm", "N/(mm*um)", "N/(mm*um)"),
        ("15°75'", "deg", "60"),
        ("±2 %", "%", "±"),
    ],
)
def test_a_wrong_unit_is_refused_with_the_fix(text, unit, fix):
    assert fix in refusal(text, unit)


@pytest.mark.parametrize(
    "value", [math.nan, math.inf, -math.inf, 10**400, "nan", "-Inf mm", "1e999", "1e299 km"]
)
def test_nan_and_infinity_are_refused(value):
    assert "finite" in refusal(value, "mm")


@pytest.mark.parametrize("value", [True, None, [1], {"min": 1}])
def test_other_types_are_refused(value):
    assert "must be a number" in refusal(value, "mm")


def test_rare_units_come_from_pint():
    assert read_quantity("1 furlong", "m") == pytest.approx(201.168, rel=1e-5)
    assert read_quantity("1500 mV", "V") == 1.5
    assert read_quantity("2 W/A", "V") == 2


def test_ordinary_units_do_not_wait_for_pint():
    script = (
        "import sys; from synth.parsing.quantities import read_quantity\n"
        f"for written, unit, _ in {CASES!r}: read_quantity('2 ' + written, unit)\n"
        "print('pint' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-"], input=script.encode(), capture_output=True)
    assert done.stdout.strip() == b"False", done.stderr


@st.composite
def numerals(draw):
    """A number, and one of the ways to write it that has a single reading."""
    number = Decimal(draw(st.integers(0, 10**9))).scaleb(-draw(st.integers(0, 5)))
    marks = draw(st.sampled_from([".", ",", ".,", ",.", ". ", ", ", ",\xa0", ".\u202f", ".'"]))
    whole, _, part = f"{number:,f}".partition(".")
    if (not part and marks[1:] in (".", ",")) or (len(part) == 3 and marks[0] == ","):
        part += "0"
    text = whole.replace(",", marks[1:]) + (marks[0] + part if part else "")
    sign = draw(st.sampled_from(["", "+", "-", "−"]))
    return float(-number if sign in ("-", "−") else number), sign + text


@settings(max_examples=400)
@given(numerals(), st.sampled_from(CASES), st.sampled_from(["", " ", "  ", "\xa0"]))
def test_any_quantity_in_any_spelling_reads_back_the_same(numeral, case, gap):
    (number, text), (written, unit, worth) = numeral, case
    gap = gap or (" " if written[0] == "1" else "")
    assert read_quantity(text + gap + written, unit) == pytest.approx(number * worth, rel=1e-13)


@given(st.floats(-1e200, 1e200), st.sampled_from(list(SPELLINGS)))
def test_a_number_in_the_documented_unit_is_not_touched(number, unit):
    assert read_quantity(f"{number!r} {unit}", unit) == read_quantity(number, unit) == number


PIECES = [*"0123456789 ,.'\"/*^()-+eE°%½²⁻_:", "mm", "in", "N", "m", "min", "lb", "kg", "deg", "**"]


@settings(max_examples=400)
@given(
    st.text() | st.lists(st.sampled_from(PIECES), max_size=12).map("".join),
    st.sampled_from([*SPELLINGS, "V", "teeth"]),
)
def test_any_text_gives_a_finite_number_or_our_error(text, unit):
    for typed in (text, f"1 {text}"):
        try:
            assert math.isfinite(read_quantity(typed, unit))
        except InputError as error:
            assert str(error).isprintable()


@pytest.mark.parametrize("unit", ["", "%", "mm"])
@pytest.mark.parametrize(
    "text", ["2 %", "2 percent", "2 per cent", "2 Per-Cent", "2pct", "±2 %", "+/− 2％", "20 ‰"]
)
def test_a_tolerance_as_a_share_is_relative_in_any_spelling(text, unit):
    assert read_tolerance(text, unit) == (2, True)
