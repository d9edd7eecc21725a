"""The summary of a batch: README.md with the sources' claims, and index.html, which links reports.

It holds no date, time or version, so it changes only when a finding does.
"""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from synth._util.errors import InputError, together
from synth.execution.manifest import Manifest, writing_to
from synth.model.records import ClaimRecord
from synth.model.result import Result
from synth.report.files import REPORT
from synth.report.markup import Html, asset, table, tag
from synth.report.words import in_full, is_number, quantity, rough
from synth.studies.claims import kind_of

_MARK = b"<!-- Written by drivesynth run. -->"
_MARK_WITHIN = 100  # bytes from the start of the file
_NAMES = ("README.md", "index.html")
_MANIFEST = ".drivesynth.summary"
_HEADS = {
    "figure": ("Printed figure", "Source", "Printed", "We get", "Verdict"),
    "effect": ("Described effect", "Source", "Our test", "We get", "Verdict"),
    "own": ("Our own value", "Source", "Expected", "We get", "Verdict"),
    "unchecked": ("Not checked", "Source", "Reason"),
}
_TALLIED = {"figure": "Printed figures", "effect": "Described effects", "own": "Our own values"}


class Row(NamedTuple):
    kind: str  # a key of _HEADS
    verdict: str
    cells: Sequence[str]

    @property
    def is_listed(self) -> bool:
        """Our own values bear out no source, so README.md has them only when they fail."""
        return self.kind != "own" or self.verdict == "failed"


@dataclass(frozen=True)
class Entry:
    """What the summary keeps of one study."""

    title: str
    status: str
    claims: Sequence[Row] = ()
    has_report: bool = False

    @classmethod
    def of(cls, result: Result) -> "Entry":
        counts = Counter(case["status"] for case in result.cases)
        cases = ", ".join(f"{count:,} {status}" for status, count in sorted(counts.items()))
        claims = [c for c in result.claims if "output" in c or kind_of(c) != "own"]
        return cls(
            result.title,
            f"sweep of {cases}" if cases else result.status,
            [_row(claim, result.units.get(claim.get("output", ""), "")) for claim in claims],
            has_report=True,
        )

    def tally(self) -> str:
        return " ".join(_tally(self.claims))


def _tally(rows: Sequence[Row]) -> list[str]:
    """A sentence for each kind of claim."""
    counts = Counter((row.kind, row.verdict) for row in rows)
    sentences = []
    for kind, name in _TALLIED.items():
        verdicts = ("reproduced", "corrected", "held", "failed")
        if parts := [f"{counts[kind, word]} {word}" for word in verdicts if counts[kind, word]]:
            sentences.append(f"{name}: {', '.join(parts)}.")
    unchecked = counts["unchecked", "unchecked"]
    return sentences + [f"Not checked: {unchecked}."] * bool(unchecked)


def _row(claim: ClaimRecord, unit: str) -> Row:
    source, kind = claim.get("source", ""), kind_of(claim)
    verdict: str = claim["verdict"]
    if verdict == "unchecked":
        return Row(verdict, verdict, (claim["statement"], source, claim["unchecked"]))
    printed = in_full(claim.get("printed"))
    statement = claim.get("statement") or (printed if kind == "effect" else "")
    subject = f"{statement} ({claim['output']})" if statement else claim["output"]
    found = quantity(_rounded(claim["found"], claim.get("tolerance")), unit) or "not reported"
    stated = outcome = _terms(claim, unit, "value", "tolerance", "min", "max")
    if kind == "own":
        verdict = outcome = "failed" if verdict == "failed" else "held"
    elif kind == "effect":
        outcome = f"{verdict}. {claim['why']}" if verdict == "corrected" else verdict
    elif printed:
        corrected = f"corrected to {stated}. {claim['why']}"
        stated, outcome = printed, corrected if verdict == "corrected" else f"failed: not {stated}"
    else:  # the tolerance is ours, and so has no place under "Printed"
        stated = _terms(claim, unit, "value", "min", "max")
        within = _terms(claim, unit, "tolerance")
        outcome = f"{verdict} ({within})" if within else verdict
    return Row(kind, verdict, (subject, source, stated, found, outcome))


def _terms(claim: Mapping[str, Any], unit: str, *keys: str) -> str:
    leads = {"value": "", "tolerance": "± ", "min": "≥ ", "max": "≤ "}
    if "min" in claim and "max" in claim:
        leads |= {"min": "", "max": "to "}
    terms = [
        leads[key] + (rough if key == "tolerance" else in_full)(claim[key])
        for key in keys
        if key in claim
    ]
    return " ".join([*terms, unit]).rstrip() if terms else ""


def _rounded(value: Any, tolerance: float | None) -> Any:
    """To the figures that the claim is about. Later ones may differ from machine to machine."""
    if not (is_number(value) and isinstance(value, float)):
        return value
    if tolerance:
        return round(value, -math.floor(math.log10(tolerance / 2))) + 0.0
    return float(f"{round(value, 6):.3g}") + 0.0


def check_summary_writable(folder: Path) -> None:
    for path in (folder / name for name in _NAMES):
        with writing_to(folder):
            if path.exists() and not (path.is_file() and _MARK in path.read_bytes()[:_MARK_WITHIN]):
                message = "is not drivesynth's, so it is left as it is. Choose another --out."
                raise InputError(message, file=str(path))


def write_summary(folder: Path, entries: Mapping[str, Entry]) -> None:
    """`entries` are by the path of each result folder within `folder`. An edited file is kept."""
    entries = dict(sorted(entries.items()))
    check_summary_writable(folder)
    texts = dict(zip(_NAMES, (_markdown(entries), _index(entries)), strict=True))
    with writing_to(folder):
        manifest = Manifest(folder / _MANIFEST)
        manifest.adopt(dict.fromkeys(texts, ()))
        errors = manifest.replace({name: t.encode(errors="replace") for name, t in texts.items()})
    if errors:
        raise together(list(errors.values()))


def _headline(entries: Mapping[str, Entry], listed_only: bool) -> str:
    rows = [row for entry in entries.values() for row in entry.claims]
    studies = "1 study." if len(entries) == 1 else f"{len(entries)} studies."
    return " ".join([studies, *_tally([row for row in rows if row.is_listed or not listed_only])])


def _escape_markdown(text: str) -> str:
    """Safe from Markdown and from the HTML within it."""
    plain = " ".join(str(text).split()).replace("&", "&amp;").replace("<", "&lt;")
    return re.sub(r"[\\`*|\[\]~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", plain)


def _markdown_table(heads: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    lines = [heads, ["---"] * len(heads), *(map(_escape_markdown, row) for row in rows)]
    return ["", *(f"| {' | '.join(line)} |" for line in lines)] if rows else []


def _markdown(entries: Mapping[str, Entry]) -> str:
    lines = [_MARK.decode(), "# Results", "", _headline(entries, listed_only=True), ""]
    lines += [
        "A *printed figure* is a number that the source gives. A *described effect* is a trend or",
        "a relation that it states, which we test with numbers of our own, often on assumed data.",
        "Either is *reproduced* when our result agrees, and *corrected* when it does not and the",
        "study says why. Values that we computed ourselves are checked too, but listed only if",
        "they fail. The run also writes `index.html`, which links each study's report.",
    ]
    for name, entry in entries.items():
        lines += ["", f"## {_escape_markdown(entry.title)}"]
        lines += ["", f"{_escape_markdown(name)}: {_escape_markdown(entry.status)}."]
        for kind, heads in _HEADS.items():
            rows = [row.cells for row in entry.claims if row.kind == kind and row.is_listed]
            lines += _markdown_table(heads, rows)
    return "\n".join(lines) + "\n"


def _index(entries: Mapping[str, Entry]) -> str:
    rows = []
    for name, entry in entries.items():
        link = tag("a", entry.title, href=f"{quote(name)}/{REPORT}")
        rows.append((link if entry.has_report else entry.title, name, entry.status, entry.tally()))
    head = tag(
        "head",
        Html('<meta charset="utf-8"><meta name="viewport" content="width=device-width">'),
        tag("title", "Results"),
        tag("style", asset("report.css")),
    )
    listing = table(("Report", "Study", "Status", "Claims"), rows, words=range(4))
    headline = tag("p", _headline(entries, listed_only=False))
    body = tag("main", tag("h1", "Results"), headline, listing)
    return f"<!DOCTYPE html>\n{_MARK.decode()}\n{tag('html', head, tag('body', body), lang='en')}\n"
