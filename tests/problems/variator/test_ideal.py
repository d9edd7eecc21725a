"""The ideal variator, against closed forms and against real launches."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from problems.variator.ideal import IdealVariator, ideal_launch
from problems.variator.records import DRIVEN_SHAFT, ENGINE_SHAFT, Road
from tests.problems.variator.vehicles import BAJA, run_of, slipping_vehicle

POWER, SPEEDS = 6000, np.linspace(0, 300, 301)
PLANT = run_of(BAJA).machine.plant._replace(
    driven_inertia=0.5, vehicle_inertia=0.4, max_ratio=5, min_ratio=0.5, idle_speed=200, drag=0
)


def costs(finish=np.inf, engine_range=(200, 400), **changes):
    plant = PLANT._replace(**changes)
    ideal = IdealVariator(plant, lambda speed: POWER / speed, Road(0, 100), engine_range)
    return ideal.least_costs(SPEEDS, np.array([finish]))[0]


def test_at_constant_power_the_time_and_the_distance_have_closed_forms():
    """Low gear slips up to 40 rad/s, which takes twice the energy that it gives."""
    time = 0.5 * (300**2 + 40**2) / 2 / POWER
    angle = 0.5 * (40**3 / 2 + (300**3 - 40**3) / 3) / POWER
    assert costs()[-1] == pytest.approx(time, rel=1e-4)
    assert angle / 300 + costs(300)[-1] == pytest.approx(time, rel=1e-4)


def test_a_spinning_flywheel_shortens_it_by_its_energy():
    saved = PLANT.engine_inertia * (400**2 - 200**2) / 2 / POWER
    slipping = 0.5 * 80**2 / 2 / POWER  # at the most, which is with the engine at 400 rad/s
    lossless = 0.5 * 300**2 / 2 / POWER - saved
    assert lossless < costs(idle_speed=400)[-1] <= lossless + slipping


def test_the_tyres_bound_it():
    assert costs(tyre_friction=0.1)[-1] == pytest.approx(0.4 * 300 / 10, rel=1e-9)


def test_a_clutch_on_the_engine_bounds_it():
    """It carries 10 N·m of the engine's 20, at the one speed that is allowed."""
    clutch = {"clutch_place": ENGINE_SHAFT, "clutch_gain": 10 / 300**2, "clutch_offset": 0}
    found = costs(engine_range=(300, 300), idle_speed=300, **clutch)[-1]
    assert found == pytest.approx(0.5 * (300**2 + 60**2) / 2 / 3000, rel=1e-4)


def test_a_clutch_on_the_driven_shaft_is_spun_as_fast_as_the_power_allows():
    """Its shoes carry k·s² at the speed s, and so take the power k·s³."""
    clutch = {"clutch_place": DRIVEN_SHAFT, "clutch_gain": POWER / 150**3, "clutch_offset": 0}
    found = costs(engine_range=(300, 300), idle_speed=300, pulley_inertia=0, **clutch)[-1]
    assert found == pytest.approx(0.5 * (300**2 + 150**2) / 2 / POWER, rel=1e-3)


@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_no_launch_beats_it_by_more_than_its_grid_errs(seed):
    inputs, parts = slipping_vehicle(seed)
    run = run_of(inputs | {"grade_start": 0}, parts)
    ideal = ideal_launch(run, {})
    least = [*np.interp(inputs["target_speeds"], ideal.speeds, ideal.times), ideal.distance_time]
    times = np.array([run.outputs[f"time_{n}"] for n in (1, 2, 3, "to_distance")])
    assert (least <= 1.015 * times)[~np.isnan(times)].all()
