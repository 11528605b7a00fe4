"""CSV: read as people and spreadsheets save it, written as RFC 4180 in UTF-8."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import BinaryIO

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from adam.errors import DataError, Problem
from adam.frames.columns import TEXT, as_plain_text
from adam.frames.keys import by_value
from adam.io.encodings import read_text
from adam.io.grid import SAMPLE_ROWS, read_grid
from adam.io.inference import infer_types
from adam.io.reading import Options, note, quotation, warn_of_guess
from adam.io.spelling import PERHAPS_GROUPED, to_text
from adam.io.writing import infinities
from adam.metadata import Dataset

_SEPARATORS = ",;\t|"
_SAMPLE_CHARACTERS = 2**18
_BATCH_ROWS = 50_000
# What a spreadsheet would run. Results such as +, ++ and -1.5 are left alone.
_FORMULA = r"'*\s*(=.|[-+@].*[A-DF-Za-df-z(])"


def read_csv(path: Path, options: Options) -> Dataset:
    text = read_text(path, options.encoding)
    if stated := re.match(r'"?sep=(.)"?(?=[\r\n])', text):  # Excel's own hint
        separator, text = stated[1], text[stated.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _fit(text[:_SAMPLE_CHARACTERS], mark))
    dataset = read_grid(_rows(text, separator), path, options, ragged=False)
    if separator == ";" and options.decimal is None:
        _warn_of_grouping(text, path)
    if "'" in text:
        data = dataset.data
        dataset = replace(dataset, data=data.assign(**{n: _unguarded(data[n]) for n in data}))
    if not options.infer_types:
        return dataset
    # Between commas, "1,2" is more likely a list than a number.
    return infer_types(dataset, path, options.decimal or ("." if separator == "," else None))


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    lines = (line[0] for line in re.finditer(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    number = 0
    try:
        for row in reader:
            number += 1
            yield row
    except csv.Error as error:
        raise DataError(
            Problem(
                f"The quotes do not pair up, or a cell is too long ({error}).",
                f"row {number + 1}",
                'Put quotes around the whole cell, and double any " inside it.',
            )
        ) from None


def _fit(sample: str, separator: str) -> tuple[int, int]:
    """How many rows this separator splits into the same number of cells, and that number."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        reader = csv.reader(
            io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True
        )
        for row in islice(reader, SAMPLE_ROWS):
            widths[len(row)] += 1
    return max(((rows, width) for width, rows in widths.items() if width > 1), default=(0, 0))


def _warn_of_grouping(text: str, path: Path) -> None:
    """Semicolons come from countries in which 1.200 is twelve hundred."""
    pointed = set(re.findall(r'(?<=[;\n])"?-?(\d+\.\d+)"?(?=[;\r\n]|\Z)', text))
    if pointed and all(re.fullmatch(PERHAPS_GROUPED, number) for number in pointed):
        warn_of_guess(
            path,
            f"The point in {quotation(min(pointed))} was taken to mark decimals, not thousands.",
            "Set `decimal` to '.' to confirm this, or remove the separators of thousands.",
        )


def _unguarded(text: pd.Series) -> pd.Series:
    guarded = by_value(text, lambda each: each.str.match(f"'{_FORMULA}", na=False))
    return text.mask(guarded, as_plain_text(text).str[1:]) if guarded.any() else text


def write_csv(dataset: Dataset, file: BinaryIO, created: datetime) -> None:
    DataError.raise_any(p for _, values in dataset.data.items() for p in infinities(values))
    names = pd.Series(list(dataset.variables), dtype=TEXT, name="the header")
    file.write((",".join(_quoted(_guarded(names, dataset))) + "\r\n").encode())
    columns = [
        _quoted(_guarded(dataset.data[name], dataset))
        if variable.type == "text"
        else to_text(dataset.data[name], variable.type)
        for name, variable in dataset.variables.items()
    ]
    for start in range(0, len(dataset.data), _BATCH_ROWS):
        cells = [pa.array(c.iloc[start : start + _BATCH_ROWS].fillna("")) for c in columns]
        lines = pc.binary_join_element_wise(*cells, pa.scalar(",", pa.large_string()))
        file.write(("\r\n".join(lines.to_pylist()) + "\r\n").encode())


def _guarded(text: pd.Series, dataset: Dataset) -> pd.Series:
    formulas = by_value(text, lambda each: each.str.match(_FORMULA, na=False))
    if not formulas.any():
        return text
    note(
        dataset.name,
        f"A spreadsheet would run {formulas.sum():,} of the values in {text.name} as formulas, so "
        "the CSV file has an apostrophe before them. Other formats keep such text as it is.",
    )
    return text.mask(formulas, "'" + text)


def _quoted(text: pd.Series) -> pd.Series:
    return by_value(text, _quoted_where_needed)


def _quoted_where_needed(text: pd.Series) -> pd.Series:
    needed = text.str.contains(r'^\s|[",;|\t\r\n]', na=False)
    return text.mask(needed, '"' + text.str.replace('"', '""') + '"') if needed.any() else text
