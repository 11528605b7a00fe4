"""Running text on portrait pages: numbered sections, paragraphs, tables and pictures.

The word processor breaks the pages, as an author will add to the text.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal

from adam.metadata import StudyInfo
from tlf.layout.document import SIMULATED_MARK, Page, Picture
from tlf.word import markup
from tlf.word.markup import TAB, field, paragraph, run, twips
from tlf.word.measure import MARGIN, page_size
from tlf.word.package import Package
from tlf.word.pages import Flow

_LONGEST_WHOLE_ROW = 700
"""Characters. A longer row may run over the end of a page."""
_DEEPEST_IN_CONTENTS = 3


@dataclass(frozen=True)
class Text:
    words: str
    style: Literal["BodyText", "Subtitle", "Caption", "ToWrite", "Warning", "TableNote"] = (
        "BodyText"
    )


@dataclass(frozen=True)
class TextTable:
    """Whole numbers are aligned right. A table with no rows is left out."""

    columns: dict[str, int]
    """Each heading, with its share of the width."""
    rows: Sequence[Sequence[str | int]]
    caption: str = ""


@dataclass(frozen=True)
class Section:
    title: str
    content: Sequence["Content"]


Content = str | Text | TextTable | Picture | Section


def with_section_numbers(
    content: Sequence[Content], above: str = ""
) -> Iterator[tuple[str, Content]]:
    """Everything in reading order, each with the number of the section that it is or is in."""
    count = 0
    for item in content:
        if isinstance(item, Section):
            count += 1
            number = f"{above}.{count}".lstrip(".")
            yield number, item
            yield from with_section_numbers(item.content, number)
        else:
            yield above, item


def write_prose(
    title: str,
    cover: Sequence[Content],
    sections: Sequence[Section],
    path: Path,
    *,
    study: StudyInfo,
    page: Page,
    created: datetime,
    notice: str = "",
) -> None:
    """Write a title page, linked contents and the sections. `notice` is on every page."""
    package = _Prose(study, page)
    items = list(with_section_numbers(sections))
    flow = Flow(page, 0, 0)
    flow.body = [
        paragraph("Title", run(title)),
        paragraph("Subtitle", run(study.title)),
        *(package.xml("", item) for item in cover),
        paragraph("ContentsHeading", run("Contents")),
        *(_entry(number, item) for number, item in items if isinstance(item, Section)),
        paragraph("Separator", properties="<w:keepNext/><w:pageBreakBefore/>"),
        *(package.xml(number, item) for number, item in items),
    ]
    package.sections.append((package.portrait(title, notice), flow.body))
    package.write(path, title, created)


def _bookmark(number: str) -> str:
    return "_Toc_" + number.replace(".", "_")


def _entry(number: str, section: Section) -> str:
    level, target = number.count(".") + 1, _bookmark(number)
    if level > _DEEPEST_IN_CONTENTS:
        return ""
    # The page is not known here, so the field is marked for the word processor to fill.
    page = field(f"PAGEREF {target} \\h", "").replace('"begin"', '"begin" w:dirty="true"')
    words = run(number) + TAB + run(section.title)
    return paragraph(
        f"TOC{level}", f'<w:hyperlink w:anchor="{target}">{words}</w:hyperlink>{TAB}{page}'
    )


class _Prose(Package):
    def __init__(self, study: StudyInfo, page: Page) -> None:
        super().__init__(study, page)
        self.width = twips(min(page_size(page)) - 2 * MARGIN)
        self.bookmarks = 0

    def portrait(self, title: str, notice: str) -> str:
        marks = "; ".join(filter(None, [SIMULATED_MARK * self.study.simulated, notice]))
        top = paragraph("Header", run(f"Protocol {self.study.id}") + TAB + run(title))
        pages = run("Page ") + field("PAGE", "1") + run(" of ") + field("NUMPAGES", "1")
        header = self.add_part("header", top + paragraph("Mark", run(marks)) * bool(marks))
        footer = self.add_part("footer", paragraph("Footer", run(self.study.sponsor) + TAB + pages))
        height, width = map(twips, page_size(self.page))
        margins = " ".join(f'w:{s}="{twips(MARGIN)}"' for s in ("top", "right", "bottom", "left"))
        return (
            f'<w:sectPr><w:headerReference w:type="default" r:id="{header}"/>'
            f'<w:footerReference w:type="default" r:id="{footer}"/>'
            f'<w:pgSz w:w="{width}" w:h="{height}"/>'
            f'<w:pgMar {margins} w:header="720" w:footer="720" w:gutter="0"/></w:sectPr>'
        )

    def xml(self, number: str, item: Content) -> str:
        if isinstance(item, Section):
            self.bookmarks += 1
            return paragraph(
                f"Heading{min(number.count('.') + 1, 3)}",
                f'<w:bookmarkStart w:id="{self.bookmarks}" w:name="{_bookmark(number)}"/>'
                f'{run(number)}{TAB}{run(item.title)}<w:bookmarkEnd w:id="{self.bookmarks}"/>',
            )
        if isinstance(item, Picture):
            return markup.picture(item, self.add_part("image", item.png), len(self.parts))
        if isinstance(item, TextTable):
            return self.table(item) if item.rows else ""
        text = Text(item) if isinstance(item, str) else item
        return paragraph(text.style, run(text.words))

    def table(self, table: TextTable) -> str:
        shares = table.columns.values()
        widths = [round(self.width * share / sum(shares)) for share in shares]
        columns = zip(*table.rows, strict=True)
        right = ['<w:jc w:val="right"/>' * any(isinstance(v, int) for v in c) for c in columns]

        def row(
            values: Sequence[str | int], style: str, properties: str, fill: str = "", flow: str = ""
        ) -> str:
            cells = (
                f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{fill}</w:tcPr>'
                + "".join(
                    paragraph(style, _signed(run(line)), flow + placing) for line in _lines(value)
                )
                + "</w:tc>"
                for value, width, placing in zip(values, widths, right, strict=True)
            )
            return f"<w:tr><w:trPr>{properties}</w:trPr>{''.join(cells)}</w:tr>"

        whole, shaded = "<w:cantSplit/>", '<w:shd w:val="clear" w:color="auto" w:fill="E8E8E8"/>'
        body = []
        for number, each in enumerate(table.rows, 1):
            is_short = len(str(each)) < _LONGEST_WHOLE_ROW
            # Neither the first row nor the last is left alone on a page.
            keep = is_short and number < len(table.rows) and number in (1, len(table.rows) - 1)
            body.append(row(each, "TableText", whole * is_short, flow="<w:keepNext/>" * keep))
        return "".join(
            [
                paragraph("Caption", run(table.caption)) * bool(table.caption),
                f'<w:tbl><w:tblPr><w:tblStyle w:val="TextTable"/><w:tblW w:w="{sum(widths)}" '
                'w:type="dxa"/><w:jc w:val="center"/><w:tblLayout w:type="fixed"/></w:tblPr>',
                "<w:tblGrid>",
                *(f'<w:gridCol w:w="{width}"/>' for width in widths),
                "</w:tblGrid>",
                row(list(table.columns), "TableHeading", whole + "<w:tblHeader/>", shaded),
                *body,
                "</w:tbl>",
                paragraph("AfterTable"),
            ]
        )

    def style_sheet(self) -> str:
        return _styles(self.page.font, self.width)


def _signed(xml: str) -> str:
    """A line must not break between a minus sign and its number."""
    return re.sub(r"(?<= )-(?=\d)", '</w:t><w:noBreakHyphen/><w:t xml:space="preserve">', xml)


def _lines(value: str | int) -> list[str]:
    return [f"{value:,}"] if isinstance(value, int) else value.split("\n")


def _styles(font: str, width: int) -> str:
    def style(
        name: str, size: float, before: float, after: float, flow: str = "", placing: str = "",
        character: str = "",
    ) -> str:  # fmt: skip
        key = name.title().replace(" ", "").replace("Toc", "TOC")
        return (
            f'<w:style w:type="paragraph" w:styleId="{key}"><w:name w:val="{name}"/>'
            f'<w:basedOn w:val="Normal"/><w:qFormat/><w:pPr>{flow}'
            f'<w:spacing w:before="{twips(before)}" w:after="{twips(after)}"/>{placing}</w:pPr>'
            f'<w:rPr>{character}<w:sz w:val="{round(size * 2)}"/></w:rPr></w:style>'
        )

    def lines(sides: Sequence[str], colour: str, space: int = 0) -> str:
        rule = f'w:val="single" w:sz="4" w:space="{space}" w:color="{colour}"'
        return "".join(f"<w:{side} {rule}/>" for side in sides)

    def boxed(colour: str, fill: str) -> str:
        return (
            f"<w:keepLines/><w:pBdr>{lines(around, colour, 4)}</w:pBdr>"
            f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>'
        )

    def heading(level: int, size: float, before: float) -> str:
        placing = f'<w:ind w:left="720" w:hanging="720"/><w:outlineLvl w:val="{level - 1}"/>'
        return style(f"heading {level}", size, before, 5, keep, placing, bold)

    def contents(level: int, left: int, hanging: int) -> str:
        tabs = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{width}"/></w:tabs>'
        indent = f'<w:ind w:left="{left}" w:hanging="{hanging}"/>'
        size, is_top = 10 if level < 3 else 8.5, level == 1
        return style(f"toc {level}", size, 2 * is_top, 0, tabs, indent, bold * is_top)

    around = ("top", "left", "bottom", "right")
    keep, bold, centre = "<w:keepNext/>", "<w:b/>", '<w:jc w:val="center"/>'
    red, inset = bold + '<w:color w:val="C00000"/>', '<w:ind w:left="100" w:right="100"/>'
    ends = f'<w:tabs><w:tab w:val="right" w:pos="{width}"/></w:tabs>'
    fonts = " ".join(f'w:{script}="{font}"' for script in ("ascii", "hAnsi", "cs"))
    padding = "".join(f'<w:{side} w:w="80" w:type="dxa"/>' for side in ("left", "right"))
    return "".join(
        [
            f'<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts {fonts}/><w:sz w:val="22"/>'
            '<w:lang w:val="en-US"/></w:rPr></w:rPrDefault><w:pPrDefault/></w:docDefaults>',
            '<w:style w:type="paragraph" w:default="1" w:styleId="Normal">'
            '<w:name w:val="Normal"/><w:qFormat/></w:style>',
            style("Title", 22, 70, 12, "", centre, bold),
            style("Subtitle", 14, 0, 30, "", centre),
            style("Contents Heading", 14, 0, 4, "<w:pageBreakBefore/>", "", bold),
            *(heading(1, 14, 18), heading(2, 12, 12), heading(3, 11, 12)),
            *(contents(1, 360, 360), contents(2, 860, 500), contents(3, 1560, 700)),
            style("Body Text", 11, 0, 6),
            style("caption", 10, 4, 3, keep, "", bold),
            style("To Write", 10, 6, 10, boxed("BF9000", "FFF6CC"), inset, "<w:i/>"),
            style("Warning", 11, 6, 12, boxed("C00000", "FDECEA"), inset, red),
            style("Table Text", 9, 1.5, 1.5),
            style("Table Heading", 9, 2, 2, keep, "", bold),
            style("Table Note", 9, 0, 6),
            style("After Table", 4, 0, 2),
            style("Separator", 1, 0, 0),
            style("Figure", 11, 4, 6, keep, centre),
            style("header", 9, 0, 0, ends),
            style("Mark", 10, 2, 6, "", centre, red),
            style("footer", 9, 0, 0, ends),
            '<w:style w:type="table" w:styleId="TextTable"><w:name w:val="Text Table"/><w:tblPr>'
            f"<w:tblBorders>{lines((*around, 'insideH', 'insideV'), 'A6A6A6')}</w:tblBorders>"
            f"<w:tblCellMar>{padding}</w:tblCellMar></w:tblPr></w:style>",
        ]
    )
