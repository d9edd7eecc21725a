"""The chosen toothed-belt drive in full: its parts, its fitting, its teeth and its notes."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from problems.belts import fitting, geometry, ordering
from problems.belts.duty import PULLEYS
from problems.belts.toothed import drive_rating, figures, notes, relations
from problems.belts.toothed.catalogue import PAPERS, Catalogue, Size
from problems.belts.toothed.drive_defaults import MAX_BORE_RATIO
from problems.belts.toothed.drive_inputs import Inputs
from problems.belts.toothed.relations import Mesh
from synth import Choice, Details, Problem
from synth.authoring import Design, Table

_FITTING_PITCHES = 2.8  # by which the shafts close, to pass one flange: as Optibelt's table
_TENSIONING_SHARE = 0.004  # of the centre distance: Optibelt's rule
_STIFFNESS_DOUBT = 3  # times, either way: how far off an assumed tooth stiffness may be
_PULLEY_COLUMNS = (
    *("teeth", "diameter", "tip_diameter", "pitch_correction"),
    *("teeth_in_mesh", "load_concentration"),
)


def details(inputs: Inputs, catalogue: Catalogue, problem: Problem, design: Design) -> Details:
    belt, error = catalogue.size_of(design), inputs.pitch_error
    meshes, corrections, limits, permissible_errors = {}, {}, {}, {}
    for name in PULLEYS:
        in_mesh = design[f"{name}_teeth_in_mesh"]
        meshes[name] = mesh = drive_rating.mesh(inputs, belt._asdict(), design, in_mesh)
        corrections[name] = design[f"{name}_pitch_correction"]
        limits[name] = _concentration_limit(problem, design, mesh)
        mismatch = abs(corrections[name] - mesh.ideal_correction)
        permissible_errors[name] = float(mesh.permissible_mismatch(limits[name])) - mismatch
    tighter = min(PULLEYS, key=permissible_errors.__getitem__)
    permissible, critical = permissible_errors[tighter], meshes[tighter]
    values = {
        **_fitting(belt, design, critical),
        "permissible_pitch_error": permissible if 0 <= permissible < math.inf else None,
        **_what_correction_gains(design, meshes, error),
    }
    design = {**design, **values}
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
        *_on_centres(belt, problem, design),
        *_on_concessions(inputs, problem, design),
        *_on_load_sharing(belt, design, meshes, error),
        *_on_belt(inputs, belt, problem),
        *ordering.on_duty(inputs, problem, design, MAX_BORE_RATIO),
    ]
    tables = {"parts": _parts(inputs, belt, design), "pulleys": _pulleys(design), "teeth": teeth}
    return Details(
        outputs=values,
        tables=tables,
        notes=remarks,
        unchecked=list(_unchecked(inputs, belt)),
        figures=pictures,
    )


def _concentration_limit(problem: Problem, design: Design, mesh: Mesh) -> float:
    """The Ψ at which a pulley reaches the first of the limits on its teeth."""
    peak = problem.upper_bound("peak_tooth_load")
    if (safety := problem.lower_bound("tooth_load_safety")) > 0:
        peak = min(peak, design["peak_tooth_load"] * design["tooth_load_safety"] / safety)
    limit = min(problem.upper_bound("load_concentration"), float(peak * mesh.teeth / mesh.load))
    return limit if math.isfinite(limit) else relations.PERMISSIBLE_CONCENTRATION


def _fitting(belt: Size, design: Design, mesh: Mesh) -> dict[str, Any]:
    """What the belt's figures do not give is None."""
    mass = belt.mass_per_area * design["width"] / 1000
    values = {
        **drive_rating.tip_diameters(belt._asdict(), design),
        "installation_frequency": fitting.pluck_frequency(
            design["installation_tension"], design["span_length"], mass
        ),
        # The belt as a whole stretches by its mean tension, as the ideal correction does.
        "take_up": mesh.ideal_correction / belt.pitch * design["centre_distance"],
        "fitting_allowance": _FITTING_PITCHES * belt.pitch,
        "tensioning_allowance": _TENSIONING_SHARE * design["centre_distance"],
    }
    return {name: None if np.isnan(value) else value for name, value in values.items()}


def _what_correction_gains(design: Design, meshes: Mapping[str, Mesh], error: float) -> Design:
    baseline = max(mesh.load_concentration(0.0, error) for mesh in meshes.values())
    corrected_peak = max(
        mesh.load_concentration(mesh.ideal_correction, error) * mesh.load / mesh.teeth
        for mesh in meshes.values()
    )
    return {
        "baseline_load_concentration": baseline,
        "gain": round(100 * (1 - design["load_concentration"] / baseline), 9) + 0.0,
        "ideal_pitch_correction": meshes["driver"].ideal_correction,
        "correction_gain": round(100 * (1 - corrected_peak / design["peak_tooth_load"]), 9) + 0.0,
    }


def _parts(inputs: Inputs, belt: Size, design: Design) -> Table:
    family, width, length = belt.family, design["width"], design["belt_length"]
    sizes = f"{design['belt_teeth']} teeth of {belt.name}, {length:.6g} by {width:g} mm"
    name = f"{belt.name}, {length:.6g} x {width:g}"
    stocked = None
    if family:
        name = family.designation.format(length=length, width=width)
        stocked = not (design["length_mismatch"] or design["width_mismatch"])
    rows = [ordering.part("belt", name, sizes, stocked)]
    smaller = min(PULLEYS, key=lambda pulley: design[f"{pulley}_teeth"])
    for pulley in PULLEYS:
        teeth = design[f"{pulley}_teeth"]
        name, stocked = f"{belt.name}, {teeth} teeth", None
        if family:
            name = family.pulley_designation.format(teeth=teeth, width=width)
            stocked = bool(family.has_pulley(np.array([width]), np.array([teeth]))[0])
        text = f"{teeth} teeth of {belt.name}, for a width of {width:g} mm"
        text += ", flanged" * (pulley == smaller) + ordering.bore_text(inputs, pulley)
        if correction := design[f"{pulley}_pitch_correction"]:
            growth, stocked = relations.diameter_correction(correction, teeth), False
            text += f", with its tip diameter corrected by {growth:+.3f} mm"
        rows.append(ordering.part(f"{pulley} pulley", name, text, stocked))
    return rows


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


def _on_centres(belt: Size, problem: Problem, design: Design) -> Iterator[str]:
    variable = problem.variables["belt_teeth"]
    if isinstance(variable, Choice) and not variable.is_fixed:
        lengths = belt.pitch * variable.grid()
    elif belt.family:
        lengths = belt.family.lengths
    else:
        lengths = belt.pitch * np.arange(5, max(variable.high, 2 * design["belt_teeth"]))
    return ordering.on_centres(
        problem, design, lengths, lambda length: f"{length / belt.pitch:.0f} teeth ({length:g} mm)"
    )


def _on_concessions(inputs: Inputs, problem: Problem, design: Design) -> Iterator[str]:
    is_listed = all(isinstance(problem.variables[f"{name}_teeth"], Choice) for name in PULLEYS)
    if inputs.pulleys == "stock" and not is_listed:
        yield from ordering.on_special_pulleys(problem, design)
    if design["least_tooth_load"] < 0 and "least_tooth_load" not in problem.valid_range:
        yield (
            "The load is so light that some teeth leave their flanks in every drive that meets the "
            "limits. The others then carry no more than peak_tooth_load, but the belt may rattle. "
            "A finer belt, or a smaller pitch error, avoids that."
        )


def _on_load_sharing(
    belt: Size, design: Design, meshes: Mapping[str, Mesh], error: float
) -> Iterator[str]:
    if not any(design[f"{name}_pitch_correction"] for name in PULLEYS):
        verdict = (
            "They would not raise the belt's rating, which is the tighter limit."
            if design["load_safety"] <= design["tooth_load_safety"]
            else 'To design for them, set pulleys = "corrected".'
        )
        yield (
            f"Pulleys with a pitch corrected by {design['ideal_pitch_correction']:.2g} mm would "
            f"lower the peak tooth load by {design['correction_gain']:.0f} %. {verdict}"
        )
    if belt.family:
        softer, stiffer = (
            max(
                dataclasses.replace(
                    mesh, tooth_stiffness=factor * belt.tooth_stiffness
                ).load_concentration(design[f"{name}_pitch_correction"], error)
                for name, mesh in meshes.items()
            )
            for factor in (1 / _STIFFNESS_DOUBT, _STIFFNESS_DOUBT)
        )
        yield (
            f"The {belt.family.assumed} of {belt.name} are assumed, so load_concentration is an "
            f"estimate: {softer:.2f} to {stiffer:.2f}, for teeth from a third to three times as "
            "stiff. The maker's rating does not depend on them."
        )


def _unchecked(inputs: Inputs, belt: Size) -> Iterator[str]:
    if not (belt.family or belt.least_teeth):
        yield (
            "The belt's least pulley is not checked: give least_teeth in the catalogue, or narrow "
            "the pulleys' teeth under [variables]."
        )
    yield from ordering.unchecked(inputs)
    yield "Life, noise and temperature are not modelled."


def _on_belt(inputs: Inputs, belt: Size, problem: Problem) -> Iterator[str]:
    if belt.family:
        if "service_factor" not in inputs.model_fields_set:
            yield (
                "The study gives no service_factor, so by default load_safety must reach 1.3. "
                "Makers ask for that on the smoothest drive, and for up to 2.3 under shocks."
            )
        return
    if not inputs.catalogue:
        yield (
            f"Warning: this is the paper's belt, {PAPERS}, which is not on sale. For one that "
            "is, name the families to choose from."
        )
    rows = [row for row in inputs.catalogue or () if row.listed_module == belt.module]
    if np.isnan(belt.cord_offset) or all(row.cord_offset is None for row in rows):
        yield from notes.on_cord_offset(belt.pitch, None)
    if np.isnan(belt.mass_per_area):
        yield "There is no frequency to fit at. For one, give mass_per_area in the catalogue."
    if not isinstance(problem.variables["belt_teeth"], Choice):
        yield (
            "Check that this belt is made. To keep to stock, list belt_teeth and width under "
            "[variables]."
        )
