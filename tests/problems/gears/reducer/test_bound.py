"""The reducer's proof and its bound, against plain enumeration of small grids, and its baseline."""

import pytest
from pytest import approx

from tests.problems.gears.enumeration import formulated, least
from tests.problems.gears.reducer.duties import DUTY, L, P, S, column, reducer, small


def stage(number, **values):
    return {f"stage_{number}_{name}": value for name, value in values.items()}


def parallel(number, pinions, wheels, modules, widths, shifts=([0.2, 0.6], [-0.2, 0.2])):
    sizes = {"pinion_teeth": pinions, "wheel_teeth": wheels, "module": modules, "helix_angle": 12}
    return stage(number, **sizes, face_width=widths, pinion_shift=shifts[0], wheel_shift=shifts[1])


ONE_SHIFT = ([0.3], [0])
TWO = parallel(1, [19, 24], [57, 64, 76, 80], [1.75, 2.25], [14, 18, 22, 28])
TWO |= parallel(2, [21, 27], [57, 63, 72, 80], [2, 2.5], [22, 27, 33, 40])
THREE = parallel(1, [19, 24], [57, 76], [1.75, 2.25], [14, 20, 28], ONE_SHIFT)
THREE |= parallel(2, [21, 27], [63, 80], [2, 2.75], [22, 30, 40], ONE_SHIFT)
THREE |= parallel(3, [23, 28], [64, 69, 80], [3, 3.5], [35, 45, 60], ONE_SHIFT)
SUN = {"planets": 3, "module": [1.5, 2], "sun_shift": [0.2, 0.6], "planet_shift": [0, 0.3]}
MIXED = parallel(1, [19, 24], [38, 47], [1.75, 2.25], [16, 22, 28], ONE_SHIFT)
MIXED |= stage(2, **SUN, sun_teeth=[21, 27], planet_teeth=[26, 27, 33], ring_teeth=[75, 93, 96])
MIXED |= stage(2, face_width=[16, 20, 25, 32])
STEPPED = stage(1, **SUN, sun_teeth=[21, 24], planet_teeth=[45, 48], small_planet_teeth=[21, 24])
STEPPED |= stage(1, ring_teeth=[87, 90, 96], small_planet_shift=[0.2, 0.5])
STEPPED |= stage(1, face_width=[10, 14, 20], ring_face_width=[20, 27, 35])
SPECTRUM = [{"torque": 90, "hours": 1}, {"torque": 50, "speed": 2000, "hours": 99}]


@pytest.mark.parametrize(
    ("inputs", "grid", "status"),
    [
        ({}, TWO, "optimal"),
        ({"spectrum": SPECTRUM, "oil": {"load_stage": 8}, "ratio_tolerance": 6}, TWO, "optimal"),
        ({"stages": [P, L]}, MIXED, "optimal"),
        ({"stages": [P, P, P], "ratio": 27, "ratio_tolerance": 5}, THREE, "feasible"),
        ({"stages": [S], "ratio_tolerance": 12}, STEPPED, "feasible"),
    ],
)
def test_no_train_of_a_small_grid_is_lighter(inputs, grid, status):
    result = reducer(inputs, grid, search={"evaluations": 100})
    lightest = least(formulated("reducer", DUTY | inputs, grid), "mass")
    assert (result.status, result.best["mass"]) == (status, approx(lightest, rel=1e-9))
    assert 0 < result.best["mass_bound"] <= result.best["mass"]
    assert any("above mass_bound" in note for note in result.notes) == (status == "feasible")


def test_a_limit_on_the_whole_leaves_the_bound_that_the_stages_give():
    free = reducer({}, TWO)
    limits = {"efficiency": {"min": free.best["efficiency"] + 0.05}}
    held = reducer({}, TWO, limits=limits, search={"evaluations": 100})
    assert held.status == "feasible"
    assert held.best["mass_bound"] == approx(free.best["mass"], rel=1e-9)
    assert held.best["mass"] >= least(formulated("reducer", DUTY, TWO, limits=limits), "mass")


def test_the_baseline_is_the_lightest_with_the_handbooks_split():
    result, rule = small(), 0.8 * 9 ** (2 / 3)
    by_rule = small(limits={"stage_1_ratio": {"min": 0.97 * rule, "max": 1.03 * rule}})
    assert by_rule.status == "optimal"
    assert column(by_rule, "stages", "ratio")[0] == approx(rule, rel=0.03)
    assert result.best["baseline_mass"] == approx(by_rule.best["mass"], rel=0.005)
    assert result.best["gain"] == approx(
        100 - 100 * result.best["mass"] / result.best["baseline_mass"]
    )
    assert "Niemann" in result.baseline
