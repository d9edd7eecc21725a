"""Why this design: the limits, their margins, and what each one that binds costs."""

from synth.model.bounds import tightness
from synth.model.result import Result
from synth.report import findings
from synth.report.markup import Html, aside, breakable, join, table, tag
from synth.report.sections.answer import badge
from synth.report.words import in_full, is_number, listed, quantity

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
    """The tightest limit first."""
    rows = []
    for name in sorted(result.margins, key=lambda name: tightness(result.margins[name])):
        unit, limit = result.units.get(name, ""), result.limits[name]
        sides = [("=", limit.min)] if limit.is_equality else [("≥", limit.min), ("≤", limit.max)]
        rows.append(
            [
                breakable(name),
                quantity(result.best[name], unit),
                ", ".join(f"{sign} {in_full(bound)}" for sign, bound in sides if bound is not None),
                "−" * (result.margins[name] < 0) + findings.margin_size(result, name),
                badge(findings.limit_state(result.margins[name])),
            ]
        )
    return table(["Limit on", "Value", "Bound", "Margin", ""], rows) if rows else Html()


def _sensitivities(result: Result) -> Html:
    # Both sides of an equality bind, and the side that gains is the one to show.
    first = {row["limit"]: row for row in result.sensitivities}
    first |= {row["limit"]: row for row in result.sensitivities if row["gain"] > 0}
    rows = [
        [
            breakable(name),
            quantity(in_full(row["relaxed"]), result.units.get(name, "")),
            findings.relaxation_gain(result, name),
            row["method"],
        ]
        for name, row in first.items()
    ]
    if not rows:
        return Html()
    used = dict.fromkeys(row["method"] for row in result.sensitivities)
    remarks = [f"“{method}” is found {_METHODS[method]}." for method in used]
    if len(result.objectives) > 1:
        remarks.append("Each gain is in one objective, with the others no worse.")
    if any(row["bound"] == 0 for row in first.values()):
        remarks.append("A bound of 0 is relaxed by 0.01 of its unit.")
    if any("step" in v or len(v.get("values", ())) > 1 for v in result.variables.values()):
        remarks.append("Where variables go in steps, 1 % may gain a whole step or nothing.")
    return join(
        [
            tag("h3", "What relaxing a binding limit by 1 % would gain"),
            table(["Limit on", "Relaxed to", "Gain", "Method"], rows, words=(0, 2, 3)),
            aside(" ".join(remarks)),
        ]
    )


def _skipped_sensitivities(result: Result) -> Html:
    done = {row["limit"] for row in result.sensitivities}
    states = {name: findings.limit_state(margin) for name, margin in result.margins.items()}
    left = [name for name, state in states.items() if state == "binds" and name not in done]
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
                ends.append(f"{name} ({quantity(value, result.units.get(name, ''))})")
    return ends
