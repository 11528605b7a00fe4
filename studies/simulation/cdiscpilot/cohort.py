"""The arms, sites and visits, and who leaves when."""

from datetime import date

import numpy as np
import pandas as pd

from adam.frames.columns import TEXT
from studies.simulation.draws import Generator, choose, happens
from studies.simulation.enrolment import enrol
from studies.simulation.trial import Trial
from studies.simulation.visits import Visit, add_unscheduled, attend, dropout_days

ARMS = pd.DataFrame(
    [
        ("Pbo", "Placebo", 0, 0.3),
        ("Xan_Lo", "Xanomeline Low Dose", 54, 0.45),
        ("Xan_Hi", "Xanomeline High Dose", 81, 0.55),
        ("Scrnfail", "Screen Failure", 0, 0.0),
    ],
    columns=["ARMCD", "ARM", "mg", "dropout"],
).set_index("ARMCD")
SCHEDULE = (
    Visit(1, "SCREENING 1", -7),
    Visit(2, "SCREENING 2", -1, spread=0.7),
    Visit(3, "BASELINE", 1),
    Visit(3.5, "AMBUL ECG PLACEMENT", 13, spread=1, can_close=False),
    Visit(4, "WEEK 2", 14, spread=1),
    Visit(5, "WEEK 4", 28),
    Visit(6, "AMBUL ECG REMOVAL", 30, can_close=False),
    Visit(7, "WEEK 6", 42),
    Visit(8, "WEEK 8", 56, spread=4),
    Visit(8.1, "WEEK 10 (T)", 70, can_close=False),
    Visit(9, "WEEK 12", 84),
    Visit(9.1, "WEEK 14 (T)", 98, can_close=False),
    Visit(10, "WEEK 16", 112, spread=4),
    Visit(10.1, "WEEK 18 (T)", 126, can_close=False),
    Visit(11, "WEEK 20", 140),
    Visit(11.1, "WEEK 22 (T)", 154, can_close=False),
    Visit(12, "WEEK 24", 168, spread=3),
    Visit(13, "WEEK 26", 182),
)
REASONS = {
    "ADVERSE EVENT": 60,
    "WITHDRAWAL BY SUBJECT": 20,
    "STUDY TERMINATED BY SPONSOR": 5,
    "PROTOCOL VIOLATION": 4,
    "LACK OF EFFICACY": 4,
    "PHYSICIAN DECISION": 3,
    "LOST TO FOLLOW-UP": 2,
    "DEATH": 2,
}


def _sites(rng: Generator, subjects: int) -> dict[str, int]:
    """A few sites too small to stand alone, and two or more with three subjects an arm."""
    small = [2, 4, 1, 5, 3, 6, 4][: max(1, subjects // 28)]
    rest = subjects - sum(small)
    count = int(np.clip(rest // 15, 2, 10))
    large = 9 + rng.multinomial(rest - 9 * count, rng.dirichlet(np.full(count, 3.0)))
    return {str(701 + index): int(size) for index, size in enumerate([*large, *small])}


def conduct(rng: Generator, randomized: int) -> tuple[Trial, pd.DataFrame]:
    """The subjects, each with the day and reason of leaving, and the visits they made."""
    subjects = enrol(
        rng,
        _sites(rng, randomized),
        list(ARMS.index[:3]),
        screen_failures=randomized // 5,
        period=(date(2012, 7, 1), date(2014, 9, 1)),
        first_number=5001,  # no real subject of the pilot has such a number
    )
    subjects["ARMCD"] = subjects["arm"].fillna("Scrnfail")
    subjects = subjects.join(ARMS, on="ARMCD")
    subjects["USUBJID"] = ("01-" + subjects["SITEID"] + "-" + subjects["SUBJID"]).astype(TEXT)
    dropout = dropout_days(rng, subjects["dropout"].to_numpy(), days=180)
    visits = attend(rng, SCHEDULE, pd.Series(dropout, subjects.index))
    failed = ~subjects["randomized"].to_numpy()[visits["subject"]]
    visits = visits.assign(last=visits["last"] | failed)[~failed | (visits["VISITNUM"] == 1)]

    last = visits[visits["last"]].set_index("subject")
    subjects["end_day"] = last["day"]
    reason = np.where(last["early_end"], choose(rng, REASONS, len(last)), "COMPLETED")
    subjects["reason"] = np.where(subjects["randomized"], reason, "SCREEN FAILURE")
    # Some who left early come back once, for the efficacy measures of Week 24.
    can_return = subjects["reason"].isin(["ADVERSE EVENT", "LACK OF EFFICACY"])
    returned = last[can_return & (last["day"] < 140) & happens(rng, 0.4, len(last))].reset_index()
    retrieval = returned.assign(VISITNUM=201.0, VISIT="RETRIEVAL", VISITDY=168)
    retrieval = retrieval.assign(day=rng.integers(162, 180, len(returned)), last=False)
    visits = pd.concat([add_unscheduled(rng, visits, share=0.04), retrieval])
    return Trial("CDISCPILOT01", subjects), visits.sort_values(
        ["subject", "day"], ignore_index=True
    )
