"""What must hold for the build of every bundled study."""

import re
import zipfile
from importlib import import_module
from pathlib import Path

import pytest

from adamkit.study.folders import bundled_studies
from tlf.outputs.making import NO_RECORDS

PLANS = ["ncig007r", "xbot", "foxy", "pasa", "comb"]
BUILDS = ["pilot_build", "xbot_public_build", *(f"{study}_build" for study in PLANS)]
PAGES = Path(__file__).parents[2] / "docs" / "studies"
CHECKS = {
    name: check
    for path in sorted(Path(__file__).with_name("checks").glob("*.py"))
    for name, check in vars(import_module(f"tests.studies.checks.{path.stem}")).items()
    if name.startswith("check_")
}
each_plan = pytest.mark.parametrize(
    ("study", "out"), [(s, f"{s}_build") for s in PLANS], indirect=["out"]
)


def test_no_bundled_study_goes_unbuilt():
    assert set(bundled_studies()) == {"cdiscpilot", "xbot-public", *PLANS}


@pytest.mark.parametrize("name", CHECKS)
@pytest.mark.parametrize("out", BUILDS, indirect=True)
def test_build(out, name):
    CHECKS[name](out)


def listed_outputs(page):
    """The stems in the last column of the page's map. `t-3` to `t-6` stands for four."""
    table = page[page.index("| Plan section") :].partition("\n\n")[0]
    cells = " ".join(line.split("|")[-2] for line in table.splitlines())
    stems = set(re.findall(r"`([tlf]-[\w-]+)`", cells))
    for root, first, last in re.findall(r"`([tlf]-[\w-]*?)(\d+)` to `\1(\d+)`", cells):
        stems.update(f"{root}{number}" for number in range(int(first), int(last) + 1))
    return stems


@each_plan
def test_the_page_lists_exactly_the_outputs_that_are_built(study, out):
    built = {path.stem for path in out.glob("tlf/?-*.docx")}
    assert listed_outputs((PAGES / f"{study}.md").read_text(encoding="utf-8")) == built


@each_plan
def test_every_output_has_content_and_says_that_it_is_simulated(study, out):
    for path in out.glob("tlf/?-*.docx"):
        with zipfile.ZipFile(path) as word:
            body = word.read("word/document.xml").decode()
            headers = b"".join(word.read(name) for name in word.namelist() if "header" in name)
        assert NO_RECORDS not in body, path.name
        assert b"SIMULATED" in headers, path.name


def test_ncig007r_has_every_output_of_its_plan(ncig007r_build):
    counts = {"t": 135, "l": 37, "f": 25}
    planned = {f"{kind}-{n}" for kind, count in counts.items() for n in range(1, count + 1)}
    assert planned | {"all"} <= {path.stem for path in ncig007r_build.glob("tlf/*.docx")}
