"""The design matrix in SAS's GLM coding: a column per level, aliased columns set aside."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types

from adam.errors import DataError, DefinitionError, Problem, some, suggest
from adam.frames.columns import require, show_records, show_value
from adam.frames.noise import without_noise
from analysis.design.algebra import Array, independent_columns, triangular_root
from analysis.design.aliasing import diagnose_aliasing
from analysis.design.classes import Codes, Factor, ModelTerm, as_factor, combine, is_class
from analysis.design.formula import Formula, distinct, parse_formula
from analysis.design.levels import spelling_warnings
from analysis.design.parameters import pooled_parameters
from analysis.errors import FitError

IDENTIFYING = ("USUBJID", "PARAMCD")
"""The variables that are kept beside a model's own, for its messages."""


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """The records a model uses, and their design matrix `x`, which has full column rank.

    Linear functions are written on all the columns of the GLM coding; `reduce` turns them into
    functions of the coefficients of `x`.
    """

    formula: Formula
    records: pd.DataFrame  # the rows used, with the variables used
    required: tuple[str, ...]  # the variables of which a row needs a value to be used
    used: NDArray[np.bool_]  # over the rows of the input
    eligible: NDArray[np.bool_]  # rows that lack nothing, or only the response
    factors: Mapping[str, Factor]
    covariates: Mapping[str, Array]
    terms: tuple[ModelTerm, ...]
    x: Array
    labels: tuple[str, ...]  # of the columns of x
    kept: Codes  # where the columns of x stand among all columns
    root: Array  # R'R is the cross-product of all columns
    general_form: Array  # its rows span the estimable functions
    warnings: tuple[str, ...]

    @property
    def n_used(self) -> int:
        return len(self.x)

    @property
    def n_excluded(self) -> int:
        return len(self.used) - len(self.x)

    @property
    def effects(self) -> tuple[ModelTerm, ...]:
        """The terms other than the intercept."""
        return tuple(term for term in self.terms if term.classes or term.covariates)

    @cached_property
    def units(self) -> Array:
        """For every column, a power of two near the size of its term's covariates, or else 1.

        A tolerance applied to columns divided by these is the same in any unit of measurement.
        """
        units = np.ones(self.root.shape[1])
        for term in self.terms:
            if term.covariates:
                values = np.prod([self.covariates[name] for name in term.covariates], axis=0)
                units[term.columns] = np.ldexp(1.0, np.frexp(np.abs(values).max())[1])
        return units

    def response(self) -> Array:
        """The response, which must be numeric."""
        if self.formula.response is None:
            raise DefinitionError("The formula has no response. Write it as RESPONSE ~ terms.")
        values = self.records[self.formula.response]
        if is_class(values) and types.infer_dtype(values) != "boolean":
            raise DefinitionError(f"The response {values.name} must be numeric, but is not.")
        return _numbers(self.records, self.formula.response)

    def reduce(self, functions: Array) -> tuple[Array, NDArray[np.bool_]]:
        """Rows over all columns as rows over those of `x`, and whether each is estimable."""
        reduced = functions[:, self.kept]
        gap = np.abs(functions - reduced @ self.general_form)
        size = np.abs(functions) + np.abs(reduced) @ np.abs(self.general_form)
        largest = np.abs(functions / self.units).max(axis=1, keepdims=True, initial=0)
        floor = 1e-10 * largest * self.units
        return reduced, (gap <= 1e-7 * size + floor).all(axis=1)

    def term_of(self, classes: Iterable[str]) -> ModelTerm | None:
        """The term made of just these class variables, if the model has it."""
        wanted = set(classes)
        return next((t for t in self.terms if set(t.classes) == wanted and not t.covariates), None)

    def columns_of(self, term: ModelTerm) -> Codes:
        """The columns of `x` that belong to a term."""
        return np.flatnonzero((self.kept >= term.columns.start) & (self.kept < term.columns.stop))


def build_design(
    data: pd.DataFrame,
    formula: str | Formula,
    *,
    reference: Mapping[str, Any] | None = None,
    also: Iterable[str] = (),
    absorb_intercept: bool = False,
) -> Design:
    """Code the records that have every variable of the formula and of `also`.

    `reference` names the level whose coefficient is zero; by default it is the last, as in SAS.
    `absorb_intercept` codes as if there were an intercept but leaves it out of `x`, for a model
    whose baseline hazard or thresholds take its place.
    """
    parsed = parse_formula(formula) if isinstance(formula, str) else formula
    names = list(dict.fromkeys([*parsed.variables, *also]))
    require(data, names)
    if repeated := [name for name in names if data.columns.tolist().count(name) > 1]:
        raise DataError(f"The data have more than one column named {some(repeated)}.")
    coded = {n: as_factor(data[n]) for n in names if n in parsed.classes or is_class(data[n])}
    present = {n: coded[n].codes >= 0 if n in coded else data[n].notna().to_numpy() for n in names}
    eligible = np.ones(len(data), dtype=bool)
    for name in names:
        if name != parsed.response:
            eligible &= present[name]
    used = eligible & present[parsed.response] if parsed.response else eligible
    if not used.any():
        empty = [name for name in names if len(data) and not present[name].any()]
        detail = f"Always missing: {some(empty)}." if empty else ""
        raise FitError(
            Problem(f"No record has a value for each of {some(names, 12)}.", remedy=detail)
        )

    shown = dict.fromkeys([*names, *(name for name in IDENTIFYING if name in data)])
    records = data[list(shown)] if used.all() else data.loc[used, list(shown)]
    factors = {n: coded[n].take(used) for n in parsed.predictors if n in coded}
    covariates = {n: _numbers(records, n) for n in parsed.predictors if n not in coded}
    intercept = parsed.intercept or absorb_intercept
    terms, full = _code(parsed, intercept, factors, covariates, reference or {}, len(records))

    root = triangular_root(full)
    independent, basis = independent_columns(root)
    general_form = np.linalg.solve(basis.T @ root[:, independent], basis.T @ root).astype(float)
    lengths = np.linalg.norm(root, axis=0)
    general_form[np.abs(general_form) * lengths[independent, None] < 1e-9 * lengths] = 0
    labels = [label for term in terms for label in _labels(term, factors)]
    warnings = diagnose_aliasing(terms, factors, independent, general_form)
    for name, factor in coded.items():
        warnings += spelling_warnings(name, factor.levels)
    warnings += pooled_parameters(records, names)
    kept = np.array(independent[absorb_intercept:], dtype=np.intp)
    return Design(
        formula=parsed,
        records=records,
        required=tuple(names),
        used=used,
        eligible=eligible,
        factors=factors,
        covariates=covariates,
        terms=terms,
        x=full.take(kept, axis=1),
        labels=tuple(labels[index] for index in kept),
        kept=kept,
        root=root,
        general_form=general_form[absorb_intercept:],
        warnings=warnings,
    )


def _numbers(records: pd.DataFrame, name: str) -> Array:
    values = records[name]
    if values.dtype.kind in "mM":
        raise DefinitionError(f"{name} is a date or time. Derive a number from it, such as a day.")
    numbers: Array = values.to_numpy(dtype=float)
    if (infinite := np.isinf(numbers)).any():
        raise DataError(f"{name} is infinite in {show_records(records[infinite], [name])}.")
    return without_noise(numbers)


def _code(
    formula: Formula,
    intercept: bool,
    factors: Mapping[str, Factor],
    covariates: Mapping[str, Array],
    reference: Mapping[str, Any],
    size: int,
) -> tuple[tuple[ModelTerm, ...], Array]:
    DefinitionError.raise_any(
        Problem(
            f"{name} is not a class variable of the model.", "reference", suggest(name, factors)
        )
        for name in reference
        if name not in factors
    )
    order = {name: factor.codes for name, factor in factors.items()}
    for name, level in reference.items():
        is_reference = order[name] == factors[name].position(level)
        order[name] = np.where(is_reference, len(factors[name].levels), order[name])

    # A class variable crossed with itself is itself; a covariate is squared, as in SAS.
    written = distinct(
        [
            tuple(n for i, n in enumerate(term) if n in covariates or n not in term[:i])
            for term in formula.terms
        ]
    )
    if not written and not intercept:
        raise DefinitionError("The formula has no term and no intercept.")
    terms, placed, start = [], [], 0
    for variables in [(), *written] if intercept else written:
        classes = tuple(name for name in variables if name in factors)
        cell, example = combine([order[name] for name in classes], size)
        cells = np.array([factors[name].codes[example] for name in classes], dtype=np.intp)
        terms.append(
            ModelTerm(
                name="*".join(variables) or "Intercept",
                classes=classes,
                covariates=tuple(name for name in variables if name in covariates),
                columns=slice(start, start + len(example)),
                cells=cells.reshape(len(classes), len(example)).T,
                counts=np.bincount(cell),
            )
        )
        placed.append(start + cell)
        start += len(example)
    if start > 2000 and start * size > 2e8:
        widest = max(terms, key=lambda term: len(term.cells))
        raise FitError(
            Problem(
                f"{widest.name} has {len(widest.cells):,} levels, too many for a fixed effect.",
                remedy="If it is a number held as text, convert it.",
            )
        )
    full = np.zeros((size, start))
    rows = np.arange(size)
    for term, columns in zip(terms, placed, strict=True):
        full[rows, columns] = np.prod([covariates[name] for name in term.covariates], axis=0)
    return tuple(terms), full


def _labels(term: ModelTerm, factors: Mapping[str, Factor]) -> list[str]:
    labels = []
    for cell in term.cells:
        levels = {
            name: f"{name}={show_value(factors[name].levels[code])}"
            for name, code in zip(term.classes, cell, strict=True)
        }
        labels.append(":".join(levels.get(name, name) for name in term.name.split("*")))
    return labels
