"""Choosing the transformation that brings a variable's shape nearest to normal."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from adam.errors import DataError
from adam.frames.noise import difference, without_noise
from analysis.basic.descriptive import describe
from analysis.basic.records import check_choice, one_sample

Name = Literal["none", "sqrt", "log", "inverse"]
_FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    "none": lambda x: x,
    "sqrt": np.sqrt,
    "log": np.log,
    "inverse": lambda x: -1 / x,  # negated, so that a difference keeps its sign
}


@dataclass(frozen=True)
class Transformation:
    """`name` applied after adding `shift`. `candidates` has name, shift, skewness, kurtosis."""

    name: Name
    shift: float
    candidates: pd.DataFrame
    warnings: tuple[str, ...] = ()

    def apply(self, values: pd.Series) -> pd.Series:
        """Transform these values, or others on their scale such as the baseline's."""
        shifted = values + self.shift
        if self.name == "none":
            return shifted
        # A root or a logarithm would magnify the noise of a value that should be 0.
        numbers = values.to_numpy(dtype=float, na_value=np.nan)
        shifted = shifted.mask(without_noise(difference(numbers, -self.shift)) == 0, 0)
        if (shifted < 0 if self.name == "sqrt" else shifted <= 0).any():
            raise DataError(
                f"{values.name} goes down to {values.min():g}, which the {self.name} "
                f"transformation cannot take after adding {self.shift:g}."
            )
        return _FUNCTIONS[self.name](shifted)


def choose_transformation(
    data: pd.DataFrame,
    value: str,
    *,
    among: Sequence[Name] = ("none", "sqrt", "log", "inverse"),
    skewness_within: float = 1.0,
    kurtosis_within: float = 2.0,
) -> Transformation:
    """The candidate with the smallest |skewness| + |excess kurtosis|; the earlier wins a tie.

    If "none" is a candidate, values whose skewness and kurtosis are both within their limits of
    zero are left alone. Values that a function cannot take are first shifted so that the least
    is 0 (square root) or 1 (logarithm, inverse).
    """
    x, warnings = one_sample(data, value, None)
    least, rows = float(x[0]) if len(x) else 1.0, []
    for name in among or ("none",):
        check_choice("transformation", name, _FUNCTIONS)
        shift = 0.0
        if name != "none" and least <= 0:
            shift = (name != "sqrt") - least
        shape = describe(pd.DataFrame({"x": _FUNCTIONS[name](x + shift)}), "x").iloc[0]
        rows.append((name, shift, shape["skewness"], shape["kurtosis"]))
    table = pd.DataFrame(rows, columns=["name", "shift", "skewness", "kurtosis"])
    departure = table[["skewness", "kurtosis"]].abs()
    if departure.isna().any(axis=None):
        reason = f"{value} was not transformed, as it has too few different values to judge."
        return Transformation("none", 0.0, table, (*warnings, reason))
    within = difference(departure.to_numpy(), [skewness_within, kurtosis_within]) <= 0
    if ((table["name"] == "none") & within.all(axis=1)).any():
        return Transformation("none", 0.0, table, warnings)
    best = table.loc[departure.sum(axis=1).round(9).idxmin()]
    return Transformation(best["name"], float(best["shift"]), table, warnings)
