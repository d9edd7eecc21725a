"""Evaluate toothed-belt drives: columns of variables in, columns of outputs out."""

from typing import Any, NamedTuple

import numpy as np

from problems.belts import fitting
from problems.belts.duty import PULLEYS
from problems.belts.stock import mismatch
from problems.belts.toothed import relations
from problems.belts.toothed.catalogue import Catalogue
from problems.belts.toothed.drive_inputs import Inputs
from synth.authoring import Array, Columns, Design, take

_TENSION_SHARE = 0.55  # of the pull, in each span at rest: Optibelt's rule
_LEAST_TENSION_SHARE = 0.15  # of the rated pull at standstill, which seats a lightly loaded belt
_NO_LIMIT = 1000.0  # as a safety factor, or in rpm to spare, where a belt has none


class Rating(NamedTuple):
    """What the maker allows. Loads are in N per mm of width, and with enough teeth in mesh."""

    running_load: Array
    standing_load: Array
    mesh_factor: Array
    cord_limit: Array
    least_teeth: Array
    spare_speed: Array
    max_width_ratio: Array


def pitch_diameters(belt: Columns, design: Design) -> tuple[Any, Any]:
    """Each pulley's, before correction."""
    module = np.round(belt["pitch"] / np.pi, 12)  # so that module 7 gives whole diameters
    return module * design["driver_teeth"], module * design["driven_teeth"]


def mesh(inputs: Inputs, belt: Columns, design: Design, teeth_in_mesh: Any = 1) -> relations.Mesh:
    speed = belt["pitch"] * design["driver_teeth"] * inputs.speed / 60_000
    return relations.Mesh(
        belt["pitch"],
        belt["cord_stiffness"],
        belt["tooth_stiffness"],
        np.maximum(teeth_in_mesh, 1),
        1000 * inputs.power / speed / design["width"],
        inputs.slack_tension / design["width"],
        inputs.layer,
    )


def _rating(
    inputs: Inputs, catalogue: Catalogue, rows: Array, design: Columns, in_mesh: Array
) -> Rating:
    def listed(name: str) -> Array:
        return np.asarray(catalogue.columns[name][rows], dtype=float)

    rating = Rating(
        listed("permissible_load"),
        listed("permissible_load"),
        np.minimum(in_mesh / listed("rated_teeth"), 1),
        listed("cord_limit"),
        catalogue.columns["least_teeth"][rows],
        np.full(len(rows), _NO_LIMIT),
        np.ones(len(rows)),
    )
    fewest = np.minimum(design["driver_teeth"], design["driven_teeth"])
    fastest = inputs.speed * design["driver_teeth"] / fewest
    for family, at in catalogue.by_family(rows):
        speed, width = fastest[at], design["width"][at]
        sizes = fewest[at], width, family.pitch * design["belt_teeth"][at]
        rating.running_load[at] = family.rated_pull(speed, *sizes) / width
        rating.standing_load[at] = family.rated_pull(0 * speed, *sizes) / width
        rating.mesh_factor[at] = family.mesh_factor(in_mesh[at])
        rating.cord_limit[at] = family.cord_limit(width) / width
        rating.least_teeth[at] = family.fewest_teeth(speed)
        rating.spare_speed[at] = family.max_speed - speed
        rating.max_width_ratio[at] = family.max_width_ratio
    return rating


def evaluate(inputs: Inputs, catalogue: Catalogue, design: Columns) -> dict[str, Array]:
    rows = catalogue.rows(design)
    belt, width = take(catalogue.columns, rows), design["width"]
    first, second = pitch_diameters(belt, design)
    length = belt["pitch"] * design["belt_teeth"]
    outputs = {
        "belt": belt["name"],
        "module": belt["module"],
        **fitting.layout(inputs, first, second, length),
        "belt_length": length,
        "driver_diameter": first,
        "driven_diameter": second,
        "width_ratio": width / np.minimum(first, second),
    }
    outputs |= _tooth_loads(inputs, belt, design, outputs)
    rating = _rating(inputs, catalogue, rows, design, outputs["teeth_in_mesh"])
    outputs |= _safeties(inputs, belt, design, outputs, rating)
    outputs |= _tensions(inputs, catalogue, belt, width, outputs, rating)
    if catalogue.knows("cord_offset"):
        outputs |= tip_diameters(belt, design)
    if catalogue.lists("least_teeth"):
        fewest = np.minimum(design["driver_teeth"], design["driven_teeth"])
        outputs["spare_teeth"] = fewest - rating.least_teeth
    if catalogue.families:
        outputs["spare_speed"] = rating.spare_speed
        outputs["spare_width"] = width * (rating.max_width_ratio / outputs["width_ratio"] - 1)
    return outputs | _stock(catalogue, rows, design)


def tip_diameters(belt: Columns, design: Design) -> dict[str, Any]:
    return {
        f"{name}_tip_diameter": relations.tip_diameter(
            belt["pitch"],
            design[f"{name}_teeth"],
            belt["cord_offset"],
            design[f"{name}_pitch_correction"],
        )
        for name in PULLEYS
    }


def _tooth_loads(inputs: Inputs, belt: Columns, design: Columns, layout: Columns) -> Columns:
    wrap = layout["wrap_angle"]
    wrap = np.where(design["driver_teeth"] <= design["driven_teeth"], wrap, 360 - wrap)
    outputs: dict[str, Array] = {}
    peaks, troughs = [], []
    for name, arc in zip(PULLEYS, (wrap, 360 - wrap), strict=True):
        correction = design[f"{name}_pitch_correction"]
        in_mesh = np.floor(design[f"{name}_teeth"] * arc / 360 + 1e-9).astype(int)
        contact = mesh(inputs, belt, design, in_mesh)
        concentration = contact.load_concentration(correction, inputs.pitch_error)
        peaks.append(concentration * contact.load / contact.teeth)
        troughs.append(contact.least_load(correction, inputs.pitch_error))
        outputs[f"{name}_teeth_in_mesh"] = in_mesh
        outputs[f"{name}_load_concentration"] = concentration
    return outputs | {
        "load": contact.load,
        "load_concentration": np.maximum(*(outputs[f"{n}_load_concentration"] for n in PULLEYS)),
        "teeth_in_mesh": np.minimum(*(outputs[f"{n}_teeth_in_mesh"] for n in PULLEYS)),
        "peak_tooth_load": np.maximum(*peaks),
        "least_tooth_load": np.minimum(*troughs),
        "cord_strain": contact.cord_strain,
    }


def _safeties(
    inputs: Inputs, belt: Columns, design: Columns, known: Columns, rating: Rating
) -> Columns:
    """Each tooth may peak at 1.5 times its share of the rated load."""
    rated = rating.running_load * rating.mesh_factor
    peak_share = relations.PERMISSIBLE_CONCENTRATION / belt["rated_teeth"]
    outputs = {
        "rated_power": inputs.power * rated / known["load"],
        "load_safety": rated / (inputs.service_factor * known["load"]),
        "tooth_load_safety": (
            peak_share * rating.running_load / (inputs.service_factor * known["peak_tooth_load"])
        ),
    }
    if inputs.starting_torque:
        starting = inputs.model_copy(update={"power": inputs.power * inputs.starting_share})
        start = _tooth_loads(starting, belt, design, known)
        outputs["starting_safety"] = rating.standing_load * np.minimum(
            rating.mesh_factor / start["load"], peak_share / start["peak_tooth_load"]
        )
    return outputs


def _tensions(
    inputs: Inputs,
    catalogue: Catalogue,
    belt: Columns,
    width: Array,
    known: Columns,
    rating: Rating,
) -> Columns:
    """The slack span must stay taut at speed and while starting, or the teeth jump."""
    pull, mass = known["load"] * width, belt["mass_per_area"] * width / 1000
    centrifugal = np.nan_to_num(mass) * known["belt_speed"] ** 2
    starting_pull = inputs.starting_share * pull
    tension = np.max(
        [
            _TENSION_SHARE * pull,
            pull / 2 + np.maximum(centrifugal, inputs.slack_tension),
            starting_pull / 2,
            _LEAST_TENSION_SHARE * rating.standing_load * width,
        ],
        axis=0,
    )
    outputs = {
        "installation_tension": tension,
        "shaft_load": fitting.shaft_load(tension, pull, known["wrap_angle"], centrifugal),
    }
    if catalogue.lists("cord_limit"):
        highest = np.maximum(inputs.service_factor * pull, starting_pull)
        tight = np.maximum(tension + highest / 2, highest + centrifugal)
        outputs["cord_safety"] = np.nan_to_num(rating.cord_limit * width / tight, nan=_NO_LIMIT)
    return outputs


def _stock(catalogue: Catalogue, rows: Array, design: Columns) -> dict[str, Array]:
    """A belt of the study's own lists at most its widths: any length and pulley count as stock."""
    listed, outputs = catalogue.columns["width"][rows], {}
    if catalogue.lists("width"):
        outputs["width_mismatch"] = np.abs(design["width"] - listed) * (listed > 0)
    if not catalogue.families:
        return outputs
    special, missing = np.zeros(len(rows), dtype=int), np.zeros(len(rows))
    for family, at in catalogue.by_family(rows):
        missing[at] = mismatch(family.lengths, family.pitch * design["belt_teeth"][at])
        for name in PULLEYS:
            special[at] += ~family.has_pulley(design["width"][at], design[f"{name}_teeth"][at])
    return outputs | {"length_mismatch": missing, "special_pulleys": special}


def as_built(nominal: Inputs, inputs: Inputs, designed: Columns, built: Columns) -> Columns:
    """The pulleys are cut for the nominal belt, so what a belt's pitch gains, Δt loses."""
    catalogue, actual = Catalogue(nominal), Catalogue(inputs)
    rows = catalogue.rows(designed)
    pitch_error = (actual.columns["pitch"] - catalogue.columns["pitch"])[rows]
    ordered = ["name", "module", "pitch"] + ["cord_offset"] * (not actual.knows("cord_offset"))
    actual.key = catalogue.key
    actual.columns |= {name: catalogue.columns[name] for name in ordered}
    names = [f"{name}_pitch_correction" for name in PULLEYS]
    outputs = evaluate(inputs, actual, {**built, **{n: built[n] - pitch_error for n in names}})
    if actual.knows("cord_offset"):  # the belt's error changes Δt, but not what was cut
        outputs |= tip_diameters(take(actual.columns, rows), built)
    return outputs | _stock(catalogue, rows, designed)  # a part that deviates is still stock
