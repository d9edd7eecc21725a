"""How safe it is: the builds of the Monte Carlo."""

from itertools import pairwise
from typing import Any

from synth.model.bounds import Bound, bounds_of
from synth.model.figures import Curve, Figure
from synth.model.result import PASSING_SHARE, Result
from synth.report import findings, plots
from synth.report.markup import Html, aside, breakable, join, table, tag
from synth.report.words import counted, label, listed, number, quantity, rough, share

_SPREADS = {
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
    method = (
        f"Each build draws every quantity below independently, {_SPREADS[found['distribution']]} "
        f"(Latin hypercube, seed {found['seed']}). The variables are not chosen anew, but what "
        "the model works out from the inputs follows them."
    )
    if found["unrated"]:
        method += f" {counted(found['unrated'], 'build')} could not be rated, and count as failing."
    return join(
        [
            tag("p", tag("b", findings.passing(result))),
            _tightened(result),
            aside(method),
            tag("div", tag("div", _influences(result)), _histogram(result), class_="beside"),
            _outputs(result),
        ]
    )


def _tightened(result: Result) -> Html:
    demands = [
        f"{row['limit']} "
        + findings.demand(
            Bound(row["limit"], row["side"], row["bound"]), result.units.get(row["limit"], "")
        )
        for row in result.tolerances["tightened"]
    ]
    text = f"To leave room for the tolerances, the search aimed at {listed(demands)}."
    return tag("p", text) if demands else Html()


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


def _band(row: dict[str, Any]) -> str:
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
            "" if row[PASSING_SHARE] is None else share(row[PASSING_SHARE]),
            *(row[key] for key in ("nominal", "mean", "min", "max")),
        ]
        for row in result.tolerances["outputs"]
    ]
    heads = ["Output", "Meet its limit", "Nominal", "Mean", "Least", "Most"]
    return join([tag("h3", "The builds, output by output"), table(heads, rows)])
