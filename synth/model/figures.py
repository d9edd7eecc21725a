"""Pictures and machined outlines as plain data. A problem states them; `synth.report` draws."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from synth.model.variables import Array

Style: TypeAlias = Literal["line", "dashed", "points", "bars", "solid", "guide", "label"]


def _numbers(values: Any) -> tuple[float, ...]:
    return tuple(float(value) for value in values)


@dataclass(frozen=True)
class Curve:
    """Points of one series. NaN breaks it, so one curve can hold several strokes or shapes.

    `solid` is a closed, filled shape; `guide` a thin construction or centre line; and `label`
    writes the name at each point. A curve with no name stays out of the legend.
    """

    name: str
    x: Sequence[float]
    y: Sequence[float]
    style: Style = "line"

    def __init__(self, name: str, x: Any, y: Any, style: Any = "line") -> None:
        vars(self).update(name=name, x=_numbers(x), y=_numbers(y), style=style)
        if len(self.x) != len(self.y):
            raise ValueError(f"curve {name!r} has {len(self.x)} x and {len(self.y)} y values")
        if style not in get_args(Style):
            raise ValueError(
                f"curve {name!r} has the style {style!r}, not one of {get_args(Style)}"
            )


@dataclass(frozen=True)
class Figure:
    """Curves on one pair of axes. Each label carries its unit, as in "Speed (m/s)"."""

    title: str
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    _: KW_ONLY
    to_scale: bool = False  # a drawing: the same scale along both axes
    log_y: bool = False
    caption: str = ""


@dataclass(frozen=True)
class Profile:
    """An outline to be machined, in mm. The result folder gets it as NAME.dxf.

    With `repeats`, the points are one of so many equal pitches, anticlockwise about the origin.
    """

    name: str
    x: Sequence[float]
    y: Sequence[float]
    closed: bool = False
    note: str = ""  # for the shop: the datum, and the side on which the metal lies
    repeats: int = 1
    corners: Sequence[int] = (0,)  # the points at which a solid's smooth faces meet
    table: str = ""  # the table whose row of this `name` gives the part a printable sheet

    def __init__(
        self,
        name: str,
        x: Any,
        y: Any,
        closed: bool = False,
        note: str = "",
        *,
        repeats: int = 1,
        corners: Sequence[int] = (0,),
        table: str = "",
    ) -> None:
        vars(self).update(name=name, x=_numbers(x), y=_numbers(y), closed=closed, note=note)
        vars(self).update(repeats=int(repeats), corners=tuple(map(int, corners)), table=table)
        if len(self.x) != len(self.y):
            raise ValueError(f"profile {name!r} has {len(self.x)} x and {len(self.y)} y values")

    def points(self) -> Array:
        """Of all its pitches, as complex numbers."""
        pitch = np.array(self.x) + 1j * np.array(self.y)
        return np.outer(np.exp(2j * np.pi * np.arange(self.repeats) / self.repeats), pitch).ravel()
