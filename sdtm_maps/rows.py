"""Choosing a file's rows, dating them by day counts, and numbering them."""

from collections.abc import Mapping, Sequence

import pandas as pd

from adam.dates.relative_days import MAX_DAYS, stand_in_dates
from adam.errors import DataError, DefinitionError, Problem, some, suggest
from adam.expression import select
from adam.expression.literals import checking_literals
from adam.expression.syntax import Node
from adam.expression.text_order import rival_orders
from adam.io.reading import bad_values
from adam.io.spelling import parse_numbers, to_text
from adam.metadata import Dataset, Variable
from adam.warning import concerning, warn
from sdtm_maps import standard
from sdtm_maps.mapping import MappedDomain
from sdtm_maps.source import Source


def keep_where(table: MappedDomain, where: str) -> None:
    data = table.frame()
    data.attrs["name"] = table.domain
    with concerning("where"), checking_literals():
        kept = select(data, where)
    if len(data) and not kept.any():
        raise DataError(Problem(f"No row meets {where}.", remedy="Correct `where`."))
    table.columns = {name: (each, values[kept]) for name, (each, values) in table.columns.items()}


def date_day_counts(table: MappedDomain, source: Source) -> None:
    """Give each --DTC variable, which holds day counts, the dates that stand in for them."""
    names = [name for name in table.columns if name.endswith("DTC")]
    if not names:
        remedy = "`rename` the column of days to one, such as SUSTDTC."
        raise DataError(Problem("`days_since` is set, and there is no --DTC variable.", "", remedy))
    for name in names:
        variable, values = table.columns[name]
        days = parse_numbers(to_text(values, variable.type), source.decimal or ".", table.path)
        odd = values[(days % 1 > 0) | (days.abs() > MAX_DAYS)]
        cause = f"{name} is not a whole count of days within {MAX_DAYS:,} of day 0"
        DataError.raise_any(bad_values(odd, cause, "Correct it, or remove `days_since`."))
        table.columns[name] = Variable(name, variable.label), stand_in_dates(days).rename(name)


def common_origin(sources: Mapping[str, Source], datasets: Mapping[str, Dataset]) -> str | None:
    """The day 0 of the study's day counts. They cannot be set against dates, or another count."""
    origins = {source.days_since for source in sources.values()} - {None}
    if not origins:
        return None
    dated = [name for name, dataset in datasets.items() if _has_dates(dataset, sources[name])]
    if len(origins) > 1 or dated:
        fault = f"{some(dated)} has calendar dates" if dated else "not all from the same day"
        raise DefinitionError(
            f"Some sources count days, but {fault}. Give them all the same `days_since`."
        )
    return origins.pop()


def _has_dates(dataset: Dataset, source: Source) -> bool:
    return any(
        dataset.data[name].notna().any()
        for name, variable in dataset.variables.items()
        if variable.type in ("date", "datetime") or (name.endswith("DTC") and not source.days_since)
    )


def number(table: MappedDomain, order: Sequence[str]) -> None:
    """Add --SEQ. The other variables break ties, so the file's order of rows does not matter."""
    data, name = table.frame(), standard.sequence(table.domain)
    if name in data:
        raise DataError(Problem(f"The file has {name} already.", remedy="Remove `number_by`."))
    DataError.raise_any(
        Problem(f"`number_by` names {key}, which {table.domain} lacks.", "", suggest(key, data))
        for key in order
        if key not in data
    )
    warn(
        "records-repeated",
        f"Rows of {table.domain} equal an earlier row in every column, and each gets a {name}.",
        "Set `duplicates: drop` if they are copies. If each is a record, accept this by a waiver.",
        records=data[table.true_frame().duplicated()],
        variables=table.quotable(order),
    )
    numbers = _numbered(data, order)
    for key in table.quotable(order):
        for rival in rival_orders(data[key], Node("name", key), decisive=False):
            changed = _numbered(data.assign(**{key: rival.places}), order) != numbers
            if changed.any():
                remedy = "Put a date or a number before it in `number_by`, or give it `types`."
                with concerning("number_by"):
                    warn(rival.code, rival.cause, remedy, records=data[changed], variables=[key])
                break
    variable = Variable(name, "Sequence Number", "integer")
    table.columns[name] = variable, numbers.rename(name)


def _numbered(data: pd.DataFrame, order: Sequence[str]) -> pd.Series:
    ordered = data.sort_values(list(dict.fromkeys(["USUBJID", *order, *sorted(data.columns)])))
    return (ordered.groupby("USUBJID", dropna=False).cumcount() + 1.0).reindex(data.index)
