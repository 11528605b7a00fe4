"""ADTLFB of the real study definition, against a second derivation and hand calculations."""

import math
import random
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cache
from pathlib import Path

import pandas as pd
import pytest

from adam.datasets.building import derive_datasets
from adam.frames.columns import with_plain_text
from adamkit.study.loading import load_study
from studies import ncig007r
from studies.simulation.ncig007r.trial import simulate
from tests.studies.ncig007r import second_derivation

pytestmark = pytest.mark.filterwarnings("ignore:.*The codelist of RACE:adam.DataWarning")

VALUES = ("AVAL", "BASE", "CHG", "PCHG")
RATES = ("PHDD", "PDA", "DPW", "DPDD", "GPD")
RESPONDERS = ("WHO1", "WHO2", "NHDD", "ABSTIN")
WEEKS = [f"Week {week}" for week in range(1, 13)]


def simulated(seed, subjects=100):
    read = {name for table in followback_plan().datasets for name in followback_plan().needs[table]}
    return {domain.name: domain for domain in simulate(seed, subjects) if domain.name in read}


def pooled(trials):
    """Named trials as one, with the name before each USUBJID: a derivation is slow to start."""
    return {
        name: replace(
            domain,
            data=pd.concat(
                [
                    trial[name].data.assign(USUBJID=f"{label}/" + trial[name].data["USUBJID"])
                    for label, trial in trials.items()
                ],
                ignore_index=True,
            ),
        )
        for name, domain in next(iter(trials.values())).items()
    }


def records(frame):
    return frame.astype(object).where(frame.notna(), None).to_dict("records")


@cache
def followback_plan():
    """The study's own plan, cut to ADTLFB and what it reads."""
    plan = load_study(Path(ncig007r.__file__).parent).plan
    wanted = {"ADTLFB"}
    for name in reversed(list(plan.datasets)):
        if name in wanted:
            wanted.update(plan.needs[name])
    return replace(plan, datasets={n: entry for n, entry in plan.datasets.items() if n in wanted})


def first_derivation(domains):
    data = derive_datasets(followback_plan(), domains, True, lambda name: None)["ADTLFB"].data
    # ADTLFB also has NHDD and ABSTIN by week; the plan's endpoints are those of longer windows.
    endpoint = data["PARAMCD"].isin([*RATES, "WHORISK", *RESPONDERS]) & ~(
        data["PARAMCD"].isin(["NHDD", "ABSTIN"]) & data["AVISIT"].isin(WEEKS)
    )
    data = data[endpoint & data["AVAL"].notna()]
    data = data.set_index(["USUBJID", "PARAMCD", "AVISIT"])[list(VALUES)]
    assert data.index.is_unique
    return dict(zip(data.index, records(data), strict=True))


def randomization_dates(domains):
    ds = records(domains["DS"].data)
    return {row["USUBJID"]: row["DSSTDTC"] for row in ds if row["DSDECOD"] == "RANDOMIZED"}


def second(domains):
    """Subjects come from DM and DS, so that an error in ADSL cannot reach both derivations."""
    randomized = randomization_dates(domains)
    subjects = [
        {**row, "RFICDT": row["RFICDTC"], "RANDDT": randomized.get(row["USUBJID"])}
        for row in records(domains["DM"].data)
    ]
    qs = with_plain_text(domains["QS"].data)
    brief = qs[qs["QSTESTCD"].str.startswith("BDQ")]
    return second_derivation.derive(
        subjects, records(domains["SU"].data), records(domains["HO"].data), records(brief)
    )


def same(one, other):
    if one is None or other is None:
        return one is other
    return math.isclose(one, other, rel_tol=1e-11, abs_tol=1e-11)


def compare(ours, theirs):
    """How many values of each variable were compared, and every disagreement."""
    counts = Counter()
    faults = [(*key, "only in ADTLFB") for key in sorted(ours.keys() - theirs.keys())]
    faults += [(*key, "not in ADTLFB") for key in sorted(theirs.keys() - ours.keys())]
    for key in sorted(ours.keys() & theirs.keys()):
        for name in VALUES:
            one, other = ours[key][name], theirs[key][name]
            counts[name] += other is not None
            if not same(one, other):
                faults.append((*key, name, one, other))
    return counts, faults


@dataclass
class History:
    """One subject's source data. Days count from randomization, which is day 0."""

    days: dict
    """A number of drinks, (amount, unit), or None for a record without an amount."""
    sex: str = "M"
    consent: int = -10
    stays: list = field(default_factory=list)
    brief: tuple | None = None
    """The day asked, the answer on any drinking, and the answer on heavy drinking."""


def with_histories(domains, histories):
    """The trial with these histories for its first randomized subjects, and no other drinking."""
    dm = domains["DM"].data.set_index("USUBJID", drop=False)
    rows = {"SU": [], "HO": [], "QS": []}
    for (usubjid, start), history in zip(
        randomization_dates(domains).items(), histories, strict=False
    ):

        def on(day, start=start):
            return str(date.fromisoformat(start[:10]) + timedelta(days=day))

        dm.loc[usubjid, ["SEX", "RFICDTC"]] = history.sex, on(history.consent)
        who = {"USUBJID": usubjid}
        for day, amount in history.days.items():
            dose, unit = amount if isinstance(amount, tuple) else (amount, "DRINK")
            report = {"SUSTDTC": on(day), "SUDTC": on(day + 1), "SUDOSE": dose, "SUDOSU": unit}
            rows["SU"].append({**who, "SUCAT": "TLFB", "SUTRT": "ALCOHOL", **report})
        for first, last in history.stays:
            rows["HO"].append({**who, "HOSTDTC": on(first), "HOENDTC": on(last)})
        if history.brief:
            day, *answers = history.brief
            for code, answer in zip(("BDQANY", "BDQHEAVY"), answers, strict=True):
                asked = {"QSTESTCD": code, "QSSTRESC": answer, "QSDTC": on(day)}
                rows["QS"].append({**who, "QSCAT": "BRIEF DRINKING QUESTIONNAIRE", **asked})
    frames = {"DM": dm.reset_index(drop=True)}
    for name, made in rows.items():
        like = domains[name].data
        frame = pd.DataFrame(made, columns=like.columns)
        frame = frame.assign(STUDYID=dm["STUDYID"].iloc[0], DOMAIN=name, SIMFL="Y")
        frame[f"{name}SEQ"] = frame.index + 1
        frames[name] = frame.astype(like.dtypes).sample(frac=1, random_state=0, ignore_index=True)
    return domains | {name: replace(domains[name], data=data) for name, data in frames.items()}


def harsh_week(rng, sex):
    """Seven amounts that sit on, or just beside, a threshold."""
    kind = rng.randrange(6)
    if kind == 0:
        return [0] * 7
    if kind == 1:
        return [rng.choice([0, 0.1, 3.9, 4, 4.1, 4.5, 4.9, 5, 5.1, 39]) for _ in range(7)]
    if kind == 2:
        return [(rng.choice([0, 0.1, 55.9, 56, 56.1, 69.9, 70, 70.1]), "g") for _ in range(7)]
    if kind == 3:
        return [rng.choice([0, 0, 0, 0, 0.1, 3.9]) for _ in range(7)]
    return limit_week(rng, rng.choice(second_derivation.WHO_UPPER_GRAMS[sex][1:]), [0, 0, -1, 1])


def limit_week(rng, grams, nudges):
    """Uneven tenths of drinks or of grams that average `grams` a day, plus one of the nudges."""
    unit, tenths = rng.choice([("DRINK", 70 * grams // 14), ("g", 70 * grams)])
    tenths += rng.choice(nudges)
    cuts = sorted(rng.randint(0, tenths) for _ in range(6))
    return [((b - a) / 10, unit) for a, b in zip([0, *cuts], [*cuts, tenths], strict=True)]


def harsh_history(rng):
    sex, consent = rng.choice("MF"), -rng.randint(0, 16)
    style = rng.choice(["mixed", "mixed", "dry", "on a limit"])
    limit = rng.choice(second_derivation.WHO_UPPER_GRAMS[sex][1:])
    last = rng.choice([97, 97, rng.randint(-50, 90), 7 * rng.randint(0, 12) - rng.randint(0, 2)])
    kept = rng.choice([1, 1, 0.9, 0.45, 0.25, 0.05])
    days = {}
    for week in range(-7, 14):
        if style == "on a limit":
            amounts = limit_week(rng, limit, [0])
        elif style == "dry" and week >= 0 and rng.random() < 0.9:
            amounts = [0] * 7
        else:
            amounts = harsh_week(rng, sex)
        for day, amount in enumerate(amounts, 7 * week):
            if day <= last and rng.random() < kept:
                days[day] = amount
            elif day <= last and rng.random() < 0.1:
                days[day] = None
    starts = rng.sample(range(-45, 91), rng.choice([0, 0, 1, 3]))
    stays = [(first, first + rng.choice([0, 1, 4, 6, 27, 80])) for first in starts]
    asked = max(0, last + rng.choice([0, 1, 2, 3, 8, 29, 60]))
    answers = rng.choice(["YY", "YN", "NN", ("N", None), (None, "Y")])
    return History(days, sex, consent, stays, (asked, *answers) if rng.random() < 0.7 else None)


def harsh(seed, domains):
    rng = random.Random(seed)
    return with_histories(domains, [harsh_history(rng) for _ in randomization_dates(domains)])


@pytest.fixture(scope="module")
def derived():
    """The subject of each hand-worked case, and both derivations of every trial."""
    trials = {f"simulated {seed}": simulated(seed, 40) for seed in (1, 2)}
    model = trials["simulated 1"]
    trials |= {f"harsh {seed}": harsh(seed, model) for seed in (1, 2, 3)}
    trials["worked"] = with_histories(model, [history for history, _ in CASES.values()])
    subjects = dict(zip(CASES, randomization_dates(model), strict=False))
    domains = pooled(trials)
    return subjects, first_derivation(domains), second(domains)


@pytest.mark.parametrize("kind", ["simulated", "harsh", "worked"])
def test_every_value_agrees_with_the_second_derivation(derived, kind):
    ours, theirs = (
        {key: row for key, row in values.items() if key[0].startswith(kind)}
        for values in derived[1:]
    )
    counts, faults = compare(ours, theirs)
    assert faults == []
    assert {paramcd for _, paramcd, _ in ours} == {*RATES, "WHORISK", *RESPONDERS}
    assert all(counts[name] for name in VALUES)


def test_the_comparison_sees_each_kind_of_disagreement():
    row = dict.fromkeys(VALUES, 1.0)
    ours = {("a",): row, ("b",): row, ("c",): row}
    theirs = {("b",): {**row, "CHG": 1.000001}, ("c",): {**row, "PCHG": None}, ("d",): row}
    assert [fault[:2] for fault in compare(ours, theirs)[1]] == [
        ("a", "only in ADTLFB"),
        ("d", "not in ADTLFB"),
        ("b", "CHG"),
        ("c", "PCHG"),
    ]


def each(first, last, amount):
    return dict.fromkeys(range(first, last + 1), amount)


def run(first, *amounts):
    return dict(enumerate(amounts, first))


# With consent on day -10, baseline is days -38 to -11. 8 drinks are 112 g: very high risk.
VERY_HIGH = each(-38, -11, 8)

# Worked by hand from section 5.1. A key is "PARAMCD, AVISIT", and the variable if it is not AVAL.
CASES = {
    "a man's heavy day starts at 5 drinks": (
        History(run(0, 5, 4.9, 4, 0, (70, "g"), (69.9, "g"), 0.1)),
        {"PHDD, Week 1": 200 / 7, "PDA, Week 1": 100 / 7},
    ),
    "a woman's heavy day starts at 4 drinks": (
        History(run(0, 4, 3.9, (56, "g"), (55.9, "g")), "F"),
        {"PHDD, Week 1": 50},
    ),
    "week 1 starts on the day of randomization and week 12 ends on day 83": (
        History(run(-1, 9, 6, 0, 0) | run(6, 0, 9) | run(81, 0, 0, 6, 9)),
        {"PHDD, Week 1": 25, "DPW, Week 1": 10.5, "DPW, Week 12": 14, "DPW, Weeks 3-12": 14},
    ),
    "a week needs 3 days, and an empty amount is not one": (
        History(run(0, 6, 0, 3) | run(7, 6, 0, None)),
        {"DPW, Week 1": 21, "DPDD, Week 1": 4.5, "GPD, Week 1": 42, "PDA, Week 2": None},
    ),
    "baseline is the 28 days before consent": (
        History(each(-39, -1, 2) | {-39: 39, -38: 16, -11: 16, -10: 39, -8: 39}),
        {
            "DPW, Baseline": 21,  # (26 * 2 + 2 * 16) / 4
            "DPW, Pre-randomization": 14,
            "DPW, Pre-randomization, CHG": -7,
            "DPW, Pre-randomization, PCHG": -100 / 3,
            "PDA, Pre-randomization, CHG": 0,
            "PDA, Pre-randomization, PCHG": None,  # of a baseline of 0
        },
    ),
    "confinement leaves numerator and denominator, both end days included": (
        History(run(0, 6, 9, 0, 9, 0, 0, 2) | each(7, 13, 0), stays=[(1, 2), (2, 3), (9, 13)]),
        {"PHDD, Week 1": 25, "PDA, Week 1": 50, "DPW, Week 1": 14, "PDA, Week 2": None},
    ),
    "confinement throughout is not abstinence": (
        History(each(14, 83, 0), stays=[(14, 83)]),
        {"ABSTIN, Weeks 3-12": None, "NHDD, Weeks 3-12": None, "WHORISK, Weeks 3-12": None},
    ),
    "a dry week has 0 drinks per drinking day": (
        History(each(0, 6, 0)),
        {"DPDD, Week 1": 0, "WHORISK, Week 1": 0},
    ),
    "a man's WHO limits belong to the lower level": (
        # 20, 30 and 50 drinks a week are 40, 60 and 100 g a day.
        History(
            each(0, 48, 0) | {0: 0.1, 7: 20, 14: 20.1, 21: 30, 28: 30.1, 35: 50, 42: 50.1},
        ),
        {f"WHORISK, Week {n}": level for n, level in enumerate([1, 1, 2, 2, 3, 3, 4], 1)},
    ),
    "a woman's WHO limits belong to the lower level": (
        History(each(0, 41, 0) | {0: 10, 7: 10.1, 14: 20, 21: 20.1, 28: 30, 35: 30.1}, "F"),
        {f"WHORISK, Week {n}": level for n, level in enumerate([1, 2, 2, 3, 3, 4], 1)},
    ),
    "a WHO level needs 7 days, and abstinence 1": (
        History(VERY_HIGH | each(49, 61, 0)),  # 7 days of month 2 and 6 of month 3
        {"WHO2, Month 2": 1, "WHO1, Month 3": None, "ABSTIN, Month 3": 1},
    ),
    "a fall of one level is not a fall of two": (
        History(VERY_HIGH | each(28, 55, 7) | each(56, 83, 4)),  # 98 g, then 56 g; 77 g in all
        {"WHO1, Month 2": 1, "WHO2, Month 2": 0, "WHO2, Month 3": 1, "WHO2, Weeks 5-12": 0},
    ),
    "no fall is known without a baseline level": (
        History(each(-16, -11, 8) | each(14, 83, 0)),
        {"WHORISK, Weeks 3-12": 0, "WHO1, Weeks 3-12": None},
    ),
    "grace periods end on days 27 and 55": (
        History(each(14, 83, 0) | {27: 5, 55: 1}),
        {
            "NHDD, Weeks 3-12": 0,
            "NHDD, Weeks 5-12": 1,
            "ABSTIN, Month 2": 0,
            "ABSTIN, Weeks 9-12": 1,
        },
    ),
    "the questionnaire stands in for all followback, but gives no rate": (
        History(VERY_HIGH, brief=(84, "Y", "N")),
        {"ABSTIN, Month 3": 0, "NHDD, Month 3": 1, "PHDD, Week 12": None, "WHO1, Month 3": None},
    ),
    "a no does not undo a heavy day in the followback": (
        History({20: 5}, brief=(57, "N", "N")),
        {"NHDD, Weeks 3-12": 0, "NHDD, Month 2": 1, "NHDD, Month 3": 1},
    ),
    "an answer does not cover the day it is given": (
        History(each(14, 40, 0), brief=(56, "Y", "Y")),
        {"NHDD, Month 2": 0, "NHDD, Month 3": None},
    ),
    "an answer does not reach back into the followback": (
        History(each(14, 55, 0), brief=(70, "Y", "Y")),
        {"ABSTIN, Month 2": 1, "ABSTIN, Month 3": 0, "ABSTIN, Weeks 5-12": 0},
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_hand_worked_boundary(derived, case):
    subjects, *derivations = derived
    expected = CASES[case][1]
    for values in derivations:
        found = {}
        for key in expected:
            paramcd, avisit, name = f"{key}, AVAL".split(", ")[:3]
            value = values.get((f"worked/{subjects[case]}", paramcd, avisit), {}).get(name)
            found[key] = None if value is None else float(value)
        assert found == pytest.approx(expected, abs=1e-11)
