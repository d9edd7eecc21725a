"""Rate a wind turbine's gearbox, or find the lightest."""

import dataclasses
from collections.abc import Iterator
from functools import partial

from problems.gears.common.spectrum import total_hours
from problems.gears.train.build import formulate
from problems.gears.train.details import describe, layout_rows
from problems.gears.train.search.solver import lightest
from problems.gears.train.stages.base import Stage
from problems.gears.train.stages.parallel import HELICAL
from problems.gears.train.stages.planetary import PLANETARY
from problems.gears.train.train import Train, numbered
from problems.gears.wind.inputs import LEAST_FACE_FACTOR, Inputs
from problems.gears.wind.outputs import COMPARISON_OUTPUTS
from synth import Details, Problem
from synth.authoring import Design

__all__ = ["Inputs", "build"]

_BASELINE_LAYOUT = "planetary-helical-helical"  # which the source recommends
_STAGES: tuple[tuple[Stage, ...], ...] = (
    (PLANETARY, HELICAL, HELICAL),
    (PLANETARY, PLANETARY, HELICAL),
)
_LAYOUTS = {"-".join(stage.name for stage in stages): numbered(*stages) for stages in _STAGES}
_SOURCE = "An article on ISO 81400-4 (KhPI, 2008), conclusions 2 to 5: the layout, steel and life"
_SUMMARY = (
    *("layout", "mass", "gear_mass", "outer_diameter", "efficiency", "heat", "ratio"),
    *("bearing_safety", "baseline_mass", "gain"),
)
_BASELINE = "the lightest gearbox found with one planetary and two helical stages"


def build(inputs: Inputs) -> Problem:
    train = Train(
        _LAYOUTS if inputs.layout == "any" else {inputs.layout: _LAYOUTS[inputs.layout]},
        inputs.setting(inputs.hours(), inputs.loads(), reducer=False),
        inputs.torque(),
        inputs.rotor_speed,
        inputs.ratio,
    )
    problem = formulate(train, inputs, inputs.ratio_tolerance, _SUMMARY)
    problem = dataclasses.replace(
        problem, sources=(_SOURCE, *problem.sources), details=partial(_details, train, inputs)
    )
    if inputs.layout != "any":
        return problem
    outputs = {**problem.outputs, **COMPARISON_OUTPUTS}
    return dataclasses.replace(problem, outputs=outputs, baseline=_BASELINE)


def _details(train: Train, inputs: Inputs, problem: Problem, design: Design) -> Details:
    details = describe(train, inputs, problem, design)
    tables, outputs, notes = dict(details.tables), {}, [*_duty_notes(inputs), *details.notes]
    if len(train.layouts) > 1:
        boxes = {name: lightest(train, problem, name) for name in train.layouts}
        tables["layouts"] = layout_rows(boxes)
        notes.append("The variables that only the other layout has do not count.")
        notes += [f"No {name} gearbox was found." for name, box in boxes.items() if not box]
        if baseline := boxes[_BASELINE_LAYOUT]:
            gain = 100 * (1 - design["mass"] / baseline["mass"])
            outputs = {"baseline_mass": baseline["mass"], "gain": gain}
    return dataclasses.replace(details, tables=tables, outputs=outputs, notes=notes)


def _duty_notes(inputs: Inputs) -> Iterator[str]:
    life = f"{inputs.hours():,.0f} h"
    if inputs.spectrum:
        yield f"The spectrum's {total_hours(inputs.spectrum):,.6g} h stand for a life of {life}."
        if "application" not in inputs.load_factors.model_fields_set:
            yield (
                "The spectrum is taken to hold the gusts. If its rows are means over minutes, "
                "give load_factors.application."
            )
    elif inputs.wind:
        yield f"The spectrum over {life} is of steady winds. K_A stands in for gusts."
    else:
        yield f"The rated load acts for all {life}. For a lighter design, give wind or spectrum."
    yield "Extreme loads, such as those of a storm or an emergency stop, are rated only in a table."
    if inputs.load_factors.face_contact is None:
        yield (
            f"K_Hbeta = {LEAST_FACE_FACTOR} needs lead corrections, which are not designed here."
            if inputs.lead_correction
            else "K_Hbeta is calculated for helices with no lead correction. If they will be "
            "ground to suit the load, lead_correction = true gives a lighter gearbox."
        )
