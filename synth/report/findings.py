"""What a result says, in the sentences that the terminal and the report share."""

import math
from collections import Counter
from collections.abc import Mapping
from typing import Any

from synth.model.bounds import BINDING, Bound, bounds_of
from synth.model.result import PASSING_SHARE, Result
from synth.report.words import (
    counted,
    in_full,
    is_number,
    listed,
    number,
    quantity,
    rough,
    share,
)

_STATUS = {
    "optimal": "proved, within the range that the notes state",
    "feasible": "meets every limit",
    "infeasible": "no design was found that meets every limit. The nearest is shown",
}
_SIDES = {"min": "at least", "max": "at most"}


def status(result: Result) -> str:
    """What the status means."""
    if not result.cases:
        return _STATUS[result.status]
    counts = Counter(case["status"] for case in result.cases)
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in counts.most_common())
    return f"a sweep of {counted(len(result.cases), 'case')} ({kinds})"


def shown_names(result: Result) -> list[str]:
    """The values to show first. A baseline's value stands beside the design's, not among them."""
    names = [*result.objectives, *result.summary, *gains(result)[:1]]
    return [
        name
        for name in dict.fromkeys(names)
        if name in result.best
        and not (name.startswith("baseline_") and name.removeprefix("baseline_") in names)
    ]


def gains(result: Result) -> list[str]:
    """The one overall gain over the baseline; where there is none, each of the others."""
    names = [
        name
        for name, value in result.best.items()
        if name.partition("_")[0] == "gain" and result.units.get(name) == "%" and is_number(value)
    ]
    return ["gain"] if "gain" in names else names


def nearer_bound(result: Result, name: str) -> Bound:
    return min(bounds_of({name: result.limits[name]}), key=lambda bound: bound.margin(result.best))


def state(margin: float) -> str:
    return "holds" if margin >= BINDING else "binds" if margin >= 0 else "missed"


def demand(bound: Bound, unit: str) -> str:
    words = "equal to" if bound.of_equality else _SIDES[bound.side]
    return f"{words} {quantity(bound.value, unit)}"


def margin_size(result: Result, name: str) -> str:
    """Without its sign. A bound of 0 has no per cent, so its margin is in its own unit."""
    margin = result.margins[name]
    if not math.isfinite(margin):
        return "n/a"
    size = abs(margin) if margin < 0 or margin >= 1e-7 else 0.0  # a polish stops just inside
    if nearer_bound(result, name).value == 0:
        return quantity(rough(size, 3), result.units.get(name, ""))
    return "under 0.001 %" if 0 < size < 1e-5 else f"{rough(100 * size)} %"


def worth(result: Result, name: str) -> str:
    """What relaxing this limit would gain; nothing if that is not known."""
    rows = [row for row in result.sensitivities if row["limit"] == name]
    parts = [
        f"{quantity(rough(row['gain'], 3), result.units.get(row['objective'], ''))} "
        f"in {row['objective']}"
        + (f" ({rough(row['gain_percent'])} %)" if row["gain_percent"] else "")
        for row in rows
        if row["gain"] > 0
    ]
    proved = all(row["method"] == "exact" for row in rows)
    return " or ".join(parts) or ("nothing" if proved else "none found") * bool(rows)


def is_rating(result: Result) -> bool:
    """Is every variable fixed?"""
    return all(
        len(span["values"]) == 1 if "values" in span else span["min"] == span["max"]
        for span in result.variables.values()
    )


def conflict(result: Result) -> str:
    names = result.conflict["limits"]
    if is_rating(result):
        return f"Every variable is fixed, and that design misses {listed(names)}."
    ranges = "within the ranges of the variables"
    if len(names) == 1:
        return f"No design {ranges} was found that meets the limit on {names[0]}."
    return f"The limits on {listed(names)} conflict: no design {ranges} was found to meet them all."


def relaxation(result: Result, option: Mapping[str, Any]) -> str:
    changes = []
    for change in option["changes"]:
        unit, bound = result.units.get(change["limit"], ""), change["bound"]
        size = f"{rough(100 * abs(change['relaxed'] / bound - 1))} % from" if bound else "from"
        changes.append(
            f"{change['limit']} {_SIDES[change['side']]} "
            f"{quantity(in_full(change['relaxed']), unit)} ({size} {in_full(bound)})"
        )
    return listed(changes) + ", together" * (len(changes) > 1)


def passing(result: Result) -> str:
    found = result.tolerances
    low, high = found["interval"]
    return (
        f"{share(found[PASSING_SHARE])} of {found['builds']:,} builds meet every limit "
        f"({low:.1f} to {high:.1f} %, with 95 % confidence)."
    )


def claim_terms(claim: Mapping[str, Any]) -> str:
    leads = {"value": "", "tolerance": "+/- ", "min": "at least ", "max": "at most "}
    return " ".join(
        lead + (number if key == "tolerance" else in_full)(claim[key])
        for key, lead in leads.items()
        if key in claim
    )


def claim_found(result: Result, claim: Mapping[str, Any]) -> str:
    unit = result.units.get(claim["output"], "")
    return "not reported" if claim["found"] is None else quantity(claim["found"], unit)


def case_outputs(result: Result) -> list[str]:
    """The values by which a sweep's cases are compared."""
    numeric = [name for name in result.summary if is_number(result.best.get(name))]
    return result.objectives or [name for name in numeric if name not in result.variables][:2]


def best_case(result: Result) -> Mapping[str, Any] | None:
    """The case whose design the result holds."""
    alike = (case for case in result.cases if case["status"] == result.status)
    return next((case for case in alike if case.get("best") == result.best), None)


def failed_claims(case: Mapping[str, Any]) -> int:
    return sum(claim["verdict"] == "failed" for claim in case.get("claims") or ())
