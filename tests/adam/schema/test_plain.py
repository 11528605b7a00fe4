"""A Dataset from the DataFrames that other libraries give."""

import subprocess
import sys
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from io import StringIO

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from adam import DataError, DataWarning, DefinitionError
from adam.frames.coded_text import PLAIN_TEXT
from adam.frames.columns import DTYPES
from adam.schema import as_dataset

DAY = pd.Timestamp("2014-01-02")
MORNING = pd.Timedelta(hours=8, minutes=30)


@pytest.mark.parametrize(
    ("name", "values", "type_", "first"),
    [
        ("X", pd.Series(["a ", ""], dtype=object), "text", "a"),
        ("X", pd.array(["a", None], "string"), "text", "a"),
        ("X", pd.array(["a", None], pd.ArrowDtype(pa.string())), "text", "a"),
        ("X", pd.Categorical(["a", None]), "text", "a"),
        ("X", pd.cut([1, 9], [0, 5]), "text", "(0, 5]"),
        ("X", pd.Categorical([3, None]), "integer", 3),
        ("X", pd.array([3, None], "Int8"), "integer", 3),
        ("X", pd.array([3, None], pd.ArrowDtype(pa.int32())), "integer", 3),
        ("X", pd.array([True, None], "boolean"), "integer", 1),
        ("X", [True, None], "integer", 1),
        ("X", [3, ""], "integer", 3),
        ("X", [3, pd.NA], "integer", 3),
        ("X", np.array([0.1, np.nan], "float32"), "float", 0.1),
        ("X", [Decimal("0.1"), None], "float", 0.1),
        ("X", [date(2014, 1, 2), np.nan], "date", DAY),
        ("X", [date(2014, 1, 2), pd.NaT], "date", DAY),
        ("X", [date(2014, 1, 2), ""], "date", DAY),
        ("X", pd.array([date(2014, 1, 2), None], pd.ArrowDtype(pa.date32())), "date", DAY),
        ("X", [datetime(2014, 1, 2, 8, 30), None], "datetime", DAY + MORNING),
        ("X", [time(8, 30), None], "time", MORNING),
        ("X", pd.Series([timedelta(minutes=510), None], dtype=object), "time", MORNING),
        ("ADTM", [DAY, None], "datetime", DAY),
        ("ADT", ["2014-01-02", ""], "date", DAY),
        ("ADTM", ["2014-01-02T08:30", None], "datetime", DAY + MORNING),
        ("ATM", ["08:30", None], "time", MORNING),
        ("ADT", ["2014-01", None], "text", "2014-01"),
        ("ADT", ["2014-02-30", None], "text", "2014-02-30"),
        ("AESTDTC", ["2014-01-02", None], "text", "2014-01-02"),
        ("SITEID", [701, None], "text", "701"),
    ],
)
def test_a_column_takes_its_one_form(name, values, type_, first):
    dataset = as_dataset(pd.DataFrame({name: values}))
    column = dataset.data[name]
    assert (dataset.variables[name].type, column.dtype) == (
        type_,
        PLAIN_TEXT if type_ == "text" else DTYPES[type_],
    )
    assert column[0] == first and pd.isna(column[1])


def test_sas_numbers_become_dates_with_a_note_unless_they_count_days_from_an_event():
    # 2014-01-02 is 54 years, with 14 leap days, and one day after 1960-01-01.
    frame = pd.DataFrame({"ADT": [19725], "ADTM": [19725 * 86400 + 30600], "ATM": [30600]})
    with pytest.warns(DataWarning, match="ADT, ADTM, ATM were taken as SAS"):
        assert as_dataset(frame).data.iloc[0].tolist() == [DAY, DAY + MORNING, MORNING]
    assert as_dataset(frame.assign(DAYSFROM="Randomization")).data["ADT"][0] == 19725


def test_an_empty_column_takes_the_type_of_its_name():
    dataset = as_dataset(pd.read_csv(StringIO("AGE,DTHFL,DTHDT,MYFL\n50,,,\n")))
    assert [v.type for v in dataset.variables.values()] == ["integer", "text", "date", "text"]


def test_every_column_that_cannot_be_held_is_named():
    frame = pd.DataFrame(
        {
            "MIXED": [1, "a"],
            "LISTS": [[1], [2]],
            "ZONED": [datetime(2020, 1, 1, tzinfo=timezone(timedelta(hours=1)))] * 2,
            "LONG": [2**53 + 1, 1],
            "COMPLEX": [1j, 2j],
            "MONTH": pd.period_range("2020-01", periods=2, freq="M"),
        }
    )
    with pytest.raises(DataError) as raised:
        as_dataset(frame)
    assert [problem.cause.split()[0] for problem in raised.value.problems] == list(frame)
    assert "int (1), str ('a')" in str(raised.value)


def test_bad_names_and_arguments_are_explained():
    frame = pd.DataFrame({"AGE": [50]})
    with pytest.raises(DataError, match="more than one column AGE"):
        as_dataset(frame[["AGE", "AGE"]])
    with pytest.raises(DataError, match="must be text, not 0"):
        as_dataset(pd.DataFrame([[1]]))
    with pytest.raises(DefinitionError, match="Did you mean AGE"):
        as_dataset(frame, labels={"AGEE": "Age"})
    with pytest.raises(DefinitionError, match="no variable USUBJID"):
        as_dataset(frame, keys=["USUBJID"])
    with pytest.raises(DefinitionError, match="not tuple"):
        as_dataset((frame, None))


def test_labels_come_from_the_call_then_the_frame_then_the_standard():
    frame = pd.DataFrame({"A": [1], "B": [1], "AGE": [1], "C": [1]})
    frame.attrs["labels"] = {"A": "Old", "B": "Kept", "GONE": "Dropped since"}
    dataset = as_dataset(frame, labels={"A": "New", "AGE": None})
    assert [v.label for v in dataset.variables.values()] == ["New", "Kept", "Age", ""]


def test_the_order_of_categories_is_that_of_the_codelist():
    frame = pd.DataFrame({"TRTP": pd.Categorical(["High", "Placebo"], ["Placebo", "Low", "High"])})
    assert as_dataset(frame).variables["TRTP"].codelist.values == ["Placebo", "Low", "High"]


def test_a_named_index_is_a_variable_and_the_frame_is_left_alone():
    frame = pd.DataFrame({"AGE": [50, 60], "SEX": ["F ", ""]}, pd.Index(["b", "a"], name="USUBJID"))
    frame.attrs["name"] = "adsl"
    before = frame.copy()
    dataset = as_dataset(frame)
    assert dataset.data["USUBJID"].to_dict() == {0: "b", 1: "a"}
    pd.testing.assert_frame_equal(frame, before)
    assert frame.attrs == {"name": "adsl"}
    assert list(as_dataset(frame.set_axis([7, 7])).data.index) == [0, 1]


@pytest.mark.parametrize(
    ("columns", "name", "kind", "keys"),
    [
        ({"USUBJID": ["1", "2"]}, "ADSL", "ADSL", ("USUBJID",)),
        ({"TRT01P": "A"}, "ADSL", "ADSL", ()),
        ({"AETERM": "A", "AESEQ": [1, 2]}, "ADAE", "AE", ("USUBJID", "AESEQ")),
        ({"CMTRT": "A"}, "ADOCCDS", "OCCDS", ()),
        ({"PARAMCD": ["A", "B"], "CNSR": 0}, "ADTTE", "TTE", ("USUBJID", "PARAMCD")),
        (
            {"PARAMCD": "A", "AVISITN": 1, "ADY": [1, 2]},
            *("ADBDS", "BDS", ("USUBJID", "PARAMCD", "ADY")),
        ),
        ({"X": [1, 2]}, "DATA", None, ()),
    ],
)
def test_the_name_kind_and_keys_are_inferred(columns, name, kind, keys):
    dataset = as_dataset(pd.DataFrame({"USUBJID": ["1", "1"], **columns}))
    assert (dataset.name, dataset.kind, dataset.keys) == (name, kind, keys)


def test_neither_pandera_nor_the_steps_are_imported():
    code = "import sys, adam.schema; sys.exit(bool({'pandera', 'adam.derive'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
