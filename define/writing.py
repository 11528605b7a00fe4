"""Writing define.xml, its stylesheet and its HTML."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from lxml import etree

from adam.errors import DefinitionError, Problem
from adam.frames.columns import coded_dataset
from adam.metadata import Dataset, StudyInfo
from define import official
from define.displays import Display
from define.document import SIMULATED, build_document
from define.html import render_html
from define.markup import Element
from define.requirements import require_complete
from define.specification import specification

_DOCUMENTS = {"adrg.docx": "Analysis Data Reviewer's Guide"}


def write_define(
    study: StudyInfo, datasets: Sequence[Dataset], folder: Path, *, created: datetime
) -> None:
    """Write define.xml, define2-1.xsl, define.html and spec.xlsx into the folder of the XPT files.

    The reviewer's guide, adrg.docx, is linked if it is already there.
    Nothing is written unless the metadata are complete and the document passes CDISC's schema.
    """
    with writing_define(study, datasets, (), folder, created):
        pass


@contextmanager
def writing_define(
    study: StudyInfo,
    datasets: Sequence[Dataset],
    displays: Sequence[Display],
    folder: Path,
    created: datetime,
) -> Iterator[None]:
    """The same, with results metadata. The block may read define.xml while its page is made."""
    require_complete(study, datasets)
    datasets = list(map(coded_dataset, datasets))
    linked = {file: title for file, title in _DOCUMENTS.items() if (folder / file).is_file()}
    root, sources = build_document(study, datasets, created, displays, linked)
    xml = _serialise(root)
    document = etree.fromstring(xml)
    _require_valid(document)
    with ThreadPoolExecutor(1) as beside:  # the transformation needs no interpreter
        page = beside.submit(render_html, xml, SIMULATED if study.simulated else "")
        files = {
            "define.xml": xml,
            official.STYLESHEET: official.stylesheet(),
            "spec.xlsx": specification(document, sources, created),
        }
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content)
        yield
    (folder / "define.html").write_bytes(page.result())


def _serialise(document: Element) -> bytes:
    prologue = (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<?xml-stylesheet type="text/xsl" href="{official.STYLESHEET}"?>\n'
    )
    body = etree.tostring(document, encoding="unicode", pretty_print=True)
    return (prologue + body).encode("utf-8")


def _require_valid(document: Element) -> None:
    schema = official.schema()
    if not schema.validate(document):
        errors = schema.error_log
        raise DefinitionError(
            *(Problem(e.message, "define.xml, against CDISC's schema") for e in errors)  # type: ignore[attr-defined]
        )
