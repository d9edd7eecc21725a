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
    """The factor on all the `stresses` at which Σ n_i/N_i reaches 1.

    Each bin has its own reference strength, as the oil film depends on speed. No bin may pass the
    static strength. The factor is never less than that which keeps every bin below the strength
    at 10¹⁰ cycles; above it, the bins below that strength do damage along the same slope. With
    one bin, this is `strength_at_life` over the stress.
    """
    low_span = math.log(reference_cycles / static_cycles)
    long_slope = -math.log(LONG_LIFE_CYCLES / reference_cycles) / math.log(LONG_LIFE_FACTOR)
    # All in logarithms: `knees` holds the factor that puts each bin on its reference strength.
    knees, slopes = stresses.copy(), stresses.copy()
    floor = ceiling = math.inf
    for index in range(len(stresses)):
        rise = max(math.log(static / references[index]), 0.0)
        top = math.log(static / stresses[index])
        if math.isnan(top + references[index]):
            return math.nan
        knees[index], slopes[index] = top - rise, low_span / max(rise, 1e-9)
        floor, ceiling = min(floor, top - rise + math.log(LONG_LIFE_FACTOR)), min(ceiling, top)

    low, high, factor = -math.inf, math.inf, floor - math.log(LONG_LIFE_FACTOR)
    for _ in range(80):  # Newton, kept within a bracket
        damage = gradient = 0.0
        for index in range(len(stresses)):
            slope = slopes[index] if factor > knees[index] else long_slope
            share = cycles[index] / reference_cycles * math.exp(slope * (factor - knees[index]))
            damage += share
            gradient += slope * share
        if damage > 1:
            high = factor
        else:
            low = factor
        step = -math.log(damage) * damage / gradient if damage > 0 else math.inf
        following = min(max(factor + step, floor), ceiling)
        if abs(following - factor) < 1e-12:
            break
        factor = following if low < following < high else (low + high) / 2
    return math.exp(factor)
