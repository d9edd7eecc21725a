"""What is worked out for one idler drive: how to build it, its cycle, notes and figures."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from problems.belts.idler import cam, figures
from problems.belts.idler.dynamics import orders, waveform
from problems.belts.idler.evaluation import idler_load
from problems.belts.idler.inputs import Inputs
from problems.belts.idler.law import MAX_HARMONICS, MAX_LAW_ERROR, Law
from problems.belts.idler.motion import Motion, amplitude, find_motion
from problems.belts.idler.path import OUTSIDE, Layout, kinematic_ratio
from problems.belts.idler.second_belt import second_belt
from synth import Details, Problem, Profile
from synth.authoring import Columns, Design

_RADIUS_TOLERANCE = 0.005  # a radius within this fraction of that for idler.turns agrees with it
_NOTABLE_MEAN_ERROR = 0.01  # of the law's amplitude


def details(inputs: Inputs, law: Law | None, problem: Problem, design: Design) -> Details:
    columns = {name: np.array([design[name]], dtype=float) for name in problem.variables}
    motion = find_motion(inputs, law, columns)
    layout = inputs.layout(design["position"], design["depth"], design["radius"])
    if collisions := list(_collisions(design)):
        drawing = figures.drive(layout, motion.rim.harmonics[0], inputs.inset, with_belt=False)
        return Details(notes=collisions, figures=[drawing])

    outputs = _installation(inputs, layout, motion, design)
    outputs |= _second_belt(inputs, layout, motion, design)
    if law is None:
        angles = np.radians(np.arange(720) / 2)
        shape = design["offset"], layout.radius, layout.wrap
        ratios = kinematic_ratio(outputs["mean_ratio"], *shape, angles)
        outputs["kinematic_ratio_amplitude"] = np.ptp(ratios) / 2
    notes = list(_notes(inputs, problem, {**design, **outputs}))
    missed = law is not None and design["law_error"] > problem.upper_bound("law_error")
    if law:
        notes += _law_notes(inputs, law, motion, missed)
    metal = cam.rim(layout, motion.rim.harmonics[0], inputs.inset)
    cycle = _cycle(motion)
    tables: dict[str, Any] = {"cycle": cycle}
    if law and not missed:
        tables["cam"] = {"x": metal.real, "y": metal.imag}
    return Details(
        outputs=outputs,
        tables=tables,
        notes=notes,
        unchecked=list(_unchecked(inputs)),
        figures=figures.all_figures(inputs, law, layout, motion, cycle),
        profiles=[] if missed else [_profile(inputs, layout, metal)],
    )


def _installation(inputs: Inputs, layout: Layout, motion: Motion, design: Design) -> dict[str, Any]:
    slack, drive = design["prestress"], motion.drive
    sag = idler_load(inputs, motion, slack)[0] / design.get("bush_stiffness", np.inf)
    axle = layout.centre + sag * np.exp(1j * layout.facing)
    # The belt and the bush are stretched as far in all at rest as when running.
    tight_length = layout.straight[1] + layout.driver_radius * layout.driver_wrap
    bush_length = drive.bush_compliance.item() * inputs.belt.modulus
    added = inputs.useful_stress * tight_length - inputs.centrifugal_stress * bush_length
    return {
        "mean_ratio": layout.driven_radius / layout.driver_radius,
        "belt_speed": inputs.belt_speed,
        "belt_length": motion.length[0],
        "rest_stress": slack + added / (layout.length + bush_length),
        "axle_x": axle.real,
        "axle_y": axle.imag,
        "driver_wrap": np.degrees(layout.driver_wrap),
        "driven_wrap": np.degrees(layout.driven_wrap),
        "tight_compliance": drive.tight_compliance.item(),
        "slack_compliance": drive.slack_compliance.item(),
        "slack_tension": inputs.belt.area * slack,
        "slack_pulsation": inputs.belt.area * amplitude(motion.slack_stress)[0],
    }


def _second_belt(inputs: Inputs, layout: Layout, motion: Motion, design: Design) -> dict[str, Any]:
    outputs = {"second_belt_ratio": layout.driven_radius / layout.radius}
    pitch = inputs.idler.second_belt_pitch
    if (belt := second_belt(layout, pitch)) is None:
        return outputs
    # At worst it lifts the main belt and drags the rim under it, both at the highest tension.
    lever = np.abs(waveform(1j * orders(motion.stretch) * motion.stretch, 360)).max()
    lever += layout.radius * 2 * np.tanh(inputs.belt.friction * layout.wrap / 2)
    tension = inputs.belt.area * max(design["slack_stress_max"] - inputs.centrifugal_stress, 0.0)
    return outputs | {
        "second_belt_driven_teeth": belt.driven_teeth,
        "second_belt_idler_teeth": belt.idler_teeth,
        "second_belt_mismatch": 100 * belt.mismatch,
        "second_belt_length": belt.length,
        "second_belt_pull": tension * lever * 2 * np.pi / (belt.idler_teeth * pitch),
    }


def _cycle(motion: Motion) -> Columns:
    steps = motion.driven_speed.shape[1]
    return {
        "angle": np.arange(steps) * 360 / steps,
        "speed": motion.driven_speed[0],
        "ratio": motion.driver_speed[0] / motion.driven_speed[0],
        "acceleration": motion.acceleration[0],
        "tight_stress": motion.tight_stress[0],
        "slack_stress": motion.slack_stress[0],
        "stretch": waveform(motion.stretch[0], steps),
    }


def _profile(inputs: Inputs, layout: Layout, metal: Any) -> Profile:
    surface = "running surface" if inputs.inset else "belt's pitch line: cut inside it"
    way = "anticlockwise" if layout.side == OUTSIDE else "clockwise"
    note = (
        f"The outline is the {surface}. The axle is at the origin; the metal is inside. Drawn as "
        f"installed at angle 0, with the driver on the left and the slack span on top. Turns {way}."
    )
    return Profile("idler", metal.real, metal.imag, closed=True, note=note)


def _collisions(design: Design) -> Iterator[str]:
    for name, part in (("pulley_clearance", "a pulley"), ("span_clearance", "the tight span")):
        if design[name] < 0:
            yield (
                f"The idler runs {-design[name]:.3g} mm into {part}, so this drive cannot be built "
                "and its numbers mean nothing. Move the idler or the pulleys, or make the idler "
                "smaller (by its radius, or by more idler.turns)."
            )


def _unchecked(inputs: Inputs) -> Iterator[str]:
    if inputs.belt.thickness is None:
        yield "peak_stress leaves out bending. To include it, give belt.thickness."
    yield "The belt's life and the idler's bearing are not checked."


def _notes(inputs: Inputs, problem: Problem, design: Design) -> Iterator[str]:
    if design["least_idler_wrap"] <= 0:
        yield "The belt lifts off the idler in each turn, which the model cannot follow. Add depth."
    if design["least_stress"] <= 0:
        yield "A span goes slack in each turn, which the model cannot follow. Add prestress."
    if design["speed_swing"] < problem.lower_bound("speed_swing") and "offset" in design:
        yield (
            f"The swing falls short with offsets of up to {problem.variables['offset'].high:g} mm. "
            "More offset or depth gives more, and so does a lighter pulley or a stiffer belt."
        )
    if inputs.fixed_radius and abs(design["radius"] / inputs.fixed_radius - 1) > _RADIUS_TOLERANCE:
        yield (
            f"The radius overrides idler.turns: the cycle comes {design['second_belt_ratio']:.4g} "
            "times in each turn of the driven pulley."
        )
    if inputs.driver.inertia is None:
        yield "The driver's speed is taken as steady. If it can give way, give driver.inertia."
    if "second_belt_length" not in design:
        yield "No toothed pulleys fit the second belt. Give a finer idler.second_belt_pitch."
    elif inputs.idler.side == "outside":
        yield (
            "An outside idler turns against the pulleys, so the second belt must reverse. Its "
            "length is that of a crossed belt."
        )


def _law_notes(inputs: Inputs, law: Law, motion: Motion, missed: bool) -> Iterator[str]:
    if abs(law.mean_error) > _NOTABLE_MEAN_ERROR * law.amplitude:
        yield (
            f"The law's mean is {100 * law.mean_error:+.2g} % off the {inputs.driven_speed:.5g} "
            "rpm that the pulleys give. The cam follows its shape about that speed."
        )
    if missed:
        why = _cause_of_miss(law, motion, inputs.inset)
        yield f"No cam is exported, because none was found that gives this law. {why}"


def _cause_of_miss(law: Law, motion: Motion, inset: float) -> str:
    radius, wanted = motion.layout.radius[0], motion.rim.wanted[0]
    if law.fit_error > MAX_LAW_ERROR / 100:
        return (
            f"It is too sharp or too noisy: {MAX_HARMONICS} harmonics still miss it by "
            f"{100 * law.fit_error:.2g} % of its amplitude. Smooth it."
        )
    if np.allclose(wanted, motion.rim.harmonics[0]):
        return (
            "The wrap on the idler all but cancels one of its harmonics, or the cam is too large "
            "for the spans beside it. Allow another depth, or ask for less swing."
        )
    nose = cam.curvature_radius(radius, wanted).min()
    if nose > inset + cam.MIN_RADIUS_FRACTION * (radius - inset):
        return (
            f"It needs an offset of {abs(wanted[0]):.3g} mm on a radius of {radius:.3g} mm, which "
            "leaves no metal round the axle. Ask for less swing, or allow more depth."
        )
    worst = np.argmax(np.abs(wanted) * (orders(wanted) ** 2 - 1)) + 1
    return (
        f"It needs a rim that is {'concave' if nose < 0 else 'too pointed'}, with a radius of "
        f"curvature of {nose:.3g} mm, mostly for its harmonic {worst}; a belt would not follow "
        "that. Smooth the law, ask for less swing, or stiffen the belt."
    )
