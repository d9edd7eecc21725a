"""Choose a toothed belt and its two corrected pulleys."""

import math
from collections.abc import Iterator
from functools import partial

from problems.belts import geometry
from problems.belts.toothed import drive_rating, drive_search, figures, notes, outputs, relations
from problems.belts.toothed.drive_inputs import Belt, Inputs
from problems.belts.toothed.drive_rating import PULLEYS
from synth import Choice, Details, Integer, Limit, Problem, Real
from synth.authoring import Design, Table, Variable

__all__ = ["Inputs", "build"]

_PREFERRED_WIDTHS = (8, 10, 12.5, 16, 20, 25, 32, 40, 50, 63, 80, 100, 125, 160, 200)  # R10
_MIN_TEETH_IN_MESH = 6
_MAX_BELT_TEETH = 10**5
_VALID_RANGE = {
    "least_tooth_load": Limit(min=0),  # every tooth bears on its flank
    "cord_strain": Limit(max=relations.SMALL_STRAIN),
    "width_ratio": Limit(max=1),  # the load is taken as even across the belt
    "belt_speed": Limit(max=30),  # the permissible load is not reduced for speed
}
_PULLEY_COLUMNS = (
    *("teeth", "diameter", "tip_diameter", "pitch_correction"),
    *("teeth_in_mesh", "load_concentration"),
)
_SUMMARY = (
    *("belt", "module", "width", "pulley_diameter", "driver_teeth", "driven_teeth", "belt_teeth"),
    *("centre_distance", "take_up", "ratio", "load", "load_safety", "tooth_load_safety"),
    *("load_concentration", "baseline_load_concentration", "gain", "permissible_pitch_error"),
)


def build(inputs: Inputs) -> Problem:
    limits = {
        "load_safety": Limit(min=1),
        "tooth_load_safety": Limit(min=1),
        "teeth_in_mesh": Limit(min=_MIN_TEETH_IN_MESH),
        "ratio_error": Limit(max=inputs.ratio_tolerance),
        "centre_distance": Limit(min=inputs.centre_distance.min, max=inputs.centre_distance.max),
        "pulley_clearance": Limit(min=0),
    }
    if inputs.lists_least_teeth:
        limits["spare_teeth"] = Limit(min=0)
    if inputs.lists_widths:
        limits["width_mismatch"] = Limit(max=0)
    return Problem(
        _variables(inputs),
        partial(drive_rating.evaluate, inputs),
        minimise=["width", "pulley_diameter"],
        limits=limits,
        valid_range=_VALID_RANGE,
        outputs=outputs.toothed_belt(inputs),
        summary=_SUMMARY,
        baseline="the same drive with uncorrected pulleys",
        sources=[relations.SOURCE],
        prepare=partial(drive_search.prepare, inputs),
        exact=partial(drive_search.search, inputs),
        details=partial(_details, inputs),
        as_built=partial(drive_rating.as_built, inputs),
    )


def _variables(inputs: Inputs) -> dict[str, Variable]:
    modules = sorted(belt.listed_module for belt in inputs.catalogue)
    pitches = [belt.tooth_pitch for belt in inputs.catalogue]
    widths = sorted(belt.width for belt in inputs.catalogue if belt.width) or _PREFERRED_WIDTHS
    # No belt round two pulleys that clear each other is longer than 2π times their distance.
    longest = math.ceil(2 * math.pi * inputs.centre_distance.max / min(pitches))
    reach = float(f"{max(pitches) / 50:.2g}")
    variables: dict[str, Variable] = {
        "module": Choice(modules, "mm", description="Module of the belt, from the catalogue"),
        "width": Choice(widths, "mm", valid=(1, 2000), description="Width of the belt"),
    }
    for pulley in PULLEYS:
        variables[f"{pulley}_teeth"] = Integer(
            10, 200, valid=(4, 1000), description=f"Number of teeth on the {pulley} pulley"
        )
    variables["belt_teeth"] = Integer(
        10,
        min(max(longest, 20), _MAX_BELT_TEETH),
        valid=(5, _MAX_BELT_TEETH),
        description="Number of teeth on the belt; list those in stock",
    )
    for pulley in PULLEYS:
        variables[f"{pulley}_pitch_correction"] = Real(
            -reach,
            reach,
            "mm",
            valid=(-10 * reach, 10 * reach),
            description=f"Pitch of the {pulley} pulley minus the belt's; 0 for a stock pulley",
        )
    return variables


def _details(inputs: Inputs, problem: Problem, design: Design) -> Details:
    belt = inputs.catalogue[int(drive_rating.catalogue_rows(inputs, design))]
    error = inputs.pitch_error
    meshes, corrections, limits, permissible_errors = {}, {}, {}, {}
    for name in PULLEYS:
        meshes[name] = mesh = drive_rating.mesh(inputs, design, design[f"{name}_teeth_in_mesh"])
        corrections[name] = design[f"{name}_pitch_correction"]
        limits[name] = _concentration_limit(inputs, problem, design, mesh)
        mismatch = abs(corrections[name] - mesh.ideal_correction)
        permissible_errors[name] = float(mesh.permissible_mismatch(limits[name])) - mismatch
    tighter = min(PULLEYS, key=permissible_errors.__getitem__)
    permissible, critical = permissible_errors[tighter], meshes[tighter]
    baseline = max(mesh.load_concentration(0.0, error) for mesh in meshes.values())
    # The belt as a whole stretches by its mean tension, as the ideal correction does.
    strain = meshes["driver"].ideal_correction / belt.tooth_pitch
    values = {
        "belt": belt.name or f"module {belt.listed_module:g}",
        "permissible_pitch_error": permissible if 0 <= permissible < math.inf else None,
        "take_up": strain * design["centre_distance"],
        "baseline_load_concentration": baseline,
        "gain": 100 * (1 - design["load_concentration"] / baseline),
    }
    teeth = [
        {"pulley": name, "tooth": number, "tooth_load": load}
        for name in PULLEYS
        for number, load in enumerate(meshes[name].tooth_loads(corrections[name]), 1)
    ]
    curve = {f"{tighter.title()} pulley": critical}
    pictures = [
        figures.layout(design),
        *(figures.tooth_loads(meshes[name], corrections[name], f": {name}") for name in PULLEYS),
        figures.window(curve, critical, corrections[tighter], error, limits[tighter]),
    ]
    remarks = [
        *_on_light_load(problem, design),
        *notes.on_cord_offset(belt.tooth_pitch, belt.cord_offset),
        *_on_catalogue(inputs, belt, problem),
    ]
    tables = {"pulleys": _pulleys(design), "teeth": teeth}
    return Details(outputs=values, tables=tables, notes=remarks, figures=pictures)


def _concentration_limit(
    inputs: Inputs, problem: Problem, design: Design, mesh: relations.Mesh
) -> float:
    """The Ψ at which a pulley reaches the first of the limits on its teeth."""
    peak = problem.upper_bound("peak_tooth_load")
    if (safety := problem.lower_bound("tooth_load_safety")) > 0:
        peak = min(peak, drive_rating.permissible_tooth_load(inputs, design) / safety)
    limit = min(problem.upper_bound("load_concentration"), float(peak * mesh.teeth / mesh.load))
    return limit if math.isfinite(limit) else relations.PERMISSIBLE_CONCENTRATION


def _pulleys(design: Design) -> Table:
    table = []
    for name, other in (PULLEYS, PULLEYS[::-1]):
        row = {key: design[f"{name}_{key}"] for key in _PULLEY_COLUMNS}
        row["diameter_correction"] = relations.diameter_correction(
            row["pitch_correction"], row["teeth"]
        )
        row["wrap_angle"] = geometry.wrap_angle(
            row["diameter"], design[f"{other}_diameter"], design["centre_distance"]
        )
        table.append({"name": name, **row})
    return table


def _on_light_load(problem: Problem, design: Design) -> Iterator[str]:
    if design["least_tooth_load"] < 0 and "least_tooth_load" not in problem.valid_range:
        yield (
            "The load is so light that some teeth leave their flanks in every drive that meets the "
            "limits. The others then carry no more than peak_tooth_load, but the belt may rattle. "
            "A finer belt, or a smaller pitch error, avoids that."
        )


def _on_catalogue(inputs: Inputs, belt: Belt, problem: Problem) -> Iterator[str]:
    if "catalogue" not in inputs.model_fields_set:
        yield "The only belt considered is the paper's, of module 7. For others, give a catalogue."
    if belt.least_teeth is None:
        yield (
            "The belt's least pulley is not checked: give least_teeth in the catalogue, or narrow "
            "the pulleys' teeth under [variables]."
        )
    if not isinstance(problem.variables["belt_teeth"], Choice):
        yield (
            "Check that this belt is made. To keep to stock, list belt_teeth and width under "
            "[variables]."
        )
