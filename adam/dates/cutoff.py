"""The data cut-off of a build, as its steps, expressions and analyses know it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date

import pandas as pd

_cutoff: ContextVar[pd.Timestamp | None] = ContextVar("cutoff", default=None)


@contextmanager
def knowing_cutoff(day: date | str | None) -> Iterator[None]:
    """Tell the block's steps and analyses that the data end with this day."""
    token = _cutoff.set(pd.Timestamp(day).as_unit("us") if day else None)
    try:
        yield
    finally:
        _cutoff.reset(token)


def cutoff_day() -> pd.Timestamp | None:
    """The last day of the data, or None if they are not cut off."""
    return _cutoff.get()


def is_after_cutoff(days: pd.Series) -> pd.Series:
    """False where a day is missing, and throughout if there is no cut-off."""
    last = cutoff_day()
    return pd.Series(False, days.index) if last is None else days >= last + pd.Timedelta(days=1)


def until_cutoff(days: pd.Series) -> pd.Series:
    """The days, with the cut-off in place of any that is later."""
    return days if (last := cutoff_day()) is None else days.mask(is_after_cutoff(days), last)


def cutoff_rule(template: str) -> str:
    """Words for a method, with the cut-off in place of {cutoff}. Blank if there is none."""
    last = cutoff_day()
    return "" if last is None else template.format(cutoff=f"the data cut-off ({last:%Y-%m-%d})")
