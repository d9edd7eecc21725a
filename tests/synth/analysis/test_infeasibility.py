import math

import numpy as np
import pytest

from synth import Found, Limit, Problem, Real
from synth.analysis.infeasibility import find_conflict
from synth.analysis.reoptimise import Reoptimiser
from synth.model.population import evaluate_designs
from synth.report.terminal import summary
from tests import rod
from tests.studies import CAR, edited, run_text


def relaxed(result):
    return [
        {change["limit"]: change["relaxed"] for change in option["changes"]}
        for option in result.conflict["relaxations"]
    ]


def test_two_limits_conflict_and_either_is_a_way_out():
    limits = {"mass": {"max": 0.7}, "stretch": {"max": 50}}
    result = rod.solve(limits=limits)
    assert result.status == "infeasible"
    assert set(result.conflict["limits"]) == {"mass", "stress"}
    options = {name: value for option in relaxed(result) for name, value in option.items()}
    assert options == pytest.approx({"mass": rod.MASS, "stress": 200 * rod.MASS / 0.7}, rel=5e-4)
    for name, value in options.items():
        assert rod.solve(False, limits=limits | {name: {"max": value}}).status == "feasible"
        assert rod.solve(False, limits=limits | {name: {"max": 0.998 * value}}).designs == []
    text = " ".join(summary(result).split())
    assert "conflict" in text
    assert "stress at most 224.3 MPa (12 % from 200)" in text


def test_one_limit_that_the_ranges_rule_out():
    result = rod.solve(limits={"stretch": {"max": 0.05}})
    assert result.conflict["limits"] == ["stretch"]
    assert relaxed(result) == [{"stretch": pytest.approx(0.1, rel=2e-3)}]


def test_separate_conflicts_must_be_relaxed_together():
    result = rod.solve(limits={"stress": {"max": 10}, "length": {"min": 2500}})
    assert set(result.conflict["limits"]) == {"stress", "length"}
    assert relaxed(result) == [pytest.approx({"stress": 20, "length": 2000}, rel=2e-3)]


def test_a_small_grid_is_counted_through():
    result = rod.solve(
        variables={"area": [50, 80, 125], "length": 1000}, limits={"mass": {"max": 0.7}}
    )
    assert relaxed(result) == [{"stress": 250}, {"mass": 0.9813}]


def test_a_rating_names_what_it_misses():
    result = rod.solve(variables={"area": 80, "length": 1000})
    assert relaxed(result) == [{"stress": 250}]
    assert "Every variable is fixed" in summary(result)


def test_a_search_that_was_too_short_is_not_called_a_conflict():
    result = rod.stopped_at(102, limits={"mass": {"max": 1.0001 * rod.MASS}})
    assert (result.status, result.conflict) == ("infeasible", {})
    assert any("do not conflict" in note for note in result.notes)


def test_each_relaxation_of_a_gearbox_gives_a_box(tmp_path):
    small = [
        ("[2, 2.25, 2.5, 2.75, 3, 3.5, 4]", "[2.25]"),
        ("[20, 22, 24, 26, 28, 30, 32, 34]", "[22]"),
        ("  { ratio = 1.94, hours = 5 },\n  { ratio = 1.34, hours = 20 },\n", ""),
    ]
    free = run_text(tmp_path, edited(CAR, *small)).best["centre_distance"]

    def limited(**limits):
        lines = (f"{name} = {{ {side} = {value} }}\n" for name, (side, value) in limits.items())
        return run_text(tmp_path, edited(CAR, *small, extra="[limits]\n" + "".join(lines)))

    tight = {"centre_distance": ("max", free - 2)}
    result = limited(**tight)
    assert {"centre_distance": free} in relaxed(result)
    assert len(relaxed(result)) > 1
    for option in result.conflict["relaxations"]:
        changes = {c["limit"]: (c["side"], c["relaxed"]) for c in option["changes"]}
        assert limited(**tight | changes).status != "infeasible"


@pytest.mark.parametrize("far", [0.0, 500.0])
def test_a_limit_that_is_met_can_be_a_way_out_or_be_ruled_out_with_others(far):
    """The nearest design, x = 10, just meets two limits. With `far` it is beyond their reach."""
    searched = []

    def own(problem, _):
        searched.append(problem.limits)
        designs = evaluate_designs(problem, {"x": np.arange(1, 1000.0)})
        return Found(designs=designs.best().rows(), proved=True)

    def evaluate(d):
        return {"cost": d["x"], "strength": d["x"], "size": d["x"], "weight": d["x"] / 100 + 9.9}

    limits = {"strength": Limit(min=12 + far), "size": Limit(max=10), "weight": Limit(max=10.1)}
    problem = Problem({"x": Real(1, 999)}, evaluate, minimise="cost", limits=limits, exact=own)
    nearest = evaluate_designs(problem, [{"x": 10.0}]).row(0)
    conflict = find_conflict(problem, nearest, Reoptimiser(0, 100, math.inf, 1))
    ways = {
        change["limit"]: change["relaxed"]
        for relaxation in conflict["relaxations"]
        for change in relaxation["changes"]
    }
    assert ways == pytest.approx({"strength": 10} | ({} if far else {"size": 12}), rel=1e-3)
    assert not far or len(searched) == 2
