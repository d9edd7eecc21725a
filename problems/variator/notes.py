"""What an engineer should know about one variator design, and when it cannot be trusted."""

from collections.abc import Iterator

import numpy as np

from problems.variator import kernel
from problems.variator.engine_inputs import Engine
from problems.variator.forces import RPM
from problems.variator.plant import LAUNCH
from problems.variator.records import HIGH, SHIFTING
from problems.variator.run import Run
from synth import InputError

MAX_LASTING_SLIP = 1.0  # %
_DISAGREEMENT = 0.05  # between a curve's power and its torque times its speed
_BELOW_CURVE = 0.995  # of the curve's first speed: any lower, and the engine has left it
_OVERRUN = 1.01  # of the cut speed: any higher, and the vehicle drives the engine
_BACKSHIFT = 0.01  # the share of the travel that counts as shifting back
_VISIBLE_SCATTER = 1e-3  # mm, of a measured cam
_USUAL_TYRES = 0.7  # about the most traction over weight that one driven axle gives
_SPIN = 0.01  # of the heat of slipping: the least in the tyres that is worth a word


def check_curve_covers(run: Run) -> None:
    """Refuse a launch that uses the engine where its torque is not known."""
    engine, speeds = run.machine.inputs.engine, run.history["engine_speed"]
    first, last = engine.torque.speed[[0, -1]]
    covers = f"covers {first:.0f} to {last:.0f} rpm, but"
    if engine.is_open_ended and run.event == LAUNCH and run.outputs["max_engine_speed"] > last:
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


def notes(run: Run) -> Iterator[str]:
    yield from _slip_notes(run)
    yield from _missed_targets(run)
    yield from _shift_notes(run)
    yield from _engine_notes(run)
    yield from _cam_notes(run)
    inputs = run.machine.inputs
    if inputs.clutch.kind == "centrifugal" and inputs.clutch.pulley_inertia is None:
        yield (
            f"clutch.pulley_inertia is assumed to be {run.machine.plant.pulley_inertia:.2g} kg*m^2."
        )


def _format_distinctly(first: float, second: float) -> tuple[str, str]:
    """With enough digits to differ.

    >>> _format_distinctly(10, 9.99981)
    ('10', '9.9998')
    """
    digits = next((n for n in range(4, 9) if f"{first:.{n}g}" != f"{second:.{n}g}"), 9)
    return f"{first:.{digits}g}", f"{second:.{digits}g}"


def _missed_targets(run: Run) -> Iterator[str]:
    inputs, outputs = run.machine.inputs, run.outputs
    followed = min(event.trace["time"][-1] for event in run.events.values())
    if followed < kernel.DURATION:
        yield (
            f"The launch was followed for only {followed:.3g} s: the sheaves hunt, or "
            "the inputs are far from any real variator. The top speed is the highest until then."
        )
    if outputs["top_speed"] == 0:
        yield "The vehicle never moves: the clutch, the belt or the tyres carry too little torque."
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
    for event in run.events:
        if event != LAUNCH and np.isnan(outputs[f"{event}_time"]):
            yield (
                f"The top of the hill is not reached, so {event}_time has no value: the vehicle "
                f"gets {max(outputs[f'{event}_distance'], 0):.3g} m up it."
            )


def _shift_notes(run: Run) -> Iterator[str]:
    plant = run.machine.plant
    sheave, history = run.trace["sheave"], run.history
    if not (sheave >= SHIFTING).any():
        yield "The variator never shifts, so both shift speeds are the engine's final speed."
    elif not (sheave == HIGH).any():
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


def _slip_notes(run: Run) -> Iterator[str]:
    inputs, outputs = run.machine.inputs, run.outputs
    if outputs["engagement_speed"] < inputs.engine.idle_speed:
        mend = "Fit lighter weights or a stronger driver spring."
        if inputs.clutch.kind == "centrifugal":
            mend = "Raise clutch.engagement_speed."
        yield f"The clutch drives at idle, so the vehicle would creep or stall. {mend}"
    if inputs.vehicle.tyre_friction is None and outputs["needed_tyre_friction"] > _USUAL_TYRES:
        yield (
            f"Warning: the tyres would need a friction of {outputs['needed_tyre_friction']:.3g}, "
            "and here they never slip. Give vehicle.tyre_friction for the times that yours allow."
        )
    if outputs["grip_margin"] < 0:
        yield (
            "The belt slips on the driven pulley, which soon ruins it. Fit a stronger driven "
            "spring or a shallower helix."
        )
    if outputs["lasting_slip"] > MAX_LASTING_SLIP and outputs["top_speed"] > 0:
        yield "The clutch or the belt is still slipping at the end of the run, and would overheat."
    elif outputs.get("clutch_reserve", 0) < 0:
        yield (
            f"The clutch slips while the variator shifts, and takes {outputs['clutch_heat']:.3g} "
            "kJ of heat in all. To rule that out, keep clutch_reserve at 0 or more under [limits]."
        )
    if outputs["tyre_heat"] > _SPIN * outputs["slip_heat"]:
        yield "The tyres spin. The model gives them the same friction spinning as gripping."


def unchecked(run: Run) -> Iterator[str]:
    inputs = run.machine.inputs
    terms = {
        "shift resistance (belt.shift_resistance)": inputs.belt.shift_resistance,
        "the loss from clamping (belt.clamping_loss)": inputs.belt.clamping_loss,
        "the helix's friction (helix.friction)": inputs.helix.friction,
        "the tyres' slip (vehicle.tyre_friction)": inputs.vehicle.tyre_friction,
    }
    if absent := [term for term, value in terms.items() if value is None]:
        yield (
            f"The launch runs without: {'; '.join(absent)}. So a real car will differ. The "
            "problem variator-fit finds such terms from logged launches."
        )
    yield "The strength and life of the belt, the springs and the flyweights are not checked."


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
    if inputs.cam.kind in ("table", "ramp") and inputs.clutch.kind == "belt":
        yield (
            "The start hangs on the cam's first slope, which a measurement fixes least well. "
            "Check engagement_speed against the real one."
        )
    if inputs.flyweights.roller_radius is None:
        yield (
            "The drawing is the track of the roller's centre, not a surface to cut. For the ramp "
            "itself, give flyweights.roller_radius."
        )
    if not run.is_cuttable and inputs.cam.kind != "ramp":
        yield "No ramp is drawn: it is undercut, or the arm cannot reach along it."
