import dataclasses
import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import synth
from synth.report.page import page
from tests import results


def strict(text):
    return json.loads(text, parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


@pytest.mark.parametrize("make", results.EVERY_KIND)
def test_a_result_reads_back_whole(make):
    result = make()
    strict(text := result.to_json())
    back = synth.Result.from_json(text)
    for field in dataclasses.fields(result):
        assert repr(getattr(back, field.name)) == repr(getattr(result, field.name))
    assert page(back) == page(result)


@given(
    st.dictionaries(st.text(), st.floats() | st.none() | st.text() | st.integers() | st.booleans())
)
def test_any_value_survives(row):
    result = dataclasses.replace(results.infeasible(), best=row, tables={"t": [row]})
    strict(text := result.to_json())
    back = synth.Result.from_json(text)
    assert repr([back.best, back.tables]) == repr([row, {"t": [row]}])


def test_numpy_values_and_broken_curves_are_stored():
    figure = synth.Figure(
        "f", "x", "y", [synth.Curve("c", [0, math.nan, 2], [1, 1, 1])], log_y=True
    )
    best = {"array": np.array([1.5, np.inf]), "count": np.int64(3)}
    result = dataclasses.replace(results.infeasible(), best=best, figures=[figure])
    back = synth.Result.from_json(result.to_json())
    assert back.best == {"array": [1.5, math.inf], "count": 3}
    assert repr(back.figures) == repr([figure])


def test_format_1_keeps_its_keys():
    assert set(strict(results.swept().to_json())) >= {
        *("format", "problem", "title", "status", "best", "units", "margins", "objectives"),
        *("limits", "design", "front", "variables", "tables", "claims", "notes", "summary"),
        *("baseline", "sensitivities", "tolerances", "conflict", "inputs", "input_details"),
        *("sources", "swept", "cases", "convergence", "figures", "profiles", "not_finite"),
        "provenance",
    }
    assert "cases" not in strict(results.front().to_json())


def test_load_takes_a_folder_or_its_record(tmp_path):
    (tmp_path / "result.json").write_text(results.front().to_json())
    assert synth.load(tmp_path) == synth.load(str(tmp_path / "result.json")) == results.front()
    assert len(synth.load(tmp_path).front) == 7


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:200], "damaged"),
        (lambda text: "[]", "not a drivesynth result"),
        (lambda text: "[" * 100_000, "not a drivesynth result"),
        (lambda text: text.replace('"optimal"', '"fine"'), "damaged"),
        (lambda text: text.replace('"margins"', '"other"'), "damaged"),
        (lambda text: text.replace('"format": 1', '"format": 2'), "Upgrade"),
    ],
)
def test_load_refuses_what_it_cannot_read(tmp_path, change, message):
    (tmp_path / "result.json").write_text(change(results.front().to_json()))
    with pytest.raises(synth.InputError, match=f"result.json: .*{message}"):
        synth.load(tmp_path)


def test_load_names_a_missing_folder(tmp_path):
    with pytest.raises(synth.InputError, match="holds no result"):
        synth.load(tmp_path)
    with pytest.raises(synth.InputError, match="does not exist"):
        synth.load(tmp_path / "nowhere")
