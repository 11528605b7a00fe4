"""Bias, coverage and rejection rate of NCIG-007R's primary analysis, as its study file declares it.

python benchmarks/operating_characteristics.py [--trials N] [--effect X ...] [--random-subject]
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from math import sqrt

import numpy as np
import pandas as pd

from adam.datasets.declaration import DatasetEntry, StepEntry
from adam.datasets.derivation import Derivation
from adam.datasets.finishing import finish
from adam.metadata import Dataset
from adamkit.study.loading import Study, load_study
from analysis.planned.core.population import Population
from analysis.planned.core.running import run
from studies.simulation.ncig007r import drinking
from studies.simulation.ncig007r.cohort import Cohort, make_cohort
from studies.simulation.ncig007r.trial import simulate

SUBJECTS = 100
TRIALS_AT_ONCE = 10
SEED = 1


def derive(study: Study, entry: DatasetEntry, name: str, inputs: dict[str, Dataset]) -> Dataset:
    derivation = Derivation(name, replace(study.plan, datasets={name: entry}), inputs, traced=False)
    derivation.run()
    return finish(derivation, True)


def primary_steps(study: Study) -> DatasetEntry:
    """The study's ADTLFB, without the steps and parameters that the primary endpoint can spare."""
    entry = study.plan.datasets["ADTLFB"]
    first = next(n for n, step in enumerate(entry.steps) if "add_window_records" in step.calls)
    arguments = entry.steps[first].calls["add_window_records"]
    only = {"min_days": {"PHDD": arguments["min_days"]["PHDD"]}}
    summaries = StepEntry(add_window_records=arguments | only)
    last = [step for step in entry.steps[first:] if {"add_baseline", "add_flag"} & {*step.calls}]
    return entry.model_copy(update={"steps": [*entry.steps[:first], summaries, *last]})


@cache
def enrolled(subjects: int) -> tuple[Study, Cohort, dict[str, Dataset]]:
    """The study, a cohort, and its domains with ADSL."""
    study = load_study("ncig007r")
    domains = {domain.name: domain for domain in simulate(SEED, subjects)}
    domains["ADSL"] = derive(study, study.plan.datasets["ADSL"], "ADSL", domains)
    return study, make_cohort(np.random.default_rng(SEED), subjects), domains


def trials(count: int, effect: float) -> Iterator[dict[str, Dataset]]:
    """One large cohort is dealt into trials by site and arm, and its drinking is drawn anew.

    So sex and dropout recur from batch to batch, and severity, drinking and missed days do not.
    """
    size = min(TRIALS_AT_ONCE, count)
    study, cohort, domains = enrolled(SUBJECTS * size)
    adsl = domains["ADSL"]
    randomized = adsl.data[adsl.data["RANDFL"] == "Y"].sort_values(["SITEID", "TRT01P", "USUBJID"])
    for first in range(0, count, size):
        rng = np.random.default_rng([SEED, first])
        cohort.subjects["severity"] = rng.normal(size=len(cohort.subjects))
        drawn = {domain.name: domain for domain in drinking.domains(rng, cohort, effect)}
        adtlfb = derive(study, primary_steps(study), "ADTLFB", domains | drawn)
        records = adtlfb.data[adtlfb.data["PARAMCD"] == "PHDD"]
        for number in range(min(size, count - first)):
            subjects = randomized.iloc[number::size]
            own = records[records["USUBJID"].isin(subjects["USUBJID"])]
            yield {"ADSL": replace(adsl, data=subjects), "ADTLFB": replace(adtlfb, data=own)}


def primary_results(count: int, effect: float, random_subject: bool = False) -> pd.DataFrame:
    """A row per trial: Table 24's overall comparison, and the choices that led to it."""
    definition = enrolled(SUBJECTS * min(TRIALS_AT_ONCE, count))[0].definition
    table = next(output for output in definition.outputs if output.id == "t-24")
    model = table.analyses[0].inside(table)
    changes = {"variables_from": [], "lsmeans": "overall"}
    if random_subject:
        changes["covariance"] = model.covariance.model_copy(update={"random": "USUBJID(TRTP)"})
    model = model.model_copy(update=changes)
    rows = []
    for datasets in trials(count, effect):
        sets = definition.analysis_sets
        population = Population.find(table, definition.arms, sets, datasets["ADSL"])
        results = run([model], population, datasets, output=table.id, name="primary").results
        chosen = [r.levels[0] for r in results if r.statistic == "chosen" and r.value]
        rows.append(
            {r.statistic: r.value for r in results if r.reference}
            | {level.variable: level.value for level in chosen}
        )
    return pd.DataFrame(rows)


def report(results: pd.DataFrame, effect: float) -> str:
    def percent(happened: pd.Series) -> str:
        share = happened.mean()
        return f"{100 * share:.1f}% (SE {100 * sqrt(share * (1 - share) / len(happened)):.1f})"

    covered = (results["diff_lower"] <= effect) & (effect <= results["diff_upper"])
    return (
        f"effect {effect:g}, {len(results)} trials: "
        f"mean estimate {results['diff'].mean():.2f} (SE {results['diff'].sem():.2f}), "
        f"SD {results['diff'].std():.2f}, mean model SE {results['diff_se'].mean():.2f}, "
        f"mean d {results['cohens_d'].mean():.2f}, coverage {percent(covered)}, "
        f"rejected {percent(results['p'] < 0.05)}\n"
        f"  covariance {results['covariance'].value_counts().to_dict()}, "
        f"transformation {results['transformation'].value_counts().to_dict()}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=1000)
    parser.add_argument("--effect", type=float, nargs="+", default=[0, drinking.EFFECT])
    parser.add_argument(
        "--random-subject",
        action="store_true",
        help="add a random intercept to the model that chooses the covariance",
    )
    given = parser.parse_args()
    for effect in given.effect:
        results = primary_results(given.trials, effect, given.random_subject)
        print(report(results, effect), flush=True)


if __name__ == "__main__":
    main()
