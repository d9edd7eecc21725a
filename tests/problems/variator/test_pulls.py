"""A dynamometer's log gives the curve of its pull alone."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from problems.variator.engine import engine_curve
from problems.variator.engine_inputs import Engine
from synth import InputError
from synth.model.validation import validate
from tests.problems.variator.vehicles import BAJA, PARTS, solve


def true_torque(speed):
    return 25 - 4 * ((speed - 2600) / 1000) ** 2


def pull(first=1700, last=3900, rows=110, throttle=1.0):
    speed = np.linspace(first, last, rows)
    return np.c_[speed, throttle * true_torque(speed)]


def ramp(speeds, torques, rows):
    return np.c_[np.linspace(*speeds, rows), np.linspace(*torques, rows)]


def coast(first=3893, last=3400, rows=30, torque=-4):
    return ramp((first, last), (torque, torque), rows)


def idle(speed=1700, rows=40):
    return np.c_[speed + 15 * np.sin(np.arange(rows)), np.full(rows, 1.0)]


def engine(rows):
    curve = [{"speed": speed, "torque": torque} for speed, torque in rows]
    return validate(Engine, {"curve": curve, "inertia": 0.1, "idle_speed": 2400})


def noisy(parts, seed=0, speed=3, torque=0.15):
    rows = np.vstack(parts)
    return rows + np.random.default_rng(seed).normal(0, (speed, torque), rows.shape)


LOGS = {
    "coast-down": [pull(), coast()],
    "a few rows of it": [pull(), coast(3893, 3860, 3)],
    "down to idle": [pull(), coast(3893, 1200, 300), idle(1200)],
    "braked, with some torque left": [pull(), coast(3893, 2000, 100, torque=12)],
    "idle first": [idle(), pull()],
    "a long idle, well below": [idle(1200, 600), pull(), coast()],
    "the throttle opens slowly": [idle(1550), ramp((1550, 1690), (1, 21), 8), pull()],
    "very slowly": [idle(1400), ramp((1400, 1700), (1, 21.7), 20), pull()],
    "at the limiter": [pull(), np.c_[3900 + 20 * np.sin(range(40)), 9 + 9 * np.cos(range(40))]],
    "and closes while the speed rises": [pull(), ramp((3905, 3925), (14, 0), 4), coast()],
    "led in at part throttle": [pull(1200, 1690, 50, 0.4), pull(), coast()],
    "three pulls": [idle(), pull(), coast(3893, 1700, 80)] * 3,
    "one at part throttle": [pull(throttle=0.7), coast(3893, 1700), pull(), coast()],
    "one broken off": [pull(1700, 2500, 40), coast(2490, 1700), idle(), pull(), coast()],
    "downwards": [pull(1500, 3900, 60, 0.2), pull(3900, 1700), coast(1690, 1200), idle(1200)],
    "up and down": [idle(), pull(), pull(3900, 1700), idle()],
    "newest row first": [coast()[::-1], pull()[::-1], idle()],
    "dense": [idle(rows=900), pull(rows=3000), coast(rows=900)],
    "short": [pull(rows=12), coast(3800, 3400, 3)],
    "short, with idle": [idle(1690, 4), pull(rows=12), coast(3800, 3400, 2)],
}


@pytest.mark.parametrize("name", LOGS)
def test_a_log_gives_the_true_curve_and_says_what_is_left_out(name):
    for seed in range(3):
        found = engine(noisy(LOGS[name], seed))
        curve = found.torque
        assert curve.speed[[0, -1]] == pytest.approx([1700, 3900], abs=60)
        assert curve.torque == pytest.approx(true_torque(curve.speed), abs=0.8)
        assert "cut to its pull" in next(found.notes())


def test_the_cut_leaves_exactly_the_pull():
    rows = noisy([idle(1650), pull(), coast()], speed=0)
    found = engine(rows).torque
    assert found.left_out == 70
    assert list(found.torque) == list(engine_curve(*rows[40:150].T).torque)


def test_a_log_without_noise_is_cut_too():
    for parts in (
        [ramp((1500, 1500), (2, 2), 24), pull()],
        [pull(3900, 1700), coast(1680, 1200, 24)],
    ):
        assert engine(np.vstack(parts)).torque.left_out == 24


def test_heavy_noise_and_stray_rows_do_not_cut_a_pull_short():
    rows = noisy([pull(rows=1000), coast(rows=200)], speed=25, torque=1.5)
    rows[20:1000:70, 1] = rows[55:1000:190, 0] = 0
    curve = engine(rows).torque
    assert curve.speed[-1] > 3880
    assert curve(np.array([1800, 2600, 3800])) == pytest.approx([22.44, 25, 19.24], abs=0.5)


@pytest.mark.parametrize("droop", [150, 400])
def test_a_governors_droop_is_part_of_the_pull(droop):
    parts = [pull(last=3600), ramp((3610, 3600 + droop), (20.5, 0), 20)]
    assert not list(engine(noisy(parts)).notes())
    assert engine(noisy([*parts, coast(3590 + droop)])).torque.left_out == pytest.approx(30, abs=1)


@given(
    st.sampled_from([50, 200, 600]).flatmap(lambda step: st.permutations(range(1000, 4001, step))),
    st.floats(0, 0.3),
)
def test_a_typed_curve_in_any_order_is_used_as_it_is(speeds, dip):
    def torque(speed):
        hollow = 1 - dip * np.exp(-(((speed - 2200) / 200) ** 2))
        return hollow * np.interp(speed, [1000, 1800, 2400, 3600, 4000], [0, 24, 25, 18, 0])

    curve = engine([(speed, torque(speed)) for speed in speeds]).torque
    assert (list(curve.speed), curve.left_out) == (sorted(speeds), 0)
    assert list(curve.torque) == [torque(speed) for speed in sorted(speeds)]


def test_a_log_that_was_sorted_by_speed_is_refused():
    rows = noisy([pull(), coast(3893, 1700, 60)])
    with pytest.raises(InputError, match="order in which they were logged"):
        engine(rows[np.argsort(rows[:, 0])])


def test_a_study_says_that_its_log_was_cut():
    curve = [{"speed": speed, "torque": torque} for speed, torque in noisy(LOGS["coast-down"])]
    notes = solve(BAJA | {"engine": BAJA["engine"] | {"curve": curve}}, PARTS).notes
    assert any("cut to its pull" in note for note in notes)
