"""Evaluate spans: frequencies, grip, and the worst amplitude over the range of speeds."""

import math
from typing import Any

import numpy as np

from problems.belts.span import modes, sweep
from problems.belts.span.averaging import Averaged, average
from problems.belts.span.inputs import Inputs
from synth.authoring import Array, Columns

HIGHEST_MODE = 6  # the modes above it only complete the sums
_SPEEDS = 11  # enough to bracket each resonance
_BATCH = 256  # designs at a time, to bound the memory


def grip_terms(inputs: Inputs) -> tuple[float, float]:
    """The tension that gives no grip, and the tension on top of it for a safety of 1, in N.

    Euler: the slack span needs pull/(e^(μθ) − 1) beyond m·V², at the bottom of each pulse.
    """
    load = inputs.load
    idle = inputs.belt.mass_per_length * inputs.belt_speed**2
    idle += sum(excitation.pulsation for excitation in inputs.excitations)
    if load is None:
        return idle, 0.0
    pull = inputs.pull
    growth = math.expm1(load.friction * math.radians(load.wrap))
    return idle + (pull if load.side == "tight" else 0.0), pull / growth


def installation_tension(inputs: Inputs, running_tension: Any) -> Any:
    """On fixed centres the load adds to one span what it takes from the other."""
    is_tight = inputs.load is not None and inputs.load.side == "tight"
    return running_tension + (-0.5 if is_tight else 0.5) * inputs.pull


def speed_grid(inputs: Inputs, tension: Array, length: Array, count: int = _SPEEDS) -> Averaged:
    """A row for each span. Speeds that a span cannot reach are cut to just below its critical."""
    span = inputs.span(tension[:, None], length[:, None])
    count = count if inputs.lowest_speed < inputs.belt_speed else 1
    speeds = np.linspace(inputs.lowest_speed, inputs.belt_speed, count)
    return average(span, np.minimum(speeds, modes.SUBCRITICAL * modes.critical_speed(span)))


def evaluate(inputs: Inputs, design: Columns) -> dict[str, Array]:
    tension, length = (design[name].astype(float) for name in ("tension", "length"))
    batches = [
        _evaluate_batch(inputs, tension[first : first + _BATCH], length[first : first + _BATCH])
        for first in range(0, len(tension), _BATCH)
    ]
    return {name: np.concatenate([batch[name] for batch in batches]) for name in batches[0]}


def _evaluate_batch(inputs: Inputs, tension: Array, length: Array) -> dict[str, Any]:
    span = inputs.span(tension, length)
    critical = modes.critical_speed(span)
    subcritical = inputs.belt_speed < critical
    grid = speed_grid(inputs, tension, length, _SPEEDS if inputs.excitations else 2)
    frequencies = grid.modes.frequencies[:, -1] / (2 * np.pi)
    fitted = np.maximum(installation_tension(inputs, tension), 0.0)
    outputs = {
        **{f"frequency_{n + 1}": np.where(subcritical, frequencies[:, n], 0.0) for n in range(3)},
        "rest_frequency": modes.rest_frequency(span),
        "installation_tension": fitted,
        "installation_frequency": modes.rest_frequency(inputs.span(fitted, length)),
        "critical_speed": critical,
        "speed_ratio": inputs.belt_speed / critical,
    }
    if inputs.load:
        idle, gripping = grip_terms(inputs)
        outputs["grip_safety"] = (tension - idle) / gripping
    if not inputs.excitations:
        return outputs

    excitations = inputs.excitations
    forced, parametric = np.zeros((2, len(tension)))
    rows, _, amplitudes = sweep.forced_amplitudes(grid, excitations)
    np.maximum.at(forced, rows, amplitudes)
    for excitation in excitations:
        if excitation.pulsation:
            parametric += sweep.parametric_amplitudes(grid, excitation).max(axis=1)
    fastest = max(excitation.frequency_at(inputs.belt_speed) for excitation in excitations)
    stiffening = inputs.belt.mass_per_length * (critical**2 - inputs.belt_speed**2)
    stiffening = np.where(subcritical, stiffening, np.inf)
    stretch = span.axial_stiffness * (np.pi * (forced + parametric) / (2 * length)) ** 2
    # The pulsation that opens the second zone of instability, at a mode's own frequency.
    second_zone = np.sqrt(4 * inputs.belt.damping_ratio) * stiffening
    return outputs | {
        # A span that has diverged has no amplitude. Its length is a placeholder that ranks last.
        "amplitude": np.where(subcritical, forced + parametric, length),
        "forced_amplitude": np.where(subcritical, forced, length),
        "parametric_amplitude": np.where(subcritical, parametric, 0.0),
        "excitation_ratio": np.where(subcritical, fastest / frequencies[:, HIGHEST_MODE - 1], 0.0),
        "stretch_ratio": np.where(subcritical, stretch / stiffening, 0.0),
        "pulsation_ratio": max(each.pulsation for each in excitations) / second_zone,
    }
