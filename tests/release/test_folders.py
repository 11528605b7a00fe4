"""The second promise: a folder that a release built still opens, whole.

Expected values are the folder's own results.csv, and its XPT files as pyreadstat reads them.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pyreadstat
import pytest

from adamkit.workspace.manifest import FORMAT
from tests.release import engine
from tests.release.history import RELEASES, check_out

# One has its own steps, a figure and a listing. The other keeps its simulated SDTM in the folder.
OPTIONS = {
    "cdiscpilot": ["--data", "sdtm", "--dataset-json"],
    "pasa": ["--outputs", "t-7-1", "--outputs", "f-b-a", "--outputs", "l-a-d"],
}


def run_released(copy, *arguments):
    command = [sys.executable, engine.__file__, *map(str, arguments)]
    done = subprocess.run(command, cwd=copy, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(
    scope="module",
    params=[
        pytest.param(
            (version, commit, study),
            id=f"{commit[:7]}-{study}",
            marks=pytest.mark.xdist_group(f"{commit[:7]}-{study}"),
        )
        for version, commit in RELEASES
        for study in OPTIONS
    ],
)
def released(request, tmp_path_factory):
    """A release's files, with the folder `out` that its code built, and the build's arguments."""
    version, commit, study = request.param
    copy = check_out(commit, tmp_path_factory.mktemp("release"))
    if "sdtm" in OPTIONS[study]:
        run_released(copy, "simulate", study, "--subjects", 30, "--out", "sdtm")
    arguments = ["build", f"studies/{study}", "--jobs", 1, *OPTIONS[study]]
    run_released(copy, *arguments, "--out", "out")
    assert json.loads((copy / "out" / "manifest.json").read_bytes())["format"] == version
    return copy, arguments


@pytest.fixture
def old(released):
    return released[0] / "out"


def datasets(folder):
    found = {
        path.stem.upper(): pyreadstat.read_xport(path, disable_datetime_conversion=True)[0]
        for path in sorted(folder.glob("adam/*.xpt"))
    }
    assert len(found) > 3
    return found


def results(folder):
    return pd.read_csv(folder / "results/results.csv", dtype=str, keep_default_na=False)


def tree(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_every_earlier_format_has_a_release():
    assert {version for version, _ in RELEASES} >= set(range(1, FORMAT))


def test_trace_follows_every_output(old, adamkit):
    def trace(*arguments):
        return json.loads(adamkit("trace", old, *arguments, "--json"))

    outputs = [each["id"] for each in trace()["outputs"]]
    assert set(outputs) == {path.stem for path in old.glob("tlf/?-*.docx")}
    assert {name[0] for name in outputs} == {"t", "l", "f"}
    values = results(old).set_index("result")["value"]
    for output in outputs:
        whole = trace(output)
        cells = [cell for cell in whole["cells"] if any(map(str.isdigit, cell[2]))]
        answers = [trace(output, "--cell", *cell[:2]) for cell in cells[:: len(cells) // 6 + 1]]
        answers += [trace(each["id"]) for each in whole["drawn"][-3:]]
        statistics = [each for answer in answers for each in answer["statistics"]]
        followed = [part for each in [*answers, *statistics] for part in each.get("records", ())]
        assert any(part["shown"] for part in followed), output
        for each in statistics:
            if each["value"] is not None:
                assert each["value"] == float(values[each["id"]]), each["id"]
        assert adamkit("trace", old, output).strip()


def test_trace_follows_every_variable(old, adamkit):
    for name, data in datasets(old).items():
        for variable in data:
            question = "trace", old, f"{name}.{variable}", "--record", len(data), "--json"
            [record] = json.loads(adamkit(*question))["values"]
            assert record["values"]["USUBJID"] == data["USUBJID"].iloc[-1]
            if variable == "AVAL" and pd.notna(value := data["AVAL"].iloc[-1]):
                assert record["values"]["AVAL"] == value


def test_compare_reads_every_record_and_finds_a_changed_result(old, adamkit, tmp_path):
    qc, changed = shutil.copytree(old, tmp_path / "qc"), results(old)
    changed.loc[0, "value"] = "-1"
    changed.to_csv(qc / "results/results.csv", index=False)
    adamkit("compare", old, qc, "--json", tmp_path / "found.json", expect=1)
    found = json.loads((tmp_path / "found.json").read_bytes())["datasets"]
    assert {each["name"]: (each["matched_records"], each["agrees"]) for each in found} == {
        **{name: (len(data), True) for name, data in datasets(old).items()},
        "RESULTS": (len(changed), False),
    }


def test_package_holds_every_dataset(old, adamkit, tmp_path):
    adamkit("package", old, tmp_path / "package")
    packed = {Path(name).name: content for name, content in tree(tmp_path / "package").items()}
    for name in datasets(old):
        file = f"{name.lower()}.xpt"
        assert packed[file] == (old / "adam" / file).read_bytes()
    assert "define.xml" in packed


def test_validate_checks_every_dataset(old, adamkit, tmp_path):
    adamkit("validate", old / "adam", "--json", tmp_path / "report.json")
    report = json.loads((tmp_path / "report.json").read_bytes())
    assert {each["name"] for each in report["datasets"]} == set(datasets(old))


def test_build_makes_of_it_what_it_makes_of_an_empty_folder(
    released, old, adamkit, tmp_path, monkeypatch
):
    copy, arguments = released
    monkeypatch.chdir(copy)
    again = shutil.copytree(old, tmp_path / "again")
    adamkit(*arguments, "--out", again)
    adamkit(*arguments, "--out", tmp_path / "fresh")
    rebuilt, fresh = tree(again), tree(tmp_path / "fresh")
    assert [name for name in rebuilt | fresh if rebuilt.get(name) != fresh.get(name)] == []
    assert {name for name in tree(old) if name.startswith(("adam/", "tlf/"))} <= set(rebuilt)
