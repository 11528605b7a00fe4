import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import analysis
from adam.errors import DataError, DefinitionError

# Leukaemia remission (Embury and others, 1977; R's survival::aml). A negative time is censored.
TIMES = np.r_[
    9, 13, -13, 18, 23, -28, 31, 34, -45, 48, -161, 5, 5, 8, 8, 12, -16, 23, 27, 30, 33, 43, 45
]
AML = pd.DataFrame({"AVAL": abs(TIMES), "CNSR": 1 * (TIMES < 0), "TRT": ["M"] * 11 + ["N"] * 12})


@pytest.mark.parametrize(
    ("conf_type", "limits"),
    [  # R's survfit at 30 weeks, with each conf.type
        ("loglog", [0.26575204000, 0.83529924325]),
        ("linear", [0.31448249195, 0.91279023533]),
        ("log", [0.37686705950, 0.99915760023]),
        ("asinsqrt", [0.31216978196, 0.87354108856]),
        ("logit", [0.31020371239, 0.84869653268]),
    ],
)
def test_limits(conf_type, limits):
    table = analysis.kaplan_meier(AML, "AVAL", "TRT", conf_type=conf_type).at(30)
    assert table.loc[0, ["lower", "upper"]].tolist() == approx(limits)


def test_difference_at_a_time():
    table = analysis.kaplan_meier(AML, "AVAL", "TRT").differences([30, 1, 200], reference="N")
    # By hand, from R's two estimates and standard errors
    difference, se = 0.61363636364 - 0.29166666667, np.hypot(0.15263233103, 0.13871516913)
    expected = [difference, se, difference - 1.959964 * se]
    assert table.loc[0, ["estimate", "se", "lower"]].tolist() == approx(expected)
    assert table["p"].isna().tolist() == [False, True, True]  # before any event; after follow-up


def test_numbers_at_risk_count_those_who_leave_at_the_time():
    table = analysis.kaplan_meier(AML[:11]).at([0, 13, 14, 161, 162])
    assert table["at_risk"].tolist() == [11, 10, 8, 1, 0]
    assert table["left"].tolist() == [11, 8, 8, 0, 0]
    assert table["survival"].isna().tolist() == [False] * 4 + [True]


@given(st.lists(st.integers(0, 12), min_size=1, max_size=40))
def test_without_censoring_the_quartiles_are_the_samples(times):
    data = pd.DataFrame({"AVAL": times, "CNSR": 0})
    expected = np.percentile(times, [25, 50, 75], method="averaged_inverted_cdf")
    assert analysis.kaplan_meier(data).quantiles()["estimate"].tolist() == expected.tolist()


def test_log_rank_agrees_with_r():
    test = analysis.log_rank(AML, "AVAL", "TRT")
    assert test.statistic == approx(3.396388699)  # survdiff
    assert test.groups["expected"].tolist() == approx([10.6893359923, 7.3106640077])


@pytest.mark.parametrize("data", [AML.assign(CNSR=2), AML[:11], AML[:0]])
def test_no_events_or_one_group_gives_no_test(data):
    test = analysis.log_rank(data, "AVAL", "TRT")
    assert np.isnan(test.p)
    assert "no test" in test.warnings[0]


def test_no_events_gives_no_quantiles():
    table = analysis.kaplan_meier(AML.assign(CNSR=1)).quantiles()
    assert table[["estimate", "lower", "upper"]].isna().all(axis=None)


def test_doubtful_records_are_reported():
    fit = analysis.kaplan_meier(AML.assign(USUBJID="1", AVAL=AML["AVAL"].mask(TIMES == 5)))
    assert fit.warnings[0].startswith("2 of 23 records were left out")
    assert fit.warnings[1].startswith("20 records repeat a USUBJID")
    with pytest.raises(DataError, match="must be 1 for an event"):
        analysis.kaplan_meier(AML.assign(STATUS=2), event="STATUS")
    with pytest.raises(DefinitionError, match="not both"):
        analysis.kaplan_meier(AML, event="CNSR", censor="CNSR")
    with pytest.raises(analysis.FitError, match="no records"):
        analysis.kaplan_meier(AML[:0])
