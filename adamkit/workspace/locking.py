"""One build at a time in a folder. The system frees the lock if the process dies."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import lock_descriptor

from adam.errors import DataError, Problem


@contextmanager
def locked(path: Path, say: Callable[[str], None]) -> Iterator[None]:
    """Hold the lock file at `path`, and remove it afterwards. Some network shares have no locks."""
    # The file is opened here because a FileLock would leave it in the folder.
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        is_ours = lock_descriptor(descriptor, blocking=False)
    except OSError as error:
        say(
            f"{path.parent} cannot be locked ({error.strerror or error}), so the work goes on "
            "without a lock. Do not start another build into this folder until it has ended."
        )
    else:
        # The holder may have removed the file between our opening and locking it.
        if not (is_ours and path.exists() and path.stat().st_ino == os.fstat(descriptor).st_ino):
            os.close(descriptor)
            raise _in_use(path.parent)
    try:
        yield
    finally:
        if sys.platform != "win32":
            path.unlink(missing_ok=True)
        os.close(descriptor)
        if sys.platform == "win32":  # which cannot remove an open file
            with suppress(OSError):
                path.unlink()


def _in_use(folder: Path) -> DataError:
    cause = "Another build is writing this folder."
    return DataError(Problem(cause, str(folder), "Wait for it, or name another folder."))
