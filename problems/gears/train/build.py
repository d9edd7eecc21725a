"""Formulate a train of stages as a `Problem`: its variables, its limits, and what it refuses."""

import dataclasses
import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from problems.gears import sources
from problems.gears.common import validity
from problems.gears.train.details import describe
from problems.gears.train.inputs import TrainInputs
from problems.gears.train.outputs import declare_outputs
from problems.gears.train.planetary_stage import RING_OFFSETS, Planetary
from problems.gears.train.search import ratio_range, search
from problems.gears.train.stage import USUAL_ASPECT_RATIO
from problems.gears.train.train import Slot, Train, first_row
from synth import InputError, Limit, Problem
from synth.authoring import Columns, Variable, Window

_LEAST_GAP = 0.5  # modules, between the tips of neighbouring planets
_LEAST_BACKUP_RATIO = 0.5  # a planet's rim over its tooth depth; ISO 6336-3, 9.3.1
_MOST_SLIDING = 2.0  # specific; less than for one pair, as micropitting is not rated
_MAX_RING_OFFSET = 8  # teeth either way from z_s + 2·z_p; beyond it, a study is refused
_SOURCES = (
    "ISO 6336:2019, parts 1, 2, 3 and 6: Calculation of load capacity of spur and helical gears",
    "IEC 61400-4, Design requirements for wind turbine gearboxes: K_gamma and the safety factors",
    "ISO 281: Rolling bearings, dynamic load ratings and rating life",
)


def formulate(
    train: Train, inputs: TrainInputs, ratio_tolerance: float, summary: Sequence[str]
) -> Problem:
    """The problem of the lightest train. The tolerance is in per cent."""
    limits = {
        **inputs.pair_limits(),
        "bearing_safety": Limit(min=1),
        "planet_gap": Limit(min=_LEAST_GAP),
        "assembly_remainder": Limit(max=0),
    }
    if train.ratio is not None:
        limits["ratio_error"] = Limit(max=ratio_tolerance)
    if inputs.coprime_teeth:
        limits["common_factor"] = Limit(max=1)
    return Problem(
        train.variables(),
        train.evaluate,
        minimise=["mass"],
        limits=limits,
        valid_range={
            **validity.range_of_several_pairs(train.setting.conditions),
            "backup_ratio": Limit(min=_LEAST_BACKUP_RATIO),
        },
        outputs=declare_outputs(train),
        summary=summary,
        sources=(*_SOURCES, *[sources.SCUFFING] * bool(inputs.oil)),
        prepare=partial(_prepare, train, inputs),
        exact=partial(search, train),
        details=partial(describe, train, inputs),
    )


def _prepare(train: Train, inputs: TrainInputs, problem: Problem) -> Problem:
    """Refuse what cannot exist. Unless all is fixed, add the limits and windows for a search."""
    variables = dict(problem.variables)
    teeth = [
        slot.prefix + name for slot in train.slots for name in slot.stage.teeth if name != "planets"
    ]
    if train.ratio is None and not all(variables[name].is_fixed for name in teeth):
        raise InputError(
            "is missing. Give the ratio to design for, or fix all the teeth under [variables].",
            "inputs.ratio",
        )
    chosen = [validity.chosen_by_the_rack(inputs)]
    for slot in train.slots:
        own = slot.select(variables)
        chosen.append(_chosen_by_the_sizes(train, slot, variables))
        if len(train.layouts) > 1:  # the search may take another layout, without this stage
            continue
        if isinstance(slot.stage, Planetary):
            _check_coaxial(slot, own)
        for pair in _fixed_meshes(train, slot, own):
            chosen.append(validity.chosen_by_the_teeth(pair, own["face_width"]))
            if problem.is_fixed:
                problem = validity.counting_the_overlap(problem, pair)
    if problem.is_fixed:
        return problem

    # Rules of good design, which an existing gearbox is not held to.
    limits = dict(problem.limits)
    limits.setdefault("specific_sliding", Limit(max=_MOST_SLIDING))
    problem = validity.held_to_range(dataclasses.replace(problem, limits=limits), *chosen)
    if "aspect_ratio" not in limits and problem.upper_bound("aspect_ratio") > USUAL_ASPECT_RATIO:
        limits = {**problem.limits, "aspect_ratio": Limit(max=USUAL_ASPECT_RATIO)}
        problem = dataclasses.replace(problem, limits=limits)
    for slot in train.slots:
        for name, window in _windows(train, problem, slot).items():
            key = slot.prefix + name
            variables[key] = dataclasses.replace(variables[key], window=window)
    return dataclasses.replace(problem, variables=variables)


def _chosen_by_the_sizes(
    train: Train, slot: Slot, variables: dict[str, Variable]
) -> dict[str, float]:
    """For a stage's sun or pinion, under the least torque that any mesh of the train has."""
    lowest = {name: np.array(variable.low) for name, variable in variables.items()}
    layout = next(iter(train.layouts.values()))
    ratio = train.ratio or float(math.prod(each.ratio(lowest) for each in layout))
    torque = train.torque if train.reducer else train.torque / ratio
    own = slot.select(variables)
    if "planets" in own:
        torque /= own["planets"].high
    teeth, module = own[slot.stage.fast_teeth], own["module"]
    return validity.chosen_by_the_sizes(torque, teeth.low * module.low, module, own["face_width"])


def _check_coaxial(slot: Slot, own: dict[str, Variable]) -> None:
    sun, planet, ring = own["sun_teeth"], own["planet_teeth"], own["ring_teeth"]
    fewest, most = sun.low + 2 * planet.low, sun.high + 2 * planet.high
    if ring.high < fewest - _MAX_RING_OFFSET or ring.low > most + _MAX_RING_OFFSET:
        nearest = fewest if ring.high < fewest else most
        raise InputError(
            f"cannot be coaxial with this sun and these planets. Use about {nearest}: the "
            "sun's teeth and twice a planet's.",
            f"variables.{slot.prefix}ring_teeth",
        )


def _fixed_meshes(train: Train, slot: Slot, own: dict[str, Variable]) -> Iterator[dict[str, float]]:
    """The stage's meshes, if at most its face width is free. Those that cannot run are refused."""
    if not all(variable.is_fixed for name, variable in own.items() if name != "face_width"):
        return
    design = {name: np.array([variable.high]) for name, variable in own.items()}
    with np.errstate(all="ignore"):
        meshes = slot.stage.rate_meshes(train.setting, design, train.torque, train.speed)
    for (gear, mate), rated in meshes.items():
        pair = first_row(rated)
        if fault := validity.meshing_fault(pair):
            raise InputError(
                f"with shifts of {pair['shift_1']:.4g} on the {gear} and "
                f"{pair['shift_2']:.4g} on the {mate}, {fault}. Check the teeth and shifts."
                if math.isfinite(pair["shift_2"])
                else f"the {gear} and the {mate} cannot mesh at the centre distance "
                "that the shifts give. Check the teeth and shifts.",
                f"variables.{slot.prefix}{slot.stage.shifts[1]}",
            )
        yield pair


def _windows(train: Train, problem: Problem, slot: Slot) -> dict[str, Window]:
    """These keep a sampled search near stages that mesh, and that give the ratio."""
    low, high = ratio_range(train, problem)

    def own(design: Columns, name: str) -> Any:
        return design[slot.prefix + name]

    def ratios(design: Columns) -> tuple[Any, Any]:
        """The range that the stages before it leave for the last one."""
        upstream = [
            math.prod(earlier.ratio(design) for earlier in layout[:-1])
            for layout in train.layouts.values()
        ]
        if len(upstream) > 1:
            upstream = [np.select([design["layout"] == name for name in train.layouts], upstream)]
        return low / upstream[0], high / upstream[0]

    def wheel_teeth(design: Columns) -> tuple[Any, Any]:
        fewest, greatest = (own(design, "pinion_teeth") * ratio for ratio in ratios(design))
        return fewest, greatest

    def planet_teeth(design: Columns) -> tuple[Any, Any]:
        fewest, greatest = (own(design, "sun_teeth") * (r / 2 - 1) for r in ratios(design))
        return fewest - RING_OFFSETS[1] / 2, greatest - RING_OFFSETS[0] / 2

    def ring_teeth(design: Columns) -> tuple[Any, Any]:
        coaxial = own(design, "sun_teeth") + 2 * own(design, "planet_teeth")
        return coaxial + RING_OFFSETS[0], coaxial + RING_OFFSETS[1]

    def face_width(design: Columns) -> tuple[Any, Any]:
        diameter = own(design, slot.stage.fast_teeth) * own(design, "module")
        cos_helix = np.cos(np.radians(own(design, "helix_angle")))
        return 0.0, problem.upper_bound("aspect_ratio") * diameter / cos_helix

    windows: dict[str, Window] = {"ring_teeth": ring_teeth, "face_width": face_width}
    if all(layout[-1] == slot for layout in train.layouts.values()):
        windows |= {"wheel_teeth": wheel_teeth, "planet_teeth": planet_teeth}
    return {name: window for name, window in windows.items() if name in slot.stage.variables}
