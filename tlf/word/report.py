"""One Word file with a table of contents, joined from those of single outputs."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from copy import deepcopy
from datetime import datetime
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from adam.metadata import StudyInfo
from tlf.layout.document import Page
from tlf.word.markup import TAB, bookmark_name, bookmarked, field, run
from tlf.word.package import HUGE, MAIN, Package
from tlf.word.pages import Flow, join_pieces, text

_TITLE = "Tables, Listings and Figures"
_PART = re.compile(r"word/(?:media/)?(header|footer|image)\d+\.\w+")
# Users' text has its < escaped, so these can match nothing but markup.
_REFERENCE = re.compile(r'(<(?:w:\w+Reference w:type="\w+" r:id|a:blip r:embed)="rId)(\d+)')
_PICTURE = re.compile(r'(<(?:wp:docPr|pic:cNvPr)) id="(\d+)" name="Figure \d+"')


class Chapter(NamedTuple):
    """A file that `write_word` wrote, with the same study and page as the report."""

    path: Path
    caption: str
    pages: int


def write_report(
    chapters: Sequence[Chapter], path: Path, *, study: StudyInfo, page: Page, created: datetime
) -> None:
    package = _Report(study, page, chapters)
    _add_contents(package, chapters)
    package.write(path, _TITLE, created)


class _Report(Package):
    """The parts and the bookmark of each chapter are numbered on from those before it."""

    def __init__(self, study: StudyInfo, page: Page, chapters: Sequence[Chapter]) -> None:
        super().__init__(study, page)
        self._chapters: list[tuple[Chapter, int]] = []
        self._size = 0
        for chapter in chapters:
            self._chapters.append((chapter, len(self.parts)))
            with zipfile.ZipFile(chapter.path) as archive:
                self._size += archive.getinfo(MAIN).file_size
                for part in filter(None, map(_PART.fullmatch, archive.namelist())):
                    self.add_file(part[1], archive.read(part[0]))

    @property
    def is_huge(self) -> bool:
        return self._size > HUGE

    def all_sections(self) -> Iterator[tuple[str, list[str]]]:
        yield from self.sections
        for number, (chapter, before) in enumerate(self._chapters, 1):
            yield _renumbered(chapter, number, before)


def _renumbered(chapter: Chapter, number: int, before: int) -> tuple[str, list[str]]:
    def reference(found: re.Match[str]) -> str:
        return f"{found[1]}{before + int(found[2])}"

    def picture(found: re.Match[str]) -> str:
        place = before + int(found[2])
        return f'{found[1]} id="{place}" name="Figure {place}"'

    with zipfile.ZipFile(chapter.path) as archive:
        xml = archive.read(MAIN).decode()
    start, end = xml.index("<w:body>") + len("<w:body>"), xml.rindex("<w:sectPr>")
    body, section = xml[start:end], xml[end : xml.rindex("</w:body>")]
    body = body.replace(bookmarked(chapter.caption, 1), bookmarked(chapter.caption, number), 1)
    if "<w:drawing>" in body:
        body = _PICTURE.sub(picture, _REFERENCE.sub(reference, body))
    return _REFERENCE.sub(reference, section), [body]


def _add_contents(package: Package, chapters: Sequence[Chapter]) -> None:
    page, before = package.page, [0, *accumulate(each.pages for each in chapters)][:-1]

    def contents(own_pages: int, flow: Flow) -> Flow:
        flow.add_title(
            join_pieces([text("Title", _TITLE, page), text("Caption", "Contents", page)])
        )
        # Page references, not a TOC field, which LibreOffice would leave without page numbers.
        for number, (chapter, earlier) in enumerate(zip(chapters, before, strict=True), 1):
            target, start = bookmark_name(number), str(own_pages + earlier + 1)
            link = f'<w:hyperlink w:anchor="{target}">{run(chapter.caption)}</w:hyperlink>'
            entry = link + TAB + field(f"PAGEREF {target} \\h", start)
            flow.add(text("TOC1", f"{chapter.caption} 00000", page, entry))
        return flow

    section, empty = package.frame(text("Header", "", page), join_pieces([]), "")
    package.sections.append((section, contents(contents(0, deepcopy(empty)).pages, empty).body))
