"""Who the subjects are, how they enter and leave, and when they come."""

import numpy as np
import pandas as pd

from adam.frames.columns import as_plain_text
from adam.metadata import Dataset
from studies.simulation.draws import Generator, choose, deal, happens, spelt, where
from studies.simulation.events import EVERYDAY_HISTORY, PSYCHIATRIC, Condition, history
from studies.simulation.xbot.cohort import LAST_DAY, NTX, Cohort, timed

_RACES = {
    "WHITE": 74,
    "BLACK OR AFRICAN AMERICAN": 10,
    "OTHER": 6,
    "MULTIPLE": 5,
    "AMERICAN INDIAN OR ALASKA NATIVE": 1.5,
    "ASIAN": 1,
    "NATIVE HAWAIIAN OR OTHER PACIFIC ISLANDER": 0.5,
    "UNKNOWN": 1,
    "NOT REPORTED": 1,
}
_ETHNICITIES = {"NOT HISPANIC OR LATINO": 82, "HISPANIC OR LATINO": 17, "NOT REPORTED": 1}
_SCREENING = {"Screening not completed": 55, "Ineligible": 28, "Eligible, not randomized": 17}
_NOT_RANDOMIZED = {"Left the program": 55, "Not eligible": 15, "Declined research": 20, "Other": 10}
_CRITERIA = {
    "INCL05": ("Accepts either treatment", 12),
    "INCL06": ("Health good enough", 8),
    "INCL09": ("Agrees to birth control", 2),
    "EXCL01": ("Serious medical, psychiatric or substance use condition", 22),
    "EXCL02": ("Liver tests above 5 times normal", 14),
    "EXCL03": ("Suicidal or homicidal ideation", 5),
    "EXCL05": ("Methadone maintenance", 6),
    "EXCL06": ("Pain that needs opioids", 6),
    "EXCL07": ("Pending legal action", 15),
    "EXCL08": ("Pregnant or breastfeeding", 4),
    "EXCL09": ("Body habitus", 6),
}
_NOT_INDUCTED = {
    "Left before induction": 45,
    "Rejected the assignment": 18,
    "Met relapse criteria": 15,
    "Reached end of induction window": 4,
}
_NOT_INDUCTED_ON_NTX = _NOT_INDUCTED | {
    "Could not tolerate detoxification": 25,
    "Failed naloxone challenge": 4,
    "No negative urine": 8,
}
_STOPPED = {
    "Left and never returned": 50,
    "Incarcerated": 8,
    "Side effects": 8,
    "Refused": 8,
    "Withdrew consent": 5,
    "Moved from area": 5,
    "Felt treatment was not working": 4,
    "Felt cured": 4,
    "Contraindicated medication": 2,
    "New psychiatric or medical condition": 2,
    "Other": 4,
}
_CHOICES: dict[tuple[str, str], dict[str, float]] = {
    ("EDULEVEL", "Education Completed"): {
        "Less than high school": 22,
        "High school graduate": 22,
        "GED or equivalent": 14,
        "Some college, no degree": 27,
        "Associate's degree, vocational": 4,
        "Associate's degree, academic": 4,
        "Bachelor's degree": 6,
        "Master's degree": 1,
    },
    ("MARISTAT", "Marital Status"): {
        "Married": 9,
        "Widowed": 1,
        "Divorced": 13,
        "Separated": 6,
        "Never married": 64,
        "Living with partner": 7,
    },
    ("EMPJOB", "Employment"): {
        "Working now": 19,
        "Temporarily laid off or on leave": 4,
        "Unemployed": 62,
        "Retired": 1,
        "Disabled": 7,
        "Keeping house": 2,
        "Student": 2,
        "Other": 3,
    },
    ("LIVING", "Usual Living Arrangements"): {
        "With partner and children": 15,
        "With partner alone": 21,
        "With children alone": 2,
        "With parents": 21,
        "With family": 12,
        "With friends": 7,
        "Alone": 11,
        "Controlled environment": 3,
        "No stable arrangements": 7,
        "Not answered": 1,
    },
}
_YES_OR_NO = {
    ("FAMALC", "Friends or Family: Alcohol Problems"): 0.45,
    ("FAMOPI", "Friends or Family: Illicit Opioids"): 0.6,
    ("FAMDRUG", "Friends or Family: Other Drugs"): 0.55,
    ("LEGALHX", "History of Legal Problems"): 0.7,
    ("LEGALSUP", "Under Legal Supervision"): 0.16,
}
_DISORDERS = (
    Condition("ANXIETY DISORDER", PSYCHIATRIC, 0.4),
    Condition("BIPOLAR DISORDER", PSYCHIATRIC, 0.12),
    Condition("ATTENTION DEFICIT HYPERACTIVITY DISORDER", PSYCHIATRIC, 0.18),
    Condition("HEPATITIS C", "INFECTIONS AND INFESTATIONS", 0.35),
)


def domains(rng: Generator, cohort: Cohort) -> list[Dataset]:
    trial, s = cohort.trial, cohort.subjects
    screening = pd.Series(None, s.index, object)
    screening[~s["randomized"]] = deal(rng, _SCREENING, int((~s["randomized"]).sum()))
    visits = pd.concat([cohort.visits.assign(SVOCCUR="Y"), cohort.missed.assign(SVOCCUR="N")])
    visits = trial.dated(visits.sort_values(["subject", "VISITNUM"], ignore_index=True), "--ST")
    past = history(rng, cohort.randomized.index, [*EVERYDAY_HISTORY, *_DISORDERS])
    return [
        _demographics(rng, cohort),
        _disposition(rng, cohort, screening),
        _criteria(rng, cohort, s[screening == "Ineligible"]),
        _characteristics(rng, cohort),
        trial.domain("SV", visits, "DOMAIN USUBJID VISITNUM VISIT --OCCUR --STDTC --STDY"),
        trial.domain("MH", past, "DOMAIN USUBJID --SEQ --TERM --DECOD --BODSYS"),
    ]


def _demographics(rng: Generator, cohort: Cohort) -> Dataset:
    trial, s = cohort.trial, cohort.subjects.assign(zero=0)
    end, died = trial.date(s, "end_day"), s["reason"] == "Death"
    dm = s.assign(
        RFSTDTC=trial.date(s, "zero").where(s["randomized"]),
        RFENDTC=end.where(s["randomized"]),
        RFICDTC=trial.date(s, "consent_day"),
        DTHDTC=end.where(died),
        DTHFL=where(died, "Y"),
        AGEU="YEARS",
        RACE=deal(rng, _RACES, len(s)),
        ETHNIC=deal(rng, _ETHNICITIES, len(s)),
        ARMCD=s["arm"],
        ARM=s["arm"],
        ACTARMCD=s["arm"].where(s["inducted"]),
        ACTARM=s["arm"].where(s["inducted"]),
        COUNTRY="USA",
    )
    layout = (
        "DOMAIN USUBJID SUBJID RFSTDTC RFENDTC RFICDTC DTHDTC DTHFL SITEID AGE AGEU SEX RACE "
        "ETHNIC ARMCD ARM ACTARMCD ACTARM COUNTRY"
    )
    return trial.domain("DM", dm, layout)


def _disposition(rng: Generator, cohort: Cohort, screening: pd.Series) -> Dataset:
    s, n = cohort.subjects, len(cohort.subjects)
    failed = s["randomized"] & ~s["inducted"]
    why_failed = np.where(
        s["arm"] == NTX, choose(rng, _NOT_INDUCTED_ON_NTX, n), choose(rng, _NOT_INDUCTED, n)
    )
    why_stopped = np.select(
        [s["medication_end"] >= LAST_DAY, s["stop_day"] > s["return_day"]],
        ["Completed", "Met relapse criteria"],
        choose(rng, _STOPPED, n),
    )
    why_screened_out = np.where(
        screening == "Ineligible", "Not eligible", choose(rng, _NOT_RANDOMIZED, n)
    )
    event = s.assign(DSCAT="DISPOSITION EVENT")
    parts = [
        s.assign(
            DSCAT="PROTOCOL MILESTONE", DSDECOD="RANDOMIZED", day=0, minutes=s["randomized_at"]
        )[s["randomized"]],
        event.assign(DSSCAT="SCREENING", DSDECOD=screening, DSTERM=why_screened_out, day=0)[
            ~s["randomized"]
        ],
        event.assign(DSSCAT="INDUCTION", DSDECOD=why_failed, day=s["end_day"].clip(upper=21))[
            failed
        ],
        event.assign(DSSCAT="STUDY TREATMENT", DSDECOD=why_stopped, day=s["medication_end"])[
            s["inducted"]
        ],
        event.assign(DSSCAT="STUDY PARTICIPATION", DSDECOD=s["reason"], day=s["end_day"])[
            s["randomized"]
        ],
    ]
    ds = cohort.trial.dated(pd.concat(parts, ignore_index=True), "--ST")
    ds["--STDTC"] = timed(ds["--STDTC"], ds["minutes"])
    ds["DSTERM"] = ds["DSTERM"].fillna(ds["DSDECOD"])
    layout = "DOMAIN USUBJID --SEQ --TERM --DECOD --CAT --SCAT --STDTC --STDY"
    return cohort.trial.domain("DS", ds, layout)


def _criteria(rng: Generator, cohort: Cohort, ineligible: pd.DataFrame) -> Dataset:
    twice = ineligible[happens(rng, 0.15, len(ineligible))]
    ie = pd.concat([ineligible, twice], ignore_index=True)[["subject"]]
    ie["IETESTCD"] = deal(rng, {code: share for code, (_, share) in _CRITERIA.items()}, len(ie))
    ie = ie.drop_duplicates().assign(
        IETEST=lambda d: d["IETESTCD"].map({code: text for code, (text, _) in _CRITERIA.items()}),
        IECAT=lambda d: np.where(
            as_plain_text(d["IETESTCD"]).str[0] == "I", "INCLUSION", "EXCLUSION"
        ),
    )
    return cohort.trial.domain("IE", ie, "DOMAIN USUBJID --SEQ --TESTCD --TEST --CAT")


def _characteristics(rng: Generator, cohort: Cohort) -> Dataset:
    s, n = cohort.randomized, len(cohort.randomized)
    heroin = (s["opioid"] == "HEROIN") | happens(rng, 0.3, n)
    pills = (s["opioid"] == "OPIOID ANALGESICS") | happens(rng, 0.35, n)
    treated = happens(rng, 0.62, n)
    facts = {key: happens(rng, share, n) for key, share in _YES_OR_NO.items()} | {
        ("IVUSE", "Intravenous Use"): s["injects"],
        ("HEREVER", "Heroin: Ever"): heroin | happens(rng, 0.4, n),
        ("HERCURR", "Heroin: Past 30 Days"): heroin,
        ("RXEVER", "Prescription Opioids: Ever"): pills | happens(rng, 0.6, n),
        ("RXCURR", "Prescription Opioids: Past 30 Days"): pills,
        ("PASTTRT", "Past Treatment for Opioid Use"): treated,
    }
    texts = {key: np.where(values, "Y", "N") for key, values in facts.items()}
    texts["PASTSUCC", "Past Treatment Successful"] = np.where(
        treated, np.where(happens(rng, 0.4, n), "Y", "N"), ""
    )
    texts |= {key: choose(rng, shares, n) for key, shares in _CHOICES.items()}
    numbers = {
        ("OPICOST", "Daily Cost of Primary Opioid (USD)"): s["bags"] * rng.integers(8, 14, n),
        ("ONSETAGE", "Age at First Opioid Use"): np.minimum(
            s["AGE"], np.floor(12 + rng.gamma(2.5, 3.6, n))
        ),
        ("DISCOMF", "Discomfort of Past Withdrawal (0-10)"): rng.binomial(10, 0.8, n),
    }
    who = s[["subject"]]
    parts = [who.assign(SCTESTCD=c, SCTEST=t, SCSTRESC=v) for (c, t), v in texts.items()]
    parts += [
        who.assign(SCTESTCD=c, SCTEST=t, SCSTRESN=v, SCSTRESC=lambda d: spelt(d["SCSTRESN"]))
        for (c, t), v in numbers.items()
    ]
    sc = pd.concat(parts, ignore_index=True).query("SCSTRESC != ''")
    layout = "DOMAIN USUBJID --SEQ --TESTCD --TEST --ORRES --STRESC --STRESN"
    return cohort.trial.domain("SC", sc.assign(SCORRES=sc["SCSTRESC"]), layout)
