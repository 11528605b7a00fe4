"""Choosing a moment for a partial date or time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from adam.dates import iso8601
from adam.errors import DataError
from adam.expression import evaluate, variables_in
from adam.expression.values import as_kind, kind_of
from adam.frames.columns import DATETIME, infer_type, show_records

Position = Literal["first", "middle", "last"]
Priority = Literal["not_before", "not_after"] | None
LAST_SECOND = 86_399


@dataclass(frozen=True)
class Span:
    """The earliest and latest moments that each value allows; missing where it has no limit."""

    first: pd.Series
    last: pd.Series

    def holds(self, moments: pd.Series) -> pd.Series:
        return moments.notna() & ~(moments < self.first) & ~(moments > self.last)


@dataclass(frozen=True)
class Bounds:
    """A study's limits on an imputed value. They never overrule a part that was collected."""

    prefer: str | None
    not_before: Sequence[str]
    not_after: Sequence[str]
    priority: Priority

    @property
    def variables(self) -> list[str]:
        return variables_in(self.prefer, *self.not_before, *self.not_after)

    def settle(
        self, data: pd.DataFrame, source: str, span: Span, target: pd.Series, *, dates: bool
    ) -> tuple[pd.Series, Span]:
        """The allowed moment nearest the target, and the span that the bounds leave."""
        low = _tightest(data, self.not_before, span, "first", dates)
        high = _tightest(data, self.not_after, span, "last", dates)
        crossed = low > high
        if crossed.any() and self.priority is None:
            records = show_records(data[crossed], [source, *self.variables])
            raise DataError(
                f"The bounds for imputing {source} cross on {records}. "
                "Correct the data, or set `priority` to not_before or not_after."
            )
        low = low.mask(crossed & (self.priority == "not_after"))
        high = high.mask(crossed & (self.priority == "not_before"))
        allowed = Span(low.fillna(span.first), high.fillna(span.last))
        moment = target.mask(target < low, low).mask(target > high, high)
        if self.prefer:
            preferred = _moments(data, self.prefer, "first", dates)
            moment = preferred.where(allowed.holds(preferred), moment)
        return moment, allowed


def _tightest(
    data: pd.DataFrame, bounds: Sequence[str], span: Span, end: Position, dates: bool
) -> pd.Series:
    tightest = pd.Series(pd.NaT, index=data.index, dtype=DATETIME)
    for bound in bounds:
        moments = _moments(data, bound, end, dates)
        looser = moments < tightest if end == "first" else moments > tightest
        tightest = moments.where(span.holds(moments) & ~looser, tightest)
    return tightest


def _moments(data: pd.DataFrame, bound: str, end: Position, dates: bool) -> pd.Series:
    """A bound as moments. One that is itself partial, or has no time, is read at its widest."""
    values = evaluate(data, bound)
    if kind_of(values) == "text":
        parts = iso8601.parse(values)
        day = date_at(parts, end)
        return day if dates else iso8601.shift(day, seconds_at(parts, end))
    values = as_kind(values, "date", "A bound")
    if dates:
        return values.dt.normalize()
    is_date = not bound.endswith("DTM") and infer_type(values) == "date"
    return values + np.timedelta64(LAST_SECOND, "s") if is_date and end == "last" else values


def date_at(parts: pd.DataFrame, position: Position, day: int | None = None) -> pd.Series:
    """Each date with its unknown month and day filled; a day past the month's end is its last."""
    month = parts["month"].fillna({"first": 1, "middle": 6, "last": 12}[position])
    usual_day = {"first": 1, "middle": 15, "last": 31}[position]
    mid_year = (position == "middle") & parts["month"].isna()
    days = parts["day"].fillna(pd.Series(day or np.where(mid_year, 30, usual_day), parts.index))
    days = np.minimum(days, iso8601.days_in_month(parts["year"], month))
    return iso8601.make_date(parts["year"], month, days)


def seconds_at(parts: pd.DataFrame, position: Position) -> pd.Series:
    """Each time of day, in seconds, with its unknown parts filled."""
    hour, minute = (23, 59) if position == "last" else (0, 0)
    return (
        parts["hour"].fillna(hour) * 3600
        + parts["minute"].fillna(minute) * 60
        + parts["second"].fillna(minute)
    )


def impute_dates(
    data: pd.DataFrame,
    source: str,
    parts: pd.DataFrame,
    position: Position,
    day: int | None,
    bounds: Bounds,
) -> pd.Series:
    """A date for each of these partial values; missing where nothing anchors an unknown year."""
    span = Span(date_at(parts, "first"), date_at(parts, "last"))
    target = date_at(parts, position, day)
    moment, allowed = bounds.settle(data, source, span, target, dates=True)
    if position != "middle":
        moment = moment.fillna(allowed.first if position == "first" else allowed.last)
    day_alone = parts["year"].notna() & parts["month"].isna() & parts["day"].notna()
    if day_alone.any():
        moment = moment.mask(day_alone, _keeping_the_day(parts, moment, allowed))
    return moment


def _keeping_the_day(parts: pd.DataFrame, moment: pd.Series, allowed: Span) -> pd.Series:
    """For 2021---15: the nearest 15th of any month, within the bounds if one is."""
    best, best_cost = moment, pd.Series(np.inf, index=moment.index)
    for month in range(1, 13):
        candidate = iso8601.make_date(parts["year"], month, parts["day"])
        exists = candidate.dt.month == month
        cost = (candidate - moment).dt.days.abs() + 1000 * ~allowed.holds(candidate)
        better = exists & (cost < best_cost)
        best, best_cost = best.mask(better, candidate), best_cost.mask(better, cost)
    return best
