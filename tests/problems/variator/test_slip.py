"""The slip of the clutch, the belt and the tyres, with the losses and friction of a real drive."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline

from tests.problems.variator.reference import RPM, Reference
from tests.problems.variator.smooth_reference import SmoothReference
from tests.problems.variator.vehicles import (
    BAJA,
    CENTRIFUGAL,
    PARTS,
    baja,
    evaluate,
    history,
    regimes,
    run_of,
    shaped,
    slipping_vehicle,
    solve,
)

# The cam that is quickest to 8 m/s if the clutch could not slip again. It would gain 11.5 %.
DUMPING = (1.6903, 1.3137, 0.6322, 1.2611, 0.6269, 1.8051, 3.0, 2.5706)


@pytest.mark.parametrize("seed", range(27))
def test_agrees_with_a_solver_that_has_no_regimes(seed):
    inputs, parts = slipping_vehicle(seed)
    run = run_of(inputs, parts)
    expected = SmoothReference(inputs, parts).history(run.finish_time)
    for name in ("engine_speed", "speed", "distance"):
        found = np.interp(expected["time"], run.history["time"], run.history[name])
        # As a mean, since the other solver may leave a stop some milliseconds late.
        assert np.sqrt(np.mean((found - expected[name]) ** 2)) < 0.002 * expected[name].max()
    if not np.isnan([run.outputs[f"time_{n}"] for n in (1, 2, 3, "to_distance")]).any():
        for name in ("clutch_heat", "belt_heat", "tyre_heat"):
            assert run.outputs.get(name, 0) == pytest.approx(expected[name][-1], 0.005, abs=0.01)


def test_those_vehicles_slip_in_every_way():
    outputs = [evaluate(*slipping_vehicle(seed)) for seed in range(27)]
    assert sum(each["grip_margin"] < 0 for each in outputs) >= 3
    assert sum(each.get("clutch_reserve", 0) < 0 for each in outputs) >= 3
    assert sum(each["tyre_heat"] > 0.1 for each in outputs) >= 3


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_the_energy_balance_closes_and_no_loss_runs_backwards(seed):
    trace = run_of(*slipping_vehicle(seed)).trace
    losses = [trace[name] for name in ("clamping", "clutch", "belt", "tyres")]
    supplied = trace["engine"] + trace["helix"] + trace["kinetic"][0]
    assert trace["kinetic"] + trace["road"] + sum(losses) == pytest.approx(supplied, rel=2e-3)
    assert (np.array(losses) >= -1e-3 * supplied).all()


def test_the_energy_table_agrees_with_the_launch_table():
    inputs = baja(belt__clamping_loss=1, vehicle__tyre_friction=0.35, target_speeds=[10])
    result, model = solve(inputs), Reference(inputs, PARTS)
    flows = {row["flow"]: 1000 * row["energy"] for row in result.tables["energy"]}
    run = history(result)
    time = np.linspace(0, result.best["time_1"], 5000)
    w1 = np.interp(time, run["time"], run["engine_speed"]) * RPM
    w2 = np.interp(time, run["time"], run["speed"]) / model.reach
    kinetic = (model.j1 * (w1[-1] ** 2 - w1[0] ** 2) + model.j2 * w2[-1] ** 2) / 2
    work = np.trapezoid(np.vectorize(model.full_torque)(w1) * w1, time)
    assert flows["Work of the engine"] == pytest.approx(-work, rel=1e-4)
    assert flows["Motion of engine, drive and vehicle"] == pytest.approx(kinetic, rel=1e-4)
    heat = flows["Slip of the belt"] + flows["Slip of the tyres"]
    assert result.best["slip_heat"] == pytest.approx(heat / 1000, rel=1e-3)
    assert sum(flows.values()) == pytest.approx(0, abs=1e-5 * work)


@pytest.mark.parametrize("inertia", [0.0003, 0.005])
def test_a_cam_that_needs_a_locked_clutch_loses_to_the_baseline(inertia):
    inputs = shaped("free") | {"clutch": CENTRIFUGAL | {"pulley_inertia": inertia}}
    factors = {f"cam_factor_{n}": factor for n, factor in enumerate(DUMPING, 1)}
    result = solve(inputs, PARTS | factors, minimise=["time_2"])
    assert 2.93 < result.best["baseline_time_2"] < 2.995
    cam = history(result, "cam")
    squared = CubicSpline(cam["travel"] / 1000, (cam["flyweight_radius"] / 1000) ** 2 / 2)
    other = SmoothReference(inputs, PARTS, lambda y: float(squared(y, 1))).history(
        3.4, restart=0.01
    )
    assert result.best["time_2"] == pytest.approx(np.interp(8, other["speed"], other["time"]), 2e-3)
    assert result.best["gain"] < -8
    assert any("clutch slips while the variator shifts" in note for note in result.notes)


def test_a_steady_clutch_turns_as_much_into_heat_as_into_motion():
    """With the engine held at one speed by its inertia, and no road load."""
    inputs = baja(clutch=CENTRIFUGAL | {"engagement_speed": 1000, "pulley_inertia": 1e-5})
    inputs["engine"]["inertia"], inputs["throttle"], inputs["target_speeds"] = 100, 5, [1.425]
    inputs["vehicle"].update(drag_area=0, rolling_resistance=0)
    model = Reference(inputs, PARTS)
    motion = model.j2 * (1800 * RPM / model.low) ** 2 / 2
    heat = evaluate(inputs, PARTS | {"flyweight_mass": 0.01})["clutch_heat"]
    assert 1000 * heat == pytest.approx(motion, rel=2e-3)


def test_the_tyres_bound_the_acceleration_and_grip_again():
    inputs = baja(vehicle__tyre_friction=0.25, vehicle__drag_area=0, target_speeds=[2, 4, 13])
    result = solve(inputs)
    most = 9.81 * (0.25 - 0.015)
    assert result.best["max_acceleration"] == pytest.approx(most, rel=1e-9)
    assert result.best["time_2"] - result.best["time_1"] == pytest.approx(2 / most, rel=1e-6)
    assert history(result)["tyre_slip"][-1] == 0 < result.best["tyre_heat"]


def test_a_hill_that_no_tyre_climbs_misses_a_limit():
    inputs = baja(grade=100, target_speeds=[0.5], distance=30)
    result = solve(inputs)
    needed = 1.015 + result.best["max_acceleration"] / (9.81 * np.cos(np.pi / 4))
    assert result.best["needed_tyre_friction"] == pytest.approx(needed, rel=1e-3)
    assert result.status == "infeasible"
    assert any(note.startswith("Warning: the tyres would need") for note in result.notes)
    inputs["vehicle"]["tyre_friction"] = 1
    assert solve(inputs).best["top_speed"] == 0


def test_a_belt_with_too_little_clamping_slips_and_carries_no_more_than_it_holds():
    inputs = baja(belt__friction=0.2, belt__shift_resistance=50)
    result = solve(inputs, PARTS | {"helix_angle": 50, "driven_preload": 300})
    run = history(result)
    grip = np.cos(np.radians(11.5)) / (0.2 * 0.2032) - 0.5 / np.tan(np.radians(50)) / 0.04445
    assert run["driven_torque"][run["travel"] == 0].max() == pytest.approx(300 / grip, rel=1e-6)
    assert run["travel"][run["regime"] == "slipping"].max() > 10  # the sheaves move meanwhile
    assert (result.status, result.best["grip_margin"] < 0) == ("infeasible", True)


def test_a_clutch_slips_again_on_a_hill_and_then_misses_a_limit():
    inputs = baja(clutch=CENTRIFUGAL, grade=30, grade_start=45, distance=200, target_speeds=[])
    result = solve(inputs, PARTS | {"flyweight_mass": 1.3, "driver_preload": 2500})
    assert regimes(result)[-2:] == ["high", "slipping"]
    assert result.margins["lasting_slip"] < 0
    assert any("would overheat" in note for note in result.notes)


def test_a_scooters_sheaves_move_before_its_clutch_takes_up():
    inputs = baja(clutch=CENTRIFUGAL | {"shaft": "driven"})
    run = history(solve(inputs, PARTS | {"driver_preload": 0}))
    assert run["travel"][run["regime"] == "standing"].max() > 1


def test_the_engine_stays_below_its_top_speed():
    limited = solve(baja(engine__max_speed=3300, target_speeds=[11]))
    assert 3280 < limited.best["max_engine_speed"] < 3300 == limited.limits["max_engine_speed"].max
    assert solve(baja(grade=-30, distance=200)).margins["max_engine_speed"] < 0


def test_terms_that_are_left_out_are_named():
    (note,) = [each for each in solve(baja(belt__clamping_loss=0)).notes if "runs without" in each]
    assert "belt.shift_resistance" in note and "belt.clamping_loss" not in note
    without = baja(belt__shift_resistance=0, belt__clamping_loss=0, helix__friction=0)
    assert evaluate(without) == evaluate(BAJA)


def test_a_slipping_belt_with_no_shift_resistance_does_not_chatter():
    inputs, parts = slipping_vehicle(34)
    del inputs["belt"]["shift_resistance"]
    history = run_of(inputs, parts).history
    travel = history["travel"][history["time"] < 1]
    turns = np.count_nonzero(np.diff(np.sign(np.diff(travel)[np.diff(travel) != 0])))
    assert history["time"][-1] > 10 and 0 < turns < 20
