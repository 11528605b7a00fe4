"""The tests that a descriptive analysis can ask for, each under its name in study files."""

from collections.abc import Callable, Iterator, Sequence
from math import nan
from typing import Any, Literal

import pandas as pd

from adam.errors import DefinitionError
from analysis import basic, linear
from analysis.design.classes import factorize_sorted, is_among
from analysis.errors import FitError
from analysis.planned.core.base import Analysis
from analysis.planned.core.population import ARM, Group
from analysis.planned.core.records import Records
from analysis.planned.core.statistics import (
    Statistics,
    Uses,
    sentence,
    values_of,
    with_limits,
)
from analysis.planned.core.subsets import Subset

MeanTest = Literal["anova", "t_test", "welch", "wilcoxon", "kruskal_wallis"]
CountTest = Literal["chi_square", "fisher", "fisher_mid_p"]
Verdict = tuple[float, tuple[str, ...]]
"""A p-value, and warnings about it."""

METHODS = {
    "anova": "one-way analysis of variance",
    "t_test": "two-sample t-test with pooled variance",
    "welch": "two-sample t-test with Satterthwaite's degrees of freedom",
    "wilcoxon": "Wilcoxon rank-sum test, normal approximation with continuity correction",
    "kruskal_wallis": "Kruskal-Wallis test",
    "chi_square": "Pearson's chi-square test",
    "fisher": "Fisher's exact test, two-sided",
    "fisher_mid_p": "Fisher's exact test, two-sided mid-p",
}


def method_name(test: str) -> str:
    return sentence(METHODS[test])


def p_value_of(
    test: str, verdict: Verdict, compared: Subset, used: Uses | None = None
) -> Statistics:
    p, warnings = verdict
    found = compared.statistics({"p": p}, method_name(test), warnings=warnings, used=used)
    return found._replace(test=test)


def comparisons(analysis: Analysis, records: Records) -> list[tuple[Sequence[Group], bool]]:
    """The arms of each test, and whether they are a pair. Otherwise they are all the arms."""
    records.require_independent_arms()
    return [(pair, True) for pair in analysis.pairs(records)] or [(records.population.arms, False)]


def compare_values(test: MeanTest, data: pd.DataFrame, name: str, arms: Sequence[Group]) -> Verdict:
    if test not in ("anova", "kruskal_wallis") and len(arms) != 2:
        raise DefinitionError(f"{test} compares two arms, not {len(arms)}. Name one in against.")
    held = is_among(data[ARM], [arm.name for arm in arms]) & data[name].notna().to_numpy()
    used = pd.DataFrame({each: data[each].array[held] for each in (ARM, name)}, copy=False)
    if len(factorize_sorted(used[ARM])[1]) < 2:
        return nan, ("There is no test, as fewer than two arms have values.",)
    if test == "anova":
        try:
            used = used.sort_values([ARM, name])
            return linear.ancova(used, f"{name} ~ {ARM}").type3()["p"].iloc[0], ()
        except FitError:
            return nan, ("There is no test, as the values do not vary within any arm.",)
    tests: dict[str, Callable[[], Any]] = {
        "t_test": lambda: basic.t_test(used, name, ARM).pooled,
        "welch": lambda: basic.t_test(used, name, ARM).satterthwaite,
        "wilcoxon": lambda: basic.rank_sum_test(used, name, ARM),
        "kruskal_wallis": lambda: basic.kruskal_wallis(used, name, ARM),
    }
    result = tests[test]()
    return result.p, result.warnings


def compare_counts(test: CountTest, table: Sequence[Sequence[float]]) -> Verdict:
    if test == "chi_square":
        pearson = basic.chi_square(table)
        return pearson.p, pearson.warnings
    exact = basic.fisher_exact(table)
    return exact.p if test == "fisher" else exact.mid_p, exact.warnings


def effect_sizes(
    table: Sequence[Sequence[float]],
) -> Iterator[tuple[dict[str, float], str, tuple[str, ...]]]:
    """Values, method and warnings for each measure of a 2 x 2 table."""
    found = basic.compare_proportions(table)
    for name in ("risk_difference", "relative_risk", "odds_ratio"):
        values = values_of(getattr(found, name), with_limits(name))
        method = f"{name.replace('_', ' ').capitalize()} with 95% Wald limits"
        yield values, method, found.warnings if name == "odds_ratio" else ()
    yield {"cohens_h": found.cohens_h}, "Cohen's h", ()
