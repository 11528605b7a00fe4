import os
import warnings
from functools import partial

import pytest

from adam import DataError, DataWarning
from adamkit.workspace import parallel


def fail(text):
    raise DataError(text)


@pytest.mark.parametrize("jobs", [1, 2])
def test_results_errors_and_warnings_keep_their_order(jobs):
    tasks = [
        partial(warnings.warn, "one", DataWarning),
        partial(fail, "bad"),
        partial(warnings.warn, "two", DataWarning),
        partial(abs, -3),
    ]
    with pytest.warns(DataWarning) as warned:
        done = list(parallel.outcomes(tasks, jobs))
    assert list(map(str, done)) == ["None", "bad", "None", "3"]
    assert [str(each.message) for each in warned] == ["one", "two"]
    with pytest.raises(DataError, match="a\nb"):
        parallel.results([partial(fail, "a"), partial(fail, "b")], jobs)


def test_without_fork_only_picklable_tasks_go_to_workers(monkeypatch):
    monkeypatch.setattr(parallel, "_CAN_FORK", False)
    assert set(parallel.outcomes([os.getpid] * 2, 2)) == {os.getpid()}
    assert os.getpid() not in set(parallel.outcomes([os.getpid] * 2, 2, picklable=True))


def test_a_dead_worker_is_a_clear_error():
    with pytest.raises(DataError, match="--jobs 1"):
        list(parallel.outcomes([partial(os._exit, 1)] * 2, 2, picklable=True))


@pytest.mark.skipif(not parallel._CAN_FORK, reason="needs fork")
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_lone_task_leaves_this_process_only_if_there_is_work_and_a_core_for_both(jobs):
    done = []
    [worker] = parallel.outcomes([os.getpid], jobs, meanwhile=lambda: done.append(os.getpid()))
    assert (worker != os.getpid(), done) == ((True, [os.getpid()]) if jobs == 2 else (False, []))
