"""Pictures and machined outlines as plain data. A problem states them; `synth.report` draws."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, TypeAlias, get_args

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
    """An outline to be machined, in mm. The result folder gets it as NAME.dxf."""

    name: str
    x: Sequence[float]
    y: Sequence[float]
    closed: bool = False
    note: str = ""  # for the shop: the datum, and the side on which the metal lies

    def __init__(self, name: str, x: Any, y: Any, closed: bool = False, note: str = "") -> None:
        vars(self).update(name=name, x=_numbers(x), y=_numbers(y), closed=closed, note=note)
        if len(self.x) != len(self.y):
            raise ValueError(f"profile {name!r} has {len(self.x)} x and {len(self.y)} y values")
