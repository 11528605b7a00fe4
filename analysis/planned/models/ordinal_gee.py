"""Proportional odds for an ordinal outcome that each subject gives more than once."""

import pandas as pd

from analysis import generalized
from analysis.planned.findings import (
    WALD_TEST,
    Statistics,
    by_method,
    with_limits,
)
from analysis.planned.models.base import Account, EffectModel, Repeated
from analysis.planned.records import Records

_RATIO = with_limits("odds_ratio") | {"p": "p"}


class OrdinalGee(EffectModel, Repeated):
    """Cumulative logits by generalized estimating equations, with sandwich standard errors.

    By arm: n. By pair: odds_ratio of a lower response (_lower, _upper), p, n_subjects.
    By effect, Wald tests: num_df, chisq, effect_p.
    """

    def describe(self) -> str:
        return f"proportional-odds GEE {self.formula} (independence within subject, sandwich SEs)"

    def _account(self, data: pd.DataFrame, records: Records) -> Account:
        self._require_treatment(records)
        fit = generalized.ordinal_gee(data, self.formula, subject="USUBJID")
        used = fit._design.records
        sizes = used.groupby(records.treatment, observed=True)["USUBJID"].nunique()
        findings = [
            Statistics({"n": sizes.get(group.name, 0)}, "", arm=records.arm(group))
            for group in records.population.arms
        ]
        for found in self._each_pair(fit.odds_ratios, _RATIO, used, records):
            findings.append(found._replace(values={**found.values, "n_subjects": fit.n_subjects}))
        findings += self._effect_tests(fit, WALD_TEST, records)
        return Account(by_method(self.describe(), fit.warnings, findings))
