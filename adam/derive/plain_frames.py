"""A user's own DataFrame on its way through a step: its index, its labels and its odd columns."""

from collections.abc import Hashable, Iterator, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from pandas.api import types
from pydantic import BaseModel

from adam.derive.description import Transcript
from adam.derive.frames import as_step_input, name_of
from adam.derive.moves import Move
from adam.errors import DataError, some
from adam.frames.arrays import Array
from adam.frames.columns import NORMAL_DTYPES, normalise
from adam.frames.keys import values_at
from adam.schema.plain_columns import normal_column
from adam.standards import standard_variable

LABELS = "labels"
_UNUSABLE = "unusable"
_LARGEST_EXACT = 2**53
FOR_OWN_STEP = object()
"""The validation context of the arguments of a study's own step, in Python."""


def readable(data: pd.DataFrame, *, any_names: bool = False) -> pd.DataFrame:
    """The frame in normal form. Columns that no step can read are set aside, each with why.

    A built-in step cannot refer to a column whose name is not text, but a study's own step may.
    """
    if data.columns.has_duplicates:
        twice = data.columns[data.columns.duplicated()].unique()
        raise DataError(f"Several columns are named {some(twice)}. Give each a name of its own.")
    columns, unusable = {}, {}
    for name, values in _bare(data).items():
        if not (any_names or isinstance(name, str)):
            continue
        try:
            columns[name] = _as_read(values)
        except DataError as error:
            unusable[name] = str(error)
    result = as_step_input(pd.DataFrame(columns, pd.RangeIndex(len(data)), copy=False))
    result.attrs = {**data.attrs, _UNUSABLE: unusable} if unusable else data.attrs
    return result


def _bare(data: pd.DataFrame) -> pd.DataFrame:
    data = data.copy(deep=False)
    data.attrs, data.index = {}, pd.RangeIndex(len(data))
    return data


def _as_read(values: pd.Series) -> pd.Series:
    if values.dtype in NORMAL_DTYPES and values.iloc[:1].count():
        return values
    try:
        return normal_column(values)
    except DataError:
        # A spreadsheet's column may mix numbers with text, and a long integer may be rounded.
        if not values.dropna().astype(object).map(_is_text_or_number).all():
            raise
        return normalise(values)


def _is_text_or_number(value: object) -> bool:
    return isinstance(value, str | Real)


def _is_odd(values: pd.Series) -> bool:
    """Whether normal form would lose something, as it does not for text, numbers and dates."""
    if isinstance(values.dtype, pd.CategoricalDtype) or types.is_bool_dtype(values):
        return True
    if types.is_integer_dtype(values):
        return bool((values.abs() > _LARGEST_EXACT).any())
    if values.dtype == object:
        kind = types.infer_dtype(values.dropna())
        return kind in ("boolean", "bytes", "mixed", "mixed-integer")
    return values.dtype.kind == "c" or isinstance(values.dtype, pd.PeriodDtype | pd.IntervalDtype)


def frames_in(given: Any) -> Iterator[pd.DataFrame]:
    """Those among a step's arguments, at any depth."""
    if isinstance(given, pd.DataFrame):
        yield given
    elif isinstance(given, BaseModel | Mapping):
        for each in dict(given).values():
            yield from frames_in(each)
    elif isinstance(given, list | tuple):
        for each in given:
            yield from frames_in(each)


def unusable_in(*frames: pd.DataFrame) -> dict[str, str]:
    """The columns that `readable` set aside, each with the sentences that say why."""
    return {n: why for each in frames for n, why in each.attrs.get(_UNUSABLE, {}).items()}


def with_zones_removed(records: pd.DataFrame, original: pd.DataFrame) -> pd.DataFrame | None:
    """The records with their zoned standard variables as local times; None if there are none."""
    zoned = {
        name: values.dt.tz_localize(None)
        for name, values in _bare(original).items()
        if isinstance(values.dtype, pd.DatetimeTZDtype) and standard_variable(str(name))
    }
    return as_step_input(records.assign(**zoned)) if zoned else None


def as_given(
    result: pd.DataFrame,
    original: pd.DataFrame,
    read: pd.DataFrame,
    move: Move,
    transcript: Transcript,
) -> pd.DataFrame:
    """The result with the original's odd columns and, if no record came or went, its index.

    Otherwise a named level of the index becomes a column, as its values would be lost.
    """
    if any(name not in result and not str(name).startswith("_") for name in read):
        return result  # a study's own step has made a frame of another shape
    parents = move.all_parents()
    written = {said.name for said in transcript.variables}
    columns: dict[Hashable, Any] = dict(_bare(result).items())
    restored = {}
    for name, values in _bare(original).items():
        if name in written or (name in read) != (name in result):
            continue
        is_odd = _is_odd(values) or not isinstance(name, str)
        if name not in read or (is_odd and _is_carried(read[name], result[name], parents)):
            restored[name] = values if move.is_still else _taken(values, parents)
    columns |= restored
    if any(name not in read for name in restored):
        columns = {n: columns[n] for n in [*original.columns, *columns] if n in columns}
    result = pd.DataFrame(columns, pd.RangeIndex(len(result)), copy=False)
    if move.is_still:
        result.index = original.index
    elif not transcript.records and (parents >= 0).all():
        result.index = original.index.take(parents)
    else:
        for level in original.index.names:
            if level is not None and level not in result:
                result[level] = _taken(pd.Series(original.index.get_level_values(level)), parents)
    return result


def _is_carried(before: pd.Series, after: pd.Series, parents: Array) -> bool:
    """Whether each record has the value of the one that it came from, and a new record none."""
    return bool(values_at(before, parents).equals(normalise(after).reset_index(drop=True)))


def _taken(values: pd.Series, parents: Array) -> pd.Series:
    has_gaps = (parents < 0).any()
    if has_gaps and isinstance(values.dtype, np.dtype) and values.dtype.kind in "biu":
        values = values.convert_dtypes()
    return values.reindex(parents).reset_index(drop=True)


def attributes_after(
    original: pd.DataFrame, others: list[pd.DataFrame], transcript: Transcript
) -> dict[Hashable, Any]:
    """The frame's attributes, with the labels of the variables that the step wrote."""
    labels = dict(original.attrs.get(LABELS, {}))
    for said in (said for said in transcript.variables if not labels.get(said.name)):
        owner, _, like = said.like.rpartition(".")
        copied = (
            each.attrs.get(LABELS, {}).get(like)
            for each in others
            if like == said.name and name_of(each) == owner
        )
        standard = standard_variable(said.name)
        if label := next(filter(None, copied), standard.label if standard else "") or said.label:
            labels[said.name] = label
    labels |= transcript.labels
    return {**original.attrs, LABELS: labels} if labels else dict(original.attrs)
