import itertools

import ezdxf
import numpy as np
import pytest
from scipy.interpolate import CubicSpline

from problems.variator.inputs import Inputs
from synth.model.validation import validate
from synth.report.files import result_files
from tests.problems.variator.reference import Reference
from tests.problems.variator.smooth_reference import SmoothReference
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
# The Baja car over 150 ft, with its belt clutch.
FREE = baja(
    cam={"kind": "free", "start_radius": 50.2, **CUTTABLE},
    flyweights={"roller_radius": 6},
    vehicle__tyre_friction=0.7,
    target_speeds=[],
    distance=45.72,
)


@pytest.fixture(scope="module")
def best():
    return solve(FREE)


def cam_of(result):
    return np.array([(row["travel"], row["flyweight_radius"]) for row in result.tables["cam"]]).T


def as_table(travel, radius):
    rows = [{"travel": y, "flyweight_radius": z} for y, z in zip(travel, radius, strict=True)]
    return {"kind": "table", "table": rows}


def test_the_free_cam_gains_and_can_be_cut(best):
    assert best.status == "feasible"
    assert best.minimise == ["time_to_distance"]
    assert 0.6 < best.best["gain"] == best.best["gain_to_distance"] < 1.5
    assert 0 < best.best["ideal_gap_to_distance"] < 0.5
    assert best.best["engagement_speed"] > 1.04 * 1800
    travel, radius = cam_of(best)
    slope, bend = (CubicSpline(travel, radius)(travel, order) for order in (1, 2))
    angles = np.degrees(np.arctan(slope))
    assert len(travel) >= 200
    assert angles.min() > 14.95 and angles.max() < 60.05 and radius.max() <= 72
    assert ((1 + slope**2) ** 1.5 / np.abs(bend)).min() > 7.9


def test_the_cam_table_is_the_design(best):
    travel, radius = cam_of(best)
    time, squared = (
        best.best["time_to_distance"],
        CubicSpline(travel / 1e3, (radius / 1e3) ** 2 / 2),
    )
    by_scipy = SmoothReference(FREE, PARTS, lambda y: float(squared(y, 1))).history(time)
    assert by_scipy["distance"][-1] == pytest.approx(45.72, rel=1e-3)
    for decimals, error in ((12, 1e-3), (2, 3e-3)):
        again = evaluate(FREE | {"cam": as_table(travel, radius.round(decimals))})
        assert again["time_to_distance"] == pytest.approx(time, rel=error)


def test_the_ramps_surface_is_the_design_too(best):
    surface = [
        {key: row[key] for key in ("ramp_axial", "ramp_radius")} for row in best.tables["cam"]
    ]
    again = evaluate(FREE | {"cam": {"kind": "ramp", "surface": surface, "start_axial": 0}})
    assert again["time_to_distance"] == pytest.approx(best.best["time_to_distance"], rel=1e-3)


def test_the_drawing_is_the_cam_offset_by_the_roller(best, tmp_path):
    (tmp_path / "ramp.dxf").write_bytes(result_files(best)["ramp.dxf"])
    (line,) = ezdxf.readfile(tmp_path / "ramp.dxf").modelspace().query("LWPOLYLINE")
    points, (travel, radius) = np.array(line.get_points("xy")), cam_of(best)
    gaps = np.hypot(points[:, :1] - travel, points[:, 1:] - radius)
    assert gaps.min(axis=0) == pytest.approx(6, abs=1e-4)


def test_two_points_make_a_straight_cam():
    radii = 50.217 + np.tan(np.radians(30)) * np.array([0, 20])
    assert evaluate(baja(cam=as_table([0, 20], radii))) == pytest.approx(evaluate(BAJA), rel=1e-6)


def test_a_sprint_and_a_hill_make_a_front():
    inputs = FREE | {"cam": FREE["cam"] | {"knots": 4}, "hill_climb": {"grade": 20}}
    result = solve(inputs, minimise=["time_to_distance", "hill_climb_time"])
    sprint, hill = (
        np.array([design[name] for design in result.designs]) for name in result.minimise
    )
    assert len(sprint) >= 12
    assert (np.diff(sprint) > 0).all() and (np.diff(hill) < 0).all()


def test_rounding_does_not_move_a_cam_on_its_flat_optimum(best):
    """A change in the 14th digit stands in for another processor."""
    inputs = FREE | {"vehicle": FREE["vehicle"] | {"mass": FREE["vehicle"]["mass"] * (1 + 1e-13)}}
    again = solve(inputs)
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


def test_a_limit_keeps_the_clutch_closed():
    inputs = shaped("free", knots=4, **CUTTABLE)
    held = solve(inputs, minimise=["time_2"], limits={"clutch_reserve": {"min": 0}})
    assert held.best["clutch_reserve"] >= 0
    assert held.best["min_shift_speed"] > 3000  # the shoes hold the engine's torque from 3200 rpm
    assert held.best["gain"] is None  # the cam for 3000 rpm lets it slip
    assert any("breaks the limit on clutch_reserve" in note for note in held.notes)


def test_a_gain_can_be_a_limit():
    limits = LIMITS | {"gain_3": {"min": 0}}
    inputs = shaped("overload", **CUTTABLE) | {"clutch": CENTRIFUGAL | {"stall_speed": 2500}}
    result = solve(inputs, minimise=["time_1"], limits=limits)
    assert result.best["gain_1"] > 3
    assert 0 <= result.best["gain_3"] < 0.05


def test_a_hinged_arm_bounds_the_cam():
    arm = {"kind": "hinged", "hinge_radius": 45, "arm_length": 26, "roller_radius": 7}
    result = solve(
        baja(cam={"kind": "free", "knots": 5, "start_radius": 50.2}, flyweights=arm),
        minimise=["time_1"],
        limits=LIMITS,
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
        if Reference(BAJA, parts).clutch(1800 * np.pi / 30) > 0:
            continue  # it creeps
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


def test_the_textbook_equation_charges_for_an_engine_that_does_not_speed_up():
    """At constant engine speed and power, with no road load, both times have a closed form."""
    inputs = shaped("constant-speed") | {"target_speeds": [6, 9]}
    inputs["clutch"] = CENTRIFUGAL | {"stall_speed": 2700}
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
    inputs = shaped("constant-speed") | {"clutch": CENTRIFUGAL | {"stall_speed": 2500}}
    table = as_table(*cam_of(solve(inputs)))
    heavier = PARTS | {"flyweight_mass": 0.9}
    designed, built = ({n: np.array([v]) for n, v in p.items()} for p in (PARTS, heavier))
    for changes in ({}, {"pulleys": BAJA["pulleys"] | {"travel": 16}}):
        found = formulate(inputs).as_built(validate(Inputs, inputs | changes), designed, built)
        expected = evaluate(inputs | changes | {"cam": table}, heavier)
        for name in ("time_1", "time_3", "min_shift_speed", "max_flyweight_radius"):
            assert found[name][0] == pytest.approx(expected[name], rel=2e-4)
        assert found["min_shift_speed"][0] < 2900


def test_a_cam_on_its_limits_still_meets_them_as_a_table(best):
    again = solve(FREE | {"cam": as_table(*cam_of(best)) | CUTTABLE})
    assert min(best.margins.values()) < 0.01
    assert again.status == "feasible"


def test_gain_can_be_a_limit():
    found = solve(BAJA, minimise=["time_1"], limits={"gain": {"min": -5}})
    assert found.status == "infeasible"
    assert found.best["gain"] == pytest.approx(100 * (1 - 2.0288 / 1.7885), abs=0.02)
