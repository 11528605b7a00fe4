"""A grid as WordprocessingML, row by row, with the height that each row will take."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from tlf.layout.document import SHADES, Cell, Grid, Page, Row, Shade, with_columns
from tlf.word.markup import paragraph, run, twips
from tlf.word.measure import INDENT, LEADING, PADDING, fit, lines_of
from tlf.word.styles import PARAGRAPHS

CONTINUED = " (continued)"
_LONGEST_KEPT_GROUP = 12
_HANG = 5
_GROUP_GAP = 4.5
_RULE_WIDTH = 0.75
_FILL = '<w:shd w:val="clear" w:color="auto" w:fill="{}"/>'
_SHADED = _FILL.format("EFEFEF")

_RULE = '<w:bottom w:val="single" w:sz="6" w:space="0" w:color="000000"/>'


class Piece(NamedTuple):
    xml: str
    height: float


class WordTable:
    """A fixed-width table whose header repeats and whose rows are never split by a page."""

    def __init__(self, grid: Grid, page: Page, font_size: float | None) -> None:
        self.grid, self.page = grid, page
        self.geometry = fit(
            grid, page.model_copy(update={"font_size": font_size or page.font_size})
        )
        self.widths = [twips(width) for width in self.geometry.widths]
        size = self.geometry.size
        self.size = "" if size == page.font_size else f'<w:sz w:val="{round(size * 2)}"/>'
        self.header = list(self._header())
        self.header_height = sum(row.height for row in self.header) + 3 * _RULE_WIDTH
        self._body_cell = cache(self._made_cell)

    def xml(self, rows: Sequence[Piece]) -> str:
        return "".join(
            [
                f'<w:tbl><w:tblPr><w:tblStyle w:val="ReportTable"/><w:tblW w:w="{sum(self.widths)}"'
                ' w:type="dxa"/><w:jc w:val="center"/><w:tblLayout w:type="fixed"/></w:tblPr>',
                "<w:tblGrid>",
                *(f'<w:gridCol w:w="{width}"/>' for width in self.widths),
                "</w:tblGrid>",
                *(row.xml for row in (*self.header, *rows)),
                "</w:tbl>",
            ]
        )

    def kept_with_next(self) -> list[bool]:
        """Headings keep their first row, and short groups stay whole."""
        rows = self.grid.rows
        keep = [row.heading for row in rows]
        starts = [n for n, row in enumerate(rows) if row.starts_group and row.record is None]
        for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
            if end - start <= _LONGEST_KEPT_GROUP:
                keep[start : end - 1] = [True] * (end - 1 - start)
        return keep

    def row(self, row: Row, keep: bool) -> Piece:
        spacing = PARAGRAPHS["TableText"]
        flow = "<w:keepNext/>" * keep
        flow += f'<w:spacing w:before="{twips(_GROUP_GAP)}"/>' * row.starts_group
        stub, bold = self.grid.stub, row.heading and not row.indent
        made = [
            self._body_cell(
                cell.text, cell.span, cell.shade, column, bold and column <= stub, flow, row.indent
            )
            for column, cell in with_columns(row.cells)
        ]
        cells, lines = zip(*made, strict=True)
        gap = (_GROUP_GAP if row.starts_group else spacing.before) + spacing.after
        xml = f"<w:tr><w:trPr><w:cantSplit/></w:trPr>{''.join(cells)}</w:tr>"
        return Piece(xml, gap + self._height(max(lines)))

    def opening(self, number: int, keep: bool) -> list[Piece]:
        """A row at the top of a page, under the labels of the groups that it continues."""
        rows, stub = self.grid.rows, self.grid.stub
        shown = [rows[number]]
        for earlier in map(rows.__getitem__, range(number - 1, -1, -1)):
            if not shown[0].indent:
                break
            if earlier.indent < shown[0].indent:
                cells = [Cell()] * len(self.widths)
                cells[stub] = Cell(earlier.cells[stub].text + CONTINUED)
                shown.insert(0, earlier._replace(cells=tuple(cells), starts_group=False))
        top = shown[0]
        outer = tuple(map(Cell, top.outer))
        shown[0] = top._replace(cells=outer + top.cells[len(outer) :], starts_group=True)
        return [self.row(row, keep or row is not shown[-1]) for row in shown]

    def _height(self, lines: int) -> float:
        # The mark that ends a paragraph keeps the size of its style.
        size = self.geometry.size
        return LEADING * ((lines - 1) * size + max(size, self.page.font_size))

    def _lines(self, text: str, column: int, span: int, bold: bool, indent: float = 0) -> int:
        room = sum(self.geometry.widths[column : column + span]) - 2 * PADDING - indent
        return lines_of(text, self.page.font, self.geometry.size, room, bold)

    def _made_cell(
        self,
        text: str,
        span: int,
        shade: Shade | None,
        column: int,
        bold: bool,
        flow: str,
        level: int,
    ) -> tuple[str, int]:
        """A cell of the body, and its number of lines."""
        style, content = "TableGroup" if bold else "TableText", run(text, self.size)
        if span > 1:
            # Shaded, or a result of all the arms would seem to belong to the middle one.
            centred = paragraph(style, content, flow + '<w:jc w:val="center"/>')
            return self._cell(column, span, centred, _SHADED), self._lines(text, column, span, bold)
        # Indents align numbers without padding their text, and suit every reader of Word files.
        indent = self.geometry.indent(column, text) if text else None
        if indent is not None:
            flow += f'<w:ind w:left="{twips(indent)}"/>'
            lines = text.count("\n") + 1
        elif column == self.grid.stub:
            left = level * INDENT
            flow += f'<w:ind w:left="{twips(left + _HANG)}" w:hanging="{twips(_HANG)}"/>'
            lines = self._lines(text, column, 1, bold, left)
            lines = lines if lines == 1 else self._lines(text, column, 1, bold, left + _HANG)
        else:
            lines = self._lines(text, column, 1, bold)
        fill = _FILL.format(SHADES[shade]) if shade else ""
        return self._cell(column, 1, paragraph(style, content, flow), fill), lines

    def _header(self) -> Iterator[Piece]:
        grid, spacing = self.grid, PARAGRAPHS["TableHeading"]
        start, left = "<w:tr><w:trPr><w:cantSplit/><w:tblHeader/></w:trPr>", '<w:jc w:val="left"/>'
        gap, span = spacing.before + spacing.after + _RULE_WIDTH, len(self.widths)
        if grid.page_heading:
            content = paragraph("TableHeading", run(grid.page_heading, self.size), left)
            height = self._height(self._lines(grid.page_heading, 0, span, True))
            yield Piece(f"{start}{self._cell(0, span, content)}</w:tr>", gap + height)
        for number, cells in enumerate(grid.header, 1):
            rule = f"<w:tcBorders>{_RULE}</w:tcBorders>" * (number == len(grid.header))
            xml, lines = start, 1
            for column, cell in with_columns(cells):
                # A rule under the paragraph, unlike one under the cell, parts neighbouring spans.
                ruled = f"<w:pBdr>{_RULE}</w:pBdr>"
                placing = ruled if cell.span > 1 else left * (not grid.numeric[column])
                content = paragraph("TableHeading", run(cell.text, self.size), placing)
                xml += self._cell(column, cell.span, content, rule + '<w:vAlign w:val="bottom"/>')
                lines = max(lines, self._lines(cell.text, column, cell.span, True))
            yield Piece(f"{xml}</w:tr>", gap + self._height(lines))

    def _cell(self, column: int, span: int, content: str, properties: str = "") -> str:
        merged = f'<w:gridSpan w:val="{span}"/>' * (span > 1)
        width = f'<w:tcW w:w="{sum(self.widths[column : column + span])}" w:type="dxa"/>'
        return f"<w:tc><w:tcPr>{width}{merged}{properties}</w:tcPr>{content}</w:tc>"
