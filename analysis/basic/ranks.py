"""Rank tests, as PROC NPAR1WAY and PROC UNIVARIATE do them. Ties take their mean rank."""

from dataclasses import dataclass
from math import ceil, floor, nan, sqrt
from typing import Any

import numpy as np
import pandas as pd

from adam.frames.noise import without_noise
from analysis.basic.contingency import sign_p
from analysis.basic.records import (
    Floats,
    codes_and_levels,
    complete,
    numbers,
    one_sample,
    two_samples,
)
from analysis.basic.results import Significance, chi_square_tail, critical_z, normal_p, t_p

MAX_EXACT = 400  # values; the work grows with their fourth power


@dataclass(frozen=True)
class RankSumTest:
    """`statistic` is the rank sum of the smaller group, `summed`, and gives `z` its sign.

    `p` is two-sided, from the normal approximation; the exact values are there on request.
    """

    n: int
    summed: Any = None
    statistic: float = nan
    expected: float = nan
    sd: float = nan
    z: float = nan
    p: float = nan
    one_sided_p: float = nan
    t_approximation_p: float = nan
    exact_p: float = nan
    exact_one_sided_p: float = nan
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class LocationShift:
    """The median of all differences of `level` less `reference`."""

    level: Any
    reference: Any
    estimate: float = nan
    se: float = nan
    lower: float = nan
    upper: float = nan
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class SignedRankTest:
    """SAS's centred statistics S and M (the sign test), from the `n` values that are not zero."""

    n: int
    statistic: float = nan
    p: float = nan
    exact: bool = False
    sign_statistic: float = nan
    sign_p: float = nan
    warnings: tuple[str, ...] = ()


def midranks(values: Floats) -> Floats:
    _, inverse, ties = np.unique(without_noise(values), return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(ties) - (ties - 1) / 2)[inverse])


def _rank_sum_sd(ranks: Floats, size: int) -> float:
    return sqrt(size * (len(ranks) - size) / len(ranks) * ranks.var(ddof=1))


def _rank_sum_distribution(ranks: Floats, size: int) -> tuple[Floats, Floats]:
    """Each sum of `size` of the ranks, and its probability."""
    if 2 * size > len(ranks):
        sums, mass = _rank_sum_distribution(ranks, len(ranks) - size)
        return ranks.sum() - sums[::-1], mass[::-1]
    doubled = np.sort(2 * ranks).astype(int)
    ways = np.zeros((size + 1, doubled[-size:].sum() + 1))
    ways[0, 0] = 1.0
    running = np.r_[0, np.cumsum(doubled)]
    for index, rank in enumerate(doubled):
        for taken in range(min(index, size - 1), max(size - len(ranks) + index, 0) - 1, -1):
            low, high = running[taken], running[index] - running[index - taken] + 1
            ways[taken + 1, low + rank : high + rank] += ways[taken, low:high]
    possible = np.flatnonzero(ways[size])
    return possible / 2, ways[size, possible] / ways[size].sum()


def _too_many(n: int) -> str:
    return f"Exact results were not computed: {n:,} values are more than {MAX_EXACT}."


def rank_sum_test(
    data: pd.DataFrame,
    value: str,
    group: str,
    *,
    reference: Any = None,
    level: Any = None,
    correct: bool = True,
    exact: bool = False,
) -> RankSumTest:
    """The Wilcoxon rank-sum (Mann-Whitney) test, with SAS's continuity correction by default."""
    pair, x, y, warnings = two_samples(data, value, group, level, reference)
    n = len(x) + len(y)
    if not len(x) or not len(y):
        return RankSumTest(n, warnings=warnings)
    summed, x, y = (pair[0], x, y) if len(x) <= len(y) else (pair[1], y, x)
    ranks = midranks(np.r_[x, y])
    total, expected = float(ranks[: len(x)].sum()), len(x) * (n + 1) / 2
    if not (sd := _rank_sum_sd(ranks, len(x))):
        reason = f"There is no test, as {value} has only one value."
        return RankSumTest(n, warnings=(*warnings, reason))
    gap = total - expected
    z = (gap - 0.5 * correct * float(np.sign(gap))) / sd
    both = one = nan
    if exact and n > MAX_EXACT:
        warnings += (_too_many(n),)
    elif exact:
        sums, mass = _rank_sum_distribution(ranks, len(x))
        both = min(float(mass[np.abs(sums - expected) >= abs(gap)].sum()), 1.0)
        one = float(mass[sums >= total if gap > 0 else sums <= total].sum())
    p = normal_p(z)
    return RankSumTest(
        n, summed, total, expected, sd, z, p, p / 2, t_p(z, n - 1), both, one, warnings
    )


def hodges_lehmann(
    data: pd.DataFrame,
    value: str,
    group: str,
    *,
    reference: Any = None,
    level: Any = None,
    exact: bool = False,
    alpha: float = 0.05,
) -> LocationShift:
    """The Hodges-Lehmann shift, with Moses's limits or the exact ones."""
    z = critical_z(alpha)
    pair, x, y, warnings = two_samples(data, value, group, level, reference)
    if not (m := len(x) * len(y)):
        return LocationShift(*pair, warnings=warnings)
    estimate = (_difference(x, y, (m + 1) // 2) + _difference(x, y, m // 2 + 1)) / 2
    ranks = midranks(np.r_[x, y])
    if exact and len(ranks) > MAX_EXACT:
        return LocationShift(*pair, estimate, warnings=(*warnings, _too_many(len(ranks))))
    if exact:
        sums, mass = _rank_sum_distribution(ranks, len(x))
        wins = sums - len(x) * (len(x) + 1) / 2
        many = wins[np.cumsum(mass[::-1])[::-1] <= alpha / 2 + 1e-12].min(initial=m + 1)
        few = wins[np.cumsum(mass) <= alpha / 2 + 1e-12].max(initial=-1)
        first, last = m - ceil(many) + 1, m - floor(few)
    else:
        first = floor(m / 2 - z * _rank_sum_sd(ranks, len(x)))
        last = m + 1 - first
    if first < 1 or last > m or np.ptp(ranks) == 0:
        reason = f"There are too few different values of {value} for confidence limits."
        return LocationShift(*pair, estimate, warnings=(*warnings, reason))
    lower, upper = _difference(x, y, first), _difference(x, y, last)
    se = nan if exact else (upper - lower) / (2 * z)
    return LocationShift(*pair, estimate, se, lower, upper, warnings)


def _difference(x: Floats, y: Floats, k: int) -> float:
    """The kth smallest of all x - y, for sorted samples, without forming them all."""
    low, high = x[0] - y[-1], x[-1] - y[0]
    before, through = np.zeros(len(y), dtype=int), np.full(len(y), len(x))
    # The candidates for y[j] are x[before[j]:through[j]]; halve their range until few are left.
    while (through - before).sum() > 10_000 and low < (middle := (low + high) / 2) < high:
        counts = np.clip(np.searchsorted(x, y + middle, side="right"), before, through)
        if counts.sum() >= k:
            high, through = middle, counts
        else:
            low, before = middle, counts
    sizes = through - before
    if sizes.sum() > 10_000:  # they are all one tied value
        j = int(sizes.argmax())
        return float(x[before[j]] - y[j])
    rows = np.arange(sizes.sum()) + np.repeat(through - np.cumsum(sizes), sizes)
    return float(np.sort(x[rows] - np.repeat(y, sizes))[k - before.sum() - 1])


def kruskal_wallis(data: pd.DataFrame, value: str, group: str) -> Significance:
    """The Kruskal-Wallis test of any number of groups, corrected for ties."""
    used, warnings = complete(data, [value, group])
    ranks, (codes, levels) = midranks(numbers(used, value)), codes_and_levels(used[group])
    if len(levels) < 2 or np.ptp(ranks) == 0:
        reason = f"There is no test without two levels of {group} and two values of {value}."
        return Significance(warnings=(*warnings, reason))
    between = (np.bincount(codes, ranks - ranks.mean()) ** 2 / np.bincount(codes)).sum()
    return chi_square_tail(between / np.sort(ranks).var(ddof=1), len(levels) - 1, warnings)


def signed_rank_test(
    data: pd.DataFrame, value: str, minus: str | None = None, *, exact: bool | None = None
) -> SignedRankTest:
    """Wilcoxon's signed-rank test and the sign test of `value`, or of `value` less `minus`.

    As in SAS, zeros are set aside and the p-value is exact for up to 20 values, and from a
    t approximation beyond. `exact` overrides that choice.
    """
    x, warnings = one_sample(data, value, minus)
    x = x[x != 0]
    if not (n := len(x)):
        return SignedRankTest(0, warnings=(*warnings, "There is no test without a non-zero value."))
    ranks = midranks(np.abs(x))
    s = float(ranks[x > 0].sum() - n * (n + 1) / 4)
    spread = n * (ranks**2).sum() / 4 - s**2
    positive = int((x > 0).sum())
    exact = n <= 20 if exact is None else exact
    if exact and n > MAX_EXACT:
        p, warnings = nan, (*warnings, _too_many(n))
    elif exact:
        mass = np.r_[1.0, np.zeros(n * (n + 1))]
        for rank in (2 * ranks).astype(int):
            mass = (mass + np.roll(mass, rank)) / 2
        p = min(float(mass[np.abs(np.arange(len(mass)) / 2 - n * (n + 1) / 4) >= abs(s)].sum()), 1)
    elif spread > 0:
        p = t_p(s * sqrt((n - 1) / spread), n - 1)
    else:  # every value is the same: t is infinite, and the exact test is the sign test
        p, exact = sign_p(positive, n - positive), True
    return SignedRankTest(
        n, s, p, exact, positive - n / 2, sign_p(positive, n - positive), warnings
    )
