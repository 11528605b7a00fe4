"""Links from the records of one dataset to the records that each was made from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from adam.frames.keys import first_matches, shared_keys, sorting
from adamkit.trace.store import Array


@dataclass(frozen=True, eq=False)
class Pairs:
    """The record at `rows[n]` leads to those at `targets[starts[n]:stops[n]]`."""

    rows: Array
    starts: Array
    stops: Array
    targets: Array


@dataclass(frozen=True, eq=False)
class Link:
    dataset: str
    words: str
    pairs: Pairs
    exact: bool = True
    """Otherwise the records used are among these, and which they are is not known."""
    variables: Sequence[str] = ()
    """Those that it explains. With none, it tells where the record itself came from."""


def shared_codes(left: pd.DataFrame, right: pd.DataFrame, names: Sequence[str]) -> list[Array]:
    """For each side, the position of the first on the left that is alike in these, or -1."""
    ours, theirs = shared_keys(left, right, names)
    return [first_matches(ours, ours), first_matches(theirs, ours)]


def between(rows: Array, low: Array, high: Array, targets: Array, keys: Array) -> Pairs:
    """Each row with the targets whose keys are from its `low` to its `high`."""
    order = sorting(targets)
    order = order[sorting(keys[order])]
    keys = keys[order]
    return Pairs(rows, keys.searchsorted(low), keys.searchsorted(high, "right"), targets[order])


def equal(rows: Array, codes: Array, targets: Array, keys: Array) -> Pairs:
    """`codes` and `keys` are from `shared_codes`."""
    is_asked = np.zeros(max(codes.max(initial=0), keys.max(initial=0)) + 2, bool)
    is_asked[codes] = True
    wanted = is_asked[keys]
    return between(rows, codes, codes, targets[wanted], keys[wanted])


def joined(own: pd.DataFrame, other: pd.DataFrame, names: Sequence[str]) -> Pairs:
    """Both frames are indexed by position in their datasets."""
    codes, keys = shared_codes(own, other, names)
    [found] = np.nonzero(keys >= 0)
    return between(
        own.index.to_numpy(), codes, codes, other.index.take(found).to_numpy(), keys[found]
    )


def found_only(pairs: Pairs) -> Pairs:
    """Without the rows that lead nowhere."""
    leads = pairs.stops > pairs.starts
    return Pairs(pairs.rows[leads], pairs.starts[leads], pairs.stops[leads], pairs.targets)
