"""The subjects, their arms, what becomes of each, and their visits. Day 0 is Visit 2."""

from datetime import date

import numpy as np
import pandas as pd

from adam.frames.columns import TEXT
from studies.simulation.draws import Generator, choose, deal, happens
from studies.simulation.enrolment import enrol
from studies.simulation.trial import Trial
from studies.simulation.visits import Visit, attend

BOTH, VARENICLINE, BUPROPION, PLACEBO = "VAR + BUP", "VAR", "BUP", "Placebo"
SCHEDULE = (
    Visit(1, "VISIT 1", -11, spread=1.5),
    Visit(2, "VISIT 2", 1),
    Visit(3, "VISIT 3", 8, spread=0.4),
    *(Visit(number, f"VISIT {number}", 14 * number - 34, spread=1.2) for number in range(4, 10)),
)
_LOCKDOWN = pd.Timestamp("2020-03-25"), pd.Timestamp("2020-06-15")
"""Two sites then held their visits by telephone, so took no blood."""
_COURSES = {
    "completes": 72,
    "stops medication": 5,
    "drops out": 17,
    "never doses": 2.5,
    "never returns": 1,
    "ineligible": 2.5,
}
_DROPOUT = {
    "LOST TO FOLLOW-UP": 35,
    "WITHDRAWAL BY SUBJECT": 35,
    "ADVERSE EVENT": 22,
    "PHYSICIAN DECISION": 8,
}
_LEAVING = {
    "never doses": "WITHDRAWAL BY SUBJECT",
    "never returns": "LOST TO FOLLOW-UP",
    "ineligible": "PROTOCOL DEVIATION",
}


def make_trial(rng: Generator, randomized: int) -> tuple[Trial, pd.DataFrame]:
    """The trial and a row per visit held. A fifth of those screened are not randomized."""
    sites = {"02": randomized // 4, "03": randomized // 5, "04": randomized // 5}
    subjects = enrol(
        rng,
        {"01": randomized - sum(sites.values())} | sites,
        [BOTH, VARENICLINE, BUPROPION, PLACEBO],
        screen_failures=randomized // 4,
        period=(date(2019, 3, 4), date(2022, 9, 1)),
    )
    size, entered = len(subjects), subjects["randomized"]

    def dealt(among: pd.Series, weights: dict[str, float] | dict[str, int]) -> pd.Series:
        values = pd.Series(deal(rng, weights, among.sum()), subjects.index[among], dtype=object)
        return values.reindex(subjects.index)

    course = dealt(entered, _COURSES)
    planned = attend(rng, SCHEDULE, pd.Series(np.inf, subjects.index), off_schedule=0.02)
    days = planned.groupby("subject")["day"]
    turning = pd.Series(np.ceil(8 + 72 * rng.beta(1.2, 1.6, size)))
    end = turning.where(course.isin(["drops out", "ineligible"]), days.max())
    end = end.mask(course.isin(["never doses", "never returns"]), 2).where(entered, days.min())
    reason = dealt(course == "drops out", _DROPOUT).combine_first(course.map(_LEAVING))
    last_dose = turning.where(course == "stops medication", end).clip(upper=end)
    trial = Trial(
        "COMB",
        subjects.assign(
            USUBJID=("COMB-" + subjects["SITEID"] + "-" + subjects["SUBJID"]).astype(TEXT),
            SEX=choose(rng, {"M": 70, "F": 30}, size),
            AGE=np.rint(25 + 45 * rng.beta(4.0, 2.0, size)),
            severity=rng.normal(size=size),
            uses_nicotine=happens(rng, 0.45, size),
            varenicline=subjects["arm"].isin([BOTH, VARENICLINE]),
            bupropion=subjects["arm"].isin([BOTH, BUPROPION]),
            course=course,
            consent_day=days.min(),
            end_day=end,
            last_dose_day=last_dose.where(entered & (course != "never doses")),
            reason=reason.where(reason.notna(), np.where(entered, "COMPLETED", "SCREEN FAILURE")),
        ),
    )
    held = planned[planned["day"] <= trial.of(planned, "end_day")].reset_index(drop=True)
    dates = trial.of(held, "start") + pd.to_timedelta(held["day"], unit="D")
    closed = dates.between(*_LOCKDOWN) & trial.of(held, "SITEID").isin(["01", "03"])
    held = held.drop(columns=["last", "early_end"])
    return trial, held.assign(by_phone=closed & (held["VISITNUM"] > 2))
