"""The logit mixed model for a binary response, as PROC GLIMMIX fits it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from adam.errors import DefinitionError, Problem
from analysis.design import Array
from analysis.design.inference import t_table
from analysis.design.links import BinaryLogitFit
from analysis.design.lsmeans import At, By, Weights, lsmean_grid
from analysis.errors import FitError
from analysis.generalized.binary import binary_response, event_counts, fit_logit
from analysis.generalized.newton import Basis
from analysis.linear import degrees
from analysis.linear.grouping import Grouping, group_variables, make_grouping
from analysis.linear.likelihood import Likelihood
from analysis.linear.mixed import check_repeated, parameter_table
from analysis.linear.optimiser import optimise
from analysis.linear.options import unknown
from analysis.linear.ordering import sorted_design
from analysis.linear.quadrature import expit, maximise
from analysis.linear.structures import Covariance, known_identity, make_structure

Method = Literal["rspl", "mspl", "laplace", "quadrature"]
DfMethod = Literal["containment", "between-within", "residual"]

_MAX_ITERATIONS = 300
_CERTAIN = 25  # a logit this large is a probability of 0 or 1


@dataclass(frozen=True, eq=False, kw_only=True)
class GlmmFit(BinaryLogitFit):
    """A converged fit. Coefficients, LS-means and differences are on the logit scale.

    `neg2_loglik` is NaN under pseudo-likelihood, whose value cannot compare models.
    """

    method: str
    df_method: str
    n_subjects: int
    neg2_loglik: float
    iterations: int
    covariance_parameters: pd.DataFrame = field(repr=False)

    def risk_differences(
        self,
        effect: str,
        reference: Any = None,
        by: By = None,
        *,
        at: At = None,
        weights: Weights = "equal",
        alpha: float = 0.05,
    ) -> pd.DataFrame:
        """Differences of `probabilities`, with standard errors by the delta method."""
        grid = lsmean_grid(self._design, effect, by, at, weights)
        table = self._estimate(grid.differences(reference), alpha)
        rows, estimable = self._design.reduce(grid.means().rows)
        risk = np.where(estimable, expit(rows @ self._beta), np.nan).reshape(grid.rows.shape[:2])
        slopes = (risk * (1 - risk))[:, :, None] * rows.reshape(*risk.shape, -1)
        first, second = np.array(grid.pairs(reference)).T
        gradient = slopes[:, first] - slopes[:, second]
        estimate = (risk[:, first] - risk[:, second]).ravel()
        se = np.sqrt(((gradient @ self._vcov) * gradient).sum(axis=2)).ravel()
        return table.assign(**t_table(estimate, se, table["df"].to_numpy(), alpha))


@dataclass(frozen=True, eq=False)
class _Solution:
    coefficients: Array
    covariance: Array
    parameters: pd.DataFrame
    iterations: int
    neg2_loglik: float = np.nan
    warnings: tuple[str, ...] = ()


def glmm(
    data: pd.DataFrame,
    formula: str,
    *,
    subject: str,
    visit: str | None = None,
    covariance: Covariance | None = None,
    random_intercept: bool = True,
    method: Method = "rspl",
    points: int | None = None,
    df: DfMethod | None = None,
    event: Any = None,
    reference: Mapping[str, Any] | None = None,
) -> GlmmFit:
    """Model the log odds that the response is `event`: 1 or "Y" unless another is named.

    Each subject has a random intercept, unless that is turned off. `visit` and `covariance` add
    a residual (R-side) structure, which needs pseudo-likelihood. `points` is for quadrature, and
    is 25 by default. `df` defaults as in PROC GLIMMIX: containment with a random intercept, and
    otherwise between-within.
    """
    df = df or ("containment" if random_intercept else "between-within")
    random = subject if random_intercept else None
    DefinitionError.raise_any(
        [
            *check_repeated(subject, visit, random, [covariance or "vc"]),
            *unknown("df", df, get_args(DfMethod)),
            *_check_method(method, points, covariance, random_intercept),
        ]
    )
    also = [*group_variables(subject), *([visit] if visit else [])]
    data, design, _ = sorted_design(data, formula, reference, also)
    # Without a residual structure the records are independent, given the random intercept.
    grouping = make_grouping(data, design, subject if covariance else None, visit, random)
    subjects = grouping.outermost
    y = binary_response(design, event)
    if (
        random_intercept
        and not (np.bincount(subjects.codes, y) % np.bincount(subjects.codes)).any()
    ):
        raise FitError(
            Problem(
                f"No {subject} has both outcomes, so the variance of a random intercept "
                "cannot be estimated.",
                remedy="Use a logistic model of one record per subject.",
            )
        )
    basis = Basis.of(design.x, design.labels)
    start = fit_logit(basis, y)[0]  # if the fixed effects alone separate the outcomes, this stops
    if method in ("rspl", "mspl"):
        solution = _pseudo_likelihood(basis.z, y, start, grouping, covariance, method == "rspl")
    else:
        count = 1 if method == "laplace" else points or 25
        solution = _likelihood(basis.z, y, start, grouping, count)
    warnings = design.warnings + solution.warnings
    if random_intercept and solution.parameters["estimate"].iloc[-1] == 0:
        warnings += ("The variance of the random intercept is estimated as zero.",)
    if df == "between-within":
        warnings += degrees.partition_warning(design, subjects)
    return GlmmFit(
        _design=design,
        _beta=basis.back @ solution.coefficients,
        _vcov=basis.covariance(solution.covariance),
        _denominator=degrees.fixed_df(df, design, grouping, covariance == "us" and not random),
        warnings=warnings,
        method=method,
        df_method=df,
        n_subjects=subjects.count,
        **event_counts(y),
        neg2_loglik=solution.neg2_loglik,
        iterations=solution.iterations,
        covariance_parameters=solution.parameters,
    )


def _check_method(
    method: str, points: int | None, covariance: str | None, random_intercept: bool
) -> list[Problem]:
    problems = unknown("method", method, get_args(Method))
    if points is not None and (method != "quadrature" or points not in range(1, 101)):
        problems.append(Problem("points is from 1 to 100, and needs method quadrature."))
    if covariance and method in ("laplace", "quadrature"):
        problems.append(Problem("A residual covariance needs method rspl or mspl."))
    if not covariance and not random_intercept:
        problems.append(Problem("The model needs a random intercept, a covariance or both."))
    return problems


def _pseudo_likelihood(
    x: Array, y: Array, start: Array, grouping: Grouping, covariance: Covariance | None, reml: bool
) -> _Solution:
    """Wolfinger and O'Connell's method: fit a linear mixed model to the linearised response,
    until the fit reproduces the point of linearisation."""
    eta, theta = x @ start, None
    for iteration in range(1, _MAX_ITERATIONS + 1):
        p = expit(eta)
        root = np.sqrt(p * (1 - p))
        # As in the linear model, what is fitted is the departure from a first guess.
        working = root * (eta - x @ start) + (y - p) / root
        panel = grouping.panel(x * root[:, None], working, random=True, scale=root)
        size = panel.values.shape[1]
        warnings = grouping.check_structure(covariance or "vc", panel)
        positions = grouping.positions if grouping.visit else np.arange(size)
        structure = make_structure(covariance, positions) if covariance else known_identity(size)
        optimum = optimise(Likelihood(panel, structure, reml), theta)
        point = optimum.point
        theta = point.theta
        fitted = panel.values[:, :, :-1] @ point.solution
        if panel.loading is not None:
            loading = panel.loading[panel.pattern]
            fitted += theta[-1] * loading * (loading * point.u).sum(axis=1, keepdims=True)
        previous, eta = eta, x @ start + fitted[panel.place] / root
        if np.abs(eta - previous).max() < 1e-7:
            fixed = slice(panel.fixed)
            coefficients = start + point.solution[fixed]
            table = parameter_table(optimum)
            return _Solution(
                coefficients, point.c[fixed, fixed], table, iteration, np.nan, warnings
            )
        if np.abs(eta).max() > _CERTAIN:
            break
    raise FitError(
        Problem(
            "The pseudo-likelihood fit did not converge.",
            remedy="Use fewer terms, a simpler covariance, or method quadrature.",
        )
    )


def _likelihood(x: Array, y: Array, start: Array, grouping: Grouping, points: int) -> _Solution:
    found = maximise(x, y, grouping.outermost.codes, points, start)
    sd = abs(found.parameters[-1])
    variance, se = (sd**2, 2 * sd * found.covariance[-1, -1] ** 0.5) if sd > 1e-4 else (0.0, np.nan)
    table = pd.DataFrame({"parameter": ["Intercept"], "estimate": variance, "se": se})
    return _Solution(
        found.parameters[:-1],
        found.covariance[:-1, :-1],
        table,
        found.iterations,
        found.neg2_loglik,
    )
