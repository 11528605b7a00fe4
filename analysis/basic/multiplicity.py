"""Adjustments for a family of tests. Results keep the order and labels of the p-values."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from adam.errors import DataError, some
from adam.frames.noise import difference
from analysis.basic.results import check_alpha


def _checked(p_values: Any, alpha: float) -> pd.Series:
    check_alpha(alpha)
    p = pd.Series(p_values, dtype=float)
    if len(wrong := p[(p < 0) | (p > 1)]):
        raise DataError(f"A p-value lies between 0 and 1, unlike {some(wrong)}.")
    return p


def benjamini_hochberg(
    p_values: Sequence[float] | Mapping[Any, float] | pd.Series, *, alpha: float = 0.05
) -> pd.DataFrame:
    """Control the false discovery rate. Columns: p, adjusted_p, significant.

    A test without a p-value still counts in the family, so a failed model never helps the others.
    """
    p = _checked(p_values, alpha)
    values = p.fillna(1.0).to_numpy()
    order = np.argsort(values)[::-1]
    adjusted = np.empty(len(p))
    adjusted[order] = np.minimum.accumulate(values[order] * len(p) / np.arange(len(p), 0, -1))
    adjusted[p.isna().to_numpy()] = np.nan
    significant = difference(adjusted, alpha) <= 0
    return p.to_frame("p").assign(adjusted_p=adjusted, significant=significant)


def fixed_sequence(
    p_values: Sequence[float] | Mapping[Any, float] | pd.Series, *, alpha: float = 0.05
) -> pd.DataFrame:
    """Test in the given order, until a p-value is above `alpha` or missing.

    Columns: p, adjusted_p, tested, significant.
    """
    p = _checked(p_values, alpha)
    adjusted = np.maximum.accumulate(p.to_numpy())
    significant = difference(adjusted, alpha) <= 0
    tested = np.r_[True, significant][: len(p)]
    return p.to_frame("p").assign(adjusted_p=adjusted, tested=tested, significant=significant)
