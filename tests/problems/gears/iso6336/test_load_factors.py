"""The load factors, against the clauses of ISO 6336-1 worked by hand, and KISSsoft's figures."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from problems.gears import steel
from problems.gears.iso6336 import flank, load_factors, root
from problems.gears.rating import Conditions, rate_pairs
from tests.problems.gears.pairs import rated

SMALL = {"teeth_1": 20, "teeth_2": 60, "module": 1, "face_width": 10}


def by_hand(pair, grade, bending=0.0):
    """K_Hβ, and the pitch term of K_Hα, for an ordinary case-hardened pair."""
    beta, module, width = math.radians(pair["helix_angle"]), pair["module"], pair["face_width"]
    z1, z2 = (pair[f"teeth_{k}"] / math.cos(beta) ** 3 for k in (1, 2))
    x1, x2, d1, d2 = (pair[f"{n}_{k}"] for n in ("shift", "reference_diameter") for k in (1, 2))
    load = pair["tangential_force"] / width
    q = 0.04723 + 0.15551 / z1 + 0.25791 / z2 - 0.00635 * x1 - 0.11654 * x1 / z1
    q += -0.00193 * x2 - 0.24188 * x2 / z2 + 0.00529 * x1**2 + 0.00182 * x2**2
    single = 0.8 * 0.975 * math.cos(beta) / q * min(load / 100, 1) ** 0.25
    mesh = single * (0.75 * pair["transverse_contact_ratio"] + 0.25)
    mean, step = load * pair["dynamic_factor"], 2 ** ((grade - 5) / 2)
    f_ma = step * math.hypot(*(0.05 * d**0.5 + 0.35 * width**0.5 + 4 for d in (d1, d2)))
    F_betax = 1.33 * mean * 0.023 * (1 + bending) * (width / d1) ** 2 + f_ma
    gap = (F_betax - min(0.15 * F_betax, 6)) * 0.85 * mesh / mean
    K_Hbeta = 1 + gap / 2 if gap < 2 else math.sqrt(2 * gap)
    return K_Hbeta, mesh * 0.925 * step * (0.55 * module + 5) / (mean * K_Hbeta)


def test_a_light_load_is_taken_as_it_is():
    pair = rated({"torque": 2, "speed": 1500, "life": 20_000, "accuracy_grade": 7}, **SMALL)
    assert pair.best["face_contact_factor"] == approx(by_hand(pair.best, 7)[0], rel=1e-4)
    assert pair.best["face_contact_factor"] == approx(3.68, abs=0.005)
    assert (pair.status, pair.best["contact_safety"]) == ("infeasible", approx(0.98, abs=0.005))


def test_kisssofts_face_factor_for_example_7_of_iso_6336_30():
    assert load_factors.face_contact_factor(70.2, 3.265, 16.38 / 0.85) == approx(1.381, abs=5e-4)


def test_a_form_deviation_above_the_pitch_deviation_takes_its_place():
    duty = {"torque": 3000, "speed": 500, "life": 20_000, "accuracy_grade": 8}
    sizes = {"module": 8, "helix_angle": 15, "shift_1": 0.2, "face_width": 100}
    pair = rated(duty, **SMALL | sizes).best
    spread = math.sqrt(2 * (pair["contact_ratio"] - 1) / pair["contact_ratio"])
    expected = 0.9 + 0.4 * spread * by_hand(pair, 8)[1]
    assert pair["transverse_contact_factor"] == approx(expected, rel=1e-3)
    assert expected == approx(1.222, abs=0.002)


@pytest.mark.parametrize(
    ("offset", "K_prime", "s", "warned"),
    [(20, 0.48, 20, False), (34, 0.48, 34, True), (75, 1.33, 25, False), (90, 1.33, 40, True)],
)
def test_an_overhung_pinion_is_measured_from_its_near_bearing(offset, K_prime, s, warned):
    shaft = {"diameter": 50, "bearing_span": 100, "offset": offset}
    duty = {"torque": 500, "speed": 1450, "life": 20_000, "pinion_shaft": shaft}
    sizes = {"teeth_1": 23, "teeth_2": 72, "module": 3, "helix_angle": 12, "face_width": 30}
    result = rated(duty, **sizes, shift_1=0.3, shift_2=0.15272)
    bending = K_prime * 100 * s * result.best["reference_diameter_1"] ** 2 / 50**4
    expected = by_hand(result.best, 6, bending)[0]
    assert result.best["face_contact_factor"] == approx(expected, rel=1e-3)
    assert any("ends at 0.3" in note for note in result.notes) == warned


def test_flanks_are_taken_as_unmodified_unless_the_study_says_otherwise():
    duty = {"torque": 20, "speed": 1000, "life": 1000}
    sizes = SMALL | {"helix_angle": 20, "face_width": 15}
    plain = rated(duty, **sizes).best
    best = rated(duty | {"flank_modification": "optimised"}, **sizes).best
    assert best["contact_safety"] / plain["contact_safety"] == approx(math.sqrt(1.2))
    given_as = {"shift_1": 0, "centre_distance": plain["centre_distance"], "hours": 1000}
    direct = rate_pairs(
        Conditions(steel.case_hardened(1500, 425)), **sizes, **given_as, torque=20, speed=1000
    )
    assert direct["contact_safety"] == approx(plain["contact_safety"])


@pytest.mark.parametrize("material", [steel.nitrided(1250, 420), steel.case_hardened(1500, 425)])
def test_a_root_as_rough_as_the_test_gears_has_a_surface_factor_of_one(material):
    assert root.surface_factor(material, 10.0) == approx(1, abs=0.002)


def test_oil_thicker_than_500_earns_no_more():
    Z_L = [flank.film_factors(1500.0, oil, 5.0, 3.0, 10.0)[0] for oil in (460.0, 500.0, 1000.0)]
    assert Z_L[0] < Z_L[1] == Z_L[2]


def test_two_steels_share_their_running_in():
    steels = (steel.case_hardened(1500, 425), steel.through_hardened(640, 300, 700))
    left = load_factors.after_running_in(20.0, steels, 3.0, True)
    assert left == approx(20 * (1 - (0.15 + 320 / 640) / 2))


@given(st.floats(0.01, 100), st.floats(0.05, 0.99), st.floats(0, 30), st.integers(4, 9))
def test_less_torque_never_gives_more_stress_below_resonance(torque, share, helix, grade):
    conditions = Conditions(steel.case_hardened(1500, 425))
    sizes = SMALL | {"helix_angle": helix, "centre_distance": 40 / math.cos(math.radians(helix))}
    duty = {"torque": [torque, share * torque], "speed": 3000, "hours": 100}
    both = rate_pairs(
        conditions._replace(accuracy=load_factors.Accuracy(float(grade))),
        **sizes,
        **duty,
        shift_1=0.1,
    )
    for name in ("contact_safety", "root_safety"):
        assert both[name][1] > both[name][0]
