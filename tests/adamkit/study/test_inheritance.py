"""A study that extends another, what it leaves out, and its day counts."""

import json
import shutil

import pytest

from adam import io
from adam.errors import DefinitionError
from adamkit.study.loading import load_study

PULSE = """\
  - {table: 2, title: Pulse, set: safety, analyses: [summary: {of: AVAL, dataset: ADVS, where: ABLFL = 'Y'}]}
  - {table: 3, title: $title, set: safety, analyses: [counts: {of: SEX}]}
settings: {title: Sex}
"""
OWN_STEP = """\
from adam.derive import step

@step
def add_nothing(data, *, why: str):
    return data
"""


@pytest.fixture
def heir(tiny):
    """Writes a study beside the tiny one, which has moved to `base`."""
    (tiny.root / "base").mkdir()
    (tiny.root / "heir").mkdir()
    tiny.write("base/study.yaml", (tiny.root / "study.yaml").read_text("utf-8") + PULSE)

    def write(text, extends="../base"):
        tiny.write("heir/study.yaml", f"extends: {extends}\n{text}")
        return tiny.root / "heir"

    return write


def test_entries_are_replaced_by_name_and_outputs_are_added(heir):
    more = "outputs: [{table: 4, title: Race, set: safety, analyses: [counts: {of: RACE}]}]"
    study = load_study(heir(f"study: {{title: Varied}}\nsettings: {{title: Gender}}\n{more}"))
    assert (study.definition.study.id, study.definition.study.title) == ("TINY", "Varied")
    assert [each.title for each in study.definition.outputs] == ["Age", "Pulse", "Gender", "Race"]


def test_what_is_left_out_is_told_with_its_reason(heir, tiny, adamkit):
    folder = heir(
        "left_out:\n"
        "  - {reason: No pulse was taken., sources: VS, datasets: ADVS}\n"
        "  - {reason: Ages are masked., outputs: [t-1, f-9]}\n"
    )
    (tiny.root / "data" / "vs.csv").unlink()
    adamkit("build", folder, "--data", tiny.root / "data", "--out", tiny.out)
    files = tiny.files()
    assert {name for name in files if name.startswith("tlf/t-")} == {"tlf/t-3.docx"}
    manifest = json.loads(files["manifest.json"])
    assert [tuple(each.values()) for each in manifest["left_out"]] == [
        ("dataset", "ADVS", "Vital Signs", "No pulse was taken."),
        ("output", "t-1", "Age", "Ages are masked."),
        ("output", "t-2", "Pulse", "No pulse was taken."),
        ("output", "f-9", "", "Ages are masked."),
    ]
    assert set(manifest["study_files"]) == {"study.yaml", "../base/study.yaml"}
    assert b"Left out ADVS, t-2. No pulse was taken." in files["build.log"]


def test_a_copy_holds_its_base_and_the_bases_steps(heir, tiny, adamkit):
    tiny.write("base/derivations.py", OWN_STEP)
    tiny.edit("- add_change:", "- add_nothing: {why: test}", "base/study.yaml")
    adamkit("init", heir(""), tiny.root / "copy")
    shutil.rmtree(tiny.root / "base")
    assert "add_nothing" in load_study(tiny.root / "copy").plan.steps


@pytest.mark.parametrize(
    ("text", "extends", "message"),
    [
        ("", "../absent", "line 1: There is no ../absent/study.yaml"),
        ("", "../heir", "in a circle"),
        ("", "[a, b]", "takes a study folder"),
        ("left_out: [{reason: x, datasets: ADVX}]", "../base", "line 2.*Did you mean ADVS"),
        (
            "left_out: [{reason: x, sources: VS}]",
            "../base",
            r"\.\./base/study.yaml.*VS is not among",
        ),
        ("left_out: [{outputs: t-1}]", "../base", "`reason` is required"),
        ("left_out: [{reason: x, outputs: Table 1}]", "../base", "line 2"),
    ],
)
def test_mistakes_name_their_place(heir, text, extends, message):
    with pytest.raises(DefinitionError, match=message):
        load_study(heir(text, extends))


def test_day_counts_are_derived_from_and_written_as_counts(tiny):
    tiny.edit("  DM:\n  VS:", "  DM: {days_since: consent}\n  VS: {days_since: consent}")
    for name in ("data/dm.csv", "data/vs.csv"):
        tiny.edit("2020-01-", "", name)
    assert "check 13 timing-types: ADT is integer" in tiny.refused()
    tiny.edit("outputs:", "waivers: [{check: 13, reason: Day counts}]\noutputs:")
    tiny.build("--only", "adam")
    advs = io.read(tiny.out / "adam" / "advs.xpt")
    assert advs.data[["TRTSDT", "ADT", "ADY"]].to_numpy().tolist() == [
        [10, 10, 1],
        [10, 17, 8],
        [11, 9, -2],
    ]
    assert b"Days since consent, which is day 0" in tiny.files()["adam/define.xml"]
    assert "no cut-off" in tiny.build("--cutoff", "2020-01-01", expect=2)
