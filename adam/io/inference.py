"""The types of a CSV file's or a worksheet's columns, told from their names and values."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import pandas as pd

from adam.errors import DataError
from adam.frames.columns import as_plain_text
from adam.io.reading import (
    DecimalMark,
    assemble,
    note_utc,
    show_rows,
    show_values,
    warn_of_guess,
    with_narrowest_type,
)
from adam.io.spelling import (
    SAS_MISSING,
    TEXT_NAMES,
    decimal_mark,
    parse_numbers,
    parse_temporal,
    temporal_or_missing,
    without_utc,
)
from adam.metadata import Dataset, VariableType
from adam.standards import standard_variable
from adam.warning import warn

# Nothing that a number would lose: no leading zero or plus, no 16th digit, no code such as 1E5.
_PLAIN_NUMBER = (
    rf"{SAS_MISSING}|[-−]?((0|[1-9][0-9]{{0,14}})([.,][0-9]+)?|[.,][0-9]+)([eE][+-][0-9]{{1,3}})?"
)
_FIRST_SERIAL = 10_000
_CODE = r"0[0-9]+|[0-9]{16,}"
_NO_VALUE = r"(?i)N/?A|NaN|null|none|#N/A|-+"
_ADAM_ENDINGS: dict[str, VariableType] = {"DT": "date", "DTM": "datetime", "TM": "time"}


def infer_types(
    dataset: Dataset, path: Path, decimal: DecimalMark | None, keep: Collection[str] = ()
) -> Dataset:
    """Convert the columns of plain numbers, and those named and written as ADaM dates are."""
    open_names = [
        name
        for name, text in dataset.data.items()
        if name not in keep and not TEXT_NAMES.fullmatch(name.upper()) and text.notna().any()
    ]
    numeric = [name for name in open_names if _all_numbers(dataset.data[name], decimal)]
    decimal = decimal or decimal_mark(dataset.data[name] for name in numeric)
    columns = {name: (dataset.variables[name], text) for name, text in dataset.data.items()}
    for name in open_names:
        variable, text = columns[name]
        kind = next((k for end, k in _ADAM_ENDINGS.items() if name.upper().endswith(end)), None)
        try:
            if name in numeric:
                columns[name] = with_narrowest_type(variable, parse_numbers(text, decimal, path))
                if kind in ("date", "datetime") and is_standard_number(name):
                    _warn_of_serial_dates(columns[name][1], kind, path)
            elif kind:
                columns[name] = replace(variable, type=kind), parse_temporal(text, kind)
                if without_utc(text) is not text:
                    note_utc(path, name)
            else:
                _warn_of_stray_text(text, decimal, path)
        except DataError:
            if kind:
                _warn_of_stray_dates(text, kind, path)
    inferred = assemble(dataset.name, list(columns.values()))
    return replace(inferred, data=inferred.data.set_axis(dataset.data.index))


def is_standard_number(name: str) -> bool:
    standard = standard_variable(name.upper())
    return standard is not None and standard.type != "text"


def _all_numbers(text: pd.Series, decimal: DecimalMark | None) -> bool:
    return bool(_are_numbers(text.drop_duplicates().dropna(), decimal).all())


def _are_numbers(text: pd.Series, decimal: DecimalMark | None) -> pd.Series:
    pattern = _PLAIN_NUMBER.replace("[.,]", f"[{decimal}]") if decimal else _PLAIN_NUMBER
    return as_plain_text(text).str.strip().str.fullmatch(f"({pattern})")


def _warn_of_stray_text(text: pd.Series, decimal: DecimalMark, path: Path) -> None:
    """Of a column that is meant to hold numbers, by its name or by most of its values."""
    name, filled = str(text.name), text.dropna()
    distinct = filled.drop_duplicates()
    others = distinct[~_are_numbers(distinct, decimal)]
    strays = filled[filled.isin(others)]
    if not is_standard_number(name):
        numbers = len(filled) - len(strays)
        words = strays[~as_plain_text(strays).str.strip().str.fullmatch(_NO_VALUE)]
        if standard_variable(name.upper()) or not numbers or numbers < len(words):
            return
        if as_plain_text(others).str.strip().str.fullmatch(_CODE).any():
            return
    remedy = (
        "If it is numeric, write plain numbers, without units or separators of thousands, "
        "and leave a missing value empty."
    )
    _warn_stays_text(strays, "a plain number", remedy, path)


def _warn_of_stray_dates(text: pd.Series, kind: VariableType, path: Path) -> None:
    moments = temporal_or_missing(without_utc(text), kind)
    if moments.notna().any() or is_standard_number(str(text.name)):
        strays = text[moments.isna() & text.notna() & (text != ".")]
        remedy = f"If it is a {kind}, write each value in full in ISO 8601, or leave it empty."
        _warn_stays_text(strays, f"a complete {kind} without a time zone", remedy, path)


def _warn_of_serial_dates(numbers: pd.Series, kind: VariableType, path: Path) -> None:
    """Smaller numbers are days since an event, which some studies have in place of dates."""
    if (numbers > _FIRST_SERIAL).any():
        warn_of_guess(
            path,
            f"{numbers.name} is named as a {kind} but was read as plain numbers, since Excel and "
            "SAS count from different days.",
            "Export it in ISO 8601, or with a date format.",
        )


def _warn_stays_text(strays: pd.Series, wanted: str, remedy: str, path: Path) -> None:
    if len(strays):
        warn(
            "numbers-as-text",
            f"{path}, {show_rows(strays.index)}: {strays.name} stays text, because not every "
            f"value is {wanted}: {show_values(strays)}.",
            remedy,
            variables=[str(strays.name)],
        )
