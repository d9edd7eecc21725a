"""The table `shop_data`, against published sizes and gauges laid on the drawn outline."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq

from problems.gears.geometry import Rack
from problems.gears.shop import gauging
from problems.gears.shop.outline import can_be_drawn, profile
from problems.gears.shop.teeth import Teeth
from tests.problems.gears.pairs import DUTY, rated, warnings
from tests.problems.gears.shop.outlines import any_teeth

# FVA's STplus 11.1F, as listed in tkuhn39/semesterthesis: the nominal size, and its allowances.
STPLUS = [
    (25, 0.3, -0.085, 6, (50.905, -0.080, -0.117), 6.5, (99.572, -0.175, -0.258)),
    (40, -0.1, -0.115, 7, (59.889, -0.108, -0.155), 6.0, (148.295, -0.279, -0.401)),
]
HELICAL = {"teeth_1": 25, "teeth_2": 40, "module": 3, "helix_angle": 30, "face_width": 32}
HELICAL |= {"shift_1": 0.3, "shift_2": -0.1}


def gear(count, module, helix=0.0, shift=0.0):
    return Teeth(Rack(), count, module, helix, shift, np.nan, 30)


@pytest.mark.parametrize(("count", "shift", "upper", "spanned", "span", "ball", "over"), STPLUS)
def test_the_sizes_and_their_limits_are_those_of_stplus(
    count, shift, upper, spanned, span, ball, over
):
    teeth = gear(count, 3, 30, shift)
    allowances = (0, upper, upper - gauging.usual_tolerance(teeth))
    spans = np.array([gauging.span(teeth, spanned, each).size for each in allowances])
    sizes = np.array([gauging.over_balls(teeth, ball, each).size for each in allowances])
    assert [spans[0], *(spans[1:] - spans[0])] == approx(span, abs=0.0006)
    assert sizes[0] == approx(over[0], abs=0.0006)
    assert sizes[1:] - sizes[0] == approx(over[1:], abs=0.001)


def test_the_sizes_are_those_of_khks_handbook():
    assert gauging.span(gear(24, 3, shift=0.4), 4).size == approx(32.8266, abs=1e-4)
    assert gauging.over_balls(gear(20, 1), 1.7).size == approx(22.2941, abs=1e-4)


def sunk_ball(teeth, ball):
    """The radius at which a ball touches the solid's flank, and that of the point of contact."""
    points = profile(teeth, tolerance=2e-5 * teeth.module).points()
    half_pitch = np.pi / abs(teeth.count)
    flank = points[(np.angle(points) > 0) & (np.angle(points) < half_pitch)]
    flank = np.interp(np.linspace(0, len(flank) - 1, 1500), np.arange(len(flank)), flank)
    lead = 2 * np.tan(np.radians(teeth.helix_angle)) / teeth.reference_diameter
    z = np.linspace(-ball / 2, ball / 2, 241 if lead else 1)[:, None] * bool(lead)
    solid = flank * np.exp(1j * (lead * z - (0 if teeth.is_ring else half_pitch)))

    def distances(radius):
        return np.hypot(np.abs(solid - radius), z)

    outside = teeth.tip_diameter / 2 + np.sign(teeth.count) * ball
    floor = teeth.root_diameter / 2 + np.sign(teeth.count) * ball / 2
    radius = brentq(lambda radius: distances(radius).min() - ball / 2, outside, floor)
    return radius, np.abs(solid).flat[distances(radius).argmin()]


@settings(max_examples=12)
@given(any_teeth(st.integers(10, 90) | st.integers(-120, -45), st.floats(-0.3, 0.3)))
def test_the_chosen_balls_rest_on_the_flanks_at_the_stated_size(teeth):
    assume(can_be_drawn(teeth))
    ball, side = gauging.ball_diameter(teeth), np.sign(teeth.count)
    size, contact = gauging.over_balls(teeth, ball, teeth.rack.thickness_allowance)
    radius, touched = sunk_ball(teeth, ball)
    opposite = np.exp(2j * np.pi * (abs(teeth.count) // 2) / teeth.count)
    assert size == approx(radius * abs(1 - opposite) + side * ball, abs=2e-4 * teeth.module)
    assert contact == approx(2 * touched, abs=0.1 * teeth.module)
    assert side * (size - teeth.tip_diameter) > 0


@given(any_teeth(st.integers(10, 200), st.floats(-0.2, 0.6)))
def test_the_span_touches_the_involutes_of_the_drawn_teeth(teeth):
    spanned, points = gauging.teeth_to_span(teeth), profile(teeth).points()
    size, contact = gauging.span(teeth, spanned, teeth.rack.thickness_allowance)
    half_pitch = np.pi / teeth.count
    tooth = points[np.abs(np.angle(points)) < half_pitch]
    flanks = tooth[2 * np.abs(tooth) > teeth.form_diameter - 1e-6]
    across = 2 * (flanks * np.exp(1j * half_pitch * (spanned - 1))).imag.max()
    tan_beta_b = (
        np.tan(np.radians(teeth.helix_angle)) * teeth.base_diameter / teeth.reference_diameter
    )
    assert teeth.form_diameter < contact < teeth.tip_diameter
    if np.hypot(across, teeth.base_diameter) < teeth.tip_diameter - 0.1 * teeth.module:
        assert size == approx(across / np.hypot(1, tan_beta_b), abs=0.002)


def test_a_pair_has_a_row_for_each_gear_with_limits_from_the_backlash():
    inputs = {"backlash": 0.17, "crowning": True, "tip_relief": 20, "accuracy_grade": 5}
    result = rated(DUTY | inputs, **HELICAL)
    pinion, wheel = result.tables["shop_data"]
    assert [pinion[n] for n in ("name", "teeth", "hand", "accuracy_grade")] == [
        "gear_1",
        25,
        "right",
        5,
    ]
    assert (wheel["hand"], wheel["span_teeth"], wheel["mates"]) == (
        "left",
        7,
        "gear_1 at 113.175 mm",
    )
    assert wheel["span"] == approx(59.889, abs=0.0006)
    limits = [pinion[name] - pinion["span"] for name in ("span_max", "span_min")]
    assert limits == approx([-0.080, -0.117], abs=0.0006)
    assert pinion["root_diameter"] == approx(result.best["root_diameter_1"], rel=1e-12)
    half = result.best["crowning_height"] / 2
    assert pinion["modifications"].startswith(f"crowning {half:.1f} um")
    assert "tip relief 20.0 um" in wheel["modifications"]
    assert "assumed" in wheel["remarks"]


def test_a_given_tolerance_sets_the_lower_limit_and_a_narrow_face_is_remarked_on():
    inputs = DUTY | {"thickness_allowance": -0.05, "thickness_tolerance": 0.02}
    _, wheel = rated(inputs, **HELICAL | {"face_width": 15}).tables["shop_data"]
    assert wheel["span_max"] - wheel["span_min"] == approx(0.02 * np.cos(np.radians(20)))
    assert wheel["remarks"].startswith("The span needs a face of")


def test_a_ring_has_its_pinions_hand_its_own_steel_and_no_span():
    inputs = DUTY | {"backlash": 0.1, "ring_material": {"kind": "nitrided"}}
    pinion, ring = rated(inputs, **HELICAL | {"teeth_2": -80, "shift_2": -0.3}).tables["shop_data"]
    assert (ring["kind"], ring["teeth"], ring["hand"], ring["span"]) == (
        "internal",
        80,
        "right",
        None,
    )
    assert [row["material"].split()[0] for row in (pinion, ring)] == ["case-hardened", "nitrided"]
    assert ring["size_over_balls"] < ring["size_over_balls_min"] < ring["size_over_balls_max"]


def test_with_no_backlash_there_are_no_limits_and_every_file_says_why():
    result = rated(DUTY, **HELICAL)
    for row, drawn in zip(result.tables["shop_data"], result.profiles, strict=True):
        assert (row["span_max"], row["size_over_balls_min"]) == (None, None)
        assert "no backlash" in row["remarks"]
        assert "NO BACKLASH" in drawn.note
    assert any('backlash, such as "0.14 mm"' in note for note in result.unchecked)
    assert not any("backlash" in note for note in warnings(result))
