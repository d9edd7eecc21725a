"""Internal gears, against KISSsoft's reports, a simulated cutter, and first principles.

The reports, to ISO 6336:2006, are those of the NREL 5 MW gearbox's two planetary stages in the
repository gfsReboucas/Drivetrain (@NREL_5MW/stage_01.rtf and stage_02.rtf).
"""

import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from problems.gears import geometry, shaper, steel
from problems.gears.geometry import Rack
from problems.gears.iso6336 import flank, load_factors, losses, root
from problems.gears.iso6336.load_factors import LoadFactors
from problems.gears.rating import Conditions, rate_pairs
from problems.gears.shifts import centre_distances, shift_sums

ALPHA = math.radians(20)
PLAIN = Conditions(steel.case_hardened(1500, 430), factors=LoadFactors(*[1.0] * 6))


def internal_pair(teeth, ring, module, distance, shift, shortening=0.0, cutter=math.nan):
    rack = Rack(shaper_teeth=float(cutter))
    mesh = geometry.make_mesh(float(teeth - ring), module, 0.0, distance, rack, 3.0, shortening)
    return geometry.make_pair(mesh, float(teeth), float(-ring), shift)


FIRST = (17, 56, 45.0, 863.0, 0.8021, -10.861 / 45, 36)
SECOND = (36, 93, 21.0, 584.0, 0.5039, -1.75 / 21, 30)


@pytest.mark.parametrize(
    ("stage", "shift", "diameters", "eps_alpha", "sliding"),
    [
        (FIRST, -0.5013, (905.470, 2475.118, 2677.618, 2662.682), 1.278, 0.711),
        (SECOND, 0.1171, (815.663, 1906.081, 2000.581, 1987.879), 1.618, 0.447),
    ],
)
def test_geometry_is_kisssofts(stage, shift, diameters, eps_alpha, sliding):
    pair = internal_pair(*stage)
    ring = pair.gear_2
    form = geometry.ring_form_diameter(pair.mesh, ring)
    found = (pair.gear_1.tip_diameter, -ring.tip_diameter, -ring.root_diameter, -form)
    assert ring.shift == approx(shift, abs=1e-4)
    assert found == approx(diameters, abs=0.01)  # the shifts are printed to four places
    assert pair.transverse_contact_ratio == approx(eps_alpha, abs=5e-4)
    assert geometry.specific_sliding(pair) == approx(sliding, abs=1e-3)


@pytest.mark.parametrize(
    ("stage", "width", "force", "contact", "planet_root", "ring_root"),
    [
        (FIRST, 491.0, 779454.877, 588.62, 95.70, 95.32),
        (SECOND, 550.0, 285900.438, 312.44, 61.98, 69.12),
    ],
)
def test_nominal_stresses_are_kisssofts(stage, width, force, contact, planet_root, ring_root):
    pair = internal_pair(*stage)
    planet, ring = (
        root.nominal_root_stress(pair, root.root_form(pair, gear), width, force)
        for gear in (pair.gear_1, pair.gear_2)
    )
    assert flank.nominal_contact_stress(pair, width, force) == approx(contact, abs=0.01)
    assert planet == approx(planet_root, abs=0.01)
    # The formulas of 2006 give a rounder fillet than the cutter leaves, so a lower stress.
    assert 1.0 < ring / ring_root < 1.2


def test_stiffness_is_kisssofts_but_for_its_webbed_blank():
    single, mesh = load_factors.stiffness(internal_pair(*FIRST), 2000.0)
    assert (0.862 * single, 0.862 * mesh) == approx((13.289, 16.063), rel=1e-3)


def test_flank_factors_of_iso_6336_30_example_6():
    pair = internal_pair(15, 99, 12.0, 500.0, 0.323)
    assert flank.zone_factor(pair.mesh) == approx(2.59, abs=0.005)
    assert flank.contact_ratio_factor(pair, 125.0) == approx(0.90, abs=0.005)
    assert flank.single_contact_factor(pair, pair.gear_2, 125.0, 1.0) == 1


def simulated_fillet(ring, shift, cutter):
    """Roll the cutter's corner through the ring, and keep the farthest metal that it removes."""
    tool = shaper.set_up_shaper(float(ring), shift, ALPHA, 1.25, float(cutter), 0.3)
    turn = np.linspace(-0.5, 0.5, 40_001)
    corner = tool.centre_distance + tool.corner_radius * np.exp(1j * (turn + tool.corner_angle))
    corner *= np.exp(-1j * (turn * cutter + np.pi) / ring)  # a tooth's middle on the real axis
    angles = -np.pi / ring + np.linspace(0.05, 0.26, 85) * 2 / ring
    radii = []
    for angle in angles:
        seen = corner * np.exp(-1j * angle)
        seen = seen[np.abs(seen.imag) < tool.tip_radius]
        radii.append(np.max(seen.real + np.sqrt(tool.tip_radius**2 - seen.imag**2)))
    return tool, np.array(radii) * np.exp(1j * angles)


@pytest.mark.parametrize(
    ("ring", "shift", "cutter"), [(56, -0.5, 36), (93, 0.117, 30), (60, -0.8, 30), (150, 0.0, 50)]
)
def test_the_critical_section_is_that_of_a_simulated_cut(ring, shift, cutter):
    tool, points = simulated_fillet(ring, shift, cutter)
    steps = np.diff(points)
    slopes, middles = np.unwrap(np.angle(steps)), (points[1:] + points[:-1]) / 2
    at = 2 * np.pi / 3  # 60° to the tooth's middle
    assert slopes[0] < at < slopes[-1]
    radii = np.abs(middles[1:] - middles[:-1]) / np.diff(slopes)
    point = np.interp(at, slopes, middles)
    chord, height, radius = shaper.critical_section(tool)
    assert (chord, height) == approx((-2 * point.imag, point.real), abs=2e-4)
    assert radius == approx(np.interp(at, (slopes[1:] + slopes[:-1]) / 2, radii), rel=0.01)
    assert tool.centre_distance + tool.corner_radius + tool.tip_radius == approx(
        ring / 2 + 1.25 - shift
    )


def test_a_ring_of_very_many_teeth_meshes_like_a_wheel_of_very_many():
    def rate(teeth):
        distance = centre_distances(25 + teeth, 4.0, 15.0, 0.2, Rack())
        pair = {"teeth_1": 25, "teeth_2": teeth, "module": 4, "helix_angle": 15, "shift_1": 0.2}
        duty = {"torque": 500, "speed": 900, "hours": 1000}
        calculated = Conditions(PLAIN.steel, accuracy=load_factors.Accuracy(grade=1.0))
        return rate_pairs(calculated, **pair, **duty, face_width=40, centre_distance=distance)

    ring, wheel = rate(-20_000), rate(20_000)
    for name in (
        "contact_ratio",
        "contact_safety_1",
        "root_safety_1",
        "resonance_ratio",
        "efficiency",
    ):
        assert ring[name] == approx(wheel[name], rel=3e-3)


pairs = st.tuples(
    st.integers(17, 60), st.integers(25, 120), st.floats(0, 0.6), st.floats(-0.4, 0.2)
)


def unit_pair(teeth, extra, shift, shift_sum):
    distance = float(centre_distances(-extra, 1.0, 0.0, shift_sum, Rack()))
    assert shift_sums(-extra, 1.0, 0.0, distance, Rack()) == approx(shift_sum, abs=1e-9)
    return internal_pair(teeth, teeth + extra, 1.0, distance, shift)


@given(pairs)
def test_contact_stress_is_hertzs_for_a_cylinder_in_a_bore(numbers):
    pair = unit_pair(*numbers)
    bases = np.abs([pair.gear_1.base_diameter, pair.gear_2.base_diameter]) / 2
    radii = bases * math.tan(math.acos((bases[1] - bases[0]) / -pair.mesh.centre_distance))
    line_load = 1000 / math.cos(ALPHA) / 10
    hertz = math.sqrt(line_load * (1 / radii[0] - 1 / radii[1]) * 206e3 / (2 * math.pi * 0.91))
    sharing = math.sqrt((4 - pair.transverse_contact_ratio) / 3)
    assert flank.nominal_contact_stress(pair, 10.0, 1000.0) == approx(hertz * sharing)


@given(pairs)
def test_a_rings_tip_never_touches_the_pinions_fillet(numbers):
    pair = unit_pair(*numbers)
    teeth, _, shift, _ = numbers
    ring, distance = pair.gear_2, -pair.mesh.centre_distance
    fillet = teeth / 2 * math.sin(ALPHA) - (pair.mesh.form_depth - shift) / math.sin(ALPHA)
    tangent = math.sqrt(distance**2 - ((ring.base_diameter + pair.gear_1.base_diameter) / 2) ** 2)
    start = math.sqrt(ring.tip_diameter**2 - ring.base_diameter**2) / 2 - tangent
    assert start > max(fillet, 0)
    full = -ring.tip_diameter == approx(-ring.diameter - 2 * (1 + ring.shift))
    assert full or fillet < 0 or start == approx(fillet + 0.01)  # an undercut reaches higher


@given(pairs)
def test_loss_factor_is_the_integral_of_sliding(numbers):
    pair = unit_pair(*numbers)
    z1, z2 = pair.gear_1.teeth, -pair.gear_2.teeth
    pitch, tangent = geometry.base_pitch(pair.mesh), -geometry.line_of_action(pair.mesh)
    start, end = -pair.gear_2.tip_curvature - tangent, pair.gear_1.tip_curvature
    rolling = tangent * z1 / (z2 - z1)
    assume(end - pitch < rolling < start + pitch)  # where the formula is exact
    place = np.linspace(start, end, 20_001)
    share = np.where((place + pitch < end) | (place - pitch > start), 0.5, 1.0)
    loss = np.trapezoid(share * np.abs(place - rolling) * (1 - z1 / z2), place) / pitch
    assert losses.loss_factor(pair) == approx(loss / (pair.gear_1.base_diameter / 2), rel=2e-3)


@pytest.mark.parametrize(("ring", "rated"), [(49, False), (50, True)])
def test_a_ring_with_under_ten_extra_teeth_is_not_rated(ring, rated):
    pair = {"teeth_1": 40, "teeth_2": -ring, "module": 2, "helix_angle": 0, "shift_1": 0.2}
    duty = {"torque": 100, "speed": 1000, "hours": 100}
    found = rate_pairs(PLAIN, **pair, **duty, face_width=20, centre_distance=ring - 40)
    assert np.isfinite(found["contact_safety"]) == rated
