from pathlib import Path

import numpy as np
import pytest

import synth
from problems.variator.engine import engine_curve
from synth import InputError
from synth.studies.template import template
from tests.problems.variator.reference import RPM, Reference
from tests.problems.variator.vehicles import BAJA, CENTRIFUGAL, PARTS, baja, evaluate, shaped, solve

STUDY = Path(__file__).parents[3] / "studies/examples/baja-launch.toml"
CURVE = BAJA["engine"]["curve"]
SPRING, ROLLER = {"stiffness": 9, "compression": 100}, {"flyweights": {"roller_radius": 6}}
TRUE_TORQUE = np.vectorize(lambda rpm: Reference(BAJA, PARTS).full_torque(rpm * RPM))


def table(*points):
    return {"kind": "table", "table": [{"travel": y, "flyweight_radius": z} for y, z in points]}


def ramp(*points):
    surface = [{"ramp_axial": x, "ramp_radius": r} for x, r in points]
    return {"kind": "ramp", "surface": surface, "start_axial": 0}


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"engine__curve": CURVE[:1]}, "engine.curve", "too short"),
        ({"engine__curve": [CURVE[2]] * 5}, "engine.curve", "too short"),
        ({"engine__curve": [{"speed": 1000}] * 3}, "engine.curve", "neither torque nor power"),
        ({"engine__curve": CURVE[2:]}, "engine.idle_speed", "covers 2400 to 4000 rpm"),
        ({"engine__curve": CURVE[:6]}, "engine.curve", "runs past"),
        ({"engine__idle_speed": 1000}, "engine.idle_speed", "no torque"),
        ({"clutch": CENTRIFUGAL | {"stall_speed": 5000}}, "clutch.stall_speed", "covers"),
        ({"clutch": CENTRIFUGAL | {"stall_speed": 2000}}, "clutch.stall_speed", "above"),
        ({"clutch": {"kind": "centrifugal"}}, "clutch.engagement_speed", "missing"),
        ({"clutch__stall_speed": 3000}, "clutch.stall_speed", "does not apply"),
        ({"cam": table((0, 50), (8, 58), (12, 57), (17, 60))}, "cam.table", "turns back"),
        ({"cam": table((0, 50), (8, 58), (8, 59), (17, 60))}, "cam.table", "turns back"),
        ({"cam": table((0, 50), (17, 50))}, "cam.table", "flat"),
        ({"cam": table((0, 50), (12, 58))}, "cam.table", "covers a travel of 0 to 12"),
        ({"cam": table((0, 50))}, "cam.table", "too short"),
        ({"cam": {"kind": "free"}}, "cam.start_radius", "missing"),
        ({"pulleys__centre_distance": 100}, "pulleys.centre_distance", "cannot close"),
        ({"pulleys__travel": 45}, "pulleys.travel", "cannot close"),
        ({"pulleys__centre_distance": 150}, "pulleys.travel", "overlap"),
        ({"flyweights": {"kind": "hinged"}}, "flyweights.hinge_radius", "missing"),
        ({"target_speeds": []}, "distance", "no target_speeds either"),
        ({"target_speeds": [1] * 21}, "target_speeds", "at most 20"),
        ({"clutch__shaft": "driven"}, "clutch.shaft", "does not apply"),
        ({"clutch": CENTRIFUGAL | {"pulley_inertia": 1}}, "clutch.pulley_inertia", "a part of"),
        ({"clutch": CENTRIFUGAL, "pulleys__free_travel": 2}, "pulleys.free_travel", "always"),
        ({"driver_springs": [{"stiffness": 9}]}, "driver_springs[1].preload", "compression"),
        ({"driver_springs": [SPRING | {"preload": 9}]}, "driver_springs[1].compression", "same"),
        ({"driver_springs": [SPRING | {"torsion_rate": 1}]}, "driver_springs", "no helix"),
        ({"cam": ramp((-5, 55), (25, 70))}, "flyweights.roller_radius", "missing"),
        ({"cam": ramp((-5, 55), (5, 60)), **ROLLER}, "cam.surface", "the whole ramp"),
        ({"cam": ramp((-5, 70), (25, 55)), **ROLLER}, "cam.surface", "must rise"),
        ({"cam": ramp((-5, 55), (3, 62), (9, 60), (25, 70)), **ROLLER}, "cam.surface", "turns"),
        ({"cam": ramp((-5, 55), (-5, 60), (25, 70)), **ROLLER}, "cam.surface", "two radii"),
    ],
)
def test_bad_input_names_its_cause(changes, key, words):
    with pytest.raises(InputError, match=words) as caught:
        solve(baja(**changes))
    assert caught.value.key == f"inputs.{key}"


def test_a_load_that_drags_the_engine_off_its_curve_is_refused():
    with pytest.raises(InputError, match="pulls the engine down"):
        solve(baja(engine__curve=CURVE[1:]), PARTS | {"driver_preload": 0, "flyweight_mass": 2})


def test_a_helix_with_no_balance_is_refused():
    with pytest.raises(InputError, match="too weak"):
        solve(
            baja(pulleys__travel=26, belt__modulus_ratio=1000, belt__width=60),
            PARTS | {"helix_angle": 80},
        )


def test_a_helix_that_its_friction_locks_is_refused():
    with pytest.raises(InputError, match="locks the helix"):
        solve(baja(helix__friction=0.5))


def test_a_curve_need_cover_only_the_speeds_up_to_the_last_target():
    result = solve(baja(engine__curve=CURVE[:-1], target_speeds=[6, 10]))
    assert result.best["time_2"] == pytest.approx(4.0035, rel=2e-3)
    assert any("held by the end of the engine curve" in note for note in result.notes)


def test_a_clean_table_is_used_as_given_in_any_order():
    assert evaluate(baja(engine__curve=CURVE[::-1] + CURVE[:2])) == evaluate(BAJA)
    speeds = np.arange(1000.0, 4001, 50)
    assert engine_curve(speeds, TRUE_TORQUE(speeds)).raw is None


def test_power_stands_in_for_torque():
    curve = [{"speed": r["speed"], "power": r["torque"] * r["speed"] * RPM / 1000} for r in CURVE]
    assert evaluate(baja(engine__curve=[{"speed": 0, "power": 0}, *curve])) == pytest.approx(
        evaluate(BAJA)
    )


def test_torque_and_power_that_disagree_are_pointed_out():
    curve = [r | {"power": r["torque"] * r["speed"] * RPM / 745.7} for r in CURVE]  # hp, as kW
    notes = " ".join(solve(baja(engine__curve=[*curve, {"speed": 2000}])).notes)
    assert "power is 1.34 times" in notes
    assert "left out: 1." in notes


def test_a_goal_that_only_the_chosen_design_has_is_refused():
    with pytest.raises(InputError, match="ideal_gap_1"):
        solve(shaped("free"), limits={"ideal_gap_1": {"max": 1}})


def test_a_noisy_dynamometer_log_gives_the_clean_launch(tmp_path):
    generator = np.random.default_rng(1)
    speeds = generator.uniform(1700, 4000, 4000).round(-1)
    torques = TRUE_TORQUE(speeds) + generator.normal(0, 0.8, len(speeds))
    torques[::50] = 0  # the sensor drops out
    rows = (f"{n},{13.1},{m * n * RPM / 745.7:.3f}" for n, m in zip(speeds, torques, strict=True))
    (tmp_path / "baja-engine.csv").write_text("\n".join(["Engine RPM,AFR,Power (hp)", *rows]))
    (tmp_path / "study.toml").write_text(STUDY.read_text())
    result = synth.run(tmp_path / "study.toml")
    assert {claim["verdict"] for claim in result.claims} == {"reproduced"}
    raw, smoothed = next(f for f in result.figures if f.title == "Engine curve").curves
    assert (raw.name, smoothed.name) == ("Raw", "Smoothed")
    assert smoothed.y == pytest.approx(TRUE_TORQUE(smoothed.x), abs=0.4)


def test_a_step_test_is_read_by_its_medians():
    speeds = np.repeat([2000.0, 3000, 4000], 3)
    curve = engine_curve(speeds, np.array([20, 21, 0, 25, 24, 26, 18, 18, 19.0]))
    assert list(curve.torque) == [20, 25, 18]


def test_a_log_that_mixes_pulls_with_coasting_is_refused():
    speeds = np.arange(1500.0, 3900, 10)
    pulls = [{"speed": speed, "torque": torque} for speed in speeds for torque in (22, -4)]
    with pytest.raises(InputError, match="too widely"):
        solve(baja(engine__curve=pulls))


def test_the_template_gives_a_ramp_to_cut(tmp_path):
    (tmp_path / "study.toml").write_text(template("variator"))
    result = synth.run(tmp_path / "study.toml")
    assert (result.status, [profile.name for profile in result.profiles]) == ("feasible", ["ramp"])
    assert result.best["gain"] > 0


def test_a_grade_may_be_an_angle():
    by_angle = evaluate(baja(grade="10 deg"))["top_speed"]
    assert by_angle == pytest.approx(evaluate(baja(grade="17.6327 %"))["top_speed"], rel=1e-4)


def test_a_clutch_that_drives_at_idle_misses_a_limit():
    for preload, creeps in ((600, True), (1310, False)):
        result = solve(BAJA, PARTS | {"driver_preload": preload})
        assert any("Warning: engagement_speed" in note for note in result.notes) == creeps
        assert (result.status == "infeasible") == creeps


def test_a_tuned_clutch_engages_5_percent_above_idle():
    parts = PARTS | {"driver_preload": {"min": 0, "max": 2000}}
    best = solve(BAJA, parts, minimise=["driver_preload"]).best
    thrust_at_idle = 0.8 * (1800 * RPM) ** 2 * 0.050217 * np.tan(np.radians(30))
    assert best["driver_preload"] == pytest.approx(1.05**2 * thrust_at_idle, rel=1e-4)
