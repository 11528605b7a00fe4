"""How a step moved the records: which of those that it returned are which of those given."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from adam.frames.arrays import Array
from adam.frames.keys import first_matches, group_numbers, shared_keys


@dataclass(frozen=True, eq=False)
class Move:
    before: int
    after: int
    """The numbers of records."""
    parents: Array | None = None
    """For each record after, the position of the one before that it is or copies, or -1. None if
    the records before come first and in order, and the rest are new."""

    @property
    def is_still(self) -> bool:
        return self.parents is None and self.before == self.after

    def back(self, positions: Array) -> Array:
        """Where the records at these positions were before. -1 stands for no record."""
        if self.parents is None:
            return np.where(positions < self.before, positions, -1)
        return carried_over(self.parents, positions)

    def all_parents(self) -> Array:
        return self.back(np.arange(self.after, dtype=np.int32))

    def children(self) -> Array:
        """For each record before, the first that is or copies it after, or -1."""
        if self.parents is None:
            return np.arange(self.before, dtype=np.int32)
        children = np.full(self.before + 1, self.after, np.int32)
        np.minimum.at(children, self.parents, np.arange(self.after, dtype=np.int32))
        children[children == self.after] = -1
        return children[:-1]


def selection_move(count: int, rows: Array) -> Move:
    """Of taking the records at these positions."""
    is_still = len(rows) == count and bool((rows[1:] > rows[:-1]).all())
    return Move(count, len(rows), None if is_still else rows.astype(np.int32))


def carried_over(table: Array, positions: Array) -> Array:
    """`table[positions]`, where -1 stays -1."""
    return np.append(table.astype(np.int32, copy=False), np.int32(-1))[positions]


def observed_move(before: pd.DataFrame, after: pd.DataFrame, written: Collection[str]) -> Move:
    """For a study's own step, which may reorder, drop and add records: they are told by value."""
    shared = [name for name in before if name in after and before[name].dtype == after[name].dtype]
    unwritten = [name for name in shared if name not in written]
    head = after.iloc[: len(before)]
    if len(head) == len(before) and all(
        before[name].equals(head[name])
        for name in (unwritten if len(after) == len(before) else shared)
    ):
        return Move(len(before), len(after))
    parents = _paired(before, after, shared)
    # The step may have changed a record, and then only its other variables tell which it is.
    [unknown] = np.nonzero(parents < 0)
    if len(unknown) and len(after) == len(before):
        unwritten = [name for name in unwritten if has_same_values(before[name], after[name])]
    unclaimed = np.setdiff1d(np.arange(len(before)), parents)
    found = _paired(before.take(unclaimed), after.take(unknown), unwritten)
    parents[unknown] = carried_over(unclaimed, found)
    return Move(len(before), len(after), parents)


def has_same_values(before: pd.Series, after: pd.Series) -> bool:
    """In any order."""
    return bool(
        before.equals(after)
        or before.sort_values(ignore_index=True).equals(after.sort_values(ignore_index=True))
    )


def _paired(before: pd.DataFrame, after: pd.DataFrame, names: list[str]) -> Array:
    """Records that are alike in all these variables are paired in turn."""
    if len(before) == 0 or len(after) == 0:
        return np.full(len(after), -1, np.int32)
    groups = np.split(
        group_numbers(np.concatenate(shared_keys(before, after, names))), [len(before)]
    )
    size = len(before) + len(after)
    old, new = (
        each.astype(np.int64) * size + pd.Series(each).groupby(each).cumcount().to_numpy()
        for each in groups
    )
    return first_matches(new, old).astype(np.int32)
