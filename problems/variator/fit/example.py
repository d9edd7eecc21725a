"""The template's runs: launches of its own car, simulated with some noise.

They were made with a shift resistance of 60 kN/mm, a clamping loss of 0.6 mm, a thrust factor of
0.7, frictions of 0.15 in the helix and 0.5 in the clutch, and a drag area of 1.1 m².
"""

from collections.abc import Sequence

_STEP = 0.25  # s
# The engine's and the wheels' speeds in rpm, with a helix of 28° and one of 42°.
_ENGINE_28 = (
    *(1800, 2340, 2690, 2800, 2940, 3240, 3430, 3550, 3560, 3580, 3510),
    *(3450, 3400, 3340, 3290, 3250, 3220, 3180, 3160, 3120, 3100),
)
_WHEELS_28 = (
    *(0, 2, 24, 63, 99, 117, 136, 160, 185, 207, 230),
    *(252, 271, 288, 305, 317, 335, 346, 358, 372, 383),
)
_ENGINE_42 = (
    *(1800, 2360, 2680, 2800, 2980, 3250, 3420, 3490, 3480, 3430, 3390),
    *(3330, 3260, 3200, 3160, 3100, 3090, 3060, 3010, 3000, 2970),
)
_WHEELS_42 = (
    *(0, 2, 24, 66, 102, 118, 143, 170, 195, 221, 242),
    *(264, 282, 301, 316, 330, 342, 359, 370, 381, 392),
)


def _log(engine: Sequence[int], wheels: Sequence[int]) -> list[dict[str, float]]:
    return [
        {"time": _STEP * row, "engine_speed": speed, "wheel_speed": wheels[row]}
        for row, speed in enumerate(engine)
    ]


EXAMPLE_TUNE = {
    "flyweight_mass": 0.85,
    "driver_preload": 1300,
    "driver_stiffness": 13,
    "driven_preload": 700,
    "driven_stiffness": 10,
    "helix_angle": 28,
}
EXAMPLE_RUNS = [
    {"log": _log(_ENGINE_28, _WHEELS_28)},
    {"helix_angle": 42, "log": _log(_ENGINE_42, _WHEELS_42)},
]
