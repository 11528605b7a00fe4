"""Occurrence flags and time to event. Expected values are worked by hand."""

import pandas as pd
import pytest

from adam import DataError
from adam.derive import (
    add_occurrence_flags,
    add_on_treatment_flag,
    add_query,
    add_time_to_event_records,
    add_treatment_emergent_flag,
)
from tests.tables import check, table, values


def treated(text):
    return table(text).assign(TRTSDT=pd.Timestamp("2020-01-10"), TRTEDT=pd.Timestamp("2020-01-20"))


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, ".YYYY."),
        ({"days_after": 2}, ".YY.Y."),
        ({"missing_start": "not_emergent"}, ".YYY.."),
        ({"first_day": "not_emergent"}, "..YYY."),
    ],
)
def test_treatment_emergence(options, flags):
    data = treated("""
        ASTDT      | AENDT
        2020-01-09 | .
        2020-01-10 | .
        2020-01-22 | .
        2020-01-23 | .
        .          | .
        .          | 2020-01-09
    """)
    assert "".join(add_treatment_emergent_flag(data, **options)["TRTEMFL"].fillna(".")) == flags


def test_nothing_is_emergent_without_treatment():
    check(
        add_treatment_emergent_flag,
        "ASTDT | AENDT | TRTSDT | TRTEMFL \n 2020-01-01 | . | . | . \n . | . | . | .",
        "TRTEMFL",
    )


def test_times_settle_the_first_day():
    data = treated("""
        ASTDT      | ASTDTM           | TRTSDTM
        2020-01-10 | 2020-01-10T08:00 | 2020-01-10T09:00
        2020-01-10 | 2020-01-10T10:00 | 2020-01-10T09:00
        2020-01-10 | .                | 2020-01-10T09:00
    """)
    times = {"start": "ASTDTM", "treatment_start": "TRTSDTM"}
    result = add_treatment_emergent_flag(
        data, times=times, first_day="not_emergent", missing_start="not_emergent"
    )
    assert values(result["TRTEMFL"]) == [None, "Y", None]


def test_one_event_over_several_rows_is_emergent_from_its_worsening():
    data = treated("""
        USUBJID | GROUP | ASTDT      | GRADE | EXPECTED
        1       | a     | 2020-01-16 | 1     | Y
        1       | a     | 2020-01-01 | 3     | .
        1       | a     | 2020-01-12 | 1     | .
        1       | a     | 2020-01-14 | 2     | Y
        1       | b     | 2020-01-12 | 2     | Y  # began on treatment
        1       | b     | 2020-01-13 | 1     | Y
        1       | .     | 2020-01-01 | 3     | .
        1       | .     | 2020-01-12 | 1     | Y  # not linked to the row above
    """)
    result = add_treatment_emergent_flag(
        data, missing_start="not_emergent", worsening={"event": "GROUP", "severity": "GRADE"}
    )
    assert values(result["TRTEMFL"]) == values(data["EXPECTED"])


def test_on_treatment_at_a_point_and_over_a_span():
    data = treated("""
        ADT        | AENDT
        2020-01-09 | 2020-01-09
        2020-01-09 | 2020-01-10
        2020-01-09 | .
        2020-01-21 | .
        2020-01-22 | .
    """)
    assert "".join(add_on_treatment_flag(data, days_after=1)["ONTRTFL"].fillna(".")) == "...Y."
    assert "".join(add_on_treatment_flag(data, end="AENDT")["ONTRTFL"].fillna(".")) == ".YY.."


EVENTS = """
    USUBJID | AESEQ | ASTDT      | TRTEMFL | AEBODSYS | AEDECOD | AOCCFL | AOCCSFL | AOCCPFL | SMQ01NAM | SMQ01CD | SMQ01SC
    1       | 1     | 2020-01-01 | .       | SKIN     | RASH    | .      | .       | .       | Rashes   | 20      | BROAD
    1       | 3     | 2020-01-12 | Y       | SKIN     | RASH    | .      | .       | Y       | Rashes   | 20      | BROAD
    1       | 2     | 2020-01-12 | Y       | SKIN     | ITCH    | Y      | Y       | Y       | .        | .       | .
    1       | 4     | 2020-01-13 | Y       | EYE      | DRY     | .      | Y       | Y       | .        | .       | .
    1       | 5     | 2020-01-14 | Y       | EYE      | DRY     | .      | .       | .       | .        | .       | .
"""


def test_first_occurrences_and_queries():
    check(add_occurrence_flags, EVENTS, "AOCCFL AOCCSFL AOCCPFL")
    query = {
        "name": "SMQ01NAM",
        "text": "Rashes",
        "where": "AEDECOD = 'RASH'",
        "code": 20,
        "scope": "BROAD",
    }
    check(add_query, EVENTS, "SMQ01NAM SMQ01CD SMQ01SC", **query)


ADSL = """
    USUBJID | RANDDT     | DTHDT      | EOSDT
    1       | 2020-01-10 | 2020-01-12 | 2020-01-12
    2       | 2020-01-10 | 2020-01-15 | 2020-01-15
    3       | 2020-01-10 | .          | 2020-01-19
"""


def time_to_event(adsl, adae, where="ASTDT >= this.RANDDT", **options):
    adsl.attrs["name"], adae.attrs["name"] = "ADSL", "ADAE"
    return add_time_to_event_records(
        pd.DataFrame(),
        code="T",
        parameter="Time",
        subjects=adsl,
        start="RANDDT",
        events=[
            {"source": adae, "where": where, "date": "ASTDT", "description": "Event"},
            {
                "source": adsl,
                "where": "DTHDT is not missing",
                "date": "DTHDT",
                "description": "Death",
            },
        ],
        censoring=[
            {"source": adsl, "date": "RANDDT", "description": "No follow-up", "code": 2},
            {"source": adsl, "date": "EOSDT", "description": "End of study"},
        ],
        **options,
    )


def test_time_to_event_points_at_its_source():
    result = time_to_event(table(ADSL), table(EVENTS))
    shown = result[["AVAL", "CNSR", "EVNTDESC", "SRCDOM", "SRCVAR", "SRCSEQ"]]
    assert [values(row) for _, row in shown.iterrows()] == [
        [3, 0, "Event", "ADAE", "ASTDT", 2],  # two events and a death on one day
        [6, 0, "Death", "ADSL", "DTHDT", None],
        [10, 1, "End of study", "ADSL", "EOSDT", None],
    ]
    early = time_to_event(
        table(ADSL), table(EVENTS), day_zero=True, censor_at="first", after_censoring="event"
    )
    assert early[["AVAL", "CNSR"]].to_numpy().tolist() == [[2, 0], [5, 0], [0, 2]]


def test_no_subject_is_silently_censored_or_lost():
    with pytest.raises(DataError, match=r"ends before it starts for \[USUBJID=1"):
        time_to_event(table(ADSL), table(EVENTS), where=None)
    with pytest.raises(DataError, match="'Event' has no date"):
        time_to_event(table(ADSL), table("USUBJID | AESEQ | ASTDT \n 3 | 1 | ."), where=None)
    with pytest.raises(DataError, match=r"(?s)RANDDT is missing.*no event or censoring date"):
        time_to_event(table(ADSL + "4 | . | . | ."), table(EVENTS))
