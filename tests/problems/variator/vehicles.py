"""Vehicles for the variator's tests, as plain tables in the documented units."""

import copy
from pathlib import Path

import numpy as np

import synth
from problems.variator.machine import assemble
from problems.variator.problem import Inputs, build
from problems.variator.run import Run
from problems.variator.variables import parts_of
from synth.model.validation import validate
from synth.studies.source import StudyFile
from synth.studies.study import check_study

_POUND_FOOT = 1.3558179483314
_SPEEDS = (1000, 1800, 2400, 2600, 2800, 3000, 3200, 3400, 3600, 4000)
_TORQUES = (0, 18.0, 18.5, 18.1, 17.4, 16.6, 15.4, 14.5, 13.5, 0)

BAJA = {
    "target_speeds": [6, 10, 12],
    "clutch": {"kind": "belt", "friction": 0.55},
    "cam": {"kind": "straight", "start_radius": 50.217, "angle": 30},
    "engine": {
        "curve": [
            {"speed": speed, "torque": torque * _POUND_FOOT}
            for speed, torque in zip(_SPEEDS, _TORQUES, strict=True)
        ],
        "inertia": 0.105,
        "idle_speed": 1800,
    },
    "belt": {"width": 19.1, "friction": 0.65, "modulus_ratio": 17},
    "helix": {"radius": 44.45, "torque_share": 0.5},
    "vehicle": {
        "mass": 300,
        "wheel_radius": 279.4,
        "final_drive": 7.556,
        "driven_inertia": 0.156,
        "rolling_resistance": 0.015,
        "drag_area": 0.669,
    },
    "pulleys": {
        "centre_distance": 246.76,
        "driver_min_diameter": 41.275,
        "driven_max_diameter": 203.2,
        "groove_half_angle": 11.5,
        "travel": 16.56,
    },
}
PARTS = {
    "flyweight_mass": 0.8,
    "driver_preload": 1310.2,
    "driver_stiffness": 12.784,
    "driven_preload": 912.9,
    "driven_stiffness": 10.93,
    "helix_angle": 26,
}
CENTRIFUGAL = {"kind": "centrifugal", "engagement_speed": 2270, "stall_speed": 3200}


def baja(**changes):
    """A key such as vehicle__mass changes one value within a table."""
    inputs = copy.deepcopy(BAJA)
    for key, value in changes.items():
        table, _, name = key.rpartition("__")
        (inputs.setdefault(table, {}) if table else inputs)[name] = value
    return inputs


def shaped(kind, **cam):
    """The Baja car with a centrifugal clutch, and a cam that is shaped for 3000 rpm."""
    cam = {"kind": kind, "baseline_speed": 3000, "start_radius": 50.2, **cam}
    return baja(cam=cam, clutch=CENTRIFUGAL, target_speeds=[5, 8, 10])


def formulate(inputs, parts=PARTS, minimise=(), maximise=(), limits=None):
    table = {"problem": "variator", "inputs": inputs, "variables": parts, "limits": limits or {}}
    table["objectives"] = {"minimise": list(minimise), "maximise": list(maximise)}
    return check_study(StudyFile(Path("study.toml"), b""), table).problem


def solve(*arguments, **options):
    return synth.solve(formulate(*arguments, **options), evaluations=3000)


def evaluate(inputs, parts=PARTS):
    """The outputs of `evaluate` alone."""
    problem = build(validate(Inputs, inputs))
    outputs = problem.evaluate({name: np.array([value]) for name, value in parts.items()})
    return {name: float(column[0]) for name, column in outputs.items()}


def run_of(inputs, parts=PARTS):
    machine = assemble(validate(Inputs, inputs))
    return Run(machine, parts_of(machine, parts), machine.cam)


def history(result, table="launch"):
    rows = result.tables[table]
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def regimes(result, table="launch"):
    names = history(result, table)["regime"]
    return list(names[np.append(True, names[1:] != names[:-1])])


def random_vehicle(seed):
    """Anything from a kart to a snowmobile, with a belt clutch and parts that let it shift."""
    generator = np.random.default_rng(seed)

    def near(value, spread=1.3):
        return float(value * spread ** generator.uniform(-1, 1))

    revs, size = near(1.5, 1.6), near(1, 3)
    inputs = baja(throttle=float(generator.choice([100, 70])), grade=generator.uniform(-3, 8))
    for row in inputs["engine"]["curve"]:
        row.update(speed=row["speed"] * revs, torque=row["torque"] * size)
    inputs["engine"].update(inertia=near(0.05, 3) * size / revs, idle_speed=1800 * revs)
    inputs["vehicle"].update(mass=near(250, 1.6) * size * revs, final_drive=near(7.5) * revs)
    inputs["pulleys"].update(
        centre_distance=near(270, 1.15),
        driver_min_diameter=near(50, 1.2),
        groove_half_angle=near(13, 1.1),
        travel=near(17, 1.15),
    )
    inputs["helix"].update(radius=near(45), torque_share=float(generator.choice([0.5, 1])))
    inputs["cam"].update(angle=near(32, 1.15))
    inputs["target_speeds"] = [near(2), near(5), near(7.5, 1.1)]
    parts = {name: near(value * size, 1.2) for name, value in PARTS.items()}
    parts.update(flyweight_mass=near(0.9, 1.2) * size / revs**2, helix_angle=near(33))
    if seed % 4 == 1:
        inputs["pulleys"]["groove"] = "curved"
    return inputs, parts


def slipping_vehicle(seed):
    """A random vehicle with any clutch, and a mix of all that may slip, rub or lose."""
    inputs, parts = random_vehicle(seed)
    generator = np.random.default_rng([seed, 1])
    revs = inputs["engine"]["idle_speed"] / 1800
    inputs["distance"] = 40
    for table, key, low, high in (
        ("vehicle", "tyre_friction", 0.25, 0.7),
        ("belt", "shift_resistance", 3, parts["driven_preload"] / 10 * revs),
        ("belt", "clamping_loss", 0, 1),
        ("belt", "thrust_factor", 0.3, 1.2),
        ("helix", "friction", 0, 0.25),
    ):
        if generator.random() < 0.6:
            inputs[table][key] = generator.uniform(low, high)
    if generator.random() < 0.4:  # too little clamping
        inputs["belt"]["friction"] = generator.uniform(0.12, 0.25)
        parts["driven_preload"] *= 0.5
        inputs["belt"].setdefault("shift_resistance", parts["driven_preload"] / 20 * revs)
    if generator.random() < 0.4:
        inputs |= {"grade": generator.uniform(8, 20), "grade_start": 20}
    if seed % 3:
        shaft = ("engine", "driven")[seed % 3 - 1]
        whole = inputs["engine"]["inertia"] if shaft == "engine" else 0.156
        inputs["clutch"] = {
            "kind": "centrifugal",
            "shaft": shaft,
            "engagement_speed": 2100 * revs,
            "stall_speed": generator.uniform(2400, 3400) * revs,
            "pulley_inertia": generator.uniform(0.01, 0.2) * whole,
        }
    return inputs, parts
