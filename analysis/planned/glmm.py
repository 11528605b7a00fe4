"""Risks of a binary response over visits, by a logit mixed model."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal

import pandas as pd

from analysis import linear
from analysis.linear.binary import GlmmFit, Method
from analysis.planned.core.criteria import at_levels
from analysis.planned.core.lines import ODDS_RATIO, P_VALUE, RISKS, N
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    F_TEST,
    Levels,
    Statistics,
    estimates,
    with_limits,
)
from analysis.planned.models.base import Account, EffectModel, Repeated
from analysis.planned.models.binary import RISK_DIFFERENCE, BinaryModel
from analysis.planned.models.cases import (
    of_fit,
    with_n,
)

_RISK = with_limits("risk", "se")
_ODDS = with_limits("odds_ratio", "df") | {"p": "p"}


class Glmm(BinaryModel, EffectModel, Repeated):
    """A logit model with a random intercept for each subject, of a response coded 1 or 0, Y or N.

    By visit and arm: n, count, percent; the model's risk (_se, _lower, _upper). By visit and pair:
    odds_ratio (_df, _lower, _upper), its p, and risk_difference (_se, _lower, _upper).
    By effect: num_df, den_df, f, effect_p. Risks are proportions.
    """

    method: Method = "rspl"
    """The default is PROC GLIMMIX's pseudo-likelihood."""
    lsmeans: Literal["by_visit", "overall"] = "by_visit"
    """Estimate at each visit, or give only n and the odds ratio averaged over the visits."""

    title = "GLMM"
    default_lines = RISKS | ODDS_RATIO | P_VALUE

    def _usual_lines(self) -> dict[str, str]:
        return N | ODDS_RATIO | P_VALUE if self.lsmeans == "overall" else self.default_lines

    def describe(self) -> str:
        return f"logit mixed model {self.formula} (random intercept, {self.method}, df containment)"

    def _account(self, data: pd.DataFrame, records: Records) -> Account:
        used, notes = self._usable(data)
        self._compared(used, records)
        fit = linear.glmm(used, self.formula, subject="USUBJID", method=self.method)
        report = self._overall if self.lsmeans == "overall" else self._by_visit
        findings = [*report(fit, used, records), *self._effect_tests(fit, F_TEST, records)]
        return Account(of_fit(self.describe(), fit.warnings, self._usable_cases, findings), notes)

    def _unmodelled(self, data: pd.DataFrame, records: Records) -> Iterator[Statistics]:
        for levels, part in self._visits(self._usable(data)[0], records):
            yield from self._observed_at(levels, part, records)

    def _observed_at(
        self, levels: Levels, part: pd.DataFrame, records: Records
    ) -> Iterator[Statistics]:
        cases = (*self._usable_cases, *at_levels(levels))
        return (found._replace(levels=levels) for found in self._observed(part, cases, records))

    def _visits(
        self, used: pd.DataFrame, records: Records
    ) -> Iterator[tuple[Levels, pd.DataFrame]]:
        """The records of each visit. Only `records` has the variable that orders visits."""
        ordered = records.data[records.data[self.visit].isin(used[self.visit])]
        for levels, _ in replace(records, data=ordered).split([self.visit]):
            yield levels, used[used[self.visit] == levels[0].value]

    def _overall(self, fit: GlmmFit, used: pd.DataFrame, records: Records) -> Iterator[Statistics]:
        for group in records.population.arms:
            found = Statistics({}, "", arm=records.arm(group))
            yield with_n(found, group.of(used)["USUBJID"].nunique(), self._usable_cases)
        yield from self._each_pair(fit.odds_ratios, _ODDS, used, records)

    def _by_visit(self, fit: GlmmFit, used: pd.DataFrame, records: Records) -> Iterator[Statistics]:
        def cells(table: pd.DataFrame) -> dict[Any, dict[str, Any]]:
            return {(row["level"], row[self.visit]): row for row in table.to_dict("records")}

        treatment, pairs = records.treatment, self._compared(used, records)
        options = {"by": self.visit, **self._options}
        risks = cells(fit.probabilities(treatment, **options))
        contrasts = {
            name: [
                (cells(fit.odds_ratios(treatment, name, **options)), _ODDS),
                (cells(fit.risk_differences(treatment, name, **options)), RISK_DIFFERENCE),
            ]
            for name in {reference.name for _, reference in pairs}
        }
        for levels, part in self._visits(used, records):
            visit = levels[0].value
            yield from self._observed_at(levels, part, records)
            for group in records.population.arms:
                found = estimates(risks.get((group.name, visit), {}), _RISK, levels)
                yield found._replace(arm=records.arm(group))
            for group, reference in pairs:
                for rows, names in contrasts[reference.name]:
                    found = estimates(rows.get((group.name, visit), {}), names, levels)
                    yield found._replace(**records.pair(group, reference))
