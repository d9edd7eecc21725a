"""`report --design` and `--case` never put old outputs beside new details."""

import shutil
from pathlib import Path

import pytest

import synth
from synth.execution.views import write_view
from tests.commands import AREAS, rod_study

INPUTS = 'load = 100\nextras = "extras.csv"\n'
FRONT = AREAS + '[objectives]\nminimise = ["mass", "stress"]\n[tolerances]\narea = "1 %"\n'
SWEEP = AREAS + "[sweep]\nload = [20, 100]\n"
STORED = Path(__file__).parents[1] / "stored"


def solve(drivesynth, rest):
    rod_study(Path(), rest, INPUTS)
    Path("extras.csv").write_text("mass\n1\n")
    Path("k.txt").write_text("1")
    replace("rod.py", "+ added", "+ added * int(open('k.txt').read())")
    assert drivesynth("run", "s.toml", "--out", "o", "--jobs", "1")[0] == 0


def replace(file, old, new):
    text = Path(file).read_text()
    assert old in text
    Path(file).write_text(text.replace(old, new))


@pytest.mark.parametrize(
    ("rest", "view", "file", "old", "new", "cause", "cause_without_digests"),
    [
        (FRONT, "design", "o/study.toml", "= 100", "= 90", "study.toml has", "inputs.load was 100"),
        (FRONT, "design", "o/study.toml", "1 %", "2 %", "study.toml has", "tolerances.area"),
        (
            FRONT,
            "design",
            "o/study.toml",
            "[obj",
            "[limits]\nmass.max = 30\n[obj",
            "toml",
            "misses",
        ),
        (FRONT, "design", "o/extras.csv", "1", "2", "extras.csv has", "inputs.extras"),
        (FRONT, "design", "rod.py", "load / d", "load / 2 / d", 'model of "rod"', "stress was 10"),
        (FRONT, "design", "k.txt", "1", "2", "k.txt, which the model reads", "mass was 11"),
        (SWEEP, "case", "o/study.toml", "20, 100", "20, 200", "study.toml has", "mass was 11"),
        (SWEEP, "case", "rod.py", "load / d", "load / 1.1 / d", 'model of "rod"', "stress was"),
    ],
    ids=["input", "tolerance", "limit", "data", "model", "model's data", "case", "case's model"],
)
def test_an_edit_is_refused_with_its_cause(
    drivesynth, rest, view, file, old, new, cause, cause_without_digests
):
    solve(drivesynth, rest)
    replace(file, old, new)
    for words in (cause, cause_without_digests):
        status, _, errors = drivesynth("report", "o", f"--{view}", "2")
        assert (status, words in errors, Path(f"o/{view}-2").exists()) == (2, True, False), errors
        Path("o/.drivesynth.written").unlink(missing_ok=True)  # as version 0.1.0 left it
    replace(file, new, old)
    assert drivesynth("report", "o", f"--{view}", "2")[0] == 0


def test_a_project_that_has_moved_still_reports(drivesynth, tmp_path, monkeypatch):
    Path("first").mkdir()
    monkeypatch.chdir("first")
    solve(drivesynth, FRONT)
    monkeypatch.chdir(shutil.copytree(".", tmp_path / "second"))
    assert drivesynth("report", "o", "--design", "3")[0] == 0
    assert synth.load("o/design-3").best["mass"] == 41


@pytest.mark.parametrize(("name", "design", "case"), [("single", 1, None), ("sweep", None, 1)])
def test_a_released_result_still_reports(tmp_path, name, design, case):
    folder = shutil.copytree(STORED / f"format-1-{name}", tmp_path / "o")
    view = synth.load(write_view(folder, design, case).parent)
    assert view.best["centre_distance"] == pytest.approx(synth.load(folder).best["centre_distance"])


def as_by_another_model(tmp_path, strength, least):
    """A front in a folder with no digests, as if a version with stronger steel had written it."""
    goals = '[objectives]\nminimise = ["mass"]\nmaximise = ["contact_safety"]\n'
    teeth = "teeth_1 = 20\nteeth_2 = 40\nmodule = 2\nhelix_angle = 0\nshift_1 = 0\nshift_2 = 0\n"
    steel = f"material.contact_limit = {strength}\n"
    study = 'problem = "gear-pair"\n[inputs]\ntorque = 20\nspeed = 1000\nlife = 1000\n' + steel
    study += f"[variables]\n{teeth}face_width = [14, 18, 24]\n{goals}"
    study += f"[limits]\ncontact_safety.min = {least}\n"
    (tmp_path / "s.toml").write_text(study)
    old = synth.run(tmp_path / "s.toml", out=tmp_path / "o", jobs=1)
    (tmp_path / "o" / ".drivesynth.written").unlink()
    replace(tmp_path / "o" / "study.toml", steel, "")
    return old


@pytest.mark.parametrize(
    ("strength", "least", "status", "kept"),
    [(1520, 1.2, "feasible", 3), (2000, 1.4, "infeasible", 0)],
)
def test_a_design_of_an_earlier_model_is_evaluated_anew(tmp_path, strength, least, status, kept):
    old = as_by_another_model(tmp_path, strength, least)
    view = synth.load(write_view(tmp_path / "o", 1, None).parent)
    assert (old.status, view.status, len(view.designs)) == ("optimal", status, kept)
    safety = old.designs[0]["contact_safety"] * 1500 / strength
    assert view.best["contact_safety"] == pytest.approx(safety, rel=0.01)
    assert view.tables["gears"][0]["contact_safety"] == view.best["contact_safety_1"]
    assert f"contact_limit was {strength}" in view.notes[0]


@pytest.mark.parametrize(
    ("old", "new"), [("torque = 20", "torque = 21"), ("min = 1.2", "min = 1.1"), ("18, 24", "18")]
)
def test_an_edit_is_told_from_an_earlier_model(tmp_path, old, new):
    as_by_another_model(tmp_path, 1520, 1.2)
    replace(tmp_path / "o" / "study.toml", old, new)
    with pytest.raises(synth.InputError, match="would mix old and new"):
        write_view(tmp_path / "o", 1, None)
