"""Warnings of a step that treats the records of several parameters as one series."""

from collections.abc import Sequence

import pandas as pd

from adam.derive.phrases import in_words
from adam.errors import some
from adam.frames.keys import distinct_records, positions_in, repeats
from adam.warning import warn


def warn_of_pooled_groups(records: pd.DataFrame, by: Sequence[str], written: str) -> None:
    """For a step that chooses one of these records in each group."""
    if "PARAMCD" not in records or "PARAMCD" in by or not by:
        return
    series = distinct_records(records, [*by, "PARAMCD"])
    pooled = series[repeats(series, by)]
    codes = sorted(pooled["PARAMCD"].dropna().unique())
    warn(
        "parameters-pooled",
        f"One record is chosen for each {in_words(by)} from several parameters: {some(codes)}.",
        "Add PARAMCD to `by`, or choose one parameter with `where`.",
        records=records[positions_in(pooled, records, by) >= 0],
        variables=[written, "PARAMCD"],
        values=codes,
    )


def warn_of_pooled_values(records: pd.DataFrame, name: str, cause: str) -> None:
    """For a step that reads one quantity from these records, where `name` says what each holds."""
    values = sorted(records[name].dropna().unique())
    if len(values) > 1:
        warn(
            "parameters-pooled",
            f"{cause} records with several values of {name}: {some(values)}.",
            f"Name the values of {name} that count in `where`.",
            records=records,
            variables=[name],
            values=values,
        )
