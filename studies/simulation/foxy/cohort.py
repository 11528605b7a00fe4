"""The subjects of the trial, their two treatment periods, and the visits they make."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from adam.frames.coded_text import PLAIN_TEXT
from adam.frames.columns import TEXT
from studies.simulation.draws import Generator, choose, deal, happens
from studies.simulation.enrolment import enrol
from studies.simulation.trial import Trial
from studies.simulation.visits import Visit, attend

STUDY = "FTDOXY17EF"
TARGET = "ETD"
EFFECTS = {"ED": 0.2, "EOD": 0.3, TARGET: 0.5}
"""How far oxytocin lowers the underlying apathy, in standard deviations between subjects."""

STAGES = (
    (0.6, tuple(EFFECTS), (date(2018, 2, 1), date(2020, 9, 30))),
    (0.4, (TARGET,), (date(2021, 6, 1), date(2023, 2, 1))),
)
STRATA = {"M mild": 42, "M moderate": 22, "F mild": 24, "F moderate": 12}
SITES = {"01": 28, "02": 18, "03": 16, "04": 14, "05": 12, "06": 12}
SCHEDULE = (
    Visit(1, "SCREENING", -14, spread=3.0),
    Visit(2, "BASELINE 1", 1),
    Visit(3, "END OF TREATMENT 1", 43, spread=1.2),
    Visit(4, "BASELINE 2", 85, spread=1.2),
    Visit(5, "END OF TREATMENT 2", 127, spread=1.2),
)
EARLY_TERMINATION = 90
COURSES = {"completes": 82, "no baseline": 4, "period 1": 6, "washout": 3, "period 2": 5}
REASONS = {
    "WITHDRAWAL BY SUBJECT": 35,
    "ADVERSE EVENT": 25,
    "PROGRESSIVE DISEASE": 20,
    "LOST TO FOLLOW-UP": 20,
}


@dataclass(frozen=True, eq=False)
class Cohort:
    """Day 0 is the Baseline 1 visit and the first dose.

    `trial.subjects` has everyone screened, with USUBJID, SITEID, SEX, AGE, `stage`, `schedule`,
    `oxytocin_first`, `moderate`, `apathy` (a standard normal score), `consent_day`, `end_day`,
    `course` and `reason`.

    `periods` has a row per period begun: `subject`, `period`, `active`, `first_dose`, `last_dose`,
    `completed`, and `end`, its last day with any washout.

    `visits` has a row per visit held: `subject`, `day`, VISIT, VISITNUM, `period` (0 at
    screening), `closing` for the end of treatment, and `active` if that treatment was oxytocin.
    """

    trial: Trial
    periods: pd.DataFrame
    visits: pd.DataFrame

    @property
    def subjects(self) -> pd.DataFrame:
        return self.trial.subjects.assign(subject=self.trial.subjects.index)

    @property
    def assessments(self) -> pd.DataFrame:
        """The visits at the start and the end of each period."""
        return self.visits[self.visits["period"] > 0].reset_index(drop=True)


def make_cohort(rng: Generator, randomized: int) -> Cohort:
    subjects = _people(rng, randomized)
    planned = attend(rng, SCHEDULE, pd.Series(np.inf, subjects.index), missed=0)
    days = planned.pivot(index="subject", columns="VISITNUM", values="day")
    subjects = _with_courses(rng, subjects, days)
    trial = Trial(STUDY, subjects)
    periods = _periods(rng, subjects, days)
    return Cohort(trial, periods, _visits(rng, trial, planned, periods))


def _people(rng: Generator, randomized: int) -> pd.DataFrame:
    stages = []
    for stage, (share, schedules, dates) in enumerate(STAGES, 1):
        size = round(share * randomized)
        strata, sizes = np.unique(deal(rng, STRATA, size), return_counts=True)
        arms = [arm for each in schedules for arm in (f"{each}-PBO", f"PBO-{each}")]
        # Blocks are within strata and not within sites, so the strata stand in for sites here.
        blocks = dict(zip(strata.tolist(), sizes.tolist(), strict=True))
        people = enrol(rng, blocks, arms, screen_failures=size // 4, period=dates)
        stages.append(people.assign(stage=stage))
    subjects = pd.concat(stages).sort_values("start", kind="stable", ignore_index=True)
    size, stratum, arm = len(subjects), subjects["SITEID"], subjects["arm"].astype(PLAIN_TEXT)
    site, number = choose(rng, SITES, size), (subjects.index + 1001).astype(str)
    return subjects.assign(
        SITEID=site,
        SUBJID=number,
        USUBJID=("FOXY-" + pd.Series(site) + "-" + number).astype(TEXT),
        SEX=stratum.str[0],
        AGE=np.rint(rng.normal(66, 7.5, size)).clip(35, 80),
        moderate=stratum.str.endswith("moderate"),
        schedule=arm.str.replace("-?PBO-?", "", regex=True),
        oxytocin_first=subjects["arm"].isin([f"{each}-PBO" for each in EFFECTS]),
        apathy=rng.normal(size=size),
    )


def _with_courses(rng: Generator, subjects: pd.DataFrame, days: pd.DataFrame) -> pd.DataFrame:
    randomized = subjects["randomized"]
    course = pd.Series("screen failure", subjects.index)
    course[randomized] = deal(rng, COURSES, randomized.sum())
    leaves = course.isin(["period 1", "washout", "period 2"])
    reason = course.map(
        {
            "completes": "COMPLETED",
            "screen failure": "SCREEN FAILURE",
            "no baseline": "WITHDRAWAL BY SUBJECT",
        }
    )
    reason[leaves] = deal(rng, REASONS, leaves.sum())
    end, share = days[5].where(randomized, days[1]), rng.uniform(0.15, 0.85, len(subjects))
    for visit, name in enumerate(("period 1", "washout", "period 2"), 2):
        end = end.mask(course == name, np.rint(days[visit] + share * days.diff(axis=1)[visit + 1]))
    end = end.mask(course == "no baseline", 0)
    return subjects.assign(course=course, reason=reason, consent_day=days[1], end_day=end)


def _periods(rng: Generator, subjects: pd.DataFrame, days: pd.DataFrame) -> pd.DataFrame:
    periods, size, end = [], len(subjects), subjects["end_day"]
    for period in (1, 2):
        start, closing = days[2 * period], days[2 * period + 1]
        # A few are seen days or weeks after their last dose, which the per-protocol rules catch.
        delay = happens(rng, 0.09, size) * rng.choice([2, 5, 12, 31], size)
        table = pd.DataFrame(
            {
                "subject": subjects.index,
                "period": period,
                "active": subjects["oxytocin_first"] == (period == 1),
                "first_dose": start,
                "last_dose": np.maximum(closing - delay, start).where(end >= closing, end - 1),
                "completed": end >= closing,
                "end": np.minimum(end, days[4] - 1) if period == 1 else end,
            }
        )
        periods.append(table[end > start])
    return pd.concat(periods).sort_values(["subject", "period"], ignore_index=True)


def _visits(
    rng: Generator, trial: Trial, planned: pd.DataFrame, periods: pd.DataFrame
) -> pd.DataFrame:
    number = planned["VISITNUM"]
    planned = planned.assign(period=number // 2, closing=number.isin([3, 5]))
    begun = trial.of(planned, "end_day") >= planned["day"] + ~planned["closing"]
    missed = (number == 3) & happens(rng, 0.015, len(planned))
    held = planned[(number == 1) | (begun & ~missed)]

    stopped = periods[~periods["completed"]]
    stopped = stopped[trial.of(stopped, "reason") != "LOST TO FOLLOW-UP"]
    final = stopped[["subject", "period"]].assign(
        day=stopped["end"], VISIT="EARLY TERMINATION", VISITNUM=EARLY_TERMINATION, closing=True
    )
    visits = pd.concat([held[final.columns], final]).sort_values(["subject", "day"])
    visits = visits.merge(periods[["subject", "period", "active", "last_dose"]], how="left")
    return visits.assign(active=visits["closing"] & visits["active"].eq(True))
