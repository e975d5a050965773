"""Run many jobs: in this process, on the machine's cores, or on a Dask cluster. One that dies stops no other."""

import gc
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    wait,
)
from contextlib import contextmanager
from dataclasses import dataclass
from multiprocessing import active_children, get_context, parent_process
from typing import TypeVar

from ..scoring import InputError

Job = TypeVar("Job")
Result = TypeVar("Result")
_CONNECTING_SECONDS = 20
_SWEEPING_SECONDS = 0.7
_DIED = "The process that worked on it died, perhaps for lack of memory."


@dataclass(frozen=True)
class Failure:
    """In place of a job's result."""

    reason: str


@dataclass(frozen=True, kw_only=True)
class Workers:
    """Who does the work: `count` processes, all the cores with 0, or the Dask cluster at `scheduler`.

    A script that uses other processes needs the `__main__` guard. `progress` is told how many are done, of how many.
    """

    count: int = 1
    scheduler: str | None = None
    progress: Callable[[int, int], None] | None = None

    def __post_init__(self) -> None:
        if self.count < 0:
            raise InputError(f"--workers was given {self.count}. Give a count of processes, or 0 for one on each core.")


def run_all(
    work: Callable[[Job], Result], jobs: Sequence[Job], workers: Workers | None, done: int = 0
) -> Iterator[tuple[int, Result | Failure]]:
    """Each job's index and result, as they finish. `done` counts earlier work towards the progress."""
    workers, total = workers or Workers(), done + len(jobs)
    report = workers.progress or (lambda done, total: None)
    report(done, total)
    for number, finished in enumerate(_results(work, jobs, workers), start=done + 1):
        yield finished
        report(number, total)


def run_in_order(work: Callable[[Job], Result], jobs: Sequence[Job], workers: Workers | None) -> list[Result | Failure]:
    results = dict(run_all(work, jobs, workers))
    return [results[index] for index in range(len(jobs))]


def _results(
    work: Callable[[Job], Result], jobs: Sequence[Job], workers: Workers
) -> Iterator[tuple[int, Result | Failure]]:
    waiting = deque(range(len(jobs)))
    if workers.scheduler and jobs:
        with _cluster(workers.scheduler) as (executor, width):
            yield from _drained(executor, work, jobs, waiting, width, [])
    elif workers.count == 1:
        yield from ((index, _guarded(work, job)) for index, job in enumerate(jobs))
    else:
        while waiting:
            yield from _on_processes(work, jobs, waiting, workers.count or cores())


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _on_processes(
    work: Callable[[Job], Result], jobs: Sequence[Job], waiting: deque[int], count: int
) -> Iterator[tuple[int, Result | Failure]]:
    """Until a process dies. That breaks the pool, so each job that was in it is then tried alone."""
    suspects: list[int] = []
    with _processes(min(count, len(waiting))) as pool:
        yield from _drained(pool, work, jobs, waiting, count + 1, suspects)
    for index in suspects:
        again: list[int] = []
        with _processes(1) as pool:
            yield from _drained(pool, work, jobs, deque([index]), 1, again)
        yield from ((each, Failure(_DIED)) for each in again)


def _drained(
    executor: Executor,
    work: Callable[[Job], Result],
    jobs: Sequence[Job],
    waiting: deque[int],
    width: int,
    lost: list[int],
) -> Iterator[tuple[int, Result | Failure]]:
    """Only `width` jobs are out at a time, which keeps memory flat. Those that a broken pool held go into `lost`."""
    running: dict[Future[Result | Failure], int] = {}
    while running or (waiting and not lost):
        while waiting and not lost and len(running) < width:
            index = waiting.popleft()
            try:
                running[executor.submit(_guarded, work, jobs[index])] = index
            except BrokenExecutor:
                lost.append(index)
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            index, error = running.pop(future), future.exception()
            if isinstance(error, BrokenExecutor):
                lost.append(index)
            else:
                yield index, _worker_failure(error) if error else future.result()


def _worker_failure(error: BaseException) -> Failure:
    is_death = type(error).__name__ == "KilledWorker"
    return Failure(_DIED if is_death else f"A worker could not run it ({type(error).__name__}: {error}).")


@dataclass
class _Sweeper:
    """A study's signals hang on a few cycles, which the collector, going by counts of objects, would leave for long."""

    due: float = 0.0

    def sweep(self) -> None:
        if time.monotonic() >= self.due:
            gc.collect()
            self.due = time.monotonic() + _SWEEPING_SECONDS


_SWEEPER = _Sweeper()


def _guarded(work: Callable[[Job], Result], job: Job) -> Result | Failure:
    _SWEEPER.sweep()
    try:
        return work(job)
    except InputError as error:
        return Failure(str(error))
    except Exception as error:
        return Failure(
            f"Epochal failed, through a fault of its own ({type(error).__name__}: {error}). Please report this."
        )


@contextmanager
def _processes(count: int) -> Iterator[Executor]:
    others = set(active_children())
    with ProcessPoolExecutor(count, get_context("spawn"), _prepare_process) as pool:
        try:
            yield pool
        except BaseException:  # or an interrupt would wait for the studies in hand
            for process in set(active_children()) - others:
                process.terminate()
            raise


def _prepare_process() -> None:
    def leave_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(500_000)  # a night makes a million small objects, and hardly a cycle
    threading.Thread(target=leave_with_parent, daemon=True).start()


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. In Epochal\'s folder, run: pip install ".[dask]"') from None
    try:
        with Client(address, timeout=_CONNECTING_SECONDS, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=_CONNECTING_SECONDS)
            yield client.get_executor(pure=False), sum(client.nthreads().values()) + 1
    except (OSError, ValueError, RuntimeError, CancelledError) as error:
        cure = "Check the address, and that the cluster has workers. What was finished is kept."
        raise InputError(
            f"The Dask scheduler at {address} cannot be used ({str(error) or 'it went away'}). {cure}"
        ) from None
