"""When a limit holds: rounding is no violation, and min = max is an equality."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import synth
from synth import Choice, Integer, Limit, Problem, Real
from synth.model.bounds import bounds_of
from synth.report.page import page
from synth.report.terminal import summary
from tests import rod


def tripled(x, **parts):
    def evaluate(d):
        return {"triple": 3 * d["x"], "excess": 3 * d["x"] - 0.3}

    return synth.solve(Problem({"x": x}, evaluate, maximise=["x"], **parts))


@pytest.mark.parametrize(
    "limits",
    [{"triple": Limit(max=0.3)}, {"excess": Limit(max=0)}, {"triple": Limit(min=0.3, max=0.3)}],
)
def test_rounding_is_no_violation(limits):
    result = tripled(Real(0, 1, step=0.1), limits=limits)
    assert (result.status, result.best["x"]) == ("optimal", 0.1)
    assert result.margins == dict.fromkeys(limits, 0)


@given(st.integers(1, 40), st.integers(1, 9), st.sampled_from([3, 7, 10, 1000, 10**14]))
def test_a_grid_reaches_the_bound_that_exact_arithmetic_reaches(steps, factor, parts):
    step = Fraction(1, parts)
    problem = Problem(
        {"x": Real(0, float(50 * step), step=float(step))},
        lambda d: {"y": factor * d["x"]},
        minimise=["x"],
        limits={"y": Limit(min=float(factor * steps * step))},
    )
    assert synth.solve(problem).best["x"] == approx(float(steps * step), rel=1e-14, abs=0)


@pytest.mark.parametrize("bound", [0, 1e-9, -7, 3e8])
@pytest.mark.parametrize(
    ("equality", "held", "missed"), [(False, 1e-13, 1e-11), (True, 9e-7, 2e-6)]
)
def test_a_limit_and_its_bounds_have_the_documented_tolerance(bound, equality, held, missed):
    limit = Limit(min=bound, max=bound if equality else None)
    values = bound - (abs(bound) or 1) * np.array([held, missed, np.nan])
    for margins in (limit.margins(values)[0], bounds_of({"y": limit})[0].margin({"y": values})):
        assert margins[0] == 0
        assert margins[1:] == approx([-missed, np.nan], rel=1e-3, abs=0, nan_ok=True)


def test_ends_that_cross_by_rounding_are_an_equality():
    assert tripled(Real(0, 1), limits={"x": Limit(min=3 * 0.1, max=0.3)}).best["x"] == approx(0.3)


def test_rounding_draws_no_warning_about_the_models_range():
    assert not any(
        "Warning" in note
        for note in tripled(Choice([0.1]), valid_range={"triple": Limit(max=0.3)}).notes
    )


@pytest.mark.parametrize("driver", ["auto", "de", "cmaes", "slsqp"])
def test_a_search_takes_nothing_from_the_allowance_for_rounding(driver):
    problem = Problem(
        {"x": Real(1.41421356, 1.41421357)},
        lambda d: {"safety": d["x"] ** 2 / 2},
        minimise=["x"],
        limits={"safety": Limit(min=1)},
    )
    assert 1 <= synth.solve(problem, driver, evaluations=1000).best["safety"] < 1 + 1e-8


def test_builds_on_a_bound_pass():
    table = {"variables": {"area": 120, "length": 1000}, "tolerances": {"steel.modulus": "1 %"}}
    result = rod.solve(
        **table, limits={"mass": {"max": 0.942}, "stress": {"min": 166.6666666666667}}
    )
    assert result.best["stress"] < 166.6666666666667
    assert (result.status, result.best["passing_share"]) == ("feasible", 100)


def test_an_equality_on_a_grid_is_proved_within_its_tolerance():
    def solve(ratio):
        teeth = {"pinion": Integer(10, 20), "wheel": Integer(20, 80)}
        limits = {"ratio": Limit(min=ratio, max=ratio)}
        rate = lambda d: {"ratio": d["wheel"] / d["pinion"]}  # noqa: E731
        return synth.solve(Problem(teeth, rate, minimise=["wheel"], limits=limits))

    assert (solve(3.333333).status, solve(3.333333).best["wheel"]) == ("optimal", 40)
    assert solve(3.333).status == "infeasible"


def test_a_studys_equality_is_met_priced_and_shown():
    result = rod.solve(limits={"stretch": {"min": "0.05 cm", "max": "0.5 mm"}})
    assert (result.status, result.margins["stretch"]) == ("feasible", 0)
    assert result.best["mass"] == approx(2 * rod.MASS)
    gains = {row["side"]: row["gain_percent"] for row in result.sensitivities}
    assert gains == approx({"min": 0, "max": 100 * (1 - 1 / 1.01)}, rel=1e-4)
    assert "equal to 0.5 mm" in " ".join(summary(result).split())
    assert "=\N{NO-BREAK SPACE}0.5" in (html := page(result).decode())
    assert "0.505 mm" in html


def test_an_equality_between_two_listed_values_can_be_relaxed_either_way():
    variables = {"area": [125, 200], "length": 1000}
    result = rod.solve(variables=variables, limits={"stress": {"min": 150, "max": 150}})
    changes = [option["changes"][0] for option in result.conflict["relaxations"]]
    assert [(each["side"], each["relaxed"]) for each in changes] == [("max", 160), ("min", 100)]
