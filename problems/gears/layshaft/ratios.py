"""The overall ratios that both problems take. It imports no numba, as the split needs none."""

import math
from collections.abc import Iterable, Sequence

from synth import InputError

DIRECT = 1.0  # the ratio that couples the input shaft to the output, and needs no pair


def check_gears(ratios: Sequence[float]) -> None:
    if not 2 <= len(ratios) <= 8:
        raise InputError(f"has {len(ratios)} entries. List 2 to 8 gears.", "gears")
    for number, ratio in enumerate(ratios, 1):
        if ratio in ratios[: number - 1]:
            raise InputError(f"{ratio:g} is listed twice. Remove one.", f"gears[{number}].ratio")


def rule_of_thumb_split(ratios: Iterable[float]) -> float:
    """The customary constant-mesh ratio, √U₁, where U₁ is the overall ratio of first gear."""
    return math.sqrt(max(ratios))
