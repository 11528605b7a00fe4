"""Newton's method on the covariance parameters, with Fisher scoring far from the optimum."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from adam.errors import Problem, some
from analysis.design import Array
from analysis.errors import FitError
from analysis.linear.likelihood import Likelihood, Point

_MAX_ITERATIONS = 200
_MAX_HALVINGS = 30
# g'H^-1 g is twice the fall in -2 log-likelihood that is still to be had.
_CONVERGED = 1e-11
_CONVERGED_TO_ROUNDING = 1e-6
_NEARLY = 1e-2
# The fewer the subjects, the likelier are several optima, and the less a further start costs.
_STARTS_BY_SUBJECTS = ((40, 8), (200, 3))
# Each further start: correlation, the random intercept's share, and whether variances are equal.
_FURTHER_STARTS = (
    (0.1, 0.02, False),
    (0.7, 0.7, False),
    (-0.6, 0.3, False),
    (0.95, 0.02, True),
    (0.0, 0.95, True),
    (0.0, 0.0, True),
    (-0.6, 0.7, True),
)


@dataclass(frozen=True, eq=False)
class Optimum:
    point: Point
    free: NDArray[np.bool_]  # false for a variance that rests on zero
    iterations: int

    @property
    def parameter_covariance(self) -> Array:
        """The inverse of the observed information, with zeros for what is not free."""
        block = np.ix_(self.free, self.free)
        hessian = self.point.slopes.hessian
        scale = np.sqrt(np.outer(self.point.slopes.size, self.point.slopes.size))[block]
        covariance = np.zeros_like(hessian)
        covariance[block] = 2 * np.linalg.inv(hessian[block] / scale) / scale
        return covariance


def optimise(model: Likelihood, start: Array | None = None) -> Optimum:
    """The minimum of -2 log-likelihood: zero gradient, positive definite Hessian. Or FitError."""
    found: list[Optimum] = []
    failures: list[FitError] = []
    subjects = len(model.panel.pattern)
    wanted = next((n for most, n in _STARTS_BY_SUBJECTS if subjects <= most and start is None), 1)
    for point in _starts(model, start):
        try:
            found.append(_descend(point, found))
        except FitError as failure:
            if not failures:
                _check_identified(model)
            failures.append(failure)
        if len(found) + len(failures) >= (wanted if found else max(wanted, 3)):
            break
    if not found:
        raise failures[0]
    lowest = min(optimum.point.value for optimum in found)
    best = next(optimum for optimum in found if optimum.point.value < lowest + 1e-7)
    if _weakest(best.point)[0] < 1e-7:
        _check_identified(model)
    return best


def _starts(model: Likelihood, given: Array | None) -> Iterator[Point]:
    """The covariance of the least-squares residuals; then a spread of others."""
    if given is not None and (point := model.at(given)):
        yield point
    observed = _residual_covariance(model)
    for shrinkage in (0, 0.02, 0.1, 0.3, 0.6, 1):
        target = (1 - shrinkage) * observed + shrinkage * np.diag(np.diag(observed))
        if point := _near(model, target, share=0.3):
            yield point
            break
    sd = np.sqrt(np.diag(observed))
    for rho, share, equal in _FURTHER_STARTS:
        scale = np.mean(sd**2) if equal else np.outer(sd, sd)
        if point := _near(model, scale * _decaying(len(sd), rho), share):
            yield point


def _residual_covariance(model: Likelihood) -> Array:
    panel = model.panel
    residuals = panel.values[:, :, -1]
    covariance = residuals.T @ residuals / np.maximum(panel.together, 1)
    np.fill_diagonal(covariance, np.maximum(np.diag(covariance), 1e-10 * covariance.max()))
    return np.asarray(covariance)


def _decaying(size: int, rho: float) -> Array:
    return np.asarray(rho ** np.abs(np.subtract.outer(range(size), range(size))))


def _near(model: Likelihood, target: Array, share: float) -> Point | None:
    """A point near the target, which gives `share` of the variance to any random intercept."""
    panel = model.panel
    if not panel.has_intercept:
        return model.at(model.structure.nearest(target, panel.together))
    theta = model.structure.nearest((1 - share) * target, panel.together)
    return model.at(np.append(theta, share * np.diag(target).min()))


def _descend(point: Point, known: Sequence[Optimum]) -> Optimum:
    model = point.model
    previous = np.inf
    for iteration in range(_MAX_ITERATIONS):
        slopes = point.slopes
        free = np.ones(len(point.theta), dtype=bool)
        on_bound = model.panel.has_intercept and point.theta[-1] == 0
        if on_bound and slopes.gradient[-1] >= 0:
            free[-1] = False
        newton, scoring = (_step(point, m, free) for m in (slopes.hessian, slopes.expected))
        if newton is not None:
            remaining = float(-slopes.gradient @ newton)
            if remaining < _CONVERGED or previous <= remaining < _CONVERGED_TO_ROUNDING:
                return Optimum(point, free, iteration)
            for optimum in known if remaining < _NEARLY else ():
                # The last steps towards an optimum that is already known would tell nothing new.
                gap = point.theta + newton - optimum.point.theta
                if optimum.free.all() and free.all() and gap @ slopes.hessian @ gap < _NEARLY**2:
                    return optimum
            previous = remaining
        far = scoring is not None and -slopes.gradient @ scoring > max(1, len(free) / 4)
        step = scoring if far or newton is None else newton
        if step is not None and on_bound and step[-1] < 0:
            free[-1] = False
            step = _step(point, slopes.expected, free)
        if step is None or (better := _shorten(point, step)) is None:
            break
        point = better
    raise FitError(_why_not_converged(point))


def _step(point: Point, curvature: Array, free: NDArray[np.bool_]) -> Array | None:
    """-H^-1 g over the free parameters, or None unless H is positive definite."""
    if not (point.slopes.size[free] > 0).all():
        return None
    scale = np.sqrt(point.slopes.size[free])
    scaled = curvature[np.ix_(free, free)] / np.outer(scale, scale)
    step = np.zeros(len(free))
    try:
        np.linalg.cholesky(scaled)
        step[free] = -np.linalg.solve(scaled, point.slopes.gradient[free] / scale) / scale
    except np.linalg.LinAlgError:
        return None
    return step


def _shorten(point: Point, step: Array) -> Point | None:
    """Halve the step until the covariance is positive definite and the likelihood no worse."""
    panel = point.panel
    rounding = 1e-12 * (abs(point.value) + panel.records)
    reach = np.inf  # how much of the step brings a random intercept's variance to zero
    if panel.has_intercept and step[-1] < 0:
        reach = point.theta[-1] / -step[-1]
    length = min(1.0, reach)
    for _ in range(_MAX_HALVINGS):
        theta = point.theta + length * step
        if length == reach:
            theta[-1] = 0
        trial = point.model.at(theta)
        if trial and trial.value <= point.value + rounding:
            return trial
        length /= 2
    return None


def _weakest(point: Point) -> tuple[float, Array]:
    """The least information in any direction of the parameters, and that direction."""
    scale = np.sqrt(np.where(point.slopes.size > 0, point.slopes.size, 1))
    values, vectors = np.linalg.eigh(point.slopes.expected / np.outer(scale, scale))
    weak = vectors[:, values <= max(values[0], 1e-9)]
    return float(values[0]), np.linalg.norm(weak, axis=1)


def _check_identified(model: Likelihood) -> None:
    """Judged at a well-conditioned covariance, where lost rank is the design's doing."""
    variance = np.diag(_residual_covariance(model)).mean()
    size = model.panel.values.shape[1]
    # Unequal variances, because equal ones can hide a parameter that is identified elsewhere.
    sd = np.sqrt(variance * np.linspace(1, 2, size))
    if point := _near(model, np.outer(sd, sd) * _decaying(size, 0.4), share=0.3):
        least, direction = _weakest(point)
        if least < 1e-9:
            names = [name for name, part in zip(model.names, direction, strict=True) if part > 1e-3]
            raise FitError(
                Problem(
                    "These data and fixed effects do not identify the covariance parameters "
                    f"{some(names)}.",
                    remedy="Use a simpler covariance, or fewer fixed or random effects.",
                )
            )


def _why_not_converged(point: Point) -> Problem:
    panel = point.panel
    # Each visit's variance given the earlier ones, over the typical variance.
    conditional = np.diagonal(point.roots, axis1=1, axis2=2)[panel.observed > 0] ** 2
    singular = conditional.min() < 1e-4 * np.diag(_residual_covariance(point.model)).mean()
    reason = (
        "the covariance matrix tends to a singular one, as it does when a visit has too few "
        "subjects, does not vary, or follows exactly from other visits"
        if singular
        else "no maximum of the likelihood was found"
    )
    return Problem(f"The fit did not converge: {reason}.", remedy="Use a simpler covariance.")
