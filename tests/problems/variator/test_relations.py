import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems.belts.geometry import belt_length
from problems.variator import closed_forms, forces, springs
from problems.variator.cams import Cam, cam_for_thrust, straight_cam
from problems.variator.geometry import pulleys_for_ratios, shift
from problems.variator.ramp import hinged_track, ramp_surface, roller_track
from tests.problems.variator.vehicles import PARTS, baja, evaluate

PULLEYS = (246.76, 41.275, 203.2, 11.5)
TRAVEL = np.linspace(0, 16.56, 401)
WAVY = Cam(50 + 0.8 * TRAVEL + np.sin(TRAVEL / 3), 0.8 + np.cos(TRAVEL / 3) / 3)


@given(st.floats(200, 500), st.floats(35, 70), st.floats(2, 4), st.floats(9, 18), st.booleans())
def test_the_belt_keeps_its_length(distance, driver, ratio, angle, curved):
    pulleys = shift(np.linspace(0, 8, 9), distance, driver, ratio * driver, angle, curved)
    lengths = belt_length(pulleys.driver_diameter, pulleys.driven_diameter, distance)
    assert lengths == pytest.approx(lengths[0], rel=1e-10)


@pytest.mark.parametrize("curved", [False, True])
def test_slopes_match_differences(curved):
    pulleys = shift(TRAVEL, *PULLEYS, curved)
    wraps = pulleys.driver_wrap / (360 - pulleys.driver_wrap)

    def slope(values):
        return pytest.approx(np.gradient(values, TRAVEL, edge_order=2), rel=3e-4)

    du = closed_forms.ratio_slope(pulleys.ratio, pulleys.driver_diameter, wraps, 11.5, curved)
    assert du == slope(pulleys.ratio)
    assert pulleys.travel_ratio == slope(pulleys.driven_travel)
    assert 1 / np.tan(np.radians(pulleys.driver_half_angle)) == slope(pulleys.driver_diameter)


def test_closed_forms_are_near_the_exact_geometry():
    exact = shift(TRAVEL, *PULLEYS)
    x = closed_forms.driven_travel(TRAVEL, *PULLEYS)
    assert (x[-1], exact.driven_travel[-1]) == pytest.approx((13.153, 13.122), abs=1e-3)
    angle = closed_forms.run_angle(TRAVEL, *PULLEYS)
    assert angle == pytest.approx(90 - exact.driver_wrap / 2, abs=0.4)
    largest = closed_forms.driver_max_diameter(exact.ratio[0], exact.ratio[-1], 41.275, 246.76)
    assert (largest, exact.driver_diameter[-1]) == pytest.approx((122.61, 122.67), abs=0.01)


def test_the_curved_groove_keeps_the_belt_in_line():
    exact = shift(10, *PULLEYS, curved=True)
    closed = closed_forms.curved_groove_diameter(10, *PULLEYS)
    assert exact.driven_travel == pytest.approx(10)
    assert (closed, exact.driver_diameter) == pytest.approx((105.84, 106.00), abs=0.01)


@given(st.floats(2, 4.5), st.floats(0.5, 1.3))
def test_synthesis_gives_the_ratios_asked_for(high, low):
    sizes = pulleys_for_ratios(high, low, 45, 280, 13)
    pulleys = shift(np.array([0, sizes["travel"]]), 280, 45, sizes["driven_max_diameter"], 13)
    assert pulleys.ratio == pytest.approx([high, low])
    assert pulleys.driven_travel[-1] == pytest.approx(sizes["driven_travel"])


def test_tension_is_eulers_at_the_point_of_slip_and_even_when_idling():
    angles, wedged = np.linspace(0, 150, 7), 0.3 / np.sin(np.radians(20))
    euler = 100 * np.exp(wedged * np.radians(angles))
    assert forces.belt_tension(angles, 150, 100, euler[-1] - 100, 0.3, 20) == pytest.approx(euler)
    assert forces.belt_tension(angles, 150, 100, 0, 0.3, 20) == pytest.approx(100)


def test_thrusts_do_the_work_that_their_parts_give_up():
    energy = 0.8 * (3000 * np.pi / 30) ** 2 * np.diff((WAVY.radius[[0, -1]] / 1000) ** 2) / 2
    thrust = forces.flyweight_thrust(0.8, 3000, *WAVY)
    assert np.trapezoid(thrust, TRAVEL / 1000) == pytest.approx(energy[0], rel=1e-5)
    lead = 2 * np.pi * 0.045 * np.tan(np.radians(30))
    assert forces.helix_thrust(100, 45, 30) * lead == pytest.approx(100 * 2 * np.pi)
    assert cam_for_thrust(TRAVEL, thrust, 0.8, 3000, 50).radius == pytest.approx(WAVY.radius, 1e-6)


def test_sized_springs_give_the_wanted_speeds_and_grip():
    slope, pulleys = np.tan(np.radians(30)), shift(TRAVEL, *PULLEYS)
    preload = springs.driver_preload(2100, 0.8, 50.217, slope)
    outputs = evaluate(baja(), PARTS | {"driver_preload": preload})
    assert outputs["engagement_speed"] == pytest.approx(2100)

    torque = 25 * pulleys.ratio
    needed = forces.grip_thrust(torque, pulleys.driven_diameter, 0.4, 11.5)
    helix = forces.helix_thrust(torque, 44.45, 55, 0.5)
    preload, stiffness = springs.driven_spring(pulleys.driven_travel, needed, helix, margin=20)
    margins = forces.grip_margin(helix + preload + stiffness * pulleys.driven_travel, needed)
    assert (margins[0], margins.min()) == pytest.approx((20, 20))


def test_a_sized_driver_spring_ends_the_shift_at_the_wanted_speed():
    end, cam = shift(16.56, *PULLEYS), straight_cam(TRAVEL, 50.217, 30)
    torque, a = 15.4 * 1.35582 * end.ratio, end.travel_ratio  # at 3200 rpm
    load = forces.elastic_thrust(torque / end.ratio, 19.1, end.driver_wrap, 0.65, 11.5, 17)
    load += a * (912.9 + 10.93 * end.driven_travel + forces.helix_thrust(torque, 44.45, 26, 0.5))
    load += (1 - a) * forces.grip_thrust(torque, end.driven_diameter, 0.65, 11.5)
    thrust = forces.flyweight_thrust(0.8, 3200, cam.radius[-1], cam.slope[-1])
    stiffness = springs.driver_stiffness(1310.2, 16.56, thrust, load)
    outputs = evaluate(
        baja(vehicle__mass=900, vehicle__drag_area=0), PARTS | {"driver_stiffness": stiffness}
    )
    engine_speed = outputs["shift_end_speed"] * 7.556 / 0.2794 * end.ratio * 30 / np.pi
    assert engine_speed == pytest.approx(3200, rel=3e-3)


TRACKS = {
    "roller": roller_track(TRAVEL, WAVY),
    "plate": roller_track(TRAVEL, WAVY, 20),
    "below": hinged_track(TRAVEL, WAVY, 45, 40, 48),
    "above": hinged_track(TRAVEL, WAVY, 68, 45),
}


@pytest.mark.parametrize("name", TRACKS)
def test_the_roller_touches_the_ramp_and_never_cuts_it(name):
    track = TRACKS[name]
    axial, radius = ramp_surface(track, 5)
    gaps = np.hypot(track.axial[:, None] - axial, track.radius[:, None] - radius)
    assert gaps.min(axis=1) == pytest.approx(5)
    assert (radius > track.radius).all()


@pytest.mark.parametrize(("name", "hinge", "arm"), [("below", 45, 48), ("above", 68, 45)])
def test_a_hinged_arm_keeps_its_length_and_sets_the_pressure_angle(name, hinge, arm):
    track = TRACKS[name]
    first = np.sqrt(arm**2 - (track.radius[0] - hinge) ** 2)
    along = np.array([track.axial - first - TRAVEL, track.radius - hinge])
    assert np.hypot(*along) == pytest.approx(arm)
    push = np.array(ramp_surface(track, 1)) - [track.axial, track.radius]
    into_hinge = np.abs((push * along).sum(axis=0)) / arm
    assert into_hinge == pytest.approx(np.sin(np.radians(track.pressure_angle)))


def test_a_circular_track_has_its_own_curvature():
    y = np.linspace(0, 10, 201)
    depth = np.sqrt(30**2 - (y + 8) ** 2)
    assert roller_track(y, Cam(80 - depth, (y + 8) / depth)).curvature == pytest.approx(
        1 / 30, 1e-4
    )
    assert roller_track(y, straight_cam(y, 50, 30)).curvature == pytest.approx(0)


def test_a_loose_roller_on_a_flat_plate_has_the_cams_angle_as_its_pressure_angle():
    track = roller_track(TRAVEL, straight_cam(TRAVEL, 50, 30))
    assert track.pressure_angle == pytest.approx(30, abs=5e-7)
