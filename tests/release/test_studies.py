"""The first promise: a study written against a release still builds. It may draw warnings."""

import hashlib
import json
import posixpath

import pytest

from tests.release.history import COMMITS, check_out, released_files

# The slowest first, so that the cores finish together.
STUDIES = ["ncig007r", "xbot", "comb", "xbot_public", "foxy", "pasa", "cdiscpilot"]
REAL_DATA = {"xbot_public": "xbot/source", "cdiscpilot": "cdisc-pilot/sdtm"}


@pytest.mark.parametrize("commit", COMMITS)
def test_no_released_study_goes_unbuilt(commit):
    files = released_files(commit, "studies")
    assert {name.split("/")[1] for name in files if name.endswith("/study.yaml")} <= set(STUDIES)


@pytest.mark.parametrize(
    "study", [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in STUDIES]
)
@pytest.mark.parametrize("commit", COMMITS)
def test_a_released_study_builds(commit, study, adamkit, request, tmp_path):
    released = released_files(commit, "studies")
    if f"studies/{study}/study.yaml" not in released:
        pytest.skip("the study is later than this release")
    folder, out = check_out(commit, tmp_path, "studies") / "studies" / study, tmp_path / "out"
    options = []
    if study in REAL_DATA:
        options = ["--data", request.getfixturevalue("reference") / REAL_DATA[study]]

    adamkit("build", folder, "--out", out, *options)

    manifest = json.loads((out / "manifest.json").read_bytes())
    assert "study.yaml" in manifest["study_files"]
    for name, digest in manifest["study_files"].items():
        content = released[posixpath.normpath(f"studies/{study}/{name}")]
        assert digest == hashlib.sha256(content).hexdigest(), f"{name} is not the released file"
    assert manifest["not_made"] == []
    assert {"adam/adsl.xpt", "adam/define.xml", "tlf/all.docx"} <= set(manifest["outputs"])
