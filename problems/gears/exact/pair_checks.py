"""What the compiled searches share: the cases that drive a mesh, and the limits on one pair."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from numpy.typing import NDArray

from problems.gears import geometry
from problems.gears.geometry import Pair
from problems.gears.iso6336 import steps
from problems.gears.iso6336.load_factors import LoadFactors
from problems.gears.iso6336.root import RootForm
from problems.gears.iso6336.steps import Conditions, Duty, Stresses
from synth.authoring import compiled

ROUNDING = 1e-12  # keeps a pair that is exactly on a limit


class Cases(NamedTuple):
    """In ascending order of ratio. Torque and speed change steadily along them."""

    ratio: NDArray[Any]
    torque: NDArray[Any]
    speed: NDArray[Any]
    thrust: NDArray[Any]  # the axial force to be matched, N
    hours: float
    severest: tuple[float, float, float]  # level of the spectrum: shares of torque, speed, hours
    ratio_tolerance: float  # as a share
    thrust_tolerance: float


class Bounds(NamedTuple):
    """The limits on one pair, by output. Each is a lower bound, unless its name says otherwise."""

    contact_safety: float
    root_safety: float
    scuffing_safety: float
    contact_ratio: float
    transverse_contact_ratio: float
    tip_thickness_ratio: float
    undercut_margin: float
    root_form_clearance: float
    face_modules: float
    resonance_margin: float
    least_working_pressure_angle: float
    least_notch_parameter: float
    greatest_working_pressure_angle: float
    greatest_notch_parameter: float
    greatest_transverse_contact_ratio: float
    max_aspect_ratio: float
    max_dynamic_factor: float
    max_specific_sliding: float = math.inf
    max_width_ratio: float = math.inf
    root_diameter_1: float = -math.inf
    root_diameter_2: float = -math.inf
    min_shift_2: float = -math.inf
    max_shift_2: float = math.inf
    max_common_factor: float = math.inf
    for_contact_ratio: bool = False  # seek the greatest contact ratio, and not the least mass


def bounds_of(least: Mapping[str, float], greatest: Mapping[str, float]) -> Bounds:
    """From the bounds on a gearbox's outputs. Backlash is left out: every pair has the same."""
    bounds: dict[str, Any] = {name: least[name] for name in least.keys() & set(Bounds._fields)}
    for name, bound in greatest.items():
        bounds[name if name in Bounds._fields else f"max_{name}"] = bound
    return Bounds(**bounds)


class LoadedPair(NamedTuple):
    pair: Pair
    forms: tuple[RootForm, RootForm]
    force: float
    strengths: Stresses


@compiled
def load(
    pair: Pair,
    forms: tuple[RootForm, RootForm],
    width: float,
    duty: Duty,
    c: Conditions,
    spectrum: NDArray[Any] | None,
) -> LoadedPair:
    force = steps.tangential_force(pair.mesh, pair.gear_1.teeth, duty.torque)
    if spectrum is None:
        return LoadedPair(pair, forms, force, steps.strengths(pair, forms, duty, c))
    strengths = steps.spectrum_strengths(pair, pair, forms, width, duty, c, spectrum)
    return LoadedPair(pair, forms, force, strengths)


@compiled
def safety_margin(
    loaded: LoadedPair, width: float, products: tuple[float, float], c: Conditions, bounds: Bounds
) -> float:
    """The least safety factor less its minimum; negative if the pair fails, or is not a number."""
    acting = steps.stresses(
        loaded.pair, loaded.forms, width, loaded.force, products, c.flank_modification
    )
    strengths = loaded.strengths
    flank_1 = strengths.contact_1 / acting.contact_1
    flank_2 = strengths.contact_2 / acting.contact_2
    root_1, root_2 = strengths.root_1 / acting.root_1, strengths.root_2 / acting.root_2
    if not math.isfinite(flank_1 + flank_2 + root_1 + root_2):
        return -1.0
    if geometry.total_contact_ratio(loaded.pair, width) < max(bounds.contact_ratio, 1 + ROUNDING):
        return -1.0
    contact, root = min(flank_1, flank_2), min(root_1, root_2)
    return min(contact - bounds.contact_safety, root - bounds.root_safety)


@compiled
def undercut_is_allowed(
    mesh: geometry.Mesh, teeth_1: float, teeth_2: float, shift_1: float, bounds: Bounds
) -> bool:
    """Ask this before the pair is made, as an undercut is slow to work out."""
    margin = geometry.undercut_margin_of(mesh, teeth_1, shift_1)
    if teeth_2 > 0:
        margin = min(margin, geometry.undercut_margin_of(mesh, teeth_2, mesh.shift_sum - shift_1))
    return margin >= bounds.undercut_margin


@compiled
def geometry_is_allowed(pair: Pair, bounds: Bounds) -> bool:
    return (
        pair.transverse_contact_ratio >= max(bounds.transverse_contact_ratio, ROUNDING)
        and pair.transverse_contact_ratio <= bounds.greatest_transverse_contact_ratio
        and pair.gear_1.root_diameter >= bounds.root_diameter_1 - ROUNDING
        and pair.gear_2.root_diameter >= bounds.root_diameter_2 - ROUNDING
        and geometry.specific_sliding(pair) <= bounds.max_specific_sliding
        and geometry.root_form_clearance(pair) >= bounds.root_form_clearance
        and geometry.tip_thickness_ratio(pair) >= bounds.tip_thickness_ratio
    )


@compiled
def count_below(values: NDArray[Any], bound: float) -> int:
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
def notches_are_allowed(forms: tuple[RootForm, RootForm], bounds: Bounds) -> bool:
    return not (
        min(forms[0].notch, forms[1].notch) < bounds.least_notch_parameter
        or max(forms[0].notch, forms[1].notch) > bounds.greatest_notch_parameter
    )


@compiled
def pressure_angle_is_allowed(mesh: geometry.Mesh, bounds: Bounds) -> bool:
    low, high = bounds.least_working_pressure_angle, bounds.greatest_working_pressure_angle
    return low * (1 - ROUNDING) <= geometry.working_pressure_angle(mesh) <= high * (1 + ROUNDING)


@compiled
def easiest_duty(cases: Cases, first: int, stop: int, shaft_slope: float) -> Duty:
    """A steady duty that is no harder than any of these cases, under the least load factors."""
    fast = max(cases.speed[first], cases.speed[stop - 1])
    slow = min(cases.speed[first], cases.speed[stop - 1])
    torque_share, speed_share, hours_share = cases.severest
    torque = min(cases.torque[first], cases.torque[stop - 1]) * torque_share * (1 - ROUNDING)
    hours = cases.hours * hours_share * slow / fast
    return Duty(torque, fast * speed_share, hours, shaft_slope * torque_share)


@compiled
def runs_well(
    pair: Pair,
    width: float,
    duty: Duty,
    factors: LoadFactors,
    c: Conditions,
    spectrum: NDArray[Any] | None,
    bounds: Bounds,
) -> bool:
    """Whether it keeps clear of vibration and of scuffing."""
    if factors.dynamic > bounds.max_dynamic_factor:
        return False
    if not steps.resonance(pair, width, duty, c, spectrum)[1] >= bounds.resonance_margin:
        return False
    if bounds.scuffing_safety <= 0:
        return True
    scuffing = steps.scuffing_under(pair, pair, width, duty, factors, c, spectrum)
    return scuffing.safety >= bounds.scuffing_safety
