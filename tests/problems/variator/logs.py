"""Simulated logs of the Baja car, for the tests and the benchmark of the fit."""

import copy
from functools import cache

import numpy as np
import tomli_w

from tests.problems.variator.smooth_reference import SmoothReference
from tests.problems.variator.vehicles import BAJA, PARTS

TRUTH = {"shift_resistance": 60, "clamping_loss": 0.7, "thrust_factor": 0.6, "helix_friction": 0.15}
LENGTH = 6.0  # s, of each launch
CAR = {name: table for name, table in BAJA.items() if name != "target_speeds"}


@cache
def launch(helix_angle):
    """By the solver that shares no code with the model."""
    inputs = copy.deepcopy(BAJA)
    inputs["belt"] |= {name: value for name, value in TRUTH.items() if name != "helix_friction"}
    inputs["helix"]["friction"] = TRUTH["helix_friction"]
    return SmoothReference(inputs, PARTS | {"helix_angle": helix_angle}).history(LENGTH)


def drive(helix_angle, starts=(0.0,), seed=0, noise=1.0, rate=50):
    """Time, engine and wheel speeds. After each launch the driver lifts, coasts and brakes."""
    run, generator = launch(helix_angle), np.random.default_rng(seed)
    time = np.arange(-2, starts[-1] + LENGTH + 7, 1 / rate)
    since = time - np.array(starts)[np.maximum(np.searchsorted(starts, time, "right") - 1, 0)]
    clock, top = np.append(run["time"], LENGTH + np.array([1, 2, 5])), run["wheel_speed"][-1]
    engine = np.interp(since, clock, [*run["engine_speed"], 2500, 2000, 1800])
    wheels = np.interp(since, clock, [*run["wheel_speed"], 0.96 * top, 0.9 * top, 0])
    wheels += noise * generator.normal(0, 4, len(time)) * (wheels > 10)
    return time, engine + noise * generator.normal(0, 25, len(time)), wheels


def plain_csv(*columns, header="time (s),engine speed (rpm),wheel speed (rpm)"):
    return "\n".join(
        [header, *(",".join(f"{v:.2f}" for v in row) for row in zip(*columns, strict=True))]
    )


def race_capture(time, engine, wheels):
    """With the wheels at a fifth of the rate, and channels that look like the wanted ones."""
    lines = [
        '"Interval"|"ms"|0|0|1,"Utc"|"ms"|0|0|1,"Battery"|"Volts"|0.0|20.0|1,"RPM1"|"rpm"|0|1000|10,'
        '"RPM3"|"rpm"|0|8000|50,"Speed"|"mph"|0.0|150.0|10,"ElapsedTime"|"Min"|0.0|0.0|10'
    ]
    for row, (at, revs, turns) in enumerate(zip(time, engine, wheels, strict=True)):
        slow = [f"{turns:.0f}", "0.0", "0.0"] if row % 5 == 0 else ["", "", ""]
        ticks, volts = round(1000 * at) + 500_000, "" if row % 50 else "12.4"
        clocks = f"{ticks},{ticks + 1_722_900_000_000}"
        lines.append(",".join([clocks, volts, slow[0], f"{revs:.0f}", *slow[1:]]))
    return "\r\n".join(lines) + "\r\n"


def write_study(folder, logs, variables=None, **inputs):
    """`logs` has the text of each run's file, and that run's other keys."""
    runs = []
    for number, (text, keys) in enumerate(logs, 1):
        (folder / f"run{number}.csv").write_text(text)
        runs.append({"log": f"run{number}.csv", **keys})
    inputs = CAR | {"tune": PARTS, "runs": runs, **inputs}
    study = {"problem": "variator-fit", "inputs": inputs, "variables": variables or {}}
    (folder / "fit.toml").write_text(tomli_w.dumps(study))
    return folder / "fit.toml"
