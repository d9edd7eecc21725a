"""report.html: one file that needs no network. A notebook gets the same parts, in brief."""

from importlib.util import find_spec
from pathlib import Path

from synth.model.result import Result
from synth.report import findings
from synth.report.markup import Html, aside, asset, bullets, join, tag
from synth.report.sections import answer, checks, front, limits, sweep, tolerances
from synth.report.words import subsample

# The page may fetch nothing, whatever finds its way into it.
_CONTENT_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
_SECTIONS = (
    ("cases", "The cases", sweep.sweep),
    ("answer", "The answer", answer.answer),
    ("pictures", "Picture and curves", answer.pictures),
    ("trade-off", "The trade-off", front.trade_off),
    ("why", "Why this design", limits.reasons),
    ("safety", "How safe it is", tolerances.safety),
    ("checks", "Search, claims and inputs", checks.checks),
)
_NOTEBOOK_ROWS = 7


def page(result: Result) -> bytes:
    title = result.title or "Design report"
    sections = [(key, name, body) for key, name, write in _SECTIONS if (body := write(result))]
    body = join(
        [
            tag("h1", title),
            aside(" · ".join(filter(None, ("drivesynth", result.problem)))),
            tag("nav", *(tag("a", name, href=f"#{key}") for key, name, _ in sections)),
            tag("noscript", tag("p", "The plots need JavaScript. Open this file in a browser.")),
            *(tag("section", tag("h2", name), body, id=key) for key, name, body in sections),
        ]
    )
    head = [
        Html('<meta charset="utf-8">'),
        Html('<meta name="viewport" content="width=device-width, initial-scale=1">'),
        Html(f'<meta http-equiv="Content-Security-Policy" content="{_CONTENT_POLICY}">'),
        tag("title", title),
        tag("style", asset("report.css")),
    ]
    start = f'<!DOCTYPE html>\n<html lang="en-GB">{tag("head", *head)}<body>{tag("main", body)}'
    end = f"{tag('script', asset('report.js'))}</body></html>\n"
    # Only a page with a plot carries the 5 MB that draws it.
    library = b"<script>%b</script>" % _plotly() if "<figure" in body else b""
    return start.encode(errors="replace") + library + end.encode()


def brief(result: Result) -> str:
    """Tables alone, in the notebook's own style: no script, and little to store."""
    front = subsample(findings.front_rows(result), _NOTEBOOK_ROWS)
    parts = [
        tag("h3", result.title) if result.title else "",
        tag("p", tag("b", result.status), f": {findings.status(result)}."),
        answer.conflict(result),
        sweep.cases(result, _NOTEBOOK_ROWS) if result.cases else "",
        answer.values(result, findings.shown_names(result)),
        answer.detail_table(f"front, of {len(result.designs):,} designs", front, result.units)
        if len(front) > 1
        else "",
        *(answer.detail_table(n, rows, result.units, True) for n, rows in result.tables.items()),
        limits.margins(result),
        tag("p", findings.tolerance_yield(result)) if result.tolerances else "",
        checks.claims(result),
        bullets(result.notes),
    ]
    # These classes keep MathJax from reading "$" in a name as the start of a formula.
    return str(tag("div", *parts, class_="tex2jax_ignore mathjax_ignore"))


def _plotly() -> bytes:
    """The script that the plotly package ships, read without importing the package."""
    package = find_spec("plotly")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("the report needs the package plotly", name="plotly")
    return (Path(package.origin).parent / "package_data" / "plotly.min.js").read_bytes()
