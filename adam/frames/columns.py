"""The one in-memory form of each kind of value.

Text is held as codes (see coded_text.py) with NaN for missing (never ""), every number is float64,
dates and datetimes are zoneless datetime64, and a time of day is a timedelta64 since midnight.
A user's code is given the same form, but with plain text: pandas' own `str`.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandas.api import types
from pandas.api.extensions import ExtensionArray

from adam.errors import DataError, DefinitionError, Problem, some, suggest
from adam.frames.arrays import BLOCK
from adam.frames.coded_text import PLAIN_TEXT, as_coded_text
from adam.frames.coded_text import TEXT as TEXT
from adam.frames.coded_text import is_text as is_text
from adam.metadata import Dataset, VariableType

DATETIME = np.dtype("datetime64[us]")
TIME = np.dtype("timedelta64[us]")
NUMBER = np.dtype("float64")
_DAY_MICROS = 86_400 * 10**6
NORMAL_DTYPES = frozenset({TEXT, DATETIME, TIME, NUMBER})
DTYPES = {
    "text": TEXT,
    "integer": NUMBER,
    "float": NUMBER,
    "date": DATETIME,
    "datetime": DATETIME,
    "time": TIME,
}


class UnknownVariableError(DefinitionError):
    """A rule names variables that the data lack."""

    names: tuple[str, ...] = ()
    dataset: str = ""


def as_text(values: pd.Series) -> pd.Series:
    """Text without trailing blanks, as SAS holds it; what is then empty is missing."""
    text = as_coded_text(values if is_text(values) else values.astype(PLAIN_TEXT))
    terms = pc.ascii_rtrim(text.terms, " ")
    terms = pc.if_else(pc.equal(terms, ""), pa.scalar(None, terms.type), terms)
    return pd.Series(text.respelt(terms), index=values.index, name=values.name, copy=False)


def compact(values: pd.Series) -> pd.Series:
    """The same values, with text held as codes."""
    if values.dtype != PLAIN_TEXT:
        return values
    return pd.Series(as_coded_text(values), index=values.index, name=values.name, copy=False)


def as_plain_text(values: pd.Series) -> pd.Series:
    """The same values, with text as pandas' own, which has `.str`.

    That takes many times the memory, so on a long column `keys.by_value` is better.
    """
    if values.dtype != TEXT:
        return values
    return pd.Series(
        as_coded_text(values).as_plain(), index=values.index, name=values.name, copy=False
    )


def with_plain_text(data: pd.DataFrame) -> pd.DataFrame:
    """The frame as a user's code must be given it."""
    return _with_text_as(data, TEXT, PLAIN_TEXT)


def with_coded_text(data: pd.DataFrame) -> pd.DataFrame:
    """The reverse of `with_plain_text`. No value changes, as it may in `normalise`."""
    return _with_text_as(data, PLAIN_TEXT, TEXT)


def _with_text_as(data: pd.DataFrame, old: object, new: object) -> pd.DataFrame:
    if not (places := [place for place, dtype in enumerate(data.dtypes) if dtype == old]):
        return data
    result = data.copy(deep=False)
    for place in places:
        result.isetitem(place, data.iloc[:, place].array.astype(new))
    return result


def plain_dataset(dataset: Dataset) -> Dataset:
    """The dataset as a user's code must be given it."""
    return replace(dataset, data=with_plain_text(dataset.data))


def coded_dataset(dataset: Dataset) -> Dataset:
    """A user's dataset as the engine holds it."""
    return replace(dataset, data=with_coded_text(dataset.data))


def longest(text: pd.Series | ExtensionArray) -> int:
    """The bytes that the longest value takes in UTF-8."""
    return int(pc.max(pc.binary_length(pa.array(text.unique()))).as_py() or 0)


def is_normal(values: pd.Series) -> bool:
    if values.dtype == TEXT:
        return not (values.array == "").any()
    return values.dtype in NORMAL_DTYPES


def in_normal_form(values: pd.Series) -> pd.Series:
    """As `normalise`, but at almost no cost for a column that has been through it."""
    return values if is_normal(values) else normalise(values)


def normalise(values: pd.Series) -> pd.Series:
    """A column from any DataFrame, in the form described above."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        values = values.astype(object).infer_objects()
    if isinstance(values.dtype, pd.DatetimeTZDtype):
        raise DataError(
            f"{values.name} has a time zone, which ADaM datetimes cannot hold. "
            "Convert it to the zone you mean and remove the zone."
        )
    if types.is_datetime64_any_dtype(values):
        return values.astype(DATETIME)
    if types.is_timedelta64_dtype(values):
        return values.astype(TIME)
    if types.is_numeric_dtype(values):
        return values.astype(NUMBER)
    if values.dtype == object and len(present := values.dropna()):
        if isinstance(present.iloc[0], date):
            return normalise(pd.to_datetime(values))
        if types.infer_dtype(present) in ("integer", "floating", "mixed-integer-float", "boolean"):
            return pd.to_numeric(values).astype(NUMBER)
    return as_text(values)


def infer_type(values: pd.Series) -> VariableType:
    """The narrowest type that holds a normalised column."""
    if is_text(values):
        return "text"
    if types.is_datetime64_any_dtype(values):
        return "datetime" if has_time_of_day(values).any() else "date"
    if types.is_timedelta64_dtype(values):
        return "time"
    if types.is_numeric_dtype(values):
        numbers = values.to_numpy(NUMBER, na_value=np.nan)
        blocks = (numbers[at : at + BLOCK] for at in range(0, len(numbers), BLOCK))
        whole = not any(((np.floor(each) < each) | np.isinf(each)).any() for each in blocks)
        return "integer" if whole else "float"
    return "text"


def has_time_of_day(moments: pd.Series) -> pd.Series:
    if moments.dtype != DATETIME:
        return moments.dt.normalize() < moments
    held = moments.to_numpy()
    micros = held.view(np.int64)
    timed = (micros // _DAY_MICROS * _DAY_MICROS != micros) & ~np.isnat(held)
    return pd.Series(timed, moments.index, copy=False)


def require(data: pd.DataFrame, names: Iterable[str], dataset: str = "the data") -> None:
    """Stop, offering the nearest names, unless the data have all these variables."""
    if absent := tuple(name for name in dict.fromkeys(names) if name not in data.columns):
        error = UnknownVariableError(
            *(
                Problem(f"There is no variable {n} in {dataset}.", remedy=suggest(n, data.columns))
                for n in absent
            )
        )
        error.names, error.dataset = absent, dataset
        raise error


def show_value(value: object) -> str:
    """A value as a message or a method should print it."""
    if pd.isna(value):
        return "missing"
    if isinstance(value, pd.Timestamp):
        return str(value.isoformat()).removesuffix("T00:00:00")
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def is_sequence(name: str) -> bool:
    """Whether the name is a domain's --SEQ."""
    return name[2:] == "SEQ"


def identifiers(data: pd.DataFrame) -> list[str]:
    """The variables by which a person finds a record: its subject and sequence numbers."""
    return [name for name in data.columns.tolist() if name == "USUBJID" or is_sequence(name)]


def first_records(
    records: pd.DataFrame, variables: Iterable[str], limit: int
) -> list[dict[str, str]]:
    """The first few in order of their values, whatever the order of the rows, as text."""
    names = list(dict.fromkeys([*identifiers(records), *variables]))
    first = records[names].sort_values(names).head(limit).to_dict("records")
    return [{name: show_value(row[name]) for name in names} for row in first]


def sample_records(records: pd.DataFrame, variables: Iterable[str], limit: int) -> tuple[str, ...]:
    shown = first_records(records, variables, limit)
    texts = (" ".join(f"{name}={value}" for name, value in row.items()) for row in shown)
    return tuple(f"[{text}]" for text in texts)


def show_records(records: pd.DataFrame, variables: Iterable[str] = (), limit: int = 5) -> str:
    """Name the first few records by subject, sequence number and the given variables."""
    return some(sample_records(records, variables, limit), limit, total=len(records))
