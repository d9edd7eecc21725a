import pytest

import synth
from tests.problems.belts.formulation import said
from tests.studies import run_text

BELT = {
    "pitch": 21.99,
    "cord_stiffness": 11_000,
    "tooth_stiffness": 5.5,
    "load": 32,
    "teeth_in_mesh": 10,
}
FRICTION = {
    "belt": "friction",
    "pitch": None,
    "teeth_in_mesh": None,
    "tooth_stiffness": 0.5,
    "friction": 0.4,
    "pulley_diameter": 200,
    "wrap_angle": 180,
    "slack_tension": 10,
}


@pytest.fixture
def run(tmp_path):
    def run(extra="", **inputs):
        lines = [f"{key} = {v!r}" for key, v in (BELT | inputs).items() if v is not None]
        return run_text(
            tmp_path, "\n".join(['problem = "pitch-correction"\n[inputs]', *lines, extra])
        )

    return run


def test_the_papers_example(run):
    result = run(pulley_teeth=24)
    assert result.status == "optimal"
    assert result.best["tip_diameter"] == pytest.approx(167.9913 - 1.6 + 0.2443, abs=2e-4)
    assert result.best["gain"] == pytest.approx(100 * (1 - 1.08999 / 1.34217), abs=1e-3)
    for column in ("continuous_load", "discrete_load", "uncorrected_load"):
        assert sum(row[column] for row in result.tables["teeth"]) == pytest.approx(32)
    assert result.figures[0].to_scale


def test_slack_tension_shifts_the_window_and_an_error_narrows_it(run):
    best = run(slack_tension=5, pitch_error=0.01).best
    shift = 5 * 21.99 / 11_000
    assert best["pitch_correction"] == pytest.approx(0.031985 + shift, abs=1e-6)
    assert best["window_low"] == pytest.approx(-0.02002 + shift + 0.01, abs=1e-5)
    assert best["window_high"] == pytest.approx(0.08399 + shift - 0.01, abs=1e-5)


@pytest.mark.parametrize("end", ["window_low", "window_high"])
def test_the_window_ends_at_the_studys_limit_for_several_loads(run, end):
    inputs = {"load": [32, 18, 25], "pitch_error": 0.004, "layer": "discrete"}
    limit = "[limits]\nload_concentration = { max = 1.6 }\n"
    edge = run(limit, **inputs).best[end]
    rated = run(f"{limit}[variables]\npitch_correction = {edge}", **inputs)
    assert rated.best["load_concentration"] == pytest.approx(1.6)


def test_several_loads_are_balanced(run):
    light, middle, heavy = run(load=[32, 16, 24]).tables["loads"]
    assert light["load_concentration"] == pytest.approx(heavy["load_concentration"])
    assert middle["load_concentration"] < heavy["load_concentration"]


def test_a_narrowed_range_or_a_limit_of_the_studys_own_moves_the_answer(run):
    narrowed = run("[variables]\npitch_correction = { max = 0.01 }")
    assert (narrowed.status, narrowed.best["pitch_correction"]) == ("optimal", 0.01)
    limited = run(
        "[limits]\ndiameter_correction = { max = 0.1 }\n[search]\nevaluations = 2000",
        pulley_teeth=24,
    )
    assert limited.best["diameter_correction"] == pytest.approx(0.1, abs=1e-4)


def test_hundreds_of_teeth_have_no_window(run):
    result = run(teeth_in_mesh=600)
    assert result.status == "infeasible"
    assert result.best["load_concentration"] == pytest.approx(300 * (5.5 * 21.99 / 11_000) ** 0.5)
    assert result.best["window_low"] is None
    assert said(result, "There is no window")


def test_a_single_tooth_takes_everything(run):
    result = run(teeth_in_mesh=1, layer="discrete")
    assert result.best["peak_tooth_load"] == pytest.approx(32)
    assert said(result, "no ends")


def test_what_lies_outside_the_model_is_reported(run):
    lifted = run("[variables]\npitch_correction = 0.2")
    assert lifted.best["least_tooth_load"] < 0
    assert said(lifted, "Warning: least_tooth_load")
    unknown = run(pitch=40, pulley_teeth=24)
    assert said(unknown, "There is no tip diameter") and unknown.best["tip_diameter"] is None
    stretched = run(cord_stiffness=1000, teeth_in_mesh=4)
    assert (stretched.status, stretched.best["cord_strain"]) == ("infeasible", pytest.approx(3.2))
    assert said(stretched, "Warning: cord_strain")


@pytest.mark.parametrize(
    ("load", "status", "words"),
    [(12, "feasible", None), (20, "infeasible", "does not slip"), (30, "infeasible", "belt slips")],
)
def test_a_friction_belt_grips_then_creeps_then_slips(run, load, status, words):
    result = run(**FRICTION, load=load)
    assert result.status == status
    assert words is None or said(result, words)
    grips = all(row["shear_stress"] <= row["friction_stress"] for row in result.tables["arc"])
    assert grips == (status == "feasible")


@pytest.mark.parametrize(
    ("inputs", "key"),
    [
        ({"pitch": None}, "pitch"),
        ({"load": []}, "load"),
        ({"load": [32, -1]}, "load"),
        ({"pulley_teeth": 8}, "teeth_in_mesh"),
        ({"pitch": 2, "pulley_teeth": 20, "cord_offset": 8}, "cord_offset"),
        ({"friction": 0.4}, "friction"),
        (FRICTION | {"slack_tension": 0}, "slack_tension"),
        (FRICTION | {"wrap_angle": None}, "wrap_angle"),
        (FRICTION | {"layer": "discrete"}, "layer"),
    ],
)
def test_bad_input_names_its_key(run, inputs, key):
    with pytest.raises(synth.InputError, match=f"inputs.{key}"):
        run(**inputs)


def test_a_tolerance_on_the_belts_pitch_is_a_pitch_error(run):
    result = run('[tolerances]\npitch = "0.104 mm"\nbuilds = 200')  # twice the window
    assert result.best["passing_share"] == pytest.approx(50, abs=1.5)


def test_another_objective_has_the_same_best_correction(run):
    result = run('[objectives]\nminimise = ["peak_tooth_load"]')
    assert result.best["pitch_correction"] == pytest.approx(32 * 21.99 / 22_000, abs=1e-9)
