"""What a result says, in the sentences that the terminal and the report share."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from synth.model.problem import Table
from synth.model.records import CaseRecord, ClaimRecord
from synth.model.result import PASSING_SHARE, Result
from synth.report.display import Display, Shown
from synth.report.words import (
    counted,
    is_number,
    number,
    subsample,
    yield_percent,
)

SOLVED = ("optimal", "feasible")
WARNING = "Warning:"  # a note that starts so is one
_MAX_CHOICES = 16

_STATUS = {
    "optimal": "proved, within the range that the notes state",
    "feasible": "meets every limit",
    "infeasible": "no design was found that meets every limit. The nearest is shown",
}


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
    """Each name as it is shown, its value, and the baseline's if any of them has one."""
    display, rows = Display(result), []
    for name in names:
        shown, baseline = display[name], result.best.get(f"baseline_{name}")
        rows.append((shown, shown.quantity(result.best[name]), shown.quantity(baseline)))
    return [*rows] if any(row[2] for row in rows) else [row[:2] for row in rows]


def own_tables(result: Result) -> list[str]:
    """Without those of the parts' data sheets, which have a section to themselves."""
    of_sheets = {profile.table for profile in result.profiles}
    return [name for name in result.tables if not (name and name in of_sheets)]


def warnings(result: Result) -> list[str]:
    return [note for note in result.notes if note.startswith(WARNING)]


def unchecked(result: Result) -> list[str]:
    return [note for note in result.unchecked if not note.startswith(WARNING)]


def remarks(result: Result) -> list[str]:
    """The notes that are neither warnings nor of what was not checked."""
    return [n for n in result.notes if not (n.startswith(WARNING) or n in result.unchecked)]


def front_rows(result: Result) -> Table:
    """The number and the objectives of each design."""
    return [
        {"design": position, **{name: design[name] for name in result.objectives}}
        for position, design in enumerate(result.designs, 1)
    ]


def all_variables_fixed(result: Result) -> bool:
    return all(
        len(span["values"]) == 1 if "values" in span else span["min"] == span["max"]
        for span in result.variables.values()
    )


def tolerance_yield(result: Result) -> str:
    found = result.tolerances
    low, high = found["interval"]
    return (
        f"{yield_percent(found[PASSING_SHARE])} of {found['builds']:,} samples meet every limit "
        f"({low:.1f} to {high:.1f} %, with 95 % confidence)."
    )


def claim_terms(result: Result, claim: Mapping[str, Any]) -> str:
    shown = Display(result)[claim["output"]]
    leads = {"value": "", "tolerance": "+/- ", "min": "at least ", "max": "at most "}
    return " ".join(
        lead + number(claim[key] * shown.conversion.scale)
        if key == "tolerance"
        else lead + shown.stated(claim[key])
        for key, lead in leads.items()
        if key in claim
    )


def claim_found(result: Result, claim: ClaimRecord) -> str:
    """To five figures, as a claim may be about more of them than are shown elsewhere."""
    shown, found = Display(result)[claim["output"]], claim["found"]
    return "not reported" if found is None else shown.with_unit(number(shown.convert(found)))


def variable_range(shown: Shown, span: Mapping[str, Any]) -> str:
    """Without its unit."""
    if "values" not in span:
        step = span.get("step", 1)
        is_whole = step == 1 and shown.conversion.scale == 1
        size = number(step * shown.conversion.scale)
        steps = "" if is_whole or "step" not in span else f" in steps of {size}"
        return f"{shown.bound(span['min'])} to {shown.bound(span['max'])}{steps}"
    values = span["values"]
    if len(values) > _MAX_CHOICES:
        return f"{len(values)} values, among them {shown.stated(subsample(values, 4))}"
    return f"{'fixed at' if len(values) == 1 else 'one of'} {shown.stated(values)}"


def case_settings(result: Result, case: CaseRecord, keys: Sequence[str]) -> str:
    swept = (Display(result).key(key, result.swept[key]) for key in keys)
    return ", ".join(
        f"{each.in_a_sentence} {each.with_unit(each.setting(case['inputs'].get(each.key)))}"
        for each in swept
    )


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
