"""Why this design: the limits, their margins, and what each one that binds costs."""

from synth.model.result import Result
from synth.report import findings
from synth.report.bars import margin_bar
from synth.report.display import Display
from synth.report.limit_findings import Standing, relaxation_gain, standings
from synth.report.markup import Html, aside, badge, join, named, table, tag
from synth.report.words import is_number, listed

_METHODS = {
    "exact": "by the exact search, run again with the limit relaxed",
    "search": "by the problem's own search, run again with the limit relaxed; it is no proof",
    "local": "by a local search from this design, so a distant design might gain more",
}
_AT_RANGE_END = 1e-6  # of the range


def reasons(result: Result) -> Html:
    ends = _range_ends(result)
    held = f"At an end of their range, so a wider one may do better: {listed(ends)}."
    return join(
        [
            margins(result) or tag("p", "This study has no limits."),
            _sensitivities(result),
            _skipped_sensitivities(result),
            tag("p", held) if ends else Html(),
        ]
    )


def margins(result: Result) -> Html:
    every = standings(result)
    rows = [_margin_row(each) for each in every if not each.is_formality]
    parts = [table(["Limit on", "Value", "Bound", "Margin"], rows)] if rows else []
    if met := [[named(s.shown), s.quantity, s.limit_text] for s in every if s.is_formality]:
        conditions = table(["Condition", "Value", "Bound"], met)
        parts.append(tag("div", tag("h3", "Conditions that are met"), conditions, class_="whole"))
    return join(parts)


def _margin_row(standing: Standing) -> list[str]:
    margin = "−" * (standing.margin < 0) + standing.margin_size
    state = [" ", badge(standing.state)] if standing.state != "holds" else []
    name = join([named(standing.shown), *state])
    return [name, standing.quantity, standing.limit_text, join([margin, margin_bar(standing)])]


def _sensitivities(result: Result) -> Html:
    # Both sides of an equality bind, and the side that gains is the one to show.
    first = {row["limit"]: row for row in result.sensitivities}
    first |= {row["limit"]: row for row in result.sensitivities if row["gain"] > 0}
    kept = [
        (each.shown, first[each.shown.key])
        for each in standings(result)
        if each.shown.key in first and not each.is_formality
    ]
    if not kept:
        return Html()
    rows = [
        [
            named(shown),
            shown.offered(row["relaxed"], row["side"]),
            relaxation_gain(result, shown.key),
            row["method"],
        ]
        for shown, row in kept
    ]
    used = dict.fromkeys(row["method"] for _, row in kept)
    remarks = [f"“{method}” is found {_METHODS[method]}." for method in used]
    if len(result.objectives) > 1:
        remarks.append("Each gain is in one objective, with the others no worse.")
    if any(row["bound"] == 0 for _, row in kept):
        remarks.append("A bound of 0 is relaxed by 0.01 of its metric unit.")
    if any("step" in v or len(v.get("values", ())) > 1 for v in result.variables.values()):
        remarks.append("Where variables go in steps, 1 % may gain a whole step or nothing.")
    return tag(
        "div",
        tag("h3", "What relaxing a binding limit by 1 % would gain"),
        table(["Limit on", "Relaxed to", "Gain", "Method"], rows, words=(0, 2, 3)),
        aside(" ".join(remarks)),
        class_="whole",
    )


def _skipped_sensitivities(result: Result) -> Html:
    done = {row["limit"] for row in result.sensitivities}
    binding = (s.shown.key for s in standings(result) if s.state == "binds" and not s.is_formality)
    left = [name for name in binding if name not in done]
    is_single_study = result.problem and not result.cases
    if not (left and result.designs and is_single_study) or findings.all_variables_fixed(result):
        return Html()
    return aside(
        f"The gain from relaxing {listed(left)} is not worked out, as the search would take too "
        "long. To see it, sweep the limit."
    )


def _range_ends(result: Result) -> list[str]:
    """The continuous variables that their own range holds back."""
    ends = []
    for name, span in result.variables.items():
        value = result.best.get(name)
        if span.keys() == {"min", "max"} and is_number(value):
            near = _AT_RANGE_END * (span["max"] - span["min"])
            if min(abs(value - end) for end in span.values()) < near:
                ends.append(f"{name} ({Display(result)[name].quantity(value)})")
    return ends
