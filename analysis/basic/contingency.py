"""Tests of a two-way table, as PROC FREQ does them.

Each takes records with the names of a row and a column variable (and of a `count`, if a record
stands for several), or else the table of counts alone: `fisher_exact([[3, 81], [9, 77]])`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import nan
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from adam.errors import DataError, DefinitionError
from adam.frames.noise import is_near
from analysis.basic.exact import TIE, TooLargeError, freeman_halton, hypergeometric
from analysis.basic.records import (
    Floats,
    Integers,
    as_level,
    as_names,
    codes_and_levels,
    complete,
    numbers,
    refuse,
    show_levels,
)
from analysis.basic.results import Estimate, Significance, chi_square_tail, critical_z
from analysis.design.levels import doubtful_order, spelling_warnings

Counts: TypeAlias = pd.DataFrame | Integers | Floats | Sequence[Sequence[float]]
_ONE_LEVEL = "There is no test, as the table has fewer than two rows or columns with records."


@dataclass(frozen=True)
class Crosstab:
    """Counts, and the levels of their rows and columns."""

    counts: Integers
    rows: tuple[Any, ...]
    columns: tuple[Any, ...]


@dataclass(frozen=True)
class ChiSquareTest:
    """Pearson's test, uncorrected, with the other tests of PROC FREQ's CHISQ option."""

    table: Crosstab
    statistic: float = nan
    df: float = nan
    p: float = nan
    min_expected: float = nan
    likelihood_ratio: Significance = field(default_factory=Significance)
    continuity_adjusted: Significance = field(default_factory=Significance)
    mantel_haenszel: Significance = field(default_factory=Significance)
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class FisherTest:
    """`p` is two-sided. `left_p` and `right_p` are the tails of a 2x2 table's first cell.

    A mid-p value is its p-value less half the probability of the observed table;
    `doubled_mid_p` is the other two-sided convention, twice the smaller one-sided value.
    """

    table: Crosstab
    p: float = nan
    mid_p: float = nan
    table_probability: float = nan
    left_p: float = nan
    right_p: float = nan
    left_mid_p: float = nan
    right_mid_p: float = nan
    doubled_mid_p: float = nan
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class McNemarTest:
    """McNemar's test without continuity correction, its exact binomial form, and kappa."""

    table: Crosstab
    statistic: float = nan
    df: float = nan
    p: float = nan
    exact_p: float = nan
    kappa: Estimate = field(default_factory=Estimate)
    warnings: tuple[str, ...] = ()


def as_counts(values: Counts) -> Integers:
    try:
        counts = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        counts = np.empty(0)
    if counts.ndim != 2:
        raise DefinitionError("Give a table of counts, or records and the names of two variables.")
    if not (np.isfinite(counts) & (counts >= 0) & is_near(counts, np.rint(counts))).all():
        raise DataError(f"Counts must be whole and not negative, unlike {counts.tolist()}.")
    return np.asarray(np.rint(counts), dtype=np.int64)


def tabulate(
    data: Counts, row: str | None, column: str | None, count: str | None
) -> tuple[Crosstab, tuple[str, ...]]:
    if row is None and column is None and count is None:
        if isinstance(data, pd.DataFrame):
            return _from_crosstab(data)
        counts = as_counts(data)
        return Crosstab(counts, tuple(range(len(counts))), tuple(range(counts.shape[1]))), ()
    if row is None or column is None or not isinstance(data, pd.DataFrame):
        raise DefinitionError("Give a DataFrame and the names of both variables, or counts alone.")
    used, warnings = complete(data, [row, column, *as_names(count)])
    weights = None
    if count:
        given = numbers(used, count)
        weights = np.rint(given)
        refuse(used, (given < 0) | ~is_near(given, weights), count, "must be a count")
    (i, rows), (j, columns) = codes_and_levels(used[row]), codes_and_levels(used[column])
    cells = np.bincount(i * len(columns) + j, weights, len(rows) * len(columns))
    counts = cells.astype(np.int64).reshape(len(rows), len(columns))
    return Crosstab(counts, tuple(rows), tuple(columns)), warnings


def _from_crosstab(data: pd.DataFrame) -> tuple[Crosstab, tuple[str, ...]]:
    """A labelled table of counts, without the totals that `margins=True` adds."""
    if data.columns.name is None:
        # pandas.crosstab names its axes; records passed by mistake must not pass as counts.
        raise DefinitionError("Name the two variables to tabulate.")
    counts, rows, columns = as_counts(data), data.index.tolist(), data.columns.tolist()
    if (
        min(counts.shape) > 1
        and rows[-1] == columns[-1]
        and str(rows[-1]).casefold() in ("all", "total")
        and (counts[-1] == counts[:-1].sum(axis=0)).all()
        and (counts[:, -1] == counts[:, :-1].sum(axis=1)).all()
    ):
        counts, rows, columns = counts[:-1, :-1], rows[:-1], columns[:-1]
    warnings = spelling_warnings(str(data.index.name or "The table"), rows)
    warnings += spelling_warnings(str(data.columns.name), columns)
    return Crosstab(counts, tuple(rows), tuple(columns)), warnings


def _doubtful_scores(
    data: Counts, table: Crosstab, row: str | None, column: str | None
) -> tuple[str, ...]:
    """Text is scored by position, so with more than two levels their order decides a trend."""
    if not isinstance(data, pd.DataFrame):
        return ()
    axes = (data[row], data[column]) if row and column else (data.index, data.columns)
    doubts = (
        doubtful_order(str(axis.name or "A label"), levels, axis.dtype)
        for axis, levels in zip(axes, (table.rows, table.columns), strict=True)
        if len(levels) > 2
    )
    return tuple(
        f"{doubt} The Mantel-Haenszel test of trend follows that order. "
        "If it is not the right one, use a numeric variable."
        for doubt in doubts
        if doubt
    )


def _occupied(counts: Integers) -> Integers:
    return np.asarray(counts[counts.any(axis=1)][:, counts.any(axis=0)])


def _scores(levels: tuple[Any, ...], totals: Integers) -> Floats:
    """Centred table scores: the values of a numeric variable, or else the levels' positions."""
    kept = [level for level, total in zip(levels, totals, strict=True) if total]
    numeric = all(isinstance(level, int | float) for level in kept)
    scores = np.array(kept if numeric else range(len(kept)), dtype=float)
    return np.asarray(scores - np.average(scores, weights=totals[totals > 0]))


def chi_square(
    data: Counts, row: str | None = None, column: str | None = None, *, count: str | None = None
) -> ChiSquareTest:
    """Chi-square tests of association. Rows and columns without records are ignored."""
    from scipy.special import xlogy

    table, warnings = tabulate(data, row, column, count)
    observed = _occupied(table.counts).astype(float)
    if min(observed.shape) < 2:
        return ChiSquareTest(table, warnings=(*warnings, _ONE_LEVEL))
    rows, columns, n = observed.sum(axis=1), observed.sum(axis=0), observed.sum()
    expected = np.outer(rows, columns) / n
    df = (len(rows) - 1) * (len(columns) - 1)
    if (small := (expected < 5).mean()) > 0.2:
        warnings += (
            f"{small:.0%} of the cells have expected counts under 5, "
            "so the chi-square test may not be valid.",
        )
    u = _scores(table.rows, table.counts.sum(axis=1))
    v = _scores(table.columns, table.counts.sum(axis=0))
    r_squared = (u @ observed @ v) ** 2 / ((rows @ u**2) * (columns @ v**2))
    gap = np.abs(observed - expected)
    pearson = chi_square_tail((gap**2 / expected).sum(), df)
    corrected = (np.maximum(gap - 0.5, 0) ** 2 / expected).sum()
    return ChiSquareTest(
        table,
        pearson.statistic,
        df,
        pearson.p,
        float(expected.min()),
        chi_square_tail(2 * xlogy(observed, observed / expected).sum(), df),
        chi_square_tail(corrected, 1) if df == 1 else Significance(),
        chi_square_tail((n - 1) * r_squared, 1, _doubtful_scores(data, table, row, column)),
        warnings,
    )


def fisher_exact(
    data: Counts, row: str | None = None, column: str | None = None, *, count: str | None = None
) -> FisherTest:
    """Fisher's exact test of a table of any shape, by enumeration and never by sampling."""
    table, warnings = tabulate(data, row, column, count)
    counts = _occupied(table.counts)
    if min(counts.shape) < 2:
        return FisherTest(table, warnings=(*warnings, _ONE_LEVEL))
    if counts.shape != (2, 2):
        try:
            point, p = freeman_halton(counts)
        except TooLargeError:
            reason = (
                f"The {len(counts)} x {counts.shape[1]} table of {counts.sum():,} records is too "
                "large for Fisher's exact test. Pool levels or use the chi-square test."
            )
            return FisherTest(table, warnings=(*warnings, reason))
        return FisherTest(table, p, p - point / 2, point, warnings=warnings)
    logs, at = hypergeometric(counts)
    mass = np.exp(logs)
    point = float(mass[at])
    p, left, right = (
        min(float(part.sum()), 1.0)
        for part in (mass[logs <= logs[at] + TIE], mass[: at + 1], mass[at:])
    )
    left_mid_p, right_mid_p = left - point / 2, right - point / 2
    doubled = min(2 * min(left_mid_p, right_mid_p), 1.0)
    return FisherTest(
        table, p, p - point / 2, point, left, right, left_mid_p, right_mid_p, doubled, warnings
    )


def mcnemar(
    data: Counts,
    row: str | None = None,
    column: str | None = None,
    *,
    count: str | None = None,
    alpha: float = 0.05,
) -> McNemarTest:
    """McNemar's test. A record is a pair: `row` and `column` hold its two binary outcomes."""
    z = critical_z(alpha)
    table, warnings = tabulate(data, row, column, count)
    rows, columns = table.rows, tuple(as_level(table.rows, each) for each in table.columns)
    if row is None and len({*rows, *columns}) > 2:
        # A table of counts may label its two occasions differently.
        rows, columns = tuple(range(len(rows))), tuple(range(len(columns)))
    levels = tuple(dict.fromkeys([*rows, *columns]))
    warnings += spelling_warnings("The table", levels)
    if len(levels) > 2:
        raise DataError(
            "McNemar's test needs the same two outcomes on both occasions, "
            f"but there are {show_levels(levels)}."
        )
    counts = np.zeros((2, 2), dtype=np.int64)  # square, even if an outcome is absent on one side
    places = [np.array([levels.index(x) for x in side], int) for side in (rows, columns)]
    np.add.at(counts, np.ix_(*places), table.counts)
    table = Crosstab(counts[: len(levels), : len(levels)], levels, levels)
    b, c = int(counts[0, 1]), int(counts[1, 0])
    if b + c == 0:
        return McNemarTest(table, warnings=(*warnings, "There is no test, as no pair disagrees."))
    if b + c < 10:
        warnings += (f"Only {b + c} pairs disagree, so prefer the exact p-value.",)
    test = chi_square_tail((b - c) ** 2 / (b + c), 1)
    return McNemarTest(table, test.statistic, 1, test.p, sign_p(b, c), _kappa(counts, z), warnings)


def sign_p(positive: int, negative: int) -> float:
    """The two-sided exact p-value that two outcomes are equally likely."""
    from scipy.special import bdtr

    return min(float(2 * bdtr(min(positive, negative), positive + negative, 0.5)), 1.0)


def _kappa(counts: Integers, z: float) -> Estimate:
    """Cohen's kappa, with the variance of Fleiss, Cohen and Everitt."""
    share = counts / counts.sum()
    rows, columns = share.sum(axis=1), share.sum(axis=0)
    chance = rows @ columns
    kappa = float((np.trace(share) - chance) / (1 - chance))
    influence = np.eye(2) - np.add.outer(columns, rows) * (1 - kappa)
    spread = (share * influence**2).sum() - (kappa - chance * (1 - kappa)) ** 2
    if spread < 1e-12:
        return Estimate(kappa)
    se = float(np.sqrt(spread / counts.sum()) / (1 - chance))
    return Estimate(kappa, se, max(kappa - z * se, -1.0), min(kappa + z * se, 1.0))
