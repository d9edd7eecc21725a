"""The last bits of a float differ between processors, so they must not choose the design."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import synth
from synth import Integer, Limit, Problem
from synth.model.pareto import spread

TABLES = st.lists(st.tuples(*[st.integers(1, 4)] * 3), min_size=2, max_size=20)


def jittered(table, seed):
    return np.array(table) * (
        1 + 2.0**-52 * np.random.default_rng(seed).integers(-4, 5, np.shape(table))
    )


def solve(table, **goals):
    def evaluate(d):
        return dict(zip("abc", table[d["row"]].T, strict=True))

    return synth.solve(Problem({"row": Integer(0, len(table) - 1)}, evaluate, **goals))


@pytest.mark.parametrize(
    "goals",
    [
        {"minimise": "a"},
        {"minimise": "a", "maximise": "b", "limits": {"c": Limit(max=3)}},
        {"minimise": ["a", "b", "c"]},
        {"minimise": "a", "limits": {"c": Limit(min=9)}},
    ],
)
@given(TABLES, st.integers(0, 99))
def test_the_last_bits_change_neither_the_front_nor_its_knee(goals, table, seed):
    exact, other = (
        solve(each, **goals) for each in (np.array(table, float), jittered(table, seed))
    )
    assert [design["row"] for design in other.designs] == [
        design["row"] for design in exact.designs
    ]
    assert other.best["row"] == exact.best["row"]


@given(TABLES, st.integers(0, 99))
def test_the_last_bits_do_not_change_how_a_front_is_thinned(table, seed):
    assert spread(jittered(table, seed), 6).tolist() == spread(np.array(table, float), 6).tolist()


def test_a_small_but_real_difference_is_no_tie():
    assert solve(np.array([[1e-20 * (1 + 1e-10)] * 3, [1e-20] * 3]), minimise="a").best["row"] == 1


@given(TABLES)
def test_three_objectives_give_exactly_the_non_dominated_designs(table):
    beaten = {p for p, q in itertools.permutations(set(table), 2) if np.less_equal(q, p).all()}
    result = solve(np.array(table), minimise=["a", "b", "c"])
    assert [(d["a"], d["b"], d["c"]) for d in result.designs] == sorted(set(table) - beaten)
    assert [d["row"] for d in result.designs] == list(map(table.index, sorted(set(table) - beaten)))


def test_a_flat_optimum_stays_with_the_first_start_that_reaches_it():
    """Any x, y and n with x·y·n = ln 3 is optimal. The noise stands in for another processor."""

    def best(noise):
        def evaluate(d):
            size = d["x"] * d["y"] * d["n"]
            return {"size": size, "strength": np.exp(size) * (1 + noise * np.sin(1e6 * size))}

        variables = {"x": synth.Real(0.1, 2), "y": synth.Real(0.1, 2), "n": Integer(1, 4)}
        problem = Problem(variables, evaluate, minimise="size", limits={"strength": Limit(min=3)})
        return synth.solve(problem, evaluations=8000).best

    plain = best(0)
    assert plain["size"] == pytest.approx(np.log(3))
    assert [best(3e-16), best(-5e-16)] == [pytest.approx(plain, rel=1e-4)] * 2
