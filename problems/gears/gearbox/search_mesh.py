"""The compiled core of the exact search: the best pair of one mesh, for each of many cases.

A case is one way to drive the mesh: a wanted ratio, with the torque and speed that come with it.
Every pair on the grid is either rated or ruled out by one of two bounds:

- With each calculated load factor at its least, 1, stress only falls as the face widens.
- No case that a pair could serve is easier than the lowest of their torques, with the fewest of
  their cycles, on the oil film of the highest of their speeds.

Under a spectrum both bounds hold too, with its severest level in its place.
"""

import math
from typing import Any, NamedTuple

import numpy as np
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
from problems.gears.geometry import Mesh
from problems.gears.iso6336 import steps
from problems.gears.iso6336.flank import nominal_contact_stress
from problems.gears.iso6336.load_factors import least_load_factors
from problems.gears.iso6336.root import root_form
from problems.gears.iso6336.steps import Conditions, Duty
from synth.authoring import compiled

_TIE = 1e-9  # of equally light pairs, the safer one counts as lighter by up to this share


class Grid(NamedTuple):
    """What one mesh may be made of, at one centre distance."""

    centre_distance: float
    combinations: NDArray[Any]  # rows of module, helix angle and sum of teeth
    teeth_1: NDArray[Any]  # for each number of teeth, whether it is allowed
    teeth_2: NDArray[Any]
    shifts: NDArray[Any]
    widths: NDArray[Any]  # ascending


@compiled
def _search_shifts(
    mesh: Mesh,
    z1: float,
    z2: float,
    first: int,
    stop: int,
    grid: Grid,
    cases: Cases,
    c: Conditions,
    spectrum: NDArray[Any] | None,
    bounds: Bounds,
    costs: NDArray[Any],
    chosen: NDArray[Any],
    combination: int,
) -> int:
    """Offer these teeth, at every shift, to the cases from `first` to before `stop`."""
    widths = grid.widths
    thrust_per_torque = steps.axial_force(1.0, z1, mesh.module, mesh.beta)
    highest_cost = -math.inf
    for case in range(first, stop):
        thrust = thrust_per_torque * cases.torque[case]
        if abs(thrust - cases.thrust[case]) <= cases.thrust_tolerance:
            highest_cost = max(highest_cost, costs[case])
    mass_per_width = steps.mass_per_width(mesh.centre_distance, z1, z2)
    pinion = min(z1, z2) * mesh.module / mesh.cos_beta
    narrowest = count_below(widths, bounds.face_modules * mesh.module * (1 - ROUNDING))
    widest = count_below(widths, bounds.max_aspect_ratio * pinion * (1 + ROUNDING)) - 1
    if not bounds.for_contact_ratio:
        too_heavy = highest_cost * (1 + 2 * _TIE) / mass_per_width
        widest = min(widest, count_below(widths, too_heavy) - 1)
    if widest < narrowest or highest_cost == -math.inf:
        return 0

    # The two bounds: the easiest duty of these cases, and the least load factors.
    easiest = easiest_duty(cases, first, stop, 0.0)
    least_factors = least_load_factors(c.factors)
    min_force = steps.tangential_force(mesh, z1, easiest.torque) * least_factors[0]
    flank_1, flank_2 = steps.flank_strengths(mesh, z1, z2, easiest, c)

    evaluations = 0
    for shift in grid.shifts:
        shift_2 = mesh.shift_sum - shift
        if not bounds.min_shift_2 - ROUNDING <= shift_2 <= bounds.max_shift_2 + ROUNDING:
            continue
        evaluations += 1
        if not undercut_is_allowed(mesh, z1, z2, shift, bounds):
            continue
        pair = geometry.make_pair(mesh, z1, z2, shift)
        contact = nominal_contact_stress(pair, widths[widest], min_force)
        if not contact * bounds.contact_safety <= min(flank_1, flank_2):
            continue
        if bounds.for_contact_ratio:
            lowest_cost = -geometry.total_contact_ratio(pair, widths[widest])
            if lowest_cost >= highest_cost:
                continue
        if not geometry_is_allowed(pair, bounds):
            continue
        forms = (root_form(pair, pair.gear_1), root_form(pair, pair.gear_2))
        if not notches_are_allowed(forms, bounds):
            continue
        at_best = load(pair, forms, math.nan, easiest, c, None)
        if safety_margin(at_best, widths[widest], least_factors, c, bounds) < 0:
            continue
        low, high = narrowest, widest  # bisect for the narrowest face that could be safe
        while low < high:
            middle = (low + high) // 2
            if safety_margin(at_best, widths[middle], least_factors, c, bounds) < 0:
                low = middle + 1
            else:
                high = middle

        for case in range(first, stop):
            thrust = thrust_per_torque * cases.torque[case]
            if not abs(thrust - cases.thrust[case]) <= cases.thrust_tolerance:
                continue
            duty = Duty(cases.torque[case], cases.speed[case], cases.hours, 0.0)
            loaded = optimistic = at_best
            for step in range(widest - low + 1):  # from the best width to the worst
                if bounds.for_contact_ratio:
                    width = widths[widest - step]
                    cost = -geometry.total_contact_ratio(pair, width)
                else:
                    width = widths[low + step]
                    cost = width * mass_per_width
                if cost - _TIE * abs(cost) >= costs[case]:
                    break
                if step == 0:
                    loaded = optimistic = load(pair, forms, math.nan, duty, c, spectrum)
                if spectrum is not None:  # its strengths change with the load factors of each bin
                    if safety_margin(optimistic, width, least_factors, c, bounds) < 0:
                        continue
                    loaded = load(pair, forms, width, duty, c, spectrum)
                evaluations += 1
                factors = steps.factors_under(pair, pair, width, duty, c)
                margin = safety_margin(loaded, width, steps.factor_products(factors), c, bounds)
                if margin >= 0 and runs_well(pair, width, duty, factors, c, spectrum, bounds):
                    cost -= _TIE * abs(cost) * margin / (1 + margin)
                    if cost < costs[case]:
                        costs[case] = cost
                        chosen[case, 0], chosen[case, 1] = combination, z1
                        chosen[case, 2], chosen[case, 3] = shift, width
                    break
    return evaluations


@compiled
def best_pairs(
    grid: Grid,
    cases: Cases,
    conditions: Conditions,
    spectrum: NDArray[Any] | None,
    bounds: Bounds,
    costs: NDArray[Any],
    chosen: NDArray[Any],
) -> int:
    """For each case, find the pair of least cost below the one in `costs`, and lower that to it.

    The cost is the mass, or minus the contact ratio. The pair goes into the case's row of
    `chosen`, as its row in `combinations`, teeth_1, shift_1 and face width. Returns the number of
    evaluations.
    """
    evaluations = 0
    tolerance = cases.ratio_tolerance + ROUNDING
    for combination in range(len(grid.combinations)):
        module, helix, teeth_sum = grid.combinations[combination]
        mesh = geometry.make_mesh(
            teeth_sum,
            module,
            helix,
            grid.centre_distance,
            conditions.rack,
            1.0,
            0.0,
            math.inf,
            0.0,
            1.0,
        )
        if not pressure_angle_is_allowed(mesh, bounds):
            continue
        for z1 in range(1, min(int(teeth_sum), len(grid.teeth_1))):
            z2 = int(teeth_sum) - z1
            if z2 >= len(grid.teeth_2) or not (grid.teeth_1[z1] and grid.teeth_2[z2]):
                continue
            first = count_below(cases.ratio, z2 / z1 / (1 + tolerance))
            stop = count_below(cases.ratio, z2 / z1 / (1 - tolerance) if tolerance < 1 else np.inf)
            if first < stop and math.gcd(z1, z2) <= bounds.max_common_factor:
                evaluations += _search_shifts(
                    mesh, float(z1), float(z2), first, stop, grid, cases, conditions, spectrum,
                    bounds, costs, chosen, combination,
                )  # fmt: skip
    return evaluations
