"""index.html in Chromium, opened from disk and used with the mouse."""

import json
import os
import shutil

import pytest

from adam.metadata import StudyInfo
from adamkit.trace.page import write_index
from tests.adamkit.trace.browser import Browser
from tests.adamkit.trace.conftest import MARKUP

SETS = """[...document.querySelectorAll('section:nth-child(%d) h3')].map((heading) => {
    let next = heading.nextElementSibling;
    while (next?.tagName === 'P') next = next.nextElementSibling;
    const rows = next?.tagName === 'DIV' ? [...next.querySelectorAll('tbody tr')] : [];
    return [heading.textContent.replace(/: [^:]*$/, ''), rows.map((row) => +row.cells[0].textContent.slice(1))];
})"""


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    if not program or os.name != "posix":
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("Chromium is not on PATH")
    browser = Browser(program, tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def page(chromium, small_build):
    chromium.call("Page.navigate", url="about:blank")
    chromium.wait("location.href === 'about:blank'")
    chromium.events.clear()
    chromium.open(small_build / "index.html")
    return chromium


def test_clicks_lead_from_a_cell_to_the_source_records(page, small_build):
    assert "hold subject-level data" in page.value("document.querySelector('header').innerText")
    assert not [url for url in page.requested() if url.endswith(".js")]
    page.click("a", "Table 3")
    page.click("#view td", "33.3")
    assert "mean = 33.33" in page.card(1) and "PARAMCD = 'PHDD'" in page.card(1)
    page.click("section td", "#")
    assert "Numerator: the observed days that are heavy: 1 ADTLFB record" in page.card(2)
    assert "Denominator: the observed days: 3 ADTLFB records" in page.card(2)
    page.click("section:nth-child(2) td", "#")
    assert "2 SU records" in page.card(3) and "BEER" in page.card(3) and "WINE" in page.card(3)
    page.click("section:nth-child(1) td", "33.3")
    assert "100 * NUMER / DENOM" in page.card(2)
    assert page.value("document.querySelectorAll('section').length") == 2
    assert not page.errors()
    loaded = {url.removeprefix(small_build.as_uri()) for url in page.requested()}
    files = {f"/trace/{name}.js" for name in ("contents", "output-t-3", "data-adtlfb", "data-su")}
    assert loaded - {"data:,"} == {"/index.html", *files}


def test_the_page_and_the_command_name_the_same_records(page, trace):
    def same(element, found):
        page.value(f"document.querySelectorAll('#view td')[{element}].click()")
        page.card(1)
        assert page.value(SETS % 1) == [[each.role, (each.rows + 1).tolist()] for each in found]

    page.click("a", "Table 2")
    page.wait("!!document.querySelector('#view td')")
    output = trace.output("t-2")
    for element, cell in enumerate(cell for cell in output.cells() if cell.row > 1):
        if cell.statistics:
            same(element, [part for n in cell.statistics for part in output.statistic(n).parts])
    for name in ("ADCE", "ADQS", "ADTTE", "ADTLFB"):
        page.click("a", "← Contents")
        page.click("a", name)
        table = trace.table(name)
        _, *names = page.wait("""document.querySelector('#view th')
            && [...document.querySelectorAll('#view th')].map((each) => each.textContent)""")
        for row in (0, table.content["records"] - 1):
            first = row * (len(names) + 1)
            same(first, trace.origins(table, row))
            for column, variable in enumerate(names, 1):
                same(first + column, trace.sources(table, row, variable))
    assert not page.errors()


def test_users_text_stays_text(page):
    assert MARKUP in page.value("document.title")
    page.click("a", f"Table 1: Age {MARKUP}")
    page.click("#view a", "← Contents")
    page.click("a", "Listing 1")
    page.click("#view td", MARKUP)
    assert page.card(1).count(MARKUP) >= 2
    assert page.value("document.images.length") == 0
    assert not page.errors()


def test_a_dataset_is_searched(page):
    page.click("a", "SU")
    page.click("#view input")
    page.call("Input.insertText", text="wine s1")
    page.wait("document.querySelectorAll('#view tbody tr').length === 1")
    assert page.value("document.querySelector('#view tbody td').textContent") == "#3"


def test_a_page_without_its_folder_says_what_is_missing(chromium, small_build, tmp_path):
    shutil.copy(small_build / "index.html", tmp_path)
    chromium.open(tmp_path / "index.html")
    chromium.click("a", "Table 1")
    assert "output-t-1.js is missing" in chromium.wait(
        "document.querySelector('.warning')?.innerText"
    )


def test_findings_are_listed_and_simulated_data_are_marked(tmp_path):
    finding = {
        "check": "39",
        "severity": "error",
        "dataset": "ADSL",
        "message": "A <b>",
        "count": 2,
    }
    findings = [finding | {"samples": [{"USUBJID": "<i>"}], "waiver": w} for w in (None, "Why")]
    (tmp_path / "adam").mkdir()
    (tmp_path / "adam" / "validation.json").write_text(json.dumps({"findings": findings}), "utf-8")
    adsl = {"name": "ADSL", "label": "", "adam": True, "records": 2}
    write_index(tmp_path, StudyInfo("S", "T", simulated=True), [], [adsl])
    text = (tmp_path / "index.html").read_text(encoding="utf-8")
    assert text.count('<a href="adam/validation.json">Check 39</a>') == 2
    assert "A &lt;b&gt;. Waived: Why" in text and "USUBJID=&lt;i&gt;" in text
    assert "SIMULATED DATA" in text
