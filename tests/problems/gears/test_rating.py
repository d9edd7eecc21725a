"""The rating of one pair, against ISO/TR 6336-30 example 1 and against first principles."""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from problems.gears import geometry, steel
from problems.gears.geometry import Rack
from problems.gears.iso6336 import flank, load_factors, losses, root
from problems.gears.iso6336.load_factors import LoadFactors
from problems.gears.rating import Conditions, rate_pairs
from problems.gears.shifts import centre_distances, shift_sums

HARD = steel.case_hardened(1500, 500)
UNIT_FACTORS = LoadFactors(1.0, 1.0, 1.0, 1.0, 1.0, 1.0)


def example_pair(allowance=-0.16):
    rack = Rack(20.0, 1.0, 1.4, 0.39, allowance)
    mesh = geometry.make_mesh(120.0, 8.0, 15.8, 500.0, rack)._replace(tip_shortening=0.0)
    return geometry.make_pair(mesh, 17.0, 103.0, 0.14522)


def test_steps_of_the_iso_example():
    pair = example_pair()
    mesh, forms = pair.mesh, [root.root_form(pair, gear) for gear in (pair.gear_1, pair.gear_2)]
    f_eps = root.load_sharing_factor(pair, 100.0)
    velocity = math.pi * pair.gear_1.diameter * 360 / 60_000
    film = flank.film_factors(1500.0, 320.0, velocity, 6.0, geometry.pitch_curvature(mesh, 17, 103))
    digits = {"abs": 1.5e-4}
    assert pair.transverse_contact_ratio == approx(1.5495, **digits)
    assert 100 * mesh.overlap_per_width == approx(1.0834, **digits)
    assert flank.zone_factor(mesh) == approx(2.3953, **digits)
    assert flank.contact_ratio_factor(pair, 100.0) == approx(0.8034, **digits)
    assert [form.form_factor * f_eps for form in forms] == approx([1.2604, 1.0671], **digits)
    assert [form.stress_correction for form in forms] == approx([1.7885, 2.0461], **digits)
    assert root.helix_factor(mesh, 100.0) == approx(0.9747, **digits)
    assert film == approx((1.0474, 0.9691, 0.9660), **digits)


@pytest.mark.parametrize(
    ("share", "Z_NT", "Y_NT"), [(1, 0.9101, 0.8888), (17 / 103, 0.9618, 0.9214)]
)
def test_life_factors_of_the_iso_example(share, Z_NT, Y_NT):
    cycles = 60 * 360 * 50_000.0 * share
    assert steel.strength_at_life(cycles, 1.6, 1e5, 1.0, 5e7) == approx(Z_NT, abs=1e-4)
    assert steel.strength_at_life(cycles, 2.5, 1e3, 1.0, 3e6) == approx(Y_NT, abs=1e-4)


def test_stiffness_of_the_iso_example():
    full = example_pair()
    mesh = geometry.make_mesh(120.0, 8.0, 15.8, 500.0, full.mesh.rack)
    shortened = geometry.make_pair(mesh, 17.0, 103.0, 0.14522)
    single, with_full_tips = load_factors.stiffness(full, 1273.0)
    assert single == approx(12.37047, rel=2e-4)
    # The quoted c_γα implies ε_α = 1.5491, between those of full and of shortened tips.
    assert load_factors.stiffness(shortened, 1273.0)[1] < 17.46485 < with_full_tips


@pytest.mark.parametrize(
    ("material", "static", "reference_cycles"),
    [
        (HARD, 1.6, 5e7),
        (steel.through_hardened(760, 310, 700), 1.6, 5e7),
        (steel.nitrided(1250, 420), 1.3, 2e6),
    ],
)
def test_each_steel_has_its_own_life_curve(material, static, reference_cycles):
    strengths = [flank.flank_strength(material, n, 1.0) for n in (1e4, reference_cycles, 1e10)]
    assert strengths == approx(material.contact_limit * np.array([static, 1, 0.85]))


pairs = st.fixed_dictionaries(
    {
        "teeth_1": st.integers(18, 80),
        "teeth_2": st.integers(18, 80),
        "module": st.sampled_from([1.5, 2.0, 3.0, 5.0]),
        "helix_angle": st.floats(0, 30),
        "shift_1": st.floats(0, 0.4),
        "shift_2": st.floats(0, 0.4),
        "face_width": st.floats(10, 60),
    }
)


def rate(pair, factors=UNIT_FACTORS, torque=200.0, speed=1000.0):
    pair = dict(pair)
    combination = (pair["teeth_1"] + pair["teeth_2"], pair["module"], pair["helix_angle"])
    distance = centre_distances(*combination, pair["shift_1"] + pair.pop("shift_2"), Rack())
    conditions = Conditions(HARD, factors=factors)
    rated = rate_pairs(
        conditions, **pair, centre_distance=distance, torque=torque, speed=speed, hours=100.0
    )
    rated = {name: float(value) for name, value in rated.items()}
    assume(math.isfinite(rated["contact_safety"]))
    return rated | {"centre_distance": float(distance)}


@given(pairs)
def test_shifts_and_centre_distance_invert_each_other(pair):
    combination = (pair["teeth_1"] + pair["teeth_2"], pair["module"], pair["helix_angle"])
    distance = centre_distances(*combination, pair["shift_1"], Rack())
    assert shift_sums(*combination, distance, Rack()) == approx(pair["shift_1"], abs=1e-9)


@given(pairs, st.booleans())
def test_a_pair_rates_the_same_whichever_gear_drives(pair, calculated):
    factors = LoadFactors() if calculated else UNIT_FACTORS
    ratio = pair["teeth_2"] / pair["teeth_1"]
    assume(ratio != 1)
    turned = pair | {f"{n}_{a}": pair[f"{n}_{3 - a}"] for n in ("teeth", "shift") for a in (1, 2)}
    one, other = rate(pair, factors), rate(turned, factors, 200 * ratio, 1000 / ratio)
    for name in ("contact_stress", "root_stress"):
        assert one[f"{name}_1"] == approx(other[f"{name}_2"], rel=1e-9)
    assert one["efficiency"] == approx(other["efficiency"])


@given(pairs)
def test_spur_contact_stress_is_hertzs_for_two_cylinders(pair):
    pair |= {"helix_angle": 0.0}
    rated = rate(pair)
    base = [pair[f"teeth_{k}"] * pair["module"] / 2 * math.cos(math.radians(20)) for k in (1, 2)]
    radii = np.array(base) * math.tan(math.acos(sum(base) / rated["centre_distance"]))
    line_load = 200e3 / base[0] / pair["face_width"]
    hertz = math.sqrt(line_load * (1 / radii).sum() * 206e3 / (2 * math.pi * (1 - 0.3**2)))
    sharing = math.sqrt((4 - rated["transverse_contact_ratio"]) / 3)
    assert rated["contact_stress_nominal"] == approx(hertz * sharing)


@given(pairs)
def test_stresses_follow_the_laws_of_similarity(pair):
    doubled = pair | {"module": 2 * pair["module"], "face_width": 2 * pair["face_width"]}
    small, large = rate(pair), rate(doubled, torque=8 * 200.0)
    for name in ("contact_stress_1", "contact_stress_2", "root_stress_1", "root_stress_2"):
        assert large[name] == approx(small[name])
    assert large["mass"] == approx(8 * small["mass"])


@given(pairs)
def test_calculated_load_factors_never_relieve_a_pair(pair):
    rated = rate(pair, LoadFactors())
    assert min(value for name, value in rated.items() if name.endswith("_factor")) >= 1


@given(st.integers(20, 60), st.integers(20, 90))
def test_loss_factor_is_the_integral_of_sliding_under_shared_load(z1, z2):
    mesh = geometry.make_mesh(float(z1 + z2), 1.0, 0.0, (z1 + z2) / 2, Rack())
    pair = geometry.make_pair(mesh, float(z1), float(z2), 0.0)
    pitch, length = geometry.base_pitch(mesh), geometry.line_of_action(mesh)
    start, end = length - pair.gear_2.tip_curvature, pair.gear_1.tip_curvature
    place = np.linspace(start, end, 200_001)
    share = np.where((place + pitch < end) | (place - pitch > start), 0.5, 1.0)
    sliding = np.abs(place - length * z1 / (z1 + z2)) * (1 + z1 / z2)
    loss = np.trapezoid(share * sliding, place) / pitch / (pair.gear_1.base_diameter / 2)
    assert losses.loss_factor(pair) == approx(loss, rel=1e-3)


@pytest.mark.parametrize(("teeth", "undercut"), [(17, True), (18, False)])
def test_an_unshifted_spur_gear_is_undercut_below_17_1_teeth(teeth, undercut):
    mesh = geometry.make_mesh(teeth + 50.0, 2.0, 0.0, teeth + 50.0, Rack())
    assert (geometry.undercut_margin(geometry.make_pair(mesh, teeth, 50.0, 0.0)) < 0) == undercut
