"""Gear searches keep to the range of the rating, judged here from the dimensions alone."""

import numpy as np
import pytest

from tests.problems.gears.pairs import DUTY, rated, solved, warnings

QUICK = {"search": {"evaluations": 2500}}
BOX = {"torque": 20, "speed": 3000, "gears": [{"ratio": 2.5, "hours": 5}, {"ratio": 1}]}


def test_a_front_of_mass_and_efficiency_has_neither_foils_nor_rattling_giants():
    goals = {"minimise": "mass", "maximise": "efficiency"}
    front = solved(DUTY | {"ratio": 3}, {}, objectives=goals, **QUICK).front
    assert len(front) > 10
    assert (front["face_width"] / front["module"]).min() > 3 - 1e-6
    assert front["dynamic_factor"].max() < 2 + 1e-6
    beta = np.radians(front["helix_angle"])
    cos_beta_b = np.sqrt(1 - (np.sin(beta) * np.cos(np.radians(20))) ** 2)
    base = (front["teeth_1"] + front["teeth_2"]) * front["module"] * np.cos(np.radians(20)) / 2
    sin_alpha_wn = np.sqrt(cos_beta_b**2 - (base / front["centre_distance"]) ** 2)
    assert np.degrees(np.arcsin(sin_alpha_wn)).between(15 - 1e-6, 25 + 1e-6).all()


def test_a_narrow_pair_that_exists_is_rated_with_a_warning():
    result = rated(DUTY, teeth_1=30, teeth_2=60, module=4, face_width=8)
    assert result.status == "feasible"
    assert ["face_modules is 2" in warning for warning in warnings(result)] == [True]


def test_what_the_study_has_fixed_outside_the_range_stops_no_search():
    teeth = {"teeth_1": 19, "teeth_2": 17, "module": 3, "helix_angle": 0}
    result = solved(DUTY, teeth | {"shift_1": 0.6, "shift_2": 0.6}, **QUICK)
    assert result.status == "optimal"
    assert "working_pressure_angle" in warnings(result)[0]


@pytest.mark.parametrize("variables", [{}, {"centre_distance": 200}])
def test_a_tiny_load_still_gets_a_pair(variables):
    duty = {"torque": 0.02, "speed": 3000, "life": 1000, "ratio": 3}
    assert solved(duty, variables, **QUICK).status == "optimal"


def test_a_fast_pair_is_kept_out_of_its_resonance():
    duty = {"torque": 100, "speed": 18_000, "life": 1000, "ratio": 3}
    best = solved(duty, {}, objectives={"maximise": "efficiency"}, **QUICK).best
    load = best["tangential_force"] / best["face_width"]
    assert not 0.5 + 0.35 * min(load / 100, 1) ** 0.5 + 1e-6 < best["resonance_ratio"] < 1.15 - 1e-6


def test_a_box_has_no_face_under_three_modules_unless_the_study_allows_it():
    inputs = BOX | {"modules": [3], "helix_angles": [0], "width_ratio": 0.1}
    wide, narrow = (
        solved(inputs | more, {}, "layshaft-gearbox") for more in ({}, {"min_face_modules": 2})
    )
    assert (wide.status, wide.best["centre_distance"], warnings(wide)) == ("optimal", 90, [])
    assert narrow.best["centre_distance"] < 90
    assert "face_modules" in warnings(narrow)[0]


def test_a_lightly_loaded_planetary_stage_has_faces_of_three_modules():
    duty = {"torque": 0.5, "speed": 500, "life": 10, "ratio": 4}
    few = {"module": 2, "planets": 3, "sun_teeth": [18, 21]}
    result = solved(duty, few, "planetary-stage")
    assert (result.status, result.best["face_width"]) == ("feasible", 6)
