"""Short and broken paths of contact, against simulations of the cutter and of the mesh."""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from problems.gears import geometry
from problems.gears.geometry import Rack
from problems.gears.iso6336 import flank, losses, root
from problems.gears.shifts import centre_distances


def unit_pair(z1, z2, x1=0.0, x2=0.0, helix=0.0, rack=Rack()):  # noqa: B008
    distance = float(centre_distances(z1 + z2, 1.0, helix, x1 + x2, rack))
    mesh = geometry.make_mesh(float(z1 + z2), 1.0, float(helix), distance, rack)
    return geometry.make_pair(mesh, float(z1), float(z2), x1)


def simulated_undercut(teeth, shift, helix, rack):
    """The highest radius of curvature at which a point of the involute enters the rack's tip."""
    alpha, cos_beta = math.radians(rack.pressure_angle), math.cos(math.radians(helix))
    alpha_t, radius = math.atan(math.tan(alpha) / cos_beta), teeth / (2 * cos_beta)
    base, rho = radius * math.cos(alpha_t), rack.root_radius
    depth = rack.dedendum - shift - rho  # of the rounding's centre
    centre = depth * math.tan(alpha) + rho / math.cos(alpha)
    turn = np.linspace(-1.2, 0.2, 20_001)

    def is_cut(curvature):
        roll = curvature / base
        angle = math.tan(alpha_t) - alpha_t - (roll - math.atan(roll)) + turn
        across = math.hypot(base, curvature) * np.sin(angle) - radius * turn
        below = radius - math.hypot(base, curvature) * np.cos(angle)
        return np.hypot(across * cos_beta - centre, below - depth).min() < rho - 1e-9

    low, high = 0.0, 3.0
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (middle, high) if is_cut(middle) else (low, middle)
    return low


@pytest.mark.parametrize(
    ("teeth", "shift", "helix", "rack"),
    [
        (12, 0.0, 0, Rack()),
        (10, -0.2, 25, Rack()),
        (20, 0.0, 0, Rack(14.5)),
        (8, 0.1, 10, Rack(25.0, root_radius=0.2)),
    ],
)
def test_contact_starts_where_the_undercut_ends(teeth, shift, helix, rack):
    pair = unit_pair(teeth, 60, shift, 0.0, helix, rack)
    start = simulated_undercut(teeth, shift, helix, rack)
    path = pair.gear_1.tip_curvature - start
    assert start > 0.05
    assert pair.transverse_contact_ratio == approx(path / geometry.base_pitch(pair.mesh), abs=1e-3)
    turned = unit_pair(60, teeth, 0.0, shift, helix, rack)
    assert turned.transverse_contact_ratio == approx(pair.transverse_contact_ratio)


@given(st.integers(7, 30), st.integers(7, 90), st.floats(-0.3, 0.5), st.floats(-0.3, 0.5))
def test_contact_never_passes_a_base_circle(z1, z2, x1, x2):
    pair = unit_pair(z1, z2, x1, x2)
    assume(math.isfinite(pair.transverse_contact_ratio))
    path = pair.transverse_contact_ratio * geometry.base_pitch(pair.mesh)
    ends = (pair.gear_1.tip_curvature, pair.gear_2.tip_curvature)
    assert path <= min(*ends, geometry.line_of_action(pair.mesh)) + 1e-12


@given(st.floats(0.6, 0.99), st.floats(0.45, 3))
def test_the_least_length_of_contact_is_that_of_lines_swept_through_the_zone(eps_alpha, eps_beta):
    pair = unit_pair(40, 58, helix=15)._replace(transverse_contact_ratio=eps_alpha)
    width = eps_beta / pair.mesh.overlap_per_width
    phase, across = np.meshgrid(np.linspace(0, 1, 401), (np.arange(2000) + 0.5) / 2000)
    touching = ((phase + eps_beta * across) % 1 < eps_alpha).mean(axis=0).min()
    assert geometry.least_contact_length(pair, width) == approx(touching, abs=5e-3)
    assert flank.contact_ratio_factor(pair, width) ** 2 >= 1 / eps_alpha - 1e-12


def test_below_a_contact_ratio_of_one_the_load_acts_at_the_tip():
    stub = Rack(addendum=0.5)
    pair = unit_pair(40, 58, helix=10, rack=stub)
    assert pair.transverse_contact_ratio < 0.95
    at_tip = pair._replace(transverse_contact_ratio=pair.mesh.cos_beta_b**2)
    assert root.root_form(pair, pair.gear_1) == approx(root.root_form(at_tip, pair.gear_1))
    length, pitch = geometry.line_of_action(pair.mesh), geometry.base_pitch(pair.mesh)
    place = np.linspace(length - pair.gear_2.tip_curvature, pair.gear_1.tip_curvature, 20_001)
    sliding = np.abs(place - length * 40 / 98).mean() / pitch
    expected = 2 * math.pi * (1 / 40 + 1 / 58) / pair.mesh.cos_beta_b * sliding
    assert losses.loss_factor(pair) == approx(expected, rel=1e-3)


def test_a_path_that_misses_the_pitch_point_is_rated_at_its_nearer_end():
    pair = unit_pair(60, -150, -1.2, 1.2)
    length, tip = geometry.line_of_action(pair.mesh), pair.gear_1.tip_curvature
    at_pitch = length * 60 / -90
    assert tip < at_pitch
    hertz = math.sqrt((1 / tip + 1 / (length - tip)) / (1 / at_pitch + 1 / (length - at_pitch)))
    assert flank.single_contact_factor(pair, pair.gear_2, 10.0, 1.2) == approx(hertz)


def simulated_overlap(pair):
    """How deep the corner of the pinion's tip enters a tooth of the ring, away from the mesh."""
    pinion, ring, a = pair.gear_1, pair.gear_2, -pair.mesh.centre_distance
    alpha = math.radians(pair.mesh.rack.pressure_angle)

    def half_angle(teeth, radius):  # of a pinion's tooth, or of a ring's space
        at = np.arccos(np.minimum(teeth * math.cos(alpha) / (2 * radius), 1))
        return math.pi / (2 * teeth) + math.tan(alpha) - alpha - (np.tan(at) - at)

    turn, tip = np.linspace(0, math.pi, 20_001), pinion.tip_diameter / 2
    corner = a + tip * np.exp(1j * (turn + half_angle(pinion.teeth, tip)))
    corner *= np.exp(1j * turn * pinion.teeth / ring.teeth)
    inside = np.abs(corner) > -ring.tip_diameter / 2
    return (np.abs(np.angle(corner)) - half_angle(-ring.teeth, np.abs(corner)))[inside].max()


@pytest.mark.parametrize("angle", [14.5, 20.0, 25.0])
@pytest.mark.parametrize("extra", [4, 7, 10, 13, 20])
def test_a_rings_tips_clear_the_pinions_just_when_a_simulation_says_so(angle, extra):
    pair = unit_pair(70, -70 - extra, rack=Rack(angle, root_radius=0.1, shorten_tips=False))
    assert geometry.ring_tips_clear(pair) == (simulated_overlap(pair) < 1e-9)
