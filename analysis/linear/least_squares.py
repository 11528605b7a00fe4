"""ANCOVA, ANOVA and linear regression, as PROC GLM fits them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from adam.errors import Problem
from adam.frames.noise import RELATIVE_NOISE, allowance
from analysis.design import Array, Design, FixedDf
from analysis.errors import FitError
from analysis.linear.ordering import sorted_design
from analysis.linear.residuals import NormalFit, studentize


@dataclass(frozen=True, eq=False, kw_only=True)
class AncovaFit(NormalFit):
    """A least-squares fit. Its tests of effects also carry the sum of squares, `ss`."""

    error_df: int
    error_ss: float
    r_square: float
    root_mse: float

    def _tests(self, kind: Literal[1, 2, 3]) -> pd.DataFrame:
        table = super()._tests(kind)
        return table.assign(ss=table["f"] * table["num_df"] * self.root_mse**2)

    def _variance(self, differences: pd.DataFrame) -> float:
        return self.root_mse**2

    def _diagnose(self, residual: Array) -> dict[str, Array]:
        variance = self.root_mse**2
        leverage = (orthonormal(self._design)[0] ** 2).sum(axis=1)
        studentized = studentize(residual, variance, leverage * variance)
        cooks_d = studentized**2 * leverage / ((1 - leverage) * len(self._beta))
        return {"studentized": studentized, "leverage": leverage, "cooks_d": cooks_d}


def ancova(
    data: pd.DataFrame, formula: str, *, reference: Mapping[str, Any] | None = None
) -> AncovaFit:
    """Fit a linear model such as `CHG ~ BASE + TRTP + SITEGR1` by least squares.

    `reference` chooses the level whose coefficient is zero; no test or LS-mean depends on it.
    """
    _, design, order = sorted_design(data, formula, reference, [])
    y = design.response()
    basis, to_beta = orthonormal(design)
    coordinates, residual = regress(design, basis, y)
    error_df = design.n_used - basis.shape[1]
    error_ss = float(residual @ residual)
    total = y - y.mean() if design.formula.intercept else y
    return AncovaFit(
        _design=design,
        _beta=to_beta @ coordinates,
        _vcov=error_ss / error_df * to_beta @ to_beta.T,
        _denominator=FixedDf(error_df),
        warnings=design.warnings,
        _input_order=order,
        error_df=error_df,
        error_ss=error_ss,
        r_square=1 - error_ss / float(total @ total),
        root_mse=float(np.sqrt(error_ss / error_df)),
    )


def orthonormal(design: Design) -> tuple[Array, Array]:
    """Q and T with Q = X T orthonormal. Fitting on Q makes the units of a covariate harmless."""
    to_beta = np.linalg.inv(np.linalg.qr(design.root[:, design.kept], mode="r"))
    return design.x @ to_beta, to_beta


def regress(design: Design, basis: Array, y: Array) -> tuple[Array, Array]:
    """Coordinates and residuals of y on an orthonormal basis, if any error is left to estimate."""
    records, rank = basis.shape
    if records <= rank:
        raise FitError(
            Problem(
                f"The model has {rank} coefficients and only {records} records, which "
                "leaves no degrees of freedom for error.",
                remedy="Use fewer terms.",
            )
        )
    coordinates = basis.T @ y
    coordinates += basis.T @ (y - basis @ coordinates)  # recovers what rounding took from Q
    residual = y - basis @ coordinates
    noise = np.maximum(allowance(y), RELATIVE_NOISE * np.abs(y - y.mean()))
    if np.linalg.norm(residual) <= np.linalg.norm(noise):
        how = "is the same in every record" if np.ptp(y) == 0 else "is fitted exactly by the model"
        raise FitError(f"{design.formula.response} {how}, so there is no error to estimate.")
    return coordinates, residual
