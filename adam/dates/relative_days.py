"""Data that have day counts in place of dates, as de-identified data do.

Steps work on dates, so day 0 stands on an arbitrary one while they run. No such date leaves a
build: each is turned back into its count before anything is written or analysed.
"""

from dataclasses import replace

import pandas as pd

from adam.dates import iso8601
from adam.frames.columns import TEXT, as_text
from adam.metadata import DAY_ORIGIN, Dataset, Variable

DAY_ZERO = pd.Timestamp("1960-01-01")
"""SAS's own day 0, so a count that is shown with a date format is plainly not a trial's date."""
MAX_DAYS = 60_000
_DAY = pd.Timedelta(days=1)


def stand_in_dates(days: pd.Series) -> pd.Series:
    """Whole day counts as ISO 8601 text."""
    distinct = days.dropna().unique()
    dates = (DAY_ZERO + pd.to_timedelta(distinct, unit="D")).strftime("%Y-%m-%d")
    return days.map(dict(zip(distinct, dates, strict=True))).astype(TEXT)


def with_day_counts(dataset: Dataset, origin: str) -> Dataset:
    """The dataset with every date as days since `origin`, and a variable that says so."""
    columns, variables = {}, dict(dataset.variables)
    for name, variable in dataset.variables.items():
        values = dataset.data[name]
        if variable.type in ("date", "datetime"):
            columns[name] = (values - DAY_ZERO) / _DAY
            whole = variable.type == "date"
            variable = replace(variable, type="integer" if whole else "float", format="")
        elif variable.type == "text" and name.endswith("DTC"):
            dates = iso8601.complete_dates(values)
            columns[name] = as_text(((dates - DAY_ZERO) / _DAY).astype("Int64"))
        else:
            continue
        note = f"Days since {origin}, which is day 0. The source has no calendar dates."
        variables[name] = replace(variable, comment=f"{note} {variable.comment}".strip())
    if not columns:
        return dataset
    columns[DAY_ORIGIN] = pd.Series(origin, dataset.data.index, TEXT)
    variables[DAY_ORIGIN] = Variable(
        DAY_ORIGIN,
        "Date Variables Hold Days Since",
        length=len(origin.encode()),
        origin="Assigned",
        method=f"'{origin}': the source has no calendar dates, so date variables count days.",
    )
    return replace(dataset, data=dataset.data.assign(**columns), variables=variables)
