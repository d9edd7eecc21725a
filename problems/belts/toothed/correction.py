"""Correct a pulley's pitch to even out a belt's tooth loads."""

import dataclasses
import math
from functools import partial
from typing import Any

import numpy as np

from problems.belts.toothed import figures, friction_problem, notes, outputs, relations
from problems.belts.toothed.correction_inputs import Inputs
from synth import Details, Found, Limit, Problem, Real
from synth.authoring import (
    Array,
    Columns,
    Design,
    Progress,
    Search,
    Table,
    evaluate_designs,
    refine_grid,
    take,
)

__all__ = ["Inputs", "build"]

_SCAN, _HALVINGS = 1001, 30
_SUMMARY = (
    *("pitch_correction", "diameter_correction", "tip_diameter", "load_concentration"),
    *("baseline_load_concentration", "gain", "window_low", "window_high"),
    *("permissible_pitch_error", "peak_tooth_load", "least_tooth_load"),
)


def build(inputs: Inputs) -> Problem:
    if inputs.pitch is None:
        return friction_problem.build(inputs)
    ideal = inputs.mesh(inputs.loads[-1]).ideal_correction
    reach = max(float(f"{inputs.pitch / 100:.2g}"), 2 * ideal)
    widest = max(reach, inputs.pitch / 4)
    correction = Real(
        -reach,
        reach,
        "mm",
        valid=(-widest, widest),
        description="Pitch of the pulley minus that of the unloaded belt",
    )
    return Problem(
        {"pitch_correction": correction},
        partial(_evaluate, inputs, inputs.pitch),
        minimise=["load_concentration"],
        limits={"load_concentration": Limit(max=relations.PERMISSIBLE_CONCENTRATION)},
        valid_range={
            "least_tooth_load": Limit(min=0),
            "cord_strain": Limit(max=relations.SMALL_STRAIN),
        },
        outputs=outputs.pitch_correction(inputs.pulley_teeth is not None),
        summary=_SUMMARY,
        baseline="a pulley with the belt's own pitch",
        sources=[relations.SOURCE],
        exact=partial(_closed_form, inputs, inputs.pitch),
        details=partial(_details, inputs, inputs.pitch),
        as_built=partial(_as_built, inputs.pitch),
    )


def _as_built(pitch: float, inputs: Inputs, _: Columns, built: Columns) -> dict[str, Array]:
    """The pulley is cut for the nominal belt, so what a belt's pitch gains, Δt loses."""
    actual = inputs.pitch or pitch
    correction = built["pitch_correction"] + pitch - actual
    loads = _evaluate(inputs, actual, {"pitch_correction": correction})
    return loads | _pulley(inputs, pitch, built["pitch_correction"])


def _all_loads(inputs: Inputs) -> relations.Mesh:
    """A row for each load."""
    return inputs.mesh(np.array(inputs.loads)[:, None])


def _load_sharing(mesh: relations.Mesh, correction: Any, error: float) -> dict[str, Array]:
    concentration = mesh.load_concentration(correction, error)
    return {
        "load_concentration": concentration,
        "peak_tooth_load": concentration * mesh.load / mesh.teeth,
        "least_tooth_load": mesh.least_load(correction, error),
    }


def _evaluate(inputs: Inputs, pitch: float, design: Columns) -> dict[str, Array]:
    correction = design["pitch_correction"]
    by_load = _load_sharing(_all_loads(inputs), correction, inputs.pitch_error)
    return {
        "load_concentration": by_load["load_concentration"].max(axis=0),
        "peak_tooth_load": by_load["peak_tooth_load"].max(axis=0),
        "least_tooth_load": by_load["least_tooth_load"].min(axis=0),
        "cord_strain": np.full(len(correction), inputs.mesh(inputs.loads[-1]).cord_strain),
        **_pulley(inputs, pitch, correction),
    }


def _pulley(inputs: Inputs, pitch: float, correction: Array) -> dict[str, Array]:
    if not (teeth := inputs.pulley_teeth):
        return {}
    sizes = {"diameter_correction": relations.diameter_correction(correction, teeth)}
    if (offset := relations.known_cord_offset(inputs.cord_offset, pitch)) is not None:
        sizes["tip_diameter"] = relations.tip_diameter(pitch, teeth, offset, correction)
    return sizes


def _closed_form(inputs: Inputs, pitch: float, problem: Problem, _: Progress) -> Found | None:
    """Ψ is convex in Δt, so the best Δt of a range is the one nearest to the best of all."""
    variable = problem.variables["pitch_correction"]
    if not variable.is_continuous or len(problem.objectives) > 1:
        return None
    if problem.minimise != ("load_concentration",):
        return _on_a_grid(problem)
    best = relations.best_pitch_correction(
        inputs.loads, pitch, inputs.cord_stiffness, inputs.slack_tension, inputs.pitch_error
    )
    designs = [{"pitch_correction": min(max(best, variable.low), variable.high)}]
    evaluated = evaluate_designs(problem, designs)
    own = problem.limits.get("load_concentration")
    is_even_enough = (
        not own or own.max is None or own.margins(evaluated.columns["load_concentration"])[-1] >= 0
    )
    if not evaluated.feasible[0] and is_even_enough:
        return _on_a_grid(problem)  # another limit rules it out
    note = f"Proved in closed form, for a correction from {variable.low:g} to {variable.high:g} mm."
    return Found(designs=designs, proved=True, notes=[note], evaluations=1)


def _on_a_grid(problem: Problem) -> Found:
    """There is one variable, so any other goal is met on a grid that closes in on the best."""
    search = Search()

    def costs(trials: Columns) -> list[Array]:
        evaluated = search.evaluate(problem, take(trials, 0))
        return [evaluated.violation[None], evaluated.costs.T]

    best = refine_grid(costs, problem.variables, scan=_SCAN, halvings=_HALVINGS)
    designs = search.evaluate(problem, best).rows()
    return Found(designs=designs, proved=False, final=True, evaluations=search.evaluations)


def _details(inputs: Inputs, pitch: float, problem: Problem, design: Design) -> Details:
    correction, error = design["pitch_correction"], inputs.pitch_error
    mesh, heaviest = _all_loads(inputs), inputs.mesh(inputs.loads[-1])
    limit = problem.upper_bound("load_concentration")
    if math.isinf(limit):
        limit = relations.PERMISSIBLE_CONCENTRATION
    mismatch = mesh.permissible_mismatch(limit)
    low = float(np.max(mesh.ideal_correction - mismatch))
    high = float(np.min(mesh.ideal_correction + mismatch))
    has_window = math.isfinite(high - low) and low + error <= high - error

    def permissible_error(nominal: float) -> float | None:
        either_way = min(nominal - low, high - nominal)
        return either_way if 0 <= either_way < math.inf else None

    def worst(layer: relations.Layer, nominal: float) -> float:
        layered = dataclasses.replace(mesh, layer=layer)
        return float(layered.load_concentration(nominal, error).max())

    baseline = worst(inputs.layer, 0.0)
    continuous, discrete = worst("continuous", correction), worst("discrete", correction)
    values = {
        "window_low": low + error if has_window else None,
        "window_high": high - error if has_window else None,
        "permissible_pitch_error": permissible_error(correction),
        "continuous_load_concentration": continuous,
        "discrete_load_concentration": discrete,
        "layer_difference": 100 * (continuous / discrete - 1),
        "baseline_load_concentration": baseline,
        "baseline_permissible_pitch_error": permissible_error(0.0),
        "gain": 100 * (1 - design["load_concentration"] / baseline),
    }
    tables: dict[str, Any] = {"teeth": _teeth(heaviest, correction)}
    remarks = notes.on_window(mesh, limit, error, has_window)
    if len(inputs.loads) > 1:
        tables = {"loads": _loads(inputs, correction), **tables}
        remarks.append(
            "Each output is the worst over the loads. The teeth are shown at the heaviest."
        )
    pictures = [
        figures.tooth_loads(heaviest, correction),
        figures.window(figures.by_layer(mesh), mesh, correction, error, limit),
        figures.against_teeth(mesh, correction, error, limit),
    ]
    if inputs.pulley_teeth:
        remarks += notes.on_cord_offset(pitch, inputs.cord_offset)
        values["tip_diameter"] = tip = design.get("tip_diameter")
        pictures.insert(0, figures.pulley(heaviest, correction, inputs.pulley_teeth, tip))
    unchecked = [
        "The belt's strength is not checked: toothed-belt does that. Friction on the lands, partly "
        "engaged teeth and impact are left out."
    ]
    return Details(
        outputs=values, tables=tables, notes=remarks, unchecked=unchecked, figures=pictures
    )


def _teeth(mesh: relations.Mesh, correction: float) -> Columns:
    return {
        "tooth": np.arange(mesh.teeth) + 1,
        "continuous_load": dataclasses.replace(mesh, layer="continuous").tooth_loads(correction),
        "discrete_load": dataclasses.replace(mesh, layer="discrete").tooth_loads(correction),
        "uncorrected_load": mesh.tooth_loads(0.0),
    }


def _loads(inputs: Inputs, correction: float) -> Table:
    return [
        {
            "load": mesh.load,
            "ideal_pitch_correction": mesh.ideal_correction,
            **_load_sharing(mesh, correction, inputs.pitch_error),
        }
        for mesh in map(inputs.mesh, inputs.loads)
    ]
