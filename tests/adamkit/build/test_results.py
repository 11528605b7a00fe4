"""What a step can know only in a build. Expected values are worked by hand."""

import pytest

from adam import io
from tests.manual.reader import PAGES
from tests.tables import values

AVAL = "      - add_variable: {name: AVAL, value: VSSTRESN}\n"
RESULTS = """\
USUBJID,VSSEQ,VSTESTCD,VSTEST,VSSTRESN,VSSTRESC,VSDTC
T-001,1,PULSE,Pulse,60,60,2020-01-10
T-001,2,PULSE,Pulse,,{},2020-01-17
T-001,3,FRAME,Frame,,SMALL,2020-01-10
"""


def built(tiny, dataset, variable):
    """The variable's values, and what the build printed."""
    printed = tiny.build("--only", "adam")
    return values(io.read(tiny.out / "adam" / f"{dataset}.xpt").data[variable]), printed


def test_a_change_finds_the_baseline_that_only_hides(tiny):
    tiny.edit("- add_change:\n", "- add_change:\n        only: ADY > 1\n")
    changes, printed = built(tiny, "advs", "CHG")
    assert changes == [None, 6, None]
    assert "left-missing" not in printed


def test_a_change_in_the_source_does_not_forbid_new_records(tiny):
    means = """\
  ADSUM:
    label: Means
    source: ADVS
    adsl: [TRT01P]
    keys: [USUBJID, PARAMCD, ADT]
    keep: [PARAM, AVAL]
    steps:
      - add_summary_records: {statistic: mean, by: USUBJID, values: {PARAMCD: MEAN, PARAM: Mean}}
"""
    tiny.edit("outputs:", f"{means}outputs:")
    assert built(tiny, "adsum", "AVAL")[0] == [63, 60, 66, 70, 70]
    tiny.edit("[PARAM, AVAL]", "[PARAM, AVAL, BASE, CHG]")
    assert "CHG comes from the source" in tiny.build(expect=2)


@pytest.mark.parametrize(
    ("text", "rule", "value", "warns"),
    [
        (">200", "", None, True),
        ("IRREGULAR", "", None, True),
        ("NOT DONE", "", None, False),
        (">200", "{name: AVAL, value: limit(VSSTRESC)}", 200, False),
        (">200", "{name: AVALC, value: VSSTRESC}", None, True),
        ("IRREGULAR", "{name: AVALC, value: VSSTRESC}", None, False),
        (">200", "{name: AVAL, value: missing}\n        only: VSSTRESC = '>200'", None, False),
    ],
)
def test_a_result_that_is_no_number(tiny, text, rule, value, warns):
    tiny.write("data/vs.csv", RESULTS.format(text))
    if rule:
        tiny.edit(AVAL, f"{AVAL}      - add_variable: {rule}\n")
    found, printed = built(tiny, "advs", "AVAL")
    assert found == [None, 60, value]
    assert ("result-not-numeric" in printed) == warns


def test_a_parameter_that_pools_its_units(tiny):
    tiny.edit("VSSTRESN,", "VSSTRESU,VSSTRESN,", "data/vs.csv")
    tiny.edit("Pulse,", "Pulse,/min,", "data/vs.csv")
    assert "parameters-pooled" not in tiny.build("--only", "adam")
    tiny.edit("/min,66", "/h,3960", "data/vs.csv")
    assert "AVAL pools values in several units: /h, /min." in tiny.build("--only", "adam")


def test_the_tutorial_leaves_treatment_open_for_a_patient_who_is_still_dosed(tmp_path, adamkit):
    page = PAGES["docs/tutorial.md"]
    for name in (
        "raw/patients.csv",
        "raw/dosing.csv",
        "my-study/study.yaml",
        "my-study/parts/adsl.yaml",
    ):
        block = page.split(f"`{name}`", 1)[1].split("```")[1].splitlines()[1:]
        if name == "raw/dosing.csv":
            block.append("004;07/05/2021;")
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("\n".join(block) + "\n", encoding="utf-8")
    out = tmp_path / "out"
    adamkit("build", tmp_path / "my-study", "--data", tmp_path / "raw", "--out", out, "--strict")
    ends = values(io.read(out / "adam" / "adsl.xpt").data["TRTEDT"])
    assert ends == ["2021-05-02", "2021-05-04", "2021-04-12", None, None]
