"""Small gearboxes of each kind, solved once."""

from functools import cache

from tests.problems.gears.pairs import solved
from tests.problems.gears.reducer.duties import FEW, L, P, S, reducer, small

PLAY = {"backlash": 0.1}
_GEARS = [{"ratio": 2.6, "hours": 5}, {"ratio": 1.0, "hours": 50}, {"ratio": -2.8, "hours": 0.5}]
_BOX = {"torque": 80, "speed": 3000, "gears": _GEARS, "modules": [2.5], "helix_angles": [20]}
_BOX |= PLAY | {"ratio_tolerance": 5, "centre_distance": 80}
_STEPPED = {"planets": 3, "sun_teeth": 22, "planet_teeth": 47, "small_planet_teeth": 23}
_STEPPED |= {"ring_teeth": 92, "module": 1, "face_width": 14, "ring_face_width": 21}
_STEPPED |= {"sun_shift": 0.4, "planet_shift": 0.1, "small_planet_shift": 0.3, "helix_angle": 10}
_STOCK = [
    {"designation": f"<{teeth}{hand[0]}>", "teeth": teeth, "module": 2, "face_width": width}
    | {"helix_angle": 15, "hand": hand}
    for teeth, width, hand in ((30, 25, "left"), (60, 20, "right"))
]
KINDS = {
    "layshaft": lambda: solved(_BOX | {"shafts": {}}, {}, "layshaft-gearbox"),
    "two shafts": lambda: solved(_BOX | {"shafts": {}}, {}, "two-shaft-gearbox"),
    "gears alone": lambda: solved(_BOX, {}, "layshaft-gearbox"),
    "coaxial": lambda: small(PLAY | {"shafts": {}, "coaxial": True}),
    "planets first": lambda: reducer(
        PLAY | FEW | {"stages": [L, P], "ratio": 12, "shafts": {}},
        {"stage_1_planets": 4, "stage_1_sun_teeth": 23, "stage_2_pinion_teeth": 27},
    ),
    "stepped": lambda: reducer(
        PLAY | {"torque": 5, "life": 100, "ratio": None, "stages": [S]},
        {f"stage_1_{name}": value for name, value in _STEPPED.items()},
    ),
    "stock": lambda: reducer(
        PLAY
        | {"torque": 20, "ratio": 2, "stages": [P], "stock_gears": _STOCK, "shafts": {}}
        | {"material": {"kind": "case-hardened"}, "accuracy_grade": 7}
    ),
}


@cache
def gearbox(kind):
    return KINDS[kind]()
