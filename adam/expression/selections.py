"""How many records each condition selected, for the account of a step."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_counts: ContextVar[dict[object, int] | None] = ContextVar("counts", default=None)


@contextmanager
def counting_selections() -> Iterator[dict[object, int]]:
    """By condition, the records that met it when the block first applied it."""
    counts: dict[object, int] = {}
    token = _counts.set(counts)
    try:
        yield counts
    finally:
        _counts.reset(token)


def count_selection(condition: object, selected: int) -> None:
    if (counts := _counts.get()) is not None:
        counts.setdefault(condition, selected)
