"""The tables, notes and figures of one train."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from problems.gears import rating
from problems.gears.common import validity
from problems.gears.common.spectrum import STEADY
from problems.gears.train import figures
from problems.gears.train.as_designed import BuiltStage, build_stages
from problems.gears.train.inputs import TrainInputs
from problems.gears.train.planetary_stage import Planetary
from problems.gears.train.train import Train
from synth import Details, Problem
from synth.authoring import Design, Table

_STAGE_COLUMNS = (
    *("module", "helix_angle", "face_width", "centre_distance", "ratio", "outer_diameter", "mass"),
    *("contact_safety", "root_safety", "efficiency", "gear_mass", "torque", "speed"),
)
_GEAR_COLUMNS = (
    *("teeth", "shift", "contact_safety", "root_safety", "contact_stress", "root_stress"),
    *("reference_diameter", "tip_diameter", "root_diameter"),
)
_MESH_COLUMNS = (
    *("transverse_contact_ratio", "contact_ratio", "specific_sliding"),
    *("tangential_force", "axial_force", "dynamic_factor", "face_contact_factor"),
    *("face_root_factor", "transverse_contact_factor", "transverse_root_factor"),
    "resonance_ratio",
)
_BEARING_COLUMNS = (
    *("planet_bore", "bearing_load", "bearing_rating", "fitting_bearing_rating", "bearing_safety"),
)
UNITS = {
    **{name: rating.UNITS.get(f"{name}_1", "") for name in _GEAR_COLUMNS},
    **{name: rating.UNITS[name] for name in _MESH_COLUMNS},
    **dict.fromkeys(("module", "face_width"), "mm"),
    **dict.fromkeys(("speed", "bearing_speed"), "rpm"),
    **{"helix_angle": "deg", "torque": "N*m", "hours": "h"},
}


def describe(train: Train, inputs: TrainInputs, problem: Problem, design: Design) -> Details:
    stages = build_stages(train, design)
    tables = {
        "stages": [_stage_row(stage) for stage in stages],
        "gears": [row for stage in stages for row in _gear_rows(train, stage)],
        "meshes": [
            {"stage": stage.number, "mesh": "-".join(gears), **{c: pair[c] for c in _MESH_COLUMNS}}
            for stage in stages
            for gears, pair in stage.meshes.items()
        ],
        "planet_bearings": [
            {
                "stage": stage.number,
                "bearings": 2 * stage.values["planets"],
                "bearing_speed": stage.meshes["planet", "ring"]["speed"],
                **{name: stage.values[name] for name in _BEARING_COLUMNS},
            }
            for stage in stages
            if isinstance(stage.kind, Planetary)
        ],
    }
    drawn = [figures.end_view(stages, inputs.rack.pressure_angle), figures.section(stages)]
    drawn.append(figures.safeties(tables["gears"], problem.limits))
    if train.setting.spectrum != STEADY:
        tables["spectrum"] = [
            {"torque": train.torque * t, "speed": train.speed * n, "hours": train.setting.hours * h}
            for t, n, h in train.setting.spectrum
        ]
        drawn.append(figures.spectrum(tables["spectrum"]))
    return Details(tables=tables, notes=list(_notes(train, inputs, stages)), figures=drawn)


def _stage_row(stage: BuiltStage) -> dict[str, Any]:
    values = stage.values
    teeth = " / ".join(str(values[name]) for name in stage.kind.teeth if name != "planets")
    kind = f"{values['planets']} planets" if "planets" in values else "parallel"
    return {"stage": stage.number, "kind": kind, "teeth": teeth} | {
        name: values[name] for name in _STAGE_COLUMNS
    }


def _gear_rows(train: Train, stage: BuiltStage) -> Table:
    """A planet has a row for each of its meshes."""
    rows = []
    for gears, pair in stage.meshes.items():
        for side, (gear, mate) in enumerate((gears, gears[::-1]), 1):
            row: dict[str, Any] = {"stage": stage.number, "gear": gear, "mate": mate}
            row |= {name: pair[f"{name}_{side}"] for name in _GEAR_COLUMNS}
            row["teeth"] = abs(row["teeth"])
            turns = np.sum([speed * share for _, speed, share in train.setting.spectrum])
            turns *= 60 * pair["speed"] * pair["hours"] * pair["teeth_1"] / row["teeth"]
            rows.append(
                row | {"cycles": turns * (pair["planets"] if gear in ("sun", "ring") else 1)}
            )
    return rows


def _notes(train: Train, inputs: TrainInputs, stages: list[BuiltStage]) -> Iterator[str]:
    yield (
        "Mass is of the gears, with the planets' bearings and pins, and of carrier plates and "
        "casing walls of assumed thickness. Shafts, their bearings and the oil are left out."
    )
    yield (
        "A planet runs on two bearings. bearing_load is on one of them, in the most loaded planet "
        "at the nominal torque, without K_A. bearing_rating gives it a basic life L10 of "
        f"{train.setting.hours:,.0f} h. What fits is an estimate: confirm it in a catalogue."
    )
    yield "Scuffing, micropitting, the carrier and the shafts are not rated."
    if train.setting.spectrum != STEADY:
        yield "Safety factors are by Miner's rule. Stresses and losses are at the nominal load."
    pairs: dict[str, dict[str, Any]] = {}
    for stage in stages:
        place = f"stage {stage.number} " if len(stages) > 1 else ""
        pairs |= {place + "-".join(gears): pair for gears, pair in stage.meshes.items()}
        if pair := stage.meshes.get(("planet", "ring")):
            yield from validity.ring_tip_notes(inputs, pair, f"{place}ring")
    yield from validity.cautions(inputs, pairs)
