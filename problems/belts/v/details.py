"""The chosen V-belt drive in full: its parts, its fitting, its figures and its notes."""

from collections.abc import Iterator

import numpy as np

from problems.belts import ordering
from problems.belts.duty import PULLEYS
from problems.belts.layout import arc, drive_figure
from problems.belts.sections import SECTIONS
from problems.belts.v import relations
from problems.belts.v.inputs import Inputs
from problems.belts.v.makers import RANGES, STANDARD_DIAMETERS
from problems.belts.v.rating import has_pulley
from synth import Curve, Details, Figure, Problem
from synth.authoring import Design, Table

MAX_BORE_RATIO = 0.4  # about the largest bore of a pulley's taper bush, over its datum diameter
MAX_BELT_SPEED = 30  # m/s: faster pulleys must be balanced in two planes


def details(inputs: Inputs, problem: Problem, design: Design) -> Details:
    section, length = design["section"], design["belt_length"]
    values = {
        "design_power": inputs.design_factor * inputs.power,
        "driven_speed": inputs.speed / design["ratio"],
        # Both lie just above Optibelt's tables 21 and 23.
        "fitting_allowance": RANGES[section].fitting_allowance + length / 400,
        "tensioning_allowance": 15 + 0.012 * length,
    }
    design = {**design, **values}
    remarks = [
        *ordering.on_centres(
            problem, design, RANGES[section].lengths, lambda each: f"{section} {each:g}"
        ),
        *_on_drive(inputs, problem, design),
        *ordering.on_duty(inputs, problem, design, MAX_BORE_RATIO),
    ]
    return Details(
        outputs=values,
        tables={"parts": _parts(inputs, design)},
        notes=remarks,
        unchecked=list(ordering.unchecked(inputs)),
        figures=[_layout(design), _power_against_size(inputs, design)],
    )


def _parts(inputs: Inputs, design: Design) -> Table:
    section, belts, length = design["section"], design["belts"], design["belt_length"]
    text = f"{section} belt, of datum length {length:g} mm"
    if offset := RANGES[section].inside_offset:
        text += f" and inside length {length - offset:g} mm"
    text += ", as a matched set" * (belts > 1)
    stocked = not design["length_mismatch"]
    rows = [ordering.part("belt", f"{section} {length:g} Ld", text, stocked, belts)]
    groove = section if section == "D" else f"SP{section[-1]}"
    for pulley in PULLEYS:
        diameter = design[f"{pulley}_diameter"]
        text = f"{belts} {groove} groove{'s' * (belts > 1)}, of datum diameter {diameter:g} mm"
        text += ordering.bore_text(inputs, pulley)
        stocked = bool(has_pulley(section, diameter, belts))
        rows.append(
            ordering.part(f"{pulley} pulley", f"{groove} {diameter:g}-{belts}", text, stocked)
        )
    return rows


def _on_drive(inputs: Inputs, problem: Problem, design: Design) -> Iterator[str]:
    is_fixed = all(problem.variables[f"{name}_diameter"].is_fixed for name in PULLEYS)
    if inputs.pulleys == "stock" and not is_fixed:
        yield from ordering.on_special_pulleys(problem, design)
    if inputs.design_factor > inputs.service_factor:
        yield f"The starting torque raises the service factor to {inputs.design_factor:.2f}."
    yield "After a few hours under load, tension the belts again to run_in_frequency."
    yield (
        "The ratings are Optibelt's, which lie well above those of DIN 2218 and DIN 7753. For "
        "another maker's belts, check theirs. Under load the belts slip by up to 1 %."
    )


def _layout(design: Design) -> Figure:
    pulleys = {
        name: (arc(diameter := design[f"{name}_diameter"], x), f"{diameter:g} mm")
        for name, x in zip(PULLEYS, (0.0, design["centre_distance"]), strict=True)
    }
    belts = f"{design['belts']} × {design['section']} {design['belt_length']:g}"
    return drive_figure(design, pulleys, belts)


def _power_against_size(inputs: Inputs, design: Design) -> Figure:
    section, smaller = design["section"], min(design[f"{name}_diameter"] for name in PULLEYS)
    speed = inputs.speed * design["driver_diameter"] / smaller
    least = min(SECTIONS[section].least_diameter, smaller)
    most = max(min(60_000 * MAX_BELT_SPEED / (np.pi * speed), 2.5 * smaller), smaller)
    listed = STANDARD_DIAMETERS[(least <= STANDARD_DIAMETERS) & (most >= STANDARD_DIAMETERS)]
    diameters = np.union1d(listed, [smaller])
    basic = relations.basic_power(section, diameters, speed, design["pulley_diameter"] / smaller)
    rated = basic * design["wrap_factor"] * design["length_factor"]
    belts = design["belts"]
    curves = [
        Curve(f"{count} belt{'s' * (count > 1)}", diameters, count * rated)
        for count in range(max(belts - 1, 1), belts + 2)
    ]
    curves += [
        Curve("Design power", diameters[[0, -1]], [design["design_power"]] * 2, "dashed"),
        Curve("Chosen", [smaller], [belts * design["rated_power"]], "points"),
    ]
    return Figure(
        "Rated power against the smaller pulley",
        "Datum diameter (mm)",
        "Power (kW)",
        curves,
        caption=f"For {section} belts, at this drive's ratio, wrap and length.",
    )
