"""What every driver promises."""

import dataclasses
import json

import numpy as np
import pytest
from pytest import approx

import synth
from synth import Choice, Integer, Limit, Problem, Real

MIXED = ["auto", "nsga2", "nsga3", "ga", "de", "tpe"]
REAL_ONLY = ["cmaes", "slsqp"]


def disc(d):
    return {"sum": d["x"] + d["y"], "radius": np.hypot(d["x"], d["y"]), "lean": d["x"] - d["y"]}


DISC = Problem(
    {"x": Real(-2, 2), "y": Real(-2, 2)}, disc, maximise=["sum"], limits={"radius": Limit(max=1)}
)


def shelf(d):
    price = np.where(d["metal"] == "steel", 1.0, 3.0)
    return {"cost": price + (d["x"] - 0.3) ** 2 + d["count"] + abs(d["size"] - 2.5)}


SHELF = Problem(
    {
        "x": Real(0, 1),
        "count": Integer(1, 6),
        "size": Choice([1.6, 2.5, 4.0]),
        "metal": Choice(["brass", "steel"]),
    },
    shelf,
    minimise=["cost"],
    limits={"count": Limit(min=3)},
)


def budget(driver):
    return 150 if driver == "tpe" else 1500


def without_provenance(result):
    return json.loads(result.to_json()) | {"provenance": None}


@pytest.mark.parametrize("driver", MIXED + REAL_ONLY)
def test_a_limit_is_kept(driver):
    result = synth.solve(DISC, driver, evaluations=budget(driver))
    assert result.status == "feasible"
    assert 0.9 * np.sqrt(2) < result.best["sum"] <= np.sqrt(2)
    assert result.margins["radius"] == approx(1 - result.best["radius"])
    assert result.provenance["evaluations"] <= budget(driver)


@pytest.mark.parametrize("driver", MIXED)
def test_real_integer_and_listed_variables_mix(driver):
    best = synth.solve(SHELF, driver, evaluations=budget(driver)).best
    assert (best["count"], best["size"], best["metal"]) == (3, 2.5, "steel")
    assert isinstance(best["count"], int)
    assert best["x"] == approx(0.3, abs=0.1)


@pytest.mark.parametrize("driver", REAL_ONLY)
def test_a_driver_for_reals_says_what_it_cannot_take(driver):
    with pytest.raises(synth.InputError, match=r"only real variables.*count, size, metal"):
        synth.solve(SHELF, driver)


@pytest.mark.parametrize("driver", MIXED + REAL_ONLY)
def test_with_nothing_feasible_the_nearest_design_comes_back(driver):
    problem = dataclasses.replace(DISC, limits={"sum": Limit(min=5)})
    result = synth.solve(problem, driver, evaluations=budget(driver))
    assert result.status == "infeasible"
    assert result.margins["sum"] == approx((4 - 5) / 5, abs=0.05)
    assert result.front.empty


@pytest.mark.parametrize("driver", MIXED + REAL_ONLY)
def test_a_design_that_is_not_a_number_is_never_the_answer(driver):
    problem = Problem({"x": Real(-1, 1)}, lambda d: {"root": np.sqrt(d["x"])}, minimise=["root"])
    result = synth.solve(problem, driver, evaluations=budget(driver) // 3)
    assert result.status == "feasible"
    assert 0 <= result.best["x"] < 0.1


@pytest.mark.parametrize("driver", MIXED + REAL_ONLY)
def test_the_seed_alone_decides_the_result(driver):
    problem = DISC
    if driver.startswith("nsga"):
        # Ties between infeasible designs are where pymoo reaches for the global generator.
        limits = {"radius": Limit(max=1), "band": Limit(max=0)}
        stepped = lambda d: disc(d) | {"band": np.floor(np.abs(d["x"]))}  # noqa: E731
        problem = dataclasses.replace(DISC, evaluate=stepped, limits=limits, minimise=["lean"])
    options = {"evaluations": budget(driver) // 5, "runs": 2}
    records = []
    for jobs in (1, 1, 2):
        np.random.seed(len(records))
        records.append(without_provenance(synth.solve(problem, driver, jobs=jobs, **options)))
    assert records[0] == records[1] == records[2]
    assert records[0] != without_provenance(synth.solve(problem, driver, seed=1, jobs=1, **options))


@pytest.mark.parametrize("driver", ["nsga2", "nsga3", "ga", "de", "cmaes", "tpe"])
def test_whole_populations_are_rated_in_one_call(driver):
    sizes = []

    def counting(d):
        sizes.append(len(d["x"]))
        return disc(d)

    synth.solve(dataclasses.replace(DISC, evaluate=counting), driver, evaluations=100)
    assert np.median(sizes) >= 8
