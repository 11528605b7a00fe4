"""What every writer shares: a dataset whose columns are what its metadata say."""

from dataclasses import replace

import numpy as np
import pandas as pd

from adam.errors import DataError, Problem, collecting
from adam.frames.columns import DTYPES, compact, has_time_of_day, infer_type, is_text, normalise
from adam.io.reading import assemble, bad_values, check_names
from adam.metadata import Dataset, Variable


def check_for_writing(dataset: Dataset) -> tuple[Dataset, list[Problem]]:
    """The dataset with its rows numbered, and the problems that no format accepts.

    The dataset is consistent even then, so that a writer can add the problems of its own.
    """
    check_names([str(name) for name in dataset.data.columns])
    problems: list[Problem] = []
    columns = []
    for name, values in dataset.data.items():
        with collecting(problems):
            values = values.set_axis(pd.RangeIndex(1, len(values) + 1))
            values = compact(values) if is_text(values) else normalise(values)
            variable = dataset.variables.get(name) or Variable(name, type=infer_type(values))
            variable = replace(variable, name=str(name))
            if values.dtype != DTYPES[variable.type]:
                values = _empty(variable, values)
            if variable.type == "date":
                problems += bad_values(
                    values[has_time_of_day(values)],
                    f"{name} is a date but has a time of day",
                    "Drop the time, or make it a datetime.",
                )
            if variable.type in ("date", "datetime"):
                problems += bad_values(
                    values[(values < np.datetime64("0001")) | (values >= np.datetime64("10000"))],
                    f"{name} is outside the years 1 to 9999",
                    "Correct the dates.",
                )
            columns.append((variable, values))
    if not columns:
        DataError.raise_any(problems)
    numbered = assemble(dataset.name, columns)
    return replace(dataset, data=numbered.data, variables=numbered.variables), problems


def _empty(variable: Variable, values: pd.Series) -> pd.Series:
    """A column with no values can take any type."""
    if values.notna().any():
        raise DataError(
            Problem(
                f"{variable.name} is declared {variable.type} but is {infer_type(values)}.",
                remedy="Convert the values or correct the type.",
            )
        )
    return pd.Series(index=values.index, dtype=DTYPES[variable.type])


def infinities(values: pd.Series) -> list[Problem]:
    if values.dtype.kind != "f":
        return []
    remedy = "Look for a division by zero, and set its result to missing."
    return bad_values(values[np.isinf(values)], f"{values.name} is infinite", remedy)
