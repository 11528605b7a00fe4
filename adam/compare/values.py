"""When two values are the same, whatever type their files gave them."""

import re
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field

from adam.frames.columns import DTYPES, TEXT
from adam.frames.keys import by_value
from adam.frames.noise import RELATIVE_NOISE
from adam.io.sas import to_sas
from adam.io.spelling import SAS_MISSING, map_distinct, parse_time, to_text
from adam.metadata import VariableType
from adam.settings import Settings

Mask = NDArray[np.bool_]
NUMBERS = ("integer", "float")

_MISSING = rf"\s*({SAS_MISSING}|NA)\s*"  # as SAS and R write a missing number
_NUMBER = re.compile(r"[+-]?((0|[1-9]\d*)(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d{1,6})?)?)?", re.ASCII)
_ZONE = re.compile(r"(:\d\d(?:\.\d+)?) ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)$", re.ASCII)
_SAS_DATE = re.compile(r"(\d\d)([A-Z]{3})(\d{4})(?::(.+))?", re.ASCII)
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")


class Tolerance(Settings):
    """Two numbers are equal if they meet either bound. Dates and times have no tolerance."""

    absolute: float = Field(default=0, ge=0, allow_inf_nan=False)
    """The largest difference."""
    relative: float = Field(default=0, ge=0, lt=1)
    """The largest difference, as a fraction of the larger size."""


class TypedColumn(NamedTuple):
    values: pd.Series
    type: VariableType


class Aligned(NamedTuple):
    """Two columns in one type. Text that is no value of that type is marked as unreadable."""

    base: pd.Series
    qc: pd.Series
    base_unreadable: Mask
    qc_unreadable: Mask
    are_numbers: bool


def align(base: TypedColumn, qc: TypedColumn) -> Aligned:
    (left, left_bad), (right, right_bad) = _like(base, qc.type), _like(qc, base.type)
    if left.dtype != right.dtype:  # SAS holds a date as a number, with or without its format
        left, right = (pd.Series(to_sas(*each)) for each in (base, qc))
    are_numbers = left.dtype != TEXT and {base.type, qc.type} <= {*NUMBERS, "text"}
    return Aligned(left, right, left_bad, right_bad, are_numbers)


def _like(column: TypedColumn, other: VariableType) -> tuple[pd.Series, Mask]:
    values = column.values
    if column.type != "text" or other == "text":
        return values, np.zeros(len(values), bool)
    parse = _number if other in NUMBERS else parse_time if other == "time" else _moment
    parsed = map_distinct(values, lambda text: parse(text.strip()), DTYPES[other])
    is_mark = by_value(values, lambda text: text.str.fullmatch(_MISSING, na=False))
    unreadable = parsed.isna() & values.notna() & ~is_mark
    return parsed, unreadable.to_numpy(bool)


def as_numbers(text: pd.Series) -> pd.Series | None:
    """The numbers, if the text holds some and otherwise only marks of missing."""
    numbers, unreadable = _like(TypedColumn(text, "text"), "float")
    return numbers if numbers.notna().any() and not unreadable.any() else None


def _number(text: str) -> float | None:
    """A leading zero marks an identifier, which is not the number that it looks like."""
    return float(text) if _NUMBER.fullmatch(text) else None


def has_zones(text: pd.Series) -> bool:
    return any(_ZONE.search(each.strip()) for each in text.dropna().unique())


def _moment(text: str) -> datetime | None:
    """The clock time as written, without any zone."""
    text = _ZONE.sub(r"\1", text)
    if (sas := _SAS_DATE.fullmatch(text.upper())) and sas[2] in _MONTHS:
        text = f"{sas[3]}-{_MONTHS.index(sas[2]) + 1:02}-{sas[1]}T{sas[4] or '00:00'}"
    with suppress(ValueError):
        return datetime.fromisoformat(text) if _ISO.fullmatch(text) else None
    return None


def unequal(base: pd.Series, qc: pd.Series) -> Mask:
    """Missing equals missing, and nothing else."""
    differs = np.asarray(base.array != qc.array, bool)
    return np.asarray(differs & ~(np.asarray(base.isna()) & np.asarray(qc.isna())))


def within(base: NDArray[np.float64], qc: NDArray[np.float64], tolerance: Tolerance | None) -> Mask:
    """Without a tolerance, only floating-point error is forgiven, which whole numbers lack."""
    with np.errstate(invalid="ignore", over="ignore"):
        gap, size = np.abs(base - qc), np.maximum(np.abs(base), np.abs(qc))
        if tolerance is None:
            allowed = RELATIVE_NOISE * size * ((base % 1 != 0) | (qc % 1 != 0))
        else:
            # 1.01 - 1 is stored just above 0.01, and must still be within it.
            slack = np.minimum(np.spacing(size), tolerance.absolute / 1000)
            allowed = np.maximum(tolerance.absolute + slack, tolerance.relative * size)
        return np.asarray(np.isfinite(gap) & (gap <= allowed))


def spelt(column: TypedColumn) -> pd.Series:
    """As text, with every digit."""
    return to_text(*column).astype(TEXT)
