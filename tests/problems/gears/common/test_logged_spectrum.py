"""A time history of torque and speed, given as a spectrum."""

import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from problems.belts.ring.inputs import Duty
from problems.gears import steel
from problems.gears.common import spectrum
from problems.gears.common.load_classes import load_classes
from problems.gears.common.spectrum import LoadBin
from problems.gears.rating import Conditions, rate_pairs
from synth import InputError
from synth.studies.rows import read_rows
from tests.studies import run_text

TORQUES = [260] * 6 + [90] * 54
START = datetime.datetime(2026, 2, 1, 23, 59, 30)
PAIR = """problem = "gear-pair"
[variables]
teeth_1 = 19
teeth_2 = 80
module = 2.5
helix_angle = 0
shift_1 = 0.3
shift_2 = 0
face_width = 25
[inputs]
torque = 260
speed = 3000
life = 500
"""


def table(header, *columns):
    return "\n".join([header, *(";".join(map(str, row)) for row in zip(*columns, strict=True))])


def read(name, times, torques=TORQUES):
    return read_rows(LoadBin, table(f"{name};Torque (Nm)", times, torques).encode())


def seconds(found):
    return {row.torque: 3600 * row.hours for row in found.rows}


def stamps(layout):
    return [f"{START + datetime.timedelta(seconds=second):{layout}}" for second in range(60)]


def test_a_log_rates_as_its_durations(tmp_path):
    (tmp_path / "log.csv").write_text(table("Time (s);Torque (Nm)", range(1, 61), TORQUES))
    logged = run_text(tmp_path, PAIR + 'spectrum = "log.csv"')
    rows = "spectrum = [{ torque = 260, hours = 6 }, { torque = 90, hours = 54 }]"
    typed = run_text(tmp_path, PAIR + rows)
    for name in ("contact_safety", "root_safety"):
        assert logged.best[name] == approx(typed.best[name], rel=1e-9)
    assert logged.status == "infeasible"
    assert any("is a clock" in note and "60 s" in note for note in logged.notes)


CLOCKS = {
    "Time (s)": range(60),
    "t [s]": range(5000, 5060),
    "time_ms": range(0, 60_000, 1000),
    "Time (h)": np.arange(1, 61) / 3600,
    "Hours": np.arange(60) / 3600,
    "Timestamp (s)": range(1_770_000_000, 1_770_000_060),
    "Timestamp": stamps("%Y-%m-%dT%H:%M:%SZ"),
    "Date/Time": stamps("%m/%d/%Y %I:%M:%S %p"),
    "Date": stamps("%d.%m.%y %H:%M:%S"),
    "Time (hh:mm:ss)": stamps("%H:%M:%S"),
    "Time": stamps("%M:%S.0")[30:] + [f"00:{second}.0" for second in range(30, 60)],
    "Time (sec)": [*range(30), *range(30)],  # two logs, end to end
}


@pytest.mark.parametrize("name", CLOCKS)
def test_each_kind_of_clock(name):
    for way in (1, -1):
        found = read(name, CLOCKS[name][::way], TORQUES[::way])
        assert seconds(found) == approx({260: 6, 90: 54}, rel=1e-4)
        assert (len(found.notes), found.warnings) == (2, ())


def test_a_gap_is_left_out_with_a_warning_but_a_slower_rate_is_not():
    found = read("Time (s)", [*range(30), *range(7229, 7259)])
    assert seconds(found) == approx({260: 6, 90: 54})
    assert "1, of 2 h" in found.warnings[0]
    slower = read("Time (s)", [*range(7), *range(66, 66 + 53 * 60, 60)])
    assert seconds(slower) == approx({260: 6, 90: 54 * 60})


def test_a_timeline_ends_at_its_last_row():
    assert seconds(read("Time (s)", [0, 6, 60], [260, 90, 90])) == approx({260: 6, 90: 54})


def test_rows_that_share_a_tick_share_its_time():
    found = read("Time (s)", np.arange(60) // 3)
    assert seconds(found) == approx({260: 2, 90: 18})


@given(st.lists(st.tuples(st.floats(0.5, 4), st.sampled_from([90, 260])), min_size=3, max_size=30))
def test_an_uneven_log_has_no_less_heavy_load_than_if_each_row_held_until_the_next(rows):
    steps, torques = np.array(rows).T
    found = seconds(read("Elapsed time (s)", np.cumsum(steps) - steps, torques))
    held = steps[:-1][torques[:-1] == 260].sum()
    assert found.get(260, 0) >= held * (1 - 1e-9)
    assert steps[:-1].sum() - 1e-9 < sum(found.values()) <= steps[:-1].sum() + steps[-2] + 1e-9


@pytest.mark.parametrize(
    ("name", "times", "torques"),
    [
        ("hours", [1, 5, 20, 40], [260, 200, 150, 90]),
        ("hours", [10, 20, 30, 40], [200, 260, 150, 90]),
        ("Time (h)", [1, 5, 20, 40], [200, 260, 150, 90]),
        ("Time (h)", [50, 40, 30, 20, 10], [90, 150, 120, 200, 260]),
        ("hours", 1.2 ** np.arange(60), range(300, 0, -5)),
        ("hours", [1] * 60, TORQUES),
        ("Duration (h)", range(60), TORQUES),
    ],
)
def test_durations_stay_durations(name, times, torques):
    found = read(name, times, torques)
    assert [row.hours for row in found.rows] == approx(list(times))
    assert (found.notes, found.warnings) == ((), ())


def test_a_doubtful_column_is_never_guessed_silently():
    found = read("Time (s)", [1, 5, 20, 40], [200, 260, 150, 90])
    assert "read as durations" in found.warnings[0]
    with pytest.raises(InputError, match='Name it "elapsed time" or "duration"'):
        read("Time (s)", [1, 2, 3, 4, 5], [90, 260, 90, 90, 150])


def test_a_bad_cell_of_a_log_is_named():
    with pytest.raises(InputError, match=r'line 32, column "Torque".*ERR'):
        read("Time (s)", range(60), [-5] * 30 + ["ERR"] * 30)


def test_overrun_standstill_and_blanks():
    torques, speeds = [200, "", -80, 0, 0, 300], [1000, 1000, -1000, 0, "", 0]
    text = table("Time (s);Torque (Nm);Speed (rpm)", range(6), torques, speeds)
    found = read_rows(LoadBin, text.encode())
    rows = [(row.torque, row.speed, round(3600 * row.hours, 6)) for row in found.rows]
    assert rows == [(300, 0, 1), (200, 1000, 2), (80, 1000, 1), (0, None, 2)]
    assert all(words in " ".join(found.notes) for words in ("blank", "50 %", "negative"))


def test_a_log_that_reverses_in_full_leaves_the_roots_the_strength_of_an_idlers(tmp_path):
    found = []
    for sign in (1, -1):
        torques = [260 * sign, *TORQUES[1:]]
        (tmp_path / "log.csv").write_text(table("Time (s);Torque (Nm)", range(60), torques))
        found.append(run_text(tmp_path, PAIR + 'spectrum = "log.csv"'))
    one_way, both_ways = (result.best for result in found)
    assert both_ways["root_safety"] == approx(0.7 * one_way["root_safety"])
    assert both_ways["contact_safety"] == approx(one_way["contact_safety"])
    assert any("70 % of their strength" in note for note in found[1].notes)


def test_a_log_is_no_life():
    spectrum.check_life(read("hours", [1] * 60).rows, None, "life")
    with pytest.raises(InputError, match=r"life: is missing.*log of 0\.0167 h"):
        spectrum.check_life(read("Time (s)", range(60)).rows, None, "life")


def test_the_duty_of_a_ring_drive_may_be_a_log():
    text = table("Time (s);Load", range(60), [1] * 6 + [0.5] * 54)
    assert [row.weight for row in read_rows(Duty, text.encode()).rows] == approx([1 / 3600] * 60)


@settings(max_examples=10)
@given(st.integers(0, 99), st.floats(0.05, 1), st.floats(1, 4))
def test_the_classes_keep_the_cycles_and_rate_just_below_the_whole_log(seed, spread, decades):
    generator = np.random.default_rng(seed)
    torque = generator.lognormal(0, 0.3 * spread, 1500)
    speed = generator.uniform(1 - spread, 1 + spread, 1500) * (generator.random(1500) > 0.2)
    whole = np.c_[torque, speed, np.full(1500, 1 / 1500)]
    classes = load_classes(*whole.T, spectrum.MOST_BINS)
    assert classes[:, 2].sum() == approx(1)
    assert classes[:, 1] @ classes[:, 2] == approx(speed.mean())
    pair = {"teeth_1": 23, "teeth_2": 70, "module": 3, "helix_angle": 12, "shift_1": 0.25}
    pair |= {"face_width": 45, "centre_distance": 143.5, "torque": 400, "speed": 3000}
    hard = Conditions(steel.case_hardened(1500, 430))
    short, full = (
        rate_pairs(hard, **pair, hours=10**decades, spectrum=rows[rows[:, 0] > 0])
        for rows in (classes, whole)
    )
    for name in ("contact_safety_1", "root_safety_1"):
        assert 0.95 < short[name] / full[name] <= 1 + 1e-9
