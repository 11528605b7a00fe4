"""Links from the records of one dataset to the records that each was made from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from adam.keys import folded, numbered, ranked, shared_keys, sorting
from adamkit.tracing.store import Array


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
    """For each side, numbers that are equal where these variables are. Missing equals missing."""
    return np.split(numbered(np.concatenate(shared_keys(left, right, names))), [len(left)])


def between(rows: Array, low: Array, high: Array, targets: Array, keys: Array) -> Pairs:
    """Each row with the targets whose keys are from its `low` to its `high`."""
    order = sorting(folded([ranked(pd.Series(each)) for each in (keys, targets)], len(keys)))
    keys = keys[order]
    return Pairs(rows, keys.searchsorted(low), keys.searchsorted(high, "right"), targets[order])


def equal(rows: Array, codes: Array, targets: Array, keys: Array) -> Pairs:
    """`codes` and `keys` are from `shared_codes`."""
    wanted = np.isin(keys, codes, kind="table")
    return between(rows, codes, codes, targets[wanted], keys[wanted])


def joined(own: pd.DataFrame, other: pd.DataFrame, names: Sequence[str]) -> Pairs:
    """Both frames are indexed by position in their datasets."""
    codes, keys = shared_codes(own, other, names)
    return equal(own.index.to_numpy(), codes, other.index.to_numpy(), keys)


def found_only(pairs: Pairs) -> Pairs:
    """Without the rows that lead nowhere."""
    leads = pairs.stops > pairs.starts
    return Pairs(pairs.rows[leads], pairs.starts[leads], pairs.stops[leads], pairs.targets)
