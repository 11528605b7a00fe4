"""Reads our Word files back through python-docx, which has no part in writing them."""

from types import SimpleNamespace

import docx
from docx.oxml.ns import qn

from tlf.outputs.making import make_output, write_document


def _text(cell):
    parts = cell.iter(qn("w:t"), qn("w:br"))
    return "".join("\n" if part.tag == qn("w:br") else part.text for part in parts)


def tables(path):
    """Each table as its header and body rows, with its pages joined and repeated labels dropped."""
    found = []
    for header, body, follows_break in pages(path):
        if follows_break and found and found[-1][0] == header:
            found[-1][1].extend(row for row in body if "(continued)" not in "".join(row))
        else:
            found.append((header, body))
    return found


def _follows_break(table):
    before = table.getprevious()
    if _text(before).endswith("(continued)"):
        before = before.getprevious()
    return bool(before.xpath("w:pPr/w:pageBreakBefore"))


def pages(path):
    """Each Word table: header rows, body rows (a text per cell), and whether it starts a page."""
    found = []
    for table in docx.Document(path).tables:
        header, body = [], []
        for row in table._tbl.tr_lst:
            is_header = row.find(f"{qn('w:trPr')}/{qn('w:tblHeader')}") is not None
            (header if is_header else body).append([_text(cell) for cell in row.tc_lst])
        found.append((header, body, _follows_break(table._tbl)))
    return found


def page_text(path):
    """The paragraphs outside the tables: body, headers and footers."""
    document = docx.Document(path)
    parts = [document]
    for section in document.sections:
        parts += [section.first_page_header, section.header, section.footer]
    return "\n".join(paragraph.text for part in parts for paragraph in part.paragraphs)


def make_word(output, context, folder):
    """What `make_output` gives, with the path of its Word file."""
    made, path = make_output(output, context), folder / f"{output.id}.docx"
    write_document(made.document, context, path)
    return SimpleNamespace(**vars(made), results=made.results, path=path)
