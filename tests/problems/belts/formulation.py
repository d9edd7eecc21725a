"""A problem as a study would formulate it, with no file."""

from pathlib import Path

from synth.studies.source import StudyFile
from synth.studies.study import check_study


def formulated(problem, inputs, variables, minimise, maximise, limits):
    table = {
        "problem": problem,
        "inputs": {key: value for key, value in inputs.items() if value is not None},
        "variables": variables or {},
        "objectives": {"minimise": list(minimise), "maximise": list(maximise)},
        "limits": limits or {},
    }
    return check_study(StudyFile(Path("study.toml"), b""), table).problem


def said(result, words):
    return any(words in note for note in result.notes)
