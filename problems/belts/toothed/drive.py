"""Choose a toothed belt and its two pulleys."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from problems.belts import selection
from problems.belts.duty import PULLEYS
from problems.belts.toothed import drive_rating, drive_search, outputs, relations
from problems.belts.toothed.catalogue import PAPERS, Catalogue
from problems.belts.toothed.drive_details import MAX_BORE_RATIO, details
from problems.belts.toothed.drive_inputs import Inputs
from problems.belts.toothed.drive_search import CORRECTIONS
from synth import Choice, InputError, Integer, Limit, Output, Problem, Real
from synth.authoring import Variable

__all__ = ["Inputs", "build"]

_PREFERRED_WIDTHS = (8, 10, 12.5, 16, 20, 25, 32, 40, 50, 63, 80, 100, 125, 160, 200)  # R10
_MIN_TEETH_IN_MESH = 6
_MAX_BELT_TEETH = 10**5
_LEAST_SERVICE_FACTOR = 1.3  # Optibelt's, for the lightest of drives
_FLANGE_ROOM = 15  # mm between the pitch circles: Optibelt's
_SUMMARY = (
    *("belt", "width", "pulley_diameter", "driver_teeth", "driven_teeth", "belt_teeth"),
    *("belt_length", "centre_distance", "ratio", "rated_power", "load_safety", "starting_safety"),
    *("tooth_load_safety", "installation_tension", "installation_frequency", "shaft_load"),
)
_CORRECTED_SUMMARY = ("load_concentration", "baseline_load_concentration", "gain")


def build(inputs: Inputs) -> Problem:
    catalogue = Catalogue(inputs)
    sources = [source for family in catalogue.families for source in family.sources]
    return Problem(
        _variables(inputs, catalogue),
        partial(drive_rating.evaluate, inputs, catalogue),
        minimise=["width", "pulley_diameter"],
        limits=_limits(inputs, catalogue, inputs.uses_families),
        valid_range=_valid_range(inputs.uses_families),
        outputs=outputs.toothed_belt(inputs, catalogue),
        summary=_SUMMARY,
        sources=[relations.SOURCE, *dict.fromkeys(sources)],
        prepare=partial(_prepare, inputs, catalogue),
        exact=partial(drive_search.search, inputs, catalogue),
        details=partial(details, inputs, catalogue),
        as_built=partial(drive_rating.as_built, inputs),
    )


def _variables(inputs: Inputs, catalogue: Catalogue) -> dict[str, Variable]:
    names, modules, pitches = (
        catalogue.columns[key].tolist() for key in ("name", "module", "pitch")
    )
    widths = {width for size in catalogue.sizes for width in _widths_of(size.width)}
    # No belt round two pulleys that clear each other is longer than 2π times their distance.
    longest = math.ceil(2 * math.pi * inputs.centre_distance.max / min(pitches))
    reach = float(f"{max(pitches) / 50:.2g}")
    variables: dict[str, Variable] = {}
    if catalogue.key == "belt":
        variables["belt"] = Choice(names, description="Name of the belt, or of its family")
    variables |= {
        "module": Choice(
            sorted(modules), "mm", description="Module of the belt: its pitch over pi"
        ),
        "width": Choice(sorted(widths), "mm", valid=(1, 2000), description="Width of the belt"),
    }
    most = 256 if catalogue.families else 200  # enough for a ratio of 8 on the coarsest belt
    for pulley in PULLEYS:
        variables[f"{pulley}_teeth"] = Integer(
            10, most, valid=(4, 1000), description=f"Number of teeth on the {pulley} pulley"
        )
    variables["belt_teeth"] = Integer(
        10,
        min(max(longest, 20), _MAX_BELT_TEETH),
        valid=(5, _MAX_BELT_TEETH),
        description="Number of teeth on the belt; for a belt of your own, list those in stock",
    )
    for pulley in PULLEYS:
        variables[f"{pulley}_pitch_correction"] = Real(
            -reach,
            reach,
            "mm",
            valid=(-10 * reach, 10 * reach),
            description=f"Pitch of the {pulley} pulley minus the belt's; if it is not set here, 0 "
            "unless the pulleys are corrected",
        )
    return variables


def _widths_of(listed: float) -> tuple[float, ...]:
    return (listed,) if listed else _PREFERRED_WIDTHS


def _limits(inputs: Inputs, catalogue: Catalogue, on_sale: bool) -> dict[str, Limit]:
    """The belts `on_sale` are held to their makers' advice as well."""
    keeps_reserve = on_sale and "service_factor" not in inputs.model_fields_set
    limits = {
        "load_safety": Limit(min=_LEAST_SERVICE_FACTOR if keeps_reserve else 1),
        "tooth_load_safety": Limit(min=1),
        "teeth_in_mesh": Limit(min=_MIN_TEETH_IN_MESH),
        **inputs.layout_limits,
        "pulley_clearance": Limit(min=_FLANGE_ROOM if on_sale else 0),
    }
    if inputs.starting_torque:
        limits["starting_safety"] = Limit(min=1)
    if catalogue.lists("cord_limit"):
        limits["cord_safety"] = Limit(min=1)
    if on_sale or inputs.driver_shaft or inputs.driven_shaft:
        limits["bore_ratio"] = Limit(max=MAX_BORE_RATIO)
    if catalogue.lists("least_teeth"):
        limits["spare_teeth"] = Limit(min=0)
    if catalogue.lists("width"):
        limits["width_mismatch"] = Limit(max=0)
    if on_sale:
        limits |= {"spare_speed": Limit(min=0), "length_mismatch": Limit(max=0)}
    if on_sale and inputs.pulleys == "stock":
        limits["special_pulleys"] = Limit(max=0)
    return limits


def _valid_range(on_sale: bool) -> dict[str, Limit]:
    return {
        "least_tooth_load": Limit(min=0),  # every tooth bears on its flank
        "cord_strain": Limit(max=relations.SMALL_STRAIN),
        # The load is taken as even across the belt.
        **({"spare_width": Limit(min=0)} if on_sale else {"width_ratio": Limit(max=1)}),
        "belt_speed": Limit(max=30),  # faster pulleys need steel and balancing
    }


def _prepare(inputs: Inputs, catalogue: Catalogue, problem: Problem) -> Problem:
    defaults = _variables(inputs, catalogue)
    stated = {name for name, variable in problem.variables.items() if variable != defaults[name]}
    problem = _with_corrections(inputs, problem, stated)
    if catalogue.key == "belt":
        problem = _with_belts(inputs, catalogue, problem, stated)
    problem = _trusting_listed_sizes(inputs, catalogue, problem, stated)
    if not problem.is_fixed:
        problem = _with_concessions(inputs, catalogue, problem)
    return drive_search.with_windows(inputs, catalogue, problem)


def _with_corrections(inputs: Inputs, problem: Problem, stated: set[str]) -> Problem:
    variables = dict(problem.variables)
    if inputs.pulleys != "corrected" and not {*problem.limits, *problem.objectives} & {
        *CORRECTIONS
    }:
        for name in set(CORRECTIONS) - stated:
            variables[name] = Choice([0.0], "mm", description=variables[name].description)
    if not any(variables[name].low or variables[name].high for name in CORRECTIONS):
        return replace(problem, variables=variables)
    return replace(
        problem,
        variables=variables,
        summary=(*_SUMMARY, *_CORRECTED_SUMMARY),
        baseline="the same drive with uncorrected pulleys",
    )


def _with_belts(
    inputs: Inputs, catalogue: Catalogue, problem: Problem, stated: set[str]
) -> Problem:
    """The modules narrow the choice of belts, and the module is then an output."""
    variables = dict(problem.variables)
    module, belt = variables.pop("module"), variables["belt"]
    fitting = {size.name for size in catalogue.sizes if size.module in module.grid()}
    if not (names := [name for name in belt.grid().tolist() if name in fitting]):
        raise InputError("is not that of the chosen belt. Leave it out.", "variables.module")
    if not (inputs.families or inputs.catalogue) and PAPERS in names:
        if names == [PAPERS] or _describes_the_papers_belt(catalogue, variables, stated):
            names, problem = [PAPERS], _for_the_papers_belt(inputs, catalogue, problem)
        elif "belt" not in stated and "module" not in stated:
            names.remove(PAPERS)
    variables["belt"] = Choice(names, description=belt.description)
    declared = {**problem.outputs, "module": Output(module.description, "mm")}
    return replace(problem, variables=variables, outputs=declared)


def _describes_the_papers_belt(
    catalogue: Catalogue, variables: Mapping[str, Variable], stated: set[str]
) -> bool:
    """A study that names no belt, but gives its teeth or a width that no family has, means that."""
    on_sale = any(
        size.family and size.width in variables["width"].grid() for size in catalogue.sizes
    )
    return not stated & {"belt", "module"} and ("belt_teeth" in stated or not on_sale)


def _for_the_papers_belt(inputs: Inputs, catalogue: Catalogue, problem: Problem) -> Problem:
    on_sale, own = (_limits(inputs, catalogue, each) for each in (True, False))
    stated = {name: limit for name, limit in problem.limits.items() if limit != on_sale.get(name)}
    limits = {name: limit for name, limit in own.items() if name in problem.limits} | stated
    return replace(problem, limits=limits, valid_range=_valid_range(on_sale=False))


def _trusting_listed_sizes(
    inputs: Inputs, catalogue: Catalogue, problem: Problem, stated: set[str]
) -> Problem:
    driver, driven, belt = (
        name in stated and isinstance(problem.variables[name], Choice)
        for name in ("driver_teeth", "driven_teeth", "belt_teeth")
    )
    defaults = _limits(inputs, catalogue, inputs.uses_families)
    problem = selection.trusting_listed_sizes(inputs, problem, defaults, (driver, driven, belt))
    if inputs.families or (catalogue.families and "belt" in stated):
        is_known = all(problem.variables[name].is_fixed for name in ("belt", "width"))
        problem = selection.without_limits(problem, ["width_mismatch"] * is_known)
    return _without_range(problem, "spare_width") if "width_ratio" in problem.limits else problem


def _without_range(problem: Problem, name: str) -> Problem:
    others = {key: limit for key, limit in problem.valid_range.items() if key != name}
    return replace(problem, valid_range=others)


def _with_concessions(inputs: Inputs, catalogue: Catalogue, problem: Problem) -> Problem:
    """Neither a gap in the stock of pulleys nor too light a load is a reason to refuse a drive."""
    is_hopeless = partial(drive_search.is_hopeless, inputs, catalogue)
    if "pulleys" not in inputs.model_fields_set:
        problem = selection.with_special_pulleys(
            problem, lambda each: is_hopeless(_without_range(each, "least_tooth_load"))
        )
    is_exact = not (inputs.pitch_error or inputs.slack_tension or problem.baseline)
    if is_exact or "least_tooth_load" in problem.limits:  # no tooth lifts on an exact pulley
        return problem
    return _without_range(problem, "least_tooth_load") if is_hopeless(problem) else problem
