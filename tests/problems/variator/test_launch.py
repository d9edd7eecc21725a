import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems.variator import kernel, measures
from problems.variator.inputs import Inputs
from problems.variator.machine import assemble
from problems.variator.variables import parts_of
from synth import InputError
from synth.model.validation import validate
from tests.problems.variator.reference import RPM, Reference
from tests.problems.variator.vehicles import (
    BAJA,
    CENTRIFUGAL,
    PARTS,
    baja,
    evaluate,
    history,
    random_vehicle,
    regimes,
    shaped,
    solve,
)


def test_the_baja_launch_passes_through_every_regime():
    result = solve(BAJA)
    times = [result.best[f"time_{n}"] for n in (1, 2, 3)]
    assert times == pytest.approx([2.0288, 4.0035, 5.6798], rel=1e-4)
    assert regimes(result) == ["standing", "slipping", "low", "shifting", "high"]


@pytest.mark.parametrize(
    ("mass", "engine_speeds", "speeds"),
    [
        (0.8, [3163, 3288, 3183, 3575], [2.64, 6.09, 10.02, 12.24]),
        (1.1, [2917, 2790, 2958, 3559], [3.36, 6.73, 10.13, 12.19]),
    ],
)
def test_agrees_with_cinder(mass, engine_speeds, speeds):
    run = history(solve(BAJA, PARTS | {"flyweight_mass": mass}))
    times = [1, 2, 4, 6]
    assert np.interp(times, run["time"], run["speed"]) == pytest.approx(speeds, rel=0.05)
    found = np.interp(times, run["time"], run["engine_speed"])
    assert found == pytest.approx(engine_speeds, rel=0.06)


@pytest.mark.parametrize("seed", range(40))
def test_agrees_with_scipy_on_random_vehicles(seed):
    inputs, parts = random_vehicle(seed)
    inputs["distance"] = 40
    outputs = evaluate(inputs, parts)
    times, last = Reference(inputs, parts).run(until=kernel.DURATION)
    names = {0: "time_1", 1: "time_2", 2: "time_3", "distance": "time_to_distance"}
    reached = {key: outputs[name] for key, name in names.items() if outputs[name] < kernel.DURATION}
    assert reached == pytest.approx(times, rel=2e-4)
    assert outputs["distance_covered"] == pytest.approx(last[3], rel=2e-4)


@pytest.mark.parametrize(
    ("grade", "last_regime"), [(25, "shifting"), (150, "standing"), (-15, "high")]
)
def test_a_grade_is_met_as_scipy_meets_it(grade, last_regime):
    inputs = baja(grade=grade, grade_start=45, distance=48, vehicle__mass=430, target_speeds=[6])
    result = solve(inputs)
    times, last = Reference(inputs, PARTS).run(until=kernel.DURATION)
    assert result.best["time_to_distance"] == pytest.approx(times["distance"], rel=2e-4)
    assert result.best["distance_covered"] == pytest.approx(last[3], rel=1e-3)
    assert regimes(result)[4] == "high"
    assert last_regime in regimes(result)[4:]
    assert any("shifts back" in note for note in result.notes) == (grade > 0)


def test_a_variator_that_never_shifts_is_a_fixed_gear():
    curve = [{"speed": speed, "torque": 20} for speed in (1000, 5000, 9000)]
    inputs = baja(engine__curve=curve, clutch=CENTRIFUGAL | {"pulley_inertia": 0.004})
    inputs["target_speeds"] = [3, 5]
    inputs["vehicle"].update(drag_area=0, rolling_resistance=0)
    result = solve(inputs, PARTS | {"flyweight_mass": 0.01})
    model = Reference(inputs, PARTS)
    inertia = model.j2 + model.j1 * model.low**2
    # The clutch's slip loses energy but no momentum. The pulley behind it starts at rest.
    momentum = inertia * 5 / model.reach - (model.j1 - 0.004) * model.low * 1800 * RPM
    assert result.best["time_2"] == pytest.approx(momentum / (20 * model.low), rel=1e-5)
    assert result.best["textbook_error_2"] == pytest.approx(0, abs=1e-3)
    assert any("never shifts" in note for note in result.notes)


def test_top_speed_balances_the_road_load():
    model = Reference(BAJA, PARTS)
    speed = evaluate(BAJA)["top_speed"] / model.reach
    assert model.full_torque(speed * model.high) * model.high == pytest.approx(
        model.road(speed), 1e-4
    )


def test_a_limiter_sets_the_top_speed():
    model = Reference(BAJA, PARTS)
    speed = evaluate(baja(engine__max_speed=3600))["top_speed"]
    assert speed == pytest.approx(3600 * RPM / model.high * model.reach, rel=0.005)


def test_efficiency_acts_as_a_heavier_vehicle():
    lossy = evaluate(baja(vehicle__efficiency=80))
    assert lossy == pytest.approx(evaluate(baja(vehicle__mass=375, vehicle__drag_area=0.669 / 0.8)))


def test_the_grip_margin_is_the_least_of_the_launch():
    result = solve(baja(belt__friction=0.45), PARTS | {"helix_angle": 50, "driven_preload": 300})
    run = history(result)
    driven = (41.275 + run["travel"] / np.tan(np.radians(11.5))) * run["ratio"]
    spring = 300 + 10.93 * (203.2 - driven) * np.tan(np.radians(11.5))
    clamping = 0.5 * run["driven_torque"] / np.tan(np.radians(50)) / 0.04445 + spring
    used = run["driven_torque"] * np.cos(np.radians(11.5)) / (0.45 * driven / 1000) / clamping
    assert result.best["grip_margin"] == pytest.approx(100 * (1 / used.max() - 1), abs=0.1)
    assert 0 < result.best["grip_margin"] < 20


def test_a_target_out_of_reach_is_reported_as_such():
    result = solve(baja(target_speeds=[6, 20]))
    assert (result.status, result.best["time_2"], result.best["gain"]) == ("infeasible", None, None)
    assert result.best["time_1"] == pytest.approx(2.0288, rel=1e-4)
    assert any("20 m/s is not reached" in note for note in result.notes)


def test_a_vehicle_that_cannot_start_does_not_roll_back():
    result = solve(baja(grade=100, vehicle__mass=900))
    assert result.best["top_speed"] == 0
    assert any("never moves" in note for note in result.notes)


@pytest.mark.parametrize(
    "terms",
    [{}, {"belt": {"shift_resistance": 30, "clamping_loss": 1, "thrust_factor": 0.6}}],
)
def test_the_constant_speed_cam_holds_its_speed(terms):
    inputs = shaped("constant-speed") | {"clutch": CENTRIFUGAL | {"stall_speed": 2700}}
    inputs["belt"] |= terms.get("belt", {})
    inputs["helix"]["friction"] = 0.1 if terms else 0
    result = solve(inputs)
    run = history(result)
    assert np.interp([8, 9, 10], run["speed"], run["engine_speed"]) == pytest.approx(3000, abs=1)
    assert result.best["gain"] == 0


def test_a_launch_that_cannot_meet_its_tolerance_gives_up():
    machine = assemble(validate(Inputs, BAJA))
    measured = machine.launch(parts_of(machine, PARTS), machine.cam, tolerance=1e-30)["launch"]
    assert np.isnan(measured[0, measures.TIMES :]).all()


_SCALES = st.sampled_from([0, 1e-3, 0.03, 1, 1, 1, 1, 30, 1e3])


@given(
    st.tuples(*[_SCALES] * 5), st.floats(3, 89), st.floats(-100, 150), _SCALES, st.integers(0, 11)
)
def test_no_input_keeps_a_launch_going(scales, helix, grade, inertia, kind):
    parts = {
        name: min(value * k, 1e6) for (name, value), k in zip(PARTS.items(), scales, strict=False)
    }
    parts.update(helix_angle=helix, flyweight_mass=np.clip(parts["flyweight_mass"], 1e-3, 100))
    inputs = baja(grade=grade, grade_start=10, engine__inertia=max(0.1 * inertia, 1e-5))
    if kind % 3:
        inputs["clutch"] = CENTRIFUGAL | {"shaft": ("engine", "driven")[kind % 3 - 1]}
    if kind % 2:
        inputs["vehicle"] |= {"tyre_friction": 0.3, "driven_inertia": 0.1 * scales[0]}
    if kind > 5:
        inputs["belt"] |= {"shift_resistance": 10 * scales[1], "clamping_loss": 1, "friction": 0.2}
        inputs["helix"]["friction"] = 0.04
    try:
        result = solve(inputs, parts)
    except InputError as error:
        assert error.key.endswith(("helix_angle", "engine.curve"))
    else:
        assert result.best["top_speed"] >= 0
        assert (result.best["time_3"] is None) == (result.best["top_speed"] < 12)
