"""Figures of an idler drive."""

from typing import Any

import numpy as np

from problems.belts.idler import cam
from problems.belts.idler.dynamics import orders
from problems.belts.idler.evaluation import NOTABLE_HARMONIC
from problems.belts.idler.inputs import Inputs
from problems.belts.idler.law import Law
from problems.belts.idler.motion import Motion
from problems.belts.idler.path import Layout
from synth import Curve, Figure
from synth.authoring import Columns

_ANGLE = "Angle of the idler (deg)"
_MAX_MARKERS = 72  # a law of more rows is drawn as a line
_CIRCLE = np.exp(2j * np.pi * np.linspace(0, 1, 181))


def _curve(name: str, points: Any, style: str = "line") -> Curve:
    return Curve(name, np.real(points), np.imag(points), style)


def all_figures(
    inputs: Inputs, law: Law | None, layout: Layout, motion: Motion, cycle: Columns
) -> list[Figure]:
    harmonics = motion.rim.harmonics[0]

    def against_angle(title: str, label: str, names: dict[str, str], *more: Curve) -> Figure:
        curves = [Curve(name, cycle["angle"], cycle[key]) for name, key in names.items()]
        return Figure(title, _ANGLE, label, [*curves, *more])

    wanted = []
    if law:
        speeds = inputs.driven_speed * (1 + law.speeds)
        style = "points" if len(speeds) <= _MAX_MARKERS else "dashed"
        wanted = [Curve("Wanted", law.angles, speeds, style)]
    spans = {"Tight span": "tight_stress", "Slack span": "slack_stress"}
    return [
        drive(layout, harmonics, inputs.inset),
        _idler(layout, harmonics, inputs.inset),
        against_angle("Speed of the driven pulley", "Speed (rpm)", {"Simulated": "speed"}, *wanted),
        against_angle("Stresses from the load and the idler", "Stress (MPa)", spans),
        against_angle("Ratio", "Driver's speed over driven", {"Ratio": "ratio"}),
        against_angle("Acceleration", "Acceleration (rad/s²)", {"Driven pulley": "acceleration"}),
        _resonance(inputs, motion),
    ]


def drive(layout: Layout, harmonics: Any, inset: float, with_belt: bool = True) -> Figure:
    distance = layout.centre_distance
    driver, driven = layout.driver_radius * _CIRCLE, distance + layout.driven_radius * _CIRCLE
    pitch_line = layout.centre + cam.rim(layout, harmonics)
    curves = [
        _curve("Pulleys", [*driver, complex(np.nan, np.nan), *driven], "solid"),
        _curve("Idler", layout.centre + cam.rim(layout, harmonics, inset, 180), "solid"),
        _curve("Axles", [0, distance, layout.centre], "points"),
        _curve("Driver", [-0.5j * layout.driver_radius], "label"),
        _curve("Driven", [distance - 0.5j * layout.driven_radius], "label"),
    ]
    if with_belt:
        curves.append(_curve("Belt", _belt(layout, pitch_line)))
    caption = "At angle 0. The pulleys turn clockwise, and the idler bears on the slack span."
    return Figure("The drive", "x (mm)", "y (mm)", curves, to_scale=True, caption=caption)


def _belt(layout: Layout, rim: Any) -> Any:
    """Clockwise from the tight span. `rim` starts at the middle of the wrap, against the belt."""
    back, fraction = -np.pi - layout.straight[0], np.linspace(0, 1, 60)
    first = back - fraction * layout.driver_wrap
    second = back + (1 - fraction) * layout.driven_wrap
    driver = 1j * layout.driver_radius * np.exp(1j * first)
    driven = layout.centre_distance + 1j * layout.driven_radius * np.exp(1j * second)
    half = round(len(rim) * layout.wrap / (4 * np.pi))
    return np.concatenate([driver, rim[np.arange(half, -half - 1, -1)], driven, driver[:1]])


def _idler(layout: Layout, harmonics: Any, inset: float) -> Figure:
    curves = [
        _curve("Rim", cam.rim(layout, harmonics, inset, 360), "solid"),
        _curve("Circle of the same perimeter", (layout.radius - inset) * _CIRCLE, "guide"),
        _curve("Axle", [0], "points"),
    ]
    return Figure("The idler at angle 0", "x (mm)", "y (mm)", curves, to_scale=True)


def _resonance(inputs: Inputs, motion: Motion) -> Figure:
    turning, natural = motion.frequency.item(), motion.drive.natural_frequency.item()
    sizes = np.abs(motion.stretch[0])
    notable = orders(sizes)[sizes >= NOTABLE_HARMONIC * sizes.max()]
    acting = turning * notable if sizes.max() > 1e-9 else []
    frequencies = np.linspace(0.02, 1, 400) * max(2 * natural, 1.2 * max([turning, *acting]))

    def swing(at: Any) -> Any:
        response = motion.drive.respond(np.asarray(at), 1.0)
        return 100 * np.abs(response.driven_speed[0]) / inputs.driven_speed

    return Figure(
        "Resonance of the pulleys on the belt",
        "Frequency (Hz)",
        "Swing for 1 mm of stretch (%)",
        [
            Curve("Response", frequencies, swing(frequencies)),
            Curve("The idler's harmonics", acting, swing(acting), "points"),
        ],
        caption=f"The natural frequency is {natural:.4g} Hz.",
    )
