"""Scuffing, against KISSsoft, the FZG test that sets the oil's limits, and Blok's formula."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems.gears.geometry import Rack
from problems.gears.iso6336.load_factors import Accuracy, LoadFactors
from problems.gears.iso6336.scuffing import Oil, hot_viscosity, scuffing_temperatures
from problems.gears.rating import Conditions, rate_pairs
from problems.gears.steel import case_hardened

UNITY = LoadFactors(*[1.0] * 6)
PLAIN = Conditions(case_hardened(1500, 430), factors=UNITY, oil=Oil(90.0, 12))
FZG = PLAIN._replace(rack=Rack(shorten_tips=False), flank_roughness=6 * 0.35)
FZG_PAIR = {"teeth_1": 16, "teeth_2": 24, "module": 4.5, "helix_angle": 0, "shift_1": 0.8532}
FZG_PAIR |= {"face_width": 20, "centre_distance": 91.5, "speed": 2170, "hours": 1}


def test_the_last_stage_of_the_nrel_gearbox_against_kisssoft():
    """Its report of release 03/2017 is in gfsReboucas/Drivetrain, as @NREL_5MW/stage_03.rtf."""
    conditions = PLAIN._replace(
        accuracy=Accuracy(6.0, tip_relief=2.0),
        factors=LoadFactors(1.25, 1.092, 1.15, 1.136, 1.069, 1.069),
        flank_roughness=6 * 0.6,
        oil_viscosity=220.0,
        oil=Oil(80.0, 14),
    )
    pair = {"teeth_1": 24, "teeth_2": 95, "module": 14, "helix_angle": 10, "shift_1": 0.48}
    duty = {"torque": 40_953, "speed": 1165.9, "hours": 175_200}
    rated = rate_pairs(conditions, **pair, **duty, face_width=360, centre_distance=861)
    assert scuffing_temperatures(conditions.oil, 220.0) == pytest.approx((451.98, 455.17), rel=2e-3)
    assert rated["integral_temperature"] - 80 == pytest.approx(115.75 - 80, rel=5e-3)
    # KISSsoft takes smoother flanks in the friction of this method, and we take them as made.
    assert 1 < (rated["contact_temperature"] - 80) / (169.5 - 80) < 1.09
    assert 0.95 < rated["scuffing_safety"] / min(4.156, 3.932) < 1


@pytest.mark.parametrize(
    ("stage", "torque", "contact", "integral"),
    [(6, 135.3, 155.6, 147.1), (9, 302.0, 230.7, 212.4), (12, 534.5, 331.9, 300.6)],
)
def test_the_fzg_pair_scuffs_near_its_own_load_stage(stage, torque, contact, integral):
    """The temperatures are from a separate implementation."""
    rated = rate_pairs(FZG._replace(oil=Oil(90.0, stage)), **FZG_PAIR, torque=torque)
    assert rated["contact_temperature"] == pytest.approx(contact, rel=6e-3)
    assert rated["integral_temperature"] == pytest.approx(integral, rel=6e-3)
    assert 0.9 < rated["scuffing_safety"] < 1.15


def blok(teeth, module, width, torque, speed):
    """The greatest flash temperature for a friction of 1, from Hertz and Blok, in SI units.

    The teeth are relieved, so that a pair takes up its load evenly over double contact.
    """
    alpha, sign, addendum = math.radians(20), np.sign(teeth[1]), module / 1000
    radii, pitch = np.array(teeth) * module / 2000, math.pi * addendum * math.cos(alpha)
    length = radii.sum() * math.sin(alpha)
    tips = np.sqrt((radii + addendum) ** 2 - (radii * math.cos(alpha)) ** 2)
    start, end = length - sign * tips[1], tips[0]
    rho_1 = np.linspace(start, end, 2001)[1:-1]
    rho_2, omega = length - rho_1, speed * math.pi / 30
    share = np.minimum(np.minimum(rho_1 - start, end - rho_1) / (end - start - pitch), 1)
    load = share * torque / radii[0] / (width / 1000)
    half_width = np.sqrt(8 * load * rho_1 * rho_2 / length / (math.pi * 206e9 / 0.91))
    sliding = np.abs(np.sqrt(omega * rho_1) - np.sqrt(omega * teeth[0] / teeth[1] * rho_2))
    return np.max(1.11 * load * sliding / np.sqrt(50 * 3.8e6 * 2 * half_width))


@pytest.mark.parametrize("mate", [70, -70])
def test_the_flash_temperature_is_bloks(mate):
    """The bulk is kept at the oil's temperature."""
    conditions = FZG._replace(oil=Oil(90.0, 12, cooling=0.0), accuracy=Accuracy(relieved=True))
    pair = {"teeth_1": 30, "teeth_2": mate, "module": 4, "helix_angle": 0, "shift_1": 0}
    rest = {"face_width": 30, "centre_distance": 2 * abs(mate + 30), "hours": 1}
    rated = rate_pairs(conditions, **pair, **rest, torque=600, speed=1500)
    curvature = 60 * math.sin(math.radians(20)) * mate / (mate + 30)
    sum_velocity = 2 * 0.06 * 50 * math.pi * math.sin(math.radians(20))
    friction = 0.06 * (600 / 0.06 / 30 / sum_velocity / curvature) ** 0.2 * 0.35**0.25
    friction *= hot_viscosity(100.0, 90.0) ** -0.05
    flash = friction * blok((30, mate), 4, 30, 600, 1500)
    # The standard's constant is 2.52, where Blok's 1.11 and this steel give 2.467.
    assert rated["contact_temperature"] - 90 == pytest.approx(flash * 2.52 / 2.467, rel=2e-3)


@given(st.integers(17, 40), st.integers(41, 90), st.sampled_from([0, 8, 20, 30]), st.floats(10, 60))
def test_a_pair_is_as_hot_whichever_gear_is_called_the_first(z1, z2, helix, width):
    distance = 3 * (z1 + z2) / 2 / math.cos(math.radians(helix))
    common = {"module": 3, "helix_angle": helix, "face_width": width, "centre_distance": distance}
    one = rate_pairs(
        PLAIN, **common, teeth_1=z1, teeth_2=z2, shift_1=0.1, torque=200, speed=2000, hours=1
    )
    other = rate_pairs(
        PLAIN._replace(gear_2_drives=True),
        **common,
        **{"teeth_1": z2, "teeth_2": z1, "shift_1": -0.1, "hours": 1},
        **{"torque": 200 * z2 / z1, "speed": 2000 * z1 / z2},
    )
    for name in ("contact_temperature", "integral_temperature"):
        assert other[name] == pytest.approx(one[name], rel=1e-3)


@pytest.mark.parametrize("helix", [0, 12, 25])
def test_load_heats_and_relief_cools(helix):
    pair = {"teeth_1": 19, "teeth_2": 45, "module": 3, "helix_angle": helix, "shift_1": 0.2}
    pair |= {"face_width": 30, "centre_distance": 96 / math.cos(math.radians(helix))}
    duty = {"torque": np.linspace(50, 800, 20), "speed": 2000, "hours": 1}
    plain = rate_pairs(PLAIN, **pair, **duty)
    relieved = rate_pairs(PLAIN._replace(accuracy=Accuracy(relieved=True)), **pair, **duty)
    coarse = rate_pairs(PLAIN._replace(accuracy=Accuracy(7.0, relieved=True)), **pair, **duty)
    assert (np.diff(plain["scuffing_safety"]) < 0).all()
    assert (relieved["scuffing_safety"] > plain["scuffing_safety"]).all()
    assert (coarse["scuffing_safety"] <= plain["scuffing_safety"]).all()


def test_a_spectrum_scuffs_in_its_worst_bin_however_brief():
    bins = [[1.4, 0.1, 0.5], [1.2, 1.5, 1e-6], [0.5, 1.0, 0.5], [2.0, 0.0, 0.1]]
    whole = rate_pairs(FZG, **FZG_PAIR, torque=200, spectrum=bins)
    worst = rate_pairs(FZG, **FZG_PAIR | {"speed": 1.5 * 2170}, torque=240)
    assert whole["scuffing_safety"] == pytest.approx(worst["scuffing_safety"])
