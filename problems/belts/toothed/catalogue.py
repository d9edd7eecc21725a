"""The belts that a study may choose from, its own and the makers', as one table."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from problems.belts.stock import nearest
from problems.belts.toothed.drive_inputs import PAPER_BELT, Belt, Inputs
from problems.belts.toothed.family import Family
from problems.belts.toothed.makers import FAMILIES
from synth.authoring import Array, Design

PAPERS = "module 7"  # the name of the paper's belt
_KIND_WEIGHT = 1e4  # makes one sort key of kind and width, in which the kind comes first


class Size(NamedTuple):
    """One belt in one width. What its family rates for each drive is 0 here, and unknown is NaN."""

    name: str
    module: float
    pitch: float
    width: float  # 0 for any
    cord_stiffness: float
    tooth_stiffness: float
    cord_offset: float
    mass_per_area: float
    rated_teeth: int
    permissible_load: float = 0.0
    cord_limit: float = 0.0  # N/mm
    least_teeth: int = 0
    family: Family | None = None


def _of_row(name: str, row: Belt) -> Size:
    return Size(
        name,
        row.listed_module,
        row.tooth_pitch,
        row.width or 0,
        row.cord_stiffness,
        row.tooth_stiffness,
        math.nan if row.offset is None else row.offset,
        row.mass_per_area or math.nan,
        row.rated_teeth,
        row.permissible_load,
        row.cord_limit or math.nan,
        row.least_teeth or 0,
    )


def _of_rows(rows: list[Belt]) -> Iterator[Size]:
    """Belts of two pitches that share a name are told apart by their modules."""
    modules = Counter(name for name, _ in {(row.name, row.listed_module) for row in rows})
    for row in rows:
        module = f"module {row.listed_module:g}"
        shared = row.name and modules[row.name] > 1
        yield _of_row(f"{row.name}, {module}" if shared else row.name or module, row)


def _of_family(family: Family) -> Iterator[Size]:
    for each in family.widths:
        yield Size(
            family.name,
            round(family.pitch / math.pi, 3),
            family.pitch,
            each.width,
            family.cord_stiffness,
            family.tooth_stiffness,
            family.cord_offset,
            family.mass_per_area,
            family.rated_teeth,
            family=family,
        )


class Catalogue:
    """`key` is the variable that chooses the belt: its module if that is enough, or its name."""

    def __init__(self, inputs: Inputs) -> None:
        names = dict.fromkeys(inputs.families or FAMILIES) if inputs.uses_families else {}
        self.families = [FAMILIES[name] for name in names]
        self.sizes = [size for family in self.families for size in _of_family(family)]
        if inputs.catalogue or not inputs.families:
            self.sizes += _of_rows(inputs.catalogue or [Belt.model_validate(PAPER_BELT)])
        distinct = {(size.module, size.width) for size in self.sizes}
        self.key = "belt" if self.families or len(distinct) < len(self.sizes) else "module"
        self.columns: dict[str, Array] = {
            name: np.array([getattr(size, name) for size in self.sizes])
            for name in Size._fields[:-1]
        }
        self._family = np.array(
            [self.families.index(size.family) if size.family else -1 for size in self.sizes]
        )

    def knows(self, name: str) -> bool:
        """Whether every belt has this figure."""
        return not np.isnan(self.columns[name]).any()

    def lists(self, name: str) -> bool:
        """Whether any belt has this figure."""
        return bool(self.families or (self.columns[name] > 0).any())

    def rows(self, design: Design) -> Any:
        """For each design, the size of its kind that is nearest in width."""
        key = self.key if self.key in design else "module"
        kinds, kind = np.unique(
            self.columns["name" if key == "belt" else "module"], return_inverse=True
        )
        chosen = (
            np.searchsorted(kinds, design[key]) if key == "belt" else nearest(kinds, design[key])
        )
        keys = kind * _KIND_WEIGHT + self.columns["width"]
        order = np.argsort(keys, kind="stable")
        return order[nearest(keys[order], chosen * _KIND_WEIGHT + design["width"])]

    def size_of(self, design: Design) -> Size:
        return self.sizes[int(self.rows(design))]

    def by_family(self, rows: Array) -> Iterator[tuple[Family, Array]]:
        """Each family among these sizes, and the places that it has."""
        numbers = self._family[rows]
        for number in np.unique(numbers[numbers >= 0]):
            yield self.families[number], np.flatnonzero(numbers == number)
