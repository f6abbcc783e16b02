"""Real worker processes. Their tasks hold no picture, so a live worker answers at once that it is none."""

import itertools
import os
import time
from pathlib import Path

import numpy  # noqa: F401  Its BLAS is the one that is limited.
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from sailgauge.batch import workers
from sailgauge.batch.task import Task
from sailgauge.batch.workers import TASKS_PER_WORKER, Workers, run_in_workers, usable_cores
from sailgauge.photo.settings import Settings

ANSWER = "no picture"


class Calls:
    """Makes the worker that receives it call a function."""

    def __init__(self, function, *arguments):
        self.call = function, arguments

    def __reduce__(self):
        return self.call


def task(name="a.jpg", doing=None):
    return Task(name, b"text", Settings(), warnings=(doing,))


@pytest.fixture
def started(monkeypatch):
    """Every process that was started. None may outlive the test."""
    processes, popen = [], workers.subprocess.Popen

    def start(*arguments, **options):
        processes.append(popen(*arguments, **options))
        return processes[-1]

    monkeypatch.setattr(workers.subprocess, "Popen", start)
    yield processes
    assert all(process.returncode is not None for process in processes)


def test_a_photo_that_kills_its_worker_costs_only_itself(started):
    tasks = [task("crash.jpg", Calls(os._exit, 1)), task("noisy.jpg", Calls(print, "noise")), task()]
    outcomes = dict(run_in_workers(enumerate(tasks), jobs=1))
    assert "died twice" in outcomes[0].result.reason
    assert not outcomes[0].lasting
    assert [outcomes[n].result.file for n in range(3)] == ["crash.jpg", "noisy.jpg", "a.jpg"]
    assert all(ANSWER in outcomes[n].result.reason for n in (1, 2))
    assert len(started) == 3


def test_a_worker_killed_from_outside_costs_nothing(started):
    pool = Workers()
    pool.measure(task())
    started[0].kill()
    assert ANSWER in pool.measure(task()).result.reason
    pool.end_idle()


def test_a_worker_that_hangs_is_given_up(started, monkeypatch):
    monkeypatch.setattr(workers, "PATIENCE_S", 0.05)
    assert Workers().measure(task(doing=Calls(time.sleep, 60))).result.status == "failed"


def test_few_tasks_are_taken_ahead_and_closing_ends_the_work_in_hand(started):
    taken = itertools.count()
    endless = ((n, task(doing=Calls(time.sleep, 3600 * bool(n)))) for n in taken)
    outcomes = run_in_workers(endless, jobs=2)
    assert next(outcomes)[0] == 0
    outcomes.close()
    assert next(taken) == 2 * TASKS_PER_WORKER
    assert len(started) == 2


@pytest.mark.parametrize(("quota", "cores"), [("250000 100000", 3), ("max 100000", 64), (None, 64)])
def test_a_containers_quota_limits_the_cores(tmp_path, monkeypatch, quota, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: range(64), raising=False)
    monkeypatch.setattr(workers, "_CONTAINER_QUOTA", Path(tmp_path, "cpu.max"))
    if quota:
        (tmp_path / "cpu.max").write_text(quota)
    assert usable_cores() == cores


def test_a_lone_photo_is_measured_on_one_thread_as_in_a_worker(monkeypatch):
    def threads(_=None):
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    monkeypatch.setattr(workers, "run_task", threads)
    with threadpool_limits(2, "blas"):
        if threads() <= {1}:
            pytest.skip("this BLAS has no pool of threads")
        assert workers.run_here(Task("a", b"", Settings())) == {1}
