"""The belts that ship, against their makers' tables and examples."""

import dataclasses
import math
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import synth
from problems.belts.toothed.makers import FAMILIES, FamilyName
from synth.model.problem import prepared
from tests.problems.belts.formulation import formulated, said
from tests.studies import run_text

MOTOR = {"power": 0.75, "speed": 1440, "ratio": 3, "centre_distance": {"min": 300, "max": 450}}


def formulate(variables=None, minimise=(), maximise=(), limits=None, **inputs):
    return formulated("toothed-belt", MOTOR | inputs, variables, minimise, maximise, limits)


def solve(*variables, **settings):
    return synth.solve(formulate(*variables, **settings))


def rate(belt, width, teeth, length, **duty):
    """A drive of these parts, wherever its centres fall."""
    drive = {"belt": belt, "width": width, "belt_teeth": round(length / FAMILIES[belt].pitch)}
    drive |= {"driver_teeth": teeth[0], "driven_teeth": teeth[1]}
    anywhere = {"ratio": teeth[1] / teeth[0], "centre_distance": {"min": 1, "max": 5000}}
    return solve(drive, **anywhere | duty).best


def test_the_families_that_a_study_may_name_are_those_that_ship():
    assert list(get_args(FamilyName)) == list(FAMILIES)
    for family in FAMILIES.values():
        assert not (family.lengths % family.pitch).any()


# The makers' figures in kW, from their tables for this width and length. None is a knot of ours.
@pytest.mark.parametrize(
    ("belt", "width", "length", "teeth", "speed", "power"),
    [
        ("HTD 5M", 15, 750, 18, 100, 2.9 * 1.89 * 100 / 9549.3),
        ("HTD 5M", 25, 750, 36, 2500, 3.5 * 3.38 * 2500 / 9549.3),
        ("HTD 5M", 9, 750, 24, 1000, 0.291),
        ("HTD 3M", 9, 330, 40, 2000, 0.3695),
        ("GT2 3M", 9, 330, 34, 1400, 1.74 * 1.5 * 1400 / 9549.3),
        ("GT2 5M", 15, 750, 32, 1800, 11.98 * 1800 / 9549.3),
        ("HTD 8M", 20, 1000, 36, 1200, 4.63),
        ("HTD 8M", 50, 2000, 44, 2850, 12.6 * 2.73 * 1.2),
        ("HTD 14M", 40, 2100, 44, 1450, 29.4),
        ("HTD 14M", 85, 1400, 34, 700, 13.9 * 2.5 * 0.9),
        ("T5", 10, 750, 24, 1400, 1.730 * 24 * 12 / 1000),
        ("T10", 25, 1500, 30, 2400, 9.58 * 30 * 12 * 2.5 / 1000),
        ("AT5", 16, 750, 20, 500, 1.207 * 20 * 10 * 1.6 / 1000),
        ("AT10", 50, 1500, 18, 4500, 21.4 * 18 * 9 * 5 / 1000),
    ],
)
def test_the_rating_lies_just_below_the_makers(belt, width, length, teeth, speed, power):
    rated = rate(belt, width, (teeth, teeth), length, speed=speed)["rated_power"]
    assert 0.93 * power <= rated <= power


def test_a_rubber_belt_loses_a_fifth_of_its_rating_for_each_tooth_below_six():
    full, four = (rate("HTD 5M", 15, (14, other), 400) for other in (14, 72))
    assert (full["teeth_in_mesh"], four["teeth_in_mesh"]) == (7, 4)
    assert four["rated_power"] == approx(0.6 * full["rated_power"])


def test_a_drive_that_speeds_up_is_rated_on_its_small_pulley():
    down = rate("HTD 8M", 30, (24, 72), 1200, speed=3000)
    up = rate("HTD 8M", 30, (72, 24), 1200, speed=1000)
    for name in ("rated_power", "tooth_load_safety", "installation_tension", "shaft_load"):
        assert up[name] == approx(down[name])


def test_a_pulley_too_small_for_its_speed_is_not_rated():
    assert rate("HTD 8M", 30, (24, 24), 800, speed=3400)["spare_teeth"] < 0
    assert rate("HTD 14M", 40, (28, 28), 1400, speed=3600)["spare_speed"] < 0


def test_continentals_roll_table_needs_100_mm_to_start_and_50_mm_to_run():
    duty = {"power": 10, "speed": 800, "ratio": 1, "centre_distance": 625, "service_factor": 1}
    teeth = {"driver_teeth": 25, "driven_teeth": 25}
    running = solve(teeth, families=["AT10"], **duty).best
    assert (running["width"], 50 / running["load_safety"]) == (50, approx(47.9, abs=0.1))
    started = solve(teeth, families=["AT10"], starting_torque=300, **duty)
    best = started.best
    assert started.tables["parts"][0]["designation"] == "100 AT10/1500"
    assert 100 / best["starting_safety"] == approx(85.4, abs=0.1)
    assert best["cord_safety"] == approx(16_000 / 7539, rel=5e-3)
    assert best["installation_tension"] >= 7539 / 2


def test_optibelts_textile_machine_is_fitted_as_its_manual_says():
    best = rate("HTD 8M", 30, (36, 56), 1200, power=18.5, speed=2850)
    printed = {"centre_distance": 415.22, "span_length": 414.44, "belt_speed": 13.68}
    printed |= {"installation_tension": 744, "installation_frequency": 78.88}
    printed |= {"tensioning_allowance": 1.66, "driver_teeth_in_mesh": 17}
    assert {name: best[name] for name in printed} == approx(printed, rel=1e-3)
    # The maker takes the spans as parallel.
    assert best["shaft_load"] == approx(1488 * 414.44 / 415.22, rel=1e-3)
    assert best["fitting_allowance"] >= 22


@pytest.mark.parametrize(
    ("belt", "teeth", "tips"),
    [
        *(("HTD 5M", 140, 221.674), ("HTD 3M", 72, 67.99), ("HTD 8M", 56, 141.23)),
        *(("HTD 14M", 64, 282.41), ("GT2 3M", 40, 37.44), ("GT2 5M", 44, 68.89)),
        *(("T5", 48, 75.55), ("T10", 32, 100.0), ("AT5", 48, 75.15), ("AT10", 40, 125.45)),
    ],
)
def test_the_tip_diameters_are_the_catalogues(belt, teeth, tips):
    best = rate(belt, 25, (teeth, teeth), 2520)
    assert best["driver_tip_diameter"] == approx(tips, abs=0.025)


def test_a_belt_of_100_teeth_on_20_and_30():
    assert rate("HTD 5M", 15, (20, 30), 500)["centre_distance"] == approx(187.331, abs=5e-4)


def test_the_stock_study_gets_three_lines_to_order():
    result = solve(families=["HTD 5M", "T5", "AT5"])
    best, (belt, driver, driven) = result.best, result.tables["parts"]
    assert {row["supply"] for row in result.tables["parts"]} == {"stock"}
    assert belt["designation"] == f"{5 * best['belt_teeth']}-5M-{best['width']}"
    assert driver["designation"] == f"{best['driver_teeth']}-5M-{best['width']}"
    assert driven["designation"] == f"{3 * best['driver_teeth']}-5M-{best['width']}"
    assert best["load_safety"] >= 1.3 and not result.baseline
    assert said(result, "are assumed")


@pytest.mark.parametrize(
    "goals",
    [
        {},
        {"minimise": ["shaft_load", "belt_length"]},
        {"minimise": ["width"], "maximise": ["tooth_load_safety"]},
        {"minimise": ["centre_distance"]},
        {"maximise": ["cord_safety"], "limits": {"length_mismatch": {"max": 5}}},
    ],
)
def test_the_search_of_the_stock_loses_nothing_that_counting_finds(goals):
    variables = {"width": [15, 16, 25], "belt_teeth": {"min": 100, "max": 160}}
    variables |= {"driver_teeth": {"min": 19, "max": 31}, "driven_teeth": {"min": 38, "max": 61}}
    duty = {"ratio": 2, "centre_distance": {"min": 180, "max": 290}, "starting_torque": 10}
    problem = prepared(formulate(variables, **goals, **duty, families=["HTD 5M", "AT5"]))
    problem = dataclasses.replace(problem, prepare=None)
    counted = synth.solve(dataclasses.replace(problem, exact=None), "exact", evaluations=10**6)
    names = list(problem.objectives)
    assert synth.solve(problem).front[names].to_numpy() == approx(counted.front[names].to_numpy())


@settings(max_examples=30)
@given(st.floats(-2, math.log10(30)), st.floats(1, 8), st.sampled_from([720, 960, 1440, 2900]))
def test_every_ordinary_duty_gets_a_drive_that_holds(decades, ratio, speed):
    power = 10**decades
    torque = 9549.3 * power / speed
    near = max(30 * math.cbrt(torque) * (1 + ratio), 100)
    centres = {"min": near, "max": 1.5 * near}
    result = solve(power=power, speed=speed, ratio=ratio, centre_distance=centres)
    assert result.status == "optimal"
    for design in result.designs:
        family = FAMILIES[design["belt"]]
        pull = 2000 * torque / design["driver_diameter"]
        assert design["belt_length"] in family.lengths
        assert design["width"] in [each.width for each in family.widths]
        assert design["rated_power"] >= 1.3 * power * (1 - 1e-9)
        assert design["installation_tension"] > pull / 2
        assert design["driven_teeth"] / design["driver_teeth"] == approx(ratio, rel=0.02001)


def test_a_pulley_is_made_to_order_only_where_stock_has_no_drive():
    duty = {"power": 0.2, "ratio": 7, "families": ["T5"]}
    result = solve(**duty)
    assert [row["supply"] for row in result.tables["parts"]] == ["stock", "stock", "made to order"]
    assert said(result, "no drive with two stock pulleys")
    assert solve(**duty, pulleys="stock").status == "infeasible"


def test_a_listed_motor_pulley_still_gets_a_stock_mate():
    best = solve({"driver_teeth": 24}, families=["HTD 5M"]).best
    assert (best["driven_teeth"], best["special_pulleys"]) == (72, 0)


def test_a_pulley_has_room_for_its_shaft():
    designs = solve(driver_shaft=28).designs
    assert min(design["driver_diameter"] for design in designs) >= 56


def test_shafts_too_close_are_told_how_far_apart_they_must_be(tmp_path):
    head = 'problem = "toothed-belt"\n[inputs]\npower = 5\nspeed = 960\nratio = 6\n'
    head += 'families = ["HTD 8M"]\npulleys = "stock"\n'
    refused = run_text(tmp_path, head + "centre_distance = { min = 100, max = 150 }")
    (needed,) = (
        change["relaxed"]
        for change, *others in (each["changes"] for each in refused.conflict["relaxations"])
        if change["limit"] == "centre_distance" and not others
    )
    assert said(refused, "need centres of")
    again = run_text(tmp_path, head + f"centre_distance = {{ min = 100, max = {needed} }}")
    assert again.status == "optimal"


def test_builds_of_a_stock_drive_fail_where_the_power_passes_its_rating(tmp_path):
    text = """problem = "toothed-belt"
    tolerances = { power = "50 %", builds = 200, distribution = "uniform" }
    variables = { driver_teeth = 24 }
    inputs = { power = 0.7, speed = 1440, ratio = 3, centre_distance = { min = 300, max = 450 }, \
service_factor = 1, families = ["HTD 5M"] }
    """
    best = run_text(tmp_path, text).best
    expected = 100 * np.clip(best["load_safety"] - 0.5, 0, 1)
    assert 50 < best["passing_share"] == approx(expected, abs=1)
