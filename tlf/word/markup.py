"""WordprocessingML for paragraphs and pictures. All text passes through `run`."""

import re
from xml.sax.saxutils import escape, quoteattr

from tlf.layout.document import Picture

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"
TAB = "<w:r><w:tab/></w:r>"


def twips(points: float) -> int:
    return round(points * 20)


def clean(text: str) -> str:
    """Text that XML can hold: a control character becomes its visible symbol."""
    return _NOT_XML.sub(lambda m: chr(0x2400 + ord(m[0])) if m[0] < " " else "\ufffd", text)


def run(text: str, properties: str = "") -> str:
    if not text:
        return ""
    lines = escape(clean(text)).replace("\r\n", "\n").replace("\r", "\n").split("\n")
    content = "<w:br/>".join(f'<w:t xml:space="preserve">{line}</w:t>' for line in lines)
    return f"<w:r>{properties and f'<w:rPr>{properties}</w:rPr>'}{content}</w:r>"


def paragraph(style: str, content: str = "", properties: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{content}</w:p>'


def field(code: str, shown: str) -> str:
    """A value that Word works out, with the text to show until it has."""
    begin, separate, end = (
        f'<w:r><w:fldChar w:fldCharType="{mark}"/></w:r>' for mark in ("begin", "separate", "end")
    )
    instruction = f'<w:r><w:instrText xml:space="preserve"> {code} </w:instrText></w:r>'
    return begin + instruction + separate + run(shown) + end


def bookmark_name(number: int) -> str:
    return f"_Ref{number:09d}"


def bookmarked(text: str, number: int) -> str:
    return (
        f'<w:bookmarkStart w:id="{number}" w:name="{bookmark_name(number)}"/>'
        f'{run(text)}<w:bookmarkEnd w:id="{number}"/>'
    )


def picture(image: Picture, relationship: str, number: int) -> str:
    size = f'cx="{round(image.width * 914400)}" cy="{round(image.height * 914400)}"'
    name = f'id="{number}" name="Figure {number}" descr={quoteattr(clean(image.description))}'
    drawing = (
        f"<w:r><w:drawing>"
        f'<wp:inline distL="0" distR="0" xmlns:wp="{_DRAWING}/wordprocessingDrawing">'
        f'<wp:extent {size}/><wp:docPr {name}/><a:graphic xmlns:a="{_DRAWING}/main">'
        f'<a:graphicData uri="{_DRAWING}/picture"><pic:pic xmlns:pic="{_DRAWING}/picture">'
        f"<pic:nvPicPr><pic:cNvPr {name}/><pic:cNvPicPr/></pic:nvPicPr>"
        f'<pic:blipFill><a:blip r:embed="{relationship}"/><a:stretch><a:fillRect/></a:stretch>'
        f'</pic:blipFill><pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm>'
        '<a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr></pic:pic></a:graphicData>'
        "</a:graphic></wp:inline></w:drawing></w:r>"
    )
    return paragraph("Figure", drawing)
