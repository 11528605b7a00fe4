import zipfile
from datetime import date, datetime, time

import openpyxl
import pytest

from adam import DataError, DataWarning
from adam.io import read, write, xlsx_read
from adam.io.workbook import write_workbook
from tests.adam.io.helpers import make, moments, values


@pytest.fixture
def path(tmp_path):
    return tmp_path / "t.xlsx"


def save(path, *rows, number_format=None, merge=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if number_format:
        book.active["A2"].number_format = number_format
    if merge:
        book.active.merge_cells(merge)
    book.save(path)
    return path


def edit(path, part, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    parts[part] = parts[part].replace(old, new)
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


@pytest.mark.parametrize(
    ("cell", "number_format", "expected"),
    [
        ("001", None, "001"),
        ("12", None, "12"),
        ("NA", None, "NA"),
        (1, "000", "001"),
        (1.25, "0.0", 1.25),
        (date(2021, 3, 1), "dd/mm/yyyy", "2021-03-01"),
        (date(2021, 3, 1), "mmm-yy", "2021-03"),
        (datetime(2021, 3, 1, 14, 30), "yyyy-mm-dd", "2021-03-01T14:30"),
        (datetime(2021, 3, 1), "yyyy-mm-dd hh:mm:ss", "2021-03-01T00:00:00"),
        (time(14, 30), "hh:mm", "14:30"),
    ],
)
def test_cells(path, cell, number_format, expected):
    assert values(read(save(path, ["X"], [cell], number_format=number_format)), "X") == [expected]


def test_titles_margins_and_empty_rows(path):
    save(path, ["Title"], [], [None, " A ", "B"], [None, "x", 1], [], [None, "y"])
    with pytest.warns(DataWarning, match="Row 3"):
        dataset = read(path)
    assert (values(dataset, "A"), values(dataset, "B")) == (["x", "y"], [1, None])


def test_a_wrong_stated_size_drops_no_row(path):
    save(path, ["A"], [1], [2])
    edit(path, "xl/worksheets/sheet1.xml", b'ref="A1:A3"', b'ref="A1:A2"')
    assert values(read(path), "A") == [1, 2]


def test_choosing_a_sheet(path):
    book = openpyxl.Workbook()
    for name in ("AE", "DM"):
        book.create_sheet(name).append([name])
    book.save(path)
    with pytest.raises(DataError, match=r"several sheets: AE, DM\. Set `sheet`"):
        read(path)
    with pytest.raises(DataError, match="no sheet DMM"):
        read(path, sheet="DMM")
    assert list(read(path, sheet="dm").data) == ["DM"]
    assert list(read(path.rename(path.with_name("ae.xlsx"))).data) == ["AE"]


def test_a_sheet_of_notes_is_passed_over(path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    book.create_sheet("Data").append(["A", "B"])
    book.save(path)
    assert list(read(path).data) == ["A", "B"]


def test_only_the_sheet_that_is_read_is_searched_for_formulas(path):
    book = openpyxl.Workbook()
    book.active.append(["A", "B"])
    book.active.append([1, "=1+1"])
    book.create_sheet("R&D").append(["A", "B"])
    book.move_sheet("R&D", -1)
    book.save(path)
    # As Excel saves it: a part's name is relative, and need not follow the order of the sheets.
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            moved = content.replace(b'Target="/xl/', b'Target="').replace(b"sheet1.", b"sheet9.")
            archive.writestr(name.replace("sheet1.", "sheet9."), moved)
    assert list(read(path, sheet="r&d").data) == ["A", "B"]
    with pytest.raises(DataError, match="cell B2: Formulas have no saved result"):
        read(path, sheet="Sheet")


def test_cells_without_a_value_do_not_pass_as_missing(path):
    with pytest.raises(DataError, match="cell B2: Formulas have no saved result"):
        read(save(path, ["A", "B"], [1, "=A2*2"]))
    with pytest.raises(DataError, match=r"cell B2 \(#DIV/0!\)"):
        read(save(path, ["A", "B"], [1, "#DIV/0!"]))
    with pytest.warns(DataWarning, match="Merged cells .* A2:A3"):
        read(save(path, ["A", "B"], ["x", 1], [None, 2], merge="A2:A3"))


def test_entities_and_expansion_are_refused(path, monkeypatch):
    save(path, ["A"], [1])
    edit(path, "xl/workbook.xml", b"<workbook ", b'<!DOCTYPE w [<!ENTITY e "x">]><workbook ')
    with pytest.raises(DataError, match="XML entities"):
        read(path)
    monkeypatch.setattr(xlsx_read, "MAX_UNPACKED", 100)
    with pytest.raises(DataError, match="unpacks to over the limit"):
        read(path)


def test_openpyxl_finds_text_numbers_and_dates_but_no_formula(path):
    write(make(A=["=1+1", "#N/A"], X=[None, 0.1 + 0.2], D=moments("2021-01-05", None)), path)
    sheet = openpyxl.load_workbook(path).active
    assert list(sheet.values) == [
        ("A", "X", "D"),
        ("=1+1", None, datetime(2021, 1, 5)),
        ("#N/A", 0.30000000000000004, None),
    ]
    assert [cell.data_type for cell in sheet["A"]] == ["s", "s", "s"]


def test_what_excel_cannot_hold_is_refused(path):
    dataset = make(A=["\x01", "x" * 32_768], D=moments("1900-01-01", "2021-01-01T00:00:00.0001"))
    with pytest.raises(DataError) as caught:
        write(dataset, path)
    expected = ["control character", "32,767", "before March 1900", "millisecond"]
    for problem, words in zip(caught.value.problems, expected, strict=True):
        assert words in problem.cause


def test_a_workbook_loses_no_text(tmp_path):
    long = "é" * 40_000
    with (tmp_path / "book.xlsx").open("wb") as file:
        sheets = {"One": [["A", "B"], [long, 1.5]], "Two": [["C"], ["=1\x01"], [None]]}
        write_workbook(sheets, file, datetime(2024, 1, 1))
    book = openpyxl.load_workbook(tmp_path / "book.xlsx")
    _, *rows = book["One"].values
    assert ("".join(row[0] for row in rows), rows[0][1]) == (long, 1.5)
    assert (book["Two"]["A2"].value, book["Two"]["A2"].data_type) == ("=1<U+0001>", "s")
