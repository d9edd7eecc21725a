"""The proof of a sized pair, against plain enumeration, and the shifts that it may choose."""

import numpy as np
import pytest
from pytest import approx

from tests.problems.gears.enumeration import formulated, least
from tests.problems.gears.pairs import solved

DUTY = {"torque": 200, "speed": 3000, "life": 5000, "ratio": 2.6, "ratio_tolerance": 3}
GRID = {"teeth_1": [17, 20, 25, 29], "teeth_2": [44, 45, 51, 53, 64, 66, 75]}
GRID |= {"module": [1.75, 2, 2.5, 3], "helix_angle": [0, 9, 18], "face_width": [*range(16, 50, 3)]}
SHIFTS = {"shift_1": [0, 0.3, 0.6], "shift_2": [-0.4, 0, 0.4]}
RING = {"teeth_2": [-each for each in GRID["teeth_2"]]}
SPECTRUM = [{"torque": 330, "hours": 1}, {"torque": 170, "speed": 4000, "hours": 200}]


@pytest.mark.parametrize("objective", ["centre_distance", "mass"])
@pytest.mark.parametrize(
    ("inputs", "variables", "limits"),
    [
        ({}, SHIFTS, {}),
        ({"oil": {"load_stage": 9}, "accuracy_grade": 7, "backlash": 0.1}, SHIFTS, {}),
        ({"spectrum": SPECTRUM}, SHIFTS, {"efficiency": {"min": 99.1}}),
        ({"ratio": -2.6}, SHIFTS | RING, {}),
        ({}, {"shift_1": SHIFTS["shift_1"], "centre_distance": [80, 92, 95, 100, 112]}, {}),
        ({"torque": 100}, SHIFTS | {"centre_distance": [88, 89, 91, 92]}, {}),
    ],
)
def test_no_pair_of_a_small_grid_is_better(objective, inputs, variables, limits):
    tables = {"objectives": {"minimise": [objective]}, "limits": limits}
    result = solved(DUTY | inputs, GRID | variables, **tables)
    problem = formulated("gear-pair", DUTY | inputs, GRID | variables, **tables)
    assert "No pair on the grid is better" in result.notes[0]
    assert result.best[objective] == approx(least(problem, objective), rel=1e-9)


def test_free_shifts_and_helix_are_proved_on_the_steps_that_the_note_states():
    variables = {"teeth_1": [20, 25], "teeth_2": [51, 53, 64, 66], "module": [2, 2.5]}
    variables |= {"helix_angle": {"min": 8, "max": 14}, "face_width": [30, 34, 38]}
    shifts = np.arange(-5, 9) / 10
    problem = formulated("gear-pair", DUTY, variables)
    wanted = least(
        problem, "centre_distance", helix_angle=range(8, 15), shift_1=shifts, shift_2=shifts
    )
    result = solved(DUTY, variables)
    assert (result.status, result.best["centre_distance"]) == ("optimal", approx(wanted, rel=1e-9))


@pytest.mark.parametrize(("ratio", "pinion", "wheel"), [(3.15, 1, 2), (0.4, 2, 1)])
def test_the_pinion_gets_no_negative_shift_and_no_less_than_its_wheel(ratio, pinion, wheel):
    result = solved(DUTY | {"ratio": ratio, "ratio_tolerance": 1}, {})
    assert result.status == "optimal"
    assert result.best[f"shift_{pinion}"] >= max(result.best[f"shift_{wheel}"], 0)


def test_a_study_that_sets_a_shift_keeps_it():
    result = solved(DUTY, {"shift_1": -0.2, "helix_angle": 15})
    assert (result.status, result.best["shift_1"]) == ("optimal", -0.2)


def test_a_pair_that_lies_between_the_steps_is_found_but_not_called_optimal():
    sizes = {"teeth_1": 25, "teeth_2": 66, "module": 2.5, "shift_1": 0.2, "shift_2": 0}
    limits = {"axial_force": {"min": 1150, "max": 1200}}  # from 10.35° to 10.81°
    result = solved(DUTY, sizes, limits=limits)
    assert result.status == "feasible"
    assert 10.3 < result.best["helix_angle"] < 10.9


SMALL = {"teeth_1": 25, "teeth_2": 66, "module": [2, 2.5], "shift_1": 0.2, "shift_2": 0}


def test_a_narrow_range_that_only_a_weak_pair_meets_on_the_grid_is_still_met_between_steps():
    """F_a = 2 T sin β / (z m): 6° gives 836 N with a module of 2. With 2.5, 7° and 8° miss far."""
    variables = SMALL | {"face_width": 30}
    result = solved(DUTY, variables, limits={"axial_force": {"min": 834, "max": 838}})
    assert (result.status, result.best["module"]) == ("feasible", 2.5)
    assert result.best["axial_force"] == approx(836, abs=2 + 1e-6)


def test_a_limit_between_the_grids_best_and_the_continuous_best_is_met():
    variables = SMALL | {"module": 2, "face_width": 34}
    on_grid = solved(DUTY, variables)
    limit = on_grid.best["centre_distance"] * (1 - 1e-4)
    result = solved(DUTY, variables, limits={"centre_distance": {"max": limit}})
    assert (on_grid.status, result.status) == ("optimal", "feasible")


def test_a_pair_that_is_far_too_small_is_infeasible_by_its_strength():
    result = solved(DUTY, GRID | SHIFTS, limits={"centre_distance": {"max": 62}})
    missed = {name for name, margin in result.margins.items() if margin < 0}
    assert result.status == "infeasible"
    assert missed and missed <= {"contact_safety", "root_safety"}
