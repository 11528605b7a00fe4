"""The same checks, as they stop a build."""

import json

import pytest

from adamkit.validate import inspection
from tests.adamkit.validate.study import statuses
from tests.tiny import Tiny

FAULTS = {
    "6": ("    source: DM\n", "    source: DM\n    variables: {SAFFL: {label: Safe}}\n"),
    "1": ("    source: DM\n", "    source: DM\n    label: Subjects\n"),
    "46": ("      - add_change:", "      - add_variable: {name: SRCDOM, value: \"'XX'\"}"),
}


@pytest.fixture
def tiny(tmp_path, adamkit):
    return Tiny(tmp_path, adamkit)


@pytest.mark.parametrize("check", FAULTS)
def test_an_error_stops_the_build_unless_it_is_waived(tiny, adamkit, check):
    tiny.edit(*FAULTS[check])
    assert f"check {check}" in tiny.refused()
    waivers = f'[{{check: {check}, reason: "Agreed: «so»"}}, {{check: 15, reason: Stale}}]'
    tiny.edit("outputs:", f"waivers: {waivers}\noutputs:")
    assert "The waiver of check 15 matches no finding" in tiny.build("--only", "adam")
    report = json.loads(tiny.files()["adam/validation.json"])
    assert report["summary"] == {"errors": 0, "warnings": 0, "waived": 1, "unused_waivers": 1}
    assert "Agreed: «so»" in adamkit("validate", tiny.out / "adam", "--sdtm", tiny.root / "data")
    adamkit("validate", tiny.out / "adam", "--sdtm", tiny.root / "data", "--no-waivers", expect=1)


def test_a_build_runs_each_check_once_and_leaves_none_out(tiny, monkeypatch):
    runs, inspect = [], inspection.inspect

    def counting(dataset, checks):
        runs.extend((dataset.name, check.id) for check in checks)
        return inspect(dataset, checks)

    monkeypatch.setattr(inspection, "inspect", counting)
    tiny.build("--jobs", "1")
    assert runs.count(("ADVS", "39 change")) == 1
    assert len(runs) == len(set(runs))
    report = json.loads(tiny.files()["adam/validation.json"])
    found = statuses(report)
    assert found.pop("7") == "incomplete"  # CSV files have no labels to compare
    assert set(found.values()) == {"passed", "not applicable"}
