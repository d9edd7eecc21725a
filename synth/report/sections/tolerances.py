"""How safe it is: the Monte Carlo samples, which the report calls builds."""

from itertools import pairwise

from synth.model.bounds import Bound, bounds_of
from synth.model.figures import Curve, Figure
from synth.model.records import Influence
from synth.model.result import PASSING_SHARE, Result
from synth.report import findings, plots
from synth.report.markup import Html, aside, breakable, join, table, tag
from synth.report.words import counted, label, listed, number, quantity, rough, yield_percent

_DISTRIBUTIONS = {
    "uniform": "evenly over its tolerance",
    "normal": "from a normal distribution whose ±3σ is its tolerance",
}


def safety(result: Result) -> Html:
    found = result.tolerances
    if not found:
        if result.status == "infeasible" or result.cases:
            return Html()
        return tag(
            "p",
            "No tolerances were tried: every figure here is for the nominal design. A "
            "[tolerances] table in the study gives the share of builds that meet every limit.",
        )
    distribution = _DISTRIBUTIONS[found["distribution"]]
    method = (
        f"Each build draws every quantity below independently, {distribution} "
        f"(Latin hypercube, seed {found['seed']}). The variables are not chosen anew, but what "
        "the model works out from the inputs follows them."
    )
    if found["unrated"]:
        method += (
            f" {counted(found['unrated'], 'build')} had no finite outputs, and count as failing."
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
        targets.append(f"{name} {findings.requirement(bound, result.units.get(name, ''))}")
    text = f"To leave room for the tolerances, the search aimed at {listed(targets)}."
    return tag("p", text) if targets else Html()


def _influences(result: Result) -> Html:
    rows = [
        [breakable(row["key"]), _band(row), f"{rough(row['influence'])} %", _bar(row["influence"])]
        for row in result.tolerances["influences"]
    ]
    decisive = result.tolerances["decisive"]
    about = (
        f"Influence is the share of the scatter in {listed(decisive)} that each explains."
        if decisive
        else "None of these moves an objective or a limited output."
    )
    heads = ["Quantity", "Tolerance", "Influence", ""]
    return join([tag("h3", "What matters most"), table(heads, rows), aside(about)])


def _band(row: Influence) -> str:
    unit = "%" if row["relative"] else row["unit"]
    if row["minus"] == row["plus"]:
        return f"±{quantity(row['plus'], unit)}"
    return f"−{number(row['minus'])}/+{quantity(row['plus'], unit)}"


def _bar(percent: float) -> Html:
    return tag("span", tag("i", style=f"width:{percent:.0f}%"), class_="bar")


def _histogram(result: Result) -> Html:
    if not (histogram := result.tolerances["histogram"]):
        return Html()
    name, edges, counts = histogram["output"], histogram["edges"], histogram["counts"]
    curves = [Curve("builds", [(a + b) / 2 for a, b in pairwise(edges)], counts, "bars")]
    reach = edges[-1] - edges[0]
    curves += [
        Curve("limit", [bound.value] * 2, [0, 1.05 * max(counts)], "dashed")
        for bound in bounds_of(result.limits)
        if bound.name == name and edges[0] - 2 * reach < bound.value < edges[-1] + 2 * reach
    ]
    return plots.draw(
        Figure(f"{name} over the builds", label(name, result.units), "Builds", curves)
    )


def _outputs(result: Result) -> Html:
    rows = [
        [
            breakable(label(row["output"], result.units)),
            "" if row[PASSING_SHARE] is None else yield_percent(row[PASSING_SHARE]),
            *(row[key] for key in ("nominal", "mean", "min", "max")),
        ]
        for row in result.tolerances["outputs"]
    ]
    heads = ["Output", "Meet its limit", "Nominal", "Mean", "Least", "Most"]
    return join([tag("h3", "The builds, output by output"), table(heads, rows)])
