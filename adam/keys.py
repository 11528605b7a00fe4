"""Sort, group and match records by several variables, which are first folded into one integer.

A missing value is a value like any other, and sorts first.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.extensions import take

from adam.coded_text import TEXT, Array, CodedText, coded, on_shared_terms

_LARGEST = 2**62


def ranked(values: pd.Series) -> tuple[Array, int]:
    """Numbers that sort as the values do, with 0 for missing, and a number above them all."""
    if values.dtype == TEXT:
        text = coded(values)
        return text.codes, len(text.terms)
    if values.dtype.kind == "i" and len(values):
        numbers = values.to_numpy()
        low, high = int(numbers.min()), int(numbers.max())
        if high - low < 2**31:
            return numbers.astype(np.int64) - low + 1, high - low + 2
    codes, distinct = pd.factorize(values.to_numpy())
    places = np.zeros(len(distinct) + 1, np.min_scalar_type(len(distinct)))
    places[distinct.argsort()] = np.arange(1, len(distinct) + 1)
    return places.take(codes), len(distinct) + 1


def folded(parts: Iterable[tuple[Array, int]], count: int) -> Array:
    """One number for each record, which sorts as the parts that `ranked` gave do, first to last."""
    keys, size = np.zeros(count, np.int64), 1
    for codes, above in parts:
        if size * above > _LARGEST:
            distinct, keys = np.unique(keys, return_inverse=True)
            size = len(distinct)
        keys *= above
        keys += codes
        size *= above
    return keys


def keys_of(data: pd.DataFrame, names: Iterable[str]) -> Array:
    return folded((ranked(data[name]) for name in names), len(data))


def shared_keys(left: pd.DataFrame, right: pd.DataFrame, names: Iterable[str]) -> list[Array]:
    """For each side, numbers that are equal where these variables are."""
    parts = (_ranked_together(left[name], right[name]) for name in names)
    return np.split(folded(parts, len(left) + len(right)), [len(left)])


def _ranked_together(left: pd.Series, right: pd.Series) -> tuple[Array, int]:
    if left.dtype == right.dtype == TEXT:
        sides = on_shared_terms([coded(left), coded(right)])
        return np.concatenate([side.codes for side in sides]), len(sides[0].terms)
    return ranked(pd.concat([left, right], ignore_index=True))


def _is_sorted(keys: Array) -> bool:
    return bool((keys[1:] >= keys[:-1]).all())


def sorting(keys: Array) -> Array:
    """The positions of the records in the order of their keys. Ties stay as they are."""
    count = len(keys)
    if _is_sorted(keys):
        return np.arange(count)
    bits = count.bit_length()
    if int(keys.max()) << bits > _LARGEST or keys.min() < 0:
        return keys.argsort(kind="stable")
    # Sorting numbers is several times as fast as sorting positions, so each key carries its own.
    carrying = keys.astype(np.int64) << bits
    carrying |= np.arange(count)
    carrying.sort()
    carrying &= (1 << bits) - 1
    return carrying


def sorted_by(data: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """The records in order, with a plain index."""
    keys = keys_of(data, names)
    return taken(data, None if _is_sorted(keys) else sorting(keys))


def taken(data: pd.DataFrame, rows: Array | None) -> pd.DataFrame:
    """The records at these positions, or all of them, with a plain index."""
    result = data.copy(deep=False)
    result.index = pd.RangeIndex(len(data))
    if rows is not None:
        result = result.take(rows)
        result.index = pd.RangeIndex(len(rows))
    return result


def numbered(keys: Array) -> Array:
    """Groups of equal keys, numbered from 0 as they first appear."""
    if (size := keys.max(initial=0) + 1) <= len(keys):
        table = np.empty(size, np.intp)
        distinct = keys[firsts(keys)]
        table[distinct] = np.arange(len(distinct))
        return table.take(keys)
    # Records of a group mostly stand together, so only the first of each run is looked up.
    starts = _run_starts(keys)
    heads = keys[starts]
    numbers = np.arange(len(heads)) if _is_sorted(heads) else pd.factorize(heads)[0]
    return numbers if len(heads) == len(keys) else numbers.repeat(np.diff(starts, append=len(keys)))


def _run_starts(keys: Array) -> Array:
    changes = np.ones(len(keys), bool)
    np.not_equal(keys[1:], keys[:-1], out=changes[1:])
    return np.flatnonzero(changes)


def firsts(keys: Array) -> Array:
    """The positions at which a key appears for the first time."""
    if keys.max(initial=0) < len(keys):
        table = _first_places(keys)
        return np.sort(table[table < len(keys)]).astype(np.intp)
    return _run_starts(np.maximum.accumulate(numbered(keys)))


def _first_places(keys: Array) -> Array:
    """A table by key, which beats hashing while keys are small. An absent key has `len(keys)`."""
    table = np.full(keys.max() + 2, len(keys), np.min_scalar_type(len(keys)))
    np.minimum.at(table, keys, np.arange(len(keys), dtype=table.dtype))
    return table


def distinct_records(data: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """These variables of the first record with each combination of their values."""
    names = list(dict.fromkeys(names))
    return data[names].take(firsts(keys_of(data, names)))


def rows_of_groups(numbers: Array) -> list[Array]:
    """The positions of the records of each group, where groups are numbered from 0."""
    small = numbers.astype(np.min_scalar_type(numbers.max(initial=0)), copy=False)
    return np.split(small.argsort(kind="stable"), np.bincount(numbers).cumsum()[:-1])


def rows_by_value(values: pd.Series) -> dict[Any, Array]:
    """The positions of the records that have each value, missing included."""
    distinct = Distinct(values)
    return dict(zip(distinct.values.tolist(), rows_of_groups(distinct.places), strict=False))


def repeats(data: pd.DataFrame, names: Iterable[str]) -> pd.Series:
    """True on every record that has the same values of these variables as another."""
    keys = keys_of(data, names)
    in_order = keys if _is_sorted(keys) else np.sort(keys)
    again = in_order[1:][in_order[1:] == in_order[:-1]]
    return pd.Series(np.isin(keys, again), data.index, copy=False)


def first_matches(keys: Array, among: Array) -> Array:
    """For each key, the position of the first that equals it among the others, or -1."""
    if len(among) == 0:
        return np.full(len(keys), -1)
    if among.max() < 2 * (len(keys) + len(among)):
        found = _first_places(among).take(keys, mode="clip").astype(np.intp)
        found[found == len(among)] = -1
        return found
    order = sorting(among)
    found = order.take(among[order].searchsorted(keys), mode="clip")
    return np.where(among[found] == keys, found, -1)


def all_matches(keys: Array, among: Array) -> tuple[Array, Array]:
    """The two positions of each pair of equal keys, in order of the first and then the second."""
    order = sorting(among)
    in_order = among[order]
    starts = in_order.searchsorted(keys)
    counts = in_order.searchsorted(keys, "right") - starts
    ours = np.arange(len(keys)).repeat(counts)
    return ours, order[np.arange(len(ours)) + (starts + counts - counts.cumsum())[ours]]


def positions_in(source: pd.DataFrame, data: pd.DataFrame, names: Sequence[str]) -> Array:
    """For each record of `data`, the first of `source` with the same values of these, or -1."""
    if len(names) == 1 and data[names[0]].dtype == source[names[0]].dtype == TEXT:
        ours, theirs = on_shared_terms([coded(data[names[0]]), coded(source[names[0]])])
        return ours.spread(first_matches(np.arange(len(ours.terms)), theirs.codes.astype(np.intp)))
    return first_matches(*shared_keys(data, source, names))


def values_at(values: pd.Series, positions: Array, index: pd.Index | None = None) -> pd.Series:
    """The values at these positions, where -1 gives a missing value."""
    found: Array | CodedText
    if values.dtype == TEXT:
        text = coded(values)
        found = CodedText.of(
            text.terms, np.concatenate([text.codes, np.zeros(1, np.uint8)]).take(positions)
        )
    elif values.dtype.kind in "fmM":
        blank = np.array(["nan" if values.dtype.kind == "f" else "NaT"]).astype(values.dtype)
        found = np.concatenate([values.to_numpy(), blank]).take(positions)
    else:
        found = take(values.to_numpy(), positions, allow_fill=True)
    return pd.Series(found, index, found.dtype, values.name, copy=False)


class Distinct:
    """A column's distinct values, missing included, so that each is worked on once."""

    def __init__(self, column: pd.Series) -> None:
        self.places, values = pd.factorize(column, use_na_sentinel=False)
        self.values = pd.Series(values, name=column.name)
        self._index = column.index

    def spread(self, results: pd.Series) -> pd.Series:
        """For each record, the result for its value."""
        return values_at(results, self.places, self._index)


def by_value(column: pd.Series, function: Callable[[pd.Series], pd.Series]) -> pd.Series:
    """`function(column)`, where each result depends on its own value alone."""
    distinct = Distinct(column)
    return distinct.spread(function(distinct.values))
