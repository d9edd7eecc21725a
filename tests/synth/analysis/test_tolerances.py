import re
from statistics import NormalDist

import numpy as np
import pytest

from synth import InputError
from synth.analysis.tolerance_analysis import sobol_indices
from tests import rod


def rated(tolerances, area=105, **table):
    variables = {"area": area, "length": 1000}
    return rod.solve(variables=variables, tolerances={"builds": 400, **tolerances}, **table)


@pytest.mark.parametrize(
    ("tolerances", "share"),
    [
        ({"loads": {"force": "10 %"}}, 75),  # the rod carries 5 % more than the nominal force
        ({"loads.force": "±10%"}, 75),
        ({"loads.force": "10 percent"}, 75),
        ({"loads.force": "+/-10 Per Cent"}, 75),
        ({"inputs.Loads[1].force": "+/- 2 kN"}, 75),
        ({"loads[2].force": 2000}, 75),
        ({"loads.force": {"plus": "10 %"}}, 50),
        ({"loads.force": {"minus": "30 %", "plus": "10 %"}}, 87.5),
        ({"area": "10 mm^2"}, 75),
        ({"variables": {"area": {"minus": 20}}}, 25),
        ({"steel.strength": "20 MPa"}, 50 + 50 * (200 - 200 / 1.05) / 20),  # moves the bound
        ({"length": "5 %"}, 100),
        (
            {"loads.force": "15 %", "distribution": "normal"},
            100 * (NormalDist().cdf(1) - NormalDist().cdf(-3)) / (2 * NormalDist().cdf(3) - 1),
        ),
    ],
)
def test_share_is_the_closed_form(tolerances, share):
    result = rated(tolerances)
    assert result.best["passing_share"] == pytest.approx(share, abs=0.26)  # one stratum
    low, high = result.tolerances["interval"]
    assert low <= share <= high


def test_influence_is_the_share_of_the_variance():
    result = rated({"loads[1].force": 300, "loads[2].force": 600, "length": 5, "builds": 1000})
    influence = {row["key"]: row["influence"] for row in result.tolerances["influences"]}
    assert list(influence) == ["loads[2].force", "loads[1].force", "length"]
    assert list(influence.values()) == pytest.approx([80, 20, 0], abs=2)
    assert result.tolerances["decisive"] == ["stress"]
    stress = next(row for row in result.tolerances["outputs"] if row["output"] == "stress")
    assert stress["standard_deviation"] == pytest.approx(
        np.hypot(300, 600) / 3**0.5 / 105, rel=0.04
    )


def test_an_effect_with_a_kink_is_seen():
    draws = np.random.default_rng(0).uniform(-1, 1, (4000, 2))
    shares = sobol_indices(draws, 2 * np.abs(draws[:, 0]) + draws[:, 1])
    assert shares == pytest.approx([0.5, 0.5], abs=0.02)


def test_the_builds_follow_the_seed_and_not_the_order_of_the_keys():
    tolerances = {"area": "8 %", "loads.force": "8 %"}
    first = rated(tolerances).tolerances
    assert rated(dict(reversed(tolerances.items()))).tolerances["outputs"] == first["outputs"]
    assert rated(tolerances, search={"seed": 1}).tolerances["outputs"] != first["outputs"]


def test_a_build_that_cannot_be_rated_fails(monkeypatch):
    def evaluate(inputs, design):
        stress = np.where(design["area"] > 110, np.nan, 1.0)
        return {"mass": design["area"], "stress": stress}

    monkeypatch.setattr(rod, "_evaluate", evaluate)
    found = rated({"area": 10}).tolerances
    assert (found["passing_share"], found["unrated"]) == (75, 100)


def test_a_required_share_buys_just_enough_room():
    result = rod.solve(
        tolerances={"loads.force": "10 %", "builds": 200}, limits={"passing_share": {"min": "95 %"}}
    )
    assert result.status == "feasible"
    assert 95 <= result.best["passing_share"] <= 95.5
    assert result.best["mass"] == pytest.approx(1.09 * rod.MASS, rel=2e-3)
    assert result.limits["stress"].max == 200
    assert result.margins["passing_share"] >= 0
    assert result.tolerances["tightened"][0]["bound"] == pytest.approx(200 / 1.09, rel=2e-3)
    (row,) = result.sensitivities  # 0.95 % fewer builds is 0.19 % less force
    assert (row["limit"], row["gain_percent"]) == ("passing_share", pytest.approx(0.17, abs=0.1))


def test_a_required_share_is_joint_over_the_limits():
    result = rod.solve(
        tolerances={"area": "5 %", "length": "5 %"},
        limits={"passing_share": {"min": 90}, "length": {"min": 1200}},
    )
    area, length = result.best["area"], result.best["length"]
    true = (1.05 - rod.AREA / area) / 0.1 * (1.05 - 1200 / length) / 0.1
    assert true == pytest.approx(0.9, abs=0.015)
    assert result.best["passing_share"] >= 90


def test_on_a_grid_a_share_costs_the_proof_only_if_it_moves_the_design():
    def solve(share):
        return rod.solve(
            variables={"area": [101, 104, 110, 120], "length": 1000},
            tolerances={"area": 5},
            limits={"passing_share": {"min": share}},
        )

    found = [(result.status, result.best["area"]) for result in map(solve, (55, 85, 100))]
    assert found == [("optimal", 101), ("feasible", 104), ("feasible", 110)]


def test_every_design_of_a_front_has_the_required_share():
    result = rod.solve(
        objectives={"minimise": ["mass"], "maximise": ["length"]},
        tolerances={"area": 5, "builds": 200},
        limits={"passing_share": {"min": 90}},
    )
    assert len(result.designs) > 10
    assert result.front["passing_share"].min() >= 90
    assert result.front["area"].min() > 103.9


def test_a_share_out_of_reach_is_infeasible_and_says_what_is_in_reach():
    table = {"variables": {"area": {"min": 50, "max": 102}}, "tolerances": {"area": 5}}
    result = rod.solve(**table, limits={"passing_share": {"min": 95}})
    assert (result.status, result.designs) == ("infeasible", [])
    assert result.conflict["limits"] == ["passing_share", "stress"]
    reach = result.conflict["relaxations"][0]["changes"][0]["relaxed"]
    assert 68 < reach <= 70
    assert rod.solve(**table, limits={"passing_share": {"min": reach}}).status == "feasible"


def test_a_case_of_a_sweep_has_builds_only_for_a_limit_or_a_claim():
    assert "passing_share" not in rated({"area": 10}, evidence=False).best
    claimed = rated({"area": 10}, evidence=False, claims=[{"output": "passing_share", "min": 70}])
    assert claimed.claims[0]["verdict"] == "reproduced"
    limited = rated({"area": 10}, evidence=False, limits={"passing_share": {"min": 80}})
    assert limited.status == "infeasible"


@pytest.mark.parametrize(
    ("tolerances", "message"),
    [
        ({"aera": 1}, 'tolerances.aera: unknown input or variable "aera". Did you mean "area"?'),
        ({"steel.strenght": 1}, 'Did you mean "strength"?'),
        ({"area": "1 kg"}, "tolerances.area: "),
        ({"area": "-1 %"}, "must not be negative"),
        ({"area": "+1 %"}, "has one sign"),
        ({"area": [1, 2]}, "must be a number"),
        ({"area": {}}, "must be a number"),
        ({"area": {"min": 1, "max": 2}}, "minus"),
        ({"area": {"minus": "1 %", "plus": 2}}, "both sides in per cent"),
        ({"area": 1, "variables.area": 2}, "given twice"),
        ({"stress": 1}, "is an output"),
        ({"rods": 1}, "a count or a name"),
        ({"finish": 1}, "a count or a name"),
        ({"ends": 1}, "a count or a name"),
        ({"preload": 1}, "is not set"),
        ({"steel": "1 %"}, "Name one of its parts: strength, modulus"),
        ({"loads[3].force": 1}, "has no item 3"),
        ({"safety": "5 %"}, "its lower end is not a valid input"),
        ({"area": 1, "builds": 5}, "tolerances.builds: "),
        ({"area": 1, "distribution": "cauchy"}, "tolerances.distribution: "),
        ({}, "names no input or variable"),
    ],
)
def test_a_bad_tolerance_is_refused_with_its_key(tolerances, message):
    with pytest.raises(InputError, match=f"rod.toml: .*{re.escape(message)}"):
        rated(tolerances)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            {"limits": {"passing_share": {"min": 95}}, "tolerances": {}},
            "needs a .tolerances. table",
        ),
        ({"limits": {"passing_share": {"min": 0.95}}}, '"95 %"'),
        ({"limits": {"passing_share": {"max": 95}}}, "only a min"),
        ({"objectives": {"maximise": ["passing_share"]}}, "cannot be an objective"),
    ],
)
def test_a_bad_required_share_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        rod.solve(**{"tolerances": {"area": 1}, **table})
