"""The V-belts that ship: each section's rating, lengths and pulleys, and where they are from."""

from collections.abc import Mapping
from dataclasses import dataclass

from problems.belts.stock import sizes
from synth.authoring import Array

SOURCES = (
    "Optibelt, Technical Manual for V-Belt Drives (414227/0501): ratings and lengths of the SK "
    "wedge belts and the VB classical belts, the tension to fit at, and the diameters of DIN 2211.",
    "SATI, General Catalogue (2016): stock pulleys for taper bushes.",
    "Bando, Industrial Power Transmission Products (undated), page 136: the factor for wrap.",
)
STANDARD_DIAMETERS = sizes(
    "63 67 71 75 80 85 90 95 100 106 112 118 125 132 140 150 160 170 180 190 200 212 224 236 250 "
    "265 280 300 315 335 355 375 400 425 450 475 500 530 560 630 710 800 900 1000 1120 1250 1400 "
    "1600 1800 2000"
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Range:
    """One section as its maker sells it. The rating is a fit to the maker's table."""

    coefficients: tuple[float, float, float, float]  # of `relations.basic_power`
    ratio_bonus: float  # W per rpm, for a ratio above 1.57
    largest_diameter: float  # mm, in the maker's table
    lowest_speed: float  # rpm, in that table
    reference_length: float  # mm, at which the table holds
    length_slope: float  # of the length factor, against the logarithm of the length
    fitting_allowance: float  # mm, for a short belt
    inside_offset: float = 0  # mm: datum less inside length, for a belt that is sold by that
    pulleys: Mapping[tuple[int, ...], Array]  # the datum diameters in stock with these grooves
    lengths: Array  # datum lengths, in mm


# A wedge belt and a classical one of the same datum width run in the same pulleys.
_Z_PULLEYS = {
    (1, 2, 3): sizes("63 67 71 75"),
    (1, 2, 3, 4): sizes("80"),
    (1, 2, 3, 4, 5): sizes("85"),
    (1, 2, 3, 4, 5, 6): sizes("90 95 100 106 112 118 125 132 170 190 315"),
    (1, 2, 3, 4, 5, 6, 8): sizes("140 150 160 180 200 224 250 280 355 400 450"),
    (3, 4, 5, 6): sizes("500 630 800"),
}
_A_PULLEYS = {
    (1, 2, 3, 4): sizes("90 95"),
    (1, 2, 3, 4, 5, 6): sizes(
        "100 106 112 118 125 132 140 150 160 180 200 212 224 236 250 280 300 315 355 400 450 500 "
        "630"
    ),
    (1, 2, 3, 4, 5): sizes("170 190"),
    (3, 4, 5, 6): sizes("560 800 1000"),
}
_B_PULLEYS = {
    (1, 2, 3, 4, 5): sizes("125 132"),
    (1, 2, 3, 4, 5, 6, 8): sizes("140 160 170 180 190 200 212 300"),
    (1, 2, 3, 4, 5, 6): sizes("150"),
    (1, 2, 3, 4, 5, 6, 8, 10): sizes("224 236 250 280 315"),
    (2, 3, 4, 5, 6, 8, 10): sizes("335 355 400 450 500 560 630"),
    (3, 4, 5, 6, 8, 10): sizes("710 800 900 1000"),
    (3, 4, 5, 6, 8): sizes("1250"),
}
_C_PULLEYS = {
    (3, 4, 5, 6, 8): sizes("200 212 224 236 265 335 425 475 530"),
    (3, 4, 5, 6, 8, 10): sizes("250 280 300 315 355 375 400 450 500 560 630 710 800 1000 1250"),
}

RANGES = {
    "SPZ": Range(
        coefficients=(710.01, 28767, 0.068366, 102.96),
        ratio_bonus=0.1611,
        largest_diameter=200,
        lowest_speed=100,
        reference_length=1600,
        length_slope=0.1842,
        fitting_allowance=20,
        pulleys=_Z_PULLEYS,
        lengths=sizes(
            "630 637 662 670 687 710 722 737 750 762 772 787 800 812 825 837 850 862 875 887 900 "
            "912 925 937 950 962 987 1000 1012 1024 1037 1047 1060 1077 1087 1112 1120 1137 1162 "
            "1180 1187 1202 1212 1237 1250 1262 1287 1312 1320 1337 1347 1362 1387 1400 1412 1437 "
            "1462 1487 1500 1512 1537 1562 1587 1600 1612 1637 1662 1687 1700 1737 1762 1787 1800 "
            "1812 1837 1862 1887 1900 1937 1987 2000 2037 2120 2137 2187 2240 2287 2360 2500 2650 "
            "2800 3000 3150 3350 3550"
        ),
    ),
    "SPA": Range(
        coefficients=(1186.7, 66863, 0.11582, 167.96),
        ratio_bonus=0.3745,
        largest_diameter=315,
        lowest_speed=100,
        reference_length=2500,
        length_slope=0.1698,
        fitting_allowance=20,
        pulleys=_A_PULLEYS,
        lengths=sizes(
            "800 807 832 850 857 882 900 907 932 950 957 982 1000 1007 1032 1060 1082 1107 1120 "
            "1132 1157 1180 1207 1232 1250 1257 1272 1282 1307 1320 1332 1357 1382 1400 1407 1432 "
            "1457 1482 1500 1507 1532 1557 1582 1600 1607 1632 1657 1682 1700 1707 1732 1757 1782 "
            "1800 1807 1832 1857 1882 1900 1907 1932 1957 1982 2000 2032 2057 2082 2120 2132 2182 "
            "2207 2232 2240 2282 2300 2307 2332 2360 2382 2432 2482 2500 2532 2582 2607 2632 2650 "
            "2682 2732 2782 2800 2832 2847 2882 2932 2982 3000 3032 3082 3150 3182 3282 3350 3382 "
            "3550 3750 4000 4250 4500"
        ),
    ),
    "SPB": Range(
        coefficients=(1918.2, 147160, 0.18935, 265.42),
        ratio_bonus=0.8243,
        largest_diameter=400,
        lowest_speed=100,
        reference_length=3550,
        length_slope=0.1609,
        fitting_allowance=20,
        pulleys=_B_PULLEYS,
        lengths=sizes(
            "1250 1320 1400 1500 1600 1700 1800 1900 2000 2120 2240 2360 2500 2650 2800 3000 3150 "
            "3250 3350 3550 3750 4000 4250 4500 4750 5000 5300 5600 6000 6300 6700 7100 7500 8000"
        ),
    ),
    "SPC": Range(
        coefficients=(3514.9, 399560, 0.35018, 474.16),
        ratio_bonus=2.2381,
        largest_diameter=710,
        lowest_speed=50,
        reference_length=5600,
        length_slope=0.1489,
        fitting_allowance=30,
        pulleys=_C_PULLEYS,
        lengths=sizes(
            "2000 2120 2240 2360 2500 2650 2800 3000 3150 3350 3550 3750 4000 4250 4500 4750 5000 "
            "5300 5600 6000 6300 6700 7100 7500 8000 8500 9000 9500 10000 10600 11200 12500"
        ),
    ),
    "Z": Range(
        coefficients=(305.95, 8294.4, 0.027121, 69.638),
        ratio_bonus=0.0432,
        largest_diameter=112,
        lowest_speed=100,
        reference_length=822,
        length_slope=0.2174,
        fitting_allowance=20,
        inside_offset=22,
        pulleys=_Z_PULLEYS,
        lengths=sizes(
            "422 447 472 497 522 552 582 622 652 692 732 772 822 872 922 972 1022 1082 1142 1202 "
            "1272 1342 1422 1522 1622"
        ),
    ),
    "A": Range(
        coefficients=(789.07, 37303, 0.092032, 151.61),
        ratio_bonus=0.1945,
        largest_diameter=180,
        lowest_speed=100,
        reference_length=1730,
        length_slope=0.2171,
        fitting_allowance=20,
        inside_offset=30,
        pulleys=_A_PULLEYS,
        lengths=sizes(
            "660 700 740 780 830 880 930 980 1030 1090 1150 1210 1280 1350 1430 1530 1630 1730 "
            "1830 1930 2030 2150 2270 2390 2530 2680 2830 3030 3180 3380 3580 3780 4030 4280 4780 "
            "5030"
        ),
    ),
    "B": Range(
        coefficients=(1252.1, 83273, 0.15178, 235.06),
        ratio_bonus=0.4342,
        largest_diameter=280,
        lowest_speed=100,
        reference_length=2280,
        length_slope=0.2171,
        fitting_allowance=20,
        inside_offset=40,
        pulleys=_B_PULLEYS,
        lengths=sizes(
            "940 990 1040 1100 1160 1220 1290 1360 1440 1540 1640 1740 1840 1940 2040 2160 2280 "
            "2400 2540 2690 2840 3040 3190 3390 3590 3790 4040 4290 4540 4790 5040 5340 5640 6040 "
            "6340"
        ),
    ),
    "C": Range(
        coefficients=(2086.6, 195170, 0.25775, 374.71),
        ratio_bonus=1.0177,
        largest_diameter=450,
        lowest_speed=50,
        reference_length=3808,
        length_slope=0.2157,
        fitting_allowance=30,
        inside_offset=58,
        pulleys=_C_PULLEYS,
        lengths=sizes(
            "1558 1658 1758 1858 1958 2058 2178 2298 2418 2558 2858 3058 3208 3408 3608 3808 4058 "
            "4308 4558 4808 5058 5358 5658 6058 6358 6758 7158 7558 8058"
        ),
    ),
    "D": Range(
        coefficients=(3879.0, 560350, 0.49685, 667.07),
        ratio_bonus=2.9221,
        largest_diameter=900,
        lowest_speed=20,
        reference_length=6375,
        length_slope=0.2187,
        fitting_allowance=35,
        inside_offset=75,
        pulleys={},
        lengths=sizes(
            "3225 3425 3625 3825 4075 4325 4575 4825 5075 5375 5675 6075 6375 6775 7175 7575 8075 "
            "8575 9075 9575 10075 11275"
        ),
    ),
}
