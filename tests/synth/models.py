"""Put a user's model on disk, as a file or as an installed package."""

import sys

from synth.extensions import registry


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def install(site, model, package="parts"):
    write(site / package / "part.py", model)
    write(site / "parts-1.dist-info" / "METADATA", "Name: parts\nVersion: 1\n")
    points = f"[drivesynth.problems]\npart = {package}.part\n"
    write(site / "parts-1.dist-info" / "entry_points.txt", points)
    sys.path.append(str(site))
    registry._entry_points.cache_clear()
