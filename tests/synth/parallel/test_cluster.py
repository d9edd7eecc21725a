"""A real Dask scheduler and two workers, on loopback, which cannot see the study's files."""

import os
import socket
import subprocess
import sys

import pytest

import synth
from tests.commands import AREAS, ROD, calls, command, findings, rod_study, start, wait_until

pytest.importorskip("distributed")
RUN = ("run", "s.toml", "--load", "rod.py", "--out", "out", "--scheduler")


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@pytest.fixture
def cluster(tmp_path):
    address, home = free_address(), tmp_path / "elsewhere"
    home.mkdir()
    local = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--host"]
    worker = ["worker", address, "--nthreads", "1", "--no-nanny", *local, "127.0.0.1"]
    processes = [
        subprocess.Popen(
            [sys.executable, "-m", "dask", *arguments],
            cwd=home,
            env=os.environ | {"CALLS": str(tmp_path / "calls")},
            stderr=subprocess.DEVNULL,
        )
        for arguments in (["scheduler", *local, address], worker, worker)
    ]
    from distributed import Client

    try:
        with Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_the_cluster_gives_the_local_result_though_a_worker_is_killed(tmp_path, cluster):
    address, (scheduler, first, _) = cluster
    sweep = f"{AREAS}[sweep]\nload = {{ min = 10, max = 300, step = 10 }}\n"
    study = rod_study(tmp_path, sweep, 'pause = 0.05\nextras = "extras.csv"\n')
    (tmp_path / "extras.csv").write_text("mass\n1\n")
    local = findings(synth.run(study, load=tmp_path / "rod.py", jobs=1))
    process = start(tmp_path, *RUN, address)
    wait_until(lambda: sum(pid == first.pid for *_, pid in calls(tmp_path / "calls")) >= 3)
    (tmp_path / "extras.csv").unlink()
    first.kill()
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == 0, errors
    assert findings(tmp_path / "out") == local
    assert len({load for load, *_ in calls(tmp_path / "calls")}) == 30

    study = rod_study(tmp_path, "[search]\nruns = 3\nevaluations = 200\n")
    results = [
        synth.run(study, load=tmp_path / "rod.py", jobs=1, scheduler=a) for a in (address, None)
    ]
    assert findings(results[0]) == findings(results[1])

    study = rod_study(tmp_path, "[search]\nevaluations = 40\n")
    plain = ROD.replace("evaluate,\n", "evaluate, vectorised=False,\n")
    (tmp_path / "rod.py").write_text(plain.replace("len(d['area'])", "type(d['area']) is float:d"))
    before = len(calls(tmp_path / "calls"))
    results = [
        synth.run(study, load=tmp_path / "rod.py", jobs=1, scheduler=a) for a in (address, None)
    ]
    assert findings(results[0]) == findings(results[1])
    on_the_cluster = calls(tmp_path / "calls")[before:]
    assert {size for _, size, _ in on_the_cluster} == {1} and len(on_the_cluster) >= 40

    rod_study(tmp_path, sweep, "pause = 0.2\n")
    before = len(calls(tmp_path / "calls"))
    process = start(tmp_path, *RUN, address)
    wait_until(lambda: len(calls(tmp_path / "calls")) > before + 2)
    scheduler.kill()
    errors = process.communicate(timeout=120)[1]
    assert (process.returncode, "Traceback" in errors) == (2, False), errors


def test_an_unreachable_scheduler_is_a_clear_error(tmp_path):
    rod_study(tmp_path, AREAS)
    done = command(tmp_path, *RUN, free_address())
    assert (done.returncode, "no Dask scheduler answers" in done.stderr) == (2, True)
    assert not (tmp_path / "out").exists()
