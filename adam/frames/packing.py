"""A dataset at rest: each column as its distinct values, and a small code for each record.

That takes about a quarter of the memory, and passes quickly from one process to another.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from adam.frames.arrays import Array, Encoded, first_seen, in_fewest_bytes, looked_up
from adam.frames.coded_text import CodedText, as_coded_text, is_text


@dataclass(frozen=True, eq=False)
class CodedNumbers:
    """Numbers, dates or times."""

    values: Array
    """The missing value, then the others as they first appear."""
    codes: Array
    """Each record's place in `values`."""


Packed = Mapping[str, CodedText | CodedNumbers]


def pack(data: pd.DataFrame) -> Packed:
    """Of columns in normal form."""
    return {
        name: as_coded_text(column) if is_text(column) else _coded_numbers(column.to_numpy())
        for name, column in data.items()
    }


def _coded_numbers(numbers: Array) -> CodedNumbers:
    encoded = Encoded(numbers)
    codes, values = pd.factorize(encoded.distinct)
    missing = np.array(["nan" if values.dtype.kind == "f" else "NaT"]).astype(values.dtype)
    return CodedNumbers(np.append(missing, values), encoded.spread(in_fewest_bytes(codes + 1)))


def unpack(columns: Packed, names: Collection[str] | None = None) -> pd.DataFrame:
    """All the columns, or those named."""
    arrays = {
        name: each.copy() if isinstance(each, CodedText) else looked_up(each.values, each.codes)
        for name, each in columns.items()
        if names is None or name in names
    }
    return pd.DataFrame(arrays, copy=False)


def distinct_values(values: Any) -> Any:
    """Those of a column or its array that are not missing, in an array, as they first appear."""
    found = (
        values.unique()
        if values.dtype.kind not in "fmM"
        else pd.unique(first_seen(np.asarray(values)))
    )
    found = found[~pd.isna(found)]
    return as_coded_text(found) if is_text(found) else np.asarray(found)
