"""Residual diagnostics, and the standardised difference that rests on the residual variance."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from adam.frames.noise import without_noise
from analysis.design import Array, LinearFit
from analysis.design.algebra import in_own_unit
from analysis.design.classes import Codes
from analysis.design.lsmeans import At, By, Weights


@dataclass(frozen=True, eq=False, kw_only=True)
class NormalFit(LinearFit, ABC):
    """A model for a continuous response."""

    _input_order: Codes = field(repr=False)

    def cohens_d(
        self,
        effect: str,
        reference: Any = None,
        by: By = None,
        *,
        at: At = None,
        weights: Weights = "equal",
        alpha: float = 0.05,
    ) -> pd.DataFrame:
        """`differences`, with the model's standard deviation `sd` and `d`, the estimate over it."""
        table = self.differences(effect, reference, by, at=at, weights=weights, alpha=alpha)
        table["sd"] = np.sqrt(self._variance(table))
        table["d"] = table["estimate"] / table["sd"]
        return table

    def residuals(self) -> pd.DataFrame:
        """A row per record used, under the data's index; `quantile` is for a normal Q-Q plot."""
        from scipy import special

        fitted = self._design.x @ self._beta
        residual = self._design.response() - fitted
        table = pd.DataFrame({"fitted": fitted, "residual": residual, **self._diagnose(residual)})
        rank = pd.Series(without_noise(table["studentized"])).rank()
        table["quantile"] = special.ndtri((rank - 0.375) / (rank.count() + 0.25))  # Blom's
        return table.set_axis(self._design.records.index).iloc[np.argsort(self._input_order)]

    def normality(self) -> pd.DataFrame:
        """One row on the residuals: n, skewness, kurtosis, and Shapiro-Wilk's w and p.

        As in PROC UNIVARIATE, the test is left out above 2,000 records.
        """
        from scipy import stats

        table = self.residuals()
        values = pd.Series(in_own_unit(table["scaled" if "scaled" in table else "residual"]))
        w, p = stats.shapiro(values) if 3 <= len(values) <= 2000 else (np.nan, np.nan)
        shape = {"n": len(values), "skewness": values.skew(), "kurtosis": values.kurt()}
        return pd.DataFrame([{**shape, "w": w, "p": p}])

    @abstractmethod
    def _variance(self, differences: pd.DataFrame) -> Array | float:
        """The variance of one record, for each row of a table of differences."""

    @abstractmethod
    def _diagnose(self, residual: Array) -> dict[str, Array]:
        """Further columns for `residuals`, among them `studentized`."""


def studentize(residual: Array, variance: Array | float, explained: Array) -> Array:
    """Residuals over their standard errors; NaN where the model fits a record by construction."""
    rest = variance - explained
    return np.asarray(residual / np.sqrt(np.where(rest > 1e-9 * variance, rest, np.nan)))
