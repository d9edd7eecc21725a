"""The toothed belts that ship: each family's figures, and where they are from.

Each table of a rubber belt's pulls is fitted to lie nowhere above its maker's full table. The HTD
3M and 5M belts lie below two makers' tables; Optibelt's are too coarse to use below 200 rpm.
"""

from functools import partial
from typing import Any, Literal, TypeAlias

from problems.belts.stock import sizes
from problems.belts.toothed.family import Family, Width
from synth.authoring import Array

FamilyName: TypeAlias = Literal[
    "GT2 3M", "GT2 5M", "HTD 3M", "HTD 5M", "HTD 8M", "HTD 14M", "T5", "T10", "AT5", "AT10"
]

_GATES = (
    "Gates, Light Power and Precision Drive Design Manual, as transcribed by everycalc (2024): "
    "ratings of the GT2 and HTD belts of 3 and 5 mm."
)
_GATES_RANGE = "Gates, catalogue E14/20054 (2007): lengths of the GT belts."
_OPTIBELT = (
    "Optibelt, Technical Manual: Rubber Timing Belt Drives (print 0616): ratings, lengths, masses "
    "and pulleys of the OMEGA belts, which replace its HTD; and the tension to fit at."
)
_CONTINENTAL = (
    "Mulco, catalogue of Continental's Synchroflex belts and of Brecoflex (undated), pages 38 to "
    "105: ratings, cord limits, lengths and masses of the T and AT belts."
)
_CHIARAVALLI = (
    "Chiaravalli Trasmissioni, catalogue (undated): stock pulleys for GT, T and AT belts."
)

_NONE = sizes("")
_GT_PULLEYS = sizes("12 15 16 18 20 22 24 26 28 30 32 36 40 44 48 60 72")
_GT_3_PULLEYS = sizes("18 20 22 26 28 30 32 36 40 44 48 60 72")
_HTD_PULLEYS = sizes("10 12 14 15 16 18 20 21 22 24 26 28 30 32 36 40 44 48 60 72")
_HTD_5_15_PULLEYS = sizes(
    "14 15 16 18 20 21 22 24 26 28 30 32 34 36 38 40 44 48 56 60 64 72 80 90 112 136 150"
)
_HTD_8_PULLEYS = sizes("22 24 26 28 30 32 34 36 38 40 44 48 56 64 72 80 90 112 144 168 192")
_HTD_14_PULLEYS = sizes("28 29 30 32 34 36 38 40 44 48 56 64 72 80 90 112 144 168 192 216")
_T_5_PULLEYS = sizes("10 12 14 15 16 18 19 20 22 24 25 26 27 28 30 32 36 40 42 44 48 60")
_T_10_PULLEYS = sizes("12 14 15 16 18 19 20 22 24 25 26 27 28 30 32 36 40 44 48 60")
_T_10_WIDE_PULLEYS = _T_10_PULLEYS[_T_10_PULLEYS >= 18]


def _steps(first: float, lengths: str) -> dict[int, float]:
    """A length factor that rises by 0.05 at each of these lengths."""
    return {int(length): first + step / 20 for step, length in enumerate([0, *sizes(lengths)])}


_rubber = partial(Family, is_rubber=True, tooth_stiffness=5.5)  # as the paper's rubber belt
_gt = partial(
    _rubber,
    sources=(_GATES, _GATES_RANGE, _CHIARAVALLI),
    assumed="mass, cord stiffness and tooth stiffness",
)
_htd = partial(_rubber, assumed="cord stiffness and tooth stiffness")

_RUBBER = [
    _gt(
        name="GT2 3M",
        designation="{length:g}-3MGT-{width:g}",
        pulley_designation="{teeth}-3MR-{width:g}",
        pitch=3,
        cord_offset=0.381,
        cord_stiffness=5000,
        mass_per_area=2.5,
        widths=[
            Width(6, 2 / 3, _NONE),
            Width(9, 1, _GT_3_PULLEYS),
            Width(15, 5 / 3, _GT_3_PULLEYS),
        ],
        lengths=sizes(
            "105 120 135 144 150 165 174 180 186 192 195 204 210 216 225 231 234 240 243 246 252 "
            "255 267 270 276 282 285 288 294 300 303 309 312 324 330 339 354 357 360 363 375 384 "
            "387 390 393 399 408 420 426 450 456 480 483 489 495 501 510 513 522 537 540 552 561 "
            "564 570 582 588 600 621 630 657 750 840 849 897 1587 1692"
        ),
        teeth=(16, 24, 28, 30, 45, 80),
        pulls={
            10: (300, 329, 308, 338, 346, 344),
            100: (219, 247, 233, 256, 264, 262),
            1000: (133, 161, 153, 170, 178, 176),
            3200: (88, 116, 111, 124, 132, 128),
            6000: (64, 91, 88, 100, 105, 95),
            10_000: (43, 70, 68, 77, 78, 57),
        },
        least_teeth={10_000: 16},
        length_factors=_steps(0.7, "140 165 195 231 272 320 377 443 522 615 725 854 1007 1146"),
    ),
    _gt(
        name="GT2 5M",
        designation="{length:g}-5MGT-{width:g}",
        pulley_designation="{teeth}-5MR-{width:g}",
        pitch=5,
        cord_offset=0.5715,
        cord_stiffness=12_000,
        mass_per_area=3.9,
        widths=[Width(9, 0.6, _GT_PULLEYS), Width(15, 1, _GT_PULLEYS), Width(25, 5 / 3, _NONE)],
        lengths=sizes(
            "200 225 250 265 275 280 285 300 325 330 340 350 360 375 400 410 415 425 450 460 475 "
            "490 500 510 525 530 540 550 600 625 650 665 700 750 775 800 850 860 900 950 980 1000 "
            "1050 1150 1270 1500 2100 2440"
        ),
        teeth=(18, 24, 40, 80),
        pulls={
            10: (600, 717, 830, 922),
            100: (460, 578, 698, 786),
            1000: (309, 427, 549, 631),
            3200: (231, 347, 468, 523),
            6000: (185, 297, 406, 427),
            10_000: (140, 244, 334, 272),
        },
        least_teeth={10_000: 18},
        length_factors=_steps(0.65, "235 285 343 410 493 593 713 855 1030 1240 1488 1790 1980"),
    ),
    _htd(
        name="HTD 3M",
        sources=(_GATES, _OPTIBELT),
        designation="{length:g}-3M-{width:g}",
        pulley_designation="{teeth}-3M-{width:g}",
        pitch=3,
        cord_offset=0.381,
        cord_stiffness=5000,
        mass_per_area=2.4,
        widths=[
            Width(width, factor, _HTD_PULLEYS)
            for width, factor in ((6, 0.609), (9, 1), (15, 1.847))
        ],
        lengths=sizes(
            "111 129 141 144 150 159 165 168 171 174 177 180 183 186 192 195 201 204 207 210 213 "
            "216 225 240 246 252 255 267 276 285 288 291 294 300 312 315 318 330 333 336 339 345 "
            "357 363 366 384 390 411 420 426 447 462 474 480 486 495 501 513 519 522 525 531 537 "
            "558 564 570 582 597 600 606 615 633 669 675 711 738 753 804 816 843 882 888 945 1062 "
            "1071 1263 1569 1863"
        ),
        teeth=(10, 20, 32, 50, 80),
        pulls={
            200: (113, 133, 154, 190, 190),
            500: (89, 106, 122, 139, 142),
            1450: (63, 79, 88, 103, 104),
            5000: (48, 59, 64, 67, 65),
            10_000: (48, 39, 50, 44, 35),
        },
        least_teeth={10_000: 10},
        length_factors=_steps(0.7, "140 165 195 231 272 320 401 443 601 615"),
    ),
    _htd(
        name="HTD 5M",
        sources=(_GATES, _OPTIBELT),
        designation="{length:g}-5M-{width:g}",
        pulley_designation="{teeth}-5M-{width:g}",
        pitch=5,
        cord_offset=0.5715,
        cord_stiffness=12_000,
        mass_per_area=3.5,
        widths=[
            Width(9, 1, _HTD_PULLEYS),
            Width(15, 1.87, _HTD_5_15_PULLEYS),
            Width(25, 3.38, _HTD_PULLEYS),
        ],
        lengths=sizes(
            "120 180 225 255 265 270 275 280 295 300 305 325 330 340 345 350 360 365 370 375 385 "
            "400 415 420 425 450 460 475 490 500 520 525 535 540 550 560 565 575 580 600 610 615 "
            "620 625 630 635 640 645 650 655 665 670 700 710 720 740 750 755 775 790 800 825 830 "
            "835 850 860 890 900 925 935 940 950 965 975 980 1000 1025 1035 1050 1100 1125 1135 "
            "1200 1270 1380 1400 1420 1425 1500 1595 1690 1790 1800 1870 1895 2000 2110 2250 2350 "
            "2525"
        ),
        teeth=(14, 18, 28, 48, 80),
        pulls={
            200: (185, 198, 227, 278, 285),
            500: (152, 157, 175, 209, 214),
            1450: (116, 122, 134, 153, 156),
            3600: (94, 97, 104, 113, 105),
            6000: (85, 84, 88, 86, 63),
            10_000: (71, 69, 66, 48, 23),
        },
        least_teeth={10_000: 14},
        length_factors=_steps(0.65, "235 285 343 441 493 593 713 855 1030 1240 1488"),
    ),
    _htd(
        name="HTD 8M",
        sources=(_OPTIBELT,),
        designation="{length:g}-8M-{width:g}",
        pulley_designation="{teeth}-8M-{width:g}",
        pitch=8,
        cord_offset=0.686,
        cord_stiffness=20_000,
        mass_per_area=5.8,
        widths=[
            Width(width, factor, _HTD_8_PULLEYS)
            for width, factor in ((20, 1), (30, 1.58), (50, 2.73), (85, 4.74))
        ],
        lengths=sizes(
            "288 320 352 376 416 424 480 512 520 536 560 576 584 600 608 624 632 640 656 680 712 "
            "720 760 776 784 800 824 840 848 856 880 896 912 920 936 960 968 976 1000 1040 1056 "
            "1064 1080 1096 1120 1128 1160 1168 1184 1200 1216 1224 1248 1256 1280 1304 1320 1328 "
            "1344 1360 1392 1400 1424 1432 1440 1480 1520 1552 1584 1600 1680 1696 1728 1760 1800 "
            "1896 1904 1936 2000 2080 2104 2240 2248 2272 2400 2504 2600 2800 3048 3280 3600"
        ),
        teeth=(22, 26, 30, 38, 56, 80),
        pulls={
            200: (511, 613, 725, 1032, 1024, 991),
            600: (511, 580, 695, 925, 917, 877),
            1450: (511, 513, 631, 835, 815, 766),
            3000: (511, 513, 565, 743, 696, 595),
            6000: (0, 0, 497, 589, 508, 374),
        },
        least_teeth={3000: 22, 3500: 30, 4000: 32, 4500: 34, 5000: 36, 6000: 38},
        length_factors={0: 0.8, 601: 0.9, 881: 1, 1201: 1.1, 1761: 1.2},
    ),
    _htd(
        name="HTD 14M",
        sources=(_OPTIBELT,),
        designation="{length:g}-14M-{width:g}",
        pulley_designation="{teeth}-14M-{width:g}",
        pitch=14,
        cord_offset=1.397,
        cord_stiffness=35_000,
        mass_per_area=10,
        widths=[
            *(
                Width(width, factor, _HTD_14_PULLEYS)
                for width, factor in ((40, 1), (55, 1.5), (85, 2.5), (115, 3.47))
            ),
            Width(170, 5.28, _NONE),
        ],
        lengths=sizes(
            "966 1092 1190 1344 1400 1456 1512 1610 1680 1778 1890 2100 2310 2450 2590 2800 3150 "
            "3360 3500 3850 4326 4578"
        ),
        teeth=(28, 32, 38, 56, 80),
        pulls={
            200: (2602, 3080, 3778, 3976, 3964),
            500: (2190, 2571, 2997, 3091, 3168),
            1000: (1775, 2062, 2368, 2334, 2242),
            2000: (1224, 1442, 1674, 1431, 1045),
            3500: (1224, 1039, 971, 473, 0),
        },
        least_teeth={3500: 28},
        length_factors={0: 0.8, 1191: 0.9, 1611: 0.95, 1891: 1, 2451: 1.05, 3151: 1.1},
    ),
]


def _polyurethane(
    name: str,
    *,
    tooth_forces: tuple[float, ...],
    cord_limits: dict[int, int],
    pulleys: dict[int, Array],
    least_teeth: int,
    **figures: Any,
) -> Family:
    """`tooth_forces` are in N per cm of width and per tooth. The dicts are by width."""
    speeds = (0, 40, 100, 300, 800, 1500, 3000, 6000, 10_000)
    widest = max(cord_limits)
    return Family(
        name=name,
        sources=(_CONTINENTAL, _CHIARAVALLI),
        designation=f"{{width:g}} {name}/{{length:g}}",
        pulley_designation=f"{name}/{{teeth}} for {{width:g}} mm",
        is_rubber=False,
        cord_stiffness=cord_limits[widest] / widest / 0.004,  # Elatech's stretch 0.4 % at the limit
        tooth_stiffness=15,
        assumed="cord stiffness and tooth stiffness",
        widths=[
            Width(width, width / 10, pulleys.get(width, _NONE), limit)
            for width, limit in cord_limits.items()
        ],
        teeth=(least_teeth,),
        pulls={speed: (12 * force,) for speed, force in zip(speeds, tooth_forces, strict=True)},
        least_teeth={speeds[-1]: least_teeth},
        length_factors={0: 1},
        **figures,
    )


_polyurethane_5 = partial(_polyurethane, pitch=5, pulleys=dict.fromkeys((10, 16, 25), _T_5_PULLEYS))
_polyurethane_10 = partial(
    _polyurethane,
    pitch=10,
    cord_offset=0.925,
    pulleys={16: _T_10_PULLEYS, 25: _T_10_PULLEYS, 32: _T_10_WIDE_PULLEYS, 50: _T_10_WIDE_PULLEYS},
)

_POLYURETHANE = [
    _polyurethane_5(
        "T5",
        cord_offset=0.425,
        mass_per_area=2.4,
        tooth_forces=(24, 22.89, 21.69, 19.29, 16.55, 14.6, 12.36, 10.06, 8.36),
        cord_limits={10: 330, 16: 570, 25: 930, 32: 1200, 50: 1920},
        least_teeth=10,
        lengths=sizes(
            "200 215 220 225 240 245 255 260 270 280 295 305 330 340 355 365 370 390 400 410 420 "
            "435 455 480 500 510 525 545 560 575 610 620 630 660 690 720 750 755 780 800 815 840 "
            "850 860 900 945 990 1040 1075 1100 1215 1380 1400 1500 1600 1700 1800 1900 2000 2120 "
            "2240 2360 2500 2650 2800 3000 3150 3350 3550 3750 4000 4250 4500 4750 5000"
        ),
    ),
    _polyurethane_10(
        "T10",
        mass_per_area=4.8,
        tooth_forces=(50.5, 47.6, 44.71, 39.02, 32.33, 27.54, 22.15, 16.54, 12.39),
        cord_limits={16: 1200, 25: 2000, 32: 2700, 50: 4300, 75: 6600, 100: 8800},
        least_teeth=12,
        lengths=sizes(
            "500 530 560 600 610 630 660 690 700 720 780 810 840 880 890 920 960 970 980 990 1010 "
            "1080 1150 1210 1240 1250 1320 1350 1390 1400 1420 1460 1500 1560 1610 1750 1780 1880 "
            "1960 2250 2360 2500 2650 2800 3000 3100 3150 3350 3750 4000 4250 4500 4750 5000 5300 "
            "5600 6000 6300 6700 7100 7500 8000 9000"
        ),
    ),
    _polyurethane_5(
        "AT5",
        cord_offset=0.61,
        mass_per_area=3.4,
        tooth_forces=(35.3, 34.5, 33.5, 30.9, 26.8, 23.5, 19.42, 15, 11.63),
        cord_limits={10: 700, 16: 1260, 25: 2030, 32: 2660, 50: 4200},
        least_teeth=15,
        lengths=sizes(
            "225 255 260 280 300 330 340 375 390 420 450 455 480 490 500 525 545 600 610 620 630 "
            "660 670 690 710 720 750 780 825 860 875 900 920 975 1050 1125 1230 1500 1750 2000"
        ),
    ),
    _polyurethane_10(
        "AT10",
        mass_per_area=6.3,
        tooth_forces=(73.5, 71.31, 68.61, 62.02, 52.13, 44.24, 34.45, 24.17, 16.3),
        cord_limits={16: 2000, 25: 3500, 32: 4750, 50: 7750, 75: 12_000, 100: 16_000},
        least_teeth=15,
        lengths=sizes(
            "400 500 530 560 580 600 610 630 660 700 720 730 780 800 810 840 850 880 890 920 960 "
            "970 980 1000 1010 1050 1080 1100 1150 1200 1210 1240 1250 1280 1300 1320 1350 1360 "
            "1400 1420 1480 1500 1530 1600 1700 1720 1800 1860 1900 1940 2000 2120 2240 2360 2500 "
            "2650 2800 3000 3150 3350 3550 3750 4000 4250 4500 4750 5000 5300 5600 6000 6300 6700 "
            "7100 7500 8000 9000"
        ),
    ),
]

FAMILIES = {family.name: family for family in (*_RUBBER, *_POLYURETHANE)}
