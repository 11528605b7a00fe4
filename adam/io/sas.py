"""SAS formats, and the numbers that SAS holds dates and times as."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from adam.frames.columns import DATETIME, TIME
from adam.io.reading import note, show_rows, with_narrowest_type
from adam.metadata import Variable, VariableType

_EPOCH = np.datetime64("1960-01-01", "us")
_DAY = 86_400
_SECONDS = (-61_819_977_600, 253_717_920_000)  # the start of the years 1 and 10000

_FORMAT = re.compile(r"(\$?(?:[A-Z_](?:\w*[A-Z_])?)?)(\d*)(?:\.(\d*))?", re.ASCII)
_TEMPORAL: dict[VariableType, re.Pattern[str]] = {
    "date": re.compile(
        r"DATE|DAY|DOWNAME|JULDAY|JULIAN|MONNAME|MONTH|MONYY|QTRR?|WEEKDAT[EX]|WEEKDAY|WEEK[UVW]"
        r"|WORDDAT[EX]|YEAR|YYMON|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?"
        r"|(B|E|IS)8601DA|NLDATE[A-Z]*|EURDF(DD|DE|DN|DWN|MN|MY|WDX|WKX)|MINGUO|NENGO"
    ),
    "datetime": re.compile(
        r"DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|(B|E|IS)8601(D[NTXZ]|LX)"
        r"|NLDATM[A-Z]*|EURDFDT"
    ),
    "time": re.compile(r"TIME|TIMEAMPM|TOD|HHMM|HOUR|MMSS|(B|E|IS)8601(T[MXZ]|LZ)|NLTIM(E|AP)"),
}


class Format(NamedTuple):
    """A display format such as DATE9., 8.2 or $12."""

    name: str = ""
    width: int = 0
    decimals: int = 0

    @classmethod
    def parse(cls, text: str) -> "Format | None":
        match = _FORMAT.fullmatch(text.strip().upper())
        return match and cls(match[1], int(match[2] or 0), int(match[3] or 0))

    def __str__(self) -> str:
        return f"{self.name}{self.width or ''}.{self.decimals or ''}" if any(self) else ""

    @property
    def temporal_type(self) -> VariableType | None:
        return next((kind for kind, names in _TEMPORAL.items() if names.fullmatch(self.name)), None)


def from_sas(
    variable: Variable, numbers: NDArray[np.float64], path: Path
) -> tuple[Variable, pd.Series]:
    """A numeric column: dates or times if its format says so and they hold every value."""
    display = Format.parse(variable.format) or Format()
    if kind := display.temporal_type:
        seconds = numbers * _DAY if kind == "date" else numbers
        micros, exact = _microseconds(seconds)
        if kind == "date":
            exact &= numbers == np.floor(numbers)
        if not (unfit := ~exact & ~np.isnan(numbers)).any():
            values = micros if kind == "time" else _EPOCH + micros
            return replace(variable, type=kind), pd.Series(values)
        note(
            f"{path}, {show_rows(list(np.flatnonzero(unfit) + 1))}",
            f"{variable.name} has the format {display}, but no {kind} holds "
            f"{float(numbers[unfit][0])!r}. The column was read as plain numbers.",
        )
    if display.decimals:
        return replace(variable, type="float"), pd.Series(numbers, copy=False)
    return with_narrowest_type(variable, pd.Series(numbers, copy=False))


def to_sas(values: pd.Series | NDArray[Any], kind: VariableType) -> NDArray[np.float64]:
    """Days or seconds since 1960, or seconds since midnight. Numbers stay as they are."""
    if kind not in _TEMPORAL:
        return np.asarray(values, np.float64)
    elapsed = np.asarray(values, TIME) if kind == "time" else np.asarray(values, DATETIME) - _EPOCH
    if kind == "date":
        return np.asarray(elapsed / np.timedelta64(1, "D"), np.float64)
    micros = elapsed.view(np.int64)
    # Dividing is correctly rounded only while a double holds the count exactly.
    seconds = np.where(abs(micros) < 2**53, micros / 1e6, micros // 10**6 + micros % 10**6 / 1e6)
    return np.where(np.isnat(elapsed), np.nan, seconds)


def loses_microseconds(values: pd.Series, seconds: NDArray[np.float64]) -> pd.Series:
    """Which datetimes are so far from 1960 that their SAS number reads back as another."""
    return values.notna() & (values != _EPOCH + _microseconds(seconds)[0])


def _microseconds(
    seconds: NDArray[np.float64],
) -> tuple[NDArray[np.timedelta64], NDArray[np.bool_]]:
    """The nearest microseconds, and where they differ by no more than floating-point noise."""
    in_range = (seconds >= _SECONDS[0]) & (seconds < _SECONDS[1])
    seconds = np.where(in_range, seconds, 0)
    whole = np.floor(seconds)
    fraction = np.rint((seconds - whole) * 1e6)
    noise = np.maximum(2 * np.spacing(np.abs(seconds)), 1e-10)
    micros = (whole.astype(np.int64) * 10**6 + fraction.astype(np.int64)).view(TIME)
    micros[~in_range] = np.timedelta64("NaT")
    return micros, in_range & (np.abs(seconds - whole - fraction / 1e6) <= noise)
