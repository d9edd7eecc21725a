"""Apply a study's [variables], [objectives] and [limits] to a problem."""

import dataclasses
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property, partial
from typing import Any, TypeGuard

import numpy as np

from synth._util.errors import ErrorCollector, InputError, located, shortened
from synth._util.spelling import find, match, match_keys
from synth.model.inputs import Declaration
from synth.model.population import evaluate
from synth.model.problem import Limit, Problem, prepared
from synth.model.space import Space
from synth.model.validation import KeyedWarning
from synth.model.variables import Choice, Integer, Variable, option_named
from synth.parsing.diametral_pitch import diametral_pitch
from synth.parsing.quantities import read_quantity, with_unit

_FAR = 3  # times beyond its own range, a variable's value is more likely a mistake than a choice


class Outputs:
    """The names that a study may limit, optimise or make claims about."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._declared = [*problem.variables, *problem.units]

    @cached_property
    def _all(self) -> list[str]:
        """A problem need not declare its outputs; evaluating one design shows them."""
        problem = self._problem
        try:
            problem = prepared(problem)
        except InputError:  # an error in the variables, which the search reports under their key
            return self._declared
        space = Space(problem)
        columns = evaluate(problem, space.decode(np.full((1, space.dimensions), 0.5)), 1)
        return list(dict.fromkeys([*columns, *self._declared]))

    def unit(self, name: str) -> str:
        return self._problem.unit(name)

    def match(self, name: str, key: str) -> str:
        known = self._declared if find(name, self._declared) else self._all
        with located(key):
            name = match(name, known, "output")
            variable = self._problem.variables.get(name)
            if _is_choice_of_names(variable):
                raise InputError("is a name, and not a number. Choose it under [variables].")
        return name


def with_variables(problem: Problem, table: Mapping[str, Any], errors: ErrorCollector) -> Problem:
    """The problem with each valid setting. What is wrong in the others goes to `errors`."""
    if not table:
        return problem
    variables = dict(problem.variables)
    own = ErrorCollector()
    with errors.at("variables"):
        for name, setting in match_keys(table, variables, "variable", own).items():
            with own.at(name):
                variables[name] = _restricted(name, variables[name], setting)
        own.check()
    return dataclasses.replace(problem, variables=variables)


def variable_warnings(built: Problem, formulated: Problem) -> Iterator[KeyedWarning]:
    """A warning for each variable that a study sets far outside its own range."""
    for name, own in built.variables.items():
        given = formulated.variables[name]
        if given is own or own.is_fixed or _is_choice_of_names(own):
            continue
        if own.may_be_absent and given.is_fixed and given.low == 0:
            continue
        span = own.high - own.low
        lowest = own.low / _FAR if own.low > 0 else own.low - _FAR * span
        highest = own.high * _FAR if own.high > 0 else own.high + _FAR * span
        # A range from zero only says "no lower bound".
        ends = [given.high] if given.low == 0 and given.count > 1 else [given.low, given.high]
        if own.low > 0 and own.valid and own.valid[0] < -own.high:  # a sign that tells a kind
            ends = [abs(end) for end in ends]
        if far := [end for end in ends if not lowest <= end <= highest]:
            usual = Declaration(own.unit, typical=(own.low, own.high))
            yield f"variables.{name}", str(usual.warning(far[0]))


def with_goals(
    problem: Problem,
    objectives: Mapping[str, list[str]],
    limits: Mapping[str, Any],
    errors: ErrorCollector,
) -> Problem:
    """The study's objectives replace the problem's; its limits do so name by name."""
    outputs = Outputs(problem)
    changes: dict[str, Any] = {}
    for side, names in objectives.items() if any(objectives.values()) else ():
        changes[side] = []
        for name in names:
            with errors.at():
                changes[side].append(outputs.match(name, f"objectives.{side}"))
    given = {}
    for key, bounds in limits.items():
        with errors.at(f"limits.{shortened(key)}"):
            name = outputs.match(key, "")
            if name in given:
                raise InputError(f'"{name}" is given twice, in two spellings. Remove one.')
            read = partial(read_quantity, unit=problem.unit(name), name=name)
            given[name] = Limit(**_bounds(bounds, read))
    with errors.at():
        return dataclasses.replace(problem, limits={**problem.limits, **given}, **changes)
    return problem


def _bounds(table: Any, read: Callable[[Any], Any]) -> dict[str, Any]:
    if not isinstance(table, Mapping) or not table:
        raise InputError(
            "must be a table. Write it like { min = 1, max = 2 }, or with one of them."
        )
    errors, ends = ErrorCollector(), {}
    for side, value in match_keys(table, ("min", "max"), "key", errors).items():
        with errors.at(side):
            ends[side] = read(value)
    errors.check()
    if len(ends) == 2 and all(map(diametral_pitch, table.values())):  # these count downwards
        return {"min": min(ends.values()), "max": max(ends.values())}
    return ends


def _restricted(name: str, variable: Variable, setting: Any) -> Variable:
    """A value fixes the variable, a list gives its choices, and a table sets its range."""
    if not isinstance(setting, Mapping):
        items = setting if isinstance(setting, list) else [setting]
        return Choice(
            [_value(name, variable, item) for item in items],
            variable.unit,
            description=variable.description,
            label=variable.label,
            decimals=variable.decimals,
            window=variable.window,
        )
    if _is_choice_of_names(variable):
        raise InputError("is a choice of names. Give one name, or a list of them.")
    read = partial(read_quantity, unit=variable.unit, name=name)
    listed = isinstance(variable, Choice)
    ends = _bounds(setting, read if listed else partial(_value, name, variable))
    low, high = ends.get("min", variable.low), ends.get("max", variable.high)
    if isinstance(variable, Choice):
        kept = [value for value in variable.values if low <= value <= high]
        if not kept:
            values = ", ".join(f"{option:g}" for option in variable.values)
            raise InputError(f"the range holds none of {values}. Widen it, or give a list.")
        return dataclasses.replace(variable, values=kept)
    if low > high:
        raise InputError(
            f"the range from {with_unit(low, variable.unit)} to {with_unit(high, variable.unit)} "
            "is empty. Give both min and max, with min the lower."
        )
    return dataclasses.replace(variable, low=low, high=high)


def _value(name: str, variable: Variable, value: Any) -> Any:
    if variable.may_be_absent and str(value) in ("0", "0.0"):
        return 0
    if _is_choice_of_names(variable):
        return option_named(variable, value)
    low, high = variable.valid or (variable.low, variable.high)
    number = Declaration(variable.unit, min=low, max=high).read(value, name)
    if isinstance(variable, Integer):
        if number % 1:
            raise InputError(f"{number:g} must be a whole number.")
        return int(number)
    if isinstance(variable, Choice):
        if number in variable.values:
            return variable.values[variable.values.index(number)]
        if variable.valid is None:
            values = ", ".join(f"{option:g}" for option in variable.values)
            raise InputError(f"{number:g} is not on this variable's list. Use one of: {values}.")
    return number


def _is_choice_of_names(variable: Variable | None) -> TypeGuard[Choice]:
    return isinstance(variable, Choice) and not variable.is_numeric
