"""Evaluate idler drives: swing, stresses, grip, resonance and clearances."""

from typing import Any

import numpy as np

from problems.belts.idler import cam
from problems.belts.idler.dynamics import orders, waveform
from problems.belts.idler.inputs import Inputs
from problems.belts.idler.law import Law
from problems.belts.idler.motion import Motion, amplitude, find_motion, peak, trough
from synth.authoring import Array, Columns

NOTABLE_HARMONIC = 0.05  # of the largest; a smaller one needs no margin from resonance
_MAX_SAFETY = 100.0  # a placeholder for the infinite safety of a belt with no pull
_WRAP_SMOOTHING = 0.01  # rad; it costs at most 0.3 deg of wrap
_RIM_STEPS = 180  # samples round the rim, to find its extremes


def evaluate(inputs: Inputs, law: Law | None, design: Columns) -> dict[str, Array]:
    return _outputs(inputs, law, design, find_motion(inputs, law, design))


def as_built(
    nominal: Inputs, law: Law, inputs: Inputs, designed: Columns, built: Columns
) -> dict[str, Array]:
    """Every Monte Carlo sample has the cam that was cut for the nominal drive."""
    rim = find_motion(nominal, law, designed).rim
    return _outputs(inputs, law, built, find_motion(inputs, law, built, rim))


def _outputs(inputs: Inputs, law: Law | None, design: Columns, motion: Motion) -> dict[str, Array]:
    swing = amplitude(motion.driven_speed)
    # The floor keeps the ratio finite where the linear model would stop the driven pulley.
    ratio = motion.driver_speed / np.maximum(motion.driven_speed, 1e-3 * inputs.driven_speed)
    outputs = {
        "speed_swing": 100 * swing / inputs.driven_speed,
        "speed_amplitude": swing,
        "ratio_amplitude": amplitude(ratio),
        "acceleration_amplitude": amplitude(motion.acceleration),
        **_stresses(inputs, motion),
        **_resonance(law, motion),
        **_clearances(inputs, motion),
    }
    if motion.ripples:
        rippling = sum(np.abs(response.driven_speed[:, 0]) for _, response in motion.ripples)
        outputs["ripple_swing"] = 100 * rippling / inputs.driven_speed
    if inputs.idler.bush:
        load = idler_load(inputs, motion, outputs["slack_stress_max"])
        outputs["bush_deflection"] = load / design["bush_stiffness"]
    if law:
        error = motion.driven_speed / inputs.driven_speed - 1 - law.wave
        outputs["law_error"] = 100 * np.abs(error).max(axis=1) / law.amplitude
    return outputs


def idler_load(inputs: Inputs, motion: Motion, stress: Any) -> Any:
    """The belt's push on the idler, in N. The centrifugal stress does not press on it."""
    pull = inputs.belt.area * np.maximum(stress - inputs.centrifugal_stress, 0.0)
    return 2 * pull * np.sin(motion.layout.wrap / 2)


def _stresses(inputs: Inputs, motion: Motion) -> dict[str, Array]:
    """A torque ripple keeps no phase with the idler, so it is added at its worst."""
    belt, layout, ripples = inputs.belt, motion.layout, [r for _, r in motion.ripples]
    tight, slack = motion.tight_stress, motion.slack_stress
    on_tight = sum(np.abs(ripple.tight_stress) for ripple in ripples)
    on_slack = sum(np.abs(ripple.slack_stress) for ripple in ripples)
    on_pull = sum(np.abs(ripple.tight_stress - ripple.slack_stress) for ripple in ripples)
    lower = np.minimum(tight - on_tight, slack - on_slack) - inputs.centrifugal_stress
    stress_per_pull = trough(lower / np.maximum(np.abs(tight - slack) + on_pull, 1e-6))
    # The best designs often wrap both pulleys equally, so the corner of the lesser is rounded.
    wraps = layout.driver_wrap, layout.driven_wrap
    wrap = (sum(wraps) - np.hypot(wraps[0] - wraps[1], _WRAP_SMOOTHING)) / 2
    grip = np.clip(np.expm1(belt.friction * wrap) * stress_per_pull, -_MAX_SAFETY, _MAX_SAFETY)

    max_tight, max_slack = peak(tight + on_tight), peak(slack + on_slack)
    modulus = belt.modulus if belt.bending_modulus is None else belt.bending_modulus
    bending = inputs.inset * modulus  # the bending stress is this over the radius
    pulley = min(layout.driver_radius, layout.driven_radius)
    nose = trough(cam.curvature_radius(layout.radius[:, None], motion.rim.harmonics, _RIM_STEPS))
    return {
        "peak_stress": np.maximum(
            max_tight + bending / pulley, max_slack + bending / np.minimum(nose, pulley)
        ),
        "tight_stress_max": max_tight,
        "slack_stress_max": max_slack,
        "least_stress": trough(lower),
        "grip_safety": grip,
        "least_curvature_radius": nose - inputs.inset,
    }


def _resonance(law: Law | None, motion: Motion) -> dict[str, Array]:
    sizes = np.abs(law.harmonics) if law else np.ones(1)
    natural = motion.drive.natural_frequency
    turning = motion.frequency * orders(sizes)[sizes >= NOTABLE_HARMONIC * sizes.max()]
    ratios = np.hstack([turning / natural, *(f / natural for f, _ in motion.ripples)])
    return {
        "natural_frequency": natural[:, 0],
        "idler_frequency": motion.frequency[:, 0],
        "resonance_margin": 100 * np.abs(ratios - 1).min(axis=1),
    }


def _clearances(inputs: Inputs, motion: Motion) -> dict[str, Array]:
    layout = motion.layout
    reach = layout.radius + peak(waveform(motion.rim.harmonics, _RIM_STEPS)) + 2 * inputs.inset
    driver, driven, span = layout.clearances(reach)
    return {
        "idler_wrap": np.degrees(layout.wrap),
        "least_idler_wrap": np.degrees(motion.least_wrap),
        "pulley_clearance": np.minimum(driver, driven),
        "span_clearance": span,
    }
