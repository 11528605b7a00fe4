"""An output as a piece of HTML, for a notebook. Its styles are inline, as a notebook needs."""

from base64 import b64encode
from collections.abc import Iterator
from html import escape

from tlf.layout.document import (
    MOST_ROWS_SHOWN,
    SHADES,
    SIMULATED_MARK,
    Cell,
    Document,
    Grid,
    Picture,
    first_rows,
    with_columns,
)

_RULE = "1px solid currentColor"
_CELL = "padding:1px 10px;white-space:pre-wrap;background:none"


def document_html(document: Document, simulated: bool) -> str:
    body, left_off = first_rows(document.body, MOST_ROWS_SHOWN)
    parts = [_line(SIMULATED_MARK, "font-weight:bold;color:#C00000")] if simulated else []
    parts.append(_line(document.caption, "font-weight:bold"))
    parts += map(_line, document.subtitles)
    for item in body:
        if isinstance(item, Grid):
            parts += _table(item)
        else:
            parts.append(_picture(item) if isinstance(item, Picture) else _line(item))
    notes = [*filter(None, [left_off]), *document.footnotes]
    parts += [_line(note, "font-size:90%") for note in notes]
    # These classes keep MathJax from reading a user's dollar signs as formulas.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _line(text: str, style: str = "") -> str:
    return f'<div style="margin:2px 0;{style}">{escape(text)}</div>'


def _picture(picture: Picture) -> str:
    source = f"data:image/png;base64,{b64encode(picture.png).decode()}"
    size = f"width:{picture.width}in;max-width:100%"
    return f'<img alt="{escape(picture.description)}" style="{size}" src="{source}">'


def _table(grid: Grid) -> Iterator[str]:
    yield from (_line(text, "font-weight:bold") for text in (grid.title, grid.page_heading) if text)
    rules = f"border-collapse:collapse;border-top:{_RULE};border-bottom:{_RULE}"
    yield f'<table style="{rules};margin:6px 0;table-layout:auto">'
    yield f'<thead style="border-bottom:{_RULE}">'
    for cells in grid.header:
        yield f"<tr>{''.join(_cell('th', grid, n, cell) for n, cell in with_columns(cells))}</tr>"
    yield "</thead><tbody>"
    for row in grid.rows:
        own = (_cell("td", grid, n, cell, row.indent) for n, cell in with_columns(row.cells))
        yield f'<tr style="background:none">{"".join(own)}</tr>'
    yield "</tbody></table>"


def _cell(tag: str, grid: Grid, column: int, cell: Cell, indent: int = 0) -> str:
    style = [_CELL, f"text-align:{'center' if grid.numeric[column] else 'left'}"]
    if indent and column == grid.stub:
        style.append(f"padding-left:{10 + 16 * indent}px")
    if cell.shade:
        style.append(f"background:#{SHADES[cell.shade]};color:black")
    span = f' colspan="{cell.span}"' if cell.span > 1 else ""
    return f'<{tag}{span} style="{";".join(style)}">{escape(cell.text)}</{tag}>'
