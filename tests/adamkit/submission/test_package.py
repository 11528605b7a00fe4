import hashlib
import json
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adamkit.submission.names import as_ascii, program_names
from adamkit.submission.restore import original
from adamkit.workspace.manifest import PACKAGES
from tests.adamkit.submission.reading import Guide, links
from tests.studies.checks.submission import check_the_package_is_whole_and_legal

ADAM = "m5/datasets/tiny/analysis/adam"


def files(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


def restored(programs, target):
    command = [sys.executable, "-I", programs / "restore-py.txt", target]
    return subprocess.run(command, capture_output=True, text=True)


def test_a_package_holds_all_that_rebuilds_its_datasets(tiny, adamkit):
    tiny.edit("title: A tiny trial", "title: Dose ≥ 5 µg <U+0041>, date: 2020-01-01")
    tiny.edit("{of: AGE}", "{of: AGE}\n      - counts: {of: SEX, test: fisher}")
    (variant := tiny.root / "Variant_1").mkdir()
    tiny.write("Variant_1/study.yaml", "extends: ..\nrulings: {Days: From 0.}\n")
    adamkit("build", variant, "--data", tiny.root / "data", "--out", tiny.out)
    written = (tiny.root / "study.yaml").read_bytes()
    shutil.rmtree(variant)
    (tiny.root / "study.yaml").unlink()

    said = adamkit("package", tiny.out, folder := tiny.root / "package")
    assert all(word in said for word in ("adrg.pdf", "tabulations/sdtm", "ts.xpt"))
    assert "Do not submit" not in said
    made = files(folder)
    in_m5 = {
        *(f"{ADAM}/datasets/{n}" for n in ("adsl.xpt", "advs.xpt", "define.xml", "define2-1.xsl", "adrg.docx")),
        *(f"{ADAM}/programs/{n}.txt" for n in ("study-yaml", "variant-1-study-yaml", "contents", "restore-py")),
        "m5/datasets/tiny/misc/t-1.docx",
    }  # fmt: skip
    assert set(made) == {*in_m5, "readme.txt", "sha256.txt", "build-manifest.json"}
    hashes = {f"{hashlib.sha256(made[name]).hexdigest()}  {name}" for name in in_m5}
    assert set(made["sha256.txt"].decode().splitlines()) == hashes
    unlinked = [re.sub(rb'xlink:href=".*?"', b"", text) for text in (made[f"{ADAM}/datasets/define.xml"], tiny.files()["adam/define.xml"])]  # fmt: skip
    assert unlinked[0] == unlinked[1]
    check_the_package_is_whole_and_legal(tiny.out)

    programs, again = folder / ADAM / "programs", tiny.root / "again"
    assert restored(programs, again / "study").returncode == 0
    assert (again / "study" / "study.yaml").read_bytes() == written
    assert b"adamkit build study/Variant_1 --data SDTM" in made[f"{ADAM}/programs/contents.txt"]
    adamkit(
        "build", again / "study/Variant_1", "--data", tiny.root / "data", "--out", again / "out"
    )
    for name in ("adam/adsl.xpt", "adam/advs.xpt", "adam/adrg.docx", "results/results.csv"):
        assert (again / "out" / name).read_bytes() == tiny.files()[name]
    assert "exists" in restored(programs, again / "study").stderr
    (programs / "study-yaml.txt").write_bytes(b"format: 1")
    assert "study-yaml.txt is not the file" in restored(programs, again / "other").stderr
    assert not (again / "other").exists()


def test_a_finished_guide_takes_the_place_of_the_draft(tiny, adamkit):
    tiny.build("--only", "adam")
    folder = tiny.root / "package"
    said = adamkit("package", tiny.out, folder, "--guide", tiny.out / "adam/adrg.docx", expect=2)
    assert "not a PDF" in said
    tiny.write("Final Guide.pdf", "%PDF-1.7")
    said = adamkit("package", tiny.out, folder, "--guide", tiny.root / "Final Guide.pdf")
    assert "adrg.docx" not in said and "did not make t-1" in said
    linked = links(folder / ADAM / "datasets" / "define.xml")
    assert [path.read_bytes() for path in linked if path.stem == "adrg"] == [b"%PDF-1.7"]
    assert not list(folder.rglob("*.docx"))


def test_nothing_is_overwritten_and_a_changed_build_is_refused(tiny, adamkit):
    tiny.build()
    adamkit("package", tiny.out, folder := tiny.root / "package")
    before = files(tiny.root)
    for used in (folder, tiny.out, tiny.root / "data"):
        assert "This is in use" in adamkit("package", tiny.out, used, expect=2)
    assert "This is a file" in adamkit("package", tiny.out, tiny.root / "study.yaml", expect=2)
    new = tiny.root / "new"
    for other in (tiny.root / "data", tiny.root / "absent", tiny.root / "study.yaml"):
        assert "no manifest.json" in adamkit("package", other, new, expect=2)
    assert files(tiny.root) == before

    for name in ("adam/adsl.xpt", "adam/adrg.docx", "adam/adxx.xpt"):
        (tiny.out / name).write_bytes(b"edited")
    (tiny.out / "programs" / "study.yaml").unlink()
    said = adamkit("package", tiny.out, new, expect=2)
    assert "adsl.xpt: This was changed" in said and "--guide" in said
    assert "study.yaml: The build wrote this, and it is gone" in said
    assert "adxx.xpt: The build did not write" in said and "4 problems" in said
    assert not new.exists()


def test_simulated_and_blinded_data_are_marked(tiny, adamkit):
    lines = (tiny.root / "data/dm.csv").read_text(encoding="utf-8").splitlines()
    tiny.write("data/dm.csv", "\n".join([f"{lines[0]},SIMFL", *(f"{x},Y" for x in lines[1:]), ""]))
    tiny.build("--blind", "dummy")
    said = adamkit("package", tiny.out, folder := tiny.root / "package")
    readme = (folder / "readme.txt").read_text(encoding="utf-8")
    assert readme in said and readme.startswith("SIMULATED DATA") and "BLINDED BUILD" in readme
    assert not (tiny.out / "programs").exists() and not (folder / ADAM / "programs").exists()
    guide = Guide(tiny.out)
    assert "SIMULATED DATA" in guide.header and "DUMMY ARMS" in guide.header
    assert not any("Placebo" in guide.text(title) for title in guide.sections)


def test_a_build_never_puts_its_copy_over_the_study(tiny, adamkit):
    tiny.build()
    before = tiny.files()
    options = ("--data", tiny.root / "data", "--out", tiny.out, "--force")
    assert "another output folder" in adamkit("build", tiny.out / "programs", *options, expect=2)
    assert tiny.files() == before


def test_the_manifest_has_the_simulator_that_ran(adamkit, tiny):
    tiny.write(
        "simulate.py",
        "from pathlib import Path\nfrom adam import io\n"
        "def simulate(seed):\n"
        "    folder = Path(__file__).with_name('data')\n"
        "    return [io.read(folder / f'{name}.csv') for name in ('dm', 'vs')]\n",
    )
    adamkit("build", tiny.root, "--out", tiny.out, "--only", "adam")
    manifest = json.loads((tiny.out / "manifest.json").read_text(encoding="utf-8"))
    assert manifest["study_files"] == {
        name: hashlib.sha256((tiny.root / name).read_bytes()).hexdigest()
        for name in ("study.yaml", "simulate.py")
    }
    assert set(manifest["inputs"]) == {"dm.xpt", "vs.xpt"}


def test_the_manifest_names_every_dependency_that_can_change_a_file():
    project = tomllib.loads(
        (Path(__file__).parents[3] / "pyproject.toml").read_text(encoding="utf-8")
    )
    names = {re.match(r"[\w.-]+", each)[0].lower() for each in project["project"]["dependencies"]}
    assert names - set(PACKAGES) == {"filelock", "rich", "typer", "ruamel.yaml.clib"}


PIECES = st.sampled_from([b"<", b"U+", b"0041>", b"<U+", "≥😀".encode(), b"\r\n"]) | st.binary(
    max_size=4
)


@given(st.lists(PIECES).map(b"".join))
def test_any_file_survives_as_ascii(content):
    text = as_ascii(content).decode("ascii")
    assert re.fullmatch(r"[\t\r\n -~]*", text)
    assert original(text) == content


@pytest.mark.parametrize("fixed", [["contents", "a_b.yaml", "a/b.yaml", "x" * 70, "x" * 71]])
@given(st.sets(st.text(max_size=80), max_size=5))
def test_programs_get_legal_names_of_their_own(fixed, paths):
    names = program_names({*fixed, *paths})
    assert len({*names.values(), "contents.txt", "restore-py.txt"}) == len({*fixed, *paths}) + 2
    assert all(re.fullmatch(r"[a-z0-9-]{1,60}\.txt", name) for name in names.values())
