"""The difference of two risks, by the binomial model with the identity link."""

from math import sqrt
from statistics import NormalDist

import pandas as pd

from adam.errors import DefinitionError
from analysis.design import parse_formula
from analysis.errors import FitError
from analysis.planned.core.lines import P_VALUE, RISKS
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    USED,
    RecordsUsed,
    Statistics,
    sentence,
)
from analysis.planned.models.base import Account
from analysis.planned.models.binary import RISK_DIFFERENCE, BinaryModel
from analysis.planned.models.cases import (
    in_arms,
)


class RiskDifference(BinaryModel):
    """The binomial model with the identity link, of one record per subject on the arm alone.

    By arm: n, count, percent. By pair: risk_difference (_se, _lower, _upper) and its Wald p.
    It cannot be fitted if none or all of an arm have the event.
    """

    default_lines = RISKS | P_VALUE

    def describe(self) -> str:
        return f"binomial model {self.formula} with the identity link"

    def _prepared(self, data: pd.DataFrame, records: Records) -> pd.DataFrame:
        if len(parse_formula(self.formula).predictors) > 1:
            raise DefinitionError("risk_difference takes the treatment alone. Use logistic.")
        return super()._prepared(data, records)

    def _account(self, data: pd.DataFrame, records: Records) -> Account:
        used, notes = self._usable(data)
        # The model has a parameter for each arm, so its maximum is at the observed risks.
        risks, variances = {}, {}
        for arm in records.population.arms:
            y = arm.of(used)[self.variable]
            if y.nunique() < 2:
                raise FitError(f"{'All' if y.any() else 'None'} of {arm.label} had the event.")
            risks[arm], variances[arm] = y.mean(), y.var(ddof=0) / len(y)
        findings, normal = list(self._observed(used, self._usable_cases, records)), NormalDist()
        for arm, reference in self._compared(used, records):
            estimate, se = (
                risks[arm] - risks[reference],
                sqrt(variances[arm] + variances[reference]),
            )
            half = normal.inv_cdf(1 - self.alpha / 2) * se
            row = {
                "estimate": estimate,
                "se": se,
                "lower": estimate - half,
                "upper": estimate + half,
            }
            values = {new: row[old] for old, new in RISK_DIFFERENCE.items()}
            values["p"] = 2 * normal.cdf(-abs(estimate) / se)
            method = sentence(self.describe()) + ", Wald test and limits"
            place = records.pair(arm, reference)
            both = [RecordsUsed(USED, (*self._usable_cases, *in_arms(*place.values())))]
            findings.append(Statistics(values, method, used=both, **place))
        return Account(findings, notes)
