import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import synth
from problems.gears.layshaft import split
from tests.studies import STUDIES


def solve(ratios, stresses, torque=400.0, **strength):
    constant, *others = ({"permissible_contact_stress": s, **strength} for s in stresses)
    gears = [{"ratio": ratio, **mesh} for ratio, mesh in zip(ratios, others, strict=True)]
    inputs = split.Inputs(torque=torque, gears=gears, constant_mesh=constant)
    return synth.solve(split.build(inputs))


def test_the_example_holds():
    result = synth.run(STUDIES / "examples" / "gearbox-split.toml")
    assert result.status == "optimal"
    assert {claim["verdict"] for claim in result.claims} == {"reproduced"}


@given(st.floats(2.2, 5.8))
def test_with_equal_strengths_the_constant_mesh_takes_half_of_first_gear(first):
    best = solve([first, 1.5], [1500] * 3).best
    assert best["constant_mesh_ratio"] == approx(first / 2, rel=1e-6)


@given(
    st.floats(2, 7), st.floats(0.6, 0.95), st.lists(st.floats(900, 2400), min_size=3, max_size=3)
)
def test_no_split_on_a_fine_scan_is_smaller(first, top, stresses):
    u = np.linspace(1, 3, 20_001)
    loads = [(u, 400), (first / u, 400 * u), (top / u, 400 * u)]
    needs = [
        430 * (ratio + 1) * np.cbrt(torque * 1.3 / (0.3 * ratio * stress**2))
        for (ratio, torque), stress in zip(loads, stresses, strict=True)
    ]
    scanned = np.max(needs, axis=0).min()
    found = solve([first, top], stresses).best["centre_distance"]
    assert scanned * (1 - 1e-4) <= found <= scanned * (1 + 1e-12)


def test_weak_roots_enlarge_the_box_until_the_fewest_teeth_carry_the_load():
    free, bound = solve([4, 2], [2000] * 3), solve([4, 2], [2000] * 3, permissible_root_stress=200)
    distance, mesh = bound.best["centre_distance"], bound.tables["meshes"][1]
    assert distance > free.best["centre_distance"]
    pinion = 2 * distance / (mesh["ratio"] + 1)
    force = 2000 * 1.3 * mesh["torque"] / pinion
    assert force * 3.5 / (0.3 * distance * pinion / 13) == approx(200)


def test_a_size_that_is_out_of_reach_needs_no_sampled_search():
    path = STUDIES / "examples" / "gearbox-split.toml"
    least = synth.run(path).best["centre_distance"]
    result = synth.run(path, overrides={"limits.centre_distance.max": 0.9 * least})
    assert (result.status, result.convergence) == ("infeasible", [])
    assert result.best["centre_distance"] == approx(least)
