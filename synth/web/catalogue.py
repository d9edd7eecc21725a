"""The examples and the problems' pictures, which come with drivesynth."""

from pathlib import Path
from typing import Any

from synth._util.spelling import match
from synth.parsing.toml import parse_toml
from synth.web.workspace import Workspace

_HERE = Path(__file__).parent
PICTURES = _HERE / "pictures"


def _examples() -> dict[str, Path]:
    """A wheel has them beside this file, and a checkout where its studies are."""
    for folder in (_HERE / "examples", _HERE.parents[1] / "studies" / "examples"):
        if found := sorted(folder.glob("*.toml")):
            return {path.stem: path for path in found}
    return {}


def examples() -> list[dict[str, str]]:
    tables = {name: parse_toml(path.read_text("utf-8")) for name, path in _examples().items()}
    return [
        {"name": name, "problem": table["problem"], "title": table.get("title", name)}
        for name, table in tables.items()
    ]


def open_example(workspace: Workspace, name: str) -> dict[str, Any]:
    """As a study that is yet to be saved. Its data are copied at once, for the form to read."""
    path = _examples()[match(name, _examples(), "example")]
    text = path.read_text("utf-8")
    others = (each for each in path.parent.iterdir() if each.suffix != ".toml")
    for data in (each for each in others if f'"{each.name}"' in text):
        copy = workspace.add_table(path.name, data.name, data.read_bytes())
        text = text.replace(f'"{data.name}"', f'"{copy}"')
    return {"path": workspace.free_name(path.name), "text": text, "version": None}
