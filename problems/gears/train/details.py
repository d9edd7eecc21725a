"""The tables, notes and figures of one train."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from problems.gears.common import validity
from problems.gears.common.spectrum import STEADY
from problems.gears.train import figures
from problems.gears.train.inputs import TrainInputs
from problems.gears.train.outputs import BEARING_COLUMNS, GEAR_COLUMNS, MESH_COLUMNS, STAGE_COLUMNS
from problems.gears.train.planetary_stage import Planetary
from problems.gears.train.train import StageDesign, Train
from synth import Details, Problem
from synth.authoring import Design


def describe(train: Train, inputs: TrainInputs, problem: Problem, design: Design) -> Details:
    stages = train.stage_designs(design)
    planetary = [stage for stage in stages if isinstance(stage.kind, Planetary)]
    tables = {
        "stages": [_stage_row(stage) for stage in stages],
        "gears": [row for stage in stages for row in _gear_rows(train, stage)],
        "meshes": [row for stage in stages for row in _mesh_rows(stage)],
        "planet_bearings": [_bearing_row(stage) for stage in planetary],
    }
    drawn = [figures.end_view(stages, inputs.rack.pressure_angle), figures.section(stages)]
    drawn.append(figures.safety_factors(tables["gears"], problem.limits))
    if train.setting.spectrum != STEADY:
        tables["spectrum"] = [
            {"torque": train.torque * t, "speed": train.speed * n, "hours": train.setting.hours * h}
            for t, n, h in train.setting.spectrum
        ]
        drawn.append(figures.spectrum(tables["spectrum"]))
    return Details(tables=tables, notes=list(_notes(train, inputs, stages)), figures=drawn)


def _stage_row(stage: StageDesign) -> dict[str, Any]:
    values = stage.values
    return {
        "stage": stage.number,
        "kind": f"{values['planets']} planets" if "planets" in values else "parallel",
        "teeth": " / ".join(str(values[name]) for name in stage.kind.teeth if name != "planets"),
        **{name: values[name] for name in STAGE_COLUMNS},
    }


def _gear_rows(train: Train, stage: StageDesign) -> Iterator[dict[str, Any]]:
    """A planet has a row for each of its meshes."""
    mean_speed_share = np.sum([speed * share for _, speed, share in train.setting.spectrum])
    for gears, pair in stage.meshes.items():
        for side, (gear, mate) in enumerate((gears, gears[::-1]), 1):
            row: dict[str, Any] = {"stage": stage.number, "gear": gear, "mate": mate}
            row |= {name: pair[f"{name}_{side}"] for name in GEAR_COLUMNS}
            row["teeth"] = abs(row["teeth"])
            nominal_turns = 60 * pair["speed"] * pair["hours"] * pair["teeth_1"] / row["teeth"]
            cycles_per_turn = pair["planets"] if gear in ("sun", "ring") else 1
            yield row | {"cycles": mean_speed_share * nominal_turns * cycles_per_turn}


def _mesh_rows(stage: StageDesign) -> Iterator[dict[str, Any]]:
    for gears, pair in stage.meshes.items():
        values = {name: pair[name] for name in MESH_COLUMNS if name in pair}
        yield {"stage": stage.number, "mesh": "-".join(gears), **values}


def _bearing_row(stage: StageDesign) -> dict[str, Any]:
    return {
        "stage": stage.number,
        "bearings": 2 * stage.values["planets"],
        "bearing_speed": stage.meshes["planet", "ring"]["speed"],
        **{name: stage.values[name] for name in BEARING_COLUMNS},
    }


def _notes(train: Train, inputs: TrainInputs, stages: list[StageDesign]) -> Iterator[str]:
    yield (
        "Mass is of the gears, with the planets' bearings and pins, and of carrier plates and "
        "casing walls of assumed thickness. Shafts, their bearings and the oil are left out."
    )
    yield (
        "A planet runs on two bearings. bearing_load is on one of them, in the most loaded planet "
        "at the nominal torque, without K_A. bearing_rating gives it a basic life L10 of "
        f"{train.setting.hours:,.0f} h. What fits is an estimate: confirm it in a catalogue."
    )
    yield "Micropitting, the carrier and the shafts are not rated."
    if train.setting.spectrum != STEADY:
        yield "Safety factors are by Miner's rule. Stresses and losses are at the nominal load."
    pairs: dict[str, dict[str, Any]] = {}
    for stage in stages:
        place = f"stage {stage.number} " if len(stages) > 1 else ""
        pairs |= {place + "-".join(gears): pair for gears, pair in stage.meshes.items()}
        if pair := stage.meshes.get(("planet", "ring")):
            yield from validity.ring_tip_notes(inputs, pair, f"{place}ring")
    yield from validity.cautions(inputs, pairs)
