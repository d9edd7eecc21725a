import os
import subprocess
import sys

SCRIPT = """
import numpy, synth
from threadpoolctl import threadpool_info

def threads():
    return [one["num_threads"] for one in threadpool_info() if one["user_api"] == "blas"]

before, seen = threads(), []

def evaluate(d):
    seen.append(threads())
    return {"f": (d["x"] - 1) ** 2}

synth.solve(synth.Problem({"x": synth.Real(0, 3)}, evaluate, minimise="f"), "slsqp", evaluations=20)
assert seen[-1] == [1] * len(threads()), seen
assert set(threads()) == set(before)
"""


def test_a_search_has_one_thread_and_gives_the_others_back():
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    subprocess.run([sys.executable, "-c", SCRIPT], env=environment, check=True)
