"""The tutorial's tables were worked out by hand from its data."""

import csv
from pathlib import Path

import docx

from tests.manual.reader import PAGES

TUTORIAL = PAGES["docs/tutorial.md"]


def table_after(words):
    lines = TUTORIAL.split(words)[1].split("\n\n")[1].splitlines()
    header, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    return header, rows


def test_adsl_is_as_shown(tutorial_build):
    header, rows = table_after("some of its columns")
    with (tutorial_build / "adsl.csv").open(encoding="utf-8-sig", newline="") as file:
        assert [[record[name] for name in header] for record in csv.DictReader(file)] == rows


def test_the_table_is_as_shown(tutorial_build):
    _, rows = table_after("has these rows")
    table = docx.Document(tutorial_build / "out" / "tlf" / "t-14-1.docx").tables[0]
    printed = [[" ".join(cell.text.split()) for cell in row.cells] for row in table.rows]
    assert len(rows) == 3
    assert [row for row in rows if row not in printed] == []


def test_the_draft_is_built(tutorial_build):
    assert (tutorial_build / "drafted-out" / "tlf" / "t-14-1-2.docx").exists()


def test_the_dates_need_their_setting(adamkit, reader):
    study = Path("my-study/study.yaml")
    study.write_text(study.read_text("utf-8").replace("dates: day-first", ""), "utf-8")
    assert "day-first" in adamkit("build", "my-study", "--data", "raw", "--out", "out", expect=2)
