"""Maximum likelihood by Newton's method, which tells a maximum from a likelihood that has none."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from adam.errors import Problem, some
from adam.frames.columns import show_value
from analysis.design import Array, Design, ModelTerm
from analysis.design.classes import combine
from analysis.errors import FitError

Evaluation = tuple[float, Array, Array]  # log likelihood, score, observed information
MAX_ITERATIONS = 100
SIMPLIFY = "Pool sparse levels, remove the term, or use an exact test."


@dataclass(frozen=True, eq=False)
class Basis:
    """Orthogonal columns `z` of mean square one, so that tolerances need not know the units.

    Parameters fitted to `z` are turned into the named coefficients by `back`.
    """

    z: Array
    back: Array
    labels: tuple[str, ...]
    spread: Array  # of each coefficient's column; 0 keeps it out of messages

    @classmethod
    def of(cls, x: Array, labels: Sequence[str]) -> "Basis":
        back = np.linalg.inv(np.linalg.qr(x, mode="r")) * np.sqrt(len(x))
        return cls(x @ back, back, tuple(labels), x.std(axis=0))

    def followed_by(self, back: Array, labels: Sequence[str], spread: Array) -> "Basis":
        """With further parameters after those of `z`."""
        corner = np.zeros((len(self.back), len(back)))
        joined = np.block([[self.back, corner], [corner.T, back]])
        return Basis(self.z, joined, (*self.labels, *labels), np.r_[self.spread, spread])

    def involved(self, direction: Array) -> str:
        sizes = np.abs(self.back @ direction) * self.spread
        named = np.flatnonzero(sizes > 0.05 * sizes.max())
        return some(self.labels[index] for index in named) or "the intercept"

    def covariance(self, own: NDArray[Any]) -> Array:
        return np.asarray(self.back @ own @ self.back.T)


def canonical_order(*columns: Any) -> Any:
    """An order of the records that makes sums the same to the last bit however they arrived."""
    return np.lexsort(np.column_stack(columns).T)


def maximise(
    evaluate: Callable[[Array], Evaluation], start: Array, basis: Basis, unbounded: str
) -> tuple[Array, float, Array]:
    """The estimates, the log likelihood there, and the information.

    `unbounded` says what it means, for this model, that an estimate runs off to infinity.
    """
    theta, (loglik, score, information), drifting = start, evaluate(start), 0
    for iteration in range(MAX_ITERATIONS):
        values, vectors = np.linalg.eigh(information)
        sizes = np.abs(values)  # keeps the step uphill where the likelihood is not concave
        if sizes.min() <= 1e-14 * sizes.max() or (not iteration and sizes.min() < 1e-9):
            flat = basis.involved(vectors[:, sizes.argmin()])
            if iteration:
                raise FitError(_no_estimate(flat, unbounded))
            raise FitError(
                Problem(
                    f"These records hold no information on {flat}.",
                    remedy="Remove it from the model.",
                )
            )
        step = vectors @ (score @ vectors / sizes)
        gain, length = score @ step, np.abs(step).max()
        # Near a maximum the steps shrink with the gain; on the way to infinity they do not.
        drifting = drifting + 1 if gain < 1e-7 and length > 1e-4 else 0
        if drifting == 4:
            raise FitError(_no_estimate(basis.involved(step), unbounded))
        if length < 1e-9 and values.min() > 0:
            return theta, loglik, information
        step *= min(1.0, 5 / length) if length else 1.0
        for _ in range(40):
            with np.errstate(all="ignore"):
                trial = evaluate(theta + step)
            finite = all(np.isfinite(part).all() for part in trial)
            if finite and trial[0] >= loglik - 1e-11 * (1 + abs(loglik)):
                break
            step /= 2
        else:
            break
        theta, (loglik, score, information) = theta + step, trial
    cause = f"The model did not converge: the estimate of {basis.involved(step)} was still moving."
    raise FitError(Problem(cause, remedy=f"The usual cause is that {unbounded} {SIMPLIFY}"))


def _no_estimate(terms: str, why: str) -> Problem:
    return Problem(f"There is no finite estimate of {terms}: {why}", remedy=SIMPLIFY)


def refuse_levels_without(design: Design, outcomes: dict[str, Any]) -> None:
    """Stop at each level or cell of the model that lacks one of these outcomes altogether."""
    problems = []
    reported: list[ModelTerm] = []
    for term in design.terms:
        if term.covariates or any(term.contains(other) for other in reported):
            continue
        factors = [design.factors[name] for name in term.classes]
        cell, examples = combine([factor.codes for factor in factors], design.n_used)
        for outcome, flags in outcomes.items():
            rows = examples[np.bincount(cell, flags) == 0]
            if not len(rows):
                continue
            if not factors:
                raise FitError(f"The {design.n_used:,} records analysed have no {outcome}.")
            places = some(
                " ".join(f"{f.name}={show_value(f.levels[f.codes[row]])}" for f in factors)
                for row in rows
            )
            cause = f"{term.name} has no finite estimate (separation): no {outcome} at {places}."
            problems.append(Problem(cause, remedy=SIMPLIFY))
            reported.append(term)
    FitError.raise_any(problems)
