"""Events and censoring dates that disagree. Expected values are worked by hand."""

import pandas as pd
import pytest

from adam.derive import add_time_to_event_records
from adam.warning import CodedWarning
from tests.tables import table

pytestmark = pytest.mark.filterwarnings("error::adam.warning.CodedWarning")
ADSL = """
    USUBJID | TRTSDT     | TRTSDTM          | EOSDT      | LSTALVDT   | EOSDTC
    1       | 2020-01-01 | 2020-01-01T09:00 | 2020-01-10 | 2020-01-10 | 2020-01
    2       | 2020-01-01 | 2020-01-01T09:00 | 2020-01-20 | 2020-01-20 | 2020-01-20
"""
LATE = "USUBJID | AESEQ | ADT \n 1 | 1 | 2020-01-15"


def times(events=LATE, event=None, censoring=None, **options):
    subjects = table(ADSL)
    result = add_time_to_event_records(
        pd.DataFrame(),
        code="T",
        parameter="Time",
        subjects=subjects,
        events=[{"source": table(events), "date": "ADT", "description": "Event"} | (event or {})],
        censoring=[{"source": subjects, "date": "EOSDT", "description": "End"} | (censoring or {})],
        **{"start": "TRTSDT"} | options,
    )
    return result[["AVAL", "CNSR"]].to_numpy().tolist()


def test_an_event_after_the_censoring_date_needs_a_rule():
    with pytest.warns(CodedWarning, match=r"dates-out-of-order.*1 subject: \[USUBJID=1"):
        assert times() == [[15, 0], [20, 1]]
    assert times(after_censoring="event") == [[15, 0], [20, 1]]
    assert times(after_censoring="censored") == [[10, 1], [20, 1]]
    on_the_day = LATE.replace("01-15", "01-10")
    assert times(on_the_day) == times(on_the_day, after_censoring="censored") == [[10, 0], [20, 1]]


def test_an_event_may_follow_the_last_contact():
    assert times(censoring={"date": "LSTALVDT"}) == [[15, 0], [20, 1]]


def test_a_subject_with_an_event_needs_no_complete_censoring_date():
    assert times(censoring={"date": "date(EOSDTC)"}) == [[15, 0], [20, 1]]


def test_an_undated_assessment_is_not_passed_over_in_silence():
    seen = table("USUBJID | RSSEQ | ADT \n 1 | 1 | 2020-01-05 \n 2 | 1 | 2020-01-05 \n 2 | 2 | .")
    censoring = {"source": seen, "date": "ADT"}
    with pytest.warns(CodedWarning, match=r"missing-passed-over.*\[USUBJID=2 RSSEQ=2"):
        times(censoring=censoring)
    assert times(censoring=censoring | {"where": "ADT is not missing"}) == [[15, 0], [5, 1]]


def test_an_event_before_the_start_on_the_same_day():
    early = "USUBJID | AESEQ | ADTM | ATMF \n 1 | 1 | 2020-01-01T00:00 | {}"
    with pytest.warns(CodedWarning, match="on the day of TRTSDTM, but at an earlier time"):
        times(early.format("."), {"date": "ADTM"}, start="TRTSDTM")
    assert times(early.format("H"), {"date": "ADTM"}, start="TRTSDTM") == [[1, 0], [20, 1]]


def test_a_threshold_on_several_parameters():
    results = """
        USUBJID | PARAMCD | AVAL | ADT
        1       | ALT     | 150  | 2020-01-08
        1       | PLAT    | 250  | 2020-01-02
    """
    with pytest.warns(CodedWarning, match="parameters-pooled.*ALT, PLAT"):
        times(results, {"where": "AVAL > 120"})
    assert times(results, {"where": "AVAL > 120 and PARAMCD = 'ALT'"}) == [[8, 0], [20, 1]]


def test_no_subject_at_risk():
    with pytest.warns(CodedWarning, match="No record of T is added"):
        assert times(where="TRTSDT is missing") == []
