"""Nothing is lost, and nothing stale is reused. The processes and the signals are real."""

import math
import os
import signal
from collections import Counter

import pytest

import synth
from synth.search import checkpoint
from synth.search import methods as drivers
from synth.search.checkpoint import Checkpoint
from tests.commands import AREAS, ROD, calls, command, findings, rod_study, start, wait_until

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")
RUN = ("run", "s.toml", "--load", "rod.py", "--out", "out")
SWEEP = f"{AREAS}[sweep]\nload = {{ min = 10, max = 300, step = 10 }}\n"


@pytest.fixture
def log(tmp_path, monkeypatch):
    monkeypatch.setenv("CALLS", str(tmp_path / "calls"))
    return tmp_path / "calls"


def run(folder, **options):
    return synth.run(folder / "s.toml", load=folder / "rod.py", jobs=1, **options)


def stored_cases(folder):
    return sum(log.read_bytes().count(b"\n") for log in folder.glob("out/.*/cases.jsonl"))


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_an_interrupted_sweep_does_only_what_is_missing(tmp_path, log, name):
    rod_study(tmp_path, SWEEP, "pause = 0.06\n")
    process = start(tmp_path, *RUN, "--jobs", 2, start_new_session=True)
    wait_until(lambda: stored_cases(tmp_path) >= 8)
    # Ctrl-C reaches the workers too. kill -9 orphans them, and they must not hold the pipes.
    (os.killpg if name == "SIGINT" else os.kill)(process.pid, getattr(signal, name))
    errors = process.communicate(timeout=60)[1]
    assert "Traceback" not in errors
    assert process.returncode == (130 if name == "SIGINT" else -9)
    done = stored_cases(tmp_path)
    log.unlink()
    (tmp_path / "plot.py").write_text("import matplotlib")
    assert command(tmp_path, *RUN, "--jobs", 1).returncode == 0
    assert len({load for load, *_ in calls(log)}) == 30 - done
    assert findings(tmp_path / "out") == findings(run(tmp_path))
    assert not list(tmp_path.glob("out/.drivesynth-progress*"))


@posix
def test_a_killed_search_of_a_slow_model_goes_on_from_its_journal(tmp_path, log):
    rod_study(tmp_path, '[search]\ndriver = "ga"\nevaluations = 600\n', "load = 99\npause = 0.05\n")
    process = start(tmp_path, *RUN)
    wait_until(lambda: len(list(tmp_path.glob("out/.*/*journal*"))) >= 2)
    process.kill()
    process.communicate()
    log.unlink()
    resumed = run(tmp_path, out=tmp_path / "out")
    after_the_kill = sum(size for _, size, _ in calls(log))
    log.unlink()
    assert findings(resumed) == findings(run(tmp_path))
    assert after_the_kill <= sum(size for _, size, _ in calls(log)) - 250


@pytest.mark.parametrize("driver", ["auto", "ga", "de", "nsga2", "nsga3", "cmaes", "slsqp"])
def test_a_long_search_goes_on_from_its_last_interval(tmp_path, log, monkeypatch, driver):
    monkeypatch.setattr(drivers, "_LONGEST_INTERVAL", 100)
    monkeypatch.setattr(checkpoint, "_WORTH_KEEPING", math.inf)  # no journal, however slow
    rod_study(tmp_path, f'[search]\ndriver = "{driver}"\nevaluations = 300\nruns = 2\n')
    unbroken, whole = findings(run(tmp_path)), [call[:2] for call in calls(log)]
    save, calls_by_interval = Checkpoint.save, []

    def save_and_count(self, outcome):
        save(self, outcome)
        calls_by_interval.append(len(calls(log)))

    def interrupt(share):
        if len(calls_by_interval) == 4:  # the first run, and one interval of the second
            raise KeyboardInterrupt

    monkeypatch.setattr(Checkpoint, "save", save_and_count)
    log.unlink()
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path, out=tmp_path / "out", progress=interrupt)
    stored = calls_by_interval[3]
    log.unlink()
    assert findings(run(tmp_path, out=tmp_path / "out")) == unbroken
    assert 0 < stored < len(whole)
    assert [call[:2] for call in calls(log)] == whole[stored:]


@posix
def test_after_a_full_disk_the_same_command_finishes(tmp_path, log):
    import resource

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))

    rod_study(tmp_path, SWEEP, "")
    full = command(tmp_path, *RUN, "--jobs", 1, preexec_fn=small_disk)
    assert (full.returncode, "cannot be written" in full.stderr) == (2, True)
    done = stored_cases(tmp_path) - 1  # the last line is torn
    log.unlink()
    resumed = run(tmp_path, out=tmp_path / "out")
    assert 0 < len({load for load, *_ in calls(log)}) == 30 - done < 30
    assert findings(resumed) == findings(run(tmp_path))


def test_two_commands_aimed_at_one_folder_share_the_work(tmp_path, log):
    rod_study(tmp_path, SWEEP, "pause = 0.03\n")
    processes = [start(tmp_path, *RUN, "--jobs", 1) for _ in range(2)]
    outputs = [process.communicate(timeout=120) for process in processes]
    assert [process.returncode for process in processes] == [0, 0], outputs
    assert set(Counter(load for load, size, _ in calls(log) if size == 6).values()) == {1}
    assert findings(tmp_path / "out") == findings(run(tmp_path))


def test_only_an_unchanged_question_is_answered_from_the_folder(tmp_path, log):
    study = rod_study(tmp_path, AREAS, 'load = 100\nextras = "extras.csv"\n')
    (tmp_path / "extras.csv").write_text("mass\n1\n")

    def mass_and_whether_solved(**options):
        log.unlink(missing_ok=True)
        return run(tmp_path, out=tmp_path / "out", **options).best["mass"], bool(calls(log))

    assert mass_and_whether_solved() == (11, True)
    assert mass_and_whether_solved() == (11, False)
    assert mass_and_whether_solved(fresh=True) == (11, True)
    (tmp_path / "extras.csv").write_text("mass\n2\n")
    assert mass_and_whether_solved() == (12, True)
    study.write_text(study.read_text().replace("100", "200"))
    assert mass_and_whether_solved() == (22, True)
    (tmp_path / "rod.py").write_text(ROD.replace("+ added", "+ 2 * added"))
    assert mass_and_whether_solved() == (24, True)
    assert mass_and_whether_solved(overrides={"load": 50}) == (9, True)


def test_an_interrupted_fresh_run_does_not_bring_back_the_result_it_was_to_replace(tmp_path, log):
    def interrupt(share):
        raise KeyboardInterrupt

    rod_study(tmp_path, AREAS)
    run(tmp_path, out=tmp_path / "out")
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path, out=tmp_path / "out", fresh=True, progress=interrupt)
    log.unlink()
    run(tmp_path, out=tmp_path / "out")
    assert calls(log)
