import math
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import differential_evolution

import synth
from problems.belts.idler.dynamics import Drive, bush_compliance
from synth.analysis.answer import answer
from synth.search.run_state import Run
from synth.studies.source import StudyFile
from synth.studies.study import check_study
from tests.problems.belts.idler import polygon

STUDIES = Path(__file__).parents[4] / "studies"
DRIVE = {
    "speed": 950,
    "centre_distance": 600,
    "driver": {"diameter": 160},
    "driven": {"diameter": 220, "inertia": 0.033, "torque": 25},
    "belt": {"area": 250, "modulus": 120},
}
FREE = {"diameter": 160, "inertia": 0.02}
RIGID = {"bush": False}
PLACE = {"position": 260, "depth": 90, "prestress": 3}
ECCENTRIC = PLACE | {"offset": 2, "radius": 40}
CYCLE = np.radians(np.arange(360))


def formulate(variables=None, limits=None, **changes):
    table = {"problem": "eccentric-idler", "inputs": DRIVE | changes}
    table |= {"variables": variables or {}, "limits": limits or {}}
    return check_study(StudyFile(Path("study.toml"), b""), table).problem


def solve(variables=None, limits=None, **changes):
    return synth.solve(formulate(variables, limits, **changes))


def law(shape):
    return [{"angle": angle, "deviation": shape(CYCLE[angle])} for angle in range(0, 360, 10)]


def simulated(result, side, driver_inertia=math.inf, inset=0.0):
    """From the exported outline and the axle's place, as a workshop would build it."""
    best, (profile,) = result.best, result.profiles
    rim = np.array(profile.x) + 1j * np.array(profile.y)
    along = np.roll(rim, -1) - np.roll(rim, 1)
    outward = 1j * along / abs(along)
    rim = rim + inset * outward * np.sign((outward * rim.conj()).real)
    axle, wrap = complex(best["axle_x"], best["axle_y"]), math.radians(best["idler_wrap"])
    bush = best.get("bush_stiffness", math.inf)
    if bush < math.inf:
        slant = math.asin(30 / 600)
        arriving = math.pi - slant - math.radians(best["driver_wrap"])
        tension = 250 * (best["prestress"] - 1200 * best["belt_speed"] ** 2 / 1e6)
        axle += tension * np.exp(1j * arriving) * (np.exp(-1j * side * wrap) - 1) / bush
    turned = (axle + rim * np.exp(-1j * side * angle) for angle in CYCLE[::5])
    lengths = np.array([polygon.belt_length(80, 110, 600, outline, side) for outline in turned])
    assert lengths.mean() == pytest.approx(best["belt_length"], abs=0.01)
    springs = best["tight_compliance"], best["slack_compliance"], bush_compliance(bush, 250, wrap)
    drive = Drive(80, 110, driver_inertia, 0.033, 250, *springs, 0.05, 0.08)
    return polygon.simulate(drive, lengths, best["idler_frequency"])


@pytest.mark.parametrize("name", ["example", "high-prestress", "limits"])
def test_the_papers_studies_hold(name):
    result = synth.run(STUDIES / "papers" / f"mamatova-{name}.toml")
    assert result.status == "feasible"
    assert {claim["verdict"] for claim in result.claims} <= {"reproduced", "corrected", "unchecked"}


def test_far_below_resonance_the_swing_is_the_closed_form():
    best = solve(ECCENTRIC | {"offset": 0.5}, speed=10, idler=RIGID).best
    k1, k2 = best["tight_compliance"], best["slack_compliance"]
    swing = 2 * 0.5 / 40 * math.sin(math.radians(best["idler_wrap"]) / 2) * k1 / (k1 + k2)
    assert best["ratio_amplitude"] / 1.375 == pytest.approx(swing, rel=1e-3)
    assert best["speed_swing"] == pytest.approx(100 * swing, rel=1e-3)
    rate = 2 * math.pi * best["idler_frequency"]
    acceleration = rate * best["speed_amplitude"] * math.pi / 30
    assert best["acceleration_amplitude"] == pytest.approx(acceleration, rel=1e-3)


def test_a_round_idler_leaves_the_handbook_drive():
    belt = DRIVE["belt"] | {"thickness": 3, "density": 0}
    best = solve(ECCENTRIC | {"offset": 0}, belt=belt, idler=RIGID).best
    useful, wrap = 25_000 / 110 / 250, math.radians(min(best["driver_wrap"], best["driven_wrap"]))
    assert best["speed_swing"] == pytest.approx(0, abs=1e-9)
    assert best["tight_stress_max"] == pytest.approx(3 + useful)
    assert best["peak_stress"] == pytest.approx(3 + 120 * 3 / 80)
    assert best["grip_safety"] == pytest.approx(3 * math.expm1(0.4 * wrap) / useful, rel=1e-3)
    assert best["rest_stress"] == pytest.approx(3 + useful / 2, rel=0.01)


def test_below_resonance_a_larger_idler_accelerates_the_pulley_less():
    small, large = (solve(ECCENTRIC | {"radius": r}, speed=300, idler=RIGID).best for r in (30, 45))
    assert large["acceleration_amplitude"] < small["acceleration_amplitude"] / 2


@pytest.mark.parametrize(
    ("side", "bush", "changes"),
    [(-1, None, {}), (-1, 300, {"driver": FREE}), (1, 800, {"speed": 700})],
)
def test_the_cycle_agrees_with_time_integration(side, bush, changes):
    idler = {"side": "inside" if side > 0 else "outside", "bush": bool(bush)}
    result = solve(ECCENTRIC | ({"bush_stiffness": bush} if bush else {}), idler=idler, **changes)
    waves = simulated(result, side, changes.get("driver", {}).get("inertia", math.inf))
    for name, wave in zip(("speed", "tight_stress", "slack_stress"), waves, strict=True):
        found = np.array([row[name] for row in result.tables["cycle"]])
        assert found - found.mean() == pytest.approx(wave[::3], abs=1e-3 * np.ptp(wave))
    assert result.best["speed_amplitude"] == pytest.approx(np.ptp(waves[0]) / 2, rel=1e-3)


@pytest.mark.parametrize(
    ("side", "shape"),
    [
        (-1, lambda t: np.sin(t + 1) + 0.4 * np.sin(2 * t) - 0.1 * np.cos(3 * t)),
        (1, lambda t: np.cos(t) - 0.3 * np.sin(2 * t)),
        (-1, lambda t: 0.3 * np.arcsin(np.sin(t))),
    ],
)
def test_simulating_the_exported_cam_gives_the_law_back(side, shape):
    idler = RIGID | {"side": "inside" if side > 0 else "outside"}
    belt = DRIVE["belt"] | {"thickness": 3}
    result = solve(PLACE, speed=400, speed_law=law(shape), idler=idler, belt=belt)
    assert result.status == "feasible"
    deviation = 100 * simulated(result, side, inset=1.5)[0] / (400 / 1.375)
    error = abs(deviation - shape(CYCLE))[::10].max() / (np.ptp(shape(CYCLE)) / 2)
    assert error < 0.03
    assert 100 * error <= result.best["law_error"] + 0.2


@pytest.mark.parametrize(
    ("shape", "reason"),
    [
        (lambda t: 8 * np.sin(4 * t), "concave"),
        (lambda t: np.sign(np.sin(t + 0.01)), "too sharp"),
        (lambda t: 45 * np.sin(t), "no metal round the axle"),
    ],
)
def test_a_law_that_no_cam_gives_is_refused_with_the_reason(shape, reason):
    result = solve(PLACE, speed_law=law(shape), idler=RIGID)
    assert result.status == "infeasible"
    assert result.margins["law_error"] < 0
    assert not result.profiles
    assert any(reason in note for note in result.notes)


def test_a_law_may_be_unsorted_closed_and_in_rpm():
    rows = [{"angle": a, "speed": 690.909 * (1 + 0.01 * np.sin(np.radians(a)))} for a in range(361)]
    one, other = (solve(PLACE, speed_law=t, idler=RIGID) for t in (rows[::-1], law(np.sin)))
    assert one.profiles[0].x == pytest.approx(other.profiles[0].x, abs=1e-3)


def test_the_search_matches_differential_evolution():
    problem = formulate(swing=4, driver=FREE)
    run = Run(problem, 10**6)

    def cost(points):
        designs = run.evaluate(points.T)
        return np.where(designs.feasible, designs.costs[:, 0], 100 + designs.violation)

    settings = {"maxiter": 120, "tol": 0, "polish": False, "updating": "deferred", "seed": 0}
    rival = differential_evolution(cost, [(0, 1)] * 6, vectorized=True, **settings).fun
    result = synth.solve(problem)
    assert result.status == "feasible"
    assert result.best["peak_stress"] <= rival < 1.1 * result.best["peak_stress"]
    assert result.best["speed_swing"] == pytest.approx(4, rel=1e-3)


def test_without_a_wanted_swing_each_point_of_the_front_is_the_best_for_its_swing():
    front = solve({"position": 300}, idler=RIGID).front
    assert len(front) > 15
    assert front["speed_swing"].is_monotonic_increasing
    for _, row in front.iloc[[5, -4]].iterrows():
        alone = solve({"position": 300}, idler=RIGID, swing=row["speed_swing"]).best
        assert row["peak_stress"] == pytest.approx(alone["peak_stress"], rel=0.005)


def test_listed_radii_and_whole_turns_are_kept():
    assert solve({"radius": [40, 60, 75]}, swing=1, idler=RIGID).best["radius"] in (40, 60, 75)
    best = solve(swing=1, idler=RIGID | {"turns": 2}).best
    assert best["radius"] == 55
    assert best["second_belt_driven_teeth"] == 2 * best["second_belt_idler_teeth"]


def test_a_ripple_adds_its_stress_and_its_resonance():
    calm = solve(ECCENTRIC, idler=RIGID).best
    order = calm["natural_frequency"] / (950 / 1.375 / 60)
    driven = DRIVE["driven"] | {"torque_ripple": 2, "ripple_order": order}
    rough = solve(ECCENTRIC, idler=RIGID, driven=driven).best
    k1, k2 = calm["tight_compliance"], calm["slack_compliance"]
    added = 2000 / 110 / 250 * k2 / (k1 + k2) * math.hypot(1, 0.1) / 0.1
    assert rough["tight_stress_max"] - calm["tight_stress_max"] == pytest.approx(added)
    assert rough["resonance_margin"] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("variables", "limit", "words"),
    [({"prestress": 0.1}, "least_stress", "slack"), ({"depth": 1}, "least_idler_wrap", "lifts")],
)
def test_a_belt_that_slackens_or_lifts_is_infeasible(variables, limit, words):
    result = solve(ECCENTRIC | variables, idler=RIGID)
    assert result.margins[limit] < 0
    assert any(words in note for note in result.notes)


def test_an_idler_that_fits_nowhere_is_named_and_not_exported():
    result = solve(swing=1, centre_distance=200, idler={"side": "inside", "turns": 1})
    assert result.status == "infeasible"
    assert not result.profiles
    assert any("into a pulley" in note for note in result.notes)


def rows(*pairs):
    return {"speed_law": [{"angle": angle, "speed": speed} for angle, speed in pairs]}


@pytest.mark.parametrize(
    ("variables", "changes", "words"),
    [
        ({}, {"centre_distance": 180}, "pulleys overlap"),
        (ECCENTRIC | {"position": 60}, {}, "into the driver"),
        (ECCENTRIC | {"position": 540}, {}, "into the driven pulley"),
        (ECCENTRIC | {"depth": 220}, {}, "into the tight span"),
        (ECCENTRIC | {"offset": 40}, {}, "axle would lie outside"),
        ({}, {"swing": 1, "speed_law": law(np.sin)}, "Remove one"),
        ({}, {"driver": {"diameter": 160, "torque_ripple": 5}}, "driver.inertia"),
        ({}, rows((0, 690), (90, 700), (120, 690)), "no row for 240 deg"),
        ({}, rows((0, 690), (90, 700), (180, 690), (270, 680), (360, 700)), "two speeds at 0"),
        ({}, rows((0, 590), (90, 600), (180, 590), (270, 580)), "no idler changes the mean"),
        ({}, rows((0, 690), (90, 690), (180, 690), (270, 690)), "constant"),
        ({}, rows((0, 690), (400, 700)), "one cycle"),
    ],
)
def test_bad_input_names_its_cause(variables, changes, words):
    with pytest.raises(synth.InputError, match=words):
        solve(variables, **changes)


def test_no_limit_admits_a_collision():
    with pytest.raises(synth.InputError, match="min of 0 or more"):
        solve(limits={"pulley_clearance": {"min": -3}})


def test_a_cams_radius_may_be_set_in_place_of_its_turns():
    result = solve(PLACE | {"radius": 44}, speed=400, speed_law=law(np.sin), idler=RIGID)
    assert result.status == "feasible"
    assert any("2.5 times in each turn" in note for note in result.notes)


def test_monte_carlo_samples_keep_the_cam_that_was_cut():
    study = STUDIES / "examples" / "idler-cam.toml"
    tolerances = {"tolerances": {"driven": {"inertia": "30 %"}, "builds": 100}}
    table = StudyFile.read(study).parse() | tolerances
    result = answer(check_study(StudyFile.read(study), table), synth.solve)
    [error] = [row for row in result.tolerances["outputs"] if row["output"] == "law_error"]
    assert error["nominal"] <= 3 < error["max"]
    assert result.best["passing_share"] < 90
