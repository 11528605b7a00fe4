"""Expected values are those of the inline file."""

import pandas as pd
import pytest

from adam import DataError, DataWarning, io
from sdtm_maps import Source
from sdtm_maps.given import read_given, with_standard_labels

ADLB = """\
USUBJID,SITEID,PARAMCD,AVISIT,AVISITN,ADT,ADTM,AVAL,CHG,AVALC,SCORE
002,07,ALT,Week 10,10,2021-03-04,2021-03-04T08:30:00,1.5,,1.50,3
001,07,ALT,Week 2,2,,,0,,0,
"""


def read(folder, text, **settings):
    (folder / "adlb.csv").write_text(text, encoding="utf-8")
    return read_given(folder, "ADLB", Source(**settings))


def test_csv_takes_the_types_of_adam_and_keeps_its_order(tmp_path):
    dataset = read(tmp_path, ADLB)
    assert list(dataset.data) == ADLB.splitlines()[0].split(",")
    first = dataset.data.iloc[0]
    assert list(first[["USUBJID", "SITEID", "AVALC", "AVAL", "SCORE"]]) == [
        "002",
        "07",
        "1.50",
        1.5,
        3,
    ]
    assert first["ADTM"] == pd.Timestamp("2021-03-04 08:30")
    assert [dataset.variables[name].type for name in ("ADT", "CHG")] == ["date", "float"]
    assert dataset.variables["AVAL"].label == ""
    assert with_standard_labels(dataset).variables["AVAL"].label == "Analysis Value"


@pytest.mark.parametrize("suffix", ["xpt", "parquet", "json", "ndjson", "xlsx"])
def test_every_format_gives_the_same_records(tmp_path, suffix):
    expected = read(tmp_path, ADLB)
    io.write(expected, tmp_path / f"adlb.{suffix}")
    found = read_given(tmp_path, "ADLB", Source(file=f"adlb.{suffix}"))
    pd.testing.assert_frame_equal(found.data, expected.data)
    assert (found.given_file, found.kind) == (f"adlb.{suffix}", "BDS")


@pytest.mark.parametrize(
    ("day", "settings"),
    [("04MAR2021", {}), ("04/03/2021", {"dates": "day-first"}), ("44259", {"dates": "excel"})],
)
def test_dates_may_be_spelt_as_other_programs_write_them(tmp_path, day, settings):
    dataset = read(tmp_path, f"USUBJID,ADT\n1,{day}\n", **settings)
    assert dataset.data["ADT"].tolist() == [pd.Timestamp("2021-03-04")]


def test_an_ambiguous_date_stays_text_with_a_warning(tmp_path):
    with pytest.warns(DataWarning, match="ADT stays text"):
        assert read(tmp_path, "USUBJID,ADT\n1,04/03/2021\n").data["ADT"].tolist() == ["04/03/2021"]


def test_missing_codes_are_settled_before_types(tmp_path):
    dataset = read(tmp_path, "USUBJID,AVAL\n1,NA\n2,2.5\n", missing=["NA"])
    assert dataset.data["AVAL"].fillna(-1).tolist() == [-1, 2.5]


def test_subjects_must_be_named_in_text(tmp_path):
    with pytest.raises(DataError, match="no variable USUBJID"):
        read(tmp_path, "SUBJECT,AVAL\n1,2\n")
    pd.DataFrame({"USUBJID": [7]}).to_parquet(tmp_path / "adsl.parquet")
    with pytest.raises(DataError, match="USUBJID is not text"):
        read_given(tmp_path, "ADSL", Source())
    typed = read_given(tmp_path, "ADSL", Source(types={"USUBJID": "text"}))
    assert typed.data["USUBJID"].tolist() == ["7"]
