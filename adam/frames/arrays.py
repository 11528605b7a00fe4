"""Work on long NumPy arrays that have few distinct values, which often stand in runs."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Array = NDArray[Any]
BLOCK = 2**16
"""So many values fit the processor's cache."""
_LONG_RUN = 4


def looked_up(table: Array, codes: Array) -> Array:
    """`table[codes]`, by run or by block, as NumPy would first widen all the codes to 8 bytes."""
    if len(codes) <= BLOCK:
        return table.take(codes)
    if (runs := Runs(changes(codes))).are_long:
        return runs.spread(looked_up(table, runs.heads(codes)))
    if codes.max() >= len(table) or codes.min() < -len(table):
        raise IndexError("A code is outside its table.")
    found = np.empty(len(codes), table.dtype)
    for at in range(0, len(codes), BLOCK):
        table.take(codes[at : at + BLOCK], out=found[at : at + BLOCK], mode="wrap")
    return found


def in_fewest_bytes(counts: Array) -> Array:
    """Whole numbers from 0 up, in as few bytes as hold them."""
    return counts.astype(np.min_scalar_type(counts.max(initial=0)), copy=False)


def changes(values: Array) -> Array:
    """True on the first value, and on each that differs from the one before."""
    found = np.ones(len(values), bool)
    np.not_equal(values[1:], values[:-1], out=found[1:])
    return found


class Runs:
    """Runs of equal values, so that only the first of each is worked on.

    Where runs are too short for that to pay, each value counts as a run.
    """

    def __init__(self, begins: Array) -> None:
        self._count = len(begins)
        self.are_long = int(np.count_nonzero(begins)) * _LONG_RUN < len(begins)
        self._starts = np.flatnonzero(begins) if self.are_long else None

    def heads(self, values: Array) -> Array:
        return values if self._starts is None else values[self._starts]

    def spread(self, of_heads: Array) -> Array:
        if self._starts is None:
            return of_heads
        return of_heads.repeat(np.diff(self._starts, append=self._count))


class Encoded:
    """Numbers or times as their `distinct` values, in the order in which they first appear.

    They are told apart by their bits, which is quick, so 0 and the missing value may each repeat.
    """

    def __init__(self, values: Array) -> None:
        bits = _bits(values)
        self._runs = Runs(changes(bits))
        encoded = pa.array(self._runs.heads(bits)).dictionary_encode()
        self.distinct: Array = encoded.dictionary.to_numpy().view(values.dtype)
        self._places = encoded.indices.to_numpy()

    def spread(self, results: Array) -> Array:
        """For each value, what stands in its place in `results`."""
        return self._runs.spread(looked_up(results, self._places))


def first_seen(values: Array) -> Array:
    """`Encoded(values).distinct`, with less work."""
    bits = _bits(values)
    heads = Runs(changes(bits)).heads(bits) if len(bits) > BLOCK else bits
    return np.asarray(pc.unique(heads)).view(values.dtype)


def _bits(values: Array) -> Array:
    return values.view(f"u{values.itemsize}")
