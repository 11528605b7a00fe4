"""An output as text in rows and cells, before any file format. Cells remember their results."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from pydantic import Field

from adam.settings import Settings

SIMULATED_MARK = "SIMULATED DATA"
Shade = Literal["grey", "yellow", "orange", "red"]
SHADES = {"grey": "D9D9D9", "yellow": "FFF3A0", "orange": "FFC680", "red": "F28B82"}
MOST_ROWS_SHOWN = 200
"""On a screen. A Word file has every row."""


class Page(Settings):
    """The paper and type of every output. Pages are landscape."""

    paper: Literal["letter", "a4"] = "letter"
    """The paper size."""
    font: Literal["Times New Roman", "Arial", "Courier New"] = "Times New Roman"
    """The typeface. These are the ones whose widths are known, which alignment needs."""
    font_size: float = Field(default=9, ge=7, le=12, multiple_of=0.5)
    """Points, in tables. A table too wide for the page is set smaller, down to 7."""


class Cell(NamedTuple):
    text: str = ""
    results: tuple[str, ...] = ()
    """The ids of the results printed here."""
    span: int = 1
    shade: Shade | None = None


class Row(NamedTuple):
    cells: tuple[Cell, ...]
    indent: int = 0
    heading: bool = False
    """It heads the rows below, so it never ends a page."""
    starts_group: bool = False
    """Set off from the row above. A short group stays on one page."""
    record: int | None = None
    """In a listing, the position in its dataset of the row's first record."""
    outer: tuple[str, ...] = ()
    """The labels of the outer stub columns, which the row prints if it starts a page."""
    records: tuple[int, ...] = ()
    """In a listing, the positions of all the row's records."""


@dataclass(frozen=True)
class Grid:
    """A table. Its header rows repeat on every page."""

    header: tuple[tuple[Cell, ...], ...]
    rows: tuple[Row, ...]
    numeric: tuple[bool, ...]
    """For each column, whether it aligns on the decimal point. The others hold text."""
    title: str = ""
    page_heading: str = ""
    """If given, the grid starts a page and repeats this above its header."""
    stub: int = 0
    """The column of the labels that are indented. Any before it hold outer labels."""
    dataset: str = ""
    variables: tuple[tuple[str, ...], ...] = ()
    """In a listing, its dataset and the variables of each column."""


@dataclass(frozen=True)
class Picture:
    png: bytes
    width: float
    height: float
    """Both in inches."""
    description: str
    results: tuple[str, ...] = ()


@dataclass(frozen=True)
class Document:
    """A table, listing or figure, with all that is printed around it."""

    name: str
    """Such as Table 14-2.01."""
    title: str
    body: tuple[Grid | Picture | str, ...]
    subtitles: tuple[str, ...] = ()
    footnotes: tuple[str, ...] = ()
    footnotes_on_every_page: bool = False
    source: str = ""
    font_size: float | None = None
    """In place of the page's."""

    @property
    def caption(self) -> str:
        return f"{self.name}: {self.title}" if self.title else self.name


def first_rows(
    body: Sequence[Grid | Picture | str], most: int
) -> tuple[list[Grid | Picture | str], str]:
    """The body up to so many rows, and a sentence on any that are left off."""
    shown: list[Grid | Picture | str] = []
    seen = 0
    for item in body:
        if not isinstance(item, Grid):
            shown.append(item)
            continue
        if seen < most:
            shown.append(replace(item, rows=item.rows[: most - seen]))
        seen += len(item.rows)
    left_off = f"These are the first {most} of {seen:,} rows. The Word file has them all."
    return shown, left_off if seen > most else ""


def with_columns(cells: tuple[Cell, ...]) -> Iterator[tuple[int, Cell]]:
    """Each cell of a row, with the column in which it starts."""
    column = 0
    for cell in cells:
        yield column, cell
        column += cell.span


def header_rows(columns: list[tuple[Cell, ...]]) -> tuple[tuple[Cell, ...], ...]:
    """Stack each column's headings, outermost first; neighbours share the ones that they repeat."""
    depth = max(map(len, columns))
    stacks = [(Cell(),) * (depth - len(column)) + column for column in columns]
    rows = []
    for level in range(depth):
        row: list[Cell] = []
        for index, stack in enumerate(stacks):
            cell = stack[level]
            shared = index and stack[: level + 1] == stacks[index - 1][: level + 1]
            if shared and cell.text and level < depth - 1:
                cell = Cell(cell.text, cell.results, row.pop().span + 1)
            row.append(cell)
        rows.append(tuple(row))
    return tuple(rows)
