"""Expected values are worked by hand."""

from datetime import date

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adam import DataError, DefinitionError
from adam.derive import add_age, add_date, add_datetime, add_duration, add_study_day
from tests.tables import check, table, values

START = {"name": "ASTDT", "source": "DTC"}


def test_imputation_stops_at_the_stated_part():
    cases = """
        DTC              | ASTDT      | ASTDTF
        2021-02-03T10:00 | 2021-02-03 | .
        2021-02          | 2021-02-01 | D
        2021             | .          | .
        .                | .          | .
    """
    check(add_date, cases, "ASTDT ASTDTF", **START, impute="day")


@pytest.mark.parametrize(
    ("options", "dates"),
    [
        ({"to": "first"}, ["2020-02-01", "2021-02-01", "2021-01-01", "2021-01-15", "2021-01-31"]),
        ({"to": "middle"}, ["2020-02-15", "2021-02-15", "2021-06-30", "2021-06-15", "2021-05-31"]),
        ({"to": "last"}, ["2020-02-29", "2021-02-28", "2021-12-31", "2021-12-15", "2021-12-31"]),
        ({"day": 31}, ["2020-02-29", "2021-02-28", "2021-01-31", "2021-01-15", "2021-01-31"]),
    ],
)
def test_month_ends_and_a_known_day_without_its_month(options, dates):
    data = pd.DataFrame({"DTC": ["2020-02", "2021-02", "2021", "2021---15", "2021---31"]})
    result = add_date(data, **START, impute="month", **options)
    assert values(result["ASTDT"]) == dates
    assert values(result["ASTDTF"]) == list("DDMMM")


def test_a_missing_end_is_imputed_within_its_bounds():
    cases = """
        DTC        | ASTDT      | LSTDT      | AENDT      | AENDTF
        .          | 2020-03-05 | 2020-06-20 | 2020-06-20 | Y
        2020-06    | 2020-03-05 | 2020-06-20 | 2020-06-20 | D
        2020-05    | 2020-03-05 | 2020-06-20 | 2020-05-31 | D
        2020-07    | 2020-03-05 | 2020-06-20 | 2020-07-31 | D  # July was collected, so it stands
        2020-06-25 | 2020-03-05 | 2020-06-20 | 2020-06-25 | .  # a whole date is never changed
        2020---25  | 2020-03-05 | 2020-06-20 | 2020-05-25 | M
        .          | 2020-03-05 | .          | .          | .  # nothing to anchor it
    """
    bounds = {"not_before": "ASTDT", "not_after": "LSTDT"}
    check(
        add_date,
        cases,
        "AENDT AENDTF",
        name="AENDT",
        source="DTC",
        impute="year",
        to="last",
        **bounds,
    )


def test_the_first_dose_is_preferred_unless_the_event_had_ended():
    cases = """
        DTC     | ENDTC   | TRTSDT     | ASTDT
        2019    | 2019-03 | 2019-06-10 | 2019-01-01
        2019    | 2019-06 | 2019-06-10 | 2019-06-10
        2019    | .       | 2019-06-10 | 2019-06-10
        2019-07 | .       | 2019-06-10 | 2019-07-01
    """
    check(add_date, cases, "ASTDT", **START, impute="month", prefer="TRTSDT", not_after="ENDTC")


def test_bounds_that_cross_need_a_priority():
    data = table("USUBJID | DTC | ENDTC | TRTSDT \n 7 | 2019 | 2019-03 | 2019-06-10")
    options = {**START, "impute": "month", "not_before": "TRTSDT", "not_after": "ENDTC"}
    with pytest.raises(DataError, match=r"cross on \[USUBJID=7 DTC=2019"):
        add_date(data, **options)
    assert values(add_date(data, **options, priority="not_after")["ASTDT"]) == ["2019-01-01"]
    assert values(add_date(data, **options, priority="not_before")["ASTDT"]) == ["2019-06-10"]


@given(
    st.dates(date(1900, 1, 1), date(2100, 1, 1)),
    st.sampled_from([0, 4, 7, 10]),
    st.integers(0, 500),
    st.integers(0, 500),
    st.sampled_from(["first", "last"]),
)
def test_an_imputed_date_keeps_what_was_collected_and_its_bounds(true, known, before, after, to):
    low, high = (pd.Timestamp(true) + pd.Timedelta(days=n) for n in (-before, after))
    data = pd.DataFrame({"DTC": [true.isoformat()[:known]], "LOW": [low], "HIGH": [high]})
    result = add_date(data, **START, impute="year", to=to, not_before="LOW", not_after="HIGH").iloc[
        0
    ]
    assert result["ASTDT"].isoformat().startswith(true.isoformat()[:known])
    assert low <= result["ASTDT"] <= high
    assert pd.isna(result["ASTDTF"]) == (known == 10)


def test_an_impossible_date_names_its_record():
    with pytest.raises(DataError, match="USUBJID=7 DTC=2021-02-30"):
        add_date(table("USUBJID | DTC \n 7 | 2021-02-30"), **START)


def test_bounds_without_imputation_are_a_mistake():
    with pytest.raises(DefinitionError, match="without `impute`"):
        add_date(table("DTC \n 2021"), **START, to="last")


def test_times_and_their_flags():
    cases = """
        DTC                 | TRTSDTM          | ADTM                | ADTF | ATMF
        2021-02-03T10:20:30 | 2021-02-03T12:00 | 2021-02-03T10:20:30 | .    | .
        2021-02-03T10:20    | .                | 2021-02-03T10:20:00 | .    | S
        2021-02-03T10       | 2021-02-03T10:30 | 2021-02-03T10:30:00 | .    | M
        2021-02-03          | 2021-02-03T12:00 | 2021-02-03T12:00:00 | .    | H
        2021-02             | 2021-02-03T12:00 | 2021-02-03T12:00:00 | D    | H
        2021-03             | 2021-02-03T12:00 | 2021-03-01T00:00:00 | D    | H
        2021                | 2021-02-03T12:00 | .                   | .    | .
    """
    check(
        add_datetime,
        cases,
        "ADTM ADTF ATMF",
        name="ADTM",
        source="DTC",
        impute="day",
        not_before="TRTSDTM",
    )


def test_a_date_as_an_upper_bound_lasts_all_day():
    cases = "DTC | DTHDT | ADTM \n 2021-02 | 2021-02-03 | 2021-02-03T23:59:59"
    check(
        add_datetime,
        cases,
        "ADTM",
        name="ADTM",
        source="DTC",
        impute="day",
        to="last",
        not_after="DTHDT",
    )


def test_seconds_alone_may_be_imputed():
    cases = "DTC | ADTM | ATMF \n 2021-02-03T10:20 | 2021-02-03T10:20:00 | S \n 2021-02-03 | . | ."
    check(add_datetime, cases, "ADTM ATMF", name="ADTM", source="DTC", impute="second")
    check(add_datetime, cases, "ADTM", name="ADTM", source="DTC", impute="none")


def test_a_zone_never_shifts_a_value():
    data = table("DTC \n 2021-02-03T23:30:00-05:00")
    with pytest.raises(DataError, match="time zone"):
        add_datetime(data, name="ADTM", source="DTC")
    kept = add_datetime(data, name="ADTM", source="DTC", zone="as_written")
    assert values(kept["ADTM"]) == ["2021-02-03T23:30:00"]
    assert values(add_date(data, **START)["ASTDT"]) == ["2021-02-03"]


def test_study_days():
    cases = """
        ADT        | TRTSDT     | ADY | DAY0
        2020-02-28 | 2020-02-29 | -1  | -1
        2020-02-29 | 2020-02-29 | 1   | 0
        2020-03-01 | 2020-02-29 | 2   | 1
        .          | 2020-02-29 | .   | .
    """
    check(add_study_day, cases, "ADY")
    check(add_study_day, cases, "DAY0", name="DAY0", day_zero=True)
    with pytest.raises(DefinitionError, match="no day 0"):
        add_study_day(table(cases), day_zero=True)


def test_durations():
    cases = """
        SDTM             | EDTM             | D  | U    | M   | H
        2020-01-01T22:00 | 2020-01-02T01:30 | 2  | DAYS | 0.1 | 3.5
        2020-01-01T00:00 | 2020-03-01T00:00 | 61 | DAYS | 2.0 | 1440
        2020-01-01T00:00 | .                | .  | .    | .   | .
    """
    span = {"start": "SDTM", "end": "EDTM"}
    check(add_duration, cases, "D U", name="D", unit_variable="U", **span)
    check(add_duration, cases, "M", name="M", unit="months", decimals=1, **span)
    check(add_duration, cases, "H", name="H", unit="hours", **span)
    with pytest.raises(DataError, match="SDTM is before EDTM"):
        add_duration(table(cases), name="X", start="EDTM", end="SDTM")


def test_age_turns_on_the_birthday():
    cases = """
        BRTHDT     | RANDDT     | AAGE
        2000-06-15 | 2018-06-14 | 17
        2000-06-15 | 2018-06-15 | 18
        2000-02-29 | 2001-02-28 | 0
        2000-02-29 | 2001-03-01 | 1
        .          | 2001-03-01 | .
    """
    check(add_age, cases, "AAGE", birth="BRTHDT", reference="RANDDT")
