"""From the rows of a CSV file or a worksheet to a dataset."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from adam.errors import DataError, Problem, SettingProblem
from adam.frames.coded_text import PLAIN_TEXT
from adam.frames.columns import as_text
from adam.io.reading import (
    Options,
    assemble,
    bad_values,
    quotation,
    show_rows,
    warn_of_guess,
)
from adam.metadata import Dataset, Variable

SAMPLE_ROWS = 100
_BATCH_ROWS = 5_000


def read_grid(rows: Iterator[list[str]], path: Path, options: Options, *, ragged: bool) -> Dataset:
    """Text columns under the header row, without empty rows. `ragged` rows may end early."""
    top = list(islice(rows, max(SAMPLE_ROWS, options.header_row or 0)))
    header_row = options.header_row or _find_header(top, path)
    if header_row > len(top) or not _filled(top[header_row - 1]):
        cause = f"Row {header_row} is empty. Set `header_row` to the row with the names."
        raise DataError(SettingProblem(cause, setting="header_row"))
    names = [" ".join(name.replace("\ufeff", "").split()) for name in top[header_row - 1]]
    while not names[-1]:
        names.pop()
    numbers, cells = _body(chain(top[header_row:], rows), header_row + 1, len(names), ragged)

    problems = []
    columns = []
    for position, name in enumerate(names):
        values = pa.chunked_array(
            [batch.take(np.arange(position, len(batch), len(names))) for batch in cells],
            pa.large_string(),
        )
        text = as_text(pd.Series(values, dtype=PLAIN_TEXT))
        if name:
            columns.append((Variable(name), text))
        else:
            problems += bad_values(
                text.set_axis(numbers).dropna(),
                f"Column {position + 1} has no name in row {header_row}, but has values",
                "Name it or remove it, or set `header_row` to the row with the names.",
                "header_row",
            )
    DataError.raise_any(problems)
    dataset = assemble(path.stem, columns)
    if numbers and "USUBJID" in dataset.data and _is_total(dataset.data.iloc[-1]):
        cause = f"Row {numbers[-1]} looks like a row of totals, but was read as a record."
        warn_of_guess(path, cause, "Remove it from the file.")
    return replace(dataset, data=dataset.data.set_axis(pd.Index(numbers, dtype="int64")))


def _is_total(row: pd.Series) -> bool:
    first = str(row.dropna().iloc[0]).strip() if row.notna().any() else ""
    is_subject = pd.notna(row["USUBJID"]) and row["USUBJID"].strip() != first
    return not is_subject and bool(re.fullmatch(r"(?i)(grand )?(total|sum)s?:?", first))


def _filled(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _find_header(top: list[list[str]], path: Path) -> int:
    """The first row that fills over half of the table's width. Those above it are titles."""
    widths = [_filled(row) for row in top]
    if not any(widths):
        raise DataError(f"There are no column names in the first {SAMPLE_ROWS} rows.")
    at = next(i for i, width in enumerate(widths) if 2 * width > max(widths))
    if values := [cell for cell in top[at] if re.fullmatch(r"[\d\s.,:/-]*\d", cell)]:
        raise DataError(
            SettingProblem(
                f"The first full row holds the value {quotation(repr(values[0]))} "
                "where names should be.",
                f"row {at + 1}",
                "Add a row of column names, or set `header_row` to the row that has them.",
                setting="header_row",
            )
        )
    if any(widths[:at]):
        warn_of_guess(
            path,
            f"Row {at + 1} was taken for the column names, and the rows above it for titles.",
            "Set `header_row` to confirm or correct this.",
        )
    return at + 1


def _body(
    rows: Iterator[list[str]], first: int, width: int, ragged: bool
) -> tuple[list[int], list[pa.Array]]:
    """The numbers of the rows that hold anything, and their cells row by row, in batches."""
    numbers, batches, uneven = [], [], []
    cells: list[str] = []
    for number, row in enumerate(rows, first):
        if not "".join(row).strip():
            continue
        if len(row) != width:
            if _filled(row[width:]) or (len(row) < width and not ragged):
                uneven.append(number)
                continue
            row = row[:width] + [""] * (width - len(row))
        numbers.append(number)
        cells += row
        if len(numbers) % _BATCH_ROWS == 0:
            batches.append(pa.array(cells, pa.large_string()))
            cells = []
    if uneven:
        raise DataError(
            Problem(
                f"The cells do not match the {width} column names in row {first - 1}.",
                show_rows(uneven),
                "Look for a column without a name, a note beside or below the table, "
                "a separator outside quotes or a file cut short.",
            )
        )
    return numbers, [*batches, pa.array(cells, pa.large_string())]
