"""ISO 8601 dates and times as SDTM writes them, with any part unknown."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from adam.frames.columns import DATETIME, as_plain_text, as_text
from adam.frames.keys import Distinct, by_value

# A lone hyphen stands for an unknown part: 2021---15 has no month.
_PATTERN = (
    r"^(?:(?P<year>[0-9]{4})|-)"
    r"(?:-(?:(?P<month>[0-9]{2})|-)"
    r"(?:-(?:(?P<day>[0-9]{2})|-)"
    r"(?:T(?:(?P<hour>[0-9]{2})|-)"
    r"(?::(?:(?P<minute>[0-9]{2})|-)"
    r"(?::(?:(?P<second>[0-9]{2}(?:\.[0-9]+)?)|-))?)?"
    r"(?P<zone>Z|[+-](?:[01][0-9]|2[0-3])(?::?[0-5][0-9])?)?)?)?)?$"
)
PARTS = ["year", "month", "day", "hour", "minute", "second"]
_LEAP_YEAR = 2000


def parse(values: pd.Series) -> pd.DataFrame:
    """The six parts as numbers (NaN where unknown), `zone` (bool), and `valid`."""
    codes, distinct = pd.factorize(as_text(values), use_na_sentinel=False)
    texts = pa.array(distinct.array)
    found = pc.extract_regex(texts, _PATTERN)
    fields = {name: pc.struct_field(found, name) for name in (*PARTS, "zone")}
    known = {name: pc.not_equal(field, "").fill_null(False) for name, field in fields.items()}
    parts = np.array([pc.if_else(known[n], fields[n], "nan").cast("float64") for n in PARTS])
    year, month, day, hour, minute, second = parts
    longest = _month_lengths(np.nan_to_num(year, nan=_LEAP_YEAR), np.nan_to_num(month, nan=1))
    impossible = (parts[:3] < 1).any(axis=0) | (month > 12) | (day > longest)
    impossible |= (hour > 23) | (minute > 59) | (second >= 60)
    valid = distinct.isna() | (~np.isnan(parts).all(axis=0) & ~impossible)
    parts[:, ~valid] = np.nan
    columns = dict(zip(PARTS, parts, strict=True), zone=np.array(known["zone"]), valid=valid)
    return pd.DataFrame({name: each[codes] for name, each in columns.items()}, index=values.index)


def _month_lengths(year: "np.ndarray", month: "np.ndarray") -> "np.ndarray":
    first = ((year - 1970) * 12 + month - 1).astype("int64").astype("datetime64[M]")
    return np.asarray((first + 1).astype("datetime64[D]") - first.astype("datetime64[D]"), "int64")


def invalid(values: pd.Series) -> pd.Series:
    """True where a value is neither missing, an ISO 8601 date, nor an interval of two."""
    return by_value(values, _invalid)


def _invalid(values: pd.Series) -> pd.Series:
    bad = ~parse(values)["valid"]
    if bad.any():
        ends = as_plain_text(as_text(values[bad])).str.extract(r"^([^/]+)/([^/]+)$")
        interval = ends[0].notna() & parse(ends[0])["valid"] & parse(ends[1])["valid"]
        bad[bad.to_numpy().copy()] = ~interval.to_numpy()
    return bad


def complete_dates(values: pd.Series) -> pd.Series:
    """The date of each text; missing where it lacks a part or is no date."""
    distinct = Distinct(values)
    parts = parse(distinct.values)
    return distinct.spread(make_date(parts["year"], parts["month"], parts["day"]))


def days_in_month(year: pd.Series, month: pd.Series) -> pd.Series:
    return (make_date(year, month + 1, 1) - make_date(year, month, 1)).dt.days


def earliest_days(values: pd.Series) -> pd.Series:
    """The first day that each date, partial date or interval can mean."""
    parts = parse(by_value(values, lambda each: each.str.replace("/.*", "", regex=True)))
    return make_date(parts["year"], parts["month"].fillna(1), parts["day"].fillna(1))


def make_date(year: pd.Series, month: pd.Series | int, day: pd.Series | int) -> pd.Series:
    """Dates from their parts; missing where one is. A month of 13 is the next January."""
    months = (year.to_numpy(float) - 1970) * 12 + np.asarray(month, float) - 1
    days = np.asarray(day, float) - 1 + months * 0
    first = np.nan_to_num(months).astype("int64").astype("datetime64[M]")
    dates = (first + np.nan_to_num(days).astype("int64").astype("timedelta64[D]")).astype(DATETIME)
    dates[np.isnan(days)] = np.datetime64("NaT")
    return pd.Series(dates, index=year.index)


def shift(moments: pd.Series, seconds: pd.Series) -> pd.Series:
    """Each moment moved by its seconds; missing where either is."""
    microseconds = np.rint(seconds.fillna(0) * 1e6).to_numpy("int64").astype("timedelta64[us]")
    return (moments + microseconds).where(seconds.notna()).astype(DATETIME)
