"""Write SAS transport files of version 5. What the format cannot hold is an error."""

import re
from dataclasses import dataclass
from datetime import datetime
from typing import BinaryIO

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from numpy.typing import NDArray

from adam.errors import DataError, Problem
from adam.frames.arrays import Array
from adam.frames.coded_text import as_coded_text
from adam.io import xpt_layout as layout
from adam.io.reading import bad_values
from adam.io.sas import Format, loses_microseconds, to_sas
from adam.io.writing import infinities
from adam.io.xpt_layout import BLANK, RECORD
from adam.metadata import Dataset, Variable, VariableType

MAX_LABEL = 40
MAX_TEXT = 200
MAX_VARIABLES = 9999
_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]{0,7}")
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_BLOCK_BYTES = 2**22  # rows are laid out in blocks that fit the processor's cache


@dataclass(frozen=True)
class _Texts:
    """The distinct values encoded, and which of them each row has."""

    cells: NDArray[np.void]
    codes: Array

    @property
    def width(self) -> int:
        return self.cells.itemsize

    def rows(self, start: int, stop: int) -> NDArray[np.void]:
        return self.cells.take(self.codes[start:stop])


@dataclass(frozen=True)
class _Numbers:
    values: Array
    type: VariableType
    width = 8

    def rows(self, start: int, stop: int) -> NDArray[np.void]:
        return layout.to_ibm(to_sas(self.values[start:stop], self.type)).astype(">u8").view("V8")


def write_xpt(dataset: Dataset, file: BinaryIO, created: datetime) -> None:
    problems = _naming(dataset.name, dataset.label, f"the dataset {dataset.name}")
    if len(dataset.variables) > MAX_VARIABLES:
        problems.append(Problem(f"XPT holds at most {MAX_VARIABLES:,} variables. Drop some."))
    columns = []
    for name, variable in dataset.variables.items():
        problems += _naming(name, variable.label, name) + _formatting(variable)
        encode = _text if variable.type == "text" else _numbers
        columns.append(encode(variable, dataset.data[name], problems))
    count = len(dataset.data)
    if count and not any(c.rows(count - 1, count).tobytes().strip(b" ") for c in columns):
        problems.append(
            Problem(
                "The last row is all blanks, which readers take for padding and drop.",
                f"row {count}",
                "Remove the row, or add a numeric variable.",
            )
        )
    DataError.raise_any(problems)

    row = np.dtype([("", f"V{column.width}") for column in columns])
    file.write(_header(dataset, [column.width for column in columns], created))
    step = max(_BLOCK_BYTES // row.itemsize, 256)
    buffer = np.empty(min(step, count), row)
    for start in range(0, count, step):
        block = buffer[: count - start]
        for field, column in zip(row.names or (), columns, strict=True):
            block[field] = column.rows(start, start + step)
        file.write(block.view(np.uint8).data)
    file.write(b" " * (-count * row.itemsize % RECORD))


def _naming(name: str, label: str, owner: str) -> list[Problem]:
    problems = []
    if not _NAME.fullmatch(name):
        problems.append(
            Problem(
                f"XPT cannot hold the name {name!r}.",
                remedy="Use at most 8 letters, digits or underscores, and no digit first.",
            )
        )
    if (size := len(label.encode())) > MAX_LABEL:
        cause = f"The label of {owner} takes {size} bytes, and XPT holds {MAX_LABEL}: {label!r}."
        problems.append(Problem(cause, remedy="Shorten it."))
    if re.search(r"[\x00-\x1f]", label):
        cause = f"The label of {owner} has a control character: {label!r}."
        problems.append(Problem(cause, remedy="Remove it."))
    return problems


def _formatting(variable: Variable) -> list[Problem]:
    display = Format.parse(variable.display_format)
    if display is None or len(display.name) > 8 or max(display.width, display.decimals) >= 2**15:
        cause = "is not a SAS format with a name of at most 8 characters"
    elif any(display) and display.name.startswith("$") != (variable.type == "text"):
        cause = f"is not one for {variable.type} values"
    elif variable.type in ("date", "datetime", "time") and display.temporal_type != variable.type:
        cause = f"is not a {variable.type} format, so readers would misread the values"
    else:
        return []
    return [
        Problem(
            f"The format {variable.display_format!r} of {variable.name} {cause}.",
            remedy="Use one such as 8.2, $12., DATE9., DATETIME20. or TIME8.",
        )
    ]


def _text(variable: Variable, values: pd.Series, problems: list[Problem]) -> _Texts:
    name, stated = variable.name, variable.length
    text = as_coded_text(values).pruned()
    codes, distinct = text.codes, pc.ascii_rtrim(text.terms.fill_null(""), " ")
    sizes = pc.binary_length(distinct).to_numpy()
    if stated is not None and not 1 <= stated <= MAX_TEXT:
        cause = f"{name} has the length {stated}, and XPT holds 1 to {MAX_TEXT} bytes."
        problems.append(Problem(cause, remedy="State another length, or none."))
        stated = None
    size, limit = int(sizes.max(initial=1)), stated or MAX_TEXT
    if size > limit:
        problems += bad_values(
            values[sizes[codes] > limit],
            f"{name} takes up to {size} bytes, and "
            + (f"its length is {limit}" if stated else f"XPT holds {limit}"),
            "Raise the length."
            if size <= MAX_TEXT
            else "Split the text over several variables, as the step add_text_parts does.",
        )
        return _Texts(np.full(len(sizes), b"?", "V1"), codes)
    width = stated or size
    offsets = np.frombuffer(distinct.buffers()[1], np.int64, len(sizes) + 1)
    content = np.frombuffer(distinct.buffers()[2] or b"", np.uint8)[offsets[0] : offsets[-1]]
    cells = np.full((len(sizes), width), BLANK, np.uint8)
    cells[np.arange(width) < sizes[:, None]] = content
    if not content.all():
        problems += bad_values(
            values[(cells.min(axis=1) == 0)[codes]],
            f"{name} holds a zero byte, at which readers cut text",
            "Remove it.",
        )
    return _Texts(cells.view(f"V{width}").ravel(), codes)


def _numbers(variable: Variable, values: pd.Series, problems: list[Problem]) -> _Numbers:
    column = _Numbers(values.to_numpy(), variable.type)
    if variable.type in ("date", "time"):  # every such value is in range
        return column
    numbers = to_sas(values, variable.type)
    size = np.abs(numbers)
    unfit = (size >= layout.IBM_LIMIT) | ((size < layout.IBM_SMALLEST) & (size > 0))
    if unfit.any():
        problems += infinities(values) + bad_values(
            values[unfit & np.isfinite(size)],
            f"{variable.name} is outside the range of XPT numbers, 5.4e-79 to 7.2e75 in size",
            "Round or rescale it.",
        )
    if variable.type == "datetime":
        problems += bad_values(
            values[loses_microseconds(values, numbers)],
            f"{variable.name} has more digits than a SAS datetime holds",
            "Round it to the second.",
        )
    return column


def _header(dataset: Dataset, lengths: list[int], created: datetime) -> bytes:
    def marker(name: str, digits: str = "") -> bytes:
        return layout.header_start(name) + f"{digits:0<30}  ".encode()

    when = f"{created:%d}{_MONTHS[created.month - 1]}{created:%y:%H:%M:%S}"
    system = f"{'9.4':8}{'adamkit':8}{'':24}{when}"  # readers expect a SAS release here
    records = [
        marker("LIBRARY"),
        f"SAS     SAS     SASLIB  {system}".encode(),
        when.encode(),
        marker("MEMBER", f"{160:020}{layout.NAMESTR_SIZE:010}"),
        marker("DSCRPTR"),
        f"SAS     {dataset.name.upper():8}SASDATA {system}".encode(),
        f"{when:32}{dataset.label}".encode(),
        marker("NAMESTR", f"{len(lengths):010}"),
        _namestrs(list(dataset.variables.values()), lengths),
        marker("OBS"),
    ]
    return b"".join(record + b" " * (-len(record) % RECORD) for record in records)


def _namestrs(variables: list[Variable], lengths: list[int]) -> bytes:
    namestrs, position = [], 0
    for number, (variable, length) in enumerate(zip(variables, lengths, strict=True), 1):
        display = Format.parse(variable.display_format) or Format()
        namestr = layout.NAMESTR.pack(
            layout.CHARACTER if variable.type == "text" else layout.NUMERIC,
            length,
            number,
            variable.name.encode().ljust(8),
            variable.label.encode().ljust(MAX_LABEL),
            display.name.encode().ljust(8),
            display.width,
            display.decimals,
            b" " * 8,
            position,
        )
        namestrs.append(namestr.ljust(layout.NAMESTR_SIZE, b"\0"))
        position += length
    return b"".join(namestrs)
