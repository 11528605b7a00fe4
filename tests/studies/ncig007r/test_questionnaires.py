"""The study's own definition, against plain scoring from the plan's text and cases worked by hand."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from adam import DataError
from adam.datasets.building import derive_datasets
from adam.frames.columns import with_plain_text
from adamkit.study.loading import load_study
from studies.simulation.ncig007r import questionnaires
from studies.simulation.ncig007r.cohort import make_cohort
from studies.simulation.ncig007r.trial import simulate
from tests.tables import values

POMS = {
    "POMSTEN": [2, 10, 16, 20, 22, 26, 27, 34, 41],
    "POMSDEP": [5, 9, 14, 18, 21, 23, 32, 35, 36, 44, 45, 48, 58, 61, 62],
    "POMSANG": [3, 12, 17, 24, 31, 33, 39, 42, 47, 52, 53, 57],
    "POMSFAT": [4, 11, 29, 40, 46, 49, 65],
    "POMSCON": [8, 28, 37, 50, 54, 59, 64],
    "POMSVIG": [7, 15, 19, 38, 51, 56, 60, 63],
}
WEEKS = (1, 6, 8, 10, 13)

# In a small trial nobody may reach the later C-SSRS questions.
pytestmark = pytest.mark.filterwarnings("ignore:No record has CSS")


def derived(domains, *names):
    plan = load_study("ncig007r").plan
    wanted = set(names)
    for name in reversed(list(plan.datasets)):
        if name in wanted:
            wanted.update(plan.needs[name])
    plan = replace(plan, datasets={n: each for n, each in plan.datasets.items() if n in wanted})
    return derive_datasets(plan, domains, True, lambda name: None)


def with_answers(domains, answers):
    """QS with these answers, keyed by subject, visit number and item, in place of its own."""
    qs = domains["QS"].data
    visits = qs.groupby(["USUBJID", "VISITNUM"]).first()
    tests = qs.groupby("QSTESTCD")[["QSTEST", "QSCAT"]].first()
    rows = [
        {
            **visits.loc[subject, visit],
            **tests.loc[code],
            **{"USUBJID": subject, "VISITNUM": visit, "QSTESTCD": code, "QSSEQ": 9000 + number},
            **dict.fromkeys(("QSORRES", "QSSTRESC"), None if answer is None else str(answer)),
            "QSSTRESN": None if isinstance(answer, str) else answer,
        }
        for number, ((subject, visit, code), answer) in enumerate(answers.items())
    ]
    both = pd.concat([qs, pd.DataFrame(rows)[qs.columns].astype(qs.dtypes)])
    both = both.drop_duplicates(["USUBJID", "VISITNUM", "QSTESTCD"], keep="last", ignore_index=True)
    return domains | {"QS": replace(domains["QS"], data=both)}


@pytest.fixture(scope="module")
def domains():
    return {domain.name: domain for domain in simulate(3, 30)}


@pytest.fixture(scope="module")
def cases(domains):
    """A man, a woman and a third subject who came to every visit, and one who left early."""
    seen = domains["QS"].data.groupby("USUBJID")["VISITNUM"].agg(set)
    sex = domains["DM"].data.set_index("USUBJID")["SEX"]
    regular = [subject for subject, visits in seen.items() if visits >= {0, 2, *WEEKS}]
    man, woman = (next(each for each in regular if sex[each] == code) for code in "MF")
    third = next(each for each in regular if each not in (man, woman))
    left = domains["QS"].data.query("VISITNUM == 90 and QSTESTCD == 'AUD01'")["USUBJID"].iloc[0]
    return man, woman, third, left


@pytest.fixture(scope="module")
def edited(domains, cases):
    man, woman, third, left = cases
    answers = {}

    def form(subject, visit, stem, given, width=2):
        answers.update({(subject, visit, f"{stem}{n:0{width}}"): a for n, a in enumerate(given, 1)})

    def smoking(subject, days, other):
        for week, smoked, used in zip(WEEKS, days, other, strict=True):
            answers[subject, week, "SMKDAYS"], answers[subject, week, "NICDAYS"] = smoked, used
            answers[subject, week, "SMKAVG"] = 12 if smoked else None

    form(man, 6, "POMS", [None if n == 2 else 1 for n in range(1, 66)])
    form(man, 8, "POMS", [None if n in (2, 10) else 1 for n in range(1, 66)])
    for week, answered in [(6, 5), (8, 4)]:
        form(man, week, "PSD", [3] * answered + [None] * (8 - answered))
        answers[man, week, "PSDT"] = 55
    form(man, 6, "SNAQ", [4, 4, 3, 3])
    form(man, 8, "SNAQ", [4, 4, 4, 3])
    form(man, 0, "AUD", ["Y"] * 5 + ["N"] * 5 + ["NA"])
    form(woman, 0, "AUD", ["N"] * 5 + ["Y"] * 6)
    for subject in (man, woman):
        for visit in domains["QS"].data.query("USUBJID == @subject")["VISITNUM"].unique():
            form(subject, visit, "CIWA", [7, 2] + [0] * 8)
            if visit in (2, *WEEKS):
                form(subject, visit, "CSS", ["N", "N"])
        answers[subject, 0, "GOAL"] = "Reduce but not stop"
        form(subject, 0, "GOALD", [4, 3, 0, 0, 0, 0, 0], width=1)
    answers |= {(man, 1, "CIWA02"): 7, (woman, 2, "CIWA02"): 3}
    answers |= {(man, 1, "CSS01"): "Y", (woman, 2, "CSS01"): "Y", (left, 90, "CSS01"): "Y"}
    smoking(man, [5, 0, 0, None, 0], [0, 0, 1, 0, 0])
    smoking(woman, [7, 0, 0, 0, 1], [0] * 5)
    smoking(third, [0, 3, 0, 0, 0], [0] * 5)
    answers |= {(third, 0, "GOAL"): "Total Abstinence"}
    answers |= {(third, 0, f"GOALD{day}"): None for day in range(1, 8)}
    answers |= {(man, 13, "EXGUESS"): "Active", (woman, 13, "EXGUESS"): "No Idea"}
    answers |= {(man, 13, "SVGROUP"): "Y", (man, 13, "SVGROUPN"): 6}
    answers |= {(woman, 13, "SVGROUP"): "N", (woman, 13, "SVGROUPN"): None}
    return with_answers(domains, answers)


@pytest.fixture(scope="module")
def made(edited):
    return derived(edited, "ADBL", "ADEXIT")


@pytest.fixture(scope="module")
def adqs(made):
    def find(subject, code, variable="AVAL", visits=None):
        data = made["ADQS"].data
        rows = data[(data["USUBJID"] == subject) & (data["PARAMCD"] == code)]
        return values((rows[rows["VISITNUM"].isin(visits)] if visits else rows)[variable])

    return find


def plain_scores(given):
    """One visit's scores from its answers. None is a missing score."""

    def items(stem, numbers, reverse=(), ends=0):
        found = [(n, given.get(f"{stem}{n:02}")) for n in numbers]
        return [ends - a if a is not None and n in reverse else a for n, a in found]

    def total(answers):
        return None if None in answers else sum(answers)

    scores = {}
    for code, numbers in POMS.items():
        known = [a for a in items("POMS", numbers, (22, 54), 4) if a is not None]
        enough = len(numbers) - len(known) < 2
        scores[code] = sum(known) / len(known) * len(numbers) if enough else None
    if total(list(scores.values())) is not None:
        scores["POMSTMD"] = sum(scores.values()) - 2 * scores["POMSVIG"]
    bis = (1, 7, 8, 9, 10, 12, 13, 15, 20, 29, 30)
    for code, stem, numbers, *reversal in [
        ("BISTOT", "BIS", range(1, 31), bis, 5),
        ("BISSC", "BIS", (1, 8, 9, 12), bis, 5),
        ("BISIB", "BIS", (2, 5, 14, 19), bis, 5),
        ("STAITOT", "STAI", range(1, 21), (1, 3, 6, 7, 10, 13, 14, 16, 19), 5),
        ("ECRANX", "ECR", range(1, 19), (9, 11), 8),
        ("IDSREW", "IDS", (6, 18, 21, 23, 27)),
        ("IDSREL", "IDS", (9, 14, 15, 22, 25)),
        ("HKTOT", "HK", range(1, 25)),
        ("HKANX", "HK", range(1, 10)),
        ("HKDEP", "HK", range(10, 15)),
        ("HKIRR", "HK", range(15, 20)),
        ("HKPAIN", "HK", range(20, 25)),
        ("BPAQPHY", "BPAQ", (1, 2, 3, 4)),
        ("BPAQVER", "BPAQ", (5, 6, 7)),
        ("BPAQANG", "BPAQ", (8, 9)),
        ("BPAQHOS", "BPAQ", (10, 11, 12)),
        ("UDSTOT", "UDS", range(1, 6)),
        ("CIWATOT", "CIWA", range(1, 11)),
        ("SNAQTOT", "SNAQ", range(1, 5)),
    ]:
        scores[code] = total(items(stem, numbers, *reversal))
    scores["ECRANX"] = scores["ECRANX"] and scores["ECRANX"] / 18
    for code, stem, needed in [("PROMNC", "PNC", 7), ("PROMSD", "PSD", 5), ("PROMPI", "PPI", 5)]:
        if sum(a is not None for a in items(stem, range(1, 9))) >= needed:
            scores[code] = given[f"{stem}T"]
    if None not in (symptoms := items("AUD", range(1, 12))):
        scores["AUDSYM"] = symptoms.count("Y")
    days = given.get("SMKDAYS")
    scores["CIGWK"] = days and given.get("SMKAVG") and days * given["SMKAVG"]
    return scores | {"UPSITTOT": given.get("UPSITN")}


def test_every_score_agrees_with_plain_scoring(edited, made):
    forms = defaultdict(dict)
    for row in edited["QS"].data.dropna(subset="QSSTRESC").itertuples():
        answer = row.QSSTRESC if pd.isna(row.QSSTRESN) else row.QSSTRESN
        forms[row.USUBJID, row.VISITNUM][row.QSTESTCD] = answer
    expected = {
        (*form, code): score
        for form, given in forms.items()
        for code, score in plain_scores(given).items()
        if score is not None
    }
    ours = made["ADQS"].data.dropna(subset=["AVAL", "NITEMS"])
    ours = ours[~ours["PARAMCD"].isin(["NICUSE", "CSSIDEA"])]
    found = ours.set_index(["USUBJID", "VISITNUM", "PARAMCD"])["AVAL"].to_dict()
    assert len(expected) > 1500
    assert found == pytest.approx(expected)


def test_missing_item_rules(adqs, cases):
    man = cases[0]
    # Seven answers of 1 and one reversed to 3 make 10 over eight items, for nine.
    assert adqs(man, "POMSTEN", visits=[6, 8]) == [11.25, None]
    assert adqs(man, "POMSTMD", visits=[6, 8]) == [11.25 + 15 + 12 + 7 + 9 - 8, None]
    assert adqs(man, "POMSTMD", "NITEMS", [6, 8]) == [57, 56]
    assert adqs(man, "PROMSD", visits=[6, 8]) == [55, None]
    assert adqs(man, "PROMSD", "AVALCAT1", [6, 8]) == ["Mild", None]


def test_scale_limits(made):
    limits = made["ADQS"].data.groupby("PARAMCD")[["SCALELO", "SCALEHI"]].first()
    expected = {
        "POMSTMD": [-32, 200],
        "UDSTOT": [0, 30],
        "CIWATOT": [0, 67],
        "BISTOT": [30, 120],
        "ECRANX": [1, 7],
        "SNAQTOT": [4, 20],
        "PROMSD": [None, None],
    }
    assert {code: values(limits.loc[code]) for code in expected} == expected


def test_thresholds_and_any_time_flags(adqs, cases):
    man, woman, _, left = cases
    assert adqs(man, "SNAQTOT", "CRIT1FL", [6, 8]) == ["Y", "N"]  # 14 and 15
    # The man's 14 and his ideation come before the first dose; the woman has exactly 10 after it.
    assert adqs(man, "CIWATOT", "ABLFL", [0, 1]) == [None, "Y"]
    assert adqs(man, "CIWATOT", "CHG", [6]) == [9 - 14]
    for code in ("CIWAANY", "CSSANY"):
        assert (adqs(man, code, "AVALC"), adqs(woman, code, "AVALC")) == (["N"], ["Y"])
    assert adqs(left, "CSSANY", "AVALC") == ["Y"]
    assert adqs(left, "AUDSYM", "AVISIT") == ["Baseline", "Early Termination"]
    assert adqs(left, "AUDSYM", "ANL01FL") == ["Y", None]


def test_smoking(adqs, cases):
    man, woman, third, _ = cases
    assert adqs(man, "CIGWK") == [60, 0, 0, None, 0]
    assert adqs(man, "NICUSE") == [1, 0, 1, None, 0]
    assert [adqs(each, "CIGABS", "AVALC") for each in (man, woman, third)] == [["Y"], ["N"], []]
    assert adqs(man, "NICABS", "AVALC") == ["N"]
    assert set(adqs(third, "CIGWK", "SMOKERFL")) == {"N"}


def test_baseline_characteristics(made, cases):
    adbl = made["ADBL"].data.set_index("USUBJID")
    assert set(adbl.index) == set(made["ADSL"].data.query("FASFL == 'Y'")["USUBJID"])
    own = adbl.loc[list(cases[:3])]
    assert values(own["AUDSYM"])[:2] == [5, 6]
    assert values(own["AUDSEV"])[:2] == ["Moderate", "Severe"]
    assert values(own["WITHDRAW"])[:2] == ["NA", "Y"]
    assert values(own["GOALDPW"]) == [7, 7, 0]
    assert values(own["GOALNHFL"]) == ["Y", "N", "Y"]  # four drinks are heavy for a woman alone
    assert values(own["GOALRED"]) == pytest.approx(list(100 - [700, 700, 0] / own["DPWBL"]))


def test_end_of_study(made, cases):
    man, woman = made["ADEXIT"].data.set_index("USUBJID").loc[list(cases[:2])].itertuples()
    assert {"Oxytocin": "Y", "Placebo": "N"}[man.TRT01A] == man.GUESSFL
    assert pd.isna(woman.GUESSFL)
    randomized = made["ADSL"].data.set_index("USUBJID")["RANDDT"][man.Index]
    assert (
        pytest.approx(6 / ((man.EXITDT - randomized).days / 7)),
        0,
    ) == (man.MEETWK, woman.MEETWK)


def test_methods_say_which_keys_are_illustrative(made):
    lines = made["ADQS"].variables["AVAL"].method.splitlines()
    subject = r"(?<=items of )\w+|(?<=^Where PARAMCD = ')\w+"
    marked = [re.search(subject, line)[0] for line in lines if "illustrative" in line]
    assert marked == ["BISSC", "BISIB", "STAI", "Hyperkatifeia", "POMS", "BPAQ"]


def test_answers_that_only_the_plans_slips_allow_are_errors(domains, cases):
    man, woman, *_ = cases
    wrong = with_answers(domains, {(man, 6, "POMS03"): 5, (woman, 8, "UDS02"): 7})
    with pytest.raises(DataError) as caught:
        derived(wrong, "ADQS")
    poms, urge = map(str, caught.value.problems)
    assert f"{man} QSSEQ=9000 VISITNUM=6 VISIT=WEEK 6 PARAMCD=POMS03 AVAL=5" in poms
    assert f"{woman} QSSEQ=9001 VISITNUM=8 VISIT=WEEK 8 PARAMCD=UDS02 AVAL=7" in urge


def test_simulated_answers_hang_together():
    cohort = make_cohort(np.random.default_rng(1), 400)
    (qs,) = questionnaires.domains(np.random.default_rng(2), cohort)
    subjects, data = cohort.subjects.set_index("USUBJID"), with_plain_text(qs.data)
    wide = data[data["QSCAT"].isin(["BIS", "URGE TO DRINK"])].pivot(
        index=["VISITNUM", "USUBJID"], columns="QSTESTCD", values="QSSTRESN"
    )
    correlations = wide.loc[1].corr()["BIS02"]
    assert correlations["BIS05"] > 0.05 > -0.05 > correlations["BIS01"]
    urge = wide.filter(like="UDS").mean(axis=1)
    change = (
        (urge.loc[6:13].groupby("USUBJID").mean() - urge.loc[1]).groupby(subjects["arm"]).mean()
    )
    assert -0.8 < change["Oxytocin"] - change["Placebo"] < -0.2
    assert 0 < wide.loc[1].isna().mean(axis=None) < 0.01
    brief = data[data["QSTESTCD"].str.startswith("BDQ")]
    assert set(brief["USUBJID"]) == set(subjects.index[subjects["after_dropout"] == "brief"])
    assert ("N", "Y") not in set(brief.groupby("USUBJID")["QSSTRESC"].agg(tuple))
