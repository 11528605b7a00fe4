"""Parquet, with labels, formats and lengths in the metadata of its fields."""

import re
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import types

from adam.errors import DataError, Problem, collecting
from adam.frames.coded_text import PLAIN_TEXT
from adam.frames.columns import NUMBER, as_text, has_time_of_day
from adam.io.reading import (
    Options,
    assemble,
    damaged_file_error,
    note,
    note_utc,
    with_narrowest_type,
)
from adam.io.spelling import EXACT_INTEGERS, map_distinct, reads_utc_as_datetime
from adam.metadata import Dataset, Variable

_UTC = re.compile(r"(Etc/)?(UTC|UCT|GMT[+-]?0?|Universal|Zulu)|Z|[+-]00:?00", re.IGNORECASE)
_ARROW_TYPES = {
    "text": pa.string(),
    "integer": pa.float64(),
    "float": pa.float64(),
    "date": pa.date32(),
    "datetime": pa.timestamp("us"),
    "time": pa.duration("us"),  # a SAS time may pass 24 hours
}


def read_parquet(path: Path, options: Options) -> Dataset:
    import pyarrow.parquet as pq

    with path.open("rb") as file:
        try:
            table = pq.ParquetFile(file, page_checksum_verification=True).read()
            table.validate(full=True)
        except (pa.ArrowException, OSError, ValueError) as error:
            raise damaged_file_error("Parquet", error) from None
    problems: list[Problem] = []
    columns = []
    for field, values in zip(table.schema, table.columns, strict=True):
        if field.name.startswith("__index_level_"):  # row numbers that pandas saved
            continue
        with collecting(problems):
            try:
                columns.append(_column(field, values, path, options))
            except (pa.ArrowException, ValueError) as error:
                raise DataError(f"{field.name} cannot be read without loss: {error}.") from None
    DataError.raise_any(problems)
    facts = _facts(table.schema.metadata)
    keys = [key for key in facts.get("keys", "").split(",") if key in table.column_names]
    return assemble(facts.get("name") or path.stem, columns, facts.get("label", ""), keys)


def _facts(metadata: dict[bytes, bytes] | None) -> dict[str, str]:
    return {
        key.decode(errors="replace"): value.decode(errors="replace")
        for key, value in (metadata or {}).items()
    }


def _column(
    field: pa.Field, values: pa.ChunkedArray, path: Path, options: Options
) -> tuple[Variable, pd.Series]:
    facts = _facts(field.metadata)
    variable = Variable(field.name.strip(), facts.get("label", ""), format=facts.get("format", ""))
    if types.is_dictionary(values.type):
        values = values.cast(values.type.value_type)
    kind = values.type
    zone = kind.tz if types.is_timestamp(kind) else None
    if zone and _UTC.fullmatch(zone) and reads_utc_as_datetime(variable.name, options):
        note_utc(path, variable.name)
    elif zone:
        note(
            path, f"{field.name} has a time zone, so it was read as ISO 8601 text with its offset."
        )
        return variable, map_distinct(values.to_pandas(), lambda time: time.isoformat())
    if types.is_timestamp(kind) or types.is_date(kind):
        moments = values.cast(pa.timestamp("us")).to_pandas()
        # pandas has no type for dates, and saves them as timestamps at midnight.
        named = options.infer_types and "type" not in facts and variable.name.upper().endswith("DT")
        is_date = types.is_date(kind) or (named and not has_time_of_day(moments).any())
        return replace(variable, type="date" if is_date else "datetime"), moments
    if types.is_time(kind) or types.is_duration(kind):
        if types.is_time(kind):
            values = values.cast(pa.time64("us")).cast(pa.int64())
        return replace(variable, type="time"), values.cast(pa.duration("us")).to_pandas()
    if _has_long_integers(values):
        note(path, f"{field.name} has more digits than a number holds, so it was read as text.")
    elif types.is_integer(kind) or types.is_boolean(kind) or kind == pa.float64():
        return _numbers(variable, values, facts)
    elif types.is_decimal(kind) or types.is_floating(kind):
        # Through their digits, so that a 32-bit 0.1 does not become 0.10000000149.
        return _numbers(variable, values.cast(pa.string()), facts)
    elif types.is_nested(kind):
        raise DataError(f"{field.name} holds {kind}, not single values. Flatten or drop it.")
    if facts.get("length", "").isdecimal():
        variable = replace(variable, length=int(facts["length"]) or None)
    return variable, as_text(pd.Series(values.cast(pa.large_string()), dtype=PLAIN_TEXT))


def _has_long_integers(values: pa.ChunkedArray) -> bool:
    if not (types.is_integer(values.type) or types.is_decimal(values.type)):
        return False
    return any(abs(end or 0) > EXACT_INTEGERS for end in pc.min_max(values).as_py().values())


def _numbers(
    variable: Variable, values: pa.ChunkedArray, facts: dict[str, str]
) -> tuple[Variable, pd.Series]:
    numbers = values.cast(pa.float64()).to_pandas().astype(NUMBER)
    if facts.get("type") == "float":
        return replace(variable, type="float"), numbers
    return with_narrowest_type(variable, numbers)


def write_parquet(dataset: Dataset, file: BinaryIO, created: datetime) -> None:
    import pyarrow.parquet as pq

    fields, arrays = [], []
    for name, variable in dataset.variables.items():
        kind = _ARROW_TYPES[variable.type]
        facts = {
            "label": variable.label,
            "type": variable.type,
            "format": variable.format,
            "length": str(variable.length or ""),
        }
        fields.append(pa.field(name, kind, metadata={k: v for k, v in facts.items() if v}))
        arrays.append(pa.array(dataset.data[name], from_pandas=True).cast(kind, safe=False))
    facts = {"name": dataset.name, "label": dataset.label, "keys": ",".join(dataset.keys)}
    table = pa.table(arrays, schema=pa.schema(fields, facts))
    pq.write_table(table.combine_chunks(), file, write_page_checksum=True)
