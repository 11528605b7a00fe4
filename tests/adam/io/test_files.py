"""What holds for every format."""

import contextlib
import os
import time
import warnings
from dataclasses import replace
from datetime import datetime

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from adam import DataError, DataWarning, DefinitionError, Variable
from adam.io import convert, files, read, write
from adam.io.files import READABLE, WRITABLE
from tests.adam.io.helpers import make, moments, sample, values

every_format = pytest.mark.parametrize("extension", WRITABLE)
reusing_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


@every_format
@pytest.mark.parametrize("rows", [3, 0])
def test_values_survive_a_round_trip(tmp_path, extension, rows):
    dataset = replace(sample(), data=sample().data.head(rows))
    write(dataset, tmp_path / f"t{extension}")
    back = read(tmp_path / f"t{extension}")
    typed = rows > 0 or extension not in (".csv", ".xlsx")
    pd.testing.assert_frame_equal(back.data, dataset.data, check_exact=True, check_dtype=typed)


@every_format
@pytest.mark.skipif(not hasattr(time, "tzset"), reason="Windows cannot change a process's zone")
def test_a_datetime_without_a_zone_is_the_same_in_any_zone(tmp_path, extension):
    # In the reader's zone, the first does not exist and the second comes twice.
    written = moments("2021-03-14T02:30", "2021-11-07T01:30", "2021-01-05T23:30")
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("TZ", "JST-9")
            time.tzset()
            write(make(ADTM=written), tmp_path / f"t{extension}")
            patch.setenv("TZ", "EST5EDT,M3.2.0,M11.1.0")
            time.tzset()
            assert values(read(tmp_path / f"t{extension}"), "ADTM") == written.tolist()
    finally:
        time.tzset()


@pytest.mark.parametrize("extension", [".xpt", ".parquet", ".json", ".ndjson"])
def test_metadata_survive_a_round_trip(tmp_path, extension):
    write(sample(), tmp_path / f"t{extension}")
    back = read(tmp_path / f"t{extension}")
    assert (back.name, back.label) == ("T", "A Sample")
    assert back.keys == (() if extension == ".xpt" else ("USUBJID", "ASEQ"))
    assert back.variables["USUBJID"].length == 12
    for name, variable in sample().variables.items():
        got = back.variables[name]
        assert (got.label, got.type) == (variable.label, variable.type)
        assert got.display_format == variable.display_format


@every_format
@settings(reusing_folder, max_examples=20)
@given(
    st.lists(
        st.tuples(
            st.text(st.characters(codec="utf-8", exclude_categories=["Cc", "Cn"]), max_size=8)
            | st.text("'\"=+-@,;|\t\r\n .0aE", max_size=5),
            st.none()
            | st.floats(-1e15, 1e15, exclude_min=True, exclude_max=True).map(
                lambda x: round(x, 60)
            ),
            st.none() | st.dates(datetime(1900, 3, 1).date()),
        ),
        min_size=1,
        max_size=5,
    )
)
def test_any_values_survive_a_round_trip(tmp_path, extension, rows):
    text, numbers, dates = zip(*rows, strict=True)
    dataset = make(ASEQ=range(len(rows)), AVALC=text, AVAL=numbers, ADT=moments(*dates))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*as formulas")
        write(dataset, tmp_path / f"t{extension}")
    back = read(tmp_path / f"t{extension}")
    for name in dataset.variables:
        assert values(back, name) == values(dataset, name)


@every_format
def test_equal_datasets_give_equal_bytes(tmp_path, extension):
    dataset = sample()
    pieces = pd.concat([dataset.data.iloc[:1], dataset.data.iloc[1:]]).set_axis([7, 7, 2])
    write(dataset, tmp_path / "a" / f"t{extension}")
    write(replace(dataset, data=pieces), tmp_path / "b" / f"t{extension}")
    first, second = ((tmp_path / folder / f"t{extension}").read_bytes() for folder in "ab")
    assert first == second


def test_the_time_in_a_file_is_the_stated_one(tmp_path, monkeypatch):
    path = tmp_path / "t.xpt"
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)
    write(sample(), path, created=datetime(2021, 3, 4, 5, 6, 7))
    assert path.read_bytes().count(b"04MAR21:05:06:07") == 4
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    write(sample(), path)
    assert path.read_bytes().count(b"02JAN70:00:00:00") == 4


@every_format
def test_a_refused_dataset_leaves_the_earlier_file(tmp_path, extension):
    path = tmp_path / f"t{extension}"
    path.write_bytes(b"earlier")
    bad = make(Variable("ADT", type="date"), Variable("X"), ADT=moments("2021-01-05T10:00"), X=[1])
    with pytest.raises(DataError) as caught:
        write(bad, path)
    assert "row 1: ADT is a date but has a time of day" in str(caught.value)
    assert "X is declared text but is integer" in str(caught.value)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"earlier"]


def test_a_full_disk_leaves_the_earlier_file(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "t.xpt").write_bytes(b"earlier")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(DataError, match="No space left"):
        write(sample(), tmp_path / "t.xpt")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"earlier"]


@pytest.mark.parametrize("extension", [e for e in WRITABLE if e != ".parquet"])
def test_infinity_is_refused(tmp_path, extension):
    with pytest.raises(DataError, match="row 2: X is infinite"):
        write(make(X=[1, float("inf")]), tmp_path / f"t{extension}")


@pytest.mark.parametrize("extension", READABLE)
@pytest.mark.parametrize("content", [None, b"", bytes(range(256)) * 5])
def test_a_file_that_is_no_dataset_is_named_in_the_error(tmp_path, extension, content):
    path = tmp_path / f"t{extension}"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(DataError, match=path.name):
        read(path)


@every_format
def test_a_truncated_file_is_refused(tmp_path, extension):
    path = tmp_path / f"t{extension}"
    write(sample(), path)
    path.write_bytes(path.read_bytes()[:-40])
    with pytest.raises(DataError, match="cut short"):
        read(path)


@every_format
@pytest.mark.filterwarnings("ignore::adam.DataWarning")
def test_a_damaged_file_never_gives_a_traceback(tmp_path, extension):
    path = tmp_path / f"t{extension}"
    write(sample(), path)
    whole = path.read_bytes()

    @given(st.integers(0, len(whole) - 1), st.binary(max_size=3))
    def check(at, noise):
        path.write_bytes(whole[:at] + noise + whole[at + max(len(noise), 1) :])
        with contextlib.suppress(DataError):
            dataset = read(path)
            assert list(dataset.variables) == list(dataset.data)

    check()


def test_a_file_over_the_limit_is_not_opened(tmp_path, monkeypatch):
    monkeypatch.setitem(files._READERS, ".csv", (None, 3))
    (tmp_path / "t.csv").write_bytes(b"A\n1\n")
    with pytest.raises(DataError, match="over the limit"):
        read(tmp_path / "t.csv")


def test_bad_calls_are_definition_errors(tmp_path):
    with pytest.raises(DefinitionError, match=r"Cannot write \.sas7bdat"):
        write(sample(), tmp_path / "t.sas7bdat")
    with pytest.raises(DefinitionError, match=r"Cannot read \.xls "):
        read(tmp_path / "t.xls")
    with pytest.raises(DefinitionError, match="no encoding 'hex'"):
        read(tmp_path / "t.csv", encoding="hex")
    write(sample(), tmp_path / "t.csv")
    with pytest.raises(DefinitionError, match="source itself"):
        convert(tmp_path / "t.csv", tmp_path / "t.csv")


def test_convert_renames_the_dataset_and_makes_room_for_utf8(tmp_path):
    write(make(A=["abc"], N=[1]), tmp_path / "t.xpt")
    (tmp_path / "t.xpt").write_bytes((tmp_path / "t.xpt").read_bytes().replace(b"abc", b"a\x92c"))
    with pytest.warns(DataWarning, match="Windows-1252"):
        convert(tmp_path / "t.xpt", tmp_path / "NEW.XPT")
    back = read(tmp_path / "NEW.XPT")
    assert (back.name, values(back, "A"), back.variables["A"].length) == ("NEW", ["a’c"], 5)
