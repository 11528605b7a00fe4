"""Work that goes on when nobody reads its messages any more, as after `| head` or a hang-up."""

import errno
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any, TextIO, cast

_CLOSED = (errno.EPIPE, errno.EIO, errno.EINVAL)
"""A pipe, a terminal, and a pipe on Windows."""


class _Stream:
    """Once its reader has gone, it writes to the null device."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._silent_if_closed():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._silent_if_closed():
            self._stream.flush()

    @contextmanager
    def _silent_if_closed(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno not in _CLOSED:
                raise
            with Path(os.devnull).open("wb") as null:
                os.dup2(null.fileno(), self._stream.fileno())


@contextmanager
def outliving_the_terminal() -> Iterator[None]:
    with ExitStack() as stack:
        stack.enter_context(redirect_stdout(cast(TextIO, _Stream(sys.stdout))))
        stack.enter_context(redirect_stderr(cast(TextIO, _Stream(sys.stderr))))
        if sys.platform != "win32" and threading.current_thread() is threading.main_thread():
            usual = signal.signal(signal.SIGHUP, signal.SIG_IGN)
            stack.callback(signal.signal, signal.SIGHUP, usual)
        yield
