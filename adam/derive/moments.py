"""What is known of each date or datetime, so that no comparison drops or invents a part of it."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from adam.dates import iso8601
from adam.derive.imputation import date_at, seconds_at
from adam.derive.surroundings import surroundings
from adam.expression import evaluate, variables_in
from adam.expression.values import as_kind, kind_of
from adam.frames.columns import DATETIME, TEXT, has_time_of_day
from adam.frames.keys import Distinct
from adam.warning import warn

_TICK = np.timedelta64(1, "us")
_SECOND = np.timedelta64(1, "s")
_DAY = np.timedelta64(1, "D")
_UNIT_KNOWN = {"S": "m", "M": "h", "H": "D"}  # by the time imputation flag


def moments_of(data: pd.DataFrame, expression: str) -> pd.Series:
    return as_kind(evaluate(data, expression), "date", "This step")


def dates_of(data: pd.DataFrame, expression: str) -> pd.Series:
    moments = moments_of(data, expression)
    return moments.dt.normalize() if has_time_of_day(moments).any() else moments


def is_datetime(expression: str) -> bool:
    """Whether it is a datetime, by the names of its variables."""
    return any(
        name.endswith("DTM") for name in variables_in(re.sub(r"date\(.*?\)", "0", expression))
    )


def date_phrase(expression: str) -> str:
    """For the method of a step that counts calendar days."""
    return f"the date of {expression}" if is_datetime(expression) else expression


@dataclass(frozen=True)
class Moment:
    """The first and last instant that each value may stand for. A date stands for its whole day."""

    expression: str
    first: pd.Series
    last: pd.Series
    filled: pd.Series
    """Where the expression itself has a value."""
    flag: str | None = None
    """The variable that tells which times were imputed."""
    text: str | None = None
    """The variable whose known parts stand in for a missing value."""

    @property
    def sources(self) -> list[str]:
        return [*variables_in(self.expression), *filter(None, [self.flag, self.text])]

    @property
    def has_day(self) -> pd.Series:
        return self.last - self.first < _DAY

    @property
    def has_hour(self) -> pd.Series:
        return self.last - self.first < np.timedelta64(1, "h")

    @property
    def has_minute(self) -> pd.Series:
        return self.last - self.first < np.timedelta64(1, "m")

    def plus_days(self, days: int) -> "Moment":
        return replace(self, first=self.first + days * _DAY, last=self.last + days * _DAY)

    def is_before(self, other: "Moment") -> pd.Series:
        """Whatever the unknown parts are."""
        return self.last < other.first

    def is_from(self, start: "Moment", *, same_day: bool = True) -> pd.Series:
        """On or after `start`. `same_day` is the answer on its day, where no times tell."""
        if same_day:
            return (self.first >= _floor(start.first, "D")) & ~self.is_before(start)
        to_the_minute = self.has_minute & start.has_minute & ~self.is_before(start)
        return (self.first >= start.last) | to_the_minute

    def is_until(self, end: "Moment") -> pd.Series:
        """Not after `end`, which sets no limit where it is missing."""
        return ~(_floor(self.last, "D") > end.last) & ~end.is_before(self)


def _floor(moments: pd.Series, unit: str) -> pd.Series:
    held = moments.to_numpy()
    return pd.Series(held.astype(f"datetime64[{unit}]").astype(held.dtype), moments.index)


def moment_of(data: pd.DataFrame, expression: str, *, is_limit: bool = False) -> Moment:
    """An imputed date counts as known, since the study chose it. An imputed time does not.

    A limit, such as the first dose, often comes from ADSL without its flag. A limit or a formula
    at 00:00:00 or 23:59:59 is then taken to have no known time.
    """
    values = moments_of(data, expression)
    is_variable = expression in data and expression.endswith("DTM")
    flag = f"{expression.removesuffix('DTM')}TMF"
    has_flag = is_variable and flag in data
    first = last = values
    if has_flag:
        unknown = {unit: data[flag] == letter for letter, unit in _UNIT_KNOWN.items()}
    elif is_variable and not is_limit:
        unknown = {}
    else:
        unknown = {"D": ~(has_time_of_day(values) & has_time_of_day(values + _SECOND))}
    for unit, rows in unknown.items():
        start = _floor(values, unit)
        first, last = first.mask(rows, start), last.mask(rows, start + _length(unit))
    moment = Moment(expression, first, last, values.notna(), flag if has_flag else None)
    return moment if is_limit else _with_known_parts(data, moment)


def _length(unit: str) -> np.timedelta64:
    """From the first instant of a minute, hour or day to its last."""
    return np.timedelta64({"m": 60, "h": 3600, "D": 86_400}[unit], "s") - _TICK


def _with_known_parts(data: pd.DataFrame, moment: Moment) -> Moment:
    text = _text_behind(data, moment.expression)
    if text is None:
        return moment
    texts = Distinct(data[text])
    parts = iso8601.parse(texts.values)
    dates = texts.spread(iso8601.make_date(parts["year"], parts["month"], parts["day"]))
    if (moment.filled & dates.notna() & (dates != _floor(moment.first, "D"))).any():
        return moment  # it was derived from something else
    needed = iso8601.PARTS[: 5 if moment.expression.endswith("DTM") else 3]
    rows = ~moment.filled & texts.spread(parts[needed].isna().any(axis=1))
    if not rows.any():
        return replace(moment, text=text)
    known = span_of_text(data[text])
    first, last = moment.first.mask(rows, known.first), moment.last.mask(rows, known.last)
    return replace(moment, first=first, last=last, text=text)


def span_of_text(text: pd.Series) -> Moment:
    """All that ISO 8601 text may stand for."""
    texts = Distinct(text)
    parts = iso8601.parse(texts.values)
    first = iso8601.shift(date_at(parts, "first"), seconds_at(parts, "first"))
    last = iso8601.shift(date_at(parts, "last"), seconds_at(parts, "last")) + (_SECOND - _TICK)
    return Moment(str(text.name), texts.spread(first), texts.spread(last), text.notna())


def collected_text(records: pd.DataFrame, date: str) -> pd.Series | None:
    """The text that a date was made from: by lineage in a build, and otherwise by its name."""
    if find := surroundings(records).collected_text:
        return find(records, date)
    text = _text_behind(records, date)
    return records[text] if text else None


def limit_of(data: pd.DataFrame, expression: str) -> Moment:
    """A limit such as the last dose, with the known parts of one that is missing as partial."""
    end = moment_of(data, expression, is_limit=True)
    for name in variables_in(expression):
        rows = ~end.filled & data[name].isna()
        if kind_of(data[name]) != "date" or not rows.any():
            continue
        texts = collected_text(data[rows], name)
        if texts is None:
            continue
        known = span_of_text(texts)
        is_partial = known.first.notna() & (~known.has_day | name.endswith("DTM"))
        if is_partial.any() and _agrees_with_text(data, name):
            records = data.loc[is_partial.index[is_partial], variables_in(expression)]
            first, last = (
                moment_of(records.assign(**{name: _floor(each, "D")}), expression, is_limit=True)
                for each in (known.first, known.last)
            )
            first_known, last_known = end.first.fillna(first.first), end.last.fillna(last.last)
            end = replace(end, first=first_known, last=last_known, text=known.expression)
    return end


def _agrees_with_text(data: pd.DataFrame, name: str) -> bool:
    filled = data[data[name].notna()]
    if (texts := collected_text(filled, name)) is None:
        return False
    known = span_of_text(texts)
    return not ((filled[name] < _floor(known.first, "D")) | (filled[name] > known.last)).any()


def _text_behind(data: pd.DataFrame, name: str) -> str | None:
    """By the standard's names: --STDTC for ASTDT, --ENDTC for AENDT, --DTC for ADT."""
    if not (found := re.fullmatch(r"(\w+)DTM?", name)):
        return None
    root = found[1]
    pattern = f"(?!RF)[A-Z]{{2}}{root[1:]}DTC" if root in ("A", "AST", "AEN") else f"{root}DTC"
    texts = [each for each in data if re.fullmatch(pattern, each) and data[each].dtype == TEXT]
    if len(texts) > 1:
        texts = [each for each in texts if f"{each[:2]}SEQ" in data]
    return texts[0] if len(texts) == 1 else None


def before_imputation(data: pd.DataFrame, moment: Moment) -> Moment | None:
    """The month or year that each imputed date was chosen from; None if no flag tells."""
    flag = re.sub(r"DTM?$", "DTF", moment.expression)
    if flag == moment.expression or flag not in data:
        return None
    first, last = moment.first, moment.last
    for letter, unit in (("D", "M"), ("M", "Y")):
        starts = moment.first.to_numpy().astype(f"datetime64[{unit}]")
        rows = data[flag] == letter
        first = first.mask(rows, starts.astype(DATETIME))
        last = last.mask(rows, (starts + 1).astype(DATETIME) - _TICK)
    no_year = data[flag] == "Y"
    return replace(moment, first=first.mask(no_year), last=last.mask(no_year))


def known_parts_rule(*moments: Moment | None) -> str:
    """Sentences for a method, on how these were compared."""
    given = [each for each in moments if each]
    rule = ""
    if any(is_datetime(each.expression) for each in given):
        rule += " Times are compared where both were collected, and otherwise dates."
    for each in given:
        if each.text:
            rule += f" Where {each.expression} is missing, the known parts of {each.text} are used."
    return rule


def warn_of_unused_times(data: pd.DataFrame, moment: Moment, *limits: Moment) -> None:
    """A date beside a datetime: on the same day, the time that was given cannot count."""
    for limit in limits:
        if is_datetime(limit.expression) and not is_datetime(moment.expression):
            rows = limit.has_hour & moment.has_day & ~moment.has_hour
            rows &= _floor(limit.first, "D") == moment.first
            warn(
                "time-unknown",
                f"{moment.expression} is a date, so the time of {limit.expression} cannot tell "
                "which came first on the same day.",
                "Give two datetimes, or two dates.",
                records=data[rows],
                variables=variables_in(moment.expression, limit.expression),
            )
