"""Checks on the residuals of a linear model, and the rank tests that follow if they fail."""

from collections.abc import Iterator
from math import isnan
from typing import Literal

import pandas as pd
from pydantic import Field

from adam.results import Level
from analysis import basic, linear
from analysis.planned.core.comparisons import compare_values, p_value_of
from analysis.planned.core.lines import N, interval
from analysis.planned.core.population import ARM
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    Statistics,
    left_out,
    values_of,
    with_limits,
)
from analysis.planned.models.base import Account, Model
from analysis.planned.models.cases import (
    Cases,
    cases_of,
    in_model,
)

_OUTLYING = 3
_SHIFT = "Hodges-Lehmann estimate with Moses's limits"


class Residuals(Model):
    """Checks on a linear model's residuals, and rank tests if they are not normal.

    n, skewness, kurtosis, Shapiro-Wilk's w and normality_p, variance_p, and outliers.

    With `if_not_normal`, by pair: location_shift (_lower, _upper) and p. With `points`, for each
    record: fitted, studentized and quantile.
    """

    if_not_normal: Literal["wilcoxon"] | None = None
    """Compare the arms' responses by ranks if normality is rejected, or cannot be tested."""
    not_normal_below: float = Field(default=0.05, gt=0, le=1)
    """Normality is rejected if normality_p is below this. With 1, the rank tests always run."""
    points: bool = False
    """Give the results that the `residuals` plot draws."""

    default_lines = {
        **N,
        "Skewness": "{skewness}",
        "Excess kurtosis": "{kurtosis}",
        "Shapiro-Wilk p-value": "{normality_p}",
        "Brown-Forsythe p-value": "{variance_p}",
        "Studentized residuals beyond 3": "{outliers}",
        **interval("Hodges-Lehmann shift", "location_shift"),
        "Wilcoxon p-value": "{p}",
    }
    decimals = {"outliers": 0, "location_shift": "+1"}
    optional_statistics = (
        "location_shift",
        "location_shift_lower",
        "location_shift_upper",
        "p",
    )

    def _makes_comparisons(self) -> bool:
        return bool(self.if_not_normal)

    def describe(self) -> str:
        return f"residuals of the least-squares model {self.formula}"

    def _account(self, data: pd.DataFrame, records: Records) -> Account:
        fit = linear.ancova(data, self.formula)
        residuals, shape = fit.residuals(), fit.normality().iloc[0]
        used, of = data.loc[residuals.index], f"of the {self.describe()}"
        # Brown and Forsythe's test: do the arms differ in their distance from their own median?
        middle = residuals["residual"].groupby(used[ARM]).transform("median")
        spread = used[[ARM]].assign(SPREAD=(residuals["residual"] - middle).abs())
        variance_p, warnings = compare_values("anova", spread, "SPREAD", records.population.arms)
        outliers = (residuals["studentized"].abs() > _OUTLYING).sum()
        untested = ("Shapiro-Wilk's test takes 3 to 2,000 records.",) * isnan(shape["p"])
        account = Account(
            [
                Statistics(
                    {n: shape[n] for n in ("n", "skewness", "kurtosis")},
                    f"Shape {of}",
                    warnings=left_out(len(data) - len(used)),
                ),
                Statistics(
                    {"w": shape["w"], "normality_p": shape["p"]},
                    f"Shapiro-Wilk test {of}",
                    warnings=untested,
                ),
                Statistics(
                    {"variance_p": variance_p}, f"Brown-Forsythe test {of}", warnings=warnings
                ),
                Statistics(
                    {"outliers": outliers}, f"Count beyond {_OUTLYING} standard errors {of}"
                ),
            ]
        )
        if self.if_not_normal:
            # Asked for first, so that a misspelt arm is an error whatever the data.
            self._compared(used, records)
            if shape["p"] >= self.not_normal_below and self.not_normal_below < 1:
                level = f"{100 * self.not_normal_below:g}% level"
                account.notes.append(f"Normality is not rejected at the {level}: no rank test ran.")
            else:
                account.findings += self._by_ranks(used, cases_of(fit), records)
        if self.points:
            drawn = residuals[["fitted", "studentized", "quantile"]].dropna()
            rows = drawn.sort_values(["studentized", "fitted"]).to_dict("records")
            account.findings += [
                Statistics(row, f"One {of}", (Level("time", "rank", rank, str(rank)),))
                for rank, row in enumerate(rows, 1)
            ]
        modelled = in_model(cases_of(fit))
        return Account(
            [f._replace(used=f.used or modelled) for f in account.findings], account.notes
        )

    def _by_ranks(self, used: pd.DataFrame, cases: Cases, records: Records) -> Iterator[Statistics]:
        for arm, reference in self._compared(used, records):
            both = records.all.narrow(*cases).of_arms((arm, reference))
            shift = basic.LocationShift(arm.name, reference.name)
            if len(arm.of(used)):
                shift = basic.hodges_lehmann(
                    used,
                    self.variable,
                    ARM,
                    level=arm.name,
                    reference=reference.name,
                    alpha=self.alpha,
                )
            values = values_of(shift, with_limits("location_shift"))
            yield both.statistics(values, _SHIFT, warnings=shift.warnings)
            verdict = compare_values("wilcoxon", used, self.variable, (arm, reference))
            yield p_value_of("wilcoxon", verdict, both)
