"""Every one of the 72 checks finds a fault planted in a study that is otherwise clean."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from adam.frames.columns import DTYPES
from adamkit.validate.inspection import Inspection
from adamkit.validate.report import make_report
from define.checks import UnusableError, read_define
from tests.adam.schema.test_schema import FAULTS, FAULTS_AGAINST_ADSL, add, declare, drop, put
from tests.adamkit.validate.study import (
    ADAM,
    ASSIGNED,
    DEFINE,
    SDTM,
    nci,
    said,
    statuses,
    write_study,
)

ADSL, ADVS, ADTTE, ADAE = ADAM.values()
DM, EX, VS, AE = SDTM.values()
IN_A_DATASET = {
    check.split()[0]: (dataset, words) for check, dataset, words in FAULTS + FAULTS_AGAINST_ADSL
}
IN_THE_STUDY = [  # None takes a dataset away
    ("1", {"ADSL": None, "ADTTE": None}, "has no ADSL"),
    ("1", {"ADSL": replace(ADSL, label="Subjects")}, "'Subjects'"),
    ("1", {"ADVS": replace(ADVS, label=ADSL.label)}, "Only ADSL"),
    ("2", {"ADVS": replace(ADVS, kind=None)}, "not one of ADaM's"),
    ("7", {"VS": declare(VS, "VSPOS", label="Posture")}, "'Posture' in VS"),
    ("7", {"EX": declare(add(EX, SAFFL=1), "SAFFL", type="float")}, "'numeric' in EX"),
    ("10", {"ADVS": put(ADVS, 3, VSSEQ=3)}, "1 record: [USUBJID=b VSSEQ=3"),
    ("10", {"VS": put(VS, 0, VSPOS="SITTING")}, "VS.VSPOS on 1 record: [USUBJID=b VSSEQ=2"),
    ("23", {"DM": put(DM, 0, USUBJID="z")}, "1 record: [USUBJID=a]"),
    ("24", {"DM": put(DM, 1, AGE=np.nan)}, "1 record: [USUBJID=b AGE=70]"),
    ("26", {"ADSL": drop(ADSL, "TRTEDT")}, "TRTEDT or TRTEDTM"),
    ("46", {"ADVS": put(ADVS, SRCDOM="LB")}, "SRCDOM=LB"),
    ("51", {"ADAE": replace(ADAE, data=ADAE.data[:1])}, "ADAE lacks the event on 1 record"),
    ("51", {"ADAE": put(ADAE, STUDYID="T")}, "AE lacks the event on 1 record"),
]
IN_DEFINE = [  # a pattern, and what replaces its first match
    ("55", '"Snapshot"', '"Transactional"', "not Snapshot"),
    ("55", '"2.1.0"', '"2.0.0"', "not 2.1.n"),
    ("55", 'Repeating="Yes"', 'Repeating="Often"', "Often"),
    ("56", "define2-1.xsl", "other.xsl", "stylesheet 'other.xsl'"),
    ("56", "<[?]xml-stylesheet.*", "", "no stylesheet"),
    ("56", '"advs.xpt', '"old/advs.xpt', "'old/advs.xpt' does not"),
    ("57", "(<MethodDef.*)", r"\1\1", "2 MethodDef elements"),
    ("58", 'MethodOID="MT.CHG"', 'MethodOID="MT.X"', "names no MethodDef"),
    ("58", 'CodeListOID="CL.SEX"', 'CodeListOID="MT.CHG"', "names no CodeList"),
    ("59", '<CodeListRef CodeListOID="CL.SEX"/>', "", "CodeList 'CL.SEX'"),
    ("60", '"Analysis"', '"Tabulation"', "not Analysis"),
    ("60", 'SASDatasetName="ADSL"', 'SASDatasetName="SL"', "stem is 'adsl'"),
    ("60", "Repeating", 'Domain="DM" Repeating', "no Domain"),
    ("60", "<def:Class [^>]*/>", "", "no class"),
    ("60", said(ADSL.label), "", "no description"),
    ("61", 'KeySequence="2"', 'KeySequence="1"', "KeySequence '1'"),
    ("61", 'OrderNumber="2"', 'OrderNumber="1"', "OrderNumber '1'"),
    ("61", '(?s) KeySequence="2"(.*?) KeySequence="1"', r"\1", "no keys"),
    ("62", said("Age"), "", "AGE has no label"),
    ("62", ' SASFieldName="AGE"', "", "AGE has no SASFieldName"),
    ("62", ASSIGNED, "", "USUBJID has no origin"),
    ("63", ' MethodOID="MT.CHG"', "", "CHG is derived"),
    ("63", r"DM\.SEX", "From DM", "DATASET.VARIABLE"),
    ("64", ' Length="20"', "", "needs Length"),
    ("64", '"integer" Length="8"', '"integer" Length="8" SignificantDigits="0"', "takes no Sig"),
    ("65", 'Length="6"', 'Length="21"', "length 21, but its variable 20"),
    ("65", '(Length="6">.*)Assigned', r"\1Protocol", "origin Protocol"),
    ("66", '(<EnumeratedItem CodedValue="PULSE"/>)', r"\1\1", "CodedValue 'PULSE'"),
    ("66", '<EnumeratedItem CodedValue="PULSE"/><[^>]*>', "", "no terms"),
    ("66", '"Codes" DataType="text"', '"Codes" DataType="integer"', "its codelist is integer"),
    ("67", "C16576", "C20197", "but C16576"),
    ("67", "C66731", "C66742", "is C66742, not C66731"),
    ("67", nci("C16576"), "", "no def:ExtendedValue"),
    ("67", ' def:IsNonStandard="Yes"', "", "no def:IsNonStandard"),
    ("68", '"26.1"', '"26"', "'26' does not end"),
    ("68", '<CodeListRef CodeListOID="CL.MEDDRA.text"/>', "", "AEDECOD points to no"),
    ("69", ">Age<", ">Years<", "'Years' in define.xml"),
    ("69", ' Name="AGE"', ' Name="YEARS"', "The file has AGE"),
    ("69", ' Name="AGE"', ' Name="YEARS"', "define.xml has YEARS"),
    ("69", '("TRTSDT" DataType=)"integer"', r'\1"date"', "TRTSDT is numeric, but date"),
    ("69", ' Name="ADTTE"', ' Name="ADTIME"', "but the folder does not"),
    ("69", ' Name="ADTTE"', ' Name="ADTIME"', "but define.xml does not"),
    ("70", '"DEATH"', '"DIED"', "CL.PARAMCD on 2 records"),
    ("70", 'Length="6"', 'Length="5"', "5 characters on 2 records"),  # not the two of Baseline
    ("70", '"GT"', '"NE"', None),
    ("70", '"GT"', '"GE"', "AVISIT=Baseline"),
    ("71", "(?s)(<arm:ResultDisplay .*</arm:ResultDisplay>)", r"\1\1", "Name 'Table 1'"),
    ("71", "<arm:AnalysisVariable [^>]*>", "", "no analysis variable"),
    ("71", '"IG.ADSL"/>', '"IG.X"/>', "names no ItemGroupDef"),
    ("71", '"IT.ADVS.CHG"/>', '"IT.ADSL.SEX"/>', "not a variable of ADVS"),
    ("72", 'ParameterOID="IT.ADVS.PARAMCD"', 'ParameterOID="IT.ADVS.PARAM"', "PARAMCD"),
    ("72", 'ParameterOID="IT.ADVS.PARAMCD"', "", "no ParameterOID"),
    ("72", ' def:CommentOID="COM.JOIN"', "", "no comment"),
    ("72", ' Context="SAS 9.4"', "", "without a Context"),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("planted")) / "adam"


def reported(inspection, check):
    """The text of the check's findings, which the report must count against it."""
    assert statuses(make_report(inspection, {}))[check] == ("warned" if check == "59" else "failed")
    return "\n".join(str(each.problem()) for each in inspection.findings if each.check == check)


def inspect_define(folder, text):
    (folder / "define.xml").write_text(text, encoding="utf-8")
    inspection = Inspection()
    inspection.define(read_define(folder / "define.xml"), ADAM)
    return inspection


def test_each_of_the_72_has_a_planted_fault():
    planted = {*IN_A_DATASET, *(f[0] for f in IN_THE_STUDY + IN_DEFINE if f[-1])}
    assert {str(number) for number in range(1, 73)} - planted == set()


def test_the_study_is_clean_before_anything_is_planted(folder):
    inspection = inspect_define(folder, DEFINE)
    inspection.study(ADAM, SDTM)
    for dataset in ADAM.values():
        inspection.dataset(dataset, ADSL)
    assert inspection.findings == []


@pytest.mark.parametrize("check", IN_A_DATASET)
def test_a_fault_in_a_dataset(check):
    dataset, words = IN_A_DATASET[check]
    inspection = Inspection()
    inspection.dataset(dataset, ADSL)
    assert words in reported(inspection, check)


@pytest.mark.parametrize(("check", "changes", "words"), IN_THE_STUDY)
def test_a_fault_between_datasets(check, changes, words):
    adam, sdtm = (
        {name: changes.get(name, each) for name, each in part.items() if changes.get(name, each)}
        for part in (ADAM, SDTM)
    )
    inspection = Inspection()
    inspection.study(adam, sdtm)
    assert words in reported(inspection, check)
    assert {each.check for each in inspection.findings if each.severity == "error"} == {check}


@pytest.mark.parametrize(("check", "pattern", "new", "words"), IN_DEFINE)
def test_a_fault_in_define(folder, check, pattern, new, words):
    text, count = re.subn(pattern, new, DEFINE, count=1)
    assert count == 1
    inspection = inspect_define(folder, text)
    assert words in reported(inspection, check) if words else inspection.findings == []


@settings(max_examples=20)
@given(st.data())
def test_no_damage_to_define_is_a_crash(folder, data):
    root = etree.fromstring(DEFINE.encode())
    for _ in range(8):
        node = data.draw(st.sampled_from(list(root.iter())[1:] or [root]))
        if node.keys() and data.draw(st.booleans()):
            name = data.draw(st.sampled_from(node.keys()))
            node.set(name, data.draw(st.sampled_from(["", "x", "-1", "IT.ADVS.ADY", "%00", "²"])))
        elif node is not root:
            node.getparent().remove(node)
    try:
        inspection = inspect_define(folder, etree.tostring(root, encoding="unicode"))
    except UnusableError:
        return
    assert statuses(make_report(inspection, {}))["56"] == "failed"  # it lost its stylesheet


@pytest.mark.parametrize("type_", ["text", "float", "date"])
@pytest.mark.parametrize("name", ADAM)
def test_variables_of_the_wrong_type_are_findings_and_no_crash(folder, name, type_):
    dataset = ADAM[name]
    value = {"text": "Y", "float": 1.0, "date": np.datetime64("2020-01-01")}[type_]
    data = dataset.data.assign(**dict.fromkeys(dataset.data, value)).astype(DTYPES[type_])
    variables = {n: replace(v, type=type_, codelist=None) for n, v in dataset.variables.items()}
    adam = ADAM | {name: replace(dataset, data=data, variables=variables)}
    inspection = Inspection()
    for each in adam.values():
        inspection.dataset(each, adam["ADSL"])
    inspection.study(adam, SDTM)
    (folder / "define.xml").write_text(DEFINE, encoding="utf-8")
    inspection.define(read_define(folder / "define.xml"), adam)
    assert "the standard makes it" in reported(inspection, "6")
