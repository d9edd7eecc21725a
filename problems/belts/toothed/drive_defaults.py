"""The variables and the limits of a toothed-belt drive, before a study changes them."""

import math

from problems.belts.duty import PULLEYS
from problems.belts.toothed import relations
from problems.belts.toothed.catalogue import Catalogue
from problems.belts.toothed.drive_inputs import Inputs
from synth import Choice, Integer, Limit, Real
from synth.authoring import Variable

MAX_BORE_RATIO = 0.5  # about the largest bore of a stock pulley, over its pitch diameter
PREFERRED_WIDTHS = (8, 10, 12.5, 16, 20, 25, 32, 40, 50, 63, 80, 100, 125, 160, 200)  # R10
_MIN_TEETH_IN_MESH = 6
_MAX_BELT_TEETH = 10**5
_LEAST_SERVICE_FACTOR = 1.3  # Optibelt's, for the lightest of drives
_FLANGE_ROOM = 15  # mm between the pitch circles: Optibelt's


def variables(inputs: Inputs, catalogue: Catalogue) -> dict[str, Variable]:
    names, modules, pitches = (
        catalogue.columns[key].tolist() for key in ("name", "module", "pitch")
    )
    widths = {width for size in catalogue.sizes for width in _widths_of(size.width)}
    # No belt round two pulleys that clear each other is longer than 2π times their distance.
    longest = math.ceil(2 * math.pi * inputs.centre_distance.max / min(pitches))
    longest = max([longest, *(int(each.lengths[-1] / each.pitch) for each in catalogue.families)])
    reach = float(f"{max(pitches) / 50:.2g}")
    declared: dict[str, Variable] = {}
    if catalogue.key == "belt":
        declared["belt"] = Choice(names, description="Name of the belt, or of its family")
    declared |= {
        "module": Choice(
            sorted(modules), "mm", description="Module of the belt: its pitch over pi"
        ),
        "width": Choice(sorted(widths), "mm", valid=(1, 2000), description="Width of the belt"),
    }
    most = 256 if catalogue.families else 200  # enough for a ratio of 8 on the coarsest belt
    for pulley in PULLEYS:
        declared[f"{pulley}_teeth"] = Integer(
            10, most, valid=(4, 1000), description=f"Number of teeth on the {pulley} pulley"
        )
    declared["belt_teeth"] = Integer(
        10,
        min(max(longest, 20), _MAX_BELT_TEETH),
        valid=(5, _MAX_BELT_TEETH),
        description="Number of teeth on the belt; for a belt of your own, list those in stock",
    )
    for pulley in PULLEYS:
        declared[f"{pulley}_pitch_correction"] = Real(
            -reach,
            reach,
            "mm",
            valid=(-10 * reach, 10 * reach),
            description=f"Pitch of the {pulley} pulley minus the belt's; if it is not set here, 0 "
            "unless the pulleys are corrected",
        )
    return declared


def _widths_of(listed: float) -> tuple[float, ...]:
    return (listed,) if listed else PREFERRED_WIDTHS


def limits(inputs: Inputs, catalogue: Catalogue, on_sale: bool) -> dict[str, Limit]:
    """The belts `on_sale` are held to their makers' advice as well."""
    keeps_reserve = on_sale and "service_factor" not in inputs.model_fields_set
    held = {
        "load_safety": Limit(min=_LEAST_SERVICE_FACTOR if keeps_reserve else 1),
        "tooth_load_safety": Limit(min=1),
        "teeth_in_mesh": Limit(min=_MIN_TEETH_IN_MESH),
        **inputs.layout_limits,
        "pulley_clearance": Limit(min=_FLANGE_ROOM if on_sale else 0),
    }
    if inputs.starting_torque:
        held["starting_safety"] = Limit(min=1)
    if catalogue.lists("cord_limit"):
        held["cord_safety"] = Limit(min=1)
    if on_sale or inputs.driver_shaft or inputs.driven_shaft:
        held["bore_ratio"] = Limit(max=MAX_BORE_RATIO)
    if catalogue.lists("least_teeth"):
        held["spare_teeth"] = Limit(min=0)
    if catalogue.lists("width"):
        held["width_mismatch"] = Limit(max=0)
    if on_sale:
        held |= {"spare_speed": Limit(min=0), "length_mismatch": Limit(max=0)}
    if on_sale and inputs.pulleys == "stock":
        held["special_pulleys"] = Limit(max=0)
    return held


def valid_range(on_sale: bool) -> dict[str, Limit]:
    return {
        "least_tooth_load": Limit(min=0),  # every tooth bears on its flank
        "cord_strain": Limit(max=relations.SMALL_STRAIN),
        # The load is taken as even across the belt.
        **({"spare_width": Limit(min=0)} if on_sale else {"width_ratio": Limit(max=1)}),
        "belt_speed": Limit(max=30),  # faster pulleys need steel and balancing
    }
