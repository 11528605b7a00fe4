import pandas as pd
import pytest
from pydantic import ValidationError

from adam import DataError, DataWarning
from adam.io import write
from adam.io.files import WRITABLE
from sdtm_maps import Source, load_domains
from tests.adam.io.helpers import make, moments, values

DM = "STUDYID,USUBJID,SITEID,AGE\nS,002,01,40\nS,001,02,\n"


def problems(load, *args, **files):
    with pytest.raises(DataError) as caught:
        load(*args, **files)
    return [str(problem) for problem in caught.value.problems]


def assert_each_has(found, expected):
    assert len(found) == len(expected), found
    for words in expected:
        assert any(words in problem for problem in found), (words, found)


def test_only_declared_domains_are_read_in_any_letter_case(tmp_path):
    (tmp_path / "Dm .CSV").write_text(DM.replace("USUBJID", " usubjid "), encoding="utf-8")
    (tmp_path / "lb.xpt").write_bytes(b"not read")
    write(make(name="AE", usubjid=["001"], AeSeq=[1]), tmp_path / "AE.xpt")
    told = []
    domains = load_domains(tmp_path, {"ae": Source(), "DM": Source()}, told.append)
    assert told == ["DM", "AE"]
    assert [path.name for path in domains.files] == ["Dm .CSV", "AE.xpt"]
    assert {name: dataset.keys for name, dataset in domains.datasets.items()} == {
        "AE": ("USUBJID", "AESEQ"),
        "DM": ("USUBJID",),
    }
    dm = domains.datasets["DM"]
    assert (values(dm, "SITEID"), values(dm, "AGE")) == (["02", "01"], [None, 40])


@pytest.mark.parametrize("extension", WRITABLE)
def test_every_format_and_row_order_gives_the_same_domain(tmp_path, extension):
    columns = {
        "USUBJID": ["001", "001", "002"],
        "LBSEQ": [2, 10, 1],
        "LBORRES": ["1.0", "NA", "007"],
        "LBSTRESN": [1, None, 0.1],
        "LBDTC": ["2021", "2021-01-05T10:00+02:00", "2021---15"],
        "BODY": ["1", "2", "3"],
    }
    shuffled = {name: column[::-1] for name, column in columns.items()}
    write(make(name="LB", **shuffled), tmp_path / f"lb{extension}")
    got, expected = load_domains(tmp_path, {"LB": Source()}).datasets["LB"], make(**columns)
    pd.testing.assert_frame_equal(got.data, expected.data, check_exact=True)
    assert got.variables == expected.variables


def test_a_typed_file_is_brought_to_sdtms_types(tmp_path):
    dataset = make(USUBJID=[1015], AESEQ=["1"], AESTDTC=moments("2021-01-05"), SCORE=[2.5])
    write(dataset, tmp_path / "ae.parquet")
    ae = load_domains(tmp_path, {"AE": Source()}).datasets["AE"]
    assert ae.data.iloc[0].tolist() == ["1015", 1, "2021-01-05", 2.5]


def test_all_problems_of_all_domains_come_at_once(load, tmp_path):
    (tmp_path / "vs.xpt").touch()
    (tmp_path / "qs.xls").touch()
    found = problems(
        load,
        {"AE": {"required": ["AETERM"]}} | {d: {} for d in ("DM", "EX", "VS", "QS", "LB")},
        dm=DM + "S,003,01,forty\n,004,01,1\n",
        ae="USUBJID,AESEQ,AETERMS,AESTDTC\n001,1,a,\n\n001,1,b,\n002,,c,2021-02-30\n009,1,d,\n",
        vs="",
        lb="USUBJID\n001\n",
    )
    assert_each_has(
        found,
        [
            "dm.csv, row 4: AGE is not a number: 'forty'",
            "dm.csv, row 5: STUDYID is missing",
            "ae.csv: There is no variable AETERM in AE",
            "ae.csv, rows 2, 4: Rows share their key, USUBJID + AESEQ: [USUBJID=001 AESEQ=1]",
            "ae.csv, row 5: AESEQ is missing",
            "ae.csv, row 5: AESTDTC of 002 is not a possible date: '2021-02-30'",
            "ae.csv, row 6: USUBJID is not in DM: '009'",
            "There is no file ex for EX",
            "VS has several files: vs.csv, vs.xpt",
            "QS is in qs.xls",
            "lb.csv: There is no variable LBSEQ in LB",
        ],
    )


def test_a_missing_folder_is_one_problem(tmp_path):
    with pytest.raises(DataError, match="folder cannot be read") as caught:
        load_domains(tmp_path / "nowhere", {"DM": Source(), "AE": Source()})
    assert len(caught.value.problems) == 1


def test_a_raw_export_becomes_a_domain(load, tmp_path):
    (tmp_path / "Raw").mkdir()
    (tmp_path / "Raw" / "People.csv").write_text(
        "who;male;weight;seen;note\n3;1;70,5;05JAN2021;NA\n3;1;70,5;05JAN2021;NA\n4;0;NA;.;x\n",
        encoding="utf-8",
    )
    source = {
        "file": "raw\\people",
        "missing": ["NA"],
        "duplicates": "drop",
        "rename": {"who": ["USUBJID", "SUBJID"], "male": "sex"},
        "constants": {"STUDYID": "S"},
        "recode": {"SEX": {0: "F", 1: "M"}},
        "types": {"weight": "float", "seen": "date"},
        "labels": {"sex": "Sex"},
    }
    with pytest.warns(DataWarning, match="Dropped 1 of the rows.*row 3"):
        dm = load({"DM": source})["DM"]
    assert {name: values(dm, name) for name in dm.variables} == {
        "USUBJID": ["3", "4"],
        "SUBJID": ["3", "4"],
        "SEX": ["M", "F"],
        "WEIGHT": [70.5, None],
        "SEEN": [pd.Timestamp("2021-01-05"), None],
        "NOTE": [None, "x"],
        "STUDYID": ["S", "S"],
    }
    assert dm.variables["SEX"].label == "Sex"


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"recode": {"X": {"a": "b", "b": "a"}}}, ["b", "a", None]),
        ({"recode": {"X": {"a": 1, "b": None, "": 9}}}, [1, None, 9]),
        ({"recode": {"X": {"a": "c"}}, "unlisted": "keep"}, ["c", "b", None]),
        ({"recode": {"X": {"a": 1}}, "unlisted": "keep"}, ["1", "b", None]),
    ],
)
def test_recodes(load, settings, expected):
    dm = load({"DM": settings}, dm="STUDYID,USUBJID,X\nS,1,a\nS,2,b\nS,3,\n")["DM"]
    assert values(dm, "X") == expected


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"recode": {"SITEID": {"01": "A"}}}, "row 3: SITEID has values that its `recode`"),
        ({"recode": {"SITE": {}}}, "`recode` names SITE, which DM lacks. Did you mean SITEID?"),
        ({"rename": {"AGEE": "X"}}, "`rename` names AGEE"),
        ({"rename": {"SITEID": "AGE"}}, "Two columns would be named AGE"),
        ({"constants": {"STUDYID": "X"}}, "Two columns would be named STUDYID"),
        ({"constants": {"X": 1.5}, "types": {"X": "integer"}}, "X is not a whole number"),
        ({"types": {"SITEID": "date"}}, "SITEID is not a complete date"),
        ({"keys": ["STUDYID"]}, "rows 2, 3: Rows share their key"),
    ],
)
def test_settings_that_do_not_fit_the_data(load, settings, message):
    assert_each_has(problems(load, {"DM": settings}, dm=DM), [message])


@pytest.mark.parametrize(
    "settings",
    [
        {"file": "../dm.csv"},
        {"encoding": "klingon"},
        {"types": {"AESTDTC": "date"}},
        {"rename": {"a": "X", "A": "Y"}},
        {"keys": []},
        {"keys": ["a", "A"]},
    ],
)
def test_settings_that_fit_no_data(settings):
    with pytest.raises(ValidationError):
        Source(**settings)


def test_spaces_around_a_value_are_kept_and_told(load):
    with pytest.warns(DataWarning, match="row 4: SITEID has spaces around values"):
        dm = load({"DM": {}}, dm=DM + 'S,003," 01",1\n')["DM"]
    assert values(dm, "SITEID")[-1] == " 01"


def test_visits_may_share_a_number_but_not_a_day(load):
    sv = "USUBJID,VISITNUM,SVSTDTC\n001,9.2,2021-09-22\n001,9.2,2021-06-22\n"
    assert values(load({"SV": {}}, sv=sv)["SV"], "SVSTDTC") == ["2021-06-22", "2021-09-22"]
    assert_each_has(problems(load, {"SV": {}}, sv=sv.replace("-09-", "-06-")), ["share their key"])


def test_a_domain_may_be_empty(load):
    supplement = "USUBJID,IDVAR,IDVARVAL,QNAM,QVAL\n"
    sources = {"DM": {}, "AE": {"supplemental": True}}
    ae = load(sources, dm=DM, ae="USUBJID,AESEQ,AESTDTC\n", suppae=supplement)["AE"]
    assert ae.data.shape == (0, 3)


def test_the_pilot_needs_no_mapping(reference):
    # Row counts are those of the reference folder's README.
    rows = {"DM": 306, "AE": 1191, "SV": 3559, "LB": 59580, "RELREC": 234, "TS": 33, "TV": 21}
    sources = {d: Source(supplemental=d in ("DM", "AE", "LB"), encoding="cp1252") for d in rows}
    datasets = load_domains(reference / "cdisc-pilot/sdtm", sources).datasets
    assert {name: len(dataset.data) for name, dataset in datasets.items()} == rows
    assert (datasets["AE"].data["AETRTEM"] == "Y").sum() == 1126
    assert datasets["LB"].data[["ENDPOINT", "LBTMSHI"]].count().sum() == 64403


def test_the_pilot_is_the_same_from_csv(reference, tmp_path):
    sources = {domain: Source() for domain in ("DM", "AE", "EX", "DS", "MH", "SC", "SV")}
    datasets = load_domains(reference / "cdisc-pilot/sdtm", sources).datasets
    for name, dataset in datasets.items():
        write(dataset, tmp_path / f"{name}.csv")
    for name, dataset in load_domains(tmp_path, sources).datasets.items():
        pd.testing.assert_frame_equal(dataset.data, datasets[name].data, check_exact=True)
