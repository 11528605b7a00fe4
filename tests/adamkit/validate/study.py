"""A small clean study. Its define.xml is written here, so that it owes nothing to our writer."""

from dataclasses import replace

from adam import io
from tests.adam.schema.test_schema import ADAE, ADSL, ADTTE, ADVS, add, make

ADAM = {
    "ADSL": replace(ADSL, label="Subject-Level Analysis Dataset"),
    "ADVS": add(ADVS, VSSEQ=[1, 2, 1, 2], VSPOS="SUPINE", SRCDOM="VS"),
    "ADTTE": add(ADTTE, SRCDOM="ADSL"),
    "ADAE": ADAE,
}
SDTM = {
    "DM": make("DM", None, (), USUBJID=["a", "b", "c"], AGE=[60, 70, 80], SEX=["F", "M", "M"]),
    "EX": make("EX", None, (), USUBJID=["a", "b"]),
    "VS": make("VS", None, (), USUBJID=list("bbaa"), VSSEQ=[2, 1, 2, 1], VSPOS="SUPINE"),
    "AE": make("AE", None, (), USUBJID=["a", "a"], AESEQ=[1, 2], AETERM="RASH"),
}
CLASSES = {
    "ADSL": '<def:Class Name="SUBJECT LEVEL ANALYSIS DATASET"/>',
    "ADVS": '<def:Class Name="BASIC DATA STRUCTURE"/>',
    "ADTTE": '<def:Class Name="BASIC DATA STRUCTURE"><def:SubClass Name="TIME-TO-EVENT"/></def:Class>',
    "ADAE": '<def:Class Name="OCCURRENCE DATA STRUCTURE"><def:SubClass Name="ADVERSE EVENT"/></def:Class>',
}


def said(text):
    return f"<Description><TranslatedText>{text}</TranslatedText></Description>"


def nci(code):
    return f'<Alias Context="nci:ExtCodeID" Name="{code}"/>'


ASSIGNED = '<def:Origin Type="Assigned"/>'
LISTS = {"SEX": "CL.SEX", "PARAMCD": "CL.PARAMCD"}
MEDDRA = ("DECOD", "BODSYS", "LLT", "HLT", "HLGT", "SOC")


def item(dataset, variable):
    name = variable.name
    size = {"text": 'DataType="text" Length="20"', "float": 'DataType="float" Length="8" SignificantDigits="2"'}  # fmt: skip
    coded = dataset == "ADAE" and (name[2:] in MEDDRA or name.endswith("CD"))
    codelist = f"CL.MEDDRA.{variable.type}" if coded else LISTS.get(name)
    origin = {
        "CHG": '<def:Origin Type="Derived"/>',
        "SEX": f'<def:Origin Type="Predecessor">{said("DM.SEX")}</def:Origin>',
    }
    return "".join([
        f'<ItemDef OID="IT.{dataset}.{name}" Name="{name}" SASFieldName="{name}" ',
        size.get(variable.type, 'DataType="integer" Length="8"') + ">" + said(variable.label),
        f'<CodeListRef CodeListOID="{codelist}"/>' * bool(codelist),
        origin.get(name, ASSIGNED),
        '<def:ValueListRef ValueListOID="VL.AVISIT"/>' * (name == "AVISIT"),
        "</ItemDef>\n",
    ])  # fmt: skip


def group(name, dataset):
    references = "".join(
        f'<ItemRef ItemOID="IT.{name}.{each}" OrderNumber="{order}" Mandatory="No"'
        + (f' KeySequence="{dataset.keys.index(each) + 1}"' if each in dataset.keys else "")
        + ' MethodOID="MT.CHG"' * (each == "CHG")
        + "/>\n"
        for order, each in enumerate(dataset.variables, 1)
    )
    return (
        f'<ItemGroupDef OID="IG.{name}" Name="{name}" SASDatasetName="{name}" Purpose="Analysis" Repeating="Yes" '
        f'def:Structure="Some" def:StandardOID="STD.IG" def:ArchiveLocationID="LF.{name}">'
        f"{said(dataset.label)}{references}{CLASSES[name]}"
        f'<def:leaf ID="LF.{name}" xlink:href="{name.lower()}.xpt"><def:title>x</def:title></def:leaf></ItemGroupDef>\n'
    )


GROUPS = "".join(group(*pair) for pair in ADAM.items())
ITEMS = "".join(item(name, v) for name, each in ADAM.items() for v in each.variables.values())
# The NCI codes are those of the SDTM terminology of 2025-03-28.
DEFINE = f"""<?xml version="1.0" encoding="UTF-8"?>
<?xml-stylesheet type="text/xsl" href="define2-1.xsl"?>
<ODM xmlns="http://www.cdisc.org/ns/odm/v1.3" xmlns:def="http://www.cdisc.org/ns/def/v2.1"
 xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:arm="http://www.cdisc.org/ns/arm/v1.0" ODMVersion="1.3.2"
 FileType="Snapshot" FileOID="F" CreationDateTime="2020-01-01T00:00:00" def:Context="Other">
<Study OID="S"><GlobalVariables><StudyName>S</StudyName><StudyDescription>S</StudyDescription><ProtocolName>S</ProtocolName></GlobalVariables>
<MetaDataVersion OID="M" Name="M" def:DefineVersion="2.1.0">
<def:Standards><def:Standard OID="STD.IG" Name="ADaMIG" Type="IG" Version="1.3" Status="Final"/>
<def:Standard OID="STD.CT" Name="CDISC/NCI" Type="CT" PublishingSet="SDTM" Version="2025-03-28" Status="Final"/></def:Standards>
<def:ValueListDef OID="VL.AVISIT"><ItemRef ItemOID="IT.LATER" Mandatory="No"><def:WhereClauseRef WhereClauseOID="WC.LATER"/></ItemRef></def:ValueListDef>
<def:WhereClauseDef OID="WC.LATER">
<RangeCheck Comparator="IN" SoftHard="Soft" def:ItemOID="IT.ADVS.PARAMCD"><CheckValue>PULSE</CheckValue></RangeCheck>
<RangeCheck Comparator="GT" SoftHard="Soft" def:ItemOID="IT.ADVS.AVISITN"><CheckValue>0</CheckValue></RangeCheck></def:WhereClauseDef>
{GROUPS}{ITEMS}<ItemDef OID="IT.LATER" Name="AVISIT" DataType="text" Length="6">{ASSIGNED}</ItemDef>
<CodeList OID="CL.SEX" Name="Sex" DataType="text" def:StandardOID="STD.CT"><EnumeratedItem CodedValue="F">{nci("C16576")}</EnumeratedItem><EnumeratedItem CodedValue="M">{nci("C20197")}</EnumeratedItem>{nci("C66731")}</CodeList>
<CodeList OID="CL.PARAMCD" Name="Codes" DataType="text" def:IsNonStandard="Yes"><EnumeratedItem CodedValue="PULSE"/><EnumeratedItem CodedValue="DEATH"/></CodeList>
<CodeList OID="CL.MEDDRA.text" Name="Terms" DataType="text"><ExternalCodeList Dictionary="MedDRA" Version="26.1"/></CodeList>
<CodeList OID="CL.MEDDRA.integer" Name="Numbers" DataType="integer"><ExternalCodeList Dictionary="MedDRA" Version="26.1"/></CodeList>
<MethodDef OID="MT.CHG" Name="Change" Type="Computation">{said("AVAL - BASE")}</MethodDef>
<def:CommentDef OID="COM.JOIN">{said("By USUBJID")}</def:CommentDef>
<arm:AnalysisResultDisplays><arm:ResultDisplay OID="RD.1" Name="Table 1">{said("Pulse")}
<arm:AnalysisResult OID="AR.1" ParameterOID="IT.ADVS.PARAMCD" AnalysisReason="SPECIFIED IN SAP" AnalysisPurpose="PRIMARY OUTCOME MEASURE">{said("Change")}
<arm:AnalysisDatasets def:CommentOID="COM.JOIN"><arm:AnalysisDataset ItemGroupOID="IG.ADVS"><arm:AnalysisVariable ItemOID="IT.ADVS.CHG"/></arm:AnalysisDataset>
<arm:AnalysisDataset ItemGroupOID="IG.ADSL"/></arm:AnalysisDatasets>
<arm:ProgrammingCode Context="SAS 9.4"><arm:Code>proc glm;</arm:Code></arm:ProgrammingCode>
</arm:AnalysisResult></arm:ResultDisplay></arm:AnalysisResultDisplays>
</MetaDataVersion></Study></ODM>
"""


def write(folder, datasets, suffix=".xpt"):
    for name, dataset in datasets.items():
        io.write(dataset, folder / f"{name.lower()}{suffix}")
    return folder


def write_study(folder):
    write(folder / "sdtm", SDTM)
    write(folder / "adam", ADAM)
    (folder / "adam" / "define.xml").write_text(DEFINE, encoding="utf-8")
    (folder / "adam" / "define2-1.xsl").touch()
    return folder


def statuses(report):
    return {check["id"]: check["status"] for check in report["checks"]}
