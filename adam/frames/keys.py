"""Sort, group and match records by several variables, which are first folded into one integer.

A missing value is a value like any other, and sorts first. In a key, numbers that differ only by
floating-point noise are one value, as they are to `=` in a condition.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.extensions import take

from adam.frames.arrays import BLOCK, Array, Encoded, Runs, changes, in_fewest_bytes, looked_up
from adam.frames.coded_text import CodedText, as_coded_text, is_text, on_shared_terms
from adam.frames.noise import apparent_size, merge_near, without_residues


def value_ranks(values: pd.Series) -> tuple[Array, int]:
    """Numbers that sort as the values do, with 0 for missing, and a number above them all."""
    if is_text(values):
        text = as_coded_text(values)
        return text.codes, len(text.terms)
    if values.dtype.kind == "i" and len(values):
        numbers = values.to_numpy()
        low, high = int(numbers.min()), int(numbers.max())
        if high - low < 2**31:
            return numbers.astype(np.int64) - low + 1, high - low + 2
    if values.dtype.kind in "fmM":
        encoded = Encoded(values.to_numpy())
        codes, in_order = pd.factorize(encoded.distinct, sort=True)
        return encoded.spread(in_fewest_bytes(codes + 1)), len(in_order) + 1
    codes, in_order = pd.factorize(values, sort=True)
    return codes + 1, len(in_order) + 1


def _ranked_as_key(values: pd.Series) -> tuple[Array, int]:
    if values.dtype.kind != "f":
        return value_ranks(values)
    encoded = Encoded(values.to_numpy())
    distinct = encoded.distinct
    if (distinct != np.rint(distinct))[~np.isnan(distinct)].any():  # long identifiers stay apart
        distinct = without_residues(distinct)
        distinct = merge_near(distinct, apparent_size(distinct))
    codes, in_order = pd.factorize(distinct, sort=True)
    return encoded.spread(in_fewest_bytes(codes + 1)), len(in_order) + 1


def combine_ranks(parts: Iterable[tuple[Array, int]], count: int) -> Array:
    """One number for each record, which sorts as the parts from `value_ranks` do, in turn."""
    keys: Array = np.zeros(count, np.int32)
    size = 1
    for codes, above in parts:
        if size * above >= 2**63:
            distinct, keys = np.unique(keys, return_inverse=True)
            size = len(distinct)
        if size * above >= 2**31:
            keys = keys.astype(np.int64, copy=False)
        if size > 1:
            keys *= above
        np.add(keys, codes, out=keys, casting="unsafe")
        size *= above
    return keys


def keys_of(data: pd.DataFrame, names: Iterable[str]) -> Array:
    return combine_ranks((_ranked_as_key(data[name]) for name in names), len(data))


def shared_keys(left: pd.DataFrame, right: pd.DataFrame, names: Iterable[str]) -> list[Array]:
    """For each side, numbers that are equal where these variables are."""
    parts = (_ranked_together(left[name], right[name]) for name in names)
    return np.split(combine_ranks(parts, len(left) + len(right)), [len(left)])


def _ranked_together(left: pd.Series, right: pd.Series) -> tuple[Array, int]:
    if is_text(left) and is_text(right):
        sides = on_shared_terms([as_coded_text(left), as_coded_text(right)])
        return np.concatenate([side.codes for side in sides]), len(sides[0].terms)
    if left.dtype != right.dtype or left.dtype.kind not in "fmM":
        return _ranked_as_key(pd.concat([left, right], ignore_index=True))
    ours, theirs = Encoded(left.to_numpy()), Encoded(right.to_numpy())
    codes, above = _ranked_as_key(pd.Series(np.concatenate([ours.distinct, theirs.distinct])))
    found = ours.spread(codes), theirs.spread(codes[len(ours.distinct) :])
    return np.concatenate(found), above


def _is_sorted(keys: Array) -> bool:
    return bool((keys[1:] >= keys[:-1]).all())


def _is_rising(rows: Array) -> bool:
    return bool((rows[1:] > rows[:-1]).all())


def sort_order(keys: Array) -> Array:
    """The positions of the records in the order of their keys. Ties stay as they are."""
    if _is_sorted(keys):
        return np.arange(len(keys))
    if keys.min() >= 0 and _fits_table(keys, len(keys)):
        table = _first_places(keys)
        if len(order := table[table < len(keys)]) == len(keys):  # no two are equal
            return order.astype(np.intp)
    return keys.argsort(kind="stable")


def sorted_by(data: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """The records in order, with a plain index."""
    return take_records(data, sort_order(keys_of(data, names)))


def take_records(data: pd.DataFrame, rows: Array | None) -> pd.DataFrame:
    """The records at these positions, or all of them, with a plain index."""
    result = data.copy(deep=False)
    result.index = pd.RangeIndex(len(data))
    if rows is not None and not (len(rows) == len(data) and _is_rising(rows)):
        result = result.take(rows)
        result.index = pd.RangeIndex(len(rows))
    return result


def take_variables(
    data: pd.DataFrame, names: Iterable[str], rows: Array, index: pd.Index | None = None
) -> pd.DataFrame:
    """These variables of the records at these positions."""
    columns = {name: data[name].array.take(rows) for name in names}
    return pd.DataFrame(columns, pd.RangeIndex(len(rows)) if index is None else index, copy=False)


def group_numbers(keys: Array) -> Array:
    """Groups of equal keys, numbered from 0 as they first appear."""
    # Records of a group mostly stand together, so only the first of each run is looked up.
    runs = Runs(changes(keys))
    heads = runs.heads(keys)
    if _is_sorted(heads):
        return runs.spread(changes(heads).cumsum() - 1)
    if not _fits_table(heads, len(heads) // 2):
        return runs.spread(pd.factorize(heads)[0])
    distinct = heads[firsts(heads)]
    table = np.empty(int(heads.max()) + 1, np.intp)
    table[distinct] = np.arange(len(distinct))
    return runs.spread(looked_up(table, heads))


def firsts(keys: Array) -> Array:
    """The positions at which a key appears for the first time."""
    if _fits_table(keys, len(keys) // 2):
        table = _first_places(keys)
        return np.sort(table[table < len(keys)]).astype(np.intp)
    return np.flatnonzero(changes(np.maximum.accumulate(group_numbers(keys))))


def _fits_table(keys: Array, records: int) -> bool:
    """Whether keys are small enough to index a table, which beats hashing and sorting them."""
    return len(keys) > 0 and int(keys.max()) < 3 * records


def _first_places(keys: Array) -> Array:
    """A table by key, with one place to spare. A key that is absent has `len(keys)`."""
    table = np.full(int(keys.max()) + 2, len(keys), np.int32 if len(keys) < 2**31 else np.int64)
    for at in range(0, len(keys), BLOCK):
        own = keys[at : at + BLOCK]
        np.minimum.at(table, own, np.arange(at, at + len(own), dtype=table.dtype))
    return table


def distinct_records(data: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """These variables of the first record with each combination of their values."""
    rows = firsts(keys_of(data, names))
    return take_variables(data, names, rows, data.index.take(rows))


def rows_of_groups(numbers: Array) -> list[Array]:
    """The positions of the records of each group, where groups are numbered from 0."""
    order = in_fewest_bytes(numbers).argsort(kind="stable")
    return np.split(order, np.flatnonzero(changes(numbers[order]))[1:])


def rows_by_value(values: pd.Series) -> dict[Any, Array]:
    """The positions of the records that have each value, missing included."""
    distinct = Distinct(values)
    return dict(zip(distinct.values.tolist(), rows_of_groups(distinct.places), strict=False))


def repeats(data: pd.DataFrame, names: Iterable[str]) -> pd.Series:
    """True on every record that has the same values of these variables as another."""
    keys = keys_of(data, names)
    in_order = keys if _is_sorted(keys) else np.sort(keys, kind="stable")
    again = in_order[1:][in_order[1:] == in_order[:-1]]
    return pd.Series(np.isin(keys, again), data.index, copy=False)


def first_matches(keys: Array, among: Array) -> Array:
    """For each key, the position of the first that equals it among the others, or -1."""
    if len(among) == 0:
        return np.full(len(keys), -1)
    if _fits_table(among, len(keys) + 4 * len(among)):
        table = _first_places(among)
        table[table == len(among)] = -1
        return looked_up(table, keys.clip(max=len(table) - 1))
    order = sort_order(among)
    found = order.take(among[order].searchsorted(keys), mode="clip")
    return np.where(among[found] == keys, found, -1)


def all_matches(keys: Array, among: Array) -> tuple[Array, Array]:
    """The two positions of each pair of equal keys, in order of the first and then the second."""
    order = sort_order(among)
    in_order = among[order]
    starts = in_order.searchsorted(keys)
    counts = in_order.searchsorted(keys, "right") - starts
    ours = np.arange(len(keys)).repeat(counts)
    return ours, order[np.arange(len(ours)) + (starts + counts - counts.cumsum())[ours]]


def positions_in(source: pd.DataFrame, data: pd.DataFrame, names: Sequence[str]) -> Array:
    """For each record of `data`, the first of `source` with the same values of these, or -1."""
    if len(names) == 1 and is_text(data[names[0]]) and is_text(source[names[0]]):
        ours, theirs = on_shared_terms(
            [as_coded_text(data[names[0]]), as_coded_text(source[names[0]])]
        )
        return ours.spread(first_matches(np.arange(len(ours.terms)), theirs.codes.astype(np.intp)))
    return first_matches(*shared_keys(data, source, names))


def values_at(values: pd.Series, positions: Array, index: pd.Index | None = None) -> pd.Series:
    """The values at these positions, where -1 gives a missing value."""
    found: Array | CodedText
    if is_text(values):
        text = as_coded_text(values)
        codes = np.concatenate([text.codes, np.zeros(1, np.uint8)])
        found = CodedText(text.terms, looked_up(codes, positions))
    elif values.dtype.kind in "fmM":
        blank = np.array(["nan" if values.dtype.kind == "f" else "NaT"]).astype(values.dtype)
        found = looked_up(np.concatenate([values.to_numpy(), blank]), positions)
    else:
        found = take(values.to_numpy(), positions.astype(np.intp, copy=False), allow_fill=True)
    return pd.Series(found, index, found.dtype, values.name, copy=False)


class Distinct:
    """A column's distinct values, missing included, so that each is worked on once.

    Distinct texts are plain, and so have `.str`.
    """

    def __init__(self, column: pd.Series) -> None:
        if is_text(column):
            distinct = (text := as_coded_text(column)).unique()
            self.places, values = text.places_in(distinct.codes), distinct.as_plain()
        else:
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
