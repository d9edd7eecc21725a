"""Write and run small studies from tests."""

from pathlib import Path

import synth

STUDIES = Path(__file__).parent.parent / "studies"
CAR = STUDIES / "examples" / "car-gearbox.toml"
WHOLE_CAR = STUDIES / "examples" / "car-gearbox-whole.toml"
ISO_EXAMPLE = STUDIES / "papers" / "iso-6336-30-example-1.toml"


def edited(study, *replacements, extra=""):
    """The study's text without its claims, with each (old, new) replaced."""
    head, _, rest = study.read_text(encoding="utf-8").partition("claims = [")
    text = head + rest[rest.index("[inputs]") :]
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    return text + extra


def run_text(folder, text, **options):
    path = folder / "study.toml"
    path.write_text(text, encoding="utf-8")
    return synth.run(path, **options)
