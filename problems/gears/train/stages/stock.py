"""A parallel stage of two gears that are bought, and the table that lists such gears."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, Literal, Self

import numpy as np
import pydantic

import synth
from problems.gears.geometry import Rack
from problems.gears.train.stages.base import Rows
from problems.gears.train.stages.parallel import Parallel
from synth import Choice, InputError, InputModel
from synth.authoring import Array, Columns, Variable, combinations, take

_HANDS = {"right": 1, "left": -1, None: 0}
_SAME = 1e-4  # the share by which the modules or helix angles of mating gears may be rounded apart


class StockGear(InputModel):
    """One row of a table of gears."""

    model_config = pydantic.ConfigDict(coerce_numbers_to_str=True)

    designation: str = synth.field(
        "Name by which the gear is ordered",
        example="S2-24",
        aliases=("name", "part number", "catalog number", "catalogue number"),
    )
    teeth: int = synth.field(
        "Number of teeth", example=24, min=6, max=1000, aliases=("z", "number of teeth")
    )
    module: float = synth.field(
        "Normal module of the teeth", "mm", example=2, min=0.1, max=100, aliases=("m",)
    )
    face_width: float = synth.field(
        "Width of the teeth, without any hub", "mm", example=20, min=0.5, max=3000, aliases=("b",)
    )
    helix_angle: float = synth.field(
        "Helix angle at the reference circle; 0 is spur", "deg", default=0, min=0, max=45
    )
    hand: Literal["right", "left"] | None = synth.field(
        "Hand of a helical gear", default=None, example="right"
    )
    shift: float = synth.field("Profile shift coefficient, x", default=0, min=-1.5, max=1.5)


def check_stock(rows: Sequence[StockGear], key: str) -> None:
    seen = set()
    for number, row in enumerate(rows, 1):
        if row.helix_angle and not row.hand:
            message = 'is missing. A helical gear is "right" or "left", and meshes with the other.'
            raise InputError(message, f"{key}[{number}].hand")
        if row.designation in seen:
            message = f'"{row.designation}" is listed twice. Remove one, or name them apart.'
            raise InputError(message, f"{key}[{number}].designation")
        seen.add(row.designation)
    names = np.array(list(seen))
    if not (rows and Stock.of(rows).mates(combinations({"pinion": names, "wheel": names})).any()):
        raise InputError(
            "has no two gears that mesh. They need one module and helix angle, and opposite hands.",
            key,
        )


@dataclass(frozen=True)
class Stock(Parallel):
    """Its variables name the two gears. Where those cannot mesh, it has no rating."""

    gears: Sequence[StockGear] = field(compare=False)

    teeth = ("pinion", "wheel")
    shifts = ()
    widths: ClassVar[Mapping[str, str]] = {}

    @classmethod
    def of(cls, gears: Sequence[StockGear]) -> Self:
        names = [gear.designation for gear in gears]
        variables = {
            gear: Choice(names, description=f"Stock gear that serves as the {gear}")
            for gear in cls.teeth
        }
        return cls(variables, sorted(gears, key=lambda gear: gear.designation))

    @cached_property
    def _table(self) -> Rows:
        rows = [gear.model_dump() | {"hand": _HANDS[gear.hand]} for gear in self.gears]
        return {name: np.array([row[name] for row in rows]) for name in StockGear.model_fields}

    def both(self, design: Columns) -> list[Rows]:
        """The rows of the pinions, and those of the wheels."""
        names = self._table["designation"]
        return [take(self._table, np.searchsorted(names, design[gear])) for gear in self.teeth]

    def mates(self, design: Columns) -> Array:
        pinion, wheel = self.both(design)
        alike = (np.isclose(pinion[n], wheel[n], rtol=_SAME) for n in ("module", "helix_angle"))
        opposed = (pinion["hand"] == -wheel["hand"]) | (pinion["helix_angle"] == 0)
        return np.asarray(np.all([*alike, opposed], axis=0))

    def tooth_combinations(self, grids: Columns) -> Rows:
        """Those that mesh and reduce; failing that, those that mesh."""
        rows = combinations({name: grids[name] for name in self.teeth})
        rows = take(rows, self.mates(rows))
        reduces = self.ratio(rows) >= 1
        return take(rows, reduces) if reduces.any() else rows

    def ratio(self, design: Columns) -> Array:
        pinion, wheel = self.both(design)
        return wheel["teeth"] / pinion["teeth"]

    def sizes(self, variables: Mapping[str, Variable]) -> tuple[Variable, Variable, Variable]:
        pinions, _ = self.both(dict.fromkeys(self.teeth, variables["pinion"].grid()))
        teeth, module, width = (
            Choice(pinions[n].tolist()) for n in ("teeth", "module", "face_width")
        )
        return teeth, module, width

    def pair(self, rack: Rack, design: Columns) -> Rows:
        pinion, wheel = self.both(design)
        free = {
            **{f"pinion_{name}": pinion[name] for name in ("teeth", "shift")},
            **{f"wheel_{name}": wheel[name] for name in ("teeth", "shift")},
            "module": np.where(self.mates(design), pinion["module"], np.nan),
            "helix_angle": pinion["helix_angle"],
            "face_width": np.minimum(pinion["face_width"], wheel["face_width"]),
        }
        return super().pair(rack, free)

    def gear_widths(self, design: Columns) -> tuple[Array, Array]:
        pinion, wheel = self.both(design)
        return pinion["face_width"], wheel["face_width"]
