"""Pages, sections and the .docx container."""

import zipfile
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path
from xml.sax.saxutils import escape

from adam.metadata import StudyInfo
from tlf.layout.document import SIMULATED_MARK, Document, Grid, Page, Picture
from tlf.word import markup
from tlf.word.markup import TAB, field, paragraph, run, twips
from tlf.word.measure import MARGIN, page_size
from tlf.word.pages import Flow, join_pieces, text
from tlf.word.styles import styles
from tlf.word.tables import CONTINUED, Piece

_SCHEMAS = "http://schemas.openxmlformats.org"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_NAMESPACES = f'xmlns:w="{_SCHEMAS}/wordprocessingml/2006/main" xmlns:r="{_RELATIONS}"'
_WORD_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml"
_PACKAGE_TYPE = "application/vnd.openxmlformats-package"
MAIN = "word/document.xml"
HUGE = 2**29
"""Characters of XML from which the plain zip format might not hold them."""
_ROOTS = {"header": "hdr", "footer": "ftr"}
_HEADER, _FOOTER, _BOTTOM = 54, 36, 54
"""Points from the paper's edge to the header, to the footer, and at least to the body's end."""
_ORNAMENT = 4
"""The height of the footer's rule, and of the larger type that marks simulated data."""


def write_word(
    document: Document, path: Path, *, study: StudyInfo, page: Page, created: datetime
) -> int:
    """Write one table, listing or figure, and return the number of its pages."""
    package = Package(study, page)
    pages = package.add_document(document)
    package.write(path, document.caption, created)
    return pages


class Package:
    def __init__(self, study: StudyInfo, page: Page) -> None:
        self.study, self.page = study, page
        self.sections: list[tuple[str, list[str]]] = []
        """The properties and the body of each."""
        self.parts: list[tuple[str, str, bytes]] = []

    def add_part(self, kind: str, content: str | bytes) -> str:
        """Add a part that the main one refers to, and return the id of the reference."""
        if isinstance(content, str):
            content = _word_part(_ROOTS.get(kind, kind), content)
        return self.add_file(kind, content)

    def add_file(self, kind: str, content: bytes) -> str:
        """The same for a part that is already whole."""
        number = len(self.parts) + 1
        name = f"{kind}{number}.xml" if kind in _ROOTS else f"{kind}.xml"
        self.parts.append((kind, f"media/image{number}.png" if kind == "image" else name, content))
        return f"rId{number}"

    def frame(self, continued: Piece, notes: Piece, source: str) -> tuple[str, Flow]:
        """The properties of a section with this header and footer, and the room between them."""
        study, page = self.study, self.page
        mark = run(SIMULATED_MARK, '<w:rStyle w:val="Simulated"/>') * study.simulated
        pages = run("Page ") + field("PAGE", "1") + run(" of ") + field("NUMPAGES", "1")
        name = ", ".join(filter(None, (study.sponsor, study.id and f"Protocol {study.id}")))
        top = text("Header", name, page, run(name) + TAB + mark + TAB + pages)
        header = join_pieces([top, text("Header", study.title, page)])
        headers = join_pieces([header, text("Header", "", page)]), join_pieces([header, continued])
        foot = join_pieces([notes, text("Footer", source, page)])
        footer = self.add_part("footer", foot.xml)
        first, later = (self.add_part("header", each.xml) for each in headers)
        width, height = page_size(page)
        margins = " ".join(f'w:{side}="{twips(MARGIN)}"' for side in ("top", "right", "left"))
        section = (
            f'<w:sectPr><w:headerReference w:type="default" r:id="{later}"/>'
            f'<w:headerReference w:type="first" r:id="{first}"/>'
            f'<w:footerReference w:type="default" r:id="{footer}"/>'
            f'<w:footerReference w:type="first" r:id="{footer}"/>'
            f'<w:pgSz w:w="{twips(width)}" w:h="{twips(height)}" w:orient="landscape"/>'
            f'<w:pgMar {margins} w:bottom="{twips(_BOTTOM)}" w:header="{twips(_HEADER)}" '
            f'w:footer="{twips(_FOOTER)}" w:gutter="0"/><w:titlePg/></w:sectPr>'
        )
        below = max(_BOTTOM, _FOOTER + foot.height + _ORNAMENT)
        rooms = (height - below - _HEADER - each.height - _ORNAMENT for each in headers)
        return section, Flow(page, *rooms)

    def add_document(self, document: Document) -> int:
        page = self.page
        subtitles = [text("Subtitle", line, page) for line in document.subtitles]
        notes = [text("TableNote", note, page) for note in document.footnotes]
        in_footer, at_end = (notes, []) if document.footnotes_on_every_page else ([], notes)
        continued = text("ContinuedTitle", document.caption + CONTINUED, page)
        section, flow = self.frame(
            join_pieces([continued, *subtitles]), join_pieces(in_footer), document.source
        )
        self.sections.append((section, flow.body))
        title = markup.bookmarked(document.caption, 1)
        flow.add_title(join_pieces([text("Heading1", document.caption, page, title), *subtitles]))
        for position, item in enumerate(document.body, 1):
            if isinstance(item, Grid):
                is_last = position == len(document.body)
                flow.add_grid(item, document.font_size, join_pieces(at_end).height * is_last)
            elif isinstance(item, Picture):
                drawing = markup.picture(item, self.add_part("image", item.png), len(self.parts))
                flow.add(Piece(drawing, item.height * 72 + text("Figure", "", page).height))
            else:
                flow.add(text("Message", item, page))
        for note in at_end or [Piece(paragraph("Separator"), 0)]:
            flow.add(note)
        return flow.pages

    def style_sheet(self) -> str:
        return styles(self.page)

    def write(self, path: Path, title: str, created: datetime) -> None:
        self.add_part("styles", self.style_sheet())
        self.add_part(
            "settings",
            '<w:compat><w:compatSetting w:name="compatibilityMode" '
            'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>',
        )
        files: dict[str, bytes | Iterator[bytes]] = {
            "[Content_Types].xml": self.content_types(),
            "_rels/.rels": _relationships(
                (f"{_RELATIONS}/officeDocument", "word/document.xml"),
                (
                    f"{_SCHEMAS}/package/2006/relationships/metadata/core-properties",
                    "docProps/core.xml",
                ),
            ),
            "docProps/core.xml": _properties(title, self.study, created),
            MAIN: self._main_part(),
            "word/_rels/document.xml.rels": _relationships(
                *((f"{_RELATIONS}/{kind}", name) for kind, name, _ in self.parts)
            ),
            **{f"word/{name}": content for _, name, content in self.parts},
        }
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
            for name, pieces in files.items():
                # A name alone gives the entry the date 1980-01-01.
                with archive.open(name, "w", force_zip64=name == MAIN and self.is_huge) as file:
                    file.writelines([pieces] if isinstance(pieces, bytes) else pieces)
                archive.getinfo(name).create_system = 0

    def _main_part(self) -> Iterator[bytes]:
        """A section at a time, as a report of a large trial is more than memory holds."""
        yield _part(f"<w:document {_NAMESPACES}><w:body>")
        ending = ""
        for section, body in self.all_sections():
            # Word wants a section's properties at its end: in a paragraph, unless it is the last.
            yield (ending and paragraph("Separator", "", ending)).encode()
            yield from map(str.encode, body)
            ending = section
        yield f"{ending}</w:body></w:document>".encode()

    def all_sections(self) -> Iterator[tuple[str, list[str]]]:
        return iter(self.sections)

    @property
    def is_huge(self) -> bool:
        return sum(len(xml) for _, body in self.sections for xml in body) > HUGE

    def content_types(self) -> bytes:
        types = {
            "/word/document.xml": f"{_WORD_TYPE}.document.main+xml",
            "/docProps/core.xml": f"{_PACKAGE_TYPE}.core-properties+xml",
            **{f"/word/{n}": f"{_WORD_TYPE}.{k}+xml" for k, n, _ in self.parts if k != "image"},
        }
        return _part(
            f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
            f'<Default Extension="rels" ContentType="{_PACKAGE_TYPE}.relationships+xml"/>'
            '<Default Extension="xml" ContentType="application/xml"/>'
            '<Default Extension="png" ContentType="image/png"/>'
            + "".join(f'<Override PartName="{n}" ContentType="{t}"/>' for n, t in types.items())
            + "</Types>"
        )


def _part(xml: str) -> bytes:
    return b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n' + xml.encode()


def _word_part(root: str, content: str) -> bytes:
    return _part(f"<w:{root} {_NAMESPACES}>{content}</w:{root}>")


def _relationships(*targets: tuple[str, str]) -> bytes:
    items = "".join(
        f'<Relationship Id="rId{number}" Type="{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(targets, 1)
    )
    return _part(
        f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{items}</Relationships>'
    )


def _properties(title: str, study: StudyInfo, created: datetime) -> bytes:
    subject = f"{study.id} ({SIMULATED_MARK})" if study.simulated else study.id
    time = f'xsi:type="dcterms:W3CDTF">{created:%Y-%m-%dT%H:%M:%SZ}'
    return _part(
        f'<cp:coreProperties xmlns:cp="{_SCHEMAS}/package/2006/metadata/core-properties" '
        'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/" '
        'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">'
        f"<dc:title>{escape(markup.clean(title))}</dc:title>"
        f"<dc:subject>{escape(markup.clean(subject))}</dc:subject><dc:creator>adamkit</dc:creator>"
        f"<dcterms:created {time}</dcterms:created><dcterms:modified {time}</dcterms:modified>"
        "</cp:coreProperties>"
    )
