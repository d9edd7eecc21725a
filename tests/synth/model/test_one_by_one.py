import dataclasses
import math
import os
import time

import numpy as np
import pytest
from pytest import approx

import synth
from synth import Choice, InputError, Integer, Limit, Problem, Real


def shaft(d):
    assert [type(value) for value in d.values()] == [float, int, str]
    strength = 900 if d["steel"] == "hard" else 400
    if d["diameter"] < 12:
        return {"mass": math.nan, "safety": math.nan}
    return {
        "mass": d["diameter"] ** 2 + d["keys"],
        "safety": strength * math.pow(d["diameter"], 3) / 7.2e6,
    }


SHAFT = Problem(
    {"diameter": Real(10, 50, "mm"), "keys": Integer(1, 3), "steel": Choice(["soft", "hard"])},
    shaft,
    vectorised=False,
    minimise="mass",
    limits={"safety": Limit(min=1)},
)


def with_model(evaluate, **changes):
    return dataclasses.replace(SHAFT, evaluate=evaluate, **changes)


@pytest.mark.parametrize("evaluations", [200, 2000])
def test_a_model_in_plain_numbers_is_solved(evaluations):
    best = synth.solve(SHAFT, evaluations=evaluations).best
    assert best == approx({"diameter": 20, "keys": 1, "steel": "hard", "mass": 401, "safety": 1})


def test_slow_designs_are_shared_out_with_the_same_result(tmp_path):
    def slow(d):
        time.sleep(0.02)
        (tmp_path / str(os.getpid())).touch()
        return shaft(d)

    alone = synth.solve(SHAFT, evaluations=60, jobs=1)
    shared = synth.solve(with_model(slow), evaluations=60, jobs=2)
    assert (shared.best, shared.convergence) == (alone.best, approx_history(alone))
    assert len(list(tmp_path.iterdir())) > 1


def approx_history(result):
    return [{k: approx(v, 0, 0, nan_ok=True) for k, v in run.items()} for run in result.convergence]


def test_an_error_names_its_design():
    with pytest.raises(ValueError, match="math domain error") as raised:
        synth.solve(with_model(lambda d: shaft(d) | {"root": math.sqrt(40 - d["diameter"])}))
    assert raised.value.__notes__[0].startswith("The design was: diameter = 4")


@pytest.mark.parametrize(
    ("model", "said"),
    [
        (lambda d: 1.0, "must return a dict"),
        (lambda d: {"mass": [1, 2], "safety": 1}, '"mass" is a list or an array'),
        (lambda d: shaft(d) | ({"extra": 1} if d["keys"] == 2 else {}), '"extra" only at times'),
    ],
)
def test_wrong_outputs_are_refused(model, said):
    with pytest.raises(InputError, match=said):
        synth.solve(with_model(model))


@pytest.mark.parametrize(
    "model",
    [
        lambda d: math.sqrt(d["diameter"]),
        lambda d: 1 if d["diameter"] > 20 else 2,
        lambda d: sum(range(d["keys"])),
        lambda d: {"soft": 1, "hard": 2}[d["steel"]],
        lambda d: np.max([d["diameter"], d["keys"]]),
    ],
)
def test_a_model_that_fails_on_columns_is_told_of_the_option(model):
    with pytest.raises((TypeError, ValueError)) as raised:
        synth.solve(with_model(lambda d: {"mass": model(d), "safety": 1}, vectorised=True))
    assert "vectorised=False" in " ".join(
        [str(raised.value), *getattr(raised.value, "__notes__", [])]
    )


def test_a_model_that_fails_either_way_is_not():
    with pytest.raises(KeyError) as raised:
        synth.solve(with_model(lambda d: d["length"], vectorised=True))
    assert "vectorised" not in " ".join(raised.value.__notes__)
