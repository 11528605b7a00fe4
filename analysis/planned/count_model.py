"""Regression of a count."""

from typing import Literal

import pandas as pd

from analysis import generalized
from analysis.planned.checks.eventless import check_zeros
from analysis.planned.core.lines import P_VALUE, N, interval
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    with_limits,
)
from analysis.planned.models.base import Account, ArmModel
from analysis.planned.models.cases import (
    cases_of,
    of_fit,
    with_n,
)

_RATE, _RATIO = with_limits("rate"), with_limits("rate_ratio") | {"p": "p"}


class CountModel(ArmModel):
    """A log-linear model of a count, on one record per subject.

    By arm: n, and the adjusted rate. By pair: rate_ratio and p. Both have _lower and _upper.
    """

    distribution: Literal["negative_binomial", "poisson"] = "negative_binomial"
    """Counts that are not overdispersed fit no negative binomial: make Poisson its fallback."""
    exposure: str | None = None
    """The time at risk, whose logarithm is the offset. Without it, a rate is a mean count."""

    default_lines = (
        N | interval("Adjusted rate", "rate") | interval("Rate ratio", "rate_ratio") | P_VALUE
    )

    def reads(self) -> list[str]:
        return [*super().reads(), *filter(None, [self.exposure])]

    def describe(self) -> str:
        name = "Poisson" if self.distribution == "poisson" else "negative binomial"
        offset = f", offset log {self.exposure}" if self.exposure else ""
        return f"{name} model {self.formula}{offset}"

    def check_eventless(self, records: Records) -> None:
        check_zeros(records, self.variable, self.by, is_count=True)

    def _account(self, data: pd.DataFrame, records: Records) -> Account:
        self._require_treatment(records)
        is_poisson = self.distribution == "poisson"
        fitting = generalized.poisson if is_poisson else generalized.negative_binomial
        fit = fitting(data, self.formula, exposure=self.exposure)
        used, findings = fit._design.records, []
        rates = self._each_arm(fit.rates(records.treatment, **self._options), _RATE, records)
        for group, found in zip(records.population.arms, rates, strict=True):
            findings.append(
                with_n(found, used[records.treatment].eq(group.name).sum(), cases_of(fit))
            )
        findings += self._each_pair(fit.rate_ratios, _RATIO, used, records)
        method = f"{self.describe()}, Wald tests and limits"
        return Account(of_fit(method, fit.warnings, cases_of(fit), findings))
