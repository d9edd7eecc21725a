"""A user's functions return odd things. Each gets the answer that was meant, or the fix."""

import sys
import threading

import numpy as np
import pandas as pd
import pytest

import synth
from synth import Details, Found, InputError, Problem, Real


def solve(evaluate=lambda d: {"m": d["x"]}, runs=1, **parts):
    problem = Problem({"x": Real(1, 2)}, evaluate, minimise="m", **parts)
    return synth.solve(problem, evaluations=400, runs=runs, jobs=2)


@pytest.mark.parametrize(
    "hidden",
    [lambda x: np.ma.masked_where(x < 1.5, x), lambda x: [None if v < 1.5 else v for v in x]],
)
def test_a_masked_or_missing_value_is_infeasible(hidden):
    assert 1.5 <= solve(lambda d: {"m": hidden(d["x"])}).best["m"] < 1.52


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"evaluate": lambda d: {"m": np.max([d["x"], 3 - d["x"]])}}, "np.maximum"),
        ({"evaluate": lambda d: {"m": [[1], [1, 2]]}}, "one value for each"),
        ({"evaluate": lambda d: {"m": d["x"], str(d["x"][0]): 1}}, "same outputs"),
        ({"details": lambda problem, design: {"a": 1}}, "synth.Details"),
        ({"details": print, "units": {"a": ""}, "limits": {"a": synth.Limit(max=1)}}, "a claim"),
        ({"prepare": lambda problem: None}, "synth.Problem"),
        ({"exact": lambda problem, progress: [{"x": 1}]}, "synth.Found"),
        ({"exact": lambda problem, progress: Found(designs=[{}], proved=True)}, 'no "x"'),
    ],
)
def test_a_wrong_kind_of_answer_is_refused_with_its_mend(parts, words):
    with pytest.raises(InputError, match=words):
        solve(**parts)


def test_an_output_may_be_a_true_constant():
    result = solve(lambda d: {"m": d["x"], "c": np.sqrt(4)}, limits={"c": synth.Limit(max=3)})
    assert (result.status, result.best["c"]) == ("feasible", 2)


@pytest.mark.parametrize("table", [pd.DataFrame({"q": [1, 2]}), {"q": np.array([1, 2])}])
def test_a_table_may_be_given_by_columns_and_a_note_alone(table):
    result = solve(details=lambda problem, design: Details(tables={"t": table}, notes="Mind."))
    assert (result.tables, result.notes) == ({"t": [{"q": 1}, {"q": 2}]}, ["Mind."])


def test_an_exact_search_that_leaves_the_range_proves_nothing():
    result = solve(exact=lambda problem, progress: Found(designs=[{"x": 0.0}], proved=True))
    assert (result.status, result.best["x"]) == ("feasible", pytest.approx(1))


def test_an_exit_is_a_crash():
    with pytest.raises(RuntimeError, match=r"sys\.exit"):
        solve(lambda d: sys.exit(0))


def test_a_model_that_cannot_be_sent_runs_here():
    lock = threading.Lock()
    assert solve(lambda d: {"m": d["x"] + lock.locked()}, runs=2).best["m"] == pytest.approx(1)
