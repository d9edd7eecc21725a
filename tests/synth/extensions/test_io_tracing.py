"""Work is reused only while all that a user's model has read is as it was."""

import importlib
import logging
import sqlite3
import sys
from contextlib import closing

import pytest

import synth
from tests.synth.models import install, write

pytestmark = pytest.mark.usefixtures("own_imports")

MODEL = """
import dataclasses, functools, os, sqlite3, subprocess, sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
import numpy as np
import synth
HERE = Path({folder!r})
DATA = HERE / "k.txt"

class Inputs(synth.InputModel):
    case: int = synth.field("Tells cases apart", default=1)

@functools.cache
def read():
    return float({read})

def k_in(place):
    return read() if place == {place!r} else 0

K = k_in("import")

def build(inputs):
    k = [K, k_in("build"), k_in(f"case {{inputs.case}}")]

    def evaluate(d):
        with open(HERE / "calls", "a") as log:
            log.write(f"{{inputs.case}} ")
        return {{"k": sum(k) + k_in("evaluate") + 0 * d["x"], "cost": d["x"]}}

    def prepare(problem):
        k.append(k_in("prepare"))
        return problem

    def exact(problem, progress):
        k.append(k_in("exact"))

    def details(problem, design):
        return synth.Details(outputs={{"total": design["k"] + k_in("details")}})

    parts = dict(prepare=prepare, exact=exact, details=details)
    return synth.Problem({{"x": synth.Real(1, 2)}}, evaluate, minimise="cost", **parts)
"""
STUDY = 'problem = "part"\n[search]\ndriver = "auto"\nevaluations = 20\n'
SWEEP = "[sweep]\ncase = [1, 2, 3]\n"


def write_model(folder, read="DATA.read_text()", place="evaluate", rest=""):
    write(folder / "s.toml", STUDY + rest)
    write(folder / "model" / "part.py", MODEL.format(folder=str(folder), read=read, place=place))


def run(folder, **options):
    """The largest value that the model found, and the cases that it was called for."""
    (folder / "calls").write_text("")
    options = {"load": folder / "model" / "part.py", "out": folder / "out", "jobs": 1, **options}
    result = synth.run(folder / "s.toml", **options)
    totals = [case["best"]["total"] for case in result.cases] or [result.best["total"]]
    return max(totals), set(map(int, (folder / "calls").read_text().split()))


def check_follows(folder, change, **options):
    for value in (1, 2):
        change(value)
        assert run(folder, **options)[0] == value
    assert run(folder, **options) == (2, set())


def data_of(folder):
    return lambda value: write(folder / "k.txt", str(value))


@pytest.mark.parametrize("place", ["import", "build", "prepare", "exact", "evaluate", "details"])
def test_a_file_counts_wherever_the_model_reads_it(tmp_path, place):
    write_model(tmp_path, place=place)
    check_follows(tmp_path, data_of(tmp_path))


@pytest.mark.parametrize(
    ("place", "rest", "jobs"),
    [("case 2", SWEEP, 1), ("case 2", SWEEP, 2), ("evaluate", "runs = 2\n", 2)],
)
def test_a_file_counts_in_any_case_and_any_process(tmp_path, place, rest, jobs):
    write_model(tmp_path, place=place, rest=rest)
    check_follows(tmp_path, data_of(tmp_path), jobs=jobs)


@pytest.mark.parametrize(
    "read",
    [
        "np.loadtxt(DATA)",
        "np.fromfile(DATA, sep=' ')[0]",
        "__import__('pandas').read_csv(DATA, header=None).iloc[0, 0]",
        "open(DATA, 'r+').read()",
        "open('k.txt').read()",
    ],
)
def test_a_file_counts_however_it_is_read(tmp_path, monkeypatch, read):
    monkeypatch.chdir(tmp_path)
    write_model(tmp_path, read)
    check_follows(tmp_path, data_of(tmp_path))


def test_a_file_counts_in_the_engines_own_threads_and_the_work_is_still_reused(tmp_path):
    threads = "__import__('synth.authoring').authoring.map_in_threads"
    write_model(tmp_path, f"{threads}(lambda _: DATA.read_text(), range(20))[-1]")
    check_follows(tmp_path, data_of(tmp_path), jobs=2)


@pytest.mark.parametrize(
    "read",
    [
        "1 + (HERE / 'parts' / '2').exists()",
        "1 + os.path.isfile(HERE / 'parts' / '2')",
        "len(os.listdir(HERE / 'parts'))",
        "len(list(HERE.glob('parts/*')))",
    ],
)
def test_a_file_that_appears_counts(tmp_path, read):
    write_model(tmp_path, read)
    check_follows(tmp_path, lambda value: write(tmp_path / "parts" / str(value), ""))


@pytest.mark.parametrize(
    ("read", "jobs"),
    [("os.getenv('K', 1)", 1), ("os.getenv('K', 1)", 2), ("{**os.environ}.get('K', 1)", 1)],
)
def test_an_environment_variable_counts(tmp_path, monkeypatch, read, jobs):
    monkeypatch.delenv("K", raising=False)
    write_model(tmp_path, read, rest=SWEEP)
    check_follows(tmp_path, lambda value: value == 2 and monkeypatch.setenv("K", "2"), jobs=jobs)


def test_a_module_counts_though_its_name_is_computed(tmp_path):
    write_model(tmp_path, "sys.path.append(str(HERE / 'lib')) or __import__('ste' + 'els').K")
    check_follows(tmp_path, lambda value: write(tmp_path / "lib" / "steels.py", f"K = {value}"))


@pytest.mark.parametrize("jobs", [1, 2])
def test_an_installed_problem_remembers_nothing_from_run_to_run(tmp_path, jobs):
    write_model(tmp_path, rest=SWEEP)
    install(tmp_path / "site", (tmp_path / "model" / "part.py").read_text())
    check_follows(tmp_path, data_of(tmp_path), load=(), jobs=jobs)


def test_an_installed_problem_that_was_imported_untraced_is_solved_each_time(tmp_path):
    write_model(tmp_path, "1")
    install(tmp_path / "site", (tmp_path / "model" / "part.py").read_text(), "parts_in_use")
    module = importlib.import_module("parts_in_use.part")
    assert [run(tmp_path, load=()) for _ in range(2)] == [(1, {1})] * 2
    assert sys.modules["parts_in_use.part"] is module


@pytest.mark.parametrize(
    ("read", "cause"),
    [
        ("subprocess.check_output([sys.executable, '-Sc', 'print(1)'])", "another program"),
        ("sqlite3.connect(HERE / 'k.db').execute('select k from t').fetchone()[0]", "a database"),
        ("ThreadPoolExecutor().submit(DATA.read_text).result()", "a thread"),
        ("(DATA.read_text(), DATA.write_text(DATA.read_text() + ' '))[0]", "change as it runs"),
    ],
)
def test_what_cannot_be_traced_is_solved_each_time(tmp_path, caplog, read, cause):
    caplog.set_level(logging.INFO, "synth")
    write_model(tmp_path, read)
    write(tmp_path / "k.txt", "1")
    with closing(sqlite3.connect(tmp_path / "k.db")) as database:
        database.execute("create table t as select 1 as k")
    assert [run(tmp_path) for _ in range(2)] == [(1, {1})] * 2
    assert cause in caplog.text


def test_a_library_with_compiled_code_of_its_own_cannot_be_traced(tmp_path):
    write_model(tmp_path, "1")
    write(tmp_path / "site-packages" / "steels" / "__init__.py", "import steels_core")
    write(tmp_path / "site-packages" / "steels_core" / "__init__.py", "")
    sys.path.append(str(tmp_path / "site-packages"))
    with (tmp_path / "model" / "part.py").open("a") as model:
        model.write("import steels")
    assert [run(tmp_path)[1] for _ in range(2)] == [{1}, set()]
    write(tmp_path / "site-packages" / "steels_core" / "reader.pyd", "")
    with (tmp_path / "model" / "part.py").open("a") as model:
        model.write("\n")
    assert [run(tmp_path)[1] for _ in range(2)] == [{1}, {1}]


def test_a_copy_of_the_project_reads_its_own_files(tmp_path):
    for value in (1, 2):
        model = tmp_path / str(value) / "part.py"
        write_model(tmp_path, "Path(__file__).with_name('k.txt').read_text()")
        write(model, (tmp_path / "model" / "part.py").read_text())
        write(model.with_name("k.txt"), str(value))
        assert run(tmp_path, load=model)[0] == value


def interrupt_after(done):
    def interrupt(share):
        if share > done:
            raise KeyboardInterrupt

    return interrupt


@pytest.mark.parametrize(
    ("edited", "expected"), [("k.txt", (2, {1, 2, 3})), ("model/plot.py", (1, {3}))]
)
def test_finished_cases_last_as_long_as_what_they_read(tmp_path, edited, expected):
    write_model(tmp_path, place="case 2", rest=SWEEP)
    write(tmp_path / "k.txt", "1")
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path, progress=interrupt_after(0.5))
    write(tmp_path / edited, "2")
    assert run(tmp_path) == expected
    write(tmp_path / "k.txt", "3")  # the resumed run did not read it itself
    assert run(tmp_path)[0] == 3


def test_a_checkpoint_lasts_as_long_as_what_it_read(tmp_path):
    write_model(tmp_path, rest="runs = 2\n")
    write(tmp_path / "k.txt", "2")
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path, progress=interrupt_after(0.5))
    assert list(tmp_path.glob("out/.*/*state.npz"))
    write(tmp_path / "k.txt", "1")
    assert run(tmp_path)[0] == 1
