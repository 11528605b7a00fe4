"""Results of a model with a log or logit link, on the scale of a ratio or a mean."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from adam.errors import DefinitionError
from analysis.design.inference import LinearFit
from analysis.design.lsmeans import At, By, Weights


def on_scale(
    table: pd.DataFrame, inverse: Callable[[Any], Any], slope: Callable[[Any], Any]
) -> pd.DataFrame:
    """LS-means taken back through the link, as by SAS's ILINK option."""
    means = {name: inverse(table[name]) for name in ("estimate", "lower", "upper")}
    se = table["se"] * slope(means["estimate"])
    return table.assign(**means, se=se).drop(columns=["chisq", "p"], errors="ignore")


@dataclass(frozen=True, eq=False, kw_only=True)
class RatioFit(LinearFit):
    """A model whose differences are the logarithms of ratios."""

    def _ratios(
        self, effect: str | None, reference: Any, by: By, at: At, weights: Weights, alpha: float
    ) -> pd.DataFrame:
        if effect is not None:
            table = self.differences(effect, reference, by, at=at, weights=weights, alpha=alpha)
        elif reference is not None or by or at:
            raise DefinitionError("reference, by and at need an effect to compare.")
        else:
            # The coefficient of a variable that also stands in another term is no ratio by itself.
            names = [n for term in self._design.effects for n in term.classes + term.covariates]
            alone = [term for term in self._design.effects if names.count(term.name) == 1]
            if not self._design.formula.intercept:
                alone = [
                    term
                    for term in alone
                    if len(self._design.columns_of(term)) < len(term.cells) or term.covariates
                ]
            rows = [column for term in alone for column in self._design.columns_of(term)]
            table = self.coefficients(alpha=alpha).set_index("term")
            table = table.loc[[self._design.labels[row] for row in rows]].reset_index()
        with np.errstate(over="ignore"):
            ratios = {name: np.exp(table[name]) for name in ("estimate", "lower", "upper")}
        logs = {"log_estimate": table["estimate"], "log_se": table["se"]}
        return table.assign(**ratios, **logs).drop(columns="se")


@dataclass(frozen=True, eq=False, kw_only=True)
class OddsFit(RatioFit):
    """A model of log odds."""

    def odds_ratios(
        self,
        effect: str | None = None,
        reference: Any = None,
        by: By = None,
        *,
        at: At = None,
        weights: Weights = "equal",
        alpha: float = 0.05,
    ) -> pd.DataFrame:
        """`differences` as ratios: estimate, df, lower, upper, p, log_estimate, log_se.

        Without an effect, a row for each `term` that is in no interaction (a covariate: per unit).
        """
        return self._ratios(effect, reference, by, at, weights, alpha)


@dataclass(frozen=True, eq=False, kw_only=True)
class BinaryLogitFit(OddsFit):
    """A model of the log odds of one event."""

    n_events: int
    n_nonevents: int

    def probabilities(
        self,
        effect: str,
        by: By = None,
        *,
        at: At = None,
        weights: Weights = "equal",
        alpha: float = 0.05,
    ) -> pd.DataFrame:
        """The LS-means as probabilities: estimate, se, df, lower, upper.

        In a mixed model they are those of a subject whose random intercept is 0.
        """
        from scipy.special import expit

        means = self.lsmeans(effect, by, at=at, weights=weights, alpha=alpha)
        return on_scale(means, expit, lambda p: p * (1 - p))
