"""Seeded multiple imputation of a repeated measure, as PROC MI does it, on long data."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Literal, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from adam.errors import DataError, DefinitionError, Problem, some
from adam.frames.columns import require, show_records, show_value
from adam.frames.noise import without_noise
from analysis.design import Array, Factor, as_factor, build_design, parse_formula
from analysis.design.algebra import independent_columns, triangular_root
from analysis.design.classes import Codes, is_class
from analysis.errors import FitError
from analysis.linear.draws import Chain, monotone_draw
from analysis.linear.grouping import ORDER_THE_VISITS, make_grouping
from analysis.linear.options import unknown

Method = Literal["auto", "monotone", "mcmc"]


@dataclass(frozen=True, eq=False)
class Imputations:
    """Completed datasets; iterate to get each.

    `data` has a record per subject and visit, with the response as observed. `values` has a row
    per imputation and a column per record that `imputed` marks.
    """

    response: str
    method: str
    seed: int
    warnings: tuple[str, ...]
    data: pd.DataFrame = field(repr=False)
    imputed: NDArray[np.bool_] = field(repr=False)
    values: Array = field(repr=False)

    def __len__(self) -> int:
        return len(self.values)

    def __iter__(self) -> Iterator[pd.DataFrame]:
        for drawn in self.values:
            response = self.data[self.response].to_numpy(dtype=float, copy=True)
            response[self.imputed] = drawn
            yield self.data.assign(**{self.response: response})


def impute(
    data: pd.DataFrame,
    formula: str,
    *,
    subject: str,
    visit: str,
    seed: int,
    imputations: int = 25,
    method: Method = "auto",
    burn_in: int = 200,
    thin: int = 100,
) -> Imputations:
    """Impute the response at every visit of every subject in the data, assuming MAR.

    In `AVAL ~ BASE + SITEID`, the terms describe subjects and get their own coefficients at each
    visit; the other visits are always predictors. "auto" is regression if the missing values are
    monotone, and otherwise MCMC. A missed visit may be a missing value or an absent record.
    """
    parsed = parse_formula(formula)
    problems = unknown("method", method, get_args(Method))
    least = {"imputations": 2, "burn_in": 1, "thin": 1, "seed": 0}
    for (name, bound), value in zip(least.items(), (imputations, burn_in, thin, seed), strict=True):
        if not isinstance(value, int | np.integer) or value < bound:
            problems.append(Problem(f"{name} must be a whole number, at least {bound}."))
    if parsed.response is None or visit in parsed.predictors:
        problems.append(
            Problem(f"Write the formula as RESPONSE ~ terms, without {visit}: it is implied.")
        )
    DefinitionError.raise_any(problems)
    response = str(parsed.response)
    require(data, [*parsed.variables, subject, visit])
    if is_class(data[response]):
        raise DefinitionError(f"Only a numeric response can be imputed, and {response} is not.")

    design = build_design(data, replace(parsed, response=None), also=[subject, visit])
    if design.n_excluded:
        needed = [subject, visit, *parsed.predictors]
        raise DataError(
            f"Imputation needs {some(needed, 12)} on every record, unlike "
            f"{show_records(data[~design.used], needed)}. Fill them in, or leave the subjects out."
        )
    grouping = make_grouping(data, design, subject, visit, None)
    subjects, visits = as_factor(data[subject]), as_factor(data[visit])
    grid, first = _every_visit(data, subjects, visits, parsed.predictors, response)
    y = without_noise(grid[response].to_numpy(dtype=float)).reshape(len(first), -1)
    if np.isinf(y).any():
        raise DataError(f"{response} is infinite in {show_records(grid[np.isinf(y).ravel()])}.")
    x, root = np.linalg.qr(design.x[first])
    x = x * np.sign(np.diag(root))  # QR leaves the signs open, and the draws must not hang on them

    missing = np.isnan(y)
    returning = (missing[:, :-1] & ~missing[:, 1:]).any(axis=1)
    doubt = f"{grouping.doubtful_order} {ORDER_THE_VISITS}" if grouping.doubtful_order else ""
    if method == "monotone" and returning.any():
        names = some(show_value(subjects.levels[index]) for index in np.flatnonzero(returning))
        raise DataError(
            f"The missing values are not monotone: {subject} {names} came back after a missed "
            f"visit. Use method mcmc. {doubt}".rstrip()
        )
    chosen = "mcmc" if method == "mcmc" or returning.any() else "monotone"
    _check_support(x, y, response, visits)
    rng = np.random.default_rng(seed)
    warnings = design.warnings
    # The order decides which method "auto" takes, as well as the order of the regressions.
    if doubt and method != "mcmc" and missing.any():
        warnings += (doubt,)
    if not missing.any():
        draws = [y] * imputations
        warnings += (f"No value of {response} is missing, so all the datasets are the same.",)
    elif chosen == "monotone":
        draws = [monotone_draw(x, y, rng) for _ in range(imputations)]
    else:
        draws, notes = _mcmc(Chain(x, y), rng, imputations, burn_in, thin)
        warnings += notes
    values = np.array([draw[missing] for draw in draws])
    return Imputations(response, chosen, seed, warnings, grid, missing.ravel(), values)


def _mcmc(
    chain: Chain, rng: np.random.Generator, imputations: int, burn_in: int, thin: int
) -> tuple[list[Array], tuple[str, ...]]:
    singular = FitError(
        Problem(
            "The imputation model's covariance tends to a singular matrix: too few "
            "subjects have the visits together.",
            remedy="Use fewer terms or visits.",
        )
    )
    try:
        converged = chain.start_at_maximum_likelihood()
        draws = list(islice(chain.run(rng, burn_in, thin), imputations))
    except np.linalg.LinAlgError:
        raise singular from None
    if not (np.diag(chain.precision) * np.nanvar(chain.y, axis=0)).max() < 1e10:
        raise singular
    slow = "EM did not converge in 200 iterations, so the chain may mix slowly. Raise thin."
    return draws, () if converged else (slow,)


def _every_visit(
    data: pd.DataFrame, subjects: Factor, visits: Factor, covariates: tuple[str, ...], response: str
) -> tuple[pd.DataFrame, Codes]:
    """A record per subject and visit, and one input record of each subject.

    An added record gets the variables that are constant within every subject, or every visit.
    """
    shape = len(subjects.levels), len(visits.levels)
    source = np.full(shape, -1)
    source[subjects.codes, visits.codes] = np.arange(len(data))
    of_subject, of_visit = source.max(axis=1), source.max(axis=0)
    columns, changing = {}, []
    for name, values in data.reset_index(drop=True).items():
        codes = as_factor(values).codes if name in covariates else pd.factorize(values)[0]
        rows = source
        if name != response and (codes == codes[of_subject][subjects.codes]).all():
            rows = np.broadcast_to(of_subject[:, None], shape)
        elif name in covariates:
            changing.append(name)
        elif name != response and (codes == codes[of_visit][visits.codes]).all():
            rows = np.broadcast_to(of_visit, shape)
        if name == visits.name:
            rows = np.broadcast_to(of_visit, shape)
        columns[name] = values.reindex(rows.ravel()).reset_index(drop=True)
    if changing:
        raise DataError(
            f"{some(changing)} changes within a subject, but the terms of an imputation model "
            "must have one value per subject."
        )
    return pd.DataFrame(columns), of_subject


def _check_support(x: Array, y: Array, response: str, visits: Factor) -> None:
    """Those seen at a visit must support its regression on the terms and earlier visits."""
    seen = ~np.isnan(y)
    if seen.all():
        return
    names = [f"{visits.name} {show_value(level)}" for level in visits.levels]
    problems = []
    for index, name in enumerate(names):
        rows, needed = seen[:, index], x.shape[1] + index + 1
        if rows.sum() < needed:
            cause = f"{rows.sum()} subjects have {response}, and the imputation needs {needed}."
            problems.append(Problem(cause, name, "Use fewer terms or visits."))
            continue
        earlier = np.flatnonzero(seen[rows, : index + 1].all(axis=0))
        kept = independent_columns(triangular_root(np.hstack([x[rows], y[rows][:, earlier]])))[0]
        if len(independent_columns(triangular_root(x[rows]), np.ones(x.shape[1]))[0]) < x.shape[1]:
            cause = f"No subject at some level of a term has {response}, so it cannot be imputed."
            problems.append(Problem(cause, name, "Pool sparse levels, or use fewer terms."))
        elif len(kept) < x.shape[1] + len(earlier):
            cause = f"{response} is constant, or one visit follows exactly from the others."
            problems.append(Problem(cause, name, "Leave out that visit, such as the baseline."))
        elif apart := [names[other] for other in np.flatnonzero(~seen[rows, :index].any(axis=0))]:
            problems.append(Problem(f"No subject seen here was seen at {some(apart)}.", name))
    FitError.raise_any(problems)
