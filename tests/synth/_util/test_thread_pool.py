import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from synth._util.thread_pool import map_in_threads, threads_allowed


def thread_of(_):
    return threading.get_ident()


def in_two_threads(work):
    """Neither call ends until the other has begun."""
    both = threading.Barrier(2, timeout=60)

    def meet(item):
        both.wait()
        return work(item)

    with threads_allowed(2):
        return map_in_threads(meet, range(2))


@given(st.lists(st.integers()), st.integers(1, 6))
def test_the_values_are_those_of_a_loop(items, jobs):
    with threads_allowed(jobs):
        assert map_in_threads(str, iter(items)) == [str(item) for item in items]


def test_two_jobs_work_at_once_and_leave_no_thread():
    before = threading.active_count()
    assert len(set(in_two_threads(thread_of))) == 2
    assert threading.active_count() <= before


def test_one_job_or_none_uses_only_the_callers_thread():
    assert set(map_in_threads(thread_of, range(50))) == {threading.get_ident()}
    with threads_allowed(1):
        assert set(map_in_threads(thread_of, range(50))) == {threading.get_ident()}


def test_work_within_work_stays_in_its_thread():
    inner = in_two_threads(lambda _: set(map_in_threads(thread_of, range(50))))
    assert [len(threads) for threads in inner] == [1, 1]


def test_the_first_items_error_is_raised():
    def fail(item):
        raise IndexError(f"item {item}")

    with pytest.raises(IndexError, match="item 0"):
        in_two_threads(fail)


def test_each_thread_has_the_callers_error_state():
    with np.errstate(divide="ignore"):
        assert in_two_threads(lambda _: np.geterr()["divide"]) == ["ignore", "ignore"]
