"""Analysis of covariance."""

import pandas as pd

from analysis import linear
from analysis.linear.residuals import NormalFit
from analysis.planned.models.base import Account
from analysis.planned.models.means import MeansModel


class Ancova(MeansModel):
    """Analysis of covariance, on one record per subject.

    By arm: n, lsmean. By pair: diff, p, cohens_d. Both estimates have _se, _df, _lower and _upper.
    By effect: num_df, den_df, f, effect_p. With `transformation`, also transformed_diff,
    untransformed_p and untransformed_d, and for each candidate shift, skewness, kurtosis, chosen.
    """

    title = "ANCOVA"

    def describe(self) -> str:
        return f"least-squares model {self.formula}"

    def _fits(self, scales: list[pd.DataFrame]) -> tuple[list[list[NormalFit]], str, Account]:
        return [[linear.ancova(data, self.formula)] for data in scales], self.describe(), Account()
