import textwrap
import zipfile
from datetime import datetime

import docx
import pytest
from docx.enum.section import WD_ORIENT
from docx.oxml.ns import qn
from hypothesis import given
from hypothesis import strategies as st

from adam import DefinitionError
from adam.metadata import StudyInfo
from tests.tlf.reading import page_text, pages, tables
from tlf.layout.document import Cell, Document, Grid, Page, Row
from tlf.word import Chapter, write_report, write_word

STUDY = StudyInfo("S1", "A trial of <b> & c")
CREATED = datetime(2020, 2, 3)


def document(rows, name="Table 1", **others):
    width = len(rows[0].cells)
    grid = Grid(((Cell("Head"),) * width,), tuple(rows), (False, *[True] * (width - 1)))
    return Document(name, "Title", (grid,), **others)


def row(*texts, **others):
    return Row(tuple(map(Cell, texts)), **others)


def write(path, made, study=STUDY, **page):
    write_word(made, path, study=study, page=Page(**page), created=CREATED)
    return path


def test_the_page_has_all_that_a_report_needs(tmp_path):
    made = document([row("a", "1")], subtitles=("Safety",), footnotes=("Note",), source="Source")
    path = write(tmp_path / "t.docx", made, paper="a4")
    read = docx.Document(path)
    (section,) = read.sections
    assert (section.orientation, round(section.page_width.mm)) == (WD_ORIENT.LANDSCAPE, 297)
    assert [(p.style.name, p.text) for p in read.paragraphs] == [
        ("Heading 1", "Table 1: Title"),
        ("Subtitle", "Safety"),
        ("Table Note", "Note"),
    ]
    for header in (section.first_page_header, section.header):
        codes = [code.text.strip() for code in header._element.iter(qn("w:instrText"))]
        assert codes == ["PAGE", "NUMPAGES"]
        assert header.paragraphs[1].text == "A trial of <b> & c"
    assert section.header.paragraphs[2].text == "Table 1: Title (continued)"
    assert section.footer.paragraphs[0].text == "Source"
    assert tables(path) == [([["Head", "Head"]], [["a", "1"]])]
    assert "SIMULATED" not in page_text(path)


def report(documents, folder, study=STUDY):
    common, chapters = {"study": study, "page": Page(), "created": CREATED}, []
    for number, each in enumerate(documents):
        path = folder / f"{number}.docx"
        chapters.append(Chapter(path, each.caption, write_word(each, path, **common)))
    write_report(chapters, folder / "all.docx", **common)


def test_every_page_of_simulated_data_is_marked(tmp_path):
    made = [document([row("a", "1")], f"Table {number}") for number in (1, 2)]
    study = StudyInfo("S1", "Trial", simulated=True)
    report(made, tmp_path, study)
    sections = docx.Document(tmp_path / "all.docx").sections
    headers = [header for s in sections for header in (s.first_page_header, s.header)]
    assert len(headers) == 6
    assert all("SIMULATED DATA" in header.paragraphs[0].text for header in headers)


def test_the_contents_link_to_each_title(tmp_path):
    made = [document([row("a", "1")], f"Table {number}") for number in (1, 2)]
    report(made, tmp_path)
    body = docx.Document(tmp_path / "all.docx").element.body
    links = {link.get(qn("w:anchor")): link.text for link in body.iter(qn("w:hyperlink"))}
    marks = {m.get(qn("w:name")): m.getparent().text for m in body.iter(qn("w:bookmarkStart"))}
    assert links == marks
    assert list(links.values()) == ["Table 1: Title", "Table 2: Title"]


def test_the_bytes_hold_no_time_but_the_stated_one(tmp_path):
    first, second = (write(tmp_path / name, document([row("a", "1")])) for name in "ab")
    assert first.read_bytes() == second.read_bytes()
    assert {item.date_time[0] for item in zipfile.ZipFile(first).infolist()} == {1980}
    assert docx.Document(first).core_properties.created.date() == CREATED.date()


def test_decimal_points_line_up(tmp_path):
    # A digit of Times New Roman is half an em: 90 twips at 9 points. A hyphen is a third.
    texts = ["1.5", "12.25 (3.1)", "123", "-1.0"]
    path = write(tmp_path / "t.docx", document([row("a", text) for text in texts]))
    cells = docx.Document(path).tables[0].columns[1].cells[1:]
    indents = [cell.paragraphs[0].paragraph_format.left_indent.twips for cell in cells]
    assert [indents[0] - indent for indent in indents] == pytest.approx([0, 90, 180, 60], abs=1)


def test_a_long_table_of_wrapped_cells_breaks_only_between_rows(tmp_path):
    wrapped = "a long term that has to wrap " * 8
    rows = [
        row(wrapped, "1", heading=n % 20 == 0, starts_group=n % 20 == 0, indent=n % 20 > 0)
        for n in range(200)
    ]
    path = write(tmp_path / "t.docx", document(rows, footnotes=("Note",)))
    read = docx.Document(path)
    table, (section,) = read.tables[0], read.sections
    room = section.page_width - section.left_margin - section.right_margin
    assert sum(column.width for column in table.columns) == pytest.approx(room, rel=1e-3)
    body = [tr for each in read.tables for tr in each._tbl.tr_lst[1:]]
    assert all(tr.xpath("w:trPr/w:cantSplit") and not tr.xpath(".//w:trHeight") for tr in body)
    assert tables(path)[0][1] == [[wrapped, "1"]] * 200
    # Two lines of 9-point type take over 20 points, and a page has under 480 for its body.
    assert all(len(rows) < 24 for _, rows, _ in pages(path))
    assert not any(each._tbl.tr_lst[-1].xpath(".//w:keepNext") for each in read.tables[:-1])


@pytest.mark.parametrize("group", [2, 3, 5, 7])
def test_200_wrapped_rows_overflow_no_page_and_strand_no_heading(tmp_path, group):
    """Courier's letters are 0.6 em wide and its lines 1.13 em apart, so the test can wrap too."""
    rows = [
        row("a long term that has to wrap " * (1 + n * 7 % 13), "1", indent=1)
        if n % group
        else row(f"Heading {n}", "", heading=True, starts_group=True)
        for n in range(200)
    ]
    path = write(tmp_path / "t.docx", document(rows), font="Courier New", font_size=9)
    read = docx.Document(path)
    (section,) = read.sections
    room = section.page_height.pt - section.top_margin.pt - section.bottom_margin.pt
    letters = int(read.tables[0].columns[0].width.pt / (0.6 * 9))
    found = pages(path)
    assert [starts_page for _, _, starts_page in found[1:]] == [True] * (len(found) - 1)
    for header, body, _ in found:
        assert sum(len(textwrap.wrap(text, letters)) for text, _ in header + body) * 1.13 * 9 < room
        assert not body[-1][0].startswith("Heading")
    assert len(tables(path)[0][1]) == 200


def test_a_group_that_runs_over_a_page_repeats_its_headings(tmp_path):
    rows = [
        row("Pulse", "", heading=True, starts_group=True),
        row("Week 2", "7", heading=True, indent=1),
        *(row(f"Row {n}", "1", indent=2) for n in range(50)),
    ]
    (_, first, _), (_, second, breaks) = pages(write(tmp_path / "t.docx", document(rows)))
    assert breaks
    assert second[:2] == [["Pulse (continued)", ""], ["Week 2 (continued)", ""]]
    assert [label for label, _ in first[2:] + second[2:]] == [f"Row {n}" for n in range(50)]


def test_an_outer_label_is_printed_again_at_the_top_of_a_page(tmp_path):
    rows = tuple(row("" if n else "Skin", f"Term {n}", "1", outer=("Skin",)) for n in range(50))
    grid = Grid(((Cell("Head"),) * 3,), rows, (False, False, True), stub=1)
    path = write(tmp_path / "t.docx", Document("Table 1", "Title", (grid,)))
    assert [[cells[0] for cells in body[:2]] for _, body, _ in pages(path)] == [["Skin", ""]] * 2


def test_the_contents_hold_page_numbers_before_any_field_is_updated(tmp_path):
    # 50 rows of 12 points need a second page, and 50 entries a second page of contents.
    made = [document([row("a", "1")] * (50 if n == 2 else 1), f"Table {n}") for n in range(1, 51)]
    report(made, tmp_path)
    entries = [
        p for p in docx.Document(tmp_path / "all.docx").paragraphs if p.style.name == "toc 1"
    ]
    assert [int(entry.text.split("\t")[1]) for entry in entries] == [3, 4, *range(6, 54)]


def test_a_wide_table_shrinks_and_then_is_refused(tmp_path):
    path = write(tmp_path / "t.docx", document([row("a", *["100 (100.0%)"] * 11)]))
    assert 7 <= docx.Document(path).tables[0].cell(1, 1).paragraphs[0].runs[0].font.size.pt < 9
    with pytest.raises(DefinitionError, match="Show fewer columns"):
        write(tmp_path / "wide.docx", document([row("a", *["100 (100.0%)"] * 20)]))
    assert not (tmp_path / "wide.docx").exists()


@given(st.text(st.characters(exclude_categories=["Cs", "Cc", "Cn"], include_characters="\n")))
def test_text_stays_text(tmp_path_factory, text):
    text = f"</w:t>&{text}"
    path = write(tmp_path_factory.getbasetemp() / "text.docx", document([row(text, "1")]))
    assert tables(path)[0][1] == [[text, "1"]]


def test_a_control_character_stays_visible(tmp_path):
    path = write(tmp_path / "t.docx", document([row("a\x01b", "1")]))
    assert tables(path)[0][1][0][0] == "a␁b"
