"""Who the subjects are, how they enter and leave, and where the protocol was not followed."""

import numpy as np
import pandas as pd

from adam.frames.columns import as_plain_text
from adam.metadata import Dataset
from studies.simulation.draws import Generator, choose, deal, happens, spelt, where
from studies.simulation.ncig007r.cohort import TREATMENT_DAYS, Cohort
from studies.simulation.trial import Trial

RACES = {
    "WHITE": 66,
    "BLACK OR AFRICAN AMERICAN": 19,
    "ASIAN": 3,
    "NATIVE HAWAIIAN OR OTHER PACIFIC ISLANDER": 1,
    "AMERICAN INDIAN OR ALASKA NATIVE": 2,
    "MULTIPLE": 5,
    "NOT REPORTED": 2,
    "OTHER": 2,
}
ETHNICITIES = {
    "NOT HISPANIC OR LATINO": 85,
    "HISPANIC OR LATINO": 12,
    "NOT REPORTED": 2,
    "UNKNOWN": 1,
}
CHARACTERISTICS: dict[tuple[str, str], dict[str, float]] = {
    ("MARISTAT", "Marital Status"): {
        "LEGALLY MARRIED": 36,
        "LIVING WITH PARTNER": 11,
        "WIDOWED": 3,
        "SEPARATED": 4,
        "DIVORCED": 17,
        "NEVER MARRIED": 28,
        "UNKNOWN": 1,
    },
    ("EMPSTAT", "Employment Pattern in Last 30 Days"): {
        "FULL-TIME": 52,
        "PART-TIME REGULAR": 10,
        "PART-TIME IRREGULAR": 8,
        "STUDENT": 3,
        "MILITARY SERVICE": 1,
        "UNEMPLOYED": 10,
        "RETIRED OR DISABLED": 12,
        "HOMEMAKER": 3,
        "UNKNOWN": 1,
    },
    ("INCOME", "Annual Income in US Dollars"): {
        "0-15000": 9,
        **{f"{low + 1}-{low + 15000}": 10 for low in range(15000, 120000, 15000)},
        "OVER 120000": 17,
        "": 4,
    },
    ("OCCUP", "Occupation"): {
        "EXECUTIVE": 10,
        "MANAGER": 18,
        "ADMINISTRATOR": 16,
        "CLERICAL": 16,
        "SKILLED": 13,
        "SEMI-SKILLED": 8,
        "UNSKILLED": 5,
        "OTHER": 5,
        "UNEMPLOYED": 6,
        "NEVER WORKED": 1,
        "": 2,
    },
}
# The criteria are in the protocol, not the plan. These are samples.
CRITERIA = pd.DataFrame(
    [
        ("INCL01", "Too young", 2),
        ("INCL02", "Fewer than 4 symptoms of alcohol use disorder", 14),
        ("INCL03", "Drinks less than the study requires", 26),
        ("INCL04", "Unable to attend the visits", 10),
        ("INCL05", "Refuses to take study medication", 5),
        ("EXCL01", "Current substance use disorder", 13),
        ("EXCL02", "Urine positive for an excluded drug", 11),
        ("EXCL03", "Clinically significant laboratory result", 8),
        ("EXCL04", "Nasal condition that hinders dosing", 5),
        ("EXCL05", "Other reason", 6),
    ],
    columns=["IETESTCD", "IETEST", "weight"],
).set_index("IETESTCD")
DEVIATIONS = {
    "ELIGIBILITY CRITERIA NOT MET": (5, "Randomized before a screening result was reviewed"),
    "SOURCE DOCUMENTATION NOT AVAILABLE": (12, "Worksheet of the visit could not be found"),
    "PREGNANCY TEST NOT PERFORMED": (8, "No urine was collected for the pregnancy test"),
    "DATA NOT OBTAINED OR OBTAINED LATE": (40, "An assessment was left out in error"),
    "INFORMED CONSENT DEVIATION": (8, "Signed a superseded version of the form"),
    "AE/SAE REPORTING DEVIATION": (7, "An adverse event was reported late"),
    "OTHER": (20, "Visit held outside its window"),
}

_RECORD = "DOMAIN USUBJID --SEQ"
LAYOUTS = {
    "DM": "DOMAIN USUBJID SUBJID RFSTDTC RFENDTC RFXSTDTC RFXENDTC RFICDTC DTHDTC DTHFL SITEID AGE "
    "AGEU SEX RACE ETHNIC ARMCD ARM ACTARMCD ACTARM ARMNRS COUNTRY",
    "DS": f"{_RECORD} --REFID --TERM --DECOD --CAT --SCAT --STDTC --STDY",
    "SV": "DOMAIN USUBJID VISITNUM VISIT VISITDY --CNTMOD --STDTC --ENDTC",
    "SC": f"{_RECORD} --TESTCD --TEST --ORRES --STRESC --STRESN --STRESU --DTC --DY",
    "IE": f"{_RECORD} --TESTCD --TEST --CAT --ORRES --STRESC --DTC --DY",
    "DV": f"{_RECORD} --TERM --DECOD --STDTC --STDY",
}


def domains(rng: Generator, cohort: Cohort) -> list[Dataset]:
    trial = cohort.trial
    subjects = cohort.subjects.assign(subject=cohort.subjects.index)
    unmet = _unmet_criteria(rng, subjects[~subjects["randomized"]])
    too_young = subjects.index.isin(unmet["subject"][unmet["IETESTCD"] == "INCL01"])
    visits = trial.dated(trial.dated(cohort.visits, "--ST"), "--EN")
    tables = {
        "DM": _demographics(rng, trial, subjects.assign(AGE=subjects["AGE"].mask(too_young, 20))),
        "DS": _disposition(trial, subjects),
        "SV": visits.assign(SVCNTMOD=np.where(visits["clinic"], "IN PERSON", "TELEPHONE CALL")),
        "SC": _characteristics(rng, trial.dated(cohort.at(0))),
        "IE": trial.dated(unmet, day="end_day"),
        "DV": _deviations(rng, cohort),
    }
    return [trial.domain(name, tables[name], layout) for name, layout in LAYOUTS.items()]


def _demographics(rng: Generator, trial: Trial, subjects: pd.DataFrame) -> pd.DataFrame:
    randomized, treated = subjects["randomized"], subjects["treated"]
    first, end = trial.date(subjects.assign(day=0)), trial.date(subjects, "end_day")
    died = subjects["reason"] == "DEATH"
    code = subjects["arm"].map({"Placebo": "PBO", "Oxytocin": "OXT"})
    return subjects.assign(
        RFSTDTC=first.where(randomized),
        RFENDTC=end.where(randomized),
        RFXSTDTC=first.where(treated),
        RFXENDTC=trial.date(subjects, "last_dose_day"),
        RFICDTC=trial.date(subjects, "consent_day"),
        DTHDTC=end.where(died),
        DTHFL=where(died, "Y"),
        AGEU="YEARS",
        RACE=deal(rng, RACES, len(subjects)),
        ETHNIC=deal(rng, ETHNICITIES, len(subjects)),
        ARMCD=code,
        ARM=subjects["arm"],
        ACTARMCD=code.where(treated),
        ACTARM=subjects["arm"].where(treated),
        ARMNRS=where(~treated, "ASSIGNED, NOT TREATED").mask(~randomized, "SCREEN FAILURE"),
        COUNTRY="USA",
    )


def _disposition(trial: Trial, subjects: pd.DataFrame) -> pd.DataFrame:
    randomized, treated = subjects[subjects["randomized"]], subjects[subjects["treated"]]
    milestone, event = {"DSCAT": "PROTOCOL MILESTONE"}, {"DSCAT": "DISPOSITION EVENT"}
    kit = spelt(randomized["start"].rank(method="first") + 100, "K{:05.0f}".format)
    parts = [
        subjects.assign(
            day=subjects["consent_day"], DSDECOD="INFORMED CONSENT OBTAINED", **milestone
        ),
        randomized.assign(day=0, DSDECOD="RANDOMIZED", DSREFID=kit, **milestone),
        treated.assign(
            day=treated["last_dose_day"],
            DSDECOD=treated["stopping_reason"].where(
                treated["last_dose_day"] < TREATMENT_DAYS - 1, "COMPLETED"
            ),
            DSSCAT="STUDY TREATMENT",
            **event,
        ),
        subjects.assign(
            day=subjects["end_day"],
            DSDECOD=subjects["reason"],
            DSSCAT="STUDY PARTICIPATION",
            **event,
        ),
    ]
    records = pd.concat(parts, ignore_index=True)
    term = records["DSDECOD"].replace("OTHER", "DISLIKED THE NASAL SPRAY")
    return trial.dated(records, "--ST").assign(DSTERM=term)


def _characteristics(rng: Generator, screening: pd.DataFrame) -> pd.DataFrame:
    years = pd.Series(np.rint(rng.normal(14.6, 2.4, len(screening))), screening.index).clip(8, 22)
    education = screening.assign(
        SCTESTCD="EDULEVEL",
        SCTEST="Years of Education",
        SCORRES=spelt(years),
        SCSTRESN=years,
        SCSTRESU="YEARS",
    )
    others = [
        screening.assign(SCTESTCD=code, SCTEST=name, SCORRES=deal(rng, answers, len(screening)))
        for (code, name), answers in CHARACTERISTICS.items()
    ]
    records = pd.concat([education, *others], ignore_index=True)
    return records.assign(SCSTRESC=records["SCORRES"])[records["SCORRES"] != ""]


def _unmet_criteria(rng: Generator, failures: pd.DataFrame) -> pd.DataFrame:
    """One for each screen failure, and a second for some."""
    failures = failures[["subject", "end_day"]]
    records = pd.concat([failures, failures[happens(rng, 0.2, len(failures))]], ignore_index=True)
    weights = dict(zip(CRITERIA.index, CRITERIA["weight"], strict=True))
    records = records.assign(IETESTCD=deal(rng, weights, len(records))).drop_duplicates()
    inclusion = as_plain_text(records["IETESTCD"]).str.startswith("INCL")
    answer = np.where(inclusion, "N", "Y")
    return records.join(CRITERIA, on="IETESTCD").assign(
        IECAT=np.where(inclusion, "INCLUSION", "EXCLUSION"), IEORRES=answer, IESTRESC=answer
    )


def _deviations(rng: Generator, cohort: Cohort) -> pd.DataFrame:
    trial, visits = cohort.trial, cohort.at(2, 3, 4, 6, 8, 10, 13)
    found = visits.iloc[np.sort(rng.choice(len(visits), len(visits) // 18, replace=False))]
    weights = {name: weight for name, (weight, _) in DEVIATIONS.items()}
    kind = pd.Series(choose(rng, weights, len(found)), found.index)
    testable = (trial.of(found, "SEX") == "F") & (found["VISITNUM"] >= 6)
    kind = kind.mask((kind == "PREGNANCY TEST NOT PERFORMED") & ~testable, "OTHER")
    day = found["day"].mask(kind == "ELIGIBILITY CRITERIA NOT MET", 0)
    day = day.mask(kind == "INFORMED CONSENT DEVIATION", trial.of(found, "consent_day"))
    found = found.assign(day=day, DVDECOD=kind, DVTERM=spelt(kind, lambda k: DEVIATIONS[k][1]))
    return trial.dated(found.sort_values(["subject", "day"]), "--ST")
