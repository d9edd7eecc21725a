import gc
import os

import pytest
from hypothesis import HealthCheck, settings

# The tests run side by side, and their arrays are small: more threads only fight for the cores.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

# A test process holds millions of objects, which Python would otherwise search far too often.
gc.set_threshold(50_000)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def common_folder(tmp_path_factory, worker_id):
    """One for all the processes of a test run, so that a stored result spares them a solve."""
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / "common"
    folder.mkdir(exist_ok=True)
    return folder
