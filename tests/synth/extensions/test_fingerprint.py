"""No edit to a user's model leaves an earlier result, or earlier code, in use."""

import importlib
import os
import time

import pytest

import synth
from problems.gears.layshaft import split
from synth.extensions.fingerprint import check_same_code, packages_of
from tests.synth.models import install, write

pytestmark = pytest.mark.usefixtures("own_imports")

MODEL = """
import sys
from pathlib import Path
import synth
HERE = Path(__file__).parent
{top}

class Inputs(synth.InputModel):
    pass

def build(inputs):
    with open(HERE.parent / "builds.log", "a") as log:
        log.write(".")
    {within}
    variables = {{"x": synth.Real(1, 2)}}
    return synth.Problem(variables, lambda d: {{"k": {k} + 0 * d["x"]}}, minimise="k")
"""
STUDY = 'problem = "part"\n[search]\nevaluations = 20\n'


def solve(folder, **options):
    options = {"load": folder / "model" / "part.py", "out": folder / "out", **options}
    return synth.run(folder / "s.toml", **options)


@pytest.mark.parametrize(
    ("edited", "top", "within", "k"),
    [
        ("model/steels.py", "import steels", "", "steels.K"),
        ("model/steels.py", "", "from steels import K", "K"),
        ("model/steels/results/k.py", "from steels.results.k import K", "", "K"),
        (
            "lib/steels.py",
            "sys.path.append(str(HERE.parent / 'lib')); import steels",
            "",
            "steels.K",
        ),
        ("model/k.txt", "K = int((HERE / 'k.txt').read_text()[4:])", "", "K"),
        ("k.txt", "", "K = int((HERE.parent / 'k.txt').read_text()[4:])", "K"),
    ],
)
def test_what_a_loaded_file_imports_or_reads_is_part_of_it(tmp_path, edited, top, within, k):
    write(tmp_path / "model" / "part.py", MODEL.format(top=top, within=within, k=k))
    write(tmp_path / "s.toml", STUDY)
    for value in (1, 2):
        write(tmp_path / edited, f"K = {value}")
        result = solve(tmp_path)
        assert result.best["k"] == value
    assert solve(tmp_path).provenance == result.provenance


def test_warm_workers_follow_another_folders_module_of_the_same_name(tmp_path):
    model = MODEL.format(top="import steels", within="", k="steels.K")
    for folder, value in (("a", 1), ("b", 2)):
        write(tmp_path / folder / "model" / "part.py", model)
        write(tmp_path / folder / "model" / "steels.py", f"K = {value}")
        write(tmp_path / folder / "s.toml", f"{STUDY}runs = 2\n")
        assert solve(tmp_path / folder, jobs=2).best["k"] == value


def test_warm_workers_follow_a_module_that_is_reloaded(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    for value in (1, 20):
        write(tmp_path / "steels.py", f"def rate(d): return {{'k': {value} + 0 * d['x']}}")
        steels = importlib.reload(importlib.import_module("steels"))
        problem = synth.Problem({"x": synth.Real(1, 2)}, steels.rate, minimise="k")
        assert synth.solve(problem, evaluations=20, runs=2, jobs=2).best["k"] == value


def test_an_installed_problem_is_solved_again_when_a_library_of_it_is_replaced(tmp_path):
    install(tmp_path / "site", MODEL.format(top="import steels", within="", k="steels.K"))
    write(tmp_path / "site" / "steels.py", "K = 1")
    write(tmp_path / "s.toml", STUDY)
    first, again = (solve(tmp_path, load=()) for _ in range(2))
    assert (first.best["k"], first.provenance) == (1, again.provenance)
    os.utime(tmp_path / "site" / "steels.py", (time.time() - 9,) * 2)
    assert solve(tmp_path, load=()).provenance["fingerprint"] != first.provenance["fingerprint"]


def test_an_installed_problem_that_cannot_be_imported_says_so(tmp_path):
    install(tmp_path / "site", "import absent_library")
    write(tmp_path / "s.toml", STUDY)
    with pytest.raises(synth.InputError, match=r"parts\.part.*absent_library"):
        solve(tmp_path, load=())


def test_a_worker_with_another_version_of_a_module_refuses():
    check_same_code(packages_of(split) | {"used_only_for_plots": "0"})
    with pytest.raises(synth.InputError, match='package "problems"'):
        check_same_code({"problems": "0"})
