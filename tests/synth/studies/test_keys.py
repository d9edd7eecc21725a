import copy

import pytest
from hypothesis import given
from hypothesis import strategies as st

from synth import InputError
from synth.studies.keys import flag_value, resolve_key
from synth.studies.study import check_study
from tests.synth.winch import STUDY, registered, study_file  # noqa: F401

SPELT = STUDY.replace("[inputs]", "[Inputs]\nCenter-Height = 300").replace("rope", "ROPE")


@pytest.mark.parametrize(
    ("text", "name", "unit", "value", "checked"),
    [
        ("speed", "speed", "rpm", "1 Hz", 60),
        ("centre_height", "centre_height", "mm", "1 ft", 304.8),
        ("inputs.Rope.Diameter", "rope.diameter", "mm", "1/2 in", 12.7),
        ("rope.kind", "rope.kind", "", "Steel Core", "steel-core"),
        ("lifts[2].load", "lifts[2].load", "N", "3 kN", 3000),
        ("lifts.1.hours", "lifts[1].hours", "h", "30 min", 0.5),
        ("ratios", "ratios", "", [3, "4,5"], [3, 4.5]),
        ("braked", "braked", "", "TRUE", True),
        ("Variables.Module", "variables.module", "mm", "2,5", 2.5),
        ("knot-2", "variables.knot_2", "", [0.1, 0.2], [0.1, 0.2]),
        ("radius.max", "variables.radius.max", "mm", "0.1 m", 100),
        ("limits.torque.max", "limits.torque.max", "N*m", "1 kNm", 1000),
        ("limits.slip", "limits.slip", "%", {"max": 2}, {"max": 2}),
        ("objectives.maximize", "objectives.maximise", "", "radius", ["radius"]),
        ("search.seed", "search.seed", "", "7", 7),
        ("title", "title", "", "Hoist", "Hoist"),
    ],
)
def test_a_key_in_any_spelling_sets_its_value_in_a_copy(text, name, unit, value, checked):
    file = study_file(SPELT)
    table = file.parse()
    before = copy.deepcopy(table)
    key = resolve_key(file, table, text)
    assert (key.name, key.unit) == (name, unit)
    assert key.value_in(check_study(file, key.set(table, value))) == checked
    assert table == before


def test_keys_resolve_while_an_input_is_still_missing():
    file = study_file(STUDY.replace('speed = "30 rpm"', ""))
    assert resolve_key(file, file.parse(), "knot_2").name == "variables.knot_2"


@pytest.mark.parametrize(
    ("text", "fix"),
    [
        ("sped", 'Did you mean "speed"?'),
        ("rope.diametr", 'Did you mean "diameter"?'),
        ("diameter", '"rope.diameter"'),
        ("lifts.load", "lifts[1].load"),
        ("lifts[0].load", "from 1"),
        ("lifts[3].load", "only 2"),
        ("ratios[1]", "whole list"),
        ("speed[1]", "not a list"),
        ("speed.min", "no keys"),
        ("variables", "section"),
        ("search", "section"),
        ("variables.raduis", '"radius"'),
        ("rope..kind", "not a key"),
    ],
)
def test_a_bad_key_says_how_to_fix_it(text, fix):
    file = study_file()
    with pytest.raises(InputError) as caught:
        resolve_key(file, file.parse(), text).set(file.parse(), 1)
    assert fix in str(caught.value)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("407 N·m", "407 N·m"),
        ("1,450", "1,450"),
        ('11"', '11"'),
        ('"407 Nm"', "407 Nm"),
        ('[2, "3 mm"]', [2, "3 mm"]),
        ("{ min = 1 }", {"min": 1}),
    ],
)
def test_a_flag_is_text_unless_it_is_written_as_toml(text, value):
    assert flag_value(text) == value


@given(st.text() | st.lists(st.sampled_from([*'.[]1{"', "lifts", "radius", "limits"])).map("".join))
def test_any_key_or_flag_gives_a_value_or_our_error(text):
    file = study_file()
    for action in (flag_value, lambda text: resolve_key(file, file.parse(), text).set({}, 1)):
        try:
            assert action(text) is not None
        except InputError as error:
            assert str(error).isprintable()
