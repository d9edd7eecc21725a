"""The design: its values, safety factors, notes and tables."""

from synth.model.result import Result
from synth.report import findings
from synth.report.bars import with_safety_bar
from synth.report.limit_findings import standings
from synth.report.markup import Html, aside, bullets, collapsible, join, named, table, tag
from synth.report.sections.detail_tables import result_table


def answer(result: Result) -> Html:
    names = findings.shown_names(result)
    rest = [n for n in result.best if n not in names and n.removeprefix("baseline_") not in names]
    design = [tag("h3", _design_title(result)), values(result, names)] if names else []
    if rest:
        design.append(collapsible(f"Other values ({len(rest)})", values(result, rest)))
    remarks = findings.remarks(result)
    notes = join([tag("h3", "Notes"), bullets(remarks)] * bool(remarks))
    beside, below = (safety, notes) if (safety := _safety_factors(result)) else (notes, Html())
    tables = [
        result_table(result, name, fold=index > 0 and name.startswith("baseline"))
        for index, name in enumerate(findings.own_tables(result))
    ]
    return join(
        [tag("div", tag("div", *design), tag("div", beside), class_="beside"), below, *tables]
    )


def values(result: Result, names: list[str]) -> Html:
    rows = [(named(shown), *cells) for shown, *cells in findings.value_rows(result, names)]
    return table(["", "Design", "Baseline"] if any(len(row) > 2 for row in rows) else [], rows)


def _design_title(result: Result) -> str:
    if case := findings.best_case(result):
        return f"Case {case['case']}: {findings.case_settings(result, case, list(case['inputs']))}"
    if len(result.designs) > 1:
        return f"Design {result.design} of {len(result.designs):,} on the front"
    return "The nearest design" if result.status == "infeasible" else "Main values"


def _safety_factors(result: Result) -> Html:
    rows = [
        [named(s.shown), s.limit_text, with_safety_bar(s.quantity, s.shown, s.value, 0)]
        for s in standings(result)
        if s.shown.is_safety_factor
    ]
    if not rows:
        return Html()
    key = aside("The tick on a bar is the least that the limit allows. A full bar is twice that.")
    return join([tag("h3", "Safety factors"), table(["", "Limit", "Design"], rows), key])
