"""Choose a toothed belt and its two corrected pulleys."""

import math
from functools import partial

from problems.belts import geometry
from problems.belts.toothed import drive_rating as rating
from problems.belts.toothed import drive_search, figures, notes
from problems.belts.toothed import relations as toothed
from problems.belts.toothed.drive_inputs import Belt, Inputs
from synth import Choice, Details, Integer, Limit, Problem, Real
from synth.authoring import Design, Table, Variable

__all__ = ["Inputs", "build"]

_PREFERRED_WIDTHS = (8, 10, 12.5, 16, 20, 25, 32, 40, 50, 63, 80, 100, 125, 160, 200)  # R10
_LEAST_TEETH_IN_MESH = 6
_VALID_RANGE = {
    "least_tooth_load": Limit(min=0),  # every tooth bears on its flank
    "cord_strain": Limit(max=toothed.SMALL_STRAIN),
    "width_ratio": Limit(max=1),  # the load is taken as even across the belt
    "belt_speed": Limit(max=30),  # the permissible load is not reduced for speed
}
_OF_EACH = {"diameter": "mm", "tip_diameter": "mm", "teeth_in_mesh": "", "load_concentration": ""}
_UNITS = {
    **{f"{pulley}_{name}": unit for pulley in rating.PULLEYS for name, unit in _OF_EACH.items()},
    **_OF_EACH,
    **dict.fromkeys(("pulley_diameter", "centre_distance", "belt_length", "take_up"), "mm"),
    **dict.fromkeys(("pulley_clearance", "permissible_pitch_error"), "mm"),
    **dict.fromkeys(("pitch_correction", "diameter_correction"), "mm"),
    **dict.fromkeys(("load", "peak_tooth_load", "least_tooth_load", "tooth_load"), "N/mm"),
    **dict.fromkeys(("ratio", "width_ratio", "load_safety", "baseline_load_concentration"), ""),
    **dict.fromkeys(("ratio_error", "gain", "cord_strain"), "%"),
    "tooth_load_safety": "",
    "belt_speed": "m/s",
    "wrap_angle": "deg",
}
_SUMMARY = (
    *("belt", "module", "width", "pulley_diameter", "driver_teeth", "driven_teeth", "belt_teeth"),
    *("centre_distance", "take_up", "ratio", "load", "load_safety", "tooth_load_safety"),
    *("load_concentration", "baseline_load_concentration", "gain", "permissible_pitch_error"),
)


def build(inputs: Inputs) -> Problem:
    limits = {
        "load_safety": Limit(min=1),
        "tooth_load_safety": Limit(min=1),
        "teeth_in_mesh": Limit(min=_LEAST_TEETH_IN_MESH),
        "ratio_error": Limit(max=inputs.ratio_tolerance),
        "centre_distance": Limit(min=inputs.centre_distance.min, max=inputs.centre_distance.max),
        "pulley_clearance": Limit(min=0),
    }
    units = dict(_UNITS)
    if any(belt.least_teeth for belt in inputs.catalogue):
        limits["spare_teeth"], units["spare_teeth"] = Limit(min=0), ""
    if inputs.lists_widths:
        limits["width_mismatch"], units["width_mismatch"] = Limit(max=0), "mm"
    return Problem(
        _variables(inputs),
        partial(rating.evaluate, inputs),
        minimise=["width", "pulley_diameter"],
        limits=limits,
        valid_range=_VALID_RANGE,
        units=units,
        summary=_SUMMARY,
        baseline="the same drive with uncorrected pulleys",
        sources=[toothed.SOURCE],
        prepare=partial(drive_search.prepare, inputs),
        exact=partial(drive_search.search, inputs),
        details=partial(_details, inputs),
        as_built=partial(rating.as_built, inputs),
    )


def _variables(inputs: Inputs) -> dict[str, Variable]:
    pitches = [belt.tooth_pitch for belt in inputs.catalogue]
    widths = sorted(belt.width for belt in inputs.catalogue if belt.width) or _PREFERRED_WIDTHS
    # No belt round two pulleys that clear each other is longer than 2π times their distance.
    longest = min(
        max(math.ceil(2 * math.pi * inputs.centre_distance.max / min(pitches)), 20), 10**5
    )
    reach = float(f"{max(pitches) / 50:.2g}")
    correction = Real(
        -reach, reach, "mm", valid=(-10 * reach, 10 * reach), description="0 for a stock pulley"
    )
    return {
        "module": Choice(sorted(belt.listed_module for belt in inputs.catalogue), "mm"),
        "width": Choice(widths, "mm", valid=(1, 2000)),
        "driver_teeth": Integer(10, 200, valid=(4, 1000)),
        "driven_teeth": Integer(10, 200, valid=(4, 1000)),
        "belt_teeth": Integer(10, longest, valid=(5, 10**5), description="List those in stock"),
        **{f"{pulley}_pitch_correction": correction for pulley in rating.PULLEYS},
    }


def _details(inputs: Inputs, problem: Problem, design: Design) -> Details:
    belt = inputs.catalogue[int(rating.catalogue_rows(inputs, design))]
    error = inputs.pitch_error
    meshes = {n: rating.mesh(inputs, design, design[f"{n}_teeth_in_mesh"]) for n in rating.PULLEYS}
    chosen = [(mesh, design[f"{name}_pitch_correction"]) for name, mesh in meshes.items()]
    baseline = max(mesh.load_concentration(0.0, error) for mesh in meshes.values())
    limits = [_most_concentration(inputs, problem, design, mesh) for mesh in meshes.values()]
    rooms = [
        float(mesh.permissible_mismatch(limit)) - abs(correction - mesh.ideal_correction)
        for (mesh, correction), limit in zip(chosen, limits, strict=True)
    ]
    tighter = rooms.index(permissible := min(rooms))
    window = {f"{rating.PULLEYS[tighter].title()} pulley": chosen[tighter][0]}
    # The belt as a whole stretches by its mean tension, as the ideal correction does.
    strain = meshes["driver"].ideal_correction / belt.tooth_pitch
    outputs = {
        "belt": belt.name or f"module {belt.listed_module:g}",
        "permissible_pitch_error": permissible if 0 <= permissible < math.inf else None,
        "take_up": strain * design["centre_distance"],
        "baseline_load_concentration": baseline,
        "gain": 100 * (1 - design["load_concentration"] / baseline),
    }
    teeth = [
        {"pulley": name, "tooth": number, "tooth_load": load}
        for name, (mesh, correction) in zip(meshes, chosen, strict=True)
        for number, load in enumerate(mesh.tooth_loads(correction), 1)
    ]
    pictures = [
        figures.layout(design),
        *(figures.tooth_loads(*pair, f": {n}") for n, pair in zip(meshes, chosen, strict=True)),
        figures.windows(window, [chosen[tighter]], error, limits[tighter]),
    ]
    remarks = [
        *_on_light_load(problem, design),
        *notes.on_cord_offset(belt.tooth_pitch, belt.cord_offset),
        *_on_catalogue(inputs, belt, problem),
    ]
    tables = {"pulleys": _pulleys(design), "teeth": teeth}
    return Details(outputs=outputs, tables=tables, notes=remarks, figures=pictures)


def _most_concentration(
    inputs: Inputs, problem: Problem, design: Design, mesh: toothed.Mesh
) -> float:
    """The Ψ at which a pulley reaches the first of the limits on its teeth."""
    peak = problem.upper_bound("peak_tooth_load")
    if (safety := problem.lower_bound("tooth_load_safety")) > 0:
        peak = min(peak, rating.permissible_tooth_load(inputs, design) / safety)
    found = min(problem.upper_bound("load_concentration"), float(peak * mesh.teeth / mesh.load))
    return found if math.isfinite(found) else notes.USUAL_CONCENTRATION


def _pulleys(design: Design) -> Table:
    table = []
    for name, other in (rating.PULLEYS, rating.PULLEYS[::-1]):
        keys = ("teeth", "diameter", "tip_diameter", "pitch_correction")
        row = {
            key: design[f"{name}_{key}"] for key in (*keys, "teeth_in_mesh", "load_concentration")
        }
        row["diameter_correction"] = toothed.diameter_correction(
            row["pitch_correction"], row["teeth"]
        )
        row["wrap_angle"] = geometry.wrap_angle(
            row["diameter"], design[f"{other}_diameter"], design["centre_distance"]
        )
        table.append({"name": name, **row})
    return table


def _on_light_load(problem: Problem, design: Design) -> list[str]:
    if design["least_tooth_load"] >= 0 or "least_tooth_load" in problem.valid_range:
        return []
    return [
        "The load is so light that some teeth leave their flanks in every drive that meets the "
        "limits. The others then carry no more than peak_tooth_load, but the belt may rattle. A "
        "finer belt, or a smaller pitch error, avoids that."
    ]


def _on_catalogue(inputs: Inputs, belt: Belt, problem: Problem) -> list[str]:
    remarks = []
    if "catalogue" not in inputs.model_fields_set:
        remarks.append(
            "The only belt considered is the paper's, of module 7. For others, give a catalogue."
        )
    if belt.least_teeth is None:
        remarks.append(
            "The belt's least pulley is not checked: give least_teeth in the catalogue, or narrow "
            "the pulleys' teeth under [variables]."
        )
    if not isinstance(problem.variables["belt_teeth"], Choice):
        remarks.append(
            "Check that this belt is made. To keep to stock, list belt_teeth and width under "
            "[variables]."
        )
    return remarks
