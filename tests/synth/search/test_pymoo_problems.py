import numpy as np
import pytest
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.core import variable
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.problem import Problem as PymooProblem
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pytest import approx

import synth
from synth import Choice, InputError, Integer, Limit, Problem, Real
from tests.classics import WELDED_BEAM


class OnACircle(ElementwiseProblem):
    def __init__(self, **settings):
        super().__init__(n_var=2, n_obj=1, n_ieq_constr=1, n_eq_constr=1, **settings)

    def _evaluate(self, x, out):
        out["F"], out["G"], out["H"] = x.sum(), -3 - x[0], x @ x - 25


@pytest.mark.parametrize("kind", [float, int])
def test_a_pymoo_problem_is_solved_as_it_is(kind):
    best = synth.solve(OnACircle(xl=-9, xu=9, vtype=kind), evaluations=1500).best
    assert (best["x1"], best["x2"], best["f1"]) == approx((-3, -4, -7))
    assert type(best["x1"]) is kind


def test_mixed_variables_keep_their_names_and_kinds():
    class Mixed(ElementwiseProblem):
        def _evaluate(self, x, out):
            out["F"] = (x["size"] - 1.5) ** 2 + abs(x["count"] - 7) + x["on"] + len(x["steel"])

    declared = {
        "size": variable.Real(bounds=(0, 5)),
        "count": variable.Integer(bounds=(0, 10)),
        "on": variable.Binary(),
        "steel": variable.Choice(options=["16MnCr5", "C45"]),
    }
    best = synth.solve(synth.from_pymoo(Mixed(vars=declared)), evaluations=1500).best
    wanted = {"size": 1.5, "count": 7, "on": False, "steel": "C45", "f1": 3}
    assert best == approx(wanted, abs=1e-4)


@pytest.mark.parametrize(
    ("problem", "said"),
    [
        (PymooProblem(n_var=2), "needs a range"),
        (PymooProblem(n_var=2, xl=np.array([0, -np.inf]), xu=1), "variables.x2: both ends"),
        ("zdt1", "is a str"),
    ],
)
def test_what_cannot_be_searched_is_refused(problem, said):
    with pytest.raises(InputError, match=said):
        synth.solve(problem)


def test_pymoo_solves_one_of_ours():
    stated = synth.to_pymoo(WELDED_BEAM)
    found = minimize(stated, DE(pop_size=30, CR=0.9), ("n_gen", 150), seed=1)
    assert found.F[0] == approx(1.724852, rel=0.02)
    assert stated.designs(found.X)[0]["height"] == approx(found.X[2])


def test_pymoo_gets_discrete_variables_and_objectives_to_maximise():
    problem = Problem(
        {"teeth": Integer(1, 3), "steel": Choice(["soft", "hard"]), "width": Real(2, 2)},
        lambda d: {"mass": d["teeth"] * d["width"], "life": d["teeth"] * (d["steel"] == "hard")},
        minimise="mass",
        maximise="life",
        limits={"mass": Limit(max=5)},
    )
    found = minimize(synth.to_pymoo(problem), NSGA2(pop_size=20), ("n_gen", 5), seed=1)
    assert np.unique(found.F, axis=0).tolist() == [[2, -1], [4, -2]]


@pytest.mark.parametrize("name", ["g5", "osy"])
def test_there_and_back_again_is_the_same_problem(name):
    original = get_problem(name)
    x = np.random.default_rng(0).uniform(original.xl, original.xu, (20, original.n_var))
    again = synth.to_pymoo(synth.from_pymoo(original))
    for ours, theirs in zip(again.evaluate(x), original.evaluate(x), strict=True):
        assert ours == approx(theirs)
