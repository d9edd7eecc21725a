"""What every problem must do. Each function checks one rule, for any problem."""

import re
from importlib.metadata import entry_points
from pathlib import Path

from synth.model.inputs import shapes
from synth.model.outputs import label_of
from synth.studies.source import StudyFile
from synth.studies.study import check_study

PROBLEMS = sorted(point.name for point in entry_points(group="drivesynth.problems"))
# These leave the reader to supply the subject, as in "Of the input".
_FRAGMENT = re.compile(r"(Of|At|In|On|For|From|With|To|By|Per|Or|As|If|Its?|Between|Over) ")


def checked(text):
    return check_study(StudyFile(Path("new.toml"), text.encode("ascii")))


def undeclared(problem, result):
    """The outputs, tables and columns of a result that its problem does not declare."""
    known = {*problem.variables, *problem.outputs, "passing_share"}
    missing = [name for name in result.best if name not in known]
    for name, rows in result.tables.items():
        columns = problem.outputs[name].columns if name in problem.outputs else {}
        used = dict.fromkeys(column for row in rows for column in row)
        missing += [f"{name}.{column}" for column in used if column not in columns]
    return missing


def declarations(inputs, problem):
    """The key, the label and the description of each input, variable, output and column."""
    yield from _inputs(inputs, "inputs")
    for section in ("variables", "outputs"):
        for name, each in getattr(problem, section).items():
            yield f"{section}.{name}", label_of(name, each.label), each.description
            for key, column in getattr(each, "columns", {}).items():
                yield f"{section}.{name}.{key}", label_of(key, column.label), column.description


def _inputs(model, prefix):
    for name, info in model.model_fields.items():
        yield f"{prefix}.{name}", label_of(name, info.title or ""), info.description or ""
        if inner := shapes(model)[name].model:
            yield from _inputs(inner, f"{prefix}.{name}")


def unclear(key, label, description):
    """Why a person could not read this declaration alone, if it is plain that they could not."""
    if re.search(r"_\d+$", key) and label == label_of(key.rpartition(".")[2]):
        return "needs a label that says what its number means"
    if len(description.split()) < 3 or _FRAGMENT.match(description):
        return "needs a description that names its subject"
    if not description.isascii() or description.endswith(".") or description[0].islower():
        return "needs a description in ASCII, with a capital and no full stop"
    return None
