"""No command removes an input, a user's edit or another study's result."""

import shutil
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import synth
from synth.execution.manifest import Manifest, path_keys
from tests.commands import AREAS, calls, rod_study

FRONT = AREAS + '[objectives]\nminimise = ["mass", "stress"]\n'
FILES = ["results.xlsx", "designs.csv", "report.html", "study.toml", "result.json"]
OUT = Path("results/s")


def contents(folder):
    return {file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def edit(path):
    path.write_bytes(path.read_bytes() + b"\n")
    return path.read_bytes()


def as_released(folder):
    """Version 0.1.0 kept no digests."""
    (folder / ".drivesynth.written").unlink()


NAMES = st.sampled_from(["a.csv", "a-kept.csv", "a-new.csv", "data/b.csv"])
RUNS = st.tuples(st.sets(NAMES), st.sets(NAMES), st.sets(NAMES))


@settings(max_examples=20)
@given(st.lists(RUNS, max_size=5))
def test_whatever_is_saved_read_and_written_the_users_work_stays(runs):
    with tempfile.TemporaryDirectory() as place:
        folder = Path(place)
        (folder / "data").mkdir()
        for number, (saved, read, names) in enumerate(runs):
            for name in saved:
                (folder / name).write_text(f"user {number} {name}")
            inputs = {folder / n: (folder / n).read_bytes() for n in read if (folder / n).exists()}
            users = {text for text in contents(folder) if text.startswith(b"user")}
            manifest = Manifest(folder / ".record", path_keys(inputs))
            files = manifest.avoid_inputs(
                {name: f"run {number}".encode() for name in sorted(names)}
            )
            faults = manifest.replace(files, remove=manifest.digests.keys() - files.keys())
            assert users <= contents(folder)
            assert {path: path.read_bytes() for path in inputs} == inputs
            assert all((folder / n).read_bytes() == files[n] for n in files.keys() - faults.keys())


@pytest.mark.parametrize(
    ("flags", "released"), [((), False), (("--fresh",), False), (("--set", "load=50"), True)]
)
def test_edited_files_are_kept_under_another_name(drivesynth, tmp_path, caplog, flags, released):
    rod_study(tmp_path, AREAS)
    drivesynth("run", "s.toml")
    if released:
        as_released(OUT)
    edits = {name: edit(OUT / name) for name in FILES}
    (OUT / "mine.txt").write_text("mine")
    assert drivesynth("run", "s.toml", *flags)[0] == 0
    for name, content in edits.items():
        kept = name.replace(".", "-kept.")
        assert (OUT / kept).read_bytes() == content != (OUT / name).read_bytes()
        assert kept in caplog.text
    drivesynth("run", "s.toml", "--set", "load=20")
    assert len(list(OUT.glob("[a-z]*"))) == 2 * len(FILES) + 1


def test_of_a_released_folder_only_what_may_be_edited_is_kept(drivesynth, tmp_path):
    rod_study(tmp_path, AREAS)
    drivesynth("run", "s.toml")
    as_released(OUT)
    rod_study(tmp_path, AREAS, "load = 50\n")
    drivesynth("run", "s.toml")
    assert [path.name for path in OUT.glob("*kept*")] == ["study-kept.toml"]
    assert synth.load(OUT).best["area"] == 5


def test_edits_outlast_report_a_stale_view_and_a_batchs_summary(drivesynth, tmp_path):
    for name in ("s.toml", "t.toml"):
        rod_study(tmp_path, FRONT, name=name)
    drivesynth("run", "s.toml", "t.toml", "--jobs", "1")
    drivesynth("report", str(OUT), "--design", "1")
    edited = ("s/report.html", "s/design-1/designs.csv", "README.md", "index.html")
    edits = {edit(Path("results", name)) for name in edited}
    drivesynth("report", str(OUT))
    drivesynth("run", "s.toml", "t.toml", "--jobs", "1", "--set", "load=50")
    assert edits <= contents(Path("results"))
    assert len(list(Path("results").rglob("*kept*"))) == len(edited)
    assert [path.name for path in OUT.glob("design-1/[a-z]*")] == ["designs-kept.csv"]
    assert drivesynth("report", str(OUT), "--design", "1")[0] == 0


@pytest.mark.parametrize("name", ["designs.csv", "extras.csv"])
@pytest.mark.parametrize("use", ['extras = "{}"\n', '[sweep]\ncases = "{}"\n'])
def test_an_input_in_the_result_folder_stays(drivesynth, tmp_path, caplog, name, use):
    Path("extras.csv").write_text("mass\n1\n")
    rod_study(tmp_path, AREAS, 'load = 100\nextras = "extras.csv"\n')
    drivesynth("run", "s.toml")
    table = "load\n50\n" if "sweep" in use else "mass\n2\n"
    (OUT / name).write_text(table)
    rod_study(tmp_path, use.format(f"results/s/{name}") + AREAS)
    for _ in range(2):
        assert drivesynth("run", "s.toml", "--fresh")[0] == 0
        assert (OUT / name).read_text() == table
    assert (OUT / "designs-new.csv").exists() == ("is an input" in caplog.text) == (name in FILES)


def test_a_study_that_runs_within_its_result_folder_stays(drivesynth, tmp_path):
    rod_study(tmp_path, AREAS)
    drivesynth("run", "s.toml")
    mine = edit(OUT / "study.toml")
    for flags in ((), ("--set", "load=50")):
        assert drivesynth("run", str(OUT / "study.toml"), "--out", str(OUT), *flags)[0] == 0
        assert (OUT / "study.toml").read_bytes() == mine
    drivesynth("run", "s.toml")
    assert (OUT / "study-kept.toml").read_bytes() == mine


def test_a_batch_spares_the_inputs_of_all_its_studies(drivesynth, tmp_path):
    rod_study(tmp_path, AREAS)
    drivesynth("run", "s.toml")
    table = (OUT / "designs.csv").read_bytes()
    rod_study(tmp_path, AREAS, "load = 50\n")
    rod_study(tmp_path, AREAS, 'load = 1\nextras = "results/s/designs.csv"\n', "t.toml")
    assert drivesynth("run", "s.toml", "t.toml", "--jobs", "1")[0] == 0
    assert (OUT / "designs.csv").read_bytes() == table


@pytest.mark.parametrize("name", ["results.xlsx", "study.toml", "result.json"])
def test_a_file_that_is_open_elsewhere_holds_up_nothing(drivesynth, tmp_path, monkeypatch, name):
    monkeypatch.setenv("CALLS", "calls")
    rod_study(tmp_path, AREAS)
    drivesynth("run", "s.toml")
    old, plain_open = {name: (OUT / name).read_bytes() for name in FILES}, Path.open

    def locked_open(path, mode="r", *arguments, **options):
        if path.name == name and not mode.startswith("rb"):
            raise PermissionError(13, "Permission denied")
        return plain_open(path, mode, *arguments, **options)

    rod_study(tmp_path, AREAS, "load = 50\n")
    with monkeypatch.context() as excel:
        excel.setattr(Path, "open", locked_open)
        status, _, errors = drivesynth("run", "s.toml")
    assert (status, f"{name}: cannot be replaced" in errors) == (2, True)
    assert [name for name in FILES if (OUT / name).read_bytes() == old[name]] == [name]
    Path("calls").unlink()
    assert (drivesynth("run", "s.toml")[0], calls(Path("calls"))) == (0, [])
    assert (OUT / name).read_bytes() != old[name]
    assert sorted(path.name for path in OUT.glob("[a-z]*")) == sorted(FILES)


def test_a_users_file_with_one_of_our_names_stays(drivesynth, tmp_path):
    rod_study(tmp_path, AREAS)
    drivesynth("run", "s.toml")
    (OUT / "cases.csv").write_text("mine")
    rod_study(tmp_path, AREAS + "[sweep]\nload = [10]\n")
    for _ in range(2):
        assert "cases.csv: is not drivesynth's" in drivesynth("run", "s.toml")[2]
    assert (OUT / "cases.csv").read_text() == "mine"


@pytest.mark.parametrize("released", [False, True])
def test_studies_of_one_name_keep_their_own_results(drivesynth, tmp_path, monkeypatch, released):
    def run(folder, load):
        rod_study(Path(), AREAS, f'load = {load}\nfault = "of {folder}"\n', f"{folder}/g.toml")
        assert drivesynth("run", f"{folder}/g.toml")[0] == 0
        return {path.name: synth.load(path).best["area"] for path in Path("results").iterdir()}

    Path("project").mkdir()
    monkeypatch.chdir("project")
    run("a", 10)
    if released:
        as_released(Path("results/g"))
    assert run("b", 20) == {"g": 1, "g-b": 2}
    assert run("a", 50) == {"g": 5, "g-b": 2}
    shutil.copytree(".", tmp_path / "moved")
    monkeypatch.chdir(tmp_path / "moved")
    assert run("b", 100) == {"g": 5, "g-b": 10}
    Path("b").rename("c")
    drivesynth("run", "c/g.toml")
    assert run("c", 200) == {"g": 5, "g-b": 20}
