"""Column widths and decimal alignment, from the widths of the characters. Lengths are in points."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from adam.errors import DefinitionError
from tlf.layout.document import Grid, Page, with_columns

MARGIN = 72
PADDING = 4
"""At each side of a cell."""
INDENT = 10
SMALLEST_TYPE = 7
LEADING = 1.15
"""The height of a line of these fonts, in units of the type size."""
_PAPER = {"letter": (792.0, 612.0), "a4": (841.9, 595.3)}
_SPARE = 2 * PADDING + 1.5
_LONGEST_WORD = 14
"""In ems. A longer word may be broken."""

# Thousandths of an em, as in the metrics of the standard PostScript fonts.
_WIDTHS = {
    "Times New Roman": {
        250: " ,.|", 278: "/:;\\ijlt", 333: "!'()-I[]`fr", 389: "Js", 444: '?acez"',
        500: "#$*0123456789_bdghknopquvxy^{}–", 564: "+<=>~FPS≤≥±", 611: "ELTZ", 667: "BCR",
        722: "ADGHKNOQUVXYw", 778: "&m", 833: "%", 889: "M", 944: "W@",
    },
    "Arial": {
        222: "'ijl", 278: " !,./:;I[\\]ft|", 333: "()-r{}`", 389: '*"', 500: "Jcksvxyz^",
        556: "#$0123456789?L_abdeghnopqu–", 584: "+<=>~≤≥±", 611: "FTZ", 667: "&ABEKPSVXY",
        722: "CDHNRUw", 778: "GOQ", 833: "Mm", 889: "%", 944: "W", 1015: "@",
    },
    "Courier New": {},
}  # fmt: skip
_EMS = {
    font: {character: width / 1000 for width, group in widths.items() for character in group}
    for font, widths in _WIDTHS.items()
}
_BOLD = 1.1
_WHOLE_PART = re.compile(r"[(\[]?[<>]?-?\d+|[(\[]?NE\b")


def page_size(page: Page) -> tuple[float, float]:
    return _PAPER[page.paper]


def text_width(page: Page) -> float:
    return page_size(page)[0] - 2 * MARGIN


@lru_cache(maxsize=65536)
def ems(text: str, font: str) -> float:
    """The width of the longest line, in units of the type size."""
    known = _EMS[font]
    return max(
        sum(known.get(c) or (1.0 if unicodedata.east_asian_width(c) == "W" else 0.6) for c in line)
        for line in text.split("\n")
    )


def lines_of(text: str, font: str, size: float, width: float, bold: bool = False) -> int:
    """The lines that a text takes when it wraps at spaces. In doubt, the greater number."""
    room = max(width / size / (_BOLD if bold else 1), 1)
    if ems(text, font) <= room:
        return text.count("\n") + 1
    lines, space = 0, ems(" ", font)
    for line in text.split("\n"):
        used = room
        for word in line.split(" "):
            length = ems(word, font)
            if used + space + length <= room:
                used += space + length
            else:
                lines, used = lines + 1 + int(length // room), length % room
    return lines


@lru_cache(maxsize=65536)
def _whole_part(text: str, font: str) -> float:
    """The width of what stands left of the first number's decimal point."""
    match = _WHOLE_PART.match(text)
    return ems(match[0], font) if match else ems(text, font) / 2


@dataclass(frozen=True)
class Geometry:
    font: str
    size: float
    widths: tuple[float, ...]
    points: tuple[float | None, ...]
    """Where each column's decimal points stand, from the left of its text area."""

    def indent(self, column: int, text: str) -> float | None:
        point = self.points[column]
        return None if point is None else point - _whole_part(text, self.font) * self.size


@dataclass(frozen=True)
class _Need:
    """What a column asks for, in ems."""

    left: float
    right: float
    """Of the decimal point."""
    word: float
    heading: float
    lines: list[float]
    """The width of each cell of text, unwrapped."""


def fit(grid: Grid, page: Page) -> Geometry:
    """Numbers never wrap and words are not broken: the type shrinks until that fits the page."""
    needs, room = _needs(grid, page), text_width(page)
    for half_points in range(round(page.font_size * 2), SMALLEST_TYPE * 2 - 1, -1):
        size = half_points / 2
        least = [max(min(n.word, _LONGEST_WORD), n.left + n.right) * size + _SPARE for n in needs]
        if sum(least) <= room:
            break
    else:
        raise DefinitionError(
            f"The {len(needs)} columns need {sum(least) / 72:.1f} inches even in "
            f"{SMALLEST_TYPE}-point type, and the page has {room / 72:.1f}. "
            "Show fewer columns, or split the output."
        )
    # Spare room goes to typical text, then to the longest, the headings, and equal columns.
    widths = least
    for wanted in (
        [_quantile(need.lines, 0.5) for need in needs],
        [_quantile(need.lines, 0.9) for need in needs],
        [need.heading for need in needs],
        [_quantile(need.lines, 1.0) for need in needs],
    ):
        widths = _widened(widths, [width * size + _SPARE for width in wanted], room)
    widest = max(width * number for width, number in zip(widths, grid.numeric, strict=True))
    widths = _widened(widths, [widest * number for number in grid.numeric], room)
    widths = _widened(widths, [width + room for width in widths], room)
    points = tuple(
        (width - 2 * PADDING + (need.left - need.right) * size) / 2 if numeric else None
        for need, width, numeric in zip(needs, widths, grid.numeric, strict=True)
    )
    return Geometry(page.font, size, tuple(widths), points)


def _quantile(ordered: list[float], share: float) -> float:
    return ordered[round(share * (len(ordered) - 1))] if ordered else 0.0


def _widened(widths: list[float], wanted: list[float], room: float) -> list[float]:
    """Each column as much of the way to its wish as the room allows."""
    lacks = [max(wish - width, 0) for width, wish in zip(widths, wanted, strict=True)]
    share = min((room - sum(widths)) / (sum(lacks) or 1), 1)
    return [width + share * lack for width, lack in zip(widths, lacks, strict=True)]


def _needs(grid: Grid, page: Page) -> list[_Need]:
    headings: list[list[tuple[str, float]]] = [[] for _ in grid.numeric]
    for cells in grid.header:
        for column, cell in with_columns(cells):
            for index in range(column, column + cell.span):
                headings[index].append((cell.text, _BOLD / cell.span))
    body: list[list[tuple[str, float, float]]] = [[] for _ in grid.numeric]
    for row in grid.rows:
        for column, cell in with_columns(row.cells):
            if cell.span == 1 and cell.text:
                scale = _BOLD if row.heading and column <= grid.stub else 1.0
                indent = row.indent * INDENT / page.font_size if column == grid.stub else 0
                body[column].append((cell.text, scale, indent))

    def longest_word(text: str) -> float:
        return max((ems(word, page.font) for word in text.split()), default=0)

    needs = []
    for numeric, above, below in zip(grid.numeric, headings, body, strict=True):
        numbers = {text for text, _, _ in below} if numeric else set()
        texts = [] if numeric else below
        words = [longest_word(text) * scale for text, scale in above]
        words += [longest_word(text) * scale + indent for text, scale, indent in set(texts)]
        needs.append(
            _Need(
                left=max((_whole_part(text, page.font) for text in numbers), default=0),
                right=max(
                    (ems(t, page.font) - _whole_part(t, page.font) for t in numbers), default=0
                ),
                word=max([1.0, *words]),
                heading=max((ems(text, page.font) * scale for text, scale in above), default=0),
                lines=sorted(
                    ems(text, page.font) * scale + indent for text, scale, indent in texts
                ),
            )
        )
    return needs
