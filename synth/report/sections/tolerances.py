"""How safe it is: the Monte Carlo samples."""

from itertools import pairwise

from synth.model.bounds import Bound
from synth.model.figures import Curve, Figure
from synth.model.records import Influence
from synth.model.result import PASSING_SHARE, Result
from synth.report import findings, plots
from synth.report.bars import bar
from synth.report.display import Display, Shown
from synth.report.limit_findings import requirement
from synth.report.markup import Html, aside, join, named, table, tag
from synth.report.words import counted, listed, number, rough, yield_percent

_DISTRIBUTIONS = {
    "uniform": "evenly over its tolerance",
    "normal": "from a normal distribution whose ±3σ is its tolerance",
}


def safety(result: Result) -> Html:
    found = result.tolerances
    if not found:
        return Html()
    distribution = _DISTRIBUTIONS[found["distribution"]]
    method = (
        f"Each Monte Carlo sample draws every quantity below independently, {distribution} "
        f"(Latin hypercube, seed {found['seed']}). The variables are not chosen anew, but what "
        "the model works out from the inputs follows them."
    )
    if found["unrated"]:
        method += (
            f" {counted(found['unrated'], 'sample')} had no finite outputs, and count as failing."
        )
    return join(
        [
            tag("p", tag("b", findings.tolerance_yield(result))),
            _tightened(result),
            aside(method),
            tag("div", tag("div", _influences(result)), _histogram(result), class_="beside"),
            _outputs(result),
        ]
    )


def _tightened(result: Result) -> Html:
    targets = []
    for row in result.tolerances["tightened"]:
        name = row["limit"]
        bound = Bound(name, row["side"], row["bound"])
        targets.append(f"{name} {requirement(bound, Display(result)[name])}")
    text = f"To allow for the tolerances, the search kept to {listed(targets)}."
    return tag("p", text) if targets else Html()


def _influences(result: Result) -> Html:
    display, rows = Display(result), []
    for row in result.tolerances["influences"]:
        shown = display.key(row["key"], "%" if row["relative"] else row["unit"])
        influence = join([f"{rough(row['influence'])} %", bar(row["influence"] / 100)])
        rows.append([named(shown), _band(row, shown), influence])
    decisive = [display[name].in_a_sentence for name in result.tolerances["decisive"]]
    about = (
        f"Influence is the share of the variance in {listed(decisive)} that each explains."
        if decisive
        else "None of these moves an objective or a limited output."
    )
    heads = ["Quantity", "Tolerance", "Influence"]
    return join([tag("h3", "What matters most"), table(heads, rows), aside(about)])


def _band(row: Influence, shown: Shown) -> str:
    minus, plus = (number(side * shown.conversion.scale) for side in (row["minus"], row["plus"]))
    return shown.with_unit(f"±{plus}" if minus == plus else f"−{minus}/+{plus}")


def _histogram(result: Result) -> Html:
    if not (histogram := result.tolerances["histogram"]):
        return Html()
    display, edges, counts = Display(result), histogram["edges"], histogram["counts"]
    shown = display[histogram["output"]]
    curves = [Curve("samples", [(a + b) / 2 for a, b in pairwise(edges)], counts, "bars")]
    reach = edges[-1] - edges[0]
    curves += [
        Curve("limit", [bound.value] * 2, [0, 1.05 * max(counts)], "dashed")
        for bound in shown.bounds
        if edges[0] - 2 * reach < bound.value < edges[-1] + 2 * reach
    ]
    figure = Figure(f"{shown.label} over the samples", "", "Samples", curves)
    return plots.draw(plots.chart_of(figure, display, x=shown))


def _outputs(result: Result) -> Html:
    rows = []
    for row in result.tolerances["outputs"]:
        shown, share = Display(result)[row["output"]], row[PASSING_SHARE]
        values = shown.numbers([row[key] for key in ("nominal", "mean", "min", "max")])
        rows.append(
            [named(shown, with_unit=True), "" if share is None else yield_percent(share), *values]
        )
    heads = ["Output", "Meet its limit", "Nominal", "Mean", "Minimum", "Maximum"]
    return join([tag("h3", "The samples, output by output"), table(heads, rows)])
