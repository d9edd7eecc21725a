import tomllib

import numpy as np
import pytest

import synth
from synth import InputError
from synth.report.sheets import input_tables
from tests.problems.variator.logs import (
    CAR,
    LENGTH,
    TRUTH,
    drive,
    launch,
    plain_csv,
    race_capture,
    write_study,
)
from tests.problems.variator.vehicles import CENTRIFUGAL, PARTS, history, solve
from tests.studies import STUDIES, run_text

CHANNELS = {"engine_speed": "RPM3", "wheel_speed": "RPM1"}
STARTS = (0.0, 15.3, 31.7)


def fit(folder, logs, variables=None, out=None, **inputs):
    return synth.run(write_study(folder, logs, variables, **inputs), out=out, jobs=1)


def rate(folder, text, keys=None, **inputs):
    """The true values, against one log."""
    return fit(folder, [(text, keys or {})], TRUTH, fit=list(TRUTH), **inputs)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fit")


@pytest.fixture(scope="module")
def result(folder):
    logs = [
        (race_capture(*drive(angle, STARTS, angle)), {"helix_angle": angle}) for angle in (26, 40)
    ]
    return fit(folder, logs, out=folder / "out", channels=CHANNELS)


def test_the_true_values_are_found_within_their_uncertainties(result):
    for name, value in (TRUTH | {"clutch_friction": 0.55, "drag_area": 0.669}).items():
        assert (
            abs(result.best[name] - value) < 3.5 * result.best[f"{name}_uncertainty"] < 0.4 * value
        )
    assert result.best["engine_speed_error"] == pytest.approx(25, rel=0.1)
    assert not any(note.startswith("Warning") for note in result.notes)


def test_every_launch_is_found_and_ends_before_the_driver_lifts(result):
    launches = history(result, "launches")
    assert launches["start"] == pytest.approx(500 + np.tile(STARTS, 2), abs=0.04)
    assert launches["duration"] == pytest.approx(LENGTH - 0.3, abs=0.35)
    assert launches["model_time"] == pytest.approx(launches["logged_time"], rel=0.005)


def test_each_tune_is_drawn_against_its_logs(result):
    assert [figure.title for figure in result.figures] == [
        f"{channel} speed, run {run}" for run in (1, 2) for channel in ("Engine", "Road")
    ]
    assert [curve.name for curve in result.figures[0].curves] == ["Logged", "Model"]


def test_the_report_counts_a_logs_rows_and_does_not_print_them(result):
    assert input_tables(result)["runs"].rows[0]["log"] == "2,335 rows"


def test_the_study_that_it_writes_predicts_another_tune(result, folder, tmp_path):
    text = (folder / "out" / "fitted.toml").read_text()
    assert text == result.studies["fitted"] == synth.load(folder / "out").studies["fitted"]
    assert tomllib.loads(text)["problem"] == "variator"
    run = history(run_text(tmp_path, text.replace('helix_angle = "26', 'helix_angle = "33')))
    truth = launch(33)
    for name, error in (("engine_speed", 20), ("speed", 0.05)):
        assert np.interp(truth["time"], run["time"], run[name]) == pytest.approx(
            truth[name], abs=error
        )


def test_the_uncertainty_is_the_scatter_of_repeated_fits(tmp_path):
    names, found, doubts = ["shift_resistance", "clamping_loss"], [], []
    fixed = {name: value for name, value in TRUTH.items() if name not in names}
    for seed in range(10):
        log = plain_csv(*drive(26, seed=seed, rate=10))
        best = fit(tmp_path, [(log, {"start": 0})], fixed, fit=list(TRUTH)).best
        found.append([best[name] - TRUTH[name] for name in names])
        doubts.append([best[f"{name}_uncertainty"] for name in names])
    ratios = np.sqrt(np.mean(np.square(found), axis=0)) / np.mean(doubts, axis=0)
    assert ratios == pytest.approx([1, 1], abs=0.6)


def test_values_that_the_logs_cannot_tell_apart_are_named(tmp_path):
    """A lower efficiency is a greater mass with more drag."""
    names = [*TRUTH, "mass", "efficiency", "drag_area", "tyre_friction"]
    variables = TRUTH | {"tyre_friction": {"min": 1, "max": 1.3}}
    notes = " ".join(fit(tmp_path, [(plain_csv(*drive(26)), {})], variables, fit=names).notes)
    assert "cannot tell mass and efficiency" in notes
    assert "little or nothing of tyre_friction" in notes


def test_a_value_at_its_bound_is_named(tmp_path):
    variables = TRUTH | {"shift_resistance": {"min": 0, "max": 30}}
    result = fit(tmp_path, [(plain_csv(*drive(26)), {})], variables, fit=list(TRUTH))
    assert result.best["shift_resistance"] == 30
    assert any("shift_resistance ends at a bound" in note for note in result.notes)


def test_a_car_that_the_model_does_not_follow_is_warned_of(tmp_path):
    notes = rate(tmp_path, plain_csv(*drive(26)), {"flyweight_mass": 0.4}).notes
    assert any("do not design from it" in note for note in notes)


def _variants():
    time, engine, wheels = drive(26, noise=0)
    speed = wheels * np.pi / 30 * 0.2794
    yield plain_csv(time, engine, speed * 3.6, header="t (s),RPM,Wheel speed (km/h)")
    yield plain_csv(
        time * 1000, engine, wheels * 7.556, header="time [ms],Engine RPM,Secondary RPM"
    )
    yield plain_csv(time[::-1], engine[::-1], -wheels[::-1])
    spiked = np.where(np.arange(len(time)) % 97 == 50, 0, engine)
    yield plain_csv(time, spiked, wheels).replace(",0.00\n", ",NaN\n", 5)
    stamps = [f"14:05:{20 + at:05.2f}" for at in time]
    rows = (f"{a};{b:.1f};{c:.2f}" for a, b, c in zip(stamps, engine, speed, strict=True))
    yield "\n".join(["Time;Engine speed (rpm);Speed (m/s)", *rows])
    yield plain_csv(*drive(26, noise=0, rate=400))


@pytest.mark.parametrize("number", range(6))
def test_logs_are_read_as_they_come(number, tmp_path):
    result = rate(tmp_path, list(_variants())[number])
    assert len(result.tables["launches"]) == 1
    assert result.best["misfit"] < 0.15


def test_a_clock_that_starts_again_and_a_gentle_start(tmp_path):
    time, engine, wheels = drive(26)
    gentle = time, np.interp(time / 3, time, engine), np.interp(time / 3, time, wheels) * (time < 9)
    result = rate(tmp_path, plain_csv(*np.hstack([drive(26), gentle, drive(26, seed=1)])))
    assert len(result.tables["launches"]) == 2
    assert any("gentle start" in note for note in result.notes)


def _bad_logs():
    time, engine, wheels = drive(26)
    rolling = (time > 2) & (time < 6)
    return {
        "idling": plain_csv(time, engine, 0 * wheels),
        "rolling": plain_csv(time[rolling], engine[rolling], wheels[rolling]),
        "no engine": plain_csv(time, wheels, header="time (s),wheel speed (rpm)"),
        "no road": plain_csv(time, engine, header="time (s),engine speed (rpm)"),
        "unnamed": race_capture(time, engine, wheels),
        "swapped": plain_csv(time, wheels, engine),
        "shaft": plain_csv(time, engine, 7.556 * wheels),
        "slow": plain_csv(8 * time, engine, wheels),
        "good": plain_csv(time, engine, wheels),
    }


@pytest.mark.parametrize(
    ("log", "keys", "inputs", "key", "words"),
    [
        ("idling", {}, {}, "runs[1].log", "no launch: the vehicle never gets from a standstill"),
        ("rolling", {}, {}, "runs[1].log", "no launch: the vehicle never stands still"),
        ("no engine", {}, {}, "runs[1].log", r"run1.csv: has no column .engine_speed"),
        ("no road", {}, {}, "runs[1].log", "no channel of road speed"),
        ("unnamed", {}, {}, "runs[1].log", r'"RPM3".* as channels\.engine_speed'),
        ("good", {}, {"channels": {"speed": "GPS"}}, "runs[1].log", 'no column "GPS"'),
        ("swapped", {}, {}, "runs[1].log", "engine_speed peaks at"),
        ("shaft", {}, {}, "runs[1].log", "high gear gives"),
        ("slow", {}, {}, "runs[1].log", "no launch at full throttle"),
        ("good", {"start": 99}, {}, "runs[1].log", "between the run's start and end"),
        ("good", {"driven_twist": 30}, {}, "runs[1].driven_twist", "torsion_rate"),
        ("good", {}, {"tune": {"helix_angle": 30}}, "tune.flyweight_mass", "run 1 does not"),
        ("good", {}, {"fit": ["stall_speed"]}, "fit", "no clutch.stall_speed"),
        ("good", {}, {"cam": {"kind": "free", "start_radius": 50}}, "cam.kind", "was in the car"),
    ],
)
def test_bad_input_names_its_cause(log, keys, inputs, key, words, tmp_path):
    with pytest.raises(InputError, match=words) as caught:
        fit(tmp_path, [(_bad_logs()[log], keys)], **inputs)
    assert caught.value.key == f"inputs.{key}"


def test_a_springs_name_stays_text_in_the_study(tmp_path):
    name = 'red "🏁"\n[limits] \\ud83c'
    springs = [{"name": name, "preload": 1310.2, "stiffness": 12.784}]
    tune = {key: value for key, value in PARTS.items() if "driver" not in key}
    result = rate(tmp_path, plain_csv(*drive(26)), driver_springs=springs, tune=tune)
    assert run_text(tmp_path, result.studies["fitted"]).best["driver_spring"] == name


def test_a_centrifugal_clutchs_speeds_are_fitted(tmp_path):
    car = CAR | {"clutch": CENTRIFUGAL | {"shaft": "driven"}}
    run = history(solve(car | {"distance": 40}))
    time = np.arange(0, 5, 0.02)
    channels = (np.interp(time, run["time"], run[name]) for name in ("engine_speed", "speed"))
    log = plain_csv(time, *channels, header="t (s),rpm,speed (m/s)")
    guess = car["clutch"] | {"engagement_speed": 2050, "stall_speed": 3500}
    names = ["engagement_speed", "stall_speed"]
    best = fit(tmp_path, [(log, {"start": 0})], clutch=guess, fit=names).best
    assert [best[name] for name in names] == pytest.approx([2270, 3200], rel=0.005)


@pytest.mark.parametrize(("helix", "twist", "logged"), [(38, 60, 3.79), (28, 12, 3.93)])
def test_the_logged_car_takes_its_logged_time(helix, twist, logged):
    tune = {"variables.helix_angle": helix, "variables.driven_twist": twist}
    result = synth.run(STUDIES / "examples" / "logged-baja.toml", overrides=tune)
    assert result.status == "feasible"
    assert result.best["time_to_distance"] == pytest.approx(logged, rel=0.005)
    assert history(result)["time"][-1] > 5


@pytest.mark.parametrize(("most", "status"), [(50, "feasible"), (1e-3, "infeasible")])
def test_a_limit_on_the_misfit_needs_no_sampled_search(tmp_path, most, status):
    study = write_study(tmp_path, [(plain_csv(*drive(26)), {})], fit=["drag_area"])
    result = synth.run(study, overrides={"limits.misfit.max": most}, jobs=1)
    assert (result.status, result.convergence) == (status, [])
