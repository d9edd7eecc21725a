"""Evaluate toothed-belt drives: columns of variables in, columns of outputs out."""

from collections.abc import Callable
from typing import Any

import numpy as np

from problems.belts import geometry
from problems.belts.toothed import relations
from problems.belts.toothed.drive_inputs import Belt, Inputs
from synth.authoring import Array, Columns, Design

PULLEYS = ("driver", "driven")
_RATED_TEETH = 12  # in mesh, over which a belt's permissible load is taken to be spread
_MODULE_WEIGHT = 1e8  # makes one sort key of module and width, in which the module comes first


def catalogue_rows(inputs: Inputs, design: Design) -> Array:
    """For each design, the index of the belt of its module that is nearest in width."""
    modules = np.array([belt.listed_module for belt in inputs.catalogue])
    widths = np.array([belt.width or 0 for belt in inputs.catalogue])
    keys = modules * _MODULE_WEIGHT + widths
    wanted = design["module"] * _MODULE_WEIGHT + design["width"]
    order = np.argsort(keys)
    return np.asarray(order[np.searchsorted((keys[order][1:] + keys[order][:-1]) / 2, wanted)])


def belt_data(inputs: Inputs, design: Design) -> Callable[[Callable[[Belt], Any]], Any]:
    """A function that looks up a property of each design's belt."""
    rows = catalogue_rows(inputs, design)
    return lambda read: np.array([read(belt) for belt in inputs.catalogue])[rows]


def pitch_diameters(inputs: Inputs, design: Design) -> tuple[Any, Any, Any]:
    """The belt's pitch, and each pulley's diameter before correction."""
    pitch = belt_data(inputs, design)(lambda belt: belt.tooth_pitch)
    module = np.round(pitch / np.pi, 12)  # so that module 7 gives whole diameters
    return pitch, module * design["driver_teeth"], module * design["driven_teeth"]


def _belt_speed(inputs: Inputs, pitch: Any, design: Design) -> Any:
    return pitch * design["driver_teeth"] * inputs.speed / 60_000


def mesh(inputs: Inputs, design: Design, teeth_in_mesh: Any = 1) -> relations.Mesh:
    of_belt = belt_data(inputs, design)
    pitch = of_belt(lambda belt: belt.tooth_pitch)
    return relations.Mesh(
        pitch,
        of_belt(lambda belt: belt.cord_stiffness),
        of_belt(lambda belt: belt.tooth_stiffness),
        np.maximum(teeth_in_mesh, 1),
        1000 * inputs.power / _belt_speed(inputs, pitch, design) / design["width"],
        inputs.slack_tension / design["width"],
        inputs.layer,
    )


def permissible_tooth_load(inputs: Inputs, design: Design) -> Any:
    """The peak that a tooth may carry in normal running: 1.5 times its permissible mean load."""
    mean = belt_data(inputs, design)(lambda belt: belt.permissible_load) / _RATED_TEETH
    return relations.PERMISSIBLE_CONCENTRATION * mean / inputs.service_factor


def evaluate(inputs: Inputs, design: Columns) -> dict[str, Array]:
    of_belt = belt_data(inputs, design)
    pitch, first, second = pitch_diameters(inputs, design)
    length = pitch * design["belt_teeth"]
    distance = geometry.nearest_centre_distance(first, second, length)
    wrap = geometry.wrap_angle(first, second, distance)
    ratio = design["driven_teeth"] / design["driver_teeth"]
    by_pulley: dict[str, Array] = {"driver_diameter": first, "driven_diameter": second}
    peaks, troughs = [], []
    for name, arc in zip(PULLEYS, (wrap, 360 - wrap), strict=True):
        teeth, correction = design[f"{name}_teeth"], design[f"{name}_pitch_correction"]
        in_mesh = np.floor(teeth * arc / 360 + 1e-9).astype(int)
        contact = mesh(inputs, design, in_mesh)
        concentration = contact.load_concentration(correction, inputs.pitch_error)
        peaks.append(concentration * contact.load / contact.teeth)
        troughs.append(contact.least_load(correction, inputs.pitch_error))
        by_pulley[f"{name}_teeth_in_mesh"] = in_mesh
        by_pulley[f"{name}_load_concentration"] = concentration
        by_pulley[f"{name}_tip_diameter"] = relations.tip_diameter(
            pitch, teeth, of_belt(lambda belt: belt.offset), correction
        )
    permissible = of_belt(lambda belt: belt.permissible_load)
    outputs = {
        "pulley_diameter": np.maximum(first, second),
        "centre_distance": distance,
        "belt_length": length,
        "ratio": ratio,
        "ratio_error": np.round(100 * np.abs(ratio / inputs.ratio - 1), 9),
        "belt_speed": _belt_speed(inputs, pitch, design),
        "load": contact.load,
        "load_safety": permissible / (inputs.service_factor * contact.load),
        "load_concentration": np.maximum(*(by_pulley[f"{n}_load_concentration"] for n in PULLEYS)),
        "teeth_in_mesh": np.minimum(*(by_pulley[f"{n}_teeth_in_mesh"] for n in PULLEYS)),
        "peak_tooth_load": np.maximum(*peaks),
        "tooth_load_safety": permissible_tooth_load(inputs, design) / np.maximum(*peaks),
        "least_tooth_load": np.minimum(*troughs),
        "cord_strain": contact.cord_strain,
        "pulley_clearance": distance - (first + second) / 2,
        "width_ratio": design["width"] / np.minimum(first, second),
        **by_pulley,
    }
    if inputs.lists_least_teeth:
        fewest = np.minimum(design["driver_teeth"], design["driven_teeth"])
        outputs["spare_teeth"] = fewest - of_belt(lambda belt: belt.least_teeth or 0)
    if inputs.lists_widths:
        outputs["width_mismatch"] = np.abs(design["width"] - of_belt(lambda belt: belt.width))
    return outputs


def as_built(nominal: Inputs, inputs: Inputs, designed: Columns, built: Columns) -> Columns:
    """The pulleys are cut for the nominal belt, so what a belt's pitch gains, Δt loses."""
    pairs = list(zip(nominal.catalogue, inputs.catalogue, strict=True))
    errors = np.array([actual.tooth_pitch - belt.tooth_pitch for belt, actual in pairs])
    pitch_error = errors[catalogue_rows(nominal, designed)]
    catalogue = [
        actual.model_copy(update={"module": belt.module, "pitch": belt.pitch})
        for belt, actual in pairs
    ]
    names = [f"{name}_pitch_correction" for name in PULLEYS]
    outputs = evaluate(
        inputs.model_copy(update={"catalogue": catalogue}),
        {**built, **{name: built[name] - pitch_error for name in names}},
    )
    for name in PULLEYS:  # the belt's error changed Δt, but not the diameter that was cut
        restored = relations.diameter_correction(pitch_error, built[f"{name}_teeth"])
        outputs[f"{name}_tip_diameter"] = outputs[f"{name}_tip_diameter"] + restored
    return outputs
