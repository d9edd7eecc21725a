"""Time a launch by the usual vehicle equation, to show its error. Units as in `records`."""

import numpy as np

from problems.variator.engine import torque_of_pieces
from problems.variator.run import Run

_STEPS = 4000


def textbook_time(run: Run, target: int) -> float:
    """The time to a target by (J₂ + J₁·u²)·ω̇₂ = M_engine·u − M_road: the source's eq. 26.

    It lacks the term J₁·u·u̇·ω₂. At each speed it is given the ratio and the loss that the real
    launch had there, and while anything slips, the real time. So that term is the only difference.
    NaN if either never gets there.
    """
    if np.isnan(run.outputs[f"time_{target + 1}"]):
        return np.nan
    machine, plant, trace = run.machine, run.machine.plant, run.trace
    target_speed = machine.inputs.target_speeds[target] / machine.road_per_radian
    # The rows that are faster than any before, from the last one at rest.
    rows = np.diff(np.maximum.accumulate(trace["speed"]), prepend=0.0) > 0
    rows[max(int(rows.argmax()) - 1, 0)] = True
    speed = trace["speed"][rows]
    steps = np.union1d(np.linspace(speed[0], target_speed, _STEPS), speed[speed < target_speed])
    middles = (steps[1:] + steps[:-1]) / 2
    engine, loss, road = (
        np.interp(middles, speed, trace[name][rows])
        for name in ("engine_speed", "loss_torque", "road_load")
    )
    grips = ~run.slips[rows][np.searchsorted(speed, middles) - 1]
    ratio = (engine / middles)[grips]
    surplus = (torque_of_pieces(machine.engine, engine) - loss)[grips] * ratio - road[grips]
    if (surplus <= 0).any():
        return np.nan
    times = np.interp(steps, speed, trace["time"][rows])
    spans = np.diff(times)
    spans[grips] = np.diff(steps)[grips] * (plant.driven_inertia + plant.engine_inertia * ratio**2)
    spans[grips] /= surplus
    return float(times[0] + spans.sum())
