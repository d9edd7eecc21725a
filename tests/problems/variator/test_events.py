"""Further events, and what a gain may be measured against."""

import numpy as np
import pytest

import synth
from synth.report.findings import gains
from tests.problems.variator.reference import RPM, Reference
from tests.problems.variator.vehicles import (
    BAJA,
    CENTRIFUGAL,
    PARTS,
    baja,
    evaluate,
    history,
    solve,
)
from tests.studies import STUDIES

EVENTS = {
    "hill_climb": {"grade": "15 deg", "distance": 25},
    "back_shift": {"run_up": 50, "grade": 30, "distance": 40},
}
SPRINT = baja(target_speeds=[], distance=45)


def test_each_event_is_timed_as_scipy_times_it():
    result = solve(SPRINT | EVENTS)

    def time_to(distance, **road):
        return Reference(baja(distance=distance, **road), PARTS).run(until=60)[0]["distance"]

    hill = time_to(25, grade=100 * np.tan(np.radians(15)))
    back_shift = time_to(90, grade=30, grade_start=50) - time_to(50)
    times = [result.best[name] for name in ("hill_climb_time", "back_shift_time", "total_time")]
    assert times == pytest.approx([hill, back_shift, time_to(45) + hill + back_shift], rel=2e-4)
    run = history(result, "back_shift")
    on_hill = run["engine_speed"][(run["distance"] >= 50) & (run["distance"] <= 90)]
    assert result.best["back_shift_engine_speed"] == pytest.approx(on_hill.min(), abs=2)
    assert result.minimise == ["total_time"]
    assert {"Hill climb", "Back-shift"} <= {figure.title for figure in result.figures}


def test_one_tune_is_chosen_for_all_the_events():
    weights = [0.8, 0.9, 1.0, 1.1, 1.2]
    inputs = SPRINT | {"hill_climb": {"grade": 45, "distance": 100}}
    totals = [evaluate(inputs, PARTS | {"flyweight_mass": each})["total_time"] for each in weights]
    together, alone = (
        solve(each, PARTS | {"flyweight_mass": weights}) for each in (inputs, SPRINT)
    )
    assert (
        together.best["flyweight_mass"]
        == weights[np.argmin(totals)]
        != alone.best["flyweight_mass"]
    )


def test_a_hill_that_is_not_climbed_misses_a_limit():
    inputs = SPRINT | {"hill_climb": {"grade": 80}}
    inputs["vehicle"] = inputs["vehicle"] | {"tyre_friction": 0.7}
    result = solve(inputs)
    assert (result.status, result.best["total_time"]) == ("infeasible", None)
    assert result.margins["hill_climb_distance"] < 0


def test_the_objective_is_the_distance_unless_the_study_has_speeds():
    assert solve(SPRINT).minimise == ["time_to_distance"]
    assert solve(baja(distance=45)).minimise == ["time_3"]


def test_a_baseline_that_creeps_gives_way_to_one_that_meets_the_limits():
    result = solve(SPRINT)
    speed = float(result.baseline.split()[4])
    cam = {"kind": "constant-speed", "start_radius": 50.217}
    at_peak_power, chosen = (
        solve(SPRINT | {"cam": cam}),
        solve(SPRINT | {"cam": cam | {"baseline_speed": speed}}),
    )
    assert (at_peak_power.status, chosen.status) == ("infeasible", "feasible")
    assert result.best["baseline_time_to_distance"] == pytest.approx(
        chosen.best["time_to_distance"]
    )


def test_the_baseline_holds_full_power_below_a_limiter():
    cam, clutch = (
        {"kind": "constant-speed", "start_radius": 50},
        CENTRIFUGAL | {"stall_speed": 2400},
    )
    result = solve(baja(cam=cam, clutch=clutch, engine__max_speed=2800, target_speeds=[6, 8]))
    model, (first, last) = Reference(BAJA, PARTS), (result.best[f"time_{n}"] for n in (1, 2))
    speeds = np.linspace(6, 8, 50) / model.reach
    surplus = model.full_torque(2786 * RPM) * 2786 * RPM / speeds - model.road(speeds)
    assert last - first == pytest.approx(np.trapezoid(model.j2 / surplus, speeds), rel=3e-3)


def test_no_gain_is_shown_against_a_baseline_that_breaks_a_limit():
    result = solve(baja(cam=BAJA["cam"] | {"baseline_speed": 2600}))
    assert [result.best[f"gain{end}"] for end in ("", "_1", "_2", "_3")] == [None] * 4
    assert result.best["baseline_time_3"] > 0
    assert any("No gain is shown" in note for note in result.notes)


def test_a_gain_is_shown_with_what_it_costs():
    result = synth.run(STUDIES / "papers" / "scooter-light-weights.toml")
    assert result.best["gain"] > 0 > result.best["gain_1"]
    assert gains(result) == ["gain", "gain_1"]
    assert any("costs 1.1 % in time_1" in note for note in result.notes)
