"""The log-rank test and its weighted form, as PROC LIFETEST does them."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import nan
from typing import Literal

import numpy as np
import pandas as pd

from analysis.basic.records import (
    as_names,
    check_choice,
    codes_and_levels,
    combined_codes,
    complete,
)
from analysis.basic.results import chi_square_tail
from analysis.survival.outcomes import (
    outcomes,
    repeated_subjects,
    risk_sets,
    status_variable,
    status_warnings,
)


@dataclass(frozen=True)
class LogRankTest:
    """`groups` has each level's n and its observed and expected numbers of events."""

    groups: pd.DataFrame
    statistic: float = nan
    df: float = nan
    p: float = nan
    warnings: tuple[str, ...] = ()


def log_rank(
    data: pd.DataFrame,
    time: str,
    group: str,
    *,
    censor: str | None = None,
    event: str | None = None,
    strata: str | Sequence[str] | None = None,
    test: Literal["logrank", "wilcoxon"] = "logrank",
) -> LogRankTest:
    """Compare groups' survival, within `strata` if given. See `kaplan_meier` for the status.

    "wilcoxon" is Gehan's test, which weights each time by the number at risk.
    """
    check_choice("test", test, ("logrank", "wilcoxon"))
    used, warnings = complete(
        data, [time, status_variable(censor, event), group, *as_names(strata)]
    )
    warnings += repeated_subjects(used) + status_warnings(event)
    times, events = outcomes(used, time, censor, event)
    (codes, levels), layers = codes_and_levels(used[group]), combined_codes(used, as_names(strata))
    size = len(levels)
    score, expected, variance = np.zeros(size), np.zeros(size), np.zeros((size, size))
    for layer in np.unique(layers):
        own = layers == layer
        _, at_risk, failed, _ = risk_sets(times[own], events[own], codes[own], size)
        n, d = at_risk.sum(axis=1), failed.sum(axis=1)
        share = at_risk / n[:, None]
        weight = n if test == "wilcoxon" else np.ones(len(n))
        spread = weight**2 * d * (n - d) / np.maximum(n - 1, 1)
        expected += d @ share
        score += weight @ (failed - d[:, None] * share)
        variance += np.diag(spread @ share) - (share.T * spread) @ share
    groups = pd.DataFrame(
        {
            "level": levels,
            "n": np.bincount(codes, minlength=size),
            "observed": np.bincount(codes[events], minlength=size),
            "expected": expected,
        }
    )
    values, vectors = np.linalg.eigh(variance)
    kept = values > 1e-10 * values.max(initial=1.0)
    if not (df := int(kept.sum())):
        reason = f"There is no test, as no event tells two levels of {group} apart."
        return LogRankTest(groups, warnings=(*warnings, reason))
    if df < size - 1:
        warnings += (f"Not every level of {group} was at risk with the others at an event.",)
    result = chi_square_tail(((score @ vectors[:, kept]) ** 2 / values[kept]).sum(), df)
    return LogRankTest(groups, result.statistic, df, result.p, warnings)
