"""Writing the m5 tree."""

import posixpath
import shutil
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path

from lxml import etree

from adam.errors import DataError, Problem, some
from adamkit.study.programs import PROGRAMS
from adamkit.submission.build import DEFINE, GUIDE, Build, checked_build
from adamkit.submission.names import (
    CONTENTS,
    LONGEST_STUDY,
    RESTORE,
    as_ascii,
    is_legal,
    legal,
    program_names,
)
from adamkit.workspace.digests import digests
from adamkit.workspace.manifest import MANIFEST
from adamkit.workspace.publishing import LOCK, SCRATCH, publishing
from define.official import STYLESHEET

_DATASETS, _PROGRAMS, _OUTPUTS = "analysis/adam/datasets", "analysis/adam/programs", "misc"
_HREF = "{http://www.w3.org/1999/xlink}href"
_LARGEST_FILE = 5 * 10**9


def write_package(out: Path, target: Path, guide: Path | None = None) -> str:
    """Write the tree into a new or empty folder, and return its readme."""
    if target.is_dir() and {path.name for path in target.iterdir()} - {LOCK, SCRATCH}:
        raise DataError(Problem("This is in use.", str(target), "Name a new or empty folder."))
    if guide and not (guide.is_file() and guide.read_bytes().startswith(b"%PDF-")):
        remedy = "Save the finished adrg.docx as PDF, and name that."
        raise DataError(Problem("This is not a PDF file.", str(guide), remedy))
    build = checked_build(out)
    root = f"m5/datasets/{legal(str(build.manifest['study']), LONGEST_STUDY, 'study')}"
    define, places = _relinked(build, "adrg.pdf" if guide else "adrg.docx")
    with publishing(target, False, print) as folder:
        study = folder / root
        for name, place in places.items():
            (study / place).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(guide if guide and name == GUIDE else out / name, study / place)
        (study / _DATASETS / "define.xml").write_bytes(define)
        if build.programs:
            _write_programs(build, study / _PROGRAMS)
        hashes = digests((path for path in folder.rglob("*") if path.is_file()), folder)
        readme = _readme(build, root, places, finished=bool(guide))
        beside = {
            "readme.txt": readme,
            "sha256.txt": "".join(f"{value}  {name}\n" for name, value in hashes.items()),
        }
        for name, text in beside.items():
            (folder / name).write_text(text, encoding="utf-8", newline="\n")
        shutil.copyfile(out / MANIFEST, folder / f"build-{MANIFEST}")
    return readme


def _relinked(build: Build, guide: str) -> tuple[bytes, dict[str, str]]:
    """define.xml with its links into the tree, and the place there of each file that it needs."""
    places = {
        name: f"{_DATASETS}/{posixpath.basename(name)}"
        for name in (*build.datasets, f"adam/{STYLESHEET}")
    }
    places[GUIDE] = f"{_DATASETS}/{guide}"
    parser = etree.XMLParser(resolve_entities=False)
    document = etree.fromstring((build.folder / DEFINE).read_bytes(), parser).getroottree()
    for leaf in document.iter("{*}leaf"):
        name = posixpath.normpath(f"adam/{leaf.get(_HREF)}")
        place = places.setdefault(name, f"{_OUTPUTS}/{posixpath.basename(name)}")
        leaf.set(_HREF, posixpath.relpath(f"/{place}", f"/{_DATASETS}"))
    DataError.raise_any(
        Problem(f"It links {name}, which the build did not write.", DEFINE, "Build again.")
        for name in places
        if name not in build.files
    )
    text = etree.tostring(document, encoding="unicode", pretty_print=True)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}'.encode(), places


def _write_programs(build: Build, folder: Path) -> None:
    folder.mkdir()
    names = program_names(build.programs)
    for path, name in names.items():
        (folder / name).write_bytes(as_ascii((build.folder / PROGRAMS / path).read_bytes()))
    versions = ", ".join(f"{name} {number}" for name, number in build.manifest["software"].items())
    lines = [
        *build.marks,
        f"The programs of study {build.manifest['study']}: its study files, which adamkit runs.",
        textwrap.fill(f"Software: {versions}."),
        "",
        "A character that is not ASCII is written as its Unicode number. To have the files as",
        "they ran, and then the datasets and outputs:",
        "",
        f"    python {RESTORE} study",
        f"    adamkit build {build.manifest['rerun']} --out OUT",
        "",
        "The SHA-256 of each file as it ran, its name here, and its path in the study:",
        "",
        *(f"{build.files[f'{PROGRAMS}/{path}']}  {name}  {path}" for path, name in names.items()),
    ]
    (folder / CONTENTS).write_bytes(as_ascii("\n".join([*lines, ""]).encode()))
    shutil.copyfile(Path(__file__).with_name("restore.py"), folder / RESTORE)


def _readme(build: Build, root: str, places: Mapping[str, str], finished: bool) -> str:
    linked = sum(place.startswith(f"{_OUTPUTS}/") for place in places.values())
    parts = {
        _DATASETS: (len(build.datasets), "XPT, with define.xml, its stylesheet and the guide"),
        _PROGRAMS: (len(build.programs), "from the study folder, as ASCII text"),
        _OUTPUTS: (linked, "Word, for the results that define.xml links"),
    }
    steps = (
        textwrap.fill(step, 96, initial_indent=f"{number:>3}. ", subsequent_indent=" " * 5)
        for number, step in enumerate(_left_to_do(build, places, linked, finished), 1)
    )
    lines = [
        *(f"{mark}\n" for mark in build.marks),
        f"Every file of the build matched its manifest. In {root}:",
        *(f"  {place:<24}{n:>3} {what}" for place, (n, what) in parts.items() if n),
        "",
        "This is not yet a submission. A person must still:",
        *steps,
        "",
        "Only m5 goes into the eCTD. The files beside it are for your records.",
    ]
    return "\n".join([*lines, ""])


def _left_to_do(
    build: Build, places: Mapping[str, str], linked: int, finished: bool
) -> Iterator[str]:
    if build.manifest.get("blind"):
        yield "Build with the true arms. A blinded build keeps no programs, so none are here."
    if unmade := build.manifest.get("not_made"):
        yield f"Build the whole study. This build did not make {some(unmade)}."
    if given := build.manifest.get("given"):
        yield (
            f"Describe {', '.join(given)} in define.xml as your own define.xml does. They were "
            "given to adamkit, so this one has no origins, methods or codelists for them. Add the "
            "programs that derived them."
        )
    if not finished:
        yield (
            "Write the marked sections of adrg.docx, review the rest, and save it as adrg.pdf. "
            "Package again with --guide adrg.pdf, and define.xml will link that."
        )
    yield (
        "Add the SDTM datasets in tabulations/sdtm, with their own define.xml and stylesheet, "
        "csdrg.pdf and acrf.pdf."
    )
    yield "Put ts.xpt, with the study's start date, and dm.xpt among them, or FDA will reject it."
    if linked:
        yield (
            f"Replace define.xml's links to the Word files in {_OUTPUTS} with links to the study "
            "report's PDF, and remove those files."
        )
    for name, place in places.items():
        if (build.folder / name).stat().st_size > _LARGEST_FILE:
            yield f"Split {place} into parts of at most 5 GB."
        if not is_legal(posixpath.basename(place)):
            yield f"Rename {place} in the study: a name has up to 64 of a-z, 0-9 and the hyphen."
    yield "Run the validator that the agency uses, and explain its findings in the guide."
    yield "Give each file its tag in the study tagging file, and build the eCTD backbone."
