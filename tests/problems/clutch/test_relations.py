import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad

from problems.clutch import faces, relations
from problems.clutch.section import outline, section_of
from tests.problems.clutch.band_programme import best_torque_radius

angles = st.floats(3, 90)


@st.composite
def free_faces(draw):
    inner = draw(st.floats(2, 300))
    outer = inner * draw(st.floats(1.02, 6))
    knots = draw(st.lists(angles, min_size=6, max_size=6))
    shares = sorted(draw(st.lists(st.integers(1, 99), min_size=4, max_size=4)))
    return faces.free_face(inner, outer, np.array(knots), np.array(shares) / 100)


def angle_at(face, radius):
    return np.arccos(np.interp(radius, face.radii, np.cos(np.radians(face.angles))))


def integral(face, integrand):
    return sum(
        quad(lambda r: integrand(r, angle_at(face, r)), low, high)[0]
        for low, high in zip(face.radii, face.radii[1:], strict=False)
        if high > low
    )


@given(st.floats(1, 500), st.floats(1.01, 10), angles)
def test_a_cone_has_the_handbook_torque_radii(inner, ratio, angle):
    outer, sine = inner * ratio, np.sin(np.radians(angle))
    new, worn_in = relations.torque_radii(faces.arc_face(inner, outer, angle, angle))
    assert new == approx(2 / 3 * (outer**3 - inner**3) / (outer**2 - inner**2) / sine)
    assert worn_in == approx((outer + inner) / 2 / sine)


def test_a_spherical_zone_has_the_torque_radii_of_a_ball_pivot():
    ball, first, last = 40, 0.3, 1.2  # polar angles
    zone = faces.arc_face(*(ball * np.sin([first, last])), *(90 - np.degrees([first, last])))
    ring = (np.sin(last) ** 2 - np.sin(first) ** 2) / 2
    half, wave = (last - first) / 2, (np.sin(2 * last) - np.sin(2 * first)) / 4
    new, worn_in = relations.torque_radii(zone)
    assert (new, worn_in) == approx((ball * (half - wave) / ring, ball * ring / (half + wave)))
    assert faces.curvatures(zone) == approx([1 / ball])
    assert faces.face_length(zone) == approx(ball * (np.cos(first) - np.cos(last)))


def test_the_sources_exponential_agrees_with_integrals_along_its_axis():
    face = faces.exponential_face(1, np.exp(2.4), *np.degrees(np.arctan(0.1 * np.exp([0, 2.4]))))
    ring = (np.exp(4.8) - 1) / 2
    moment = quad(lambda x: np.exp(0.2 * x) * np.hypot(1, 0.1 * np.exp(0.1 * x)), 0, 24)[0]
    sines = quad(lambda x: 0.01 * np.exp(0.2 * x) / np.hypot(1, 0.1 * np.exp(0.1 * x)), 0, 24)[0]
    assert relations.torque_radii(face) == approx((moment / ring, ring / sines), rel=2e-5)
    assert faces.locking_length(face, 15) == approx(10 * np.log(10 * np.tan(np.pi / 12)), abs=5e-4)
    positions, radii = outline(face)
    assert radii == approx(np.exp(0.1 * positions), abs=5e-4)


def test_the_sources_fit_is_misprinted():
    stations, printed = [3, 6, 12, 18, 24], [7.53, 5.64, 3.2, 1.94, 1.3]
    exact = relations.friction_factor(np.degrees(np.arctan(0.1 * np.exp(0.1 * np.array(stations)))))
    assert exact == approx(printed, abs=0.07)
    assert np.polyfit(stations, printed, 2) == approx([0.01452, -0.6806, 9.335], rel=5e-4)
    assert np.polyval([0.01, -0.67, 9.32], 24) == approx(-1.0)


@given(free_faces())
def test_the_pressure_balances_the_force_and_gives_the_torque(face):
    mean = relations.uniform_pressure(1000, *face.radii[[0, -1]])
    new, worn_in = relations.torque_radii(face)

    def pressure(r, angle):
        return relations.worn_in_pressure(mean, worn_in, r, np.degrees(angle))

    force = integral(face, lambda r, a: 2 * np.pi * r * pressure(r, a))
    moment = integral(face, lambda r, a: 2 * np.pi * r**2 * pressure(r, a) / np.sin(a))
    new_moment = integral(face, lambda r, a: 2 * np.pi * r**2 * mean / np.sin(a))
    assert (force, moment, new_moment) == approx((1000, 1000 * worn_in, 1000 * new))


@given(free_faces())
def test_no_point_has_more_pressure_than_the_peaks(face):
    peak = relations.worn_in_pressure(1, 1, *relations.pressure_peaks(face)).max()
    _, radii, slopes = faces.along_arcs(face, np.linspace(0, 1, 2001))
    sampled = relations.worn_in_pressure(1, 1, radii, slopes).max()
    assert sampled * (1 - 1e-9) <= peak <= sampled * (1 + 1e-5)


@given(free_faces(), st.floats(5.5, 60.5))
def test_the_locking_length_is_that_of_the_chords_that_lock(face, min_angle):
    positions, _, slopes = section_of(face, 4000)
    steps = np.diff(positions)
    ends = np.column_stack([slopes[1:], slopes[:-1]])
    surely, perhaps = (steps[pick(ends, axis=1) < min_angle].sum() for pick in (np.max, np.min))
    assert surely - 1e-6 <= faces.locking_length(face, min_angle) <= perhaps + 1e-6


@given(free_faces())
def test_no_face_passes_the_bound(face):
    space = (*face.radii[[0, -1]], float(faces.face_length(face)), face.angles.min())
    for worn_in, radius in enumerate(relations.torque_radii(face)):
        assert radius <= relations.torque_radius_bound(*space, bool(worn_in)) * (1 + 1e-9)


@pytest.mark.parametrize("worn_in", [False, True])
@pytest.mark.parametrize(
    "space", [(50, 62, 24, 15), (50, 62, 6, 15), (10, 40, 200, 12), (20, 45, 9, 45)]
)
def test_the_bound_is_what_a_linear_programme_reaches(space, worn_in):
    bound = relations.torque_radius_bound(*space, worn_in)
    assert bound * (1 - 3e-4) <= best_torque_radius(*space, worn_in) <= bound * (1 + 1e-7)


def test_a_rounded_ridge_is_a_v_groove_with_its_tip_taken_off():
    sharp, rounded = (faces.polygon_face([0, 10, 0], [40, 50, 60], radius) for radius in (0, 2))
    assert relations.torque_radii(sharp) == approx(
        relations.torque_radii(faces.arc_face(40, 60, 45, 45))
    )
    assert faces.face_length(rounded) == approx(10 - 2 * (np.sqrt(2) - 1))
    assert faces.curvatures(rounded).max() == approx(0.5)
    assert faces.locking_length(sharp, 50) == approx(20)


def test_the_outline_keeps_within_a_micron_of_its_arc():
    positions, radii = outline(faces.arc_face(10, 90, *np.degrees(np.arccos([0.1, 0.9]))))
    centre = np.sqrt(100**2 - 10**2)
    assert np.hypot(positions - centre, radii) == approx(100, abs=1e-9)
    middles = np.hypot((positions[1:] + positions[:-1]) / 2 - centre, (radii[1:] + radii[:-1]) / 2)
    assert middles == approx(100, abs=1e-3)
