"""Edits of a study's text, against the plain dict edit that --set makes."""

import re
import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from synth.studies.keys import Key
from synth.web.editing import as_typed, edited, read_typed
from tests.studies import STUDIES

TEXTS = [path.read_text(encoding="utf-8") for path in sorted(STUDIES.glob("examples/*.toml"))]
AWKWARD = """problem = "p"  # first
[Inputs]
# above
vehicle.mass = 3  # beside
Torque = "2 N*m"
vehicle.drag = { area = 1 }
[[Inputs.gears]]
ratio = 3  # low
[[Inputs.gears]]
ratio = 2
[limits]
life = { min = 1 }
[Inputs.belt]  # late
width = 2
"""
VALUES = st.sampled_from([7, 2.5, True, '3/4"', "Δ # x", [1, "2 mm"], {}, {"min": 1}, [{"a": 1}]])


def comments(text):
    return re.findall(r"(?:^|\s)(# .*)$", re.sub(r'"[^"\n]*"', "", text), re.M)


def leaves(value, path=()):
    if isinstance(value, list) and value and isinstance(value[0], dict):
        value = dict(enumerate(value, 1))
    if isinstance(value, dict):
        return [leaf for key, item in value.items() for leaf in leaves(item, (*path, key))]
    return [path]


@given(st.sampled_from([*TEXTS, *[AWKWARD] * 20]), st.data())
def test_an_edit_changes_one_value_and_keeps_every_comment(text, data):
    table = tomllib.loads(text)
    path = data.draw(st.sampled_from([p for p in leaves(table) if p[0] != "claims"]))
    path = data.draw(st.sampled_from([path, (*path[:-1], "new"), ("sweep", "a.b", "min")]))
    value = data.draw(VALUES if len(path) > 1 else st.just("text"))
    changed = edited(text, path, value)
    assert tomllib.loads(changed) == Key(path, "").set(table, value)
    assert comments(changed) == comments(text)


@pytest.mark.parametrize("path", leaves(tomllib.loads(AWKWARD))[1:], ids=str)
def test_a_blank_removes_the_key_alone(path):
    left = leaves(tomllib.loads(changed := edited(AWKWARD, (path[0].lower(), *path[1:]), None)))
    assert set(left) == set(leaves(tomllib.loads(AWKWARD))) - {path}
    assert {"# first", "# above", "# late"} <= set(comments(changed))


def test_rows_are_added_and_removed_and_keys_are_found_in_any_spelling():
    text = edited(AWKWARD, ("inputs", "gears", 3), {})
    text = edited(text, ("inputs", "gears", 3, "ratio"), 1)
    text = edited(edited(text, ("inputs", "gears", 2), None), ("inputs", "torque"), 5)
    inputs = tomllib.loads(text)["Inputs"]
    assert (inputs["gears"], inputs["Torque"]) == ([{"ratio": 3}, {"ratio": 1}], 5)
    assert "# low" in text


def test_a_limit_with_no_end_left_goes_and_a_table_of_inputs_stays():
    assert tomllib.loads(edited(AWKWARD, ("limits", "life", "min"), None))["limits"] == {}
    text = edited('[inputs]\nhill.grade = "3 %"\n', ("inputs", "hill", "grade"), None)
    assert tomllib.loads(text) == {"inputs": {"hill": {}}}


@pytest.mark.parametrize(
    ("typed", "kind", "value"),
    [
        (" 74 lbf*ft ", "value", "74 lbf*ft"),
        ("1e3", "value", 1000.0),
        ("1,5", "value", "1,5"),
        ("1e999", "value", "1e999"),
        ("2026-01-01", "value", "2026-01-01"),
        ("[1,", "list", "[1,"),
        ("1,5; 2", "list", ["1,5", 2]),
        ("2 mm", "values", "2 mm"),
        ("2", "list", [2]),
        ("6204", "text", "6204"),
        ("  ", "list", None),
    ],
)
def test_what_is_typed_is_what_a_study_would_have(typed, kind, value):
    assert read_typed(typed, kind) == value
    assert read_typed(as_typed(value, kind), kind) == value
