"""What an engineer should know about one variator design, and when it cannot be trusted."""

from collections.abc import Iterator

import numpy as np

from problems.variator import kernel
from problems.variator.dynamics import HIGH, LOW, SHIFTING
from problems.variator.engine_inputs import Engine
from problems.variator.forces import RPM
from problems.variator.run import Run
from synth import InputError, Problem

_DISAGREEMENT = 0.05  # between a curve's power and its torque times its speed
_BELOW_CURVE = 0.995  # of the curve's first speed: any lower, and the engine has left it
_OVERRUN = 1.01  # of the cut speed: any higher, and the vehicle drives the engine
_BACKSHIFT = 0.01  # the share of the travel that counts as shifting back
_VISIBLE_SCATTER = 1e-3  # mm, of a measured cam
_TYRE_GRIP = 7.0  # m/s²: about the most that one driven axle gives


def check_curve_covers(run: Run) -> None:
    """Refuse a launch that uses the engine where its torque is not known."""
    engine, speeds = run.machine.inputs.engine, run.history["engine_speed"]
    first, last = engine.torque.speed[[0, -1]]
    covers = f"covers {first:.0f} to {last:.0f} rpm, but"
    if engine.is_open_ended and run.outputs["max_engine_speed"] > last:
        reached = run.history["speed"][np.argmax(speeds >= min(last, speeds.max()))]
        raise InputError(
            f"{covers} the engine runs past that at {reached:.3g} m/s, before the last target. "
            "Extend the curve, or give engine.max_speed if a limiter cuts in there.",
            "inputs.engine.curve",
        )
    if speeds.min() < _BELOW_CURVE * first and engine.torque.torque[0] > 0:
        raise InputError(
            f"{covers} the load pulls the engine down to {speeds.min():.0f} rpm. Extend the curve, "
            "or fit lighter weights or stronger springs.",
            "inputs.engine.curve",
        )


def notes(run: Run, problem: Problem) -> Iterator[str]:
    reserve = run.outputs.get("clutch_reserve", 0)
    if reserve < 0 and "clutch_reserve" not in problem.valid_range:
        yield (
            f"Warning: the clutch would slip, as its shoes carry up to {-reserve:.3g} N*m too "
            "little. The model holds it closed, so these times need a self-locking clutch. To rule "
            "that out, keep min_shift_speed above clutch.engagement_speed under [limits]."
        )
    yield from _missed_targets(run)
    yield from _shift_notes(run)
    yield from _engine_notes(run)
    yield from _cam_notes(run)


def _format_distinctly(first: float, second: float) -> tuple[str, str]:
    """With enough digits to differ.

    >>> _format_distinctly(10, 9.99981)
    ('10', '9.9998')
    """
    digits = next((n for n in range(4, 9) if f"{first:.{n}g}" != f"{second:.{n}g}"), 9)
    return f"{first:.{digits}g}", f"{second:.{digits}g}"


def _missed_targets(run: Run) -> Iterator[str]:
    inputs, outputs = run.machine.inputs, run.outputs
    if run.trace["time"][-1] < kernel.DURATION:
        yield (
            f"The launch was followed for only {run.trace['time'][-1]:.3g} s: the sheaves hunt, or "
            "the inputs are far from any real variator. The top speed is the highest until then."
        )
    if outputs["top_speed"] == 0:
        yield "The vehicle never moves: the clutch does not carry enough torque to start it."
    for number, speed in enumerate(inputs.target_speeds, 1):
        if np.isnan(outputs[f"time_{number}"]):
            wanted, top = _format_distinctly(speed, outputs["top_speed"])
            yield (
                f"{wanted} m/s is not reached, so time_{number} has no value: the top speed is "
                f"{top} m/s."
            )
    if inputs.distance and np.isnan(outputs["time_to_distance"]):
        yield (
            f"{inputs.distance:g} m is not reached, so time_to_distance has no value: the vehicle "
            f"covers {outputs['distance_covered']:.4g} m in {kernel.DURATION:g} s."
        )


def _shift_notes(run: Run) -> Iterator[str]:
    inputs, plant = run.machine.inputs, run.machine.plant
    regime, history, outputs = run.trace["regime"], run.history, run.outputs
    if not (regime == SHIFTING).any():
        yield "The variator never shifts, so both shift speeds are the engine's final speed."
    elif not (regime == HIGH).any():
        reached, high = _format_distinctly(history["ratio"].min(), plant.min_ratio)
        yield (
            f"High gear is never reached: the ratio gets to {reached}, of {high}. So "
            "shift_end_speed is the top speed."
        )
    if history["travel"].max() - history["travel"][-1] > _BACKSHIFT * plant.travel:
        yield (
            f"The variator shifts back, to a ratio of {history['ratio'][-1]:.3g} at "
            f"{history['speed'][-1]:.3g} m/s and {history['engine_speed'][-1]:.0f} rpm."
        )
    if regime[-1] < LOW and outputs["top_speed"] > 0:
        yield "The clutch is still slipping at the end of the run, and would overheat."
    engagement, idle = inputs.clutch.engagement_speed, inputs.engine.idle_speed
    if engagement is not None and engagement < idle:
        yield (
            f"The clutch engages at {engagement:.0f} rpm, below the idle speed of {idle:.0f} rpm, "
            "so the vehicle would creep or stall. Raise clutch.engagement_speed."
        )
    if outputs["max_acceleration"] > _TYRE_GRIP:
        yield (
            f"The acceleration peaks at {outputs['max_acceleration']:.3g} m/s^2, and the model's "
            "tyres never slip. If yours would, limit max_acceleration."
        )


def _power_over_torque(engine: Engine) -> float | None:
    factors = [
        1000 * row.power / (row.torque * row.speed * RPM)
        for row in engine.curve
        if row.power and row.torque and row.speed
    ]
    return float(np.median(factors)) if factors else None


def _engine_notes(run: Run) -> Iterator[str]:
    engine = run.machine.inputs.engine
    curve = engine.torque
    yield from engine.notes()
    if curve.raw is not None:
        yield (
            f"The engine curve is smoothed from {len(curve.raw[0]):,} rows, which scatter about it "
            f"by {curve.scatter:.2g} N*m."
        )
    if any(row.torque is None and row.power is not None for row in engine.curve):
        yield "Where the engine curve gives no torque, it is worked out from the power."
    if blank := sum(row.torque is None and row.power is None for row in engine.curve):
        yield f"Rows of the engine curve with neither torque nor power are left out: {blank:,}."
    if (factor := _power_over_torque(engine)) and abs(factor - 1) > _DISAGREEMENT:
        yield (
            f"The engine curve's power is {factor:.3g} times its torque times its speed. The "
            "torque is used: check that it is the engine's, and check both units."
        )
    if engine.is_open_ended and run.history["engine_speed"].max() > engine.cut_speed:
        yield (
            f"The top speed is held by the end of the engine curve, at {engine.cut_speed:.0f} rpm. "
            "If the engine pulls beyond that, the real top speed is higher."
        )
    if run.history["engine_speed"].max() > _OVERRUN * engine.cut_speed:
        yield (
            f"The vehicle drives the engine past {engine.cut_speed:.0f} rpm. Its torque is taken "
            "as zero there, with no engine braking."
        )


def _cam_notes(run: Run) -> Iterator[str]:
    inputs = run.machine.inputs
    if run.machine.cam_scatter > _VISIBLE_SCATTER:
        yield (
            "The cam is smoothed from the table, whose radii scatter about it by "
            f"{run.machine.cam_scatter:.2g} mm."
        )
    if inputs.cam.kind == "table" and inputs.clutch.kind == "belt":
        yield (
            "The start hangs on the cam's first slope, which a measurement fixes least well. "
            "Check engagement_speed against the real one."
        )
    if inputs.flyweights.roller_radius is None:
        yield (
            "The drawing is the track of the roller's centre, not a surface to cut. For the ramp "
            "itself, give flyweights.roller_radius."
        )
    if not run.is_cuttable:
        yield "No ramp is drawn: it is undercut, or the arm cannot reach along it."
