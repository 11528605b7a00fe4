"""Coverage and width of 95% limits in seeded, simulated trials with heavy dropout.

python benchmarks/coverage.py [--trials N]
"""

import argparse
from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from analysis.errors import FitError
from analysis.linear import ancova, impute, mmrm, pool

VISITS = 5
TRUE_DIFFERENCE = 0.5 * VISITS
TRUE_MEAN = 0.3 * 20  # of arm A, at the mean of the baseline's distribution
NAMES = ("mean", "difference")
TRUTH = np.array([TRUE_MEAN, TRUE_DIFFERENCE])
SD = (2, 3)  # at the first visit and the last
RHO = 0.6
DROPOUT = 0.16
IDEAL_TRIALS = 1000
REPEATED = {"subject": "USUBJID", "visit": "WEEK"}
AT = {"BASE": 20}


def correlation(visits: int, rho: float) -> np.ndarray:
    time = np.arange(visits)
    return 0.25 + 0.75 * rho ** np.abs(time[:, None] - time)


def draw(
    seed: int, subjects: int, visits: int, rho: float, dropout: float, gaps: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Each subject's arm and baseline, and by visit the value and whether it was seen."""
    rng = np.random.default_rng(seed)
    time = np.arange(1, visits + 1)
    arm = np.arange(subjects) % 2
    base, sd = rng.normal(20, 4, subjects), np.linspace(*SD, visits)
    root = np.linalg.cholesky(correlation(visits, rho))
    noise = rng.standard_normal((subjects, visits)) @ root.T * sd
    gain = 0.5 * arm[:, None] * time
    y = 0.3 * base[:, None] + gain + noise
    leaves = rng.random(y.shape) < dropout * 2 / (1 + np.exp(2 * (gain + noise) / sd))
    gone = np.cumsum(leaves, axis=1) - leaves > 0
    skipped = (rng.random(y.shape) < gaps) & (time > 1)
    return arm, base.round(1), y.round(3), ~(gone | skipped)


def trial(
    seed: int = 1,
    subjects: int = 60,
    visits: int = 4,
    rho: float = RHO,
    dropout: float = 0.1,
    gaps: float = 0.05,
) -> pd.DataFrame:
    """Long data. Arm B gains 0.5 a visit. Those doing badly drop out more (missing at random)."""
    arm, base, y, seen = draw(seed, subjects, visits, rho, dropout, gaps)
    data = pd.DataFrame(
        {
            "USUBJID": np.repeat([f"S{i:06d}" for i in range(subjects)], visits),
            "ARM": np.repeat(np.array(["A", "B"])[arm], visits),
            "BASE": np.repeat(base, visits),
            "WEEK": np.tile(np.arange(1, visits + 1), subjects),
            "Y": y.ravel(),
        }
    )
    return data[seen.ravel()].reset_index(drop=True)


@cache
def weights() -> np.ndarray:
    """The inverse of the true covariance of the visits seen, by the pattern's binary number."""
    sd = np.linspace(*SD, VISITS)
    covariance = correlation(VISITS, RHO) * np.outer(sd, sd)
    seen = np.arange(2**VISITS)[:, None] >> np.arange(VISITS) & 1
    return np.linalg.pinv(covariance * seen[:, :, None] * seen[:, None, :])


def ideal_error(seed: int, subjects: int, gaps: float) -> np.ndarray:
    """The errors of generalized least squares that knows the covariance, in NumPy alone."""
    arm, base, y, seen = draw(seed, subjects, VISITS, RHO, DROPOUT, gaps)
    design = np.zeros((subjects, VISITS, 2 * VISITS + 1))
    design[:, :, :VISITS] = np.eye(VISITS)
    design[arm == 1, :, VISITS:-1] = np.eye(VISITS)
    design[:, :, -1] = base[:, None] - AT["BASE"]
    weighted = (weights()[seen @ 2 ** np.arange(VISITS)] @ design).reshape(y.size, -1).T
    estimates = np.linalg.solve(weighted @ design.reshape(y.size, -1), weighted @ y.ravel())
    return estimates[[VISITS - 1, 2 * VISITS - 1]] - TRUTH


@cache
def ideal_squared_errors(subjects: int, gaps: float) -> np.ndarray:
    seeds = range(10**6, 10**6 + IDEAL_TRIALS)
    return np.array([ideal_error(seed, subjects, gaps) for seed in seeds]) ** 2


def last_visit(data: pd.DataFrame) -> pd.DataFrame:
    """Arm A's mean and the difference, by ANCOVA of those who have the last visit."""
    fit = ancova(data[data["WEEK"] == VISITS], "Y ~ BASE + ARM")
    return pd.concat([fit.lsmeans("ARM", at=AT).head(1), fit.differences("ARM", "A")])


def by_completers(data: pd.DataFrame, seed: int) -> pd.DataFrame:
    return last_visit(data)


def by_mmrm(data: pd.DataFrame, seed: int) -> pd.DataFrame:
    fit = mmrm(data, "Y ~ BASE + ARM*C(WEEK)", **REPEATED, df="kenward-roger")
    means, differences = fit.lsmeans("ARM", "WEEK", at=AT), fit.differences("ARM", "A", "WEEK")
    return pd.concat([means.tail(2).head(1), differences.tail(1)])


def by_imputation(data: pd.DataFrame, seed: int, **options: int) -> pd.DataFrame:
    options = {"imputations": 10, **options}
    return pool(map(last_visit, impute(data, "Y ~ BASE + ARM", **REPEATED, seed=seed, **options)))


def simulate(
    analyse: Callable[[pd.DataFrame, int], pd.DataFrame], trials: int, subjects: int, gaps: float
) -> pd.DataFrame:
    """A row for each of the two estimates of each trial that could be fitted."""
    tables, facts = [], []
    for seed in range(trials):
        data = trial(seed, subjects, VISITS, dropout=DROPOUT, gaps=gaps)
        try:
            tables.append(analyse(data, trials + seed))
        except FitError:
            continue
        missing = 1 - (data["WEEK"] == VISITS).sum() / subjects
        facts += zip(NAMES, TRUTH, ideal_error(seed, subjects, gaps), [missing] * 2, strict=True)
    known = pd.DataFrame(facts, columns=["name", "truth", "ideal_error", "missing"])
    return known.join(pd.concat(tables, ignore_index=True)[["estimate", "df", "lower", "upper"]])


def summary(runs: pd.DataFrame, subjects: int, gaps: float) -> pd.DataFrame:
    """For each estimate: coverage, bias, and the ratio of its stated to its empirical SE.

    The stated SE is read from the width of the limits. The empirical SD of a few dozen estimates
    is too rough to judge it by. But an efficient estimate is uncorrelated with another's distance
    from it, so the variance is the ideal estimate's, known from many cheap trials, plus the mean
    square of that distance. `se_ratio_mcse` is the ratio's Monte Carlo standard error.
    """
    rows = {}
    for name, ideal in zip(NAMES, ideal_squared_errors(subjects, gaps).T, strict=True):
        own = runs[runs["name"] == name]
        error = own["estimate"] - own["truth"]
        stated = ((own["upper"] - own["lower"]) / 2 / stdtrit(own["df"], 0.975)) ** 2
        excess = (error - own["ideal_error"]) ** 2
        variance = ideal.mean() + excess.mean()
        ratio = np.sqrt(stated.mean() / variance)
        # The delta method, on the logarithm of the ratio of the two variances.
        of_trials = (stated / stated.mean() - excess / variance).var() / len(own)
        of_ideal = (ideal / variance).var() / len(ideal)
        rows[name] = {
            "fitted": len(own),
            "missing": own["missing"].mean(),
            "coverage": own["truth"].between(own["lower"], own["upper"]).mean(),
            "bias": error.mean(),
            "se_ratio": ratio,
            "se_ratio_mcse": ratio * np.sqrt(of_trials + of_ideal) / 2,
        }
    return pd.DataFrame(rows).T


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=1000)
    trials = parser.parse_args().trials
    print(f"Simulated data, {trials} trials for each line")
    for name, analyse, subjects, gaps in (
        ("MMRM, Kenward-Roger", by_mmrm, 100, 0.05),
        ("MMRM, Kenward-Roger", by_mmrm, 40, 0.05),
        ("imputation, monotone", by_imputation, 100, 0),
        ("imputation, MCMC", by_imputation, 100, 0.05),
        ("completers only", by_completers, 100, 0.05),
    ):
        figures = summary(simulate(analyse, trials, subjects, gaps), subjects, gaps)
        print(f"\n{name}, {subjects} subjects\n{figures.round(3)}", flush=True)


if __name__ == "__main__":
    main()
