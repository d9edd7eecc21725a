"""The compiled core of the exact search: the best pair of one mesh, for each of many cases.

A case is one way to drive the mesh: a wanted ratio, with the torque and speed that come with it.
Every pair on the grid is either rated or ruled out by one of two bounds:

- With each calculated load factor at its least, 1, stress only falls as the face widens.
- No case that a pair could serve is easier than the lowest of their torques, with the fewest of
  their cycles, on the oil film of the highest of their speeds.

Under a spectrum both bounds hold too, with its severest level standing in for it.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from problems.gears import geometry
from problems.gears.geometry import Mesh, Pair
from problems.gears.iso6336 import steps as rating_steps
from problems.gears.iso6336.flank import nominal_contact_stress
from problems.gears.iso6336.load_factors import least_load_factors
from problems.gears.iso6336.root import RootForm, root_form
from problems.gears.iso6336.steps import Conditions, Duty, Stresses
from synth.authoring import compiled

_SLACK = 1e-12  # keeps a pair that is exactly on a limit
_TIE = 1e-9  # of equally light pairs, the safer one counts as lighter by up to this share


class Grid(NamedTuple):
    """What one mesh may be made of, at one centre distance."""

    centre_distance: float
    toothings: NDArray[Any]  # rows of module, helix angle and sum of teeth
    teeth_1: NDArray[Any]  # for each number of teeth, whether it is allowed
    teeth_2: NDArray[Any]
    shifts: NDArray[Any]
    widths: NDArray[Any]  # ascending


class Cases(NamedTuple):
    """In ascending order of ratio. Torque and speed change steadily along them."""

    ratio: NDArray[Any]
    torque: NDArray[Any]
    speed: NDArray[Any]
    thrust: NDArray[Any]  # the axial force to be matched, N
    hours: float
    level: tuple[float, float, float]  # the spectrum's severest: shares of torque, speed and hours
    ratio_tolerance: float  # as a share
    thrust_tolerance: float


class Rules(NamedTuple):
    """Least values, unless the name says otherwise."""

    contact_safety: float
    root_safety: float
    contact_ratio: float
    transverse_contact_ratio: float
    tip_thickness_ratio: float
    undercut_margin: float
    root_form_clearance: float
    root_diameter_1: float
    root_diameter_2: float
    face_modules: float
    resonance_margin: float
    least_working_pressure_angle: float
    least_notch_parameter: float
    greatest_working_pressure_angle: float
    greatest_notch_parameter: float
    greatest_transverse_contact_ratio: float
    max_aspect_ratio: float
    max_dynamic_factor: float
    min_shift_2: float
    max_shift_2: float
    max_common_factor: float
    quietest: bool  # seek the greatest contact ratio, and not the least mass


class _Loaded(NamedTuple):
    pair: Pair
    forms: tuple[RootForm, RootForm]
    force: float
    bearable: Stresses


@compiled
def _load(
    pair: Pair,
    forms: tuple[RootForm, RootForm],
    width: float,
    duty: Duty,
    c: Conditions,
    spectrum: NDArray[Any] | None,
) -> _Loaded:
    force = rating_steps.tangential_force(pair.mesh, pair.gear_1.teeth, duty.torque)
    if spectrum is None:
        return _Loaded(pair, forms, force, rating_steps.strengths(pair, forms, duty, c))
    bearable = rating_steps.spectrum_strengths(pair, pair, forms, width, duty, c, spectrum)
    return _Loaded(pair, forms, force, bearable)


@compiled
def _reserve(
    loaded: _Loaded, width: float, products: tuple[float, float], c: Conditions, rules: Rules
) -> float:
    """The least safety factor less its minimum; negative if the pair fails, or is not a number."""
    acting = rating_steps.stresses(
        loaded.pair, loaded.forms, width, loaded.force, products, c.flank_modification
    )
    bearable = loaded.bearable
    flank_1, flank_2 = bearable.contact_1 / acting.contact_1, bearable.contact_2 / acting.contact_2
    root_1, root_2 = bearable.root_1 / acting.root_1, bearable.root_2 / acting.root_2
    if not math.isfinite(flank_1 + flank_2 + root_1 + root_2):
        return -1.0
    if geometry.total_contact_ratio(loaded.pair, width) < max(rules.contact_ratio, 1 + _SLACK):
        return -1.0
    return min(
        min(flank_1, flank_2) - rules.contact_safety, min(root_1, root_2) - rules.root_safety
    )


@compiled
def _can_be_made(pair: Pair, rules: Rules) -> bool:
    return (
        pair.transverse_contact_ratio >= max(rules.transverse_contact_ratio, _SLACK)
        and pair.transverse_contact_ratio <= rules.greatest_transverse_contact_ratio
        and pair.gear_1.root_diameter >= rules.root_diameter_1 - _SLACK
        and pair.gear_2.root_diameter >= rules.root_diameter_2 - _SLACK
        and geometry.root_form_clearance(pair) >= rules.root_form_clearance
        and geometry.tip_thickness_ratio(pair) >= rules.tip_thickness_ratio
    )


@compiled
def _count_below(values: NDArray[Any], bound: float) -> int:
    """Bisection by hand: numba's own searchsorted takes seconds to compile."""
    low, high = 0, len(values)
    while low < high:
        middle = (low + high) // 2
        if values[middle] < bound:
            low = middle + 1
        else:
            high = middle
    return low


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
    rules: Rules,
    costs: NDArray[Any],
    chosen: NDArray[Any],
    toothing: int,
) -> int:
    """Offer these teeth, at every shift, to the cases from `first` to before `stop`."""
    widths = grid.widths
    thrust_per_torque = rating_steps.axial_force(1.0, z1, mesh.module, mesh.beta)
    highest_cost = -math.inf
    for case in range(first, stop):
        if (
            abs(thrust_per_torque * cases.torque[case] - cases.thrust[case])
            <= cases.thrust_tolerance
        ):
            highest_cost = max(highest_cost, costs[case])
    mass_per_width = rating_steps.mass_per_width(mesh.centre_distance, z1, z2)
    pinion = min(z1, z2) * mesh.module / mesh.cos_beta
    narrowest = _count_below(widths, rules.face_modules * mesh.module * (1 - _SLACK))
    widest = _count_below(widths, rules.max_aspect_ratio * pinion * (1 + _SLACK)) - 1
    if not rules.quietest:
        widest = min(
            widest, _count_below(widths, highest_cost * (1 + 2 * _TIE) / mass_per_width) - 1
        )
    if widest < narrowest or highest_cost == -math.inf:
        return 0

    fast = max(cases.speed[first], cases.speed[stop - 1])
    slow = min(cases.speed[first], cases.speed[stop - 1])
    torque = min(cases.torque[first], cases.torque[stop - 1]) * cases.level[0] * (1 - _SLACK)
    easiest = Duty(torque, fast * cases.level[1], cases.hours * cases.level[2] * slow / fast)
    least = least_load_factors(c.factors)
    least_force = rating_steps.tangential_force(mesh, z1, torque) * least[0]
    flank_1, flank_2 = rating_steps.flank_strengths(mesh, z1, z2, easiest, c)

    rated = 0
    for shift in grid.shifts:
        if not rules.min_shift_2 - _SLACK <= mesh.shift_sum - shift <= rules.max_shift_2 + _SLACK:
            continue
        rated += 1
        margin_1 = geometry.undercut_margin_of(mesh, z1, shift)
        margin_2 = geometry.undercut_margin_of(mesh, z2, mesh.shift_sum - shift)
        if not min(margin_1, margin_2) >= rules.undercut_margin:
            continue
        pair = geometry.make_pair(mesh, z1, z2, shift)
        contact = nominal_contact_stress(pair, widths[widest], least_force)
        if not contact * rules.contact_safety <= min(flank_1, flank_2):
            continue
        if rules.quietest and -geometry.total_contact_ratio(pair, widths[widest]) >= highest_cost:
            continue
        if not _can_be_made(pair, rules):
            continue
        forms = (root_form(pair, pair.gear_1), root_form(pair, pair.gear_2))
        if min(forms[0].notch, forms[1].notch) < rules.least_notch_parameter:
            continue
        if max(forms[0].notch, forms[1].notch) > rules.greatest_notch_parameter:
            continue
        at_best = _load(pair, forms, math.nan, easiest, c, None)
        if _reserve(at_best, widths[widest], least, c, rules) < 0:
            continue
        low, high = narrowest, widest
        while low < high:
            middle = (low + high) // 2
            if _reserve(at_best, widths[middle], least, c, rules) < 0:
                low = middle + 1
            else:
                high = middle

        for case in range(first, stop):
            thrust = thrust_per_torque * cases.torque[case]
            if not abs(thrust - cases.thrust[case]) <= cases.thrust_tolerance:
                continue
            duty = Duty(cases.torque[case], cases.speed[case], cases.hours)
            loaded = bound = at_best
            for step in range(widest - low + 1):  # from the best width to the worst
                if rules.quietest:
                    width = widths[widest - step]
                    cost = -geometry.total_contact_ratio(pair, width)
                else:
                    width = widths[low + step]
                    cost = width * mass_per_width
                if cost - _TIE * abs(cost) >= costs[case]:
                    break
                if step == 0:
                    loaded = bound = _load(pair, forms, math.nan, duty, c, spectrum)
                if spectrum is not None:  # its strengths change with the load factors of each bin
                    if _reserve(bound, width, least, c, rules) < 0:
                        continue
                    loaded = _load(pair, forms, width, duty, c, spectrum)
                rated += 1
                factors = rating_steps.factors_under(pair, pair, width, loaded.force, duty.speed, c)
                reserve = _reserve(loaded, width, rating_steps.factor_products(factors), c, rules)
                if reserve < 0 or factors.dynamic > rules.max_dynamic_factor:
                    continue
                if (
                    rating_steps.resonance(pair, width, duty, c, spectrum)[1]
                    >= rules.resonance_margin
                ):
                    cost -= _TIE * abs(cost) * reserve / (1 + reserve)
                    if cost < costs[case]:
                        costs[case] = cost
                        chosen[case, 0], chosen[case, 1] = toothing, z1
                        chosen[case, 2], chosen[case, 3] = shift, width
                    break
    return rated


@compiled
def best_pairs(
    grid: Grid,
    cases: Cases,
    conditions: Conditions,
    spectrum: NDArray[Any] | None,
    rules: Rules,
    costs: NDArray[Any],
    chosen: NDArray[Any],
) -> int:
    """For each case, find the pair of least cost below the one in `costs`, and lower that to it.

    The cost is the mass, or minus the contact ratio. The pair goes into the case's row of
    `chosen`, as its row in the toothings, teeth_1, shift_1 and face width. Returns the number of
    ratings made.
    """
    rated = 0
    slack = cases.ratio_tolerance + _SLACK
    for toothing in range(len(grid.toothings)):
        module, helix, teeth_sum = grid.toothings[toothing]
        mesh = geometry.make_mesh(teeth_sum, module, helix, grid.centre_distance, conditions.rack)
        angle = geometry.working_pressure_angle(mesh)
        if angle < rules.least_working_pressure_angle * (1 - _SLACK):
            continue
        if angle > rules.greatest_working_pressure_angle * (1 + _SLACK):
            continue
        for z1 in range(1, min(int(teeth_sum), len(grid.teeth_1))):
            z2 = int(teeth_sum) - z1
            if z2 >= len(grid.teeth_2) or not (grid.teeth_1[z1] and grid.teeth_2[z2]):
                continue
            first = _count_below(cases.ratio, z2 / z1 / (1 + slack))
            stop = _count_below(cases.ratio, z2 / z1 / (1 - slack) if slack < 1 else np.inf)
            if first < stop and math.gcd(z1, z2) <= rules.max_common_factor:
                rated += _search_shifts(
                    mesh, float(z1), float(z2), first, stop, grid, cases, conditions, spectrum,
                    rules, costs, chosen, toothing,
                )  # fmt: skip
    return rated
