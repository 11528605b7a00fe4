"""Pill counts (DA), drug levels (PC), adverse events, history, medications and vital signs."""

from dataclasses import replace

import numpy as np
import pandas as pd

from adam.frames.columns import as_plain_text
from adam.metadata import Dataset
from studies.simulation import events, measurements
from studies.simulation.draws import Generator, crossed, happens, spelt
from studies.simulation.events import Condition
from studies.simulation.trial import Trial

_FIRST_KIT, _LATER_KIT = {"IMP 1": 11, "IMP 2": 7}, 35
_ASSAYS = {"BUP": ("Bupropion", "bupropion", 55.0), "VAR": ("Varenicline", "varenicline", 7.0)}
"""Each with the column that says who takes it, and their median ng/mL."""
_ASSAY_LIMIT = 0.5
_DOSE_RATIOS = {"NAUSEA": 5.0, "INSOMNIA": 3.0}
_EVENTS = (
    *(
        replace(each, rate=1.5 * each.rate, dose_ratio=_DOSE_RATIOS.get(each.term, 1))
        for each in events.EVERYDAY_EVENTS
    ),
    Condition("ABNORMAL DREAMS", events.PSYCHIATRIC, 0.04, 4.0),
    Condition("DRY MOUTH", events.DIGESTIVE, 0.03, 3.0),
)
_CAUSALITY = {"NOT RELATED": 45, "POSSIBLY RELATED": 35, "RELATED": 20}
_MEDICATIONS = pd.DataFrame(
    [
        ("OMEPRAZOLE", "A02", "DRUGS FOR ACID RELATED DISORDERS", 0.14),
        ("ENALAPRIL", "C09", "AGENTS ACTING ON THE RENIN-ANGIOTENSIN SYSTEM", 0.14),
        ("LOSARTAN", "C09", "AGENTS ACTING ON THE RENIN-ANGIOTENSIN SYSTEM", 0.12),
        ("ATORVASTATIN", "C10", "LIPID MODIFYING AGENTS", 0.12),
        ("IBUPROFEN", "M01", "ANTIINFLAMMATORY AND ANTIRHEUMATIC PRODUCTS", 0.15),
        ("PARACETAMOL", "N02", "ANALGESICS", 0.3),
    ],
    columns=["CMDECOD", "CMCLASCD", "CMCLAS", "share"],
)
_START = "DOMAIN USUBJID --SEQ"
_RESULT = "--TESTCD --TEST --ORRES --STRESC --STRESN --STRESU VISITNUM VISIT --DTC --DY"
_AE = (
    f"{_START} AETERM AELLT AEDECOD AEHLT AEHLGT AEBODSYS AESOC AESEV AESER AEREL AEOUT "
    "AELLTCD AEPTCD AEHLTCD AEHLGTCD AEBDSYCD AESOCCD AESTDTC AEENDTC"
)


def domains(rng: Generator, trial: Trial, visits: pd.DataFrame) -> list[Dataset]:
    entered = trial.subjects[trial.subjects["randomized"]]
    visits = visits[trial.of(visits, "randomized")]
    present = visits[~visits["by_phone"]]
    lapse = rng.beta(0.45, 6.0, len(trial.subjects))
    trial = replace(trial, subjects=trial.subjects.assign(lapse=lapse))
    da = trial.dated(_pill_counts(rng, trial, visits))
    pc = trial.dated(_levels(rng, trial, present[present["VISITNUM"].isin([4, 6])]))
    signs = [measurements.SYSBP, measurements.DIABP, measurements.PULSE]
    weight = replace(measurements.WEIGHT, median=85, decimals=1)
    vs = pd.concat(
        [
            measurements.measure(rng, present, signs, not_done=0.01),
            measurements.measure(rng, present[present["VISITNUM"].isin([1, 9])], [weight]),
        ],
        ignore_index=True,
    )
    mh = events.history(rng, entered.index, events.EVERYDAY_HISTORY)
    mh = mh.assign(MHSTDTC=as_plain_text(trial.date(mh, "start_day")).str[:4])
    cm = _medications(rng, trial, entered)
    return [
        trial.domain("DA", da, f"{_START} --SPID --CAT {_RESULT}"),
        trial.domain("PC", pc, f"{_START} {_RESULT}"),
        trial.domain("AE", _adverse_events(rng, trial, entered), _AE),
        trial.domain("MH", mh, f"{_START} --TERM --DECOD --BODSYS --STDTC"),
        trial.domain("CM", cm, f"{_START} --TRT --DECOD --CLAS --CLASCD --STDTC --ENDTC"),
        trial.domain("VS", trial.dated(vs), f"{_START} {_RESULT}"),
    ]


def _pill_counts(rng: Generator, trial: Trial, visits: pd.DataFrame) -> pd.DataFrame:
    """What comes back of kit 1 at Visit 3, and so on. A missed visit's kit is counted next time."""
    entered = pd.DataFrame({"subject": visits["subject"].unique()})
    kits = crossed(entered, pd.DataFrame({"kit": np.arange(1.0, 8)}))
    kits = pd.merge_asof(
        kits.assign(due=kits["kit"] + 2).sort_values("due"),
        visits.astype({"VISITNUM": float}).sort_values("VISITNUM"),
        left_on="due",
        right_on="VISITNUM",
        by="subject",
        direction="forward",
    ).dropna(subset="day")
    kits = crossed(kits.sort_values(["subject", "kit"]), pd.DataFrame({"DACAT": list(_FIRST_KIT)}))
    first = kits["kit"] == 1
    size = kits["DACAT"].map(_FIRST_KIT).astype(float).where(first, _LATER_KIT)
    days_dosed = (trial.of(kits, "last_dose_day") - (14 * kits["kit"] - 21)).clip(0, 14).fillna(0)
    due = size.where(first, 2 * days_dosed).astype(int)
    returned = size - rng.binomial(due, 1 - trial.of(kits, "lapse"))
    return kits.assign(
        DASPID=spelt(kits["kit"]),
        DATESTCD="RETAMT",
        DATEST="Returned Amount",
        DAORRES=spelt(returned),
        DASTRESC=spelt(returned),
        DASTRESN=returned,
        DASTRESU="CAPSULE",
    )[happens(rng, 0.995, len(kits))]


def _levels(rng: Generator, trial: Trial, visits: pd.DataFrame) -> pd.DataFrame:
    taken = (visits["day"] <= trial.of(visits, "last_dose_day")) * (1 - trial.of(visits, "lapse"))
    records = []
    for code, (name, takes, median) in _ASSAYS.items():
        own = rng.lognormal(0, 0.35, len(trial.subjects))[visits["subject"]]
        level = median * taken * trial.of(visits, takes) * own * rng.lognormal(0, 0.25, len(visits))
        value = level.round(1).where(level >= _ASSAY_LIMIT)
        text = spelt(value).fillna(f"<{_ASSAY_LIMIT}")
        results = {"PCORRES": text, "PCSTRESC": text, "PCSTRESN": value, "PCSTRESU": "ng/mL"}
        records.append(visits.assign(PCTESTCD=code, PCTEST=name, **results))
    return pd.concat(records, ignore_index=True)


def _adverse_events(rng: Generator, trial: Trial, subjects: pd.DataFrame) -> pd.DataFrame:
    subjects = subjects.assign(
        dose=0.6 * subjects["varenicline"] + 0.4 * subjects["bupropion"],
        end_day=subjects["end_day"] + 30 * (subjects["reason"] == "COMPLETED"),
        left_for_event=subjects["reason"] == "ADVERSE EVENT",
        died=False,
    )
    ae = events.adverse_events(rng, subjects, _EVENTS, _CAUSALITY)
    partial = happens(rng, 0.03, len(ae)), (ae["start_day"] < -200).to_numpy()
    return ae.assign(
        AESTDTC=events.partly_known(trial.date(ae, "start_day"), *partial),
        AEENDTC=trial.date(ae, "end_day"),
    )


def _medications(rng: Generator, trial: Trial, subjects: pd.DataFrame) -> pd.DataFrame:
    cm = crossed(pd.DataFrame({"subject": subjects.index}), _MEDICATIONS)
    cm = cm[happens(rng, cm["share"], len(cm))]
    short = cm["CMCLASCD"].isin(["M01", "N02"]).to_numpy()
    start = np.where(short, rng.integers(-30, 80, len(cm)), -rng.integers(60, 3000, len(cm)))
    cm = cm.assign(start_day=start, end_day=np.where(short, start + 5, np.nan))
    cm = cm[cm["start_day"] <= trial.of(cm, "end_day")]
    partial = (cm["start_day"] < -60).to_numpy(), (cm["start_day"] < -700).to_numpy()
    return cm.assign(
        CMTRT=cm["CMDECOD"],
        CMSTDTC=events.partly_known(trial.date(cm, "start_day"), *partial),
        CMENDTC=trial.date(cm, "end_day"),
    )
