import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import synth
from benchmarks.published import FRONTS, OPTIMA
from benchmarks.published.fronts import hypervolume_share
from benchmarks.published.peers import search_by
from tests.classics import BEST_KNOWN


@pytest.mark.parametrize("seed", range(3))  # the benchmark general_search has 11
@pytest.mark.parametrize("name", ["welded beam", "pressure vessel", "tension spring"])
def test_auto_reaches_the_best_known_value(name, seed):
    problem, best_known = BEST_KNOWN[name]
    result = synth.solve(problem, seed=seed, evaluations=20_000)
    assert result.status == "feasible"
    assert result.best["cost"] == approx(best_known, rel=1e-5)
    assert result.provenance["evaluations"] <= 20_000


def test_auto_solves_the_speed_reducer():
    problem, best_known = BEST_KNOWN["speed reducer"]
    assert synth.solve(problem).best["cost"] == approx(best_known, rel=1e-5)


def test_auto_polishes_a_front_onto_the_true_one():
    def zdt1(d):
        g = 1 + 4.5 * (d["y"] + d["z"])
        return {"first": d["x"], "second": g * (1 - np.sqrt(d["x"] / g))}

    variables = dict.fromkeys("xyz", synth.Real(0, 1))
    front = synth.solve(synth.Problem(variables, zdt1, minimise=["first", "second"])).front
    assert front["second"].to_numpy() == approx(1 - np.sqrt(front["first"].to_numpy()), abs=1e-6)
    assert np.diff([0, *front["first"], 1]).max() < 0.03


@pytest.mark.parametrize(
    "name",
    [
        "hs78_thin",  # a thin feasible region, with several optima
        "hs107",  # six equalities
        "process_selection",  # equalities and whole numbers
        "gear_train",  # four best combinations among 5.8 million
        "michalewicz",  # 10! local optima
        "rosen_suzuki_minimax",  # on a corner
    ],
)
def test_auto_solves_a_published_problem_of_each_hard_kind(name):
    problem, best_known = OPTIMA[name]
    assert synth.solve(problem).best["cost"] == approx(best_known, rel=1e-4, abs=0)


@pytest.mark.parametrize("name", ["dtlz3", "dascmop4"], ids=["local fronts", "islands"])
def test_auto_reaches_the_true_front(name):
    problem, true_front = FRONTS[name]
    costs = synth.solve(problem).front[list(problem.minimise)].to_numpy()
    assert hypervolume_share(costs, true_front()) > 0.93


@pytest.mark.parametrize("name", ["welded_beam", "pressure_vessel", "integer_quadratic"])
def test_a_few_hundred_evaluations_go_further_than_with_optuna(name):
    problem = OPTIMA[name].problem
    ours = synth.solve(problem, evaluations=200)
    assert ours.status == "feasible"
    assert ours.best["cost"] <= search_by("Optuna", problem, 200, 0).costs[0, 0]


def test_a_few_hundred_evaluations_see_through_noise():
    def bowl(d):
        smooth = sum((d[name] - 0.3) ** 2 for name in "wxyz")
        return {"cost": smooth + 1e-4 * np.sin(1e9 * sum(d.values()))}

    problem = synth.Problem(dict.fromkeys("wxyz", synth.Real(-1, 1)), bowl, minimise="cost")
    assert synth.solve(problem, evaluations=200).best["cost"] < 1e-3


VARIABLES = [
    synth.Real(-1, 2),
    synth.Real(0, 5, step=0.01),
    synth.Integer(1, 400),
    synth.Integer(0, 1),
    synth.Choice([0.5, 1, 4]),
]
LIMITS = [
    {},
    {"total": synth.Limit(min=1)},
    {"total": synth.Limit(min=2, max=2)},
    {"total": synth.Limit(max=-99)},
]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.lists(st.sampled_from(VARIABLES), min_size=1, max_size=4),
    st.sampled_from([["near"], ["flat"], ["near", "total"], ["near", "total", "flat"]]),
    st.sampled_from(LIMITS),
    st.sampled_from([-np.inf, 1.0, np.inf]),
    st.one_of(st.integers(1, 150), st.integers(1001, 1200)),
)
def test_auto_keeps_to_its_budget_and_reports_only_what_it_evaluated(
    variables, goals, limits, undefined_below, budget
):
    counts = []

    def model(d):
        total = sum(1.0 * column for column in d.values())
        counts.append(len(total))
        near = np.where(total < undefined_below, np.nan, (total - 3) ** 2 + d["x0"] ** 2)
        return {"total": total, "near": near, "flat": 0 * total}

    named = {f"x{number}": variable for number, variable in enumerate(variables)}
    problem = synth.Problem(named, model, minimise=goals, limits=limits)
    result = synth.solve(problem, evaluations=budget)
    assert sum(counts) == result.provenance["evaluations"] <= budget
    for design in result.designs:
        again = model({name: np.array([design[name]]) for name in named})
        assert design["near"] == approx(again["near"][0])
        assert all(min(each.margins(again["total"])) >= 0 for each in limits.values())
