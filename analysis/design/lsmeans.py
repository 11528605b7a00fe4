"""The linear functions behind LS-means and their differences, weighted as SAS weights them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any, Literal

import numpy as np
import pandas as pd

from adam.errors import DefinitionError, Problem, suggest
from analysis.design.algebra import Array
from analysis.design.classes import ModelTerm, combine
from analysis.design.matrix import Design
from analysis.errors import FitError

By = str | Sequence[str] | None
At = Mapping[str, float] | None
Weights = Literal["equal", "proportional"]


@dataclass(frozen=True, eq=False)
class Functions:
    """Linear functions over all columns of a design, a row of `labels` for each."""

    labels: pd.DataFrame
    rows: Array
    term: ModelTerm | None  # the effect whose degrees of freedom apply


@dataclass(frozen=True, eq=False)
class ReferenceGrid:
    """LS-means of an effect: `rows[g, l]` is level `l` within group `g` of the by variables."""

    design: Design
    effect: tuple[str, ...]
    levels: list[Any]
    groups: pd.DataFrame
    rows: Array
    term: ModelTerm | None

    def position(self, level: Any) -> int:
        """Where a level stands; that of an interaction is a tuple."""
        factors = [self.design.factors[name] for name in self.effect]
        parts = level if len(factors) > 1 else [level]
        if not isinstance(parts, tuple | list) or len(parts) != len(factors):
            name = "*".join(self.effect)
            raise DefinitionError(f"A level of {name} has {len(factors)} values, unlike {level}.")
        codes = [factor.position(part) for factor, part in zip(factors, parts, strict=True)]
        return int(np.ravel_multi_index(codes, [len(factor.levels) for factor in factors]))

    def combine(self, weights: Array, labels: Mapping[str, list[Any]]) -> Functions:
        """The same weighted sums of the levels, within every group."""
        table = pd.DataFrame({name: values * len(self.groups) for name, values in labels.items()})
        for name in self.groups:
            if name in table:
                raise DefinitionError(f"A by variable cannot be called {name}. Rename it.")
            table[name] = np.repeat(self.groups[name].to_numpy(), len(weights))
        # An empty cell spoils only the sums that give it weight.
        rows = weights @ np.nan_to_num(self.rows)
        rows[np.isnan(self.rows).any(axis=2) @ (weights != 0).T] = np.nan
        return Functions(table, rows.reshape(-1, self.rows.shape[2]), self.term)

    def pairs(self, reference: Any) -> list[tuple[int, int]]:
        """Each level against the reference, or else every pair, the earlier level first."""
        if len(self.levels) < 2:
            name = "*".join(self.effect)
            raise FitError(f"{name} has one level in the records analysed: nothing to compare.")
        if reference is None:
            return list(combinations(range(len(self.levels)), 2))
        base = self.position(reference)
        return [(index, base) for index in range(len(self.levels)) if index != base]

    def means(self) -> Functions:
        return self.combine(np.eye(len(self.levels)), {"level": self.levels})

    def differences(self, reference: Any) -> Functions:
        first, second = (list(side) for side in zip(*self.pairs(reference), strict=True))
        labels = {"level": [self.levels[index] for index in first]}
        if reference is None:
            labels["minus"] = [self.levels[index] for index in second]
        identity = np.eye(len(self.levels))
        return self.combine(identity[first] - identity[second], labels)


def lsmean_grid(design: Design, effect: str, by: By, at: At, weights: Weights) -> ReferenceGrid:
    """Other class variables are averaged over, and covariates are at their means or `at`."""
    names = _names(effect)
    groups = tuple(n for part in ([by] if isinstance(by, str) else by or ()) for n in _names(part))
    _check(design, names + groups, at or {}, weights)
    fixed = groups + names
    grid = np.array(list(product(*(range(len(design.factors[n].levels)) for n in fixed))))
    rows = np.zeros((len(grid), design.root.shape[1]))
    for term in design.terms:
        shares = _shares(design, term, dict(zip(fixed, grid.T, strict=True)), weights)
        rows[:, term.columns] = shares * _covariate_value(design, term, at or {})
    levels: list[Any] = list(product(*(design.factors[name].levels for name in names)))
    table = pd.DataFrame(product(*(design.factors[n].levels for n in groups)), columns=list(groups))
    return ReferenceGrid(
        design=design,
        effect=names,
        levels=levels if len(names) > 1 else [level for (level,) in levels],
        groups=table,
        rows=rows.reshape(len(table), len(levels), -1),
        term=design.term_of(fixed),
    )


def _names(effect: str) -> tuple[str, ...]:
    return tuple(re.sub(r"^C\((.*)\)$", r"\1", part.strip()) for part in re.split("[*:]", effect))


def _check(design: Design, names: tuple[str, ...], at: Mapping[str, float], weights: str) -> None:
    problems = []
    for name in names:
        if name in design.covariates:
            remedy = f"Write C({name}) in the formula to make it a class variable."
            problems.append(Problem(f"{name} is a covariate, so it has no levels.", remedy=remedy))
        elif name not in design.factors:
            cause = f"{name} is not a class variable of the model."
            problems.append(Problem(cause, remedy=suggest(name, design.factors)))
        elif names.count(name) > 1:
            problems.append(Problem(f"{name} is named twice among the effect and by variables."))
    for name in at:
        if name not in design.covariates:
            cause = f"{name} is not a covariate of the model."
            problems.append(Problem(cause, "at", suggest(name, design.covariates)))
    if weights not in ("equal", "proportional"):
        problems.append(Problem(f"weights is equal or proportional, not {weights}."))
    DefinitionError.raise_any(problems)


def _covariate_value(design: Design, term: ModelTerm, at: Mapping[str, float]) -> float:
    # SAS takes the mean of a product of covariates, but the product of the means once AT is used.
    if at:
        return float(np.prod([at.get(n, design.covariates[n].mean()) for n in term.covariates]))
    return float(np.prod([design.covariates[name] for name in term.covariates], axis=0).mean())


def _shares(design: Design, term: ModelTerm, fixed: Mapping[str, Any], weights: Weights) -> Array:
    """How each LS-mean spreads a total of one over the columns of a term; NaN if it has none."""
    matches = np.ones((1, len(term.cells)))
    for name, codes in zip(term.classes, term.cells.T, strict=True):
        if name in fixed:
            matches = matches * (fixed[name][:, None] == codes)
    if weights == "proportional":
        free = [c for n, c in zip(term.classes, term.cells.T, strict=True) if n not in fixed]
        margin = combine(free, len(term.cells))[0]
        matches = matches * np.bincount(margin, term.counts)[margin]
    else:
        # Levels nested in an outer level share its weight, however many they are.
        outer = {n for other in design.terms if term.contains(other) for n in other.classes}
        nest = [c for n, c in zip(term.classes, term.cells.T, strict=True) if n in {*outer, *fixed}]
        margin = combine(nest, len(term.cells))[0]
        matches = matches / np.bincount(margin)[margin]
    total = matches.sum(axis=1, keepdims=True)
    return np.asarray(matches / np.where(total > 0, total, np.nan))
