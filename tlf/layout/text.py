"""An output as plain text, for a terminal."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from tlf.layout.document import (
    MOST_ROWS_SHOWN,
    SIMULATED_MARK,
    Cell,
    Document,
    Grid,
    Picture,
    first_rows,
    with_columns,
)

_GAP = 2


def document_text(document: Document, simulated: bool) -> str:
    body, left_off = first_rows(document.body, MOST_ROWS_SHOWN)
    lines = [*([SIMULATED_MARK] if simulated else []), document.caption, *document.subtitles]
    for item in body:
        if isinstance(item, Grid):
            lines += _table(item)
        else:
            lines.append("(The plot is in the Word file.)" if isinstance(item, Picture) else item)
    return "\n".join([*lines, *filter(None, [left_off]), *document.footnotes])


def _table(grid: Grid) -> Iterator[str]:
    rows = [
        tuple(
            cell._replace(text="  " * row.indent + cell.text) if column == grid.stub else cell
            for column, cell in with_columns(row.cells)
        )
        for row in grid.rows
    ]
    widths = [0] * len(grid.numeric)
    placed = [pair for cells in (*grid.header, *rows) for pair in with_columns(cells)]
    for column, cell in sorted(placed, key=lambda pair: pair[1].span):
        needed = max(map(len, cell.text.split("\n")))
        widths[column + cell.span - 1] += max(needed - _room(widths, column, cell), 0)
    rule = "-" * (sum(widths) + _GAP * (len(widths) - 1))
    yield from filter(None, [grid.title, grid.page_heading])
    for part in (grid.header, rows):
        yield rule
        for cells in part:
            yield from _row(cells, widths, grid)
    yield rule


def _room(widths: Sequence[int], column: int, cell: Cell) -> int:
    return sum(widths[column : column + cell.span]) + _GAP * (cell.span - 1)


def _row(cells: tuple[Cell, ...], widths: Sequence[int], grid: Grid) -> Iterator[str]:
    placed = list(with_columns(cells))
    for texts in zip_longest(*(cell.text.split("\n") for cell in cells), fillvalue=""):
        padded = (
            (str.center if grid.numeric[column] else str.ljust)(text, _room(widths, column, cell))
            for (column, cell), text in zip(placed, texts, strict=True)
        )
        yield (" " * _GAP).join(padded).rstrip()
