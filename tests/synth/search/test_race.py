"""The search by ranks, against closed forms. Its designs do not depend on the last digits."""

from functools import partial

import numpy as np
from pytest import approx

import synth
from synth import Choice, Integer, Limit, Problem, Real
from synth.authoring import search_by_rank


def rods(d, noise):
    """`noise` stands in for another processor."""
    area = d["rods"] * d["area"]
    outputs = {"mass": area * d["length"], "stress": 600 / area, "cost": d["rods"] + d["paint"]}
    wobble = 1 + noise * np.sin(1e6 * area)
    return {name: values * wobble for name, values in outputs.items()}


def solve(noise=0.0, area=Real(1, 4), stress=100, **objectives):  # noqa: B008
    variables = {"rods": Integer(1, 9), "area": area, "length": Real(1, 3), "paint": Real(0.5, 2)}
    problem = Problem(
        variables,
        partial(rods, noise=noise),
        limits={"stress": Limit(max=stress)},
        exact=lambda problem, progress: search_by_rank(problem, lambda d: d["cost"], progress),
        **objectives,
    )
    return synth.solve(problem, evaluations=500)


def test_a_flat_optimum_goes_to_the_tie_break():
    """Any two to six rods have the least mass, whatever their paint."""
    best = solve(minimise="mass").best
    assert [best[name] for name in ("mass", "rods", "area", "paint")] == approx(
        [6, 2, 3, 0.5], rel=1e-4
    )


def test_a_limit_holds_though_a_hair_beyond_it_would_gain_a_whole_step():
    best = solve(area=Choice([1.0]), stress=599.9, minimise="rods").best
    assert (best["rods"], best["stress"]) == (2, 300)


def test_a_front_is_the_true_one_on_any_processor():
    front, other = (solve(noise, minimise=["mass", "stress"]).front for noise in (0, 3e-16))
    assert (front["mass"] * front["stress"]).to_numpy() == approx(600, rel=1e-3)
    assert (front["mass"].min(), front["mass"].max()) == approx((6, 36), rel=1e-4)
    assert np.diff(np.sort(front["mass"])).max() < 1
    assert other.to_numpy() == approx(front.to_numpy(), rel=1e-9)


def test_with_nothing_feasible_the_nearest_design_is_shown():
    result = solve(stress=10, minimise="mass")
    assert (result.status, result.best["stress"]) == ("infeasible", approx(600 / 36))
