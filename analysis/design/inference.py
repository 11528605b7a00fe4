"""Estimates and tests of linear functions of the coefficients, the same for every model."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

import numpy as np
import pandas as pd

from adam.errors import DefinitionError
from analysis.design.algebra import Array
from analysis.design.classes import ModelTerm
from analysis.design.hypotheses import hypothesis
from analysis.design.lsmeans import At, By, Functions, Weights, lsmean_grid
from analysis.design.matrix import Design

_TEST_COLUMNS = ["num_df", "den_df", "f", "p"]


class Denominator(Protocol):
    """A method for denominator degrees of freedom. Rows are over the columns of `design.x`."""

    def each(self, rows: Array, term: ModelTerm) -> Array:
        """The df of each row's t statistic."""

    def joint(self, rows: Array, term: ModelTerm) -> tuple[float, float]:
        """The df of the F test of all the rows, and the factor that scales F."""


@dataclass(frozen=True)
class FixedDf:
    """Degrees of freedom that depend on the effect alone. Infinity gives z and chi-square tests."""

    default: float
    by_term: Mapping[str, float] = field(default_factory=dict)

    def each(self, rows: Array, term: ModelTerm) -> Array:
        return np.full(len(rows), self.joint(rows, term)[0])

    def joint(self, rows: Array, term: ModelTerm) -> tuple[float, float]:
        return float(self.by_term.get(term.name, self.default)), 1.0


def t_table(estimate: Array, se: Array, df: Array, alpha: float) -> dict[str, Array]:
    """Two-sided limits and p-values."""
    from scipy import special

    if not 0 < alpha < 1:
        raise DefinitionError(f"alpha must lie between 0 and 1, such as 0.05, not {alpha}.")
    usable = np.where(df > 0, np.minimum(df, 1e15), np.nan)
    margin = special.stdtrit(usable, 1 - alpha / 2) * se
    with np.errstate(divide="ignore", invalid="ignore"):
        p = 2 * special.stdtr(usable, -np.abs(estimate / se))
    lower, upper = estimate - margin, estimate + margin
    return {"estimate": estimate, "se": se, "df": df, "lower": lower, "upper": upper, "p": p}


@dataclass(frozen=True, eq=False, kw_only=True)
class LinearFit:
    """A fitted linear predictor. In every table, what is not estimable is NaN.

    The names with an underscore are shared within `analysis`, and are no promise to its users.
    """

    _design: Design = field(repr=False)
    _beta: Array = field(repr=False)
    _vcov: Array = field(repr=False)
    _denominator: Denominator = field(repr=False)
    warnings: tuple[str, ...] = ()

    @property
    def n_used(self) -> int:
        """Records in the fit."""
        return self._design.n_used

    @property
    def n_excluded(self) -> int:
        """Records left out because a variable of the model is missing."""
        return self._design.n_excluded

    def coefficients(self, *, alpha: float = 0.05) -> pd.DataFrame:
        """SAS's solution, without the rows it sets to zero."""
        identity = np.eye(len(self._beta))
        df = np.empty(len(self._beta))
        for term in self._design.terms:
            columns = self._design.columns_of(term)
            df[columns] = self._denominator.each(identity[columns], term)
        table = t_table(self._beta, np.sqrt(np.diag(self._vcov)), df, alpha)
        return pd.DataFrame({"term": self._design.labels, **table})

    def type1(self) -> pd.DataFrame:
        """Sequential F tests: each effect adjusted for those written before it."""
        return self._tests(1)

    def type2(self) -> pd.DataFrame:
        """F tests of each effect adjusted for all that do not contain it."""
        return self._tests(2)

    def type3(self) -> pd.DataFrame:
        """SAS's Type III F tests: effect, num_df, den_df, f, p."""
        return self._tests(3)

    def lsmeans(
        self,
        effect: str,
        by: By = None,
        *,
        at: At = None,
        weights: Weights = "equal",
        alpha: float = 0.05,
    ) -> pd.DataFrame:
        """LS-means: level, the by variables, estimate, se, df, lower, upper, p."""
        return self._estimate(lsmean_grid(self._design, effect, by, at, weights).means(), alpha)

    def differences(
        self,
        effect: str,
        reference: Any = None,
        by: By = None,
        *,
        at: At = None,
        weights: Weights = "equal",
        alpha: float = 0.05,
    ) -> pd.DataFrame:
        """Each level minus `reference`; without one, every pair, as `level` minus `minus`."""
        grid = lsmean_grid(self._design, effect, by, at, weights)
        return self._estimate(grid.differences(reference), alpha)

    def contrast(
        self,
        effect: str,
        coefficients: Mapping[Any, float],
        by: By = None,
        *,
        at: At = None,
        weights: Weights = "equal",
        alpha: float = 0.05,
    ) -> pd.DataFrame:
        """A weighted sum of LS-means, such as {"Low": 0.5, "High": 0.5, "Placebo": -1}."""
        grid = lsmean_grid(self._design, effect, by, at, weights)
        row = np.zeros((1, len(grid.levels)))
        for level, coefficient in coefficients.items():
            row[0, grid.position(level)] += coefficient
        if not row.any():
            raise DefinitionError("A contrast needs a coefficient that is not zero.")
        return self._estimate(grid.combine(row, {}), alpha)

    def slices(
        self, effect: str, by: By = None, *, at: At = None, weights: Weights = "equal"
    ) -> pd.DataFrame:
        """The F test that the effect's LS-means are equal, within each by group."""
        grid = lsmean_grid(self._design, effect, by, at, weights)
        functions = grid.differences(grid.levels[-1])
        tests = []
        for rows in np.split(functions.rows, len(grid.groups)):
            reduced, estimable = self._design.reduce(rows)
            term = grid.term or self._last_term(rows)
            tests.append(self._test(reduced if estimable.all() else reduced[:0], term))
        return pd.concat([grid.groups, pd.DataFrame(tests, columns=_TEST_COLUMNS)], axis=1)

    def _estimate(self, functions: Functions, alpha: float) -> pd.DataFrame:
        rows, estimable = self._design.reduce(functions.rows)
        estimate, se, df = np.full((3, len(rows)), np.nan)
        rows = rows[estimable]
        estimate[estimable] = rows @ self._beta
        se[estimable] = np.sqrt(((rows @ self._vcov) * rows).sum(axis=1))
        term = functions.term or self._last_term(functions.rows[estimable])
        df[estimable] = self._denominator.each(rows, term)
        table = pd.DataFrame(t_table(estimate, se, df, alpha))
        return pd.concat([functions.labels, table], axis=1)

    def _last_term(self, rows: Array) -> ModelTerm:
        """As for SAS's ESTIMATE, the last effect involved gives the degrees of freedom."""
        sizes = np.abs(rows) / self._design.units
        involved = [t for t in self._design.terms if (sizes[:, t.columns] > 1e-12).any()]
        return (involved or self._design.terms)[-1]

    def _tests(self, kind: Literal[1, 2, 3]) -> pd.DataFrame:
        tests = [
            (term.name, *self._test(hypothesis(self._design, term, kind), term))
            for term in self._design.effects
        ]
        return pd.DataFrame(tests, columns=["effect", *_TEST_COLUMNS])

    def _test(self, rows: Array, term: ModelTerm) -> tuple[int, float, float, float]:
        from scipy import special

        if not (count := len(rows)):
            return 0, np.nan, np.nan, np.nan
        value = rows @ self._beta
        df, scale = self._denominator.joint(rows, term)
        f = float(scale * value @ np.linalg.solve(rows @ self._vcov @ rows.T, value) / count)
        if np.isinf(df):
            return count, df, f, float(special.chdtrc(count, count * f))
        return count, df, f, float(special.fdtrc(count, df, f)) if df > 0 else np.nan
