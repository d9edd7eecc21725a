"""Evaluated designs: the one place where a problem's `evaluate` is called and judged."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from synth._util.errors import InputError, located
from synth._util.spelling import match
from synth._util.tracebacks import no_exit
from synth.model.columns import take
from synth.model.one_by_one import call_one_by_one, name_design, plain_designs, returned_at_times
from synth.model.pareto import levels, non_dominated, spread
from synth.model.problem import Design, Problem, Table
from synth.model.variables import Array, Columns

_ONE_AT_A_TIME = "If it is written for one design at a time, give the Problem vectorised=False."


@dataclass(frozen=True)
class Population:
    """Each array has a row for each design."""

    columns: Columns  # variables, then outputs
    costs: Array  # a column for each objective, turned so that less is better
    margins: Array  # a column for each bound of each limit
    violation: Array  # the sum of the shortfalls: 0 when feasible, infinite when not a number
    points: Array  # where the search found it, in the unit cube; NaN if it came from elsewhere

    def __len__(self) -> int:
        return len(self.violation)

    @property
    def feasible(self) -> Array:
        return np.asarray(self.violation == 0)

    def row(self, index: int) -> dict[str, Any]:
        return {name: plain(column[index]) for name, column in self.columns.items()}

    def rows(self) -> Table:
        columns = [map(plain, column.tolist()) for column in self.columns.values()]
        return [dict(zip(self.columns, row, strict=True)) for row in zip(*columns, strict=True)]

    def take(self, indices: Any) -> "Population":
        return Population(
            take(self.columns, indices),
            *(part[indices] for part in (self.costs, self.margins, self.violation, self.points)),
        )

    def ranking(self) -> Array:
        """Indices from best to worst: by violation, then by each objective in turn.

        Designs that differ only by rounding keep their order.
        """
        keys = levels(np.column_stack([self.violation, self.costs]))
        return np.asarray(np.lexsort(keys.T[::-1]))

    def best(self) -> "Population":
        """The feasible non-dominated designs; if there are none, the nearest one."""
        feasible = np.flatnonzero(self.feasible)
        if len(feasible) == 0:
            return self.take(self.ranking()[:1])
        return self.take(feasible[non_dominated(self.costs[feasible])])

    def thinned(self, count: int) -> "Population":
        """Up to `count` designs, spread evenly over a front: its ends first."""
        return self.take(spread(np.nan_to_num(self.costs), count))


def plain(value: Any) -> Any:
    """A numpy scalar as Python's own."""
    return value.item() if isinstance(value, np.generic) else value


def merge(batches: Sequence[Population]) -> Population:
    for batch in batches:
        for name in batch.columns.keys() ^ batches[0].columns.keys():
            raise returned_at_times(name)
    return Population(
        {name: np.concatenate([b.columns[name] for b in batches]) for name in batches[0].columns},
        np.concatenate([batch.costs for batch in batches]),
        np.concatenate([batch.margins for batch in batches]),
        np.concatenate([batch.violation for batch in batches]),
        np.concatenate([batch.points for batch in batches]),
    )


def evaluate(problem: Problem, variables: Columns, size: int) -> dict[str, Array]:
    """The variables and the outputs of `size` designs."""
    call = _call_on_columns if problem.vectorised else call_one_by_one
    outputs = call(problem, variables, size)
    columns = dict(variables)
    for name, values in outputs.items():
        column = _column(name, values, size)
        if size > 1 and not column.ndim and (name in problem.objectives or name in problem.limits):
            _check_is_constant(problem, variables, name, column)
        columns.setdefault(str(name), column if column.ndim else np.full(size, column))
    return columns


def _call_on_columns(problem: Problem, variables: Columns, size: int) -> Mapping[str, Any]:
    try:
        outputs = _call(problem, variables)
    except InputError:
        raise
    except Exception as error:
        error.add_note(_blame(problem, variables, size, type(error)))
        if "Python scalars" in str(error):
            error.add_note("evaluate gets a column for each variable: use numpy in place of math.")
        if _takes_only_plain_values(problem, variables, size):
            error.add_note(_ONE_AT_A_TIME)
        raise
    if not hasattr(outputs, "items"):
        raise InputError('must return a dict of columns, such as {"mass": ...}.', "evaluate")
    return outputs


def _takes_only_plain_values(problem: Problem, variables: Columns, size: int) -> bool:
    """Whether a design that evaluates in plain numbers fails in a column."""
    first = take(variables, [0] * min(size, 2))
    with suppress(Exception):
        _call(problem, first)
        return False
    with suppress(Exception), np.errstate(all="ignore"), no_exit():
        problem.evaluate(plain_designs(first, 1)[0])
        return True
    return False


def _column(name: str, values: Any, size: int) -> Array:
    """A masked, missing or complex number becomes NaN."""
    if type(values) is np.ndarray and values.shape == (size,) and values.dtype.kind in "biuf":
        return values.copy()
    fix = f"Return one value for each of the {size} designs."
    if hasattr(values, "filled") and values.dtype.kind in "biuf":
        values = values.astype(float).filled(np.nan)
    try:
        column = np.array(values)
    except ValueError:
        raise InputError(f'"{name}" has rows of several lengths. {fix}', "evaluate") from None
    if column.shape not in ((), (size,)):
        raise InputError(f'"{name}" has the shape {column.shape}. {fix}', "evaluate")
    if column.dtype == object and all(v is None or isinstance(v, float | int) for v in column.flat):
        # A column of None alone may be a text that no design has.
        return column.astype(float) if any(v is not None for v in column.flat) else column
    return np.where(column.imag == 0, column.real, np.nan) if column.dtype.kind == "c" else column


def _check_is_constant(problem: Problem, variables: Columns, name: str, value: Array) -> None:
    """One number for a whole batch is most often np.max or np.sum taken across its designs."""
    for row in (slice(1), slice(-1, None)):
        alone = _call(problem, take(variables, row))[name]
        if value.dtype.kind == "f" and not np.allclose(alone, value, atol=0, equal_nan=True):
            raise InputError(
                f'"{name}" is one number for a whole batch of designs. Return one for each: use '
                f"np.maximum for np.max, or add axis=0. {_ONE_AT_A_TIME}",
                "evaluate",
            )


def _call(problem: Problem, variables: Columns) -> Mapping[str, Any]:
    # NaN is an answer here (infeasible), and copies keep the designs safe from in-place edits.
    with np.errstate(all="ignore"), no_exit():
        return problem.evaluate({name: column.copy() for name, column in variables.items()})


def _blame(problem: Problem, variables: Columns, size: int, kind: type[Exception]) -> str:
    """Halve the batch until one design is left that raises this kind of error."""

    def raises(rows: range) -> bool:
        try:
            _call(problem, take(variables, slice(rows.start, rows.stop)))
        except Exception as error:
            return isinstance(error, kind)
        return False

    rows = range(size)
    while len(rows) > 1:
        halves = rows[: len(rows) // 2], rows[len(rows) // 2 :]
        if (guilty := next(filter(raises, halves), None)) is None:
            return "It takes several designs at once: evaluate gets a column for each variable."
        rows = guilty
    design = {name: plain(column[rows.start]) for name, column in variables.items()}
    return name_design(design, {name: problem.unit(name) for name in variables})


def evaluate_designs(
    problem: Problem, designs: Columns | Sequence[Design], points: Array | None = None
) -> Population:
    """Evaluate designs, given as a column for each variable or one by one, and judge them."""
    if isinstance(designs, Mapping):
        variables = {name: designs[name] for name in problem.variables}
        size = len(next(iter(variables.values())) if points is None else points)
    else:
        variables = {name: np.array([row[name] for row in designs]) for name in problem.variables}
        size = len(designs)
    points = np.empty((size, 0)) if points is None else points
    return judge(problem, evaluate(problem, variables, size), points)


def judge(problem: Problem, columns: Columns, points: Array) -> Population:
    size = len(points)
    costs = np.empty((size, len(problem.objectives)))
    for index, name in enumerate(problem.objectives):
        sign = -1.0 if name in problem.maximise else 1.0
        costs[:, index] = sign * _numbers(problem, columns, name, "objectives")
    sides = [
        side
        for name, limit in problem.limits.items()
        for side in limit.margins(_numbers(problem, columns, name, "limits"))
    ]
    margins = np.array(sides).reshape(len(sides), size).T.copy()
    real = [column for column in columns.values() if column.dtype.kind == "f"]
    finite = np.isfinite([np.zeros(size), *costs.T, *sides, *real]).all(axis=0)
    violation = np.where(finite, np.maximum(-margins, 0.0).sum(axis=1), np.inf)
    return Population(columns, costs, margins, violation, points)


def _numbers(problem: Problem, columns: Mapping[str, Array], name: str, key: str) -> Array:
    if name in columns and columns[name].dtype.kind in "biuf":
        return columns[name].astype(float)
    with located(key):
        if name not in columns and name in problem.units and problem.details:
            raise InputError(
                f'"{name}" is not evaluated for every design, so the search cannot aim at it. Name '
                "a column of designs.csv, give the inputs that it needs, or check it with a claim."
            )
        found = match(name, columns, "output")
        if found != name:
            raise InputError(f'"{name}" is spelt "{found}" in this problem.')
        try:
            return columns[name].astype(float)
        except (TypeError, ValueError):
            raise InputError(f'"{name}" is not a number. Name a numeric output.') from None
