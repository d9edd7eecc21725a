import dataclasses
import math
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import synth
from problems.belts.sections import SECTIONS, SectionName
from problems.belts.v import relations
from problems.belts.v.makers import RANGES
from synth.model.problem import prepared
from tests.problems.belts.formulation import formulated, said
from tests.studies import run_text

FAN = {"power": 7.5, "speed": 1440, "ratio": 2, "centre_distance": {"min": 500, "max": 700}}
FAN |= {"service_factor": 1.2}


def formulate(variables=None, minimise=(), maximise=(), limits=None, **inputs):
    return formulated("v-belt", FAN | inputs, variables, minimise, maximise, limits)


def solve(*variables, **settings):
    return synth.solve(formulate(*variables, **settings))


def test_every_section_is_rated():
    assert list(RANGES) == list(SECTIONS) == list(get_args(SectionName))


@pytest.mark.parametrize(
    ("section", "diameter", "speed", "ratio", "printed"),
    [
        ("SPB", 140, 700, 1, 3.46),
        ("SPB", 400, 1450, 1.1, 29.83 + 0.69),
        ("SPB", 224, 2850, 2, 21.57 + 2.35),
        ("A", 100, 1450, 1.03, 2.11 + 0.03),
        ("A", 180, 100, 1, 0.55),
        ("A", 125, 2850, 1.5, 4.96 + 0.49),
        ("SPC", 400, 1775, 2, 51.84),
    ],
)
def test_the_basic_power_is_the_makers(section, diameter, speed, ratio, printed):
    assert relations.basic_power(section, diameter, speed, ratio) == approx(printed, abs=0.011)


@pytest.mark.parametrize(
    ("section", "length", "printed"),
    [
        *(("SPZ", 630, 0.83), ("SPA", 4500, 1.1), ("SPB", 1250, 0.83), ("SPC", 10_000, 1.09)),
        *(("Z", 1622, 1.15), ("A", 830, 0.85), ("B", 5040, 1.18), ("C", 1458, 0.8)),
        ("D", 10_075, 1.1),
    ],
)
def test_the_length_factor_is_the_makers(section, length, printed):
    assert relations.length_factor(section, length) == approx(printed, abs=0.012)


@given(st.floats(90, 180))
def test_the_wrap_factor_is_eulers_law_with_the_tight_side_held(wrap):
    friction = math.log(5) / math.pi
    pulls = [1 - math.exp(-friction * math.radians(each)) for each in (wrap, 180)]
    assert relations.wrap_factor(wrap) == approx(pulls[0] / pulls[1])


@pytest.mark.parametrize("section", RANGES)
def test_beyond_the_makers_table_the_pull_does_not_grow(section):
    largest, slowest = RANGES[section].largest_diameter, RANGES[section].lowest_speed
    power = relations.basic_power(section, largest, slowest)
    assert relations.basic_power(section, largest, slowest / 10) <= power / 10 * 1.001
    assert relations.basic_power(section, 2 * largest, slowest) <= 2 * power


def test_optibelts_fan_gets_its_eight_belts():
    duty = {"power": 132, "speed": 1485, "ratio": 1.8, "service_factor": 1.3}
    duty["centre_distance"] = {"min": 1300, "max": 1500}
    parts = {"section": "SPB", "driver_diameter": 280, "driven_diameter": 500, "belt_length": 4000}
    best = solve(parts, **duty).best
    printed = {"belts": 8, "centre_distance": 1383.5, "basic_power": 21.86, "length_factor": 1.02}
    printed |= {"design_power": 171.6, "belt_speed": 21.76, "flex_rate": 10.88, "pulley_width": 158}
    assert {name: best[name] for name in printed} == approx(printed, rel=1e-3)
    # The maker takes 1.0 for a wrap of 171°, and Euler's law gives less.
    assert best["wrap_factor"] == approx(0.979, abs=1e-3)
    assert 1 < best["installation_tension"] / 771 < 1.05
    assert 1 < best["shaft_load"] / 12_288 < 1.05
    assert best["tensioning_allowance"] >= 45 and best["fitting_allowance"] >= 20


def test_the_pluck_frequency_is_the_makers():
    duty = {"power": 224, "speed": 1775, "service_factor": 1.6667}
    duty["centre_distance"] = {"min": 2000, "max": 2300}
    parts = {"section": "SPC", "belts": 8, "driver_diameter": 400, "driven_diameter": 800}
    best = solve(parts | {"belt_length": 6300}, **duty).best
    printed = {"installation_frequency": 14.4, "run_in_frequency": 12.7}
    tensions = {"installation_frequency": 1505, "run_in_frequency": 1158}
    for name, frequency in printed.items():  # at the maker's tension, which is 3 % lower
        scale = math.sqrt(tensions[name] / best[name.replace("frequency", "tension")])
        assert scale * best[name] == approx(frequency, abs=0.05) and 0.98 < scale < 1
    assert best["centre_distance"] == approx(2198.4, abs=0.05)


@pytest.mark.parametrize(
    "goals",
    [
        {},
        {"minimise": ["belts", "shaft_load"]},
        {"minimise": ["installation_frequency"], "maximise": ["load_safety"]},
        {"minimise": ["centre_distance"], "limits": {"length_mismatch": {"max": 10}}},
    ],
)
def test_the_search_loses_nothing_that_counting_finds(goals):
    variables = {"section": ["SPZ", "SPA", "B"], "belts": {"max": 5}}
    variables |= {
        "driver_diameter": {"min": 90, "max": 180},
        "belt_length": {"min": 1400, "max": 2200},
    }
    variables["driven_diameter"] = {"min": 180, "max": 375}
    problem = dataclasses.replace(prepared(formulate(variables, **goals)), prepare=None)
    counted = synth.solve(dataclasses.replace(problem, exact=None), "exact", evaluations=10**6)
    names = list(problem.objectives)
    assert synth.solve(problem).front[names].to_numpy() == approx(counted.front[names].to_numpy())


@settings(max_examples=25)
@given(st.floats(-0.5, 2), st.floats(0.4, 6), st.sampled_from([720, 1440, 2900]), st.floats(1, 2))
def test_every_drive_carries_its_power_and_grips(decades, ratio, speed, factor):
    power, step = 10**decades, max(ratio, 1 / ratio)
    near = max(30 * math.cbrt(9549 * power / speed * factor), 120) * (1 + step)
    centres = {"min": near, "max": 1.5 * near}
    duty = {"power": power, "speed": speed * min(ratio, 1), "ratio": ratio}
    result = solve(**duty, centre_distance=centres, service_factor=factor)
    assert result.status == "optimal"
    for design in result.designs:
        section, belts = SECTIONS[design["section"]], design["belts"]
        assert belts * design["rated_power"] >= factor * power
        assert min(design["driver_diameter"], design["driven_diameter"]) >= section.least_diameter
        half = 500 * power / belts / design["belt_speed"]
        pressing = (
            design["installation_tension"] - section.mass_per_length * design["belt_speed"] ** 2
        )
        assert 0 < (pressing + half) / (pressing - half) <= 5.0001 ** (design["wrap_angle"] / 180)


def test_the_parts_are_a_matched_set_and_two_pulleys_of_as_many_grooves():
    result = solve({"section": "B"}, driver_shaft=38)
    best, (belt, driver, driven) = result.best, result.tables["parts"]
    assert (belt["quantity"], belt["designation"]) == (best["belts"], f"B {best['belt_length']} Ld")
    assert f"inside length {best['belt_length'] - 40} mm" in belt["description"]
    assert driver["designation"] == f"SPB {best['driver_diameter']}-{best['belts']}"
    assert "bored to 38 mm" in driver["description"] and driven["supply"] == "stock"


def test_a_hard_start_raises_the_service_factor():
    torque = 7500 / (1440 * math.pi / 30)
    gentle, hard = (solve(starting_torque=times * torque) for times in (1.7, 3))
    assert (gentle.best["design_power"], hard.best["design_power"]) == approx((9, 15))
    assert said(hard, "raises the service factor to 2.00")


def test_where_no_belt_fits_the_nearest_are_named():
    parts = {"section": "A", "driver_diameter": 100, "driven_diameter": 100}
    result = solve(parts, power=2, ratio=1, centre_distance=530)
    assert result.status == "infeasible"
    assert said(result, "A 1350 at 517.92 mm and A 1430 at 557.92 mm")


def test_the_chosen_belt_can_be_handed_to_the_ring_drive():
    best = solve({"section": "A"}).best
    inputs = {name: best[name] for name in ("driver_diameter", "driven_diameter", "belts")}
    inputs |= {"power": 7.5, "speed": 1440}
    inputs["belt"] = {"section": best["section"], "length": best["belt_length"]}
    ring = synth.solve(formulated("ring-drive", inputs, {}, ["ring_diameter"], [], {})).best
    assert ring["conventional_centre_distance"] == approx(best["centre_distance"])


def test_an_unknown_section_gets_the_known_ones():
    with pytest.raises(synth.InputError, match=r"variables.section.*SPZ.*D"):
        formulate({"section": "5V"})


def test_a_belt_that_deviates_in_length_is_still_stock(tmp_path):
    text = """problem = "v-belt"
    tolerances = { belt_length = "0.5 %", builds = 100 }
    [inputs]
    power = 5
    speed = 1440
    ratio = 2
    centre_distance = { min = 500, max = 700 }
    """
    assert run_text(tmp_path, text).best["passing_share"] == 100
