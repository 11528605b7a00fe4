"""Floating-point noise: numbers that differ only because of the way they were computed."""

import numpy as np
from numpy.typing import ArrayLike

from adam.frames.arrays import Array, Encoded

RELATIVE_NOISE = 1e-12
_REAL_DIFFERENCE = 5e-8  # so a difference of 1e-7 survives in large values too
_LAST_DIGITS = 1e-14  # unless it is in the last two digits that such a value can hold
_LARGEST_GUESS = _REAL_DIFFERENCE / RELATIVE_NOISE  # at the size of the terms of a difference
_LARGEST_RESIDUE = 1e-9
_RESIDUE_BITS = 5


def allowance(size: ArrayLike) -> Array:
    """The gap below which two numbers of this size are the same number."""
    size = np.abs(size)
    widest = np.maximum(_REAL_DIFFERENCE, _LAST_DIGITS * size)
    return np.asarray(np.minimum(RELATIVE_NOISE * size, widest))


def is_near(left: ArrayLike, right: ArrayLike, scale: ArrayLike = 0.0) -> Array:
    """Where two numbers are equal but for noise. A missing value is near nothing."""
    with np.errstate(invalid="ignore", over="ignore"):
        gap = np.abs(np.subtract(left, right))
    size = np.maximum(np.maximum(np.abs(left), np.abs(right)), scale)
    return np.asarray(np.equal(left, right) | (gap < allowance(size)))


def difference(left: ArrayLike, right: ArrayLike) -> Array:
    """`left - right`, and exactly 0 where they are equal but for noise."""
    return np.where(is_near(left, right), 0.0, np.subtract(left, right))


def merge_near(values: ArrayLike, scale: ArrayLike = 0.0) -> Array:
    """The values, with those that are equal but for noise made the roundest one among them.

    A value that is near no other keeps every bit. `scale`, for all the values or for each, is the
    size of the numbers that they were computed from, since a difference inherits their noise.
    """
    encoded = Encoded(np.ascontiguousarray(values, dtype=float))
    if np.ndim(scale):
        places = encoded.spread(np.arange(len(encoded.distinct)))
        largest = np.zeros(len(encoded.distinct))
        np.fmax.at(largest, places, np.abs(scale))
        scale = largest
    return encoded.spread(_merged(encoded.distinct, scale))


def without_noise(values: ArrayLike) -> Array:
    """`merge_near` for the values of one variable, when it is not known how they were computed.

    They may be changes from baseline, so noise is also judged against their `apparent_size` and
    their median size. Do not pass the values of several parameters together.
    """
    encoded = Encoded(np.ascontiguousarray(values, dtype=float))
    distinct = without_residues(encoded.distinct)
    sizes = np.abs(distinct[np.isfinite(distinct) & (distinct != 0)])
    typical = np.quantile(sizes, 0.5, method="lower") if len(sizes) else 0.0
    scale = np.maximum(apparent_size(distinct), min(typical, _LARGEST_GUESS))
    return encoded.spread(_merged(distinct, scale))


def without_residues(values: ArrayLike) -> Array:
    """The values, with 0 for what is left of a subtraction such as 20.900000000000002 - 20.9.

    That is a tiny number of a few binary digits. A measurement in a small unit, such as 3e-15, is
    a decimal and fills all 53.
    """
    values = np.asarray(values, dtype=float)
    digits = np.ldexp(np.frexp(values)[0], _RESIDUE_BITS)
    return np.where((np.abs(values) < _LARGEST_RESIDUE) & (digits == np.rint(digits)), 0.0, values)


def apparent_size(values: ArrayLike) -> Array:
    """The size against which to judge each value's noise: its own, or up to 1,000 times that.

    A difference such as 9000.01 - 9000 ends in a binary zero for each digit that cancelled. A value
    with still more of them, such as 0.5, is exact.
    """
    size = np.abs(np.asarray(values, dtype=float))
    digits = np.ldexp(np.frexp(np.nan_to_num(size, posinf=0))[0], 53).astype(np.int64)
    cancelled = digits & -digits
    factor = np.where(cancelled < 2**29, np.clip(cancelled / 500, 1, 1000), 1)
    return np.asarray(np.maximum(size, np.minimum(size * factor, _LARGEST_GUESS)))


def _merged(distinct: Array, scale: ArrayLike) -> Array:
    merged = np.where(np.abs(distinct) < allowance(scale), 0.0, distinct)
    order = np.argsort(merged)
    order = order[np.isfinite(merged[order])]
    ordered = merged[order]
    limits = allowance(np.fmax(np.abs(distinct), scale))[order]
    joins = np.diff(ordered) < np.maximum(limits[:-1], limits[1:])
    if not joins.any():
        return merged
    begins = np.r_[True, ~joins]
    cluster = np.cumsum(begins) - 1
    roundest = np.lexsort((_distance_from_round(ordered), cluster))[begins]
    merged[order] = ordered[roundest][cluster]
    return merged


def _distance_from_round(values: Array) -> Array:
    """How far each value is from the nearest decimal of ten significant digits."""
    with np.errstate(all="ignore"):
        power = 10.0 ** (9 - np.floor(np.log10(np.abs(values))))
        return np.asarray(np.nan_to_num(np.abs(values - np.rint(values * power) / power)))
