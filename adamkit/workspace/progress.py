"""What a build tells the user while it runs, and keeps in build.log."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import Any

from adam.errors import AdamkitError, DataWarning
from adam.warning import CodedWarning, WarningDetails

NOTE = "Note: "
WARNING = "Warning "


@dataclass(frozen=True)
class Note:
    """Tells of something that was done as the study asked."""

    text: str

    def __str__(self) -> str:
        return self.text


Message = Note | WarningDetails


@dataclass(frozen=True)
class ListedWarning:
    """A warning in a build's list."""

    details: WarningDetails
    waiver: str | None
    """The reason for which the study accepts it."""


def _ignore(_text: str) -> None:
    return None


@dataclass
class Progress:
    on_activity: Callable[[str], None] = _ignore
    """Shows what is under way; the next call replaces it."""
    on_message: Callable[[str], None] = _ignore
    """Shows a line that stays."""
    lines: list[str] = field(default_factory=list)
    said: list[str] = field(default_factory=list)
    """Those of the lines that were shown too."""
    on_warning: Callable[[WarningDetails], None] | None = None
    """Takes the warnings, which are otherwise shown as they are."""
    told: list[Message] = field(default_factory=list)
    """The notes and warnings among the lines."""
    logs_notes: bool = True
    """If not, notes are only shown, since they may name subjects."""

    def log(self, text: str) -> None:
        self.lines.append(text)

    def say(self, *messages: str | Message) -> None:
        for message in messages:
            if isinstance(message, str):
                self.log(message)
                self.said.append(message)
                self.on_message(message)
            elif isinstance(message, WarningDetails) and self.on_warning:
                self.on_warning(message)
            elif isinstance(message, Note) and not self.logs_notes:
                self.on_message(f"{NOTE}{message}")
            else:
                self.told.append(message)
                self.say(f"{NOTE if isinstance(message, Note) else WARNING}{message}")

    def noting_warnings(self) -> AbstractContextManager[None]:
        return _diverting(self.say)


@contextmanager
def noting() -> Iterator[list[Message]]:
    """Gather the block's notes and warnings, to keep with what it made. On failure they pass on."""
    messages: list[Message] = []
    try:
        with _diverting(messages.append):
            yield messages
    except AdamkitError:
        for each in messages:
            if isinstance(each, Note):
                warnings.warn(each.text, DataWarning, stacklevel=3)
            else:
                warnings.warn(CodedWarning(each), stacklevel=3)
        raise


@contextmanager
def _diverting(take: Callable[[Message], None]) -> Iterator[None]:
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
        if isinstance(message, CodedWarning):
            take(message.details)
        elif issubclass(category, DataWarning):
            take(Note(str(message)))
        else:
            usual(message, category, *rest, **more)

    with warnings.catch_warnings():
        warnings.simplefilter("always", DataWarning)
        warnings.showwarning = show
        yield
