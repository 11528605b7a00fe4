import openpyxl
import pandas as pd
import pytest

from adam.io import read
from adam.warning import CodedWarning
from tests.adam.io.helpers import values


def column(folder, name, *cells):
    rows = [f"USUBJID,{name}", *(f'a,"{cell}"' for cell in cells)]
    (folder / "t.csv").write_text("\n".join(rows), encoding="utf-8")
    return values(read(folder / "t.csv"), name)


def test_convert_names_the_row_that_keeps_a_column_text(adamkit, tmp_path):
    (tmp_path / "lb.csv").write_text('USUBJID,AVAL\na,250\nb,"1,080"\nc,310\n', encoding="utf-8")
    told = adamkit("convert", tmp_path / "lb.csv", tmp_path / "lb.xpt")
    assert "row 3: AVAL stays text" in told
    assert "'1,080'" in told


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("SCORE", ["1", "<2", "3"]),
        ("SCORE", ["NA", "NA", "3"]),
        ("AGE", ["034", "040"]),
        ("VISDT", ["2021-01-05", "2021-02"]),
        ("TRTSDT", ["05JAN2021"]),
        ("ADTM", ["2021-01-05T10:00Z", "2021-01-05T10:00"]),
    ],
)
def test_a_column_that_was_hardly_meant_as_text(tmp_path, name, cells):
    with pytest.warns(CodedWarning, match=f"numbers-as-text.*{name} stays text"):
        assert column(tmp_path, name, *cells) == cells


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("CENTRE", ["001", "101", "102"]),
        ("LBORRES", ["1", "2", "<3"]),
        ("REMARK", ["none", "late", "ill", "2"]),
        ("SYSTM", ["Nervous"]),
    ],
)
def test_text_that_is_meant_as_text(tmp_path, name, cells):
    assert column(tmp_path, name, *cells) == cells


def test_datetimes_in_utc(tmp_path):
    assert column(tmp_path, "ADTM", "2021-01-05T10:00:00Z") == [pd.Timestamp("2021-01-05 10:00")]


def test_a_standard_number_that_excel_holds_as_text(tmp_path):
    book = openpyxl.Workbook()
    for row in (["USUBJID", "AVAL"], ["a", 1], ["b", "2.5"]):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    assert values(read(tmp_path / "t.xlsx"), "AVAL") == [1, 2.5]


def test_a_typographic_minus(tmp_path):
    assert column(tmp_path, "CHG", "−0.5", "1") == [-0.5, 1]


def test_day_numbers_are_not_taken_for_dates_in_silence(tmp_path):
    with pytest.warns(CodedWarning, match="ADT is named as a date"):
        assert column(tmp_path, "ADT", "44201") == [44201]


def test_a_row_of_totals(tmp_path):
    (tmp_path / "t.csv").write_text("USUBJID,AVAL\na,1\nb,2\nTotal,3\n", encoding="utf-8")
    with pytest.warns(CodedWarning, match="Row 4 looks like a row of totals"):
        read(tmp_path / "t.csv")
