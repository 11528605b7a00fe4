"""Errors that say where, why and what to do, and that carry every problem found."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Self


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong."""

    cause: str
    where: str = ""
    remedy: str = ""

    def __str__(self) -> str:
        text = f"{self.where}: {self.cause}" if self.where else self.cause
        return f"{text} {self.remedy}".rstrip()

    def within(self, place: str) -> "Problem":
        """The same problem, located inside `place`."""
        return replace(self, where=", ".join(part for part in (place, self.where) if part))


@dataclass(frozen=True)
class SettingProblem(Problem):
    """A problem in reading a file, which one of the reader's settings mends."""

    setting: str = field(kw_only=True)


class AdamkitError(Exception):
    """Bad input. The command prints its problems, without a traceback, and exits with 2."""

    problems: tuple[Problem, ...]

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    @classmethod
    def raise_any(cls, problems: Iterable[Problem]) -> None:
        """Raise with all the problems, if there is one."""
        if found := tuple(dict.fromkeys(problems)):
            raise cls(*found)

    def within(self, place: str) -> Self:
        """The same error, with each problem located inside `place`."""
        return type(self)(*(problem.within(place) for problem in self.problems))


class DefinitionError(AdamkitError):
    """The study file or the call is wrong, whatever the data."""


class DataError(AdamkitError):
    """The data break a rule."""


class DataWarning(UserWarning):
    """Something the user should know of, which does not stop the work. Builds log these."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Place the problems of a failed block."""
    try:
        yield
    except AdamkitError as error:
        raise error.within(place) from None


@contextmanager
def collecting(problems: list[Problem], place: str = "") -> Iterator[None]:
    """Add the problems of a failed block to `problems`, so that later checks still run."""
    try:
        yield
    except AdamkitError as error:
        problems.extend(error.within(place).problems)


def suggest(name: str, valid: Iterable[str]) -> str:
    """A remedy for an unknown name: the nearest valid one, or else the choices."""
    choices = list({str(choice).casefold(): str(choice) for choice in valid}.values())
    if close := nearest(name, choices):
        return f"Did you mean {close}?"
    return f"Choose from: {some(choices, 25)}." if choices else ""


def nearest(name: str, valid: Iterable[str]) -> str | None:
    """The valid name that this one most likely misspells."""
    by_folded = {choice.casefold(): choice for choice in valid}
    close = get_close_matches(name.casefold(), by_folded, n=1)
    return by_folded[close[0]] if close else None


def some(items: Iterable[object], limit: int = 5, total: int | None = None) -> str:
    """The first few items, and how many were left out."""
    texts = [str(item) for item in items]
    hidden = (len(texts) if total is None else total) - min(limit, len(texts))
    return ", ".join(texts[:limit]) + (f" and {hidden:,} more" if hidden else "")


def count_of(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
