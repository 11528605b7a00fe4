"""Respell dates in ISO 8601. What cannot be respelt is left for the domain's checks to report."""

import re
from datetime import datetime, timedelta
from pathlib import Path

import pandas as pd

from adam.dates import iso8601
from adam.errors import DataError
from adam.frames.keys import Distinct, by_value
from adam.io.reading import bad_values, note
from adam.io.spelling import map_distinct
from sdtm_maps.source import DateStyle

_MONTH_NAMES = (
    "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER"
)
_MONTHS = {
    spelling: number
    for number, name in enumerate(_MONTH_NAMES.split(), 1)
    for spelling in (name, name[:3], name[:4])
}
_ISO_SHAPE = r"\d{4}(-\d\d(-\d\d(T\d\d:\d\d(:\d\d)?)?)?)?"
_UNKNOWN = "UNK|UN|UK"
_YEAR = r"(?P<year>\d{4})"
_DAY = rf"(?P<day>\d\d?|{_UNKNOWN})"
_MONTH = rf"(?P<month>\d\d?|{_UNKNOWN})"
_NAMED_MONTH = rf"(?P<month>{'|'.join(_MONTHS)}|{_UNKNOWN})\.?"
_CLOCK = (
    r"(?:(?:[T:]|,? +)(?P<hour>\d\d?)(?P<rest>:\d\d(?::\d\d(?:\.\d+)?)?)"
    r" ?(?P<half>[AP]M)? ?(?P<zone>Z|[+-]\d\d(?::?\d\d)?)?)?"
)
_CERTAIN = [
    re.compile(pattern, re.ASCII)
    for pattern in (
        rf"{_DAY}(?:ST|ND|RD|TH)?[-/ .]*{_NAMED_MONTH}[-/ ,]*{_YEAR}{_CLOCK}",
        rf"{_NAMED_MONTH}[-/ ]+{_DAY}(?:ST|ND|RD|TH)?[-/ ,]+{_YEAR}{_CLOCK}",
        rf"{_YEAR}[-/.](?P<month>\d\d?|{'|'.join(_MONTHS)}|{_UNKNOWN})[-/.]{_DAY}{_CLOCK}",
        rf"(?P<year>(?:19|20)\d\d)(?P<month>0[1-9]|1[0-2])(?P<day>\d\d){_CLOCK}",
        rf"{_NAMED_MONTH}[-/ ,]*{_YEAR}",
        rf"{_MONTH}[-/.]{_YEAR}",
        rf"{_YEAR}[-/]{_MONTH}",
    )
]
_DAY_FIRST = re.compile(rf"{_DAY}[-/.]{_MONTH}[-/.]{_YEAR}{_CLOCK}", re.ASCII)
_MONTH_FIRST = re.compile(rf"{_MONTH}[-/.]{_DAY}[-/.]{_YEAR}{_CLOCK}", re.ASCII)
_SERIAL = re.compile(r"\d{5}([.,]\d+)?", re.ASCII)  # 1927 onward; four digits are a year
_EXCEL_DAY_ZERO = datetime(1899, 12, 30)


def to_iso(text: pd.Series, style: DateStyle | None, place: Path) -> pd.Series:
    """The dates in ISO 8601, no more complete than they were. The index holds row numbers."""
    distinct = Distinct(text)
    stripped = distinct.values.str.strip()
    stripped = stripped.mask(stripped.isin([".", ""]))
    text = distinct.spread(stripped)
    if stripped.str.fullmatch(_ISO_SHAPE, na=True).all():
        return text
    foreign = iso8601.invalid(text)
    spelt = by_value(text[foreign], lambda each: each.str.upper())
    style = style or _evident_style(spelt, place)
    respelt = map_distinct(spelt, lambda value: _respell(value, style))
    return text.mask(foreign, respelt.mask(iso8601.invalid(respelt)).fillna(text[foreign]))


def _evident_style(spelt: pd.Series, place: Path) -> DateStyle | None:
    """The order of day and month, if the column's own values allow only one."""
    distinct = spelt.drop_duplicates().tolist()
    DataError.raise_any(
        bad_values(
            spelt[spelt.isin([value for value in distinct if _SERIAL.fullmatch(value)])],
            f"{spelt.name} holds numbers, not dates",
            "If they are Excel's day numbers, set `dates` to excel.",
            "dates",
        )
    )
    uncertain = [
        value
        for value in distinct
        if _DAY_FIRST.fullmatch(value) and not any(p.fullmatch(value) for p in _CERTAIN)
    ]
    if not uncertain:
        return None
    styles: tuple[DateStyle, ...] = ("day-first", "month-first")
    possible = [
        style
        for style in styles
        if not iso8601.invalid(pd.Series([_respell(value, style) for value in uncertain])).any()
    ]
    if len(possible) != 1:
        doubt = "could be either day-first or" if possible else "is neither all day-first nor all"
        raise DataError(
            *bad_values(
                spelt[spelt.isin(uncertain)],
                f"{spelt.name} {doubt} month-first",
                "Set `dates` to day-first or month-first.",
                "dates",
            )
        )
    note(
        place,
        f"{spelt.name} was read {possible[0]}, the only order that all its dates allow. "
        "Set `dates` to confirm this.",
    )
    return possible[0]


def _respell(value: str, style: DateStyle | None) -> str:
    if style == "excel" and _SERIAL.fullmatch(value):
        seconds = round(float(value.replace(",", ".")) * 86_400)
        moment = _EXCEL_DAY_ZERO + timedelta(seconds=seconds)
        return moment.isoformat() if seconds % 86_400 else moment.date().isoformat()
    stated = {"day-first": [_DAY_FIRST], "month-first": [_MONTH_FIRST]}.get(style or "", [])
    for pattern in (*_CERTAIN, *stated):
        if match := pattern.fullmatch(value):
            return _iso(match.groupdict()) or value
    return value


def _iso(parts: dict[str, str | None]) -> str | None:
    def digits(part: str | None) -> str:
        number = str(_MONTHS.get(part or "", part))
        return number.zfill(2) if number.isdigit() else "-"

    date = f"{parts['year']}-{digits(parts['month'])}-{digits(parts.get('day'))}"
    if not parts.get("hour"):
        return date.rstrip("-")
    hour = int(parts["hour"] or 0)
    if parts["half"]:
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + 12 * (parts["half"] == "PM")
    return f"{date}T{hour:02}{parts['rest']}{parts['zone'] or ''}"
