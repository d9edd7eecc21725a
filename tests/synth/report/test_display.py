"""Labels, digits and units. pint checks the conversions, and the study's reader what is offered."""

import dataclasses
from functools import cache

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import synth
from synth import Choice, Details, Limit, Output, Problem, Real
from synth.parsing.quantities import read_quantity
from synth.report.display import Display
from synth.report.units import _IMPERIAL
from tests import rod

UNITS = [*_IMPERIAL, "degC", "rpm", ""]
SYSTEMS = st.sampled_from(["metric", "imperial"])
SIZES = st.floats(1e-3, 1e6)


@cache
def declared():
    columns = {"speed": Output("Of the shaft", "rpm", label="Shaft speed", decimals=1)}
    problem = Problem(
        {"module": Choice([1.125], "mm"), "x": Real(0.2, 0.2, label="Shift", decimals=4)},
        lambda design: {"speed": design["x"] * 50, "gain": design["x"] * 33.95},
        outputs={
            "speed": Output("Of the car", "m/s", label="Top speed"),
            "gain": Output("Over the baseline", "%"),
            "shafts": Output("Each shaft", label="The shafts", columns=columns),
        },
        details=lambda *_: Details(tables={"shafts": [{"speed": 1450.0}]}),
    )
    return synth.Result.from_json(synth.solve(problem).to_json())


def shown(unit, system="metric", limit=None, name="value", **label):
    changes = {"units": {name: unit}, "labels": {name: label}, "unit_system": system}
    limits = {name: limit} if limit else {}
    return Display(dataclasses.replace(declared(), limits=limits, **changes))[name]


def test_a_stored_result_has_the_declared_labels_and_a_column_has_its_tables():
    display = Display(declared())
    assert (display["speed"].heading, display["shafts"].label) == ("Top speed (m/s)", "The shafts")
    column = display.column("shafts", "speed")
    assert (column.heading, column.number(1450.0)) == ("Shaft speed (rpm)", "1450.0")
    assert display["x"].numbers([0.2, -0.0744371234]) == ["0.2000", "-0.0744"]
    assert display["gain"].quantity(6.7901) == "6.8 %"
    assert Display(dataclasses.replace(declared(), labels={}))["speed"].label == "Speed"


def test_a_quantity_that_ends_a_label_is_converted():
    assert shown("s", "imperial", label="Time to 45.72 m").label == "Time to 150 ft"
    assert shown("s", "imperial", label="Time to 3000 rpm").label == "Time to 3000 rpm"


def test_a_module_stays_in_millimetres_and_a_sheet_may_stay_metric():
    result = dataclasses.replace(declared(), unit_system="imperial")
    assert Display(result)["module"].quantity(1.125) == "1.125 mm"
    assert Display(result)["speed"].quantity(10.0) == "22.37 mph"
    assert Display(dataclasses.replace(result, problem="v-belt"))["speed"].unit == "ft/min"
    assert Display(result, metric=True)["speed"].quantity(10.0) == "10 m/s"


@pytest.mark.parametrize(
    ("unit", "value", "text"),
    [
        ("s", 2.35941234, "2.359 s"),
        ("h", 24000.4217, "24000 h"),
        ("mm", 602.22817, "602.23 mm"),
        ("N*m", 1e-17, "0 N·m"),
        ("um", 12.3456789, "12.3 µm"),
        ("", 3.21987654e-7, "3.22e-07"),
        ("kg", float("nan"), "n/a"),
    ],
)
def test_digits_follow_from_the_unit_and_the_size(unit, value, text):
    assert shown(unit).quantity(value) == text


@given(st.integers(1, 9_999_999), st.sampled_from([None, 0, 1, 3]))
def test_a_size_is_never_rounded_into_another(microns, decimals):
    size = shown("mm", **({} if decimals is None else {"decimals": decimals}))
    assert float(size.number(microns * 0.001)) == microns / 1000


def test_every_conversion_agrees_with_pint():
    registry = pint.UnitRegistry()
    for unit in UNITS:
        each = shown(unit, "imperial")
        expected = registry.Quantity(37.0, unit).to(each.unit).magnitude
        assert each.convert(37.0) == approx(expected, rel=1e-12), unit
    assert shown("degC", "imperial").difference(10) == "18 °F"


@given(st.sampled_from(UNITS), SYSTEMS, SIZES, st.sampled_from(["min", "max"]))
def test_an_offered_bound_reads_back_no_tighter(unit, system, bound, side):
    bound = float(f"{bound:.6g}")
    copied = read_quantity(shown(unit, system).offered(bound, side), unit)
    assert copied == approx(bound, rel=1e-4)
    assert Limit(**{side: copied}).margins(bound)[0] >= 0


@given(
    st.sampled_from(["mm", "%", "", "degC", "MPa"]),
    SYSTEMS,
    SIZES,
    st.sampled_from(["min", "max"]),
    st.sampled_from([sign * 10.0**-power for sign in (1, -1) for power in range(2, 11)] + [0]),
)
def test_a_value_reads_as_meeting_its_limit_only_if_it_does(unit, system, bound, side, share):
    bound = float(f"{bound:.6g}")
    limit, value = Limit(**{side: bound}), bound * (1 + share)
    each = shown(unit, system, limit)
    room = float(each.number(value)) - float(each.bound(bound, value))
    assert (room >= 0 if side == "min" else room <= 0) == (limit.margins(value)[0] >= 0)


def test_the_units_of_a_study_change_nothing_but_the_showing():
    metric, imperial = (rod.solve(False, **table) for table in ({}, {"units": "Imperial"}))
    assert (metric.unit_system, imperial.unit_system) == ("metric", "imperial")
    assert (imperial.best, imperial.units) == (metric.best, metric.units)
    with pytest.raises(synth.InputError, match=r'rod\.toml: units: "inch".*"metric", "imperial"'):
        rod.study(units="inch")
