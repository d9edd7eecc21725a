"""The problems that share their work among threads give the same result with any number."""

import pytest

import synth
from tests.problems.test_valid_range import formulated


@pytest.mark.parametrize("name", ["belt-span", "gear-pair", "planetary-stage", "variator"])
def test_the_result_does_not_depend_on_the_jobs(name):
    one, three = (synth.solve(formulated(name), jobs=jobs) for jobs in (1, 3))
    assert one.designs == three.designs
    assert one.provenance["evaluations"] == three.provenance["evaluations"]
