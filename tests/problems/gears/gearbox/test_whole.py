"""The whole car gearbox, checked from its own tables as an engineer would."""

import itertools
import math
import tomllib

import numpy as np
import pytest
import tomli_w
from pytest import approx

from tests.problems.gears.gearbox.from_the_tables import in_gear
from tests.studies import WHOLE_CAR, edited, run_text


@pytest.fixture(scope="module")
def car(tmp_path_factory):
    """At the centre distance that the example finds, which saves the scan."""
    text = edited(WHOLE_CAR, extra='centre_distance = "85.5 mm"')
    return run_text(tmp_path_factory.mktemp("car"), text, jobs=1)


def rated(car, folder, inputs=None, variables=None, **tables):
    study = tomllib.loads(edited(WHOLE_CAR)) | tables
    study["inputs"] |= inputs or {}
    study["variables"] = {name: car.best[name] for name in car.variables} | (variables or {})
    return run_text(folder, tomli_w.dumps(study), jobs=1)


def diameter_at(result, shaft, position):
    rows = (row for row in result.tables["shafts"] if row["shaft"] == shaft)
    return next(row["diameter"] for row in rows if 0 < position - row["start"] < row["length"])


def test_its_shafts_bend_as_finite_elements_do(car):
    constant, *pairs = car.tables["meshes"]
    cases = [in_gear(car, pair["name"]) for pair in pairs]
    assert car.best["shaft_deflection"] == approx(max(c["deflection"] for c in cases), rel=1e-4)
    assert car.best["shaft_slope"] == approx(1000 * max(c["slope"] for c in cases), rel=1e-4)
    expected = [max(case["constant"] for case in cases), *(c["misalignment"] for c in cases)]
    assert [p["shaft_slope"] / 1000 for p in (constant, *pairs)] == approx(expected, rel=1e-4)
    loads = np.max([case["reactions"] for case in cases], axis=0)
    assert [row["radial_load"] for row in car.tables["bearings"]] == approx(loads, rel=1e-4)


def test_the_pilot_bearings_life_by_hand(car):
    pilot, damage = car.tables["bearings"][4], 0.0
    for pair in car.tables["meshes"][1:]:
        hours = car.inputs["gears"][int(pair["name"][-1]) - 1]["hours"]
        load, speed = (
            in_gear(car, pair["name"])["reactions"][4],
            3000 * (1 - 1 / pair["overall_ratio"]),
        )
        damage += 60 * abs(speed) * hours / 1e6 * (load / pilot["dynamic_rating"]) ** (10 / 3)
    assert (pilot["kind"], pilot["life"]) == ("needle", approx(66.2 / damage, rel=1e-3))
    assert car.best["bearing_life"] == min(row["life"] for row in car.tables["bearings"]) >= 66.2


def test_every_gear_clears_its_shaft_and_every_loose_one_has_a_cage_and_a_rim(car):
    cages = {row["gear"]: row for row in car.tables["needle_bearings"] if row["shaft"] == "output"}
    for pair in car.tables["meshes"][1:]:
        assert pair["root_diameter_1"] >= diameter_at(car, "layshaft", pair["position"])
        cage = cages[pair["name"]]
        assert cage["bore"] == diameter_at(car, "output", pair["position"])
        assert pair["root_diameter_2"] - cage["outer_diameter"] >= 2 * 1.2 * 2.25 * pair["module"]


def test_each_shaft_can_be_assembled_from_its_ends(car):
    for shaft in ("input", "layshaft", "output"):
        rows = [row for row in car.tables["shafts"] if row["shaft"] == shaft]
        signs = np.sign(np.diff([row["diameter"] for row in rows]))
        assert (np.diff(signs) <= 0).all()
        ends = [row["start"] + row["length"] for row in rows]
        assert ends[:-1] == approx([row["start"] for row in rows[1:]])


def test_nothing_overlaps_along_the_shafts_or_in_a_wall(car):
    parts = [(row["position"], row["face_width"]) for row in car.tables["meshes"]]
    parts += [(row["position"], row["width"]) for row in car.tables["synchronisers"]]
    for (one, width), (next_one, next_width) in itertools.pairwise(sorted(parts)):
        assert next_one - one >= (width + next_width) / 2 - 1e-9
    for one, other in itertools.combinations(car.tables["bearings"], 2):
        assert one["bore"] == diameter_at(car, one["shaft"], one["position"])
        if (one["shaft"] == "layshaft") != (other["shaft"] == "layshaft"):
            assert (one["outer_diameter"] + other["outer_diameter"]) / 2 + 3 <= 85.5


def test_the_reverse_turns_back_through_an_idler_and_its_tips_pass(car):
    reverse, [idler] = car.tables["meshes"][-1], car.tables["idler"]
    assert reverse["overall_ratio"] == approx(-2.76, rel=0.02)
    assert (reverse["tip_diameter_1"] + reverse["tip_diameter_2"]) / 2 + 1 <= 85.5
    assert idler["distance_to_pinion"] + idler["distance_to_wheel"] > 85.5
    for shaft, distance in (("layshaft", "distance_to_pinion"), ("output", "distance_to_wheel")):
        radius = diameter_at(car, shaft, reverse["position"]) / 2
        assert idler[distance] > idler["idler_tip_diameter"] / 2 + radius


def test_the_mass_of_the_shafts_is_that_of_their_table(car):
    volume = sum(math.pi / 4 * row["diameter"] ** 2 * row["length"] for row in car.tables["shafts"])
    assert 0.97 < car.best["shaft_mass"] / (7.83e-6 * volume) < 1  # less the pilot's pocket
    assert car.best["mass"] > sum(car.best[f"{part}_mass"] for part in ("gear", "shaft", "bearing"))


def test_a_longer_box_or_one_without_crowning_is_harder_on_its_teeth(car, tmp_path):
    same = rated(car, tmp_path)
    assert (same.status, same.best["mass"]) == ("feasible", approx(car.best["mass"]))
    for change in ({"crowning": False}, {"shafts": {"synchroniser_width": 50}}):
        other = rated(car, tmp_path, change)
        assert other.status == "infeasible"
        for one, two in zip(same.tables["meshes"][:2], other.tables["meshes"], strict=False):
            assert two["face_contact_factor"] > one["face_contact_factor"]


def test_a_rating_names_the_shaft_that_does_not_fit_and_its_gear(car, tmp_path):
    result = rated(car, tmp_path, variables={"layshaft_diameter": 52})
    [warning] = (note for note in result.notes if note.startswith("Warning: shaft_clearance"))
    smallest = min(car.tables["meshes"][1:], key=lambda pair: pair["root_diameter_1"])
    assert f"the layshaft under {smallest['name']}" in warning


def test_a_sprocket_loads_the_output_bearing_by_its_lever(car, tmp_path):
    shafts = {"synchroniser_width": 32, "output_wheel": {"diameter": 5}}  # it outweighs the teeth
    result = rated(car, tmp_path, {"shafts": shafts})
    pilot, rear = (row["position"] for row in result.tables["bearings"][4:])
    tail = result.tables["shafts"][-1]
    pull = 2000 * 407 * car.tables["meshes"][1]["overall_ratio"] / 5 / math.cos(math.radians(20))
    lever = (tail["start"] + tail["length"] / 2 - pilot) / (rear - pilot)
    assert result.tables["bearings"][5]["radial_load"] == approx(pull * lever, rel=0.02)


def test_a_case_that_is_bored_too_close_takes_the_backlash_and_leaves_the_gears(car, tmp_path):
    tolerances = {"centre_distance": "0.2 mm", "builds": 200}
    result = rated(car, tmp_path, tolerances=tolerances)
    [backlash] = (row for row in result.tolerances["outputs"] if row["output"] == "backlash")
    # 0.1 mm goes at 0.1/(2·sin α_wt), which is about 0.12 mm: a fifth of the builds.
    assert 74 < backlash["passing_share"] < 86


def test_the_report_has_the_section_and_a_bending_line_for_each_shaft(car):
    section, *lines = car.figures
    assert {"bearings", "synchronisers", "gear_1"} <= {curve.name for curve in section.curves}
    assert len(lines) == 3
    assert max(max(line.curves[-1].y) for line in lines) == approx(car.best["shaft_deflection"])
