"""The mixed model for repeated measures, and random intercepts, as PROC MIXED fits them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from adam.errors import DefinitionError, Problem
from analysis.design import Array, Denominator, Design
from analysis.design.classes import Codes
from analysis.errors import FitError
from analysis.linear import degrees
from analysis.linear.grouping import Grouping, group_variables, make_grouping
from analysis.linear.least_squares import orthonormal, regress
from analysis.linear.likelihood import Likelihood, Point
from analysis.linear.optimiser import Optimum, optimise
from analysis.linear.options import unknown
from analysis.linear.ordering import sorted_design
from analysis.linear.residuals import NormalFit, studentize
from analysis.linear.structures import Covariance, make_structure

DfMethod = Literal[
    "between-within",
    "containment",
    "residual",
    "satterthwaite",
    "kenward-roger",
    "kenward-roger-linear",
]
_APPROXIMATED = ("satterthwaite", "kenward-roger", "kenward-roger-linear")
_CRITERIA = ("neg2_loglik", "aic", "aicc", "bic")


@dataclass(frozen=True, eq=False, kw_only=True)
class MixedFit(NormalFit):
    """A converged fit. `attempts` has a row per structure tried, with its criteria or problem."""

    covariance: str
    method: str
    df_method: str
    n_subjects: int
    neg2_loglik: float
    aic: float
    aicc: float
    bic: float
    iterations: int
    covariance_parameters: pd.DataFrame = field(repr=False)
    covariance_matrix: pd.DataFrame = field(repr=False)
    attempts: pd.DataFrame = field(repr=False, default_factory=pd.DataFrame)
    _record_visit: Codes = field(repr=False)
    _scaled_residuals: Array = field(repr=False)
    _model_vcov: Array = field(repr=False)

    def _variance(self, differences: pd.DataFrame) -> Array | float:
        variances = pd.Series(np.diag(self.covariance_matrix), self.covariance_matrix.index)
        if variances.index.name in differences:
            return np.asarray(differences[variances.index.name].map(variances), dtype=float)
        return float(variances.mean())

    def _diagnose(self, residual: Array) -> dict[str, Array]:
        variance = np.diag(self.covariance_matrix)[self._record_visit]
        explained = ((self._design.x @ self._model_vcov) * self._design.x).sum(axis=1)
        return {
            "pearson": residual / np.sqrt(variance),
            "studentized": studentize(residual, variance, explained),
            "scaled": self._scaled_residuals,
        }


def mmrm(
    data: pd.DataFrame,
    formula: str,
    *,
    subject: str | None = None,
    visit: str | None = None,
    covariance: Covariance | Sequence[Covariance] | None = None,
    df: DfMethod | None = None,
    method: Literal["reml", "ml"] = "reml",
    random: str | None = None,
    choose: Literal["first", "aic", "aicc", "bic"] = "first",
    empirical: bool = False,
    reference: Mapping[str, Any] | None = None,
) -> MixedFit:
    """Fit a linear mixed model.

    `subject`, `visit` and `covariance` (default "us") are SAS's REPEATED statement; `random`
    names the variable of a random intercept. Either or both may be given. Of several covariance
    structures, `choose` takes the first that can be fitted, or the best by a criterion. `df`
    defaults as in PROC MIXED: containment with `random`, and otherwise between-within.
    """
    default: Covariance = "us" if subject else "vc"
    given = default if covariance is None else covariance
    candidates: list[Any] = [given] if isinstance(given, str) else list(dict.fromkeys(given))
    df = df or ("containment" if random else "between-within")
    options = _Options(str(method).lower(), df, empirical)
    DefinitionError.raise_any(
        [
            *check_repeated(subject, visit, random, candidates),
            *options.problems(),
            *unknown("choose", choose, ("first", *_CRITERIA[1:])),
        ]
    )
    also = [*group_variables(subject), *([visit] if visit else []), *group_variables(random)]
    data, design, order = sorted_design(data, formula, reference, also)
    grouping = make_grouping(data, design, subject, visit, random)

    fits: dict[str, MixedFit] = {}
    failures: dict[str, FitError] = {}
    for name in candidates:
        try:
            fits[name] = _fit(design, grouping, name, options, order)
        except FitError as failure:
            failures[name] = failure
        if fits and choose == "first":
            break
    if not fits:
        raise FitError(
            *(p for name, e in failures.items() for p in e.within(f"covariance {name}").problems)
        )
    best = min(fits.values(), key=lambda fit: round(getattr(fit, choose, 0), 6))
    attempts = [
        {
            "covariance": name,
            **{key: getattr(fits.get(name), key, np.nan) for key in _CRITERIA},
            "problem": str(failures.get(name, "")),
        }
        for name in candidates
        if name in fits or name in failures
    ]
    notes = tuple(
        f"Covariance {name} could not be fitted, and {best.covariance} is used. {failure}"
        for name, failure in failures.items()
    )
    return replace(best, attempts=pd.DataFrame(attempts), warnings=best.warnings + notes)


def check_repeated(
    subject: str | None, visit: str | None, random: str | None, structures: Sequence[str]
) -> list[Problem]:
    """What is wrong with the description of the repeated measures."""
    problems = [p for name in structures for p in unknown("covariance", name, get_args(Covariance))]
    if not structures:
        problems.append(Problem("The list of covariance structures is empty."))
    if not subject and not random:
        problems.append(Problem("A mixed model needs subject, random or both."))
    elif not subject and (visit or set(structures) - {"vc"}):
        problems.append(Problem("visit and covariance need subject."))
    elif not visit and not problems and set(structures) - {"cs", "vc"}:
        problems.append(Problem("Every covariance but cs and vc needs visit."))
    return problems


@dataclass(frozen=True)
class _Options:
    method: str
    df: str
    empirical: bool

    def problems(self) -> list[Problem]:
        problems = unknown("method", self.method, ("reml", "ml"))
        problems += unknown("df", self.df, get_args(DfMethod))
        if self.empirical and self.df in _APPROXIMATED:
            problems.append(Problem(f"As in SAS, empirical cannot be combined with df {self.df}."))
        if self.method == "ml" and self.df in _APPROXIMATED[1:]:
            problems.append(Problem("Kenward-Roger's method needs method reml."))
        return problems


def _fit(
    design: Design, grouping: Grouping, name: Covariance, options: _Options, order: Codes
) -> MixedFit:
    basis, to_beta = orthonormal(design)
    # The model is fitted to least-squares residuals, so a large mean costs no precision.
    least_squares, residual = regress(design, basis, design.response())
    absorbed = grouping.random_is_subject and name in ("us", "cs", "toep")
    panel = grouping.panel(basis, residual, random=not absorbed)
    del basis
    if options.empirical and panel.clusters:
        raise DefinitionError("empirical needs independent subjects, which random would link.")
    warnings = [*design.warnings, *grouping.check_structure(name, panel)]
    positions = grouping.positions if grouping.visit else np.arange(panel.values.shape[1])
    model = Likelihood(panel, make_structure(name, positions), options.method == "reml")
    constant = grouping.constant_visits(design)
    try:
        optimum = optimise(model)
    except FitError as failure:
        problem, hints = failure.problems[0], constant or grouping.sparsest_visit()
        raise FitError(replace(problem, remedy=" ".join([problem.remedy, *hints]))) from None
    warnings += constant
    point = optimum.point

    if absorbed:
        warnings.append(
            f"Covariance {name} already holds a random intercept per subject, so none is added."
        )
    if not optimum.free.all():
        warnings.append("The variance of the random intercept is estimated as zero.")
    if options.df == "between-within" and name != "us":
        warnings += degrees.partition_warning(design, grouping.outermost)
    matrix = point.sigma + (point.theta[-1] if panel.has_intercept else 0)
    if np.linalg.eigvalsh(matrix)[0] <= 0:
        warnings.append(
            "The covariance matrix is positive definite for each subject's visits, "
            "but not over all visits together."
        )
    visits = pd.Index(grouping.visit.levels, name=grouping.visit.name) if grouping.visit else None
    unstructured = name == "us" and not grouping.random
    phi, denominator = _inference(design, grouping, optimum, to_beta, options, unstructured)
    fixed = slice(panel.fixed)
    return MixedFit(
        _design=design,
        _beta=to_beta @ (least_squares + point.solution[fixed]),
        _vcov=to_beta @ phi @ to_beta.T,
        _denominator=denominator,
        warnings=tuple(warnings),
        covariance=name,
        method=options.method,
        df_method=options.df,
        n_subjects=(grouping.subject or grouping.outermost).count,
        iterations=optimum.iterations,
        covariance_parameters=parameter_table(optimum),
        covariance_matrix=pd.DataFrame(matrix, index=visits, columns=visits),
        _input_order=order,
        _record_visit=panel.place[1],
        _scaled_residuals=_scaled_residuals(point),
        _model_vcov=to_beta @ point.c[fixed, fixed] @ to_beta.T,
        **_criteria(optimum, to_beta, grouping.outermost.printed),
    )


def parameter_table(optimum: Optimum) -> pd.DataFrame:
    """The covariance parameters under SAS's names, with their standard errors."""
    se = np.where(optimum.free, np.sqrt(np.diag(optimum.parameter_covariance)), np.nan)
    point = optimum.point
    return pd.DataFrame({"parameter": point.model.names, "estimate": point.theta, "se": se})


def _inference(
    design: Design,
    grouping: Grouping,
    optimum: Optimum,
    to_beta: Array,
    options: _Options,
    unstructured: bool,
) -> tuple[Array, Denominator]:
    point = optimum.point
    phi = point.c[: point.panel.fixed, : point.panel.fixed]
    if options.df not in _APPROXIMATED:
        denominator = degrees.fixed_df(options.df, design, grouping, unstructured)
        if not options.empirical:
            return phi, denominator
        sandwich = degrees.empirical_covariance(point)
        if np.linalg.eigvals(np.linalg.solve(phi, sandwich)).real.min() < 1e-10:
            raise FitError(
                Problem(
                    "The empirical covariance is singular: some coefficient rests on a "
                    "single subject.",
                    remedy="Use fewer terms, or the model's own covariance.",
                )
            )
        return sandwich, denominator
    weights = optimum.parameter_covariance
    parts = (to_beta, phi, degrees.covariance_slopes(point), weights)
    if options.df == "satterthwaite":
        return phi, degrees.Satterthwaite(*parts)
    adjusted = degrees.kenward_roger_covariance(
        point, weights, linear=options.df.endswith("linear")
    )
    if np.linalg.eigvalsh(adjusted)[0] <= 0:
        raise FitError(
            Problem(
                "Kenward-Roger's adjustment gives a negative variance.",
                remedy="Use df kenward-roger-linear, or a simpler covariance.",
            )
        )
    return adjusted, degrees.KenwardRoger(*parts)


def _criteria(optimum: Optimum, to_beta: Array, subjects: int) -> dict[str, Any]:
    """PROC MIXED's fit statistics. A variance that rests on zero is not counted."""
    point = optimum.point
    value, count, size = point.value, int(optimum.free.sum()), point.panel.records
    if point.model.reml:
        value -= 2 * float(np.log(np.abs(np.diag(to_beta))).sum())  # back from Q to X
        size -= len(to_beta)
    else:
        count += len(to_beta)
    size = max(size, count + 2)
    penalties = (0, 2 * count, 2 * count * size / (size - count - 1), count * np.log(subjects))
    return {key: value + float(cost) for key, cost in zip(_CRITERIA, penalties, strict=True)}


def _scaled_residuals(point: Point) -> Array:
    """Residuals made uncorrelated by the Cholesky root of each subject's covariance."""
    # With V = L L', L^-1 r = L' V^-1 r.
    scaled = point.panel.apply(point.roots.swapaxes(1, 2), point.u[:, :, None])
    return np.asarray(scaled[*point.panel.place, 0])
