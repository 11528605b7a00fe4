"""Dates and datetimes from ISO 8601 text, each with its imputation flag."""

from typing import Annotated, Literal

import pandas as pd
from pydantic import Field

from adam.dates import iso8601
from adam.dates.cutoff import cutoff_rule, until_cutoff
from adam.derive.arguments import Expressions, NewName
from adam.derive.declaration import step
from adam.derive.description import describe
from adam.derive.frames import need, put
from adam.derive.imputation import Bounds, Position, Priority, Span, impute_dates, seconds_at
from adam.derive.phrases import in_words
from adam.errors import DataError, DefinitionError
from adam.expression import Expression
from adam.expression.values import as_kind
from adam.frames.coded_text import constant_text
from adam.frames.columns import show_records
from adam.frames.keys import Distinct
from adam.warning import Code, warn

DateLevel = Literal["day", "month", "year"]
DayOfMonth = Annotated[int, Field(ge=1, le=31)]
_DATE_FLAGS = {"day": "D", "month": "M", "year": "Y"}
_TIME_FLAGS = {"second": "S", "minute": "M", "hour": "H"}


@step
def add_date(
    data: pd.DataFrame,
    *,
    name: NewName,
    source: str,
    impute: DateLevel | Literal["none"] | None = None,
    to: Position = "first",
    day: DayOfMonth | None = None,
    prefer: Expression | None = None,
    not_before: Expressions = (),
    not_after: Expressions = (),
    priority: Priority = None,
) -> pd.DataFrame:
    """A date from ISO 8601 text and, when imputing, its flag (ASTDT brings ASTDTF).

    `impute` is the largest part that may be filled in; a date that lacks more stays missing.
    Without it a partial date stays missing and draws a warning, unless `impute: none` says that
    this is meant. `to` fills with the first, middle or last possible date, and `day` with a fixed
    day of the month. `prefer` is taken instead wherever it is possible. `not_before` and
    `not_after` bound an imputed date; a bound that contradicts the collected parts is passed over.
    Bounds that cross are an error unless `priority` names the one that wins. No date is imputed
    after a data cut-off.
    """
    bounds = Bounds(prefer, not_before, not_after, priority)
    level = None if impute == "none" else impute
    if level is None and (bounds.variables or day or to != "first"):
        raise DefinitionError("Nothing is imputed without `impute`: set it to day, month or year.")
    method = f"The date of {source}. {_date_rule(level, to, day)}{_bounds_rule(bounds)}"
    describe(name, method, sources=[source, *bounds.variables], type="date")
    dates, flags = _dates(data, source, *_parts(data, source), level, to, day, bounds)
    if impute is None:
        _warn_left_missing(data, name, source, dates.isna(), "partial-date", "a partial date")
    if level is None:
        return put(data, **{name: dates})
    return put(data, **{name: dates, _describe_date_flag(name, "DT", source): flags})


@step
def add_datetime(
    data: pd.DataFrame,
    *,
    name: NewName,
    source: str,
    impute: Literal["none", "second", "minute", "hour"] | DateLevel | None = None,
    to: Literal["first", "last"] = "first",
    prefer: Expression | None = None,
    not_before: Expressions = (),
    not_after: Expressions = (),
    priority: Priority = None,
    zone: Literal["as_written"] | None = None,
) -> pd.DataFrame:
    """A datetime from ISO 8601 text and, when imputing, its flags (ADTM brings ADTF and ATMF).

    The arguments are those of `add_date`. Without `impute`, a time to the minute is whole and has
    00 seconds, and a value with less stays missing and draws a warning. Text with a time zone is
    an error unless `zone` is `as_written`, which keeps the clock time and drops the zone.
    """
    bounds = Bounds(prefer, not_before, not_after, priority)
    level = None if impute == "none" else impute
    if level is None and (bounds.variables or to != "first"):
        raise DefinitionError("Nothing is imputed without `impute`: name the largest part to fill.")
    date_level = level if level in _DATE_FLAGS else None
    time_level = "hour" if date_level else level
    method = f"The date and time of {source}{', without its zone' if zone else ''}. "
    method += f"{_date_rule(date_level, to, None)} {_time_rule(time_level, to)}"
    sources = [source, *bounds.variables]
    describe(name, method + _bounds_rule(bounds), sources=sources, type="datetime")

    texts, parts = _parts(data, source)
    if zone is None and parts["zone"].any():
        zoned = data[texts.spread(parts["zone"])]
        raise DataError(
            f"{source} has a time zone on {show_records(zoned, [source])}. "
            "Set `zone: as_written` to keep the clock time, or convert the source to one zone."
        )
    dates, date_flags = _dates(data, source, texts, parts, date_level, to, None, bounds)
    time_flags = texts.spread(_flags(parts, _TIME_FLAGS))
    moments = iso8601.shift(dates, texts.spread(seconds_at(parts, to)))
    partial = time_flags.notna()
    moments = moments.where(~partial | _may_impute(time_flags, time_level or "second", _TIME_FLAGS))
    if (rows := partial & moments.notna()).any():
        first, last = (
            iso8601.shift(dates, texts.spread(seconds_at(parts, end))) for end in ("first", "last")
        )
        span = Span(first[rows], last[rows])
        moments[rows] = bounds.settle(data[rows], source, span, moments[rows], dates=False)[0]

    if impute is None:
        _warn_left_missing(data, name, source, dates.isna(), "partial-date", "a partial date")
        untimed = dates.notna() & moments.isna()
        _warn_left_missing(data, name, source, untimed, "time-unknown", "no hour or minute")
    columns = {name: moments}
    if date_level:
        columns[_describe_date_flag(name, "DTM", source)] = date_flags
    if time_level:
        flag_name = f"{_root(name, 'DTM')}TMF"
        rule = f"H, M or S: the largest part of the time of {name} that {source} did not give."
        describe(flag_name, rule, sources=[source], type="text")
        columns[flag_name] = time_flags.where(moments.notna())
    return put(data, **columns)


def _warn_left_missing(
    data: pd.DataFrame, name: str, source: str, rows: pd.Series, code: Code, fault: str
) -> None:
    rows = rows & data[source].notna()
    if name in data:
        rows &= data[name].isna()
    warn(
        code,
        f"{name} is left missing where {source} has {fault}.",
        "Set `impute` to the largest part to fill, or to `none` if it is meant to stay missing.",
        records=data[rows],
        variables=[name, source],
    )


def _parts(data: pd.DataFrame, source: str) -> tuple[Distinct, pd.DataFrame]:
    """The distinct texts, and the parts of each."""
    need(data, source)
    texts = Distinct(as_kind(data[source], "text", "Reading ISO 8601"))
    parts = iso8601.parse(texts.values)
    if not parts["valid"].all():
        raise DataError(
            f"{source} is not one possible ISO 8601 date on "
            f"{show_records(data[~texts.spread(parts['valid'])], [source])}. Correct the source."
        )
    return texts, parts


def _dates(
    data: pd.DataFrame,
    source: str,
    texts: Distinct,
    parts: pd.DataFrame,
    level: str | None,
    to: Position,
    day: int | None,
    bounds: Bounds,
) -> tuple[pd.Series, pd.Series]:
    dates = texts.spread(iso8601.make_date(parts["year"], parts["month"], parts["day"]))
    flags = texts.spread(_flags(parts, _DATE_FLAGS))
    if (rows := _may_impute(flags, level, _DATE_FLAGS)).any():
        own = parts.take(texts.places[rows]).set_axis(data.index[rows])
        dates[rows] = until_cutoff(impute_dates(data[rows], source, own, to, day, bounds))
    return dates, flags.where(dates.notna())


def _flags(parts: pd.DataFrame, letters: dict[str, str]) -> pd.Series:
    """The letter of the largest unknown part."""
    flags = pd.Series(constant_text(None, len(parts)), parts.index)
    for part, letter in letters.items():
        flags = flags.mask(parts[part].isna(), letter)
    return flags


def _levels_up_to(level: str | None, letters: dict[str, str]) -> list[str]:
    return list(letters)[: list(letters).index(level) + 1] if level else []


def _may_impute(flags: pd.Series, level: str | None, letters: dict[str, str]) -> pd.Series:
    return flags.isin([letters[part] for part in _levels_up_to(level, letters)])


def _root(name: str, suffix: str) -> str:
    if not name.endswith(suffix):
        raise DefinitionError(f"{name} must end in {suffix}, so that its flag can be named.")
    return name.removesuffix(suffix)


def _describe_date_flag(name: str, suffix: str, source: str) -> str:
    flag_name = f"{_root(name, suffix)}DTF"
    rule = f"Y, M or D: the largest part of the date of {name} that {source} did not give."
    describe(flag_name, rule, sources=[source], type="text", label=f"Imputation Flag of {name}")
    return flag_name


def _date_rule(level: str | None, to: Position, day: int | None) -> str:
    if level is None:
        return "A partial date is left missing."
    return _imputing_rule(level, to, day) + cutoff_rule(" No date is imputed after {cutoff}.")


def _imputing_rule(level: str, to: Position, day: int | None) -> str:
    of_month = {"first": "the 1st", "middle": "the 15th", "last": "the month's last"}[to]
    of_year = {"first": "1 January", "middle": "30 June", "last": "31 December"}[to]
    if day:
        of_month = f"day {day}, or the month's last if that is earlier"
        of_year = f"day {day} of {of_year.split()[1]}"
    rule = f"A missing day is {of_month}"
    if level == "day":
        return f"{rule}; a date with no month is left missing."
    rule += f"; a missing month and day are {of_year} (a known day is kept)"
    if level == "month" or to == "middle":
        return f"{rule}."
    return f"{rule}; a date with no year is the {to} date that the bounds allow."


def _time_rule(level: str | None, to: str) -> str:
    if level is None:
        return "A time to the minute has 00 seconds; one with no hour or minute is left missing."
    parts = in_words(reversed(_levels_up_to(level, _TIME_FLAGS)), "or")
    return f"A missing {parts} is taken from {'00:00:00' if to == 'first' else '23:59:59'}."


def _bounds_rule(bounds: Bounds) -> str:
    limits = [f"not before {bound}" for bound in bounds.not_before]
    limits += [f"not after {bound}" for bound in bounds.not_after]
    rule = ""
    if limits:
        rule += f" An imputed value is {in_words(limits)}, where the collected parts allow."
    if bounds.priority:
        rule += f" If the bounds cross, '{bounds.priority.replace('_', ' ')}' holds."
    if bounds.prefer:
        rule += f" Where {bounds.prefer} is possible within these limits, it is imputed instead."
    return rule
