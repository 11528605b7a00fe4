"""Large-sample inference: normal limits, chi-square tests and the statistics of a likelihood."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from adam.errors import DefinitionError
from analysis.design import Array, Denominator, Design, FixedDf, LinearFit
from analysis.design.inference import t_table
from analysis.design.lsmeans import At, By, Weights


def design_warnings(design: Design) -> tuple[str, ...]:
    if not design.n_excluded:
        return design.warnings
    left_out = f"{design.n_excluded:,} of {len(design.used):,} records"
    return (*design.warnings, f"{left_out} were left out for a missing value.")


def wald_rows(labels: Any, estimates: Array, covariance: Array, alpha: float) -> pd.DataFrame:
    se = np.sqrt(np.diag(covariance))
    table = t_table(estimates, se, np.full(len(se), np.inf), alpha)
    return pd.DataFrame({"term": labels, **table, "chisq": (estimates / se) ** 2})


@dataclass(frozen=True, eq=False, kw_only=True)
class WaldFit(LinearFit):
    """Limits are normal, and every table has the Wald chi-square, `chisq`."""

    _denominator: Denominator = field(default=FixedDf(np.inf), repr=False)

    def coefficients(self, *, alpha: float = 0.05) -> pd.DataFrame:
        return wald_rows(self._design.labels, self._beta, self._vcov, alpha)

    def slices(
        self, effect: str, by: By = None, *, at: At = None, weights: Weights = "equal"
    ) -> pd.DataFrame:
        table = super().slices(effect, by, at=at, weights=weights)
        return table.assign(chisq=table["f"] * table["num_df"])

    def _tests(self, kind: Literal[1, 2, 3]) -> pd.DataFrame:
        if kind != 3:
            raise DefinitionError(f"This model has Type III tests, but not Type {'I' * kind}.")
        table = super()._tests(kind)
        return table.assign(chisq=table["f"] * table["num_df"])

    def _estimate(self, *arguments: Any, **options: Any) -> pd.DataFrame:
        table = super()._estimate(*arguments, **options)
        return table.assign(chisq=(table["estimate"] / table["se"]) ** 2)


@dataclass(frozen=True, eq=False, kw_only=True)
class Likelihood:
    """The fit statistics of a model fitted by maximum likelihood. `bic` is SAS's SC or SBC."""

    neg2_loglik: float
    aic: float
    bic: float


def fit_statistics(loglik: float, parameters: int, size: int) -> dict[str, Any]:
    return {
        "neg2_loglik": -2 * loglik,
        "aic": -2 * loglik + 2 * parameters,
        "bic": -2 * loglik + parameters * float(np.log(size)),
    }
