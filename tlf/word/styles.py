"""The named styles, through which a medical writer can restyle every output at once."""

from typing import NamedTuple

from tlf.layout.document import Page
from tlf.word.markup import twips
from tlf.word.measure import PADDING, text_width


class Look(NamedTuple):
    """What decides a paragraph's height, in points."""

    before: float = 0
    after: float = 0
    larger: float = 0
    """Than the type of the tables."""
    bold: bool = False


PARAGRAPHS = {
    "Title": Look(12, 6, 5, True),
    "Heading1": Look(0, 2, 2, True),
    "Subtitle": Look(0, 6, 1),
    "ContinuedTitle": Look(8, 2, 2, True),
    "Caption": Look(8, 3, 1, True),
    "Header": Look(),
    "Footer": Look(4, 0, -1),
    "TableText": Look(0.5, 1),
    "TableHeading": Look(2, 2, 0, True),
    "TableNote": Look(3, 0, -1),
    "Message": Look(24, 24, 1),
    "Figure": Look(0, 6),
    "TOC1": Look(2, 2, 1),
}


def _key(name: str) -> str:
    return "TOC1" if name == "toc 1" else name.title().replace(" ", "")


def _style(name: str, paragraph: str = "", character: str = "", base: str = "Normal") -> str:
    return (
        f'<w:style w:type="paragraph" w:styleId="{_key(name)}"><w:name w:val="{name}"/>'
        f'<w:basedOn w:val="{base}"/><w:qFormat/><w:pPr>{paragraph}</w:pPr>'
        f"<w:rPr>{character}</w:rPr></w:style>"
    )


def _spacing(before: float, after: float) -> str:
    return f'<w:spacing w:before="{twips(before)}" w:after="{twips(after)}"/>'


def _rule(side: str, space: int = 0) -> str:
    return f'<w:{side} w:val="single" w:sz="6" w:space="{space}" w:color="000000"/>'


def styles(page: Page) -> str:
    def size(more: float) -> str:
        return f'<w:sz w:val="{round((page.font_size + more) * 2)}"/>'

    def style(name: str, flow: str = "", placing: str = "") -> str:
        look = PARAGRAPHS[_key(name)]
        character = "<w:b/>" * look.bold + size(look.larger) * bool(look.larger)
        return _style(name, flow + _spacing(look.before, look.after) + placing, character)

    width = twips(text_width(page))
    keep, centre, bold = "<w:keepNext/>", '<w:jc w:val="center"/>', "<w:b/>"
    tabs = (
        f'<w:tabs><w:tab w:val="center" w:pos="{width // 2}"/>'
        f'<w:tab w:val="right" w:pos="{width}"/></w:tabs>'
    )
    leader = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{width}"/></w:tabs>'
    font = " ".join(f'w:{script}="{page.font}"' for script in ("ascii", "hAnsi", "cs"))
    sides = "".join(f'<w:{s} w:w="{twips(PADDING)}" w:type="dxa"/>' for s in ("left", "right"))
    outline = '<w:outlineLvl w:val="0"/>'
    return "".join(
        [
            f"<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts {font}/>{size(0)}"
            '<w:lang w:val="en-US"/></w:rPr></w:rPrDefault><w:pPrDefault/></w:docDefaults>',
            '<w:style w:type="paragraph" w:default="1" w:styleId="Normal">'
            '<w:name w:val="Normal"/><w:qFormat/></w:style>',
            style("Title", keep, centre),
            style("heading 1", keep, centre + outline),
            style("Subtitle", keep, "<w:contextualSpacing/>" + centre),
            style("Continued Title", "", centre),
            style("caption", keep),
            style("header", tabs),
            style("footer", f"<w:pBdr>{_rule('top', 3)}</w:pBdr>{tabs}"),
            style("Table Text"),
            _style("Table Group", character=bold, base="TableText"),
            style("Table Heading", keep, centre),
            style("Table Note", "<w:keepLines/>"),
            style("Message", "", centre),
            style("Figure", "", centre),
            _style("Separator", '<w:spacing w:line="20" w:lineRule="exact"/>'),
            style("toc 1", leader),
            '<w:style w:type="character" w:styleId="Simulated"><w:name w:val="Simulated"/>'
            f'<w:rPr>{bold}<w:color w:val="C00000"/>{size(2)}</w:rPr></w:style>',
            '<w:style w:type="table" w:styleId="ReportTable"><w:name w:val="Report Table"/>'
            f"<w:tblPr><w:tblBorders>{_rule('top')}{_rule('bottom')}</w:tblBorders>"
            f"<w:tblCellMar>{sides}</w:tblCellMar></w:tblPr></w:style>",
        ]
    )
