import dataclasses
import shutil
import sys
from functools import cache
from pathlib import Path

import pytest

import synth
from synth.cli import app as cli
from synth.report.comparison.differences import Comparison
from synth.report.comparison.overlay import charts
from synth.report.comparison.page import page
from synth.report.comparison.terminal import summary
from tests import results, rod

STORED = Path(__file__).parents[1] / "stored"


@cache
def rod_under(force, strength=200):
    inputs = {"loads": [{"force": 15_000}, {"force": force}], "steel": {"strength": strength}}
    variables = {"area": [50, 100, 125, 200], "length": 1000}
    return rod.solve(False, inputs=inputs, variables=variables)


@pytest.fixture
def compare(tmp_path, monkeypatch, capsys):
    """The command's exit status, standard output and standard error, beside the folders a and b."""
    monkeypatch.chdir(tmp_path)
    for name, result in (("a", rod_under(5000)), ("b", rod_under(7500, 180))):
        Path(name).mkdir()
        Path(name, "result.json").write_text(result.to_json())

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["drivesynth", "compare", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        output, errors = capsys.readouterr()
        return stop.value.code, " ".join(output.split()), errors

    return call


def test_the_inputs_that_differ_and_the_outputs_are_printed_and_the_page_is_written(compare):
    status, text, _ = compare("a", "b/result.json")
    assert status == 0
    assert "loads[2].force: 5000 N in A, 7500 N in B" in text
    assert "steel.strength: 200 MPa in A, 180 MPa in B" in text
    assert "loads[1]" not in text and "modulus" not in text
    assert "Area 100 mm² 125 mm² +25 mm² (+25 %)" in text
    assert "7500 N" in Path("compare.html").read_text(encoding="utf-8")
    assert "No input" in compare("a", "a")[1]
    assert "7500 N" not in Path("compare.html").read_text(encoding="utf-8")


def test_old_results_and_other_problems_are_compared(compare):
    assert compare(STORED / "format-1-single", STORED / "format-1-sweep")[0] == 0
    status, text, _ = compare("a", STORED / "format-1-single")
    assert status == 0
    assert "may not mean the same" in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a", "nowhere"], "nowhere: does not exist"),
        (["a", "mine.html"], "mine.html: is not a drivesynth result"),
        (["a", "b", "--out", "mine.html"], "mine.html: is not a page that compare wrote"),
        (["a", "b", "--out", "a/result.json"], "does not end in .html"),
        (["a", "b", "--out", "old/report.html"], "that result's own report"),
        (["a", "b", "--out", "a"], "a: is a folder"),
        (["a", "b", "--out", "nowhere/c.html"], "folder that does not exist"),
    ],
)
def test_bad_input_is_refused_and_no_file_changes(compare, tmp_path, arguments, message):
    Path("mine.html").write_text("<p>Mine</p>")
    shutil.copytree(STORED / "format-1-single", "old")
    Path("old/.drivesynth.written").write_text("{}")

    def files():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    before = files()
    status, _, errors = compare(*arguments)
    assert (status, files()) == (2, before)
    assert message in errors


def test_both_are_shown_in_the_units_of_the_first():
    first = dataclasses.replace(rod_under(5000), unit_system="imperial")
    text = summary(Comparison((first, rod_under(7500, 180)), ("a", "b")))
    assert "1124.0 lbf in A, 1686.1 lbf in B" in text
    assert " kg" not in text


def test_values_of_one_name_that_are_not_one_quantity_get_no_difference():
    first, second, old = (
        dataclasses.replace(rod_under(force), labels={"mass": {"label": label}} if label else {})
        for force, label in ((5000, "Mass of 1 m"), (7500, "Mass of 2 m"), (7500, ""))
    )
    row = Comparison((first, second), ("a", "b")).outputs()[0][0]
    assert (row.shown.label, row.change) == ("Mass of 1 m / Mass of 2 m", "differs")
    assert Comparison((first, old), ("a", "b")).outputs()[0][0].shown.label == "Mass"


def test_two_fronts_share_a_chart():
    shorter = dataclasses.replace(results.front(), designs=results.front().designs[:5])
    fronts = charts(Comparison((results.front(), shorter), ("a", "b")))[0]
    assert [(each.name, len(each.x)) for each in fronts.series] == [("A", 7), ("B", 5)]


@pytest.mark.parametrize("make", results.EVERY_KIND)
def test_every_kind_of_result_compares_with_every_other(make):
    for other in results.EVERY_KIND:
        pair = (synth.Result.from_json(make().to_json()), other())
        comparison = Comparison(pair, ("a", "b"))
        assert max(map(len, summary(comparison).splitlines())) <= 80
        assert b"<b>x</b>" not in page(comparison)
