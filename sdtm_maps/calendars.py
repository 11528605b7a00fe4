"""Wide calendars, which have a column for each day, as a record for each day."""

from difflib import get_close_matches

import numpy as np
import pandas as pd

from adam.dates import iso8601
from adam.errors import DataError, Problem, some, suggest
from adam.frames.columns import TEXT
from adam.io.reading import bad_values
from adam.io.spelling import to_text
from adam.metadata import Variable
from sdtm_maps import standard
from sdtm_maps.mapping import MappedDomain
from sdtm_maps.rows import number
from sdtm_maps.source import Calendar

_DAY = "DAY"


def stack(table: MappedDomain, calendar: Calendar) -> None:
    """A record for each cell, indexed by its row in the file plus a fraction for its column."""
    cells = {name: match for name in table.columns if (match := calendar.pattern.fullmatch(name))}
    if not cells:
        nearest = get_close_matches(calendar.columns.upper(), list(table.columns), 3, 0)
        remedy = f"The file has columns such as {some(nearest)}."
        raise DataError(Problem(f"No column is named like {calendar.columns}.", "", remedy))
    made = [
        calendar.values,
        calendar.date,
        standard.sequence(table.domain),
        *calendar.pattern.groupindex,
    ]
    DataError.raise_any(
        Problem(f"The calendar makes {name}, which the file has.", remedy="`rename` that column.")
        for name in made
        if name in table.columns
    )
    texts = [to_text(table.columns[name][1], table.columns[name][0].type) for name in cells]
    size = len(texts[0])
    rows = np.tile(np.arange(size), len(cells))
    index = texts[0].index.take(rows) + np.repeat(np.arange(len(cells)) / len(cells), size)
    table.columns = {
        name: (variable, values.take(rows).set_axis(index))
        for name, (variable, values) in table.columns.items()
        if name not in cells
    }
    values = pd.concat(texts).set_axis(index).rename(calendar.values)
    table.columns[calendar.values] = Variable(calendar.values), values
    for part in calendar.pattern.groupindex:
        names = np.repeat([match[part] for match in cells.values()], size)
        table.columns[part] = Variable(part), pd.Series(names, values.index, TEXT, part)


def date_days(table: MappedDomain, calendar: Calendar) -> None:
    """Turn day numbers into dates, and number the records. The anchor is ISO text by now."""
    anchor = calendar.anchor
    if anchor not in table.columns:
        cause = f"The calendar's anchor is {anchor}, which {table.domain} lacks."
        raise DataError(Problem(cause, remedy=suggest(anchor, table.columns)))
    numbers = table.columns.pop(_DAY)[1].astype(float)
    variable, written = table.columns[anchor]
    parts = iso8601.parse(to_text(written, variable.type))
    anchors = iso8601.make_date(parts["year"], parts["month"], parts["day"])
    undated = written[anchors.isna() & table.columns[calendar.values][1].notna()].fillna("")
    cause = f"{anchor} is not a whole date, so the calendar's days have none"
    DataError.raise_any(bad_values(undated, cause, "Complete it."))
    direction = -1 if calendar.runs == "backward" else 1
    dates = iso8601.shift(anchors, (calendar.day_one + direction * (numbers - 1)) * 86_400)
    text = dates.dt.strftime("%Y-%m-%d").astype(TEXT).rename(calendar.date)
    table.columns[calendar.date] = Variable(calendar.date), text
    # A form with neither a date nor an answer was never filled in.
    filled = dates.notna().to_numpy()
    table.columns = {name: (each, values[filled]) for name, (each, values) in table.columns.items()}
    if "USUBJID" in table.columns:
        order = [calendar.date, anchor, *calendar.pattern.groupindex, calendar.values]
        number(table, [name for name in order if name in table.columns])
