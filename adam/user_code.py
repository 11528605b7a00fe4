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
        # The innermost line of the user's, which may be in a module beside the file.
        own = [frame for frame in frames if Path(frame.filename).parent == Path(file).parent]
        name, line = (
            (own[-1].filename, own[-1].lineno) if own else (file, getattr(error, "lineno", None))
        )
        place = Path(name).name + (f", line {line}" if line else "")
        raise DefinitionError(Problem(f"{type(error).__name__}: {error}", place)) from error
