"""A problem as the literature states it: minimise f(x), with each g(x) ≥ 0 and each h(x) = 0."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from synth import Limit, Problem, Real
from synth.model.variables import Columns, Variable

Formulas: TypeAlias = Callable[..., tuple[Any, Sequence[Any], Sequence[Any]]]


class Published(NamedTuple):
    problem: Problem
    best_known: float


def published(
    best_known: float, *ranges: Variable | tuple[float, float], band: float = 0.0
) -> Callable[[Formulas], Published]:
    """A `band` turns each equality into a thin range to either side of 0."""
    variables = {
        f"x{number}": Real(*each) if isinstance(each, tuple) else each
        for number, each in enumerate(ranges, 1)
    }

    def state(formulas: Formulas) -> Published:
        def evaluate(designs: Columns) -> dict[str, Any]:
            cost, inequalities, equalities = formulas(*(1.0 * x for x in designs.values()))
            outputs = {f"g{number}": g for number, g in enumerate(inequalities, 1)}
            return {"cost": cost, **outputs, **{f"h{n}": h for n, h in enumerate(equalities, 1)}}

        middle = {name: v.pick(0.5, v.low, v.high)[0] for name, v in variables.items()}
        kinds = {"g": Limit(min=0), "h": Limit(min=-band, max=band)}
        with np.errstate(all="ignore"):
            limits = {name: kinds[name[0]] for name in evaluate(middle) if name != "cost"}
        return Published(Problem(variables, evaluate, minimise="cost", limits=limits), best_known)

    return state
