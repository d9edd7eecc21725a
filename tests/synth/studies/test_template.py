import pytest

import synth
from synth.studies.template import template


def test_a_problem_may_be_named_in_any_spelling():
    assert template("Gear_Pair") == template("gear-pair")
    with pytest.raises(synth.InputError, match='Did you mean "gear-pair"'):
        template("gear-pear")
