"""Apply a page's changes to a study's text, check it as the command would, and make its form."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from synth._util.errors import InputError
from synth._util.tracebacks import explain
from synth.extensions import registry
from synth.model.validation import validate
from synth.studies.diagnosis import nearest_problem
from synth.studies.plan import make_plan
from synth.studies.schema import Document, SearchSettings
from synth.studies.source import StudyFile
from synth.studies.tolerances import read_tolerances
from synth.web.editing import edited, entry, read_typed
from synth.web.form import Node, nodes
from synth.web.goals import goal_nodes
from synth.web.jobs import error_records
from synth.web.previews import Previews
from synth.web.workers import Crashed


def check(path: Path, text: str, changes: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """`before` is the text before the last change, which the user may still be typing."""
    before, errors, warnings = text, [], []
    for change in changes:
        before = text
        try:
            text = edited(text, change["path"], read_typed(change["typed"], change["kind"]))
        except InputError as error:
            errors += error_records(error)
    file = StudyFile(path, text.encode(errors="replace"))
    try:
        study = make_plan(file, {}).study
        notes = (note.partition("Warning: ")[2].partition(": ") for note in study.notes)
        warnings = [{"key": key, "message": message} for key, _, message in notes if message]
        if study.tolerances:
            read_tolerances(study)
    except InputError as error:
        errors += error_records(error)
    except Exception as error:
        errors += error_records(Crashed(explain(error)))
    form = None
    with suppress(InputError):  # the text is no TOML, or names no problem: the errors say so
        form = _form(file)
    return {"before": before, "text": text, "errors": errors, "warnings": warnings, "form": form}


def _form(file: StudyFile) -> Node:
    table, previews = file.parse(), Previews(file)
    name, module = registry.load(str(entry(table, "problem")))
    inputs, goals = entry(table, "inputs") or {}, []
    with suppress(Exception):  # `check` has reported it
        validate(module.Inputs, inputs, previews.load)
    with suppress(Exception):
        goals = goal_nodes(nearest_problem(module, table, previews.load), module.Inputs, table)
    search = {"type": "group", "path": ["search"], "key": "search", "label": "Search"}
    given = entry(table, "search")
    settings = nodes(SearchSettings, given, ("search",), previews.of)
    return {
        "problem": name,
        "about": (module.__doc__ or "").strip().partition("\n")[0],
        "top": [
            n for n in nodes(Document, table, (), lambda *_: {}) if n["key"] in ("title", "units")
        ],
        "inputs": nodes(module.Inputs, inputs, ("inputs",), previews.of),
        "goals": [
            *goals,
            search | {"given": bool(given), "children": [n | {"main": True} for n in settings]},
        ],
    }
