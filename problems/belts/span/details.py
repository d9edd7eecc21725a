"""Tables, notes and figures for one span."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from problems.belts.span import figures, sweep
from problems.belts.span.averaging import PAIRS, Averaged, average
from problems.belts.span.evaluation import HIGHEST_MODE, evaluate, speed_grid
from problems.belts.span.inputs import Inputs
from synth import Details, Problem
from synth.authoring import Array, Design, Table

_SPEEDS = 201  # in the table and the figure of the response
_TENSION_ERROR = 0.05  # that the design should bear, as a fraction
_NOTABLE_EXCESS = 1.25  # times its limit: the amplitude after that error which draws a warning
_NOT_RATED = "The belt's strength and life are not checked."


def details(inputs: Inputs, problem: Problem, design: Design) -> Details:
    span = inputs.span(float(design["tension"]), float(design["length"]))
    campbell = figures.campbell_diagram(
        span, inputs.excitations, inputs.lowest_speed, inputs.belt_speed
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
    unloaded = "Grip is not checked, and installation_tension allows for no pull. Give load."
    unchecked = [_NOT_RATED] if inputs.load else [unloaded, _NOT_RATED]
    if not inputs.excitations:
        unchecked.append("Amplitudes are not checked. To check them, give excitations.")
        return Details(unchecked=unchecked, figures=drawn)

    grid = speed_grid(inputs, np.array([span.tension]), np.array([span.length]), _SPEEDS)
    speeds, forced, parametric = _amplitudes(inputs, grid)
    worst = float(speeds[np.argmax(forced + parametric)])
    drawn[0] = figures.span_in_motion(span, worst, design["amplitude"])
    if len(speeds) > 1:
        drawn.insert(2, figures.amplitude_against_speed(speeds, forced, parametric))
    drawn += figures.amplitude_curves(span, inputs.excitations, worst)
    resonances = _resonances(inputs, grid)
    tables: dict[str, Any] = {"resonances": resonances} if resonances else {}
    tables["response"] = {
        "belt_speed": speeds,
        "forced_amplitude": forced,
        "parametric_amplitude": parametric,
    }
    if inputs.lowest_speed == inputs.belt_speed:
        unchecked.append("Only belt_speed is checked. To check a range, give min_belt_speed.")
    notes = [
        *_latent_resonances(inputs, design, worst),
        *_tension_sensitivity(inputs, problem, design),
    ]
    return Details(
        outputs={"worst_speed": worst},
        tables=tables,
        notes=notes,
        unchecked=unchecked,
        figures=drawn,
    )


def _amplitudes(inputs: Inputs, grid: Averaged) -> tuple[Array, Array, Array]:
    """Rising speeds, the tips of resonances among them, and both amplitudes at each."""
    _, speeds, forced = sweep.forced_amplitudes(grid, inputs.excitations)
    order = np.argsort(speeds, kind="stable")
    pumped = sum(sweep.parametric_amplitudes(grid, each)[0] for each in inputs.excitations)
    return speeds[order], forced[order], np.interp(speeds[order], grid.speed[0], pumped)


def _resonances(inputs: Inputs, grid: Averaged) -> Table:
    """Where an excitation meets a natural frequency, or a sum of two that it can pump."""
    speeds, natural = grid.speed[0], grid.modes.frequencies[0] / (2 * np.pi)
    rows = []
    for number, excitation in enumerate(inputs.excitations, 1):
        frequency = excitation.frequency_at(speeds)
        crossings = []
        if excitation.is_forcing:
            crossings += [("forced", str(n + 1), natural[:, n], None) for n in range(HIGHEST_MODE)]
        pumping = grid.zones(frequency, excitation.pulsation).pumping[0] - grid.decay[0]
        crossings += [
            ("parametric", f"{i + 1} and {j + 1}", natural[:, i] + natural[:, j], pumping[:, n])
            for n, (i, j) in enumerate(PAIRS)
        ]
        for kind, mode, target, excess in crossings:
            gap = frequency - target
            speed = np.interp(0.0, gap, speeds)
            if gap[0] < 0 <= gap[-1] and (excess is None or np.interp(speed, speeds, excess) > 0):
                where = {"belt_speed": speed, "frequency": excitation.frequency_at(speed)}
                rows.append({"excitation": number, "kind": kind, "modes": mode, **where})
    return rows


def _latent_resonances(inputs: Inputs, design: Design, worst: float) -> Iterator[str]:
    """What may happen at speeds, or after knocks, that were not evaluated."""
    span = inputs.span(design["tension"], design["length"])
    averaged = average(span, worst)
    for number, excitation in enumerate(inputs.excitations, 1):
        zones = averaged.zones(excitation.frequency_at(worst), excitation.pulsation)
        has_branch = np.any((zones.detuning > 0) & zones.above_threshold)
        if has_branch and not design["parametric_amplitude"]:
            yield (
                f"Excitation {number} lies above a parametric resonance. A slow run-up or a knock "
                "may start a large vibration that then persists."
            )


def _tension_sensitivity(inputs: Inputs, problem: Problem, design: Design) -> Iterator[str]:
    """The least tension is often at the very edge of a resonance."""
    tensions = design["tension"] * (1 + _TENSION_ERROR * np.linspace(-1, 1, 11))
    nearby = evaluate(inputs, {"tension": tensions, "length": np.full(11, design["length"])})
    largest, allowed = nearby["amplitude"].max(), problem.upper_bound("amplitude")
    if allowed and design["amplitude"] <= allowed < largest / _NOTABLE_EXCESS:
        yield (
            f"This tension is at the edge of a resonance: an error of {100 * _TENSION_ERROR:g} % "
            f"in it can raise the amplitude to {largest:.3g} mm. Allow for that under [tolerances]."
        )
