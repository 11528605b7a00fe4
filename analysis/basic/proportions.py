"""Confidence limits for a proportion, and comparisons of two."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import asin, exp, inf, nan, sqrt
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from adam.errors import DataError, DefinitionError
from adam.frames.columns import show_value
from analysis.basic.contingency import Counts, Crosstab, tabulate
from analysis.basic.records import (
    Integers,
    as_level,
    check_choice,
    codes_and_levels,
    empty_group,
    show_levels,
    two_levels,
)
from analysis.basic.results import Estimate, critical_z
from analysis.design.levels import other_spellings

ProportionMethod = Literal["exact", "wald", "wilson", "agresti-coull", "jeffreys"]
DifferenceMethod = Literal["wald", "wald-corrected", "newcombe", "miettinen-nurminen"]
_NO_THEN_YES = ((0, 1), ("0", "1"), ("N", "Y"), ("No", "Yes"), ("NO", "YES"))


@dataclass(frozen=True)
class ProportionComparison:
    """A group against the reference. The ratios' `se` is that of their logarithm."""

    counts: Integers  # [[events, others] of the group, [events, others] of the reference]
    risk: float = nan
    reference_risk: float = nan
    risk_difference: Estimate = field(default_factory=Estimate)
    relative_risk: Estimate = field(default_factory=Estimate)
    odds_ratio: Estimate = field(default_factory=Estimate)
    cohens_h: float = nan
    warnings: tuple[str, ...] = ()


def proportion(
    events: float, n: float, *, method: ProportionMethod = "exact", alpha: float = 0.05
) -> Estimate:
    """`events` out of `n`, with Clopper-Pearson (exact) limits unless another method is named."""
    from scipy.special import betaincinv

    check_choice("method", method, get_args(ProportionMethod))
    z = critical_z(alpha)
    if not 0 <= events <= n or events % 1 or n % 1:
        raise DataError(f"{show_value(events)} out of {show_value(n)} is not a proportion.")
    if n == 0:
        return Estimate()
    p = events / n
    se = sqrt(p * (1 - p) / n)
    if method in ("exact", "jeffreys"):
        extra = 0.0 if method == "exact" else 0.5
        lower = betaincinv(events + extra, n - events + 1 - extra, alpha / 2) if events else 0.0
        upper = betaincinv(events + 1 - extra, n - events + extra, 1 - alpha / 2) if p < 1 else 1.0
        return Estimate(p, se, float(lower), float(upper))
    centre = (events + z**2 / 2) / (n + z**2)
    if method == "wald":
        centre, margin = p, z * se if se else nan
    elif method == "wilson":
        margin = z * sqrt(n * p * (1 - p) + z**2 / 4) / (n + z**2)
    else:
        margin = z * sqrt(centre * (1 - centre) / (n + z**2))
    return Estimate(p, se, *np.clip([centre - margin, centre + margin], 0, 1).tolist())


def compare_proportions(
    data: Counts,
    group: str | None = None,
    response: str | None = None,
    *,
    event: Any = None,
    reference: Any = None,
    level: Any = None,
    count: str | None = None,
    method: DifferenceMethod = "wald",
    exact_odds_ratio: bool = False,
    alpha: float = 0.05,
) -> ProportionComparison:
    """Risk difference (limits by `method`), relative risk, odds ratio and Cohen's h.

    Takes records, with the `event` value of the response and the `reference` group (and the
    `level` to compare, if there are more than two), or else a table laid out as `counts` is.
    The event and the groups can also be named among the labels of a `pandas.crosstab`.
    """
    check_choice("method", method, get_args(DifferenceMethod))
    z = critical_z(alpha)
    table, warnings = tabulate(data, group, response, count)
    counts, names = table.counts, ("the first row", "the second row")
    present: Sequence[Any] = ()
    if isinstance(data, pd.DataFrame) and group is not None:
        if event is None or reference is None:
            raise DefinitionError(f"Name the event of {response} and the reference of {group}.")
        present = codes_and_levels(data[group])[1]
        names = two_levels(group, present, level, reference)
        counts = _rows_of(table, names)
    elif isinstance(data, pd.DataFrame):
        group, response = data.index.name or "group", data.columns.name
        if level is not None or reference is not None:
            present = table.rows
            names = two_levels(str(group), present, level, reference)
            counts = _rows_of(table, names)
        is_stray = event is not None and len({*table.columns, as_level(table.columns, event)}) > 2
        if is_stray or (event is None and table.columns in _NO_THEN_YES):
            event = None
            warnings += (
                f"The first column, {response} = {show_value(table.columns[0])}, was taken as the "
                "event. If it is not, name the event as the table does.",
            )
    elif any(name is not None for name in (event, level, reference)):
        event = None
        warnings += (
            "The counts have no labels, so event, level and reference were not used. The first "
            "column was taken as the event, and the second row as the reference.",
        )
    if event is not None:
        is_event, doubts = _is_event(str(response), table.columns, event)
        counts, warnings = counts @ np.column_stack([is_event, 1 - is_event]), warnings + doubts
    if counts.shape != (2, 2):
        raise DefinitionError("Two proportions are compared from a 2 x 2 table.")
    (a, b), (c, d) = counts.tolist()
    if not a + b or not c + d:
        reason = empty_group(group or "group", names[1] if a + b else names[0], present)
        return ProportionComparison(counts, warnings=(*warnings, reason))
    p1, p0 = a / (a + b), c / (c + d)
    relative_risk = odds_ratio = Estimate()
    if a and c:
        relative_risk = _ratio(p1 / p0, (1 - p1) / a + (1 - p0) / c, z)
    if counts.all():
        odds_ratio = _ratio(a * d / (b * c), 1 / a + 1 / b + 1 / c + 1 / d, z)
    else:
        warnings += ("A cell of the table is empty, so the odds ratio has no Wald limits.",)
    if exact_odds_ratio and a + c and b + d:
        odds_ratio = _exact_odds_ratio(counts, odds_ratio.se, alpha)
    difference = _risk_difference(a, a + b, c, c + d, method, alpha)
    h = 2 * (asin(sqrt(p1)) - asin(sqrt(p0)))
    return ProportionComparison(counts, p1, p0, difference, relative_risk, odds_ratio, h, warnings)


def _rows_of(table: Crosstab, names: Sequence[Any]) -> Integers:
    rows = np.array([[row == name for row in table.rows] for name in names], dtype=int)
    return np.asarray(rows @ table.counts)


def _is_event(response: str, values: Sequence[Any], event: Any) -> tuple[Integers, tuple[str, ...]]:
    """1 for the value that is the event, and a warning if its absence may be a slip."""
    event = as_level(values, event)
    if event not in values and (alike := other_spellings(values, event)):
        raise DefinitionError(f"{response} is never {event!r}. Did you mean {alike[0]!r}?")
    if len({*values, event}) > 2:
        raise DataError(
            f"{response} must be {show_value(event)} or one other value, "
            f"but has {show_levels(values)}."
        )
    is_event = np.array([value == event for value in values], dtype=np.int64)
    is_usual = any(
        {as_level(pair, each) for each in (*values, event)} == {*pair} for pair in _NO_THEN_YES
    )
    if not values or is_event.any() or is_usual:
        return is_event, ()
    return is_event, (
        f"{response} is {values[0]!r} in every record and never {event!r}, so both risks are 0. "
        "Check that the event is spelt as in the data.",
    )


def _ratio(ratio: float, log_variance: float, z: float) -> Estimate:
    se = sqrt(log_variance) or nan
    return Estimate(ratio, se, ratio * exp(-z * se), ratio * exp(z * se))


def _exact_odds_ratio(counts: Integers, se: float, alpha: float) -> Estimate:
    from scipy.stats.contingency import odds_ratio

    (a, b), (c, d) = counts.tolist()
    # With an empty cell one limit is 0 or infinite, and SAS spends all of alpha on the other.
    side = "two-sided" if counts.all() else "less" if b * c else "greater"
    lower, upper = odds_ratio(counts).confidence_interval(1 - alpha, side)
    return Estimate(a * d / (b * c) if b * c else inf, se, float(lower), float(upper))


def _risk_difference(x1: int, n1: int, x0: int, n0: int, method: str, alpha: float) -> Estimate:
    z, p1, p0 = critical_z(alpha), x1 / n1, x0 / n0
    difference = p1 - p0
    se = sqrt(p1 * (1 - p1) / n1 + p0 * (1 - p0) / n0) or nan
    if method == "newcombe":
        one = proportion(x1, n1, method="wilson", alpha=alpha)
        zero = proportion(x0, n0, method="wilson", alpha=alpha)
        lower = difference - sqrt((p1 - one.lower) ** 2 + (zero.upper - p0) ** 2)
        upper = difference + sqrt((one.upper - p1) ** 2 + (p0 - zero.lower) ** 2)
    elif method == "miettinen-nurminen":
        lower, upper = (_score_limit(p1, n1, p0, n0, z, end) for end in (-1.0, 1.0))
    else:
        margin = z * se + ((1 / n1 + 1 / n0) / 2 if method == "wald-corrected" else 0)
        lower, upper = difference - margin, difference + margin
    return Estimate(difference, se, *np.clip([lower, upper], -1, 1).tolist())


def _score_limit(p1: float, n1: int, p0: float, n0: int, z: float, end: float) -> float:
    """Bisect for the difference, towards `end`, at which the score test starts to reject."""
    inside, ratio = p1 - p0, n0 / n1
    for _ in range(50):
        delta = (inside + end) / 2
        # The risks that are most likely given delta solve a cubic (Farrington and Manning, 1990).
        a = 1 + ratio
        b = -(a + p1 + ratio * p0 + delta * (ratio + 2))
        c = delta**2 + delta * (2 * p1 + a) + p1 + ratio * p0
        d = -p1 * delta * (1 + delta)
        q1 = float(np.clip(np.sort(np.roots([a, b, c, d]).real)[1], 0, 1))
        q0 = q1 - delta
        variance = (q1 * (1 - q1) / n1 + q0 * (1 - q0) / n0) * (n1 + n0) / (n1 + n0 - 1)
        if (p1 - p0 - delta) ** 2 <= z**2 * variance:
            inside = delta
        else:
            end = delta
    return inside
