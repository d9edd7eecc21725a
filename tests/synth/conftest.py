import shutil
import sys

import pytest

from synth.cli import app as cli
from synth.extensions import registry

BROWSERS = ("chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        pytest.skip("no Chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def drivesynth(tmp_path, monkeypatch, capsys):
    """The command in this process: its exit status, standard output and standard error."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["drivesynth", *arguments, "--load", "rod.py"])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        return stop.value.code, *capsys.readouterr()

    return call


@pytest.fixture
def own_imports(monkeypatch):
    """Takes the traces of a test's models out of this process again."""
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield
    for name in [name for name in sys.modules if name.startswith(("steels", "parts"))]:
        del sys.modules[name]
    registry._entry_points.cache_clear()
