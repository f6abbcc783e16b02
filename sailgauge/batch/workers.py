"""Worker processes that may die alone.

`concurrent.futures` and loky give up the whole pool when one process dies, and `multiprocessing` runs the
caller's script again. These workers are plain subprocesses that take one pickled task at a time on a pipe.
"""

import gc
import math
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from sailgauge.batch.task import Outcome, Task, mishap, run_task

Ticket = TypeVar("Ticket")

ONE_THREAD = dict.fromkeys(
    (
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
        "OPENCV_FOR_THREADS_NUM",
    ),
    "1",
)
KEEP_FREED_MEMORY = {"MALLOC_MMAP_MAX_": "0", "MALLOC_TRIM_THRESHOLD_": "400000000"}
"""Otherwise glibc hands each large array back to the kernel, which clears its pages anew for each photo."""
TASKS_PER_WORKER = 2
"""One in hand and one waiting: no worker idles, and memory does not grow with the batch."""
PATIENCE_S = 600.0
"""A worker that spends this long on one photo has hung; the largest photo takes seconds."""
_TRIES = 2
_CONTAINER_QUOTA = Path("/sys/fs/cgroup/cpu.max")
_START = (
    "import gc, pickle, sys; gc.disable(); sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from sailgauge.batch.workers import serve; serve()"
)


def usable_cores() -> int:
    """A container sees every core of its host, and a worker for each could exhaust its memory."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = map(int, _CONTAINER_QUOTA.read_text().split())
        return min(cores, math.ceil(quota / period))
    return cores


def run_here(task: Task) -> Outcome:
    """In this process, on one thread like a worker: a sum that threads share can differ in its last digit."""
    import numpy  # noqa: F401  Only a library that is loaded can be limited.
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1, "blas"):
        return run_task(task)


def serve() -> None:
    """The worker's life: answer tasks until the pipe closes, as it does if the parent dies."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must stay out of the answers.
    glance, started = True, False
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            outcome = run_task(pickle.load(sys.stdin.buffer), glance)
            glance = outcome.result.cause == "no_sail"  # On a memory card, such photos come in runs.
            pickle.dump(outcome, answers, pickle.HIGHEST_PROTOCOL)
            answers.flush()
            # Garbage is collected only here, and never among what the imports or earlier photos left.
            if started:
                gc.collect()
            gc.freeze()
            started = True
    os._exit(0)


class _Worker:
    def __init__(self) -> None:
        # In a session of its own it does not hear Ctrl-C, which is the parent's to handle.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | ONE_THREAD | KEEP_FREED_MEMORY,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._unsent: list[object] = [list(sys.path)]

    def ask(self, task: Task) -> Outcome | None:
        """The outcome, or None if the process died or hung."""
        assert self.process.stdin and self.process.stdout
        messages, self._unsent = [*self._unsent, task], []
        watchdog = threading.Timer(PATIENCE_S, self.process.kill)
        watchdog.start()
        try:
            for message in messages:
                pickle.dump(message, self.process.stdin, pickle.HIGHEST_PROTOCOL)
            self.process.stdin.flush()
            return pickle.load(self.process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            return None
        finally:
            watchdog.cancel()

    def end(self) -> None:
        with suppress(OSError), self.process:
            self.process.kill()


class Workers:
    """Processes started on demand, one for each thread that is measuring at the time."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._stopped = False

    def measure(self, task: Task) -> Outcome:
        """Run a task in a worker. If that dies, the task gets one more try in a new one."""
        for attempt in range(_TRIES):
            with self._lock:
                if self._stopped:
                    break
                worker = self._idle.pop() if self._idle and not attempt else _Worker()
                self._busy.add(worker)
            outcome = worker.ask(task)
            with self._lock:
                self._busy.remove(worker)
                if outcome is not None:
                    self._idle.append(worker)
                    return outcome
            worker.end()
        reason = (
            "the process measuring it died twice; if memory is short use fewer --jobs, else export it again"
        )
        return mishap(task.name, reason, task.frame_s)

    def end_idle(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().end()

    def stop(self) -> None:
        """Cut short the work in hand, and take no more."""
        with self._lock:
            self._stopped = True
            for worker in self._busy:
                worker.process.kill()


def run_in_workers(
    tasks: Iterator[tuple[Ticket, Task]], jobs: int
) -> Generator[tuple[Ticket, Outcome], None, None]:
    """Outcomes as they come, each with the ticket of its task."""
    workers, threads = Workers(), ThreadPoolExecutor(jobs)
    running: dict[Future[Outcome], Ticket] = {}

    def finished() -> Iterator[tuple[Ticket, Outcome]]:
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            yield running.pop(future), future.result()

    try:
        for ticket, task in tasks:
            running[threads.submit(workers.measure, task)] = ticket
            if len(running) >= TASKS_PER_WORKER * jobs:
                yield from finished()
        while running:
            yield from finished()
    finally:
        workers.stop()
        threads.shutdown(cancel_futures=True)
        workers.end_idle()
