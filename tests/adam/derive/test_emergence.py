"""What is known of a date or time decides a flag. Expected values are worked by hand."""

from datetime import datetime, timedelta

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adam.derive import (
    add_date,
    add_datetime,
    add_duration,
    add_on_treatment_flag,
    add_study_day,
    add_treatment_emergent_flag,
)
from adam.derive.description import transcribing
from adam.warning import CodedWarning
from tests.tables import table, values

pytestmark = pytest.mark.filterwarnings("error::adam.warning.CodedWarning")
TIMED = {"start": "ASTDTM", "treatment_start": "TRTSDTM"}


def events(*starts, ends=None, impute="none", **imputing):
    """Dosing is from 09:00 on 10 March 2021 to 09:00 on 20 May."""
    data = pd.DataFrame({"AESTDTC": starts, "AEENDTC": ends or [""] * len(starts)})
    for name, day in (("TRTS", "2021-03-10"), ("TRTE", "2021-05-20")):
        data[f"{name}DT"], data[f"{name}DTM"] = pd.Timestamp(day), pd.Timestamp(f"{day}T09:00")
    data = add_date(data, name="ASTDT", source="AESTDTC", impute="none")
    data = add_date(data, name="AENDT", source="AEENDTC", impute="none")
    return add_datetime(data, name="ASTDTM", source="AESTDTC", impute=impute, **imputing)


def emergent(data, **options):
    return "".join(add_treatment_emergent_flag(data, **options)["TRTEMFL"].fillna("."))


def on_treatment(data, **options):
    return "".join(add_on_treatment_flag(data, **options)["ONTRTFL"].fillna("."))


def test_datetimes_keep_their_times():
    data = events("2021-03-10T07:00", "2021-03-10T00:00", "2021-03-10T09:00", "2021-03-10T12:00")
    assert emergent(data, **TIMED, missing_start="not_emergent") == "..YY"
    assert on_treatment(data, **TIMED) == "..YY"


def test_the_last_dose_limits_by_time_only_if_it_is_given_with_one():
    data = events("2021-05-21T08:00", "2021-05-21T10:00", "2021-05-21", "2021-05-22")
    for flags in (emergent, on_treatment):
        assert flags(data, **TIMED, days_after=1) == "YYY."
        assert flags(data, **TIMED, days_after=1, treatment_end="TRTEDTM") == "Y.Y."


@pytest.mark.parametrize("to", ["first", "last"])
@pytest.mark.parametrize("options", [TIMED, {"times": TIMED}])
def test_an_imputed_time_decides_nothing(options, to):
    data = events("2021-03-10", "2021-03-10T08", "2021-03-10T10", impute="hour", to=to)
    assert emergent(data, **options) == "Y.Y"
    assert emergent(data, **options, first_day="not_emergent") == "..Y"
    assert on_treatment(data, **TIMED) == "Y.Y"


def test_a_dose_at_midnight_has_a_known_time_only_with_its_flag():
    data = events("2021-03-10T07:00").assign(TRTSDTM=pd.Timestamp("2021-03-10"))
    assert emergent(data, **TIMED, first_day="not_emergent") == "."
    assert emergent(data.assign(TRTSTMF=""), **TIMED, first_day="not_emergent") == "Y"


def test_a_date_beside_a_datetime_draws_a_warning_on_that_day_alone():
    assert emergent(events("2021-03-11T07:00"), treatment_start="TRTSDTM") == "Y"
    with pytest.warns(CodedWarning, match=r"time-unknown.*ASTDT is a date.*1 record"):
        emergent(events("2021-03-10T07:00"), treatment_start="TRTSDTM")


def test_the_known_parts_of_a_partial_date_decide():
    data = events("2019-06", "2021-02", "2021-03", "2021", "2021-04", "2021-05", "2021-06", "")
    assert emergent(data) == "..YYYYYY"
    assert emergent(data, days_after=0) == "..YYYY.Y"
    assert emergent(data, days_after=0, missing_start="not_emergent") == "....Y..."
    assert on_treatment(data, start="ASTDT") == "....Y..."
    assert on_treatment(data, start="ASTDT", end="AENDT") == "YYYYYY.Y"
    ended = events("", "", ends=["2021-02", "2021-03"])
    assert emergent(ended) == on_treatment(ended, start="ASTDT", end="AENDT") == ".Y"


def test_an_imputed_date_that_rules_out_a_possible_event():
    starts, ends = ("2021-02", "2020", "2021-03", "2021", "2021-03"), ["", "", "", "", "2021-03-05"]
    data = events(*starts, ends=ends).drop(columns="ASTDT")
    start = {"name": "ASTDT", "source": "AESTDTC", "impute": "month"}
    with pytest.warns(CodedWarning, match=r"partial-date.*imputed for ASTDT.*2 records"):
        emergent(add_date(data, **start))
    assert emergent(add_date(data, **start), use_imputed=True) == "....."
    assert emergent(add_date(data, **start, prefer="TRTSDT", not_after="AENDT")) == "..YY."


def test_the_method_names_the_text_that_was_read():
    data = events("2019-06")
    with transcribing() as transcript:
        emergent(data)
    [said] = transcript.variables
    assert "the known parts of AESTDTC" in said.method
    assert "AESTDTC" in said.sources


def test_text_that_is_not_the_source_of_the_date_is_not_read():
    data = events("2019-06", "2021-04-01")
    assert emergent(data.assign(ASTDT=data["ASTDT"] + pd.Timedelta(days=1))) == "YY"


def test_a_partly_dated_row_before_treatment_comes_first_in_its_event():
    data = events("2019-06", "2021-04-01", "2021-04-05").assign(USUBJID="1", ID=1, GRADE=[2, 1, 3])
    assert emergent(data, worsening={"event": "ID", "severity": "GRADE"}) == "..Y"


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.integers(-(10**3), 10**3) | st.integers(-(10**6), 10**6), min_size=1))
def test_hiding_a_part_never_hides_an_emergent_event_or_invents_a_certain_one(minutes):
    starts = [(datetime(2021, 3, 10, 9) + timedelta(minutes=n)).isoformat() for n in minutes]
    data = events(*(start[:size] for size in (4, 7, 10, 13, 16) for start in starts))
    truth = [n >= 0 for n in minutes] * 5
    lenient = emergent(data, **TIMED)
    strict = emergent(data, **TIMED, first_day="not_emergent", missing_start="not_emergent")
    for true, possible, certain in zip(truth, lenient, strict, strict=True):
        assert (certain == "Y") <= true <= (possible == "Y")
    assert lenient[-len(minutes) :] == strict[-len(minutes) :]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"TRTSDT": None}, "missing-passed-over.*TRTSDT is missing though TRTEDT is filled"),
        ({"TRTEDT": "2020-05-20"}, "dates-out-of-order.*TRTEDT is before TRTSDT"),
        ({"AENDT": "2021-03-05"}, "dates-out-of-order.*AENDT is before TRTSDT though ASTDT is not"),
    ],
)
def test_dates_that_contradict_each_other(change, message):
    data = events("2021-03-10").assign(**{n: pd.to_datetime([v]) for n, v in change.items()})
    with pytest.warns(CodedWarning, match=message):
        emergent(data, days_after=7)
    with pytest.warns(CodedWarning, match=message):
        on_treatment(data, start="ASTDT", end="AENDT")


def test_a_partial_value_is_not_left_missing_in_silence():
    data = pd.DataFrame({"DTC": ["2019-06", "2019", "", "2021-03-05T10:00"]})
    with pytest.warns(CodedWarning, match=r"partial-date.*ADT is left missing.*2 records"):
        add_date(data, name="ADT", source="DTC")
    with pytest.warns(CodedWarning, match=r"time-unknown.*1 record"):
        add_datetime(pd.DataFrame({"DTC": ["2021-03-05", ""]}), name="ADTM", source="DTC")
    stated = add_date(data, name="ADT", source="DTC", impute="none")
    assert values(stated["ADT"]) == [None, None, None, "2021-03-05"]
    assert "ADTF" not in stated


def test_hours_need_known_times():
    data = events("2021-03-11", "2021-03-11T10:00", impute="hour")
    hours = {"name": "ARELTM", "start": "TRTSDTM", "end": "ASTDTM", "unit": "hours"}
    with pytest.warns(CodedWarning, match=r"imputed hour or minute of ASTDTM.*1 record"):
        add_duration(data, **hours)
    assert values(add_duration(data, **hours, use_imputed=True)["ARELTM"]) == [15, 25]
    with pytest.warns(CodedWarning, match="TRTSDT is a date, so ARELTM takes its time to be"):
        add_duration(data, **hours | {"start": "TRTSDT"}, use_imputed=True)


def test_days_between_datetimes_say_that_they_count_dates():
    data = table("ASTDTM | AENDTM \n 2021-03-10T10:00 | 2021-03-10T08:00")
    with transcribing() as transcript:
        with pytest.warns(CodedWarning, match="AENDTM is before ASTDTM on the same day"):
            add_duration(data, name="ADURN", start="ASTDTM", end="AENDTM")
        add_study_day(data, date="AENDTM", reference="date(ASTDTM)")
    duration, day = (said.method for said in transcript.variables)
    assert duration == "The date of AENDTM - the date of ASTDTM + 1, in days."
    assert day.startswith("The date of AENDTM - date(ASTDTM) in days")
