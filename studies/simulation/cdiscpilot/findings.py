"""What is measured at visits: questionnaires, vital signs and laboratory tests."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from studies.simulation import measurements
from studies.simulation.draws import Generator, crossed, spelt, where
from studies.simulation.measurements import DIABP, HEIGHT, PULSE, SYSBP, TEMP, WEIGHT, measure
from studies.simulation.questionnaires import Item, answer
from studies.simulation.trial import Trial

PLACEBO_CHANGE = 2.5
EFFECT_PER_MG = -0.05
"""ADAS-Cog(11) points at Week 24. Both grow in a straight line from the first day."""

ADAS_COG = (
    Item("ACITM01", "WORD RECALL TASK", 10),
    Item("ACITM02", "NAMING", 5),
    Item("ACITM03", "DELAYED WORD RECALL", 10),
    Item("ACITM04", "COMMANDS", 5),
    Item("ACITM05", "CONSTRUCTIONAL PRAXIS", 5),
    Item("ACITM06", "IDEATIONAL PRAXIS", 5),
    Item("ACITM07", "ORIENTATION", 8),
    Item("ACITM08", "WORD RECOGNITION", 12),
    Item("ACITM09", "ATTENTION", 40),
    Item("ACITM10", "MAZE SOLUTION", 240, unit="sec"),
    Item("ACITM11", "SPOKEN LANGUAGE", 5),
    Item("ACITM12", "COMPREHENSION", 5),
    Item("ACITM13", "WORD FINDING", 5),
    Item("ACITM14", "RECALL OF INSTRUCTIONS", 5),
)
NOT_IN_TOTAL = ("ACITM03", "ACITM09", "ACITM10")
MMSE = (
    Item("MMITM01", "ORIENTATION TO TIME", 5),
    Item("MMITM02", "ORIENTATION TO PLACE", 5),
    Item("MMITM03", "REGISTRATION", 3),
    Item("MMITM04", "ATTENTION AND CALCULATION", 5),
    Item("MMITM05", "RECALL", 3),
    Item("MMITM06", "LANGUAGE", 9),
)
CIBIC_CATEGORY = "CLINICIAN'S INTERVIEW-BASED IMPRESSION OF CHANGE (CIBIC+)"
CIBIC_ANSWERS = (
    *(f"{degree} IMPROVEMENT" for degree in ("MARKED", "MODERATE", "MINIMAL")),
    "NO CHANGE",
    *(f"{degree} WORSENING" for degree in ("MINIMAL", "MODERATE", "MARKED")),
)
POSITIONS = pd.DataFrame(
    [
        (815, "AFTER LYING DOWN FOR 5 MINUTES", "SUPINE", "PT5M", "PATIENT SUPINE"),
        (816, "AFTER STANDING FOR 1 MINUTE", "STANDING", "PT1M", "PATIENT STANDING"),
        (817, "AFTER STANDING FOR 3 MINUTES", "STANDING", "PT3M", "PATIENT STANDING"),
    ],
    columns=["VSTPTNUM", "VSTPT", "VSPOS", "VSELTM", "VSTPTREF"],
)


def questionnaires(rng: Generator, trial: Trial, visits: pd.DataFrame) -> pd.DataFrame:
    size = len(trial.subjects)
    baseline = pd.Series(9 + 48 * rng.beta(1.6, 3.2, size))
    slope = PLACEBO_CHANGE + EFFECT_PER_MG * trial.subjects["mg"] + rng.normal(0, 2, size)
    visits = visits.assign(QSBLFL=where(visits["VISITNUM"] == 3, "Y"))
    rated = visits[visits["VISITNUM"].isin([3, 8, 10, 12, 201]) | visits["early_end"]]
    rated = rated[rated["day"] >= 0]
    change = rated["subject"].map(slope) * rated["day"] / 167
    level = (rated["subject"].map(baseline) + change) / 70
    items = answer(
        rng, rated, "ALZHEIMER'S DISEASE ASSESSMENT SCALE", ADAS_COG, level, missing=0.006
    )

    later = rated["day"] > 0
    impression = (4 + change[later] / 6 + rng.normal(0, 0.7, later.sum())).round().clip(1, 7)
    cibic = rated[later].assign(
        QSTESTCD="CIBIC",
        QSTEST="CIBIC+ RATING",
        QSCAT=CIBIC_CATEGORY,
        QSORRES=spelt(impression, lambda score: CIBIC_ANSWERS[int(score) - 1]),
        QSSTRESC=spelt(impression),
        QSSTRESN=impression,
    )
    screening = visits[visits["VISITNUM"] == 1]
    ability = 0.9 - screening["subject"].map(baseline) / 80
    mmse = answer(rng, screening, "MINI-MENTAL STATE", MMSE, ability)
    return _by_visit([mmse, items, _adas_cog_total(rated, items), cibic])


def _adas_cog_total(rated: pd.DataFrame, items: pd.DataFrame) -> pd.DataFrame:
    """The sum of the 11 items, prorated to 70 over those that were answered."""
    counted = [item.code not in NOT_IN_TOTAL for item in ADAS_COG]
    scores = items["QSSTRESN"].to_numpy().reshape(len(rated), -1)[:, counted]
    possible = ~np.isnan(scores) @ np.array([item.highest for item in ADAS_COG])[counted]
    total = pd.Series(np.nansum(scores, axis=1) * 70 / possible, rated.index)
    return rated.assign(
        QSTESTCD="ACTOT",
        QSTEST="ADAS-COG(11) Subscore",
        QSCAT=items["QSCAT"].iloc[0],
        QSSTRESC=spelt(total),
        QSSTRESN=total,
        QSDRVFL="Y",
    )


def vital_signs(rng: Generator, visits: pd.DataFrame) -> pd.DataFrame:
    number = visits["VISITNUM"]
    visits = visits.assign(VSBLFL=where(number == 3, "Y"))
    in_clinic = visits[(number % 1 == 0) | (number == 3.5)]
    return _by_visit(
        [
            measure(rng, crossed(in_clinic, POSITIONS), [DIABP, PULSE, SYSBP], not_done=0.002),
            measure(rng, in_clinic.assign(VSLOC="ORAL CAVITY"), [TEMP]),
            measure(
                rng, visits[(number % 1 == 0) & ~number.isin([2, 6])], [WEIGHT], not_done=0.005
            ),
            measure(rng, visits[number == 1], [HEIGHT]),
        ]
    )


def laboratory(rng: Generator, visits: pd.DataFrame) -> pd.DataFrame:
    number = visits["VISITNUM"]
    drawn = visits[number.isin([1, 4, 5, 7, 8, 9, 10, 11, 12, 13]) | visits["VISITDY"].isna()]
    minute = pd.Series(rng.integers(8 * 12, 16 * 12, len(drawn)) * 5, drawn.index)
    time = spelt(minute, lambda minute: f"T{minute // 60:02}:{minute % 60:02}")
    drawn = drawn.assign(
        LBBLFL=where(drawn["VISITNUM"] == 1, "Y"), **{"--DTC": drawn["--DTC"] + time}
    )
    panels = {"CHEMISTRY": measurements.CHEMISTRY, "HEMATOLOGY": measurements.HEMATOLOGY}
    return _by_visit(
        [measure(rng, drawn.assign(LBCAT=name), tests) for name, tests in panels.items()]
    )


def _by_visit(parts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(parts).sort_values(["subject", "day"], kind="stable")
