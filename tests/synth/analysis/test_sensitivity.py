import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import synth
from synth import Choice, Found, Integer, Limit, Problem, Real
from synth.analysis.reoptimise import Reoptimiser, counts_of
from synth.analysis.sensitivity import sensitivities
from synth.model.bounds import Bound, bounds_of, with_bounds
from synth.model.population import evaluate_designs
from synth.model.space import Space, locate
from synth.report.page import page
from tests import rod


def test_gain_of_a_binding_limit_is_the_closed_form():
    (row,) = rod.solve(limits={"stretch": {"max": 5}}).sensitivities
    assert (row["limit"], row["side"], row["relaxed"]) == ("stress", "max", 202)
    assert row["method"] == "local"
    assert row["gain"] == pytest.approx(rod.MASS * (1 - 1 / 1.01), rel=1e-4)
    assert row["gain_percent"] == pytest.approx(100 * (1 - 1 / 1.01), rel=1e-4)


def test_a_maximised_objective_gains_by_growing():
    result = rod.solve(objectives={"maximise": ["length"]}, limits={"stretch": {"max": 0.15}})
    (row,) = result.sensitivities
    assert (row["limit"], row["gain"]) == ("stretch", pytest.approx(15, rel=1e-4))


def test_two_limits_that_bind_as_one_gain_nothing_alone():
    rows = rod.solve(limits={"stretch": {"max": 1}}).sensitivities
    assert {row["limit"]: row["gain"] for row in rows} == {"stress": 0, "stretch": 0}


@pytest.mark.parametrize(("smaller", "saved"), [(99.5, 0.5), (98, 0)])
def test_a_grid_is_searched_again_exactly(smaller, saved):
    (row,) = rod.solve(variables={"area": [smaller, 100, 120], "length": 1000}).sensitivities
    assert (row["method"], row["gain_percent"]) == ("exact", pytest.approx(saved))


def test_an_unfinished_search_is_not_credited_to_the_limit():
    result = rod.stopped_at(100.5)
    assert result.best["mass"] > 1.0002 * rod.MASS
    assert result.sensitivities[0]["gain_percent"] == pytest.approx(100 * (1 - 1 / 1.01), rel=1e-3)


def test_on_a_front_the_other_objective_is_held():
    result = rod.solve(
        objectives={"minimise": ["mass"], "maximise": ["length"]}, search={"evaluations": 2500}
    )
    gains = {row["objective"]: row["gain_percent"] for row in result.sensitivities}
    assert gains == pytest.approx({"mass": 100 * (1 - 1 / 1.01), "length": 1}, rel=1e-2)


def test_nothing_is_worked_out_for_a_rating_or_without_evidence():
    assert rod.solve(variables={"area": 100, "length": 1000}).sensitivities == []
    assert rod.solve(evidence=False).sensitivities == []


def test_a_design_is_found_again_in_the_unit_cube():
    variables = {
        "a": Integer(3, 40),
        "b": Real(0, 100, window=lambda d: (d["a"], 2 * d["a"])),
        "c": Real(0, 90, step=0.5, window=lambda d: (0, d["b"])),
        "d": Choice([8, 1, 3, 60], window=lambda d: (0, d["c"])),
        "e": Choice(["x", "y", "z"]),
    }
    problem = Problem(variables, lambda d: {})
    space = Space(problem)
    points = np.random.default_rng(0).random((30, 5))
    designs = evaluate_designs(problem, space.decode(points), points)
    for design in map(designs.row, range(len(designs))):
        again = space.decode(locate(space, design)[None])
        assert {name: column[0] for name, column in again.items()} == pytest.approx(design)


def test_a_gain_is_found_from_a_kink():
    """The worst of three equal stresses falls with no one variable, and rises with each."""

    def evaluate(d):
        sizes = np.array([d["a"], d["b"], d["c"]])
        return {"capacity": sizes.min(axis=0), "stress": sizes.max(axis=0)}

    variables = dict.fromkeys("abc", Real(1, 3))
    problem = Problem(variables, evaluate, maximise=["capacity"], limits={"stress": Limit(max=2)})
    bound = Bound("stress", "max", 2)
    relaxed = {bound: with_bounds(problem, [bound.relaxed(0.01)])}
    design = dict.fromkeys(["a", "b", "c", "capacity", "stress"], 2.0)
    (row,) = sensitivities(problem, relaxed, design, Reoptimiser(0, 20_000, 0, 1))
    assert 0.8 < row["gain_percent"] <= 1 + 1e-9


@pytest.mark.parametrize(("evaluations", "methods"), [(100, ["search"]), (10**7, [])])
def test_a_problems_own_search_is_not_replaced_by_a_weaker_one(monkeypatch, evaluations, methods):
    def own(problem, _):
        area = math.ceil(10 * rod.FORCE / problem.limits["stress"].max) / 10
        designs = [{"area": area, "length": 1000.0, "rods": 1, "finish": "rod"}]
        return Found(designs=designs, proved=False, final=True, evaluations=evaluations)

    def build(inputs, plain=rod.build):
        problem = plain(inputs)
        variables = {**problem.variables, "area": Real(10, 1000, step=0.1)}
        return dataclasses.replace(problem, variables=variables, exact=own)

    monkeypatch.setattr(rod, "build", build)
    result = rod.solve()
    assert [row["method"] for row in result.sensitivities] == methods
    assert all(row["gain_percent"] == pytest.approx(0.9) for row in result.sensitivities)
    assert (b"is not worked out" in page(result)) == (not methods)


@settings(max_examples=25)
@given(st.lists(st.floats(-0.03, 0.03), min_size=3, max_size=3), st.booleans())
def test_bounds_that_are_relaxed_together_first_give_what_each_would_alone(offsets, maximise):
    """Against enumeration of each relaxed problem, for an objective in steps and for a count."""
    sign = -1 if maximise else 1
    sizes = np.arange(90, 110.1, 0.25)

    def evaluate(d):
        outputs = {
            f"y{n}": 1 + offset + sign * (d["x"] / 100 - 1) for n, offset in enumerate(offsets)
        }
        return outputs | {"count": np.ones(len(d["x"]), dtype=int)}

    limits = {"y0": Limit(min=1), "y1": Limit(min=1), "y2": Limit(min=1), "count": Limit(max=1)}
    goal = {"maximise" if maximise else "minimise": "x"}
    problem = Problem({"x": Choice(sizes.tolist())}, evaluate, limits=limits, **goal)

    def least(each):
        designs = evaluate_designs(each, {"x": sizes})
        return designs.costs[designs.feasible].min()

    design = synth.solve(problem).best
    relaxed = {b: with_bounds(problem, [b.relaxed(0.01)]) for b in bounds_of(problem.limits)}
    reoptimiser = Reoptimiser(0, 20_000, math.inf, 1, has_proof=True)
    rows = list(sensitivities(problem, relaxed, design, reoptimiser))
    assert {row["method"] for row in rows} == {"exact"}
    expected = [least(problem) - least(each) for each in relaxed.values()]
    assert [row["gain"] for row in rows] == pytest.approx(expected)


@pytest.mark.parametrize("vectorised", [True, False])
def test_a_real_output_that_happens_to_be_whole_is_no_count(vectorised):
    def evaluate(d):
        excess = np.maximum(0, d["x"] - 2) if vectorised else max(0, d["x"] - 2)
        return {"excess": excess, "double": 2 * d["x"], "pairs": d["teeth"] // 2}

    variables = {"x": Real(1, 3), "teeth": Integer(10, 20)}
    problem = Problem(variables, evaluate, maximise="x", vectorised=vectorised)
    counts = counts_of(problem, {"x": 2, "teeth": 12})
    assert counts == ({"teeth", "pairs"} if vectorised else set())
