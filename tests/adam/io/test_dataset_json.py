import json

import jsonschema
import pandas as pd
import pytest

from adam import DataError, DataWarning
from adam.io import read, write
from tests.adam.io.helpers import sample, values


@pytest.fixture
def load(tmp_path):
    def load(cells, header=(), **column):
        document = {
            "records": len(cells),
            "columns": [{"name": "X", **column}],
            "rows": [[cell] for cell in cells],
        }
        (tmp_path / "t.json").write_text(json.dumps(document | dict(header)), encoding="utf-8")
        return values(read(tmp_path / "t.json"), "X")

    return load


def test_data_types(load):
    assert load(["1.10", None, ""], dataType="decimal") == [1.1, None, None]
    assert load([True, False], dataType="boolean") == [1, 0]
    assert load(["2021-01", ""], dataType="date") == ["2021-01", None]
    assert load(["2021-01-05"], dataType="date", targetDataType="integer") == [
        pd.Timestamp("2021-01-05")
    ]


def test_a_zoned_datetime_stays_text(load):
    zoned = ["2021-01-05T10:00:00+02:00"]
    with pytest.warns(DataWarning, match="time zone"):
        assert load(zoned, dataType="datetime", targetDataType="integer") == zoned


@pytest.mark.parametrize(
    ("cells", "settings", "message"),
    [
        (["a", 1], {"dataType": "string"}, "row 2: X is declared string"),
        (["a"], {"dataType": "float"}, "row 1: X is not a number"),
        ([2**53 + 1], {"dataType": "integer"}, "more digits"),
        (["2021-02-30"], {"dataType": "date", "targetDataType": "integer"}, "not a complete date"),
        ([1], {"dataType": "number"}, "unknown dataType"),
        ([1], {"header": {"records": 2}}, "1 rows where `records` is 2"),
        ([1], {"header": {"rows": [[1, 2]]}}, "row 1: .* not a list of 1 values"),
        ([1], {"header": {"clinicalData": {}}}, r"Dataset-JSON 1\.0"),
    ],
)
def test_bad_documents(load, cells, settings, message):
    with pytest.raises(DataError, match=message):
        load(cells, **settings)


@pytest.mark.parametrize(
    ("text", "message"),
    [("[" * 200_000, "nested too deeply"), ('{"a":1,"a":2}', "given twice")],
    ids=["nesting", "repeat"],
)
def test_bad_json(tmp_path, text, message):
    (tmp_path / "t.json").write_text(text, encoding="utf-8")
    with pytest.raises(DataError, match=message):
        read(tmp_path / "t.json")


@pytest.mark.parametrize("file", ["adsl.json", "adsl.ndjson", "adtte.json"])
def test_cdiscs_examples_equal_their_xpt_twins(reference, file):
    path = reference / "standards/dataset-json" / file
    pd.testing.assert_frame_equal(
        read(path).data, read(path.with_suffix(".xpt")).data, check_exact=True
    )


def test_what_is_written_passes_cdiscs_schema(reference, tmp_path):
    schema = (reference / "standards/dataset-json/dataset.schema.json").read_bytes()
    write(sample(), tmp_path / "t.json")
    document = json.loads((tmp_path / "t.json").read_bytes())
    jsonschema.validate(document, json.loads(schema))
    assert document["rows"][1] == ["NA", 2, "", None, None, None, None]


def test_datetimes_that_are_all_in_utc_keep_their_clock_time(load):
    column = {"dataType": "datetime", "targetDataType": "integer"}
    with pytest.warns(DataWarning, match="in UTC"):
        found = load(["2021-01-05T10:00:00Z", "2021-01-05T23:30+00:00", None], **column)
    assert found == [pd.Timestamp("2021-01-05 10:00"), pd.Timestamp("2021-01-05 23:30"), None]
    mixed = ["2021-01-05T10:00:00Z", "2021-01-05T10:00:00"]
    with pytest.warns(DataWarning, match="time zone"):
        assert load(mixed, **column) == mixed
