"""Chooses and orders the records of a listing, for `tlf` to print."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import pandas as pd

from adam.errors import AdamkitError, DefinitionError, Problem, collecting
from adam.expression import variables_in
from adam.metadata import Dataset
from analysis.planned.core.population import Population
from analysis.planned.core.records import Records, select_records
from analysis.planned.core.subgroups import eligible
from tlf.layout.document import Grid
from tlf.layout.listing import list_records
from tlf.outputs.names import warn_of_unused_values
from tlf.outputs.settings import Listing, ListingPart


def listing_tables(
    listing: Listing, population: Population, datasets: Mapping[str, Dataset], dates: str
) -> list[Grid | str]:
    """A part without records says so, if it is one of several."""
    body: list[Grid | str] = []
    problems: list[Problem] = []
    for number, part in enumerate(listing.tables(), 1):
        with collecting(problems, f"part {number}" if listing.parts else ""):
            found = _grids(part, population, datasets, dates)
            grids = [replace(grid, dataset=part.dataset) for grid in found]
            body += grids or [f"{part.title or f'Part {number}'}: no records."] * bool(
                listing.parts
            )
    AdamkitError.raise_any(problems)
    return body if any(isinstance(item, Grid) for item in body) else []


def _grids(
    part: ListingPart, population: Population, datasets: Mapping[str, Dataset], dates: str
) -> tuple[Grid, ...]:
    if not part.rows and any(column.where for column in part.columns):
        raise DefinitionError(
            "A column's where picks among the records of a row. Say what makes a row, "
            "such as rows: [USUBJID, AVISITN]."
        )
    shown = [name for column in part.columns for name in column.variables]
    asked = [name for column in part.columns for name in variables_in(column.where)]
    shades = [[*part.shade.items(), *column.shade.items()] for column in part.columns]
    asked += [name for own in shades for _, condition in own for name in variables_in(condition)]
    order = [*part.pages, *part.sort, *part.rows, *(datasets[part.dataset].keys or shown)]
    records = select_records(part, [*order, *shown, *asked], population, datasets)
    for column in part.columns:
        warn_of_unused_values(column.labels, records, column.variables)
    if part.every_subject:
        records = _with_every_subject(records)
    data = records.in_order(order)

    @cache
    def meeting(condition: str) -> Any:
        marks = records.meeting(condition, part.allow_empty)
        return marks.reindex(data.index, fill_value=False).to_numpy()

    picks = {
        position: meeting(column.where)
        for position, column in enumerate(part.columns)
        if column.where
    }
    return list_records(
        data,
        records.variables,
        part.columns,
        rows=part.rows,
        picks=picks,
        shades=[[(shade, meeting(condition)) for shade, condition in own] for own in shades],
        pages=part.pages,
        dates=dates,
        title=part.title,
    )


def _with_every_subject(records: Records) -> Records:
    """The added rows are in no dataset, so their positions are below zero."""
    adsl, data = records.population.adsl.data, records.data
    members = adsl["USUBJID"].isin(records.population.members["USUBJID"]) & eligible(records)
    absent = adsl.loc[members & ~adsl["USUBJID"].isin(data["USUBJID"])]
    absent = absent[[name for name in data if name in adsl]].set_axis(range(-len(absent), 0))
    return replace(records, data=pd.concat([data, absent])) if len(absent) else records
