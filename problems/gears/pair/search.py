"""Size a pair: by the exact search for the least centre distance or mass, or else by sampling."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from problems.gears.exact.pair_search import Grid, PairSearch, Rows, grid_of, width_grid
from problems.gears.geometry import Rack, tip_and_root
from problems.gears.iso6336.steps import RING_RIM, axial_force
from problems.gears.pair.checks import MAX_SHIFT
from problems.gears.pair.inputs import Inputs
from problems.gears.shifts import pinion_shift_margin
from problems.gears.steel import disc_mass
from synth import Found, Limit, Problem, Real
from synth.authoring import (
    Array,
    Columns,
    Progress,
    combinations,
    evaluate_designs,
    search_by_rank,
    take,
)

_STEPS = {"helix_angle": 1.0, "shift_1": 0.1, "shift_2": 0.1}  # of a continuous range
_LEAST_HELIX = 5.0  # deg; less is not worth its thrust
_BUDGET = 6_000_000  # pairs that are bounded or evaluated; ordinary duties need a tenth of it
_PAIRS_AT_ONCE = 20_000
# Of pairs that are equally good, the lighter counts as better by up to about the first share, and
# then the safer by up to the second.
_LIGHTER, _SAFER = 1e-6, 1e-11
_SAFETY_WEIGHT = 0.1  # against mass, where a sampled search ranks such pairs
_BETWEEN_STEPS = 0.04  # of every limit at once: more than a pair off the grid gains over it
_NARROW = 0.25  # the width of a limit's range, over its larger bound
_SAFETIES = ("contact_safety", "root_safety", "scuffing_safety")
_SHORTFALL_HALVINGS = 5  # of the share of those that the nearest pair lacks
_NOTE = (
    "No pair on the grid is better. It has every module and number of teeth in range. Where they "
    "are free, helix angles are 0 or go from 5 deg in steps of 1, shifts go in steps of 0.1, and "
    "face widths to three figures."
)


class Sizing(NamedTuple):
    """Searches, each with its batches of pairs. Those that cost more than the cap are left out."""

    searches: list[PairSearch]
    batches: Callable[[Array], Iterator[tuple[PairSearch, Rows]]]

    @property
    def evaluations(self) -> int:
        return sum(each.evaluations for each in self.searches)


def search(sizing: Callable[[Problem], Sizing], problem: Problem, progress: Progress) -> Found:
    """A grid seldom meets an equality, and a pair that the grid lacks may lie between its steps."""
    has_equality = any(limit.is_equality for limit in problem.limits.values())
    if problem.objectives == problem.minimise in (("centre_distance",), ("mass",)) and (
        not has_equality and (found := _search_exactly(sizing, problem, progress))
    ):
        if found.designs:
            return found
        if far_miss := _far_miss(sizing, problem, progress):
            return replace(far_miss, evaluations=found.evaluations + far_miss.evaluations)
    return search_by_rank(problem, _lighter_then_safer, progress)


def _search_exactly(
    sizing_of: Callable[[Problem], Sizing], problem: Problem, progress: Progress
) -> Found | None:
    """None if the budget does not last."""
    sizing, cap, best = sizing_of(problem), np.array([math.inf]), None
    with np.errstate(all="ignore"):
        for pair_search, pairs in sizing.batches(cap):
            pairs["group"] = np.zeros(len(pairs["module"]), dtype=int)
            found, is_done = pair_search.best(pairs, partial(_judge, problem), cap, _BUDGET)
            best = found.get(0, best)
            if not is_done or sizing.evaluations > _BUDGET:
                return None
            progress(sizing.evaluations / _BUDGET)
    designs = [{name: each[0] for name, each in _designs(problem, best).items()}] if best else []
    return Found(designs=designs, proved=True, notes=[_NOTE], evaluations=sizing.evaluations)


def _far_miss(
    sizing: Callable[[Problem], Sizing], problem: Problem, progress: Progress
) -> Found | None:
    """A pair that is too weak, if no pair of the grid is near enough to look between steps."""
    if any(map(_is_narrow, problem.limits.values())):
        return None
    used = 0

    def loosened(share: float, names: Iterable[str]) -> Found | None:
        nonlocal used
        found = _search_exactly(sizing, _loosened(problem, share, names), progress)
        used += found.evaluations if found else _BUDGET
        return found

    near = loosened(_BETWEEN_STEPS, problem.limits)
    if near is None or near.designs:
        return None
    too_little, enough, weak = _BETWEEN_STEPS, 1.0, None
    for _ in range(_SHORTFALL_HALVINGS):
        share = (too_little + enough) / 2
        if (found := loosened(share, _SAFETIES)) is None:
            break
        if found.designs:
            enough, weak = share, found
        else:
            too_little = share
    if weak is None:
        return None
    alone = (loosened(enough, [name]) for name in _SAFETIES[:2])
    weak = next((each for each in alone if each and each.designs), weak)
    return Found(designs=weak.designs, proved=False, final=True, evaluations=used)


def _is_narrow(limit: Limit) -> bool:
    """A step of the grid may pass right over such a range."""
    if limit.min is None or limit.max is None:
        return False
    return limit.max - limit.min < _NARROW * max(abs(limit.min), abs(limit.max))


def _loosened(problem: Problem, share: float, names: Iterable[str]) -> Problem:
    """A root's safety goes as the load, and so as the square of a flank's."""
    limits = dict(problem.limits)
    for name in limits.keys() & names:
        own = 1 - (1 - share) ** 2 if name == "root_safety" else share
        low, high = limits[name].min, limits[name].max
        limits[name] = Limit(min=low and low - own * abs(low), max=high and high + own * abs(high))
    return replace(problem, limits=limits)


def tooth_numbers(problem: Problem, ratios: tuple[float, float]) -> Rows:
    """All that give a ratio in this range."""
    rows = combinations({name: problem.variables[name].grid() for name in ("teeth_1", "teeth_2")})
    ratio = np.round(rows["teeth_2"] / rows["teeth_1"], 12)
    return take(rows, (ratios[0] - 1e-9 <= ratio) & (ratio <= ratios[1] + 1e-9))


def on_a_grid(inputs: Inputs, ratios: tuple[float, float], problem: Problem) -> Sizing:
    """For a pair in which one of the shifts and the centre distance follows from the others."""
    teeth = _with_duty(inputs, tooth_numbers(problem, ratios))
    cost = partial(_least_cost, inputs, problem)
    searches = [_pair_search(inputs, problem, grid) for grid in _grids(inputs, problem)]

    def batches(cap: Array) -> Iterator[tuple[PairSearch, Rows]]:
        for pair_search in searches:
            families = pair_search.families(teeth, cost)
            waiting = np.argsort(families["least_cost"], kind="stable")
            while len(waiting := waiting[families["least_cost"][waiting] <= cap[0] * (1 + 1e-9)]):
                count = math.ceil(_PAIRS_AT_ONCE / max(pair_search.pairs_per_family, 1))
                chosen, waiting = waiting[:count], waiting[count:]
                yield pair_search, pair_search.pairs(take(families, chosen), cost, cap[0])

    return Sizing(searches, batches)


def among(inputs: Inputs, problem: Problem, pairs: Rows) -> Sizing:
    """For these pairs alone, at any width."""
    nothing, widths = np.zeros(1), _widths(inputs, problem)
    pair_search = _pair_search(inputs, problem, Grid(nothing, nothing, (nothing, nothing), widths))

    def batches(cap: Array) -> Iterator[tuple[PairSearch, Rows]]:
        count, cost = len(pairs["module"]), partial(_least_cost, inputs, problem)
        rows = _with_duty(inputs, pairs) | {
            "cap": np.full(count, cap[0]),
            "family": np.arange(count),
        }
        yield pair_search, pair_search.bounded(rows, cost)

    return Sizing([pair_search], batches)


def _values(problem: Problem, name: str) -> Array:
    """Of a variable, or of the shift that follows from the others, within its limits."""
    if name in problem.variables:
        return grid_of(problem.variables[name], _STEPS.get(name, 1.0)).astype(float)
    ends = problem.lower_bound(name), problem.upper_bound(name)
    return grid_of(Real(*np.clip(ends, -MAX_SHIFT, MAX_SHIFT)), _STEPS[name])


def _widths(inputs: Inputs, problem: Problem) -> Array:
    """Those within any limit on the width, and that leave room for a bearing; or the narrowest."""
    widths, widest = width_grid(problem.variables["face_width"]), problem.upper_bound("face_width")
    if shaft := inputs.pinion_shaft:
        room = abs(shaft.offset - shaft.bearing_span / 2) - problem.lower_bound("bearing_clearance")
        widest = min(widest, 2 * room)
    return np.asarray(widths[widths <= max(widest * (1 + 1e-12), widths[0])])


def _grids(inputs: Inputs, problem: Problem) -> Iterator[Grid]:
    """Listed centre distances are closed by a shift. So is the low end of a range."""
    helix = _values(problem, "helix_angle")
    if (
        problem.variables["helix_angle"].is_continuous
        and helix[0] == 0
        and helix[-1] >= _LEAST_HELIX
    ):
        helix = helix[(helix == 0) | (helix >= _LEAST_HELIX)]
    grid = Grid(
        _values(problem, "module"),
        helix,
        (_values(problem, "shift_1"), _values(problem, "shift_2")),
        _widths(inputs, problem),
        closing_gear=2 if "shift_1" in problem.variables else 1,
    )
    distance = problem.variables.get("centre_distance")
    if distance is not None:
        listed = [distance.low] if distance.is_continuous else distance.grid()
        yield grid._replace(distances=np.array(listed, dtype=float))
    if distance is None or distance.is_continuous:
        yield grid


def _with_duty(inputs: Inputs, rows: Rows) -> Rows:
    duty = {"torque": inputs.torque, "speed": inputs.speed, "slowest": inputs.speed}
    duty |= {"hours": inputs.life, "planets": 1}
    return rows | {name: np.full(len(rows["teeth_1"]), value) for name, value in duty.items()}


def _pair_search(inputs: Inputs, problem: Problem, grid: Grid) -> PairSearch:
    limits = dict(problem.limits)
    for name in ("working_pressure_angle", "transverse_contact_ratio"):
        if name in limits:
            limits |= {f"least_{name}": limits[name], f"greatest_{name}": limits[name]}
    notches = [limits.get(f"notch_parameter_{gear}") for gear in (1, 2)]
    if isinstance(notches[0], Limit) and notches[0] == notches[1]:
        limits |= dict.fromkeys(("least_notch_parameter", "greatest_notch_parameter"), notches[0])
    return PairSearch(grid, inputs.conditions(), inputs.loads(), limits, pinion_shift_margin)


def _least_cost(inputs: Inputs, problem: Problem, rows: Columns) -> tuple[Any, Any]:
    """It is not a number where a limit that needs no rating is missed."""
    distance, module, rack = rows["centre_distance"], rows["module"], inputs.conditions().rack
    z1, z2 = rows["teeth_1"], rows["teeth_2"]
    pitch_1, pitch_2 = (2 * distance * np.abs(teeth / (z1 + z2)) for teeth in (z1, z2))
    per_width = disc_mass(pitch_1) + disc_mass(pitch_2)
    if np.any(z2 < 0):
        per_width = _ring_and_pinion(rack, rows, pitch_1, pitch_2)
    thrust = axial_force(rows["torque"], z1, module, np.radians(rows["helix_angle"]))
    farthest = problem.upper_bound("centre_distance")
    if variable := problem.variables.get("centre_distance"):
        farthest = min(farthest, variable.high)
    is_over = rows.get("given_distance", distance) > farthest * (1 + 1e-12)
    is_over |= thrust > problem.upper_bound("axial_force") * (1 + 1e-12)
    if shaft := inputs.pinion_shaft:
        is_over |= _pinion_root(rack, rows) < shaft.diameter + 2 * problem.lower_bound(
            "shaft_clearance"
        )
    fixed = np.where(is_over, np.nan, 0.0)
    if problem.objectives == ("mass",):
        return fixed, per_width
    distance = rows.get("given_distance", distance)
    return fixed + distance, _cost_of(distance, per_width) - distance


def _pinion_root(rack: Rack, rows: Columns) -> Any:
    """Its diameter, rounded up. A family's shift is taken to be the greatest that there can be."""
    z1, z2, module = rows["teeth_1"], np.abs(rows["teeth_2"]), rows["module"]
    shift = np.where(z1 <= z2, rows["shift_1"], rows["shift_2"]) if "family" in rows else MAX_SHIFT
    reference = np.minimum(z1, z2) * module / np.cos(np.radians(rows["helix_angle"]))
    return tip_and_root(reference, module, shift, rack)[1] + 1e-9


def _ring_and_pinion(rack: Rack, rows: Columns, pitch_1: Array, pitch_2: Array) -> Any:
    """Their mass for each mm of width. Of a family's ring, only the rim counts."""
    rim = 2 * RING_RIM * rows["module"]
    if "family" not in rows:
        return disc_mass(pitch_1) + disc_mass(pitch_2 + rim) - disc_mass(pitch_2)
    reference = rows["teeth_2"] * rows["module"] / np.cos(np.radians(rows["helix_angle"]))
    _, root = tip_and_root(reference, rows["module"], rows["shift_2"], rack)
    return disc_mass(pitch_1) + disc_mass(rim - root) - disc_mass(pitch_2)


def _cost_of(distance: Array, mass: Any) -> Array:
    return np.asarray(distance * (1 + _LIGHTER * mass / (distance * disc_mass(2 * distance))))


def _designs(problem: Problem, pairs: Columns) -> Rows:
    columns = {name: pairs[name] for name in problem.variables}
    if "given_distance" in pairs:
        columns["centre_distance"] = pairs["given_distance"]
    return columns


def _judge(problem: Problem, pairs: Rows) -> Array:
    evaluated = evaluate_designs(problem, _designs(problem, pairs))
    outputs, feasible = evaluated.columns, evaluated.feasible
    if variable := problem.variables.get("centre_distance"):
        feasible &= outputs["centre_distance"] >= variable.low
    cost = outputs["mass"]
    if problem.objectives != ("mass",):
        cost = _cost_of(outputs["centre_distance"], cost)
    return np.where(feasible, cost * (1 - _SAFER * np.tanh(_safety(outputs) / 10)), np.inf)


def _safety(pair: Columns) -> Array:
    """Each factor goes as the load's root."""
    return np.asarray(pair["contact_safety"] * np.sqrt(pair["root_safety"]))


def _lighter_then_safer(pair: Columns) -> Array:
    return np.asarray(np.log(pair["mass"]) - _SAFETY_WEIGHT * np.log(_safety(pair)))
