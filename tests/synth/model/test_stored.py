"""Results and studies of each released format keep opening. Never write these files again."""

import json
from pathlib import Path

import pytest
from pytest import approx

import synth

FOLDERS = sorted((Path(__file__).parents[1] / "stored").iterdir())


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_stored_result_opens_whole_and_its_study_still_gives_it(folder, tmp_path):
    stored, result = json.loads((folder / "result.json").read_bytes()), synth.load(folder)
    again = json.loads(result.to_json())
    assert {key: again[key] for key in stored} == stored
    result.write_report(tmp_path / "report.html")
    assert "A stored result" in (tmp_path / "report.html").read_text(encoding="utf-8")
    best = synth.run(folder / "study.toml", jobs=1).best
    assert {name: best[name] for name in result.best} == approx(result.best, rel=1e-5, abs=1e-5)
