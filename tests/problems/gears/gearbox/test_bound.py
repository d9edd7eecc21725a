"""The lower bound on a whole gearbox's centre distance rules out no box that can be built."""

import dataclasses

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import synth
from problems.gears import two_shaft
from problems.gears.gearbox.candidates import Candidates
from problems.gears.gearbox.grids import Grids
from problems.gears.gearbox.whole import checks
from problems.gears.gearbox.whole.frame_grid import FrameGrid
from problems.gears.gearbox.whole.loads import Interval
from problems.gears.gearbox.whole.rating import Boxes, Model
from problems.gears.gearbox.whole.relaxation import Relaxation
from problems.gears.gearbox.whole.response import Response
from problems.gears.gearbox.whole.split_classes import SplitClasses
from problems.gears.layshaft import problem as layshaft
from problems.shafts.checks import GREATEST, worst_of
from synth.authoring import combinations, evaluate_designs, take
from synth.model.problem import prepared

TIGHTENED = (
    *GREATEST,
    *("contact_safety", "root_safety", "scuffing_safety", "shaft_safety", "shaft_clearance"),
    *("bearing_life", "bearing_static_safety", "bearing_gap", "needle_safety"),
)


@given(st.integers(0, 2**32))
def test_intervals_hold_every_value_within_them(seed):
    random = np.random.default_rng(seed)
    middles, radii = random.normal(size=(3, 2)), random.random((3, 2))
    middles[2, 1] = radii[2, 1] = 0
    values = (middles + radii * random.uniform(-1, 1, (200, 3, 2))) @ [1, 1j]
    one, two = (
        Interval(m @ [1, 1j], r @ [1, 1j]) for m, r in zip(middles[:2], radii, strict=False)
    )
    factor = Interval(middles[2, 0], radii[2, 0])
    force = values[:, 0] * values[:, 2].real - 2 * values[:, 1]
    assert (one * factor - two * 2).least() <= np.abs(force).min()
    along = (one * factor - two * 2).along(two)
    assert (np.abs((force * values[:, 1].conj()).real - along.middle) <= along.radius).all()


def a_box(module, random, distance):
    """Any box of the grid whose teeth can be cut, and its problem."""
    gears = [{"ratio": 2.7, "hours": 3}, {"ratio": 1.6, "hours": 30}]
    gears += [[{"ratio": 1.0, "hours": 9}], [{"ratio": -2.5, "hours": 1}], []][random.integers(3)]
    if random.random() < 0.3:
        gears[1]["spectrum"] = [
            {"torque": 160, "hours": 1},
            {"torque": 60, "speed": 5000, "hours": 9},
        ]
    inputs = module.Inputs(
        torque=120,
        speed=3000,
        gears=gears,
        modules=[2, 2.5],
        helix_angles=[[0], [15, 28]][random.integers(2)],
        ratio_tolerance=3,
        centre_distance=distance,
        crowning=bool(random.integers(2)),
        flank_modification=random.choice(["none", "standard"]),
        oil={},
        shafts={"output_wheel": {"diameter": 150, "angle": 40}} if random.integers(2) else {},
    )
    problem, model = prepared(module.build(inputs)), Model(inputs)
    grids, frames = Grids(inputs, problem), FrameGrid(model, problem)
    splits = grids.splits(distance)[0]
    split = random.choice(splits[splits < 1.7], 1)
    count, axes = 400, frames.axes(distance)
    designs = {"centre_distance": np.full(count, distance)}
    designs["layout"] = np.repeat(random.choice(frames.layouts), count)
    for name, axis in zip(model.frame_sizes, axes, strict=True):
        designs[name] = random.choice(
            axis[axis <= (0.3 if name == "pair_width" else 0.5) * distance][-5:], count
        )
    for mesh in model.meshes:
        candidates = Candidates.of(grids, mesh, distance, split)
        if not len(candidates):
            return None
        gears = take(candidates.gears, random.integers(len(candidates), size=count))
        widths = np.floor(designs["pair_width"] * random.uniform(0.7, 1, count))
        designs |= mesh.prefixed(gears | {"face_width": widths})
    boxes = evaluate_designs(problem, frames.with_bearings(designs))
    loose = {name: limit for name, limit in problem.limits.items() if name not in TIGHTENED}
    sound = evaluate_designs(dataclasses.replace(problem, limits=loose), boxes.columns).feasible
    return (model, problem, boxes.row(int(sound.argmax()))) if sound.any() else None


@settings(max_examples=30)
@given(st.sampled_from([layshaft, two_shaft]), st.integers(0, 2**32), st.sampled_from([64.0, 75.5]))
def test_a_box_that_just_meets_every_limit_is_not_ruled_out(module, seed, distance):
    """The limits are its own outputs, and nothing is free but the face widths."""
    found = a_box(module, np.random.default_rng(seed), distance)
    assume(found)
    model, problem, box = found
    limits = {
        name: synth.Limit(**{"max" if name in GREATEST else "min": box[name] + slack})
        for name in TIGHTENED
        for slack in [1e-9 * (1 if name in GREATEST else -1) * (1 + abs(box[name]))]
    }
    variables = {
        name: each if name.endswith("face_width") else synth.Choice([box[name]])
        for name, each in problem.variables.items()
    }
    tight = dataclasses.replace(problem, variables=variables, limits={**problem.limits, **limits})
    assert Relaxation(model, tight, FrameGrid(model, tight)).prospects(distance, 2)


@settings(max_examples=15)
@given(st.sampled_from([layshaft, two_shaft]), st.integers(0, 2**32))
def test_the_hull_of_a_class_is_no_harder_on_the_shafts_than_any_box_in_it(module, seed):
    found = a_box(module, np.random.default_rng(seed), 70.0)
    assume(found)
    model, problem, box = found
    grids, design = Grids(model.inputs, problem), {name: np.array([box[name]]) for name in box}
    splits, split = grids.splits(70.0)[0], box.get("constant_mesh_ratio", 1.0)
    splits = splits[np.abs(splits / split - 1) < 0.03]
    candidates = {mesh.name: Candidates.of(grids, mesh, 70.0, splits) for mesh in model.meshes}
    for own in candidates.values():
        splits = splits[np.less(*own.serving(splits, splits))]
    classes = SplitClasses(splits, candidates)
    number = np.flatnonzero((classes.members == np.searchsorted(splits, split)).any(axis=1))
    real = Boxes(model, box["layout"], design)
    best = Response(model.framer, model.duties, real.frame, classes.hulls.loads(number))

    hoped = worst_of([*checks.stiffness(best, model.duties), *checks.strength(best)])
    assert hoped["shaft_deflection"] <= box["shaft_deflection"] * (1 + 1e-9)
    assert hoped["shaft_slope"] <= box["shaft_slope"] * (1 + 1e-9)
    assert hoped["shaft_safety"] >= box["shaft_safety"] * (1 - 1e-9)
    for name, slopes in best.mesh_slopes(model.reverse and model.reverse.name).items():
        assert slopes[0] <= real.slopes[name][0] + 1e-12


@pytest.mark.parametrize("shafts", [{}, {"max_deflection": 0.004}])
def test_the_bound_and_the_design_against_every_box_of_a_small_grid(shafts):
    gears = [{"ratio": 2.6, "hours": 5}, {"ratio": 1.3, "hours": 50}]
    grid = {"modules": [2.5], "helix_angles": [20], "shift_step": 0.4, "face_width_step": 4}
    inputs = two_shaft.Inputs(
        torque=150, speed=3000, gears=gears, shafts=shafts, centre_distance_step=2, **grid
    )
    built = two_shaft.build(inputs)
    narrowed = {"layout": synth.Choice(["2-1"]), "pair_width": synth.Choice([16.0, 20.0])}
    narrowed["input_diameter"] = synth.Choice([28.0, 33.0, 38.0])
    narrowed["output_diameter"] = synth.Choice([36.0, 46.0, 56.0])
    built = dataclasses.replace(built, variables={**built.variables, **narrowed})
    best, problem, model = synth.solve(built).best, prepared(built), Model(inputs)
    grids, frames = Grids(inputs, problem), FrameGrid(model, problem)

    def has_a_box(distance):
        values = dict(zip(model.frame_sizes, frames.axes(distance), strict=True))
        pairs = {mesh: Candidates.of(grids, mesh, distance, np.ones(1)) for mesh in model.meshes}
        for mesh, own in pairs.items():
            values |= mesh.prefixed({"row": np.arange(len(own))})
            values |= mesh.prefixed({"face_width": grids.widths(mesh, distance)[2:]})
        if not all(map(len, pairs.values())):
            return False
        designs = combinations(
            values | {"layout": np.array(["2-1"]), "centre_distance": np.array([distance])}
        )
        for mesh, own in pairs.items():
            designs |= mesh.prefixed(take(own.gears, *mesh.select(designs, "row")))
        return evaluate_designs(problem, frames.with_bearings(designs)).feasible.any()

    distances = np.arange(best["centre_distance_bound"] - 4, best["centre_distance"] + 1, 2)
    smallest = next(filter(has_a_box, distances))
    assert best["centre_distance_bound"] <= smallest == best["centre_distance"]
