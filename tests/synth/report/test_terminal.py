import dataclasses
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import synth
from synth.parsing.quantities import read_quantity
from synth.report.terminal import summary
from tests import results
from tests.studies import CAR


@pytest.mark.parametrize("make", results.EVERY_KIND)
def test_every_kind_of_result_fits_80_columns(make):
    lines = summary(make()).splitlines()
    assert max(map(len, lines)) <= 80
    assert len(lines) < 70


def test_the_car_gearbox_shows_each_pair_and_stays_short():
    text = summary(synth.run(CAR))
    assert len(text.splitlines()) < 60
    assert "centre distance is 75.5 mm, 6.8 % less than the baseline's 81 mm" in " ".join(
        text.split()
    )
    assert re.search(r"Centre distance +75.5 mm +81 mm +centre_distance", text)
    for word in ("Teeth, driving gear", "Module (mm)", "Profile shift, driven gear", "Root safety"):
        assert f"\n  {word} " in text


def test_the_evidence_is_in_words():
    text = " ".join(summary(results.toleranced()).split())
    assert results.AWKWARD in text
    assert "stress = 200.0 MPa, at most 200 MPa: margin 0 %" in text
    assert "relaxed by 1 %, it gains 0.00777 kg in mass (0.99 %)" in text
    assert "of 100 samples meet every limit" in text
    assert "FAILED stress = 200 MPa (100 +/- 1)" in text


def test_imperial_units_reach_the_values_the_limits_and_the_relaxations():
    text = " ".join(
        summary(dataclasses.replace(results.infeasible(), unit_system="imperial")).split()
    )
    assert not re.search(r"\d (mm|kg|MPa)", text.partition("Notes")[0])
    assert "Length 39.3701 in" in text
    [offered] = re.findall(r"stress at most (\d+ psi) \(25 % from 29008\)", text)
    assert 250 <= read_quantity(offered, "MPa") < 250.01


def test_a_temperature_has_its_margin_and_gain_in_degrees():
    problem = synth.Problem(
        {"oil": synth.Choice([99.5], "degC")}, dict, limits={"oil": synth.Limit(max=100)}
    )
    text = summary(dataclasses.replace(synth.solve(problem), unit_system="imperial"))
    assert "oil = 211.1 °F, at most 212 °F: margin 0.9 °F" in text


def test_bounds_of_0_that_cost_nothing_come_last_and_notes_go_by_kind():
    result = results.toleranced()
    notes = ["Round.", "Buckling is not checked.", "Warning: hot."]
    changes = {
        "best": result.best | {"remainder": 0},
        "limits": {"remainder": synth.Limit(max=0)} | result.limits,
        "margins": {"remainder": 0.0} | result.margins,
    }
    text = summary(dataclasses.replace(result, notes=notes, unchecked=notes[1:2], **changes))
    marks = ("Warning: hot.", "stress = 200", "bound of 0: remainder", "Not checked\n  - Buckling")
    places = [text.index(mark) for mark in (*marks, "Notes\n  - Round.")]
    assert places == sorted(places)


def test_the_table_of_a_parts_data_sheets_is_left_to_its_own_section():
    tables = {"sheets": [{"name": "wheel", "span": 1.5}], "pairs": [{"name": "first", "ratio": 2}]}
    profiles = [synth.Profile("wheel", [0, 1], [0, 1], table="sheets")]
    text = summary(dataclasses.replace(results.front(), tables=tables, profiles=profiles))
    assert ("Sheets" in text, "Pairs" in text) == (False, True)


def test_a_large_sweep_shows_a_few_cases():
    text = summary(results.swept(30, 30))
    assert "a sweep of 900 cases (898 feasible, 1 crashed, 1 infeasible)" in text
    assert "7 of 900 rows" in text
    assert "Design of case 3" in text


@given(st.text(max_size=200))
def test_no_text_can_steer_the_terminal(text):
    result = dataclasses.replace(
        results.front(),
        title=text,
        notes=[text],
        baseline=text,
        tables={text: [{text: text, "b": 1}]},
    )
    assert all(line.isprintable() and len(line) <= 80 for line in summary(result).split("\n"))


def test_a_claim_that_fails_in_any_case_is_told():
    cases = [case | {"claims": [{"verdict": "failed"}]} for case in results.swept().cases[4:6]]
    text = summary(dataclasses.replace(results.swept(), cases=cases))
    assert "A claim FAILED in 2 cases, first in 5." in text
