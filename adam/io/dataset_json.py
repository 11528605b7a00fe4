"""CDISC Dataset-JSON 1.1, as one JSON object or as one line per row (NDJSON)."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from adam.errors import DataError, Problem, collecting
from adam.frames.columns import NUMBER, TEXT, as_plain_text, as_text
from adam.io.encodings import read_text
from adam.io.reading import (
    Options,
    assemble,
    bad_values,
    damaged_file_error,
    note,
    note_utc,
    show_rows,
    with_narrowest_type,
)
from adam.io.spelling import (
    EXACT_INTEGERS,
    parse_numbers,
    parse_temporal,
    reads_utc_as_datetime,
    to_text,
    without_utc,
)
from adam.io.writing import infinities
from adam.metadata import Dataset, Variable

_KIND = "Dataset-JSON 1.1"
_TEMPORAL = ("date", "datetime", "time")
_NUMERIC = ("integer", "float", "double", "decimal", "boolean")
_BATCH_ROWS = 20_000


def read_json(path: Path, options: Options) -> Dataset:
    document = _parse(read_text(path, options.encoding))
    rows = document.get("rows", []) if isinstance(document, dict) else []
    return _dataset(document, rows, path, options)


def read_ndjson(path: Path, options: Options) -> Dataset:
    lines = enumerate(read_text(path, options.encoding).split("\n"), 1)
    parsed = [_parse(line, number) for number, line in lines if line.strip()]
    return _dataset(parsed[0] if parsed else None, parsed[1:], path, options)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        [(repeated, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"{repeated!r} is given twice")
    return members


_DECODER = json.JSONDecoder(object_pairs_hook=_unique)


def _parse(text: str, first_line: int = 1) -> Any:
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        place = f"line {first_line + error.lineno - 1}, column {error.colno}"
        raise damaged_file_error(_KIND, error.msg.removesuffix(" at")).within(place) from None
    except RecursionError:
        raise damaged_file_error(_KIND, "it is nested too deeply") from None
    except ValueError as error:
        raise damaged_file_error(_KIND, error) from None


def _dataset(header: Any, rows: Any, path: Path, options: Options) -> Dataset:
    if isinstance(header, dict) and {"clinicalData", "referenceData"} & set(header):
        raise DataError("This is Dataset-JSON 1.0. Export it as version 1.1.")
    items = header.get("columns") if isinstance(header, dict) else None
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise damaged_file_error(_KIND, "it has no list of columns")
    if not isinstance(rows, list) or header.get("records") != len(rows):
        count = len(rows) if isinstance(rows, list) else 0
        raise damaged_file_error(
            _KIND, f"it has {count:,} rows where `records` is {header.get('records')!r}"
        )
    uneven = [i for i, r in enumerate(rows, 1) if not isinstance(r, list) or len(r) != len(items)]
    if uneven:
        raise damaged_file_error(_KIND, f"a row is not a list of {len(items)} values").within(
            show_rows(uneven)
        )

    problems: list[Problem] = []
    columns, keys = [], []
    index = pd.RangeIndex(1, len(rows) + 1)
    for position, item in enumerate(items):
        with collecting(problems):
            name = _member(item, "name", str, "").strip()
            values = pd.Series([row[position] for row in rows], index, object, name)
            columns.append(_column(item, values, path, options))
            if order := _member(item, "keySequence", int, 0):
                keys.append((order, name))
    DataError.raise_any(problems)
    name, label = _member(header, "name", str, path.stem), _member(header, "label", str, "")
    return assemble(name, columns, label, [key for _, key in sorted(keys)])


def _member(item: dict[str, Any], key: str, kind: type, default: Any) -> Any:
    value = item.get(key)
    if value is not None and type(value) is not kind:
        raise damaged_file_error(_KIND, f"`{key}` cannot be {str(value)[:40]!r}")
    return default if value is None else value


def _column(
    item: dict[str, Any], values: pd.Series, path: Path, options: Options
) -> tuple[Variable, pd.Series]:
    name, kind = values.name, _member(item, "dataType", str, "")
    label, display = (_member(item, key, str, "") for key in ("label", "displayFormat"))
    variable = Variable(name, label, format=display)
    if kind in _NUMERIC:
        numbers = _numbers(values, kind, path)
        if kind in ("integer", "boolean"):
            return with_narrowest_type(variable, numbers)
        return replace(variable, type="float"), numbers
    if kind not in ("string", "URI", *_TEMPORAL):
        raise damaged_file_error(_KIND, f"{name} has the unknown dataType {kind!r}")
    _require(values, {str}, kind)
    try:
        text = as_text(values)
    except UnicodeError:
        raise damaged_file_error(_KIND, f"{name} holds half of a Unicode character") from None
    if kind in _TEMPORAL and item.get("targetDataType"):
        clock = without_utc(text) if reads_utc_as_datetime(name, options) else text
        zone = r":\d\d(?:\.\d+)?(?:Z|[+-]\d\d(?::?\d\d)?)$"
        if not as_plain_text(clock).str.contains(zone, na=False).any():
            if not clock.equals(text):
                note_utc(path, name)
            return replace(variable, type=kind), parse_temporal(text, kind)
        note(path, f"{name} has a time zone, so it was kept as ISO 8601 text.")
        return replace(variable, format=""), text
    return replace(variable, length=_member(item, "length", int, None)), text


def _require(values: pd.Series, allowed: set[type], kind: str) -> set[type]:
    """The JSON types in a column, which must be allowed ones or null."""
    found = set(map(type, values.array.to_numpy())) - {type(None)}
    if wrong := found - allowed:
        bad = values[values.map(type).isin(wrong)].map(json.dumps)
        cause = f"{values.name} is declared {kind} but holds"
        raise DataError(*bad_values(bad, cause, "Correct the values or the dataType."))
    return found


def _numbers(values: pd.Series, kind: str, path: Path) -> pd.Series:
    found = _require(values, {bool} if kind == "boolean" else {int, float, str}, kind)
    if int in found:
        long = [type(value) is int and abs(value) > EXACT_INTEGERS for value in values]
        cause = f"{values.name} has more digits than a number holds"
        DataError.raise_any(bad_values(values[long].map(str), cause, "Declare it a string."))
    if str in found:  # a decimal travels as text
        return parse_numbers(values.map(str, na_action="ignore").astype(TEXT), ".", path)
    numbers = values.astype(NUMBER)
    DataError.raise_any(infinities(numbers))
    return numbers


def write_json(dataset: Dataset, file: BinaryIO, created: datetime) -> None:
    file.write(_dump(_header(dataset, created)).removesuffix(b"}") + b',"rows":[')
    for number, rows in enumerate(_batches(dataset)):
        file.write((b",\n" if number else b"\n") + b",\n".join(rows))
    file.write(b"\n]}\n")


def write_ndjson(dataset: Dataset, file: BinaryIO, created: datetime) -> None:
    file.write(_dump(_header(dataset, created)) + b"\n")
    for rows in _batches(dataset):
        file.write(b"\n".join(rows) + b"\n")


_ENCODER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"))


def _dump(value: object) -> bytes:
    return _ENCODER.encode(value).encode()


def _header(dataset: Dataset, created: datetime) -> dict[str, Any]:
    return {
        "datasetJSONCreationDateTime": created.isoformat(timespec="seconds"),
        "datasetJSONVersion": "1.1.0",
        "itemGroupOID": f"IG.{dataset.name}",
        "records": len(dataset.data),
        "name": dataset.name,
        "label": dataset.label,
        "columns": [_item(dataset, variable) for variable in dataset.variables.values()],
    }


def _item(dataset: Dataset, variable: Variable) -> dict[str, Any]:
    name, kind = variable.name, variable.type
    if kind == "integer" and not _whole(dataset.data[name]):
        kind = "float"
    item = {
        "itemOID": f"IT.{dataset.name}.{name}",
        "name": name,
        "label": variable.label,
        "dataType": "string" if kind == "text" else kind,
        "targetDataType": "integer" if kind in _TEMPORAL else None,
        "length": variable.length if kind == "text" else None,
        "displayFormat": variable.display_format or None,
        "keySequence": dataset.keys.index(name) + 1 if name in dataset.keys else None,
    }
    return {key: value for key, value in item.items() if value is not None}


def _whole(numbers: pd.Series) -> bool:
    present = numbers.dropna()
    return bool(((present % 1 == 0) & (present.abs() <= EXACT_INTEGERS)).all())


def _batches(dataset: Dataset) -> Iterator[list[bytes]]:
    problems = []
    for name, values in dataset.data.items():
        problems += infinities(values)
        if dataset.variables[name].type == "time":
            outside = (values < np.timedelta64(0, "D")) | (values >= np.timedelta64(1, "D"))
            cause = f"{name} is not a time of day"
            problems += bad_values(values[outside], cause, "Hold durations as numbers.")
    DataError.raise_any(problems)
    for start in range(0, len(dataset.data), _BATCH_ROWS):
        batch = dataset.data.iloc[start : start + _BATCH_ROWS]
        columns = [_values(batch[name], variable) for name, variable in dataset.variables.items()]
        yield [_dump(row) for row in zip(*columns, strict=True)]


def _values(values: pd.Series, variable: Variable) -> list[Any]:
    if variable.type == "text":
        return list(values.fillna("").tolist())  # as in CDISC's examples
    if variable.type in _TEMPORAL:
        values = to_text(values, variable.type)
    elif variable.type == "integer" and _whole(values):
        values = values.astype("Int64")
    return list(values.astype(object).where(values.notna(), None))
