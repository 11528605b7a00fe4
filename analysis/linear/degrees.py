"""Denominator degrees of freedom, and the covariance of the fixed effects that goes with them."""

from dataclasses import dataclass

import numpy as np

from adam.errors import Problem, some
from analysis.design import Array, Design, FixedDf, ModelTerm
from analysis.design.algebra import independent_columns, triangular_root
from analysis.design.classes import Codes
from analysis.errors import FitError
from analysis.linear.grouping import Grouping, Groups
from analysis.linear.likelihood import Point


def fixed_df(method: str, design: Design, grouping: Grouping, unstructured: bool) -> FixedDf:
    """The methods that depend on the design alone: residual, between-within and containment."""
    residual = design.n_used - design.x.shape[1]
    if method == "between-within":
        found = _between_within(design, grouping.outermost, unstructured)
    elif method == "containment" and grouping.random:
        found = _containment(design, grouping.random)
    else:
        found = {term.name: residual for term in design.terms}
    if lacking := [term.name for term in design.effects or design.terms if found[term.name] < 1]:
        raise FitError(
            Problem(
                f"The {method} method leaves no degrees of freedom for {some(lacking)}.",
                remedy="Use fewer terms, or another method.",
            )
        )
    return FixedDf(residual, found)


def partition_warning(design: Design, groups: Groups) -> tuple[str, ...]:
    """SAS may split the within-subject df among such effects, in a way it does not spell out."""
    changing = _changing(design, groups.codes)
    classes = [name for name in design.factors if name in changing]
    if not any(len(set(term.classes) & changing) > 1 for term in design.terms):
        return ()
    return (
        f"{some(classes)} change within subjects and interact. Each effect is given all the "
        "within-subject degrees of freedom, which SAS may divide among them.",
    )


def _changing(design: Design, groups: Codes) -> set[str]:
    """The predictors that change within some group."""
    example = np.empty(groups.max() + 1, dtype=np.intp)
    example[groups] = np.arange(len(groups))
    columns = {**{name: f.codes for name, f in design.factors.items()}, **design.covariates}
    return {name for name, values in columns.items() if (values != values[example][groups]).any()}


def _between_within(design: Design, groups: Groups, unstructured: bool) -> dict[str, int]:
    changing = _changing(design, groups.codes)
    steady = [t for t in design.terms if not changing & {*t.classes, *t.covariates}]
    between = groups.count - sum(len(design.columns_of(term)) for term in steady)
    within = design.n_used - design.x.shape[1] - between
    return {t.name: between if unstructured or t in steady else within for t in design.terms}


def _containment(design: Design, random: Groups) -> dict[str, int]:
    sizes = np.bincount(random.codes)
    means = np.column_stack([np.bincount(random.codes, column) / sizes for column in design.x.T])
    centred = triangular_root(design.x - means[random.codes])
    lengths = np.linalg.norm(design.root[:, design.kept], axis=0)
    rank = random.count + len(independent_columns(centred, lengths)[0])  # of [X Z]
    contribution = rank - design.x.shape[1]
    return {
        term.name: contribution
        if not term.covariates and set(term.classes) <= set(random.variables)
        else design.n_used - rank
        for term in design.terms
    }


@dataclass(frozen=True, eq=False)
class Satterthwaite:
    """Everything is held on the orthonormal basis of the fit; `to_beta` leads back from it."""

    to_beta: Array
    phi: Array  # the model's covariance of the fixed effects
    slopes: Array  # its derivative by each covariance parameter
    parameter_covariance: Array

    def each(self, rows: Array, term: ModelTerm) -> Array:
        rows = rows @ self.to_beta
        gradient = ((rows @ self.slopes) * rows).sum(axis=2)
        spread = (gradient * (self.parameter_covariance @ gradient)).sum(axis=0)
        return np.asarray(2 * ((rows @ self.phi) * rows).sum(axis=1) ** 2 / spread)

    def joint(self, rows: Array, term: ModelTerm) -> tuple[float, float]:
        """Fai and Cornelius's method, on the principal axes of the rows."""
        turned = rows @ self.to_beta
        each = self.each(np.linalg.eigh(turned @ self.phi @ turned.T)[1].T @ rows, term)
        if len(rows) == 1:
            return float(each[0]), 1.0
        mean = (each[each > 2] / (each[each > 2] - 2)).sum()
        return float(2 * mean / (mean - len(rows))) if mean > len(rows) else np.nan, 1.0


class KenwardRoger(Satterthwaite):
    """For one row, Kenward and Roger's df are Satterthwaite's."""

    def joint(self, rows: Array, term: ModelTerm) -> tuple[float, float]:
        if (q := len(rows)) == 1:
            return super().joint(rows, term)
        rows = rows @ self.to_beta
        relative = np.linalg.solve(rows @ self.phi @ rows.T, rows @ self.slopes @ rows.T)
        traces = np.trace(relative, axis1=1, axis2=2)
        a1 = traces @ self.parameter_covariance @ traces
        a2 = (np.tensordot(self.parameter_covariance, relative, 1) * relative.swapaxes(1, 2)).sum()
        b = (a1 + 6 * a2) / (2 * q)
        g = ((q + 1) * a1 - (q + 4) * a2) / ((q + 2) * a2)
        c1, c2, c3 = np.array([g, q - g, q + 2 - g]) / (3 * q + 2 * (1 - g))
        with np.errstate(divide="ignore", invalid="ignore"):
            mean = 1 / (1 - a2 / q)
            variance = 2 / q * (1 + c1 * b) / ((1 - c2 * b) ** 2 * (1 - c3 * b))
            df = 4 + (q + 2) / (q * variance / (2 * mean**2) - 1)
            scale = df / (mean * (df - 2))
        return (float(df), float(scale)) if df > 0 and scale > 0 else (np.nan, np.nan)


def covariance_slopes(point: Point) -> Array:
    """The derivative of the fixed effects' covariance by each covariance parameter."""
    fixed = point.panel.fixed
    lead = point.c[:, :fixed]
    slopes: Array = lead.T @ point.slopes.forms @ lead
    if not point.panel.clusters:
        return slopes
    reach = point.cross[fixed:] @ lead
    return np.concatenate([slopes, [reach.T @ reach]])


def kenward_roger_covariance(point: Point, weights: Array, *, linear: bool) -> Array:
    """The fixed effects' covariance, adjusted for the estimation of the covariance parameters."""
    panel, forms = point.panel, point.slopes.forms
    within = weights[: len(forms), : len(forms)]
    middle = point.derivatives.sandwiches(within, point.w)
    if not linear and (second := point.structure_derivatives[1]) is not None:
        middle = middle - np.tensordot(weights[: len(second), : len(second)], second, 2) / 4
    total = np.tensordot(point.weighted, panel.apply(middle, point.weighted), ([0, 1], [0, 1]))
    total = total[:-1, :-1] - (forms @ point.c @ np.tensordot(within, forms, 1)).sum(axis=0)
    lead = point.c[:, : panel.fixed]
    bias = lead.T @ total @ lead
    if panel.clusters:
        factor, inner = point.projected(point.c)
        reach = point.cross[panel.fixed :] @ lead
        mixed = lead.T @ np.tensordot(weights[-1, :-1], forms, 1) @ factor @ reach
        bias += mixed + mixed.T + weights[-1, -1] * reach.T @ inner @ reach
    return np.asarray(lead[: panel.fixed] + 2 * bias)


def empirical_covariance(point: Point) -> Array:
    """The sandwich estimator, with no small-sample correction, as in PROC MIXED."""
    influence = (point.u[:, None, :] @ point.panel.values)[:, 0, :-1] @ point.c
    return np.asarray(influence.T @ influence)
