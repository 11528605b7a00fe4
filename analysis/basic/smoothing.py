"""Local regression on one variable: PROC LOESS with the DIRECT option."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from adam.errors import DefinitionError, Problem
from adam.frames.noise import without_noise
from analysis.basic.correlation import sorted_pairs
from analysis.basic.records import Floats, complete, numbers
from analysis.errors import FitError

CANDIDATES = np.arange(10, 101, 5) / 100


@dataclass(frozen=True)
class LoessFit:
    """`curve` has a row (x, fitted) for each distinct x."""

    curve: pd.DataFrame
    n: int
    smooth: float
    aicc: float
    warnings: tuple[str, ...] = ()


def loess(
    data: pd.DataFrame, y: str, x: str, *, smooth: float | None = None, degree: Literal[1, 2] = 1
) -> LoessFit:
    """Smooth `y` against `x`, each fit using the nearest fraction `smooth` of the records.

    Without `smooth`, it is the one of 0.10, 0.15, ... 1 that has the smallest AICc.
    """
    if degree not in (1, 2) or not (smooth is None or 0 < smooth <= 1):
        raise DefinitionError("LOESS needs a degree of 1 or 2, and smooth above 0 and at most 1.")
    used, warnings = complete(data, [y, x])
    given, ys = sorted_pairs(numbers(used, x), numbers(used, y))
    xs = without_noise(given)
    distinct, examples = np.unique(given, return_index=True)
    points, at, counts = np.unique(xs, return_inverse=True, return_counts=True)
    n, fits = len(xs), []
    for fraction in CANDIDATES if smooth is None else [smooth]:
        if (local := _local_fits(xs, ys, points, int(n * fraction + 1e-9), degree)) is None:
            continue
        fitted, trace = local[0], float(local[1] @ counts)
        variance = max(float(((ys - fitted[at]) ** 2).mean()), np.finfo(float).tiny)
        aicc = np.log(variance) + 1 + 2 * (trace + 1) / (n - trace - 2) if n > trace + 2 else np.nan
        if smooth is not None or not np.isnan(aicc):
            curve = pd.DataFrame({"x": distinct, "fitted": fitted[at[examples]]})
            fits.append(LoessFit(curve, n, float(fraction), float(aicc), warnings))
    if not fits:
        cause = f"{x} has too few different values ({len(points)} in {n} records) for a LOESS curve"
        if smooth and smooth < 1:
            raise FitError(Problem(f"{cause} with smooth = {smooth}.", remedy="Raise it."))
        raise FitError(f"{cause}.")
    return min(fits, key=lambda fit: fit.aicc)


def _local_fits(
    x: Floats, y: Floats, points: Floats, neighbours: int, degree: int
) -> tuple[Floats, Floats] | None:
    """The fit and leverage at each point; None if a neighbourhood cannot hold the polynomial."""
    if neighbours <= degree + 1:
        return None
    fitted, leverage = [], []
    for block in np.array_split(points, len(points) * len(x) // 500_000 + 1):
        offset = x - block[:, None]
        radius = np.partition(np.abs(offset), neighbours - 1, axis=1)[:, [neighbours - 1]]
        if not radius.all():
            return None
        u = offset / radius
        weight = np.maximum(1 - np.abs(u * u * u), 0)
        terms = [weight * weight * weight]
        for _ in range(2 * degree):
            terms.append(terms[-1] * u)
        moments = np.column_stack([term.sum(axis=1) for term in terms])
        normal = moments[:, np.add.outer(np.arange(degree + 1), np.arange(degree + 1))]
        if (np.linalg.eigvalsh(normal)[:, 0] < 1e-10 * moments[:, 0]).any():
            return None
        row = np.linalg.inv(normal)[:, 0]
        fitted.append((row * np.column_stack([t @ y for t in terms[: degree + 1]])).sum(axis=1))
        leverage.append(row[:, 0])
    return np.concatenate(fitted), np.concatenate(leverage)
