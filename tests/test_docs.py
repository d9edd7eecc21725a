"""Every example in the manual runs, and what is generated is up to date."""

import re
import runpy
import shlex
import shutil
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path

import pytest

import synth
from synth.studies.plan import make_plan
from synth.studies.source import StudyFile
from tests.commands import command
from tests.problems.conformance import undeclared
from tests.studies import STUDIES

ROOT = STUDIES.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?^```(\w+)\n(.*?)^```", re.M | re.S)
FOUND = re.compile(r"(\| (?:.*? \| ){3})(-?[\d.]+(?:e[-+]\d+)?)(.*)")  # a number in the fourth cell


def examples(page):
    return [
        (name, language, code)
        for name, language, code in BLOCK.findall(page.read_text(encoding="utf-8"))
        if name
        or language == "python"
        or (language == "toml" and re.search("^problem =", code, re.M))
        or (language == "sh" and code.startswith("drivesynth"))
    ]


def shell(folder, line):
    words, _, target = line.partition(" > ")
    done = command(folder, *shlex.split(words, comments=True)[1:])
    assert done.returncode == 0, done.stderr
    if target:
        (folder / target.split()[0]).write_text(done.stdout, encoding="utf-8")


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_a_pages_examples_run_in_order(page, tmp_path, monkeypatch):
    shutil.copytree(STUDIES, tmp_path / "studies")
    monkeypatch.chdir(tmp_path)
    names = {}
    for name, language, code in examples(page):
        if name:
            Path(name).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(code, names)
        elif language == "toml":
            Path("example.toml").write_text(code, encoding="utf-8")
            result = synth.run("example.toml", jobs=1)
            assert result.status != "infeasible"
            assert all(claim["verdict"] != "failed" for claim in result.claims)
        else:
            for line in code.splitlines():
                shell(tmp_path, line)


def test_every_link_leads_somewhere():
    broken = [
        f"{page.name}: {target}"
        for page in PAGES
        for target in re.findall(r"\]\((?!https?:|#)([^)#\s]+)", page.read_text(encoding="utf-8"))
        if not (page.parent / target).exists()
    ]
    assert broken == []


def test_the_reference_is_up_to_date():
    pages = runpy.run_path(ROOT / "docs" / "write_reference.py")["pages"]()
    stale = [path.name for path, text in pages.items() if path.read_text(encoding="utf-8") != text]
    assert stale == [], "run: python docs/write_reference.py"


def differences(written, committed):
    """The lines of two summaries that disagree.

    A number under "We get" may differ by 1 %, or by one in its last figure, as it does between
    processors. All else comes from the study files, and must be the same.
    """

    def agree(line, other):
        rows = FOUND.fullmatch(line), FOUND.fullmatch(other)
        if not all(rows) or rows[0].group(1, 3) != rows[1].group(1, 3):
            return line == other
        new, old = (Decimal(row[2]) for row in rows)
        last_figure = Decimal(10) ** min(number.as_tuple().exponent for number in (new, old))
        return abs(new - old) <= max(abs(old) / 100, last_figure)

    lines = zip_longest(written.splitlines(), committed.splitlines(), fillvalue="(no line)")
    return [pair for pair in lines if not agree(*pair)]


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("8.62", "8.7", True),
        ("8.62", "15.7", False),
        ("0.1", "0.101", False),
        ("rep", "cor", False),
    ],
)
def test_only_what_we_get_has_a_tolerance_in_the_summary(old, new, same):
    row = "| gain_3 | A \\| B 2003 | ≥ 0.1 % | 8.62 % | reproduced |"
    assert (differences(row.replace(old, new), row) == []) == same


def test_every_claim_holds_every_output_is_declared_and_the_summary_is_up_to_date(tmp_path):
    done = command(tmp_path, "run", STUDIES)
    assert done.returncode == 0, done.stdout + done.stderr
    written, committed = (folder / "results" / "README.md" for folder in (tmp_path, ROOT))
    texts = (path.read_text(encoding="utf-8") for path in (written, committed))
    assert differences(*texts) == [], "run: make reproduce"
    for path in STUDIES.rglob("*.toml"):
        result = synth.load(tmp_path / "results" / path.relative_to(STUDIES).with_suffix(""))
        assert undeclared(make_plan(StudyFile.read(path), {}).study.problem, result) == [], path
