import pytest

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
