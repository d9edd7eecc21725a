"""The worst vibration over a range of belt speeds.

A resonance is far narrower than any affordable grid of speeds. So the grid only brackets each
one, and the span is then evaluated at its very tip.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from problems.belts.span.averaging import Averaged, Zones, average
from problems.belts.span.inputs import Excitation
from problems.belts.span.modes import MODES
from synth.authoring import Array


def forced_amplitudes(
    grid: Averaged, excitations: Sequence[Excitation]
) -> tuple[Array, Array, Array]:
    """Rows of the grid, speeds and amplitudes (mm): at each of its points, and at each resonance.

    The grid has a row for each span, whose tension and length are columns, and speeds that rise
    along the row. The excitations are added at their worst phase.
    """
    forcing = [each for each in excitations if each.is_forcing]
    rows = np.indices(grid.speed.shape)[0]
    found = [(rows.ravel(), grid.speed.ravel(), _total(grid, forcing).ravel())]
    for index, excitation in enumerate(forcing):
        frequency = excitation.frequency_at(grid.speed)
        over = grid.overshoot(frequency, excitation.runout, excitation.force)
        row, step, mode = np.nonzero((over[:, :-1] < 0) != (over[:, 1:] < 0))
        if len(row) == 0:
            continue
        before, after = over[row, step, mode], over[row, step + 1, mode]
        slow, fast = grid.speed[row, step], grid.speed[row, step + 1]
        speed = slow + (fast - slow) * before / (before - after)
        tension, length = grid.span.tension[row, 0], grid.span.length[row, 0]
        tips = average(replace(grid.span, tension=tension, length=length), speed)
        at_tip = mode[:, None] == np.arange(MODES)
        found.append((row, speed, _total(tips, forcing, index, at_tip)))
    row, speed, amplitude = map(np.concatenate, zip(*found, strict=True))
    return row, speed, amplitude


def _total(
    averaged: Averaged,
    excitations: Sequence[Excitation],
    resonant: int = -1,
    resonant_modes: Any = False,
) -> Array:
    """The sum of the responses. The excitation of index `resonant` holds those modes at the tip."""
    total = np.zeros(averaged.speed.shape)
    for index, excitation in enumerate(excitations):
        at_tip = resonant_modes if index == resonant else False
        frequency = excitation.frequency_at(averaged.speed)
        total += averaged.response(frequency, excitation.runout, excitation.force, at_tip)
    return total


def parametric_amplitudes(grid: Averaged, excitation: Excitation) -> Array:
    """The largest amplitude (mm) over the step of speed that ends at each point of the grid.

    The span starts straight at the lowest speed. Once a zone of instability has set it going,
    it stays on that branch beyond the zone, until the pumping falls below the damping.
    """
    now = grid.zones(excitation.frequency_at(grid.speed), excitation.pulsation)
    before = Zones(*(np.concatenate([each[:, :1], each[:, :-1]], axis=1) for each in now))
    # Cut each step to the part of it in which the pumping outweighs the damping.
    pumped_before, pumped_now = before.above_threshold, now.above_threshold
    with np.errstate(divide="ignore", invalid="ignore"):
        crossing = 1 / (1 - (now.pumping - now.decay) / (before.pumping - before.decay))
    start = _interpolate(before, now, np.where(pumped_now & ~pumped_before, crossing, 0.0))
    end = _interpolate(before, now, np.where(pumped_before & ~pumped_now, crossing, 1.0))
    # How far the step goes beyond the zone's lower edge, and if any of it is below the upper.
    reach = np.maximum(start.detuning + start.half_width, end.detuning + end.half_width)
    enters = np.minimum(start.detuning - start.half_width, end.detuning - end.half_width) < 0
    vibrating = (pumped_before | pumped_now) & (reach > 0) & enters
    for step in range(1, vibrating.shape[1]):
        vibrating[:, step] |= vibrating[:, step - 1] & pumped_before[:, step] & (reach[:, step] > 0)
    return np.asarray(np.sqrt(np.where(vibrating, end.growth * reach, 0.0)).max(axis=-1))


def _interpolate(first: Zones, second: Zones, fraction: Array) -> Zones:
    return Zones(*(a + (b - a) * fraction for a, b in zip(first, second, strict=True)))
