import hashlib
import json
from pathlib import Path

import pytest

from adam import io
from tests.tables import values


def test_a_study_from_csv_files(tiny):
    messages = tiny.build()
    advs = io.read(tiny.out / "adam" / "advs.xpt").data
    assert values(advs["CHG"]) == [None, 6, None]
    assert values(advs["TRTP"]) == ["Placebo", "Placebo", "Active"]
    assert values(io.read(tiny.out / "adam" / "adsl.xpt").data["SUBJID"]) == ["001", "002"]
    files = tiny.files()
    for told in (messages, files["build.log"].decode()):
        assert "leaves out 1 VS record of subjects who are not in ADSL: T-003" in told
    manifest = json.loads(files.pop("manifest.json"))
    assert (manifest["format"], manifest["simulated"]) == (1, False)
    assert manifest["outputs"] == {
        name: hashlib.sha256(data).hexdigest() for name, data in files.items()
    }
    assert set(manifest["inputs"]) == {"dm.csv", "vs.csv"}


def test_the_same_records_in_another_order_give_the_same_bytes(tiny):
    tiny.build()
    first = tiny.files()
    header, *rows = (tiny.root / "data" / "vs.csv").read_text().splitlines()
    tiny.write("data/vs.csv", "\n".join([header, *reversed(rows)]))
    tiny.build("--jobs", 2)
    assert [name for name, data in tiny.files().items() if data != first[name]] == ["manifest.json"]


@pytest.mark.parametrize(
    ("file", "old", "new", "told"),
    [
        ("data/vs.csv", "T-001,2,", "T-001,1,", ["vs.csv", "T-001", "VSSEQ"]),
        ("data/vs.csv", "2020-01-17", "2020-02-30", ["vs.csv", "2020-02-30"]),
        ("data/vs.csv", "VSSTRESN", "RESULT", ["study.yaml, line 25", "no variable VSSTRESN"]),
        ("data/vs.csv", "2020-01-17", "2020-01-10", ["line 28", "tie on ADT", "T-001"]),
        ("data/dm.csv", "Active", "Activ", ["TRT01P is not in the codelist ARM", "T-002"]),
        ("study.yaml", "  VS:\n", "  VS:\n  LB:\n", ["LB"]),
        ("study.yaml", "PARAMCD, ADT, VSSEQ]", "PARAMCD]", ["keys USUBJID, PARAMCD repeat"]),
        ("study.yaml", "ADT, VSSEQ]", "ADT, VSEQ]", ["line 22", "Did you mean VSSEQ"]),
        ("study.yaml", "[TRTSDT, {", "[TRTSTDT, {", ["line 21", "Did you mean TRTSDT"]),
        ("study.yaml", "- add_change:", "- add_variable: {name: X, value: 1}", ["no label for X"]),
        ("study.yaml", "of: AGE", "of: AEG", ["line 31 (Table 1)", "Did you mean AGE"]),
    ],
)
def test_bad_input_is_explained_and_writes_nothing(tiny, file, old, new, told):
    tiny.edit(old, new, file)
    messages = tiny.refused()
    assert [part for part in told if part not in messages] == [], messages


def test_independent_faults_come_together_and_their_consequences_do_not(tiny):
    tiny.edit("value: VSSTRESN", "value: VSSTRES")
    tiny.edit("source: VSDTC", "source: VSDT")
    assert "2 problems" in tiny.refused()


def test_a_failed_build_leaves_the_earlier_one_whole(tiny):
    tiny.build()
    before = tiny.files()
    tiny.edit("of: AGE", "of: AEG")
    tiny.edit("60,2020", "61,2020", "data/vs.csv")
    tiny.refused()
    assert tiny.files() == before


def test_a_locked_file_undoes_the_moves_before_it(tiny, monkeypatch):
    tiny.build()
    before, move = tiny.files(), Path.replace

    def locked(source, target):
        if source == tiny.out / "tlf" / "t-1.docx":
            raise PermissionError(13, "Permission denied", str(source))
        return move(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    tiny.edit("title: Age", "title: Years")
    assert "t-1.docx: Permission denied. Close any program" in tiny.refused()
    assert tiny.files() == before


def test_only_its_own_unchanged_files_are_replaced_or_removed(tiny):
    tiny.build()
    tiny.write("out/tlf/notes.txt", "mine")
    tiny.write("out/tlf/t-1.docx", "annotated")
    assert "t-1.docx: This was changed after adamkit wrote it" in tiny.refused()
    before = set(tiny.files())
    messages = tiny.build("--only", "adam")
    removed = before - set(tiny.files())
    assert {"tlf/all.docx", "results/results.csv"} <= removed
    assert f"Removed {sum(not name.startswith('cache/') for name in removed)} files" in messages
    assert sorted(path.name for path in (tiny.out / "tlf").iterdir()) == ["notes.txt", "t-1.docx"]
    assert "adamkit did not write this" in tiny.refused()
    tiny.build("--force")
    assert tiny.files()["tlf/t-1.docx"].startswith(b"PK")
    assert tiny.files()["tlf/notes.txt"] == b"mine"


def test_a_manifest_cannot_point_outside_its_folder(tiny):
    tiny.out.mkdir()
    outputs = {"../study.yaml": hashlib.sha256((tiny.root / "study.yaml").read_bytes()).hexdigest()}
    tiny.write("out/manifest.json", json.dumps({"format": 1, "outputs": outputs}))
    tiny.build()
    assert (tiny.root / "study.yaml").exists()


def test_a_study_with_no_simulator_needs_data(tiny, adamkit):
    assert "--data" in adamkit("build", tiny.root, "--out", tiny.out, expect=2)


def test_an_unknown_study(adamkit, tmp_path):
    assert "Did you mean cdiscpilot" in adamkit("build", "cdisc-pilot", "--out", tmp_path, expect=2)


def test_convert(tiny, adamkit):
    source, target = tiny.root / "data" / "dm.csv", tiny.root / "dm.parquet"
    adamkit("convert", source, target)
    assert values(io.read(target).data["SITEID"]) == ["01"] * 3
    assert "--force" in adamkit("convert", source, target, expect=2)
    assert ".doc" in adamkit("convert", source, tiny.root / "dm.doc", expect=2)
