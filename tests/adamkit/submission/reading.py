"""The guide and the package as other software reads them."""

import re

import docx
from docx.table import Table
from lxml import etree


class Guide:
    def __init__(self, out):
        document = docx.Document(out / "adam" / "adrg.docx")
        self.header = " ".join(each.text for each in document.sections[0].header.paragraphs)
        self.sections = {"": (held := [])}
        for item in document.iter_inner_content():
            if not isinstance(item, Table) and item._p.style.startswith("Heading"):
                self.sections[item.text.partition("\t")[2]] = (held := [])
            else:
                held.append(item)

    def rows(self, title):
        tables = (item for item in self.sections[title] if isinstance(item, Table))
        return [[cell.text for cell in row.cells] for table in tables for row in table.rows[1:]]

    def text(self, title):
        words = [item.text for item in self.sections[title] if not isinstance(item, Table)]
        return "\n".join([*words, *(cell for row in self.rows(title) for cell in row)])


def links(define):
    """The files that a define.xml names, its stylesheet among them."""
    root = etree.parse(define).getroot()
    names = root.xpath("//@*[local-name() = 'href']")
    names += re.findall('href="(.+?)"', root.getprevious().text)
    return [(define.parent / name).resolve() for name in names]
