"""Breaks a section into pages, so that headings can repeat and the contents know their numbers."""

from collections.abc import Iterable
from math import ceil

from tlf.layout.document import Grid, Page
from tlf.word.markup import paragraph, run
from tlf.word.measure import LEADING, lines_of, text_width
from tlf.word.styles import PARAGRAPHS
from tlf.word.tables import CONTINUED, Piece, WordTable

_SLACK = 12
"""Points left free on each page, as word processors differ a little in their measures."""
_BREAK = paragraph("Separator", properties="<w:keepNext/><w:pageBreakBefore/>")


def text(style: str, words: str, page: Page, content: str | None = None) -> Piece:
    """A paragraph. Its `content`, if given, is markup that prints these words."""
    look = PARAGRAPHS[style]
    size = page.font_size + look.larger
    lines = lines_of(words, page.font, size, text_width(page), look.bold)
    height = look.before + lines * size * LEADING + look.after
    return Piece(paragraph(style, run(words) if content is None else content), height)


def join_pieces(pieces: Iterable[Piece]) -> Piece:
    held = list(pieces)
    return Piece("".join(piece.xml for piece in held), sum(piece.height for piece in held))


class Flow:
    """The body of one section. The header of its first page may be shorter than the others."""

    def __init__(self, page: Page, first_room: float, later_room: float) -> None:
        self.page, self.room = page, max(later_room - _SLACK, _SLACK)
        self.left = first_room - _SLACK
        self.body: list[str] = []
        self.pages = 1
        self.is_fresh = True
        """The page holds nothing but titles, so a break would gain nothing."""

    def add_title(self, piece: Piece) -> None:
        self.body.append(piece.xml)
        self.left -= piece.height

    def add(self, piece: Piece) -> None:
        if piece.height > self.left and not self.is_fresh:
            self.turn()
        self._put(piece)

    def turn(self) -> None:
        self.body.append(_BREAK)
        self.pages, self.left, self.is_fresh = self.pages + 1, self.room, True

    def _put(self, piece: Piece) -> None:
        self.add_title(piece)
        self.is_fresh = False
        if self.left < -_SLACK:  # it is taller than a page, and runs on by itself
            more = ceil(-self.left / self.room)
            self.pages, self.left = self.pages + more, self.left + more * self.room

    def add_grid(self, grid: Grid, font_size: float | None, notes: float) -> None:
        """A table for each page. The last row keeps room for `notes` points below it."""
        table = WordTable(grid, self.page, font_size)
        keeps = [*table.kept_with_next()[:-1], bool(notes)][: len(grid.rows)]
        rows = list(map(table.row, grid.rows, keeps))
        needs = self._needs(rows, keeps, notes, self.room - table.header_height)
        caption = text("Caption", grid.title, self.page)
        if not self.is_fresh:
            # A short table stays whole.
            whole = sum(row.height for row in rows) + notes
            least = whole if whole < self.room / 3 else needs[0]
            if grid.page_heading or caption.height + table.header_height + least > self.left:
                self.turn()
        # Word joins two tables that no paragraph parts.
        if grid.title or (self.body and self.body[-1].endswith("</w:tbl>")):
            self.add_title(caption)
        held: list[Piece] = []
        used = table.header_height
        for number, (row, need) in enumerate(zip(rows, needs, strict=True)):
            if held and used + need > self.left:
                self._put(Piece(table.xml(held), used))
                self.turn()
                if grid.title:
                    self.add_title(text("Caption", grid.title + CONTINUED, self.page))
                held, used = [], table.header_height
            for piece in [row] if held else table.opening(number, keeps[number]):
                held.append(piece)
                used += piece.height
        self._put(Piece(table.xml(held), used))

    @staticmethod
    def _needs(rows: list[Piece], keeps: list[bool], notes: float, room: float) -> list[float]:
        """For each row, the height of all that must share its page."""
        needs, below = [], notes
        for row, keep in zip(reversed(rows), reversed(keeps), strict=True):
            below = row.height + below * keep
            if below > 0.8 * room:  # too much to keep together
                below = row.height
            needs.append(below)
        return needs[::-1]
