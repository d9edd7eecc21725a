import json

import pytest

import synth
from tests.commands import AREAS, ROD, command, rod_study, start
from tests.studies import CAR

CLAIM = '[[claims]]\noutput = "mass"\nvalue = {}\ntolerance = 0.1\nsource = "A <b>|paper"\n'


def test_the_car_gearbox_from_the_shell(tmp_path):
    done = command(tmp_path, "run", CAR)
    assert done.returncode == 0
    assert max(map(len, done.stdout.splitlines())) <= 80
    for word in ("optimal", "75.5", "Teeth", "Module", "Helix", "Profile shift", "Root safety"):
        assert word in done.stdout
    folder = tmp_path / "results" / "car-gearbox"
    assert (folder / "study.toml").read_bytes() == CAR.read_bytes()
    assert len((folder / "meshes.csv").read_text().splitlines()) == 6


@pytest.mark.parametrize(
    ("inputs", "rest", "status", "words"),
    [
        ("load = 100\n", CLAIM.format(10), 0, "reproduced"),
        ("load = 100\n", CLAIM.format(11), 1, "FAILED"),
        ('load = "1 mm"\n', "", 2, "s.toml: inputs.load"),
        ("load = 9000\n", "", 3, "stress"),
        ("", "[sweep]\nload = [100, 9000]", 0, "infeasible"),
        ("", "[sweep]\nload = [100, -1]", 1, "invalid"),
        ("", "[sweep]\nload = [8000, 9000]", 3, "infeasible"),
        ('load = 1\nfault = "raise"\n', "", 1, "too thick. The design was: area = 40.0 mm^2"),
    ],
)
def test_exit_statuses(drivesynth, tmp_path, inputs, rest, status, words):
    rod_study(tmp_path, AREAS + rest, inputs)
    found, out, errors = drivesynth("run", "s.toml", "--jobs", "1")
    assert found == status
    assert words in out + errors
    assert (tmp_path / "results").exists() == bool(out)


def test_json_is_the_record_and_nothing_else(drivesynth, tmp_path):
    rod_study(tmp_path, AREAS)
    _, out, _ = drivesynth("run", "s.toml", "--json", "--set", "load=0.2 kN", "--out", "o")
    assert out == (tmp_path / "o" / "result.json").read_text()
    assert json.loads(out)["best"]["area"] == 20


def test_a_users_problem_is_listed_and_has_a_template(drivesynth, tmp_path):
    rod_study(tmp_path)
    assert "A rod in tension." in drivesynth("list")[1]
    (tmp_path / "new.toml").write_text(drivesynth("new", "rod")[1])
    assert drivesynth("run", "new.toml", "--set", "search.evaluations=200")[0] == 0


@pytest.mark.parametrize(
    ("source", "words"), [("x = (", "SyntaxError"), ("\n1 / 0", "line 2"), ("", "has no Inputs")]
)
def test_a_broken_problem_file_is_bad_input(drivesynth, tmp_path, source, words):
    (tmp_path / "rod.py").write_text(source)
    status, _, errors = drivesynth("list")
    assert (status, "rod.py" in errors, words in errors) == (2, True, True)


def test_a_batch_goes_past_a_bad_study_and_sums_up_the_claims(drivesynth, tmp_path):
    misprint = CLAIM.format(10) + 'printed = "12 kg"\nwhy = "A slip."\n'
    unchecked = '[[claims]]\nstatement = "It lasts"\nunchecked = "No data."\nsource = "p. 3"\n'
    rod_study(tmp_path, AREAS + misprint + unchecked, name="all/a.toml")
    rod_study(tmp_path, AREAS, "", name="all/b.toml")
    rod_study(tmp_path, AREAS + "[sweep]\nload = [10, 20]\n", name="all/c.toml")
    rod_study(tmp_path, AREAS, name="all/d.toml")
    status, out, errors = drivesynth("run", "all", "--json", "--jobs", "2")
    assert (status, len(json.loads(out)), "b.toml: inputs.load" in errors) == (2, 3, True)
    summary = (tmp_path / "results" / "README.md").read_text(encoding="utf-8")
    assert (
        "| mass | A &lt;b>\\|paper | 12 kg | 10 kg | corrected to 10 ± 0.1 kg. A slip." in summary
    )
    assert "| It lasts | p. 3 | No data. |" in summary
    assert 'href="c/report.html"' in (tmp_path / "results" / "index.html").read_text()
    drivesynth("run", "all", "--fresh", "--jobs", "1")
    assert (tmp_path / "results" / "README.md").read_text(encoding="utf-8") == summary


def test_a_batch_never_replaces_another_readme(drivesynth, tmp_path):
    for name in ("a.toml", "b.toml"):
        rod_study(tmp_path, AREAS, name=name)
    (tmp_path / "README.md").write_text("mine")
    assert drivesynth("run", "a.toml", "b.toml", "--out", ".")[0] == 2
    assert (tmp_path / "README.md").read_text() == "mine"


def test_reports_of_a_design_and_of_a_case_last_until_the_study_changes(drivesynth, tmp_path):
    front = '[objectives]\nminimise = ["mass", "stress"]\n'
    rod_study(tmp_path, AREAS + front)
    drivesynth("run", "s.toml", "--out", "o")
    (tmp_path / "o" / "report.html").unlink()
    assert drivesynth("report", "o")[0] == 0
    assert (tmp_path / "o" / "report.html").exists()
    assert drivesynth("report", "o", "--design", "3")[0] == 0
    assert synth.load(tmp_path / "o" / "design-3").best["area"] == 40
    assert drivesynth("report", "o", "--design", "4")[0] == 2
    rod_study(tmp_path, AREAS + "[sweep]\nload = [10, 50]\n")
    drivesynth("run", "s.toml", "--out", "o", "--jobs", "1")
    assert not (tmp_path / "o" / "design-3").exists()
    assert drivesynth("report", "o", "--case", "2")[0] == 0
    assert synth.load(tmp_path / "o" / "case-2").best["area"] == 5


def test_studies_of_one_name_are_told_apart_by_their_folders(drivesynth, tmp_path):
    for year in ("2025", "2026"):
        rod_study(tmp_path, AREAS, name=f"{year}/s.toml")
    assert drivesynth("run", "2025", "2026", str(tmp_path / "2026/s.toml"), "--jobs", "1")[0] == 0
    assert [path.parts[-3] for path in sorted(tmp_path.glob("results/*/s/*.json"))] == [
        "2025",
        "2026",
    ]


def test_what_a_file_prints_as_it_loads_stays_out_of_the_json(drivesynth, tmp_path):
    rod_study(tmp_path, AREAS)
    (tmp_path / "rod.py").write_text(f"{ROD}print('hello')")
    assert json.loads(drivesynth("run", "s.toml", "--json")[1])["status"] == "optimal"


def test_a_reader_that_has_gone_changes_no_exit_status(tmp_path):
    rod_study(tmp_path, AREAS)
    with start(tmp_path, "run", "s.toml", "--load", "rod.py") as process:
        process.stdout.close()
        assert process.wait(timeout=60) == 0
