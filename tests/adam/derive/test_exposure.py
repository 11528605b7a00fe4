"""Exposure in windows, against a count made one day at a time."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adam.derive import add_expected_records, add_exposure_records
from adam.errors import DataError, DefinitionError
from adam.warning import CodedWarning
from tests.tables import table, values

ZERO = pd.Timestamp("2024-02-20")
WINDOWS = [{"name": "Middle", "number": 1, "anchor": "TRTSDT", "days": [2, 9]}]
REGIMEN = [{"days": [0, 4], "daily": 1}, {"days": [5, 20], "daily": "KG / 20"}]
EMPTY = pd.DataFrame({"USUBJID": []})


def exposure(entries, last_dose=20, dosing=None, subject=None, **more):
    source = pd.DataFrame(entries, columns=["first", "length", "AMOUNT"], dtype=float)
    start = ZERO + pd.to_timedelta(source["first"], unit="D")
    end = start + pd.to_timedelta(source["length"] - 1, unit="D")
    stop = ZERO + pd.Timedelta(days=last_dose)
    made = add_exposure_records(
        EMPTY,
        source=source.assign(USUBJID="A", STDT=start, ENDT=end, **dosing or {}),
        start="STDT",
        end="ENDT",
        amount="AMOUNT",
        subjects=pd.DataFrame(
            {"USUBJID": ["A"], "TRTSDT": ZERO, "TRTEDT": stop, "KG": 60} | (subject or {})
        ),
        windows=WINDOWS,
        parameters={each: {"code": each.upper(), "name": each} for each in ("total", "percent")},
        **{"regimen": REGIMEN, **more},
    )
    return values(made["AVAL"])


@given(
    st.lists(
        st.tuples(st.integers(-5, 12), st.integers(1, 14), st.none() | st.integers(0, 30)),
        min_size=1,
        max_size=5,
    ),
    st.integers(0, 12),
    st.booleans(),
)
def test_agrees_with_a_count_by_day(entries, last_dose, while_dosing):
    counted = [day for day in range(2, 10) if not (while_dosing and day > last_dose)]
    taken = {}
    for day in counted:
        today = [(amount, n) for first, n, amount in entries if first <= day < first + n]
        if (today or day > last_dose) and all(amount is not None for amount, _ in today):
            taken[day] = sum(amount / n for amount, n in today)
    whole = len(taken) == len(counted)
    expected = [None, None]
    if taken and (whole or min(taken) <= last_dose):
        total, prescribed = sum(taken.values()), sum(1 if day < 5 else 3 for day in taken)
        expected = [total if whole else None, 100 * total / prescribed]
    until = "TRTEDT" if while_dosing else None
    assert exposure(entries, last_dose, until=until) == pytest.approx(expected)


def test_bad_records_are_reported_together():
    with pytest.raises(DataError, match=r"(?s)is missing.*ENDT is before STDT.*is negative"):
        exposure([(None, 1, 1), (3, -1, 1), (4, 1, -2)])


def test_spreading_a_vial_over_days_leaves_no_noise():
    assert exposure([(2, 7, 5.7), (9, 1, 0.7)], regimen=[{"days": [0, 9], "daily": 1}]) == [6.4, 80]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"subject": {"KG": float("nan")}}, "left-missing.*daily dose"),
        ({"dosing": {"EXDOSU": ["mg", "g"]}}, "parameters-pooled.*EXDOSU: g, mg"),
    ],
)
def test_doses_that_cannot_be_added_up_or_compared(change, message):
    with pytest.warns(CodedWarning, match=message):
        exposure([(2, 4, 8), (6, 4, 8)], **change)


def test_doses_of_a_subject_with_no_anchor():
    with pytest.warns(CodedWarning) as caught:
        assert exposure([(2, 8, 8)], subject={"TRTSDT": pd.NaT}) == []
    assert [each.message.code for each in caught] == ["records-left-out", "no-records"]


def test_doses_may_not_share_a_day():
    with pytest.raises(DefinitionError, match="share a day"):
        exposure([(0, 1, 1)], regimen=[*REGIMEN, {"days": 4, "daily": 2}])


def test_expected_records():
    subjects = table("""
        USUBJID | TRTSDT     | FASFL
        A       | 2024-02-20 | Y
        B       | .          | Y      # no anchor
        C       | 2024-02-20 | N
    """)
    made = add_expected_records(
        EMPTY,
        subjects=subjects,
        among="FASFL = 'Y'",
        windows=WINDOWS,
        parameters={"X": "x", "Y": "y"},
    )
    assert values(made["USUBJID"] + made["PARAMCD"]) == ["AX", "AY"]
    assert values(made["AENDT"]) == ["2024-02-29"] * 2
