import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import synth
from synth import Choice, Found, InputError, Integer, Limit, Problem, Real
from synth.search.methods import DRIVERS
from tests.classics import WELDED_BEAM
from tests.synth.winch import STUDY, refusal, registered  # noqa: F401

PRESENT = {"weld": 0.25, "length": 6.0, "height": 8.5, "width": 0.26}


def needle(d):
    return {"cost": np.where((d["x"] == 0.123456) & (d["y"] == 0.7), -5.0, d["x"] + d["y"])}


NEEDLE = Problem({"x": Real(0, 1), "y": Real(0, 1)}, needle, minimise="cost")


@pytest.mark.parametrize("driver", [name for name in DRIVERS if name != "exact"])
def test_no_driver_loses_a_start_that_no_search_would_find(driver):
    result = synth.solve(NEEDLE, driver, evaluations=60, start=[{"x": 0.123456, "y": 0.7}])
    assert result.best == {"x": 0.123456, "y": 0.7, "cost": -5}
    assert result.provenance["evaluations"] <= 60
    assert result.notes == ["The search found no design that is better than the start."]


def test_the_gain_is_a_share_of_the_start():
    result = synth.solve(WELDED_BEAM, evaluations=300, start=PRESENT)
    was = 1.10471 * 0.25**2 * 6 + 0.04811 * 8.5 * 0.26 * 20
    assert result.starts[0]["gain_percent"] == approx({"cost": 100 * (1 - 1.724852 / was)}, 1e-4)
    assert result.notes == ["Gain over the start: cost from 2.5407 to 1.7249 (32.1 %)."]
    assert synth.Result.from_json(result.to_json()) == result


def test_a_gain_in_what_is_maximised_is_positive():
    problem = Problem({"x": Real(0, 3)}, lambda d: {"life": d["x"]}, maximise="life")
    gain = synth.solve(problem, evaluations=50, start=[{"x": 2}]).starts[0]["gain_percent"]
    assert gain == approx({"life": 50})


def test_the_search_goes_on_from_the_start():
    def well(d):
        return {"cost": np.minimum(1e6 * ((d["x"] - 0.4) ** 2 + (d["y"] - 0.6) ** 2), 9)}

    problem = dataclasses.replace(NEEDLE, evaluate=well)
    result = synth.solve(problem, evaluations=1500, start=[{"x": 0.401, "y": 0.601}])
    assert result.best["cost"] < 1e-6


def test_no_gain_is_given_over_a_start_that_misses_a_limit():
    result = synth.solve(WELDED_BEAM, evaluations=200, start=[PRESENT, PRESENT | {"length": 1}])
    assert [start["feasible"] for start in result.starts] == [True, False]
    assert result.notes[1] == "No gain over start 2 is given, as it misses the limit on shear."


def test_a_result_can_be_the_next_start():
    first = synth.solve(WELDED_BEAM, evaluations=200)
    second = synth.solve(WELDED_BEAM, evaluations=5, start=first.designs)
    assert second.best["cost"] <= first.best["cost"]


@settings(max_examples=5, deadline=None, derandomize=True)
@given(st.floats(0, 1))
def test_a_thinned_front_keeps_a_design_as_good_as_the_start(x):
    def line(d):
        return {"a": d["x"], "b": 1 - d["x"]}

    problem = Problem({"x": Real(0, 1)}, line, minimise=["a", "b"])
    result = synth.solve(problem, "nsga2", evaluations=500, start=[{"x": x}])
    assert len(result.designs) == 200
    assert result.designs[result.starts[0]["design"] - 1]["x"] == approx(x, abs=1e-11)


def test_a_start_that_beats_the_grid_of_a_proof_voids_the_proof():
    proved = dataclasses.replace(
        NEEDLE, exact=lambda *_: Found(designs=[{"x": 0.0, "y": 0.0}], proved=True)
    )
    assert synth.solve(proved, start=[{"x": 0.5, "y": 0.5}]).status == "optimal"
    assert synth.solve(proved, start=[{"x": 0.123456, "y": 0.7}]).status == "feasible"


MIXED = Problem(
    {
        "width": Real(5, 50, "mm", step=0.5),
        "teeth": Integer(17, 40),
        "module": Choice([2, 2.5]),
        "steel": Choice(["C45", "16MnCr5"]),
        "helix": Real(15, 15),
    },
    lambda d: {"mass": d["width"] * d["teeth"]},
    minimise="mass",
    limits={"mass": Limit(min=100)},
)
VALID = {"width": "2 cm", "teeth": 20, "module": 2, "steel": "c45"}


def test_a_start_may_have_units_and_leave_out_what_is_fixed():
    values = synth.solve(MIXED, start=VALID).starts[0]["values"]
    assert values == VALID | {"width": 20, "steel": "C45", "helix": 15, "mass": 400}


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"width": 51}, "width: 51 mm is outside this variable's range, 5 to 50 mm"),
        ({"width": 20.2}, "width: 20.2 mm is not a multiple of 0.5"),
        ({"width": float("nan")}, "width: "),
        ({"width": "3 kg"}, "width: "),
        ({"teeth": 20.5}, "teeth: 20.5 is not a whole number"),
        ({"module": 3}, "module: 3 is not on this variable's list"),
        ({"steel": "oak"}, "steel: unknown choice"),
        ({"helix": 20}, "helix: 20 is outside"),
        ({"colour": 1}, "colour: unknown variable"),
    ],
)
def test_a_wrong_start_is_refused_by_name(change, said):
    with pytest.raises(InputError) as refused:
        synth.solve(MIXED, start=[VALID, VALID | change])
    assert str(refused.value).startswith(f"search.start[2].{said}")


@pytest.mark.parametrize("start", [5, "x", [[1, 2]], [{"width": 20}]])
def test_a_start_is_a_whole_design(start):
    with pytest.raises(InputError, match=r"search\.start"):
        synth.solve(MIXED, start=start)


def test_a_study_with_a_wrong_start_is_refused_before_it_runs():
    said = str(refusal(STUDY + "[search]\nstart = [{ radius = 9000 }]"))
    assert "search.start[1].radius: 9000 mm is outside" in said
