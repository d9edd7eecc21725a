"""Parts as a team measures them: a ramp's surface, arms, free travel and springs."""

import numpy as np
import pytest
from scipy.optimize import brentq

from tests.problems.variator.reference import RPM
from tests.problems.variator.smooth_reference import SmoothReference
from tests.problems.variator.vehicles import PARTS, baja, evaluate, history, run_of, solve

ARM = {"kind": "hinged", "hinge_radius": 42, "arm_length": 33, "roller_radius": 6}
HINGE = 38  # along the shaft, at rest


def face(x):
    return 47 + 0.8 * x - 0.01 * x**2


def on_ramp(points, noise=0.0, **changes):
    x = np.linspace(-2, 34, points)
    radii = face(x) + np.random.default_rng(0).normal(0, noise, points)
    surface = [{"ramp_axial": a, "ramp_radius": r} for a, r in zip(x, radii, strict=True)]
    cam = {"kind": "ramp", "surface": surface, "start_axial": HINGE}
    return baja(cam=cam, flyweights=dict(ARM), **changes)


def radius_at(travel):
    """Swing the arm until its roller touches the face."""
    x = np.linspace(-2, 34, 20_001)

    def gap(angle):
        axial, radius = HINGE + travel - 33 * np.cos(angle), 42 + 33 * np.sin(angle)
        nearest = np.hypot(x - axial, face(x) - radius).min()
        return nearest * np.sign(face(axial) - radius) - 6

    return 42 + 33 * np.sin(brentq(gap, -0.3, 0.9))


@pytest.mark.parametrize(
    ("points", "noise", "error"), [(10, 0, 0.02), (73, 0, 0.002), (73, 0.02, 0.03)]
)
def test_a_ramps_surface_gives_the_cam_that_the_arm_follows(points, noise, error):
    run = run_of(on_ramp(points, noise, pulleys__free_travel=3))
    travel, radius = run.machine.shift.travel[::40], run.cam.radius[::40]
    assert radius == pytest.approx([radius_at(3 + y) for y in travel], abs=error)
    slopes = [(radius_at(3.05 + y) - radius_at(2.95 + y)) / 0.1 for y in travel]
    assert run.cam.slope[::40] == pytest.approx(slopes, rel=2 * error)


def test_the_drawing_of_a_ramp_takes_in_the_free_travel():
    result = solve(on_ramp(73, pulleys__free_travel=3), PARTS | {"driver_preload": 1600})
    ((_, x, y, *_),) = [tuple(vars(profile).values()) for profile in result.profiles]
    roller = HINGE - np.sqrt(33**2 - (radius_at(0) - 42) ** 2)  # the drawing's datum
    assert y == pytest.approx(face(np.array(x) + roller), abs=0.005)
    assert result.tables["cam"][0]["travel"] == -3


def test_a_loose_roller_on_a_straight_face_is_a_straight_cam():
    slope = np.tan(np.radians(30))
    start = 50.217 + 6 / np.cos(np.radians(30))
    surface = [{"ramp_axial": x, "ramp_radius": start + slope * (x - 7)} for x in (0, 30)]
    cam = {"kind": "ramp", "surface": surface, "start_axial": 7}
    found, expected = evaluate(baja(cam=cam, flyweights={"roller_radius": 6})), evaluate(baja())
    for name in ("time_1", "time_3", "engagement_speed", "max_flyweight_radius"):
        assert found[name] == pytest.approx(expected[name], rel=1e-4)


def test_the_sheave_must_get_through_all_its_free_travel():
    """The cam is flattest at rest, so the weights leave their stop late, and then snap shut."""
    points = [(-3, 49.5), (-2, 49.7), (-1, 50.1), (0, 50.6), (8, 55.2), (17, 60.4)]
    table = [{"travel": y, "flyweight_radius": z} for y, z in points]
    run = run_of(
        baja(cam={"kind": "table", "table": table}, pulleys__free_travel=3),
        PARTS | {"driver_preload": 300},
    )
    _, (radius, slope), _ = run.path
    leaves = np.sqrt(300 / (0.8 * radius[0] / 1000 * slope[0])) / RPM
    assert run.outputs["engagement_speed"] == pytest.approx(leaves, rel=1e-9)
    driving = run.history["driven_torque"] > 0
    assert run.history["engine_speed"][driving.argmax()] == pytest.approx(leaves, rel=1e-4)


def test_arms_thrust_as_their_moment_of_inertia_grows():
    arm = ARM | {"roller_arm_length": 40, "arm_mass": 0.3}
    run = run_of(baja(flyweights=arm))
    along = (np.arange(1000) + 0.5) / 1000 * 40
    radii = 42 + along * ((run.cam.radius - 42) / 33)[:, None]
    inertia = (0.8 * run.cam.radius**2 + 0.3 * (radii**2).mean(axis=1)) / 1e6
    rise = np.gradient(inertia, run.machine.shift.travel / 1000, edge_order=2)
    speed = run.machine.baseline_speed * RPM
    assert run.thrust() == pytest.approx(speed**2 * rise / 2, rel=1e-6)


def test_a_cam_that_is_shaped_for_arms_holds_its_speed():
    cam = {"kind": "constant-speed", "start_radius": 50, "baseline_speed": 3200}
    run = history(solve(baja(cam=cam, flyweights=ARM | {"arm_length": 45, "arm_mass": 0.4})))
    assert np.interp([8, 10], run["speed"], run["engine_speed"]) == pytest.approx(3200, abs=1)


def test_a_spring_by_rate_and_compression_is_one_by_preload():
    inputs = baja(driver_springs=[{"stiffness": "60 lbf/in", "compression": "4.5 in"}])
    best = solve(inputs, {k: v for k, v in PARTS.items() if "driver" not in k}).best
    same = evaluate(baja(), PARTS | {"driver_preload": 1201.02, "driver_stiffness": 10.5076})
    assert best["time_3"] == pytest.approx(same["time_3"], rel=1e-5)


def test_a_twisted_spring_adds_to_preload_and_stiffness():
    spring = {"preload": 400, "stiffness": 5, "torsion_rate": "10 N*m/rad"}
    parts = {k: v for k, v in PARTS.items() if "driven" not in k} | {"driven_twist": "1 rad"}
    best = solve(baja(driven_springs=[spring]), parts).best
    lever = 1 / np.tan(np.radians(26)) / 0.04445
    plain = {"driven_preload": 400 + 10 * lever, "driven_stiffness": 5 + 10 * lever**2 / 1000}
    assert best["time_3"] == pytest.approx(evaluate(baja(), PARTS | plain)["time_3"], rel=1e-7)


def test_twist_free_travel_and_friction_agree_with_the_other_solver():
    spring = {"preload": 200, "stiffness": 5, "torsion_rate": 0.2}
    inputs = baja(driven_springs=[spring], helix__friction=0.2, pulleys__free_travel=4)
    inputs |= {"grade": 45, "grade_start": 30, "belt": inputs["belt"] | {"shift_resistance": 20}}
    parts = {k: v for k, v in PARTS.items() if "driven" not in k} | {"driven_twist": 60}
    run = run_of(inputs, parts | {"driven_spring": "installed"})
    parts |= {"driven_preload": 200, "driven_stiffness": 5, "torsion_rate": 0.2}
    expected = SmoothReference(inputs, parts).history(12)
    assert np.ptp(expected["travel"][-100:]) > 1  # it shifts back
    found = np.interp(expected["time"], run.history["time"], run.history["engine_speed"])
    assert found == pytest.approx(expected["engine_speed"], rel=1e-3)
