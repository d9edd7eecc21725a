"""The server's guards, and its workers, on a folder and a problem that the tests set up."""

import io
import json
import os
import socket
import zipfile
from urllib.parse import quote

import pytest

import synth
from tests.commands import AREAS, calls, command, findings, rod_study, wait_until
from tests.synth.web.served import served

SECRET = "mass (kg)\n4711\n"
ROUTES = [
    *(("POST", f"/api/{name}") for name in ("check", "save", "table", "start", "cancel", "open")),
    *(("GET", f"/api/{name}") for name in ("home", "job", "result")),
    *(("GET", path) for path in ("/", "/compare", "/assets/page.js", "/charts/axes.js", "/other")),
    *(("GET", path) for path in ("/pictures/v-belt.svg", "/files/s.toml", "/archive/results")),
]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    around = tmp_path_factory.mktemp("around")
    (folder := around / "served").mkdir()
    (around / "secret.csv").write_text(SECRET)
    (folder / "link.csv").symlink_to(around / "secret.csv")
    (folder / "door").symlink_to(around)
    rod_study(folder, AREAS)
    rod_study(around, AREAS, name="outside.toml")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CALLS", str(around / "calls.log"))
        with served(folder, "--load", "rod.py") as running:
            yield running


def study(server, name, inputs="load = 100\n", rest=AREAS):
    (server.folder / name).write_text(f'problem = "rod"\n[inputs]\n{inputs}{rest}')
    return name


def test_it_listens_on_loopback_alone_and_each_start_has_its_own_token(server, tmp_path):
    assert server.link == f"http://127.0.0.1:{server.port}/?token={server.token}"
    assert server.send("GET", f"/?token={server.token}").status == 200
    with served(tmp_path) as other:
        assert len(other.token) >= 32
        assert other.token != server.token
    taken = command(tmp_path, "serve", "--no-browser", "--port", server.port)
    assert (taken.returncode, taken.stdout) == (2, "")
    assert f"--port: {server.port} cannot be used" in taken.stderr


def test_every_route_needs_the_token_the_host_and_its_own_origin(server):
    for method, path in ROUTES:
        allowed = f"/{server.token}{path}" if path != "/" else f"/?token={server.token}"
        for wrong, headers in (
            (path, {}),
            (allowed.replace(server.token, server.token[:-1]), {}),
            (allowed.replace(server.token, "%C3%A9"), {}),
            (allowed, {"Host": f"example.test:{server.port}"}),
            (allowed, {"Origin": "http://example.test"}),
            (allowed, {"Origin": f"http://127.0.0.1:{server.port + 1}"}),
            (allowed, {"Origin": "null"}),
        ):
            assert server.send(method, wrong, headers=headers).status == 403, (wrong, headers)


def test_no_path_of_a_request_leaves_the_folder(server):
    around = server.folder.parent
    before = sorted(around.iterdir())
    for name in (
        "../outside.toml",
        str(around / "outside.toml"),
        "door/outside.toml",
        "..\\x.toml",
    ):
        draft = {"path": name, "text": "", "version": None}
        answers = [
            server.api("open", {}, path=name),
            server.api("save", draft),
            server.api("check", draft),
            server.api("table", b"a\n1", study=name, name="t.csv"),
            server.api("start", {"task": "solve", "path": name}),
            server.api("result", path=name),
        ]
        assert [status for status, _ in answers] == [400] * 6
        for kind in ("files", "archive", "assets"):
            assert server.send("GET", f"/{server.token}/{kind}/{quote(name, '')}").status in (
                400,
                404,
            )
    assert sorted(around.iterdir()) == before
    assert "outside" not in json.dumps(server.api("home")[1]["studies"])


@pytest.mark.parametrize("name", ["../secret.csv", "link.csv", "door/secret.csv", "ABSOLUTE"])
@pytest.mark.parametrize("swept", [False, True])
def test_no_path_in_a_study_leaves_the_folder(server, name, swept):
    name = name.replace("ABSOLUTE", (server.folder.parent / "secret.csv").as_posix())
    (server.folder / "own.csv").write_text("mass (kg)\n1\n")
    line = f'[sweep]\nextras = ["own.csv", "{name}"]\n' if swept else f'extras = "{name}"\n'
    path = study(server, "reach.toml", "load = 100\n" + line)
    checked = server.api("check", {"path": path, "text": (server.folder / path).read_text()})[1]
    job = server.finish("solve", path)
    seen = synth.load(server.folder / job["result"]).to_json() if swept else json.dumps(job)
    assert "outside the served folder" in seen
    assert "4711" not in seen.replace(job.get("result", "?"), "") + json.dumps(checked)


def test_nothing_that_is_sent_becomes_code(server):
    status, kept = server.api("table", b"import os", study="s.toml", name="../rod.py")
    assert (status, kept) == (200, {"name": "rod.txt"})
    for name in ("evil.py", "pyproject.toml", ".hidden/a.toml"):
        assert server.api("save", {"path": name, "text": "x = 1"})[0] == 400
    assert server.api("start", {"task": "warm_up", "path": "os"})[0] == 400
    assert "unknown problem" in server.api("open", {}, problem="os")[1]["errors"][0]["message"]


def test_an_upload_replaces_no_file(server):
    names = [
        server.api("table", c, study="s.toml", name="t.csv")[1]["name"] for c in (b"a", b"b", b"a")
    ]
    assert names == ["t.csv", "t-2.csv", "t.csv"]


@pytest.mark.parametrize(
    ("route", "size"), [("table?study=s.toml", 20_000_001), ("save", 3_000_001)]
)
def test_too_large_an_upload_is_refused_before_it_is_sent(server, route, size):
    with socket.create_connection(("127.0.0.1", server.port), timeout=60) as connection:
        head = f"POST /{server.token}/api/{route} HTTP/1.1\r\nHost: 127.0.0.1:{server.port}\r\n"
        connection.sendall(f"{head}Content-Length: {size}\r\n\r\n".encode())
        assert b" 413 " in connection.recv(100)


def test_a_file_that_changed_on_disk_is_not_overwritten_and_keeps_its_line_ends(server):
    path = server.folder / "edit.toml"
    path.write_bytes('problem = "rod" # é\r\n'.encode("cp1252"))
    opened = server.api("open", {}, path="edit.toml")[1]
    saved = server.api("save", opened | {"text": opened["text"] + "# mine\n"})[1]
    assert path.read_bytes() == 'problem = "rod" # é\r\n# mine\r\n'.encode()
    path.write_text("# theirs\n")
    for version in (saved["version"], None):
        assert server.api("save", saved | {"version": version})[0] == 409
    assert path.read_text() == "# theirs\n"


def test_a_solve_gives_the_commands_result_in_a_worker_that_stays(server, tmp_path):
    log, path = server.folder.parent / "calls.log", study(server, "same.toml")
    first, again = (server.finish("solve", path)["result"] for _ in range(2))
    worker = calls(log)[-1][2]
    second = server.finish("solve", study(server, path, "load = 50\n"))["result"]
    assert (first, again, second) == tuple(f"results/runs/same-{n}" for n in (1, 1, 2))
    assert calls(log)[-1] == (50, 6, worker)
    by_command = synth.run(server.folder / path, load=server.folder / "rod.py")
    assert findings(server.folder / second) == findings(by_command)

    page = server.send("GET", f"/{server.token}/compare?a={first}&b={second}")
    report = server.send("GET", f"/{server.token}/files/{second}/report.html")
    assert b"100 N" in page.content
    assert all(r.getheader("Content-Security-Policy").startswith("sandbox") for r in (page, report))
    archive = server.send("GET", f"/{server.token}/archive/{second}").content
    assert {"result.json", "study.toml"} <= set(zipfile.ZipFile(io.BytesIO(archive)).namelist())

    (server.folder / first / "designs.csv").unlink()
    (server.folder / first / "designs.csv").symlink_to(server.folder.parent / "secret.csv")
    for route in (f"files/{first}/designs.csv", f"archive/{first}"):
        assert server.send("GET", f"/{server.token}/{route}").status == 400


@pytest.mark.parametrize(("fault", "words"), [("raise", "too thick"), ("exit", "process died")])
def test_a_crash_is_reported_and_the_next_solve_works(server, fault, words):
    job = server.finish("solve", study(server, "crash.toml", f'load = 100\nfault = "{fault}"\n'))
    assert (job["state"], words in job["errors"][0]["message"]) == ("failed", True)
    assert server.finish("solve", "s.toml")["state"] == "done"


def test_cancelling_ends_the_work(server):
    log = server.folder.parent / "calls.log"
    server.api(
        "start", {"task": "solve", "path": study(server, "slow.toml", "load = 77\npause = 600\n")}
    )
    wait_until(lambda: any(call[0] == 77 for call in calls(log)))
    assert server.api("start", {"task": "solve", "path": "s.toml"})[0] == 400
    server.api("cancel", {})
    assert server.wait()["state"] == "cancelled"
    with pytest.raises(ProcessLookupError):
        os.kill(int(calls(log)[-1][2]), 0)
