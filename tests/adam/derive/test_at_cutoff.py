"""Steps at a data cut-off of 15 April 2021. Expected values are counted on a calendar."""

import pandas as pd
import pytest

from adam import derive
from adam.dates.cutoff import knowing_cutoff

CUTOFF = pd.Timestamp("2021-04-15")
STARTS = pd.to_datetime(["2021-03-01", "2021-04-10"])
ADSL = pd.DataFrame({"USUBJID": ["early", "late"], "TRTSDT": STARTS})
NONE = ADSL[["USUBJID"]][:0]
WEEKS = [{"name": f"Week {n}", "number": n, "anchor": "TRTSDT", "weeks": n} for n in (1, 4)]


@pytest.fixture(autouse=True)
def at_cutoff():
    with knowing_cutoff(CUTOFF):
        yield


def values(data, name="AVAL"):
    found = data.astype({name: object}).set_index(["USUBJID", "AVISITN"])[name]
    return found.where(found.notna(), None).to_dict()


def compliance(amount, dose):
    ends = pd.to_datetime(["2021-03-28", CUTOFF])
    return derive.add_exposure_records(
        NONE,
        source=ADSL.assign(ENDT=ends, DOSE=dose),
        start="TRTSDT",
        end="ENDT",
        amount=amount,
        subjects=ADSL.assign(TRTEDT=ends),
        regimen=[{"days": [0, 27], "daily": 1}],
        windows=WEEKS,
        parameters={"percent": {"code": "COMPLY", "name": "Compliance"}},
    )


def test_later_days_are_not_doses_missed():
    found = compliance("DOSE * (ENDT - TRTSDT + 1)", 1)
    assert values(found) == {("early", 1): 100, ("early", 4): 100, ("late", 1): 100}
    assert values(found, "DENOM")["late", 1] == 6


def test_a_total_that_may_hold_later_days_is_unknown():
    found = values(compliance("DOSE", 28))
    assert found == {("early", 1): 100, ("early", 4): 100, ("late", 1): None}


def test_a_window_that_has_not_ended_is_not_expected():
    found = derive.add_expected_records(NONE, subjects=ADSL, windows=WEEKS, parameters={"R": "R"})
    assert [*values(found, "PARAMCD")] == [("early", 1), ("early", 4)]


def test_a_followback_window_ends_with_the_cut_off():
    dates = pd.date_range("2021-04-10", CUTOFF)
    days = pd.DataFrame({"USUBJID": "late", "PARAMCD": "D", "ADT": dates, "AVAL": 0.0})
    found = derive.add_window_records(
        days, of="D", subjects=ADSL, windows=WEEKS, min_days={"REPDAYS": 0}
    )
    assert found[["NUMER", "DENOM", "AENDT"]].dropna().to_numpy().tolist() == [[6, 6, CUTOFF]]


def test_a_week_that_may_still_be_attended_is_no_use_week():
    visits = pd.DataFrame({"USUBJID": ["early"], "ADT": [pd.Timestamp("2021-03-08")], "N": [1]})
    found = derive.add_use_week_records(
        NONE,
        code="USE",
        parameter="Use",
        subjects=ADSL,
        anchor="TRTSDT",
        calendar=[
            {"name": f"Week {n}", "number": n, "low": 7 * n - 3, "high": 7 * n + 3} for n in (1, 2)
        ],
        visits={"source": visits, "number": "N"},
        screens={"source": visits.assign(AVAL=0.0, INVREAS="")},
        use_days={"source": visits[:0]},
    )
    assert values(found) == {("early", 1): 0, ("early", 2): 1}


@pytest.mark.parametrize(("high", "filled"), [(46, ["early"]), (47, [])])
def test_a_value_is_carried_only_to_a_visit_that_is_past(high, filled):
    data = ADSL.assign(PARAMCD="P", ADT=STARTS, ADY=1, AVISITN=0, AVAL=5, ANL01FL="Y")
    visits = [{"name": "Week 6", "number": 6, "low": 2, "high": high}]  # 15 April is Day 46
    found = derive.add_carried_records(data, visits=visits)
    assert found["USUBJID"][found["AVISITN"] == 6].tolist() == filled


@pytest.mark.parametrize("end", ["missing", "TRTSDT + 90", "cutoff()"])
def test_time_to_event_is_censored_at_the_cut_off(end):
    waiting = pd.DataFrame({"USUBJID": ["waiting"], "TRTSDT": STARTS[:1].where([False])})
    subjects = pd.concat([ADSL, waiting], ignore_index=True)
    found = derive.add_time_to_event_records(
        NONE,
        code="TTE",
        parameter="Days",
        subjects=subjects,
        start="TRTSDT",
        events=[{"source": ADSL, "date": "TRTSDT + 9", "description": "Event"}],
        censoring=[{"source": subjects, "date": end, "description": "End"}],
        after_censoring="event",
    )
    assert found[["USUBJID", "AVAL", "CNSR"]].to_numpy().tolist() == [
        ["early", 10, 0],
        ["late", 6, 1],
    ]


def test_no_date_is_imputed_after_the_cut_off():
    data = ADSL.assign(AEENDTC=["2021-03", "2021-04"])
    found = derive.add_date(data, name="AENDT", source="AEENDTC", impute="day", to="last")
    assert found["AENDT"].tolist() == [pd.Timestamp("2021-03-31"), CUTOFF]


@pytest.mark.parametrize(("day", "expected"), [(CUTOFF, [27, 5]), (None, [27, 27])])
def test_a_rule_names_the_cut_off(day, expected):
    with knowing_cutoff(day):
        found = derive.add_variable(ADSL, name="DAYS", value="min(TRTSDT + 27, cutoff()) - TRTSDT")
    assert found["DAYS"].tolist() == expected
