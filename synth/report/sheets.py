"""A result as flat tables, for the CSV files and the workbook."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from synth.model.problem import Table
from synth.model.result import PASSING_SHARE, Result
from synth.report import findings
from synth.report.limit_findings import limit_state, nearer_bound


class Sheet(NamedTuple):
    rows: Table
    units: Mapping[str, str]  # of its columns


def data_sheets(result: Result) -> list[tuple[str, Sheet]]:
    """The tables that are also written as CSV files."""
    feasible = bool(result.designs)
    designs = [
        {"design": number, **row, "feasible": feasible}
        for number, row in enumerate(result.designs or [result.best], 1)
    ]
    sheets = [("designs", Sheet(designs, result.units))]
    if result.cases:
        sheets.append(("cases", _cases(result)))
    return sheets + [(name, _detail_sheet(result, name)) for name in result.tables]


def _detail_sheet(result: Result, name: str) -> Sheet:
    """A column may have another unit than the output of its name."""
    columns = result.labels.get(name, {}).get("columns", {})
    units = {key: column["unit"] for key, column in columns.items() if "unit" in column}
    return Sheet(result.tables[name], result.units | units)


def workbook_sheets(result: Result) -> list[tuple[str, Sheet]]:
    claims = [
        {"verdict": claim["verdict"], **claim, "unit": result.units.get(claim.get("output", ""))}
        for claim in result.claims
    ]
    inputs = [
        {key: row.get(key) for key in ("key", "value", "unit", "origin", "description")}
        for row in result.input_details
        if "columns" not in row
    ]
    relaxations = [
        {"option": number, **change, "unit": result.units.get(change["limit"])}
        for number, option in enumerate(result.conflict.get("relaxations", ()), 1)
        for change in option["changes"]
    ]
    evidence: dict[str, Table] = {
        "limits": list(_limits(result)),
        "sensitivities": _with_units(result, result.sensitivities, "objective"),
        "relaxations": relaxations,
        "tolerances": [dict(row) for row in result.tolerances.get("influences", [])],
        "builds": _with_units(result, result.tolerances.get("outputs", []), "output"),
        "claims": claims,
        "inputs": inputs,
        "notes": [{"note": note} for note in result.notes],
    }
    shares = dict.fromkeys(("margin", "gain_percent", "influence", PASSING_SHARE), "%")
    return [
        ("summary", Sheet(list(_summary(result)), {})),
        *data_sheets(result),
        *((name, Sheet(rows, shares)) for name, rows in evidence.items() if rows),
        *((f"input {key}", sheet) for key, sheet in input_tables(result).items()),
    ]


def input_tables(result: Result) -> dict[str, Sheet]:
    tables = {}
    for row in result.input_details:
        if "columns" in row:
            rows = input_rows(result, row["key"])
            tables[row["key"]] = Sheet(list(map(_flat, rows)), row["columns"])
    return tables


def input_rows(result: Result, key: str) -> Any:
    rows: Any = result.inputs
    for part in key.split("."):
        rows = rows[part]
    return rows


def _flat(row: Mapping[str, Any]) -> dict[str, Any]:
    """Rows within a row, such as a log, would fill a cell with thousands of numbers."""
    return {
        name: f"{len(cell):,} rows" if isinstance(cell, list) and dict in map(type, cell) else cell
        for name, cell in row.items()
    }


def _summary(result: Result) -> Iterator[dict[str, Any]]:
    for name in ("title", "problem", "status", "baseline"):
        if text := getattr(result, name):
            yield {"name": name, "value": text, "unit": ""}
    for name in dict.fromkeys([*result.objectives, *result.summary, *result.best]):
        yield {"name": name, "value": result.best.get(name), "unit": result.units.get(name)}


def _limits(result: Result) -> Iterator[dict[str, Any]]:
    for name, margin in result.margins.items():
        yield {
            "limit": name,
            "value": result.best[name],
            **vars(result.limits[name]),
            "unit": result.units.get(name),
            "margin": 100 * margin if nearer_bound(result, name).value else None,
            "state": limit_state(margin),
        }


def _with_units(result: Result, rows: Sequence[Mapping[str, Any]], key: str) -> Table:
    return [{**row, f"{key}_unit": result.units.get(row[key])} for row in rows]


def _cases(result: Result) -> Sheet:
    """An output that has the name of another column is written as best.NAME."""
    taken = {"case", "status", "reason", "failed_claims", *result.swept}
    claimed = any(case.get("claims") for case in result.cases)
    rows = []
    for case in result.cases:
        row = {"case": case["case"], **case["inputs"], "status": case["status"]}
        row["reason"] = case.get("reason", "")
        if claimed:
            row["failed_claims"] = findings.failed_claims(case)
        for name, value in findings.case_design(case).items():
            row[f"best.{name}" if name in taken else name] = value
        rows.append(row)
    renamed = {f"best.{name}": unit for name, unit in result.units.items()}
    return Sheet(rows, result.units | renamed | result.swept)
