"""The QS records that are not rating scales: diagnoses, smoking, history, goals and the like."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from adam.frames.coded_text import constant_text
from adam.frames.columns import TEXT
from studies.simulation.draws import Array, Generator, choose, deal, happens, spelt
from studies.simulation.ncig007r.cohort import EARLY_TERMINATION, Cohort

OCCASION = ["subject", "VISITNUM", "VISIT", "QSDTC", "QSDY"]
NAMES = ["QSCAT", "QSTESTCD", "QSTEST"]
REPEATED = (1, 6, 8, 10, 13)
REFUSED = "Refuse to answer"

# The share of subjects with each diagnosis, by its row of Table 12. The others have none.
DIAGNOSES = {1: 0.25, 2: 0.22, 3: 0.04, 6: 0.01, 10: 0.05, 11: 0.02, 12: 0.05, 13: 0.01}
DIAGNOSES |= {14: 0.03, 15: 1.0, 16: 0.06, 23: 0.02, 24: 0.08, 25: 0.9, 26: 0.02}
EXIT: Mapping[str, tuple[str, Mapping[str, float]]] = {
    "EXGUESS": (
        "Medication Believed Taken",
        {
            "Placebo": 42,
            "Active": 33,
            "Both Active & Placebo": 4,
            "No Idea": 19,
            "Other substance": 1,
        },
    ),
    "EXWHY": (
        "Reason for Belief",
        {
            "Had side effects": 10,
            "Had no side effects": 20,
            "Staff treated me different": 1,
            "No improvement": 21,
            "Had improvement": 24,
            "Had a hunch": 10,
            "I just felt different": 8,
            "Other": 5,
        },
    ),
    "EXHELP": (
        "Helped to Reduce Drinking",
        {"Very Much": 12, "Much": 15, "Moderately": 22, "A little": 22, "Not at all": 28},
    ),
    "EXEXPER": (
        "Experience of Medication",
        {
            "Experienced no unwanted side effects and benefited": 42,
            "Experienced some unwanted side effects but benefited": 14,
            "Experienced a lot of unwanted side effects but benefited": 2,
            "Experienced no unwanted side effects but did not benefit": 30,
            "Experienced some unwanted side effects and did not benefit": 9,
            "Experienced a lot of unwanted side effects and did not benefit": 2,
        },
    ),
    "EXFRIEND": (
        "Would Recommend",
        {
            "Yes, definitely": 30,
            "Yes, generally": 30,
            "Neither yes nor no": 25,
            "No, not really": 11,
            "No, definitely not": 3,
        },
    ),
    "EXAGAIN": (
        "Would Take Again",
        {
            "Definitely yes": 32,
            "Generally yes": 28,
            "Neither yes nor no": 20,
            "No, not really": 14,
            "Definitely not": 5,
        },
    ),
    "EXPLEASE": (
        "Wish to Please Others",
        {"More than average": 38, "Average": 48, "Less than average": 13},
    ),
}
PROFESSIONALS = {"Counselor": 50, "Primary care physician": 25, "Psychologist": 15, "Nurse": 10}
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


def occasions(cohort: Cohort, *weeks: int) -> pd.DataFrame:
    """What is due at Week 13 is also asked at an early final visit."""
    return cohort.trial.dated(cohort.at(*weeks, early_end=13 in weeks), "QS")


def question(
    held: pd.DataFrame,
    category: str,
    code: str,
    name: str,
    answers: ArrayLike,
    asked: ArrayLike = True,
) -> pd.DataFrame:
    """A record for each occasion on which the question is asked. True and False are Y and N."""
    rows = np.broadcast_to(asked, len(held))
    given, held = np.asarray(answers)[rows], held[rows]
    values = pd.Series(np.where(given, "Y", "N") if given.dtype == bool else given, held.index)
    is_number = values.dtype.kind in "if"
    text = spelt(values.astype(float)) if is_number else values.astype(TEXT)
    columns = {
        **{column: held[column] for column in OCCASION},
        **{
            c: constant_text(own, len(held))
            for c, own in zip(NAMES, (category, code, name), strict=True)
        },
        "QSORRES": text,
        "QSSTRESC": text,
        "QSSTRESN": values.astype(float) if is_number else np.nan,
    }
    return pd.DataFrame(columns, copy=False)


def interviews(rng: Generator, cohort: Cohort) -> Iterator[pd.DataFrame]:
    for part in (_mini, _smoking, _suicidality, _history, _goal, _services, _exit, _brief):
        yield from part(rng, cohort)


def _mini(rng: Generator, cohort: Cohort) -> Iterator[pd.DataFrame]:
    held = occasions(cohort, 0, 13)
    screening = (held["VISITNUM"] == 0).to_numpy()
    usual = 7 + 1.6 * cohort.trial.of(held, "severity").to_numpy()
    count = np.rint(np.where(screening, usual, usual - 3) + rng.normal(0, 1.3, len(held)))
    # Entry needs four symptoms.
    count = count.clip(4 * (screening & cohort.trial.of(held, "randomized").to_numpy()), 11)
    rarity = np.array([-1.5, -1.2, 0, -1, 0.6, 0.2, 0.6, -0.3, 0.6, -0.4, 0.3])
    ranks = (rarity + rng.normal(size=(len(held), 11))).argsort(axis=1).argsort(axis=1)
    for item, met in enumerate((ranks < count[:, None]).T, 1):
        yield question(held, "MINI AUD", f"AUD{item:02}", f"MINI AUD Item {item}", met)
    held = held[screening]
    for row in range(1, 27):
        timeframes = {"Past": 70, "Recurrent": 20, "Current": 10} if row <= 2 else {"Current": 1}
        found = "Yes" if row == 25 else choose(rng, timeframes, len(held))
        answers = np.where(happens(rng, DIAGNOSES.get(row, 0), len(held)), found, "No")
        yield question(held, "MINI DIAGNOSES", f"MINI{row:02}", f"MINI Diagnosis {row}", answers)


def _smoking(rng: Generator, cohort: Cohort) -> Iterator[pd.DataFrame]:
    held, size = occasions(cohort, *REPEATED), len(cohort.subjects)
    who, later = held["subject"].to_numpy(), (held["day"] > 0).to_numpy()
    treated = cohort.subjects["treated"].to_numpy()
    habit = np.full(size, "none", dtype=object)
    habit[treated] = deal(rng, {"none": 60, "smokes": 22, "both": 8, "other": 10}, treated.sum())

    def days(*habits: str) -> Array:
        quits = happens(rng, 0.2, size)[who] & later
        used = rng.binomial(7, rng.beta(2.5, 0.8, size)[who]).clip(~later)
        return np.asarray(used * (np.isin(habit, habits)[who] & ~quits))

    smoked, other = days("smokes", "both"), days("both", "other")
    cigarettes = 1 + rng.poisson(rng.gamma(2.5, 3.5, size)[who])
    cigarettes = np.where(happens(rng, 0.01, len(held)), np.nan, cigarettes)
    ask = partial(question, held, "SMOKING")
    yield ask("SMKDAYS", "Days Smoked in Past Week", smoked)
    yield ask("SMKAVG", "Cigarettes per Smoking Day", cigarettes, smoked > 0)
    yield ask("NICDAYS", "Days of Other Nicotine Use in Past Week", other)


def _suicidality(rng: Generator, cohort: Cohort) -> Iterator[pd.DataFrame]:
    """Numbered as in Listing 30. Nobody attempts suicide, so its details are never asked."""
    held = occasions(cohort, 1, 2, 6, 8, 10, 13)
    size = len(held)
    prone = deal(rng, {"no": 90, "yes": 10}, len(cohort.subjects))[held["subject"]] == "yes"
    wish = prone & happens(rng, 0.3, size)
    thoughts = wish & happens(rng, 0.35, size)
    method, never, always = thoughts & happens(rng, 0.4, size), np.zeros(size, bool), True
    answers: dict[int, tuple[Array, ArrayLike]] = {
        1: (wish, always),
        2: (thoughts, always),
        3: (method, thoughts),
        **dict.fromkeys((4, 5, 6), (never, thoughts)),
        7: (1 + thoughts.astype(int) + method, wish),
        **{number: (rng.integers(1, 3, size), wish) for number in (8, 9, 10, 11)},
        12: (rng.choice([0, 4, 5], size), wish),
        **dict.fromkeys((13, 15, 16, 18, 20, 21, 22), (never, always)),
    }
    for number, (given, asked) in answers.items():
        yield question(held, "C-SSRS", f"CSS{number:02}", f"C-SSRS Item {number}", given, asked)


def _history(rng: Generator, cohort: Cohort) -> Iterator[pd.DataFrame]:
    held = occasions(cohort, 0)
    ask = partial(question, held, "DRINKING HISTORY")
    began = np.minimum(13 + rng.poisson(rng.gamma(4, 1.7, len(held))), cohort.trial.of(held, "AGE"))
    yield ask("AGEDRINK", "Age at Start of Regular Drinking", began)
    need = np.exp(0.6 * cohort.trial.of(held, "severity").to_numpy())
    for code, name, mean in [
        ("INPATNT", "Inpatient Stays to Reduce Drinking", 0.2),
        ("HOSPILL", "Hospital Stays Due to Drinking", 0.12),
        ("DETOX", "Medical Detoxifications", 0.12),
        ("OUTPATNT", "Outpatient Visits in Past Year", 0.6),
        ("GROUPS", "Group Meetings in Past Year", 2.5),
    ]:
        yield ask(code, name, rng.poisson(mean * need * rng.gamma(0.3, 1 / 0.3, len(held))))


def _goal(rng: Generator, cohort: Cohort) -> Iterator[pd.DataFrame]:
    held = occasions(cohort, 0)
    size, ask = len(held), partial(question, held, "DRINKING GOAL")
    goal = deal(rng, {"Total Abstinence": 25, "Reduce but not stop": 75}, size)
    yield ask("GOAL", "Drinking Goal", goal)
    usual = rng.gamma(3, 0.45, size)
    for number, day in enumerate(WEEKDAYS, 1):
        drinks = rng.poisson(usual * (1.9 if day in ("Friday", "Saturday") else 0.8))
        yield ask(f"GOALD{number}", f"Drinks Intended on {day}", drinks, goal != "Total Abstinence")
    yield ask("GOALMOT", "Motivation Rating", 1 + rng.binomial(9, rng.beta(8, 2, size)))
    yield ask("GOALCON", "Confidence Rating", 1 + rng.binomial(9, rng.beta(4, 2.5, size)))


def _services(rng: Generator, cohort: Cohort) -> Iterator[pd.DataFrame]:
    held = occasions(cohort, 1, 13)
    size, ask = len(held), partial(question, held, "OTHER SERVICES")
    group, professional = happens(rng, 0.14, size), happens(rng, 0.13, size)
    yield ask("SVGROUP", "Attended Group Meetings", group)
    yield ask("SVGROUPN", "Number of Group Meetings", rng.geometric(0.18, size), group)
    yield ask("SVPROF", "Visited a Health Professional", professional)
    yield ask("SVPROFT", "Type of Professional", choose(rng, PROFESSIONALS, size), professional)


def _exit(rng: Generator, cohort: Cohort) -> Iterator[pd.DataFrame]:
    held = occasions(cohort, 13)
    for code, (name, shares) in EXIT.items():
        answers = choose(rng, {**shares, REFUSED: 1}, len(held))
        records = question(held, "EXIT INTERVIEW", code, name, answers)
        yield records.replace({"QSORRES": {"Other": "Other: taste of the spray"}})


def _brief(rng: Generator, cohort: Cohort) -> Iterator[pd.DataFrame]:
    """Asked on the day of leaving, of those who will give no more followback."""
    leaving = cohort.subjects[cohort.subjects["after_dropout"] == "brief"]
    held = pd.DataFrame({"subject": leaving.index, "day": leaving["end_day"].to_numpy()})
    held = held.assign(VISITNUM=EARLY_TERMINATION, VISIT="EARLY TERMINATION")
    ask = partial(question, cohort.trial.dated(held, "QS"), "BRIEF DRINKING QUESTIONNAIRE")
    drank = happens(rng, 0.9, len(held))
    yield ask("BDQANY", "Any Drinking Day", drank)
    yield ask("BDQHEAVY", "Any Heavy Drinking Day", drank & happens(rng, 0.75, len(held)))
