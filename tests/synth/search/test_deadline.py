"""The clock here moves only while the model works, by a second for each design."""

import dataclasses
from types import SimpleNamespace

import numpy as np
import pytest

import synth
from synth import InputError, Integer, Limit, Problem, Real
from synth.search import deadline
from synth.search.methods import DRIVERS
from tests.classics import WELDED_BEAM


@pytest.fixture
def slowed(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    clock.time = clock.perf_counter = lambda: clock.now
    monkeypatch.setattr(deadline, "time", clock)

    def slow(problem):
        def evaluate(designs):
            clock.now += np.size(next(iter(designs.values())))
            return problem.evaluate(designs)

        return dataclasses.replace(problem, evaluate=evaluate)

    return slow


def bowl(d):
    return {"cost": (d["x"] - 3) ** 2 + (d["y"] - 4) ** 2, "total": d["x"] + d["y"]}


BOWL = Problem({"x": Real(0, 9), "y": Real(0, 9)}, bowl, minimise="cost")
KINDS = {
    "one objective": BOWL,
    "front": dataclasses.replace(BOWL, minimise=["cost", "total"]),
    "equality": dataclasses.replace(BOWL, limits={"total": Limit(min=5, max=5)}),
    "countable": dataclasses.replace(BOWL, variables=dict.fromkeys("xy", Integer(0, 99))),
    "one by one": dataclasses.replace(BOWL, vectorised=False),
}


@pytest.mark.parametrize("seconds", [0.5, 7, 130])
@pytest.mark.parametrize("kind", KINDS)
def test_the_search_ends_on_time_with_the_best_so_far(slowed, kind, seconds):
    result = synth.solve(slowed(KINDS[kind]), time_limit=seconds, jobs=1)
    assert seconds <= result.provenance["evaluations"] <= seconds + 2
    assert result.provenance["timed_out"]
    assert result.status != "optimal"
    assert result.notes[0].startswith("Warning: the time ran out")
    assert result.best["cost"] == bowl(result.best)["cost"]


@pytest.mark.parametrize("driver", [name for name in DRIVERS if name != "exact"])
def test_every_driver_ends_on_time(slowed, driver):
    result = synth.solve(slowed(BOWL), driver, time_limit=40, runs=2, jobs=1)
    assert result.provenance["evaluations"] <= 42
    assert result.provenance["timed_out"]


def test_a_limit_that_is_not_reached_changes_nothing(slowed):
    timed = synth.solve(slowed(WELDED_BEAM), evaluations=1200, time_limit=1e6)
    assert timed.best == synth.solve(WELDED_BEAM, evaluations=1200).best
    assert (timed.notes, timed.provenance.get("timed_out")) == ([], None)


def test_an_own_search_is_cut_short_and_leaves_time_for_a_design(slowed):
    def endless(problem, progress):
        while True:
            problem.evaluate({"x": np.zeros(1), "y": np.zeros(1)})
            progress(0.0)

    result = synth.solve(slowed(dataclasses.replace(BOWL, exact=endless)), time_limit=400)
    assert result.best["cost"] < 1e-6
    assert result.provenance["timed_out"]


@pytest.mark.parametrize("seconds", [0, -1, float("nan"), "soon", True])
def test_a_wrong_limit_is_refused(seconds):
    with pytest.raises(InputError, match=r"search\.time_limit: must be a number of seconds"):
        synth.solve(BOWL, time_limit=seconds)
