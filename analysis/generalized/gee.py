"""Generalized estimating equations with sandwich standard errors, as PROC GEE and GENMOD."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd

from adam.errors import DefinitionError, Problem
from analysis.basic.records import Integers, check_choice
from analysis.design import Array, Design, as_factor, build_design
from analysis.design.classes import is_class
from analysis.design.levels import doubtful_order
from analysis.design.links import BinaryLogitFit, OddsFit
from analysis.errors import FitError
from analysis.generalized.binary import (
    SEPARATED,
    binary_response,
    event_counts,
    fit_logit,
    response_of,
)
from analysis.generalized.newton import (
    MAX_ITERATIONS,
    Basis,
    Evaluation,
    canonical_order,
    maximise,
    refuse_levels_without,
)
from analysis.generalized.wald import WaldFit, design_warnings, wald_rows

FEW_SUBJECTS = 30
MAX_CATEGORIES = 100


@dataclass(frozen=True, eq=False, kw_only=True)
class BinaryGeeFit(WaldFit, BinaryLogitFit):
    """`correlation` is the exchangeable working correlation, or 0 under independence."""

    n_subjects: int
    correlation: float


@dataclass(frozen=True, eq=False, kw_only=True)
class OrdinalGeeFit(WaldFit, OddsFit):
    """logit P(response <= levels[k]) = intercept k + x beta.

    An odds ratio above 1 therefore favours the earlier `levels`.
    """

    n_subjects: int
    levels: tuple[Any, ...]
    _intercepts: Array = field(repr=False)
    _intercept_vcov: Array = field(repr=False)

    def coefficients(self, *, alpha: float = 0.05) -> pd.DataFrame:
        labels = [f"Intercept{k}" for k in range(1, len(self.levels))]
        first = wald_rows(labels, self._intercepts, self._intercept_vcov, alpha)
        return pd.concat([first, super().coefficients(alpha=alpha)], ignore_index=True)


def binary_gee(
    data: pd.DataFrame,
    formula: str,
    *,
    subject: str,
    event: Any = None,
    correlation: Literal["independence", "exchangeable"] = "independence",
    reference: Mapping[str, Any] | None = None,
) -> BinaryGeeFit:
    """A marginal logistic model of repeated outcomes. `event` is as for `logistic`."""
    from scipy.special import expit

    check_choice("correlation", correlation, ("independence", "exchangeable"))
    design = build_design(data, formula, reference=reference, also=[subject])
    y, subjects = binary_response(design, event), as_factor(design.records[subject]).codes
    order = canonical_order(y, design.x, subjects)
    basis, y, subjects = Basis.of(design.x[order], design.labels), y[order], subjects[order]
    theta, sizes, rho = fit_logit(basis, y)[0], np.bincount(subjects), 0.0
    for _ in range(MAX_ITERATIONS):
        eta = basis.z @ theta
        if np.abs(eta).max() > 700:
            break
        sd = np.sqrt(expit(eta) * expit(-eta))
        residual, slopes = (y - expit(eta)) / sd, basis.z * sd[:, None]
        if correlation == "exchangeable":
            rho = _exchangeable(residual, subjects, len(theta), subject)
        # The inverse of an exchangeable matrix is a multiple of I - shrink * J.
        shrink, totals = rho / (1 + (sizes - 1) * rho), _by_subject(slopes, subjects)
        weighted = slopes - (shrink[:, None] * totals)[subjects]
        bread, scores = weighted.T @ slopes, _by_subject(weighted * residual[:, None], subjects)
        step = np.linalg.lstsq(bread, scores.sum(axis=0), rcond=0)[0]
        if np.abs(step).max() < 1e-9:
            return BinaryGeeFit(
                _design=design,
                _beta=basis.back @ theta,
                _vcov=_sandwich(bread, scores, basis, subject),
                warnings=_warnings(design, len(sizes)),
                n_subjects=len(sizes),
                correlation=rho,
                **event_counts(y),
            )
        theta = theta + step
    raise FitError(
        Problem(
            "The estimating equations did not converge.",
            remedy="Try the independence correlation.",
        )
    )


def _exchangeable(residual: Array, subjects: Integers, parameters: int, subject: str) -> float:
    sizes, squares = np.bincount(subjects), residual @ residual
    pairs = (sizes * (sizes - 1)).sum() / 2
    if min(pairs, len(residual)) > parameters:
        products = ((np.bincount(subjects, residual) ** 2).sum() - squares) / 2
        rho = float(products / (pairs - parameters) / (squares / (len(residual) - parameters)))
        if -1 / (sizes.max() - 1) < rho < 1:
            return rho
    raise FitError(
        Problem(
            f"The records give no valid exchangeable correlation within {subject}.",
            remedy="Use the independence correlation.",
        )
    )


def ordinal_gee(
    data: pd.DataFrame, formula: str, *, subject: str, reference: Mapping[str, Any] | None = None
) -> OrdinalGeeFit:
    """A marginal proportional-odds model, with independence as SAS requires of a multinomial.

    The response is a number or a Categorical, whose order is that of the categories.
    """
    design = build_design(data, formula, reference=reference, also=[subject], absorb_intercept=True)
    values = response_of(design)
    if is_class(values) and not isinstance(values.dtype, pd.CategoricalDtype):
        raise DefinitionError(f"{values.name} is text, which has no order. Use its numeric code.")
    response, subjects = as_factor(values), as_factor(design.records[subject]).codes
    cuts, size = len(response.levels) - 1, design.x.shape[1]
    if not 0 < cuts < MAX_CATEGORIES or not size:
        raise FitError(
            f"An ordinal model needs an effect that varies and 2 to {MAX_CATEGORIES} values of "
            f"{values.name}, which has {cuts + 1}."
        )
    y = response.codes
    refuse_levels_without(
        design, {"values above the lowest": y > 0, "values below the highest": y < cuts}
    )
    order = canonical_order(y, design.x, subjects)
    x, y, subjects = design.x[order], y[order], subjects[order]
    basis = Basis.of(x - x.mean(axis=0), design.labels)
    basis = basis.followed_by(np.eye(cuts), ["an intercept"] * cuts, np.zeros(cuts))
    basis.back[size:, :size] = -x.mean(axis=0) @ basis.back[:size, :size]  # undoes the centring

    def evaluate(theta: Array) -> Evaluation:
        chance, scores, curvature = _category(basis.z, theta, y)
        return float(np.log(chance).sum()), scores.sum(axis=0), scores.T @ scores - curvature

    below = np.cumsum(np.bincount(y))[:-1] / len(y)
    start = np.r_[np.zeros(size), np.log(below / (1 - below))]
    theta = maximise(evaluate, start, basis, SEPARATED)[0]
    bread = np.zeros((len(theta), len(theta)))  # the expected information, as GEE defines it
    for category in range(cuts + 1):
        chance, scores, _ = _category(basis.z, theta, np.full(len(y), category))
        bread += (scores.T * chance) @ scores
    totals = _by_subject(_category(basis.z, theta, y)[1], subjects)
    estimates, vcov = basis.back @ theta, _sandwich(bread, totals, basis, subject)
    warnings = _warnings(design, len(totals))
    if doubt := doubtful_order(response.name, response.levels, values.dtype):
        warnings += (f"{doubt} If that is not the order of the scale, use its numeric code.",)
    return OrdinalGeeFit(
        _design=design,
        _beta=estimates[:size],
        _vcov=vcov[:size, :size],
        warnings=warnings,
        n_subjects=len(totals),
        levels=response.levels,
        _intercepts=estimates[size:],
        _intercept_vcov=vcov[size:, size:],
    )


def _category(z: Array, theta: Array, y: Integers) -> tuple[Array, Array, Array]:
    """The probability of each record's category, its score, and the sum of p'' / p."""
    from scipy.special import expit

    size = z.shape[1]
    cuts, eta = np.r_[-np.inf, theta[size:], np.inf], z @ theta[:size]
    low, high = cuts[y] + eta, cuts[y + 1] + eta
    chance = expit(high) * expit(-low) * -np.expm1(low - high)  # the difference, without cancelling
    scores, curvature = np.zeros((len(y), len(theta))), np.zeros((len(theta), len(theta)))
    for sign, edge, cut in ((1, high, y + 1), (-1, low, y)):
        rows = np.column_stack([z, np.eye(len(cuts))[cut, 1:-1]])
        density = sign * expit(edge) * expit(-edge) / np.maximum(chance, np.finfo(float).tiny)
        scores += rows * density[:, None]
        curvature += (rows.T * density * (1 - 2 * expit(edge))) @ rows
    return chance, scores, curvature


def _by_subject(rows: Array, subjects: Integers) -> Array:
    return np.column_stack([np.bincount(subjects, column) for column in rows.T])


def _sandwich(bread: Array, scores: Array, basis: Basis, subject: str) -> Array:
    influence = np.linalg.solve(bread, scores.T)
    vcov = influence @ influence.T
    values, vectors = np.linalg.eigh(vcov)
    if values[0] < 1e-10 * max(values[-1], 1 / np.abs(bread).max()):
        raise FitError(
            Problem(
                f"The {len(scores)} values of {subject} are too few, or too alike, to "
                f"estimate the variance of {basis.involved(vectors[:, 0])}.",
                remedy="Pool sparse levels or use fewer terms.",
            )
        )
    return basis.covariance(vcov)


def _warnings(design: Design, subjects: int) -> tuple[str, ...]:
    few = f"With only {subjects} subjects, sandwich standard errors tend to be too small."
    return (*design_warnings(design), *([few] if subjects < FEW_SUBJECTS else []))
