"""Margins, safety factors and shares, drawn as bars beside their figures."""

from synth.report.display import Shown
from synth.report.limit_findings import Standing, limit_state
from synth.report.markup import Html, join, tag
from synth.report.words import is_number


def bar(share: float, state: str = "", marked: bool = False) -> Html:
    """A share from 0 to 1. If `marked`, a tick stands in the middle."""
    width = f"width:{100 * min(max(share, 0), 1):.1f}%"
    return tag("span", tag("i", style=width), class_=f"bar {state}{' marked' * marked}".strip())


def margin_bar(standing: Standing) -> Html:
    """Full at 100 % of the bound. That of a missed limit shows how far it is missed."""
    if not (standing.has_share and is_number(standing.margin)):
        return Html()
    return bar(abs(standing.margin), standing.state)


def with_safety_bar(text: str, shown: Shown, value: object, greatest: float) -> str:
    """The least that its limit allows is at the tick. With no limit, `greatest` fills the bar."""
    if not (isinstance(value, int | float) and is_number(value)):
        return text
    for bound in shown.bounds:
        if bound.side == "min" and bound.value > 0:
            state = limit_state(min(each.margin({shown.key: value}) for each in shown.bounds))
            return join([text, bar(value / bound.value / 2, state, marked=True)])
    return join([text, bar(value / greatest)]) if greatest > 0 else text
