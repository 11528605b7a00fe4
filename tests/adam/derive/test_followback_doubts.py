"""Followback as it really arrives. Expected values are worked by hand.

Any warning that a test does not expect fails it.
"""

import random
from fractions import Fraction

import pandas as pd
import pytest

from adam.derive import (
    add_daily_records,
    add_heavy_day_flag,
    add_interval_flag,
    add_window_records,
    add_windows,
)
from adam.warning import CodedWarning
from tests.tables import check, table, values

pytestmark = pytest.mark.filterwarnings("error::adam.warning.CodedWarning")

SUBJECTS = table("USUBJID | SEX | TRT01P | RANDDT \n 1 | M | Active | 2021-03-01")
WEEK = {"name": "Week 1", "number": 1, "anchor": "RANDDT", "weeks": 1}


def warns(code, text=""):
    return pytest.warns(CodedWarning, match=rf"\[{code}\].*{text}")


def daily(text, **options):
    source = table(text).assign(USUBJID="1")
    options = {"unit": "SUDOSU" if "SUDOSU" in source else None, **options}
    days = add_daily_records(
        pd.DataFrame(), code="DRINKS", parameter="D", subjects=SUBJECTS, source=source, **options
    )
    return days.sort_values("ADT")


def amounts(text, **options):
    return values(daily(text, **options)["AVAL"])


def days_of(*drinks, subject="1", **more):
    dates = pd.date_range("2021-03-01", periods=len(drinks))
    columns = {"USUBJID": subject, "PARAMCD": "DRINKS", "ADT": dates, "AVAL": drinks, **more}
    return pd.DataFrame(columns).astype({"AVAL": float})


def summary(days, code, fewest=1, **options):
    options = {"of": "DRINKS", "subjects": SUBJECTS, "windows": [WEEK], **options}
    made = add_window_records(days, min_days={code: fewest}, **options)
    return values(made["AVAL"][made["PARAMCD"] == code])


def percent_heavy(days):
    return summary(add_heavy_day_flag(days.assign(SEX="M"), heavy={"M": "AVAL >= 5"}), "PHDD", 3)


def test_a_day_of_no_use_is_observed():
    days = daily("""
        SUSTDTC    | SUDOSE | SUDOSU | SUOCCUR
        2021-03-01 | 6      | DRINK  | Y
        2021-03-02 | 6      | DRINK  | Y
        2021-03-03 | 6      | DRINK  | Y
        2021-03-04 | .      | .      | N
        2021-03-05 | .      | .      | N
        2021-03-06 | .      | .      | No
        2021-03-07 | .      | .      | n
    """)
    assert percent_heavy(days) == [pytest.approx(100 * 3 / 7)]


def test_no_use_of_one_substance_leaves_the_others():
    reports = """
        SUSTDTC    | SUTRT     | SUOCCUR | SUDOSE
        2021-03-01 | HEROIN    | N       | .
        2021-03-01 | METHADONE | Y       | 2
        2021-03-02 | HEROIN    | N       | .
        2021-03-02 | METHADONE | N       | .
        2021-03-03 | HEROIN    | N       | .
        2021-03-03 | METHADONE | .       | .
    """
    both = "SUTRT in ('HEROIN', 'METHADONE')"
    assert amounts(reports, where=both) == [2, 0, None]
    assert amounts(reports, where=both, add_up=True) == [2, 0, None]
    assert amounts(reports, where=f"{both} and SUOCCUR is not missing", amount="1") == [1, 0, 0]


@pytest.mark.parametrize("add_up", [False, True])
def test_no_use_at_one_interview_and_an_amount_at_another(add_up):
    reports = """
        SUSTDTC    | SUDTC      | SUOCCUR | SUDOSE
        2021-03-01 | 2021-03-05 | N       | .
        2021-03-01 | 2021-03-09 | Y       | 4
    """
    assert amounts(reports, disagreement="first", add_up=add_up) == [0]
    with warns("records-repeated", "SUOCCUR"):
        assert amounts(reports, add_up=add_up) == [4]


REPORTED_TWICE = """
    SUSEQ | SUSTDTC    | SUDOSE | VISITNUM
    1     | 2021-03-01 | 3      | 1
    2     | 2021-03-02 | 3      | 1
    3     | 2021-03-03 | 3      | 1
    4     | 2021-03-04 | 3      | 1
    13    | 2021-03-03 | 3      | 2
    14    | 2021-03-04 | 3      | 2   # twice
    15    | 2021-03-05 | 3      | 2
    16    | 2021-03-06 | 3      | 2
    17    | 2021-03-07 | 3      | 2
"""


def test_two_visits_reports_of_a_day_count_once():
    days = daily(REPORTED_TWICE, add_up=True)
    assert values(days["AVAL"]) == [3] * 7
    assert percent_heavy(days) == [0]


def test_visits_that_disagree():
    reports = REPORTED_TWICE.replace("3      | 2   # twice", "4 | 2")
    assert amounts(reports, add_up=True, disagreement="first")[3] == 3
    assert amounts(reports, add_up=True, disagreement="last")[3] == 4
    assert amounts(reports, disagreement="last")[3] == 4
    with warns("records-repeated", "Two visits"):
        assert amounts(reports, add_up=True)[2:4] == [3, 7]


def test_beverages_are_summed_within_a_visit():
    reports = """
        SUSTDTC    | SUTRT | SUDOSE | SUDOSU | VISITNUM
        2021-03-01 | BEER  | 2      | DRINK  | 1
        2021-03-01 | WINE  | 2      | DRINK  | 1
        2021-03-01 | BEER  | 4      | DRINK  | 2
        2021-03-02 | BEER  | 1      | DRINK  | 2
        2021-03-02 | WINE  | 1      | DRINK  | .
    """
    assert amounts(reports, add_up=True) == [4, 2]


@pytest.mark.parametrize(
    ("head", "rows", "options", "code", "text"),
    [
        ("SUDOSE", ["3", "4"], {"add_up": True}, "records-repeated", "tells them apart"),
        (
            "SUDOSE | SUDTC",
            ["3 | 2021-03-05T09:00", "3 | 2021-03-05T15:00"],
            {"add_up": True},
            "records-repeated",
            "tells them apart",
        ),
        ("SUDOSE | SUSCAT", ["2 | BEER", "2 | WINE"], {}, "records-repeated", "only one"),
        ("SUDOSE | SUSCAT", ["2 | BEER", ". | WINE"], {}, "records-repeated", "only one"),
        (
            "SUDOSE | SUDTC",
            ["3 | .", "4 | 2021-03-05"],
            {"disagreement": "first"},
            "missing-passed-over",
            "no interview date",
        ),
        ("SUDOSE | SUOCCUR", ["3 | N"], {}, "value-kept", "no use"),
        ("SUOCCUR", ["Y"], {"amount": "missing"}, "left-missing", "there was use"),
        ("SUDOSTXT", ["2-3"], {"amount": "missing"}, "result-not-numeric", "SUDOSTXT=2-3"),
        ("SUDOSE | SUDOSU", ["3 | DRINK", "3 | ."], {}, "unit-missing", "in DRINK"),
        ("SUDOSE | SUENDTC", ["3 | 2021-03-04"], {}, "records-left-out", "several days"),
        (
            "SUDOSE | SUTRT | SUCAT",
            ["3 | ALCOHOL | TLFB", "1 | CANNABIS | TLFB"],
            {"add_up": True, "where": "SUCAT = 'TLFB'"},
            "parameters-pooled",
            "ALCOHOL, CANNABIS",
        ),
        ("SUDOSE", ["3"], {"where": "SUDOSE > 5"}, "no-records", "DRINKS"),
    ],
)
def test_doubtful_reports_of_a_day(head, rows, options, code, text):
    lines = [f"SUSTDTC | {head}", *(f"2021-03-01 | {row}" for row in rows)]
    with warns(code, text):
        daily("\n".join(lines), **options)


@pytest.mark.parametrize(
    ("head", "rows", "options", "amount"),
    [
        ("SUDOSE | SUDTC", ["3 | 2021-03-05", "4 | 2021-03-05"], {"add_up": True}, 7),
        ("SUDOSE | SUSPID", ["3 | 1", "3 | 2"], {"add_up": True}, 6),
        ("SUDOSE | SUENDTC", ["3 | 2021-03-02T01:30"], {}, 3),
        ("SUDOSE | SUOCCUR", [". | Y", "2 | Y"], {}, 2),
        (
            "SUTRT | SUCAT",
            ["HEROIN | OPIOID", "METHADONE | OPIOID"],
            {"amount": "1", "where": "SUCAT = 'OPIOID'"},
            1,
        ),
    ],
)
def test_sound_reports_of_a_day(head, rows, options, amount):
    lines = [f"SUSTDTC | {head}", *(f"2021-03-01 | {row}" for row in rows)]
    assert amounts("\n".join(lines), **options) == [amount]


def test_totals_that_are_equal_on_paper_are_equal():
    weeks = [(1.4, 2.8, 3.7, 3.5, 3.4, 1.2, 4.9), (1.0, 3.8, 3.6, 2.2, 2.3, 2.9, 5.1)]
    weeks.append((1.0, 3.8, 3.6, 2.2, 2.3, 2.9, 5.1000001))
    days = pd.concat(days_of(*week, subject=str(n)) for n, week in enumerate(weeks))
    subjects = pd.DataFrame({"USUBJID": ["0", "1", "2"], "RANDDT": SUBJECTS["RANDDT"][0]})
    first, second, third = summary(days, "DPW", subjects=subjects)
    assert first == second == 20.9
    assert third == pytest.approx(20.9000001, abs=1e-12)


def test_means_tie_exactly_where_their_fractions_do():
    draw = random.Random(1)
    tenths = [[draw.randrange(40) for _ in range(draw.randint(3, 7))] for _ in range(150)]
    names = [f"{number:03}" for number in range(len(tenths))]
    days = pd.concat(
        days_of(*(each / 10 for each in week), subject=name)
        for name, week in zip(names, tenths, strict=True)
    )
    subjects = pd.DataFrame({"USUBJID": names, "RANDDT": SUBJECTS["RANDDT"][0]})
    exact = [Fraction(sum(week), len(week)) for week in tenths]
    found = summary(days, "DPD", subjects=subjects)
    assert len(set(zip(exact, found, strict=True))) == len(set(exact)) == len(set(found))


def test_a_count_among_no_observed_days_is_missing():
    days = days_of(None, None)
    assert summary(days, "USEDAYS", 0) == [None]
    assert summary(days, "OBSDAYS", 0) == [0]


def test_a_time_of_day_does_not_lose_the_last_day():
    days = days_of(0, 0, 0, 0, 0, 0, 7)
    days["ADT"] += pd.Timedelta(hours=20)
    assert summary(days, "DPW") == [7]
    placed = add_windows(days, subjects=SUBJECTS, windows=[WEEK])
    assert values(placed["AWDAY"]) == [1, 2, 3, 4, 5, 6, 7]


def test_an_interval_compares_times_only_where_both_have_one():
    stays = """
        USUBJID | FROMDTM          | TODTM
        1       | 2021-03-02T12:00 | 2021-03-03T12:00
        2       | 2021-03-02       | 2021-03-03
    """
    expected = """
        USUBJID | ADTM             | INFL
        1       | 2021-03-02T08:00 | .
        1       | 2021-03-02       | Y
        1       | 2021-03-03T08:00 | Y
        1       | 2021-03-03T13:00 | .
        2       | 2021-03-03T13:00 | Y
        2       | 2021-03-04T01:00 | .
    """
    options = {"source": table(stays), "start": "FROMDTM", "end": "TODTM", "date": "ADTM"}
    check(add_interval_flag, expected, "INFL", name="INFL", **options)


def test_an_interval_or_a_day_that_lacks_a_date():
    stays = table("USUBJID | FROMDT | TODT \n 1 | 2021-03-01 | . \n 1 | 2021-03-05 | 2021-03-06")
    options = {"name": "INFL", "start": "FROMDT", "end": "TODT"}
    with warns("missing-passed-over", "a later one follows"):
        add_interval_flag(days_of(1), source=stays, **options)
    assert values(add_interval_flag(days_of(1), source=stays[:1], **options)["INFL"]) == ["Y"]
    with warns("missing-passed-over", "ADT is missing"):
        add_interval_flag(days_of(1, ADT=pd.NaT), source=stays[:1], **options)


def test_a_missing_anchor_matters_unless_the_subject_failed_screening():
    days = pd.concat([days_of(0, 2), days_of(0, 4, subject="2")])
    subjects = pd.concat([SUBJECTS, SUBJECTS.assign(USUBJID="2", RANDDT=pd.NaT)])
    with warns("no-visit", r"RANDDT is missing.*1 subject: \[USUBJID=2"):
        assert summary(days, "DPD", subjects=subjects) == [1]
    with warns("no-visit", "RANDDT is missing"):
        add_windows(days, subjects=subjects, windows=[WEEK])
    failed = subjects.assign(TRT01P=["Active", "Screen Failure"])
    assert summary(days, "DPD", subjects=failed) == [1]


def test_a_condition_that_a_missing_value_leaves_undecided():
    days = days_of(0, 6, TRTEDT=pd.NaT, WEIGHT=float("nan"), SEX="M")
    with warns("missing-passed-over", "`at_risk`.*TRTEDT"):
        summary(days, "DPD", at_risk="ADT <= TRTEDT")
    assert summary(days, "DPD", at_risk="TRTEDT is missing or ADT <= TRTEDT") == [3]
    with warns("missing-passed-over", "`heavy`.*WEIGHT.*1 record"):
        add_heavy_day_flag(days, heavy={"M": "AVAL > 0 and AVAL * 14 / WEIGHT >= 0.8"})


@pytest.mark.parametrize(
    ("days", "code", "options", "warning"),
    [
        (days_of(0, 1), "DPD", {"of": "Drinks"}, "value-not-found"),
        (days_of(0, 1), "DPD", {"fewest": 8}, "left-missing"),
        (days_of(0, 1), "DPD", {"windows": [{**WEEK, "weeks": 2}]}, "no-records"),
        (days_of(0, 1, ADT=pd.to_datetime(["2021-03-01", None])), "DPD", {}, "records-left-out"),
        (days_of(3, None, 2, None, 5, 1), "PDA", {}, "denominator"),
        (days_of(0, 6, HEAVYFL=["N", None]), "PHDD", {}, "missing-passed-over"),
    ],
)
def test_doubtful_summaries(days, code, options, warning):
    with warns(warning):
        summary(days, code, **options)


def test_days_that_no_window_takes():
    with warns("no-visit", "No record is in any"):
        add_windows(days_of(1), subjects=SUBJECTS, windows=[{**WEEK, "weeks": 2}])
    undated = days_of(0, 1, ADT=pd.to_datetime(["2021-03-01", None]))
    with warns("no-visit", "has no ADT"):
        add_windows(undated, subjects=SUBJECTS, windows=[WEEK])


def test_fallback_questions_that_were_not_told_apart():
    answers = table("""
        USUBJID | QSTESTCD | QSSTRESC | QSDTC
        1       | ANY      | Y        | 2021-03-08
        1       | HEAVY    | N        | 2021-03-08
    """)
    asked = {"source": answers, "answer": "QSSTRESC", "date": "date(QSDTC)"}
    days = days_of(0, 1, HEAVYFL="N")
    with warns("records-repeated", "both Y and N"):
        assert summary(days, "NHDD", fallbacks={"NHDD": asked}) == [0]
    assert summary(days, "NHDD", fallbacks={"NHDD": asked | {"where": "QSTESTCD = 'HEAVY'"}}) == [1]
