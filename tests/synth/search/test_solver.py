import dataclasses
import itertools
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import synth
from synth import Choice, Found, Integer, Limit, Problem, Real


def grid_problem(values, **goals):
    table = np.array(values).reshape(3, 4, 3)

    def evaluate(d):
        return dict(zip("abc", table[d["row"], d["column"]].T, strict=True))

    variables = {"row": Integer(0, 2), "column": Choice([0, 1, 2, 3])}
    return Problem(variables, evaluate, limits={"c": Limit(max=5)}, **goals), table.reshape(-1, 3)


@given(st.lists(st.integers(0, 9), min_size=36, max_size=36))
def test_a_small_grid_gives_exactly_its_non_dominated_designs(values):
    problem, rows = grid_problem(values, minimise=["a"], maximise=["b"])
    points = {(a, b) for a, b, c in rows if c <= 5}
    beaten = {p for p, q in itertools.permutations(points, 2) if q[0] <= p[0] and q[1] >= p[1]}
    result = synth.solve(problem)
    assert result.status == ("optimal" if points else "infeasible")
    assert [(row["a"], row["b"]) for row in result.designs] == sorted(points - beaten)


PARABOLA = Problem({"x": Real(-1, 1)}, lambda d: {"y": d["x"] ** 2}, minimise=["y"])


@pytest.mark.parametrize(
    ("found", "status", "x"),
    [
        ({"proved": True}, "optimal", 0.5),
        ({"proved": False, "final": True}, "feasible", 0.5),
        ({"proved": False}, "feasible", 0),
    ],
)
def test_only_a_proof_is_called_optimal(found, status, x):
    problem = dataclasses.replace(PARABOLA, exact=lambda *_: Found(designs=[{"x": 0.5}], **found))
    result = synth.solve(problem, evaluations=300)
    assert (result.status, round(result.best["x"], 3)) == (status, x)


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [
        ({}, {"driver": "exact"}, "no exact search"),
        ({}, {"driver": "nsga"}, "Did you mean"),
        ({}, {"evaluations": 0}, "search.evaluations"),
        ({}, {"seed": -1}, "search.seed"),
        ({"minimise": []}, {}, "name an output"),
        ({"minimise": ["z"]}, {}, 'unknown output "z"'),
        ({"maximise": ["x"]}, {"driver": "de"}, "takes one objective"),
        ({"evaluate": lambda d: {"y": np.zeros((2, 2))}}, {}, "one value for each"),
    ],
)
def test_a_badly_posed_problem_is_refused(changes, options, message):
    with pytest.raises(synth.InputError, match=message):
        synth.solve(dataclasses.replace(PARABOLA, **changes), **options)


def test_the_engine_imports_no_mechanics():
    code = (
        "import importlib, pkgutil, sys, synth\n"
        "for module in pkgutil.walk_packages(synth.__path__, 'synth.'):\n"
        "    module.name.endswith('__main__') or importlib.import_module(module.name)\n"
        "sys.exit('problems' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(("least", "chosen"), [(0, 5), (6, 8), (10, 10), (11, 5)])
def test_the_knee_of_the_shortlist_is_put_forward(least, chosen):
    problem = Problem(
        {"x": Integer(0, 10)},
        lambda d: {"y": d["x"] ** 2},
        minimise="y",
        maximise="x",
        shortlist=lambda _, front: front["x"] >= least,
    )
    result = synth.solve(problem)
    assert (result.best["x"], len(result.designs)) == (chosen, 11)
    with pytest.raises(synth.InputError, match="True or False"):
        synth.solve(dataclasses.replace(problem, shortlist=lambda _, front: front["x"]))
