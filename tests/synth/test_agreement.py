"""`report --design` and `--case` never put old outputs beside new details."""

import shutil
from pathlib import Path

import pytest

import synth
from synth.views import write_view
from tests.commands import AREAS, rod_study

INPUTS = 'load = 100\nextras = "extras.csv"\n'
FRONT = AREAS + '[objectives]\nminimise = ["mass", "stress"]\n[tolerances]\narea = "1 %"\n'
SWEEP = AREAS + "[sweep]\nload = [20, 100]\n"
STORED = Path(__file__).parent / "stored"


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
