"""Drives with belts of the study's own: the paper's, unless a test gives others."""

import dataclasses
import math

import numpy as np
import pytest
import tomli_w
from scipy.optimize import brentq

import synth
from problems.belts.toothed.drive_inputs import PAPER_BELT, Inputs
from synth.model.validation import validate
from tests.problems.belts.formulation import formulated, said
from tests.studies import run_text

DUTY = {"power": 7.5, "speed": 1450, "ratio": 2, "centre_distance": {"min": 300, "max": 450}}
DUTY |= {"catalogue": [PAPER_BELT], "pulleys": "corrected"}
SMALL = {"module": 4, "cord_stiffness": 7000, "tooth_stiffness": 5, "permissible_load": 18}


def formulate(variables=None, minimise=(), maximise=(), limits=None, **inputs):
    return formulated("toothed-belt", DUTY | inputs, variables, minimise, maximise, limits)


def front(result):
    names = [*result.minimise, *result.maximise]
    return sorted(tuple(round(design[name], 6) for name in names) for design in result.designs)


def front_by_loops(power, speed, ratio, near, far, error):
    """The paper's belt, from the textbook formulas and nothing of the product's."""
    pitch = 7 * math.pi
    beta, found = math.sqrt(5.5 * pitch / 11_000), set()
    for z1, z2 in np.ndindex(201, 201):
        if min(z1, z2) < 10 or abs(z2 / z1 / ratio - 1) > 0.02 + 1e-12:
            continue
        step = 3.5 * (z2 - z1)

        def excess(a, teeth, step=step, arcs=pitch * (z1 + z2) / 2):
            spans = 2 * math.sqrt(a * a - step * step)
            return spans + arcs + 2 * step * math.asin(step / a) - teeth * pitch

        closest = max(near, 3.5 * (z1 + z2))
        for teeth in range(20, 260) if closest <= far else ():
            if not excess(closest, teeth) <= 0 <= excess(far, teeth):
                continue
            share = math.acos(step / brentq(excess, closest, far, (teeth,))) / math.pi
            in_mesh = np.floor(np.array([z1 * share, z2 * (1 - share)]) + 1e-9)
            for width in (8, 10, 12.5, 16, 20, 25, 32, 40, 50, 63, 80, 100, 125, 160, 200):
                load, half = 6e7 * power / (pitch * z1 * speed * width), beta * in_mesh / 2
                psi = half / np.tanh(half) + error * 5.5 * in_mesh * np.tanh(half) / (beta * load)
                along = np.linspace(0, half, 400)
                least = load * beta / 2 * np.cosh(along) / np.sinh(half)
                least -= error * 5.5 / beta * np.sinh(along) / np.cosh(half)
                holds = (
                    least.min() >= 0 and width <= 7 * min(z1, z2) and pitch * z1 * speed <= 1.8e6
                )
                strong = load <= 32 * min(*in_mesh, 12) / 12
                strong &= (psi * load / in_mesh).max() <= 1.5 * 32 / 12
                if holds and strong and in_mesh.min() >= 6:
                    found.add((width, 7 * max(z1, z2)))
    return sorted(
        a for a in found if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in found)
    )


@pytest.mark.parametrize(
    "case",
    [
        (7.5, 1450, 2, 300, 450, 0.005),
        (30, 960, 1, 150, 400, 0),
        (15, 730, 0.6, 250, 330, 0.015),
        (4, 2900, 2.7, 200, 340, 0.002),
    ],
)
def test_the_front_is_that_of_plain_loops(case):
    power, speed, ratio, near, far, error = case
    inputs = {"power": power, "speed": speed, "ratio": ratio, "pitch_error": error}
    result = synth.solve(formulate(**inputs, centre_distance={"min": near, "max": far}))
    assert result.status == "optimal"
    assert front(result) == front_by_loops(*case) != []


@pytest.mark.parametrize(
    "goals",
    [
        {},
        {"minimise": ["centre_distance", "load_concentration"]},
        {"minimise": ["peak_tooth_load", "belt_length", "width"]},
        {"minimise": ["width"], "maximise": ["teeth_in_mesh"]},
        {"limits": {"belt_length": {"min": 1190, "max": 1220}}},
        {"limits": {"driven_teeth_in_mesh": {"min": 15, "max": 15}}},
    ],
)
def test_bounding_loses_nothing_that_counting_finds(goals):
    variables = {
        "width": [25, 40, 63],
        "driver_teeth": {"min": 13, "max": 22},
        "driven_teeth": {"min": 24, "max": 40},
        "belt_teeth": {"min": 40, "max": 100},
        "driver_pitch_correction": 0.03,
        "driven_pitch_correction": 0.015,
    }
    problem = formulate(variables, **goals, ratio=1.8, catalogue=[PAPER_BELT, SMALL])
    counted = synth.solve(dataclasses.replace(problem, exact=None), "exact", evaluations=10**5)
    assert front(synth.solve(problem)) == front(counted) != []


def test_a_sampled_search_finds_nothing_better():
    problem = formulate(minimise=["width"], pitch_error=0.005)
    sampled = synth.solve(problem, "ga", evaluations=1500)
    assert sampled.status == "feasible"
    assert sampled.best["width"] >= synth.solve(problem).best["width"]


def test_the_chosen_drive_is_consistent():
    result = synth.solve(formulate(slack_tension=100, service_factor=1.4, layer="discrete"))
    best, pitch = result.best, 7 * math.pi
    pull = 7500 / (1450 * math.pi / 30) / (best["driver_diameter"] / 2000)
    assert best["load"] * best["width"] == pytest.approx(pull)
    assert 1.4 * best["load"] <= 32
    ideal = (pull / 2 + 100) / best["width"] * pitch / 11_000
    for row in result.tables["pulleys"]:
        assert row["pitch_correction"] == pytest.approx(ideal)
        assert row["tip_diameter"] == pytest.approx(row["teeth"] * (7 + ideal / math.pi) - 1.6)
        loads = [t["tooth_load"] for t in result.tables["teeth"] if t["pulley"] == row["name"]]
        assert sum(loads) == pytest.approx(best["load"])
        assert max(loads) / np.mean(loads) == pytest.approx(row["load_concentration"])


@pytest.mark.parametrize(
    ("limits", "name", "value"),
    [({}, "peak_tooth_load", 4), ({"load_concentration": {"max": 1.3}}, "load_concentration", 1.3)],
)
def test_the_permissible_pitch_error_just_reaches_the_limit(limits, name, value):
    problem = formulate(limits=limits)
    best = synth.solve(problem).best
    fixed = {name: best[name] for name in problem.variables}
    rated = synth.solve(formulate(fixed, pitch_error=best["permissible_pitch_error"]))
    assert rated.best[name] == pytest.approx(value)


def test_a_catalogue_sets_widths_loads_and_least_teeth():
    belt = {"pitch": 14, "cord_stiffness": 20_000, "tooth_stiffness": 6, "least_teeth": 22}
    rows = [
        belt | {"name": "wide", "width": 85, "permissible_load": 20},
        PAPER_BELT | {"width": 55, "least_teeth": 19},
        belt | {"name": "narrow", "width": 40, "permissible_load": 15},
    ]
    result = synth.solve(formulate(catalogue=rows))
    for design in result.designs:
        row = next(row for row in rows if row["width"] == design["width"])
        assert design["driver_teeth"] >= row["least_teeth"]
        assert design["load"] <= row["permissible_load"]
        assert design["belt_length"] / design["belt_teeth"] == pytest.approx(
            row.get("pitch", 7 * math.pi)
        )
    assert (85, pytest.approx(44 * 14 / math.pi)) in front(result)


def test_a_large_pulley_may_load_its_many_teeth_unevenly():
    result = synth.solve(formulate(ratio=5, centre_distance={"min": 500, "max": 800}))
    assert result.status == "optimal"
    assert result.best["driven_load_concentration"] > 2
    assert result.best["peak_tooth_load"] <= 1.5 * 32 / 12


@pytest.mark.parametrize(("power", "lifts"), [(1.5, False), (0.18, True), (0.001, True)])
def test_teeth_lift_only_under_a_load_too_light_for_any_drive(power, lifts):
    duty = {"speed": 1440, "ratio": 2.5, "centre_distance": {"min": 400, "max": 520}}
    result = synth.solve(formulate(maximise=["width"], power=power, pitch_error=0.008, **duty))
    assert result.status == "optimal"
    assert (result.best["least_tooth_load"] < 0) == said(result, "leave their flanks") == lifts


def test_a_belt_too_short_for_its_pulleys_is_infeasible():
    result = synth.solve(formulate({"driver_teeth": 20, "driven_teeth": 40, "belt_teeth": 30}))
    assert result.status == "infeasible"
    assert result.margins["pulley_clearance"] < 0


@pytest.mark.parametrize(
    ("inputs", "key"),
    [
        ({"centre_distance": {"min": 400, "max": 300}}, "centre_distance.max"),
        ({"centre_distance": [300, 400]}, "centre_distance: must be a range"),
        ({"centre_distance": "400 N"}, "centre_distance: "),
        ({"families": []}, "families"),
        ({"families": ["XL"]}, r'families\[1\].*"HTD 5M".*"AT10"'),
        ({"families": ["T5"], "catalogue": [SMALL | {"name": "T5"}]}, r"catalogue\[1\].name"),
        ({"catalogue": [SMALL | {"module": 0.1, "cord_offset": 0.6}]}, "cord_offset"),
        ({"catalogue": []}, "catalogue"),
        ({"catalogue": [SMALL, SMALL]}, r"catalogue\[2\]"),
        ({"catalogue": [SMALL | {"pitch": 8}]}, r"catalogue\[1\].pitch"),
        ({"catalogue": [SMALL | {"module": None}]}, r"catalogue\[1\].module"),
        ({"catalogue": [SMALL | {"width": 20}, PAPER_BELT]}, r"catalogue\[2\].width"),
    ],
)
def test_bad_input_names_its_key(inputs, key):
    with pytest.raises(synth.InputError, match=key):
        formulate(**inputs)


def test_a_fast_belt_is_rated_with_a_warning_and_not_designed():
    drive = {"module": 7, "width": 20, "driver_teeth": 14, "driven_teeth": 28, "belt_teeth": 56}
    cut = drive | {"driver_pitch_correction": 0, "driven_pitch_correction": 0}
    rated = synth.solve(formulate(cut, speed=9000))
    assert rated.status == "feasible" and said(rated, "Warning: belt_speed is 46.18 m/s")
    assert synth.solve(formulate(drive, speed=9000)).status == "infeasible"


def test_a_build_whose_belt_is_long_in_pitch_has_that_pitch_error():
    drive = {"module": 7, "width": 40, "driver_teeth": 14, "driven_teeth": 28, "belt_teeth": 56}
    drive |= {"driver_pitch_correction": 0.0, "driven_pitch_correction": 0.0}
    design = {name: np.array([value]) for name, value in drive.items()}
    longer = validate(Inputs, DUTY | {"catalogue": [PAPER_BELT | {"module": 7.002}]})
    built = formulate().as_built(longer, design, design)
    expected = formulate(pitch_error=0.002 * math.pi).evaluate(design)
    for name in ("load_concentration", "driven_tip_diameter"):
        assert built[name] == pytest.approx(expected[name])


T5 = {"name": "T5", "pitch": 5, "cord_stiffness": 9000, "tooth_stiffness": 5.5}
T5 |= {"permissible_load": 18.16, "least_teeth": 10, "cord_offset": 0.425}
SMALL_MOTOR = {"power": 0.75, "speed": 1440, "ratio": 3, "pulleys": None}
SMALL_MOTOR |= {"centre_distance": {"min": 200, "max": 300}}


@pytest.mark.parametrize(("given", "counted"), [({}, 12), ({"rated_teeth": 8}, 8)])
def test_fewer_teeth_in_mesh_carry_less_than_the_rated_load(given, counted):
    rows = [T5 | given | {"width": width} for width in (10, 16, 25, 32, 50)]
    designs = synth.solve(formulate(catalogue=rows, **SMALL_MOTOR)).designs
    assert min(design["teeth_in_mesh"] for design in designs) < counted
    for design in designs:
        pull = 750 / (5e-3 * design["driver_teeth"] * 24)
        assert pull <= 18.16 * design["width"] * min(design["teeth_in_mesh"] / counted, 1)
        assert design["driver_pitch_correction"] == design["driven_pitch_correction"] == 0


def test_two_belts_may_share_a_pitch_and_a_width():
    stronger = T5 | {"name": "AT5", "permissible_load": 29.3, "cord_stiffness": 17_500}
    rows = [row | {"width": 25} for row in (T5, stronger)]
    both = synth.solve(formulate(catalogue=rows, **SMALL_MOTOR)).best
    weaker = synth.solve(formulate({"belt": "t5"}, catalogue=rows, **SMALL_MOTOR)).best
    assert (both["belt"], weaker["belt"]) == ("AT5", "T5")
    assert both["pulley_diameter"] < weaker["pulley_diameter"]


@pytest.mark.parametrize(
    "centres", ["200 mm", {"min": 200, "max": 200}, {"min": "20 cm", "max": 200}]
)
def test_a_belt_fits_fixed_centres(centres):
    duty = {"power": 0.3, "ratio": 1, "centre_distance": centres, "catalogue": [T5]}
    result = synth.solve(formulate({"driver_teeth": 24, "driven_teeth": 24}, **duty))
    assert (result.status, result.best["belt_teeth"]) == ("optimal", 104)


def test_where_no_belt_fits_fixed_centres_the_nearest_are_named():
    duty = {"power": 0.3, "ratio": 1, "centre_distance": 201, "catalogue": [T5]}
    result = synth.solve(formulate({"driver_teeth": 24, "driven_teeth": 24}, **duty))
    assert result.status == "infeasible"
    assert said(result, "104 teeth (520 mm) at 200.00 mm and 105 teeth (525 mm) at 202.50 mm")


@pytest.mark.parametrize(("given", "tips"), [({}, None), ({"cord_offset": 0.254}, 12.224)])
def test_a_tip_diameter_needs_the_belts_own_cord_offset(given, tips):
    belt = {"pitch": 2, "cord_stiffness": 3000, "tooth_stiffness": 20, "permissible_load": 5}
    duty = {"power": 0.005, "speed": 600, "ratio": 5, "centre_distance": {"min": 60, "max": 100}}
    teeth = {"driver_teeth": 20, "driven_teeth": 100}
    result = synth.solve(formulate(teeth, **duty, catalogue=[belt | given], pulleys=None))
    assert result.best["driver_tip_diameter"] == pytest.approx(tips, abs=5e-4)
    assert result.tables["pulleys"][0]["tip_diameter"] == pytest.approx(tips, abs=5e-4)
    assert said(result, "There is no tip diameter") == (tips is None)


def test_a_belt_of_ones_own_may_give_its_cord_limit_and_mass():
    belt = T5 | {"cord_limit": 12, "mass_per_area": 2.4}
    best = synth.solve(formulate(catalogue=[belt], **SMALL_MOTOR)).best
    assert 1.05 * best["load"] <= 12
    speed_of_waves = math.sqrt(best["installation_tension"] / (2.4e-3 * best["width"]))
    assert best["installation_frequency"] == pytest.approx(
        500 * speed_of_waves / best["span_length"]
    )


def test_stock_pulleys_are_told_what_corrected_ones_would_gain():
    drive = {"width": 50, "driver_teeth": 20, "driven_teeth": 40, "belt_teeth": 63}
    stock, corrected = (synth.solve(formulate(drive, pulleys=k)).best for k in (None, "corrected"))
    gain = 100 * (1 - corrected["peak_tooth_load"] / stock["peak_tooth_load"])
    assert stock["correction_gain"] == pytest.approx(gain) and gain > 10
    assert (stock["gain"], corrected["correction_gain"]) == (0, 0)


@pytest.mark.parametrize(
    "goals",
    [
        {"variables": {"module": 7}},
        {"variables": {"belt_teeth": [50, 56, 63, 71], "driver_teeth": {"min": 17}}},
        {"variables": {"width": 63}},
        {"limits": {"load_concentration": {"max": 1.3}}},
    ],
)
def test_a_study_that_can_only_mean_the_papers_belt_gets_it(goals):
    unnamed = synth.solve(formulate(**goals, catalogue=None, pulleys=None))
    assert front(unnamed) == front(synth.solve(formulate(**goals, pulleys=None))) != []
    assert said(unnamed, "not on sale")


def test_builds_of_a_belt_that_shares_its_pitch_stay_that_belt(tmp_path):
    rows = [T5 | {"name": name, "width": 25} for name in ("T5", "other")]
    inputs = {key: value for key, value in SMALL_MOTOR.items() if value} | {"catalogue": rows}
    tolerances = {"catalogue[1].pitch": "0.001 mm", "width": "0.01 mm", "builds": 100}
    study = {"problem": "toothed-belt", "inputs": inputs, "tolerances": tolerances}
    assert run_text(tmp_path, tomli_w.dumps(study)).best["passing_share"] == 100
