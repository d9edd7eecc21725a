"""ISO 6336 ratings a second on one core, with load factors calculated, against python-gearbox.

Set PEER_PYTHON to an interpreter that has `python-gearbox` installed; without it there is no row.
"""

import json
import os
import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.timing import Row, warm
from problems.gears.rating import Conditions, rate_pairs
from problems.gears.steel import through_hardened

_PAIRS, _TURNS = 2000, 9
_DUTY = {"module": 3.0, "face_width": 40.0, "torque": 300.0, "speed": 1500.0, "hours": 20_000.0}
_STEEL = {"contact_limit": 760.0, "root_limit": 310.0}


def measure() -> Iterator[Row]:
    """Both sides go from teeth and shifts to the safety of both flanks and both roots."""
    if not (peer := os.environ.get("PEER_PYTHON")):
        return
    generator = np.random.default_rng(0)
    teeth_1, teeth_2 = generator.integers((19, 41), (40, 120), (_PAIRS, 2)).T
    helix, shift = generator.uniform((0, 0), (25, 0.3), (_PAIRS, 2)).T
    pairs = np.column_stack([teeth_1, teeth_2, helix, shift]).tolist()
    conditions = Conditions(through_hardened(**_STEEL, yield_strength=700))
    distance = (teeth_1 + teeth_2) * _DUTY["module"] / (2 * np.cos(np.radians(helix)))
    combination = {"teeth_1": teeth_1, "teeth_2": teeth_2, "helix_angle": helix, "shift_1": shift}
    rate = partial(rate_pairs, conditions, **combination, centre_distance=distance, **_DUTY)
    stresses, ours, ratios = rate()["contact_stress_nominal"], warm(rate), []
    for _ in range(_TURNS):
        reply = subprocess.run(
            # -I keeps our own benchmarks/gearbox.py from hiding the peer's package.
            [peer, "-I", str(Path(__file__).with_name("rating_peer.py"))],
            input=json.dumps({"pairs": pairs, "repeats": 3, **_DUTY, **_STEEL}),
            stdout=subprocess.PIPE,
            text=True,
            check=True,
        )
        theirs = json.loads(reply.stdout)
        if not np.allclose(stresses, theirs["nominal_contact_stresses"], 1e-3):
            raise RuntimeError("the two sides did not rate the same pairs alike")
        ratios.append(theirs["seconds"] / median(ours().seconds for _ in range(200)))
    yield "ISO 6336 ratings a second, one core", "python-gearbox", median(ratios)
