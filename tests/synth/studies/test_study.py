import os
import pickle
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from synth import InputError
from synth.studies.source import StudyFile
from synth.studies.study import check_study
from tests.studies import CAR, ISO_EXAMPLE, edited, run_text
from tests.synth.winch import STUDY, check, refusal, registered, study_file  # noqa: F401

FROM_FILE = STUDY.partition("lifts")[0] + 'lifts = "duty.csv"\n'


@pytest.mark.parametrize(
    ("old", "new", "key", "fix"),
    [
        ("speed", "sped", "inputs.sped", 'Did you mean "speed"?'),
        ("speed", "drum_speed", "inputs.drum_speed", 'Did you mean "speed"?'),
        ("hours", "huors", "inputs.lifts[2].huors", 'Did you mean "hours"?'),
        ("hours", "colour", "inputs.lifts[2].colour", "Use one of: load, hours."),
        ("[inputs]", "[input]", "input", 'Did you mean "inputs"?'),
        ('speed = "30 rpm"', "", "inputs.speed", 'Add it, like "30 rpm".'),
        (', diameter = "8 mm"', "", "inputs.rope.diameter", 'Add it, like "8 mm".'),
        ('problem = "winch"', "", "problem", "drivesynth list"),
        ("winch", "gear-pear", "problem", 'Did you mean "gear-pair"?'),
        ("30 rpm", "30 mm", "inputs.speed", '"1.5 rpm"'),
        ("30 rpm", "-30 rpm", "inputs.speed", "above 0 rpm and at most 5000 rpm"),
        ('"30 rpm"', "nan", "inputs.speed", "finite"),
        ('"30 rpm"', "inf", "inputs.speed", "finite"),
        ('"30 rpm"', "true", "inputs.speed", "must be a number"),
        ('"30 rpm"', "2026-05-01", "inputs.speed", "must be a number"),
        ('"30 rpm"', "[30]", "inputs.speed", "not a list"),
        ("2 kN", "2 kg", "inputs.lifts[2].load", "kgf"),
        ("fibre-core", "fibre-cor", "inputs.rope.kind", 'Did you mean "fibre-core"?'),
        ('{ kind = "fibre-core", diameter = "8 mm" }', "8", "inputs.rope", "must be a table"),
        ("speed =", "ratios = [2, 0.5]\nspeed =", "inputs.ratios[2]", "at least 1"),
        ("speed =", 'braked = "perhaps"\nspeed =', "inputs.braked", "true or false"),
        ("speed =", "Speed = 3\nspeed =", "inputs.speed", "twice"),
        ("speed =", "centre_height = 5\nspeed =", "inputs.centre_height", "Raise it"),
        ("speed =", "radius = 80\nspeed =", "inputs.radius", "under [variables]"),
        ("speed =", "diameter = 8\nspeed =", "inputs.diameter", "under [inputs.rope]"),
        ("speed =", "claims = []\nspeed =", "inputs.claims", "at the top"),
        ("[inputs]", "braked = true\n[inputs]", "braked", "under [inputs]"),
    ],
)
def test_a_mistake_is_one_error_with_the_file_the_key_and_the_fix(old, new, key, fix):
    (error,) = refusal(STUDY.replace(old, new)).errors
    assert (error.file, error.key) == ("s.toml", key)
    assert fix in error.message


def test_all_errors_come_together_one_to_a_line():
    text = STUDY.replace("30 rpm", "30 mm").replace("diameter", "diametr")
    error = refusal(
        f'titel = "x"\n{text}[variables]\nlayers = 1.5\nraduis = 80\n'
        '[objectives]\nminimise = "torqe"\n[limits]\ntorque = { min = "1 N", max = nan }\n'
        '[search]\ndriver = "nsga4"\nruns = 0\n[[claims]]\noutput = "torque"\nvalue = 1\n'
    )
    assert sorted(line.split(": ")[1] for line in str(error).splitlines()) == [
        "claims[1]",
        "inputs.rope.diametr",
        "inputs.speed",
        "limits.torque.max",
        "limits.torque.min",
        "objectives.minimise",
        "search.driver",
        "search.runs",
        "titel",
        "variables.layers",
        "variables.raduis",
    ]
    assert str(pickle.loads(pickle.dumps(error))) == str(error)


@pytest.mark.parametrize(
    ("text", "key", "certain"),
    [
        (STUDY.replace("2 kN", "2 s"), "inputs.lifts[2].load", ["knot_3", "layers", "radius"]),
        (
            STUDY.replace("fibre-core", "fibre-cor"),
            "inputs.rope.kind",
            ["knot_3", "layers", "radius"],
        ),
        (FROM_FILE, "inputs.lifts", ["radius"]),
        (STUDY + "centre_height = 1\n", "inputs.centre_height", ["radius"]),
    ],
)
def test_beside_a_bad_input_come_only_the_errors_that_are_certain(text, key, certain):
    error = refusal(text + '[variables]\nknot_2 = 0.5\nknot_3 = 1\nlayers = 9\nradius = "1 kg"')
    assert [one.key for one in error.errors] == [key, *(f"variables.{name}" for name in certain)]


def test_a_bad_claim_does_not_hide_another():
    error = refusal(f'claims = [{{ outpt = "torque", max = 1 }}, {{ output = "torque" }}]\n{STUDY}')
    assert [one.key for one in error.errors] == ["claims[1].outpt", "claims[2]"]


def test_a_flood_of_errors_is_cut_short():
    lines = str(refusal(STUDY + "".join(f"key_{n} = 1\n" for n in range(5000)))).splitlines()
    assert len(lines) == 31
    assert "more errors" in lines[-1]


def test_keys_and_choices_in_any_case_separator_or_english():
    study = check(
        'Problem = "winch"\n[INPUTS]\nSpeed = 30\nCenter-Height = "1 ft"\nratios = 3\n'
        'Rope = { KIND = "Fiber Core", Diameter = 8 }\nlifts = [{ Load = 1000 }]\n'
        '[Variables]\nFinish = "Galvanized"\nknot1 = 0.5\n[Objectives]\nMaximize = "Torque"\n'
        '[Limits]\nTorque = { Max = 5 }\n[Search]\nDriver = "NSGA-II"\n'
    )
    assert (study.inputs.centre_height, study.inputs.ratios) == (304.8, [3])
    assert study.inputs.rope.kind == "fibre-core"
    assert study.problem.variables["finish"].values == ("galvanised",)
    assert study.problem.variables["knot_1"].values == (0.5,)
    assert (study.problem.maximise, study.problem.limits["torque"].max) == (("torque",), 5)
    assert study.search.driver == "nsga2"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "title", "speed"),
    [
        *((e, "Лебідка 15°", "30 min⁻¹") for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("cp1252", "Winde für Kräne – 15°", "180 °/s"),
        ("cp1251", "Лебідка", "30 об/мин"),
    ],
)
def test_encodings_and_line_ends(encoding, title, speed, end):
    text = f'title = "{title}"\n{STUDY}'.replace("30 rpm", speed).replace("\n", end)
    study = check(text.encode(encoding))
    assert (study.title, study.inputs.speed) == (title, 30)
    assert any(encoding[2:] in note for note in study.notes) == encoding.startswith("cp")


def test_a_lone_cyrillic_unit_shows_the_code_page():
    study = check(f'{STUDY}[limits]\ntorque = {{ max = "407 Н·м" }}'.encode("cp1251"))
    assert study.problem.limits["torque"].max == 407


def test_no_break_spaces_between_the_tokens_are_spaces():
    assert check(STUDY.replace(" = ", "\xa0=\xa0")).inputs == check().inputs


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("torque = 407 N*m", 'double quotes: "407 N*m"'),
        ("torque = 407Nm  # at the input", 'double quotes: "407Nm"'),
        ("drum = { width = 2, radius = 8 mm }", 'double quotes: "8 mm"'),
        ("speeds = [5 m/s, 8 m/s]", 'double quotes: "5 m/s"'),
        ("kind = helical", 'double quotes: "helical"'),
        ("torque = “407 N*m”", "curly"),
        ('torque = "407 N*m”', "curly"),
        (r'curve = "C:\Users\me\engine.csv"', "forward slashes"),
        (r'curve = "data\engine.csv"', "forward slashes"),
        (r"curve = C:\data\engine.csv", "forward slashes"),
        ("ratio = 2,95", "point for decimals"),
        ("gear = { ratio = 2,95, hours = 1 }", "point for decimals"),
        ("ratio = .5", "0.5"),
        ("braked = True", "true in small letters"),
        ('radius = "11""', '"11 in"'),
        ('title = "Winch', "not closed"),
        ("torque: 407", "colon"),
        ("centre height = 3", "underscores"),
        ("torque =", "missing"),
        ("speed = 31", "already given"),
        ("[inputs]", "already given"),
        ("// a remark", "#"),
        ("ratios = [1 2]", "comma"),
    ],
)
def test_a_syntax_error_gives_the_line_and_a_hint(line, hint):
    (error,) = refusal(f"{STUDY}{line}\n").errors
    assert (error.file, error.key) == ("s.toml", "line 7")
    assert hint in error.message


def test_syntax_errors_come_together():
    error = refusal(STUDY.replace('"', ""))
    assert [one.key for one in error.errors] == ["line 1", "line 4", "line 5", "line 6"]


@pytest.mark.parametrize(
    ("extra", "limit"),
    [
        ("a = " + "[" * 5000 + "]" * 5000, "16 levels"),
        ("a = " + "[" * 20 + "]" * 20, "16 levels"),
        ("a" + ".a" * 200_000 + " = 1", "16 levels"),
        ("ratios = [" + "2," * 10_001 + "]", "10,000"),
        ("centre_height = " + "9" * 5000, "too long"),
        ("braked = 0x" + "f" * 5000, "too long"),
        ("[search]\nevaluations = 1e12", "100000000"),
        ("[search]\nevaluations = 1e6\nruns = 101", "100,000,000"),
    ],
    ids=range(8),
)
def test_size_limits(extra, limit):
    assert limit in str(refusal(STUDY + extra))


def test_files_over_the_size_limits_are_refused(tmp_path):
    for name, size in (("s.toml", 1_000_001), ("duty.csv", 20_000_001)):
        with (tmp_path / name).open("wb") as file:
            file.truncate(size)
    with pytest.raises(InputError, match="larger than 1 MB"):
        StudyFile.read(tmp_path / "s.toml")
    assert "larger than 20 MB" in str(refusal(FROM_FILE, tmp_path))


@pytest.mark.parametrize("written", ['"data/duty.csv"', r"'data\duty.csv'"])
def test_a_table_is_found_beside_the_study_and_travels_with_it(tmp_path, written):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "duty.csv").write_text("Weight;hours\n1000,0;\n2 kN;3\n")
    study = check(FROM_FILE.replace('"duty.csv"', written), tmp_path)
    assert study.inputs.model_dump() == check().inputs.model_dump()
    assert study.notes == ['duty.csv: the column "Weight" gives no unit, so N is used.']
    (tmp_path / "data" / "duty.csv").unlink()
    assert check_study(pickle.loads(pickle.dumps(study.file))).inputs == study.inputs


def test_a_tables_errors_name_the_key_the_file_and_the_cell(tmp_path):
    (tmp_path / "duty.csv").write_text("load\n1\n-2\n")
    first, second = str(refusal(FROM_FILE.replace("30 rpm", "0"), tmp_path)).splitlines()
    assert 'inputs.lifts: duty.csv: line 3, column "load": -2 N is out of range' in first
    assert "inputs.speed" in second


@pytest.mark.parametrize(
    ("written", "fix"),
    [
        ('"dutty.csv"', 'Did you mean "duty.csv"?'),
        ('"other.xlsx"', "study's folder"),
        (r'"data\new.csv"', "forward slashes"),
        ('"."', "not a file"),
        ('""', "not a file"),
    ],
)
def test_a_wrong_path_is_explained(tmp_path, written, fix):
    (tmp_path / "duty.csv").write_text("load\n1\n")
    (error,) = refusal(FROM_FILE.replace('"duty.csv"', written), tmp_path).errors
    assert error.key == "inputs.lifts"
    assert fix in error.message


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "duty.csv")
    assert "not a file" in str(refusal(FROM_FILE, tmp_path))


def test_implausible_values_are_noted_each_time_and_logged_once(caplog):
    text = STUDY.replace("8 mm", "0.008").replace("2 kN", "2") + "ratios = [2, 400]\n"
    file = study_file(text + "[variables]\nmodule = 0.003\nradius = 160\nfleet_angle = 2\n")
    notes = check_study(file).notes
    assert [note.split(": ")[1] for note in notes] == [
        "inputs.rope.diameter",
        "inputs.lifts[2].load",
        "inputs.ratios[2]",
        "variables.module",
    ]
    assert "0.003 mm is far from the usual 1 to 3 mm" in notes[-1]
    assert check_study(file).notes == notes
    assert [record.levelname for record in caplog.records] == ["WARNING"] * 4


def test_a_point_that_may_group_thousands_draws_a_warning():
    study = check(STUDY.replace("30 rpm", "1.450 rpm").replace("8 mm", "1.250 in"))
    assert study.inputs.speed == 1.45
    assert study.notes == [
        'Warning: inputs.speed: "1.450 rpm" is read as 1.45 rpm. '
        "If you mean 1450, leave out the point."
    ]


def test_a_syntax_error_mentions_a_guessed_encoding():
    assert "UTF-8" in str(refusal(f'title = "表"\n{STUDY}'.encode("cp932")))


@pytest.mark.parametrize(
    ("study", "old", "new", "words"),
    [
        (CAR, "torque =", "torqe =", ["inputs.torqe", '"torque"']),
        (CAR, 'speed = "3000 rpm"', "", ["inputs.speed", "Add it"]),
        (CAR, "407 N*m", "407 N", ["inputs.torque", "N*m"]),
        (CAR, "ratio = 2.95", "ratio = 0.1", ["inputs.gears[1].ratio", "at least"]),
        (ISO_EXAMPLE, '"500 mm"', '"50 mm"', ["centre_distance"]),
    ],
)
def test_a_bad_gear_study_writes_nothing(tmp_path, study, old, new, words):
    with pytest.raises(InputError) as caught:
        run_text(tmp_path, edited(study, (old, new)), out=tmp_path / "out")
    assert all(word in str(caught.value) for word in ["study.toml", *words])
    assert [path.name for path in tmp_path.iterdir()] == ["study.toml"]


def test_the_command_prints_a_line_for_each_error_and_exits_with_2(tmp_path):
    text = edited(CAR, ("torque =", "torqe ="), ("3000 rpm", "3,000 rpm"))
    (tmp_path / "bad.toml").write_text(text, encoding="utf-8")
    command = [sys.executable, "-m", "synth", "run", "bad.toml"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    first, second = done.stderr.splitlines()
    assert "bad.toml: inputs.torqe: " in first
    assert "bad.toml: inputs.speed: " in second
    assert [path.name for path in tmp_path.iterdir()] == ["bad.toml"]


def ours_or_nothing(action):
    try:
        action()
    except InputError as error:
        assert all(line.isprintable() and line for line in str(error).split("\n"))


@given(st.binary() | st.text() | st.text("ab1 =\n[]{},.\"'\\#“"), st.integers(0, len(STUDY)))
@settings(max_examples=100)
def test_any_content_gives_a_study_or_our_error(content, place):
    content = content if isinstance(content, bytes) else content.encode()
    ours_or_nothing(lambda: check(content))
    ours_or_nothing(lambda: check(STUDY[:place].encode() + content + STUDY[place:].encode()))


NAMES = st.sampled_from(
    [
        "speed",
        "rope",
        "kind",
        "diameter",
        "lifts",
        "load",
        "ratios",
        "braked",
        "radius",
        "layers",
        "module",
        "finish",
        "torque",
        "min",
        "max",
        "minimise",
        "driver",
        "seed",
        "output",
        "value",
        "tolerance",
        "printed",
        "why",
        "statement",
        "unchecked",
    ]
) | st.text(max_size=3)
VALUES = st.recursive(
    NAMES | st.floats() | st.integers(-9, 99) | st.booleans() | st.dates(),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(NAMES, inner, max_size=3),
    max_leaves=5,
)
SECTIONS = ["problem", "title", "inputs", "variables", "objectives", "limits", "search", "claims"]


@given(st.sampled_from(SECTIONS), NAMES, VALUES)
@settings(max_examples=150)
def test_any_value_at_any_key_gives_a_study_or_our_error(section, name, value):
    file = study_file()
    table = file.parse()
    entry = {"output": "torque", "max": 1, name: value}
    inner = [entry] if section == "claims" else {**table.get("inputs", {}), name: value}
    for content in (value, {name: value}, inner):
        ours_or_nothing(lambda content=content: check_study(file, {**table, section: content}))
