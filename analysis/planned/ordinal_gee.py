"""Proportional odds for an ordinal outcome that each subject gives more than once."""

import pandas as pd

from analysis import generalized
from analysis.planned.core.lines import P_VALUE, N, interval
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    WALD_TEST,
    Statistics,
    with_limits,
)
from analysis.planned.models.base import Account, EffectModel, Repeated
from analysis.planned.models.cases import (
    cases_of,
    of_fit,
    with_n,
    with_n_subjects,
)

_RATIO = with_limits("odds_ratio") | {"p": "p"}


class OrdinalGee(EffectModel, Repeated):
    """Cumulative logits by generalized estimating equations, with sandwich standard errors.

    By arm: n. By pair: odds_ratio of a lower response (_lower, _upper), p, n_subjects.
    By effect, Wald tests: num_df, chisq, effect_p.
    """

    title = "Ordinal GEE"
    default_lines = N | interval("Odds ratio of a lower value", "odds_ratio") | P_VALUE

    def describe(self) -> str:
        return f"proportional-odds GEE {self.formula} (independence within subject, sandwich SEs)"

    def _account(self, data: pd.DataFrame, records: Records) -> Account:
        self._require_treatment(records)
        fit = generalized.ordinal_gee(data, self.formula, subject="USUBJID")
        used, cases = fit._design.records, cases_of(fit)
        sizes = used.groupby(records.treatment, observed=True)["USUBJID"].nunique()
        findings = [
            with_n(Statistics({}, "", arm=records.arm(group)), sizes.get(group.name, 0), cases)
            for group in records.population.arms
        ]
        for found in self._each_pair(fit.odds_ratios, _RATIO, used, records):
            findings.append(with_n_subjects(found, fit.n_subjects, cases))
        findings += self._effect_tests(fit, WALD_TEST, records)
        return Account(of_fit(self.describe(), fit.warnings, cases, findings))
