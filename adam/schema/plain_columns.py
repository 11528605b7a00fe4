"""A column of anyone's DataFrame, in our one form and with the type that its name calls for."""

import re

import numpy as np
import pandas as pd
from pandas.api import types

from adam.errors import DataError, Problem, some
from adam.frames.coded_text import PLAIN_TEXT
from adam.frames.columns import (
    DATETIME,
    DTYPES,
    NUMBER,
    TEXT,
    TIME,
    as_plain_text,
    as_text,
    infer_type,
    is_text,
    normalise,
)
from adam.metadata import VariableType
from adam.standards import standard_variable

TEMPORAL: tuple[VariableType, ...] = ("date", "datetime", "time")
_BY_ENDING: dict[str, VariableType] = {"DTM": "datetime", "DT": "date", "TM": "time"}
_CLOCK = r"\d\d:[0-5]\d(:[0-5]\d(\.\d{1,6})?)?"
_ISO_8601 = {
    "date": r"\d{4}-\d\d-\d\d([T ]00:00(:00)?)?",
    "datetime": rf"\d{{4}}-\d\d-\d\d([T ]{_CLOCK})?",
    "time": _CLOCK,
}
_SAS_EPOCH = np.datetime64("1960-01-01", "us")
_SAS_SECONDS = (-61_819_977_600, 253_717_920_000)  # the start of the years 1 and 10000
_TEXT_OF_DIGITS = r".*(ID|GR\d*|DTC)"
_NUMBERS = ("integer", "floating", "mixed-integer-float", "decimal", "boolean")


def type_by_name(name: str) -> VariableType | None:
    """The type that the standard gives a variable of this name, or of this ending."""
    # The standard has its exceptions to the endings, such as ARELTM and PxxSwSDM.
    if standard := standard_variable(name):
        return standard.type
    if name.endswith(("FL", "DTF", "TMF", "DTC")):
        return "text"
    return next((type_ for end, type_ in _BY_ENDING.items() if name.endswith(end)), None)


def column_type(values: pd.Series) -> VariableType:
    """The narrowest type of a column in normal form, though a *DTM at midnight stays a datetime."""
    due = type_by_name(str(values.name))
    if due and DTYPES[due] == values.dtype and (due == "datetime" or values.isna().all()):
        return due
    return infer_type(values)


def normal_column(values: pd.Series) -> pd.Series:
    """The same values in normal form. A column without any takes the type of its name."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        terms = normal_column(category_values(values)).array.take
        return pd.Series(
            terms(values.cat.codes.to_numpy(np.intp), allow_fill=True),
            values.index,
            name=values.name,
        )
    normal = _from_objects(values) if _holds_objects(values) else _from_typed(values)
    if (due := type_by_name(str(values.name))) and normal.isna().all():
        return pd.Series(index=values.index, dtype=DTYPES[due], name=values.name)
    return normal


def without_utc(values: pd.Series) -> pd.Series:
    """R gives every datetime a zone, by default UTC. The file readers keep its clock times too."""
    zone = getattr(values.dtype, "tz", None)
    return values.dt.tz_localize(None) if str(zone) in ("UTC", "Etc/UTC", "GMT") else values


def category_values(values: pd.Series) -> pd.Series:
    """The categories of a categorical column, in their order. Those of `pd.cut` become text."""
    categories = values.cat.categories
    if isinstance(categories, pd.IntervalIndex):
        categories = categories.astype(str)
    return pd.Series(categories, name=values.name)


def _holds_objects(values: pd.Series) -> bool:
    is_typed_text = is_text(values) or isinstance(values.dtype, pd.StringDtype)
    return values.dtype.kind not in "iufbmM" and not is_typed_text


def _from_typed(values: pd.Series) -> pd.Series:
    kind = values.dtype.kind
    if kind in "iu":
        _require_exact(values)
    if kind == "f" and values.dtype.itemsize < NUMBER.itemsize:
        # Through their digits, so that a 32-bit 0.1 does not become 0.10000000149.
        digits = values.to_numpy(f"f{values.dtype.itemsize}", na_value=np.nan).astype(str)
        return pd.Series(digits.astype(NUMBER), values.index, name=values.name)
    if kind in "iufb" and values.dtype != NUMBER:
        return pd.Series(values.to_numpy(NUMBER, na_value=np.nan), values.index, name=values.name)
    if kind in "mM" and isinstance(values.dtype, pd.ArrowDtype):
        return _from_objects(values)
    return normalise(values)


def _from_objects(values: pd.Series) -> pd.Series:
    values = values.astype(object)
    values = values.where(values.notna(), None)
    held = types.infer_dtype(values, skipna=True)
    if held.startswith("mixed"):  # a blank may stand for a missing number or date
        values = values.where(
            values.map(lambda each: not isinstance(each, str) or each != ""), None
        )
        held = types.infer_dtype(values, skipna=True)
    if held in ("string", "empty") or values.isna().all():
        return as_text(values)
    if held == "integer":
        _require_exact(values.dropna())
    if held in _NUMBERS:
        return values.astype(NUMBER)
    if held in ("date", "datetime", "datetime64", "time"):
        if any(getattr(each, "tzinfo", None) for each in values.unique()):
            raise _refusal(
                values, "has a time zone", "Convert it to the zone you mean, and remove the zone."
            )
        return (
            _times(values.map(str, na_action="ignore"))
            if held == "time"
            else values.astype(DATETIME)
        )
    if held in ("timedelta", "timedelta64"):
        return pd.to_timedelta(values).astype(TIME)
    firsts = values.dropna().groupby(values.dropna().map(lambda each: type(each).__name__)).first()
    examples = some(f"{type_} ({value!r:.30})" for type_, value in firsts.items())
    remedy = "Convert it to text, numbers, dates or times alone, or drop it."
    raise _refusal(values, f"holds values of type {examples}", remedy)


def _require_exact(integers: pd.Series) -> None:
    if ((integers > 2**53) | (integers < -(2**53))).any():
        raise _refusal(integers, "has more digits than a number holds", "Convert it to text.")


def _refusal(values: pd.Series, cause: str, remedy: str) -> DataError:
    return DataError(Problem(f"{values.name} {cause}.", remedy=remedy))


def _times(text: pd.Series) -> pd.Series:
    text = text.astype(PLAIN_TEXT)
    return pd.to_timedelta(text.where(text.str.len() != len("hh:mm"), text + ":00")).astype(TIME)


def from_sas_numbers(values: pd.Series) -> pd.Series:
    """Dates or times, if the column is named as such and holds SAS's numbers; else the column."""
    due = type_by_name(str(values.name))
    if due not in TEMPORAL or values.dtype != NUMBER:
        return values
    seconds = values * 86_400 if due == "date" else values
    if not seconds.dropna().between(*_SAS_SECONDS, inclusive="left").all():
        return values
    micros = (seconds.fillna(0).to_numpy() * 1e6).round().astype(np.int64).view(TIME)
    moments = micros if due == "time" else _SAS_EPOCH + micros
    return pd.Series(moments, values.index, name=values.name).where(values.notna())


def from_csv_forms(values: pd.Series) -> pd.Series:
    """Undo what `pd.read_csv` does: it leaves dates as text, and makes numbers of identifiers."""
    name = str(values.name)
    due = type_by_name(name)
    if due == "text" and values.dtype == NUMBER and re.fullmatch(_TEXT_OF_DIGITS, name):
        whole = infer_type(values) == "integer" and not (values.abs() > 2**53).any()
        return as_text(values.astype("Int64").astype("string")) if whole else values
    if due not in TEMPORAL or values.dtype != TEXT:
        return values
    if not as_plain_text(values.dropna().drop_duplicates()).str.fullmatch(_ISO_8601[due]).all():
        return values
    if due == "time":
        return _times(values)
    moments = pd.to_datetime(as_plain_text(values), format="ISO8601", errors="coerce").astype(
        DATETIME
    )
    return moments if moments.count() == values.count() else values
