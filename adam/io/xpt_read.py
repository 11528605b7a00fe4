"""Read SAS transport files of versions 5 and 8."""

import os
import re
import struct
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from adam.errors import DataError, Problem
from adam.io.encodings import choose_encoding, decode
from adam.io.reading import Options, assemble, damaged_file_error, note_special_missings
from adam.io.sas import Format, from_sas
from adam.io.xpt_columns import Numbers, Texts
from adam.io.xpt_layout import CHARACTER, NAMESTR, NUMERIC, PADDING, RECORD, header_start
from adam.metadata import Dataset, Variable

_KIND = "a SAS transport file"
_BLOCK_BYTES = 2**23
_THREADS = 2
_MEMBER_STARTS = [header_start(name)[:26] for name in ("MEMBER", "MEMBV8")]


@dataclass
class _Field:
    name: bytes
    label: bytes
    format: Format
    is_text: bool
    length: int


class _Records:
    """The header records, read in order."""

    def __init__(self, file: BinaryIO) -> None:
        self.file = file

    def take(self, size: int = RECORD) -> bytes:
        if len(raw := self.file.read(size)) < size:
            raise damaged_file_error(_KIND, "it ends inside its header")
        return raw

    def comes(self, name: str) -> bool:
        at = self.file.seek(-self.file.tell() % RECORD, os.SEEK_CUR)
        found = self.file.read(RECORD).startswith(header_start(name))
        self.file.seek(at)
        return found

    def header(self, name: str) -> bytes:
        """The 32 bytes that follow the header's name."""
        if not self.comes(name):
            raise damaged_file_error(_KIND, f"its {name} header is missing")
        return self.take()[48:]


def read_xpt(path: Path, options: Options) -> Dataset:
    with path.open("rb") as file:
        name, label, fields, read = _read(path, file)
    every_text = [name, label, *(text for f in fields for text in (f.name, f.label))]
    every_text += [text for each in read if isinstance(each, Texts) for text in each.distinct]
    encoding = options.encoding or choose_encoding(every_text, path)

    columns, special = [], {}
    for field, column in zip(fields, read, strict=True):
        title = decode(field.name, encoding).strip()
        length = field.length if field.is_text else None
        variable = Variable(title, decode(field.label, encoding), "text", str(field.format), length)
        if isinstance(column, Texts):
            columns.append((variable, pd.Series(column.decoded(encoding), copy=False)))
        else:
            special[title] = sum(column.special)
            columns.append(from_sas(variable, column.values, path))
    note_special_missings(path, special)
    return assemble(decode(name, encoding) or path.stem, columns, decode(label, encoding))


def _read(path: Path, file: BinaryIO) -> tuple[bytes, bytes, list[_Field], list[Texts | Numbers]]:
    """The dataset's name, label, variables and columns."""
    if file.read(RECORD).startswith((b"**COMPRESSED**", b"LIB CONTROL")):
        raise DataError(
            Problem(
                "This is a CPORT file, which only SAS can open.",
                remedy="Restore it with PROC CIMPORT and write it with the XPORT engine.",
            )
        )
    file.seek(0)
    records = _Records(file)
    version8 = records.comes("LIBV8")
    name, label, fields = _member(records, version8)
    stated = _stated_rows(records.header("OBSV8" if version8 else "OBS"), version8)
    width, start = sum(field.length for field in fields), file.tell()
    if (size := file.seek(0, os.SEEK_END)) % RECORD:
        raise damaged_file_error(_KIND, f"its {size:,} bytes are not whole records of {RECORD}")
    # A block has whole records and whole rows.
    step = max(_BLOCK_BYTES // width // RECORD, 8) * RECORD * width
    blocks = range(start, size, step)
    try:
        count = _row_count(file, start, size, width, stated)
    except DataError:
        for at in blocks:
            _block(path, at, min(step, size - at))  # a second dataset is the better explanation
        raise
    columns = [Texts(field.length) if field.is_text else Numbers(count) for field in fields]
    # Not the header's positions: SAS's %loc2xpt states those that the variables had in SAS.
    ends = list(accumulate(field.length for field in fields))

    def gather(at: int) -> None:
        first, block = (at - start) // width, _block(path, at, min(step, size - at))
        rows = block[: max(min(count - first, len(block) // width), 0) * width].reshape(-1, width)
        for field, end, column in zip(fields, ends, columns, strict=True):
            column.add(first, rows[:, end - field.length : end])

    with ThreadPoolExecutor(_THREADS) as threads:
        list((threads.map if len(blocks) > _THREADS else map)(gather, blocks))
    return name, label, fields, columns


def _member(records: _Records, version8: bool) -> tuple[bytes, bytes, list[_Field]]:
    """The dataset's name, label and variables."""
    records.header("LIBV8" if version8 else "LIBRARY")
    records.take(2 * RECORD)
    size = _count(records.header("MEMBV8" if version8 else "MEMBER")[26:30])
    records.header("DSCPTV8" if version8 else "DSCRPTR")
    name = records.take()[8 : 40 if version8 else 16].rstrip(PADDING)
    label = records.take()[32:72].rstrip(PADDING)
    count = _count(records.header("NAMSTV8" if version8 else "NAMESTR")[:10])
    if size not in (136, 140) or count == 0:  # 136 on VAX/VMS
        raise damaged_file_error(_KIND, "it describes no variables")
    fields = [_field(records.take(size), version8) for _ in range(count)]
    for section, parts in (("LABELV8", 2), ("LABELV9", 4)):
        if version8 and records.comes(section):
            _long_labels(records, _count(records.header(section)), parts, fields)
    return name, label, fields


def _count(digits: bytes) -> int:
    if not (match := re.match(rb" *(\d+)", digits)):
        raise damaged_file_error(_KIND, "a count in its header is not a number")
    return int(match[1])


def _field(namestr: bytes, version8: bool) -> _Field:
    kind, length, _, name, label, form, width, decimals, _, _ = NAMESTR.unpack_from(namestr)
    if not ((kind == CHARACTER and length > 0) or (kind == NUMERIC and 2 <= length <= 8)):
        raise damaged_file_error(_KIND, "a variable has an impossible type or length")
    if version8:
        name = namestr[88:120].rstrip(PADDING) or name
    display = Format(form.rstrip(PADDING).decode("latin-1").upper(), width, decimals)
    return _Field(name.rstrip(PADDING), label.rstrip(PADDING), display, kind == CHARACTER, length)


def _long_labels(records: _Records, count: int, parts: int, fields: list[_Field]) -> None:
    """Entries of a variable's number, then its name, label and perhaps format and informat."""
    for _ in range(count):
        number, *sizes = struct.unpack(f">{parts + 1}H", records.take(2 * parts + 2))
        _, label, *formats = (records.take(size).rstrip(PADDING) for size in sizes)
        if not 1 <= number <= len(fields):
            raise damaged_file_error(_KIND, "a long label belongs to no variable")
        field = fields[number - 1]
        field.label = label or field.label
        if formats and formats[0] and (long := Format.parse(formats[0].decode("latin-1"))):
            field.format = long if long.width else field.format._replace(name=long.name)


def _stated_rows(digits: bytes, version8: bool) -> int | None:
    """Version 8 has room for a row count, which not every writer fills."""
    match = re.match(rb" *(\d{1,15})", digits) if version8 else None
    return (int(match[1]) or None) if match else None


def _row_count(file: BinaryIO, start: int, size: int, width: int, stated: int | None) -> int:
    count, left = divmod(size - start, width)
    file.seek(max(size - RECORD, start))
    last = file.read(RECORD)
    if left >= RECORD or last[len(last) - left :].strip(PADDING):
        raise damaged_file_error(_KIND, f"it ends inside row {count + 1:,}")
    # Blanks fill the last record, and look like rows if rows are shorter than a record.
    while count > (stated or 0) and left + width < RECORD and not last[-left - width :].strip(b" "):
        count, left = count - 1, left + width
    if stated is not None and count != stated:
        raise damaged_file_error(_KIND, f"it has {count:,} rows where its header says {stated:,}")
    return count


def _block(path: Path, start: int, size: int) -> NDArray[np.uint8]:
    """Some whole records of the body."""
    block = np.fromfile(path, np.uint8, size, offset=start)
    if len(block) < size:
        raise damaged_file_error(_KIND, "it shrank while it was read")
    records = block.reshape(-1, RECORD)
    likely = records[records[:, :8].view("u8")[:, 0] == np.frombuffer(b"HEADER R", "u8")]
    if len(likely) and np.isin(likely.view(f"S{RECORD}").astype("S26"), _MEMBER_STARTS).any():
        raise DataError("The file holds several datasets. Export each to a file of its own.")
    return block
