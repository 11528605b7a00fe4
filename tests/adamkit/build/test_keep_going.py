"""A build that goes on past a failure makes the rest, and cannot pass for a whole one."""

import json
import os
import shutil
import sys
import zipfile

import pytest

import adamkit as package
from adamkit.cli import build as command
from tests.tiny import Tiny

OUTPUTS = """\
  - table: 2
    title: Pulse
    set: safety
    analyses: [{summary: {dataset: ADVS, of: AVAL, where: VSSEQ = 1}}]
  - {listing: 1, title: Subjects, set: safety, columns: [USUBJID]}
"""
COPY = """\
  ADCP: {label: Copy, kind: OTHER, source: ADVS, keys: [USUBJID, VSSEQ], keep: [AVAL]}
outputs:"""
DRAFT = "DRAFT: the build is incomplete"
WITH_VS = {"ADVS": [], "ADCP": ["ADVS"], "t-2": ["ADVS"]}
FAULTS = {
    "source": (
        ("T-002,1", "T-001,1", "data/vs.csv"),
        "vs.csv",
        {"VS": [], **WITH_VS, "ADVS": ["VS"]},
    ),
    "dataset": (("value: VSSTRESN", "value: VSSTRESX"), "VSSTRESX", WITH_VS),
    "file": (("PULSE,Pulse,66", "PULSE,Pulse,1e99", "data/vs.csv"), "1e+99", WITH_VS),
    "output": (("ADVS, of: AVAL", "ADVS, of: AVAX"), "AVAX", {"t-2": []}),
}


def extended(tiny):
    tiny.edit("{of: AGE}\n", "{of: AGE}\n" + OUTPUTS)
    tiny.edit("outputs:", COPY)
    return tiny


@pytest.fixture
def study(tiny):
    return extended(tiny)


@pytest.fixture(scope="module")
def earlier(tmp_path_factory, adamkit):
    """A build in which nothing fails."""
    study = extended(Tiny(tmp_path_factory.mktemp("earlier"), adamkit))
    study.build("--keep-going")
    assert not is_marked(study.out / "tlf/t-1.docx")
    return study


def unmade(study):
    listed = json.loads((study.out / "manifest.json").read_text())["unmade"]
    return {each["name"]: each["needs"] for each in listed}


def is_marked(path):
    with zipfile.ZipFile(path) as word:
        headers = [word.read(name) for name in word.namelist() if "word/header" in name]
    return bool(headers) and all(DRAFT.encode() in header for header in headers)


@pytest.mark.parametrize("fault", FAULTS)
def test_the_rest_is_made_as_a_draft_and_nothing_stale_is_left(study, earlier, fault):
    (right, wrong, *file), cause, lost = FAULTS[fault]
    shutil.copytree(earlier.out, study.out)
    study.edit(right, wrong, *file)
    said, draft = study.build("--keep-going", expect=1), study.files()

    assert unmade(study) == lost
    for text in (said, *(draft[n].decode() for n in ("build.log", "index.html", "manifest.json"))):
        assert cause in text
        assert all(name in text for name in lost)
    for name in lost:
        assert [each for each in draft if f"{name.lower()}." in each] == []
    assert b"t-2" not in draft["results/results.csv"]
    for name in ("tlf/t-1.docx", "tlf/l-1.docx", "tlf/all.docx", "adam/adrg.docx"):
        assert is_marked(study.out / name), name
    assert DRAFT in draft["adam/define.html"].decode()
    assert "is a draft" in study.adamkit("package", study.out, study.root / "m5", expect=2)

    if fault in ("dataset", "output"):  # after a change of the data nothing is reused
        study.edit(wrong, right)
        study.build()
        assert study.files() == earlier.files()


def test_with_no_subjects_the_folder_only_says_why(study, earlier):
    shutil.copytree(earlier.out, study.out)
    study.edit("T-002,002", "T-001,002", "data/dm.csv")
    study.build("--keep-going", expect=1)
    assert {*study.files()} == {"build.log", "index.html", "manifest.json", "trace/contents.js"}
    assert [*unmade(study)] == ["DM", "ADSL", "ADVS", "ADCP", "t-1", "t-2", "l-1"]


def test_a_mistyped_data_folder_does_not_empty_the_output(study):
    arguments = "--data", study.root / "dta", "--out", study.out, "--keep-going"
    assert "cannot be read" in study.adamkit("build", study.root, *arguments, expect=2)


def test_a_long_verbatim_stops_only_the_outputs_that_need_it(study):
    study.edit("Pulse,66", f"{'sore arm ' * 23}today,66", "data/vs.csv")
    said = study.build("--outputs", "t-1")
    assert "[not-made]" in said
    assert "longer than 200 bytes" in said
    assert [*unmade(study)] == ["ADVS", "ADCP"]
    assert is_marked(study.out / "tlf/t-1.docx")
    assert "Nothing was written" in study.build("--outputs", "t-2", expect=2)


def test_python_is_told_what_was_not_made(study):
    (study.root / "data/vs.csv").unlink()
    built = package.build(study.root, study.root / "data", keep_going=True)
    assert [*built.datasets] == ["ADSL"]
    assert [(each.kind, each.name) for each in built.unmade][:2] == [
        ("source", "VS"),
        ("dataset", "ADVS"),
    ]
    assert built.results.query("statistic == 'mean'")["value"].tolist() == [40, 50]


def test_without_a_trace_no_file_quotes_the_record_at_fault(study):
    study.edit("T-002,1", "T-999,1", "data/vs.csv")
    assert "T-999" in study.build("--keep-going", "--no-trace", "--only", "adam", expect=1)
    assert [name for name, content in study.files().items() if b"T-999" in content] == []


def test_a_closed_pipe_does_not_abandon_a_build(tiny, monkeypatch):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as closed, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", closed)
        patch.setattr(sys, "stderr", closed)
        command.build(str(tiny.root), tiny.out, tiny.root / "data", only="adam")
    assert (tiny.out / "adam/define.xml").exists()
