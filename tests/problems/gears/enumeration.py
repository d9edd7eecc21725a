"""Rate every design of a small grid, with none of the search's bounds."""

from pathlib import Path

import numpy as np

from synth.authoring import combinations, evaluate_designs
from synth.model.problem import prepared
from synth.studies.source import StudyFile
from synth.studies.study import check_study


def formulated(problem, inputs, variables, **tables):
    table = {"problem": problem, "inputs": inputs, "variables": variables, **tables}
    return prepared(check_study(StudyFile(Path("study.toml"), b""), table).problem)


def least(problem, output, **values):
    """Of the feasible designs. `values` stand in for variables that are continuous."""
    grids = {
        name: np.array(values[name]) if name in values else variable.grid()
        for name, variable in problem.variables.items()
    }
    every = evaluate_designs(problem, combinations(grids))
    assert 0 < every.feasible.sum() < len(every)
    return every.columns[output][every.feasible].min()
