import csv
import dataclasses
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq

import synth
from problems.clutch.relations import torque_radius_bound
from synth.model.space import Space
from synth.studies.source import StudyFile
from synth.studies.study import check_study
from tests.problems.clutch.band_programme import best_torque_radius
from tests.studies import STUDIES, run_text

SPACE = {
    "inner_radius": 50,
    "outer_radius": 62,
    "axial_length": 24,
    "friction": 0.15,
    "axial_force": 2000,
}
WHILE_NEW = {"worn_in_peak_pressure": {"max": 100}, "wear_drift": {"min": -100}}
OPEN = dict.fromkeys(("inner_radius", "outer_radius", "axial_force"))


def formulate(limits=None, maximise=(), **changes):
    given = {key: value for key, value in (SPACE | changes).items() if value is not None}
    table = {"problem": "safety-clutch", "inputs": given, "limits": limits or {}}
    table["objectives"] = {"maximise": list(maximise)}
    return check_study(StudyFile(Path("study.toml"), b""), table).problem


def solve(**changes):
    return synth.solve(formulate(**changes))


def tabled(*points, **changes):
    rows = [{"axial_position": x, "radius": r} for x, r in points]
    return {"face": "table", "face_table": rows, **changes}


@pytest.fixture(scope="module")
def best():
    return solve()


def test_the_search_finds_a_disc_with_a_cone_at_its_rim(best):
    assert best.status == "optimal"
    expected = {"torque_radius": 151.009, "disc_torque_radius": 56.214, "flat_width": 5.569}
    expected |= {"cone_torque_radius": 125.699, "slip_torque": 0.3 * 151.009}
    assert {name: best.best[name] for name in expected} == approx(expected, abs=6e-4)
    assert [(row["kind"], round(row["outer_angle"], 4)) for row in best.tables["pieces"]] == [
        ("flat", 90),
        ("cone", 15),
    ]
    assert np.array([best.profiles[0].x, best.profiles[0].y]) == approx(
        np.array([[0, 0, 24], [50, 55.569, 62]]), abs=1e-3
    )


def test_the_sources_exponential_is_shown_with_its_locking_zone(best):
    rows = {row["face"]: row for row in best.tables["comparison"]}
    slope = 12 * 0.1 / np.expm1(2.4)
    locked = 10 * np.log(np.tan(np.pi / 12) / slope)
    assert rows["exponential"]["locking_length"] == approx(locked, abs=1e-3)
    assert rows["exponential, lock cut off"]["face_length"] == approx(24 - locked, abs=1e-3)
    assert rows["exponential"]["torque_radius"] < rows["cone"]["torque_radius"]


@pytest.mark.parametrize("pressure", ["uniform", "worn-in"])
@pytest.mark.parametrize("space", [(8, 30, 5, 10), (200, 230, 50, 20), (20, 25, 90, 12)])
def test_the_search_matches_a_linear_programme(space, pressure):
    keys = ("inner_radius", "outer_radius", "axial_length", "min_angle")
    result = solve(**dict(zip(keys, space, strict=True)), pressure=pressure)
    assert result.status == "optimal"
    reference = best_torque_radius(*space, pressure == "worn-in")
    assert result.best["torque_radius"] == approx(reference, rel=3e-4)


@pytest.mark.parametrize("face", ["arc", "exponential"])
def test_a_two_angle_face_is_as_good_as_any_on_a_fine_grid(face):
    problem = formulate(face=face)
    grid = np.linspace(15, 89, 38)
    inner, outer = (each.ravel() for each in np.meshgrid(grid, grid))
    rated = problem.evaluate({"inner_angle": inner, "outer_angle": outer})
    on_grid = rated["torque_radius"][rated["face_length"] <= 24].max()
    assert on_grid <= synth.solve(problem).best["torque_radius"] <= on_grid * 1.02


def test_a_fillet_rounds_the_corner_and_uses_all_the_length():
    result = solve(min_fillet_radius=3)
    flat, fillet, cone = result.tables["pieces"]
    assert (flat["kind"], fillet["fillet_radius"], cone["kind"]) == (
        "flat",
        approx(3, 1e-5),
        "cone",
    )
    # The fillet stands on the sharp corner's own flat and cone.
    tangent = 3 * np.tan(np.radians(75 / 2))
    assert flat["outer_radius"] == approx(62 - 24 * np.tan(np.pi / 12) - tangent, abs=1e-3)
    assert result.status == "feasible"


@given(st.floats(0.1, 200), st.sampled_from(["uniform", "worn-in"]))
def test_every_free_face_keeps_the_least_fillet(radius, pressure):
    problem = formulate(min_fillet_radius=radius, pressure=pressure)
    points = np.random.default_rng(0).uniform(-0.3, 1.3, (200, 10))
    assert problem.evaluate(Space(problem).decode(points))["curvature"].max() <= 1 / radius


def test_the_smallest_worn_in_disc_has_the_handbook_proportions():
    found = solve(
        **OPEN,
        face="disc",
        pressure="worn-in",
        slip_torque=300,
        permissible_pressure=0.7,
        face_count=4,
    ).best
    outer = np.cbrt(300e3 * 3**1.5 / (2 * np.pi * 4 * 0.15 * 0.7))
    inner = outer / np.sqrt(3)
    assert found["outer_radius"] == approx(outer)
    assert found["inner_radius"] == approx(inner, rel=1e-3)
    assert found["axial_force"] == approx(2 * np.pi * 0.7 * inner * (outer - inner), rel=1e-3)


def test_the_smallest_free_clutch_is_the_one_whose_bound_just_carries_the_torque():
    def spare(outer):
        force = 0.8 * np.pi * (outer**2 - 50**2)
        return 0.15 * force * torque_radius_bound(50, outer, 24, 15) - 120e3

    duty = {"axial_force": None, "slip_torque": 120, "permissible_pressure": 0.8}
    found = solve(outer_radius=None, limits=WHILE_NEW, **duty)
    assert found.best["outer_radius"] == approx(brentq(spare, 51, 200))
    assert found.best["peak_pressure"] == approx(0.8)


def test_under_a_pressure_limit_a_worn_in_face_nears_the_tractrix():
    radii = np.linspace(25, 62, 100_001)

    def spare_length(tangent):
        return 12 - np.trapezoid(np.sqrt(np.maximum(tangent / radii, 1) ** 2 - 1), radii)

    ideal = 0.15 * 0.8 * np.pi * (62**2 - 25**2) * brentq(spare_length, 25, 200) / 1000
    found = solve(
        inner_radius=25,
        axial_length=12,
        axial_force=None,
        permissible_pressure=0.8,
        pressure="worn-in",
    )
    assert 0.994 * ideal < found.best["slip_torque"] <= ideal
    assert max(row["pressure"] for row in found.tables["face"]) <= 0.8
    assert [row["peak_pressure"] for row in found.tables["comparison"]] == approx([0.8] * 4)


def test_a_pack_the_journal_factor_and_the_friction_scale_the_torque():
    found = solve(
        face="disc",
        pressure="worn-in",
        face_count=6,
        journal_factor=True,
        min_friction=0.1,
        max_friction=0.21,
    ).best
    per_friction = 6 * 4 / np.pi * 2000 * 0.056
    torques = [found[name] for name in ("min_slip_torque", "slip_torque", "max_slip_torque")]
    assert torques == approx(per_friction * np.array([0.1, 0.15, 0.21]))
    assert found["slip_torque_spread"] == approx(100 * 0.11 / 0.15)


def test_a_given_torque_gets_the_lightest_spring():
    found = solve(face="cone", axial_force=None, slip_torque=60).best
    assert found["axial_force"] == approx(60e3 / (0.15 * 125.699), rel=1e-5)


def test_an_open_force_is_the_most_that_the_lining_takes_whatever_the_objective():
    found = solve(
        face="cone", axial_force=None, permissible_pressure=0.5, maximise=["torque_radius"]
    ).best
    assert found["axial_force"] == approx(0.5 * np.pi * (62**2 - 50**2))


def test_a_relaxed_angle_limit_frees_the_face():
    found = solve(face="cone", axial_length=None, limits={"smallest_angle": {"min": 10}})
    assert found.best["cone_angle"] == approx(10)
    assert found.best["locking_length"] == approx(found.best["face_length"])


def test_a_front_of_torque_against_length_lies_on_the_bound():
    problem = dataclasses.replace(formulate(), minimise=["face_length"], maximise=["torque_radius"])
    designs = synth.solve(pickle.loads(pickle.dumps(problem))).designs
    assert np.ptp([design["face_length"] for design in designs]) > 23.9
    for design in designs:
        bound = torque_radius_bound(50, 62, design["face_length"], 15)
        assert design["torque_radius"] == approx(bound, rel=0.01)


def test_a_table_may_be_unsorted_mirrored_and_off_its_datum():
    corner = 62 - 24 * np.tan(np.pi / 12)
    result = solve(**tabled((76, 62), (100, 50), (100, corner), (100, 50)))
    assert result.status == "feasible"
    assert result.best["torque_radius"] == approx(151.009, abs=5e-4)


def test_the_exported_face_reads_back(tmp_path):
    head = 'problem = "safety-clutch"\n[inputs]\n'
    head += "".join(f"{key} = {value}\n" for key, value in SPACE.items())
    (tmp_path / "arc.toml").write_text(head + 'face = "arc"')
    designed = synth.run(tmp_path / "arc.toml")
    with (tmp_path / "face.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, designed.tables["face"][0])
        writer.writeheader()
        writer.writerows(designed.tables["face"])
    (tmp_path / "table.toml").write_text(head + 'face = "table"\nface_table = "face.csv"')
    read = synth.run(tmp_path / "table.toml")
    assert read.status == "feasible"
    assert read.best["torque_radius"] == approx(designed.best["torque_radius"], rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "broken"),
    [
        (tabled((0, 50), (20, 52), (24, 62)), "smallest_angle"),
        (tabled((0, 50), (30, 62)), "face_length"),
        (tabled((0, 50), (20, 65)), "outer_radius"),
        ({"face": "disc", "permissible_pressure": 0.3}, "peak_pressure"),
        (
            {"axial_force": None, "slip_torque": 37, "permissible_pressure": 0.5, "face": "cone"},
            "worn_in_peak_pressure",
        ),
        ({"limits": {"slip_torque": {"min": 400}}}, "slip_torque"),
    ],
)
def test_a_design_that_cannot_be_names_its_limit(changes, broken):
    result = solve(**changes)
    assert result.status == "infeasible"
    assert [name for name, margin in result.margins.items() if margin < 0] == [broken]


def test_a_duty_that_is_only_just_in_reach_is_met():
    result = solve(axial_force=None, slip_torque=47.8, permissible_pressure=0.5, limits=WHILE_NEW)
    assert result.status == "optimal"
    assert result.best["peak_pressure"] == approx(47.8e3 / (0.15 * 151.009 * np.pi * 1344), 1e-5)


def test_a_conflict_tells_how_far_each_limit_must_give(tmp_path):
    inputs = SPACE | {"face": '"cone"', "slip_torque": 55, "permissible_pressure": 0.5}
    lines = "".join(f"{key} = {value}\n" for key, value in inputs.items() if key != "axial_force")
    lines += "[limits]\nworn_in_peak_pressure = { max = 100 }"
    result = run_text(tmp_path, f'problem = "safety-clutch"\n[inputs]\n{lines}')
    changes = [option["changes"][0] for option in result.conflict["relaxations"]]
    factor = 55e3 / (0.15 * 0.5 * np.pi * 1344 * 56.2143)
    expected = {
        "peak_pressure": 0.5 * factor / np.sqrt(5),
        "face_length": 12 * (factor**2 - 1) ** 0.5,
    }
    assert {change["limit"]: change["relaxed"] for change in changes} == approx(expected, rel=1e-3)


def test_a_lining_that_would_wedge_is_warned_of(best):
    assert not any("wedged" in note for note in best.notes)
    assert any(
        "23.7 deg" in note
        for note in solve(face="cone", friction=0.44 / 1.2, axial_length=40).notes
    )


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"outer_radius": 50}, "outer_radius"),
        ({"outer_radius": None}, "outer_radius"),
        ({"inner_radius": None}, "permissible_pressure"),
        ({"slip_torque": 10}, "slip_torque"),
        ({"axial_force": None}, "axial_force"),
        ({"min_friction": 0.2}, "min_friction"),
        ({"max_friction": 0.1}, "max_friction"),
        ({"face": "table"}, "face_table"),
        ({"face": "cone", "stations": [30]}, "stations[1]"),
        (tabled((0, 50), (9, 60), face="cone"), "face"),
        (tabled(), "face_table"),
        (tabled((0, 50), (0, 50)), "face_table"),
        (tabled((0, 50), (5, 50), (9, 60)), "face_table"),
        (tabled((0, 50), (0, 52), (20, 62), min_fillet_radius=10), "min_fillet_radius"),
    ],
)
def test_bad_input_names_its_key(changes, key):
    with pytest.raises(synth.InputError) as caught:
        solve(**changes)
    assert caught.value.key == f"inputs.{key}"


@pytest.mark.parametrize("name", ["exponential", "cone", "disc"])
def test_the_sources_claims_hold(name):
    claims = synth.run(STUDIES / "papers" / f"malashchenko-2008-{name}.toml").claims
    assert claims
    assert [claim for claim in claims if claim["verdict"] == "failed"] == []


def test_builds_keep_their_spring_so_the_slip_torque_follows_the_friction(tmp_path):
    text = """problem = "safety-clutch"
    limits = { slip_torque = { min = 18 } }
    tolerances = { friction = "20 %", builds = 200 }
    [inputs]
    inner_radius = 50
    outer_radius = 62
    friction = 0.15
    slip_torque = 20
    face = "disc"
    """
    assert run_text(tmp_path, text).best["passing_share"] == approx(75, abs=1)


def test_too_small_a_space_gives_the_largest_clutch_in_it():
    duty = {**OPEN, "slip_torque": 200, "permissible_pressure": 0.8, "face": "cone"}
    found = solve(limits={"outer_radius": {"max": 40}}, **duty)
    assert found.status == "infeasible"
    assert found.best["outer_radius"] == approx(40)


LIMITER = {**OPEN, "slip_torque": 50, "friction": 0.3, "permissible_pressure": 1}


def worn_in(points, force, friction):
    """The torque and the peak pressure of a section that wears evenly, by the midpoint rule."""
    x, r = np.array([(row["axial_position"], row["radius"]) for row in points]).T
    middle, width = (r[1:] + r[:-1]) / 2, np.diff(r)
    sine = width / np.hypot(width, np.diff(x))
    pressure = sine / middle * force / (2 * np.pi * sine @ width)
    torque = friction * 2 * np.pi * (pressure * middle**2 / sine) @ width / 1000
    return torque, pressure.max(), np.degrees(np.arcsin(sine.min()))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"face": "arc", "axial_length": 8, "max_friction": 0.5},
        {"face": "exponential", "pressure": "worn-in"},
        {"inner_radius": 30, "outer_radius": 45, "axial_length": 12},
        {"inner_radius": 26, "outer_radius": 37.8},
    ],
)
def test_a_torque_limiter_holds_new_and_worn_in_and_lets_go(changes):
    result = solve(**LIMITER | changes)
    assert result.status != "infeasible"
    torque, peak, angle = worn_in(result.tables["face"], result.best["axial_force"], 0.3)
    new = 0.3 * result.best["axial_force"] * result.best["new_torque_radius"] / 1000
    assert [new, torque] == approx([50, 50], rel=0.1005)
    assert max(peak, result.best["mean_pressure"]) <= 1.002
    assert np.tan(np.radians(angle)) > changes.get("max_friction", 0.36)


def test_a_two_face_disc_holds_at_82_mm():
    found = solve(**LIMITER, face="disc", face_count=2, pressure="worn-in").best
    assert 2 * found["outer_radius"] == approx(82, abs=0.05)
    set_when_new = solve(**LIMITER, face="disc", face_count=2).best
    assert set_when_new["worn_in_peak_pressure"] == approx(1)
    assert set_when_new["outer_radius"] == approx(found["outer_radius"], rel=0.01)


def test_the_cone_that_a_limiter_is_compared_with_meets_the_same_limits():
    result = solve(**LIMITER | {"face": "cone", "axial_length": 100})
    assert (result.best["cone_angle"], result.best["gain"]) == approx((19.8, 0), abs=1e-3)
