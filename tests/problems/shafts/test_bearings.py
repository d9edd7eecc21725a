import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import synth
from problems.gears.gearbox.whole.inputs import Shafts
from problems.shafts import bearings
from problems.shafts.bearings import Bearing
from problems.shafts.sizes import standard_bearings
from synth.model.validation import validate

STANDARD = {bearing.designation: bearing for bearing in standard_bearings()}
ROW = {"designation": 6206, "kind": "deep-groove", "bore": 30, "outer_diameter": 62, "width": 16}
ROW |= {"dynamic_rating": "19.5 kN", "static_rating": "11.3 kN"}


def hours(bearing, load, speed):
    return bearings.rating_life(bearing, np.array([load]), np.array([60 * speed]))


def test_nsks_ball_bearing_with_thrust():
    """Example 3 in section 5.7 of its catalogue E1102."""
    ball = Bearing("6208", "deep-groove", 40, 80, 18, 29_100, 17_900)
    load = bearings.dynamic_load(ball, 2500, 1000)
    assert (load, hours(ball, load, 900)) == approx((3070, 15_800), rel=3e-3)


def test_nsks_pair_of_tapered_bearings():
    """Example 5. The two differ, so the second's induced thrust is passed on as a thrust."""
    first = Bearing("HR30305DJ", "tapered", 25, 62, 18.25, 38_000, 40_500, 0.73)
    second = Bearing("HR30206J", "tapered", 30, 62, 17.25, 43_000, 47_500, 1.6)
    own = bearings.thrusts(second, 3931, 0, -2000)
    loads = [
        bearings.dynamic_load(first, 1569, bearings.thrusts(first, 1569, 0, 2000 + own)),
        bearings.dynamic_load(second, 3931, own),
    ]
    assert loads == approx([3164, 3931], abs=1)
    lives = [
        hours(bearing, load, 600) for bearing, load in zip((first, second), loads, strict=True)
    ]
    assert lives == approx([109_750, 80_400], rel=5e-3)


@pytest.mark.parametrize(
    ("name", "size", "listed"),
    [
        ("6006", (30, 55, 13), (13.2, 8.3)),
        ("6206", (30, 62, 16), (19.5, 11.3)),
        ("6306", (30, 72, 19), (26.7, 15.0)),
        ("6208", (40, 80, 18), (29.1, 17.9)),
        ("NJ206", (30, 62, 16), (39.0, 37.5)),
        ("NJ306", (30, 72, 19), (53.0, 50.0)),
        ("30206", (30, 62, 17.25), (43.0, 47.5)),
        ("30306", (30, 72, 20.75), (58.1, 58.5)),
        ("32006", (30, 55, 17), (36.0, 44.5)),
        ("K35x40x17", (35, 40, 17), (20.0, 36.0)),
    ],
)
def test_a_calculated_rating_errs_low_but_not_far(name, size, listed):
    """Against the lowest of NSK, NKE and NTN, in kN."""
    assert STANDARD[name][2:5] == size
    for ours, theirs in zip(STANDARD[name][5:7], listed, strict=True):
        assert 0.8 < ours / (1000 * theirs) <= 1


@given(st.sampled_from(["6206", "30206", "NJ206"]), *[st.floats(0, 2e4)] * 2, st.floats(1, 2))
def test_more_load_never_helps(name, radial, axial, factor):
    """The lower bound on a gearbox's size rests on this."""
    loads = [(radial + 1, axial), (factor * (radial + 1), axial), (radial + 1, factor * axial)]
    first, *others = (bearings.dynamic_load(STANDARD[name], *each) for each in loads)
    assert all(first <= other for other in others)
    first, *others = (bearings.static_safety(STANDARD[name], *each) for each in loads)
    assert all(first >= other for other in others)


def test_a_table_with_no_cages_keeps_the_standard_ones():
    catalogue = validate(Shafts, {"bearings": [ROW]}).catalogue()
    assert catalogue.main.bearings == (Bearing("6206", "deep-groove", 30, 62, 16, 19_500, 11_300),)
    assert (catalogue.main.is_calculated, catalogue.cages.is_calculated) == (False, True)


@pytest.mark.parametrize(
    ("rows", "key"),
    [
        ([], "bearings"),
        ([ROW, ROW], "bearings[2].designation"),
        ([ROW | {"outer_diameter": 30}], "bearings[1].outer_diameter"),
        ([ROW | {"dynamic_rating": 19.5}], "bearings[1].dynamic_rating"),
    ],
)
def test_a_bad_table_is_refused_by_its_key(rows, key):
    with pytest.raises(synth.InputError) as error:
        validate(Shafts, {"bearings": rows})
    assert error.value.key.endswith(key)
