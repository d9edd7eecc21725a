import pytest

from synth import InputError
from synth.analysis.answer import answer_design
from tests import results, rod


def test_another_design_of_the_front_is_described_as_if_it_were_chosen():
    knee = results.front()
    other = answer_design(rod.study(**results.FRONT), knee, 1)
    alone = rod.solve(variables={"area": 100, "length": 1000})
    assert (knee.design, other.design) == (5, 1)
    for field in ("best", "margins", "tables", "figures", "profiles"):
        assert getattr(other, field) == getattr(alone, field)
    assert [note for note in other.notes if "square" in note] == ["The rod is 10.000 mm square."]
    assert other.designs == knee.designs
    assert (knee.sensitivities, other.sensitivities[0]["limit"]) == ([], "stress")


def test_another_design_has_its_own_builds():
    table = {**results.FRONT, "tolerances": {"area": 40}, "limits": {"passing_share": {"min": 70}}}
    result = rod.solve(**table)
    other = answer_design(rod.study(**table), result, 1)
    assert (result.best["passing_share"], other.best["area"]) == (100, 120)
    assert other.tolerances["passing_share"] == other.best["passing_share"] == pytest.approx(75)
    assert other.margins["passing_share"] == pytest.approx(5 / 70)


@pytest.mark.parametrize("number", [0, -1, 8])
def test_a_design_that_is_not_there_is_refused(number):
    with pytest.raises(InputError, match="designs 1 to 7"):
        answer_design(rod.study(**results.FRONT), results.front(), number)


def test_inputs_are_listed_with_unit_and_origin():
    result = rod.solve(False, inputs={"steel": {"modulus": "70 GPa"}}, **results.FRONT)
    rows = {row["key"]: row for row in result.input_details}
    listed = {key: (row.get("value"), row.get("unit"), row["origin"]) for key, row in rows.items()}
    assert listed["steel.modulus"] == (70_000, "MPa", "given")
    assert listed["steel.strength"] == (200, "MPa", "assumed")
    assert listed["safety"] == (1, "", "default")
    assert rows["loads"]["columns"] == {"force": "N"}
