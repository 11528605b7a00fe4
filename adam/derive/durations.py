"""Distances in time: study day, duration and age."""

from typing import Literal

import numpy as np
import pandas as pd

from adam.derive.arguments import NewName
from adam.derive.declaration import step
from adam.derive.description import describe
from adam.derive.frames import put, text_where
from adam.derive.moments import date_phrase, dates_of, is_datetime, moment_of, moments_of
from adam.errors import DataError, DefinitionError
from adam.expression import Expression, variables_in
from adam.frames.columns import show_records
from adam.metadata import Codelist, Term
from adam.rounding import round_half_away
from adam.warning import warn

Unit = Literal["minutes", "hours", "days", "weeks", "months", "years"]
_SECONDS_IN = {"minutes": 60, "hours": 3600}
_DAYS_IN = {"days": 1, "weeks": 7, "months": 30.4375, "years": 365.25}


def days_between(start: pd.Series, end: pd.Series) -> pd.Series:
    """Of two columns of dates on the same records."""
    days = (end.to_numpy() - start.to_numpy()) / np.timedelta64(1, "D")
    return pd.Series(days, start.index, copy=False)


def _sentence(rule: str) -> str:
    return f"T{rule[1:]}" if rule.startswith("the ") else rule


def _refuse_reversed(data: pd.DataFrame, backwards: pd.Series, start: str, end: str) -> None:
    if backwards.any():
        records = show_records(data[backwards], variables_in(start, end))
        raise DataError(
            f"{end} is before {start} on {records}. "
            "Correct the data, or leave such records out with `only`. For a time that may be "
            "negative, subtract in a formula, which gives days."
        )


@step
def add_study_day(
    data: pd.DataFrame,
    *,
    name: NewName = "ADY",
    date: Expression = "ADT",
    reference: Expression = "TRTSDT",
    day_zero: bool = False,
) -> pd.DataFrame:
    """The day of `date`, where `reference` is Day 1 and the day before it Day -1.

    With `day_zero` the reference is Day 0; ADaM allows that only in names that do not end in DY.
    """
    if day_zero and name.endswith("DY"):
        raise DefinitionError(f"{name} ends in DY, so it may have no day 0. Choose another name.")
    day, origin = date_phrase(date), date_phrase(reference)
    rule = "." if day_zero else f", plus 1 if {day} is on or after {origin}: there is no day 0."
    rule = f"{day} - {origin} in days{rule}"
    describe(name, _sentence(rule), sources=variables_in(date, reference), type="integer")
    days = days_between(dates_of(data, reference), dates_of(data, date))
    return put(data, **{name: days if day_zero else days + (days >= 0)})


@step
def add_duration(
    data: pd.DataFrame,
    *,
    name: NewName,
    start: Expression,
    end: Expression,
    unit: Unit = "days",
    inclusive: bool = True,
    decimals: int | None = None,
    unit_variable: NewName | None = None,
    use_imputed: bool = False,
) -> pd.DataFrame:
    """The time from `start` to `end`. A month is 30.4375 days and a year 365.25.

    Days and longer units count calendar days, both ends included unless `inclusive` is false.
    An end before the start is an error.
    Hours and minutes are elapsed time. They draw a warning if they rest on a date without a time,
    or on an imputed hour or minute unless `use_imputed` says that this is meant.
    `unit_variable` receives the unit, as ADURU does for ADURN.
    """
    if unit in _SECONDS_IN:
        rule = f"{end} - {start}, in {unit}"
    else:
        rule = f"{date_phrase(end)} - {date_phrase(start)}{' + 1' if inclusive else ''}, in days"
        rule += "" if unit == "days" else f", divided by {_DAYS_IN[unit]}"
    rule += "" if decimals is None else f", rounded to {10.0**-decimals:g} (halves away from zero)"
    kind: Literal["integer", "float"] = "integer" if unit == "days" else "float"
    describe(name, _sentence(f"{rule}."), sources=variables_in(start, end), type=kind)

    read = moments_of if unit in _SECONDS_IN else dates_of
    seconds = (read(data, end) - read(data, start)).dt.total_seconds()
    _refuse_reversed(data, seconds < 0, start, end)
    if unit in _SECONDS_IN:
        length = seconds / _SECONDS_IN[unit]
        _warn_of_unknown_times(data, name, length.notna(), [start, end], use_imputed)
    else:
        if is_datetime(start) and is_datetime(end):
            warn(
                "dates-out-of-order",
                f"{end} is before {start} on the same day.",
                "Correct the data, or leave such records out with `only`.",
                records=data[
                    seconds.notna() & moment_of(data, end).is_before(moment_of(data, start))
                ],
                variables=[name, *variables_in(start, end)],
            )
        length = (seconds / 86_400 + inclusive) / _DAYS_IN[unit]
    columns = {name: length if decimals is None else round_half_away(length, decimals)}
    if unit_variable:
        term = "min" if unit == "minutes" else unit.upper()  # as CDISC spells them
        describe(
            unit_variable,
            f"'{term}' where {name} is filled.",
            sources=[name],
            codelist=Codelist(unit_variable, (Term(term),)),
        )
        columns[unit_variable] = text_where(length.notna(), term)
    return put(data, **columns)


def _warn_of_unknown_times(
    data: pd.DataFrame, name: str, filled: pd.Series, ends: list[str], use_imputed: bool
) -> None:
    for own, other in (ends, ends[::-1]):
        moment = moment_of(data, own)
        if moment.flag and not use_imputed:
            warn(
                "time-unknown",
                f"{name} rests on an imputed hour or minute of {own}.",
                "Leave such records out with `only`, or set `use_imputed: true`.",
                records=data[filled & ~moment.has_minute],
                variables=[name, own, moment.flag],
            )
        elif not is_datetime(own) and is_datetime(other) and not moment.has_hour.any():
            warn(
                "time-unknown",
                f"{own} is a date, so {name} takes its time to be midnight.",
                "Give a datetime, from add_datetime, or count in days.",
                records=data[filled],
                variables=[name, *variables_in(own, other)],
            )


@step
def add_age(
    data: pd.DataFrame, *, name: NewName = "AAGE", birth: Expression, reference: Expression
) -> pd.DataFrame:
    """Age in completed years. In a common year, a birthday of 29 February falls on 1 March."""
    rule = f"Completed years from {birth} to {reference}."
    describe(name, rule, sources=variables_in(birth, reference), type="integer")
    born, then = dates_of(data, birth), dates_of(data, reference)
    _refuse_reversed(data, then < born, birth, reference)
    before_birthday = then.dt.month * 100 + then.dt.day < born.dt.month * 100 + born.dt.day
    return put(data, **{name: then.dt.year - born.dt.year - before_birthday})
