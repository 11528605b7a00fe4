import json
import re
from dataclasses import replace

import openpyxl
import pytest

from tests.adam.schema.test_schema import add, declare, drop, put
from tests.adamkit.validate.study import ADAM, DEFINE, SDTM, statuses, write, write_study

ADVS = ADAM["ADVS"]
WRONG = {"ADVS": put(ADVS, 1, CHG=20)}


@pytest.fixture
def adam(tmp_path):
    return write_study(tmp_path) / "adam"


@pytest.fixture
def validate(adamkit, adam):
    def run(*options, expect=0):
        file = adam.parent / "report.json"
        text = adamkit("validate", adam, "--json", file, "--force", *options, expect=expect)
        return json.loads(file.read_bytes()) | {"text": text}

    return run


def having(report, status):
    return [check for check, found in statuses(report).items() if found == status]


def test_a_clean_folder_is_clean_even_if_strict(validate, adam):
    report = validate("--sdtm", adam.parent / "sdtm", "--strict")
    assert list(statuses(report))[:72] == [str(n) for n in range(1, 73)]
    assert set(statuses(report).values()) == {"passed", "not applicable"}
    assert {"14", "54"} <= set(having(report, "not applicable"))  # no *DTM, no TREMxxFL
    assert {"9", "10", "22", "23", "24", "35", "39", "51"} <= set(having(report, "passed"))


def test_checks_that_lack_their_input_do_not_pass(validate, adam):
    (adam / "define.xml").unlink()
    report = validate()
    assert having(report, "not run") == ["7", "10", "23", "24", "51", *map(str, range(55, 73))]
    assert having(report, "incomplete") == ["46"]
    assert "55-72: There is no define.xml." in report["text"]
    validate("--strict", expect=1)


def test_a_rule_that_lacks_a_variable_does_not_pass(validate, adam):
    write(adam, {"ADVS": declare(add(drop(ADVS, "BASE"), ADY="0"), "ADY", type="text")})
    found = statuses(validate(expect=1))
    assert (found["39"], found["40"], found["15"]) == ("not run", "not run", "not run")


def test_a_finding_in_all_three_forms(validate, adam):
    write(adam, {"ADVS": put(WRONG["ADVS"], 1, TRTP="=1+1\x1b")})
    report = validate("--excel", adam.parent / "report.xlsx", expect=1)
    finding = report["findings"][0]
    assert (finding["check"], finding["severity"], finding["count"]) == ("39", "error", 1)
    assert finding["samples"][0].items() >= {"USUBJID": "a", "CHG": "20", "AVAL": "60"}.items()
    assert "error    ADVS: CHG is not AVAL - BASE on 1 record." in report["text"]
    assert "TRTP==1+1<U+001B>" in report["text"]
    book = openpyxl.load_workbook(adam.parent / "report.xlsx")
    assert book["Checks"]["D40"].value == "failed"
    assert [cell.value for cell in book["Findings"][2]][:4] == [1, "39", "error", "ADVS"]
    assert "CHG=20" in book["Samples"]["F2"].value


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".parquet", ".json"])
def test_other_formats_raise_no_false_alarm(adamkit, tmp_path, suffix):
    write(tmp_path / "adam", ADAM, suffix)
    text = adamkit("validate", tmp_path / "adam", "--sdtm", write(tmp_path / "sdtm", SDTM, suffix))
    assert "0 errors, 0 warnings" in text
    assert ("lacks labels" in text) == (suffix in (".csv", ".xlsx"))


def test_a_split_domain_is_one(validate, adam):
    sdtm, vs = adam.parent / "sdtm", SDTM["VS"]
    (sdtm / "vs.xpt").unlink()
    parts = {"VSA": vs.data[:2], "VSB": vs.data[2:]}
    write(sdtm, {n: replace(vs, name=n, data=d.reset_index(drop=True)) for n, d in parts.items()})
    assert statuses(validate("--sdtm", sdtm))["10"] == "passed"


def test_a_damaged_or_misnamed_file_is_a_finding(validate, adam):
    (adam / "adae.xpt").write_bytes((adam / "adae.xpt").read_bytes()[:-7])
    (adam / "adtte.xpt").rename(adam / "adtime.xpt")
    report = validate(expect=1)
    assert "cut short" in report["text"]
    assert "adtime.xpt holds ADTTE" in report["text"]
    assert (statuses(report)["50"], statuses(report)["11"]) == ("not run", "incomplete")


def test_define_2_0_is_a_finding_and_is_still_checked(validate, adam):
    old = DEFINE.replace("def/v2.1", "def/v2.0").replace('"2.1.0"', '"2.0.0"')
    old = re.sub(r'(?s)(<ItemGroupDef )(.*?)<def:Class Name=("[^"]*")(/>|>.*?</def:Class>)', r"\1def:Class=\3 \2", old)  # fmt: skip
    (adam / "define.xml").write_text(old.replace(">Age<", ">Years<", 1), encoding="utf-8")
    report = validate(expect=1)
    assert having(report, "failed") == ["55", "69"]
    assert "Define-XML 2.0, not 2.1" in report["text"]
    assert [each["kind"] for each in report["datasets"]] == ["ADSL", "AE", "TTE", "BDS"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "not well-formed"),
        (DEFINE[:900], "not well-formed"),
        ("<html/>", "not Define-XML"),
        (
            DEFINE.replace("<ODM ", '<!DOCTYPE ODM [<!ENTITY x SYSTEM "OWN">]><ODM ').replace(
                ">Age<", ">&x;<"
            ),
            "DOCTYPE",
        ),
    ],
    ids=["empty", "cut", "html", "entity"],
)
def test_an_unusable_define_is_a_finding(validate, adam, text, words):
    (own := adam / "own.txt").write_text("private words", encoding="utf-8")
    (adam / "define.xml").write_text(text.replace("OWN", own.as_uri()), encoding="utf-8")
    report = validate(expect=1)
    assert words in report["text"]
    assert "private words" not in str(report)
    assert statuses(report)["56"] == "not run"


def test_bad_usage(adamkit, adam, tmp_path):
    assert "no such folder" in adamkit("validate", tmp_path / "none", expect=2)
    assert "no dataset here" in adamkit("validate", tmp_path, expect=2)
    assert "no dataset here" in adamkit("validate", adam, "--sdtm", tmp_path, expect=2)
    assert "must end in .json" in adamkit("validate", adam, "--json", adam / "adsl.xpt", expect=2)
    (tmp_path / "old.xlsx").touch()
    assert "--force" in adamkit("validate", adam, "--excel", tmp_path / "old.xlsx", expect=2)


@pytest.mark.parametrize(
    ("scope", "waived"),
    [
        ("check: 39", True),
        ("check: 39, dataset: ad*, variables: C*, at_most: 2", True),
        ("check: 40", False),
        ("check: 39, dataset: ADLB", False),
        ("check: 39, variables: PCHG", False),
        ("check: 39, at_most: 1", False),
    ],
)
def test_a_waiver_covers_what_it_names_and_is_reported_otherwise(validate, adam, scope, waived):
    write(adam, {"ADVS": put(WRONG["ADVS"], 3, CHG=1)})
    (adam / "waivers.yaml").write_text(f"waivers: [{{{scope}, reason: Agreed}}]", encoding="utf-8")
    report = validate(expect=0 if waived else 1)
    assert report["findings"][0]["waiver"] == ("Agreed" if waived else None)
    assert statuses(report)["39"] == ("waived" if waived else "failed")
    assert ("matches no finding" in report["text"]) == bool(report["unused_waivers"]) != waived
    validate("--no-waivers", expect=1)


@pytest.mark.parametrize(
    ("waiver", "words"),
    [
        ("check: 39", "`reason` is required"),
        ("check: 39, reason: ' '", "needs a reason"),
        ("check: 73, reason: Agreed", "no check 73"),
    ],
)
def test_a_waiver_needs_a_check_and_a_reason(adamkit, adam, waiver, words):
    (file := adam.parent / "w.yaml").write_text(f"waivers:\n- {{{waiver}}}", encoding="utf-8")
    message = adamkit("validate", adam, "--waivers", file, expect=2)
    assert "w.yaml, line 2" in message
    assert words in message


@pytest.mark.parametrize("name", ["adam-spec.xlsx", "adam_specification.xlsx"])
def test_a_specification_is_not_a_dataset(validate, adam, name):
    before = statuses(validate())
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Variables")):
        sheet.append(["Dataset", "Label"])
    book.save(adam / name)
    report = validate()
    assert statuses(report) == before
    assert f"{name} was not read: {name[:-5].upper()} cannot name a dataset." in report["notes"]


def test_a_dataset_under_an_illegal_name_is_still_checked(validate, adam):
    (adam / "adlb-final.csv").write_text("USUBJID,AVAL\na,1\n", encoding="utf-8")
    assert statuses(validate(expect=1))["2"] == "failed"


def test_a_dataset_in_a_foreign_format_is_not_passed_over(validate, adam):
    for name in ("adlb.sas7bdat.gz", "advs.rds", "adrg.pdf"):
        (adam / name).write_bytes(b"x")
    report = validate()
    assert [(each["dataset"], each["severity"]) for each in report["findings"]] == [
        ("ADLB", "warning")
    ]
    assert statuses(report)["39"] == "incomplete"


def test_a_check_with_no_value_to_look_at_does_not_pass(validate, adam):
    assert statuses(validate())["39"] == "passed"
    write(adam, {"ADVS": add(ADVS, CHG=None)})
    assert statuses(validate())["39"] == "not applicable"
    write(adam, {name: replace(each, data=each.data[:0]) for name, each in ADAM.items()})
    report = validate()
    assert [statuses(report)[check] for check in ("22", "35", "6")] == [
        "not run",
        "not applicable",
        "passed",
    ]
    assert "ADVS has no records, so only its metadata were checked." in report["notes"]


def test_a_dataset_of_unknown_structure_leaves_its_checks_open(validate, adam):
    (adam / "define.xml").unlink()
    (adam / "adlb.csv").write_text("STUDYID,USUBJID,CHG\nS,a,1\n", encoding="utf-8")
    report = validate()
    assert [statuses(report)[check] for check in ("5", "39")] == ["incomplete", "incomplete"]
    assert "show the dataset's structure (ADLB)" in report["text"]


def test_a_datetime_in_utc_is_a_datetime(validate, adam):
    for name in ("define.xml", "adsl.xpt"):
        (adam / name).unlink()
    first_dose = ADAM["ADSL"].data["TRTSDT"].dt.tz_localize("UTC")
    ADAM["ADSL"].data.assign(TRTSDTM=first_dose).to_parquet(adam / "adsl.parquet")
    assert statuses(validate())["14"] == "passed"
