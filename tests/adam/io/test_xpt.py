import math
from datetime import date, datetime, time

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import xport
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from adam import DataError, DataWarning, Variable
from adam.io import read, write
from adam.io.xpt_layout import from_ibm, to_ibm
from tests.adam.io.helpers import make, moments, sample, values

sizes = st.floats(16.0**-65, 16.0**63, exclude_max=True)
ibm_numbers = sizes | sizes.map(lambda x: -x) | st.just(0.0)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "t.xpt"


def patch(path, old, new):
    assert path.read_bytes().count(old) == 1
    path.write_bytes(path.read_bytes().replace(old, new))


@pytest.mark.parametrize(
    ("number", "word"),
    [  # by hand: sign, 64 + the exponent of 16, and a hexadecimal fraction
        (0.0, 0),
        (1.0, 0x4110000000000000),  # 0.1 x 16
        (-118.625, 0xC276A00000000000),  # -0.76A x 16^2
        (0.1, 0x401999999999999A),
        (16.0**-65, 0x0010000000000000),
        (math.nan, 0x2E00000000000000),
    ],
)
def test_ibm_numbers(number, word):
    assert to_ibm(np.array([number]))[0] == word
    cells = np.frombuffer(word.to_bytes(8, "big"), np.uint8).reshape(1, 8)
    np.testing.assert_array_equal(from_ibm(cells)[0], [number])


def test_numbers_stored_in_fewer_bytes():
    numbers, special = from_ibm(np.array([[0x42, 0x76, 0xA0], [0x5A, 0, 0]], np.uint8))
    np.testing.assert_array_equal(numbers, [118.625, np.nan])
    assert special == 1


@given(ibm_numbers)
def test_the_whole_ibm_range_is_exact(number):
    cells = to_ibm(np.array([number])).astype(">u8").view(np.uint8).reshape(1, 8)
    assert from_ibm(cells)[0][0] == number


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(
        st.tuples(
            st.text(st.characters(min_codepoint=33, max_codepoint=126), max_size=90),
            st.none() | ibm_numbers,
        ),
        max_size=12,
    )
)
def test_other_readers_get_what_was_written(path, rows):
    text, numbers = [row[0] for row in rows], [row[1] for row in rows]
    write(make(Variable("A"), Variable("X", type="float"), A=text, X=numbers), path)
    expected = np.array(numbers, float)
    frame, _ = pyreadstat.read_xport(path)
    with path.open("rb") as file:
        second = list(xport.Reader(file))
    assert frame["A"].tolist() == [row[0] for row in second] == text
    np.testing.assert_array_equal(frame["X"].to_numpy(float), expected)
    np.testing.assert_array_equal([row[1] for row in second], expected)
    assert values(read(path), "X") == numbers


def test_pyreadstat_gets_the_metadata_and_dates(path):
    write(sample(), path)
    frame, meta = pyreadstat.read_xport(path)
    assert (meta.table_name, meta.file_label) == ("T", "A Sample")
    assert meta.column_names_to_labels["AVAL"] == "Analysis Value"
    assert meta.variable_storage_width["USUBJID"] == 12
    assert meta.variable_storage_width["TERM"] == 15  # ± and é take 2 bytes, 頭 takes 3
    formats = [meta.original_variable_types[name] for name in ("AVAL", "ADT", "ADTM", "ATM")]
    assert [text.rstrip(".") for text in formats] == ["8.2", "DATE9", "DATETIME20", "TIME8"]
    assert frame["TERM"][2] == "±é頭 _x0041_"
    assert frame.loc[0, ["ADT", "ADTM", "ATM"]].tolist() == [
        date(2021, 1, 5),
        datetime(2021, 1, 5, 14, 30, 15, 250000),
        time(14, 30, 15),
    ]


def test_rows_beyond_one_block(path):
    dataset = make(
        Variable("A", length=200), A=[f"v{i % 7}" for i in range(12_000)], X=range(12_000)
    )
    write(dataset, path)
    frame, _ = pyreadstat.read_xport(path)
    assert frame.to_dict("list") == dataset.data.to_dict("list")


def test_everything_that_xpt_cannot_hold_is_reported_at_once(path):
    dataset = make(
        Variable("LABEL", "é" * 21),
        Variable("SHORT", length=2),
        Variable("WIDE", length=201),
        Variable("FORMAT", type="float", format="$8."),
        Variable("LONGFMT", type="float", format="VERYLONGNAME8."),
        Variable("ADT", type="date", format="8."),
        name="OTHER",
        label="x" * 41,
        NINECHARS=[1, 2],
        LABEL=["a", "b"],
        SHORT=["a", "a±"],
        WIDE=["a", "b"],
        LONG=["é" * 101, "b"],
        NUL=["a\0b", "b"],
        HUGE=[16.0**63, 1e-80],
        FORMAT=[1, 2],
        LONGFMT=[1, 2],
        ADT=moments("2021-01-01", None),
        ADTM=moments("9000-01-01T00:00:00.000001", None),
    )
    expected = [
        "named after its dataset, OTHER",
        "label of the dataset OTHER takes 41 bytes",
        "the name 'NINECHARS'",
        "label of LABEL takes 42 bytes",
        "row 2: SHORT takes up to 3 bytes, and its length is 2",
        "WIDE has the length 201",
        "row 1: LONG takes up to 202 bytes",
        "row 1: NUL holds a zero byte",
        "rows 1, 2: HUGE is outside the range",
        "'$8.' of FORMAT",
        "'VERYLONGNAME8.' of LONGFMT",
        "'8.' of ADT is not a date format",
        "row 1: ADTM has more digits",
    ]
    with pytest.raises(DataError) as caught:
        write(dataset, path)
    for problem, words in zip(caught.value.problems, expected, strict=True):
        assert words in str(problem)
    assert not path.exists()


def test_the_limits_themselves_fit(path):
    write(make(Variable("EIGHT_CH", "é" * 20), EIGHT_CH=["é" * 100]), path)
    back = read(path)
    assert (back.variables["EIGHT_CH"].label, values(back, "EIGHT_CH")) == ("é" * 20, ["é" * 100])


def test_names_that_differ_only_in_case_are_refused(path):
    with pytest.raises(DataError, match="2 columns are named AGE"):
        write(make(AGE=[1], age=[2]), path)


def test_a_blank_row_may_be_anywhere_but_last(path):
    write(make(A=[None, "x", None, "y"]), path)
    assert values(read(path), "A") == [None, "x", None, "y"]
    with pytest.raises(DataError, match="row 2: The last row is all blanks"):
        write(make(A=["x", None]), path)


def test_special_missings_are_counted(path):
    write(make(X=[1.0, 2.0, 3.0, None, 0.0]), path)
    for old, new in ((b"A\x10", b"_\0"), (b"A\x20", b"Z\0"), (b"A\x30", b"A\0")):
        patch(path, old + bytes(6), new + bytes(6))
    with pytest.warns(DataWarning, match="3 special missing values .*: X 3"):
        assert values(read(path), "X") == [None, None, None, None, 0.0]


@pytest.mark.parametrize(
    ("display", "number"), [("DATE9.", 22285.5), ("DATE9.", 1e9), ("TIME8.", 1 / 3)]
)
def test_a_number_that_its_format_would_cut_stays_a_number(path, display, number):
    write(make(Variable("X", type="float", format=display), X=[number]), path)
    with pytest.warns(DataWarning, match="plain numbers"):
        assert values(read(path), "X") == [number]


@pytest.mark.parametrize(
    ("display", "expected"),
    [
        ("YYMMDD10.", pd.Timestamp("1960-01-03")),
        ("e8601da.", pd.Timestamp("1960-01-03")),
        ("E8601DN10.", pd.Timestamp("1960-01-01T00:00:02")),  # shows the date of a datetime
        ("HHMM5.", pd.Timedelta(seconds=2)),
        ("BEST12.", 2),
    ],
)
def test_the_format_gives_the_type(path, display, expected):
    write(make(Variable("X", type="float", format=display), X=[2]), path)
    assert values(read(path), "X") == [expected]


@pytest.mark.parametrize("display", ["8.1", "AVERYLONGFORMAT8."])
def test_version_8(path, display):
    frame = pd.DataFrame({"A_LONG_NAME": ["x" * 300, "y"], "NUMBER_TOO": [0.0, 1.5]})
    label = "A label that is a good deal longer than forty characters"
    pyreadstat.write_xport(
        frame,
        path,
        file_format_version=8,
        table_name="LONG_TABLE_NAME",
        column_labels=["Short", label],
        variable_format={"NUMBER_TOO": display},
    )
    back = read(path)
    assert back.name == "LONG_TABLE_NAME"
    assert back.data.to_dict("list") == frame.to_dict("list")
    assert [v.label for v in back.variables.values()] == ["Short", label]
    assert back.variables["NUMBER_TOO"].format == display


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda raw: raw[:-80], "ends inside row 10"),
        (lambda raw: raw[:-1], "not whole records"),
        (lambda raw: raw[:720], "ends inside its header"),
        (lambda raw: raw + raw[240:], "several datasets"),
        (lambda raw: b"**COMPRESSED** " * 5 + raw, "CPORT"),
    ],
)
def test_damaged_files(path, damage, message):
    write(make(A=["x" * 100] * 10), path)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(DataError, match=message):
        read(path)


def test_encodings_are_never_guessed_in_silence(path):
    write(make(A=["abcd", "é"]), path)
    patch(path, b"abcd", "頭痛".encode("shift_jis"))
    with pytest.raises(DataError, match="neither all UTF-8 nor all Windows-1252"):
        read(path)
    with pytest.raises(DataError, match="not valid utf-8"):
        read(path, encoding="utf-8")
    assert values(read(path, encoding="shift_jis"), "A")[0] == "頭痛"


@pytest.mark.parametrize("file", ["adam/adsl", "adam/adae", "adam/adtte", "sdtm/ex", "sdtm/dm"])
def test_files_written_by_sas_are_read_and_rewritten_exactly(reference, tmp_path, file):
    original = reference / "cdisc-pilot" / f"{file}.xpt"
    dataset = read(original)
    frame, meta = pyreadstat.read_xport(original)
    assert [v.label for v in dataset.variables.values()] == meta.column_labels
    for name, variable in dataset.variables.items():
        expected = pd.to_datetime(frame[name]) if variable.type == "date" else frame[name]
        assert values(dataset, name) == [None if pd.isna(v) or v == "" else v for v in expected]
    write(dataset, tmp_path / original.name)
    ours, theirs = (
        p.read_bytes().partition(b"OBS     HEADER")[2] for p in (tmp_path / original.name, original)
    )
    assert ours == theirs


def test_the_pilots_windows_text(reference):
    with pytest.warns(DataWarning, match="Windows-1252"):
        dataset = read(reference / "cdisc-pilot/sdtm/ts.xpt")
    assert dataset.data["TSVAL"].str.contains("Alzheimer’s").any()


def test_a_file_of_many_blocks(path, monkeypatch):
    """pyreadstat gives the expected values. Long runs differ only in a first, middle or last byte."""
    monkeypatch.setattr("adam.io.xpt_read._BLOCK_BYTES", 1)
    monkeypatch.setattr("adam.io.xpt_write._BLOCK_BYTES", 1)
    rng, count = np.random.default_rng(1), 5_001
    columns = {
        "X": rng.choice([np.nan, 0, -1.5, 7], count),
        "MIXED": rng.integers(0, 900, count).astype(str),
    }
    for width in (1, 3, 7, 8, 19):
        texts = ["a" * at + "b" + "a" * (width - at - 1) for at in range(width)]
        columns[f"W{width}"] = rng.choice([*texts, "a" * width], count).repeat(13)[:count]
    write(make(**columns), path)
    ours, (theirs, _) = read(path).data, pyreadstat.read_xport(path)
    for name, written in columns.items():
        np.testing.assert_array_equal(np.array(ours[name].tolist()), written)
        np.testing.assert_array_equal(np.array(theirs[name].tolist()), written)

    whole = path.read_bytes()
    path.write_bytes(whole + whole[240:])
    with pytest.raises(DataError, match="several datasets"):
        read(path)


@pytest.mark.parametrize("version", [5, 8])
@pytest.mark.parametrize("positions", [(16, 0, 8), (0, 0, 0)])
def test_fields_are_in_variable_order_whatever_positions_are_stated(tmp_path, version, positions):
    columns = {"USUBJID": ["ABC-0001", "ABC-0002"], "AGE": [34.0, 58.0], "WEIGHT": [61.0, 80.0]}
    path = tmp_path / "dm.xpt"
    pyreadstat.write_xport(pd.DataFrame(columns), path, file_format_version=version)
    raw = bytearray(path.read_bytes())
    for number, position in enumerate(positions):
        at = 8 * 80 + 140 * number + 84
        raw[at : at + 4] = position.to_bytes(4)
    path.write_bytes(raw)
    assert read(path).data.to_dict("list") == columns
