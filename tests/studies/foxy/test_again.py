"""The cache on a whole study, whose datasets have every type of variable."""

import json
import shutil


def test_outputs_made_from_reused_datasets_have_the_same_bytes(foxy_build, adamkit, tmp_path):
    out = shutil.copytree(foxy_build, tmp_path / "out")
    lost = sorted((out / "tlf").glob("[tl]-*.docx"))[::6]
    for path in [*lost, out / "adam" / "adsl.xpt"]:
        path.unlink()
    manifest = json.loads((foxy_build / "manifest.json").read_text(encoding="utf-8"))
    datasets = sum(part.startswith("dataset-") for part in manifest["cache"])
    assert f"reused: {datasets} of {datasets} datasets" in adamkit("build", "foxy", "--out", out)
    assert json.loads((out / "manifest.json").read_text(encoding="utf-8")) == manifest
