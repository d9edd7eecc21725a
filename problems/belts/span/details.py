"""Tables, notes and figures for one span."""

from collections.abc import Iterator

import numpy as np

from problems.belts.span import figures, sweep
from problems.belts.span.averaging import PAIRS, Averaged, average
from problems.belts.span.inputs import Inputs
from problems.belts.span.rating import HIGHEST_MODE, evaluate, speed_grid
from synth import Details, Problem
from synth.authoring import Array, Design, Table

_SPEEDS = 201
_TENSION_ERROR = 0.05


def details(inputs: Inputs, problem: Problem, design: Design) -> Details:
    span = inputs.span(float(design["tension"]), float(design["length"]))
    campbell = figures.frequencies_against_speed(
        span, inputs.sources, inputs.lowest_speed, inputs.belt_speed
    )
    if design["speed_ratio"] >= 1:
        note = (
            f"The belt's speed of {inputs.belt_speed:g} m/s is at or above the critical speed of "
            f"{design['critical_speed']:.5g} m/s, so the span cannot stay straight. Its "
            "frequencies are given as 0, and any amplitude as its length. Raise the tension."
        )
        return Details(notes=[note], figures=[campbell])

    drawn = [figures.span_in_motion(span, inputs.belt_speed), campbell]
    drawn.append(figures.complex_modes(span, inputs.belt_speed))
    notes = [] if inputs.load else ["Grip is not checked. To check it, give load."]
    if not inputs.excitations:
        notes.append("Amplitudes are not checked. To check them, give excitations.")
        return Details(notes=notes, figures=drawn)

    grid = speed_grid(inputs, np.array([span.tension]), np.array([span.length]), _SPEEDS)
    speeds, forced, parametric = _amplitudes(inputs, grid)
    worst = float(speeds[np.argmax(forced + parametric)])
    drawn[0] = figures.span_in_motion(span, worst, design["amplitude"])
    if len(speeds) > 1:
        drawn.insert(2, figures.amplitude_against_speed(speeds, forced, parametric))
    drawn += figures.amplitude_curves(span, inputs.sources, worst)
    response = [
        {"belt_speed": speed, "forced_amplitude": one, "parametric_amplitude": other}
        for speed, one, other in zip(speeds, forced, parametric, strict=True)
    ]
    tables = {"resonances": _resonances(inputs, grid), "response": response}
    return Details(
        outputs={"worst_speed": worst},
        tables={name: table for name, table in tables.items() if table},
        notes=[*notes, *_cautions(inputs, design, worst), *_cliff(inputs, problem, design)],
        figures=drawn,
    )


def _amplitudes(inputs: Inputs, grid: Averaged) -> tuple[Array, Array, Array]:
    _, speeds, forced = sweep.forced_amplitudes(grid, inputs.sources)
    order = np.argsort(speeds, kind="stable")
    pumped = sum(sweep.parametric_amplitudes(grid, source)[0] for source in inputs.sources)
    return speeds[order], forced[order], np.interp(speeds[order], grid.speed[0], pumped)


def _resonances(inputs: Inputs, grid: Averaged) -> Table:
    """Where an excitation meets a natural frequency, or a sum of two that it can pump."""
    speeds, natural = grid.speed[0], grid.modes.frequencies[0] / (2 * np.pi)
    rows = []
    for number, source in enumerate(inputs.sources, 1):
        frequency = source.frequency(speeds)
        meetings = []
        if source.runout or source.force:
            meetings += [("forced", str(n + 1), natural[:, n], None) for n in range(HIGHEST_MODE)]
        pumping = grid.zones(frequency, source.pulsation)[1][0] - grid.decay[0]
        meetings += [
            ("parametric", f"{i + 1} and {j + 1}", natural[:, i] + natural[:, j], pumping[:, n])
            for n, (i, j) in enumerate(PAIRS)
        ]
        for kind, mode, target, excess in meetings:
            gap = frequency - target
            speed = np.interp(0.0, gap, speeds)
            if gap[0] < 0 <= gap[-1] and (excess is None or np.interp(speed, speeds, excess) > 0):
                where = {"belt_speed": speed, "frequency": source.frequency(speed)}
                rows.append({"excitation": number, "kind": kind, "modes": mode, **where})
    return rows


def _cautions(inputs: Inputs, design: Design, worst: float) -> Iterator[str]:
    """What may happen at speeds, or after knocks, that were not rated."""
    span = inputs.span(design["tension"], design["length"])
    if inputs.lowest_speed == inputs.belt_speed:
        yield "Only belt_speed is checked. To check a range, give min_belt_speed."
    averaged = average(span, worst)
    for number, source in enumerate(inputs.sources, 1):
        detuning, pumping, decay, _ = averaged.zones(source.frequency(worst), source.pulsation)
        if not design["parametric_amplitude"] and np.any((detuning > 0) & (pumping > decay)):
            yield (
                f"Excitation {number} lies above a parametric resonance. A slow run-up or a knock "
                "may start a large vibration that then persists."
            )


def _cliff(inputs: Inputs, problem: Problem, design: Design) -> Iterator[str]:
    """The least tension is often at the very edge of a resonance."""
    tensions = design["tension"] * (1 + _TENSION_ERROR * np.linspace(-1, 1, 11))
    nearby = evaluate(inputs, {"tension": tensions, "length": np.full(11, design["length"])})
    largest, limit = nearby["amplitude"].max(), problem.limits.get("amplitude")
    if limit and limit.max and design["amplitude"] <= limit.max < largest / 1.25:
        yield (
            f"This tension is at the edge of a resonance: an error of {100 * _TENSION_ERROR:g} % "
            f"in it can raise the amplitude to {largest:.3g} mm. Allow for that under [tolerances]."
        )
