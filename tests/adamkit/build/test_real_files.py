"""Whole builds from files as people save them, and study files beyond their limits."""

import openpyxl
import pyreadstat
import pytest
from lxml import etree

from adam import DefinitionError
from adam.io import read
from adamkit.study.documents import MAX_BYTES
from adamkit.study.expansion import read_study
from adamkit.study.loading import load_study
from tests.tiny import DM, STUDY, VS

TITLED = STUDY.replace("A tiny trial", "Étude ± 5 µg")


def test_untidy_files_give_the_same_datasets_as_clean_ones(tiny):
    def datasets():
        return {name: raw for name, raw in tiny.files().items() if name.endswith(".xpt")}

    tiny.build("--only", "adam")
    clean, data = datasets(), tiny.root / "data"
    (data / "dm.csv").unlink()
    (data / "vs.csv").unlink()
    header, rest = DM.replace("2020-01-10", "10JAN2020").replace(",", ";").split("\n", 1)
    text = f"Subjects\n\n{header.lower().replace(';', ' ; ')}\n\n{rest}".replace("\n", "\r\n")
    (data / " Dm .CSV").write_bytes(text.encode("utf-16"))
    book = openpyxl.Workbook()
    book.active.append(["Vital signs"])
    for line in VS.splitlines():
        *cells, day = line.split(",")
        # Excel counts 2020-01-01 as day 43831.
        book.active.append([*cells, day if day == "VSDTC" else 43830 + int(day[-2:])])
    book.save(data / "VS.xlsx")
    assert "set `dates` to excel" in tiny.build("--only", "adam", expect=2)
    study = TITLED.replace("  VS:\n", "  VS: {dates: excel}\n").replace("\n", "\r\n")
    (tiny.root / "study.yaml").write_bytes(study.encode("cp1252"))
    told = tiny.build("--only", "adam")
    assert len(clean) == 2
    assert datasets() == clean
    assert "study.yaml is not UTF-8 and was read as Windows-1252" in told
    assert "Étude ± 5 µg" in (tiny.out / "adam" / "define.xml").read_text("utf-8")


def test_dtc_variables_stay_iso_text_in_the_output(tiny):
    tiny.edit("where: ARM is not missing", "where: ARM is not missing\n    keep: [RFSTDTC]")
    tiny.edit("2020-01-10", "2020-01-10T23:30-05:00", "data/dm.csv")
    tiny.edit("2020-01-11", "2020---11", "data/dm.csv")
    tiny.build("--only", "adam")
    adsl = read(tiny.out / "adam" / "adsl.xpt").data
    assert adsl["RFSTDTC"].tolist() == ["2020-01-10T23:30-05:00", "2020---11"]
    assert str(adsl["TRTSDT"][0].date()) == "2020-01-10"  # in UTC it is the 11th


def test_the_width_of_a_value_counts_its_bytes(tiny):
    tiny.edit("Pulse", "Pulse ±5", "data/vs.csv")  # 8 characters, 9 bytes
    tiny.build("--only", "adam")
    data, about = pyreadstat.read_xport(tiny.out / "adam" / "advs.xpt")
    assert (set(data["PARAM"]), about.variable_storage_width["PARAM"]) == ({"Pulse ±5"}, 9)
    define = etree.parse(tiny.out / "adam" / "define.xml")
    assert define.find(".//{*}ItemDef[@Name='PARAM']").get("Length") == "9"


def test_a_build_tells_how_many_special_missing_values_it_read(tiny):
    tiny.edit(",66,", ",.A,", "data/vs.csv")
    tiny.edit(",70,", ",.Z,", "data/vs.csv")
    assert "2 special missing values" in tiny.build("--only", "adam")
    assert read(tiny.out / "adam" / "advs.xpt").data["AVAL"].isna().tolist() == [False, True, True]


def test_a_label_of_40_characters_and_88_bytes_is_refused(tiny):
    label = "頭" * 24 + "x" * 16
    tiny.edit("label: Vital Signs", f"label: {label}")
    assert "88 bytes" in tiny.refused()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("study.yaml", STUDY.replace("A tiny", "Проба").encode("cp1251"), "line 2.*not UTF-8"),
        ("study.yaml", TITLED.encode() + b"# \xe9\n", "not UTF-8"),
        ("study.yaml", STUDY.replace("format: ", "format:\xa0").encode(), "no-break space"),
        ("study.yaml", STUDY.replace("  DM:", "\tDM:").encode(), "line 7.*not tabs"),
        ("study.yaml", STUDY.replace("DM:", r'DM: {file: "raw\dm"}').encode(), "backslash"),
        ("study.yaml.txt", STUDY.encode(), r"Rename study\.yaml\.txt"),
        ("study.yaml", b"#" * (MAX_BYTES + 1), "may have 5,000,000 bytes"),
    ],
    ids=["cyrillic", "mixed", "no-break", "tab", "backslash", "notepad", "size"],
)
def test_a_study_file_that_cannot_be_read_names_the_cause(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(DefinitionError, match=message):
        load_study(tmp_path)


LISTS = ", ".join(f"{name}: $ten" for name in "abcdefghi")
ALIASES = "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 10}]\n" for n in range(9))


@pytest.mark.parametrize(
    "text",
    [
        f"settings: {{ten: {list(range(10))}}}\nrows: [{{for_each: {{{LISTS}}}, x: 1}}]",
        f"a0: &a0 x\n{ALIASES}",
    ],
    ids=["for_each", "aliases"],
)
def test_a_billion_values_are_refused(tmp_path, text):
    (tmp_path / "study.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(DefinitionError, match="grows past 2,000,000 values"):
        read_study(tmp_path / "study.yaml")
