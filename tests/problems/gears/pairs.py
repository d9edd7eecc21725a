"""Run `gear-pair` on a study that is given as dicts."""

from pathlib import Path

from synth.analysis.solve_study import solve_study
from synth.parallel.pool import Pool
from synth.studies.source import StudyFile
from synth.studies.study import check_study

DUTY = {"torque": 50, "speed": 1000, "life": 1000}
UNSHIFTED = {"shift_1": 0, "shift_2": 0}


def solved(inputs, variables, problem="gear-pair", **tables):
    """Without the gains of its limits, which would take longer than the search."""
    table = {"problem": problem, "inputs": inputs, "variables": variables, **tables}
    study = check_study(StudyFile(Path("study.toml"), b""), table)
    return solve_study(study, Pool(1), None, evidence="tolerances" in tables)


def rated(inputs, **variables):
    """Spur and unshifted, unless the variables say otherwise."""
    return solved(inputs, {"helix_angle": 0, **UNSHIFTED, **variables})


def warnings(result):
    return [note for note in result.notes if note.startswith("Warning")]
