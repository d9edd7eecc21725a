"""What a result says of its limits, in the words that the terminal and the report share."""

import math
from dataclasses import dataclass

from synth.model.bounds import BINDING, Bound, bounds_of, tightness
from synth.model.records import Relaxation
from synth.model.result import Result
from synth.report.display import Display, Shown
from synth.report.findings import all_variables_fixed
from synth.report.words import listed, rough

_SIDES = {"min": "at least", "max": "at most"}
_AT_THE_BOUND = 1e-7  # a polish stops just inside, and such a margin is shown as 0


@dataclass(frozen=True)
class Standing:
    """How a design stands against one limit. `bound` is the nearer of its sides."""

    shown: Shown
    value: float
    margin: float
    bound: Bound
    gains: bool  # whether relaxing it is known to gain anything

    @property
    def state(self) -> str:
        return limit_state(self.margin)

    @property
    def is_formality(self) -> bool:
        """A bound of 0 that is met and costs nothing, such as a condition of assembly."""
        return self.bound.value == 0 and self.margin >= 0 and not self.gains

    @property
    def has_share(self) -> bool:
        """Whether its margin means something as a per cent of the bound."""
        return self.bound.value != 0 and not self.shown.is_temperature

    @property
    def quantity(self) -> str:
        at_zero = self.bound.value == 0 and 0 <= self.margin < _AT_THE_BOUND
        return self.shown.quantity(0.0 if at_zero else self.value)

    @property
    def requirement(self) -> str:
        return requirement(self.bound, self.shown, self.value)

    @property
    def margin_size(self) -> str:
        """Without its sign."""
        if not math.isfinite(self.margin):
            return "n/a"
        size = 0.0 if 0 <= self.margin < _AT_THE_BOUND else abs(self.margin)
        if not self.has_share:
            return self.shown.difference(size * self.bound.scale)
        return "under 0.001 %" if 0 < size < 1e-5 else f"{rough(100 * size)} %"

    @property
    def limit_text(self) -> str:
        """Both its sides, with signs for words."""
        signs = {"min": "≥", "max": "≤"}
        sides = dict.fromkeys(
            f"{'=' if bound.of_equality else signs[bound.side]}\N{NO-BREAK SPACE}"
            + self.shown.bound(bound.value, self.value)
            for bound in self.shown.bounds
        )
        return ", ".join(sides)


def standings(result: Result, display: Display | None = None) -> list[Standing]:
    """What matters most comes first: the missed, those that cost, and then the tightest."""
    display = display or Display(result)
    gaining = {row["limit"] for row in result.sensitivities if row["gain"] > 0}
    found = [
        Standing(display[n], result.best[n], margin, nearer_bound(result, n), n in gaining)
        for n, margin in result.margins.items()
    ]
    return sorted(found, key=lambda s: (s.is_formality, not s.gains, tightness(s.margin)))


def nearer_bound(result: Result, name: str) -> Bound:
    return min(bounds_of({name: result.limits[name]}), key=lambda bound: bound.margin(result.best))


def limit_state(margin: float) -> str:
    return "holds" if margin >= BINDING else "binds" if margin >= 0 else "missed"


def requirement(bound: Bound, shown: Shown, value: float | None = None) -> str:
    words = "equal to" if bound.of_equality else _SIDES[bound.side]
    return f"{words} {shown.with_unit(shown.bound(bound.value, value))}"


def relaxation_gain(result: Result, name: str) -> str:
    """What relaxing this limit would gain; nothing if that is not known."""
    rows = [row for row in result.sensitivities if row["limit"] == name]
    parts = []
    for row in rows:
        if row["gain"] > 0:
            shown, percent = Display(result)[row["objective"]], row["gain_percent"]
            share = f" ({rough(percent)} %)" if percent and not shown.is_temperature else ""
            word = "of" if shown.unit == "in" else "in"
            parts.append(f"{shown.difference(row['gain'])} {word} {shown.in_a_sentence}{share}")
    proved = all(row["method"] == "exact" for row in rows)
    return " or ".join(parts) or ("nothing" if proved else "none found") * bool(rows)


def conflict(result: Result) -> str:
    """This and the relaxations name keys, as they tell what to edit in the study."""
    names = result.conflict["limits"]
    if all_variables_fixed(result):
        return f"Every variable is fixed, and that design misses {listed(names)}."
    ranges = "within the ranges of the variables"
    if len(names) == 1:
        return f"No design {ranges} was found that meets the limit on {names[0]}."
    return f"The limits on {listed(names)} conflict: no design {ranges} was found to meet them all."


def relaxations_lead(result: Result) -> str:
    several = len(result.conflict["relaxations"]) > 1
    subject = "Any one of these" if several else "This"
    return f"{subject} gives a design (the least relaxation found):"


def relaxation(result: Result, option: Relaxation) -> str:
    changes = []
    for change in option["changes"]:
        shown, bound = Display(result)[change["limit"]], change["bound"]
        if shown.is_temperature:
            origin = f"from {shown.offered(bound, change['side'])}"
        elif bound:
            share = rough(100 * abs(change["relaxed"] / bound - 1))
            origin = f"{share} % from {shown.stated(bound)}"
        else:
            origin = "from 0"
        offer = shown.offered(change["relaxed"], change["side"])
        changes.append(f"{change['limit']} {_SIDES[change['side']]} {offer} ({origin})")
    return listed(changes) + ", together" * (len(changes) > 1)
