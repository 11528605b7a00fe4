"""A fault in a study's own Python is bad input too: a file, a line and a cause."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from adam.errors import AdamkitError, DefinitionError, Problem


@contextmanager
def running_user_code(file: str | Path) -> Iterator[None]:
    try:
        yield
    except AdamkitError:
        raise
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if Path(frame.filename) == Path(file)]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        place = Path(file).name + (f", line {line}" if line else "")
        raise DefinitionError(Problem(f"{type(error).__name__}: {error}", place)) from error
