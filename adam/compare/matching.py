"""Pair the records of two datasets by their keys. The pairs do not depend on the records' order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from adam.compare.result import Rows
from adam.compare.values import TypedColumn, align, spelt, within

Pair = tuple[TypedColumn, TypedColumn]


class Matching(NamedTuple):
    """Positions, each array in the order of the keys."""

    base: Rows
    qc: Rows
    only_in_base: Rows
    only_in_qc: Rows
    duplicates_in_base: Rows
    duplicates_in_qc: Rows


def match(keys: Sequence[Pair], others: Sequence[Pair], sizes: tuple[int, int]) -> Matching:
    """Records that share a key pair with an identical one if they can, else in order of value."""
    size = sizes[0]
    # Both sides are numbered together, QC's records after BASE's.
    key = _ranks(keys) if keys else np.concatenate([np.arange(each) for each in sizes])
    in_qc = np.arange(len(key)) >= size
    counts = [np.bincount(part, minlength=len(key)) for part in (key[:size], key[size:])]
    repeated = np.where(in_qc, counts[1][key], counts[0][key]) > 1
    crowded = np.flatnonzero(((counts[0] > 1) | (counts[1] > 1))[key])
    identity = key
    if len(crowded):
        turn = np.zeros(len(key), np.intp)
        turn[crowded] = _turns(key[crowded], crowded, size, others)
        identity = _combined(key, turn)
    places = np.full((2, len(key)), -1, np.intp)
    places[0, identity[:size]], places[1, identity[size:]] = map(np.arange, sizes)
    base, qc = places
    in_order = [rows[rows >= 0] for rows in places]
    return Matching(
        base[(base >= 0) & (qc >= 0)],
        qc[(base >= 0) & (qc >= 0)],
        base[(base >= 0) & (qc < 0)],
        qc[(base < 0) & (qc >= 0)],
        in_order[0][repeated[in_order[0]]],
        in_order[1][repeated[in_order[1] + size]],
    )


def _turns(key: Rows, rows: Rows, size: int, others: Sequence[Pair]) -> Rows:
    """A number for each record within its key and side, the same for the two of a pair."""
    side = rows >= size
    chosen = rows[~side], rows[side] - size
    subset = [(_taken(base, chosen[0]), _taken(qc, chosen[1])) for base, qc in others]
    content = _combined(key, _ranks(subset)) if subset else key
    records = pd.DataFrame({"key": key, "side": side, "content": content})
    records["copy"] = records.groupby(["content", "side"]).cumcount()
    records["alone"] = records.groupby(["content", "copy"])["side"].transform("size") == 1
    ordered = records.sort_values(["alone", "content", "copy"])
    return np.asarray(ordered.groupby(["key", "side"]).cumcount().sort_index(), np.intp)


def _taken(column: TypedColumn, rows: Rows) -> TypedColumn:
    return TypedColumn(column.values.take(rows), column.type)


def _ranks(pairs: Sequence[Pair]) -> Rows:
    ranks = _codes(*pairs[0])
    for pair in pairs[1:]:
        ranks = _combined(ranks, _codes(*pair))
    return ranks


def _combined(first: Rows, second: Rows) -> Rows:
    """Dense ranks by `first`, then `second`."""
    joined = first.astype(np.int64) * (second.max(initial=0) + 1) + second
    return np.unique(joined, return_inverse=True)[1]


def _codes(base: TypedColumn, qc: TypedColumn) -> Rows:
    """Dense ranks of the values of both sides. Missing comes first, as in SAS."""
    aligned = align(base, qc)
    as_text = aligned.base_unreadable.any() or aligned.qc_unreadable.any()
    sides = [spelt(base), spelt(qc)] if as_text else [aligned.base, aligned.qc]
    codes, distinct = pd.factorize(pd.concat(sides, ignore_index=True), sort=True)
    is_new = np.ones(len(distinct), bool)
    if aligned.are_numbers and not as_text:  # visit 1.2 is visit 1.2000000000000002
        numbers = np.asarray(distinct)
        is_new[1:] = ~within(numbers[:-1], numbers[1:], None)
    ranks = np.append(np.cumsum(is_new) - (codes >= 0).all(), 0)
    return np.asarray(ranks[codes], np.intp)
