"""Class variables, their levels in order, and the terms made of them."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pandas.api import types

from adam.errors import DefinitionError, Problem, suggest
from adam.frames.coded_text import as_coded_text
from adam.frames.columns import NUMBER, is_text, show_value
from adam.frames.keys import combine_ranks, sort_order
from adam.frames.noise import without_noise
from analysis.design.levels import find_level

Codes = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Factor:
    """`codes` index `levels`; -1 is missing."""

    name: str
    levels: tuple[Any, ...]
    codes: Codes

    def position(self, level: object) -> int:
        """Where a level stands. 24, 24.0 and "24" name the same one."""
        if (found := find_level(self.levels, level)) is not None:
            return found
        shown = [show_value(known) for known in self.levels]
        cause = f"{self.name} has no level {show_value(level)} among the records analysed."
        raise DefinitionError(Problem(cause, remedy=suggest(show_value(level), shown)))

    def take(self, rows: NDArray[Any]) -> "Factor":
        """The factor on these records, none missing, without the levels they lack."""
        codes = self.codes[rows]
        seen = np.bincount(codes, minlength=len(self.levels)) > 0
        levels = tuple(level for level, keep in zip(self.levels, seen, strict=True) if keep)
        return Factor(self.name, levels, (np.cumsum(seen) - 1)[codes])


@dataclass(frozen=True, eq=False)
class ModelTerm:
    """An effect. `cells` has a row per column of the term and a level code per class variable."""

    name: str
    classes: tuple[str, ...]
    covariates: tuple[str, ...]
    columns: slice
    cells: Codes
    counts: Codes

    def contains(self, other: "ModelTerm") -> bool:
        """SAS's containment: the same covariates, and further class variables."""
        same_covariates = sorted(self.covariates) == sorted(other.covariates)
        return same_covariates and set(self.classes) > set(other.classes)


def is_class(values: pd.Series) -> bool:
    """Text, categorical and true/false columns are class variables without being asked."""
    if values.dtype == object:
        kind = types.infer_dtype(values)
        return kind not in ("integer", "floating", "mixed-integer-float", "decimal")
    return bool(
        is_text(values)
        or isinstance(values.dtype, pd.CategoricalDtype | pd.StringDtype)
        or types.is_bool_dtype(values)
        or types.is_string_dtype(values)
    )


def factorize_sorted(values: pd.Series) -> tuple[Codes, list[Any]]:
    """`pd.factorize` with sorted values, in a fraction of its time on the columns of a model."""
    if is_text(values):
        text = as_coded_text(values)
        codes, found = text.codes.astype(np.intp) - 1, text.terms[1:]
    elif isinstance(values.dtype, pd.CategoricalDtype):
        codes, found = values.array.codes.astype(np.intp), values.dtype.categories
    else:
        codes, found = pd.factorize(
            values.to_numpy() if values.dtype == NUMBER else values, sort=True
        )
        return codes, found.tolist()
    present = np.flatnonzero(np.bincount(codes + 1)[1:])
    if len(present) == len(found):
        return codes, found.tolist()
    places = np.full(len(found) + 1, -1)
    places[present] = np.arange(len(present))
    return places[codes], found.take(present).tolist()


def is_among(values: pd.Series, wanted: Container[object]) -> NDArray[np.bool_]:
    codes, levels = factorize_sorted(values)
    return np.array([*(level in wanted for level in levels), False])[codes]


def sorted_order(data: pd.DataFrame, names: Sequence[str], *, missing_first: bool) -> Codes:
    """The positions of the records, stably sorted by these variables."""
    columns = (
        (codes, len(levels) + 1) for codes, levels in (factorize_sorted(data[n]) for n in names)
    )
    parts = (((codes + missing_first) % size, size) for codes, size in columns)
    return sort_order(combine_ranks(parts, len(data)))


def as_factor(values: pd.Series) -> Factor:
    """Levels in a Categorical's order, or else sorted. As in SAS, trailing blanks do not count
    and blank text is missing. Numbers that differ only by floating-point noise are one level."""
    codes, found = factorize_sorted(values)
    trimmed = [value.rstrip(" ") if isinstance(value, str) else value for value in found]
    if all(isinstance(value, float) for value in found) and not all(map(float.is_integer, found)):
        trimmed = without_noise(found).tolist()
    if trimmed == found and "" not in found:
        return Factor(str(values.name), tuple(found), codes)
    levels = tuple(dict.fromkeys(value for value in trimmed if value != ""))
    position = {level: index for index, level in enumerate(levels)}
    recode = np.array([*(position.get(value, -1) for value in trimmed), -1])
    return Factor(str(values.name), levels, recode[codes])


def combine(codes: Sequence[Codes], size: int) -> tuple[Codes, Codes]:
    """Number the combinations that occur, the last variable changing fastest.

    Returns each record's combination, and one record of each combination.
    """
    cell = np.zeros(size, dtype=np.intp)
    for column in codes:
        cell = cell * (column.max() + 1) + column
        if cell.min() >= 0 and cell.max() < 16 * size + 1024:
            cell = (np.cumsum(np.bincount(cell) > 0) - 1)[cell]
        else:
            cell = pd.factorize(cell, sort=True)[0]
    example = np.empty(cell.max() + 1, dtype=np.intp)
    example[cell] = np.arange(size)
    return cell, example
