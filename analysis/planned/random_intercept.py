"""A linear model with a random intercept for each subject, as for a crossover."""

from collections.abc import Iterator
from math import nan

import pandas as pd

from analysis import linear
from analysis.design import parse_formula
from analysis.errors import FitError
from analysis.linear.mixed import DfMethod
from analysis.linear.residuals import NormalFit
from analysis.planned.core.population import ARM
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    StatisticNames,
    Statistics,
    reason,
    sentence,
)
from analysis.planned.models.base import Account, Repeated
from analysis.planned.models.cases import (
    Cases,
    complete,
    with_n,
    with_n_subjects,
)
from analysis.planned.models.means import DIFF, LSMEAN, MeansModel


class RandomIntercept(MeansModel, Repeated):
    """A mixed model with subject as a random effect, with the statistics of `ancova`.

    By pair also n_subjects, all those in the model.
    """

    df: DfMethod = "containment"
    """The method for denominator degrees of freedom. The default is PROC MIXED's."""
    allow_unfitted: bool = False
    """Print NE and the reason for a `by` group that cannot be fitted, and go on to the next."""

    title = "Mixed model"

    def describe(self) -> str:
        return f"mixed model {self.formula} with a random subject effect (REML, df {self.df})"

    def _fits(self, scales: list[pd.DataFrame]) -> tuple[list[list[NormalFit]], str, Account]:
        fits: list[list[NormalFit]] = [
            [linear.mmrm(data, self.formula, random="USUBJID", df=self.df)] for data in scales
        ]
        return fits, self.describe(), Account()

    def _simplified(self, data: pd.DataFrame, records: Records) -> Account:
        try:
            return super()._simplified(data, records)
        except FitError as error:
            if not self.allow_unfitted:
                raise
            usable = self._usable(data)
            return Account(list(self._without_estimates(usable, records, reason(error))))

    def _account(self, data: pd.DataFrame, records: Records) -> Account:
        account = super()._account(data, records)
        size = self._usable(data)["USUBJID"].nunique()
        findings = [
            with_n_subjects(found, size, self._cases) if "diff" in found.values else found
            for found in account.findings
        ]
        return Account(findings, account.notes)

    @property
    def _cases(self) -> Cases:
        return complete(*parse_formula(self.formula).variables)

    def _usable(self, data: pd.DataFrame) -> pd.DataFrame:
        return data.dropna(subset=list(parse_formula(self.formula).variables))

    def _without_estimates(
        self, data: pd.DataFrame, records: Records, why: str
    ) -> Iterator[Statistics]:
        def unknown(names: StatisticNames, *others: str) -> dict[str, float]:
            return dict.fromkeys([*names.values(), *others], nan)

        method, warnings = sentence(self.describe()), (f"NE: the model could not be fitted. {why}",)
        for group in records.population.arms:
            found = Statistics(unknown(LSMEAN), method, arm=records.arm(group), warnings=warnings)
            yield with_n(found, data["USUBJID"][data[ARM] == group.name].nunique(), self._cases)
        values = unknown(DIFF, "p", "cohens_d", *(["one_sided_p"] if self.one_sided else []))
        for pair in self.pairs(records, default_to_first=True):
            found = Statistics(values, method, warnings=warnings, **records.pair(*pair))
            yield with_n_subjects(found, data["USUBJID"].nunique(), self._cases)
