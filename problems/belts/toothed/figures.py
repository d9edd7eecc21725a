"""Figures of a toothed belt. A mesh whose load is a column stands for the worst of its loads."""

import dataclasses
from typing import Any

import numpy as np

from problems.belts.duty import PULLEYS
from problems.belts.layout import Outline, arc, drive_figure
from problems.belts.toothed.relations import Layer, Mesh
from synth import Curve, Figure
from synth.authoring import Array, Design

_LAYERS: dict[Layer, str] = {"continuous": "Continuous layer", "discrete": "Tooth by tooth"}
_CONCENTRATION = "Load concentration (peak / mean)"
_SCHEMATIC = "The diameters are to scale; the tooth form is schematic."
_GROOVE_CORNERS = np.array([-0.27, -0.17, 0.17, 0.27])  # in pitches from the groove's middle
_GROOVE_DEPTH = 1.6  # in half modules


def _pulley_outline(
    tip_diameter: float, teeth: int, x: float = 0.0, first_groove: float = 0.0
) -> Outline:
    """A pulley with trapezoidal grooves, one of them centred `first_groove` radians round."""
    corners = np.arange(teeth)[:, None] + _GROOVE_CORNERS
    angles = first_groove + 2 * np.pi * corners.ravel() / teeth
    radii = tip_diameter / 2 * (1 - np.tile([0, 1, 1, 0], teeth) * _GROOVE_DEPTH / teeth)
    return x + radii * np.cos(angles), radii * np.sin(angles)


def pulley(mesh: Mesh, correction: float, teeth: int, tip_diameter: float | None) -> Figure:
    radius, half = mesh.pitch * teeth / (2 * np.pi), np.pi * mesh.teeth / teeth
    angles = np.pi + half - 2 * np.pi * (np.arange(mesh.teeth) + 0.5) / teeth
    ends = np.exp(1j * (np.pi + np.array([-half, half])))
    tight, slack = radius * ends * (1 + np.array([-1j, 1j]))
    x, y = arc(2 * radius, 0, 180 - np.degrees(half), 180 + np.degrees(half))
    loads = mesh.tooth_loads(correction)
    reach = radius * (1 + 0.4 * loads / np.abs(loads).max())
    strokes = np.column_stack([np.full_like(reach, radius), reach, reach * np.nan])
    bars = (strokes * np.exp(1j * angles)[:, None]).ravel()
    curves = [
        Curve("Pulley", *_pulley_outline(tip_diameter or 2 * radius, teeth, 0, angles[0]), "solid"),
        Curve("Belt", [tight.real, *x, slack.real], [tight.imag, *y, slack.imag]),
        Curve("Load on each tooth", bars.real, bars.imag),
        Curve("tight side", [tight.real], [tight.imag + radius / 8], "label"),
        Curve("slack side", [slack.real], [slack.imag - radius / 8], "label"),
    ]
    caption = f"Tip diameter {tip_diameter:.3f} mm. {_SCHEMATIC}" if tip_diameter else _SCHEMATIC
    return Figure(
        "The belt on its pulley", "x (mm)", "y (mm)", curves, to_scale=True, caption=caption
    )


def layout(design: Design) -> Figure:
    pulleys = {}
    for name, x in zip(PULLEYS, (0.0, design["centre_distance"]), strict=True):
        teeth = design[f"{name}_teeth"]
        tips = design[f"{name}_tip_diameter"] or design[f"{name}_diameter"]
        pulleys[name] = _pulley_outline(tips, teeth, x), f"{teeth} teeth"
    belt = f"A belt of {design['belt_teeth']} teeth, {design['width']:g} mm wide"
    return drive_figure(design, pulleys, belt, _SCHEMATIC)


def tooth_loads(mesh: Mesh, correction: float, where: str = "") -> Figure:
    continuous = dataclasses.replace(mesh, layer="continuous")
    discrete = dataclasses.replace(mesh, layer="discrete")
    along = np.linspace(0, mesh.teeth, 201)
    curves = [
        Curve(
            "Tooth by tooth", np.arange(mesh.teeth) + 1, discrete.tooth_loads(correction), "bars"
        ),
        Curve("Continuous layer", along + 0.5, continuous.load_at(along, correction)),
    ]
    if correction != 0:
        curves.append(Curve("Uncorrected", along + 0.5, continuous.load_at(along, 0), "dashed"))
    pulley = f"corrected by {correction:.4f} mm" if correction else "uncorrected"
    return Figure(
        f"Load on each tooth{where}",
        "Tooth, from the slack side",
        "Load (N/mm)",
        curves,
        caption=f"At {mesh.load:.4g} N/mm, {pulley}, with no pitch error.",
    )


def _worst(mesh: Mesh, correction: Any, error: float) -> Array:
    return np.asarray(np.atleast_2d(mesh.load_concentration(correction, error)).max(axis=0))


def by_layer(mesh: Mesh) -> dict[str, Mesh]:
    """The mesh under each model of its teeth, by the name of its curve."""
    return {name: dataclasses.replace(mesh, layer=layer) for layer, name in _LAYERS.items()}


def window(
    meshes: dict[str, Mesh], chosen: Mesh, correction: float, error: float, limit: float
) -> Figure:
    """Ψ against Δt for each named mesh, with the correction marked on the `chosen` one."""
    marks = [0.0, correction]
    narrowest = min(np.min(mesh.permissible_mismatch(limit)) for mesh in meshes.values())
    half = max(narrowest - error, 0) if np.isfinite(narrowest) else 0
    for mesh in meshes.values():
        marks += [x for side in (-1, 0, 1) for x in np.ravel(mesh.ideal_correction + side * half)]
    pad = 0.25 * np.ptp(marks)
    x = np.union1d(np.linspace(min(marks) - pad, max(marks) + pad, 81), marks)
    curves = [
        *(Curve(name, x, _worst(mesh, x, error)) for name, mesh in meshes.items()),
        Curve("Limit", x[[0, -1]], [limit, limit], "dashed"),
        Curve("Chosen", [correction], _worst(chosen, correction, error), "points"),
    ]
    under = f", under a pitch error of ±{error:g} mm" if error else ""
    return Figure(
        "The window of the pitch correction",
        "Pitch correction (mm)",
        _CONCENTRATION,
        curves,
        caption=f"The window is where a curve lies below the limit{under}.",
    )


def against_teeth(mesh: Mesh, correction: float, error: float, limit: float) -> Figure:
    teeth = np.unique(np.linspace(1, max(20, 1.5 * mesh.teeth), 100).round())
    curves = []
    for name, longer in by_layer(dataclasses.replace(mesh, teeth=teeth)).items():
        curves.append(Curve(name, teeth, _worst(longer, correction, error)))
        if correction != 0:
            curves.append(Curve(name, teeth, _worst(longer, 0, error), "dashed"))
    curves += [
        Curve("", teeth[[0, -1]], [limit, limit], "guide"),
        Curve("Chosen", [mesh.teeth], _worst(mesh, correction, error), "points"),
    ]
    dashes = "Dashed: with no correction. " if correction != 0 else ""
    return Figure(
        "Load concentration against teeth in mesh",
        "Teeth in mesh",
        _CONCENTRATION,
        curves,
        caption=f"{dashes}The thin line is the limit.",
    )
