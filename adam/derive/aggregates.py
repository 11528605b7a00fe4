"""Statistics of groups of records, and what they do with a missing value."""

from typing import Literal

import pandas as pd

from adam.derive.doses import of_placebo
from adam.derive.results import is_result, not_done
from adam.expression import variables_in
from adam.expression.syntax import parse
from adam.expression.text_order import alphabetical_places, rival_orders
from adam.expression.values import as_kind
from adam.frames.columns import as_plain_text, compact
from adam.frames.noise import allowance
from adam.warning import warn

Statistic = Literal["count", "sum", "mean", "median", "sd", "min", "max"]
IfMissing = Literal["skip", "blank"] | None
STATISTIC_WORDS = {
    "sd": "sample standard deviation",
    "count": "number of values",
    "min": "minimum",
    "max": "maximum",
}


def aggregate(values: pd.Series, groups: pd.Series, statistic: Statistic) -> pd.Series:
    """By group, over the values that are not missing."""
    if statistic in ("count", "min", "max"):
        present = values.dropna() if statistic == "count" else as_plain_text(values.dropna())
        return compact(present.groupby(groups.reindex(present.index)).agg(statistic))
    # A floating-point sum depends on the order of its terms, so fix the order.
    present = as_kind(values, "number", f"A {statistic}").dropna().sort_values()
    grouped = present.groupby(groups.reindex(present.index))
    results = grouped.agg("std" if statistic == "sd" else statistic)
    # 0.1 + 0.2 - 0.3 is 0.
    return results.mask(results.abs() < allowance(grouped.max()), 0.0)


def missing_phrase(if_missing: IfMissing) -> str:
    phrases = {"skip": ", ignoring missing values", "blank": "; missing if any value is"}
    return phrases.get(if_missing or "", "")


def passed_over(
    records: pd.DataFrame, values: pd.Series, groups: pd.Series, value: str, statistic: Statistic
) -> pd.Series:
    """True on the records whose missing value could change the statistic of their group.

    A measurement that was not made is no gap: the mean or the highest of those that were made is
    what a plan means. But a total lacks a term.
    """
    gaps = values.isna()
    measured = any(map(is_result, variables_in(value)))
    if statistic == "count" or (measured and statistic != "sum") or not gaps.any():
        return pd.Series(False, values.index)
    gaps &= groups.isin(groups[~gaps].unique())
    return gaps if measured else gaps & ~not_done(records) & ~of_placebo(records, value)


def warn_of_gaps(records: pd.DataFrame, name: str, value: str, statistic: Statistic) -> None:
    warn(
        "missing-passed-over",
        f"The {STATISTIC_WORDS.get(statistic, statistic)} of {value} passes over a missing value.",
        f"Say `if_missing: blank` to leave {name} missing there, or `if_missing: skip` to use the "
        "other values.",
        records=records,
        variables=[name, *variables_in(value)],
    )


def check_extreme_text(
    records: pd.DataFrame, values: pd.Series, groups: pd.Series, value: str, statistic: Statistic
) -> None:
    """Warn where the alphabet decides a minimum or a maximum."""
    for rival in rival_orders(values, parse(value), records):
        ours = alphabetical_places(values)
        best = rival.places == rival.places.groupby(groups).transform(statistic)
        beaten = best & (ours != ours.groupby(groups).transform(statistic))
        if beaten.any():
            rival.warn(records[beaten], variables_in(value))
            return
