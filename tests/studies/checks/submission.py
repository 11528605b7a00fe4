"""The reviewer's guide, the manifest and the package of any build."""

import hashlib
import json
import re
from pathlib import Path
from tempfile import TemporaryDirectory

import pyreadstat
from lxml import etree

from adamkit.submission.tree import write_package
from define import official
from tests.adamkit.submission.reading import Guide, links


def check_the_guide_describes_the_files(out: Path):
    guide = Guide(out)
    manifest = json.loads((out / "manifest.json").read_text(encoding="utf-8"))
    overview = {row[0]: row for row in guide.rows("Overview")}
    assert set(overview) == {path.stem.upper() for path in out.glob("adam/*.xpt")}
    for name, (_, label, _, records, subjects, variables) in overview.items():
        data, about = pyreadstat.read_xport(
            out / "adam" / f"{name.lower()}.xpt", usecols=["USUBJID"]
        )
        assert (label, records) == (about.file_label, f"{len(data):,}"), name
        assert subjects == f"{data['USUBJID'].nunique():,}" and int(variables) > 1
    assert len(guide.rows("List of Outputs")) == len(list(out.glob("tlf/?-*.docx")))
    assert ("SIMULATED DATA" in guide.header) == manifest["simulated"]
    assert "Not counted" not in guide.text("Analysis Sets")
    assert all(each["reason"] in guide.text("What Was Left Out") for each in manifest["left_out"])


def check_the_manifest_has_every_file_and_the_programs_that_ran(out: Path):
    manifest = json.loads((out / "manifest.json").read_text(encoding="utf-8"))
    files = (path for path in out.rglob("*") if path.is_file() and path.name != "manifest.json")
    hashes = {
        p.relative_to(out).as_posix(): hashlib.sha256(p.read_bytes()).hexdigest() for p in files
    }
    assert manifest["outputs"] == hashes
    programs = [value for name, value in hashes.items() if name.startswith("programs/")]
    assert sorted(programs) == sorted(manifest["study_files"].values())
    assert manifest["inputs"]


def check_the_package_is_whole_and_legal(out: Path):
    with TemporaryDirectory() as name:
        folder = Path(name).resolve()
        write_package(out, folder)
        (define,) = folder.glob("m5/datasets/*/analysis/adam/datasets/define.xml")
        official.schema().assertValid(etree.parse(define))
        files = {path for path in (folder / "m5").rglob("*") if path.is_file()}
        programs = set(define.parents[1].glob("programs/*"))
        assert set(links(define)) == files - programs - {define}
        assert all(path.read_bytes().isascii() for path in programs)
        for path in (path.relative_to(folder).as_posix() for path in files):
            assert re.fullmatch(r"([a-z0-9-]{1,64}/)+[a-z0-9-]{1,59}\.[a-z]{3,4}", path)
            assert len(path) <= 150
