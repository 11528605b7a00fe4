"""Write a workbook of one sheet. Text cells are typed as text, so none is ever a formula.

openpyxl is not used here: it stamps the present time and keeps only 16 digits of a number.
"""

import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import BinaryIO
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import pandas as pd

from adam.dates.clock import EARLIEST_ZIP_TIME
from adam.errors import DataError, Problem
from adam.frames.columns import TEXT, as_plain_text
from adam.io.reading import bad_values
from adam.io.spelling import map_distinct, spell_number
from adam.io.writing import infinities
from adam.metadata import Dataset, VariableType

MAX_ROWS = 1_048_575
MAX_COLUMNS = 16_384
MAX_CHARACTERS = 32_767
_BATCH_ROWS = 10_000
_DAY_ZERO = np.datetime64("1899-12-30", "us")
_FIRST_DAY = np.datetime64("1900-03-01", "us")  # Excel counts a 29 February in 1900
NOT_XML = "[\\x00-\\x08\\x0b\\x0c\\x0e-\\x1f\ufffe\uffff]"

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_STYLE = {"header": 1, "text": 2, "date": 3, "datetime": 4, "time": 5, "wrapped": 6}
"""Positions in cellXfs."""
SHEET_START = (
    f'<worksheet xmlns="{_MAIN}"><sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
    '</sheetView></sheetViews><sheetFormatPr defaultColWidth="20" defaultRowHeight="15"/>'
)
_STYLES = (
    f'<styleSheet xmlns="{_MAIN}"><numFmts count="3">'
    '<numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd"/>'
    '<numFmt numFmtId="165" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/>'
    '<numFmt numFmtId="166" formatCode="[hh]:mm:ss"/></numFmts>'
    '<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>'
    '<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill>'
    '<fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>'
    '<cellXfs count="7"><xf/><xf numFmtId="49" fontId="1" applyNumberFormat="1" applyFont="1"/>'
    + "".join(f'<xf numFmtId="{i}" applyNumberFormat="1"/>' for i in (49, 164, 165, 166))
    + '<xf applyAlignment="1"><alignment vertical="top" wrapText="1"/></xf>'
    + '</cellXfs><cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/>'
    "</cellStyles></styleSheet>"
)


def write_xlsx(dataset: Dataset, file: BinaryIO, created: datetime) -> None:
    DataError.raise_any(_problems(dataset))
    write_sheets({dataset.name: _sheet(dataset)}, file, created)


def write_sheets(sheets: Mapping[str, Iterator[str]], file: BinaryIO, created: datetime) -> None:
    """Pack each worksheet's XML under its title."""
    when = max(created.timetuple()[:6], EARLIEST_ZIP_TIME.timetuple()[:6])
    parts = {name: iter([xml]) for name, xml in _package(list(sheets)).items()}
    parts |= {f"xl/worksheets/sheet{n}.xml": xml for n, xml in enumerate(sheets.values(), 1)}
    with zipfile.ZipFile(file, "w") as archive:
        for name, pieces in parts.items():
            entry = zipfile.ZipInfo(name, when)
            entry.compress_type, entry.create_system = zipfile.ZIP_DEFLATED, 0
            with archive.open(entry, "w") as part:
                part.write(b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n')
                part.writelines(piece.encode() for piece in pieces)


def _problems(dataset: Dataset) -> Iterator[Problem]:
    remedy = "Correct it, or write another format."
    if len(dataset.data) > MAX_ROWS or len(dataset.variables) > MAX_COLUMNS:
        cause = f"A worksheet holds {MAX_ROWS:,} records of {MAX_COLUMNS:,} variables."
        yield Problem(cause, remedy="Write another format.")
    for name, values in dataset.data.items():
        kind = dataset.variables[name].type
        unfit = {}
        if re.search(NOT_XML, name):
            yield Problem(f"The name {name!r} has a control character.", remedy=remedy)
        if kind == "text":
            values = as_plain_text(values)
            unfit["a control character"] = values.str.contains(NOT_XML, na=False)
            unfit[f"over {MAX_CHARACTERS:,} characters"] = values.str.len() > MAX_CHARACTERS
        elif kind in ("date", "datetime"):
            unfit["a date before March 1900"] = values < _FIRST_DAY
        elif kind == "time":
            unfit["a negative time"] = values < np.timedelta64(0, "us")
        if kind in ("datetime", "time"):
            unfit["parts of a millisecond"] = values.notna() & (values != values.dt.floor("ms"))
        yield from infinities(values)
        for what, rows in unfit.items():
            yield from bad_values(values[rows], f"Excel cannot hold {what} in {name}", remedy)


def _package(names: Sequence[str]) -> dict[str, str]:
    def links(*targets: tuple[str, str]) -> str:
        items = "".join(
            f'<Relationship Id="rId{number}" Type="{_LINKS}/{kind}" Target="{target}"/>'
            for number, (kind, target) in enumerate(targets, 1)
        )
        namespace = f"{_SCHEMAS}/package/2006/relationships"
        return f'<Relationships xmlns="{namespace}">{items}</Relationships>'

    titles = [quoteattr(re.sub(r"[^\w -]", "_", name)[:31] or "Data") for name in names]
    files = [f"worksheets/sheet{number}.xml" for number in range(1, len(names) + 1)]
    types = "".join(
        f'<Override PartName="/xl/{file}" ContentType="{_CONTENT}.worksheet+xml"/>'
        for file in files
    )
    sheets = "".join(
        f'<sheet name={title} sheetId="{n}" r:id="rId{n}"/>' for n, title in enumerate(titles, 1)
    )
    return {
        "[Content_Types].xml": (
            f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
            'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            '<Default Extension="xml" ContentType="application/xml"/>'
            f'<Override PartName="/xl/workbook.xml" ContentType="{_CONTENT}.sheet.main+xml"/>'
            f'<Override PartName="/xl/styles.xml" ContentType="{_CONTENT}.styles+xml"/>'
            f"{types}</Types>"
        ),
        "_rels/.rels": links(("officeDocument", "xl/workbook.xml")),
        "xl/workbook.xml": (
            f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}">'
            f"<bookViews><workbookView/></bookViews><sheets>{sheets}</sheets></workbook>"
        ),
        "xl/_rels/workbook.xml.rels": links(
            *(("worksheet", file) for file in files), ("styles", "styles.xml")
        ),
        "xl/styles.xml": _STYLES,
    }


def _sheet(dataset: Dataset) -> Iterator[str]:
    yield f"{SHEET_START}<sheetData>"
    yield f'<row r="1">{"".join(text_cell(name, "header") for name in dataset.variables)}</row>'
    for start in range(0, len(dataset.data), _BATCH_ROWS):
        batch = dataset.data.iloc[start : start + _BATCH_ROWS]
        columns = [_cells(batch[name], v.type).tolist() for name, v in dataset.variables.items()]
        rows = enumerate(zip(*columns, strict=True), start + 2)
        yield "".join(f'<row r="{number}">{"".join(cells)}</row>' for number, cells in rows)
    yield "</sheetData></worksheet>"


def _cells(values: pd.Series, kind: VariableType) -> pd.Series:
    if kind == "text":
        return map_distinct(values, text_cell, TEXT).fillna("<c/>")
    if kind in _STYLE:
        values = (values if kind == "time" else values - _DAY_ZERO) / np.timedelta64(1, "D")
    return map_distinct(values, lambda number: number_cell(number, kind)).fillna("<c/>")


def number_cell(number: float, style: str) -> str:
    return f'<c s="{_STYLE.get(style, 0)}"><v>{spell_number(number)}</v></c>'


def text_cell(text: str, style: str = "text") -> str:
    # Excel reads _x0041_ as the letter A, unless its first underscore is itself escaped.
    text = escape(re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text), {"\r": "&#13;"})
    return f'<c s="{_STYLE[style]}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
