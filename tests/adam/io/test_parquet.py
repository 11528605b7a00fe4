from datetime import UTC, date, datetime, time
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from adam import DataError, DataWarning
from adam.frames.coded_text import PLAIN_TEXT
from adam.frames.columns import DTYPES
from adam.io import read
from sdtm_maps import Source, load_domains
from tests.adam.io.helpers import values


@pytest.fixture
def load(tmp_path):
    def load(array):
        pq.write_table(pa.table({"X": array}), tmp_path / "t.parquet")
        return read(tmp_path / "t.parquet")

    return load


@pytest.mark.parametrize(
    ("array", "kind", "expected"),
    [
        (pa.array(["a ", ""]).dictionary_encode(), "text", "a"),
        (pa.array([None, None]), "text", None),
        (pa.array([1, None], pa.int8()), "integer", 1),
        (pa.array([True, None]), "integer", 1),
        (pa.array([0.1, None], pa.float32()), "float", 0.1),
        (pa.array([Decimal("2.675"), None]), "float", 2.675),
        (pa.array([date(2021, 1, 5), None]), "date", pd.Timestamp("2021-01-05")),
        (pa.array([time(1), None], pa.time32("ms")), "time", pd.Timedelta(hours=1)),
    ],
)
def test_arrow_types(load, array, kind, expected):
    dataset = load(array)
    assert (dataset.variables["X"].type, values(dataset, "X")) == (kind, [expected, None])
    assert dataset.data["X"].dtype == (PLAIN_TEXT if kind == "text" else DTYPES[kind])


def test_a_zoned_datetime_keeps_its_clock_time_and_offset(load):
    array = pa.array([datetime(2021, 1, 5, 23, tzinfo=UTC), None], pa.timestamp("us", "+02:00"))
    with pytest.warns(DataWarning, match="time zone"):
        assert values(load(array), "X") == ["2021-01-06T01:00:00+02:00", None]


def test_a_long_integer_keeps_its_digits(load):
    with pytest.warns(DataWarning, match="more digits"):
        assert values(load(pa.array([2**53 + 1])), "X") == ["9007199254740993"]


@pytest.mark.parametrize(
    "array", [pa.array([[1]]), pa.array([1], pa.timestamp("ns")), pa.array([b"\xff"])]
)
def test_what_would_be_lost_is_refused(load, array):
    with pytest.raises(DataError, match=r"t\.parquet: X"):
        load(array)


def test_an_index_saved_by_pandas(tmp_path):
    frame = pd.DataFrame({"USUBJID": ["a", "b", "c"], "X": [1, 2, 3]}, index=[5, 1, 2])
    frame.to_parquet(tmp_path / "t.parquet")
    assert list(read(tmp_path / "t.parquet").data) == ["USUBJID", "X"]
    frame.set_index("USUBJID").to_parquet(tmp_path / "t.parquet")
    assert values(read(tmp_path / "t.parquet"), "USUBJID") == ["a", "b", "c"]


@pytest.mark.parametrize("zone", ["UTC", "+00:00", "Etc/UTC"])
def test_a_timestamp_in_utc_is_a_datetime_unless_text_is_wanted(tmp_path, zone):
    array = pa.array([datetime(2021, 4, 1, 8, tzinfo=UTC)], pa.timestamp("ns", zone))
    pq.write_table(pa.table({"TRTSDTM": array, "EXSTDTC": array}), tmp_path / "t.parquet")
    with pytest.warns(DataWarning, match="UTC|time zone"):
        usual, plain = (read(tmp_path / "t.parquet", infer_types=each) for each in (True, False))
    assert values(usual, "TRTSDTM") == [datetime(2021, 4, 1, 8)]
    assert values(usual, "EXSTDTC") == values(plain, "TRTSDTM") == ["2021-04-01T08:00:00+00:00"]


@pytest.mark.filterwarnings("ignore::adam.DataWarning")
def test_a_source_keeps_utc_as_text_until_its_type_is_stated(tmp_path):
    array = pa.array([datetime(2021, 4, 1, 8, tzinfo=UTC)], pa.timestamp("us", "UTC"))
    columns = {"STUDYID": ["S"], "USUBJID": ["a"], "RFSTDTC": array, "SEEN": array, "DOSED": array}
    pq.write_table(pa.table(columns), tmp_path / "dm.parquet")
    dm = load_domains(tmp_path, {"DM": Source(types={"DOSED": "datetime"})}).datasets["DM"]
    assert values(dm, "RFSTDTC") == values(dm, "SEEN") == ["2021-04-01T08:00:00+00:00"]
    assert values(dm, "DOSED") == [datetime(2021, 4, 1, 8)]


def test_a_date_that_pandas_saved_as_a_timestamp(tmp_path):
    midnight, noon = [datetime(2021, 4, 1)], [datetime(2021, 4, 1, 12)]
    pq.write_table(
        pa.table({"ADT": midnight, "ADTM": midnight, "XDT": noon}), tmp_path / "t.parquet"
    )
    types = [each.type for each in read(tmp_path / "t.parquet").variables.values()]
    assert types == ["date", "datetime", "datetime"]
