"""Kaplan-Meier estimates and the log-rank test."""

from collections.abc import Iterator
from math import floor, log10
from typing import Annotated

from pydantic import Field

from adam.results import Level
from adam.settings import Names
from analysis import survival
from analysis.planned.checks.eventless import check_censoring
from analysis.planned.core.base import Analysis
from analysis.planned.core.comparisons import comparisons
from analysis.planned.core.criteria import Among, At, AtLeast
from analysis.planned.core.lines import interval
from analysis.planned.core.population import ARM
from analysis.planned.core.records import Records, require_one_each
from analysis.planned.core.statistics import (
    COUNTED,
    DENOMINATOR,
    NUMERATOR,
    Statistics,
    Uses,
    with_limits,
)
from analysis.planned.core.subsets import Subset
from analysis.survival.product_limit import ConfType

_QUANTILES = {25: "q1", 50: "median", 75: "q3"}
_DIFFERENCE = with_limits("survival_difference", "se") | {"p": "survival_difference_p"}


class KaplanMeier(Analysis):
    """Kaplan-Meier estimates and the log-rank test.

    By arm: n, events, percent, censored, q1, median, q3 (each with _lower and _upper).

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

    title = "Kaplan-Meier estimate"
    default_lines = {
        "Subjects with an event": "{events} ({percent}%)",
        "Censored": "{censored}",
        **interval("Median", "median"),
        "Log-rank p-value": "{p}",
    }
    decimals = {"censored": 0, "at_risk": 0}
    optional_statistics = ("chisq", "df", "p")  # one arm has no test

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
        method = "Log-rank test"
        if self.strata:
            method += f" stratified by {', '.join(self.strata)}"
        for part in records.groups(self.by):
            for arm in map(part.of, records.population.groups):
                require_one_each(arm.data)
                if len(arm):
                    yield from self._estimates(arm, times)
                else:
                    yield arm.statistics({"n": 0}, self.describe(), used=[arm.use(COUNTED)])
            if len(records.population.arms) < 2:
                continue
            for arms, is_pair in comparisons(self, records):
                compared = part.of_arms(arms, is_pair)
                test = survival.log_rank(
                    compared.data, self.of, ARM, censor=self.censor, strata=self.strata
                )
                values = {"chisq": test.statistic, "df": test.df, "p": test.p}
                yield compared.statistics(values, method, warnings=test.warnings)
                if is_pair and len(compared.distinct(ARM)) == 2:
                    yield from self._differences(compared, arms[1].name, times)

    def _time(self, time: float) -> Level:
        return Level("time", self.of, float(time), f"{time:g}")

    def _differences(
        self, pair: Subset, reference: str, times: list[float]
    ) -> Iterator[Statistics]:
        fit = survival.kaplan_meier(pair.data, self.of, ARM, censor=self.censor, alpha=self.alpha)
        method = "Difference of Kaplan-Meier estimates, Wald limits from Greenwood's variances"
        for row in fit.differences(times, reference=reference).to_dict("records"):
            found = pair.statistics({name: row[part] for part, name in _DIFFERENCE.items()}, method)
            yield found._replace(levels=(*pair.levels, self._time(row["time"])))

    def _estimates(self, arm: Subset, times: list[float]) -> Iterator[Statistics]:
        fit = survival.kaplan_meier(
            arm.data, self.of, censor=self.censor, conf_type=self.conf_type, alpha=self.alpha
        )

        def report(values: dict[str, float], *at: Level, **counted: Subset) -> Statistics:
            """`counted` has the records of those statistics that are counts."""
            used: Uses = {
                n: [counted[n].use(COUNTED) if n in counted else arm.use()] for n in values
            }
            found = arm.statistics(values, self.describe(), warnings=fit.warnings, used=used)
            return found._replace(levels=(*arm.levels, *at))

        events = arm.narrow(At(Level("category", self.censor, 0.0, "")))
        censored = arm.narrow(Among(f"{self.censor} != 0", self.censor, (0.0,), negated=True))
        counts = fit.counts.iloc[0].to_dict()
        yield report(counts, n=arm, events=events, censored=censored)
        yield report({"percent": 100 * counts["events"] / counts["n"]})._replace(
            denominator=counts["n"], used=[events.use(NUMERATOR), arm.use(DENOMINATOR)]
        )
        for row in fit.quantiles(list(_QUANTILES)).to_dict("records"):
            names = with_limits(_QUANTILES[row["percent"]])
            yield report({name: row[part] for part, name in names.items()})
        for row in fit.at(times).to_dict("records"):
            spread = {f"survival_{part}": row[part] for part in ("se", "lower", "upper")}
            values = {"at_risk": row["at_risk"], "survival": row["survival"], **spread}
            at_risk = arm.narrow(AtLeast(self.of, row["time"]))
            yield report(values, self._time(row["time"]), at_risk=at_risk)
        for row in fit.curve.to_dict("records"):
            values, time = {"curve": row["survival"]}, self._time(row["time"])
            if row["censored"]:
                values["curve_censored"] = row["censored"]
            yield report(values, time, curve_censored=censored.at(time))


def _round_times(longest: float) -> list[float]:
    """From 0 to the longest time, in at most ten steps of a round size."""
    if not longest > 0:
        return [0.0]
    unit = 10.0 ** floor(log10(longest / 10))
    step = next(size * unit for size in (1, 2, 5, 10) if longest <= 10 * size * unit)
    return [round(step * number, 12) for number in range(floor(longest / step) + 1)]
