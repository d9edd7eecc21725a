"""Read values within a step of a launch, from the cubic through its two ends."""

from typing import NamedTuple

from synth.authoring import compiled

_BISECTIONS = 12


class Cubic(NamedTuple):
    """One quantity over one step. Each rise is a slope times the step."""

    start: float
    end: float
    start_rise: float
    end_rise: float


@compiled
def value_at(cubic: Cubic, share: float) -> float:
    change = cubic.end - cubic.start
    bend = (1 - share) * (cubic.start_rise - change) + share * (change - cubic.end_rise)
    return cubic.start + share * (change + (1 - share) * bend)


@compiled
def _within_ends(cubic: Cubic, value: float) -> float:
    """Where a step is far longer than a transient, the cubic swings far beyond its ends."""
    return min(max(value, min(cubic.start, cubic.end)), max(cubic.start, cubic.end))


@compiled
def middle(cubic: Cubic) -> float:
    return _within_ends(cubic, value_at(cubic, 0.5))


@compiled
def mean(cubic: Cubic) -> float:
    chord = (cubic.start + cubic.end) / 2
    return _within_ends(cubic, chord + (cubic.start_rise - cubic.end_rise) / 12)


@compiled
def extremes(cubic: Cubic) -> tuple[float, float]:
    turn = cubic.start
    if cubic.start_rise * cubic.end_rise < 0:
        turn = value_at(cubic, cubic.start_rise / (cubic.start_rise - cubic.end_rise))
    return min(cubic.start, cubic.end, turn), max(cubic.start, cubic.end, turn)


@compiled
def crossing(cubic: Cubic, level: float) -> float:
    """The share of the step at which the cubic rises through `level`."""
    low, high, below, above = 0.0, 1.0, cubic.start - level, cubic.end - level
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        excess = value_at(cubic, middle) - level
        if excess < 0:
            low, below = middle, excess
        else:
            high, above = middle, excess
    return low + (high - low) * below / (below - above)
