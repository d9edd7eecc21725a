"""The parts of a problem's own search, against closed forms."""

import itertools
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from synth import Choice, Limit, Problem, Real
from synth.authoring import Search, combinations, minimax, refine_grid, walk_front


def tank(design):
    radius, height = design["radius"], design["height"]
    return {"area": 2 * np.pi * radius * (radius + height), "volume": np.pi * radius**2 * height}


def least_area(volume):
    return 6 * np.pi * (volume / (2 * np.pi)) ** (2 / 3)


SIZES = {"radius": Real(0.5, 2), "height": Real(1, 4)}
LARGEST = {"radius": 2.0, "height": 4.0}
TANK = Problem(SIZES, tank, minimise=["area"], limits={"volume": Limit(min=10)})


def log_area(designs):
    return np.log(designs.columns["area"])


def test_a_descent_from_a_sample_or_from_given_designs_ends_on_the_optimum():
    search = Search()
    given = search.evaluate(TANK, [LARGEST])
    for starts in (search.sample(TANK, 3), given):
        best = search.descend(TANK, starts)
        assert best.feasible[0]
        assert best.row(0)["area"] == approx(least_area(10), rel=1e-7)


def test_several_starts_find_the_deeper_of_two_valleys():
    valleys = Problem(
        {"x": Real(-2, 2)}, lambda d: {"y": (d["x"] ** 2 - 1) ** 2 + d["x"] / 10}, minimise="y"
    )
    search = Search()
    shallow, deep = (search.evaluate(valleys, [{"x": x}]) for x in (1.0, -1.0))
    lowest = min(np.roots([4, 0, -4, 0.1]))
    assert search.descend(valleys, shallow, deep).row(0)["x"] == approx(lowest, abs=1e-4)


def test_an_evolution_backs_off_from_a_limit_by_its_share():
    best = Search().evolve(TANK, [{"radius": 2.0}, {}], log_area, {"volume": 0.01}).row(0)
    assert (best["volume"], best["area"]) == approx((10.1, least_area(10.1)), rel=1e-4)


def test_every_evaluation_is_counted():
    sizes = []

    def counted(design):
        sizes.append(len(design["radius"]))
        return tank(design)

    search, problem = Search(), Problem(SIZES, counted, minimise="area", limits=TANK.limits)
    search.descend(problem, search.sample(problem, 2), search.evaluate(problem, [LARGEST]))
    search.evolve(problem, [LARGEST], log_area, {}, polish=False)
    assert search.evaluations == sum(sizes)


@pytest.mark.parametrize("bounded", ["area", "volume"])
def test_a_walk_gives_the_true_front_at_even_steps(bounded):
    search, problem = Search(), Problem(SIZES, tank, minimise="area", maximise="volume")
    front = walk_front(
        problem,
        lambda alone: search.descend(alone, search.sample(alone, 2)),
        partial(search.descend, polish=False),
        lambda share: None,
        bounded=bounded,
        restarts=1,
    ).columns
    assert front["area"] == approx(least_area(front["volume"]), rel=1e-6)
    steps = np.diff(np.sort(front[bounded]))
    assert len(steps) == 20
    assert steps == approx(steps[0], rel=1e-4)
    assert (front["area"].min(), front["area"].max()) == approx((4.712, 75.40), rel=0.02)


def test_minimax_finds_the_centre_of_the_smallest_circle():
    """That of a right triangle lies midway along its longest side."""
    corners = {"a": (0, 0), "b": (4, 0), "c": (0, 3)}

    def distances(d):
        return {name: np.hypot(d["x"] - x, d["y"] - y) for name, (x, y) in corners.items()}

    problem = minimax(Problem({"x": Real(-5, 5), "y": Real(-5, 5)}, distances), [*corners], 1.0)
    search = Search()
    best = search.descend(problem, search.sample(problem, 2)).row(0)
    assert (best["x"], best["y"], best["cap"]) == approx((2, 1.5, 2.5), abs=1e-3)


@given(st.lists(st.floats(-2, 12), min_size=1, max_size=4), st.integers(1, 3))
def test_a_refined_grid_reaches_each_searchs_own_optimum(targets, reach):
    aim = np.array(targets)[:, None]

    def costs(trials):
        return [abs(trials["x"] - aim) + abs(trials["size"] - aim - 1e-3)]

    variables = {"x": Real(0, 10), "size": Choice([1, 4, 9])}
    best = refine_grid(costs, variables, scan=7, halvings=30, reach=reach, searches=len(aim))
    assert best["x"] == approx(np.clip(targets, 0, 10), abs=1e-7)
    assert abs(best["size"] - aim[:, 0]) == approx(abs([1, 4, 9] - aim).min(axis=1), abs=3e-3)


def test_a_refined_grid_ranks_by_violation_before_cost():
    def costs(trials):
        return np.maximum(np.pi - trials["x"], 0), trials["x"]

    [best] = refine_grid(costs, {"x": Real(0, 10)}, scan=5, halvings=80)["x"]
    assert np.pi <= best == approx(np.pi, rel=1e-14)


@given(st.lists(st.lists(st.integers(0, 9), max_size=4), min_size=1, max_size=4), st.data())
def test_combinations_are_those_of_itertools(lists, data):
    values = {str(place): np.array(each) for place, each in enumerate(lists)}
    expected = list(itertools.product(*lists))
    first = data.draw(st.integers(0, len(expected)))
    for rows in (None, range(first, len(expected))):
        found = list(zip(*combinations(values, rows).values(), strict=True))
        assert found == (expected if rows is None else expected[first:])
