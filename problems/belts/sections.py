"""The standard V-belt sections, which `v-belt` and `ring-drive` share.

Widths, heights and masses are from Optibelt's Technical Manual for V-Belt Drives (414227/0501).
Each area is that of the section's 40° trapezium. The least pulleys of the classical sections are
the customary ones, which lie a size or two above that maker's.
"""

from typing import Literal, NamedTuple, TypeAlias

SectionName: TypeAlias = Literal["SPZ", "SPA", "SPB", "SPC", "Z", "A", "B", "C", "D"]


class Section(NamedTuple):
    pitch_width: float  # mm
    area: float  # mm²
    least_diameter: float  # mm; 0 if it is not known
    mass_per_length: float = 0.0  # kg/m
    is_wedge: bool = False  # deeper for its width than a classical belt


SECTIONS = {
    "SPZ": Section(8.5, 54, 63, 0.074, is_wedge=True),
    "SPA": Section(11, 91, 90, 0.123, is_wedge=True),
    "SPB": Section(14, 150, 140, 0.195, is_wedge=True),
    "SPC": Section(19, 278, 224, 0.377, is_wedge=True),
    "Z": Section(8.5, 47, 63, 0.064),
    "A": Section(11, 81, 90, 0.109),
    "B": Section(14, 138, 125, 0.196),
    "C": Section(19, 230, 200, 0.324),
    "D": Section(27, 476, 355, 0.668),
}
