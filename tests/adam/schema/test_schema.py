"""Each check is shown a small valid dataset with one fault planted in it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pandera.errors
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adam.errors import DataError, DataWarning
from adam.frames.columns import DTYPES, infer_type, normalise
from adam.io import read, write
from adam.metadata import Codelist, Dataset, Term, Variable
from adam.schema import schema_for, validate, validate_against_adsl
from adam.schema.subjects import checks_against
from adam.schema.validation import CHECKS
from adam.standards import required_variables, standard_variable
from adam.warning import CodedWarning

day = pd.Timestamp


def add(dataset, **columns):
    """The dataset with these columns, described as the standard or else their values say."""
    data, variables = dataset.data.copy(), dict(dataset.variables)
    for name, values in columns.items():
        data[name] = values
        data[name] = normalise(data[name])
        own = Variable(name, "A Label", infer_type(data[name]))
        variables[name] = standard_variable(name, dataset.kind) or own
        if data[name].isna().all():
            data[name] = pd.Series(index=data.index, dtype=DTYPES[variables[name].type])
    return replace(dataset, data=data, variables=variables)


def make(name, kind, keys, **columns):
    empty = Dataset(name, pd.DataFrame(), {}, "A Dataset", keys, kind)
    return add(add(empty, **columns), STUDYID="S")


def put(dataset, row=0, **values):
    data = dataset.data.copy()
    for name, value in values.items():
        data.loc[row, name] = value
    return replace(dataset, data=data)


def declare(dataset, variable, **changes):
    changed = replace(dataset.variables[variable], **changes)
    return replace(dataset, variables={**dataset.variables, variable: changed})


def drop(dataset, *names):
    variables = {name: v for name, v in dataset.variables.items() if name not in names}
    return replace(dataset, data=dataset.data[list(variables)], variables=variables)


def doubled(dataset):
    return replace(dataset, data=pd.concat([dataset.data] * 2, ignore_index=True))


def terms(name, *values):
    return Codelist(name, tuple(map(Term, values)))


ADSL = make(
    "ADSL",
    "ADSL",
    ("STUDYID", "USUBJID"),
    USUBJID=["a", "b"],
    SUBJID=["1", "2"],
    SITEID="01",
    AGE=[60, 70],
    AGEU="YEARS",
    SEX=["F", "M"],
    RACE="ASIAN",
    ARM=["Drug", "Placebo"],
    TRT01P=["Drug", "Placebo"],
    TRT01PN=[1, 0],
    SAFFL="Y",
    TRTSDT=day("2020-01-01"),
    TRTEDT=day("2020-02-01"),
)
ADVS = make(
    "ADVS",
    "BDS",
    ("USUBJID", "PARAMCD", "AVISITN"),
    USUBJID=["a", "a", "b", "b"],
    AGE=[60, 60, 70, 70],
    TRTP=["Drug", "Drug", "Placebo", "Placebo"],
    PARAMCD="PULSE",
    PARAM="Pulse",
    AVISIT=["Baseline", "Week 1"] * 2,
    AVISITN=[0, 1] * 2,
    ADY=[1, 8, -1, 7],
    AVAL=[80, 60, 0, 50],
    ABLFL=["Y", None] * 2,
    BASE=[80, 80, 0, 0],
    CHG=[None, -20, None, 50],
    PCHG=[None, -25, None, None],
    R2BASE=[1, 0.75, None, None],
)
ADTTE = make(
    "ADTTE",
    "TTE",
    ("USUBJID", "PARAMCD"),
    USUBJID=["a", "b"],
    TRTP=["Drug", "Placebo"],
    PARAMCD="DEATH",
    PARAM="Time to Death",
    AVAL=5,
    CNSR=[0, 1],
    STARTDT=day("2020-01-01"),
    ADT=day("2020-01-05"),
    EVNTDESC=["Death", "Alive"],
)
ADAE = make(
    "ADAE",
    "AE",
    ("USUBJID", "AESEQ"),
    **dict.fromkeys(required_variables("AE"), (None, None))
    | {"USUBJID": "a", "AESEQ": [1, 2], "AETERM": "RASH", "TRTEMFL": ["Y", None]},
)
NOON = day("2020-01-01T12:00")

FAULTS = [
    ("2 dataset-name", replace(ADSL, name="SUBJECTS"), "must begin with AD"),
    ("2 dataset-name", replace(ADSL, name="ADSUBJECT"), "cannot name a dataset"),
    ("3 variable-names", add(ADSL, BIRTHYEAR=1), "'BIRTHYEAR' cannot name"),
    ("3 variable-names", add(ADSL, _X=1), "'_X' cannot name"),
    ("4 labels", declare(ADSL, "AGE", label=""), "no label for AGE"),
    ("4 labels", replace(ADSL, label="x" * 41), "takes 41 bytes"),
    ("4 labels", declare(add(ADSL, OWN=1), "OWN", label="±" * 21), "takes 42 bytes"),
    ("4 labels", declare(add(ADSL, OWN=1), "OWN", label="Âge"), "not printable ASCII"),
    ("4 text-lengths", declare(put(ADSL, SUBJID="±"), "SUBJID", length=1), "longer than 1 bytes"),
    ("4 text-lengths", put(ADSL, SUBJID="x" * 201), "longer than 200 bytes on 1 record"),
    ("4 text-lengths", declare(ADSL, "SUBJID", length=201), "length of SUBJID is 201"),
    ("5 required", drop(ADSL, "RACE"), "RACE is required"),
    ("25 population-flags", drop(ADSL, "SAFFL"), "population flag"),
    ("30 parameter-and-value", drop(ADVS, "AVAL"), "AVAL or AVALC"),
    ("30 parameter-and-value", put(ADVS, 1, PARAM=np.nan), "PARAM is missing on 1 record"),
    ("5 required", drop(ADAE, "AELLT"), "AELLT is required"),
    ("6 standard-types", declare(add(ADSL, SITEID=1), "SITEID", type="integer"), "makes it text"),
    ("6 standard-labels", declare(ADSL, "SEX", label="Gender"), "not the standard 'Sex'"),
    ("13 timing-types", declare(ADSL, "TRTSDT", type="datetime"), "makes it a date"),
    ("21 subject-flags", add(ADSL, ANL01FL=["Y", "N"]), "ANL01FL=N"),
    (
        "21 codelists",
        declare(put(ADSL, SEX="X"), "SEX", codelist=terms("SEX", "X", "M")),
        "not extensible",
    ),
    ("32 parameter-matches-code", add(ADVS, PARAMN=[1, 1, 1, 2]), "more than one PARAMN"),
    ("47 censoring-codes", drop(ADTTE, "CNSR", "EVNTDESC"), "needs the variable CNSR"),
    ("52 severity-codes", add(ADAE, ASEV="MILD", ASEVN=[1, 2]), "more than one ASEVN"),
    ("11 flag-values", put(ADSL, SAFFL="U"), "SAFFL=U"),
    ("41 record-flags", put(ADVS, 1, ABLFL="N"), "never N"),
    ("50 occurrence-flags", put(ADAE, 1, TRTEMFL="N"), "AESEQ=2 TRTEMFL=N"),
    ("11 flag-values", add(ADSL, EFFFL=1), "EFFFL is not text"),
    ("12 numeric-flags", add(ADSL, SAFFN=[1, 0]), "USUBJID=b SAFFN=0"),
    ("12 numeric-flags", add(ADSL, EFFFN=1), "needs the variable EFFFL"),
    ("13 timing-types", add(ADSL, DIAGDT="2020"), "DIAGDT is text"),
    ("14 datetime-parts", add(ADSL, TRTEDTM=NOON), "TRTEDT is not the date"),
    ("14 datetime-parts", add(ADSL, TRTSDTM=NOON, TRTSTM=pd.Timedelta("11h")), "not the time"),
    ("15 no-day-zero", put(ADVS, 2, ADY=0), "ADY is 0 on 1 record"),
    ("16 imputation-flag-values", add(ADSL, TRTSDTF="H"), "not D, M, Y or missing"),
    ("17 imputation-flag-has-value", add(ADAE, ASTDTF=["D", None]), "filled without ASTDT"),
    ("17 imputation-flag-has-value", add(ADSL, DTHDTF="D"), "needs the variable DTHDT"),
    ("18 start-not-after-end", put(ADSL, TRTSDT=day("2020-02-02")), "TRTSDT=2020-02-02"),
    ("18 start-not-after-end", put(ADAE, ASTDY=3, AENDY=2), "ASTDY is after AENDY"),
    ("18 start-not-after-end", put(ADAE, ASTDT=day("2021"), AENDT=day("2020")), "ASTDT is after"),
    ("19 codes-match-text", put(ADSL, TRT01PN=0), "One TRT01PN has more than one TRT01P"),
    ("34 value-matches-text", put(ADVS, 3, AVISITN=2), "more than one AVISITN within PARAMCD"),
    ("19 codes-match-text", add(ADVS, AVALCAT1="Low", AVALCA1N=[1, 1, 1, 2]), "on 1 record"),
    ("20 codes-come-with-text", put(ADSL, TRT01PN=np.nan), "TRT01P is filled without TRT01PN"),
    ("20 codes-come-with-text", add(ADSL, AGEGR1N=1), "needs the variable AGEGR1"),
    ("21 codelists", put(ADSL, SEX="Male"), "SEX=Male"),
    ("21 codelists", declare(put(ADSL, SEX="X"), "SEX", codelist=None), "codelist SEX"),
    ("21 codelists", declare(ADSL, "AGE", codelist=terms("Ages", 60.0)), "AGE=70"),
    ("21 codelists", declare(ADSL, "AGE", codelist=terms("Ages", "60")), "unlike the terms"),
    ("21 codelists", declare(ADSL, "SITEID", codelist=terms("Sites", "01", "01")), "twice"),
    ("22 one-record-per-subject", replace(put(ADSL, USUBJID="b"), keys=()), "2 records"),
    ("27 periods", add(ADSL, TRT02A="Drug"), "needs the variable TRT02P"),
    ("27 periods", add(ADSL, TRT03P="Drug"), "needs the variable TRT02P"),
    ("27 periods", add(ADSL, TRT02P="Drug"), "needs the variable TR02EDT"),
    ("28 treatment-end", add(ADSL, TR01EDT=day("2020-01-31")), "not the latest"),
    ("29 randomization-date", add(ADSL, RANDFL=["Y", "N"], RANDDT=day("2020")), "USUBJID=b"),
    ("29 randomization-date", add(ADSL, RANDFL=["Y", "N"]), "USUBJID=a"),
    ("31 parameter-codes", add(ADVS, PARAMCD="PULSERATE"), "4 records"),
    ("32 parameter-matches-code", put(ADVS, 3, PARAM="Heart"), "on 1 record: [USUBJID=b"),
    ("33 one-category-per-parameter", add(ADVS, PARCAT1=list("xxyy")), "4 records"),
    ("34 value-matches-text", add(ADVS, AVALC=list("1123")), "One AVALC has more than one AVAL"),
    ("35 one-baseline", put(ADVS, 1, ABLFL="Y"), "2 records"),
    ("36 baseline-has-record", put(ADVS, 2, ABLFL=np.nan), "2 records: [USUBJID=b"),
    ("36 baseline-has-record", drop(ADVS, "ABLFL"), "needs the variable ABLFL"),
    ("37 baseline-value", put(ADVS, 3, BASE=1, CHG=49), "BASE is not the AVAL"),
    ("37 baseline-value", add(ADVS, ANRIND=["LOW", "HIGH"] * 2, BNRIND="HIGH"), "4 records"),
    ("38 baseline-type", add(ADVS, BASETYPE=["Last", "Last", None, None]), "2 records"),
    ("39 change", put(ADVS, 1, CHG=20), "CHG=20 AVAL=60 BASE=80"),
    ("39 change", put(ADVS, 1, AVAL=np.nan, PCHG=np.nan, R2BASE=np.nan), "AVAL=missing"),
    ("40 relative-change", put(ADVS, 1, PCHG=-0.25), "PCHG is not"),
    ("40 relative-change", put(ADVS, 3, R2BASE=0), "R2BASE is not"),  # the baseline is 0
    ("42 criteria", add(ADVS, CRIT1="Low"), "needs the variable CRIT1FL"),
    ("42 criteria", add(ADVS, CRIT1=None, CRIT1FL="Y"), "filled without CRIT1"),
    ("43 one-category-per-value", add(ADVS, BASECAT1=list("xyzz")), "One BASE has more"),
    ("47 censoring-codes", put(ADTTE, CNSR=-1), "CNSR=-1"),
    ("48 event-times", put(ADTTE, AVAL=np.nan), "CNSR is filled without AVAL"),
    ("48 event-times", put(ADTTE, CNSR=np.nan), "EVNTDESC is filled without CNSR"),
    ("49 no-parameters", add(ADAE, AVAL=1), "AVAL has no place"),
    ("52 severity-codes", add(ADAE, ASEV="MILD", ASEVN=0), "ASEVN=0"),
    ("53 filled-together", add(ADAE, ADURN=1, ADURU=["DAYS", None]), "filled without ADURU"),
    (
        "53 filled-together",
        add(ADAE, SMQ01NAM="x", SMQ01CD=1, SMQ01SC=None),
        "filled without SMQ01SC",
    ),
    ("54 emergent-in-period", add(ADAE, TREM01FL="Y"), "AESEQ=2"),
    ("61 unique-keys", put(ADAE, AESEQ=2), "USUBJID, AESEQ repeat on 2 records"),
    ("61 unique-keys", replace(ADAE, keys=("ASEQ",)), "name ASEQ"),
    ("mandatory", put(ADSL, SITEID=np.nan), "SITEID is missing"),
    ("25 population-flags", put(ADSL, SAFFL=np.nan), "SAFFL is missing"),
    ("mandatory", declare(ADVS, "CHG", mandatory=True), "CHG is missing on 2 records"),
    ("values-fit-type", put(ADSL, AGE=60.5), "not whole"),
    ("values-fit-type", put(ADTTE, AVAL=np.inf), "infinite"),
    ("values-fit-type", put(ADSL, TRTSDT=NOON), "has a time of day"),
]
FAULTS_AGAINST_ADSL = [
    ("8 agrees-with-adsl", put(ADVS, 3, AGE=71), "AGE differs from ADSL.AGE on 1 record"),
    ("8 agrees-with-adsl", put(ADVS, 3, AGE=np.nan), "AGE=missing"),
    ("8 agrees-with-adsl", declare(ADVS, "AGE", label="Years"), "label of AGE"),
    ("8 agrees-with-adsl", declare(ADVS, "AGE", format="3."), "format of AGE"),
    ("9 subject-in-adsl", put(ADVS, USUBJID="c"), "USUBJID=c"),
    ("44 treatments-of-adsl", put(ADVS, TRTP="drug"), "TRTP=drug"),
    ("44 treatments-of-adsl", drop(ADVS, "TRTP"), "no treatment variable"),
    ("45 periods-of-adsl", add(ADVS, APERIOD=2), "APERIOD=2"),
]


def problems_of(function, *datasets):
    with pytest.raises(DataError) as caught:
        function(*datasets)
    return caught.value.problems


def assert_found_alone(problems, check, dataset, words):
    assert {problem.where for problem in problems} == {f"{dataset.name}, check {check}"}
    assert any(words in str(problem) for problem in problems), problems


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("dataset", [ADSL, ADVS, ADTTE, ADAE], ids=lambda d: d.name)
@pytest.mark.parametrize("stated", [True, False])
def test_valid_datasets_pass_whether_or_not_they_state_their_kind(dataset, stated):
    dataset = dataset if stated else replace(dataset, kind=None, keys=())
    validate(dataset)
    validate_against_adsl(dataset, ADSL)
    assert len(schema_for(dataset).validate(dataset.data)) == len(dataset.data)


@pytest.mark.filterwarnings("ignore:.*check possible-values")
@pytest.mark.parametrize(("check", "dataset", "words"), FAULTS, ids=[f[0] for f in FAULTS])
def test_a_planted_fault_is_found_by_its_check_alone(check, dataset, words):
    assert_found_alone(problems_of(validate, dataset), check, dataset, words)


@pytest.mark.parametrize(("check", "dataset", "words"), FAULTS_AGAINST_ADSL)
def test_a_contradiction_of_adsl_is_found(check, dataset, words):
    assert_found_alone(problems_of(validate_against_adsl, dataset, ADSL), check, dataset, words)


def test_every_check_has_a_planted_fault():
    planted = {fault[0] for fault in FAULTS + FAULTS_AGAINST_ADSL}
    planted.add(
        "possible-values"
    )  # it only warns here, and test_frame_schemas.py plants its faults
    assert planted == {check.id for check in CHECKS + checks_against(ADSL)}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (ADVS.data.drop(columns="AVAL"), "AVAL is declared, but"),
        (ADVS.data.assign(EXTRA=1), "no metadata for EXTRA"),
        (ADVS.data.assign(AVAL="high"), "AVAL is declared float, but"),
        (ADVS.data.astype({"ABLFL": object}), "ABLFL is declared text, but"),
        (ADVS.data.iloc[:, ::-1], "not in the order"),
        (pd.concat([ADVS.data, ADVS.data["AVAL"]], axis=1), "more than one column AVAL"),
    ],
)
def test_columns_must_be_as_declared(data, words):
    (problem,) = problems_of(validate, replace(ADVS, data=data))
    assert words in problem.cause
    with pytest.raises(pandera.errors.SchemaErrors):
        schema_for(ADVS).validate(data, lazy=True)


def test_the_pandera_schema_holds_the_rules():
    with pytest.raises(pandera.errors.SchemaError, match="CHG is not AVAL - BASE"):
        schema_for(ADVS).validate(put(ADVS, 1, CHG=20).data)


def test_all_problems_come_at_once_beside_an_unreadable_column():
    faulty = put(declare(ADVS, "PARAM", label=""), 1, CHG=20, ADY=0)
    problems = problems_of(validate, replace(faulty, data=faulty.data.assign(AGE="old")))
    checks = [problem.where.removeprefix("ADVS") for problem in problems]
    assert checks == ["", ", check 4 labels", ", check 15 no-day-zero", ", check 39 change"]


@pytest.mark.parametrize(
    ("dataset", "words"),
    [
        (add(ADVS, DTYPE="GUESS"), "DTYPE=GUESS"),  # an extensible codelist
        (declare(add(ADSL, OWN=1), "OWN", label="Subject's Age"), "unpaired"),
        (add(ADSL, DTHFL=["Y", "N"]), "DTHFL=N"),
        (doubled(replace(ADAE, keys=(), kind="OCCDS")), "Whole records repeat"),
        (doubled(replace(ADAE, keys=())), "Records repeat in USUBJID, AESEQ"),
        (drop(ADTTE, "STARTDT"), "no STARTDT"),
        (replace(drop(ADAE, "AETERM"), kind="OCCDS"), "no --TERM"),
    ],
)
def test_lesser_findings_are_warnings(dataset, words):
    with pytest.warns(DataWarning, match=words):
        validate(dataset)


def test_a_doubled_adsl_that_was_read_from_a_file_is_not_valid(tmp_path):
    write(doubled(ADSL), tmp_path / "adsl.xpt")
    adsl = read(tmp_path / "adsl.xpt")
    [problem] = problems_of(validate, adsl)
    assert "USUBJID repeats on 4 records" in problem.cause
    with pytest.raises(pandera.errors.SchemaError, match="USUBJID repeats"):
        schema_for(adsl).validate(adsl.data)
    with pytest.warns(CodedWarning, match="not-checked.*USUBJID repeats in ADSL"):
        validate_against_adsl(ADVS, adsl)


@pytest.mark.parametrize("function", [validate, schema_for])
@pytest.mark.parametrize(
    ("dataset", "words"),
    [
        (replace(ADSL, name="ADSL2", kind=None), "kind of ADSL2 is unknown"),
        (replace(ADVS, name="VITALS", kind=None), "kind of VITALS is unknown"),
        (drop(ADVS, "BASE"), "CHG was not checked: there is no numeric BASE"),
    ],
)
def test_what_cannot_be_checked_is_said(function, dataset, words):
    with pytest.warns(CodedWarning) as caught:
        function(dataset)
    assert {each.message.code for each in caught} == {"not-checked"}
    assert any(words in str(each.message) for each in caught)


@pytest.mark.parametrize("dataset", [ADSL, ADVS, ADTTE, ADAE], ids=lambda d: d.name)
def test_an_empty_dataset_is_not_called_valid_in_silence(dataset):
    empty = replace(dataset, data=dataset.data.iloc[:0])
    with pytest.warns(CodedWarning, match="no records"):
        validate(empty)
    with pytest.warns(CodedWarning, match="no records"):
        validate_against_adsl(empty, ADSL)
    assert schema_for(empty).validate(empty.data).empty


def test_each_basetype_has_a_baseline_of_its_own():
    dataset = add(ADVS, USUBJID="a", BASETYPE=["First", "First", "Last", "Last"])
    validate(replace(dataset, keys=()))
    problems = problems_of(validate, replace(drop(dataset, "BASETYPE"), keys=()))
    assert [problem.where for problem in problems] == ["ADVS, check 35 one-baseline"]


@settings(max_examples=20)
@given(st.sampled_from(FAULTS), st.randoms(use_true_random=False))
def test_findings_depend_on_neither_row_order_nor_index(fault, random):
    dataset = fault[1]
    rows = random.sample(range(len(dataset.data)), len(dataset.data))
    shuffled = replace(dataset, data=dataset.data.iloc[rows].set_axis([7] * len(rows)))
    assert problems_of(validate, shuffled) == problems_of(validate, dataset)


@pytest.mark.filterwarnings("error")
def test_what_the_guides_allow_is_no_finding():
    validate(declare(add(ADSL, RACE="MULTIPLE"), "RACE", codelist=None))
    validate(declare(add(ADSL, AGEGR1="Old"), "AGEGR1", label="Age Group (Years)"))
    validate(add(ADVS, ARELTM=1.5))
