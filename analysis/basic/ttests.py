"""One-sample, paired and two-sample t-tests, as PROC TTEST does them."""

from dataclasses import dataclass, field
from math import nan, sqrt
from typing import Any

import pandas as pd

from analysis.basic.records import is_constant, one_sample, two_samples
from analysis.basic.results import Significance, check_alpha, t_p


@dataclass(frozen=True)
class TTest:
    """A mean, or a difference of means, with its limits and two-sided test."""

    n: int
    estimate: float = nan
    sd: float = nan
    se: float = nan
    df: float = nan
    statistic: float = nan
    p: float = nan
    lower: float = nan
    upper: float = nan
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class TwoSampleTTest:
    """`level` minus `reference`, with equal (`pooled`) and unequal (`satterthwaite`) variances."""

    level: Any
    reference: Any
    pooled: TTest
    satterthwaite: TTest
    folded_f: Significance = field(default_factory=Significance)
    cohens_d: float = nan
    warnings: tuple[str, ...] = ()


def _test(
    n: int, estimate: float, sd: float, se: float, df: float, alpha: float, notes: tuple[str, ...]
) -> TTest:
    from scipy.special import stdtrit

    t, margin = estimate / se, float(stdtrit(df, 1 - alpha / 2)) * se
    return TTest(
        n, estimate, sd, se, df, t, t_p(t, df), estimate - margin, estimate + margin, notes
    )


def paired_t_test(
    data: pd.DataFrame, value: str, minus: str | None = None, *, alpha: float = 0.05
) -> TTest:
    """Test that `value` less `minus` has mean zero; without `minus`, that `value` has."""
    check_alpha(alpha)
    x, warnings = one_sample(data, value, minus)
    n, mean = len(x), float(x.mean()) if len(x) else nan
    if is_constant(x):
        reason = "There is no t-test, as there are not two different values."
        return TTest(n, mean, warnings=(*warnings, reason))
    sd = float(x.std(ddof=1))
    return _test(n, mean, sd, sd / sqrt(n), n - 1, alpha, warnings)


def t_test(
    data: pd.DataFrame,
    value: str,
    group: str,
    *,
    reference: Any = None,
    level: Any = None,
    alpha: float = 0.05,
) -> TwoSampleTTest:
    """Compare two groups' means. With no `reference`, the first group less the second, as SAS."""
    from scipy.special import fdtrc

    check_alpha(alpha)
    pair, x, y, warnings = two_samples(data, value, group, level, reference)
    n1, n0, n = len(x), len(y), len(x) + len(y)
    difference = float(x.mean() - y.mean()) if n1 and n0 else nan
    if n1 and n0 and is_constant(x) and is_constant(y):
        warnings += (f"There is no t-test, as {value} does not vary within either group.",)
    untested = TTest(n, difference, warnings=warnings)
    if not n1 or not n0 or (is_constant(x) and is_constant(y)):
        return TwoSampleTTest(*pair, untested, untested, warnings=warnings)
    v1, v0 = (0.0 if is_constant(sample) else float(sample.var(ddof=1)) for sample in (x, y))
    sd = sqrt(((n1 - 1) * v1 + (n0 - 1) * v0) / (n - 2))
    welch, folded = untested, Significance()
    if min(n1, n0) == 1:
        warnings += ("A group has one value, so the variances can only be assumed equal.",)
    else:
        variance = v1 / n1 + v0 / n0
        df = variance**2 / ((v1 / n1) ** 2 / (n1 - 1) + (v0 / n0) ** 2 / (n0 - 1))
        welch = _test(n, difference, nan, sqrt(variance), df, alpha, warnings)
        (small, small_df), (large, large_df) = sorted([(v1, n1 - 1), (v0, n0 - 1)])
        if small:
            p = min(float(2 * fdtrc(large_df, small_df, large / small)), 1.0)
            folded = Significance(large / small, large_df, p)
    pooled = _test(n, difference, sd, sd * sqrt(1 / n1 + 1 / n0), n - 2, alpha, warnings)
    return TwoSampleTTest(*pair, pooled, welch, folded, difference / sd, warnings)
