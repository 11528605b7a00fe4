"""Rank decisions, made on triangular factors so that no precision is lost to squaring."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

SINGULAR = 1e-9
_ROWS_AT_ONCE = 2048  # keeps each QR step in cache


def in_own_unit(values: ArrayLike) -> Array:
    """Scaled exactly to a size near 1, for a library that takes a small variance to be none."""
    values = np.asarray(values, dtype=float)
    return np.asarray(np.ldexp(values, -np.frexp(np.abs(values).max(initial=0))[1]))


def triangular_root(matrix: Array) -> Array:
    """R with R'R = X'X: it stands for X wherever only the column space matters."""
    step = max(_ROWS_AT_ONCE, 8 * matrix.shape[1])
    if len(matrix) > step:
        starts = range(0, len(matrix), step)
        return triangular_root(np.vstack([triangular_root(matrix[i : i + step]) for i in starts]))
    return np.asarray(np.linalg.qr(matrix, mode="r"))


def independent_columns(matrix: Array, sizes: Array | None = None) -> tuple[list[int], Array]:
    """The columns that earlier ones do not explain, and an orthonormal basis of them.

    What is left of a column is compared with `sizes`, by default its own length.
    """
    limits = SINGULAR * (np.linalg.norm(matrix, axis=0) if sizes is None else sizes)
    basis = np.empty((min(matrix.shape), len(matrix)))
    kept: list[int] = []
    for index, column in enumerate(matrix.T):
        known = basis[: len(kept)]
        rest = column - (known @ column) @ known
        rest -= (known @ rest) @ known  # the second pass removes the rounding of the first
        if (length := np.linalg.norm(rest)) > limits[index] and len(kept) < len(basis):
            basis[len(kept)] = rest / length
            kept.append(index)
    return kept, basis[: len(kept)].T


def left_null_space(matrix: Array) -> Array:
    """Orthonormal rows N with N @ matrix = 0, for a matrix whose entries are of order one."""
    if not matrix.size:
        return np.eye(len(matrix))
    vectors, values, _ = np.linalg.svd(matrix)
    return np.asarray(vectors[:, int((values > 1e-8).sum()) :].T)
