from datetime import date

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adam.dates import iso8601


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("2021", [2021, None, None, None, None, None]),
        ("2021-02", [2021, 2, None, None, None, None]),
        ("2021---15", [2021, None, 15, None, None, None]),
        ("--02-29", [None, 2, 29, None, None, None]),
        ("2020-02-29T07", [2020, 2, 29, 7, None, None]),
        ("2020-02-29T-:15", [2020, 2, 29, None, 15, None]),
        ("-----T07:15", [None, None, None, 7, 15, None]),
        ("2020-02-29T07:15:01.5+02:00", [2020, 2, 29, 7, 15, 1.5]),
    ],
)
def test_known_and_unknown_parts(text, parts):
    row = iso8601.parse(pd.Series([text])).iloc[0]
    assert row["valid"]
    assert [None if pd.isna(row[part]) else row[part] for part in iso8601.PARTS] == parts


@pytest.mark.parametrize(
    "text",
    [
        "2021-02-29",
        "2021-13",
        "2021-00-01",
        "2021---32",
        "0000",
        "21-01-01",
        "2021-1-1",
        "-",
        "2021-01-01T24:00",
        "2021-01-01 10:00",
        "05JAN2021",
        "2021-01-01\n",
        "2021/2021-02-30",
    ],
)
def test_impossible_values(text):
    values = pd.Series(["2021", text, None, "", "2021-01-01/2021-01-09"])
    assert iso8601.invalid(values).tolist() == [False, True, False, False, False]


@given(st.integers(1, 9999), st.integers(0, 14), st.integers(0, 33))
def test_agrees_with_the_standard_library(year, month, day):
    try:
        expected = date(year, month, day)
    except ValueError:
        expected = None
    parts = iso8601.parse(pd.Series([f"{year:04}-{month:02}-{day:02}"]))
    made = iso8601.make_date(parts["year"], parts["month"], parts["day"]).iloc[0]
    assert (None if pd.isna(made) else made.date()) == expected


def test_no_values():
    assert iso8601.invalid(pd.Series([], dtype=object)).empty
