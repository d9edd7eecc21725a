import csv

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import synth
from synth.studies.sweep import _range
from tests.commands import AREAS, findings, rod_study


def sweep(folder, text, inputs="load = 100\n", **options):
    study = rod_study(folder, f"{AREAS}[sweep]\n{text}\n", inputs)
    return synth.run(study, load=folder / "rod.py", **{"jobs": 1, **options})


def test_every_combination_is_a_case_and_a_swept_input_need_not_be_given(tmp_path):
    text = 'load = ["0.05 kN", 200]\nfitting.mass = { min = 0, max = "1000 g", count = 3 }'
    result = sweep(tmp_path, text, inputs="", out=tmp_path / "out")
    cases = [(*case["inputs"].values(), case["best"]["mass"]) for case in result.cases]
    assert cases == [(load, m, load / 10 + m) for load in (50, 200) for m in (0, 0.5, 1)]
    assert (result.swept, result.best["mass"]) == ({"load": "N", "fitting.mass": "kg"}, 5)
    with (tmp_path / "out" / "cases.csv").open() as table:
        assert [float(row["mass"]) for row in csv.DictReader(table)] == [c[2] for c in cases]


@pytest.mark.parametrize("name", ["cases.csv", "cases.xlsx"])
def test_a_table_gives_a_case_a_row_and_a_blank_keeps_the_studys_value(tmp_path, name):
    rows = [["Name", "Load (kN)", "strength"], ["light", 0.05, None], ["strong", 0.4, 20]]
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "cases.xlsx")
    with (tmp_path / "cases.csv").open("w", newline="") as table:
        csv.writer(table).writerows(rows)
    result = sweep(tmp_path, f'cases = "{name}"', out=tmp_path / "out")
    assert [case["best"]["area"] for case in result.cases] == [5, 20]
    again = synth.run(tmp_path / "out" / "study.toml", load=tmp_path / "rod.py", jobs=1)
    assert findings(again)["cases"] == findings(result)["cases"]


def test_each_kind_of_failed_case_is_recorded_and_the_rest_go_on(tmp_path):
    rows = "load,fault\n100,\n9000,\n-1,\n100,raise\n100,exit\n200,\n"
    (tmp_path / "cases.csv").write_text(rows)
    cases = sweep(tmp_path, 'cases = "cases.csv"', jobs=2, out=tmp_path / "out").cases
    statuses = ["optimal", "infeasible", "invalid", "crashed", "crashed", "optimal"]
    assert [case["status"] for case in cases] == statuses
    reasons = ["misses stress", "inputs.load", "area = 40", "died"]
    assert all(words in case["reason"] for words, case in zip(reasons, cases[1:5], strict=True))


def test_a_sweep_in_which_every_case_crashes_is_still_written(tmp_path):
    sweep(tmp_path, "load = [1, 2]", inputs='fault = "raise"\n', out=tmp_path / "out")
    assert [case["status"] for case in synth.load(tmp_path / "out").cases] == ["crashed"] * 2


def test_a_claim_must_hold_in_every_case(tmp_path):
    result = sweep(tmp_path, 'load = [50, 200]\n[[claims]]\noutput = "mass"\nmax = 10')
    assert [(claim["verdict"], claim["case"]) for claim in result.claims] == [("failed", 2)]


def test_the_number_of_processes_changes_nothing(tmp_path):
    text = "load = { min = 10, max = 500, step = 10 }"
    assert findings(sweep(tmp_path, text)) == findings(sweep(tmp_path, text, jobs=2))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("laod = [1]", 'sweep.laod.*Did you mean "load"'),
        ('load = ["1 mm"]', "sweep.load"),
        ("load = []", "sweep.load: must be a list"),
        ("load = 5", "sweep.load: must be a list"),
        ("load = [-1, -2]", "inputs.load"),
        ("load = { min = 1, max = 2 }", "step or count"),
        ("load = { min = 1, max = 2, step = 1e-200 }", "is the most"),
        ("load = { min = 0, max = 1e299, step = 1e-299 }", "too many cases"),
        ("load = { min = -9e299, max = 9e299, step = 5e-324 }", "too many cases"),
        ("load = { min = 0, max = 1e-299, count = 1e299 }", "too many cases"),
        ("load = {min=1, max=2, count=200}\nstrength = {min=1, max=2, count=200}", "40,000"),
        ("load = [1]\nLoad = [2]", "twice"),
        ('load = [1, 2]\n[tolerances]\nlaod = "1 %"', "tolerances.laod"),
        ('cases = "absent.csv"', "absent.csv"),
    ],
)
def test_a_bad_sweep_is_refused_and_nothing_is_written(tmp_path, text, message):
    with pytest.raises(synth.InputError, match=f"s.toml: .*{message}"):
        sweep(tmp_path, text, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


@given(st.integers(-500, 500), st.integers(1, 50), st.integers(1, 60))
def test_a_range_has_both_its_ends_and_round_values(first, step, count):
    wanted = [(first + index * step) / 100 for index in range(count + 1)]
    ends = {"min": wanted[0], "max": wanted[-1]}
    assert _range(ends | {"step": step / 100}, "") == wanted
    assert _range(ends | {"count": count + 1}, "") == approx(wanted, abs=1e-12)


def test_a_column_of_remarks_is_left_out_but_not_one_meant_as_an_input(tmp_path):
    (tmp_path / "cases.csv").write_text("load,Remarks\n50,light\n")
    assert any("Remarks" in note for note in sweep(tmp_path, 'cases = "cases.csv"').notes)
    for column in ("strenght", "yield (MPa)"):
        (tmp_path / "cases.csv").write_text(f"load,{column}\n50,5\n")
        with pytest.raises(synth.InputError, match=column[:5]):
            sweep(tmp_path, 'cases = "cases.csv"')


def test_a_swept_table_does_not_undo_a_key_within_it(tmp_path):
    result = sweep(tmp_path, '"fitting.mass" = [1, 2]\nfitting = [{ mass = 7 }]')
    assert [case["best"]["mass"] for case in result.cases] == [11, 12]
    with pytest.raises(synth.InputError, match="is swept"):
        sweep(tmp_path, "fitting = [{ mass = 7 }]", overrides={"fitting.mass": 1})


def test_a_swept_file_of_any_name_is_part_of_the_study(tmp_path):
    (tmp_path / "a.prn").write_text("mass\n1\n")
    for mass in (2, 3):
        (tmp_path / "b.prn").write_text(f"mass\n{mass}\n")
        result = sweep(tmp_path, 'extras = ["a.prn", "b.prn"]', out=tmp_path / "out")
        assert result.cases[1]["best"]["mass"] == 10 + mass


def test_a_swept_text_stays_text(tmp_path):
    assert sweep(tmp_path, 'fault = ["6204"]').cases[0]["inputs"] == {"fault": "6204"}


def test_a_swept_tolerance_gives_each_case_its_passing_share(tmp_path):
    text = 'tolerances.load = ["1 %", "20 %"]'
    cases = sweep(tmp_path, text, "load = 90\n").cases
    assert [case["inputs"]["tolerances.load"] for case in cases] == ["1 %", "20 %"]
    # The rod carries 100 N, and the load is uniform from 72 to 108 N.
    assert [case["best"]["passing_share"] for case in cases] == approx([100, 2800 / 36], abs=0.2)


def test_an_override_may_be_an_array_or_a_path(tmp_path):
    (tmp_path / "extras.csv").write_text("mass\n1\n")
    overrides = {"area": np.array([12.0, 15.0]), "extras": tmp_path / "extras.csv"}
    result = sweep(tmp_path, "", overrides=overrides, out=tmp_path / "out")
    again = synth.run(tmp_path / "out" / "study.toml", load=tmp_path / "rod.py")
    assert result.best["mass"] == again.best["mass"] == 13
