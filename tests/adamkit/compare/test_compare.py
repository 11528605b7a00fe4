"""The command, on files as production and QC programmers make them."""

import hashlib
import json
import re
import zipfile
from dataclasses import replace

import docx
import pandas as pd
import pyreadstat
import pytest

from adam import Dataset, Variable, io
from adam.compare.result import KINDS

ADVS = Dataset(
    "ADVS",
    pd.DataFrame(
        {
            "USUBJID": ["001", "001", "002"],
            "PARAMCD": ["A", "B", "A"],
            "AVAL": [0.1 + 0.2, None, 0.0],
            "CODE": ["1.10", "2", None],
            "NOTE": ["NA", "=1+1", "±5 <b>&"],
            "ADT": pd.to_datetime(["2021-01-05", None, "1959-12-31"]),
            "START": pd.to_datetime(["2021-01-05 10:30:01", None, "2021-01-06 00:00:00"]),
            "ATM": pd.to_timedelta(["10:30:00", None, "00:00:00"]),
        }
    ),
    {
        name: Variable(name, name.title(), kind, length=10 if kind == "text" else None)
        for name, kind in {
            "USUBJID": "text",
            "PARAMCD": "text",
            "AVAL": "float",
            "CODE": "text",
            "NOTE": "text",
            "ADT": "date",
            "START": "datetime",
            "ATM": "time",
        }.items()
    },
    "Vital Signs",
)
pytestmark = pytest.mark.filterwarnings("ignore::adam.errors.DataWarning")


@pytest.fixture
def put(tmp_path):
    def write(name, content=ADVS):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        if isinstance(content, str):
            path.write_text(content, encoding="utf-8")
        else:
            io.write(content, path)
        return path

    return write


@pytest.fixture
def compared(adamkit, tmp_path):
    def run(*arguments, expect):
        target = tmp_path / "out" / "result.json"
        adamkit("compare", *arguments, "--json", target, "--force", expect=expect)
        return {each["name"]: each for each in json.loads(target.read_bytes())["datasets"]}

    return run


def kinds(dataset):
    return [(d["kind"], d["variable"], d["count"]) for d in dataset["differences"]]


@pytest.mark.parametrize("extension", io.files.WRITABLE)
def test_any_format_equals_xpt_until_a_value_changes(put, compared, extension):
    base = put("a/advs.xpt")
    compared(base, put(f"b/advs{extension}", replace(ADVS, data=ADVS.data[::-1])), expect=0)
    qc = put(f"b/advs{extension}", replace(ADVS, data=ADVS.data.assign(CODE=["1.1", "2", None])))
    assert kinds(compared(qc, base, expect=1)["ADVS"]) == [("values", "CODE", 1)]


def test_an_xpt_without_labels_differs(put, compared):
    bare = replace(ADVS, variables={n: replace(v, label="") for n, v in ADVS.variables.items()})
    files = put("a/advs.xpt"), put("b/advs.xpt", bare)
    assert kinds(compared(*files, expect=1)["ADVS"]) == [("label", n, 1) for n in ADVS.variables]
    assert compared(*files, "--ignore", "label", expect=0)["ADVS"]["not_compared"] == ["label"]


def test_two_files_from_r_are_compared_as_numbers(put, adamkit):
    files = put("a.csv", "ID,X\n1,NA\n2,1.001\n"), put("b.csv", "ID,X\n1,NA\n2,1.002\n")
    assert "paired by position" in adamkit("compare", *files, expect=1)
    adamkit("compare", *files, "--tolerance", "0.001")
    adamkit("compare", *files, "--relative", "x=0.001")
    adamkit("compare", *files, "--tolerance", "1", "--tolerance", "X=0", expect=1)


@pytest.mark.parametrize(
    "group",
    [
        '<ItemGroupDef Name="X" def:DomainKeys="B, A"/>',
        '<ItemGroupDef Name="X"><ItemRef ItemOID="1" KeySequence="2"/><ItemRef ItemOID="2" KeySequence="1"/></ItemGroupDef>',
    ],
)
def test_folders_take_keys_from_define_xml(put, compared, tmp_path, group):
    put("a/x.csv", "A,B,V\n1,1,5\n1,2,6\n")
    put("b/X.CSV", "A,B,V\n1,2,6\n1,1,5\n")
    put("a/y.csv", "A\n1\n")
    put(
        "b/define.xml",
        f'<ODM xmlns="o" xmlns:def="d">{group}<ItemDef OID="1" Name="A"/><ItemDef OID="2" Name="B"/></ODM>',
    )
    result = compared(tmp_path / "a", tmp_path / "b", expect=1)
    assert (result["X"]["keys"], kinds(result["X"])) == (["B", "A"], [])
    assert kinds(result["Y"]) == [("dataset_only_in_base", None, 1)]


def test_results_tables_pair_by_what_a_statistic_is_of(put, compared):
    ours = put(
        "results.csv",
        "result,output,arm,statistic,value,method\nr1,t-1,A,mean,1.23456,Mean\nr2,t-1,B,mean,2,Mean\nr3,t-2,A,n,5,Count\n",
    )
    theirs = put("qc.csv", "OUTPUT,ARM,STATISTIC,VALUE\nt-1,B,mean,2.1\nt-1,A,mean,1.2346\n")
    result = compared(ours, theirs, "--where", "output = 't-1'", "--tolerance", "5e-5", expect=1)
    [difference] = result["RESULTS"]["differences"]
    assert difference["records"] == [
        {
            "BASE row": 2,
            "QC row": 1,
            "output": "t-1",
            "arm": "B",
            "statistic": "mean",
            "BASE value": 2,
            "QC value": 2.1,
        }
    ]


def test_points_that_coincide_are_no_difference_but_one_too_many_is(put, compared):
    head = "output,analysis,variable,arm,reference,group,level,statistic,value\n"
    one, two = (f"f-1,f-1.0,AVAL,A,,,X = 1,observed,{value}\n" for value in (1, 2))
    base = put("results.csv", head + one + two)
    compared(base, put("qc.csv", head + two + one), expect=0)
    result = compared(base, put("qc.csv", head + two + one + one), expect=1)
    assert kinds(result["RESULTS"]) == [("records_only_in_qc", None, 1)]


PLAN = """\
datasets:
  X:
    qc: [X1, X2]
    keys: ID
    rename: {W: V}
    explained:
      - {kind: values, reason: Rounded.}
"""


def test_a_plan_from_draft_to_lapse(put, adamkit, tmp_path):
    put("a/x.csv", "ID,V\n1,5\n2,6.4\n")
    put("b/x1.csv", "ID,W\n1,5\n")
    put("b/x2.csv", "ID,W\n2,6\n")
    command = "compare", tmp_path / "a", tmp_path / "b", "--plan", put("plan.yaml", PLAN)
    [seal] = re.findall(r"line 7: .* give it (count: 1, .*)", adamkit(*command, expect=1))
    put("plan.yaml", PLAN.replace("Rounded.", f"Rounded., {seal}"))
    assert adamkit(*command).endswith("No unexplained difference; 1 explained.\n")
    put("b/x2.csv", "ID,W\n2,7\n")
    assert "not the same ones" in adamkit(*command, expect=1)
    put("b/x2.csv", "ID,W\n2,6.4\n")
    assert "matches no difference" in adamkit(*command, expect=1)


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ("datasets: {X: {explained: [{kind: values}]}}", "line 1: `reason` is required"),
        ("datasets: {X: {explained: [{kind: values, reason: ' '}]}}", "at least 1 character"),
        (
            "datasets: {X: {explained: [{kind: values, reason: a, where_qc: Q = 1}]}}",
            "no variable Q in QC",
        ),
        ("datasets: {X: {key: ID}}", "Did you mean keys?"),
        ("datasets: {X: {qc: Z}}", "has no dataset Z"),
        ("datasets: {Z: {}}", "neither side has"),
        ("datasets: {X: {rename: {V: ID}}}", "2 columns are named ID"),
        ("tolerance: {absolute: -1}", "greater than or equal to 0"),
        ("", "holds keys and values"),
    ],
)
def test_a_bad_plan(put, adamkit, plan, message):
    folders = put("a/x.csv", "ID,V\n1,5\n").parent, put("b/x.csv", "ID,V\n1,6\n").parent
    assert message in adamkit("compare", *folders, "--plan", put("plan.yaml", plan), expect=2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--keys", "USUBJD"], "No dataset has all of USUBJD"),
        (["--tolerance", "nan"], "nan is no tolerance"),
        (["--tolerance", "AVL=1"], "Did you mean AVAL?"),
        (["--ignore", "lables"], "Did you mean label?"),
        (["--where", "PARAMCD ="], "--where"),
        (["--where", "PARAMCD = 'Z'"], "No record meets"),
        (["--report", "qc.pdf"], "Name a .docx file"),
    ],
)
def test_a_bad_option(put, adamkit, options, message):
    assert message in adamkit(
        "compare", put("a/advs.xpt").parent, put("b/advs.xpt").parent, *options, expect=2
    )


def test_nothing_to_compare_is_no_agreement_and_nothing_is_overwritten(put, adamkit, tmp_path):
    base, qc, signed = put("a/advs.xpt"), put("b/advs.json"), put("c/qc.docx", "signed")
    assert "has no dataset" in adamkit("compare", signed.parent, signed.parent, expect=2)
    assert "no such file" in adamkit("compare", base, tmp_path / "absent", expect=2)
    assert "This file exists" in adamkit("compare", base, qc, "--report", signed, expect=2)
    assert "files compared" in adamkit("compare", base, qc, "--json", qc, "--force", expect=2)
    assert signed.read_text(encoding="utf-8") == "signed"


def test_the_word_report(put, adamkit, tmp_path):
    base = put("a.csv", "USUBJID,SIMFL,T\n1,Y,<b>&\n2,Y,x\n")
    qc = put("b.csv", "USUBJID,SIMFL,T\n1,Y,a\x01b\n2,Y,x\n2,Y,x\n")
    reports = tmp_path / "1.docx", tmp_path / "2.docx"
    for report in reports:
        assert "SIMULATED DATA" in adamkit("compare", base, qc, "--report", report, expect=1)
    assert reports[0].read_bytes() == reports[1].read_bytes()
    document = docx.Document(reports[0])
    rows = [[cell.text.strip() for cell in row.cells] for t in document.tables for row in t.rows]
    assert ["A", "2", "3", "2", "4", "0", "0", "DIFFERS"] in rows
    assert ["QC", str(qc), hashlib.sha256(qc.read_bytes()).hexdigest()] in rows
    assert ["Role", "Name", "Signature", "Date"] in rows
    assert ["1", "1", "1", "<b>&", "'a\\x01b'"] in rows
    assert ["2", "2"] in rows and ["3", "2"] in rows  # the duplicates
    assert "SIMULATED DATA" in document.sections[0].header.paragraphs[0].text


@pytest.mark.parametrize("name", ["adsl.json", "adsl.ndjson", "adtte.json"])
def test_cdisc_s_dataset_json_has_the_values_of_its_xpt_twin(reference, compared, name):
    path = reference / "standards" / "dataset-json" / name
    twin = path.with_suffix(".xpt")
    [result] = compared(
        path, twin, "--tolerance", "0", "--ignore", "label,length,format,dataset_label", expect=0
    ).values()
    _, meta = pyreadstat.read_xport(twin, metadataonly=True)
    assert (result["matched_records"], result["compared_variables"]) == (254, meta.column_names)

    # CDISC's twins do differ in attributes: here as json and pyreadstat read them.
    header, _ = json.JSONDecoder().raw_decode(path.read_text(encoding="utf-8"))
    expected = {("dataset_label", None)} if header["label"] != (meta.file_label or "") else set()
    for column in header["columns"]:
        own = column["name"]
        sides = {
            "label": (column["label"], meta.column_names_to_labels[own]),
            "format": (
                column.get("displayFormat", "").rstrip("."),
                (meta.original_variable_types[own] or "").rstrip("."),
            ),
            "length": (
                column.get("length") if column["dataType"] == "string" else None,
                meta.variable_storage_width[own],
            ),
        }
        expected |= {(kind, own) for kind, (a, b) in sides.items() if a is not None and a != b}
    [result] = compared(path, twin, expect=1).values()
    assert {each[:2] for each in kinds(result)} == expected


ADSL = "USUBJID,AGE,SEX\n01,50,F\n02,60,M\n"
LONE_DATASETS = "dataset_only_in_base,dataset_only_in_qc"


@pytest.fixture
def views(adamkit, tmp_path):
    """The terminal's lines, the JSON, and the report's rows and text, of the folders a and b."""

    def run(*options, expect):
        found, report = tmp_path / "found.json", tmp_path / "qc.docx"
        options = *options, "--json", found, "--report", report, "--force"
        printed = adamkit("compare", tmp_path / "a", tmp_path / "b", *options, expect=expect)
        tables = docx.Document(report).tables
        rows = [[cell.text.strip() for cell in row.cells] for t in tables for row in t.rows]
        results = {row[0]: row[-1] for row in rows if len(row) == 8}
        with zipfile.ZipFile(report) as word:
            parts = b"".join(map(word.read, word.namelist()))
        assert printed.splitlines()[-1].encode() in parts
        return printed.splitlines(), json.loads(found.read_bytes()), results

    return run


@pytest.mark.parametrize(
    ("plan", "verdict", "conclusion"),
    [
        ("ignore: [dataset_only_in_base]", "Not compared.", "No difference."),
        (
            "datasets: {ADAE: {explained: [{kind: dataset_only_in_base, reason: Not due.}]}}",
            "Not compared; 1 explained.",
            "No unexplained difference; 1 explained.",
        ),
    ],
)
def test_a_dataset_on_one_side_is_not_said_to_agree(put, views, plan, verdict, conclusion):
    for name in ("a/adsl.csv", "a/adae.csv", "b/adsl.csv"):
        put(name, ADSL)
    lines, found, results = views("--plan", put("plan.yaml", plan), expect=0)
    assert {f"ADAE: {verdict}", "  Only BASE has it.", "ADSL: No difference."} <= set(lines)
    assert lines[-1] == f"{conclusion} Not compared: ADAE."
    assert [each["agrees"] for each in (found, *found["datasets"])] == [True, None, True]
    assert (results["ADAE"], results["ADSL"]) == ("Not compared", "Agrees")


@pytest.mark.parametrize(
    ("name", "qc", "ignore"),
    [
        ("adae", ADSL, LONE_DATASETS),
        ("adsl", "USUBJID,AGE,SEX\nX-01,51,F\n", "records_only_in_base,records_only_in_qc"),
        ("adsl", "USUBJID,AGE,SEX\n", "records_only_in_base"),
        ("adsl", "ID,YEARS\n01,51\n02,61\n", "variable_only_in_base,variable_only_in_qc"),
        ("adsl", "USUBJID,YEARS\n01,51\n02,61\n", "variable_only_in_base,variable_only_in_qc"),
        ("adsl", ADSL.replace("50", "51"), ",".join(KINDS)),
    ],
)
def test_a_comparison_of_nothing_fails_in_every_view(put, views, name, qc, ignore):
    put("a/adsl.csv", ADSL)
    put(f"b/{name}.csv", qc)
    lines, found, results = views("--ignore", ignore, expect=1)
    assert "ADSL: Not compared." in lines
    assert lines[-1] == "Nothing was compared."
    assert not any(each["agrees"] for each in (found, *found["datasets"]))
    assert results["ADSL"] == "Not compared"


@pytest.mark.parametrize(
    ("qc", "ignore", "left_out"),
    [
        ("USUBJID,AGE,SEX\n01,50,F\n", "records_only_in_base", "1 record of BASE"),
        ("USUBJID\n01\n02\n", "variable_only_in_base", "2 variables of BASE"),
        (ADSL.replace("50", "51"), "values", "the values"),
    ],
)
def test_a_verdict_says_what_it_does_not_cover(put, views, qc, ignore, left_out):
    put("a/adsl.csv", ADSL)
    put("b/adsl.csv", qc)
    lines, _, results = views("--ignore", ignore, expect=0)
    assert lines[-1] == f"No difference. Not compared: {left_out}."
    assert results["ADSL"] == "Agrees in the part compared"
    put("a/other.csv", ADSL)
    put("b/other.csv", ADSL)
    lines, _, results = views("--ignore", ignore, expect=0)
    assert f"ADSL: No difference. Not compared: {left_out}." in lines
    assert lines[-1].startswith("No difference. Not compared: part of ADSL")


def test_a_dataset_in_a_format_that_cannot_be_read_is_named(put, views):
    for name in ("a/adsl.csv", "b/adsl.csv", "b/adsl.rds", "a/adae.rds", "b/adae.rds", "b/qc.R"):
        put(name, ADSL)
    lines, found, _ = views(expect=0)
    assert lines[-1] == "No difference. Not compared: adae.rds."
    assert len(found["unread"]) == len(found["notes"]) == 2


def test_a_link_to_the_other_side_s_file_is_noted(put, views, tmp_path):
    (tmp_path / "b").mkdir()
    (tmp_path / "b" / "adsl.csv").hardlink_to(put("a/adsl.csv", ADSL))
    assert "compared with itself" in views(expect=0)[1]["notes"][0]


@pytest.mark.parametrize("plan", ["ignore: [attributes]", "ignore: attributes"])
def test_a_plan_ignores_attributes_as_the_option_does(put, adamkit, plan):
    files = put("a.csv", "ID,X\n1,5\n"), put("b.csv", "X,ID\n5,1\n")
    adamkit("compare", *files, expect=1)
    adamkit("compare", *files, "--plan", put("plan.yaml", plan))


@pytest.mark.parametrize("extension", ["parquet", "csv"])
def test_datetimes_marked_utc_as_r_writes_them_equal_their_clock_times(
    put, adamkit, views, tmp_path, extension
):
    base = put("base.csv", "USUBJID,TRTSDTM\nT1-01,2022-03-01T08:30:00\n")
    (tmp_path / "a").mkdir()
    (tmp_path / "b").mkdir()
    adamkit("convert", base, tmp_path / "a" / "adsl.xpt")
    for clock, code in (("08:30", 0), ("09:30", 1)):
        moment = pd.Timestamp(f"2022-03-01 {clock}", tz="UTC")
        qc = pd.DataFrame({"USUBJID": ["T1-01"], "TRTSDTM": [moment]})
        getattr(qc, f"to_{extension}")(tmp_path / "b" / f"adsl.{extension}", index=False)
        _, found, _ = views("--ignore", "attributes", expect=code)
        assert any("TRTSDTM" in note for note in found["notes"])
