"""Read a worksheet, each cell as the text of its whole value."""

import posixpath
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing
from datetime import date, datetime, time, timedelta
from functools import cache
from pathlib import Path
from typing import Any, BinaryIO
from xml.etree import ElementTree

from adam.errors import DataError, Problem, SettingProblem, some, suggest
from adam.io.grid import read_grid
from adam.io.inference import infer_types, is_standard_number
from adam.io.reading import GIB, Options, damaged_file_error, warn_of_guess
from adam.io.spelling import spell_number, spell_time
from adam.metadata import Dataset

MAX_UNPACKED = 2 * GIB
_KIND = "an Excel workbook"
# openpyxl passes on whatever its parsers raise. An XML error is a SyntaxError.
_BROKEN = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    SyntaxError,
    LookupError,
    ValueError,
    TypeError,
    RuntimeError,
)
_UNCALCULATED = re.compile(
    rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_MERGED = re.compile(rb'<mergeCell ref="([A-Z]+(\d+):[A-Z]+(\d+))"')


def read_xlsx(path: Path, options: Options) -> Dataset:
    from openpyxl import load_workbook

    with path.open("rb") as file:
        try:
            _check_archive(file)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # of styles and extensions, not of values
                book = load_workbook(file, read_only=True, data_only=True, keep_links=False)
            with closing(book):
                sheet = _choose_sheet(book, path, options.sheet)
                cells = _Cells(sheet)
                dataset = read_grid(cells.rows(), path, options, ragged=True)
                _check_sheet(
                    _sheet_xml(file, sheet.title), path, min(dataset.data.index, default=0)
                )
        except _BROKEN as error:
            raise damaged_file_error(_KIND, error) from None
    if not options.infer_types:
        return dataset
    # In a variable such as AVAL, a number that Excel holds as text is still a number.
    keep = [name for name in cells.text_columns(dataset) if not is_standard_number(name)]
    return infer_types(dataset, path, options.decimal, keep)


def _check_archive(file: BinaryIO) -> None:
    if file.read(4) == b"\xd0\xcf\x11\xe0":
        raise DataError("The workbook has a password or is an old .xls. Save it as a plain .xlsx.")
    with zipfile.ZipFile(file) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED:
            raise DataError(
                f"The workbook unpacks to over the limit of {MAX_UNPACKED // GIB} GiB. Use CSV."
            )
        for part in archive.infolist():
            with archive.open(part) as content:
                if part.filename.endswith((".xml", ".rels")) and b"<!DOCTYPE" in content.read(4096):
                    raise damaged_file_error(_KIND, "it declares XML entities")


def _choose_sheet(book: Any, path: Path, name: str | None) -> Any:
    sheets = {sheet.title.strip().casefold(): sheet for sheet in book.worksheets}
    for sheet in sheets.values():
        sheet.reset_dimensions()  # some programs state too few rows
    if (wanted := (name or path.stem).strip().casefold()) in sheets:
        return sheets[wanted]
    if name:
        raise DataError(Problem(f"There is no sheet {name}.", "", suggest(name, book.sheetnames)))
    used = [
        sheet
        for sheet in sheets.values()
        if sheet.sheet_state == "visible"
        and any(value is not None for row in sheet.values for value in row)
    ]
    if len(used) > 1:
        used = [sheet for sheet in used if _has_columns(sheet)] or used
    if len(used) > 1:
        titles = some([sheet.title for sheet in used], 25)
        cause = f"The workbook has several sheets: {titles}. Set `sheet` to one of them."
        raise DataError(SettingProblem(cause, setting="sheet"))
    if not used:
        raise DataError("The workbook is empty. Export it again.")
    return used[0]


def _has_columns(sheet: Any) -> bool:
    """Whether a sheet holds more than lines of notes."""
    return any(sum(value is not None for value in row) > 1 for row in sheet.values)


def _sheet_xml(file: BinaryIO, title: str) -> bytes:
    """The part of the archive that holds this worksheet."""
    with zipfile.ZipFile(file) as archive:

        def elements(part: str, tag: str) -> list[dict[str, str]]:
            found = ElementTree.fromstring(archive.read(part)).iterfind(f".//{{*}}{tag}")
            return [{k.rpartition("}")[2]: v for k, v in each.items()} for each in found]

        kinds = elements("[Content_Types].xml", "Override")
        books = (each["PartName"] for each in kinds if each["ContentType"].endswith(".main+xml"))
        book = next(books, "xl/workbook.xml").lstrip("/")
        folder, name = posixpath.split(book)
        links = elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        targets = {each["Id"]: each["Target"] for each in links}
        ids = {each["name"]: each.get("id", "") for each in elements(book, "sheet")}
        part = posixpath.normpath(posixpath.join(folder, targets[ids[title]]))
        return archive.read(part.lstrip("/"))


def _check_sheet(xml: bytes, path: Path, first_row: int) -> None:
    """Look for cells that seem empty to openpyxl, but not to someone who opens the workbook."""
    if b"<f" in xml and (cells := [cell.decode() for cell in _UNCALCULATED.findall(xml)]):
        raise DataError(
            Problem(
                "Formulas have no saved result.",
                f"cell {some(cells)}",
                "Open the workbook in Excel and save it.",
            )
        )
    merged = [
        cells.decode()
        for cells, top, bottom in _MERGED.findall(xml)
        if top != bottom and int(bottom) >= first_row
    ]
    if merged:
        cause = f"Merged cells give their value to their first row only: {some(merged)}."
        warn_of_guess(path, cause, "Unmerge them, and put the value in each row that has it.")


class _Cells:
    """A sheet's rows as text, with a note of the numbers that were stored as text."""

    def __init__(self, sheet: Any) -> None:
        self._sheet = sheet
        self._strings: dict[int, set[str]] = {}

    def rows(self) -> Iterator[list[str]]:
        errors = []
        for row in self._sheet.iter_rows():
            for position, cell in enumerate(row):
                if cell.data_type == "e":
                    errors.append(f"{cell.coordinate} ({cell.value})")
                elif cell.data_type == "s" and cell.value:
                    self._strings.setdefault(position, set()).add(cell.value)
            yield [_text(cell) for cell in row]
        if errors:
            where = f"cell {some(errors)}"
            raise DataError(Problem("Excel shows an error.", where, "Correct or clear the cell."))

    def text_columns(self, dataset: Dataset) -> list[str]:
        """The columns in which a cell holds digits as text."""
        return [
            name
            for strings in self._strings.values()
            if any(re.fullmatch(r"[-\d.,]*\d", text) for text in strings)
            for name in {" ".join(text.split()) for text in strings} & set(dataset.variables)
        ]


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return value.replace("_x000D_", "\r").replace("_x005F_", "_")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        text = spell_number(value)
        zeros = re.fullmatch("0{2,}", cell.number_format)  # shows 1 as 001
        return text.zfill(len(zeros[0])) if zeros and text.isdigit() else text
    if isinstance(value, timedelta):
        return spell_time(value)
    shown = _shown_parts(cell.number_format)
    if isinstance(value, datetime) and ("h" in shown or value.time() != time()):
        return f"{value.date()}T{_clock(value.time(), shown)}"
    if isinstance(value, date):
        day = value.isoformat()[:10]
        # Excel stores a typed 2021-03 as the 1st of March, and hides the day that it made up.
        return day[:7] if value.day == 1 and shown == {"y", "m"} else day
    return _clock(value, shown)


def _clock(value: time, shown: frozenset[str]) -> str:
    has_seconds = "s" in shown or value.second or value.microsecond
    return value.isoformat("auto" if has_seconds else "minutes")


@cache
def _shown_parts(number_format: str) -> frozenset[str]:
    """The letters of the date and time parts that a format shows."""
    return frozenset(re.sub(r'"[^"]*"|\[[^\]]*\]|\\.', "", number_format).lower()) & set("ymdhs")
