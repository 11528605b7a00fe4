"""Every bundled study passes the conformance checks, and draws no warning."""

import json


def check_conformance(out):
    report = json.loads((out / "adam" / "validation.json").read_bytes())
    assert report["summary"]["errors"] == report["summary"]["unused_waivers"] == 0
    statuses = {check["id"]: check["status"] for check in report["checks"]}
    assert list(statuses)[:72] == [str(number) for number in range(1, 73)]
    assert not {"failed", "not run"} & set(statuses.values())
    assert all(statuses[check] != "not applicable" for check in ("24", "55", "69", "70"))
    assert ("SIMULATED DATA" in report["marks"]) == (
        json.loads((out / "manifest.json").read_bytes())["simulated"]
    )


def check_that_it_would_pass_strict(out):
    assert json.loads((out / "manifest.json").read_bytes())["warnings"]["standing"] == 0
    assert "matches no warning" not in (out / "build.log").read_text(encoding="utf-8")
