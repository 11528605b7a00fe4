"""Expected NCI codes are those of CDISC's terminology; the rest is read off the metadata below."""

from dataclasses import replace
from datetime import datetime

import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from odmlib.exceptions import OdmlibOIDError

from adam import io
from adam.errors import DataError, DataWarning, DefinitionError
from adam.frames.columns import normalise
from adam.metadata import Codelist, Dataset, StudyInfo, Term, Variable
from adam.standards import standard_variable
from define import write_define
from tests.define import conformance
from tests.define.conformance import find, label, one, page, read

STUDY = StudyInfo("S-1", "A Small Trial", "A Sponsor")
CREATED = datetime(2024, 5, 6, 7, 8, 9)
MEDDRA = Codelist("MedDRA", dictionary="MedDRA", version="26.1")


def column(name, values, source=None, **metadata):
    variable = standard_variable(name, "OTHER") or Variable(name)
    if source:
        metadata |= {"origin": "Predecessor", "sources": (source,)}
    else:
        metadata = {"origin": "Derived", "method": f"The rule for {name}."} | metadata
    return replace(variable, **metadata), normalise(pd.Series(values))


def dataset(name, kind, keys, *columns, **metadata):
    columns = (column("USUBJID", ["a", "bb"], "DM.USUBJID", mandatory=True), *columns)
    data = pd.DataFrame({variable.name: values for variable, values in columns})
    variables = {variable.name: variable for variable, _ in columns}
    return Dataset(name, data, variables, f"{name} Data", keys, kind, "one per key", **metadata)


def parameters(name, kind, code, *columns):
    codelist = Codelist("PARAMCD", (Term(code, f"Meaning of {code}"),))
    paramcd = column("PARAMCD", [code] * 2, codelist=codelist, origin="Assigned", method="Set.")
    return dataset(name, kind, ("PARAMCD", "USUBJID"), paramcd, *columns)


DATASETS = [
    dataset(
        "ADAE",
        "AE",
        ("USUBJID", "AESEQ"),
        column("AESEQ", [1, 1], "AE.AESEQ"),
        column("AEDECOD", ["Rash", "Cough"], "AE.AEDECOD", codelist=MEDDRA),
        column("AEPTCD", [float("nan")] * 2, "AE.AEPTCD", codelist=MEDDRA),
        column("TRTEMFL", ["Y", None]),
    ),
    dataset(
        "ADSL",
        "ADSL",
        ("USUBJID",),
        column("SEX", ["F", "M"], "DM.SEX", length=8),
        column("SAFFL", ["Y", "N"], sources=("ADSL.TRTSDT",), method="First step.\nSecond step."),
        column("TRT01PN", [0, 54], codelist=Codelist("Dose", (Term(54.0, "Low"), Term(0.0, "No")))),
        column("TRTSDT", pd.to_datetime(["2020-01-01", None])),
        comment="Those who were randomized.",
    ),
    parameters("ADTTE", "TTE", "DEATH", column("AVAL", [1, 2])),
    parameters(
        "ADVS",
        "BDS",
        "TEMP",
        column("AVAL", [36.6, 101.25], format="8.2"),
        column("CHG", [36.6 - 36.5, 0]),
        column("PCHG", [100 / 3, 0]),
        column("DTYPE", ["LOCF", "MEDIAN"], codelist=Codelist("DTYPE", (Term("LOCF"),))),
        column("ADTM", pd.to_datetime(["2020-01-01T10:00:00.25", None])),
        column("ATM", pd.to_timedelta(["10:00:00", None])),
    ),
]


def write(folder, datasets=DATASETS, study=STUDY):
    write_define(study, datasets, folder, created=CREATED)
    return folder


def changed(name, variable, **changes):
    (found,) = (d for d in DATASETS if d.name == name)
    variables = {**found.variables, variable: replace(found.variables[variable], **changes)}
    return replace(found, variables=variables)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write(tmp_path_factory.mktemp("define"))


@pytest.fixture(scope="module")
def document(folder):
    return read(folder)


def item(document, place):
    return one(document, f"//o:ItemDef[@OID='IT.{place}']")


def codelist(document, place):
    oid = one(item(document, place), "o:CodeListRef/@CodeListOID")
    return one(document, f"//o:CodeList[@OID='{oid}']")


def test_it_is_valid_and_every_reference_resolves(folder, document):
    conformance.assert_valid(folder)
    conformance.assert_references_resolve(document)
    conformance.assert_odmlib_accepts(folder)


def test_it_agrees_with_the_xpt_files_and_links_to_them(tmp_path):
    for each in DATASETS:
        io.write(each, tmp_path / f"{each.name.lower()}.xpt")
    conformance.assert_agrees_with_files(write(tmp_path))
    conformance.assert_links_resolve(tmp_path)
    io.write(changed("ADSL", "SEX", length=9), tmp_path / "adsl.xpt")
    with pytest.raises(AssertionError, match="SEX"):
        conformance.assert_agrees_with_files(tmp_path)


def test_the_reference_checks_can_fail(folder, tmp_path):
    broken = (folder / "define.xml").read_bytes().replace(b'MethodOID="MT.', b'MethodOID="X.', 1)
    (tmp_path / "define.xml").write_bytes(broken)
    with pytest.raises(AssertionError, match="MethodDef"):
        conformance.assert_references_resolve(read(tmp_path))
    with pytest.raises(OdmlibOIDError):
        conformance.assert_odmlib_accepts(tmp_path)


def test_datasets_have_class_standard_and_keys(document):
    groups = {group.get("Name"): group for group in find(document, "//o:ItemGroupDef")}
    assert [(name, *find(group, "def:Class//@Name")) for name, group in groups.items()] == [
        ("ADSL", "SUBJECT LEVEL ANALYSIS DATASET"),
        ("ADTTE", "BASIC DATA STRUCTURE", "TIME-TO-EVENT"),
        ("ADVS", "BASIC DATA STRUCTURE"),
        ("ADAE", "OCCURRENCE DATA STRUCTURE", "ADVERSE EVENT"),
    ]
    assert [group.get("Repeating") for group in groups.values()] == ["No", "Yes", "Yes", "Yes"]
    assert find(groups["ADVS"], "o:ItemRef/@KeySequence") == ["2", "1"]
    standard = "//def:Standard[@OID=//o:ItemGroupDef[@Name='{}']/@def:StandardOID]/@Version"
    assert [one(document, standard.format(name)) for name in ("ADSL", "ADAE")] == ["1.3", "1.1"]


@pytest.mark.parametrize(
    ("place", "expected"),
    [
        ("ADSL.SEX", ("text", "8", None)),  # as declared
        ("ADSL.USUBJID", ("text", "2", None)),  # the longest value
        ("ADSL.TRTSDT", ("integer", "8", None)),
        ("ADVS.ATM", ("integer", "8", None)),
        ("ADVS.ADTM", ("float", "8", "2")),
        ("ADVS.AVAL", ("float", "8", "2")),
        ("ADVS.CHG", ("float", "8", "1")),  # 0.10000000000000142
        ("ADTTE.AVAL", ("float", "8", "0")),
    ],
)
def test_types_and_sizes(document, place, expected):
    attributes = ("DataType", "Length", "SignificantDigits")
    assert tuple(map(item(document, place).get, attributes)) == expected


def test_origins_methods_and_comments(document):
    assert label(one(item(document, "ADSL.SEX"), "def:Origin[@Type='Predecessor']")) == "DM.SEX"
    assert "ADSL.TRTSDT" in label(one(item(document, "ADSL.SAFFL"), "def:Origin[@Type='Derived']"))
    method = "//o:MethodDef[@OID=//o:ItemRef[@ItemOID='IT.ADSL.SAFFL']/@MethodOID]"
    assert label(one(document, method)) == "First step.\nSecond step."
    comments = {c.get("OID"): label(c) for c in find(document, "//def:CommentDef")}
    assert comments["COM.ADSL"] == "Those who were randomized."
    assert comments["COM.ADVS.PARAMCD"] == "Set."
    assert find(document, "//o:ItemRef[@def:HasNoData]/@ItemOID") == ["IT.ADAE.AEPTCD"]
    assert "COM.ADAE.AEPTCD" in comments


def test_standard_codelists_carry_nci_codes(document):
    sex = codelist(document, "ADSL.SEX")
    assert one(sex, "o:Alias/@Name") == "C66731"
    assert one(sex, "*[@CodedValue='F']/o:Alias/@Name") == "C16576"
    assert find(sex, "@def:StandardOID") and not find(sex, "@def:IsNonStandard")
    dtype = codelist(document, "ADVS.DTYPE")
    assert find(dtype, "*[@def:ExtendedValue='Yes'][not(o:Alias)]/@CodedValue") == ["MEDIAN"]
    assert find(dtype, "*[o:Alias]/@CodedValue") == ["LOCF"]


def test_study_codelists_keep_their_order_and_decodes(document):
    dose = codelist(document, "ADSL.TRT01PN")
    assert (dose.get("DataType"), one(dose, "@def:IsNonStandard")) == ("integer", "Yes")
    assert find(dose, "*/@CodedValue") == ["54", "0"]
    assert find(dose, "*/o:Decode/*/text()") == ["Low", "No"]


def test_lists_of_one_name_do_not_collide(document):
    expected = {
        "ADVS.PARAMCD": ("PARAMCD (ADVS)", ["TEMP"]),
        "ADTTE.PARAMCD": ("PARAMCD (ADTTE)", ["DEATH"]),
        "ADSL.SAFFL": ("No Yes Response (N, Y)", ["N", "Y"]),
        "ADAE.TRTEMFL": ("No Yes Response (Y)", ["Y"]),
        "ADAE.AEDECOD": ("MedDRA", []),
        "ADAE.AEPTCD": ("MedDRA codes", []),
    }
    lists = {place: codelist(document, place) for place in expected}
    assert {p: (c.get("Name"), find(c, "*/@CodedValue")) for p, c in lists.items()} == expected
    assert one(lists["ADAE.AEDECOD"], "o:ExternalCodeList/@Version") == "26.1"


def test_the_bytes_depend_only_on_the_content(folder, tmp_path):
    write(tmp_path, [replace(d, data=d.data.iloc[::-1]) for d in reversed(DATASETS)])
    names = ["define.html", "define.xml", "define2-1.xsl", "spec.xlsx"]
    assert sorted(path.name for path in tmp_path.iterdir()) == names
    assert all((tmp_path / name).read_bytes() == (folder / name).read_bytes() for name in names)
    assert one(read(folder), "/o:ODM/@CreationDateTime") == "2024-05-06T07:08:09"


def test_only_simulated_data_are_marked(folder, tmp_path):
    write(tmp_path, study=replace(STUDY, simulated=True))
    assert "SIMULATED" in one(read(tmp_path), "//o:MetaDataVersion/@Description")
    conformance.assert_odmlib_accepts(tmp_path)
    assert openpyxl.load_workbook(tmp_path / "spec.xlsx").sheetnames[0] == "SIMULATED Study"
    assert "SIMULATED" in page(tmp_path).find_class("simulated")[0].text
    assert "SIMULATED" in page(tmp_path).findtext("head/title")
    assert not any(b"SIMULATED" in path.read_bytes() for path in folder.glob("define.*"))


def test_an_empty_dataset_says_so(tmp_path):
    write(tmp_path, [replace(d, data=d.data.iloc[:0]) for d in DATASETS])
    conformance.assert_references_resolve(read(tmp_path))
    assert len(find(read(tmp_path), "//o:ItemGroupDef[@def:HasNoData][@def:CommentOID]")) == 4


def everywhere(text):
    """A study with this text wherever a user can put some."""
    terms = Codelist(text, (Term(text, text),))
    texts = {"label": text, "method": text, "comment": text, "sources": (text,)}
    made = dataset("ADX", "OTHER", ("USUBJID",), column("X", [None] * 2, codelist=terms, **texts))
    return [replace(made, label=text, structure=text, comment=text)], StudyInfo(text, text, text)


def shape(folder):
    return [(node.tag, sorted(node.keys())) for node in page(folder).iter("*")]


@pytest.fixture(scope="module")
def plain_shape(tmp_path_factory):
    return shape(write(tmp_path_factory.mktemp("plain"), *everywhere("plain")))


@pytest.mark.parametrize(
    "text",
    [
        "</title><script>alert(1)</script>",
        '" onclick="x" \' &amp; &{x}; ]]> <!-- --> <b>',
        "AVAL < 5 & BASE > 3 ± 日本",
    ],
)
def test_markup_in_text_stays_text(tmp_path, plain_shape, text):
    write(tmp_path, *everywhere(text))
    assert label(one(read(tmp_path), "//o:MethodDef")) == text
    assert one(read(tmp_path), "//@CodedValue") == text
    assert page(tmp_path).find_class("method-code")[-1].text_content() == text
    assert shape(tmp_path) == plain_shape


def test_control_characters_are_spelt_out(tmp_path):
    write(tmp_path, *everywhere("a\x00b\x1bc\x92"))
    assert label(one(read(tmp_path), "//o:MethodDef")) == "a<U+0000>b<U+001B>c<U+0092>"


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.text(st.characters(), max_size=20))
def test_any_text_gives_a_valid_document_and_the_same_page(tmp_path, plain_shape, text):
    write(tmp_path, *everywhere(f"x{text}"))
    conformance.assert_references_resolve(read(tmp_path))
    assert shape(tmp_path) == plain_shape


@pytest.mark.parametrize(
    ("faulty", "words"),
    [
        (changed("ADSL", "SEX", origin=None), "ADSL.SEX: The variable has no origin"),
        (changed("ADSL", "SEX", label=" "), "no label"),
        (changed("ADSL", "SEX", sources=("SEX",)), "DATASET.VARIABLE"),
        (changed("ADSL", "SAFFL", method=""), "needs a method"),
        (changed("ADSL", "SEX", codelist=Codelist("Sex")), "terms or a dictionary"),
        (changed("ADSL", "SEX", codelist=Codelist("Sex", (Term("F"),) * 2)), "twice"),
        (changed("ADSL", "SEX", codelist=Codelist("Sex", (Term(1.0),))), "are not text"),
        (changed("ADAE", "AEDECOD", codelist=replace(MEDDRA, version="")), "not stated"),
        (changed("ADAE", "AEDECOD", codelist=replace(MEDDRA, version="26")), ".0 or .1"),
        (changed("ADSL", "SEX", length=-1), "against CDISC's schema"),
        (replace(DATASETS[1], keys=()), "no keys"),
        (replace(DATASETS[1], keys=("SUBJID",)), "not distinct variables"),
        (replace(DATASETS[1], structure=""), "no structure"),
        (replace(DATASETS[1], name="../ADSL"), "not a SAS name"),
        (replace(DATASETS[1], name="ADVS"), "2 datasets are named ADVS"),
        (replace(DATASETS[1], data=DATASETS[1].data.iloc[:, 1:]), "the same variables"),
    ],
)
def test_incomplete_metadata_write_nothing(tmp_path, faulty, words):
    with pytest.raises(DefinitionError, match=words):
        write(tmp_path, [faulty, DATASETS[3]])
    assert not list(tmp_path.iterdir())


def test_a_value_outside_a_closed_codelist_is_refused(tmp_path):
    with pytest.raises(DataError, match=r"ADSL\.SEX: The codelist Sex lacks M"):
        write(tmp_path, [changed("ADSL", "SEX", codelist=Codelist("Sex", (Term("F"),)))])


def test_coded_terms_without_a_dictionary_are_a_warning(tmp_path):
    with pytest.warns(DataWarning, match="AEDECOD.*MedDRA"):
        write(tmp_path, [changed("ADAE", "AEDECOD", codelist=None)])
