"""A short run of benchmarks/coverage.py: about half the subjects miss the last visit, at random
given their earlier values.

Coverage must be within three Monte Carlo standard errors of 95%. With so few trials even 100% is,
so the SE that the limits imply must also be within three of the estimates' empirical SD.
"""

from functools import partial

import pytest

from benchmarks.coverage import by_completers, by_imputation, by_mmrm, simulate, summary

QUICK_IMPUTATION = partial(by_imputation, imputations=3, burn_in=10, thin=10)
SUBJECTS = 250
METHODS = {
    "mmrm": (by_mmrm, 80, 0.05),
    "monotone": (QUICK_IMPUTATION, 40, 0),
    "mcmc": (QUICK_IMPUTATION, 40, 0.05),
}


def verdicts(runs, gaps):
    """Of the limits of the mean, and of the difference."""
    found = []
    for each in summary(runs, SUBJECTS, gaps).itertuples():
        coverage = (each.coverage - 0.95) / (0.95 * 0.05 / each.fitted) ** 0.5
        width = (each.se_ratio - 1) / (each.se_ratio_mcse / each.se_ratio)
        if not min(coverage, width) >= -3:
            found.append("too narrow")
        else:
            found.append("right" if max(coverage, width) <= 3 else "too wide")
    return found


def stretched(runs, factor):
    reach = factor * (runs["upper"] - runs["lower"]) / 2
    return runs.assign(lower=runs["estimate"] - reach, upper=runs["estimate"] + reach)


@pytest.mark.parametrize("method", METHODS)
def test_limits_are_nominal_and_would_fail_if_a_quarter_wider_or_narrower(method):
    analyse, trials, gaps = METHODS[method]
    runs = simulate(analyse, trials, SUBJECTS, gaps)
    found = summary(runs, SUBJECTS, gaps)
    assert (found["fitted"] == trials).all() and (found["missing"] > 0.4).all()
    assert (found["bias"].abs() < 0.2).all()
    assert verdicts(runs, gaps) == ["right"] * 2
    assert verdicts(stretched(runs, 1.25), gaps) == ["too wide"] * 2
    assert verdicts(stretched(runs, 0.75), gaps) == ["too narrow"] * 2
    if method == "mmrm":  # too few degrees of freedom would widen the limits and leave the SE
        completers = SUBJECTS * (1 - runs["missing"])
        assert runs["df"].between(completers - 3, SUBJECTS).all()


def test_the_dropout_is_bad_enough_to_defeat_an_analysis_of_completers():
    found = summary(simulate(by_completers, 30, SUBJECTS, 0.05), SUBJECTS, 0.05).loc["mean"]
    assert found["coverage"] < 0.8 and found["bias"] > 0.4
