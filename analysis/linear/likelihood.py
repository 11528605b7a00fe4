"""-2 log-likelihood of a linear mixed model, with its analytic gradient and Hessian.

Notation, as in docs/statistics/mmrm.md: W is the inverse covariance of a subject, D_k its
derivative by parameter k, U = W X, u = W r, and C the inverse of the sum of X'W X. A random
intercept that spans subjects adds its columns Z to X with a ridge, as in Henderson's equations.
"""

from dataclasses import dataclass
from functools import cached_property
from math import prod

import numpy as np

from analysis.design import Array
from analysis.linear.panel import Panel
from analysis.linear.structures import Structure


@dataclass(frozen=True, eq=False)
class Likelihood:
    panel: Panel
    structure: Structure
    reml: bool

    @property
    def names(self) -> tuple[str, ...]:
        return self.structure.names + ("Intercept",) * self.panel.has_intercept

    def at(self, theta: Array) -> "Point | None":
        """The likelihood here, or None if some subject's covariance is not positive definite."""
        try:
            point = Point(self, theta)
        except np.linalg.LinAlgError:
            return None
        return point if np.isfinite(point.value) else None


@dataclass(frozen=True, eq=False)
class Slopes:
    """Derivatives of -2 log-likelihood by the covariance parameters."""

    gradient: Array
    hessian: Array
    expected: Array  # the Hessian's expectation, for Fisher scoring
    size: Array  # its diagonal if the fixed effects were known, to judge what is small
    forms: Array  # the sum of U' D_k U, for each parameter within subjects


class Point:
    """The model at one value of the covariance parameters, with the fixed effects profiled out."""

    def __init__(self, model: Likelihood, theta: Array) -> None:
        self.model, self.theta = model, theta
        panel = self.panel = model.panel
        self.own = theta[: len(model.structure.names)]
        self.sigma = model.structure.matrix(self.own)
        blocks = self.sigma * panel.pairs + np.eye(len(self.sigma)) * (1 - panel.observed[:, None])
        if panel.loading is not None:
            blocks += theta[-1] * self._intercept_derivative
        if not np.isfinite(blocks).all():
            raise np.linalg.LinAlgError
        self.roots: Array = np.asarray(np.linalg.cholesky(blocks))
        self.w = np.linalg.inv(blocks) * panel.pairs
        self.weighted = panel.apply(self.w, panel.values)
        cross = _rows(panel.values).T @ _rows(self.weighted)
        self.cross = (cross + cross.T)[:-1, :-1] / 2

        # Scaling Z by the standard deviation keeps the equations valid at a variance of zero.
        fixed = panel.fixed
        random = np.arange(len(self.cross)) >= fixed
        sd = np.where(random, np.sqrt(theta[-1]) if panel.clusters else 1, 1)
        scale = np.outer(sd, sd)
        equations = self.cross * scale + np.diag(random)
        self.c = np.linalg.inv(equations) * scale
        self.solution = self.c @ cross[:-1, -1]
        # ML integrates out only the random columns; REML, the fixed ones too.
        inner = slice(0 if model.reml else fixed, None)
        self.c_trace = np.zeros_like(self.c)
        self.c_trace[inner, inner] = np.linalg.inv(equations[inner, inner]) * scale[inner, inner]
        self.value = float(
            panel.counts @ _log_determinant(self.roots)
            + _log_determinant(np.linalg.cholesky(equations[inner, inner]))
            + cross[-1, -1]
            - self.solution @ cross[:-1, -1]
            + (panel.records - fixed * model.reml) * np.log(2 * np.pi)
        )

    @cached_property
    def u(self) -> Array:
        """Subject, visit: the residuals multiplied by the inverse covariance."""
        return self.residuals_of(self.weighted)

    def residuals_of(self, values: Array) -> Array:
        flat = _rows(values) @ np.append(-self.solution, 1)
        return np.asarray(flat.reshape(values.shape[:2]))

    @cached_property
    def structure_derivatives(self) -> tuple[Array, Array | None]:
        return self.model.structure.derivatives(self.own)

    @property
    def _intercept_derivative(self) -> Array:
        assert self.panel.loading is not None
        return self.panel.loading[:, :, None] * self.panel.loading[:, None, :]

    @cached_property
    def derivatives(self) -> "_Shared | _ByPattern":
        """The D_k, held in the form that makes sums over subjects cheaper."""
        first = self.structure_derivatives[0]
        if self.panel.loading is None and len(first) > 2:
            visits, columns = self.weighted.shape[1:]
            if visits * columns < 4 * len(first) * (visits + columns) and visits <= 50:
                return _Shared(self.panel, first)
        each = [np.broadcast_to(d, self.w.shape) for d in first]
        if self.panel.loading is not None:
            each.append(self._intercept_derivative)
        return _ByPattern(self.panel, np.array(each).reshape(len(each), *self.w.shape))

    @cached_property
    def slopes(self) -> Slopes:
        panel, d, w, u = self.panel, self.derivatives, self.w, self.u
        leverage = panel.squares(self.weighted, np.pad(self.c_trace, (0, 1)))
        squares = panel.squares(u[:, :, None], np.eye(1))
        precision: Array = w * panel.counts[:, None, None]
        slope = precision - leverage - squares

        forms = d.forms(self.weighted)
        pulls = (forms @ np.append(-self.solution, 1))[:, :-1]  # the sum of U' D_k u
        forms = forms[:, :-1, :-1]
        turned = self.c_trace @ forms
        known = d.traces(precision, w)
        expected = (
            known - 2 * d.traces(leverage, w) + _flat(turned) @ _flat(turned.swapaxes(1, 2)).T
        )
        hessian = 2 * (d.traces(squares, w) - pulls @ self.c @ pulls.T) - expected
        if (second := self.structure_derivatives[1]) is not None:
            hessian[: len(second), : len(second)] += np.tensordot(second, slope.sum(axis=0), 2)
        slopes = Slopes(d.inner(slope), hessian, expected, np.diag(known), forms)
        return self._with_cluster(slopes, pulls) if panel.clusters else slopes

    def projected(self, c: Array) -> tuple[Array, Array]:
        """F with P Z = U F, and Z'P Z, where P = W - U c U'."""
        random = slice(self.panel.fixed, None)
        factor = np.eye(len(c))[:, random] - c @ self.cross[:, random]
        return factor, self.cross[random] @ factor

    def _with_cluster(self, within: Slopes, pulls: Array) -> Slopes:
        """Add the variance of the intercept that spans subjects, whose D is Z Z'."""
        random = slice(self.panel.fixed, -1)
        score = self.u.ravel() @ _rows(self.panel.values)[:, random]
        factor, inner = self.projected(self.c_trace)
        expected = np.append(_flat(within.forms) @ (factor @ factor.T).ravel(), (inner**2).sum())
        factor, full_inner = self.projected(self.c)
        observed = np.append(pulls @ factor @ score, score @ full_inner @ score)
        return Slopes(
            np.append(within.gradient, np.trace(inner) - score @ score),
            _bordered(within.hessian, 2 * observed - expected),
            _bordered(within.expected, expected),
            np.append(within.size, self._cluster_size),
            within.forms,
        )

    @property
    def _cluster_size(self) -> float:
        """Z'V^-1 Z squared, roughly: what the cluster variance's information is judged by."""
        precision = np.diag(self.cross)[self.panel.fixed :]
        return float(((precision / (1 + self.theta[-1] * precision)) ** 2).sum())


@dataclass(frozen=True, eq=False)
class _Shared:
    """Many D_k, the same for all subjects: sum Kronecker products first, then apply the D_k."""

    panel: Panel
    d: Array

    def inner(self, a: Array) -> Array:
        """The sum over patterns of tr(A D_k)."""
        return np.asarray(_flat(self.d) @ a.sum(axis=0).ravel())

    def traces(self, a: Array, w: Array) -> Array:
        """The sum over patterns of tr(A D_k W D_l)."""
        kronecker = _regroup(_flat(a).T @ _flat(w), *a.shape[1:], *w.shape[1:])
        return np.asarray(_flat(self.d) @ kronecker @ _flat(self.d).T)

    def forms(self, u: Array) -> Array:
        """The sum over subjects of U' D_k U."""
        _, visits, columns = u.shape
        flat = _flat(u)
        moments = _regroup(flat.T @ flat, visits, columns, visits, columns)
        return np.asarray(_flat(self.d) @ moments).reshape(-1, columns, columns)

    def sandwiches(self, weights: Array, w: Array) -> Array:
        """For each pattern, the sum of weights_kl D_k W D_l."""
        kernel = _regroup(_flat(self.d).T @ weights @ _flat(self.d), *w.shape[1:], *w.shape[1:])
        return np.asarray(_flat(w) @ kernel).reshape(w.shape)


@dataclass(frozen=True, eq=False)
class _ByPattern:
    """The same sums for a few D_k, which may differ between patterns."""

    panel: Panel
    d: Array

    def inner(self, a: Array) -> Array:
        return _flat(self.d) @ a.ravel()

    def traces(self, a: Array, w: Array) -> Array:
        return _flat(a @ self.d) @ _flat(self.d @ w).T

    def forms(self, u: Array) -> Array:
        each = [_rows(u).T @ _rows(self.panel.apply(d, u)) for d in self.d]
        return np.array(each).reshape(len(each), u.shape[2], u.shape[2])

    def sandwiches(self, weights: Array, w: Array) -> Array:
        return np.asarray((self.d @ w @ np.tensordot(weights, self.d, 1)).sum(axis=0))


def _flat(array: Array) -> Array:
    return array.reshape(len(array), prod(array.shape[1:]))


def _rows(array: Array) -> Array:
    return array.reshape(-1, array.shape[-1])


def _regroup(matrix: Array, a: int, b: int, c: int, d: int) -> Array:
    """From rows (a, b) and columns (c, d) to rows (a, c) and columns (b, d)."""
    return matrix.reshape(a, b, c, d).swapaxes(1, 2).reshape(a * c, b * d)


def _log_determinant(roots: Array) -> Array:
    return np.asarray(2 * np.log(np.diagonal(roots, axis1=-2, axis2=-1)).sum(axis=-1))


def _bordered(matrix: Array, edge: Array) -> Array:
    grown = np.pad(matrix, (0, 1))
    grown[-1] = grown[:, -1] = edge
    return grown
