"""What a build knows of a step's dataset, beyond the records that it gives the step."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Surroundings:
    whole: pd.DataFrame
    """All the records, with those that `only` hides."""
    only: str | None = None
    derived: Collection[str] | None = None
    """The variables that earlier steps of this dataset wrote. Not known outside a build."""
    kept: Collection[str] = ()
    behind: Callable[[str], Sequence[str]] = lambda _: ()
    """The variables of this dataset that a variable was derived from."""
    collected_text: Callable[[pd.DataFrame, str], pd.Series | None] | None = None
    """For some records and a date, the ISO 8601 text that it was made from."""


_surroundings: ContextVar[Surroundings | None] = ContextVar("surroundings", default=None)


@contextmanager
def surrounded_by(known: Surroundings | None) -> Iterator[None]:
    token = _surroundings.set(known)
    try:
        yield
    finally:
        _surroundings.reset(token)


def surroundings(data: pd.DataFrame) -> Surroundings:
    return _surroundings.get() or Surroundings(data)
