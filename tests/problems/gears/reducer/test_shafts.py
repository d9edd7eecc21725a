"""A reducer's shafts and bearings, loaded again from its tables, with finite elements."""

import numpy as np
import pytest
from pytest import approx

from tests.problems.gears.gearbox.from_the_tables import bend, tooth_force
from tests.problems.gears.reducer.duties import FEW, L, P, column, rated_alone, reducer, small

SPROCKET = {"output_wheel": {"diameter": 200, "angle": 0}}


@pytest.fixture(scope="module", params=[False, True], ids=["in line", "coaxial"])
def box(request):
    return small({"shafts": SPROCKET, "coaxial": request.param})


def gear_positions(result):
    [drawn] = (curve for curve in result.figures[0].curves if curve.name == "pinion")
    return np.reshape(drawn.x, (-1, 6))[:, :4].mean(axis=1)


def loaded(result, spin):
    """For each shaft: the bending at its gears, and its thrust; and the two tooth forces."""
    stages, places = result.tables["stages"], gear_positions(result)
    back = -1 if "shaft_offset" in result.best else 1
    heights = np.cumsum([0, stages[0]["centre_distance"], back * stages[1]["centre_distance"]])
    axes, loads, forces = [np.array([0, y, 0]) for y in heights], {1: [], 2: [], 3: []}, []
    for k, stage in enumerate(stages):
        teeth, own_spin = [int(each) for each in stage["teeth"].split("/")], spin * (-1) ** k
        torque = stage["torque"] / stage["ratio"]
        force, point = tooth_force(stage, teeth, axes[k : k + 2], own_spin, torque)
        force[0] *= spin  # the hands alternate as the senses do
        loads[k + 1].append((places[k], -force, point - axes[k]))
        loads[k + 2].append((places[k], force, point - axes[k + 1]))
        forces.append(force)
    end = result.tables["shafts"][-1]
    pull = np.array([0, back * stages[1]["torque"] / 0.1 / np.cos(np.radians(20)), 0])
    loads[3].append((end["start"] + end["length"] / 2, pull, np.zeros(3)))
    bent = {
        n: bend(result, f"shaft {n}", own, places[max(n - 2, 0) : n]) for n, own in loads.items()
    }
    return bent, {n: sum(force[0] for _, force, _ in own) for n, own in loads.items()}, forces


def test_its_shafts_bend_as_finite_elements_do(box):
    senses = [loaded(box, spin) for spin in (1, -1)]
    for output, part, scale in (("shaft_deflection", 0, 1), ("shaft_slope", 1, 1000)):
        sizes = [np.linalg.norm(s[part], axis=1).max() for b, _, _ in senses for s in b.values()]
        assert box.best[output] == approx(scale * max(sizes), rel=1e-4)
    reactions = [np.linalg.norm([s[2] for s in bent.values()], axis=2) for bent, _, _ in senses]
    assert column(box, "bearings", "radial_load") == approx(np.max(reactions, axis=0).ravel())
    for k, mesh in enumerate(box.tables["meshes"]):
        angles = [
            abs((bent[k + 2][1][0] - bent[k + 1][1][-1]) @ forces[k][1:])
            / np.linalg.norm(forces[k][1:])
            for bent, _, forces in senses
        ]
        assert mesh["shaft_slope"] == approx(1000 * max(angles), rel=1e-3)


def test_the_middle_shafts_thrusts_are_opposed_and_its_bearings_last_as_iso_281_says(box):
    assert box.status == "feasible"
    front, rear = (row for row in box.tables["bearings"] if row["shaft"] == "shaft 2")
    assert front["kind"] == "tapered"
    factor, speed, lives = 0.4 / np.tan(np.radians(13)), box.tables["stages"][0]["speed"], []
    if not front["designation"].startswith("303"):
        factor = 0.4 / np.tan(np.radians(15 if front["designation"].startswith("302") else 16))
    for spin in (1, -1):
        bent, thrusts, _ = loaded(box, spin)
        first, second = column(box, "meshes", "axial_force")
        assert abs(thrusts[2]) == approx(abs(second - first))
        radial = np.linalg.norm(bent[2][2], axis=1)
        induced = 0.6 * radial / factor
        axial = np.maximum(induced, induced[::-1] + np.array([-1, 1]) * thrusts[2])
        load = np.maximum(radial, 0.4 * radial + factor * axial)
        lives.append(1e6 / (60 * speed) * (front["dynamic_rating"] / load) ** (10 / 3))
    assert [front["life"], rear["life"]] == approx(np.min(lives, axis=0), rel=0.01)
    assert min(column(box, "bearings", "life")) >= 5000


def test_everything_fits(box):
    outer = column(box, "bearings", "outer_diameter")[::2]
    for k, stage in enumerate(box.tables["stages"]):
        assert stage["centre_distance"] - (outer[k] + outer[k + 1]) / 2 >= 3
        assert box.tables["gears"][2 * k]["root_diameter"] >= box.best[f"shaft_{k + 1}_diameter"]
    first, _, last = (
        [r for r in box.tables["shafts"] if r["shaft"] == f"shaft {n}"] for n in (1, 2, 3)
    )
    if "shaft_offset" in box.best:  # the two end shafts meet in the inner wall
        assert last[0]["start"] - first[-1]["start"] - first[-1]["length"] == approx(2)


def test_a_pair_rated_alone_with_its_shafts_slope_has_the_same_safety(box):
    alone = rated_alone(box, 2, life=5000).best
    assert alone["contact_safety"] == approx(box.best["stage_2_contact_safety"])
    stiff = rated_alone(box, 2, life=5000, shaft_slope=0).best
    assert stiff["contact_safety"] > alone["contact_safety"]


def test_only_a_parallel_stage_gets_shafts():
    few = {"stage_2_planets": 3, "stage_2_sun_teeth": 27, "stage_1_pinion_teeth": 25}
    result = reducer(FEW | {"stages": [P, L], "shafts": {}}, few)
    assert result.status == "feasible"
    assert set(column(result, "shafts", "shaft")) == {"shaft 1", "shaft 2"}
    parts = (result.best[f"{part}_mass"] for part in ("shaft", "bearing", "side_wall"))
    assert result.best["mass"] == approx(sum(column(result, "stages", "mass")) + sum(parts))


def test_a_bearing_that_cannot_last_is_named():
    variables = {"shaft_2_bearing": "6002", "stage_1_pinion_teeth": 25}
    result = reducer(FEW | {"stages": [P], "ratio": 3, "shafts": {}}, variables)
    assert result.status == "infeasible"
    assert any("bearing_life" in note and "bearing of shaft 2" in note for note in result.notes)


def test_a_load_that_is_too_light_for_the_smallest_bearings_still_gets_a_box():
    inputs = {"torque": 0.3, "speed": 3000, "accuracy_grade": 8, "shafts": {}, "stages": [P]}
    result = reducer(inputs | {"ratio": 4, "material": {"kind": "through-hardened"}})
    assert result.status == "feasible"
