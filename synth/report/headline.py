"""The sentence that gives a result's answer."""

from synth.model.result import Result
from synth.report import findings
from synth.report.display import Display
from synth.report.limit_findings import Standing, standings
from synth.report.words import counted, is_number, listed

_MAX_MISSED = 2  # limits that are named


def headline(result: Result) -> str:
    if result.status == "infeasible":
        return _failure(result)
    if findings.all_variables_fixed(result) and result.variables and not result.cases:
        return _rating(result)
    if not result.objectives:
        return "The design meets every limit."
    values = [_objective(result, name) for name in result.objectives]
    answer = "; ".join(values) if any(", " in each for each in values) else listed(values)
    if case := findings.best_case(result):
        return f"In case {case['case']}, the best of {len(result.cases):,}, {answer}."
    if len(result.designs) > 1:
        return f"In design {result.design} of the {len(result.designs):,} on the front, {answer}."
    return f"In the best design{' found' * (result.status != 'optimal')}, {answer}."


def _objective(result: Result, name: str) -> str:
    """Against its baseline only where the problem itself reports a gain over that."""
    shown, value = Display(result)[name], result.best[name]
    text = f"{shown.in_a_sentence} is {shown.quantity(value)}"
    baseline = result.best.get(f"baseline_{name}", 0)
    if not (findings.gains(result) and is_number(baseline) and baseline > 0 and is_number(value)):
        return text
    if shown.is_temperature:
        return f"{text}, against the baseline's {shown.quantity(baseline)}"
    if not (percent := round(100 * (value / baseline - 1), 1)):
        return f"{text}, within 0.1 % of the baseline's"
    change = f"{abs(percent):.1f} % {'less' if percent < 0 else 'more'}"
    return f"{text}, {change} than the baseline's {shown.quantity(baseline)}"


def _against(standing: Standing) -> str:
    return (
        f"{standing.shown.in_a_sentence} is {standing.quantity} and must be {standing.requirement}"
    )


def _rating(result: Result) -> str:
    """What follows from the given values: any objective, and the tightest safety factor."""
    names = [name for name in findings.shown_names(result) if name not in result.variables]
    parts = [_objective(result, name) for name in names if name in result.objectives]
    parts += [_against(each) for each in standings(result) if each.shown.is_safety_factor][:1]
    parts = parts or [_objective(result, name) for name in names[:2]]
    verdict = "The design as given meets every limit" if result.limits else "The design is as given"
    return f"{verdict}: {'; '.join(parts)}." if parts else f"{verdict}."


def _failure(result: Result) -> str:
    missed = [each for each in standings(result) if each.state == "missed"]
    if not missed or not all(is_number(each.value) for each in missed):
        return "No design was found that could be evaluated and meets every limit."
    parts = list(map(_against, missed[:_MAX_MISSED]))
    if len(missed) > _MAX_MISSED:
        parts.append(f"it misses {counted(len(missed) - _MAX_MISSED, 'more limit')}")
    if findings.all_variables_fixed(result) and not result.cases:
        return f"The design as given fails: {'; '.join(parts)}."
    return f"No design was found that meets every limit. In the nearest, {'; '.join(parts)}."
