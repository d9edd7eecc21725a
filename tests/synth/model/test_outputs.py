import pytest

import synth
from synth import Details, Limit, Output, Problem, Real

OUTPUTS = {
    "mass": Output("Mass of the rod", "kg"),
    "life": Output("Life under the cycles, if the study gives them", "h"),
    "parts": Output(
        "One row for each part", columns={"length": Output("Length of the part", "mm")}
    ),
}


def rod(**options):
    return Problem(
        {"area": Real(1, 2, "mm^2")},
        lambda design: {"mass": design["area"], "stress": 1 / design["area"]},
        minimise="mass",
        details=lambda problem, design: Details(tables={"parts": [{"length": 3}]}),
        **{"outputs": OUTPUTS} | options,
    )


def test_a_result_has_the_units_of_declared_outputs_columns_and_plain_units():
    result = synth.solve(rod(units={"stress": "MPa"}), evaluations=50)
    assert result.units == {"area": "mm^2", "mass": "kg", "stress": "MPa", "length": "mm"}


def test_a_declaration_of_the_wrong_kind_is_named():
    with pytest.raises(synth.InputError, match=r"outputs\.mass: must be an Output"):
        rod(outputs={"mass": "kg"})


def test_a_limit_on_an_output_that_these_inputs_do_not_give_says_so():
    with pytest.raises(synth.InputError, match="give the inputs that it needs"):
        synth.solve(rod(limits={"life": Limit(min=1)}), evaluations=50)
