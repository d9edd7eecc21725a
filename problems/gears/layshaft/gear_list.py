"""Checks on the list of gears that both gearbox problems take."""

from collections.abc import Sequence

from synth import InputError

DIRECT = 1.0  # the ratio that couples the input shaft to the output, and needs no pair


def check_gears(ratios: Sequence[float]) -> None:
    if not 2 <= len(ratios) <= 8:
        raise InputError(f"has {len(ratios)} entries. List 2 to 8 gears.", "gears")
    for number, ratio in enumerate(ratios, 1):
        if ratio in ratios[: number - 1]:
            raise InputError(f"{ratio:g} is listed twice. Remove one.", f"gears[{number}].ratio")
