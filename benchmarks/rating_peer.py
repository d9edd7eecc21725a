"""Time python-gearbox on the pairs given on standard input. Runs under PEER_PYTHON."""

import json
import math
import sys
import time
from statistics import median

from gearbox.standards.iso import Bending, Pitting
from gearbox.transmition.gears import Gear, Lubricant, Material, Tool, Transmition


def main() -> None:
    job = json.load(sys.stdin)
    rack = Tool(ha_p=1, hf_p=1.25, rho_fp=0.38, x=0, rho_ao=0, delta_ao=0, nc=10)
    # It fails above 470 HB, so both sides rate a through-hardened steel.
    steel = Material(job["contact_limit"], job["root_limit"], 300, "V")
    oil, speed, width = Lubricant(100), job["speed"], job["face_width"]
    power = job["torque"] * speed * math.pi / 30_000
    times, stresses = [], []
    for _ in range(job["repeats"]):
        started, stresses = time.perf_counter(), []
        for teeth_1, teeth_2, helix, shift in job["pairs"]:
            shared = {"beta": helix, "b": width, "bs": width, "m": job["module"], "rz": 4.8}
            shared |= {"shaft_diameter": 40, "schema": 3, "l": 120, "s": 0}
            gears = [
                Gear(rack, steel, teeth_1, x=shift, **shared),
                Gear(rack, steel, teeth_2, x=-shift, **shared),
            ]
            slow = speed * teeth_1 / teeth_2
            pair = Transmition(oil, speed, slow, 2, power, job["hours"], gears, 1, 1, 1)
            flank, _ = Pitting(pair).calculate(), Bending(pair).calculate
            factors = flank["kv"] * flank["khb"] * flank["kha"]
            stresses.append(flank["sigmaHOne"] / flank["zb"] / math.sqrt(factors))
        times.append(time.perf_counter() - started)
    json.dump({"seconds": median(times), "nominal_contact_stresses": stresses}, sys.stdout)


if __name__ == "__main__":
    main()
