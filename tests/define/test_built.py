"""Value-level and results metadata of a small study. What is expected is read off its study file."""

import json

import jsonschema
import openpyxl
import pytest
from lxml import etree

from adam import io
from define import html, official
from tests.define.conformance import by_oid, find, label, meeting, one, read
from tests.studies.checks import defined as checks
from tests.tiny import DM, VS, Tiny

STEPS = """\
      - add_summary_records: {statistic: mean, by: [USUBJID, PARAMCD], values: {DTYPE: AVERAGE}}
        only: PARAMCD = 'PULSE'
      - add_double:
        only: PARAMCD = 'TEMP'
      - add_baseline: {where: ADY <= 1}
      - add_variable: {name: SIZE, value: "'low'"}
        only: AVAL < 65 or AVAL is missing
        label: Size
      - add_variable: {name: SIZE, value: "'higher'"}
        only: AVAL >= 65
      - add_variable: {name: TREND, value: "'up'"}
        only: AVAL > BASE
        label: Trend
      - add_variable: {name: TREND, value: "'down'"}
        only: AVAL < BASE
"""
OWN_STEP = """\
import pandas as pd
from adam.derive import describe, describe_records, step

@step
def add_double(data: pd.DataFrame) -> pd.DataFrame:
    describe_records("TEMP2 is added.")
    describe("AVAL", "=2 * <TEMP>.", where="PARAMCD = 'TEMP2'")
    describe("PARAMCD", "TEMP2 on added records.")
    describe("PARAM", "Twice on added records.")
    rows = data[data["PARAMCD"] == "TEMP"]
    return pd.concat([data, rows.assign(PARAMCD="TEMP2", PARAM="Twice", AVAL=rows["AVAL"] * 2)])
"""
OUTPUTS = """\
      - summary: {of: AGE}
  - table: "2"
    title: Pulse
    set: safety
    reason: protocol
    total: true
    dataset: ADVS
    where: PARAMCD = 'PULSE' and ABLFL = 'Y'
    analyses:
      - ancova: {model: AVAL ~ TRT01P, where: AGE < 70}
      - summary: {of: AVAL, test: t_test, where: AGE > 45 or AVAL < 100}
      - ancova:
          model: AVAL ~ TRT01P + SUBJID
          fallback: [{not_fitted: {}}]
"""
MORE_DM = """\
TINY,DM,T-004,004,01,45,YEARS,F,WHITE,Placebo,2020-01-10
TINY,DM,T-005,005,01,55,YEARS,M,ASIAN,Active,2020-01-11
TINY,DM,T-006,006,01,75,YEARS,M,ASIAN,Active,2020-01-11
"""
MORE_VS = """\
TINY,VS,T-004,1,PULSE,Pulse,62,2020-01-09
TINY,VS,T-005,1,PULSE,Pulse,76,2020-01-09
TINY,VS,T-006,1,PULSE,Pulse,99,2020-01-09
TINY,VS,T-001,3,TEMP,Temperature,36.55,2020-01-10
TINY,VS,T-001,4,TEMP,Temperature,36.25,2020-01-17
"""


@pytest.fixture(scope="module")
def out(tmp_path_factory, adamkit):
    tiny = Tiny(tmp_path_factory.mktemp("described"), adamkit)
    tiny.write("data/dm.csv", DM + MORE_DM)
    tiny.write("data/vs.csv", VS + MORE_VS)
    tiny.write("derivations.py", OWN_STEP)
    tiny.edit("      - add_baseline: {where: ADY <= 1}\n", STEPS)
    tiny.edit("      - summary: {of: AGE}\n", OUTPUTS)
    tiny.edit("outputs:", "report: {primary: [t-2*], secondary: [t-9]}\noutputs:")
    assert "report ranks t-9, which matches no output" in tiny.build("--dataset-json")
    return tiny.out


def sheet(out, name):
    heading, *rows = openpyxl.load_workbook(out / "adam" / "spec.xlsx")[name].values
    return [dict(zip(heading, row, strict=True)) for row in rows]


def rules(out, name):
    return {row["Where"]: row for row in sheet(out, "Value level") if row["Variable"] == name}


@pytest.mark.parametrize("name", [name for name in vars(checks) if name.startswith("check_")])
def test_what_holds_for_any_build(out, name):
    getattr(checks, name)(out)


def test_each_kind_of_record_has_its_own_rule(out):
    found = {where: (row["Method"], row["Type"]) for where, row in rules(out, "AVAL").items()}
    assert found == {
        "PARAMCD in ('PULSE', 'TEMP') and DTYPE is missing": ("Equal to VSSTRESN.", "float"),
        "PARAMCD = 'PULSE' and DTYPE = 'AVERAGE'": (
            "The mean of AVAL for each USUBJID and PARAMCD.",
            "integer",
        ),
        "PARAMCD = 'TEMP2'": (
            "=2 * <TEMP>. Only records where PARAMCD = 'TEMP' are used.",
            "float",
        ),
    }
    whole = label(one(read(out / "adam"), "//o:MethodDef[@OID='MT.ADVS.AVAL']")).splitlines()
    assert whole[0] == "Equal to VSSTRESN."
    assert whole[-1].endswith("PARAMCD = 'TEMP2': =2 * <TEMP>.")


def test_the_conditions_of_steps_become_where_clauses(out):
    found = {where: row["Length"] for where, row in rules(out, "SIZE").items()}
    assert found == {"AVAL < 65 or AVAL is missing": 3, "AVAL >= 65": 6}


def test_a_condition_that_is_no_where_clause_stays_in_the_method(out):
    assert not rules(out, "TREND")
    (trend,) = (row for row in sheet(out, "Variables") if row["Variable"] == "TREND")
    assert "Where AVAL > BASE: " in trend["Method"]
    assert "Where AVAL < BASE: " in trend["Method"]


def test_text_is_never_a_formula(out):
    book = openpyxl.load_workbook(out / "adam" / "spec.xlsx")
    assert {cell.data_type for page in book for row in page for cell in row} == {"s", "n"}


def test_only_inferential_outputs_are_displays(out):
    display = one(read(out / "adam"), "//arm:ResultDisplay")
    assert (display.get("Name"), label(display)) == ("Table 2", "Pulse")
    link = one(display, "//def:leaf[@ID=//arm:ResultDisplay/*/@leafID]/@xlink:href")
    assert (out / "adam" / link).samefile(out / "tlf" / "t-2.docx")
    assert set(find(display, "*/@AnalysisPurpose")) == {"PRIMARY OUTCOME MEASURE"}
    assert set(find(display, "*/@AnalysisReason")) == {"SPECIFIED IN PROTOCOL"}


def test_the_where_clauses_of_a_result_choose_its_records(out):
    document = read(out / "adam")
    result = one(document, "//arm:AnalysisResult[@OID='AR.t-2.1']")
    advs, adsl = (io.read(out / "adam" / f"{name}.xpt").data for name in ("advs", "adsl"))
    on_advs, on_adsl = find(result, "*/arm:AnalysisDataset")
    subjects = adsl.loc[meeting(adsl, on_adsl, by_oid(document)), "USUBJID"]
    chosen = advs[meeting(advs, on_advs, by_oid(document)) & advs["USUBJID"].isin(subjects)]
    assert sorted(chosen["AVAL"]) == [60, 62, 70, 76]
    assert one(result, ".//arm:AnalysisVariable/@ItemOID") == "IT.ADVS.AVAL"
    assert result.get("ParameterOID") == "IT.ADVS.PARAMCD"
    assert "alpha: 0.05" in one(result, ".//arm:Code").text


def test_a_selection_that_is_no_where_clause_is_told(out):
    document = read(out / "adam")
    result = one(document, "//arm:AnalysisResult[@OID='AR.t-2.2']")
    comment = by_oid(document)[one(result, "arm:AnalysisDatasets/@def:CommentOID")]
    assert "only part of the selection" in label(comment)
    assert "(AGE > 45 or AVAL < 100)" in label(one(result, "arm:Documentation"))


def test_a_fallback_is_described_and_not_the_model_that_failed(out):
    result = one(read(out / "adam"), "//arm:AnalysisResult[@OID='AR.t-2.3']")
    assert one(result, ".//arm:Code").text.startswith("not_fitted:")
    assert "could not be fitted" in label(one(result, "arm:Documentation"))


def test_ars_places_a_difference_between_its_arms(out):
    event = json.loads((out / "results" / "ars.json").read_text(encoding="utf-8"))
    names = {o["id"]: o["name"] for method in event["methods"] for o in method["operations"]}
    groups = {
        group["id"]: (factor["name"], group["condition"]["value"])
        for factor in event["analysisGroupings"]
        for group in factor.get("groups", [])
    }
    (model,) = (each for each in event["analyses"] if each["id"] == "t-2.1")
    (found,) = (each for each in model["results"] if names[each["operationId"]] == "diff")
    assert float(found["rawValue"]) == pytest.approx((70 + 76) / 2 - (60 + 62) / 2)
    placed = [groups[each["groupId"]] for each in found["resultGroups"]]
    assert placed == [("Arm", ["Active"]), ("Reference arm", ["Placebo"])]
    assert ("Arm", ["Placebo", "Active"]) in groups.values()
    (subset,) = (each for each in event["dataSubsets"] if each["id"] == model["dataSubsetId"])
    last = subset["compoundExpression"]["whereClauses"][-1]["condition"]
    assert last == {"dataset": "ADSL", "variable": "AGE", "comparator": "LT", "value": ["70"]}


def test_the_ars_schema_can_fail(out, reference):
    event = json.loads((out / "results" / "ars.json").read_text(encoding="utf-8"))
    event["analyses"][0]["results"][0]["rawValue"] = 1
    with pytest.raises(jsonschema.ValidationError):
        checks.assert_passes(event, "ars.schema.json")


@pytest.mark.parametrize("name", ["adsl", "advs"])
def test_dataset_json_is_the_twin_of_the_xpt_file(out, name, reference):
    path = out / "adam" / f"{name}.json"
    document = json.loads(path.read_text(encoding="utf-8"))
    checks.assert_passes(document, "dataset-json/dataset.schema.json")
    oids = {document["itemGroupOID"], *(column["itemOID"] for column in document["columns"])}
    assert oids <= by_oid(read(out / "adam")).keys()
    assert io.read(path).data.equals(io.read(path.with_suffix(".xpt")).data)


def test_the_reviewers_guide_is_linked(out):
    link = "//def:leaf[@ID=//def:SupplementalDoc/*/@leafID]/@xlink:href"
    assert one(read(out / "adam"), link) == "adrg.docx"


def test_the_indexed_stylesheet_gives_the_published_ones_page(out):
    document = read(out / "adam")
    published = etree.fromstring(official.stylesheet())
    pages = (
        bytes(etree.XSLT(style)(document))
        for style in (published, html.with_key_lookups(official.stylesheet()))
    )
    assert next(pages) == next(pages)
