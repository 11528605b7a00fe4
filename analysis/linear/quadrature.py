"""Maximum likelihood for a logit model with a random intercept, by adaptive Gauss-Hermite
quadrature. One point is Laplace's approximation.

The parameters are the coefficients and then the intercept's standard deviation. The likelihood is
symmetric in the latter, so a variance of zero is an ordinary optimum and needs no bound.
"""

from dataclasses import dataclass

import numpy as np

from adam.errors import Problem
from analysis.design import Array
from analysis.design.classes import Codes
from analysis.errors import FitError

_MAX_ITERATIONS = 100
_MAX_SD = 50  # on the logit scale, every subject's probability is then 0 or 1


def expit(eta: Array) -> Array:
    from scipy import special

    return np.asarray(special.expit(eta))


@dataclass(frozen=True, eq=False)
class Maximum:
    parameters: Array
    covariance: Array
    neg2_loglik: float
    iterations: int


def maximise(x: Array, y: Array, subject: Codes, points: int, start: Array) -> Maximum:
    """Newton's method on the exact gradient; the Hessian is that gradient's central difference."""
    likelihood = _Likelihood(x, y, subject, points)
    parameters = np.append(start, 1.0)
    value, gradient = likelihood(parameters)
    for iteration in range(_MAX_ITERATIONS):
        curvatures, axes = np.linalg.eigh(likelihood.information(parameters))
        step = axes @ (axes.T @ gradient / np.maximum(np.abs(curvatures), 1e-8))
        if gradient @ step < 1e-12 and curvatures[0] > 0:
            return Maximum(parameters, axes / curvatures @ axes.T, -2 * value, iteration)
        step *= min(1, 2 / max(np.abs(step).max(), 1e-300))
        for _ in range(30):
            trial, slope = likelihood(parameters + step)
            if trial >= value - 1e-13 * abs(value):
                break
            step /= 2
        else:
            break
        parameters, value, gradient = parameters + step, trial, slope
        if abs(parameters[-1]) > _MAX_SD:
            break
    raise FitError(
        Problem(
            "The fit did not converge: the likelihood has no maximum, as when few "
            "subjects have both outcomes.",
            remedy="Use fewer terms, or a model without the random intercept.",
        )
    )


class _Likelihood:
    def __init__(self, x: Array, y: Array, subject: Codes, points: int) -> None:
        order = np.argsort(subject, kind="stable")
        self.x, self.y, self.subject = x[order], y[order], subject[order]
        self.starts = np.flatnonzero(np.diff(self.subject, prepend=-1))
        self.nodes, weights = np.polynomial.hermite_e.hermegauss(points)
        self.log_weights = np.log(weights / weights.sum()) + self.nodes**2 / 2
        self.last_modes: Array = np.zeros(len(self.starts))

    def total(self, values: Array) -> Array:
        return np.add.reduceat(values, self.starts)

    def information(self, parameters: Array) -> Array:
        shifts = 1e-4 * np.eye(len(parameters))
        rows = np.array([self(parameters - h)[1] - self(parameters + h)[1] for h in shifts]) / 2e-4
        return np.asarray((rows + rows.T) / 2)

    def modes(self, eta: Array, sd: float) -> Array:
        """Each subject's most likely standardised intercept, by Newton steps within a bracket."""
        high = np.abs(sd) * np.bincount(self.subject) + 1
        low, modes, moved = -high, self.last_modes.clip(-high, high), 2 * high
        for _ in range(200):
            p = expit(eta + sd * modes[self.subject])
            slope = sd * self.total(self.y - p) - modes
            step = slope / (1 + sd**2 * self.total(p * (1 - p)))
            if np.abs(step).max() < 1e-9:
                break
            low, high = np.where(slope > 0, modes, low), np.where(slope < 0, modes, high)
            # Newton's method can swing from side to side here; bisect when it is not closing in.
            closing = (np.abs(step) < moved / 2) | (np.abs(step) < 1e-9)
            step = np.where(closing, step, (low + high) / 2 - modes)
            modes, moved = modes + step, np.abs(step)
        self.last_modes = modes + step
        return np.asarray(self.last_modes)

    def __call__(self, parameters: Array) -> tuple[float, Array]:
        """The log-likelihood and its gradient, allowing for the movement of the nodes."""
        eta, sd, of = self.x @ parameters[:-1], float(parameters[-1]), self.subject
        mode = self.modes(eta, sd)
        p = expit(eta + sd * mode[of])
        weight = p * (1 - p)
        skew = weight * (1 - 2 * p)
        weights, skews = self.total(weight), self.total(skew)
        curvature = 1 + sd**2 * weights
        width = curvature**-0.5

        nodes = mode[:, None] + width[:, None] * self.nodes
        linear = eta[:, None] + sd * nodes[of]
        softplus = np.logaddexp(0, linear)
        terms = self.total(self.y[:, None] * linear - softplus) - nodes**2 / 2 + self.log_weights
        integral = np.logaddexp.reduce(terms, axis=1)
        posterior = np.exp(terms - integral[:, None])

        errors = self.y[:, None] - np.exp(linear - softplus)
        scores = self.total(errors)
        pull = posterior * (sd * scores - nodes)
        by_curvature = -(1 / width + pull @ self.nodes) * width**3 / 2
        by_mode = (pull.sum(axis=1) + by_curvature * sd**3 * skews) / curvature
        by_eta = (posterior[of] * errors).sum(axis=1)
        by_eta += by_curvature[of] * sd**2 * skew - by_mode[of] * sd * weight
        by_sd = (
            (posterior * nodes * scores).sum()
            + by_mode @ (self.total(self.y - p) - sd * mode * weights)
            + by_curvature @ (2 * sd * weights + sd**2 * skews * mode)
        )
        return float((integral + np.log(width)).sum()), np.append(by_eta @ self.x, by_sd)
