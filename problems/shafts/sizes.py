"""Bearings of standard size, with calculated ratings that err low.

The sizes are those of ISO 15 and ISO 355, and the usual needle cages. The ratings follow from an
estimated inside: elements of diameter q₁·(D − d), and q₂·(D + d)/D_w of them. That is a fit to
the catalogues of NSK, NKE and NTN, and not the true geometry. Each series is then scaled down
until no size is above any of them.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from problems.shafts.bearings import Bearing, Kind, ball_ratings, roller_ratings

_BORES = (10, 12, 15, 17, *range(20, 101, 5), 110, 120)
_SMALL_BORE_CODES = {10: 0, 12: 1, 15: 2, 17: 3}
# Outside diameters and widths for those bores, by diameter series.
_OUTSIDE = {
    0: "26 28 32 35 42 47 55 62 68 75 80 90 95 100 110 115 125 130 140 145 150 170 180",
    2: "30 32 35 40 47 52 62 72 80 85 90 100 110 120 125 130 140 150 160 170 180 200 215",
    3: "35 37 42 47 52 62 72 80 90 100 110 120 130 140 150 160 170 180 190 200 215 240 260",
}
_WIDTHS = {
    "10": "8 8 9 10 12 12 13 14 15 16 16 18 18 18 20 20 22 22 24 24 24 28 28",
    "02": "9 10 11 12 14 15 16 17 18 19 20 21 22 23 24 25 26 28 30 32 34 38 40",
    "03": "11 12 13 14 15 17 19 21 23 25 27 29 31 33 35 37 39 41 43 45 47 50 55",
    "320": "0 0 0 0 15 15 17 18 19 20 20 23 23 23 25 25 29 29 32 32 32 38 38",
    "302": "0 0 0 13.25 15.25 16.25 17.25 18.25 19.75 20.75 21.75 22.75 23.75 24.75 26.25 27.25 "
    "28.25 30.5 32.5 34.5 37 41 43.5",
    "303": "0 0 14.25 15.25 16.25 18.25 20.75 22.75 25.25 27.25 29.25 31.5 33.5 36 38 40 42.5 44.5 "
    "46.5 49.5 51.5 54.5 59.5",
}
_ROLLER_LENGTH = 0.65  # of the bearing's width


class _Series(NamedTuple):
    prefix: str
    kind: Kind
    diameters: int
    widths: str
    least_bore: float
    element_size: float  # q₁
    element_count: float  # q₂
    contact_angle: float  # degrees
    share: float  # of the calculated ratings, which is kept


_SERIES = (
    _Series("60", "deep-groove", 0, "10", 10, 0.297, 0.914, 0, 0.88),
    _Series("62", "deep-groove", 2, "02", 12, 0.312, 0.903, 0, 0.89),
    _Series("63", "deep-groove", 3, "03", 10, 0.311, 0.928, 0, 0.9),
    _Series("NJ2", "cylindrical", 2, "02", 20, 0.335, 1.245, 0, 0.8),
    _Series("NJ3", "cylindrical", 3, "03", 20, 0.355, 1.332, 0, 0.83),
    _Series("320", "tapered", 0, "320", 20, 0.247, 1.436, 16, 0.85),
    _Series("302", "tapered", 2, "302", 17, 0.268, 1.407, 15, 0.88),
    _Series("303", "tapered", 3, "303", 15, 0.258, 1.333, 13, 0.89),
)
# The widths of the cages of each bore and outside diameter.
_CAGES = {
    **{(bore, bore + 4): (13,) for bore in (8, 10, 12)},
    **{(bore, bore + 4): (13, 17) for bore in (14, 15, 16, 17, 18, 20, 22, 24)},
    **{(bore, bore + 5): (13, 17) for bore in (25, 32, 35)},
    **{(bore, bore + 5): (13, 17, 27) for bore in (28, 30, 40)},
    **{(bore, bore + 5): (17, 27) for bore in (38, 42, 47)},
    **{(bore, bore + 5): (20, 30) for bore in (50, 60, 65)},
    **{(bore, bore + 6): (20, 30) for bore in (55, 70, 80)},
    **{(bore, bore + 8): (27, 30) for bore in (85, 90, 95, 100)},
    **{(45, 50): (27,), (75, 81): (30,), (110, 118): (30,), (120, 127): (24, 34)},
}
_CAGE_FILL = 0.61  # of the pitch circle, which the needles take
_CAGE_RIMS = 4.0  # mm of its width
_CAGE_SHARE = 0.82  # of the calculated ratings, which is kept


def _rounded_down(rating: float) -> float:
    step = 10.0 ** (math.floor(math.log10(rating)) - 2)
    return math.floor(rating / step) * step


def _of_series(series: _Series) -> Iterator[Bearing]:
    sizes = _BORES, _OUTSIDE[series.diameters].split(), _WIDTHS[series.widths].split()
    for bore, outside, width in (map(float, size) for size in zip(*sizes, strict=True)):
        if bore < series.least_bore:
            continue
        element, pitch = series.element_size * (outside - bore), (outside + bore) / 2
        count, angle = series.element_count * 2 * pitch / element, series.contact_angle
        if series.kind == "deep-groove":
            ratings = ball_ratings(count, element, pitch)
        else:
            ratings = roller_ratings(count, element, _ROLLER_LENGTH * width, pitch, angle)
        name = f"{series.prefix}{_SMALL_BORE_CODES.get(int(bore), int(bore) // 5):02d}"
        dynamic, static = (_rounded_down(series.share * each) for each in ratings)
        bearing = Bearing(name, series.kind, bore, outside, width, dynamic, static)
        if angle:
            bearing = bearing._replace(thrust_factor=round(0.4 / math.tan(math.radians(angle)), 2))
        yield bearing


def _cages() -> Iterator[Bearing]:
    for (bore, outside), widths in sorted(_CAGES.items()):
        needle, pitch = (outside - bore) / 2, (outside + bore) / 2
        count = _CAGE_FILL * math.pi * pitch / needle
        for width in widths:
            ratings = roller_ratings(count, needle, width - _CAGE_RIMS, pitch)
            dynamic, static = (_rounded_down(_CAGE_SHARE * each) for each in ratings)
            sizes = float(bore), float(outside), float(width)
            yield Bearing(f"K{bore}x{outside}x{width}", "needle", *sizes, dynamic, static)


@cache
def standard_bearings() -> tuple[Bearing, ...]:
    """The series 60, 62, 63, NJ 2 E, NJ 3 E, 320, 302 and 303, and cages, of bores to 120 mm.

    >>> next(each for each in standard_bearings() if each.designation == "6206")[2:7]
    (30.0, 62.0, 16.0, 17700.0, 10000.0)
    """
    return (*(bearing for series in _SERIES for bearing in _of_series(series)), *_cages())
