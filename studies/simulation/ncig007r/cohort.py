"""The subjects of the trial, what becomes of each, and the visits they make."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from adam.frames.columns import TEXT
from studies.simulation.draws import Generator, choose, deal, happens
from studies.simulation.enrolment import enrol
from studies.simulation.trial import Trial
from studies.simulation.visits import Visit, add_unscheduled, attend

STUDY = "NCIG-007R"
SITES = {"01": 30, "02": 27, "03": 23, "04": 20}
CLINIC_WEEKS = (1, 2, 3, 4, 6, 8, 10, 13)
TREATMENT_DAYS = 84
SCHEDULE = (
    Visit(0, "SCREENING", -10, spread=2.0),
    *(Visit(week, f"WEEK {week}", 7 * week - 6, spread=1.0) for week in range(1, 14)),
)
FOLLOW_UP = Visit(14, "FOLLOW-UP", 96)
EARLY_TERMINATION = 90

COURSES = {"completes": 79, "stops medication": 7, "drops out": 12, "never dosed": 2}
CONFINED = "CONFINEMENT IN A CONTROLLED ENVIRONMENT"
DROPOUT_REASONS = {
    "ADVERSE EVENT": 16,
    "LOST TO FOLLOW-UP": 28,
    "WITHDRAWAL BY SUBJECT": 13,
    "LOGISTICAL OR PRACTICAL REASONS": 13,
    "LACK OF EFFICACY": 8,
    CONFINED: 6,
    "PREFERS ANOTHER TREATMENT": 5,
    "CLINICAL DETERIORATION": 4,
    "NON-COMPLIANCE WITH STUDY SCHEDULE": 3,
    "OTHER": 3,
    "DEATH": 1,
}
STOPPING_REASONS = {"ADVERSE EVENT": 45, "LACK OF EFFICACY": 30, "OTHER": 25}
AFTER_DROPOUT = {"brief": 45, "followback": 30, "nothing": 25}
OUT_OF_REACH = ("LOST TO FOLLOW-UP", "DEATH", CONFINED)


@dataclass(frozen=True, eq=False)
class Cohort:
    """Day 0 is the day of randomization, which is the Week 1 visit and the first dose.

    `trial.subjects` has a row for everyone who consented, with USUBJID, SITEID, SEX, AGE and:

    - `randomized`, `treated`, and `active` for the oxytocin arm; `arm` is its name or missing;
    - `severity` of the disorder, a standard normal score;
    - `consent_day`, the day of the screening visit;
    - `last_dose_day`, missing if never dosed, and `stopping_reason` if that came early;
    - `dropout_day`, missing for completers and screen failures;
    - `end_day`, the day of the Week 13 visit, of dropout or of failing screening, and `reason`;
    - `after_dropout`: a dropout goes on giving `followback` by telephone, answers the `brief`
      drinking questionnaire, or gives `nothing`. It is missing for the others;
    - `admission_day` and `discharge_day`, for the few with a serious event in hospital.

    `visits` has a row per visit held: `subject`, `day`, VISIT, VISITNUM, VISITDY, `clinic` (or
    else by telephone), `scheduled` and `early_end`. The visits are SCREENING (0), which is all
    that a screen failure has, WEEK 1 to WEEK 13 (1 to 13), FOLLOW-UP (14), UNSCHEDULED 6.1 and
    the like, and EARLY TERMINATION (90), the final clinic visit that some dropouts agree to.
    """

    trial: Trial
    visits: pd.DataFrame

    @property
    def subjects(self) -> pd.DataFrame:
        return self.trial.subjects

    def at(self, *weeks: int, early_end: bool = False) -> pd.DataFrame:
        """The visits of these weeks, screening being 0, and if asked the early final ones."""
        numbers = [*weeks, *[EARLY_TERMINATION] * early_end]
        return self.visits[self.visits["VISITNUM"].isin(numbers)]


def make_cohort(rng: Generator, randomized: int = 100) -> Cohort:
    """This many randomized subjects, and two screen failures for every five of them."""
    subjects = _people(rng, randomized)
    planned = attend(rng, SCHEDULE, pd.Series(np.inf, subjects.index), missed=0.04)
    # The final visit waits for the end of Week 12.
    planned["day"] = planned["day"].mask(planned["last"], planned["day"].clip(TREATMENT_DAYS))
    subjects = _with_courses(rng, subjects, planned)
    trial = Trial(STUDY, subjects)
    return Cohort(trial, _visits(rng, trial, planned))


def _people(rng: Generator, randomized: int) -> pd.DataFrame:
    sites, sizes = np.unique(deal(rng, SITES, randomized), return_counts=True)
    subjects = enrol(
        rng,
        dict(zip(sites.tolist(), sizes.tolist(), strict=True)),
        ["Placebo", "Oxytocin"],
        screen_failures=randomized * 2 // 5,
        period=(date(2022, 8, 1), date(2023, 5, 31)),
    )
    size = len(subjects)
    return subjects.assign(
        USUBJID=("007R-" + subjects["SITEID"] + "-" + subjects["SUBJID"]).astype(TEXT),
        active=subjects["arm"].isin(["Oxytocin"]),
        SEX=choose(rng, {"M": 58, "F": 42}, size),
        AGE=np.rint(21 + 54 * rng.beta(2.8, 2.8, size)),
        severity=rng.normal(size=size),
    )


def _with_courses(rng: Generator, subjects: pd.DataFrame, planned: pd.DataFrame) -> pd.DataFrame:
    def dealt(among: pd.Series, weights: dict[str, int]) -> pd.Series:
        values = pd.Series(deal(rng, weights, among.sum()), subjects.index[among], dtype=object)
        return values.reindex(subjects.index)

    size, randomized = len(subjects), subjects["randomized"]
    days = planned.groupby("subject")["day"]
    course = dealt(randomized, COURSES)
    drops, stops, undosed = (course == c for c in ("drops out", "stops medication", "never dosed"))
    treated = randomized & ~undosed
    turning = pd.Series(np.ceil(3 + 72 * rng.beta(1.3, 1.6, size)))
    dropout = turning.where(drops).mask(undosed, 1.0)
    reason = dealt(drops, DROPOUT_REASONS).mask(undosed, "WITHDRAWAL BY SUBJECT")
    reachable = drops & ~reason.isin(OUT_OF_REACH)
    last_dose = (turning - rng.integers(0, 3, size)).where(drops | stops, TREATMENT_DAYS - 1)
    end = dropout.fillna(days.max()).where(randomized, np.ceil(days.min() * rng.random(size)))
    admitted = dealt(treated & ~drops, {"stays well": 96, "admitted": 4}) == "admitted"
    admission = pd.Series(rng.integers(5, 75, size)).where(admitted)
    return subjects.assign(
        treated=treated,
        consent_day=days.min(),
        last_dose_day=last_dose.where(treated),
        stopping_reason=reason.where(drops, dealt(stops, STOPPING_REASONS)),
        dropout_day=dropout,
        end_day=end,
        reason=reason.where(drops | undosed, np.where(randomized, "COMPLETED", "SCREEN FAILURE")),
        after_dropout=dealt(reachable, AFTER_DROPOUT).mask(dropout.notna() & ~reachable, "nothing"),
        admission_day=admission,
        discharge_day=admission + rng.integers(1, 6, size),
    )


def _visits(rng: Generator, trial: Trial, planned: pd.DataFrame) -> pd.DataFrame:
    entered = trial.of(planned, "randomized") | (planned["VISITNUM"] == 0)
    held = planned[entered & ~(planned["day"] >= trial.of(planned, "dropout_day"))]
    held = add_unscheduled(rng, held.drop(columns=["last", "early_end"]), share=0.025)

    subjects = trial.subjects.assign(subject=trial.subjects.index)
    agrees = subjects["treated"] & ~subjects["reason"].isin([*OUT_OF_REACH, "COMPLETED"])
    agrees &= happens(rng, 0.8, len(subjects))
    final = subjects.loc[agrees, ["subject"]].assign(
        day=subjects["end_day"][agrees], VISIT="EARLY TERMINATION", VISITNUM=EARLY_TERMINATION
    )
    called = (subjects["reason"] == "COMPLETED") & happens(rng, 0.93, len(subjects))
    calls = subjects.loc[called, ["subject"]].assign(
        day=subjects["end_day"][called] + rng.integers(7, 15, called.sum()),
        VISIT=FOLLOW_UP.name,
        VISITNUM=FOLLOW_UP.number,
        VISITDY=FOLLOW_UP.study_day,
    )
    visits = pd.concat([held, final, calls]).sort_values(["subject", "day"], ignore_index=True)
    scheduled = visits["VISITDY"].notna()
    return visits.assign(
        scheduled=scheduled,
        clinic=~scheduled | visits["VISITNUM"].isin([0, *CLINIC_WEEKS]),
        early_end=visits["VISITNUM"] == EARLY_TERMINATION,
    )
