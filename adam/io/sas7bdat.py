"""Read SAS's own datasets, through pyreadstat."""

from pathlib import Path

import numpy as np
import pandas as pd

from adam.columns import as_text
from adam.errors import DataError, Problem
from adam.io.reading import Options, assemble, damaged, note_special_missings
from adam.io.sas import Format, from_sas
from adam.metadata import Dataset, Variable


def read_sas7bdat(path: Path, options: Options) -> Dataset:
    import pyreadstat

    try:
        data, meta = pyreadstat.read_sas7bdat(
            str(path),
            encoding=options.encoding,
            user_missing=True,
            disable_datetime_conversion=True,
        )
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError) as error:
        if isinstance(error, UnicodeError) or any(
            words in str(error) for words in ("encoding", "character set")
        ):
            cause = f"The text cannot be decoded: {error}."
            raise DataError(Problem(cause, remedy="Set `encoding` to the right one.")) from None
        raise damaged("a sas7bdat file", error) from None

    columns, special = [], {}
    for name, values in data.items():
        label = meta.column_names_to_labels.get(name) or ""
        stated = meta.original_variable_types.get(name) or ""
        display = str(Format.parse(stated) or stated)
        if meta.readstat_variable_types[name] == "string":
            length = meta.variable_storage_width[name] or None
            columns.append((Variable(name, label, "text", display, length), as_text(values)))
        else:
            numbers = pd.to_numeric(values, errors="coerce")  # .A arrives as "A"
            special[name] = int((numbers.isna() & values.notna()).sum())
            variable = Variable(name, label, format=display)
            columns.append(from_sas(variable, np.asarray(numbers, np.float64), path))
    note_special_missings(path, special)
    return assemble(path.stem, columns, meta.file_label or "")
