import dataclasses
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import synth
from problems.belts.span import sweep
from problems.belts.span.averaging import forced_amplitude, parametric_amplitude
from problems.belts.span.evaluation import speed_grid
from problems.belts.span.problem import Inputs, build
from synth.model.population import evaluate_designs
from synth.model.validation import validate

STUDIES = Path(__file__).parents[4] / "studies"
BELT = {"mass_per_length": 0.1, "bending_stiffness": 0.02, "axial_stiffness": 80e3}
RUNOUT, PULSE = {"diameter": 125, "runout": 0.2}, {"diameter": 70, "pulsation": 40}


def inputs(**changes):
    return validate(Inputs, {"belt_speed": 20, "belt": BELT} | changes)


def solve(given, **fixed):
    problem = build(given)
    variables = problem.variables | {name: synth.Choice(np.ravel(v)) for name, v in fixed.items()}
    return synth.solve(dataclasses.replace(problem, variables=variables))


def evaluated(given, tension, length):
    outputs = build(given).evaluate({"tension": np.array([tension]), "length": np.array([length])})
    return {name: values[0] for name, values in outputs.items()}


@pytest.mark.parametrize("name", ["examples/belt-span", "papers/sokil-2010-running-span"])
def test_the_studies_hold(name):
    result = synth.run(STUDIES / f"{name}.toml")
    assert result.status == "feasible"
    assert {claim["verdict"] for claim in result.claims} - {"unchecked"} == {"reproduced"}


@pytest.mark.parametrize("speed", [50, 50.0001, 80])
@pytest.mark.parametrize("excitations", [[], [RUNOUT, PULSE]])
def test_the_critical_speed_is_infeasible_and_finite(speed, excitations):
    string = BELT | {"bending_stiffness": 0}
    given = inputs(belt_speed=speed, min_belt_speed=10, belt=string, excitations=excitations)
    result = solve(given, tension=250, length=500)
    assert result.status == "infeasible"
    assert result.margins["speed_ratio"] < 0
    assert all(map(math.isfinite, result.best.values()))
    assert any("critical speed of 50 m/s" in note for note in result.notes)


@pytest.mark.parametrize(("side", "pull"), [("slack", 0), ("tight", 150)])
def test_without_excitations_the_least_tension_is_eulers(side, pull):
    result = solve(inputs(load={"power": 3, "side": side, "friction": 0.4}))
    assert result.best["tension"] == pytest.approx(40 + pull + 180 / math.expm1(0.4 * math.pi))


def test_an_unloaded_span_is_kept_clear_of_its_critical_speed():
    result = solve(inputs(belt=BELT | {"bending_stiffness": 0}))
    assert result.best["tension"] == pytest.approx(0.1 * (20 / 0.9) ** 2, rel=1e-5)


def test_a_designed_amplitude_is_small_enough_for_averaging():
    problem = build(
        inputs(min_belt_speed=8, load={"power": 3}, excitations=[RUNOUT | {"runout": 1}])
    )
    variables = problem.variables | {"length": synth.Choice([500])}
    loose = {"variables": variables, "limits": {}, "minimise": [], "maximise": ["amplitude"]}
    best = synth.solve(dataclasses.replace(problem, **loose)).best
    stiffening = best["tension"] + np.pi**2 * 0.02 / 0.5**2 - 0.1 * 20**2
    stretch = 80e3 * (np.pi * best["amplitude"] / 1000) ** 2
    assert stretch == pytest.approx(0.1 * stiffening, rel=1e-3)


@given(st.floats(120, 600), st.floats(300, 900), st.sampled_from([0.003, 0.02, 0.1]))
def test_no_resonance_hides_between_the_speeds_of_the_grid(tension, length, damping):
    belt = BELT | {"damping_ratio": damping}
    given = inputs(min_belt_speed=0, belt=belt, excitations=[RUNOUT | {"runout": 2 * damping}])
    grid = speed_grid(given, np.array([tension]), np.array([length]), 151)
    finest = sweep.forced_amplitudes(grid, given.excitations)[2].max()
    assert evaluated(given, tension, length)["amplitude"] == pytest.approx(finest, rel=0.03)


def test_the_tip_of_a_resonance_is_the_largest_amplitude_of_a_fine_sweep():
    given = inputs(min_belt_speed=5, excitations=[RUNOUT])
    speeds = np.linspace(14, 20, 1200)
    fine = forced_amplitude(given.span(250, 500), speeds, speeds / (0.125 * np.pi), runout=0.2)
    assert evaluated(given, 250, 500)["amplitude"] == pytest.approx(fine.max(), rel=0.01)


def test_a_parametric_branch_is_followed_only_if_the_range_enters_its_zone():
    span, frequency = inputs().span(250, 500), 22 / (0.07 * np.pi)
    assert parametric_amplitude(span, 22, frequency, 40) == 0
    alone = solve(inputs(belt_speed=22, excitations=[PULSE]), tension=250, length=500)
    assert alone.best["amplitude"] == 0
    assert any("above a parametric resonance" in note for note in alone.notes)
    given = inputs(belt_speed=22, min_belt_speed=10, excitations=[PULSE])
    swept = solve(given, tension=250, length=500)
    assert swept.status == "infeasible"
    (zone,) = swept.tables["resonances"]
    inside = parametric_amplitude(span, zone["belt_speed"], zone["frequency"], 40)
    assert swept.best["amplitude"] > inside > 3


@given(st.floats(120, 600), st.floats(300, 900), st.floats(10, 60))
def test_no_zone_of_instability_hides_between_the_speeds_of_the_grid(tension, length, size):
    given = inputs(min_belt_speed=0, excitations=[PULSE | {"pulsation": size}])
    speeds = np.linspace(0, 20, 101)
    span = given.span(tension, length)
    fine = parametric_amplitude(span, speeds, speeds / (0.07 * np.pi), size).max()
    assert evaluated(given, tension, length)["amplitude"] >= 0.97 * fine


def test_the_scan_beats_a_random_sample_and_a_front_trades_tension_for_calm():
    given = inputs(min_belt_speed=8, load={"power": 3}, excitations=[RUNOUT, PULSE])
    problem, points = build(given), np.random.default_rng(0).random((600, 2))
    columns = {"tension": 100 + 400 * points[:, 0], "length": 300 + 300 * points[:, 1]}
    sample = evaluate_designs(problem, columns, points).best()
    result = synth.solve(problem)
    assert sample.feasible[0]
    assert result.status == "feasible"
    assert result.best["tension"] <= sample.costs[0, 0]
    front = synth.solve(dataclasses.replace(problem, minimise=["tension", "amplitude"])).front
    assert len(front) > 10
    assert front["tension"].min() == pytest.approx(result.best["tension"], rel=0.01)


def test_the_scan_keeps_to_listed_values():
    given = inputs(load={"pull": 150}, excitations=[RUNOUT])
    assert solve(given, length=[450, 600]).best["length"] in (450, 600)
    assert solve(given, tension=[50, 400, 900]).best["tension"] == 400


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"min_belt_speed": 30}, "min_belt_speed"),
        ({"load": {"power": 1, "pull": 1}}, "load"),
        ({"belt_speed": 0, "load": {"power": 1}}, "load.power"),
        ({"excitations": [{"runout": 1}]}, "excitations[1]"),
        ({"excitations": [{"diameter": 100}]}, "excitations[1]"),
        ({"excitations": [{"frequency": 9, "order": 2, "force": 1}]}, "excitations[1].order"),
        ({"belt": {"mass_per_length": 0.1}, "excitations": [RUNOUT]}, "belt.axial_stiffness"),
    ],
)
def test_bad_input_names_its_key(changes, key):
    with pytest.raises(synth.InputError) as caught:
        inputs(**changes)
    assert caught.value.key == key


def test_no_limit_admits_the_critical_speed():
    loose = dataclasses.replace(build(inputs()), limits={"speed_ratio": synth.Limit(max=1.1)})
    with pytest.raises(synth.InputError, match="max below 1"):
        synth.solve(loose)


@pytest.mark.parametrize("side", ["slack", "tight"])
def test_either_span_gives_the_same_tension_to_fit_at(side):
    load = {"power": 3.75, "wrap": 165, "side": side}
    given = inputs(belt_speed=12, belt={"mass_per_length": 0.18}, load=load)
    best = solve(given, length=600).best
    slack = 0.18 * 12**2 + 1.2 * 312.5 / math.expm1(0.5 * math.radians(165))
    assert best["installation_tension"] == pytest.approx(slack + 312.5 / 2, abs=0.01)
    assert best["installation_frequency"] == pytest.approx(33.94, abs=0.01)
