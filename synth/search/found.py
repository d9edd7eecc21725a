"""Check the designs that a problem's own search returns against the problem's variables."""

import dataclasses
import math
from numbers import Real as Number
from typing import Any

import numpy as np

from synth._util.errors import InputError
from synth.model.population import plain
from synth.model.problem import Absent, Design, Found, Problem
from synth.model.variables import Choice, Integer, Variable, multiple

_SAME = 1e-6  # of a step or of a listed number: any nearer, and a value is taken for that one
_PAST_AN_END = 1e-9  # of a continuous range's larger end


def checked(problem: Problem, found: Found) -> Found:
    """With each stepped or listed value as its variable has it.

    A proof that overlooks what the study fixed or narrowed has answered another question.
    """
    kept = []
    for given in found.designs:
        design = {name: _value(name, v, given) for name, v in problem.variables.items()}
        outside = [
            name
            for name, variable in problem.variables.items()
            if not (isinstance(given[name], Absent) or _allows(variable, design[name]))
        ]
        if not outside:
            kept.append(design)
        elif not found.proved:
            variable = problem.variables[outside[0]]
            raise _error(outside[0], design[outside[0]], f"Keep {_range(variable)}")
    if len(kept) == len(found.designs):
        return dataclasses.replace(found, designs=kept)
    return Found(designs=kept, proved=False, evaluations=found.evaluations)


def _value(name: str, variable: Variable, design: Design) -> Any:
    if not hasattr(design, "keys") or name not in design:
        raise InputError(f'a design from the model\'s exact has no "{name}". Give each variable.')
    value = design[name]
    value = plain(value[()] if isinstance(value, np.ndarray) else value)
    if isinstance(variable, Choice) and not variable.is_numeric:
        return value
    is_number = isinstance(value, Number) and not isinstance(value, bool)
    if not (is_number and math.isfinite(value)):
        raise _error(name, value, "Give a finite number")
    if isinstance(variable, Choice):
        if value in variable.values:
            return variable.values[variable.values.index(value)]
        nearest = min(variable.values, key=lambda listed: abs(listed - value))
        return nearest if math.isclose(nearest, value, rel_tol=_SAME) else value
    step = 1 if isinstance(variable, Integer) else variable.step
    if step is None:
        return value
    steps = round(value / step)
    if abs(value / step - steps) > _SAME:
        raise _error(
            name, value, "Give a whole number" if step == 1 else f"Give a multiple of {step:g}"
        )
    return steps if isinstance(variable, Integer) else multiple(steps, step)


def _allows(variable: Variable, value: Any) -> bool:
    if isinstance(variable, Choice):
        return value in variable.values
    slack = _PAST_AN_END * max(abs(variable.low), abs(variable.high))
    return bool(variable.low - slack <= value <= variable.high + slack)


def _range(variable: Variable) -> str:
    if isinstance(variable, Choice):
        return f"to its list in problem.variables: {', '.join(map(str, variable.values))}"
    return f"to its range in problem.variables: {variable.low:g} to {variable.high:g}"


def _error(name: str, value: Any, fix: str) -> InputError:
    return InputError(f'a design from the model\'s exact has {value!r} for "{name}". {fix}.')
