import itertools

import ezdxf
import numpy as np
import pytest
from problems.variator.comparisons import ideal_run_up
from scipy.interpolate import CubicSpline

from problems.variator.dynamics import Plant
from problems.variator.inputs import Inputs
from synth.model.validation import validate
from synth.report.files import result_files
from tests.problems.variator.reference import Reference
from tests.problems.variator.vehicles import (
    BAJA,
    CENTRIFUGAL,
    PARTS,
    baja,
    evaluate,
    formulate,
    shaped,
    solve,
)

LIMITS = {"min_shift_speed": {"min": 2200}}
CUTTABLE = {"max_radius": 72, "min_angle": 15, "max_angle": 60, "min_curvature_radius": 8}
FREE = shaped("free", **CUTTABLE) | {"flyweights": {"roller_radius": 6}}


@pytest.fixture(scope="module")
def best():
    return solve(FREE, minimise=["time_2"], limits=LIMITS)


def cam_of(result):
    return np.array([(row["travel"], row["flyweight_radius"]) for row in result.tables["cam"]]).T


def as_table(travel, radius):
    rows = [{"travel": y, "flyweight_radius": z} for y, z in zip(travel, radius, strict=True)]
    return {"kind": "table", "table": rows}


def test_the_free_cam_gains_and_can_be_cut(best):
    assert best.status == "feasible"
    assert best.best["baseline_time_2"] == pytest.approx(2.6654, rel=1e-4)
    assert best.best["gain"] == best.best["gain_2"] > 11.2
    assert 0 < best.best["ideal_gap_2"] < 1
    travel, radius = cam_of(best)
    slope, bend = (CubicSpline(travel, radius)(travel, order) for order in (1, 2))
    angles = np.degrees(np.arctan(slope))
    assert len(travel) >= 200
    assert angles.min() > 14.95 and angles.max() < 60.05 and radius.max() <= 72
    assert ((1 + slope**2) ** 1.5 / np.abs(bend)).min() > 7.9


def test_the_cam_table_is_the_design(best):
    travel, radius = cam_of(best)
    times = [best.best[f"time_{n}"] for n in (1, 2, 3)]
    squared = CubicSpline(travel / 1000, (radius / 1000) ** 2 / 2)
    by_scipy = Reference(FREE, PARTS, lambda y: float(squared(y, 1))).run(rtol=1e-6)[0]
    assert [by_scipy[n] for n in range(3)] == pytest.approx(times, rel=1e-3)
    for decimals, error in ((12, 1e-3), (2, 3e-3)):
        again = evaluate(FREE | {"cam": as_table(travel, radius.round(decimals))})
        assert [again[f"time_{n}"] for n in (1, 2, 3)] == pytest.approx(times, rel=error)


def test_the_drawing_is_the_cam_offset_by_the_roller(best, tmp_path):
    (tmp_path / "ramp.dxf").write_bytes(result_files(best)["ramp.dxf"])
    (line,) = ezdxf.readfile(tmp_path / "ramp.dxf").modelspace().query("LWPOLYLINE")
    points, (travel, radius) = np.array(line.get_points("xy")), cam_of(best)
    gaps = np.hypot(points[:, :1] - travel, points[:, 1:] - radius)
    assert gaps.min(axis=0) == pytest.approx(6, abs=1e-4)


def test_two_points_make_a_straight_cam():
    radii = 50.217 + np.tan(np.radians(30)) * np.array([0, 20])
    assert evaluate(baja(cam=as_table([0, 20], radii))) == pytest.approx(evaluate(BAJA), rel=1e-6)


def test_early_and_late_make_a_front():
    result = solve(
        shaped("free", knots=5, **CUTTABLE), minimise=["time_1", "time_3"], limits=LIMITS
    )
    early, late = (
        np.array([design[name] for design in result.designs]) for name in result.minimise
    )
    assert len(early) >= 12
    assert (np.diff(early) > 0).all() and (np.diff(late) < 0).all()
    assert early[0] < 0.83 * 1.457 and late[0] > 3.836 > late[-1]


def test_rounding_does_not_move_a_cam_on_its_flat_optimum(best):
    """A change in the 14th digit stands in for another processor."""
    inputs = FREE | {"vehicle": FREE["vehicle"] | {"mass": FREE["vehicle"]["mass"] * (1 + 1e-13)}}
    again = solve(inputs, minimise=["time_2"], limits=LIMITS)
    assert again.best == pytest.approx(best.best, rel=1e-6)


def test_a_tie_goes_to_the_quickest_run():
    """The clutch sets the peak acceleration, so a whole range of weights has the least."""
    inputs, weights = baja(clutch=CENTRIFUGAL | {"stall_speed": 2500}), {"min": 0.5, "max": 0.9}
    best = solve(inputs, PARTS | {"flyweight_mass": weights}, minimise=["max_acceleration"]).best
    evaluated = [
        evaluate(inputs, PARTS | {"flyweight_mass": mass}) for mass in np.linspace(0.5, 0.9, 41)
    ]
    tied = [
        one for one in evaluated if one["max_acceleration"] < 1.000001 * best["max_acceleration"]
    ]
    products = [one["time_1"] * one["time_2"] * one["time_3"] for one in (best, *tied)]
    assert max(products) > 1.2 * products[0]
    assert products[0] < 1.01 * min(products)


def test_a_designed_cam_keeps_the_clutch_closed_unless_the_study_waives_that(best):
    held = solve(FREE, minimise=["time_2"])
    assert held.best["clutch_reserve"] >= 0 > best.best["clutch_reserve"]
    assert held.best["min_shift_speed"] > 3000  # the shoes hold the engine's torque from 3200 rpm
    assert any("the clutch would slip" in note for note in best.notes)


def test_a_gain_can_be_a_limit():
    limits = LIMITS | {"gain_3": {"min": 0}}
    result = solve(shaped("overload", **CUTTABLE), minimise=["time_1"], limits=limits)
    assert result.best["gain_1"] > 3
    assert 0 <= result.best["gain_3"] < 0.05


def test_a_hinged_arm_bounds_the_cam():
    arm = {"kind": "hinged", "hinge_radius": 45, "arm_length": 26, "roller_radius": 7}
    result = solve(
        shaped("free", knots=5) | {"flyweights": arm}, minimise=["time_1"], limits=LIMITS
    )
    assert result.status == "feasible"
    assert result.best["pressure_angle"] == pytest.approx(70, abs=0.01)
    rows = {row["layout"]: row for row in result.tables["regulators"]}
    assert rows["hinge below"]["pressure_angle"] == result.best["pressure_angle"]
    assert rows["hinge below"]["regulator_length"] > rows["roller"]["regulator_length"]


@pytest.mark.parametrize(
    "flyweights",
    [
        {"roller_radius": 200},
        {"kind": "hinged", "hinge_radius": 45, "arm_length": 9, "roller_radius": 2},
    ],
)
def test_a_ramp_that_cannot_work_is_not_drawn(flyweights):
    result = solve(baja(cam=as_table([0, 8, 17], [50, 53, 62]), flyweights=flyweights))
    assert (result.status, result.profiles) == ("infeasible", [])


def test_tuning_picks_the_best_parts_on_the_shelf():
    shelf = [
        {"name": "soft", "preload": 900, "stiffness": 9},
        {"name": "hard", "preload": 1700, "stiffness": 17},
    ]
    masses, helices = [0.7, 0.9, 1.1], [22, 30, 38]
    lists = {key: PARTS[key] for key in ("driven_preload", "driven_stiffness")}
    lists.update(flyweight_mass=masses, helix_angle=helices)
    result = solve(baja(driver_springs=shelf), lists)
    times = {}
    for mass, helix, spring in itertools.product(masses, helices, shelf):
        parts = PARTS | {"flyweight_mass": mass, "helix_angle": helix}
        parts.update(driver_preload=spring["preload"], driver_stiffness=spring["stiffness"])
        times[mass, helix, spring["name"]] = Reference(BAJA, parts).run(rtol=1e-6)[0].get(2, np.inf)
    chosen = tuple(result.best[key] for key in ("flyweight_mass", "helix_angle", "driver_spring"))
    assert (result.status, chosen) == ("optimal", min(times, key=times.get))


def test_tuning_over_ranges_keeps_the_grip():
    ranges = PARTS | {"flyweight_mass": {"min": 0.3, "max": 1.5}}
    ranges.update(driven_preload={"min": 50, "max": 900}, helix_angle={"min": 35, "max": 60})
    result = solve(baja(belt__friction=0.3), ranges, minimise=["driven_preload"])
    assert result.status == "feasible"
    assert result.best["grip_margin"] >= 0
    assert result.best["driven_preload"] < 51


def test_the_ideal_run_at_constant_power_is_energy_over_power():
    plant = Plant(0.1, 0.5, 5.0, 0.5, 10.0, 100.0, 20.0, 0.0, 0.0, 0.0, 0.0)
    times, _ = ideal_run_up(plant, lambda speed: 6000 / speed, 0, (200, 400), 60, 200)
    assert times[-1] == pytest.approx((0.1 * (200**2 - 300**2) + 0.5 * (200**2 - 60**2)) / 12_000)


def test_the_ideal_run_matches_dynamic_programming_over_both_speeds():
    """Each stage gains a step of energy, and may end at any engine speed on a grid."""
    model = Reference(BAJA, PARTS)
    plant = Plant(
        *(model.j1, model.j2, model.low, model.high, 1, 1, 1, 0, 0, 0),
        model.road(1) - model.road(0),
    )
    torque, engine = np.vectorize(model.full_torque), np.linspace(230, 400, 69)
    start, target = 64.0, 8 / model.reach
    driven = np.linspace(start, target, 400)
    energy = (model.j1 * engine**2 + model.j2 * driven[:, None] ** 2) / 2
    power = torque(engine) * engine - (model.road(driven) * driven)[:, None]
    ratio = engine / driven[:, None]
    allowed = (ratio >= model.high) & (ratio <= model.low)
    # The least time to each state, from any state with less energy in the last 30 rows.
    least = np.full(energy.shape, np.inf)
    least[0, np.flatnonzero(allowed[0])[-1]] = 0
    for row in range(1, len(driven)):
        past = slice(max(row - 30, 0), row)
        gained = energy[row] - energy[past].reshape(-1, 1)
        mean = (power[row] + power[past].reshape(-1, 1)) / 2
        steps = np.where((gained >= 0) & (gained < 150), gained / mean, np.inf)
        least[row] = np.where(
            allowed[row], (least[past].reshape(-1, 1) + steps).min(axis=0), np.inf
        )
    ideal = ideal_run_up(plant, torque, model.road(0), (230, 400), start, target)[0][-1]
    assert ideal <= least[-1].min() < 1.015 * ideal


def test_the_textbook_equation_charges_for_an_engine_that_does_not_speed_up():
    """At constant engine speed and power, with no road load, both times have a closed form."""
    inputs = shaped("constant-speed") | {"target_speeds": [6, 9]}
    inputs["vehicle"].update(drag_area=0, rolling_resistance=0)
    best, model = solve(inputs).best, Reference(BAJA, PARTS)
    speed, (first, last) = 100 * np.pi, np.array([6, 9]) / model.reach
    power = model.full_torque(speed) * speed
    real = model.j2 * (last**2 - first**2) / 2 / power
    extra = model.j1 * speed**2 * np.log(last / first) / power
    assert best["time_2"] - best["time_1"] == pytest.approx(real, rel=4e-3)
    assert best["textbook_time_2"] - best["textbook_time_1"] == pytest.approx(
        real + extra, rel=4e-3
    )


def test_monte_carlo_samples_keep_the_cam_that_was_cut():
    inputs = shaped("constant-speed")
    table = as_table(*cam_of(solve(inputs)))
    heavier = PARTS | {"flyweight_mass": 0.9}
    designed, built = ({n: np.array([v]) for n, v in p.items()} for p in (PARTS, heavier))
    for changes in ({}, {"pulleys": BAJA["pulleys"] | {"travel": 16}}):
        found = formulate(inputs).as_built(validate(Inputs, inputs | changes), designed, built)
        expected = evaluate(inputs | changes | {"cam": table}, heavier)
        for name in ("time_1", "time_3", "min_shift_speed", "max_flyweight_radius"):
            assert found[name][0] == pytest.approx(expected[name], rel=2e-4)
        assert found["min_shift_speed"][0] < 2900


def test_a_cam_on_its_limits_still_meets_them_as_a_table():
    found = solve(FREE, minimise=["time_1"], limits=LIMITS)
    again = solve(FREE | {"cam": as_table(*cam_of(found)) | CUTTABLE}, limits=LIMITS)
    assert min(found.margins.values()) < 0.01
    assert again.status == "feasible"


def test_gain_can_be_a_limit():
    found = solve(BAJA, minimise=["time_1"], limits={"gain": {"min": -5}})
    assert found.status == "infeasible"
    assert found.best["gain"] == pytest.approx(100 * (1 - 2.0288 / 1.7885), abs=0.02)
