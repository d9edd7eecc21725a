"""When nothing is feasible: the limits that conflict, and the least relaxation of each.

Each relaxation comes with a design that has been rated and meets it.
"""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Any

from synth.analysis.resolve import Again, feasible
from synth.model.bounds import BINDING, Bound, aimed_at, tightest_first, with_bounds, without
from synth.model.problem import Design, Problem
from synth.model.variables import ROUNDING

_MOST_TRIED = 6  # bounds, the tightest first
_SUSPECT = 0.05  # a bound with more margin at the nearest design is not what holds it back
_FIGURES = 4  # of a relaxed bound
_REACHES = (0.4, 0.95)  # of a bound: how far the exact search relaxes it, to find any design
_RESOLUTION = 0.02  # of a relaxation: where halving stops
_MOST_HALVINGS = 12


def conflict(problem: Problem, nearest: Design, again: Again) -> dict[str, Any]:
    """The result's `conflict`. It is empty if a design turns up that meets every limit."""
    bounds = tightest_first(problem.limits, nearest)
    missed = [bound for bound in bounds if bound.margin(nearest) < 0]
    if problem.is_fixed:
        return _record(missed, [option(problem, missed, nearest)])
    counted = again.can_count(problem)
    suspects = [
        bound
        for bound in sorted(bounds, key=lambda bound: bound.name not in problem.objectives)
        if counted or bound.margin(nearest) < _SUSPECT or bound.name in problem.objectives
    ]
    alone: dict[Bound, Design] = {}
    for bound in suspects[:_MOST_TRIED]:
        direct = counted or bound in missed or bound.name in problem.objectives
        known = nearest if missed == [bound] else None
        if design := _least(problem, bound, known, nearest, direct, again):
            if bound.margin(design) >= 0:
                return {}
            alone[bound] = design
    if len(missed) == 1:
        alone.setdefault(missed[0], nearest)
    options = [option(problem, [bound], design) for bound, design in alone.items()]
    jointly = not any(
        b in alone and b.margin(alone[b]) >= b.margin(nearest) - ROUNDING for b in missed
    )
    if jointly:
        options.append(option(problem, missed, nearest))
    # Limits that are each a way out are in every conflict. Failing that, see what binds.
    pressed = next(iter(alone.values()), nearest)
    binding = [bound for bound in bounds if bound.margin(pressed) < BINDING]
    return _record([*(alone if len(alone) > 1 else binding), *missed * jointly], options)


def option(problem: Problem, bounds: list[Bound], design: Design) -> dict[str, Any]:
    """The relaxation of these bounds that admits this design."""
    changes = [
        {"limit": b.name, "side": b.side, "bound": b.value, "relaxed": _admitting(b, design)}
        for b in bounds
    ]
    names = [*problem.variables, *problem.objectives]
    return {"changes": changes, "design": {name: design[name] for name in names}}


def _record(bounds: list[Bound], options: list[dict[str, Any]]) -> dict[str, Any]:
    def size(found: dict[str, Any]) -> float:
        return float(
            sum(abs(c["relaxed"] - c["bound"]) / (abs(c["bound"]) or 1) for c in found["changes"])
        )

    names = list(dict.fromkeys(bound.name for bound in bounds))
    return {"limits": names, "relaxations": sorted(options, key=size)}


def _admitting(bound: Bound, design: Design) -> float:
    """Rounded outwards, so that the figure as printed gives a design.

    >>> _admitting(Bound("life", "min", 9000), {"life": 5709.87})
    5709.0
    >>> _admitting(Bound("mass", "max", 0.2), {"mass": 3 * 0.1})
    0.3
    """
    outwards = Context(_FIGURES, ROUND_FLOOR if bound.side == "min" else ROUND_CEILING)
    return float(outwards.create_decimal(f"{design[bound.name]:.13g}"))


def _least(
    problem: Problem,
    bound: Bound,
    known: Design | None,
    nearest: Design,
    direct: bool,
    again: Again,
) -> Design | None:
    """The design that comes nearest to this bound and meets all the others.

    With `direct`, an exact search is first asked just that, which not all of them can answer.
    """

    def nearer(*designs: Design | None) -> Design | None:
        return max(filter(None, designs), key=bound.margin, default=None)

    freed = aimed_at(without(problem, bound), bound.name, most=bound.side == "min")
    if direct:
        found, _, settled = again.exactly(freed, unlike=True)
        known = nearer(known, feasible(found))
        if settled:
            return known
    # It was often the nearest already, so the first try is only a little less.
    too_little, reaches = 0.0, iter(_REACHES)
    share = -bound.margin(known) * (1 - _RESOLUTION / 2) if known else next(reaches)
    for halving in range(_MOST_HALVINGS):
        found, _, settled = again.exactly(with_bounds(problem, [bound.relaxed(share)]))
        known = nearer(known, feasible(found))
        if not settled and halving == 0:
            return nearer(known, feasible(again.widely(freed, known or nearest)))
        too_little = too_little if feasible(found) else share
        share = (too_little - bound.margin(known)) / 2 if known else next(reaches, 0.0)
        if share - too_little <= _RESOLUTION / 2 * share:
            break
    # Halving stops short of the least, and a polish goes the rest of the way.
    return nearer(known, feasible(again.locally(freed, known))) if known else None
