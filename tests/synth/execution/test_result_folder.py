import json
import shutil

import pytest

import synth
from tests.commands import AREAS, findings, rod_study


def run(folder, study="s.toml", out="out", **options):
    return synth.run(folder / study, load=folder / "rod.py", out=folder / out, **options)


@pytest.mark.parametrize("name", ["notes.txt", "result.json"])
def test_a_folder_of_other_files_is_left_as_it_is(tmp_path, name):
    rod_study(tmp_path, AREAS)
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / name).write_text('{"format": 1}')
    with pytest.raises(synth.InputError, match="not a drivesynth result"):
        run(tmp_path)
    assert [path.name for path in (tmp_path / "out").iterdir()] == [name]


def test_a_new_result_removes_our_old_files_and_no_others(tmp_path):
    rod_study(tmp_path, AREAS + "[sweep]\nload = [10]\n")
    run(tmp_path)
    (tmp_path / "out" / "mine.txt").write_text("keep")
    record = json.loads((tmp_path / "out" / "result.json").read_text())
    record["provenance"]["files"] += ["../rod.py", str(tmp_path / "rod.py")]
    (tmp_path / "out" / "result.json").write_text(json.dumps(record))
    rod_study(tmp_path, AREAS)
    run(tmp_path)
    assert not (tmp_path / "out" / "cases.csv").exists()
    assert (tmp_path / "out" / "mine.txt").exists()
    assert (tmp_path / "rod.py").exists()


@pytest.mark.parametrize("data", ["extras.csv", "../extras.csv", "designs.csv", "deep/extras.csv"])
def test_the_copy_of_the_study_runs_by_itself_with_its_data_and_overrides(tmp_path, data):
    rod_study(tmp_path, AREAS, f'load = 100\nextras = "{data}"\n', "studies/s.toml")
    table = tmp_path / "studies" / data
    table.parent.mkdir(exist_ok=True)
    table.write_text("mass (g)\n500\n")
    first = run(tmp_path, "studies/s.toml", overrides={"load": "0.2 kN"})
    table.unlink()
    shutil.move(tmp_path / "out", tmp_path / "moved")
    assert first.best["mass"] == 20.5
    assert findings(run(tmp_path, "moved/study.toml"))["best"] == findings(first)["best"]


def test_a_file_that_only_a_later_case_keeps_is_part_of_the_study(tmp_path):
    rod_study(tmp_path, AREAS + '[sweep]\ncases = "cases.csv"\n', 'extras = "own.csv"\n')
    (tmp_path / "cases.csv").write_text("load,extras\n100,other.csv\n100,\n")
    (tmp_path / "other.csv").write_text("mass\n5\n")
    for mass in (1, 2):
        (tmp_path / "own.csv").write_text(f"mass\n{mass}\n")
        assert [case["best"]["mass"] for case in run(tmp_path, jobs=1).cases] == [15, 10 + mass]


def test_a_fault_found_as_the_search_starts_leaves_no_folder(tmp_path):
    rod_study(tmp_path, AREAS + '[search]\ndriver = "cmaes"\n')
    with pytest.raises(synth.InputError, match="only real variables"):
        run(tmp_path, out="new/out")
    assert not (tmp_path / "new").exists()
