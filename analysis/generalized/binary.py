"""Regression of a binary response: odds ratios by the logit link, risk differences by identity."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from adam.errors import DataError, DefinitionError, Problem
from adam.frames.columns import show_value
from analysis.basic.records import show_levels
from analysis.design import Array, Design, as_factor, build_design
from analysis.design.links import BinaryLogitFit
from analysis.errors import FitError
from analysis.generalized.newton import (
    Basis,
    Evaluation,
    canonical_order,
    maximise,
    refuse_levels_without,
)
from analysis.generalized.wald import (
    Likelihood,
    WaldFit,
    design_warnings,
    fit_statistics,
)

SEPARATED = "the model separates the outcomes, completely or nearly so."


@dataclass(frozen=True, eq=False, kw_only=True)
class LogisticFit(WaldFit, BinaryLogitFit, Likelihood):
    """A logistic regression."""

    neg2_loglik_null: float


@dataclass(frozen=True, eq=False, kw_only=True)
class RiskFit(WaldFit, Likelihood):
    """A linear model of risk: its `lsmeans` are risks and its `differences` risk differences."""

    n_events: int
    n_nonevents: int


def response_of(design: Design) -> pd.Series:
    if design.formula.response is None:
        raise DefinitionError("The formula has no response. Write it as RESPONSE ~ terms.")
    return design.records[design.formula.response]


def binary_response(design: Design, event: Any) -> Array:
    """1 for the event and 0 for the other value; every level of the model must have both."""
    response = as_factor(response_of(design))
    levels = response.levels
    if event is None:
        usual = [value for pair in ((0, 1), ("N", "Y")) if {*levels} <= {*pair} for value in pair]
        if not usual and len(levels) <= 2:
            raise DefinitionError(f"Name the event among {response.name}'s {show_levels(levels)}.")
        event = usual[1] if usual else levels[0]
    if len(levels) > 2:
        raise DataError(f"{response.name} must have two values, but has {show_levels(levels)}.")
    if len(levels) == 1:
        raise FitError(f"{response.name} is {show_value(levels[0])} in every record analysed.")
    y = (response.codes == response.position(event)).astype(float)
    refuse_levels_without(design, {"events": y, "non-events": 1 - y})
    return np.asarray(y)


def event_counts(y: Array) -> dict[str, Any]:
    return {"n_events": int(y.sum()), "n_nonevents": int(len(y) - y.sum())}


def fit_logit(basis: Basis, y: Array) -> tuple[Array, float, Array]:
    from scipy.special import expit, log_expit

    z, sign = basis.z, 2 * y - 1

    def evaluate(theta: Array) -> Evaluation:
        margin = sign * (z @ theta)
        miss = expit(-margin)
        return float(log_expit(margin).sum()), (sign * miss) @ z, (z.T * miss * expit(margin)) @ z

    return maximise(evaluate, np.zeros(z.shape[1]), basis, SEPARATED)


def _prepare(design: Design, event: Any) -> tuple[Basis, Array]:
    y = binary_response(design, event)
    order = canonical_order(y, design.x)
    return Basis.of(design.x[order], design.labels), y[order]


def logistic(
    data: pd.DataFrame,
    formula: str,
    *,
    event: Any = None,
    reference: Mapping[str, Any] | None = None,
) -> LogisticFit:
    """Model the log odds that the response is `event`: 1 or "Y" unless another is named.

    `reference` chooses the level whose coefficient is zero. Separation raises FitError.
    """
    design = build_design(data, formula, reference=reference)
    basis, y = _prepare(design, event)
    theta, loglik, information = fit_logit(basis, y)
    share = y.mean() if design.formula.intercept else 0.5
    return LogisticFit(
        _design=design,
        _beta=basis.back @ theta,
        _vcov=basis.covariance(np.linalg.inv(information)),
        warnings=design_warnings(design),
        neg2_loglik_null=float(-2 * np.log(np.where(y == 1, share, 1 - share)).sum()),
        **event_counts(y),
        **fit_statistics(loglik, len(theta), len(y)),
    )


def risk_regression(
    data: pd.DataFrame,
    formula: str,
    *,
    event: Any = None,
    reference: Mapping[str, Any] | None = None,
) -> RiskFit:
    """The binomial model with the identity link. A fitted risk of 0 or 1 raises FitError."""
    design = build_design(data, formula, reference=reference)
    basis, y = _prepare(design, event)
    z, sign = basis.z, 2 * y - 1

    # Only the observed outcome's probability is kept positive on the way, so that the search
    # cannot stall at a boundary when there is a maximum inside.
    def evaluate(theta: Array) -> Evaluation:
        chance = 1 - y + sign * (z @ theta)
        return float(np.log(chance).sum()), (sign / chance) @ z, (z.T / chance**2) @ z

    def inside(theta: Array) -> bool:
        return bool((np.abs(z @ theta - 0.5) < 0.5 - 1e-8).all())

    boundary = FitError(
        Problem(
            f"The identity link puts the risk of {design.formula.response} at or "
            "beyond 0 or 1 for some records.",
            remedy="Remove a covariate, or use logistic regression or compare_proportions.",
        )
    )
    if not inside(start := y.mean() * z.mean(axis=0)):
        raise boundary
    try:
        theta, loglik, information = maximise(evaluate, start, basis, SEPARATED)
    except FitError as error:
        raise boundary from error
    if not inside(theta):
        raise boundary
    return RiskFit(
        _design=design,
        _beta=basis.back @ theta,
        _vcov=basis.covariance(np.linalg.inv(information)),
        warnings=design_warnings(design),
        **event_counts(y),
        **fit_statistics(loglik, len(theta), len(y)),
    )
