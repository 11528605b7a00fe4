"""What is recorded of each subject: demographics, dosing, disposition and events."""

import numpy as np
import pandas as pd

from studies.simulation import events, measurements
from studies.simulation.cdiscpilot.cohort import ARMS
from studies.simulation.draws import Generator, choose, happens, spelt, where
from studies.simulation.events import GENERAL, SKIN, Condition
from studies.simulation.measurements import measure
from studies.simulation.trial import Trial

RACES = {"WHITE": 86, "BLACK OR AFRICAN AMERICAN": 12, "AMERICAN INDIAN OR ALASKA NATIVE": 2}
CAUSALITY = {"NONE": 3, "REMOTE": 1, "POSSIBLE": 3, "PROBABLE": 3}
PATCH_EVENTS = (
    Condition("APPLICATION SITE PRURITUS", GENERAL, 0.06, 7),
    Condition("APPLICATION SITE ERYTHEMA", GENERAL, 0.03, 7),
    Condition("APPLICATION SITE DERMATITIS", GENERAL, 0.03, 4),
    Condition("PRURITUS", SKIN, 0.07, 6),
    Condition("ERYTHEMA", SKIN, 0.05, 4),
    Condition("RASH", SKIN, 0.04, 4),
    Condition("HYPERHIDROSIS", SKIN, 0.02, 6),
)


def exposure(rng: Generator, trial: Trial, visits: pd.DataFrame) -> pd.DataFrame:
    """A new patch is dispensed at Baseline, Week 2 and Week 24; only the second can be 81 mg."""
    last_dose = (trial.subjects["end_day"] - rng.geometric(0.5, len(trial.subjects)) + 1).clip(0)
    doses = visits[visits["VISITNUM"].isin([3, 4, 12])]
    doses = doses.assign(first=doses["day"] + (doses["VISITNUM"] > 3))
    doses = doses[doses["first"] <= doses["subject"].map(last_dose)]
    following = doses.groupby("subject")["first"].shift(-1)
    # Where the last dose went unrecorded, the date of leaving has to stand in for it.
    unrecorded = happens(rng, 0.08, len(doses)) & (trial.of(doses, "reason") != "COMPLETED")
    doses = doses.assign(
        until=(following - 1).fillna(doses["subject"].map(last_dose).mask(unrecorded))
    )
    mg = trial.of(doses, "mg")
    return trial.dated(trial.dated(doses, "EXST", "first"), "EXEN", "until").assign(
        EXTRT=np.where(mg > 0, "XANOMELINE", "PLACEBO"),
        EXDOSE=mg.where(doses["VISITNUM"] == 4, mg.clip(upper=54)),
        EXDOSU="mg",
        EXDOSFRM="PATCH",
        EXDOSFRQ="QD",
        EXROUTE="TRANSDERMAL",
    )


def demographics(
    rng: Generator, trial: Trial, visits: pd.DataFrame, exposure: pd.DataFrame
) -> pd.DataFrame:
    size, days, doses = (
        len(trial.subjects),
        visits.groupby("subject")["day"],
        exposure.groupby("subject"),
    )
    subjects = trial.subjects.assign(
        subject=trial.subjects.index,
        day=days.min(),
        last_seen=days.max(),
        first_dose=doses["first"].min(),
        last_dose=doses["until"].max(),
    )
    start, end = trial.date(subjects, "first_dose"), trial.date(subjects, "end_day")
    died = subjects["reason"] == "DEATH"
    actual = subjects["ARMCD"].mask(doses["EXDOSE"].max().reindex(subjects.index) == 54, "Xan_Lo")
    return trial.dated(subjects).assign(
        RFSTDTC=start,
        RFENDTC=end.where(subjects["randomized"]),
        RFXSTDTC=start,
        RFXENDTC=trial.date(subjects, "last_dose"),
        RFPENDTC=trial.date(subjects, "last_seen"),
        DTHDTC=end.where(died),
        DTHFL=where(died, "Y"),
        AGE=np.rint(50 + 40 * rng.beta(3.4, 2.0, size)),
        AGEU="YEARS",
        SEX=choose(rng, {"F": 55, "M": 45}, size),
        RACE=choose(rng, RACES, size),
        ETHNIC=choose(rng, {"NOT HISPANIC OR LATINO": 94, "HISPANIC OR LATINO": 6}, size),
        ACTARMCD=actual,
        ACTARM=actual.map(ARMS["ARM"]),
        COUNTRY="USA",
    )


def disposition(trial: Trial, visits: pd.DataFrame) -> pd.DataFrame:
    last = visits[visits["last"]]
    records = pd.concat(
        [
            last.assign(DSCAT="DISPOSITION EVENT", DSDECOD=trial.of(last, "reason")),
            last[last["day"] > 0].assign(DSCAT="OTHER EVENT", DSDECOD="FINAL LAB VISIT"),
            visits.query("VISITNUM == 201").assign(
                DSCAT="OTHER EVENT", DSDECOD="FINAL RETRIEVAL VISIT"
            ),
        ],
        ignore_index=True,
    )
    term = records["DSDECOD"].replace("COMPLETED", "PROTOCOL COMPLETED")
    return trial.dated(trial.dated(records), "--ST").assign(DSTERM=term)


def adverse_events(rng: Generator, trial: Trial) -> pd.DataFrame:
    treated = trial.subjects[trial.subjects["randomized"]]
    reason = treated["reason"]
    exposed = treated.assign(
        dose=treated["mg"] / 81, left_for_event=reason == "ADVERSE EVENT", died=reason == "DEATH"
    )
    found = events.adverse_events(rng, exposed, PATCH_EVENTS + events.EVERYDAY_EVENTS, CAUSALITY)
    size, start = len(found), found["start_day"]
    reported = (start.clip(lower=0) + rng.integers(0, 14, size)).clip(
        upper=trial.of(found, "end_day")
    )
    found = trial.dated(trial.dated(found.assign(day=reported)), "AEEN", "end_day")
    found = trial.dated(found, "AEST", "start_day")
    year_only = happens(rng, 0.5 * (start < -120), size)
    month_only = happens(rng, 0.03 * (found["AESDTH"] == "N"), size)
    return found.assign(
        number=(number := found.groupby("subject").cumcount() + 1),
        AESPID=spelt(number, "E{:02}".format),
        AESTDTC=events.partly_known(found["AESTDTC"], month_only, year_only),
        AESTDY=found["AESTDY"].mask(month_only | year_only),
    )


def emergent_flags(adverse: pd.DataFrame) -> pd.DataFrame:
    return adverse[["subject"]].assign(
        RDOMAIN="AE",
        IDVAR="AESEQ",
        IDVARVAL=spelt(adverse["number"]),
        QNAM="AETRTEM",
        QLABEL="TREATMENT EMERGENT FLAG",
        QVAL=np.where(adverse["start_day"] >= 0, "Y", "N"),
        QORIG="DERIVED",
        QEVAL="CLINICAL STUDY SPONSOR",
    )


def education(rng: Generator, screening: pd.DataFrame) -> pd.DataFrame:
    years = measurements.Measure("EDLEVEL", "EDUCATION LEVEL", "YEARS", 12, 0.2, 0.0)
    return measure(rng, screening, [years]).assign(SCCAT="EDUCATION")


def history(rng: Generator, trial: Trial, screening: pd.DataFrame) -> pd.DataFrame:
    onset = screening["day"] - np.rint(rng.gamma(3.0, 430, len(screening))) - 60
    primary = screening.assign(start_day=onset, MHCAT="PRIMARY DIAGNOSIS")
    primary = primary.assign(
        **{"--TERM": "ALZHEIMER'S DISEASE"}, MHSTDTC=trial.date(primary, "start_day")
    )
    other = events.history(rng, pd.Index(screening["subject"]), events.EVERYDAY_HISTORY)
    other = other.merge(screening, on="subject").assign(MHCAT="HISTORICAL DIAGNOSIS")
    month_only, year_only = happens(rng, 0.5, (2, len(other)))
    other["MHSTDTC"] = events.partly_known(trial.date(other, "start_day"), month_only, year_only)
    return pd.concat([primary, other])
