"""Scuffing, crowning and backlash, as each gear problem takes them."""

import math
import tomllib

import pytest
import tomli_w
from pytest import approx

from problems.gears.iso6336.load_factors import Accuracy, LoadFactors
from problems.gears.rating import Conditions, rate_pairs
from problems.gears.steel import case_hardened
from synth.studies.template import template
from tests.studies import run_text

PAIR = {"teeth_1": 20, "teeth_2": 60, "module": 3, "helix_angle": 0, "shift_1": 0, "face_width": 30}
DUTY = {"torque": 200, "speed": 1500}


def pair_study(folder, inputs, variables=None, **tables):
    study = {"problem": "gear-pair", "inputs": DUTY | {"life": 100} | inputs, **tables}
    study["variables"] = PAIR | {"centre_distance": 120} | (variables or {})
    return run_text(folder, tomli_w.dumps(study), jobs=1)


def test_backlash_is_half_on_each_tooth(tmp_path):
    given, allowed, none = (
        pair_study(tmp_path, inputs).best
        for inputs in ({"backlash": 0.2}, {"thickness_allowance": -0.1}, {})
    )
    assert given == allowed
    assert (given["backlash"], none["backlash"]) == (0.2, 0)
    sunk = none["root_diameter_1"] - given["root_diameter_1"]
    assert sunk == approx(0.1 / math.tan(math.radians(20)))
    assert given["root_safety"] < none["root_safety"]


def test_gears_that_are_moved_apart_keep_their_teeth_and_gain_backlash():
    conditions, rest = (
        Conditions(case_hardened(1500, 425)),
        DUTY | {"hours": 1, "centre_distance": 120},
    )
    cut, apart = (rate_pairs(conditions, **PAIR, **rest, mounted_distance=a) for a in (120, 120.1))
    assert apart["backlash"] == approx(0.2 * math.tan(math.radians(20)), rel=0.01)
    lost = 0.1 / math.sin(math.radians(20)) / (3 * math.pi * math.cos(math.radians(20)))
    assert cut["transverse_contact_ratio"] - apart["transverse_contact_ratio"] == approx(
        lost, rel=0.01
    )
    assert (apart["tip_diameter_2"], apart["shift_2"]) == (cut["tip_diameter_2"], cut["shift_2"])


def test_the_share_of_builds_that_jam(tmp_path):
    result = pair_study(tmp_path, {"backlash": 0.04}, tolerances={"centre_distance": "0.1 mm"})
    [backlash] = (row for row in result.tolerances["outputs"] if row["output"] == "backlash")
    closing = 0.04 / (2 * math.tan(math.radians(20)))
    assert backlash["passing_share"] == approx(100 * (0.1 + closing) / 0.2, abs=0.5)


@pytest.mark.parametrize("crowned", [False, True])
def test_a_slope_between_the_shafts_adds_to_the_misalignment(crowned):
    """K_Hβ − 1 = F_βy·c_γβ/(2·F_m/b). Running in takes its most, 6 µm, from both slopes' gaps."""
    factors = LoadFactors(dynamic=1.0)
    conditions = Conditions(
        case_hardened(1500, 425), accuracy=Accuracy(crowned=crowned), factors=factors
    )
    rest = {"torque": 900, "speed": 100, "hours": 1, "centre_distance": 120}
    rated = rate_pairs(conditions, **PAIR, **rest, shaft_slope=[0.002, 0.0025])
    single = 0.8 * 0.975 / (0.04723 + 0.15551 / 20 + 0.25791 / 60)
    stiffness = 0.85 * single * (0.75 * rated["transverse_contact_ratio"][0] + 0.25)
    gap = 0.5 * 30 * (0.5 if crowned else 1)
    rise = rated["face_contact_factor"][1] - rated["face_contact_factor"][0]
    assert rise == approx(gap * stiffness / (2 * 1000))
    assert rated["crowning_height"][1] - rated["crowning_height"][0] == approx(gap * crowned)


@pytest.mark.parametrize(
    ("name", "status"), [("gear-pair", "optimal"), ("planetary-stage", "feasible")]
)
def test_a_poor_oil_asks_for_more_and_no_oil_is_pointed_out(name, status, tmp_path):
    study = tomllib.loads(template(name))
    study["inputs"] |= {"speed": 6000, "backlash": 0.1, "oil": {"temperature": 90, "load_stage": 9}}
    oiled = run_text(tmp_path, tomli_w.dumps(study), jobs=1)
    del study["inputs"]["oil"]
    dry = run_text(tmp_path, tomli_w.dumps(study), jobs=1)
    [objective] = dry.minimise
    assert (oiled.status, oiled.best["backlash"]) == (status, 0.1)
    assert oiled.best["scuffing_safety"] >= 1.5
    assert oiled.best[objective] > dry.best[objective]
    assert "Scuffing is not checked. To check it, give oil." in dry.notes
    assert "scuffing_safety" not in dry.best
