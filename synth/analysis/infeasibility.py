"""When nothing is feasible: the limits that conflict, and the least relaxation of each.

Each relaxation comes with a design that has been evaluated and meets it.
"""

from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from synth.analysis.reoptimise import Reoptimiser, counts_of, feasible
from synth.model.bounds import BINDING, Bound, tightest_first, with_bounds, without
from synth.model.problem import Design, Problem
from synth.model.records import Conflict, Relaxation, RelaxedBound
from synth.model.result import PASSING_SHARE, Result
from synth.model.variables import ROUNDING

_MOST_TRIED = 6  # bounds, the tightest first
_SUSPECT = 0.05  # a bound with more margin at the nearest design is not what holds it back
_FIGURES = 4  # of a relaxed bound
# Of a bound: how far the exact search relaxes it, to find any design. The first is only for one
# that the last would bring near to 0.
_REACHES = (0.4, 0.95)
_RESOLUTION = 0.02  # of a relaxation: where halving stops
_MOST_HALVINGS = 12


def find_conflict(problem: Problem, nearest: Design, reoptimiser: Reoptimiser) -> Conflict:
    """It is empty if a design turns up that meets every limit."""
    bounds = tightest_first(problem.limits, nearest)
    missed = [bound for bound in bounds if bound.margin(nearest) < 0]
    if problem.is_fixed:
        return _conflict(missed, [_relaxation(problem, missed, nearest)])
    enumerable = reoptimiser.can_enumerate(problem)
    counts = counts_of(problem, nearest)
    suspects = [
        bound
        for bound in sorted(bounds, key=lambda bound: bound.name not in problem.objectives)
        if enumerable
        or bound in missed
        or bound.name in problem.objectives
        or (bound.margin(nearest) < _SUSPECT and not _is_stuck(bound, counts, reoptimiser))
    ]
    suspects = suspects[:_MOST_TRIED]
    mild = [b for b in suspects if not (enumerable or b in missed or b.name in problem.objectives)]
    if len(mild) > 1 and _are_no_way_out(problem, mild, reoptimiser):
        suspects = [bound for bound in suspects if bound not in mild]
    alone: dict[Bound, Design] = {}
    for bound in suspects:
        direct = bound not in mild
        known = nearest if missed == [bound] else None
        if design := _nearest_to_bound(problem, bound, known, nearest, direct, reoptimiser):
            if bound.margin(design) >= 0:
                return {}
            alone[bound] = design
    if len(missed) == 1:
        alone.setdefault(missed[0], nearest)
    relaxations = [_relaxation(problem, [bound], design) for bound, design in alone.items()]
    jointly = not any(
        b in alone and b.margin(alone[b]) >= b.margin(nearest) - ROUNDING for b in missed
    )
    if jointly:
        relaxations.append(_relaxation(problem, missed, nearest))
    # Limits that are each a way out are in every conflict. Failing that, see what binds.
    pressed = next(iter(alone.values()), nearest)
    binding = [bound for bound in bounds if bound.margin(pressed) < BINDING]
    return _conflict([*(alone if len(alone) > 1 else binding), *missed * jointly], relaxations)


def yield_conflict(problem: Problem, missed: list[Bound], result: Result) -> Conflict:
    """Of a design that meets every limit but the yield: the limits that its samples fail."""
    outputs = result.tolerances["outputs"]
    failing = [row["output"] for row in outputs if row["passing_share"] not in (None, 100)]
    may_be_asked = result.best[PASSING_SHARE] > 1  # a study must require more than 1 %
    relaxations = [_relaxation(problem, missed, result.best)] if may_be_asked else []
    return Conflict(limits=[PASSING_SHARE, *failing], relaxations=relaxations)


def _relaxation(problem: Problem, bounds: list[Bound], design: Design) -> Relaxation:
    """The relaxation of these bounds that admits this design."""
    changes = [RelaxedBound(**each.record(), relaxed=_admitting(each, design)) for each in bounds]
    names = [*problem.variables, *problem.objectives]
    return Relaxation(changes=changes, design={name: design[name] for name in names})


def _conflict(bounds: list[Bound], relaxations: list[Relaxation]) -> Conflict:
    def size(relaxation: Relaxation) -> float:
        changes = relaxation["changes"]
        return sum(abs(c["relaxed"] - c["bound"]) / (abs(c["bound"]) or 1) for c in changes)

    names = list(dict.fromkeys(bound.name for bound in bounds))
    return Conflict(limits=names, relaxations=sorted(relaxations, key=size))


def _admitting(bound: Bound, design: Design) -> float:
    """Rounded outwards, so that the figure as printed gives a design.

    >>> _admitting(Bound("life", "min", 9000), {"life": 5709.87})
    5709.0
    >>> _admitting(Bound("mass", "max", 0.2), {"mass": 3 * 0.1})
    0.3
    """
    outwards = Context(_FIGURES, ROUND_FLOOR if bound.side == "min" else ROUND_CEILING)
    return float(outwards.create_decimal(f"{design[bound.name]:.13g}"))


def _is_stuck(bound: Bound, counts: set[str], reoptimiser: Reoptimiser) -> bool:
    """Whether it bounds a count, which no relaxation that is tried would let past it."""
    reach = _REACHES[-1] * bound.scale
    return (
        reoptimiser.own_search_only and bound.name in counts and bound.value % 1 == 0 and reach < 1
    )


def _are_no_way_out(problem: Problem, bounds: list[Bound], reoptimiser: Reoptimiser) -> bool:
    """If they give no design when all are relaxed, none does alone. It spends no budget."""
    relaxed = with_bounds(problem, [bound.relaxed(_REACHES[-1]) for bound in bounds])
    found, _, conclusive = replace(reoptimiser).by_own_search(relaxed)
    return conclusive and not feasible(found)


def _nearest_to_bound(
    problem: Problem,
    bound: Bound,
    known: Design | None,
    nearest: Design,
    direct: bool,
    reoptimiser: Reoptimiser,
) -> Design | None:
    """The design that comes nearest to this bound and meets all the others.

    With `direct`, an exact search is first asked just that, which not all of them can answer.
    """

    def nearer(*designs: Design | None) -> Design | None:
        return max(filter(None, designs), key=bound.margin, default=None)

    freed = without(problem, bound).with_objective(bound.name, maximise=bound.side == "min")
    if direct:
        found, _, conclusive = reoptimiser.by_own_search(freed, new_objective=True)
        known = nearer(known, feasible(found))
        if conclusive:
            return known
    # It was often the nearest already, so the first try is only a little less.
    too_little, reaches = 0.0, iter(_REACHES if bound.sign * bound.value > 0 else _REACHES[-1:])
    share = -bound.margin(known) * (1 - _RESOLUTION / 2) if known else next(reaches)
    for halving in range(_MOST_HALVINGS):
        found, _, conclusive = reoptimiser.by_own_search(
            with_bounds(problem, [bound.relaxed(share)])
        )
        known = nearer(known, feasible(found))
        if not conclusive and halving == 0:
            return nearer(known, feasible(reoptimiser.by_global_search(freed, known or nearest)))
        too_little = too_little if feasible(found) else share
        share = (too_little - bound.margin(known)) / 2 if known else next(reaches, 0.0)
        if share - too_little <= _RESOLUTION / 2 * share:
            break
    # Halving stops short of the least, and a polish goes the rest of the way.
    return nearer(known, feasible(reoptimiser.by_local_search(freed, known))) if known else None
