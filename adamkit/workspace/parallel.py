"""Run independent tasks in several processes, with the same outcome as in one."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from adam.errors import AdamkitError, DataError, DataWarning

T = TypeVar("T")
# A forked worker has the data and the imports already. Elsewhere forking is absent or unsafe.
_CAN_FORK = sys.platform == "linux"
_tasks: list[Callable[[], Any]] = []


def cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def outcomes(
    tasks: Sequence[Callable[[], T]],
    jobs: int,
    *,
    picklable: bool = False,
    meanwhile: Callable[[], object] | None = None,
) -> Generator[T | AdamkitError, None, None]:
    """Each task's result or error, and its warnings, in the order of the tasks.

    Where workers cannot be forked, only `picklable` tasks leave this process. Where they can,
    `meanwhile` is called here as they work. It must be something that may be left undone.
    """
    if min(jobs, len(tasks) + bool(meanwhile)) < 2 or not (_CAN_FORK or picklable):
        yield from map(_attempt, tasks)
        return
    _return_freed_memory()
    method = multiprocessing.get_context("fork" if _CAN_FORK else "spawn")
    pool = ProcessPoolExecutor(min(jobs, len(tasks)), method, _start, (tasks,))
    try:
        with warnings.catch_warnings():
            # Our other threads only draw progress or idle in Arrow's pool, which survives a fork.
            warnings.filterwarnings("ignore", "This process .* is multi-threaded")
            done = pool.map(_work, range(len(tasks)))
        if meanwhile:
            meanwhile()
        for outcome, warned in done:
            for warning in warned:
                warnings.warn(warning, stacklevel=2)
            yield outcome
    except BrokenProcessPool:
        raise DataError(
            "A worker process died, perhaps for lack of memory. Try --jobs 1."
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def results(tasks: Sequence[Callable[[], T]], jobs: int) -> list[T]:
    """Every task's result, or one error with the problems of them all."""
    done = list(outcomes(tasks, jobs))
    DataError.raise_any(p for each in done if isinstance(each, AdamkitError) for p in each.problems)
    return [each for each in done if not isinstance(each, AdamkitError)]


def _return_freed_memory() -> None:
    """glibc keeps what is freed for its own process, where another cannot use it."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _attempt(task: Callable[[], T]) -> T | AdamkitError:
    try:
        return task()
    except AdamkitError as error:
        return error


def _start(tasks: Sequence[Callable[[], Any]]) -> None:
    _tasks[:] = tasks
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()


def _die_with_parent() -> None:
    """A worker that outlived a killed build would keep its folder locked."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(index: int) -> tuple[Any, list[Warning]]:
    with warnings.catch_warnings(record=True) as caught:
        outcome = _attempt(_tasks[index])
    _return_freed_memory()
    return outcome, [
        each.message if isinstance(each.message, DataWarning) else each.category(str(each.message))
        for each in caught
    ]
