"""Figures of a running span."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from problems.belts.span import averaging, modes
from problems.belts.span.inputs import Excitation
from problems.belts.span.modes import STATIONS, Span
from synth import Curve, Figure

_SPEED = "Belt speed (m/s)"


def _joined(rows: Any) -> Any:
    """Rows as one curve, broken between them."""
    return np.column_stack([rows, np.full(len(rows), np.nan)]).ravel()


def span_in_motion(span: Span, speed: float, amplitude: float = 0.0) -> Figure:
    height = span.length / 12
    phases = np.exp(2j * np.pi * np.arange(12) / 12)[:, None]
    shapes = height * (phases * modes.mode_shapes(span, speed)[0]).real
    x = span.length * STATIONS
    size = f" The largest amplitude in service is {amplitude:.3g} mm." if amplitude else ""
    return Figure(
        "The span in its first mode",
        "Along the span (mm)",
        "Deflection (mm)",
        [
            Curve("Twelve instants of a cycle", _joined(np.tile(x, (12, 1))), _joined(shapes)),
            Curve("", x[[0, -1]], [0, 0], "guide"),
            Curve("Pulleys", x[[0, -1]], [0, 0], "points"),
        ],
        to_scale=True,
        caption=f"The belt runs to the right at {speed:.3g} m/s. The deflection is drawn "
        f"{height:.3g} mm high, to show its shape.{size}",
    )


def campbell_diagram(
    span: Span, excitations: Sequence[Excitation], lowest: float, highest: float
) -> Figure:
    critical = float(modes.critical_speed(span))
    end = min(critical, 1.5 * highest or critical)
    speeds = np.linspace(0, modes.SUBCRITICAL * end, 81)
    natural = modes.natural_frequencies(span, speeds)
    fastest = max((each.frequency_at(highest) for each in excitations), default=0.0)
    count = int(np.clip(np.sum(natural[speeds <= highest][-1] < fastest) + 1, 3, 6))
    curves = [Curve(f"Mode {n + 1}", speeds, natural[:, n]) for n in range(count)]
    ends = np.array([0, max(end, highest)])
    for number, excitation in enumerate(excitations, 1):
        frequencies = excitation.frequency_at(ends)
        if excitation.is_forcing:
            curves.append(Curve(f"Excitation {number}", ends, frequencies, "dashed"))
        if excitation.pulsation:
            curves.append(Curve(f"Half of pulsation {number}", ends, frequencies / 2, "dashed"))
    top = natural[0, count - 1]
    bounds = _joined([[lowest] * 2, [highest] * 2]), _joined([[0, top]] * 2)
    return Figure(
        "Frequencies and excitations against speed",
        _SPEED,
        "Frequency (Hz)",
        [*curves, Curve("Speeds in service", *bounds, "guide")],
        caption="The span resonates where a dashed line crosses a mode. A pulsation also pumps "
        f"two modes where its half lies midway between them. Critical speed: {critical:.4g} m/s.",
    )


def complex_modes(span: Span, speed: float) -> Figure:
    x, curves = span.length * STATIONS, []
    for number, shape in enumerate(modes.mode_shapes(span, speed)[:2], 1):
        curves.append(Curve(f"Mode {number}", x, shape.real))
        curves.append(Curve(f"Mode {number}", x, -shape.imag, "dashed"))
    return Figure(
        "Complex modes",
        "Along the span (mm)",
        "Deflection over its largest",
        curves,
        caption=f"At {speed:g} m/s. Dashed: a quarter of a cycle later. A running span never "
        "passes through the straight line all at once.",
    )


def amplitude_against_speed(speeds: Any, forced: Any, parametric: Any) -> Figure:
    kinds = {"Forced": forced, "Parametric": parametric}
    return Figure(
        "Amplitude against speed",
        _SPEED,
        "Amplitude (mm)",
        [Curve(name, speeds, values) for name, values in kinds.items()],
        caption="The largest anywhere along the span, as the speed rises slowly.",
    )


def amplitude_curves(
    span: Span, excitations: Sequence[Excitation], speed: float
) -> Iterator[Figure]:
    """For each excitation, the resonance of the mode that is nearest to it."""
    natural = modes.natural_frequencies(span, speed)
    axes = ("Frequency of the excitation (Hz)", "Amplitude (mm)")
    window = natural[0] * np.linspace(-0.3, 0.4, 701)
    for number, excitation in enumerate(excitations, 1):
        acting = excitation.frequency_at(speed)
        caption = f"At {speed:.3g} m/s, where excitation {number} is at {acting:.4g} Hz."
        if excitation.is_forcing:
            mode = int(np.abs(natural - acting).argmin()) + 1
            near = natural[mode - 1] + window
            upper, unstable, lower = averaging.forced_branches(
                span, speed, near, runout=excitation.runout, force=excitation.force
            )
            # The upper branch ends where the lower one is left alone.
            ends = np.flatnonzero(np.isfinite(lower[:-1]) & np.isnan(lower[1:])) + 1
            lower[ends], upper[ends] = upper[ends], np.nan
            curves = _branches(near, [upper, lower], unstable)
            curves.append(_backbone(span, speed, mode, np.nanmax(upper), 1))
            title = f"Resonance of mode {mode} with excitation {number}"
            yield Figure(title, *axes, curves, caption=caption)
        mode = int(np.abs(2 * natural - acting).argmin()) + 1
        near = 2 * natural[mode - 1] + window
        stable, unstable = averaging.parametric_branches(
            span, speed, near, excitation.pulsation, mode
        )
        if np.isfinite(stable).any():
            zone = np.isfinite(stable) & np.isnan(unstable)
            straight = np.where(zone, np.nan, 0.0)
            curves = _branches(near, [stable, straight], np.where(zone, 0.0, unstable))
            curves.append(_backbone(span, speed, mode, np.nanmax(stable), 2))
            title = f"Parametric resonance of mode {mode} with excitation {number}"
            yield Figure(title, *axes, curves, caption=caption)


def _branches(frequencies: Any, stable: list[Any], unstable: Any) -> list[Curve]:
    curves = [Curve("Stable", _joined([frequencies] * len(stable)), _joined(stable))]
    if np.isfinite(unstable).any():
        curves.append(Curve("Unstable", frequencies, unstable, "dashed"))
    return curves


def _backbone(span: Span, speed: float, mode: int, height: float, multiple: int) -> Curve:
    sizes = np.linspace(0, 1.05 * height, 40)
    frequencies = multiple * averaging.backbone(span, speed, sizes, mode)
    return Curve("Backbone" if multiple == 1 else "Backbone, doubled", frequencies, sizes, "guide")
