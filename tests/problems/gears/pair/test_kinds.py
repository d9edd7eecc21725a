"""The gears that people have: other racks, rings, full tips, and given shifts on given centres."""

import math

import numpy as np
import pytest
from pytest import approx

import synth
from tests.problems.gears.pairs import DUTY, UNSHIFTED, rated, solved, warnings

QUICK = {"search": {"evaluations": 2500}}
RING = {"teeth_1": 30, "teeth_2": -84, "module": 2, "face_width": 20}


def full_depth_contact_ratio(z1, z2, degrees):
    alpha = math.radians(degrees)
    reach = [
        math.copysign(math.sqrt((z + 2) ** 2 - (z * math.cos(alpha)) ** 2), z) for z in (z1, z2)
    ]
    return (sum(reach) - (z1 + z2) * math.sin(alpha)) / (2 * math.pi * math.cos(alpha))


@pytest.mark.parametrize(("angle", "teeth", "warned"), [(25, (18, 54), 0), (14.5, (36, 60), 1)])
def test_other_racks_are_rated_with_a_root_radius_that_fits(angle, teeth, warned):
    inputs = DUTY | {"torque": 40, "rack": {"pressure_angle": angle}}
    result = rated(inputs, teeth_1=teeth[0], teeth_2=teeth[1], module=2, face_width=25)
    assert result.status == "feasible"
    assert result.best["centre_distance"] == approx(sum(teeth))
    assert result.best["transverse_contact_ratio"] == approx(
        full_depth_contact_ratio(*teeth, angle)
    )
    assert len(warnings(result)) == warned


def test_a_stated_root_radius_that_does_not_fit_is_refused():
    with pytest.raises(synth.InputError, match=r"root_radius.*at most 0\.31"):
        rated(DUTY | {"rack": {"pressure_angle": 25, "root_radius": 0.38}}, **RING)


def test_unshifted_gears_can_be_sized_for_a_rack_outside_the_range():
    inputs = DUTY | {"ratio": 2, "rack": {"pressure_angle": 14.5}}
    result = solved(inputs, {"helix_angle": 0, **UNSHIFTED}, **QUICK)
    assert result.status == "optimal"
    assert "working_pressure_angle is 14.5" in warnings(result)[0]


def test_a_ring_is_cut_back_to_clear_the_pinions_fillet():
    result = rated(DUTY, **RING)
    assert (result.status, warnings(result)) == ("feasible", [])
    assert result.best["centre_distance"] == approx(54)
    assert result.best["tip_diameter_2"] > 164
    assert any("cut back" in note for note in result.notes)


@pytest.mark.parametrize(("radius", "status"), [(0.38, "infeasible"), (0.2, "feasible")])
def test_a_ring_with_full_tips_needs_a_pinion_with_a_small_fillet(radius, status):
    result = rated(DUTY | {"shorten_tips": False, "rack": {"root_radius": radius}}, **RING)
    assert result.best["transverse_contact_ratio"] == approx(full_depth_contact_ratio(30, -84, 20))
    assert result.best["tip_clearance_ratio"] == approx(0.25)
    assert result.status == status


def test_the_drawing_shows_a_pinion_that_meshes_in_its_ring():
    pinion, ring, _ = (
        np.array(c.x) + 1j * np.array(c.y) for c in rated(DUTY, **RING).figures[0].curves
    )
    teeth = ring[np.abs(ring + 54) < 90] + 54
    radius = np.interp(np.angle(pinion + 54), np.angle(teeth), np.abs(teeth), period=2 * np.pi)
    assert -0.05 < np.min(radius - np.abs(pinion + 54)) < 0.1  # flanks are polygons


def test_a_negative_ratio_sizes_a_ring_that_is_smaller_than_a_wheel():
    ring, wheel = (solved(DUTY | {"ratio": ratio}, {}, **QUICK).best for ratio in (-3, 3))
    assert ring["teeth_2"] / ring["teeth_1"] == approx(-3, rel=0.02)
    assert ring["reference_diameter_2"] < wheel["reference_diameter_2"]


def test_full_tips_are_those_of_the_rack_and_cost_clearance():
    sizes = {"teeth_1": 14, "teeth_2": 30, "module": 3, "face_width": 30}
    best = rated(DUTY | {"shorten_tips": False}, **sizes, shift_1=0.5, shift_2=0.4).best
    assert [best["tip_diameter_1"], best["tip_diameter_2"]] == approx([51, 98.4])
    assert best["tip_clearance_ratio"] == approx((best["centre_distance"] - 68.7) / 3 + 0.25)
    assert rated(DUTY, **sizes, shift_1=0.5, shift_2=0.4).best["tip_diameter_1"] < 50.5


def test_a_helical_pair_runs_below_a_transverse_contact_ratio_of_one():
    sizes = {"teeth_1": 40, "teeth_2": 58, "module": 1.75, "helix_angle": 15, "face_width": 22}
    result = rated(DUTY | {"rack": {"root_radius": 0.2}}, **sizes, shift_1=1.7, shift_2=1.95)
    found = [
        result.best[n] for n in ("centre_distance", "transverse_contact_ratio", "contact_ratio")
    ]
    assert found == approx([94.183, 0.957, 1.992], abs=1e-3)
    assert result.status == "feasible"
    assert any("outside the range of ISO 6336" in note for note in warnings(result))


def test_a_limit_that_the_study_states_still_holds_for_such_a_pair():
    sizes = {"teeth_1": 40, "teeth_2": 58, "module": 1.75, "helix_angle": 15, "face_width": 22}
    limits = {"transverse_contact_ratio": {"min": 1.1}}
    result = solved(DUTY, sizes | {"shift_1": 1.7, "shift_2": 1.95}, limits=limits)
    assert result.margins["transverse_contact_ratio"] < 0


@pytest.mark.parametrize(
    ("ratio", "variables"),
    [
        (3, {"helix_angle": 0, "centre_distance": 80}),
        (3.3, {"centre_distance": 83.7}),
        (-3, {"helix_angle": 0, "centre_distance": 45}),
        (3, {"helix_angle": [0, 15], "centre_distance": [40, 80]}),
        (3, {"helix_angle": 0, "centre_distance": {"min": 78, "max": 90}}),
    ],
)
def test_unshifted_gears_close_the_centre_distance(ratio, variables):
    result = solved(DUTY | {"ratio": ratio}, variables | UNSHIFTED, **QUICK)
    best = result.best
    closed = abs(best["teeth_1"] + best["teeth_2"]) * best["module"] / 2
    assert (result.status, best["shift_1"], best["shift_2"]) == ("optimal", 0, 0)
    assert closed / math.cos(math.radians(best["helix_angle"])) == approx(best["centre_distance"])
    assert best["teeth_2"] / best["teeth_1"] == approx(ratio, rel=0.02)


def test_the_helix_angle_closes_the_distance_for_given_teeth_and_shifts():
    sizes = {"teeth_1": 20, "teeth_2": 61, "module": 2, "face_width": 20}
    sizes |= {"shift_1": 0.2, "shift_2": 0.1}
    helix = solved(DUTY, sizes | {"centre_distance": 85}).best["helix_angle"]
    assert rated(DUTY, **sizes, helix_angle=helix).best["centre_distance"] == approx(85)


def test_a_variable_that_follows_from_the_others_is_reported_with_its_unit():
    sizes = {"teeth_1": 20, "teeth_2": 61, "module": 2, "face_width": 20}
    assert rated(DUTY, **sizes).units["centre_distance"] == "mm"
    assert solved(DUTY, sizes | UNSHIFTED | {"centre_distance": 85}).units["helix_angle"] == "deg"


def test_stock_gears_stay_as_cut_when_their_centre_distance_deviates():
    variables = {"helix_angle": 0, "centre_distance": 80, "module": [1, 1.25], "face_width": 20}
    tolerances = {"centre_distance": "0.03 mm"}
    result = solved(DUTY | {"ratio": 3}, variables | UNSHIFTED, tolerances=tolerances, **QUICK)
    assert result.best["passing_share"] == 100


SHAFT = {"bearing_span": 200, "offset": 40}
PAIR = {"teeth_1": 27, "teeth_2": 81, "module": 1.5, "face_width": 30}


@pytest.mark.parametrize("turned", [{}, {"teeth_1": 81, "teeth_2": 27}])
def test_a_shaft_must_fit_under_the_pinions_roots(turned):
    result = rated(DUTY | {"pinion_shaft": SHAFT | {"diameter": 40}}, **PAIR | turned)
    assert result.status == "infeasible"
    assert result.best["shaft_clearance"] == approx((1.5 * 24.5 - 40) / 2)


def test_a_sized_pinion_clears_its_shaft_and_its_bearing():
    shaft = {"diameter": 45, "bearing_span": 120, "offset": 68}
    best = solved(DUTY | {"ratio": 3, "pinion_shaft": shaft}, {}, **QUICK).best
    assert best["root_diameter_1"] >= 45 - 1e-6
    assert best["face_width"] <= 16 + 1e-6


@pytest.mark.parametrize(
    ("inputs", "variables", "message"),
    [
        ({"pinion_shaft": SHAFT | {"diameter": 60}}, PAIR, r"pinion_shaft\.diameter.*36\.75 mm"),
        ({}, RING | {"teeth_1": -84, "teeth_2": 30}, "teeth_1.*Only gear 2"),
        ({}, RING | {"teeth_2": -35}, "teeth_2.*-40"),
        ({}, RING | {"teeth_2": 0}, "teeth_2.*at least 5"),
        ({"ratio": -3}, PAIR, "teeth_2.*negative"),
        ({"ratio": -0.5}, RING, r"inputs\.ratio"),
        ({"ring_material": {}}, PAIR, "ring_material.*no ring"),
        ({"rack": {"pressure_angle": 14.5}}, RING | {"teeth_1": 74}, "interfere"),
        ({"rack": {"addendum": 0.6}}, PAIR | {"teeth_2": 14, "teeth_1": 14}, "lose contact"),
        (
            {"shorten_tips": False},
            PAIR | {"teeth_2": 27, "shift_1": 1, "shift_2": 1},
            "shorten_tips",
        ),
        (
            {"ratio": 3},
            {"centre_distance": 80.3, "module": [1, 1.5, 2]},
            r"centre_distance.*80\.25 mm and 80\.5 mm",
        ),
    ],
)
def test_what_cannot_exist_is_refused_by_its_key(inputs, variables, message):
    with pytest.raises(synth.InputError, match=message):
        rated(DUTY | inputs, **variables)
