"""Poisson and negative binomial regression with the log link, as PROC GENMOD fits them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from adam.errors import Problem
from adam.frames.noise import is_near, without_residues
from analysis.basic.records import as_names, numbers, refuse
from analysis.basic.results import Estimate, critical_z
from analysis.design import Array, build_design
from analysis.design.links import RatioFit, on_scale
from analysis.design.lsmeans import At, By, Weights
from analysis.errors import FitError
from analysis.generalized.newton import (
    Basis,
    Evaluation,
    canonical_order,
    maximise,
    refuse_levels_without,
)
from analysis.generalized.wald import Likelihood, WaldFit, design_warnings, fit_statistics

_ALL_ZERO = "the model picks out records whose counts are all zero."
MAX_COUNT = 1_000_000


@dataclass(frozen=True, eq=False, kw_only=True)
class CountFit(WaldFit, RatioFit, Likelihood):
    """The variance is mean + k * mean^2. `dispersion` is k with 95% limits; NaN for Poisson."""

    dispersion: Estimate
    pearson_chisq: float

    def rates(
        self,
        effect: str,
        by: By = None,
        *,
        at: At = None,
        weights: Weights = "equal",
        alpha: float = 0.05,
    ) -> pd.DataFrame:
        """The LS-means as counts per unit of exposure: estimate, se, df, lower, upper."""
        means = self.lsmeans(effect, by, at=at, weights=weights, alpha=alpha)
        return on_scale(means, np.exp, lambda rate: rate)

    def rate_ratios(
        self,
        effect: str | None = None,
        reference: Any = None,
        by: By = None,
        *,
        at: At = None,
        weights: Weights = "equal",
        alpha: float = 0.05,
    ) -> pd.DataFrame:
        """`differences` as ratios, laid out as a logistic model's `odds_ratios`."""
        return self._ratios(effect, reference, by, at, weights, alpha)


def poisson(
    data: pd.DataFrame,
    formula: str,
    *,
    exposure: str | None = None,
    reference: Mapping[str, Any] | None = None,
) -> CountFit:
    """Poisson regression. `exposure` is the time at risk itself: its logarithm is the offset."""
    return _fit(data, formula, exposure, reference, dispersed=False)


def negative_binomial(
    data: pd.DataFrame,
    formula: str,
    *,
    exposure: str | None = None,
    reference: Mapping[str, Any] | None = None,
) -> CountFit:
    """Negative binomial regression; standard errors allow for the estimated dispersion.

    Counts that vary no more than a Poisson's raise FitError.
    """
    return _fit(data, formula, exposure, reference, dispersed=True)


def _fit(
    data: pd.DataFrame,
    formula: str,
    exposure: str | None,
    reference: Mapping[str, Any] | None,
    dispersed: bool,
) -> CountFit:
    from scipy.special import chdtrc, gammaln

    design = build_design(data, formula, reference=reference, also=as_names(exposure))
    y, name, size = design.response(), str(design.formula.response), design.x.shape[1]
    y = np.where(is_near(y, np.rint(y)), np.rint(y), y)
    rule = f"must be a whole number from 0 to {MAX_COUNT:,}"
    refuse(design.records, (y < 0) | (y % 1 != 0) | (y > MAX_COUNT), name, rule)
    time = without_residues(numbers(design.records, exposure)) if exposure else np.ones(len(y))
    refuse(design.records, time <= 0, str(exposure), "must be positive")
    refuse_levels_without(design, {"counts above zero": y > 0})
    order = canonical_order(y, time, design.x)
    basis, y, offset = Basis.of(design.x[order], design.labels), y[order], np.log(time[order])
    z, warnings = basis.z, design_warnings(design)

    def evaluate(theta: Array) -> Evaluation:
        mean = np.exp(eta := z @ theta + offset)
        return float(y @ eta - mean.sum()), (y - mean) @ z, (z.T * mean) @ z

    start = z.mean(axis=0) * np.log(y.sum() / np.exp(offset).sum())
    theta, loglik, information = maximise(evaluate, start, basis, _ALL_ZERO)
    mean, k, dispersion = np.exp(z @ theta + offset), 0.0, Estimate()
    if dispersed:
        if (moment := ((y - mean) ** 2 - y).sum() / (mean @ mean)) < 1e-6:
            raise FitError(
                Problem(
                    f"{name} varies no more than Poisson counts do, so the negative "
                    "binomial's dispersion has no estimate above zero.",
                    remedy="Use the Poisson model.",
                )
            )
        extended = basis.followed_by(np.eye(1), ["the dispersion"], np.ones(1))
        theta, loglik, information = maximise(
            _negative_binomial(z, y, offset), np.r_[theta, np.log(moment)], extended, _ALL_ZERO
        )
        mean, k = np.exp(z @ theta[:size] + offset), float(np.exp(theta[-1]))
        log_se = float(np.sqrt(np.linalg.inv(information)[-1, -1]))
        with np.errstate(over="ignore"):
            limits = k * np.exp(np.array([-1, 1]) * critical_z(0.05) * log_se)
        dispersion = Estimate(k, k * log_se, *limits.tolist())
    pearson, df = float(((y - mean) ** 2 / (mean + k * mean**2)).sum()), len(y) - size
    if not dispersed and df and chdtrc(df, pearson) < 0.01:
        warnings += (
            f"{name} varies {pearson / df:.1f} times as much as Poisson counts do, so the limits "
            "are too narrow. Consider the negative binomial model.",
        )
    return CountFit(
        _design=design,
        _beta=basis.back @ theta[:size],
        _vcov=basis.covariance(np.linalg.inv(information)[:size, :size]),
        warnings=warnings,
        dispersion=dispersion,
        pearson_chisq=pearson,
        **fit_statistics(loglik - float(gammaln(y + 1).sum()), len(theta), len(y)),
    )


def _negative_binomial(z: Array, y: Array, offset: Array) -> Callable[[Array], Evaluation]:
    """The likelihood in the coefficients and log k."""
    # The gamma functions as sums of log(1 + jk) over j < y, which stay exact as k nears zero.
    above = len(y) - np.cumsum(np.bincount(y.astype(int)))

    def evaluate(theta: Array) -> Evaluation:
        k, eta = np.exp(theta[-1]), z @ theta[:-1] + offset
        mean, jk = np.exp(eta), k * np.arange(len(above))
        ratio, log_ratio, shape = 1 + k * mean, np.log1p(k * mean), y + 1 / k
        loglik = above @ np.log1p(jk) + y @ eta - shape @ log_ratio
        slope = above @ (jk / (1 + jk)) + (log_ratio / k - shape * k * mean / ratio).sum()
        bend = (log_ratio / k - 2 * mean / ratio + shape * k * mean / ratio**2).sum()
        information = np.empty((len(theta), len(theta)))
        information[:-1, :-1] = (z.T * mean * (1 + k * y) / ratio**2) @ z
        information[-1, :-1] = information[:-1, -1] = ((y - mean) * k * mean / ratio**2) @ z
        information[-1, -1] = bend - above @ (jk / (1 + jk) ** 2)
        return float(loglik), np.r_[((y - mean) / ratio) @ z, slope], information

    return evaluate
