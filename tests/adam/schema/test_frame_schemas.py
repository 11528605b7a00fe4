"""The five pandera schemas, on small frames as pyreadstat gives them."""

import warnings
from datetime import date

import numpy as np
import pandas as pd
import pandera.pandas as pandera
import pyreadstat
import pytest
from pandera.errors import SchemaError, SchemaErrors

from adam import DataError, DataWarning, DefinitionError, StudyInfo, io, schema
from adam.schema import ADAE, ADSL, ADTLFB, as_dataset, validate, validate_against_adsl
from adam.schema.validation import CHECKS, inspect
from define import write_define

ROWS = [30, 10, 20]
DAYS = [date(2020, 1, day) for day in (1, 8, 15)]
FINDINGS = {"USUBJID": "1", "ADT": DAYS, "ADY": [1, 8, 15], "ABLFL": ["Y", "", ""]}
COLUMNS = {
    "ADSL": {
        **{"USUBJID": ["1", "2", "3"], "SUBJID": ["1", "2", "3"], "SITEID": "9"},
        **{"AGE": [50, 60, 70], "AGEU": "YEARS", "SEX": ["F", "M", "F"], "RACE": "ASIAN"},
        **{"ARM": "A", "TRT01P": "A", "TRT01PN": 1, "SAFFL": "Y"},
        **{"TRTSDT": DAYS, "TRTEDT": [DAYS[2], np.nan, DAYS[2]]},
    },
    "ADTLFB": {
        **FINDINGS,
        **{"PARAMCD": "PHDD", "PARAM": "Heavy Drinking Days (%)", "AVAL": [50, 0, 100]},
        **{"BASE": 50, "CHG": [np.nan, np.nan, 50]},
    },
    "ADQS": {
        **FINDINGS,
        **{"PARAMCD": "TOTAL", "PARAM": "Total", "AVAL": [-2, 0, 3], "SCALELO": -3, "SCALEHI": 3},
        **{"BASE": -2, "CHG": [np.nan, 2, 5]},
    },
    "ADTTE": {
        **{"USUBJID": ["1", "2", "3"], "PARAMCD": "OS", "PARAM": "Survival", "AVAL": [1, 8, 15]},
        **{"CNSR": [0, 1, 2], "STARTDT": DAYS[0], "ADT": DAYS},
    },
    "ADAE": {
        **{"USUBJID": "1", "AESEQ": [1, 2, 3], "AETERM": "Ache", "AEDECOD": ["Pain", "", "Pain"]},
        **{"AESEV": "MILD", "AESER": "N", "TRTEMFL": ["Y", "", "Y"], "ASTDT": DAYS, "AENDT": DAYS},
    },
}


def frame_of(name, **in_row_10):
    frame = pd.DataFrame({"STUDYID": "S", **COLUMNS[name]}, ROWS)
    for variable, value in in_row_10.items():
        first, _, last = frame[variable]
        frame[variable] = [first, value, last]
    return frame


def failures(name, frame):
    with pytest.raises(SchemaErrors) as raised:
        (getattr(schema, name) if isinstance(name, str) else name).validate(frame, lazy=True)
    assert "CHECK_ERROR" not in raised.value.error_counts, raised.value.failure_cases.to_string()
    return raised.value.failure_cases


@pytest.mark.parametrize("name", COLUMNS)
def test_a_valid_frame_comes_back_unchanged_in_any_form(name):
    standard = getattr(schema, name)
    assert isinstance(standard, pandera.DataFrameSchema)
    frame = frame_of(name).assign(my_notes=[[1], "a", None])
    plain = frame_of(name)
    forms = plain.convert_dtypes(), plain.astype(object), plain.astype("category"), plain.head(0)
    for form in (frame, *forms, as_dataset(plain).data, plain.set_axis([1, 1, 1])):
        pd.testing.assert_frame_equal(standard.validate(form, lazy=True), form)


def test_dates_may_be_sas_numbers():
    frame = frame_of("ADSL").assign(TRTSDT=[21915.0, 21930.0, np.nan], TRTEDT=21920.0)
    assert failures("ADSL", frame)["index"].tolist() == [10]


@pytest.mark.parametrize(
    ("name", "fault", "words", "rows"),
    [
        ("ADSL", {"USUBJID": "1"}, "field_uniqueness", {30, 10}),
        ("ADSL", {"USUBJID": None}, "not_nullable", {10}),
        ("ADSL", {"SITEID": ""}, "SITEID is not blank", {10}),
        ("ADSL", {"SAFFL": " "}, "SAFFL is not blank", {10}),
        ("ADSL", {"SAFFL": "Yes"}, "SAFFL is not Y, N or missing: SAFFL=Yes", {10}),
        ("ADSL", {"SEX": "Male"}, "SEX is not in the codelist", {10}),
        ("ADSL", {"AGE": "sixty"}, "numeric", {10}),
        ("ADSL", {"AGE": -1}, "AGE is negative", {10}),
        ("ADSL", {"AGE": np.inf}, "AGE is infinite", {10}),
        ("ADSL", {"ARM": 1}, "text", {10}),
        ("ADSL", {"ARM": "A" * 201}, "longer than 200", {10}),
        ("ADSL", {"TRT01PN": 2}, "One TRT01P has more than one TRT01PN", {10}),
        ("ADSL", {"TRTSDT": "2020-01-08"}, "date", {10}),
        ("ADSL", {"TRTSDT": pd.Timestamp("2020-01-08 08:00")}, "has a time of day", {10}),
        ("ADSL", {"TRTEDT": DAYS[0]}, "TRTSDT is after TRTEDT", {10}),
        ("ADTLFB", {"AVAL": -1}, "AVAL is a negative amount: AVAL=-1", {10}),
        ("ADTLFB", {"AVAL": 101}, "percentage above 100", {10}),
        ("ADTLFB", {"ADT": DAYS[0], "ADY": 1}, "Records repeat", {30, 10}),
        ("ADTLFB", {"ADY": 0}, "ADY is 0", {10}),
        ("ADTLFB", {"PARAM": "Other"}, "One PARAMCD has more than one PARAM", {10}),
        ("ADQS", {"AVAL": 4, "CHG": 6}, "outside SCALELO to SCALEHI", {10}),
        ("ADQS", {"AVAL": -4, "CHG": -2}, "outside SCALELO to SCALEHI", {10}),
        ("ADQS", {"CHG": 1}, "CHG is not AVAL - BASE: PARAMCD=TOTAL CHG=1 AVAL=0 BASE=-2", {10}),
        ("ADQS", {"BASE": -1, "CHG": 1}, "BASE is not the AVAL", {10}),
        ("ADQS", {"ABLFL": "Y"}, "ABLFL is Y more than once", {30, 10}),
        ("ADQS", {"ADT": DAYS[0], "ADY": 1}, "Records repeat", {30, 10}),
        ("ADTTE", {"AVAL": -1}, "negative time", {10}),
        ("ADTTE", {"AVAL": None}, "CNSR is filled without AVAL", {10}),
        ("ADTTE", {"CNSR": None}, "CNSR is missing", {10}),
        ("ADTTE", {"CNSR": 0.5}, "CNSR is not a whole number", {10}),
        ("ADTTE", {"STARTDT": DAYS[2]}, "ADT is before STARTDT", {10}),
        ("ADTTE", {"USUBJID": "1"}, "Records repeat", {30, 10}),
        ("ADAE", {"AESEQ": 1}, "Records repeat", {30, 10}),
        ("ADAE", {"AETERM": ""}, "AETERM is not blank", {10}),
        ("ADAE", {"AESEV": "BAD"}, "AESEV is not in the codelist", {10}),
        ("ADAE", {"TRTEMFL": "N"}, "TRTEMFL is not Y or missing", {10}),
        ("ADAE", {"AENDT": DAYS[0]}, "ASTDT is after AENDT", {10}),
    ],
)
def test_a_failure_names_its_rows_once_each(name, fault, words, rows):
    cases = failures(name, frame_of(name, **fault))
    assert sorted(cases["index"]) == sorted(rows)
    assert words in " ".join(map(str, [*cases["check"], *cases["failure_case"]]))


@pytest.mark.parametrize("name", ["ADQS", "ADTTE"])
def test_a_column_of_the_wrong_type_fails_and_breaks_no_check(name):
    frame = frame_of(name)
    for variable in frame.columns.intersection(list(getattr(schema, name).columns)):
        wrong = 1.5 if isinstance(frame[variable][30], str) else "text"
        assert variable in set(failures(name, frame.assign(**{variable: wrong}))["column"])


def test_standard_variables_that_the_columns_do_not_list_are_checked_too():
    frame = frame_of("ADSL").assign(
        DTHDT="never", TRTSDTM=pd.Timestamp("2020-01-01", tz="Europe/Paris")
    )
    assert set(failures("ADSL", frame)["column"]) == {"DTHDT", "TRTSDTM"}


def test_a_required_variable_must_exist():
    assert "RACE" in set(failures("ADSL", frame_of("ADSL").drop(columns="RACE"))["failure_case"])
    with pytest.raises(SchemaError, match="population flag"):
        ADSL.validate(frame_of("ADSL").drop(columns="SAFFL"))


def test_a_change_may_be_negative_and_noise_is_not():
    ADTLFB.validate(frame_of("ADTLFB", CHG=-50))
    ADTLFB.validate(frame_of("ADTLFB", AVAL=100.00000000000001))
    ADTLFB.validate(frame_of("ADTLFB", AVAL=-5).assign(PARAM="Change in Drinks per Day"))


def test_a_schema_can_be_extended_and_relaxed_and_the_original_stays():
    frame = frame_of("ADSL").assign(BMI=[20.0, 99.0, 25.0])
    own = ADSL.add_columns({"BMI": pandera.Column(float, pandera.Check.lt(60))})
    own = own.update_column("AGE", checks=[pandera.Check.le(65)])
    own.checks.append(pandera.Check(lambda data: data["SEX"] == "M"))
    assert set(failures(own, frame)["index"]) == {10, 20, 30}
    ADSL.validate(frame)
    ADSL.update_column("SAFFL", nullable=True).validate(frame_of("ADSL", SAFFL=None))
    coerced = ADSL.update_column("SITEID", coerce=True).validate(frame.assign(SITEID=9))
    assert coerced["SITEID"].tolist() == ["9"] * 3


def test_a_frame_that_is_edited_in_place_is_read_again():
    frame = frame_of("ADSL")
    some_checks = pandera.DataFrameSchema(checks=ADSL.checks[1:])
    some_checks.validate(frame, inplace=True)
    frame.loc[10, "AGE"] = -1
    for each in (ADSL, some_checks):
        with pytest.raises(SchemaError, match="AGE is negative"):
            each.validate(frame, inplace=True)


def test_invalid_rows_can_be_dropped():
    own = pandera.DataFrameSchema(ADTLFB.columns, ADTLFB.checks, drop_invalid_rows=True)
    assert list(own.validate(frame_of("ADTLFB", AVAL=-1), lazy=True).index) == [30, 20]


def test_what_fails_a_frame_only_warns_in_a_build():
    frame = frame_of("ADTLFB", AVAL=-1)
    with pytest.raises(DataError, match="negative amount"):
        validate(frame, "ADTLFB")
    dataset = as_dataset(frame, "ADTLFB", label="Followback")
    assert [(f.check, f.severity) for f in inspect(dataset, CHECKS)] == [
        ("possible-values", "warning")
    ]
    with pytest.warns(DataWarning, match="negative amount"):
        validate(dataset)


def test_validate_infers_the_kind_of_a_frame_and_needs_no_labels():
    with warnings.catch_warnings(action="error"):
        validate(frame_of("ADSL").assign(OWN=1))
        validate(frame_of("ADTTE"))
    with pytest.raises(DataError, match="ADSL, check 22"):
        validate(frame_of("ADSL", USUBJID="1"))


def test_frames_are_checked_against_adsl():
    adsl = as_dataset(frame_of("ADSL"), labels={"AGE": "Age in Years"})
    validate_against_adsl(frame_of("ADAE").assign(AGE=50), adsl)
    with pytest.raises(DataError, match="USUBJID is not in ADSL"):
        validate_against_adsl(frame_of("ADAE", USUBJID="4"), frame_of("ADSL"))


def test_a_frame_is_written_under_the_name_of_its_file(tmp_path):
    frame = frame_of("ADSL").assign(OWN=1)
    io.write(frame, tmp_path / "adsl.xpt", label="Subjects", labels={"OWN": "Our Own"})
    data, meta = pyreadstat.read_xport(tmp_path / "adsl.xpt")
    assert (meta.table_name, meta.file_label) == ("ADSL", "Subjects")
    assert [meta.column_names_to_labels[name] for name in ("AGE", "OWN")] == ["Age", "Our Own"]
    assert data["TRTSDT"].tolist() == DAYS
    ADSL.validate(data)


def test_what_needs_metadata_says_how_to_make_a_dataset(tmp_path):
    frame, study = frame_of("ADSL"), StudyInfo("S", "Study")
    with pytest.raises(DefinitionError, match="as_dataset"):
        schema.schema_for(frame)
    for datasets in (frame, [frame], {"ADSL": frame}):
        with pytest.raises(DefinitionError, match="as_dataset"):
            write_define(study, datasets, tmp_path, created=None)


def test_the_pilots_datasets_pass_but_for_a_flag_that_is_n(reference):
    def read(name):
        return pyreadstat.read_xport(reference / f"cdisc-pilot/adam/{name}.xpt")[0]

    ADSL.validate(read("adsl"))
    schema.ADTTE.validate(read("adtte"))
    schema.ADQS.validate(read("adqscibc"))
    events = read("adae")
    assert sorted(failures(ADAE, events)["index"]) == list(events.index[events["TRTEMFL"] == "N"])


def test_a_time_in_utc_is_taken_as_it_reads():
    frame = frame_of("ADSL").assign(RANDDTM=pd.Timestamp("2020-01-01 23:30", tz="UTC"))
    assert ADSL.validate(frame).equals(frame)
    with pytest.warns(DataWarning, match="RANDDTM are in UTC"):
        assert set(as_dataset(frame).data["RANDDTM"]) == {pd.Timestamp("2020-01-01 23:30")}
