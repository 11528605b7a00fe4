"""Distances in time: study day, duration and age."""

from typing import Literal

import numpy as np
import pandas as pd

from adam.columns import has_time_of_day, show_records
from adam.derive.arguments import NewName
from adam.derive.declaration import describe, step
from adam.derive.frames import put, text_where
from adam.errors import DataError, DefinitionError
from adam.expression import Expression, evaluate, variables_in
from adam.expression.values import as_kind
from adam.metadata import Codelist, Term
from adam.rounding import round_half_away

Unit = Literal["minutes", "hours", "days", "weeks", "months", "years"]
_SECONDS_IN = {"minutes": 60, "hours": 3600}
_DAYS_IN = {"days": 1, "weeks": 7, "months": 30.4375, "years": 365.25}


def moments_of(data: pd.DataFrame, expression: str) -> pd.Series:
    return as_kind(evaluate(data, expression), "date", "This step")


def dates_of(data: pd.DataFrame, expression: str) -> pd.Series:
    moments = moments_of(data, expression)
    return moments.dt.normalize() if has_time_of_day(moments).any() else moments


def days_between(start: pd.Series, end: pd.Series) -> pd.Series:
    """Of two columns of dates on the same records."""
    days = (end.to_numpy() - start.to_numpy()) / np.timedelta64(1, "D")
    return pd.Series(days, start.index, copy=False)


def _refuse_reversed(data: pd.DataFrame, backwards: pd.Series, start: str, end: str) -> None:
    if backwards.any():
        records = show_records(data[backwards], variables_in(start, end))
        raise DataError(
            f"{end} is before {start} on {records}. "
            "Correct the data, or leave such records out with `only`."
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
    rule = "." if day_zero else f", plus 1 if {date} is on or after {reference}: there is no day 0."
    sources = variables_in(date, reference)
    describe(name, f"{date} - {reference} in days{rule}", sources=sources, type="integer")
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
) -> pd.DataFrame:
    """The time from `start` to `end`. A month is 30.4375 days and a year 365.25.

    Days and longer units count calendar days, both ends included unless `inclusive` is false.
    Hours and minutes are elapsed time. `unit_variable` receives the unit, as ADURU does for ADURN.
    """
    if unit in _SECONDS_IN:
        rule = f"{end} - {start}, in {unit}"
    else:
        rule = f"{end} - {start}{' + 1' if inclusive else ''}, in days"
        rule += "" if unit == "days" else f", divided by {_DAYS_IN[unit]}"
    rule += "" if decimals is None else f", rounded to {10.0**-decimals:g} (halves away from zero)"
    kind: Literal["integer", "float"] = "integer" if unit == "days" else "float"
    describe(name, f"{rule}.", sources=variables_in(start, end), type=kind)

    read = moments_of if unit in _SECONDS_IN else dates_of
    seconds = (read(data, end) - read(data, start)).dt.total_seconds()
    _refuse_reversed(data, seconds < 0, start, end)
    if unit in _SECONDS_IN:
        length = seconds / _SECONDS_IN[unit]
    else:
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
