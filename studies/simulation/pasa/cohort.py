"""The subjects, their arms, what becomes of each, and their visits. Day 0 is the baseline visit."""

from datetime import date

import numpy as np
import pandas as pd

from adam.frames.columns import TEXT
from studies.simulation.draws import Array, Generator, choose, deal, happens
from studies.simulation.enrolment import enrol
from studies.simulation.trial import Trial
from studies.simulation.visits import Visit, attend

STUDY = "AS140026-A5"
PLACEBO, LOW_DOSE, HIGH_DOSE = "Placebo", "BUP 2 mg + NTX", "BUP 8 mg + NTX"
LONE_SITE = "03"
WEEKS = (1, 2, 4, 6, 8, 10, 12)
SCREENING = -1
SCHEDULE = (
    Visit(SCREENING, "SCREENING", -8),
    Visit(0, "BASELINE", 1),
    *(Visit(week, f"WEEK {week}", 7 * week + 1, spread=1.6) for week in WEEKS),
)
_EARLY_SHARE = 0.2
"""The first of those randomized had three arms; then the 8 mg arm was closed."""
_COURSES = {"completes": 66, "stops medication": 6, "drops out": 28}
_DROPOUT = {
    "LOST TO FOLLOW-UP": 42,
    "WITHDRAWAL BY SUBJECT": 28,
    "ADVERSE EVENT": 20,
    "PHYSICIAN DECISION": 10,
}
_STOPPING = {"ADVERSE EVENT": 50, "WITHDRAWAL BY SUBJECT": 50}


def make_trial(rng: Generator, randomized: int) -> tuple[Trial, pd.DataFrame]:
    """The trial and a row per visit held. As many fail screening as are randomized."""
    larger = round(0.55 * (randomized - 1))
    subjects = enrol(
        rng,
        {"01": larger, "02": randomized - 1 - larger, LONE_SITE: 1},
        [PLACEBO],
        screen_failures=randomized,
        period=(date(2019, 6, 3), date(2022, 1, 28)),
    )
    size, entered = len(subjects), subjects["randomized"]
    subjects = subjects.assign(
        USUBJID=("PASA-" + subjects["SITEID"] + "-" + subjects["SUBJID"]).astype(TEXT),
        SEX=choose(rng, {"M": 78, "F": 22}, size),
        AGE=np.rint(22 + 43 * rng.beta(2.4, 2.0, size)),
        antidepressant=happens(rng, 0.5, size),
        severity=rng.normal(size=size),
        recovery=rng.normal(size=size),
    )
    arm = _allocated(rng, subjects[entered]).reindex(subjects.index)
    subjects = subjects.assign(arm=arm, active=arm.isin([LOW_DOSE, HIGH_DOSE]))

    def dealt(among: pd.Series, weights: dict[str, int]) -> pd.Series:
        values = pd.Series(deal(rng, weights, among.sum()), subjects.index[among], dtype=object)
        return values.reindex(subjects.index)

    course = dealt(entered & (subjects["SITEID"] != LONE_SITE), _COURSES)
    drops, stops = course == "drops out", course == "stops medication"
    turning = pd.Series(np.ceil(2 + 78 * rng.beta(1.3, 1.6, size)))
    planned = attend(rng, SCHEDULE, pd.Series(np.inf, subjects.index), missed=0.04)
    days = planned.groupby("subject")["day"]
    end = turning.where(drops, days.max()).where(entered, days.min())
    reason = dealt(drops, _DROPOUT)
    trial = Trial(
        STUDY,
        subjects.assign(
            consent_day=days.min(),
            end_day=end,
            last_dose_day=turning.where(stops, end - 1).clip(upper=end - 1).where(entered),
            reason=reason.where(drops, np.where(entered, "COMPLETED", "SCREEN FAILURE")),
            stopping_reason=reason.where(drops, dealt(stops, _STOPPING)),
        ),
    )
    held = planned[planned["day"] <= trial.of(planned, "end_day")]
    return trial, held.drop(columns=["last", "early_end"]).reset_index(drop=True)


def _allocated(rng: Generator, subjects: pd.DataFrame) -> pd.Series:
    """Permuted blocks within site, sex and antidepressant use."""
    subjects = subjects.sort_values("start", kind="stable")
    early = np.arange(len(subjects)) < _EARLY_SHARE * len(subjects)
    early &= (subjects["SITEID"] != LONE_SITE).to_numpy()
    arms = pd.Series("", subjects.index, dtype=object)
    for among, names in ((early, [PLACEBO, LOW_DOSE, HIGH_DOSE]), (~early, [PLACEBO, LOW_DOSE])):
        strata = subjects[among].groupby(["SITEID", "SEX", "antidepressant"])
        arms[among] = _in_blocks(rng, strata.ngroup().to_numpy(), strata.cumcount(), names)
    return arms


def _in_blocks(rng: Generator, stratum: Array, place: pd.Series, names: list[str]) -> Array:
    block, within = np.divmod(place.to_numpy(), len(names))
    shape = (stratum.max() + 1, block.max() + 1, len(names))
    return np.array(names)[rng.random(shape).argsort(axis=2)[stratum, block, within]]
