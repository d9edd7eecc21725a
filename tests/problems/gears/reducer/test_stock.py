"""Reducers of gears that are bought."""

import pytest
from pytest import approx

import synth
from tests.problems.gears.enumeration import formulated, least
from tests.problems.gears.reducer.duties import DUTY, L, P, column, rated_alone, reducer
from tests.studies import run_text

STEEL = {"material": {"kind": "case-hardened"}, "accuracy_grade": 7}
GEARS = [
    {
        "designation": f"S{module}-{teeth}",
        "teeth": teeth,
        "module": module,
        "face_width": 10 * module,
    }
    for module in (1.5, 2, 2.5)
    for teeth in (25, 30, 60, 75, 90)
]
STOCK = STEEL | {"stock_gears": GEARS, "torque": 30}
HELICAL = [
    {"designation": name, "teeth": teeth, "module": 2, "face_width": width, "helix_angle": 15}
    | {"hand": "right" if name.endswith("R") else "left"}
    for name, teeth, width in (("25R", 25, 25), ("75R", 75, 15), ("75L", 75, 20))
]


@pytest.mark.parametrize(
    ("inputs", "status"),
    [({}, "optimal"), ({"ratio": 6}, "optimal"), ({"coaxial": True}, "feasible")],
)
def test_no_other_choice_of_gears_is_lighter(inputs, status):
    result = reducer(STOCK | inputs)
    lightest = least(formulated("reducer", DUTY | STOCK | inputs, {}), "mass")
    assert (result.status, result.best["mass"]) == (status, approx(lightest, rel=1e-9))


def test_a_pair_has_opposite_hands_and_is_rated_on_the_narrower_face():
    result = reducer(STOCK | {"stock_gears": HELICAL, "stages": [P], "ratio": 3})
    assert (result.best["stage_1_pinion"], result.best["stage_1_wheel"]) == ("25R", "75L")
    assert column(result, "stages", "face_width") == [20]
    alone = rated_alone(result, 1, life=5000, shorten_tips=False, **STEEL)
    assert alone.best["contact_safety"] == approx(result.best["contact_safety"])


def test_a_bought_pinion_keeps_a_rim_round_its_shaft():
    result = reducer(STOCK | {"shafts": {}})
    assert result.status == "feasible"
    for number, pinion in enumerate(result.tables["gears"][::2], 1):
        depth = (pinion["tip_diameter"] - pinion["root_diameter"]) / 2
        assert (
            pinion["root_diameter"] - result.best[f"shaft_{number}_diameter"] >= 2.4 * depth - 1e-9
        )


def test_the_table_may_be_a_file_of_inch_gears(tmp_path):
    rows = "Part number;z;Module;Face width (in)\n=A1;28;12 DP;0,75\n0042;84;12 DP;0,75\n"
    (tmp_path / "gears.csv").write_text(rows, encoding="utf-8")
    study = 'problem = "reducer"\n[inputs]\ntorque = 20\nspeed = 900\nlife = 500\nratio = 3\n'
    study += 'stock_gears = "gears.csv"\nmaterial.kind = "nitrided"\naccuracy_grade = 8\n'
    best = run_text(tmp_path, study).best
    assert (best["stage_1_pinion"], best["stage_1_wheel"]) == ("=A1", "0042")
    assert best["stage_1_centre_distance"] == approx(56 / 12 * 25.4)


@pytest.mark.parametrize(
    ("inputs", "variables", "message"),
    [
        ({"material": None}, {}, r"inputs\.material.*Stock gears need it"),
        ({"accuracy_grade": None}, {}, r"inputs\.accuracy_grade"),
        ({"modules": [2]}, {}, r"inputs\.modules.*Remove it"),
        ({"stages": [P, L]}, {}, r"stock_gears.*only \"parallel\""),
        ({"stock_gears": GEARS + GEARS[:1]}, {}, r"stock_gears\[16\]\.designation.*twice"),
        ({"stock_gears": HELICAL[:2]}, {}, "no two gears that mesh"),
        ({"stock_gears": [GEARS[0] | {"helix_angle": 15}]}, {}, r"\[1\]\.hand.*is missing"),
        ({}, {"stage_1_pinion": "S2-25", "stage_1_wheel": "S2.5-75"}, "stage_1_wheel.*cannot mesh"),
        ({"ratio": 20}, {}, r"from 1 to 12\.96"),
    ],
)
def test_what_cannot_be_is_refused_by_its_key(inputs, variables, message):
    with pytest.raises(synth.InputError, match=message):
        reducer(STOCK | inputs, variables)
