"""Correlations, as PROC CORR gives them."""

from collections.abc import Sequence
from itertools import combinations, product
from math import atanh, nan, sqrt, tanh
from typing import Literal

import numpy as np
import pandas as pd

from adam.frames.columns import require
from analysis.basic.ranks import midranks
from analysis.basic.records import Floats, as_names, check_choice, is_constant, numbers
from analysis.basic.results import critical_z, t_p


def correlations(
    data: pd.DataFrame,
    variables: str | Sequence[str],
    others: str | Sequence[str] | None = None,
    *,
    method: Literal["pearson", "spearman"] = "pearson",
    bias_adjust: bool = True,
    alpha: float = 0.05,
) -> pd.DataFrame:
    """Each of `variables` with each of `others`, or else with one another.

    Columns: variable, other, n, estimate, lower, upper, p. A pair uses the records that have both.
    Limits are from Fisher's z, with the bias adjustment that is SAS's default.
    """
    check_choice("method", method, ("pearson", "spearman"))
    z = critical_z(alpha)
    first, second = as_names(variables), as_names(others)
    require(data, first + second)
    values = {name: numbers(data, name) for name in first + second}
    rows = []
    for one, other in product(first, second) if second else combinations(first, 2):
        x, y = sorted_pairs(values[one], values[other])
        if method == "spearman":
            x, y = midranks(x), midranks(y)
        n, r, lower, upper, p = len(x), nan, nan, nan, nan
        if not is_constant(x) and not is_constant(y):
            r = float(np.corrcoef(x, y)[0, 1])
            if n > 2:
                p = t_p(r * sqrt((n - 2) / (1 - r**2)), n - 2) if abs(r) < 1 else 0.0
            if n > 3 and abs(r) < 1 - 1e-12:
                centre = atanh(r) - bias_adjust * r / (2 * (n - 1))
                lower, upper = tanh(centre - z / sqrt(n - 3)), tanh(centre + z / sqrt(n - 3))
        rows.append((one, other, n, r, lower, upper, p))
    return pd.DataFrame(rows, columns=["variable", "other", "n", "estimate", "lower", "upper", "p"])


def sorted_pairs(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The complete pairs, in an order that does not depend on the records'."""
    order = np.lexsort((y, x))
    order = order[~np.isnan(x[order] + y[order])]
    return x[order], y[order]
