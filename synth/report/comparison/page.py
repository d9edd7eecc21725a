"""The comparison as one page that needs no network."""

from collections.abc import Sequence

from synth.model.result import Result
from synth.report import findings, plots
from synth.report.bars import margin_bar
from synth.report.comparison import overlay
from synth.report.comparison.differences import LETTERS, Comparison, OutputRow
from synth.report.headline import headline
from synth.report.limit_findings import Standing
from synth.report.markup import Html, aside, badge, collapsible, join, named, table, tag
from synth.report.page import document
from synth.report.sections import opening
from synth.report.sections.detail_tables import result_table

MARK = "<!-- Written by drivesynth compare. -->\n"


def page(comparison: Comparison) -> bytes:
    cards = (_card(*side) for side in comparison.sides)
    cautions = (tag("p", caution, class_="warning") for caution in comparison.cautions())
    sections = [
        ("inputs", "What differs in the studies", _inputs(comparison)),
        ("outputs", "Outputs", _outputs(comparison)),
        ("pictures", "Pictures and curves", plots.gallery(overlay.charts(comparison))),
        ("limits", "Limits", _limits(comparison)),
        ("tables", "Tables", _tables(comparison)),
    ]
    top = join([*cautions, tag("div", *cards, class_="beside")])
    return document("Two results compared", "compare", top, sections, MARK)


def _card(letter: str, result: Result, place: str) -> Html:
    return tag(
        "div",
        tag("h3", f"{letter}: {result.title}"),
        aside(" · ".join(filter(None, (place, result.problem)))),
        tag("p", tag("b", headline(result))),
        opening.verdict(result),
        opening.warnings(result),
        opening.unchecked(result),
        class_=f"side-{letter.lower()}",
    )


def _inputs(comparison: Comparison) -> Html:
    rows = [
        [named(shown), *texts] for shown, *texts in (*comparison.inputs(), *comparison.settings())
    ]
    if not rows:
        return tag("p", "No input, objective, limit or range that both have differs.")
    return table(["", *LETTERS], rows, words=(0, 1, 2))


def _outputs(comparison: Comparison) -> Html:
    def listing(rows: Sequence[OutputRow]) -> Html:
        cells = [[named(row.shown), *row[1:]] for row in rows]
        return table(["", *LETTERS, "B − A"], cells) if rows else Html()

    main, rest = comparison.outputs()
    others = collapsible(f"Other values that differ ({len(rest)})", listing(rest), printed=True)
    return join([listing(main), others if rest else ""])


def _limits(comparison: Comparison) -> Html:
    rows = [[named(shown), _standing(a), _standing(b)] for shown, a, b in comparison.limits()]
    return table(["Limit on", *LETTERS], rows) if rows else Html()


def _standing(standing: Standing | None) -> str:
    if standing is None:
        return ""
    state = [badge(standing.state), " "] if standing.state != "holds" else []
    against = tag("div", standing.limit_text, class_="aside")
    return join([*state, standing.quantity, margin_bar(standing), against])


def _tables(comparison: Comparison) -> Html:
    """Each table of the first result, and then its like in the second."""
    names = dict.fromkeys(name for each in comparison.results for name in findings.own_tables(each))
    return join(
        result_table(result, name, fold=True, prefix=f"{letter}: ")
        for name in names
        for letter, result, _ in comparison.sides
        if name in result.tables
    )
