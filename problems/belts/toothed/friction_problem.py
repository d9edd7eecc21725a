"""`pitch-correction` for a friction belt. There is no pitch to choose, so it only evaluates."""

from functools import partial
from typing import Any

import numpy as np

from problems.belts.layout import arc
from problems.belts.toothed import friction, outputs
from problems.belts.toothed.correction_inputs import Inputs
from problems.belts.toothed.relations import SMALL_STRAIN, SOURCE, Mesh
from synth import Curve, Details, Figure, Limit, Problem, Real
from synth.authoring import Columns, Design

_SUMMARY = (
    *("creep_free_load", "slip_load", "peak_shear_stress"),
    *("creep_safety", "load_concentration", "cord_strain"),
)


def build(inputs: Inputs) -> Problem:
    correction = Real(0, 0, "mm", description="Pitch correction, which is 0 for a friction belt")
    return Problem(
        {"pitch_correction": correction},
        partial(_evaluate, inputs),
        maximise=["creep_safety"],
        limits={"creep_safety": Limit(min=1)},
        valid_range={"cord_strain": Limit(max=SMALL_STRAIN)},
        outputs=outputs.FRICTION_BELT,
        summary=_SUMMARY,
        sources=[SOURCE],
        details=partial(_details, inputs),
    )


def _contact(inputs: Inputs) -> tuple[float, Mesh]:
    """The pulley's radius, and the layer under the heaviest load."""
    assert inputs.pulley_diameter and inputs.wrap_angle
    radius = inputs.pulley_diameter / 2
    length = radius * np.radians(inputs.wrap_angle)
    stiffnesses = inputs.cord_stiffness, inputs.tooth_stiffness
    return radius, friction.friction_layer(inputs.loads[-1], length, *stiffnesses)


def _evaluate(inputs: Inputs, _: Columns) -> dict[str, Any]:
    radius, layer = _contact(inputs)
    slack, mu = inputs.slack_tension, inputs.friction
    creep_free = friction.creep_free_load(
        slack, mu, radius, layer.teeth, layer.cord_stiffness, layer.tooth_stiffness
    )
    return {
        "creep_free_load": creep_free,
        "creep_safety": creep_free / layer.load,
        "slip_load": friction.slip_load(slack, mu, inputs.wrap_angle),
        "peak_shear_stress": layer.load_at(layer.teeth, 0),
        "load_concentration": layer.load_concentration(0),
        "cord_strain": inputs.mesh(layer.load).cord_strain,
    }


def _details(inputs: Inputs, _: Problem, design: Design) -> Details:
    radius, layer = _contact(inputs)
    position = np.linspace(0, layer.teeth, 101)
    tension = inputs.slack_tension + friction.carried_load(
        position, layer.load, layer.teeth, layer.cord_stiffness, layer.tooth_stiffness
    )
    shear, grip = layer.load_at(position, 0), inputs.friction * tension / radius
    columns = {
        "position": position,
        "shear_stress": shear,
        "friction_stress": grip,
        "tension": tension,
    }
    notes = []
    if design["creep_safety"] < 1:
        outcome = "slips" if layer.load > design["slip_load"] else "creeps, but does not slip"
        notes.append(
            f"At {layer.load:g} N/mm the belt {outcome}. The shear stresses assume full grip, so "
            "they do not hold. Raise slack_tension, or lower the load."
        )
    half = np.degrees(layer.teeth / radius) / 2
    wrapped = [
        Curve("Pulley", *arc(2 * radius), "solid"),
        Curve("Arc of contact", *arc(2 * radius, 0, 180 - half, 180 + half)),
    ]
    stresses = [
        Curve("Shear stress", position, shear),
        Curve("Friction times pressure", position, grip, "dashed"),
    ]
    figures = [
        Figure("The belt on its pulley", "x (mm)", "y (mm)", wrapped, to_scale=True),
        Figure(
            "Shear along the arc",
            "From the slack end (mm)",
            "Stress (MPa)",
            stresses,
            caption=f"At {layer.load:g} N/mm. It creeps where the shear passes the dashed line.",
        ),
    ]
    tables: dict[str, Any] = {"arc": columns}
    unchecked = ["The belt's strength and life are not checked."]
    return Details(tables=tables, notes=notes, unchecked=unchecked, figures=figures)
