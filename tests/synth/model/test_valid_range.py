"""A model's range of validity is a limit for a search, and a warning for a rating."""

import pytest

from synth import InputError, Limit, Problem, Real, solve


def plate(thickness=Real(0, 10, "mm", step=0.5), **changes):  # noqa: B008
    settings = {"minimise": ["mass"], "valid_range": {"thickness": Limit(min=2, max=8)}}
    return Problem(
        {"thickness": thickness}, lambda d: {"mass": 3 * d["thickness"]}, **settings | changes
    )


def warnings(result):
    return [note for note in result.notes if note.startswith("Warning")]


def test_a_search_stays_in_the_range():
    result = solve(plate())
    assert (result.best["thickness"], warnings(result)) == (2, [])


def test_a_rating_outside_the_range_is_given_with_a_warning():
    result = solve(plate(Real(1, 1, "mm")))
    assert result.status == "feasible"
    [warning] = warnings(result)
    assert "thickness is 1 mm" in warning
    assert "at least 2 mm and at most 8 mm" in warning


def test_a_limit_on_the_other_side_keeps_the_range():
    assert solve(plate(limits={"thickness": Limit(max=5)})).best["thickness"] == 2


@pytest.mark.parametrize(("limit", "thickness"), [(Limit(min=1), 1), (Limit(max=1.5), 0)])
def test_a_study_may_leave_the_range_and_is_warned(limit, thickness):
    result = solve(plate(limits={"thickness": limit}))
    assert result.best["thickness"] == thickness
    assert len(warnings(result)) == 1


def test_a_range_names_an_output():
    with pytest.raises(InputError, match="width"):
        solve(plate(Real(1, 1), valid_range={"width": Limit(min=2)}))
