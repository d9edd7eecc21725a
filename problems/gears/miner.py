"""Miner's rule on the S–N curves of ISO 6336, as ISO 6336-6 uses it to find a safety factor."""

import math
from typing import Any

from numpy.typing import NDArray

from problems.gears.steel import LONG_LIFE_CYCLES, LONG_LIFE_FACTOR
from synth.authoring import compiled


@compiled
def strength_under_spectrum(
    stresses: NDArray[Any],
    cycles: NDArray[Any],
    static: float,
    static_cycles: float,
    references: NDArray[Any],
    reference_cycles: float,
) -> float:
    """The factor on all the `stresses` at which Miner's sum Σ n_i/N_i reaches 1 (ISO 6336-6).

    The arrays have a value for each bin, and N_i is on the S–N curve of `steel.strength_at_life`.
    Stresses and strengths share any one unit. Each bin has its own reference strength, as the oil
    film depends on speed. No bin may pass the static strength. The factor is never less than that
    which keeps every bin below the strength at 10¹⁰ cycles; above it, the bins below that strength
    do damage along the same slope. With one bin, this is `strength_at_life` over the stress.

    >>> import numpy as np
    >>> stresses, cycles = np.array([1200.0, 1200.0]), np.array([2e7, 3e7])
    >>> round(strength_under_spectrum(stresses, cycles, 2400.0, 1e5, np.full(2, 1500.0), 5e7), 4)
    1.25
    """
    # Every factor on the stresses is held as its logarithm, so the S–N curves are straight.
    limited_life_span = math.log(reference_cycles / static_cycles)
    long_life_slope = -math.log(LONG_LIFE_CYCLES / reference_cycles) / math.log(LONG_LIFE_FACTOR)
    # For each bin, the factor that puts it on its reference strength, and the slope above that.
    knees, slopes = stresses.copy(), stresses.copy()
    floor = ceiling = math.inf
    for index in range(len(stresses)):
        rise = max(math.log(static / references[index]), 0.0)
        to_static = math.log(static / stresses[index])
        if math.isnan(to_static + references[index]):
            return math.nan
        knees[index], slopes[index] = to_static - rise, limited_life_span / max(rise, 1e-9)
        floor = min(floor, knees[index] + math.log(LONG_LIFE_FACTOR))
        ceiling = min(ceiling, to_static)

    low, high, factor = -math.inf, math.inf, floor - math.log(LONG_LIFE_FACTOR)
    for _ in range(80):  # Newton, kept within a bracket
        damage = gradient = 0.0
        for index in range(len(stresses)):
            slope = slopes[index] if factor > knees[index] else long_life_slope
            share = cycles[index] / reference_cycles * math.exp(slope * (factor - knees[index]))
            damage += share
            gradient += slope * share
        if damage > 1:
            high = factor
        else:
            low = factor
        step = -math.log(damage) * damage / gradient if damage > 0 else math.inf
        proposed = min(max(factor + step, floor), ceiling)
        if abs(proposed - factor) < 1e-12:
            break
        factor = proposed if low < proposed < high else (low + high) / 2
    return math.exp(factor)
