"""Searches on limits with min = max, against closed forms and a published optimum."""

import numpy as np
import pytest
from pytest import approx

import synth
from synth import Found, Integer, Limit, Problem, Real


def equal(value):
    return Limit(min=value, max=value)


def tanks(d):
    count, x, y, height = d["tanks"], d["x"], d["y"], d["height"]
    volume = count * x * y * height
    return {
        "sheet": count * (x * y + 2 * height * (x + y)),
        "volume": volume,
        "litres_over": 1000 * (volume - 32),
        "aspect": x / y,
    }


def solve_tanks(limits, driver="auto", most=5, exact=None, seed=0):
    """n open tanks of a total volume V need at least 3·n·(2V/n)^⅔ of sheet."""
    variables = {"tanks": Integer(1, most), **dict.fromkeys(["x", "y", "height"], Real(0.5, 10))}
    problem = Problem(variables, tanks, minimise=["sheet"], limits=limits, exact=exact)
    evaluations = 1000 if driver == "tpe" else 2500
    result = synth.solve(problem, driver, seed=seed, evaluations=evaluations)
    assert exact or result.provenance["evaluations"] <= evaluations
    return result


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("driver", ["auto", "nsga2", "nsga3", "ga", "de", "tpe", "cmaes", "slsqp"])
def test_every_driver_meets_an_equality_and_gains_nothing_from_its_tolerance(driver, seed):
    most = 1 if driver in ("cmaes", "slsqp") else 5
    result = solve_tanks({"volume": equal(32)}, driver, most, seed=seed)
    assert (result.status, result.margins) == ("feasible", {"volume": 0})
    assert (result.best["sheet"], result.best["volume"]) == approx((48, 32), rel=1e-8)


@pytest.mark.parametrize(
    ("limits", "sheet"),
    [
        ({"litres_over": equal(0)}, 48),
        ({"volume": equal(32), "litres_over": equal(0)}, 48),
        ({"volume": Limit(min=32, max=32.0000001)}, 48),
        ({"volume": equal(32), "tanks": equal(4)}, 12 * 16 ** (2 / 3)),
        ({"volume": equal(32), "aspect": equal(2), "height": equal(1)}, 56),
        ({"volume": equal(32), "height": Limit(max=1)}, 32 + 4 * 32**0.5),
    ],
)
def test_equalities_of_every_kind(limits, sheet):
    result = solve_tanks(limits)
    assert (result.status, result.best["sheet"]) == ("feasible", approx(sheet))


def test_an_equality_out_of_reach_gives_the_nearest_design():
    result = solve_tanks({"volume": equal(10_000)})
    assert (result.status, result.best["volume"]) == ("infeasible", approx(5000))


@pytest.mark.parametrize("height", [3, 1.999999])
def test_a_problems_own_search_that_ends_off_an_equality_is_not_the_last_word(height):
    design = {"tanks": 1, "x": 4, "y": 4, "height": height}
    guess = Found(designs=[design], proved=False, final=True)
    best = solve_tanks({"volume": equal(32)}, exact=lambda *_: guess).best
    assert (best["sheet"], best["volume"]) == approx((48, 32), rel=1e-8)


def test_hock_and_schittkowskis_problem_71():
    def evaluate(d):
        a, b, c, e = x = np.array(list(d.values()))
        return {"cost": a * e * (a + b + c) + c, "product": x.prod(0), "squares": (x**2).sum(0)}

    limits = {"product": Limit(min=25), "squares": equal(40)}
    problem = Problem(dict.fromkeys("abce", Real(1, 5)), evaluate, minimise="cost", limits=limits)
    assert synth.solve(problem, evaluations=2500).best["cost"] == approx(17.0140173)


def test_a_front_lies_on_its_equality():
    problem = Problem(
        dict.fromkeys("xyz", Real(0, 2)),
        lambda d: {"radius": np.sqrt(d["x"] ** 2 + d["y"] ** 2 + (d["z"] - 1) ** 2)},
        maximise=["x", "y"],
        limits={"radius": equal(1)},
    )
    front = synth.solve(problem, evaluations=4000).front
    assert len(front) > 10
    assert front["radius"].to_numpy() == approx(1, abs=1e-7)
    assert (front["x"].max(), front["y"].max()) == approx((1, 1))
    assert np.median(np.hypot(front["x"], front["y"])) == approx(1, abs=1e-3)


@pytest.mark.parametrize("evaluations", [1, 5, 14])
def test_a_budget_that_ends_on_the_way_to_an_equality_still_gives_a_design(evaluations):
    variables, limits = dict.fromkeys("xy", Real(1, 2)), {"sum": equal(3)}
    problem = Problem(variables, lambda d: {"sum": d["x"] + d["y"]}, minimise="x", limits=limits)
    result = synth.solve(problem, evaluations=evaluations)
    assert (result.status == "feasible") == (result.best["sum"] == approx(3))
