"""Numbers, dates and times as text, and back. Errors name rows by the index of the values."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from adam.errors import DataError, Problem
from adam.frames.coded_text import PLAIN_TEXT
from adam.frames.columns import DTYPES, NUMBER, TEXT, as_plain_text
from adam.frames.keys import by_value
from adam.io.reading import DecimalMark, Options, bad_values, note_special_missings, show_values
from adam.metadata import VariableType

EXACT_INTEGERS = 2**53
SAS_MISSING = r"\.[A-Z_]?"

# SDTM and ADaM variables that are text even where every value looks like a number.
TEXT_NAMES = re.compile(
    r"(.*_|STUDY|U?SUBJ|SITE|INV|PAT|POOL|REL|[A-Z]{2}(SP|GRP|REF|LNK))?ID"
    r"|.*(DTC|ORRES|STRESC|STNRC|ORNRLO|ORNRHI|TESTCD|PARMCD|PARAMCD|ARMCD|TOXGR|DOSTXT|FL)"
    r"|.*(GR|CAT)\d+|AVALC|BASEC|A?VISIT|ETCD|QVAL|IDVARVAL|TSVAL\d*"
)

_NUMBER = r"[+-]?([0-9]+[{0}]?[0-9]*|[{0}][0-9]+)([eE][+-]?[0-9]+)?"
PERHAPS_GROUPED = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_CLOCK = r"\d\d:\d\d(:\d\d(\.\d{1,6}0*)?)?"
_MOMENTS = {
    "date": re.compile(r"\d{4}-\d\d-\d\d([T ]00:00(:00)?)?", re.ASCII),
    "datetime": re.compile(rf"\d{{4}}-\d\d-\d\d[T ]{_CLOCK}", re.ASCII),
}
_TIME = re.compile(r"(-?)(\d{1,8}):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,6})0*)?)?", re.ASCII)
_UTC = r"(?:Z|[+-]00(?::?00)?)$"
_EXAMPLES = {"date": "2021-01-05", "datetime": "2021-01-05T14:30:00", "time": "14:30:00"}


def map_distinct(values: pd.Series, function: Callable[[Any], Any], dtype: Any = TEXT) -> pd.Series:
    """Apply a function once to each distinct value. Missing stays missing."""
    codes, distinct = pd.factorize(values)
    results = [*map(function, distinct.tolist()), None]  # code -1 takes the last
    mapped = pd.array(results, TEXT) if dtype == TEXT else np.array(results, dtype)
    return pd.Series(mapped.take(codes), values.index, name=values.name)


def to_text(values: pd.Series, kind: VariableType) -> pd.Series:
    """Numbers with all their digits and no more; dates and times in ISO 8601."""
    if kind == "text":
        return values
    spell: dict[str, Callable[[Any], str]] = {
        "date": lambda moment: moment.isoformat().partition("T")[0],
        "datetime": lambda moment: moment.isoformat(),
        "time": spell_time,
    }
    return map_distinct(values, spell.get(kind, spell_number))


def spell_number(number: float) -> str:
    return repr(number).removesuffix(".0") if number else "0"


def spell_time(time: Any) -> str:
    micros = int(np.timedelta64(time, "us").astype(np.int64))
    seconds, fraction = divmod(abs(micros), 10**6)
    clock = f"{'-' * (micros < 0)}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return f"{clock}.{fraction:06}" if fraction else clock


def decimal_mark(columns: Iterable[pd.Series]) -> DecimalMark:
    """The decimal mark of a file's numeric columns. `1,234` alone does not tell."""
    distinct = [as_plain_text(values.drop_duplicates().dropna()).str.strip() for values in columns]
    if not distinct:
        return "."
    text = pd.concat(distinct)
    text = text[text.str.fullmatch(_NUMBER.format(".,"))]
    commas, points = (text[text.str.contains(mark, regex=False)] for mark in ",.")
    if commas.empty:
        return "."
    if not points.empty:
        raise DataError(
            Problem(
                f"Numbers are written with points ({show_values(points.head(2))}) "
                f"and with commas ({show_values(commas.head(2))}).",
                f"rows {points.index[0]}, {commas.index[0]}",
                "Use one decimal mark, and no separator of thousands.",
            )
        )
    if commas.str.fullmatch(PERHAPS_GROUPED).all():
        raise DataError(
            *bad_values(
                commas,
                "The comma could mark decimals or thousands",
                "Set `decimal` to ',' for decimals, or remove the separators of thousands.",
                "decimal",
            )
        )
    return ","


def parse_numbers(text: pd.Series, decimal: DecimalMark, place: str | Path) -> pd.Series:
    """Numbers from text, in which `.` and SAS's special missing values are missing."""
    codes, distinct = pd.factorize(text)
    spelt = pd.Series(distinct, dtype=PLAIN_TEXT).str.strip().str.replace("\u2212", "-")
    valid = spelt.str.fullmatch(_NUMBER.format(decimal)).to_numpy(bool)
    missing = spelt.str.fullmatch(f"({SAS_MISSING})?").to_numpy(bool)
    digits = pa.array(spelt.where(valid).str.replace(",", ".").str.lstrip("+"))
    numbers = np.asarray(digits.cast(pa.float64()), NUMBER)

    def rows(chosen: Any) -> Any:
        return np.append(chosen, False)[codes]

    DataError.raise_any(
        bad_values(
            text[rows(~(np.isfinite(numbers) | missing))],
            f"{text.name} is not a number",
            "Write plain numbers, without units or separators of thousands. "
            "In a study file, list a text that means no value under `missing`.",
        )
    )
    special = rows(missing & (spelt.str.len() == 2).to_numpy(bool))
    note_special_missings(place, {str(text.name): int(special.sum())})
    return pd.Series(np.append(numbers, np.nan)[codes], text.index, name=text.name)


def reads_utc_as_datetime(name: str, options: Options) -> bool:
    """Not where text is wanted: ISO 8601 text can hold the zone."""
    return options.infer_types and not TEXT_NAMES.fullmatch(name.upper())


def without_utc(text: pd.Series) -> pd.Series:
    """The same clock times with no zone, if every one is in UTC. Otherwise the text as it is."""
    distinct = as_plain_text(text.drop_duplicates().dropna())
    distinct = distinct[distinct != "."]
    if distinct.empty or not distinct.str.contains(rf":\d\d(?:\.\d+)?{_UTC}").all():
        return text
    return by_value(text, lambda each: each.str.replace(_UTC, "", regex=True))


def temporal_or_missing(text: pd.Series, kind: VariableType) -> pd.Series:
    def parse(value: str) -> Any:
        value = value.strip()
        if kind == "time":
            return parse_time(value)
        with suppress(ValueError):
            return datetime.fromisoformat(value) if _MOMENTS[kind].fullmatch(value) else None
        return None

    return map_distinct(text, parse, DTYPES[kind])


def parse_temporal(text: pd.Series, kind: VariableType) -> pd.Series:
    """Complete ISO 8601 dates, datetimes or times, all without a zone or all in UTC."""
    values = temporal_or_missing(without_utc(text), kind)
    DataError.raise_any(
        bad_values(
            text[values.isna() & text.notna() & (text != ".")],
            f"{text.name} is not a complete {kind} without a time zone",
            f"Write it as {_EXAMPLES[kind]}, or keep the variable as text.",
        )
    )
    return values


def parse_time(text: str) -> np.timedelta64 | None:
    if not (match := _TIME.fullmatch(text)):
        return None
    sign, hours, minutes, seconds, fraction = match.groups("0")
    micros = ((int(hours) * 60 + int(minutes)) * 60 + int(seconds)) * 10**6
    return np.timedelta64((micros + int(fraction.ljust(6, "0"))) * (-1 if sign else 1), "us")
