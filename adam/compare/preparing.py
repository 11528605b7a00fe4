"""Bring the two sides of a comparison to the normal form, losing nothing that could differ."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import datetime

import pandas as pd
import pyarrow as pa
from pandas.api import types

from adam.compare.values import has_zones
from adam.expression import select
from adam.frames.columns import DTYPES, TEXT, infer_type, normalise
from adam.io.reading import check_names, note
from adam.metadata import Dataset, Variable

_LARGEST_EXACT = 2**53


def prepare(base: Dataset | pd.DataFrame, qc: Dataset | pd.DataFrame) -> tuple[Dataset, Dataset]:
    """Both are indexed by position, and QC's variables are spelt as BASE spells them."""
    base = base if isinstance(base, Dataset) else Dataset("BASE", base, {})
    qc = qc if isinstance(qc, Dataset) else Dataset("QC", qc, {})
    left, right = _with_index(base.data, qc.data), _with_index(qc.data, base.data)
    for data in (left, right):
        check_names([str(name) for name in data.columns])
    zoned = [
        {str(name).upper() for name, values in data.items() if _is_zoned(values)}
        for data in (left, right)
    ]
    in_utc = zoned[0] & zoned[1]
    base = _normal(replace(base, data=left), {}, in_utc)
    names = {name.upper(): name for name in base.variables}
    qc = _normal(replace(qc, data=right), names, in_utc)
    for name in base.variables:
        if name in qc.variables:
            _tell_of_zones(name, (base, qc), [name.upper() in each for each in zoned])
    return base, qc


def select_where(dataset: Dataset, side: str, where: str | None) -> Dataset:
    if not where:
        return dataset
    data = dataset.data.copy(deep=False)
    data.attrs["name"] = side
    return replace(dataset, data=data[select(data, where)])


def _with_index(data: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """A level of the index is a variable if the other side has one of that name."""
    wanted = {str(name).upper() for name in (*other.columns, *filter(None, other.index.names))}
    wanted -= {str(name).upper() for name in data.columns}
    levels = [name for name in data.index.names if name and str(name).upper() in wanted]
    return (data.reset_index(levels) if levels else data).reset_index(drop=True)


def _normal(dataset: Dataset, names: Mapping[str, str], in_utc: Collection[str]) -> Dataset:
    columns, variables = {}, {}
    for own, values in dataset.data.items():
        name = names.get(str(own).upper(), str(own))
        if _is_zoned(values):
            values = _without_zone(values, name.upper() in in_utc)
        elif _has_long_integers(values):
            values = values.astype("string").astype(TEXT)
        values = normalise(values)
        variable = dataset.variables.get(own) or Variable(name, type=infer_type(values))
        if values.dtype != DTYPES[variable.type]:
            variable = replace(variable, type=infer_type(values))
        columns[name], variables[name] = values, replace(variable, name=name)
    data = pd.DataFrame(columns, index=dataset.data.index, copy=False)
    return replace(dataset, data=data, variables=variables)


def _has_long_integers(values: pd.Series) -> bool:
    """As floats, two of these could be equal though their digits differ."""
    return types.is_integer_dtype(values) and bool((values.dropna().abs() > _LARGEST_EXACT).any())


def _is_zoned(values: pd.Series) -> bool:
    if values.dtype == object:
        first = next(iter(values.dropna()), None)
        return isinstance(first, datetime) and first.tzinfo is not None
    return values.dtype.kind == "M" and _zone(values) is not None


def _zone(moments: pd.Series) -> object:
    kind = getattr(moments.dtype, "pyarrow_dtype", moments.dtype)
    return getattr(kind, "tz", None)


def _without_zone(moments: pd.Series, in_utc: bool) -> pd.Series:
    if moments.dtype == object and not in_utc:  # each value may have an offset of its own
        clock = moments.map(lambda each: each.replace(tzinfo=None), na_action="ignore")
        return pd.to_datetime(clock)
    if isinstance(moments.dtype, pd.ArrowDtype):  # from which pandas 2.3 would give UTC
        moments = pa.array(moments.array).to_pandas().set_axis(moments.index)
    if in_utc:
        moments = pd.to_datetime(moments, utc=True)
    return moments.dt.tz_localize(None)


def _tell_of_zones(name: str, sides: tuple[Dataset, Dataset], zoned: list[bool]) -> None:
    if all(zoned):
        note(name, "Both sides have a time zone, so they were compared, and are shown, in UTC.")
        return
    for side, own, other, is_zoned in zip(("BASE", "QC"), sides, sides[::-1], zoned, strict=True):
        is_parsed = other.variables[name].type in ("date", "datetime")
        if is_zoned or (is_parsed and own.data[name].dtype == TEXT and has_zones(own.data[name])):
            note(name, f"{side} has a time zone. Its clock times were compared, without the zone.")
