"""A reducer's duty, its optional limits, and what it refuses."""

import math

import pytest
from pytest import approx

import synth
from tests.problems.gears.reducer.duties import FEW, L, P, S, column, rated_alone, reducer, small

SHARED = {"life": 5000, "accuracy_grade": 7, "backlash": 0.1, "oil": {"temperature": 70}}
SHARED |= {"load_factors": {"application": 1.25}}


@pytest.fixture(scope="module")
def lightest():
    return small(SHARED)


def test_each_pair_has_the_same_safety_when_it_is_rated_alone(lightest):
    for number in (1, 2):
        alone = rated_alone(lightest, number, **SHARED)
        own = [row for row in lightest.tables["gears"] if row["stage"] == number]
        assert [row["gear"] for row in own] == ["pinion", "wheel"]
        for name in ("contact_safety", "root_safety"):
            assert [row[name] for row in own] == approx(column(alone, "gears", name), rel=1e-9)
        scuffing = lightest.tables["meshes"][number - 1]["scuffing_safety"]
        assert alone.best["scuffing_safety"] == approx(scuffing, rel=1e-9)


def test_the_stages_run_from_the_input_and_keep_the_power(lightest):
    first, second = lightest.tables["stages"]
    assert first["speed"] == approx(1450 / first["ratio"])
    assert second["torque"] == approx(60 * lightest.best["ratio"])
    assert lightest.best["ratio"] == approx(first["ratio"] * second["ratio"]) == approx(9, rel=0.02)


def test_the_shifts_and_proportions_are_an_engineers(lightest):
    shifts, tips = (column(lightest, "gears", name) for name in ("shift", "tip_diameter"))
    assert all(pinion >= max(wheel, 0) for pinion, wheel in (shifts[:2], shifts[2:]))
    assert max(column(lightest, "meshes", "specific_sliding")) <= 2
    assert lightest.best["tip_thickness_ratio"] >= 0.4
    for width, tip in zip(column(lightest, "stages", "face_width"), tips[1::2], strict=True):
        assert width / tip >= 0.08


def test_the_envelope_is_the_box_round_the_gears(lightest):
    tips, best = column(lightest, "gears", "tip_diameter"), lightest.best
    assert best["height"] == max(tips)
    distances = column(lightest, "stages", "centre_distance")
    assert best["width"] == approx(tips[0] / 2 + sum(distances) + tips[3] / 2)
    assert 0 < best["length"] - sum(column(lightest, "stages", "face_width")) <= 16
    assert best["volume"] == approx(best["length"] * best["width"] * best["height"] / 1e6)


def test_the_first_wheel_clears_the_output_shaft(lightest):
    shaft = (16_000 * 1.25 * lightest.tables["stages"][1]["torque"] / (math.pi * 100)) ** (1 / 3)
    wheel = lightest.tables["gears"][1]["tip_diameter"]
    room = lightest.tables["stages"][1]["centre_distance"] - (wheel + shaft) / 2
    assert lightest.best["wheel_clearance"] == approx(room)
    lopsided = reducer({"helix_angles": [12]}, limits={"stage_1_ratio": {"min": 6}})
    assert 2 <= lopsided.best["wheel_clearance"] < 10
    assert lopsided.status == "feasible"


def test_power_stands_for_torque_and_a_spectrum_of_one_load_for_that_load(lightest):
    fixed = {name: lightest.best[name] for name in lightest.variables}
    duty = {"torque": None, "power": 30 * 1450 * math.pi / 30_000}
    duty["spectrum"] = [{"torque": 60, "hours": 1}]
    again = reducer(SHARED | FEW | duty, fixed)
    assert again.best["root_safety"] == approx(lightest.best["root_safety"], rel=1e-4)


@pytest.mark.parametrize(("size", "share"), [("length", 0.93), ("width", 0.93), ("height", 0.9)])
def test_a_smaller_envelope_is_met_at_some_mass(lightest, size, share):
    room = round(share * lightest.best[size])
    result = small(SHARED | {"envelope": {size: room}})
    assert result.status != "infeasible"
    assert result.best[size] <= room
    assert result.best["mass"] > lightest.best["mass"]


def test_given_centre_distances_are_closed_by_the_shifts():
    result = reducer({"centre_distances": ["3.5 in", 112]})
    assert result.status == "optimal"
    assert column(result, "stages", "centre_distance") == approx([88.9, 112], abs=1e-9)


def test_a_coaxial_box_has_one_centre_distance_and_is_narrower(lightest):
    result = reducer(SHARED | FEW | {"coaxial": True})
    first, second = column(result, "stages", "centre_distance")
    assert (result.status, first) == ("feasible", approx(second, abs=1e-9))
    assert result.best["width"] < lightest.best["width"]


def test_coprime_teeth_and_an_exact_ratio():
    teeth = column(small({"coprime_teeth": True}), "gears", "teeth")
    assert math.gcd(*teeth[:2]) == math.gcd(*teeth[2:]) == 1
    teeth = column(reducer(FEW | {"ratio": 7.3, "ratio_tolerance": 0}), "gears", "teeth")
    assert 10 * teeth[1] * teeth[3] == 73 * teeth[0] * teeth[2]


def test_a_front_trades_mass_against_volume_and_efficiency(lightest):
    goals = {"minimise": ["mass", "volume"], "maximise": ["efficiency"]}
    front = small(SHARED, objectives=goals).front
    assert len(front) > 5
    assert front["mass"].min() == approx(lightest.best["mass"], rel=0.01)
    assert front["volume"].min() <= lightest.best["volume"]
    assert front["efficiency"].max() > lightest.best["efficiency"] + 0.2


def test_the_search_chooses_the_stages_and_its_design_can_be_rated_as_it_stands():
    inputs = {"stages": None, "ratio": 4.5, "modules": [1.25, 1.5, 2]}
    chosen = reducer(inputs)
    forced = [reducer(inputs | {"stages": [kind]}).best["mass"] for kind in (P, L)]
    assert chosen.best["mass"] == approx(min(forced), rel=0.005)
    design = {name: chosen.best[name] for name in chosen.variables}
    assert design["stage_3_module"] == 0
    again = reducer(inputs, design)
    assert (again.status, again.best["mass"]) == ("feasible", approx(chosen.best["mass"]))
    with pytest.raises(
        synth.InputError, match="stage_1_pinion_teeth: is 0, but the layout needs it"
    ):
        reducer(inputs, design | {"layout": "parallel-parallel"})


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"ratio": 70}, r"inputs\.ratio.*from 1 to 64\. Use more stages"),
        ({"ratio": 1.5, "stages": [L]}, r"inputs\.ratio.*from 2\.\d+ to .*Take a stage out"),
        ({"ratio": 9e4, "stages": None}, r"inputs\.ratio.*out of reach"),
        ({"ratio": None}, r"inputs\.ratio.*is missing"),
        ({"torque": None}, r"inputs\.torque.*or give the power"),
        ({"power": 5}, r"inputs\.power.*Remove one"),
        ({"life": None}, r"inputs\.life"),
        ({"stages": []}, r"inputs\.stages.*is empty"),
        ({"stages": [P] * 4}, r"inputs\.stages.*more than 3"),
        ({"stages": [P, S], "coaxial": True}, r"inputs\.coaxial.*two parallel stages"),
        ({"stages": [L, L], "shafts": {}}, r"inputs\.shafts.*only for"),
        ({"centre_distances": [100]}, r"inputs\.centre_distances.*lists 1, for 2"),
        ({"centre_distances": [100, 120], "coaxial": True}, r"centre_distances.*must be equal"),
    ],
)
def test_what_cannot_be_is_refused_by_its_key(inputs, message):
    with pytest.raises(synth.InputError, match=message):
        reducer(inputs)
