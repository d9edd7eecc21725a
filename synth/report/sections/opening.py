"""The first screen: the answer in a sentence, its picture, the warnings and what is not checked."""

import re

from synth.model.result import PASSING_SHARE, Result
from synth.report import findings, limit_findings, plots
from synth.report.display import Display
from synth.report.headline import headline
from synth.report.markup import Html, aside, badge, bullets, join, tag
from synth.report.words import capitalised, counted

_NO_LIST = (
    "This result does not list what was left unchecked. Read its notes before you rely on it."
)
_NO_TOLERANCES = "No tolerances were tried: every figure is nominal. To try some, add [tolerances]."


def opening(result: Result, picture: plots.Chart | None) -> Html:
    lead = [
        tag("p", re.sub(r"(?<=\d) ", "\N{NO-BREAK SPACE}", headline(result)), class_="headline"),
        verdict(result),
        _gains(result),
        conflict(result),
        warnings(result),
    ]
    parts = [tag("div", *lead), plots.draw(picture) if picture else Html(), unchecked(result)]
    return tag("div", *parts, class_="opening")


def verdict(result: Result) -> Html:
    meaning = "the best case of the sweep" if result.cases else findings.status(result)
    if result.status == "infeasible" and not result.cases:
        meaning = "do not build the design that is shown"
    failed = findings.count_failed(result.claims)
    warning = [" ", badge("failed"), f" {counted(failed, 'claim')}."] if failed else []
    samples = f" {findings.tolerance_yield(result)}" if result.tolerances else ""
    return tag("p", badge(result.status), f" {capitalised(meaning)}.{samples}", *warning)


def conflict(result: Result) -> Html:
    if not result.conflict:
        return Html()
    display, options = Display(result), []
    for option in result.conflict["relaxations"]:
        gives = ", ".join(
            f"{display[name].in_a_sentence} is {display[name].quantity(option['design'][name])}"
            for name in result.objectives
        )
        outcome = f" In a design that meets it, {gives}." if gives else ""
        options.append(join([tag("b", limit_findings.relaxation(result, option)), ".", outcome]))
    return tag(
        "div",
        tag("p", limit_findings.conflict(result)),
        tag("p", limit_findings.relaxations_lead(result)) if options else Html(),
        bullets(options),
        class_="alert",
    )


def _gains(result: Result) -> Html:
    """The problem's own figures, which may be of other things than the objectives."""
    names = findings.gains(result) if result.status != "infeasible" else []
    display = Display(result)
    gains = [
        f"{display[name].label}: {display[name].quantity(result.best[name])}." for name in names
    ]
    return aside(
        " ".join(gains + [f"The baseline is {result.baseline}."] * bool(gains and result.baseline))
    )


def warnings(result: Result) -> Html:
    lead = findings.WARNING
    return join(
        tag("p", tag("b", lead), note.removeprefix(lead), class_="warning")
        for note in findings.warnings(result)
    )


def unchecked(result: Result) -> Html:
    notes = findings.unchecked(result) or [_NO_LIST] * (not result.unchecked)
    if PASSING_SHARE not in result.best and result.status != "infeasible":
        notes.append(_NO_TOLERANCES)
    return (
        tag("div", tag("h3", "Not checked"), bullets(notes), class_="unchecked")
        if notes
        else Html()
    )
