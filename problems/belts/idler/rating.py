"""Rate idler drives: swing, stresses, grip, resonance and room."""

from typing import Any

import numpy as np

from problems.belts.idler import cam
from problems.belts.idler.dynamics import waveform
from problems.belts.idler.inputs import Inputs
from problems.belts.idler.law import Law
from problems.belts.idler.motion import Motion, amplitude, find_motion, peak
from synth.authoring import Array, Columns

_MOST_SAFETY = 100.0  # stands in for the infinite safety of a belt with no pull
_ROUNDING = 0.01  # rad; it costs at most 0.3 deg of wrap
_NOTABLE = 0.05  # of the law's largest harmonic; a smaller one needs no margin from resonance


def evaluate(inputs: Inputs, law: Law | None, design: Columns) -> dict[str, Array]:
    return _rate(inputs, law, design, find_motion(inputs, law, design))


def as_built(
    nominal: Inputs, law: Law, inputs: Inputs, designed: Columns, built: Columns
) -> dict[str, Array]:
    """Every build has the cam that was cut for the nominal drive."""
    rim = find_motion(nominal, law, designed).rim
    return _rate(inputs, law, built, find_motion(inputs, law, built, rim))


def _rate(inputs: Inputs, law: Law | None, design: Columns, motion: Motion) -> dict[str, Array]:
    swing = amplitude(motion.driven_speed)
    stalled = 1e-3 * inputs.driven_speed
    outputs = {
        "speed_swing": 100 * swing / inputs.driven_speed,
        "speed_amplitude": swing,
        "ratio_amplitude": amplitude(
            motion.driver_speed / np.maximum(motion.driven_speed, stalled)
        ),
        "acceleration_amplitude": amplitude(motion.acceleration),
        **_stresses(inputs, motion),
        **_resonance(law, motion),
        **_room(inputs, motion),
    }
    if motion.ripples:
        rippling = sum(np.abs(response.driven_speed[:, 0]) for _, response in motion.ripples)
        outputs["ripple_swing"] = 100 * rippling / inputs.driven_speed
    if inputs.idler.bush:
        load = idler_load(inputs, motion, outputs["slack_stress_max"])
        outputs["bush_deflection"] = load / design["bush_stiffness"]
    if law:
        miss = motion.driven_speed / inputs.driven_speed - 1 - law.wave
        outputs["law_error"] = 100 * np.abs(miss).max(axis=1) / law.amplitude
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
    share = -peak(-lower / np.maximum(np.abs(tight - slack) + on_pull, 1e-6))
    # The best designs often wrap both pulleys equally, so the corner of the lesser is rounded.
    wraps = layout.driver_wrap, layout.driven_wrap
    wrap = (sum(wraps) - np.hypot(wraps[0] - wraps[1], _ROUNDING)) / 2
    grip = np.clip(np.expm1(belt.friction * wrap) * share, -_MOST_SAFETY, _MOST_SAFETY)

    most_tight, most_slack = peak(tight + on_tight), peak(slack + on_slack)
    bending = inputs.inset * (
        belt.modulus if belt.bending_modulus is None else belt.bending_modulus
    )
    pulley = min(layout.driver_radius, layout.driven_radius)
    nose = -peak(-cam.curvature_radius(layout.radius[:, None], motion.rim.harmonics, 180))
    return {
        "peak_stress": np.maximum(
            most_tight + bending / pulley, most_slack + bending / np.minimum(nose, pulley)
        ),
        "tight_stress_max": most_tight,
        "slack_stress_max": most_slack,
        "least_stress": -peak(-lower),
        "grip_safety": grip,
        "least_curvature_radius": nose - inputs.inset,
    }


def _resonance(law: Law | None, motion: Motion) -> dict[str, Array]:
    sizes = np.abs(law.harmonics) if law else np.ones(1)
    natural = motion.drive.natural_frequency
    turning = motion.frequency * cam.orders(sizes)[sizes >= _NOTABLE * sizes.max()]
    ratios = np.hstack([turning / natural, *(f / natural for f, _ in motion.ripples)])
    return {
        "natural_frequency": natural[:, 0],
        "idler_frequency": motion.frequency[:, 0],
        "resonance_margin": 100 * np.abs(ratios - 1).min(axis=1),
    }


def _room(inputs: Inputs, motion: Motion) -> dict[str, Array]:
    layout = motion.layout
    reach = layout.radius + peak(waveform(motion.rim.harmonics, 180)) + 2 * inputs.inset
    driver, driven, span = layout.clearances(reach)
    return {
        "idler_wrap": np.degrees(layout.wrap),
        "least_idler_wrap": np.degrees(motion.least_wrap),
        "pulley_clearance": np.minimum(driver, driven),
        "span_clearance": span,
    }
