"""report.html: one file that needs no network. A notebook gets the same parts, in brief."""

from collections.abc import Sequence

from synth.model.result import Result
from synth.report import findings, plots
from synth.report.display import Display
from synth.report.headline import headline
from synth.report.markup import Html, aside, asset, bullets, html_file, join, tag
from synth.report.sections import answer, checks, front, limits, opening, shop, sweep, tolerances
from synth.report.sections.detail_tables import detail_table, result_table
from synth.report.words import subsample

# The page may fetch nothing, whatever finds its way into it.
_CONTENT_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
_SCRIPTS = ("axes.js", "marks.js", "charts.js", "controls.js", "report.js")
_NOTEBOOK_ROWS = 7


def page(result: Result) -> bytes:
    display = Display(result)
    charts = plots.within_budget([plots.chart_of(figure, display) for figure in result.figures])
    # The picture of the design is its first drawing, or else its first figure.
    picture = min(charts, key=lambda chart: not chart.to_scale, default=None)
    sections = [
        ("cases", "The cases", sweep.sweep(result)),
        ("answer", "The design", answer.answer(result)),
        ("pictures", "Pictures and curves", plots.gallery([c for c in charts if c is not picture])),
        ("trade-off", "The trade-off", front.trade_off(result)),
        ("why", "Why this design", limits.reasons(result)),
        ("safety", "How safe it is", tolerances.safety(result)),
        ("shop", "For the shop", shop.shop(result)),
        ("checks", "Search, claims and inputs", checks.checks(result)),
    ]
    title = result.title or "Design report"
    return document(title, result.problem, opening.opening(result, picture), sections)


def document(
    title: str, kind: str, top: Html, sections: Sequence[tuple[str, str, Html]], mark: str = ""
) -> bytes:
    """Each section is an id, a heading and a body; an empty one is left out. `mark` is markup."""
    sections = [section for section in sections if section[2]]
    body = join(
        [
            tag("h1", title),
            aside(" · ".join(filter(None, ("drivesynth", kind)))),
            tag("noscript", tag("p", "The plots need JavaScript. Open this file in a browser.")),
            top,
            tag("nav", *(tag("a", name, href=f"#{key}") for key, name, _ in sections)),
            *(tag("section", tag("h2", name), body, id=key) for key, name, body in sections),
        ]
    )
    script = tag("script", Html('"use strict";\n'), *map(asset, _SCRIPTS))
    return html_file(title, _CONTENT_POLICY, "report.css", join([tag("main", body), script]), mark)


def brief(result: Result) -> str:
    """Tables alone, in the notebook's own style: no script, and little to store."""
    front = subsample(findings.front_rows(result), _NOTEBOOK_ROWS)
    front_title = f"Front of {len(result.designs):,} designs"
    parts = [
        tag("h3", result.title) if result.title else "",
        tag("p", headline(result)),
        tag("p", tag("b", result.status), f": {findings.status(result)}."),
        opening.conflict(result),
        sweep.cases(result, _NOTEBOOK_ROWS) if result.cases else "",
        answer.values(result, findings.shown_names(result)),
        detail_table(front_title, front, Display(result).__getitem__) if len(front) > 1 else "",
        *(result_table(result, name, fold=True) for name in result.tables),
        limits.margins(result),
        tag("p", findings.tolerance_yield(result)) if result.tolerances else "",
        checks.claims(result),
        bullets(result.notes),
    ]
    # These classes keep MathJax from reading "$" in a name as the start of a formula.
    return str(tag("div", *parts, class_="tex2jax_ignore mathjax_ignore"))
