"""Links from the records of one dataset to the records that each was made from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from adam.frames.arrays import Array, in_fewest_bytes
from adam.frames.keys import first_matches, shared_keys, sort_order


@dataclass(frozen=True, eq=False)
class Pairs:
    """The record at `rows[n]` leads to those at `targets[starts[n]:stops[n]]`."""

    rows: Array
    starts: Array
    stops: Array
    targets: Array

    def of_rows(self, chosen: Array) -> "Pairs":
        return Pairs(self.rows[chosen], self.starts[chosen], self.stops[chosen], self.targets)

    def of_targets(self, is_chosen: Array) -> "Pairs":
        places = np.concatenate([[0], is_chosen.cumsum()])
        return Pairs(self.rows, places[self.starts], places[self.stops], self.targets[is_chosen])

    def found_only(self) -> "Pairs":
        """Without the rows that lead nowhere."""
        return self.of_rows(self.stops > self.starts)

    def in_fewest_bytes(self) -> "Pairs":
        return Pairs(*map(in_fewest_bytes, (self.rows, self.starts, self.stops, self.targets)))


@dataclass(frozen=True, eq=False)
class Link:
    dataset: str
    words: str
    pairs: Pairs
    exact: bool = True
    """Otherwise the records used are among these, and which they are is not known."""
    variables: Sequence[str] = ()
    """Those that it explains. With none, it tells where the record itself came from."""


def pairs_in_range(rows: Array, low: Array, high: Array, targets: Array, keys: Array) -> Pairs:
    """Each row with the targets whose keys are from its `low` to its `high`."""
    targets, keys = _by_key(targets, keys)
    starts = keys.searchsorted(low)
    return Pairs(rows, starts, keys.searchsorted(high, "right").clip(starts), targets)


def _by_key(targets: Array, keys: Array) -> tuple[Array, Array]:
    order = sort_order(targets)
    order = order[sort_order(keys[order])]
    return targets[order], keys[order]


def pairs_by_keys(
    own: pd.DataFrame,
    other: pd.DataFrame,
    names: Sequence[str],
    span: tuple[str, str, str] | None = None,
) -> Pairs:
    """Each record with the others that are alike in `names`. Both are known by their index.

    `span` names a variable of the others, and the record's own lower and upper limits for it.
    """
    ours, theirs = shared_keys(own, other, names)
    codes, keys = first_matches(ours, ours), first_matches(theirs, ours)
    [found] = np.nonzero(keys >= 0 if span is None else (keys >= 0) & other[span[0]].notna())
    rows, targets, keys = own.index.to_numpy(), other.index.take(found).to_numpy(), keys[found]
    if span is None:
        counts = np.bincount(keys, minlength=len(codes))  # quicker than a search for each record
        stops = counts.cumsum()[codes]
        return Pairs(rows, stops - counts[codes], stops, _by_key(targets, keys)[0])
    ranks, values = pd.factorize(other[span[0]].to_numpy()[found], sort=True)
    first, last = own[span[1]].to_numpy(), own[span[2]].to_numpy()
    low, high = values.searchsorted(first), values.searchsorted(last, "right") - 1
    high[pd.isna(first) | pd.isna(last)] = -1
    size = np.int64(len(values) + 1)
    codes, keys = codes.astype(np.int64) * size, keys.astype(np.int64) * size
    return pairs_in_range(rows, codes + low, codes + high, targets, keys + ranks)
