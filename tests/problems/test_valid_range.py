"""Every problem keeps to its model's range for any objectives, and never minds less load."""

import tomllib
from functools import cache, reduce
from pathlib import Path

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import synth
from synth.model.population import evaluate_designs
from synth.model.problem import prepared
from synth.model.space import Space
from synth.studies.source import StudyFile
from synth.studies.study import check_study
from synth.studies.template import template
from tests.problems.conformance import PROBLEMS

# The load of each template, in the input's own unit.
LOADS = {
    "belt-span": ("load.power", 3),
    "eccentric-idler": ("driven.torque", 25),
    "gear-pair": ("torque", 500),
    "gearbox-split": ("torque", 400),
    "layshaft-gearbox": ("torque", 300),
    "pitch-correction": ("load", 32),
    "planetary-stage": ("torque", 500),
    "reducer": ("torque", 100),
    "ring-drive": ("power", 1.8),
    "safety-clutch": ("axial_force", 2000),
    "toothed-belt": ("power", 7.5),
    "two-shaft-gearbox": ("torque", 300),
    "v-belt": ("power", 7.5),
    "variator": ("vehicle.mass", 280),
    "variator-fit": ("vehicle.rolling_resistance", 0.015),
    "wind-gearbox": ("power", 2000),
}
# Sizes that a light load cannot shrink, and fewer choices where the search is long.
VARIABLES = {
    "eccentric-idler": {"position": 250},
    "belt-span": {"length": 450},
    "gear-pair": {"centre_distance": 160},
    "planetary-stage": {"planets": 3, "module": [3, 4], "sun_teeth": {"min": 19, "max": 24}},
    "reducer": {"stage_1_pinion_teeth": 21, "stage_2_pinion_teeth": 23},
    "wind-gearbox": {
        "stage_1_planets": 4,
        "stage_1_sun_teeth": 25,
        "stage_2_pinion_teeth": 23,
        "stage_3_pinion_teeth": 25,
    },
}
ONE_PAIR = {"modules": [2.5], "helix_angles": [20]}
INPUTS = {
    "layshaft-gearbox": ONE_PAIR | {"centre_distance": 85, "shafts": None},
    "two-shaft-gearbox": ONE_PAIR | {"centre_distance": 105, "ratio_tolerance": 3, "speed": 1200},
    "reducer": {"helix_angles": [12]},
    "variator": {"cam": {"kind": "free", "start_radius": 50, "knots": 4}},
    "variator-fit": {"fit": ["shift_resistance", "drag_area"]},
}
UNSHRUNK = [Phase.generate]  # each example is a whole search, so shrinking one would take minutes


def formulated(name, share=1.0, **tables):
    study = tomllib.loads(template(name))
    study["inputs"] |= INPUTS.get(name, {})
    (*parents, key), load = LOADS[name][0].split("."), LOADS[name][1]
    reduce(dict.get, parents, study["inputs"])[key] = share * load
    study |= {"variables": VARIABLES.get(name, {}), **tables}
    return check_study(StudyFile(Path("study.toml"), b""), study).problem


@cache
def numeric_outputs(name):
    problem = prepared(formulated(name))
    space = Space(problem)
    points = np.random.default_rng(0).random((4, space.dimensions))
    columns = evaluate_designs(problem, space.decode(points), points).columns
    return [output for output, values in columns.items() if values.dtype.kind in "if"]


def solve(problem):
    return synth.solve(problem, evaluations=500)


@pytest.mark.parametrize("name", PROBLEMS)
@settings(max_examples=2, phases=UNSHRUNK)
@given(st.randoms(use_true_random=False))
def test_any_one_or_two_objectives_leave_the_designs_in_range(name, random):
    objectives = {"minimise": [], "maximise": []}
    for output in random.sample(numeric_outputs(name), random.randint(1, 2)):
        objectives[random.choice(list(objectives))].append(output)
    problem = formulated(name, objectives=objectives)
    result = solve(problem)
    assert result.designs
    # The split is a relation in closed form, which holds for any ratios. A fit designs nothing.
    assert problem.valid_range or name in ("gearbox-split", "variator-fit")
    for output, valid in problem.valid_range.items():
        assert np.min(valid.margins(result.front[output].to_numpy())) >= 0, output


@pytest.mark.parametrize("name", PROBLEMS)
@settings(max_examples=2, phases=UNSHRUNK)
@given(st.floats(-2.4, -0.05))
def test_less_load_is_feasible_where_more_load_is(name, decades):
    """The test above finds designs at the full load."""
    assert solve(formulated(name, 10**decades)).status != "infeasible"
