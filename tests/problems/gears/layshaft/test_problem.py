import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import synth
from problems.gears.layshaft import problem as layshaft
from synth.model.population import evaluate_designs
from tests.problems.gears.layshaft.plain_enumeration import lightest_mass
from tests.studies import CAR, edited, run_text

GIVEN = {"dynamic": 1.05, "face_contact": 1.15, "face_root": 1.12, "transverse": 1.0}


@pytest.fixture(scope="module")
def car():
    return synth.run(CAR)


def test_the_car_gearbox_is_proved_at_75_5_mm_against_81_by_the_rule_of_thumb(car):
    assert car.status == "optimal"
    assert (car.best["centre_distance"], car.best["baseline_centre_distance"]) == (75.5, 81.0)


def test_each_pair_of_the_car_gearbox_closes_and_gives_its_ratio(car):
    constant, *gears = meshes = car.tables["meshes"]
    split = constant["teeth_2"] / constant["teeth_1"]
    overall = [split * gear["teeth_2"] / gear["teeth_1"] for gear in gears]
    assert overall == approx([2.95, 1.94, 1.34, 0.68], rel=0.02)
    for mesh in meshes:
        teeth, cos_beta = mesh["teeth_1"] + mesh["teeth_2"], np.cos(np.radians(mesh["helix_angle"]))
        alpha = math.atan(math.tan(math.radians(20)) / cos_beta)
        working = math.acos(teeth * mesh["module"] / cos_beta / 2 * math.cos(alpha) / 75.5)
        opening = math.tan(working) - working - math.tan(alpha) + alpha
        shifts = opening * teeth / (2 * math.tan(math.radians(20)))
        assert mesh["shift_1"] + mesh["shift_2"] == approx(shifts, abs=1e-9)
        assert mesh["contact_safety"] >= 1
        assert mesh["root_safety"] >= 1.2


@settings(max_examples=25)
@given(
    torque=st.floats(60, 300),
    first=st.floats(2.0, 3.6),
    top=st.sampled_from([0.8, 1.0, 1.4]),
    modules=st.sampled_from([[2.5], [3.0], [2.5, 3.5]]),
    helix_angles=st.sampled_from([[0], [15], [10, 28]]),
    load_factors=st.sampled_from([GIVEN, {}]),
    coprime_teeth=st.booleans(),
    max_axial_force=st.sampled_from([None, None, 1000]),
    shaft_diameters=st.sampled_from([{}, {"input": 45, "layshaft": 42, "output": 50}]),
)
def test_the_exact_search_agrees_with_plain_enumeration(first, top, **given):
    inputs = layshaft.Inputs(
        **given,
        speed=3000,
        gears=[{"ratio": first, "hours": 3}, {"ratio": top, "hours": 40}],
        ratio_tolerance=3,
        max_teeth=48,
        shift_step=0.2,
        face_width_step=4,
    )
    distances = [58.0, 66.5, 73.0, 81.0, 90.5]
    problem = layshaft.build(inputs)
    variables = {**problem.variables, "centre_distance": synth.Choice(distances)}
    problem = dataclasses.replace(problem, variables=variables, details=None)
    result = synth.solve(problem, evaluations=100)
    for distance in distances:
        if math.isfinite(mass := lightest_mass(inputs, distance)):
            assert result.status == "optimal"
            assert result.best["centre_distance"] == distance
            assert result.best["mass"] == approx(mass, rel=1e-7)
            return
    assert result.status == "infeasible"


def test_a_case_that_is_too_small_gets_the_nearest_box_and_the_limit_it_misses(tmp_path):
    text = edited(CAR, extra='centre_distance = "70 mm"\n[search]\nevaluations = 200\n')
    result = run_text(tmp_path, text)
    assert (result.status, result.best["centre_distance"]) == ("infeasible", 70)
    assert min(result.margins["contact_safety"], result.margins["root_safety"]) < 0
    assert result.front.empty


@pytest.mark.parametrize(
    ("goals", "other", "sign"),
    [
        ('minimise = ["centre_distance", "mass"]', "mass", -1),
        ('minimise = ["centre_distance"]\nmaximise = ["contact_ratio"]', "contact_ratio", 1),
    ],
)
def test_a_front_starts_at_the_smallest_box_and_gains_with_each_step(tmp_path, goals, other, sign):
    extra = f"[objectives]\n{goals}\n[variables]\ncentre_distance = {{ max = 82 }}\n"
    result = run_text(tmp_path, edited(CAR, extra=extra))
    front = result.front
    assert (result.status, front["centre_distance"][0]) == ("optimal", 75.5)
    assert len(front) > 1
    assert (sign * np.diff(front[other]) > 0).all()


@pytest.mark.parametrize(("driver", "evaluations"), [("de", 6000), ("tpe", 60)])
def test_sampling_drivers_run_and_never_beat_the_proof(tmp_path, driver, evaluations):
    extra = f'[search]\ndriver = "{driver}"\nevaluations = {evaluations}\n'
    result = run_text(tmp_path, edited(CAR, extra=extra))
    assert result.status in (["feasible"] if driver == "de" else ["feasible", "infeasible"])
    assert result.status == "infeasible" or result.best["centre_distance"] >= 75.5


def test_eight_gears_each_get_their_ratio():
    ratios = [5.0, 3.4, 2.4, 1.8, 1.35, 1.0, 0.82, 0.66]
    gears = [{"ratio": ratio, "hours": 20} for ratio in ratios]
    inputs = layshaft.Inputs(torque=600, speed=2000, gears=gears, load_factors=GIVEN)
    result = synth.solve(layshaft.build(inputs))
    overall = [mesh["overall_ratio"] for mesh in result.tables["meshes"][1:]]
    assert result.status == "optimal"
    assert overall == approx([ratio for ratio in ratios if ratio != 1], rel=0.02)


def test_too_large_a_grid_is_refused():
    lists = {"modules": np.linspace(2, 4, 900), "helix_angles": np.linspace(10, 30, 900)}
    with pytest.raises(synth.InputError, match="fewer modules"):
        synth.run(CAR, overrides={name: values.tolist() for name, values in lists.items()})


def test_a_box_that_misses_a_limit_claims_no_gain(car):
    problem = layshaft.build(layshaft.Inputs(**car.inputs | {"torque": 450}))
    evaluated = evaluate_designs(problem, [car.best]).row(0)
    outputs = problem.details(problem, evaluated).outputs
    assert evaluated["contact_safety"] < 1
    assert "baseline_centre_distance" in outputs
    assert "gain" not in outputs


def test_a_baseline_outside_the_searched_splits_is_pointed_out():
    gears = [{"ratio": 0.9, "hours": 10}, {"ratio": 0.6, "hours": 10}]
    result = synth.run(CAR, overrides={"gears": gears})
    assert result.best["gain"] < 0
    assert any("min_constant_mesh_ratio" in note for note in result.notes)
