"""`start` and `time_limit` under [search], with the analyses that follow a search."""

from pytest import approx

import synth
from tests import rod
from tests.studies import STUDIES

LIGHTEST = {"area": "1 cm^2", "length": 1000}


def test_the_notes_give_the_gain_over_a_start():
    result = rod.solve(search={"evaluations": 300, "start": {"area": "4 cm^2", "length": 1000}})
    assert result.starts[0]["gain_percent"] == approx({"mass": 75})
    assert result.notes[0] == "Gain over the start: mass from 3.14 kg to 0.785 kg (75 %)."


def test_a_start_must_have_the_required_yield_too():
    result = rod.solve(
        search={"evaluations": 300, "start": [LIGHTEST, LIGHTEST | {"area": 200}]},
        tolerances={"steel.strength": "10 %", "builds": 200},
        limits={"passing_share": {"min": 95}},
    )
    assert [start["feasible"] for start in result.starts] == [False, True]
    assert result.notes[0].endswith("as it misses the limit on passing_share.")
    assert result.best["passing_share"] >= 95
    gain = 100 * (1 - result.best["area"] / 200)
    assert result.starts[1]["gain_percent"] == approx({"mass": gain})


def test_no_sensitivity_comes_from_a_search_that_was_cut_short():
    result = rod.solve(search={"time_limit": "1e-9 s", "start": LIGHTEST})
    assert result.best["mass"] == approx(rod.MASS)
    assert result.sensitivities == []
    assert (
        "The time_limit left no time to find what relaxing each limit would gain." in result.notes
    )


def test_a_proved_gearbox_is_its_own_best_start(tmp_path):
    study = STUDIES / "examples" / "car-gearbox.toml"
    first = synth.run(study)
    start = ", ".join(f"{name} = {first.best[name]}" for name in first.variables)
    (tmp_path / "s.toml").write_text(f"search.start = [{{ {start} }}]\n{study.read_text()}")
    again = synth.run(tmp_path / "s.toml")
    assert again.status == "optimal"
    assert again.notes[0] == "The search found no design that is better than the start."
