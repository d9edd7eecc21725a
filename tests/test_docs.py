"""Every example in the manual runs, and what is generated is up to date.

A comment on the line above a block says what the block is:

    <!-- file: NAME -->      the text of a file
    <!-- add to: NAME -->    more text for the end of that file
    <!-- printed -->         the starts of lines that the commands just above have printed
    <!-- quoted: NAME -->    lines of a file that they wrote, or rows of its tables if it is HTML
"""

import re
import runpy
import shlex
import shutil
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path

import pytest
from typer.testing import CliRunner

import synth
from synth.cli.app import app
from synth.studies.plan import make_plan
from synth.studies.source import StudyFile
from tests.commands import command
from tests.problems.conformance import undeclared
from tests.studies import STUDIES

ROOT = STUDIES.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"(?:<!-- ([a-z ]+)(?:: (\S+))? -->\n)?^```(\w+)\n(.*?)^```", re.M | re.S)
FOUND = re.compile(r"(\| (?:.*? \| ){3})(-?[\d.]+(?:e[-+]\d+)?)(.*)")  # a number in the fourth cell


def examples(page):
    return [
        (role, name, language, code)
        for role, name, language, code in BLOCK.findall(page.read_text(encoding="utf-8"))
        if role
        or language == "python"
        or (language == "toml" and re.search("^problem =", code, re.M))
        or (language == "sh" and code.startswith("drivesynth"))
    ]


def shell(line):
    """Run a `drivesynth` line, and return what it prints."""
    words, _, target = line.partition(" > ")
    arguments = shlex.split(words, comments=True)[1:]
    if "--load" in arguments:  # it would leave its folder on this process's sys.path
        done = command(Path.cwd(), *arguments)
        status = done.returncode
    else:
        no_workers = ["--jobs", "1"] if arguments[0] == "run" else []
        done = CliRunner().invoke(app, arguments + no_workers, catch_exceptions=False)
        status = done.exit_code
    assert status == 0, done.stdout + done.stderr
    if target:
        Path(target.split()[0]).write_text(done.stdout, encoding="utf-8")
    return done.stdout


def close(new, old):
    """Within 1 %, or one in the last figure, as a result may differ between processors."""
    new, old = Decimal(new), Decimal(old)
    last_figure = Decimal(10) ** min(number.as_tuple().exponent for number in (new, old))
    return abs(new - old) <= max(abs(old) / 100, last_figure)


def is_printed(quote, output):
    """Whether a line starts with these words.

    A number with two decimals or more need only be close. Counts and stock sizes, such as 156 teeth
    or 1.1 kg, must be the same.
    """

    def agree(word, quoted):
        decimals = all(re.fullmatch(r"-?\d+\.\d\d+", each) for each in (word, quoted))
        return close(word, quoted) if decimals else word == quoted

    wanted = quote.split()
    lines = (line.split() for line in output.splitlines())
    return any(len(words) >= len(wanted) and all(map(agree, words, wanted)) for words in lines)


def words_of_each_line(path):
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".html":
        text = re.sub("<[^>]*>", " ", re.sub("</?tr>", "\n", text))
    return [line.split() for line in text.splitlines()]


@pytest.mark.parametrize(
    "page", list(filter(examples, PAGES)), ids=lambda page: page.relative_to(ROOT).as_posix()
)
def test_a_pages_examples_run_in_order(page, tmp_path, monkeypatch):
    shutil.copytree(STUDIES, tmp_path / "studies")
    for table in page.parent.glob("*.csv"):
        shutil.copy(table, tmp_path)
    monkeypatch.chdir(tmp_path)
    names, output = {}, ""
    for role, name, language, code in examples(page):
        if role == "file":
            Path(name).write_text(code, encoding="utf-8")
        elif role == "add to":
            Path(name).write_text(Path(name).read_text(encoding="utf-8") + code, encoding="utf-8")
        elif role == "printed":
            assert [line for line in code.splitlines() if not is_printed(line, output)] == [], (
                output
            )
        elif role == "quoted":
            lines = words_of_each_line(Path(name))
            assert [line for line in code.splitlines() if line.split() not in lines] == []
        elif role:
            pytest.fail(f"unknown comment above a block: {role}")
        elif language == "python":
            exec(code, names)
        elif language == "toml":
            Path("example.toml").write_text(code, encoding="utf-8")
            result = synth.run("example.toml", jobs=1)
            assert result.status != "infeasible"
            assert all(claim["verdict"] != "failed" for claim in result.claims)
        else:
            output = "".join(map(shell, code.splitlines()))


@pytest.mark.parametrize(
    ("quote", "holds"),
    [
        ("Mass 17.73 kg", True),
        ("Mass 17.80", True),
        ("Mass 18.00 kg", False),
        ("Mass 17.73 lb", False),
        ("Teeth 156", True),
        ("Teeth 155", False),
        ("Teeth 156 mm", False),
    ],
)
def test_a_quoted_line_must_be_printed(quote, holds):
    assert is_printed(quote, "  Mass    17.73 kg  mass\n  Teeth   156\n") == holds


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in PAGES:
        for link in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"\s]+)', prose(page)):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.relative_to(ROOT)}: {link}")
    assert broken == []


def test_the_reference_is_up_to_date():
    pages = runpy.run_path(ROOT / "docs" / "write_reference.py")["pages"]()
    stale = [path.name for path, text in pages.items() if path.read_text(encoding="utf-8") != text]
    assert stale == [], "run: python docs/write_reference.py"


def differences(written, committed):
    """The lines of two summaries that disagree.

    A number under "We get" need only be close. All else comes from the study files, and must be
    the same.
    """

    def agree(line, other):
        rows = FOUND.fullmatch(line), FOUND.fullmatch(other)
        if not all(rows) or rows[0].group(1, 3) != rows[1].group(1, 3):
            return line == other
        return close(*(row[2] for row in rows))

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
