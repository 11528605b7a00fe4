"""Expected values are CDISC's variable tables and terminology, and the pilot's own SDTM labels."""

import re

import pandas as pd
import pyarrow.parquet as pq
import pyreadstat
import pytest

from adam.metadata import Codelist, Term, Variable
from adam.standards import (
    TERMINOLOGY_VERSIONS,
    coding_dictionary,
    required_variables,
    standard_codelist,
    standard_variable,
    terminology,
    terminology_of,
)

KINDS = {
    "Subject-Level Analysis Dataset": "ADSL",
    "Basic Data Structure": "BDS",
    "Occurrence Data Structure": "OCCDS",
    "Occurrence Data Structure Adverse Event": "AE",
}
INDICES = {"xx": "02", "zz": "03", "y": "4", "w": "5"}
# The published label is a template to complete, is one of two, or has 41 characters.
OWN_LABELS = {"AOCCzzFL", "--DUR", "--OCCUR", "--PRESP", "DECDORGw", "PBCHGCyN"}


def resolved(name, domain="CE"):
    return re.sub("xx|zz|y|w", lambda index: INDICES[index[0]], name).replace("--", domain)


@pytest.fixture(scope="module")
def published(reference):
    columns = ["version", "structure", "set", "name", "label", "type", "code", "codelist"]
    columns += ["domain", "values", "core"]
    table = pd.concat(
        pd.read_csv(path, keep_default_na=False, header=0, names=columns)
        for path in (reference / "standards").glob("*-variables.csv")
    )
    return table[~table["name"].str.startswith("*")].assign(kind=lambda t: t.structure.map(KINDS))


def test_every_published_variable_has_its_label_and_type(published):
    assert len(published) > 500
    for row in published.itertuples():
        variable = standard_variable(resolved(row.name), row.kind)
        label = re.sub(r"\b(xx|zz|y|w)\b", lambda index: INDICES[index[0]], row.label.rstrip("*"))
        assert variable.label == label or row.name in OWN_LABELS
        assert len(variable.label) <= 40
        assert (variable.type == "text") == (row.type == "Char"), row.name
        if row.type == "Num":
            words = set(re.findall(r"Datetime|Date|(?<!Relative )Time(?![-p])", row.label))
            assert {variable.type} & {"date", "datetime", "time"} == {w.lower() for w in words}


def test_published_codelists_and_flag_values(published):
    for row in published.itertuples():
        codelist = standard_codelist(resolved(row.name), row.kind)
        if row.codelist in terminology() and row.name != "DOSEU":  # only units of time are held
            assert codelist.name == row.codelist
        elif row.values in ("Y", "Y; N"):
            assert (codelist.name, set(codelist.values)) == ("NY", set(row.values.split("; ")))
        else:
            assert codelist is None, row.name


def test_published_dictionaries(published):
    for row in published[published["name"] != "DECDORGw"].itertuples():
        expected = {"MEDDRA": "MedDRA", "WHO DRUG": "WHODrug", "WHODRUG": "WHODrug"}
        name = resolved(row.name, "AE")
        assert coding_dictionary(name) == expected.get(row.domain.upper(), ""), name


@pytest.mark.parametrize("kind", ["ADSL", "BDS", "AE"])
def test_required_variables_are_the_published_ones(published, kind):
    names = published[(published.kind == kind) & (published.core == "Req")]["name"]
    assert set(required_variables(kind)) == {resolved(n.replace("xx", "01"), "AE") for n in names}


def test_terminology_is_the_published_one(reference):
    table = pd.read_csv(reference / "standards" / "terminology.csv", keep_default_na=False)
    assert len(terminology()) >= 15
    for name, ours in terminology().items():
        rows = table[table.codelist == name]
        if name == "UNIT":
            rows = rows[rows.term.isin(ours.term_codes)]
        assert ours.term_codes == dict(zip(rows.term, rows.term_code, strict=True))
        first = rows.iloc[0]
        assert (ours.code, ours.extensible) == (first.codelist_code, first.extensible == "Yes")
        assert f"{ours.publisher} {TERMINOLOGY_VERSIONS[ours.publisher]}".startswith(first.package)


@pytest.mark.parametrize(
    "domain", ["dm", "ex", "ds", "ae", "suppae", "sv", "sc", "mh", "qs", "vs", "lb"]
)
def test_sdtm_labels_are_those_of_the_pilot(reference, domain):
    path = next((reference / "cdisc-pilot" / "sdtm").glob(f"{domain}.*"))
    if path.suffix == ".xpt":
        labels = pyreadstat.read_xport(path, metadataonly=True)[1].column_names_to_labels
    else:
        labels = {field.name: field.metadata[b"label"].decode() for field in pq.read_schema(path)}
    assert {name: standard_variable(name, None).label for name in labels} == labels


@pytest.mark.parametrize(
    ("name", "label", "type_"),
    [
        ("TRT02P", "Planned Treatment for Period 02", "text"),
        ("TR01SDT", "Date of First Exposure in Period 01", "date"),
        ("P02S1SDM", "Period 02 Subperiod 1 Start Datetime", "datetime"),
        ("AGEGR12", "Pooled Age Group 12", "text"),
        ("TR01PG10", "Planned Pooled Trt 10 for Period 01", "text"),  # shortened to fit
        ("SUSEQ", "Sequence Number", "integer"),
        ("AENDY", "Analysis End Relative Day", "integer"),  # not a variable of AE
    ],
)
def test_patterns_are_resolved(name, label, type_):
    variable = standard_variable(name, "BDS")
    assert (variable.name, variable.label, variable.type) == (name, label, type_)


@pytest.mark.parametrize("name", ["TRT00P", "TRT1P", "AGEGR0", "TRTxxP", "BODY", "EFFFL", ""])
def test_other_names_are_not_standard(name):
    assert standard_variable(name, "ADSL") is None


def test_suffixes_bring_codelists():
    assert standard_codelist("EFFFL", "ADSL").values == ["N", "Y"]
    assert standard_codelist("TRTEMFL", "AE").values == ["Y"]
    assert standard_codelist("DIAGDTF", "ADSL").values == ["D", "M", "Y"]
    assert standard_codelist("DOSETMF", "BDS").values == ["H", "M", "S"]
    assert standard_codelist("AVAL", "BDS") is None


def test_a_population_flag_is_mandatory_in_adsl():
    assert standard_variable("SAFFL", "ADSL").mandatory
    assert not standard_variable("AGE", "ADSL").mandatory


def test_a_study_codelist_is_not_standard_by_its_name_alone():
    assert terminology_of(Variable("SEX", codelist=Codelist("Gender"))).code == "C66731"
    assert terminology_of(Variable("SMOKER", codelist=Codelist("NY", (Term("Y"),)))).name == "NY"
    assert terminology_of(Variable("STATE", codelist=Codelist("NY", (Term("Albany"),)))) is None
