"""What a result says, in the sentences that the terminal and the report share."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from synth.model.bounds import BINDING, Bound, bounds_of
from synth.model.problem import Table
from synth.model.records import CaseRecord, ClaimRecord, Relaxation
from synth.model.result import PASSING_SHARE, Result
from synth.report.words import (
    counted,
    in_full,
    is_number,
    label,
    listed,
    number,
    quantity,
    rough,
    yield_percent,
)

SOLVED = ("optimal", "feasible")

_STATUS = {
    "optimal": "proved, within the range that the notes state",
    "feasible": "meets every limit",
    "infeasible": "no design was found that meets every limit. The nearest is shown",
}
_SIDES = {"min": "at least", "max": "at most"}
_AT_THE_BOUND = 1e-7  # a polish stops just inside, and such a margin is shown as 0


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
    """The overall gain over the baseline, and any loss; where there is none, each other gain."""
    names = [
        name
        for name, value in result.best.items()
        if name.partition("_")[0] == "gain" and result.units.get(name) == "%" and is_number(value)
    ]
    if not result.baseline:  # a design that is compared with nothing gains nothing
        names = [name for name in names if result.best[name]]
    if "gain" not in names:
        return names
    best = result.best
    losses = (name for name in names if round(best[name], 1) < 0 and best[name] != best["gain"])
    return ["gain", *losses]


def value_rows(result: Result, names: Sequence[str]) -> list[tuple[Any, ...]]:
    """Each value after its label, and before the baseline's if any of them has one."""
    best = result.best
    rows = [(label(name, result.units), best[name], best.get(f"baseline_{name}")) for name in names]
    return [row[:2] for row in rows] if all(row[2] is None for row in rows) else [*rows]


def front_rows(result: Result) -> Table:
    """The number and the objectives of each design."""
    return [
        {"design": position, **{name: design[name] for name in result.objectives}}
        for position, design in enumerate(result.designs, 1)
    ]


def nearer_bound(result: Result, name: str) -> Bound:
    return min(bounds_of({name: result.limits[name]}), key=lambda bound: bound.margin(result.best))


def limit_state(margin: float) -> str:
    return "holds" if margin >= BINDING else "binds" if margin >= 0 else "missed"


def requirement(bound: Bound, unit: str) -> str:
    words = "equal to" if bound.of_equality else _SIDES[bound.side]
    return f"{words} {quantity(bound.value, unit)}"


def margin_size(result: Result, name: str) -> str:
    """Without its sign. A bound of 0 has no per cent, so its margin is in its own unit."""
    margin = result.margins[name]
    if not math.isfinite(margin):
        return "n/a"
    size = abs(margin) if margin < 0 or margin >= _AT_THE_BOUND else 0.0
    if nearer_bound(result, name).value == 0:
        return quantity(rough(size, 3), result.units.get(name, ""))
    return "under 0.001 %" if 0 < size < 1e-5 else f"{rough(100 * size)} %"


def relaxation_gain(result: Result, name: str) -> str:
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


def all_variables_fixed(result: Result) -> bool:
    return all(
        len(span["values"]) == 1 if "values" in span else span["min"] == span["max"]
        for span in result.variables.values()
    )


def conflict(result: Result) -> str:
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
        unit, bound = result.units.get(change["limit"], ""), change["bound"]
        size = f"{rough(100 * abs(change['relaxed'] / bound - 1))} % from" if bound else "from"
        changes.append(
            f"{change['limit']} {_SIDES[change['side']]} "
            f"{quantity(in_full(change['relaxed']), unit)} ({size} {in_full(bound)})"
        )
    return listed(changes) + ", together" * (len(changes) > 1)


def tolerance_yield(result: Result) -> str:
    found = result.tolerances
    low, high = found["interval"]
    return (
        f"{yield_percent(found[PASSING_SHARE])} of {found['builds']:,} builds meet every limit "
        f"({low:.1f} to {high:.1f} %, with 95 % confidence)."
    )


def claim_terms(claim: Mapping[str, Any]) -> str:
    leads = {"value": "", "tolerance": "+/- ", "min": "at least ", "max": "at most "}
    return " ".join(
        lead + (number if key == "tolerance" else in_full)(claim[key])
        for key, lead in leads.items()
        if key in claim
    )


def claim_found(result: Result, claim: ClaimRecord) -> str:
    unit = result.units.get(claim["output"], "")
    return "not reported" if claim["found"] is None else quantity(claim["found"], unit)


def case_outputs(result: Result) -> list[str]:
    """The values by which a sweep's cases are compared."""
    numeric = [name for name in result.summary if is_number(result.best.get(name))]
    return result.objectives or [name for name in numeric if name not in result.variables][:2]


def best_case(result: Result) -> CaseRecord | None:
    """The case whose design the result holds."""
    alike = (case for case in result.cases if case["status"] == result.status)
    return next((case for case in alike if case.get("best") == result.best), None)


def case_design(case: CaseRecord) -> dict[str, Any]:
    return case.get("best") or {}


def failed_claims(case: CaseRecord) -> int:
    return count_failed(case.get("claims") or ())


def count_failed(claims: Sequence[ClaimRecord]) -> int:
    return sum(claim["verdict"] == "failed" for claim in claims)
