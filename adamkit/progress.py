"""What a build tells the user while it runs, and keeps in build.log."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import Any

from adam.errors import AdamkitError, DataWarning

NOTE = "Note: "


def _ignore(_text: str) -> None:
    return None


@dataclass
class Progress:
    on_activity: Callable[[str], None] = _ignore
    """Shows what is under way; the next call replaces it."""
    on_message: Callable[[str], None] = _ignore
    """Shows a line that stays."""
    lines: list[str] = field(default_factory=list)

    def log(self, text: str) -> None:
        self.lines.append(text)

    def say(self, *texts: str) -> None:
        for text in texts:
            self.log(text)
            self.on_message(text)

    def noting_warnings(self) -> AbstractContextManager[None]:
        return _diverting(self.say)


@contextmanager
def noting() -> Iterator[list[str]]:
    """Gather the block's notes, to be kept with what it made. If it fails they pass on."""
    notes: list[str] = []
    try:
        with _diverting(notes.append):
            yield notes
    except AdamkitError:
        for note in notes:
            warnings.warn(note.removeprefix(NOTE), DataWarning, stacklevel=3)
        raise


@contextmanager
def _diverting(take: Callable[[str], None]) -> Iterator[None]:
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
        if issubclass(category, DataWarning):
            take(f"{NOTE}{message}")
        else:
            usual(message, category, *rest, **more)

    with warnings.catch_warnings():
        warnings.simplefilter("always", DataWarning)
        warnings.showwarning = show
        yield
