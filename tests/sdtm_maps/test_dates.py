from datetime import date
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adam import DataError, DataWarning
from adam.dates import iso8601
from adam.frames.columns import TEXT
from sdtm_maps.dates import to_iso
from tests.adam.io.helpers import values


def respell(*texts, style=None):
    return to_iso(pd.Series(texts, dtype=TEXT, name="AESTDTC"), style, Path("ae.csv")).tolist()


@pytest.mark.parametrize(
    ("text", "style", "expected"),
    [
        ("05JAN2021", None, "2021-01-05"),
        ("5-jan-2021", None, "2021-01-05"),
        ("January 5, 2021 12:05 AM", None, "2021-01-05T00:05"),
        ("05JAN2021:14:30:00", None, "2021-01-05T14:30:00"),
        ("2021/1/5", None, "2021-01-05"),
        ("20210105", None, "2021-01-05"),
        (" 2021-01-05 9:30+02:00", None, "2021-01-05T09:30+02:00"),
        ("JAN2021", None, "2021-01"),
        ("UN-JAN-2021", None, "2021-01"),
        ("UN UNK 2021", None, "2021"),
        ("15-UNK-2021", None, "2021---15"),
        ("2021-01-UN", None, "2021-01"),
        ("03/04/2021", "day-first", "2021-04-03"),
        ("03/04/2021 2:30 pm", "month-first", "2021-03-04T14:30"),
        ("44201", "excel", "2021-01-05"),  # Excel counts 2021-01-01 as day 44197
        ("44201.75", "excel", "2021-01-05T18:00:00"),
        ("2021", "excel", "2021"),
    ],
)
def test_spellings(text, style, expected):
    assert respell(text, style=style) == [expected]


@pytest.mark.parametrize("text", ["05JAN21", "30FEB2021", "13/13/2021", "5 Jan 2021 13:00 PM"])
def test_what_is_no_date_is_left_for_the_checks(text):
    assert respell(text, style="day-first") == [text]


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["03/04/2021"], "either day-first or month-first: '03/04/2021'. Set `dates`"),
        (["13/04/2021", "04/13/2021"], "neither all day-first nor all month-first"),
        (["44201"], "set `dates` to excel"),
    ],
)
def test_ambiguity_names_the_setting(texts, message):
    with pytest.raises(DataError, match=message):
        respell(*texts)


def test_an_order_that_the_column_proves_is_told():
    with pytest.warns(DataWarning, match="read day-first"):
        assert respell("03.04.2021", "13.04.2021") == ["2021-04-03", "2021-04-13"]


def test_a_style_for_each_variable(load):
    ae = load(
        {"AE": {"dates": {"AESTDTC": "day-first", "aeendtc": "month-first"}}},
        ae="USUBJID,AESEQ,AESTDTC,AEENDTC\n1,1,03/04/2021,03/04/2021\n1,2,.,2021-05\n",
    )["AE"]
    assert values(ae, "AESTDTC") == ["2021-04-03", None]
    assert values(ae, "AEENDTC") == ["2021-03-04", "2021-05"]


@settings(max_examples=10)
@given(st.lists(st.dates(date(1900, 1, 1), date(2099, 12, 31)), min_size=20))
def test_any_date_in_any_spelling(days):
    spellings = ("%d%b%Y", "%d %B %Y", "%b %d, %Y", "%Y%m%d", "%Y/%m/%d", "%d/%m/%Y")
    texts = [day.strftime(spelling) for day in days for spelling in spellings]
    assert respell(*texts, style="day-first") == [str(day) for day in days for _ in spellings]


PIECES = st.sampled_from([*"0123-/:. T", "2021", "JAN", "UN", "PM"])


@settings(max_examples=10)
@given(st.lists(st.lists(PIECES, max_size=8).map("".join), min_size=50))
def test_any_text_becomes_a_date_or_stays_as_it_was(texts):
    results = pd.Series(respell(*texts, style="month-first"), dtype=TEXT)
    assert ((results == [text.strip() for text in texts]) | ~iso8601.invalid(results)).all()
