"""Call a model that takes one design at a time, in plain numbers, and gather its columns."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from synth._util.errors import InputError
from synth._util.tracebacks import no_exit
from synth.model.problem import Design, Problem, Table
from synth.model.variables import Columns

# Gives the outputs of each design, in their order, wherever it has them worked out.
Distributor: TypeAlias = Callable[[Callable[[Table], Table], Table], Table]

_distributor: ContextVar[Distributor | None] = ContextVar("distributor", default=None)


@contextmanager
def distributed_by(distributor: Distributor) -> Iterator[None]:
    token = _distributor.set(distributor)
    try:
        yield
    finally:
        _distributor.reset(token)


def call_one_by_one(problem: Problem, variables: Columns, size: int) -> dict[str, list[Any]]:
    designs = plain_designs(variables, size)
    units = {name: problem.unit(name) for name in variables}
    work = partial(_outputs_of_each, problem.evaluate, units)
    distributor = _distributor.get()
    rows = distributor(work, designs) if distributor else work(designs)
    for row in rows:
        for name in row.keys() ^ rows[0].keys():
            raise returned_at_times(name)
    return {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}


def plain_designs(variables: Columns, size: int) -> Table:
    columns = {name: column.tolist() for name, column in variables.items()}
    return [{name: column[row] for name, column in columns.items()} for row in range(size)]


def returned_at_times(name: str) -> InputError:
    message = f'returns "{name}" only at times. Return the same outputs in every call.'
    return InputError(message, "evaluate")


def name_design(design: Design, units: Mapping[str, str]) -> str:
    values = (f"{name} = {value} {units[name]}".rstrip() for name, value in design.items())
    return f"The design was: {', '.join(values)}."


def _outputs_of_each(evaluate: Callable[..., Any], units: dict[str, str], designs: Table) -> Table:
    rows = []
    for design in designs:
        try:
            with np.errstate(all="ignore"), no_exit():
                outputs = evaluate(dict(design))
        except InputError:
            raise
        except Exception as error:
            error.add_note(name_design(design, units))
            error.add_note("For a design that has no answer, return NaN: it is then infeasible.")
            raise
        rows.append(_checked(outputs))
    return rows


def _checked(outputs: Any) -> dict[str, Any]:
    if not hasattr(outputs, "items"):
        raise InputError('must return a dict of values, such as {"mass": 1.5}.', "evaluate")
    for name, value in outputs.items():
        if isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0:
            raise InputError(
                f'"{name}" is a list or an array. With vectorised=False, return one value.',
                "evaluate",
            )
    return dict(outputs.items())
