import numpy as np
import pytest
from pytest import approx

import synth
from tests.classics import BEST_KNOWN


@pytest.mark.parametrize("seed", range(11))
@pytest.mark.parametrize("name", ["welded beam", "pressure vessel", "tension spring"])
def test_auto_reaches_the_best_known_value(name, seed):
    problem, best_known = BEST_KNOWN[name]
    result = synth.solve(problem, seed=seed, evaluations=20_000)
    assert result.status == "feasible"
    assert result.best["cost"] == approx(best_known, rel=1e-5)
    assert result.provenance["evaluations"] <= 20_000


def test_auto_solves_the_speed_reducer():
    problem, best_known = BEST_KNOWN["speed reducer"]
    assert synth.solve(problem).best["cost"] == approx(best_known, rel=1e-5)


def test_auto_polishes_a_front_onto_the_true_one():
    def zdt1(d):
        g = 1 + 4.5 * (d["y"] + d["z"])
        return {"first": d["x"], "second": g * (1 - np.sqrt(d["x"] / g))}

    variables = dict.fromkeys("xyz", synth.Real(0, 1))
    front = synth.solve(synth.Problem(variables, zdt1, minimise=["first", "second"])).front
    assert front["second"].to_numpy() == approx(1 - np.sqrt(front["first"].to_numpy()), abs=1e-6)
    assert np.diff([0, *front["first"], 1]).max() < 0.03
