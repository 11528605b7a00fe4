"""Kaplan-Meier estimates and the log-rank test."""

from collections.abc import Iterator
from math import floor, log10
from typing import Annotated, Any

import pandas as pd
from pydantic import Field

from adam.results import Level
from adam.settings import Names
from analysis import survival
from analysis.planned.base import Analysis
from analysis.planned.comparisons import comparisons
from analysis.planned.eventless import check_censoring
from analysis.planned.findings import (
    Statistics,
    with_limits,
)
from analysis.planned.population import ARM
from analysis.planned.records import Levels, Records, require_one_each
from analysis.survival.product_limit import ConfType

_QUANTILES = {25: "q1", 50: "median", 75: "q3"}
_DIFFERENCE = with_limits("survival_difference", "se") | {"p": "survival_difference_p"}


class KaplanMeier(Analysis):
    """By arm: n, events, percent, censored, q1, median, q3 (each with _lower and _upper).

    At `times`: at_risk, survival (_se, _lower, _upper). Of the log-rank test: chisq, df, p.
    With `against`, at `times`: survival_difference (_se, _lower, _upper, _p).
    """

    of: str = "AVAL"
    """The time."""
    censor: str = "CNSR"
    """The variable that is 0 for an event."""
    conf_type: ConfType = "loglog"
    """The scale on which limits are found: SAS's CONFTYPE."""
    times: list[Annotated[float, Field(ge=0)]] = Field(default=[])
    """When to give the survival and the numbers at risk. By default, at round intervals."""
    strata: Names = Field(default=[])
    """Variables that stratify the log-rank test."""
    alpha: float = Field(default=0.05, gt=0, lt=1)
    """Limits are two-sided at 1 - alpha."""

    @property
    def variable(self) -> str:
        return self.of

    def reads(self) -> list[str]:
        return [self.of, self.censor, *self.strata]

    def classes(self, records: Records) -> list[str]:
        return [*self.by, *self.strata]

    def check_eventless(self, records: Records) -> None:
        check_censoring(records, self.censor, self.by)

    def describe(self) -> str:
        return f"Kaplan-Meier estimate, {100 - 100 * self.alpha:g}% limits ({self.conf_type})"

    def compute(self, records: Records) -> Iterator[Statistics]:
        records.require_values(self.reads())
        times = sorted(set(self.times)) or _round_times(records.data[self.of].max())
        for levels, part in records.split(self.by):
            for group in records.population.groups:
                require_one_each(own := group.of(part))
                if own.empty:
                    yield Statistics({"n": 0}, self.describe(), levels, records.arm(group))
                else:
                    yield from self._estimates(own, times, levels, records.arm(group))
            if len(records.population.arms) < 2:
                continue
            method = "Log-rank test" + f" stratified by {', '.join(self.strata)}" * bool(
                self.strata
            )
            for arms, place in comparisons(self, records):
                used = part[part[ARM].isin([arm.name for arm in arms])]
                test = survival.log_rank(used, self.of, ARM, censor=self.censor, strata=self.strata)
                values = {"chisq": test.statistic, "df": test.df, "p": test.p}
                yield Statistics(values, method, levels, warnings=test.warnings, **place)
                if place and used[ARM].nunique() == 2:
                    yield from self._differences(used, times, levels, place)

    def _differences(
        self, data: pd.DataFrame, times: list[float], levels: Levels, place: dict[str, Any]
    ) -> Iterator[Statistics]:
        fit = survival.kaplan_meier(data, self.of, ARM, censor=self.censor, alpha=self.alpha)
        method = "Difference of Kaplan-Meier estimates, Wald limits from Greenwood's variances"
        for row in fit.differences(times, reference=place["reference"].value).to_dict("records"):
            values = {name: row[part] for part, name in _DIFFERENCE.items()}
            at = Level("time", self.of, float(row["time"]), f"{row['time']:g}")
            yield Statistics(values, method, (*levels, at), **place)

    def _estimates(
        self, data: pd.DataFrame, times: list[float], levels: Levels, arm: Level
    ) -> Iterator[Statistics]:
        fit = survival.kaplan_meier(
            data, self.of, censor=self.censor, conf_type=self.conf_type, alpha=self.alpha
        )

        def finding(values: dict[str, float], time: float | None = None) -> Statistics:
            at = () if time is None else (Level("time", self.of, float(time), f"{time:g}"),)
            return Statistics(values, self.describe(), (*levels, *at), arm, warnings=fit.warnings)

        counts = fit.counts.iloc[0].to_dict()
        yield finding(counts)
        percent = 100 * counts["events"] / counts["n"]
        yield finding({"percent": percent})._replace(denominator=counts["n"])
        for row in fit.quantiles(list(_QUANTILES)).to_dict("records"):
            names = with_limits(_QUANTILES[row["percent"]])
            yield finding({name: row[part] for part, name in names.items()})
        for row in fit.at(times).to_dict("records"):
            spread = {f"survival_{part}": row[part] for part in ("se", "lower", "upper")}
            values = {"at_risk": row["at_risk"], "survival": row["survival"], **spread}
            yield finding(values, row["time"])
        for row in fit.curve.to_dict("records"):
            censored = {"curve_censored": row["censored"]} if row["censored"] else {}
            yield finding({"curve": row["survival"], **censored}, row["time"])


def _round_times(longest: float) -> list[float]:
    """From 0 to the longest time, in at most ten steps of a round size."""
    if not longest > 0:
        return [0.0]
    unit = 10.0 ** floor(log10(longest / 10))
    step = next(size * unit for size in (1, 2, 5, 10) if longest <= 10 * size * unit)
    return [round(step * number, 12) for number in range(floor(longest / step) + 1)]
