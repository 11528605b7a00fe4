"""A preview gives the numbers of a build, from only what it needs, and never stale ones."""

import os
import zipfile

import pandas as pd
import pytest

from adam import io
from adamkit.build.preview import datasets, watching
from adamkit.cache import previews
from adamkit.workspace.previews import remove_previews

OUTPUTS = """\
  - table: 2
    title: Pulse
    set: safety
    analyses: [{summary: {dataset: ADVS, of: AVAL, where: VSSEQ = 1}}]
  - {listing: 1, title: Pulse, set: safety, dataset: ADVS, columns: [USUBJID, ADT, CHG]}
"""


@pytest.fixture
def study(tiny):
    tiny.edit("{of: AGE}\n", "{of: AGE}\n" + OUTPUTS)
    return tiny


@pytest.fixture
def derived(monkeypatch):
    """The names of the datasets that previews derive."""
    names, derive = [], datasets.derive_dataset
    monkeypatch.setattr(
        datasets,
        "derive_dataset",
        lambda name, *a, **k: names.append(name) or derive(name, *a, **k),
    )
    return names


def preview(study, *arguments, expect=0):
    places = "--data", study.root / "data", "--out", study.out
    return study.adamkit("preview", study.root, *arguments, *places, expect=expect)


def part(path, name="document"):
    with zipfile.ZipFile(path) as word:
        return b"".join(word.read(each) for each in word.namelist() if f"word/{name}" in each)


@pytest.mark.parametrize("options", [(), ("--cutoff", "2020-01-12", "--blind", "dummy")])
def test_a_preview_equals_the_build_and_leaves_it_alone(study, options):
    study.build(*options)
    built, folder = study.files(), study.out / "preview"
    for _ in ("derived", "from the cache"):
        preview(study, "t-*", "l-1", "advs", *options)
        for name in ("tlf/t-1.docx", "tlf/t-2.docx", "tlf/l-1.docx"):
            assert part(folder / name) == part(study.out / name)
            assert b"DRAFT: a preview" in part(folder / name, "header")
        ours, theirs = (io.read(each / "adam/advs.xpt").data for each in (folder, study.out))
        pd.testing.assert_frame_equal(ours, theirs)
    assert built.items() <= study.files().items()
    assert (study.out / ".adamkit-preview").exists() == ("--blind" not in options)
    remove_previews(study.out, print)
    assert study.files() == built


def test_a_preview_is_no_build_and_a_build_replaces_it(study):
    preview(study, "t-1")
    assert (study.out / "tlf/t-1.docx").exists()
    study.adamkit("package", study.out, study.root / "m5", expect=2)
    study.build("--only", "adam")
    assert [name for name in study.files() if "t-1" in name or "preview" in name] == []


def test_only_what_is_needed_and_has_changed_is_derived(study, derived):
    def remade(*names):
        derived.clear()
        return preview(study, *names), derived[:]

    said, names = remade("t-2")
    assert ("60.0" in said, names) == (True, ["ADSL", "ADVS"])
    study.edit("title: Pulse", "title: Heart rate")
    said, names = remade("t-2")
    assert ("Heart rate" in said, "60.0" in said, names) == (True, True, [])
    study.edit("value: VSSTRESN", "value: VSSTRESN * 2")
    said, names = remade("t-2")
    assert ("120.0" in said, names) == (True, ["ADVS"])
    (study.out / ".adamkit-preview/advs.bin").write_bytes(b"damaged")
    assert remade("t-2")[1] == ["ADVS"]

    (study.root / "data/vs.csv").unlink()
    study.edit("of: AVAL", "off: AVAL")
    said, names = remade("t-1", "ADSL")
    assert ("ADSL: Subject-Level" in said, "T-002" in said, names) == (True, True, [])


def test_data_that_change_with_the_same_size_and_time_are_seen(study, monkeypatch):
    monkeypatch.setattr(previews, "_SETTLED_SECONDS", -1)
    preview(study, "t-2")
    before = (path := study.root / "data/vs.csv").stat()
    study.edit("Pulse,60", "Pulse,68", "data/vs.csv")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert "68.0" in preview(study, "t-2")


def test_warnings_are_repeated_and_failed_checks_stop_it(study):
    study.edit("where: TRTSDT is not", "where: SEX != 'f' and TRTSDT is not")
    assert all("Warning [value-not-found]" in preview(study, "t-1") for _ in range(2))
    study.edit("Pulse,66", f"{'x' * 201},66", "data/vs.csv")
    assert "longer than 200 bytes" in preview(study, "t-2", expect=2)
    assert "Did you mean ADVS?" in preview(study, "ADVZ", expect=2)


def test_watching_remakes_on_each_save_and_survives_an_error(study, derived, monkeypatch):
    edits = [
        ("arms: [", "arms: [["),
        ("arms: [[", "arms: ["),
        ("Pulse,60", "Pulse,680", "data/vs.csv"),
    ]

    def save_while_it_waits(seconds):
        if seconds == watching._POLL_SECONDS:
            if not edits:
                raise KeyboardInterrupt
            study.edit(*edits.pop(0))

    monkeypatch.setattr(watching, "sleep", save_while_it_waits)
    first, broken, mended, changed, _ = preview(study, "t-2", "--watch").split("Waiting for a save")
    assert ("60.0" in first, "not valid YAML" in broken) == (True, True)
    assert ("60.0" in mended, "680.0" in changed) == (True, True)
    assert derived == ["ADSL", "ADVS", "ADVS"]


def test_a_given_dataset_is_previewed_as_it_is(study):
    preview(study, "ADSL", "ADVS")
    for file in (study.out / "adam").iterdir():
        file.rename(study.root / "data" / file.name)
    text = (study.root / "study.yaml").read_text()
    given = "sources: {ADSL: , ADVS: }\n"
    study.write(
        "study.yaml", text[: text.index("sources:")] + given + text[text.index("outputs:") :]
    )
    assert all("70.0" in preview(study, "t-2") for _ in ("read", "from the cache"))
