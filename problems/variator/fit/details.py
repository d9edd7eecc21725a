"""What a fit reports: each value with its doubts, the logs against the model, and a study."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from problems.variator.engine_inputs import CurvePoint
from problems.variator.fit.launches import Channel, Launch
from problems.variator.fit.least_squares import Spread, spread
from problems.variator.fit.misfit import MAX_DELAY, Comparison, Simulated, rms_errors
from problems.variator.fit.values import VALUES, given_value, with_values
from problems.variator.machine import assemble
from problems.variator.variables import declare_variables, parts_of
from synth import Curve, Details, Figure, Problem
from synth.authoring import Array, Design, Table, study_text

_UNKNOWN = 0.2  # of its range: a value that is less sure than this is not found at all
_LOOSE = 0.1  # of the value or its range: a smaller doubt is no concern
_TIED = 0.9  # the correlation from which two values stand in for each other
_TIED_TO_SEVERAL = 50  # the factor on a value's variance that the others' freedom causes
_POOR_MISFIT = 6.0  # %
_ODD_LAUNCH = 2.0  # times the median error of the launches
_MOST_POINTS = 3000  # of a logged channel, in one figure


def details(comparison: Comparison, problem: Problem, design: Design) -> Details:
    values = {name: float(design[name]) for name in problem.variables}
    simulated, doubts = comparison.simulate(values), spread(comparison, problem, values)
    assert simulated is not None  # or the design has no outputs, and gets no details
    deviations = dict(zip(doubts.names, doubts.deviations.tolist(), strict=True))
    launches = _launches_table(comparison, simulated)
    return Details(
        outputs={f"{name}_uncertainty": deviations.get(name) for name in values},
        tables={
            "fitted": _fitted_table(comparison, problem, values, deviations),
            "launches": launches,
        },
        notes=[
            *_launch_warnings(design, launches, simulated),
            *_value_warnings(problem, values, doubts),
            *_car_warnings(comparison, values),
            *comparison.notes,
            *comparison.car.engine.notes(),
            "The study fitted.toml has the car with these values, and the tune of the first run. "
            "Each uncertainty is one standard deviation, and leaves out what the model lacks.",
        ],
        unchecked=["The fit is judged only on the launches that it was fitted to."],
        figures=list(_figures(comparison, simulated)),
        studies={"fitted": _study(comparison, values, deviations, design["misfit"])},
    )


def _fitted_table(
    comparison: Comparison, problem: Problem, values: dict[str, float], deviations: dict[str, float]
) -> Table:
    return [
        {
            "input": VALUES[name].key,
            "value": value,
            "uncertainty": deviations.get(name),
            "unit": VALUES[name].unit,
            "given": given_value(comparison.car, name),
            "lowest": problem.variables[name].low,
            "highest": problem.variables[name].high,
        }
        for name, value in values.items()
    ]


def _time_to(distance: float, road: Channel) -> float | None:
    from scipy.integrate import cumulative_trapezoid

    covered = cumulative_trapezoid(road.values, road.time, initial=0)
    return float(np.interp(distance, covered, road.time)) if covered[-1] >= distance else None


def _launches_table(comparison: Comparison, simulated: list[Simulated]) -> Table:
    distance, rows = comparison.car.distance or 0.0, []
    for launch, run in zip(comparison.launches, simulated, strict=True):
        engine, road = rms_errors(run, launch)
        logged = Channel(launch.road.time - run.delay, launch.road.values)
        rows.append(
            {
                "run": launch.run + 1,
                "start": launch.start + run.delay,
                "duration": logged.time[-1],
                "engine_speed_error": engine,
                "speed_error": road,
                "logged_time": _time_to(distance, logged),
                "model_time": _time_to(distance, run.road),
            }
        )
    return rows


def _value_warnings(problem: Problem, values: dict[str, float], doubts: Spread) -> Iterator[str]:
    from scipy.sparse.csgraph import connected_components

    names = np.array(doubts.names)
    if not len(names):
        return
    ties = np.abs(doubts.correlations) - np.eye(len(names))
    several = np.diag(np.linalg.pinv(doubts.correlations)) > _TIED_TO_SEVERAL
    loose = doubts.deviations > _LOOSE * np.abs([values[name] for name in names])
    loose |= doubts.shares > _LOOSE
    strongest = ties >= 0.8 * ties.max(axis=1, keepdims=True)
    links = loose[:, None] & ((ties >= _TIED) | (several[:, None] & strongest))
    count, groups = connected_components(links, directed=False)
    for group in (names[groups == each] for each in range(count)):
        if len(group) > 1:
            yield (
                f"Warning: the logs cannot tell {', '.join(group[:-1])} and {group[-1]} apart, as "
                "a change in one is made up by the rest. Measure one, or log other tunes."
            )
    for name, share in zip(names, doubts.shares, strict=True):
        variable = problem.variables[name]
        if share > _UNKNOWN:
            yield f"Warning: the logs say little or nothing of {name}. Measure it instead."
        if values[name] <= variable.low or values[name] >= variable.high:
            yield (
                f"Warning: {name} ends at a bound of its range, {values[name]:.4g}. It may stand "
                "in for something that the model lacks, or for a wrong figure of the car."
            )


def _launch_warnings(design: Design, rows: Table, simulated: list[Simulated]) -> Iterator[str]:
    if design["misfit"] > _POOR_MISFIT:
        yield (
            f"Warning: the model misses the logs by {design['misfit']:.2g} %, so do not design "
            "from it yet. Check the figures below, the channels, and the car's own figures."
        )
    errors = np.array([(row["engine_speed_error"], row["speed_error"]) for row in rows])
    odd = (errors > _ODD_LAUNCH * np.median(errors, axis=0)).any(axis=1)
    for row, run, is_odd in zip(rows, simulated, odd, strict=True):
        if is_odd or abs(run.delay) >= MAX_DELAY:
            yield (
                f"Warning: the launch at {row['start']:.4g} s in run {row['run']} fits poorly. "
                "If it was not a clean start at full throttle, give that run's start and end."
            )


def _car_warnings(comparison: Comparison, values: dict[str, float]) -> Iterator[str]:
    machine = assemble(with_values(comparison.car, values))
    assert machine.cam is not None
    engages = machine.engagement_speed(
        parts_of(machine, comparison.tune_columns), machine.cam
    ).min()
    if engages < machine.inputs.engine.idle_speed:
        yield (
            f"Warning: the fitted clutch engages at {engages:.0f} rpm, below the idle speed. "
            "Unless the car creeps, check the weights, the driver spring and the start of the cam."
        )
    if len({tuple(tune.values()) for tune in comparison.tunes}) == 1:
        yield "All the runs have one tune, so the fit is not tried on a change of parts."


def _figures(comparison: Comparison, simulated: list[Simulated]) -> Iterator[Figure]:
    by_tune: dict[tuple[Any, ...], list[tuple[Launch, Simulated]]] = {}
    for launch, run in zip(comparison.launches, simulated, strict=True):
        by_tune.setdefault(tuple(comparison.tunes[launch.run].values()), []).append((launch, run))
    varied = [name for name, column in comparison.tune_columns.items() if len(set(column)) > 1]
    for pairs in by_tune.values():
        runs = list(dict.fromkeys(str(launch.run + 1) for launch, _ in pairs))
        tune = comparison.tunes[pairs[0][0].run]
        parts = ", ".join(f"{name} = {_shown(tune[name])}" for name in varied)
        for name, title, unit in (("engine", "Engine speed", "rpm"), ("road", "Road speed", "m/s")):
            logged, model = [], []
            for launch, run in pairs:
                time, values = getattr(launch, name)
                logged.append(np.array([time - run.delay, values]))
                whole = np.array(getattr(run, name))
                model += [whole[:, whole[0] <= time[-1] - run.delay], np.full((2, 1), np.nan)]
            points: Array = np.hstack(logged)
            points = points[:, :: 1 + points.shape[1] // _MOST_POINTS]
            yield Figure(
                f"{title}, run{'s' * (len(runs) > 1)} {', '.join(runs)}",
                "Time from the start of the launch (s)",
                f"{title} ({unit})",
                [
                    Curve("Logged", points[0], points[1], "points"),
                    Curve("Model", *np.hstack(model)),
                ],
                caption=parts and f"The tune has {parts}.",
            )


def _shown(value: Any) -> str:
    return value if isinstance(value, str) else f"{value:.4g}"


def _study(
    comparison: Comparison, values: dict[str, float], deviations: dict[str, float], misfit: float
) -> str:
    car = with_values(comparison.car, {name: float(f"{v:.4g}") for name, v in values.items()})
    curve = car.engine.torque
    if curve.raw is not None or curve.left_out:  # a log may be too long for a study file
        points = zip(curve.speed.round(1), curve.torque.round(4), strict=True)
        rows = [CurvePoint(speed=float(speed), torque=float(torque)) for speed, torque in points]
        car = car.model_copy(update={"engine": car.engine.model_copy(update={"curve": rows})})
    units = declare_variables(assemble(comparison.car))
    tune = {name: (value, units[name].unit) for name, value in comparison.tunes[0].items()}
    remarks = {VALUES[name].key: f"fitted, +/- {each:.2g}" for name, each in deviations.items()}
    title = f"A car that {'misses' if misfit > _POOR_MISFIT else 'fits'} its logs ({misfit:.2g} %)"
    return study_text("variator", title, car, tune, remarks)
