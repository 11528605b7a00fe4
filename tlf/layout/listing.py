"""Listings: records as rows, each value printed as its metadata say."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from adam.metadata import Variable
from adam.rounding import round_half_away
from adam.settings import Names, Settings
from tlf.layout.document import Cell, Grid, Row, Shade, header_rows

_DATE_STYLES = {
    "yyyy-mm-dd": "{y}-{m}-{d}",
    "mm/dd/yyyy": "{m}/{d}/{y}",
    "dd/mm/yyyy": "{d}/{m}/{y}",
}
_ISO_DATE = re.compile(r"(\d{4})(?:-(\d\d|-)(?:-(\d\d))?)?(?:T(.+))?")
_VARIABLE = re.compile(r"\{([A-Za-z_]\w*)\}")


class Column(Settings):
    """A column of a listing."""

    of: Names = []
    """The variable, or several to print in one cell."""
    text: str = ""
    """What to print where there is a value, with any variables in braces: "({ADY}) {ADT}"."""
    sentences: list[str] = []
    """A narrative: patterns like `text`, each printed only if all its variables have a value."""
    label: str = ""
    """The heading. By default, the variables' labels."""
    under: str = ""
    """A heading shared with the neighbouring columns that name it too."""
    separator: str | None = None
    """Printed between values. By default, " / " parts variables and a new line records."""
    decimals: int | None = Field(default=None, ge=0, le=12)
    """For numbers. By default, those of the variable's format, or else as many as it has."""
    part: Literal["date", "time"] | None = None
    """Print only this part of a datetime."""
    decode: bool = True
    """Print what a code stands for, where the codelist says."""
    labels: dict[str | float, str] = {}
    """What to print in place of some values, such as `{Y: Yes, N: No}`."""
    missing: str = ""
    """What to print in a cell that has no value."""

    @model_validator(mode="before")
    @classmethod
    def _may_be_a_name(cls, given: Any) -> Any:
        return {"of": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _names_a_variable(self) -> Self:
        if not self.variables:
            raise ValueError("A column names its variable in `of`, or in braces in `text`.")
        if self.sentences and (self.of or self.text):
            raise ValueError("sentences takes the place of `of` and `text`.")
        return self

    @property
    def variables(self) -> list[str]:
        return list(
            dict.fromkeys([*self.of, *_VARIABLE.findall(" ".join([self.text, *self.sentences]))])
        )


def list_records(
    records: pd.DataFrame,
    variables: Mapping[str, Variable],
    columns: Sequence[Column],
    *,
    rows: Sequence[str] = (),
    picks: Mapping[int, Any] | None = None,
    shades: Sequence[Sequence[tuple[Shade, Any]]] = (),
    pages: Sequence[str] = (),
    dates: str = "yyyy-mm-dd",
    title: str = "",
) -> tuple[Grid, ...]:
    """Print records in their order, starting a page for each group of the `pages` variables.

    Records that agree in the `rows` variables share a row, whose cells have a line for each
    different value. `picks` holds, by a column's position, a mask of the records that it prints.
    `shades` holds, for each column, colours with the masks of the records that take them.
    """
    row_of = np.arange(len(records))
    if rows and len(records):
        keys = list(dict.fromkeys([*pages, *rows]))
        row_of = pd.factorize(records.groupby(keys, dropna=False).ngroup())[0]
    firsts = records.iloc[np.unique(row_of, return_index=True)[1]]
    cell = cache(Cell)
    headings, numeric, cells = [], [], []
    for position, column in enumerate(columns):
        held = [variables[name] for name in column.variables]
        label = column.label or " / ".join(v.label or v.name for v in held)
        headings.append((Cell(column.under),) * bool(column.under) + (Cell(label),))
        is_number = held[0].type in ("integer", "float") and not _decodes(held[0], column)
        numeric.append(len(held) == 1 and is_number and not column.text and not column.sentences)
        picked = (picks or {}).get(position, slice(None))
        own = records[column.variables][picked] if position in (picks or {}) else records
        texts = _cell_texts(own, held, column, dates)
        between = "\n" if column.separator is None else column.separator
        lines: list[list[str]] = [[] for _ in range(len(firsts))]
        for row, text in dict.fromkeys(zip(row_of[picked].tolist(), texts, strict=True)):
            if text:
                lines[row].append(text)
        shaded: dict[int, Shade] = {}
        for shade, mask in shades[position] if shades else ():
            shaded |= dict.fromkeys(row_of[picked][mask[picked]].tolist(), shade)
        cells.append(
            [
                cell(between.join(line) or column.missing, shade=shaded.get(row))
                for row, line in enumerate(lines)
            ]
        )

    shown = [_texts(firsts[n], variables[n], Column(of=[n]), dates) for n in pages]
    labels = [variables[name].label or name for name in pages]
    groups: dict[tuple[str, ...], list[Row]] = {}
    merged: list[list[int]] = [[] for _ in range(len(firsts))]
    for row, record in zip(row_of.tolist(), records.index.tolist(), strict=True):
        merged[row].append(record)
    previous, has_groups = None, len(set(cells[0])) < len(firsts)
    for position, (record, *line) in enumerate(zip(firsts.index.tolist(), *cells, strict=True)):
        groups.setdefault(tuple(values[position] for values in shown), []).append(
            Row(
                tuple(line),
                starts_group=has_groups and line[0] != previous,
                record=record,
                records=tuple(merged[position]),
            )
        )
        previous = line[0]
    return tuple(
        Grid(
            header_rows(headings),
            tuple(own),
            tuple(numeric),
            title,
            "; ".join(f"{a}: {b or 'missing'}" for a, b in zip(labels, key, strict=True)),
            variables=tuple(tuple(column.variables) for column in columns),
        )
        for key, own in groups.items()
    )


def _cell_texts(
    records: pd.DataFrame, held: Sequence[Variable], column: Column, dates: str
) -> list[str]:
    parts = [_texts(records[variable.name], variable, column, dates) for variable in held]
    if column.sentences:
        values = (
            dict(zip(column.variables, each, strict=True)) for each in zip(*parts, strict=True)
        )
        return [_narrative(column.sentences, each) for each in values]
    if len(parts) == 1 and not column.text:
        return parts[0]
    names = column.variables
    between = " / " if column.separator is None else column.separator
    template = column.text or between.join(f"{{{name}}}" for name in names)

    @cache
    def filled(*values: str) -> str:
        text = _VARIABLE.sub(lambda match: values[names.index(match[1])] or "–", template)
        return text if any(values) else ""

    return list(map(filled, *parts))


def _narrative(sentences: Sequence[str], values: Mapping[str, str]) -> str:
    whole = (s for s in sentences if all(values[name] for name in _VARIABLE.findall(s)))
    return " ".join(_VARIABLE.sub(lambda match: values[match[1]], each) for each in whole)


def _decodes(variable: Variable, column: Column) -> dict[str | float, str]:
    terms = variable.codelist.terms if variable.codelist and column.decode else ()
    return {term.value: term.decode for term in terms if term.decode} | column.labels


def _texts(values: pd.Series, variable: Variable, column: Column, dates: str) -> list[str]:
    codes, distinct = pd.factorize(values)
    levels = distinct.tolist()
    if variable.type in ("date", "datetime", "time"):
        moments = pd.Timestamp(0) + distinct if variable.type == "time" else distinct
        clock = "%H:%M:%S" if moments.second.any() else "%H:%M"
        forms = {"date": "%Y-%m-%d", "time": clock, "datetime": f"%Y-%m-%dT{clock}"}
        form = forms[column.part if column.part and variable.type == "datetime" else variable.type]
        texts = [_date(text, dates).replace("T", " ") for text in moments.strftime(form)]
    elif variable.type == "text":
        texts = [_date(text, dates) if variable.name.endswith("DTC") else text for text in levels]
    else:
        stated = re.fullmatch(r"\d+\.(\d+)", variable.format)
        decimals = int(stated[1]) if stated and column.decimals is None else column.decimals
        numbers = distinct.to_numpy(dtype=float)
        if decimals is None:
            texts = [f"{number + 0.0:.12g}" for number in numbers]
        else:
            texts = [f"{number:.{decimals}f}" for number in round_half_away(numbers, decimals)]
    decodes = _decodes(variable, column)
    known = [*map(decodes.get, levels, texts), ""]  # a missing value has the code -1
    return [known[code] for code in codes.tolist()]


def _date(text: str, style: str) -> str:
    """An ISO 8601 date in the report's style, with dashes for the parts that are not known."""
    found = _ISO_DATE.fullmatch(text)
    if style == "yyyy-mm-dd" or not found:
        return text
    year, month, day, time = found.groups()
    date = _DATE_STYLES[style].format(y=year, m=(month or "").ljust(2, "-"), d=day or "--")
    return f"{date} {time}" if time else date
