"""Choosing rows, numbering them, and day counts in place of dates."""

import pandas as pd
import pytest

from adam.dates.relative_days import with_day_counts
from adam.errors import DataError, DefinitionError

DRUGS = "USUBJID,kind,SUTRT,day\nA,told,B,10\nA,urine,X,1\nB,told,A,\nA,told,A,10\nA,told,C,-2\n"
SU = {
    "rename": {"day": "SUSTDTC"},
    "where": "KIND = 'told'",
    "days_since": "consent",
    "number_by": ["SUSTDTC"],
}


def test_rows_are_chosen_and_numbered_whatever_their_order(load):
    heading, *lines = DRUGS.splitlines()
    su = load({"SU": SU}, su=DRUGS)["SU"]
    # Day -2 comes before day 10, and SUTRT breaks the tie on day 10.
    assert su.data["SUTRT"].tolist() == ["C", "A", "B", "A"]
    assert su.data["SUSEQ"].tolist() == [1, 2, 3, 1]
    backwards = load({"SU": SU}, su="\n".join([heading, *reversed(lines)]))["SU"]
    pd.testing.assert_frame_equal(su.data, backwards.data)


def test_day_counts_come_back_as_they_were(load):
    su = with_day_counts(load({"SU": SU}, su=DRUGS)["SU"], "consent")
    assert su.data["SUSTDTC"].fillna("").tolist() == ["-2", "10", "10", ""]
    assert "Days since consent" in su.variables["SUSTDTC"].comment


@pytest.mark.parametrize(
    ("day", "message"),
    [("1.5", "not a whole count"), ("1e9", "not a whole count"), ("2020-01-01", "SUSTDTC")],
)
def test_a_day_must_be_a_count(load, day, message):
    with pytest.raises(DataError, match=f"row 2.*{message}"):
        load({"SU": SU}, su=f"USUBJID,kind,SUTRT,day\nA,told,B,{day}\n")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"where": "KIND = 'Told'"}, "No row meets"),
        ({"where": "KIN = 'told'"}, "Did you mean KIND"),
        ({"number_by": ["SUSTDT"]}, "Did you mean SUSTDTC"),
        ({"rename": {}}, "no --DTC variable"),
        ({"constants": {"SUSEQ": 1}}, "has SUSEQ already"),
    ],
)
def test_settings_that_do_not_fit_the_file(load, change, message):
    with pytest.raises(DataError, match=message):
        load({"SU": SU | change}, su=DRUGS)


@pytest.mark.parametrize(
    ("value", "settings", "message"),
    [("2020-01-01", {}, "EX has calendar dates"), ("3", {"days_since": "dosing"}, "same day")],
)
def test_counts_do_not_mix_with_dates_or_other_counts(load, value, settings, message):
    with pytest.raises(DefinitionError, match=message):
        load({"SU": SU, "EX": settings}, su=DRUGS, ex=f"USUBJID,EXSEQ,EXSTDTC\nA,1,{value}\n")
