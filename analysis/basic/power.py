"""The power of the two-sided, two-sample t-test with equal variances."""

from bisect import bisect_left
from math import isnan, nan, sqrt

from adam.errors import DefinitionError
from analysis.basic.results import check_alpha

_MOST_SUBJECTS = 10**9


def t_test_power(effect_size: float, first: float, second: float, *, alpha: float = 0.05) -> float:
    """The chance of rejecting in either direction, with Cohen's d and these sizes of the groups."""
    from scipy.special import fdtri, ncfdtr

    check_alpha(alpha)
    df = first + second - 2
    if min(first, second, df) <= 0:
        return nan
    # The square of a noncentral t is a noncentral F, which holds both tails.
    shift = effect_size * sqrt(first * second / (first + second))
    if abs(shift) > 1e3:
        return 1.0
    return float(1 - ncfdtr(1, df, shift**2, fdtri(1, df, 1 - alpha)))


def t_test_size(effect_size: float, power: float, *, alpha: float = 0.05) -> int:
    """The fewest subjects in each of two equal groups that give at least this power."""
    if not 0 < power < 1:
        raise DefinitionError(f"power is {power}. Give a value between 0 and 1, such as 0.8.")
    if isnan(effect_size):
        raise DefinitionError("The effect size is missing, so no size of trial can be found.")
    sizes = range(2, _MOST_SUBJECTS)
    index = bisect_left(
        sizes, True, key=lambda n: not t_test_power(effect_size, n, n, alpha=alpha) < power
    )
    if index == len(sizes):
        raise DefinitionError(f"No trial has that power for an effect size of {effect_size:g}.")
    return sizes[index]
