"""Outputs from finished ADaM. Expected values are worked out by hand from the inline data."""

import csv
import hashlib
import json
from io import StringIO

import docx
import pandas as pd
import pytest
from lxml import etree

from adam import DefinitionError, io
from adamkit.study.loading import load_study

ADSL = """\
STUDYID,USUBJID,SUBJID,SITEID,AGE,AGEU,SEX,RACE,ARM,TRT01P,SAFFL,TRTSDT,EOSDT
S,04,04,1,70,YEARS,Male,WHITE,Active,Active,Y,2021-01-01,2021-01-20
S,01,01,1,41,YEARS,F,WHITE,Placebo,Placebo,Y,2021-01-01,2021-01-10
S,02,02,1,52,YEARS,M,WHITE,Active,Active,Y,2021-01-01,2021-01-30
S,03,03,1,44,YEARS,F,WHITE,Placebo,Placebo,Y,2021-01-01,2021-01-05
"""
ADAE = """\
STUDYID,USUBJID,AESEQ,AETERM,ASTDT
S,02,1,Rash,03JAN2021
S,01,1,Rash,07JAN2021
"""
HEAD = """\
format: 1
study: {id: S, title: A small case}
arms: [{name: Placebo}, {name: Active}]
analysis_sets: {all: {label: All Subjects, flag: SAFFL}}
"""
AGE = "outputs: [{table: 1, title: Age, set: all, analyses: [summary: {of: AGE}]}]\n"
MIXED = """\
sources: {ADSL: {}, ADAE: {}}
datasets:
  ADDUR:
    label: Days in the Study
    source: ADSL
    adsl: [TRTP: TRT01P]
    keys: [USUBJID, PARAMCD]
    steps:
      - add_variable: {name: PARAMCD, value: "'DAYS'"}
      - add_variable: {name: PARAM, value: "'Days in the study'"}
      - add_duration: {name: AVAL, start: TRTSDT, end: EOSDT}
      - add_exists_flag: {name: ANYAEFL, source: ADAE, otherwise: N}
        label: Had an Event
outputs:
  - {table: 1, title: Days, set: all, dataset: ADDUR, where: ANYAEFL = 'Y', analyses: [summary: {of: AVAL}]}
"""


class Given:
    def __init__(self, adamkit, root, study, **files):
        self.adamkit, self.study, self.data = adamkit, root / "study", root / "data"
        self.out = root / "out"
        self.study.mkdir()
        self.data.mkdir()
        (self.study / "study.yaml").write_text(HEAD + study, encoding="utf-8")
        for name, text in files.items():
            (self.data / f"{name}.csv").write_text(text, encoding="utf-8")

    def build(self, *options, expect=0):
        folders = ("--data", self.data, "--out", self.out)
        told = self.adamkit("build", self.study, *folders, *options, expect=expect)
        self.told = " ".join(told.split())
        return self

    def means(self):
        with (self.out / "results" / "results.csv").open(encoding="utf-8") as file:
            rows = [row for row in csv.DictReader(file) if row["statistic"] == "mean"]
        return {row["arm"]: float(row["value"]) for row in rows}

    def json(self, name):
        return json.loads((self.out / name).read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def plain(adamkit, tmp_path_factory):
    study = "sources: {ADSL: {keys: [USUBJID]}}\ndatasets: {ADSL: {source: ADSL}}\n" + AGE
    return Given(adamkit, tmp_path_factory.mktemp("given"), study, adsl=ADSL).build("--strict")


def test_a_dataset_that_is_its_own_source_is_given(plain):
    assert plain.means() == {"Placebo": 42.5, "Active": 61}


def test_the_file_is_copied_and_hashed_and_not_touched(plain):
    assert (plain.out / "adam" / "adsl.csv").read_bytes() == ADSL.encode()
    assert [path.read_text("utf-8") for path in plain.data.iterdir()] == [ADSL]
    assert not list(plain.out.glob("adam/*.xpt"))
    manifest = plain.json("manifest.json")
    assert manifest["inputs"] == {"adsl.csv": hashlib.sha256(ADSL.encode()).hexdigest()}
    assert manifest["given"] == {"ADSL": "adam/adsl.csv"}


def test_a_finding_is_reported_and_stops_nothing(plain):
    [finding] = plain.json("adam/validation.json")["findings"]
    assert (finding["severity"], finding["variables"]) == ("error", ["SEX"])
    assert f"ADSL, as given, has 1 error (check {finding['check']})." in plain.told
    guide = docx.Document(plain.out / "adam" / "adrg.docx")
    cells = [cell.text for table in guide.tables for row in table.rows for cell in row.cells]
    assert f"Error: {finding['message']}" in cells
    assert "SAFFL = 'Y'\nSAFFL: As given. adamkit did not derive it." in cells


def test_define_claims_no_origin_method_or_codelist(plain):
    define = etree.parse(plain.out / "adam" / "define.xml")
    assert len(define.findall(".//{*}ItemDef")) == 13
    assert not list(define.iter("{*}Origin", "{*}MethodDef", "{*}CodeList"))
    assert "adsl.csv" in [leaf.findtext("{*}title") for leaf in define.iter("{*}leaf")]


def test_the_trace_numbers_records_as_the_file_does(plain):
    told = plain.adamkit("trace", plain.out, "ADSL.AGE", "--record", 1)
    assert "(Given)" in told
    assert "70" in told
    cell = plain.adamkit("trace", plain.out, "t-1", "--cell", 3, 2, "--json")
    assert '"numbers":[2,4]' in "".join(cell.split())


def test_only_xpt_is_packaged(plain, tmp_path):
    told = plain.adamkit("package", plain.out, tmp_path / "m5", expect=2)
    assert "ADSL was not given as an XPT file" in told


def test_a_cut_off_and_a_blind_are_refused(plain):
    assert "cannot be cut off" in plain.build("--cutoff", "2021-01-02", expect=2).told
    assert "cannot be blinded" in plain.build("--blind", "dummy", expect=2).told


def test_derived_datasets_read_given_ones_and_follow_a_change(adamkit, tmp_path):
    study = Given(adamkit, tmp_path, MIXED, adsl=ADSL, adae=ADAE).build()
    assert study.means() == {"Placebo": 10, "Active": 30}
    assert "Took as given, and checked, ADSL, ADAE. Derived and validated ADDUR." in study.told
    (study.study / "study.yaml").write_text(HEAD + MIXED.replace("= 'Y'", "= 'N'"), "utf-8")
    assert "reused: 3 of 3 datasets" in study.build().told
    assert study.means() == {"Placebo": 5, "Active": 20}
    later = ADAE.replace("S,01", "S,03") + "S,99,1,Rash,\n"
    (study.data / "adae.csv").write_text(later, encoding="utf-8")
    assert study.build("--strict", expect=1).means() == {"Placebo": 10, "Active": 20}
    assert "whose subject is not in ADSL, so no output counts them" in study.told
    assert (study.out / "adam" / "adae.csv").read_text("utf-8") == later


def test_what_xpt_cannot_hold_stops_nothing_and_simulated_data_stay_marked(adamkit, tmp_path):
    study = Given(adamkit, tmp_path, "sources: {ADSL: }\n" + AGE.replace("AGE", "AGE_AT_CONSENT"))
    adsl = pd.read_csv(StringIO(ADSL), dtype={"USUBJID": str})
    adsl = adsl.assign(age_at_consent=adsl["AGE"] - 1, REMARK="é" * 300, SIMFL="Y")
    adsl.to_parquet(study.data / "ADSL.parquet")
    assert study.build().means() == {"Placebo": 41.5, "Active": 60}
    assert study.json("manifest.json")["simulated"]
    assert "The data are SIMULATED" in study.told


def test_a_given_xpt_is_packaged_byte_for_byte_with_what_is_left_to_do(adamkit, tmp_path):
    study = Given(adamkit, tmp_path, "sources: {ADSL: {file: adsl.xpt}}\n", adsl=ADSL)
    io.convert(study.data / "adsl.csv", study.data / "adsl.xpt")
    told = adamkit("package", study.build().out, tmp_path / "package")
    assert "Describe ADSL in define.xml as your own define.xml does" in " ".join(told.split())
    [packaged] = (tmp_path / "package").rglob("adsl.xpt")
    assert packaged.read_bytes() == (study.data / "adsl.xpt").read_bytes()


def test_two_records_of_a_subject_stop_the_build(adamkit, tmp_path):
    study = Given(adamkit, tmp_path, "sources: {ADSL: }\n" + AGE, adsl=ADSL.replace("S,03", "S,01"))
    assert "several records of 01, who would be counted" in study.build(expect=2).told


def test_the_users_own_folder_is_never_written_to(adamkit, tmp_path):
    study = Given(adamkit, tmp_path, "sources: {ADSL: }\n", adsl=ADSL)
    study.data, study.out = study.data.rename(tmp_path / "adam"), tmp_path
    (study.data / "define.xml").write_text("theirs", encoding="utf-8")
    assert "Name another output folder" in study.build("--force", expect=2).told
    assert (study.data / "define.xml").read_text("utf-8") == "theirs"


@pytest.mark.parametrize(
    ("study", "key"),
    [
        ("sources: {ADSL: {recode: {SEX: {Male: M}}}}\n", "recode"),
        ("sources: {ADSL: {duplicates: drop}}\n", "duplicates"),
        ("sources: {ADSL: }\ndatasets: {ADSL: {source: ADSL, where: AGE > 50}}\n", "where"),
    ],
)
def test_keys_that_would_rewrite_it_are_refused(adamkit, tmp_path, study, key):
    with pytest.raises(DefinitionError, match=f"is not rewritten, so it takes no `{key}`"):
        load_study(Given(adamkit, tmp_path, study).study)


@pytest.mark.parametrize(("dataset", "given"), [("ADSL", []), ("ADLB", ["ADLB"])])
def test_beside_a_derived_adsl_only_what_an_output_reads_is_given(
    adamkit, tmp_path, dataset, given
):
    study = "sources: {DM: , ADLB: }\ndatasets: {ADSL: {source: DM}}\n"
    study += AGE.replace("set:", f"dataset: {dataset}, set:")
    assert load_study(Given(adamkit, tmp_path, study).study).plan.given == given
