"""The compiled core of a search with shafts: how much misalignment a mesh can be made to bear.

The shafts ask things of a pair: to fit a width, to clear two seats, and to bear a slope between
the shafts. For each such demand this finds the pair that bears the steepest slope, from a list of
candidates. It rests on one fact: a steeper slope never helps a pair.

A candidate is ruled out early if it fails under the easiest duty of the cases that it could serve,
with K_v and K_α at 1 where they are calculated.
"""

import math
from typing import Any, NamedTuple

from numpy.typing import NDArray

from problems.gears import geometry
from problems.gears.exact.pair_checks import (
    ROUNDING,
    Bounds,
    Cases,
    count_below,
    easiest_duty,
    geometry_is_allowed,
    load,
    notches_are_allowed,
    pressure_angle_is_allowed,
    runs_well,
    safety_margin,
    undercut_is_allowed,
)
from problems.gears.geometry import Mesh, Pair, make_mesh
from problems.gears.iso6336 import steps
from problems.gears.iso6336.flank import nominal_contact_stress
from problems.gears.iso6336.load_factors import least_load_factors
from problems.gears.iso6336.root import RootForm, root_form
from problems.gears.iso6336.steps import Conditions, Duty
from synth.authoring import compiled

_HALVINGS = 6  # of the range of slopes


class Candidates(NamedTuple):
    """A row for each pair. A reverse is its pinion and idler, and then its idler and wheel."""

    # Module, helix angle and teeth_1; then for each mesh its distance, driven teeth and shift_1.
    dimensions: NDArray[Any]
    cases: NDArray[Any]  # the first that it serves, and the one after the last
    clears: NDArray[Any]  # for each kind of seats, whether it has room for them


class Demands(NamedTuple):
    """In the order of their cases. The search changes the last two."""

    starts: NDArray[Any]  # for each case its first demand, and then their number
    width: NDArray[Any]  # the most that there is room for
    seats: NDArray[Any]  # a column of `Candidates.clears`
    enough: NDArray[Any]  # a slope beyond which no more is sought
    # At first, the least slope of use. Then one that no pair bears more than; infinite for enough.
    slope: NDArray[Any]
    chosen: NDArray[Any]  # that pair's row and face width; NaN while there is none


@compiled
def _slope_to_beat(
    demands: Demands, first: int, stop: int, clears: NDArray[Any], width: float
) -> tuple[float, float]:
    """Over the open demands of these cases that a pair fits: the least slope, and the most."""
    least, most = math.inf, 0.0
    for demand in range(demands.starts[first], demands.starts[stop]):
        slope = demands.slope[demand]
        if slope < math.inf and width <= demands.width[demand] and clears[demands.seats[demand]]:
            least, most = min(least, slope), max(most, slope, demands.enough[demand])
    return least, most


@compiled
def _steepest_slope(
    pairs: tuple[Pair, Pair],
    forms: tuple[tuple[RootForm, RootForm], tuple[RootForm, RootForm]],
    width: float,
    duty: Duty,
    most: float,
    c: Conditions,
    spectrum: NDArray[Any] | None,
    bounds: Bounds,
) -> tuple[float, int]:
    """A slope that is just too steep, and the number of ratings that it took.

    It is infinite if the pair bears `most`, and negative if it fails at the duty's own. An idler's
    second mesh is rated with no slope.
    """
    low, high = duty.shaft_slope, most
    for trial in range(3 + _HALVINGS):  # one loop, as each call is compiled inline
        second = trial == 1
        if second and not pairs[0].mesh.idler:
            continue
        pair, own_forms = pairs[int(second)], forms[int(second)]
        step = pair.gear_1.teeth / pairs[0].gear_1.teeth
        slope = low if trial == 0 else 0.0 if second else high if trial == 2 else (low + high) / 2
        if trial == 2 and most <= low:
            return math.inf, trial
        own = Duty(duty.torque * step, duty.speed / step, duty.hours, slope)
        loaded = load(pair, own_forms, width, own, c, spectrum)
        factors = steps.factors_under(pair, pair, width, own, c)
        holds = safety_margin(loaded, width, steps.factor_products(factors), c, bounds) >= 0
        holds = holds and runs_well(pair, width, own, factors, c, spectrum, bounds)
        if trial < 2 and not holds:
            return -1.0, trial + 1
        if trial == 2 and holds:
            return math.inf, trial + 1
        if trial > 2:
            low, high = (slope, high) if holds else (low, slope)
    return high, 3 + _HALVINGS


@compiled
def _offer(
    demands: Demands, case: int, clears: NDArray[Any], row: int, width: float, slope: float
) -> None:
    """Give a pair to each demand of a case that it fits, and serves better than any so far."""
    for demand in range(demands.starts[case], demands.starts[case + 1]):
        fits = width <= demands.width[demand] and clears[demands.seats[demand]]
        if fits and slope > demands.slope[demand]:
            demands.slope[demand] = math.inf if slope > demands.enough[demand] else slope
            demands.chosen[demand, 0], demands.chosen[demand, 1] = row, width


@compiled
def _mesh_of(row: NDArray[Any], second: bool, c: Conditions) -> tuple[Mesh, float, float, float]:
    """With the teeth of both its gears, and shift_1."""
    module, helix, z1 = row[0], row[1], row[4 if second else 2]
    start = 6 if second else 3
    distance, z2, shift = row[start], row[start + 1], row[start + 2]
    idler = 0.0 if len(row) == 6 else 1.0 if second else 2.0
    mesh = make_mesh(z1 + z2, module, helix, distance, c.rack, 1.0, 0.0, math.inf, idler, 1.0)
    return mesh, z1, z2, shift


@compiled
def _could_avoid_pitting(
    pair: Pair, width: float, easiest: Duty, c: Conditions, bounds: Bounds
) -> bool:
    """A quick test, which spares most candidates the working out of their roots."""
    z1, z2 = pair.gear_1.teeth, pair.gear_2.teeth
    force = steps.tangential_force(pair.mesh, z1, easiest.torque) * least_load_factors(c.factors)[0]
    flank_1, flank_2 = steps.flank_strengths(pair.mesh, z1, z2, easiest, c)
    stress = nominal_contact_stress(pair, width, force)
    return stress * bounds.contact_safety <= min(flank_1, flank_2)


@compiled
def meet_demands(
    candidates: Candidates,
    widths: NDArray[Any],
    cases: Cases,
    demands: Demands,
    conditions: Conditions,
    optimistic: Conditions,
    spectrum: NDArray[Any] | None,
    bounds: Bounds,
    scuffing_alone: Bounds,
) -> int:
    """Returns the number of evaluations. The `widths` ascend."""
    evaluations, has_idler = 0, candidates.dimensions.shape[1] > 6
    for index in range(len(candidates.dimensions)):
        row, clears = candidates.dimensions[index], candidates.clears[index]
        first, stop = candidates.cases[index, 0], candidates.cases[index, 1]
        if _slope_to_beat(demands, first, stop, clears, 0.0)[0] == math.inf:
            continue
        evaluations += 1
        mesh, z1, z2, shift = _mesh_of(row, False, conditions)
        if not undercut_is_allowed(mesh, z1, z2, shift, bounds):
            continue
        pair = second = geometry.make_pair(mesh, z1, z2, shift)
        sound = pressure_angle_is_allowed(mesh, bounds)
        if has_idler:
            mesh, z1, z2, shift = _mesh_of(row, True, conditions)
            sound &= pressure_angle_is_allowed(mesh, bounds)
            if not undercut_is_allowed(mesh, z1, z2, shift, bounds):
                continue
            second = geometry.make_pair(mesh, z1, z2, shift)
        pinion = min(pair.gear_1.diameter, pair.gear_2.diameter, second.gear_2.diameter)
        narrowest = count_below(widths, bounds.face_modules * pair.mesh.module * (1 - ROUNDING))
        widest = count_below(widths, bounds.max_aspect_ratio * pinion * (1 + ROUNDING)) - 1
        easiest = easiest_duty(cases, first, stop, 0.0)
        if not (
            sound
            and narrowest <= widest
            and _could_avoid_pitting(pair, widths[widest], easiest, optimistic, bounds)
            and geometry_is_allowed(pair, bounds)
            and (not has_idler or geometry_is_allowed(second, bounds))
        ):
            continue
        forms = second_forms = (root_form(pair, pair.gear_1), root_form(pair, pair.gear_2))
        if has_idler:
            second_forms = (root_form(second, second.gear_1), root_form(second, second.gear_2))
        if not (notches_are_allowed(forms, bounds) and notches_are_allowed(second_forms, bounds)):
            continue
        at_best = load(pair, forms, math.nan, easiest, optimistic, None)
        thrust_per_torque = steps.axial_force(1.0, row[2], row[0], pair.mesh.beta)
        least_factors = least_load_factors(conditions.factors)

        for place in range(widest, narrowest - 1, -1):
            width = widths[place]
            if safety_margin(at_best, width, least_factors, optimistic, bounds) < 0:
                break
            least = _slope_to_beat(demands, first, stop, clears, width)[0]
            if least == math.inf:
                continue
            easiest = easiest_duty(cases, first, stop, least)
            products = steps.factor_products(
                steps.factors_under(pair, pair, width, easiest, optimistic)
            )
            if safety_margin(at_best, width, products, optimistic, bounds) < 0:
                continue
            torque, speed = cases.torque, cases.speed
            coolest = Duty(
                min(torque[first], torque[stop - 1]), min(speed[first], speed[stop - 1]), 1.0, least
            )
            # Before the cases comes one that scuffs no sooner than any. It shares their call.
            for case in range(first - (bounds.scuffing_safety > 0), stop):
                duty, most, c, own_bounds = coolest, least, optimistic, scuffing_alone
                if case >= first:
                    least, most = _slope_to_beat(demands, case, case + 1, clears, width)
                    thrust = thrust_per_torque * cases.torque[case] - cases.thrust[case]
                    if least == math.inf or abs(thrust) > cases.thrust_tolerance:
                        continue
                    duty = Duty(cases.torque[case], cases.speed[case], cases.hours, least)
                    c, own_bounds = conditions, bounds
                slope, used = _steepest_slope(
                    (pair, second),
                    (forms, second_forms),
                    width,
                    duty,
                    most,
                    c,
                    spectrum,
                    own_bounds,
                )
                evaluations += used
                if case >= first:
                    _offer(demands, case, clears, index, width, slope)
                elif slope < 0:
                    break
    return evaluations
