"""Run `gear-pair` on a study that is given as dicts."""

import tempfile
from pathlib import Path

import tomli_w

from tests.studies import run_text

DUTY = {"torque": 50, "speed": 1000, "life": 1000}
UNSHIFTED = {"shift_1": 0, "shift_2": 0}


def solved(inputs, variables, problem="gear-pair", **tables):
    study = {"problem": problem, "inputs": inputs, "variables": variables, **tables}
    with tempfile.TemporaryDirectory() as folder:
        return run_text(Path(folder), tomli_w.dumps(study))


def rated(inputs, **variables):
    """Spur and unshifted, unless the variables say otherwise."""
    return solved(inputs, {"helix_angle": 0, **UNSHIFTED, **variables})


def warnings(result):
    return [note for note in result.notes if note.startswith("Warning")]
