"""The overall ratios of a gearbox. It imports no numba, as the split needs none."""

import math
from collections.abc import Iterable, Sequence

from synth import InputError

DIRECT = 1.0  # the ratio that couples a layshaft box's input to its output, and needs no pair
LEAST_RATIO = 0.2


def check_gears(ratios: Sequence[float]) -> None:
    """A negative ratio is a reverse."""
    reverses = [number for number, ratio in enumerate(ratios, 1) if ratio < 0]
    if not 2 <= len(ratios) - len(reverses) <= 8:
        raise InputError(
            f"has {len(ratios) - len(reverses)} entries"
            f"{' besides the reverse' if reverses else ''}. List 2 to 8 gears.",
            "gears",
        )
    if len(reverses) > 1:
        raise InputError("is a second reverse. Keep one.", f"gears[{reverses[1]}].ratio")
    for number, ratio in enumerate(ratios, 1):
        key = f"gears[{number}].ratio"
        if abs(ratio) < LEAST_RATIO:
            raise InputError(
                f"{ratio:g} is out of range. It must be at least {LEAST_RATIO}, or for a reverse "
                f"at most {-LEAST_RATIO}.",
                key,
            )
        if ratio in ratios[: number - 1]:
            raise InputError(f"{ratio:g} is listed twice. Remove one.", key)


def rule_of_thumb_split(ratios: Iterable[float]) -> float:
    """The customary constant-mesh ratio, √U₁, where U₁ is the overall ratio of first gear."""
    return math.sqrt(max(ratios))
