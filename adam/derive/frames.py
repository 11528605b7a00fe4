"""What every step does to a DataFrame: read it, write a variable, add records."""

import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
import pandas as pd

from adam.errors import DataError, DataWarning, DefinitionError, count_of, some
from adam.expression.values import alike, is_untyped
from adam.frames.arrays import looked_up
from adam.frames.coded_text import CodedText, as_coded_text, concatenation, constant_text, few_texts
from adam.frames.columns import (
    NORMAL_DTYPES,
    TEXT,
    in_normal_form,
    is_normal,
    normalise,
    require,
    show_records,
)
from adam.warning import warn

_arrived: ContextVar[tuple[Collection[str], str]] = ContextVar("arrived", default=((), ""))
_in_build: ContextVar[bool] = ContextVar("in_build", default=False)


@contextmanager
def without_blank_checks() -> Iterator[None]:
    """For built-in steps in a build, where no text column can hold "" and looking is costly."""
    token = _in_build.set(True)
    try:
        yield
    finally:
        _in_build.reset(token)


@contextmanager
def arriving_with(names: Collection[str], remedy: str) -> Iterator[None]:
    """Name the variables that no earlier step of this dataset wrote, though the data have them.

    A step that writes one fills its gaps, so an old value may stay where its rule gives none.
    """
    token = _arrived.set((names, remedy))
    try:
        yield
    finally:
        _arrived.reset(token)


def as_step_input(data: pd.DataFrame) -> pd.DataFrame:
    """The data with a plain index and every column in its one form."""
    if not data.index.equals(pd.RangeIndex(len(data))):
        data = data.reset_index(drop=True)
    dtypes = data.dtypes.tolist()
    if _in_build.get() and NORMAL_DTYPES.issuperset(dtypes):
        return data
    suspect = [
        name
        for name, dtype in zip(data.columns, dtypes, strict=True)
        if dtype not in NORMAL_DTYPES or not (_in_build.get() or is_normal(data[name]))
    ]
    return (
        _with_columns(data, {name: normalise(data[name]) for name in suspect}) if suspect else data
    )


def _with_columns(data: pd.DataFrame, columns: dict[str, Any]) -> pd.DataFrame:
    result = data.copy(deep=False)
    for name, values in columns.items():
        result[name] = values
    return result


def name_of(data: pd.DataFrame) -> str:
    return str(data.attrs.get("name", "the data"))


def with_name(data: pd.DataFrame, name: str) -> pd.DataFrame:
    data = data.copy(deep=False)
    data.attrs = {"name": name}
    return data


def added_to(data: pd.DataFrame, result: pd.DataFrame) -> pd.DataFrame:
    """The records of `result` that were appended to `data`."""
    return result.iloc[len(data) :]


def need(data: pd.DataFrame, *names: str | None) -> None:
    require(data, filter(None, names), name_of(data))


def of_known_subjects(records: pd.DataFrame, subjects: pd.DataFrame, user: str) -> pd.Series:
    """True on the records of these subjects. The user is told of the others."""
    need(records, "USUBJID")
    known = records["USUBJID"].isin(subjects["USUBJID"])
    if not known.all():
        others = some(sorted(records["USUBJID"][~known].dropna().unique()))
        warnings.warn(
            f"{user} leaves out {count_of(int((~known).sum()), f'{name_of(records)} record')} of "
            f"subjects who are not in {name_of(subjects)}: {others}.",
            DataWarning,
            stacklevel=2,
        )
    return known


def put(data: pd.DataFrame, **columns: pd.Series) -> pd.DataFrame:
    """Add variables, or fill their gaps. Changing a value that is already there is an error."""
    return _with_columns(data, {n: _filled(data, n, values) for n, values in columns.items()})


def _filled(data: pd.DataFrame, name: str, values: pd.Series) -> pd.Series:
    if not values.index.equals(data.index):
        values = values.reindex(data.index)
    if is_untyped(values) and values.isna().all() and name in data:
        _warn_of_kept_values(data, name, data[name].notna())
        return data[name]
    values = in_normal_form(values)
    if name not in data or data[name].isna().all():
        return values
    old, new = alike([data[name], values.rename("the new value")], f"Filling {name}")
    if (clash := old.notna() & new.notna() & (old != new)).any():
        raise DataError(
            f"This would overwrite {name} on {show_records(data[clash], [name])}. "
            f"Use a new name, or fill the gaps alone with `only: {name} is missing`."
        )
    _warn_of_kept_values(data, name, old.notna() & new.isna())
    return old.where(old.notna(), new)


def _warn_of_kept_values(data: pd.DataFrame, name: str, kept: pd.Series) -> None:
    names, remedy = _arrived.get()
    if name in names and kept.any():
        warn(
            "value-kept",
            f"{name} was in the data already, and keeps its old value where this step gives none.",
            remedy.format(name=name),
            records=data[kept],
            variables=[name],
        )


def text_where(condition: pd.Series, value: str, otherwise: str | None = None) -> pd.Series:
    choices = few_texts([otherwise or None, value])
    text = CodedText(
        choices.terms, looked_up(choices.codes, condition.to_numpy(bool).view(np.uint8))
    )
    return pd.Series(text, condition.index, copy=False)


def with_constants(data: pd.DataFrame, **values: Any) -> pd.DataFrame:
    """As `assign`, but text that is the same on every record is held as a code."""
    return _with_columns(
        data,
        {n: constant_text(v, len(data)) if isinstance(v, str) else v for n, v in values.items()},
    )


def flag(condition: pd.Series, otherwise: str | None = None) -> pd.Series:
    return text_where(condition, "Y", otherwise)


def flag_on(data: pd.DataFrame, rows: pd.Index | pd.Series) -> pd.Series:
    """Y on these rows of data that have a plain index."""
    chosen = np.zeros(len(data), bool)
    chosen[rows] = True
    return flag(pd.Series(chosen, data.index, copy=False))


def append(data: pd.DataFrame, *more: pd.DataFrame) -> pd.DataFrame:
    """All the records, with a variable missing on those that lack it."""
    frames = [as_step_input(frame) for frame in (data, *more)]
    held = [{name: column.array for name, column in _unnamed(each).items()} for each in frames]
    counts = [len(frame) for frame in frames]
    names = dict.fromkeys(name for arrays in held for name in arrays)
    columns = {name: _stacked(name, [own.get(name) for own in held], counts) for name in names}
    result = pd.DataFrame(columns, index=pd.RangeIndex(sum(counts)), copy=False)
    result.attrs = dict(data.attrs)
    return result


def _unnamed(data: pd.DataFrame) -> pd.DataFrame:
    """pandas copies a frame's attributes to each column that is read."""
    data = data.copy(deep=False)
    data.attrs = {}
    return data


def _stacked(name: str, columns: list[Any], counts: list[int]) -> Any:
    arrays = [a if a is None or a.dtype == TEXT else np.asarray(a) for a in columns]
    dtypes = [array.dtype for array in arrays if array is not None]
    if len(set(dtypes)) > 1:
        filled = [a.dtype for a in arrays if a is not None and not pd.isna(a).all()]
        if len(set(filled)) > 1:
            raise DefinitionError(
                f"{name} would hold two kinds of value, such as text and numbers."
            )
        dtypes += filled
    dtype = dtypes[-1]
    parts = [
        _blanks(dtype, count) if array is None or array.dtype != dtype else array
        for array, count in zip(arrays, counts, strict=True)
    ]
    if dtype != TEXT:
        return np.concatenate(parts)
    text = concatenation(list(map(as_coded_text, parts)))
    return normalise(pd.Series(text)).array if (text == "").any() else text


def _blanks(dtype: Any, count: int) -> Any:
    if dtype == TEXT:
        return constant_text(None, count)
    return np.broadcast_to(np.array("NaT" if dtype.kind in "mM" else "nan").astype(dtype), count)
