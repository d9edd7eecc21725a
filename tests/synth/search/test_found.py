"""What a problem's own search returns is held to the problem's variables."""

import math

import numpy as np
import pytest

import synth
from synth import Choice, Found, Integer, Problem, Real


def solve(variable, value, proved):
    found = Found(designs=[{"size": value, "x": 0.5}], proved=proved, final=True)
    variables = {"x": Real(0, 1), "size": variable}
    problem = Problem(variables, lambda d: {}, minimise="x", exact=lambda *_: found)
    return synth.solve(problem, evaluations=100)


@pytest.mark.parametrize("proved", [True, False])
@pytest.mark.parametrize(
    ("variable", "value", "fix"),
    [
        (Integer(1, 5), 2.5, "a whole number"),
        (Integer(1, 5), 7.5, "a whole number"),
        (Real(0, 1, step=0.1), 0.25, "a multiple of 0.1"),
        *((Real(0, 1), odd, "a finite number") for odd in (math.nan, math.inf, "0.5", None, [0.5])),
        (Choice([1, 2]), "1", "a finite number"),
        (Integer(0, 5), True, "a finite number"),
    ],
)
def test_a_value_that_the_variable_cannot_take_is_refused(variable, value, fix, proved):
    with pytest.raises(synth.InputError, match=f'for "size". Give {fix}'):
        solve(variable, value, proved)


@pytest.mark.parametrize(
    ("variable", "value"),
    [(Integer(1, 5), 6), (Real(0, 1), -0.01), (Choice([1, 2]), 1.00001), (Choice(["a", "b"]), "c")],
)
def test_a_value_out_of_range_voids_a_proof_and_is_otherwise_refused(variable, value):
    result = solve(variable, value, proved=True)
    assert result.status == "feasible"
    assert result.best["size"] != value
    with pytest.raises(synth.InputError, match=r'for "size"\. Keep to its'):
        solve(variable, value, proved=False)


@pytest.mark.parametrize(
    ("variable", "value", "reported"),
    [
        (Integer(1, 5), np.float64(0.3 / 0.1), 3),
        (Real(0, 0.3, step=0.1), 3 * 0.1, 0.3),
        (Choice([0.3, 2.0]), np.array(3 * 0.1), 0.3),
        (Choice(["a", "b"]), np.str_("b"), "b"),
    ],
)
def test_a_value_that_is_off_by_rounding_is_reported_as_the_variables_own(
    variable, value, reported
):
    result = solve(variable, value, proved=True)
    assert (result.status, repr(result.best["size"])) == ("optimal", repr(reported))
