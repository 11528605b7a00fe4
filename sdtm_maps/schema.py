"""A domain's pandera schema, and its failures in the user's terms."""

from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any

import pandas as pd

from adam.dates import iso8601
from adam.errors import Problem, some
from adam.frames.columns import DTYPES, show_records
from adam.frames.keys import repeats as repeated_keys
from adam.io.reading import bad_values, show_rows
from sdtm_maps import standard
from sdtm_maps.mapping import MappedDomain

_ISO, _IN_DM = "iso8601", "in_dm"


def check(
    table: MappedDomain, keys: Sequence[str], required: Sequence[str], subjects: pd.Series | None
) -> list[Problem]:
    """Every way in which the table fails its schema. `subjects` are those of DM, if known."""
    from pandera.errors import SchemaErrors

    data = table.true_frame()
    try:
        _schema(table, keys, required, subjects).validate(data, lazy=True, inplace=True)
    except SchemaErrors as errors:
        found = (p for error in errors.schema_errors for p in _explain(error, table, data, keys))
        return [problem.within(str(table.path)) for problem in found]
    return []


def _schema(
    table: MappedDomain, keys: Sequence[str], required: Sequence[str], subjects: pd.Series | None
) -> Any:
    import pandera.pandas as pandera

    # A table keyed by something other than the subject, such as norms, has no identifiers.
    identifiers = (
        standard.identifiers(table.domain)
        if "USUBJID" in keys or "USUBJID" in table.columns
        else ()
    )
    filled = set(identifiers) | {standard.sequence(table.domain)} & set(keys)
    columns = {name: pandera.Column(nullable=True) for name in (*sorted(filled), *keys, *required)}
    for name, (variable, _) in table.columns.items():
        if name in table.unusable or name in table.withheld:
            continue
        checks = []
        if name.endswith("DTC"):
            checks.append(pandera.Check(lambda text: ~iso8601.invalid(text), name=_ISO))
        if name == "USUBJID" and subjects is not None:
            checks.append(pandera.Check(lambda ids: ids.isin(subjects), name=_IN_DM))
        dtype = None if variable.type == "text" else DTYPES[variable.type]  # pandera knows no codes
        columns[name] = pandera.Column(dtype, checks, nullable=name not in filled)
    usable = set(keys) <= set(table.columns) - table.unusable
    # pandera's search for repeats is slow, so it is asked for only where there are some to report.
    repeated = usable and repeated_keys(table.true_frame(), keys).any()
    return pandera.DataFrameSchema(columns, unique=list(keys) if repeated else None)


def _explain(
    error: Any, table: MappedDomain, data: pd.DataFrame, keys: Sequence[str]
) -> list[Problem]:
    reason = error.reason_code.name
    if reason == "COLUMN_NOT_IN_DATAFRAME":
        return [_absent(error.failure_cases, table, keys)]
    if reason == "DUPLICATES":
        repeats = data[data.duplicated(list(keys), keep=False)]
        shown = table.frame().loc[repeats.drop_duplicates(list(keys)).index]
        records = show_records(shown, table.quotable(keys))
        return [
            Problem(
                f"Rows share their key, {' + '.join(keys)}: {records}.",
                show_rows(repeats.index),
                "Remove or renumber the repeats, or set `keys` to variables that tell them apart.",
            )
        ]
    name = error.schema.name
    if reason == "SERIES_CONTAINS_NULLS":
        rows = show_rows(data.index[data[name].isna()])
        return [Problem(f"{name} is missing.", rows, "Fill it in, or remove the row.")]
    if reason != "DATAFRAME_CHECK":
        return [Problem(str(error))]
    values = data.loc[error.failure_cases["index"], name]
    if error.check.name == _IN_DM:
        return bad_values(values, "USUBJID is not in DM", "Correct it, or add the subject to DM.")
    origin = "".join(f" (from {source})" for source in table.columns[name][0].sources)
    whose = ""
    if "USUBJID" in data:
        whose = f" of {some(data.loc[values.index, 'USUBJID'].drop_duplicates())}"
    return bad_values(
        values,
        f"{name}{origin}{whose} is not a possible date",
        "Correct it to an ISO 8601 date such as 2021-01-05, 2021-01 or 2021-01-05T14:30.",
    )


def _absent(name: str, table: MappedDomain, keys: Sequence[str]) -> Problem:
    remedy = "Add it, or `rename` the column that holds it"
    if close := get_close_matches(name, list(table.columns), n=1, cutoff=0.75):
        remedy += f" (is it {close[0]}?)"
    if name in keys and name != "USUBJID":
        remedy += ", or set `keys` to the variables that identify a row"
    return Problem(f"There is no variable {name} in {table.domain}.", remedy=f"{remedy}.")
