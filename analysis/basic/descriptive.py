"""Descriptive statistics as PROC MEANS and PROC UNIVARIATE define them."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd

from adam.errors import DefinitionError
from adam.frames.columns import require
from adam.frames.noise import apparent_size, is_near, without_residues
from analysis.basic.records import (
    Floats,
    Integers,
    as_names,
    check_choice,
    combined_codes,
    is_constant,
    numbers,
    one_sample,
)
from analysis.basic.results import Significance, check_alpha
from analysis.design.algebra import in_own_unit


def describe(
    data: pd.DataFrame,
    value: str,
    by: str | Sequence[str] | None = None,
    *,
    percentiles: Sequence[float] = (),
    vardef: Literal["df", "n"] = "df",
    alpha: float = 0.05,
) -> pd.DataFrame:
    """A row for each group that occurs; records with a missing `by` form a group of their own.

    Columns: the `by` variables, n, n_missing, mean, sd, se, cv, lower, upper (limits of the mean),
    min, q1, median, q3, max, sum, skewness, kurtosis, and p5 and so on for `percentiles`.
    """
    from scipy.special import stdtrit

    names = as_names(by)
    require(data, [value, *names])
    check_choice("vardef", vardef, ("df", "n"))
    check_alpha(alpha)
    if not all(0 <= percent <= 100 for percent in percentiles):
        raise DefinitionError(f"Percentiles run from 0 to 100, unlike {list(percentiles)}.")
    # Noise is judged within each group, since the groups may be parameters in different units.
    values, all_codes = without_residues(numbers(data, value)), combined_codes(data, names)
    first_rows = np.unique(all_codes, return_index=True)[1]
    groups = len(first_rows) if names else 1
    order = np.lexsort((values, all_codes))
    order = order[~np.isnan(values[order])]
    x, codes = values[order], all_codes[order]
    n = np.bincount(codes, minlength=groups)

    def percentile(percent: float) -> Floats:
        return _percentile(x, n, percent)

    low, high = percentile(0), percentile(100)
    scale = np.maximum(apparent_size(low), apparent_size(high))
    varies = (n > 0) & ~is_near(low, high, scale)
    total = np.where(n > 0, np.bincount(codes, x, groups), np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = total / n
        mean = mean + np.bincount(codes, x - mean[codes], groups) / n  # undoes the sum's rounding
        centred = np.where(varies[codes], x - mean[codes], 0.0)
        m2, m3, m4 = (np.bincount(codes, centred**power, groups) for power in (2, 3, 4))
        divisor = n - 1 if vardef == "df" else n
        sd = np.where(divisor > 0, np.sqrt(m2 / divisor), np.nan)
        z3, z4 = m3 / sd**3, m4 / sd**4
        if vardef == "df":
            size = n.astype(float)
            skewness = np.where(n > 2, z3 * size / ((size - 1) * (size - 2)), np.nan)
            kurtosis = (z4 * size * (size + 1) / (size - 1) - 3 * (size - 1) ** 2) / (size - 2)
            kurtosis = np.where(n > 3, kurtosis / (size - 3), np.nan)
            se = sd / np.sqrt(n)
        else:  # SAS gives no standard error under VARDEF=N
            skewness, kurtosis, se = z3 / n, z4 / n - 3, np.full(groups, np.nan)
        margin = np.where(varies, stdtrit(n - 1, 1 - alpha / 2) * se, np.nan)
        cv = np.where(is_near(mean, 0, scale), np.nan, 100 * sd / mean)
    statistics = {
        "n": n,
        "n_missing": np.bincount(all_codes, minlength=groups) - n,
        "mean": mean,
        "sd": sd,
        "se": se,
        "cv": cv,
        "lower": mean - margin,
        "upper": mean + margin,
        "min": low,
        "q1": percentile(25),
        "median": percentile(50),
        "q3": percentile(75),
        "max": high,
        "sum": total,
        "skewness": skewness,
        "kurtosis": kurtosis,
        **{f"p{percent:g}": percentile(percent) for percent in percentiles},
    }
    if clashes := [name for name in names if name in statistics]:
        raise DefinitionError(f"{clashes[0]} is the name of a statistic. Rename the variable.")
    keys = {name: data[name].iloc[first_rows].reset_index(drop=True) for name in names}
    return pd.DataFrame({**keys, **statistics})


def _percentile(x: Floats, n: Integers, percent: float) -> Floats:
    """SAS's definition 5, for sorted groups of sizes `n` laid end to end."""
    result = np.full(len(n), np.nan)
    start, size = (np.cumsum(n) - n)[n > 0], n[n > 0]
    position = np.round(size * percent / 100, 9)
    below = np.clip(np.ceil(position) - 1, 0, size - 1).astype(int)
    above = np.clip(np.floor(position), 0, size - 1).astype(int)
    result[n > 0] = (x[start + below] + x[start + above]) / 2
    return result


def shapiro_wilk(data: pd.DataFrame, value: str) -> Significance:
    """The Shapiro-Wilk test of normality, for 3 to 2,000 values as in PROC UNIVARIATE."""
    from scipy.stats import shapiro

    x, warnings = one_sample(data, value, None)
    if not 3 <= len(x) <= 2000 or is_constant(x):
        reason = f"The Shapiro-Wilk test needs 3 to 2,000 values of {value} that are not all equal."
        return Significance(warnings=(*warnings, reason))
    statistic, p = shapiro(in_own_unit(x))
    return Significance(float(statistic), p=float(p), warnings=warnings)
