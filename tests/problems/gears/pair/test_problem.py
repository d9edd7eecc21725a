import math

import pytest
from pytest import approx

import synth
from tests.problems.gears.pairs import solved
from tests.studies import ISO_EXAMPLE, edited, run_text

GIVEN = "dynamic = 1.003, face_contact = 1.16, face_root = 1.128, transverse = 1.0"
SHAFT = 'tip_relief = "70 um"\npinion_shaft = { diameter = 100, bearing_span = 125 }\n'
SIZING = """
problem = "gear-pair"
[inputs]
torque = 500
speed = 1450
life = 20000
ratio = 3.15
flank_modification = "optimised"
"""


def test_the_iso_example_is_reproduced():
    result = synth.run(ISO_EXAMPLE)
    assert result.status == "feasible"
    assert [claim["verdict"] for claim in result.claims] == ["reproduced"] * 11


@pytest.mark.parametrize("known", ["", SHAFT])
def test_calculated_load_factors_give_the_examples_stresses(tmp_path, known):
    text = edited(ISO_EXAMPLE, (", " + GIVEN, ""), ("[inputs]\n", "[inputs]\n" + known))
    best = run_text(tmp_path, text).best
    stresses = [best[name] for name in ("contact_stress_1", "root_stress_1", "root_stress_2")]
    assert stresses == approx([1299, 395, 382], rel=0.02)


def test_both_shifts_decide_the_centre_distance(tmp_path):
    text = edited(ISO_EXAMPLE, ('centre_distance = "500 mm"', "shift_2 = 0"))
    assert run_text(tmp_path, text).best["centre_distance"] == approx(500, abs=0.001)


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ('"500 mm"', '"400 mm"', "centre_distance"),
        ('"500 mm"', '"560 mm"', "centre_distance"),
        ("shift_1 = 0.14522", "shift_1 = 0.14522\nshift_2 = 0.3", "shift_2"),
        ("shift_1 = 0.14522", "shift_1 = 1.8", "shift_1"),
    ],
)
def test_an_impossible_pair_is_refused_by_its_key(tmp_path, old, new, key):
    with pytest.raises(synth.InputError, match=rf"study\.toml.*variables\.{key}"):
        run_text(tmp_path, edited(ISO_EXAMPLE, (old, new)), out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_an_overloaded_pair_is_rated_and_called_infeasible(tmp_path):
    result = run_text(tmp_path, edited(ISO_EXAMPLE, ("9000 N*m", "36000 N*m")))
    assert result.status == "infeasible"
    assert result.best["contact_safety"] == approx(1.03 / 2, abs=0.005)


def test_a_sized_pair_rates_the_same_and_softer_steel_needs_more_room(tmp_path):
    search = "[search]\nevaluations = 5000\n"
    sized = run_text(tmp_path, SIZING + search).best
    assert sized["ratio"] == approx(3.15, rel=0.02)
    assert min(sized["contact_safety"], sized["root_safety"] / 1.4) == approx(1, abs=1e-3)
    names = ("teeth_1", "teeth_2", "module", "helix_angle", "shift_1", "shift_2", "face_width")
    fixed = "".join(f"{name} = {sized[name]!r}\n" for name in names)
    rated = run_text(tmp_path, f"{SIZING}[variables]\n{fixed}").best
    assert rated["contact_safety"] == approx(sized["contact_safety"])
    similar = "".join(line for line in fixed.splitlines(True) if line[:4] not in ("modu", "face"))
    softer = SIZING + 'material = { kind = "through-hardened" }\n'
    soft = run_text(tmp_path, f"{softer}[variables]\n{similar}").best

    def by_pitting(pair):
        factors = ("dynamic_factor", "face_contact_factor", "transverse_contact_factor")
        load = math.prod(pair[name] for name in factors)
        return (load / pair["contact_stress_permissible_1"] ** 2) ** (1 / 3)

    grown = math.cbrt(soft["mass"] / sized["mass"])
    assert grown == approx(by_pitting(soft) / by_pitting(sized), rel=0.05)


def test_a_spectrum_of_one_harder_load_rates_as_that_load(tmp_path):
    spectrum = "[inputs]\nspectrum = [{ torque = 9500, hours = 1 }]\n"
    varying = run_text(tmp_path, edited(ISO_EXAMPLE, ("[inputs]\n", spectrum))).best
    steady = run_text(tmp_path, edited(ISO_EXAMPLE, ("9000 N*m", "9500 N*m"))).best
    for name in ("contact_safety", "root_safety"):
        assert varying[name] == approx(steady[name], rel=1e-4)


def test_a_module_in_metres_draws_a_warning(tmp_path):
    text = edited(ISO_EXAMPLE, ('"8 mm"', "0.003"), ('centre_distance = "500 mm"', "shift_2 = 0"))
    text = text.replace('"-0.16 mm"', "0")
    assert any("module" in note and "0.003" in note for note in run_text(tmp_path, text).notes)


def test_where_the_least_centre_distance_is_a_listed_one_the_lightest_pair_is_chosen():
    duty = {"torque": 200, "speed": 1450, "life": 20_000, "ratio": 3}
    listed, fixed = (solved(duty, {"centre_distance": a}).best for a in ([100, 125, 160], 125))
    assert listed["centre_distance"] == 125
    assert listed["mass"] == approx(fixed["mass"], rel=0.01)
    assert listed["contact_safety"] == approx(1, abs=1e-3)


@pytest.mark.parametrize("torque", [0.02, 120])
def test_the_last_digits_do_not_change_a_sized_pair(torque):
    duty = {"speed": 1450, "life": 20_000, "ratio": 2.5}
    best, other = (solved(duty | {"torque": torque * k}, {}).best for k in (1, 1 + 1e-14))
    assert other == approx(best, rel=1e-8, abs=1e-9)
