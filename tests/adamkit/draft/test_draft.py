"""Expected values are worked out by hand from the inline data."""

import re
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adam.io import read, write
from adamkit.draft.page import Review, render
from adamkit.study.documents import without_places
from adamkit.study.expansion import read_study

DM = """\
STUDYID,USUBJID,SUBJID,SITEID,AGE,AGEU,SEX,RACE,ARM,ACTARM
S1,a,001,01,40,YEARS,Female,WHITE,Placebo,Placebo
S1,b,002,01,50,YEARS,Male,ASIAN,"Pat's $5, 10 mg","Pat's $5, 5 mg"
S1,c,003,01,60,YEARS,M,WHITE,"Pat's $5, 5 mg",
S1,d,004,01,70,YEARS,F,WHITE,Screen Failure,Screen Failure
S1,e,005,01,80,YEARS,F,,Placebo,Not Treated
S1,f,006,01,30,YEARS,F,WHITE,,
"""
EX = """\
USUBJID,EXSTDTC,EXENDTC
a,2020-01-10,2020-01-19
a,2020-01-20,2020-01-29
b,2020-02,2020-02-20
c,2020-01-10,2020-01-19
c,2020-01-20,
d,2020-01-10,2020-01-10
"""
DS = """\
USUBJID,DSSEQ,DSCAT,DSSCAT,DSDECOD,DSSTDTC
a,1,DISPOSITION EVENT,STUDY PARTICIPATION,COMPLETED,2020-03-01
a,2,DISPOSITION EVENT,STUDY TREATMENT,ADVERSE EVENT,2020-03-02
b,1,DISPOSITION EVENT,STUDY PARTICIPATION,DEATH,2020-03
c,1,PROTOCOL MILESTONE,,RANDOMIZED,2020-01-10
"""
AE = """\
USUBJID,AESEQ,AETERM,AEDECOD,AEBODSYS,AESEV,AESER,AESTDTC,AEENDTC
a,1,sore head,Headache,Nervous,Mild,No,2020-01,
a,2,sore head,Headache,Nervous,Mild,No,2020-01,2020-01-05
b,1,odd,,,,Yes,,
e,1,rash,Rash,Skin,Severe,No,2020-02-01,
"""
LB = """\
USUBJID,LBSEQ,LBTESTCD,LBTEST,LBSTRESC,LBSTRESN,LBSTRESU,VISITNUM,VISIT,LBDTC
a,1,GLUC,Glucose,90,90,mg/dL,1,Day 1,2020-01-10
a,2,GLUC,Glucose,92,92,mg/dL,1,Day 1,2020-01-10
a,3,GLUC,Glucose,100,100,mg/dL,2,Week 2,2020-01-24
a,4,GLUC,Glucose,5,5,mmol/L,3,Week 4,2020-02-07
a,5,GLUC,Glucose,6,6,,2.1,Unscheduled,2020-01
c,1,ALT,ALT,20,20,U/L,1,Day 1,2020-01-09
c,2,ALT,ALT,<5,,U/L,2,Week 2,2020-01-24
d,1,ALT,ALT,99,99,U/L,1,Day 1,2020-01-09
"""


class Drafted:
    def __init__(self, adamkit, root, *options, expect=0, **domains):
        self.adamkit, self.data, self.study = adamkit, root / "sdtm", root / "study"
        self.out = root / "out"
        self.data.mkdir(parents=True)
        for name, text in domains.items():
            if isinstance(text, str):
                (self.data / f"{name}.csv").write_text(text, encoding="utf-8")
            else:
                write(text, self.data / f"{name}.xpt")
        self.printed = adamkit("init", self.study, "--from", self.data, *options, expect=expect)
        self.told = " ".join(self.printed.split())

    def built(self, *options):
        folders = ("--data", self.data, "--out", self.out)
        self.log = self.adamkit("build", self.study, *folders, "--jobs", 1, *options)
        return self

    def values(self, dataset, *names):
        data = read(self.out / "adam" / f"{dataset}.xpt").data
        rows = data[list(names)].astype(object).itertuples(index=False)
        return [" ".join(map(shown, row)) for row in rows]

    def outputs(self):
        return sorted(path.stem for path in (self.out / "tlf").glob("?-*.docx"))


def shown(value):
    if pd.isna(value):
        return "."
    return f"{value:g}" if isinstance(value, float) else str(value).removesuffix(" 00:00:00")


@pytest.fixture(scope="module")
def untidy(adamkit, tmp_path_factory):
    return Drafted(adamkit, tmp_path_factory.mktemp("d"), dm=DM, ex=EX, ds=DS, ae=AE, lb=LB).built()


def test_screen_failures_are_left_out_and_a_dosed_one_is_named(untidy):
    assert untidy.values("adsl", "SUBJID", "SEX", "SAFFL", "TRT01PN", "TRT01AN") == [
        "001 F Y 1 1",
        "002 M Y 3 2",  # took 5 mg, which comes before 10 mg
        "003 M Y 2 2",  # no ACTARM
        "005 F N 1 .",
    ]
    assert "leaves out 2 subjects of 6" in untidy.told
    assert "SOME WERE DOSED, and are in no safety table: d." in untidy.told
    assert "differs from the planned arm for 1 subject." in untidy.told


def test_dosing_with_a_partial_start_or_an_open_end(untidy):
    assert untidy.values("adsl", "TRTSDT", "TRTSDTF", "TRTEDT", "TRTDURD") == [
        "2020-01-10 . 2020-01-29 20",
        "2020-02-01 D 2020-02-20 20",
        "2020-01-10 . . .",  # the end of the earlier record is not the last dose
        ". . . .",
    ]
    assert "partial date for 1 subject" in untidy.told
    assert "no complete end date for 1 subject" in untidy.told


def test_the_end_of_study_is_not_the_end_of_treatment(untidy):
    assert untidy.values("adsl", "EOSSTT", "DCSREAS", "EOSDT") == [
        "COMPLETED . 2020-03-01",
        "DISCONTINUED DEATH .",
        "ONGOING . .",
        "ONGOING . .",
    ]


def test_events_with_partial_dates_and_no_coding(untidy):
    assert untidy.values("adae", "ASTDT", "ASTDTF", "TRTEMFL", "AESER", "ADECOD") == [
        "2020-01-10 D Y N Headache",
        "2020-01-01 D . N Headache",  # it ended before the first dose
        ". . Y Y odd (UNCODED)",
        "2020-02-01 . . N Rash",  # never treated
    ]
    assert 'Dictionary="MedDRA" Version="0.0"' in (untidy.out / "adam" / "define.xml").read_text(
        "utf-8"
    )
    assert "version of MedDRA IS UNKNOWN" in untidy.told
    assert "NO table by severity" in untidy.told


def test_units_are_never_mixed_and_ties_are_told(untidy):
    assert untidy.values("adlb", "PARAM", "AVAL", "BASE", "CHG", "AVISIT", "ANL01FL") == [
        "Glucose (mg/dL) 90 92 . Day 1 Y",
        "Glucose (mg/dL) 92 92 . Day 1 .",
        "Glucose (mg/dL) 100 92 8 Week 2 Y",
        "Glucose (mmol/L) 5 . . Week 4 Y",
        "Glucose (no unit) 6 . . . .",
        "ALT (U/L) 20 20 . Day 1 Y",
        "ALT (U/L) . 20 . Week 2 .",
    ]
    for words in ("GLUC by LBSTRESU", "(1 tie)", "(1 repeat)", "such as <5", "a partial date"):
        assert words in untidy.told


def test_the_terminal_lists_each_marked_guess_at_its_line(untidy):
    marked = {
        (path.name, str(number))
        for path in untidy.study.glob("*.yaml")
        for number, line in enumerate(path.read_text("utf-8").splitlines(), 1)
        if "# REVIEW" in line
    }
    assert len(marked) > 15
    assert set(re.findall(r"(?m)^  (\w+\.yaml), line (\d+)", untidy.printed)) == marked


def test_the_order_of_rows_changes_no_file(adamkit, tmp_path, untidy):
    def turned(text):
        header, *rows = text.splitlines()
        return "\n".join([header, *reversed(rows)])

    domains = {"dm": DM, "ex": EX, "ds": DS, "ae": AE, "lb": LB}
    other = Drafted(adamkit, tmp_path, **{name: turned(text) for name, text in domains.items()})
    for path in untidy.study.iterdir():
        assert (other.study / path.name).read_bytes() == path.read_bytes()


def test_dm_alone(adamkit, tmp_path):
    draft = Drafted(adamkit, tmp_path, dm=DM).built()
    assert draft.outputs() == ["t-14-1-1", "t-14-1-2"]
    results = pd.read_csv(draft.out / "results" / "results.csv")
    means = results[(results["statistic"] == "mean") & (results["variable"] == "AGE")]
    assert means["value"].tolist() == [60, 60, 50, 57.5]
    assert "no first dose and no safety set" in draft.told


def test_the_fewest_variables(adamkit, tmp_path):
    draft = Drafted(
        adamkit,
        tmp_path,
        dm="STUDYID,USUBJID\nS1,a\nS1,b\n",
        ae="USUBJID,AETERM\na,rash\n",
        vs="USUBJID,VSTESTCD,VSSTRESN\na,PULSE,60\n",
    ).built()
    assert draft.values("adsl", "SUBJID", "SITEID", "TRT01P", "AGE") == [
        "a UNKNOWN All Subjects .",
        "b UNKNOWN All Subjects .",
    ]
    assert draft.values("adae", "ADECOD") == ["rash (UNCODED)"]
    assert draft.values("advs", "PARAM", "AVAL") == ["PULSE 60"]
    assert "no event is known to be treatment-emergent" in draft.told


def test_ages_in_two_units_are_not_averaged(adamkit, tmp_path):
    draft = Drafted(adamkit, tmp_path, dm=DM.replace("40,YEARS", "40,MONTHS"))
    assert "Age is NOT summarised" in draft.told
    assert "of: AGE" not in (draft.study / "outputs.yaml").read_text("utf-8")


def test_what_does_not_fit_is_left_out_and_the_rest_builds(adamkit, tmp_path):
    ends_early = AE.replace("2020-02-01,", "2020-02-01,2020-01-01")
    stranger = LB + "z,1,ALT,ALT,1,1,U/L,1,Day 1,2020-01-09\n"
    draft = Drafted(adamkit, tmp_path, dm=DM, ex=EX, ae=ends_early, lb=stranger).built()
    assert re.search("ADAE IS NOT MADE.*USUBJID=e", draft.told)
    assert re.search("LB IS NOT USED.*USUBJID is not in DM: 'z'", draft.told)
    assert [path.name for path in (draft.out / "adam").glob("*.xpt")] == ["adsl.xpt"]


def test_a_draft_whose_adsl_fails_says_so(adamkit, tmp_path):
    draft = Drafted(adamkit, tmp_path, dm=DM.replace("Female", "2"), expect=1)
    assert re.search("does not build yet.*SEX", draft.told)
    assert (draft.study / "adsl.yaml").exists()


def test_ambiguous_dates_are_never_guessed(adamkit, tmp_path):
    dm = "STUDYID,USUBJID,ARM,RFSTDTC\nS1,a,A,03/04/2021\n"
    refused = Drafted(adamkit, tmp_path / "1", dm=dm, expect=2)
    assert "--dates" in refused.told
    assert not refused.study.exists()
    draft = Drafted(adamkit, tmp_path / "2", "--dates", "day-first", dm=dm).built()
    assert draft.values("adsl", "TRTSDT") == ["2021-04-03"]


def test_bad_usage(adamkit, tmp_path, untidy):
    assert "no file dm" in Drafted(adamkit, tmp_path, ae=AE, expect=2).told
    assert "in use" in adamkit("init", untidy.study, "--from", untidy.data, expect=2)
    assert "--from" in adamkit("init", tmp_path / "x", expect=2)
    assert "--from" in adamkit("init", "foxy", tmp_path / "x", "--from", untidy.data, expect=2)


@given(text=st.text(st.characters(codec="utf-8"), min_size=1))
def test_any_text_is_read_back_from_a_draft(tmp_path_factory, text):
    document = {"a": text, "b": [Review(text), {"c": text}, {"d": {"e": [text] * 30}}]}
    path = tmp_path_factory.getbasetemp() / "study.yaml"
    path.write_text(render(document)[0], encoding="utf-8")
    assert without_places(read_study(path)[0]) == {"a": text, "b": document["b"][1:]}


def test_kinds_of_result_under_one_code_are_kept_apart(adamkit, tmp_path):
    lb = (
        "USUBJID,LBSEQ,LBTESTCD,LBTEST,LBSPEC,LBSTRESN,LBSTRESU,LBBLFL,VISITNUM\n"
        "a,1,GLUC,Glucose,BLOOD,5,mmol/L,Y,1\n"
        "a,2,GLUC,Glucose,URINE,1,mmol/L,,2\n"
        "a,3,GLUC1,Glucose,BLOOD,7,mmol/L,,2\n"
    )
    draft = Drafted(adamkit, tmp_path, dm=DM, lb=lb).built()
    assert draft.values("adlb", "PARAMCD", "PARAM", "BASE") == [
        "GLUC1 Glucose, GLUC1 (mmol/L) .",
        "GLUC2 Glucose, GLUC, BLOOD (mmol/L) 5",
        "GLUC3 Glucose, GLUC, URINE (mmol/L) .",
    ]


DOSED = """\
STUDYID,USUBJID,SUBJID,SITEID,AGE,AGEU,SEX,RACE,ARM,RFXSTDTC
S1,a,1,01,31,YEARS,F,WHITE,Active,2022-03-01T09:00
S1,b,2,01,32,YEARS,M,MULTIPLE,Placebo,2022-03-01T09:00
"""


def test_visit_numbers_place_records_whose_dates_are_partial(adamkit, tmp_path):
    samples = (
        "USUBJID,ISSEQ,ISTESTCD,ISSTRESN,ISBLFL,VISITNUM,ISDTC\n"
        "a,1,AB,20,Y,1,2022-03\n"
        "a,2,AB,80,,2,2022-05\n"
    )
    draft = Drafted(adamkit, tmp_path, dm=DOSED, **{"is": samples}).built("--only", "adam")
    assert draft.values("adis", "AVISIT", "CHG", "PCHG") == ["Visit 1 . .", "Visit 2 60 300"]


def test_times_decide_on_the_day_of_the_first_dose(adamkit, tmp_path):
    vs = (
        "USUBJID,VSSEQ,VSTESTCD,VSSTRESN,VSDTC\n"
        "a,1,PULSE,60,2022-03-01T08:00\n"
        "a,2,PULSE,75,2022-03-01T11:00\n"
        "b,1,PULSE,70,2022-03-01\n"
    )
    ae = (
        "USUBJID,AESEQ,AETERM,AESTDTC\n"
        "a,1,rash,2022-03-01T07:00\n"
        "a,2,rash,2022-03-01T10:00\n"
        "b,1,rash,2022-03-01\n"
    )
    draft = Drafted(adamkit, tmp_path, dm=DOSED, vs=vs, ae=ae).built("--only", "adam")
    assert draft.values("advs", "BASE", "CHG") == ["60 .", "60 15", "70 ."]
    assert draft.values("adae", "TRTEMFL") == [".", "Y", "Y"]


def test_ordinary_values_that_the_terminology_lacks(adamkit, tmp_path):
    dm = DOSED.replace("F,WHITE", "UNDIFFERENTIATED,Not Reported")
    ae = "USUBJID,AESEQ,AETERM,AEACN,AESTDTC\na,1,rash,MULTIPLE,2022-03-05\n"
    draft = Drafted(adamkit, tmp_path, dm=dm, ae=ae).built()
    assert draft.values("adsl", "SEX", "RACE") == ["UNDIFFERENTIATED NOT REPORTED", "M MULTIPLE"]
    assert draft.values("adae", "AEACN") == ["MULTIPLE"]
    assert "Conformance: 0 errors, 0 warnings" in draft.log


def test_a_source_label_that_adam_forbids_is_replaced(adamkit, tmp_path):
    (tmp_path / "dm.csv").write_text(DOSED, encoding="utf-8")
    dm = read(tmp_path / "dm.csv")
    labelled = {**dm.variables, "AGEU": replace(dm.variables["AGEU"], label="Age Unit")}
    draft = Drafted(adamkit, tmp_path, dm=replace(dm, variables=labelled)).built("--only", "adam")
    assert "The labels of AGEU are changed" in draft.told
    assert read(draft.out / "adam" / "adsl.xpt").variables["AGEU"].label == "Age Units"


def test_a_draft_of_clean_data_states_its_rules_and_draws_no_warning(adamkit, tmp_path):
    """Nobody has completed yet, one result is beyond a limit, and some dates have no time."""
    ds = "USUBJID,DSSEQ,DSCAT,DSDECOD,DSSTDTC\na,1,DISPOSITION EVENT,ADVERSE EVENT,2022-04\n"
    ae = (
        "USUBJID,AESEQ,AETERM,AEDECOD,AEBODSYS,AESEV,AESER,AESTDTC\n"
        "a,1,rash,Rash,Skin,MILD,N,2022-03-01T10:00\n"
        "b,1,rash,Rash,Skin,MODERATE,N,2022-03-04\n"
    )
    lb = (
        "USUBJID,LBSEQ,LBTESTCD,LBSTRESC,LBSTRESN,LBSTRESU,VISITNUM,VISIT,LBDTC\n"
        "a,1,ALT,20,20,U/L,1,Day 1,2022-03-01T08:00\n"
        "a,2,ALT,<5,,U/L,2,Week 2,2022-03-15T08:00\n"
        "b,1,ALT,30,30,U/L,1,Day 1,2022-03-01\n"
        "b,2,ALT,35,35,U/L,2,Week 2,2022-03-15\n"
    )
    draft = Drafted(adamkit, tmp_path, dm=DOSED, ds=ds, ae=ae, lb=lb).built("--strict")
    assert draft.values("adlb", "AVAL", "CHG") == ["20 .", ". .", "30 .", "35 5"]
    assert draft.values("adsl", "EOSSTT", "EOSDT") == ["DISCONTINUED .", "ONGOING ."]
