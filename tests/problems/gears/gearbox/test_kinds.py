"""Two-shaft boxes, reverses, layouts, and what a gearbox's study may not say."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import synth
from problems.gears import two_shaft
from problems.gears.gearbox.whole.layouts import layouts
from problems.gears.layshaft import problem as layshaft
from problems.gears.rating import rate_pairs
from problems.gears.shifts import centre_distances
from synth.model.validation import validate

GEARS = [{"ratio": 2.6, "hours": 5}, {"ratio": 1.0, "hours": 50}]
DUTY = {"torque": 135, "speed": 5500, "gears": GEARS, "modules": [2, 2.5], "helix_angles": [0, 20]}


def solved(module, **inputs):
    return synth.solve(module.build(module.Inputs(**DUTY | inputs)))


def test_a_two_shaft_box_rates_each_pair_at_the_input_torque_and_says_what_it_leaves_out():
    result = solved(two_shaft)
    conditions = two_shaft.Inputs(**DUTY).conditions()
    names = ("teeth_1", "teeth_2", "module", "helix_angle", "shift_1", "face_width")
    for gear, pair in zip(GEARS, result.tables["meshes"], strict=True):
        alone = rate_pairs(
            conditions,
            **{name: pair[name] for name in names},
            **{"torque": 135, "speed": 5500, "hours": gear["hours"]},
            centre_distance=result.best["centre_distance"],
        )
        assert pair["ratio"] == approx(gear["ratio"], rel=0.02)
        assert pair["contact_safety"] == approx(alone["contact_safety"])
    assert result.status == "optimal"
    for unchecked in ("Shafts and bearings are", "Scuffing is"):
        assert any(note.startswith(f"{unchecked} not checked") for note in result.notes)


def test_each_further_check_can_only_make_the_box_larger():
    oil = {"temperature": 110, "load_stage": 10}
    alone, oiled, whole = (
        solved(two_shaft, **more).best for more in ({}, {"oil": oil}, {"oil": oil, "shafts": {}})
    )
    assert alone["centre_distance"] < oiled["centre_distance"] <= whole["centre_distance_bound"]
    assert min(oiled["scuffing_safety"], whole["scuffing_safety"]) >= 1.5
    assert whole["centre_distance"] <= 1.03 * whole["centre_distance_bound"]


def test_the_idler_has_seven_tenths_of_its_root_strength_in_both_meshes():
    result = solved(two_shaft, gears=[*GEARS, {"ratio": -2.8, "hours": 1}])
    reverse, [idler] = result.tables["meshes"][-1], result.tables["idler"]
    conditions = two_shaft.Inputs(**DUTY).conditions()
    conditions = conditions._replace(rack=conditions.rack._replace(shorten_tips=False))
    teeth = np.array([reverse["teeth_1"], idler["idler_teeth"], reverse["teeth_2"]])
    shifts = np.array([reverse["shift_1"], idler["idler_shift"], reverse["shift_2"]])
    sizes = {name: reverse[name] for name in ("module", "helix_angle", "face_width")}
    distances = centre_distances(
        teeth[:2] + teeth[1:],
        sizes["module"],
        sizes["helix_angle"],
        shifts[:2] + shifts[1:],
        conditions.rack,
    )
    meshes = rate_pairs(
        conditions,
        **{"teeth_1": teeth[:2], "teeth_2": teeth[1:], "shift_1": shifts[:2], "hours": 1},
        **{"torque": 135 * teeth[:2] / teeth[0], "speed": 5500 * teeth[0] / teeth[:2]},
        **sizes,
        centre_distance=distances,
    )
    roots = np.concatenate([meshes["root_safety_1"] * [1, 0.7], meshes["root_safety_2"] * [0.7, 1]])
    assert reverse["root_safety"] == approx(roots.min())
    assert reverse["contact_safety"] == approx(meshes["contact_safety"].min())
    assert (result.status, reverse["overall_ratio"]) == ("optimal", approx(-2.8, rel=0.02))


def test_a_case_with_no_room_names_the_part_and_the_gear_beside_it():
    row = {"designation": "=big", "kind": "tapered", "bore": 30, "outer_diameter": 90, "width": 23}
    row |= {"dynamic_rating": 60e3, "static_rating": 60e3}
    result = solved(two_shaft, centre_distance=80, shafts={"bearings": [row]})
    assert [name for name, margin in result.margins.items() if margin < 0] == ["bearing_gap"]
    [warning] = (note for note in result.notes if "do not fit side by side" in note)
    assert "the input shaft's rear bearing, beside gear_" in warning


def test_a_bearing_above_its_usual_speed_draws_a_warning():
    result = solved(two_shaft, speed=14_000, helix_angles=[20], shafts={})
    [rear] = (row for row in result.tables["bearings"][1::2] if row["shaft"] == "input")
    usual = {"tapered": 3.5e5, "deep-groove": 5.5e5}[rear["kind"]]
    share = 100 * 14_000 * (rear["bore"] + rear["outer_diameter"]) / 2 / usual
    assert 100 < share <= result.best["bearing_speed"] * (1 + 1e-9) <= 200
    assert any(f"{rear['designation']} turns at 14,000 rpm" in note for note in result.notes)


@given(st.integers(2, 8), st.booleans(), st.booleans(), st.sampled_from([layshaft, two_shaft]))
def test_every_layout_has_each_gear_once_and_the_direct_one_first(count, reverse, direct, module):
    ratios = [*np.geomspace(4, 1.0 if direct else 1.1, count), *[-3.0] * reverse]
    inputs = module.Inputs(**DUTY | {"gears": [{"ratio": r, "hours": 1} for r in ratios]})
    found = layouts(inputs)
    assert 1 <= len(found) <= 16
    for name in found:
        labels = name.replace("-", " ").split()
        assert sorted(set(labels) - {"N"}) == [*map(str, range(1, count + 1)), *"R" * reverse]
        assert len(labels) <= len(ratios) + 1
        assert labels[0] == str(count) or not (direct and module is layshaft)


@pytest.mark.parametrize(
    ("change", "key", "words"),
    [
        (
            {"gears": [*GEARS, {"ratio": -2, "hours": 1}, {"ratio": -3, "hours": 1}]},
            "gears[4].ratio",
            "second",
        ),
        ({"gears": [*GEARS, {"ratio": 0, "hours": 1}]}, "gears[3].ratio", "out of range"),
        ({"gears": [GEARS[0], {"ratio": -2, "hours": 1}]}, "gears", "besides the reverse"),
        ({"gears": [GEARS[0], {"ratio": 1}]}, "gears[2].hours", "is missing"),
        ({"shafts": {}, "shaft_diameters": {"input": 30}}, "shaft_diameters", "output_diameter"),
        ({"backlash": 0.1, "thickness_allowance": -0.05}, "thickness_allowance", "Remove one"),
    ],
)
def test_bad_input_is_refused_by_its_key(change, key, words):
    with pytest.raises(synth.InputError, match=words) as error:
        validate(two_shaft.Inputs, DUTY | change)
    assert error.value.key.endswith(key)
