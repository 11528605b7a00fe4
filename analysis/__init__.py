"""Models and tests that agree with SAS: a DataFrame in, unrounded results out.

These names are public, with the attributes of what they return. The subpackages are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from analysis.basic import (
    benjamini_hochberg,
    chi_square,
    choose_transformation,
    compare_proportions,
    correlations,
    describe,
    fisher_exact,
    fixed_sequence,
    hodges_lehmann,
    kruskal_wallis,
    loess,
    mcnemar,
    paired_difference,
    paired_t_test,
    proportion,
    rank_sum_test,
    shapiro_wilk,
    signed_rank_test,
    t_test,
    t_test_power,
    t_test_size,
)
from analysis.errors import FitError
from analysis.generalized import (
    binary_gee,
    logistic,
    negative_binomial,
    ordinal_gee,
    poisson,
    risk_regression,
)
from analysis.linear import ancova, glmm, impute, mmrm, pool
from analysis.survival import cox, gail_simon, kaplan_meier, log_rank

if TYPE_CHECKING:
    from analysis.planned.core.base import Analysis

__all__ = [
    "Analysis",
    "FitError",
    "ancova",
    "benjamini_hochberg",
    "binary_gee",
    "chi_square",
    "choose_transformation",
    "compare_proportions",
    "correlations",
    "cox",
    "describe",
    "fisher_exact",
    "fixed_sequence",
    "gail_simon",
    "glmm",
    "hodges_lehmann",
    "impute",
    "kaplan_meier",
    "kruskal_wallis",
    "loess",
    "log_rank",
    "logistic",
    "mcnemar",
    "mmrm",
    "negative_binomial",
    "ordinal_gee",
    "paired_difference",
    "paired_t_test",
    "poisson",
    "pool",
    "proportion",
    "rank_sum_test",
    "risk_regression",
    "shapiro_wilk",
    "signed_rank_test",
    "t_test",
    "t_test_power",
    "t_test_size",
]


def __getattr__(name: str) -> object:
    """The methods above do without the study file's machinery, which is slow to import."""
    if name != "Analysis":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module("analysis.planned.core.base").Analysis
