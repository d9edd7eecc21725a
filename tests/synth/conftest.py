import sys

import pytest

from synth.cli import app as cli
from synth.extensions import registry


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
