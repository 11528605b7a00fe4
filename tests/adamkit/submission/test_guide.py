"""Expected counts are worked by hand from the tiny study's three subjects and four records."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adamkit.submission.guide.conformance import conformance
from adamkit.submission.guide.diagram import arrange_columns, dependency_diagram
from adamkit.submission.guide.facts import output_list
from tests.adamkit.submission.reading import Guide
from tlf.word.prose import Text, TextTable, with_section_numbers


def test_the_guide_tells_of_sets_imputations_and_rulings(tiny):
    tiny.edit("2020-01-17", "2020-02", "data/vs.csv")
    tiny.edit("source: VSDTC}", "source: VSDTC, impute: day}\n        note: The plan is silent.")
    tiny.edit("- add_change:", "- add_change:\n        note: Section 5.1.")
    tiny.edit("    set: safety", "    set: safety\n    footnotes: [Age is at consent.]")
    tiny.edit(
        "sources:", "settings: {days: 3}\nrulings: {Weeks <&>: A week needs $days days.}\nsources:"
    )
    tiny.build()
    guide = Guide(tiny.out)
    ((label, rule, arm, sizes),) = guide.rows("Analysis Sets")
    assert (label, arm, sizes) == ("Safety Set", "TRT01P", "Placebo: 1\nActive: 1\nTotal: 2")
    assert "TRTSDT is not missing" in rule
    ((dataset, date, rule, count),) = guide.rows("Imputation and Derived Records")
    assert (dataset, date, count) == ("ADVS", "ADT\n(ADTF)", "1")
    assert "missing day" in rule
    assert guide.rows("Rulings on the Analysis Plan") == [["Weeks <&>", "A week needs 3 days."]]
    assert guide.rows("ADVS: Vital Signs")[1:] == [["ADT", "The plan is silent."]]
    assert guide.rows("Notes Stated by the Study") == [["Table 1", "Age is at consent."]]
    assert guide.rows("Dependencies") == [["ADSL", "DM", ""], ["ADVS", "VS", "ADSL"]]
    assert guide.rows("Source Data") == [["DM", "3", "ADSL"], ["VS", "4", "ADVS"]]
    software = json.loads((tiny.out / "manifest.json").read_text(encoding="utf-8"))["software"]
    assert {name: version for name, version, _ in guide.rows("Software")} == software
    assert "SIMULATED" not in guide.header

    marked = [
        title for title in guide.sections if "To be written by the author" in guide.text(title)
    ]
    assert "Design" in marked and "Software" not in marked
    note = next(item.text for item in guide.sections[""] if item.text.startswith("DRAFT"))
    assert [line.split(maxsplit=1)[1] for line in note.splitlines()[1:]] == marked
    # The rulings refer to these by number.
    contents = guide.text("")
    assert "5.2\tDescriptions" in contents and "8.3\tNotes Stated by the Study" in contents


def test_the_guide_says_what_was_not_made_and_why(tiny):
    tiny.edit(
        "sources:", "left_out: [{reason: No pulse., datasets: [ADVS], outputs: [t-9]}]\nsources:"
    )
    tiny.edit("flag: SAFFL}", "flag: SAFFL}\n  unused: {label: Unused, flag: NOFL}")
    tiny.edit("flag: SAFFL}", "flag: SAFEFL}")
    tiny.build("--only", "adam", "--cutoff", "2020-06-30")
    guide = Guide(tiny.out)
    left_out, passed_over = guide.rows("What Was Left Out")
    assert left_out == ["ADVS (Vital Signs)\nTable 9", "No pulse."]
    assert passed_over[0] == "Table 1" and "partial build" in passed_over[1]
    ((label, _, _, sizes),) = guide.rows("Analysis Sets")
    assert label == "Safety Set" and sizes.startswith("Not counted.") and "SAFEFL" in sizes
    assert "Data cut-off 2020-06-30" in guide.header


def test_a_waiver_of_the_study_reaches_the_guide(tiny):
    tiny.edit("sources:", "waivers: [{check: 15, reason: The plan has a Day 0.}]\nsources:")
    tiny.edit("      - add_study_day:", "      - add_variable: {name: ADY, value: ADT - TRTSDT}")
    tiny.build("--only", "adam")
    guide = Guide(tiny.out)
    ((dataset, variables, _, count),) = guide.rows("Findings")
    assert (dataset, variables, count) == ("ADVS", "ADY", "1")
    _, check, reason, *_ = guide.text("Findings").splitlines()
    assert check.startswith("Check 15: ") and reason == "Waived. The plan has a Day 0."


def test_findings_are_given_with_their_waivers_and_without_their_records(tmp_path):
    finding = {
        "dataset": "ADVS",
        "variables": ["CHG"],
        "samples": [{"USUBJID": "T-001"}],
        "count": 2,
    }
    report = {
        "summary": {"errors": 0, "warnings": 1, "waived": 1},
        "checks": [
            {"id": "39", "title": "CHG", "rules": "C-223", "status": "waived", "unchecked": []},
            {"id": "21", "title": "Terms", "rules": "", "status": "warned", "unchecked": []},
            {
                "id": "23",
                "title": "In DM",
                "rules": "C-53",
                "status": "not run",
                "unchecked": ["No DM."],
            },
        ],
        "findings": [
            finding
            | {"check": "39", "severity": "error", "message": "Not equal", "waiver": "Rounded."},
            finding
            | {"check": "21", "severity": "warning", "message": "A new term", "waiver": None},
        ],
        "unused_waivers": [{"check": "15", "dataset": "*", "reason": "Day 0."}],
    }
    (file := tmp_path / "validation.json").write_text(json.dumps(report), encoding="utf-8")
    items = [item for _, item in with_section_numbers([conformance(file)])]
    assert [row for item in items if isinstance(item, TextTable) for row in item.rows] == [
        ("With a warning", 1),
        ("With a waived finding", 1),
        ("Not run", 1),
        ("23", "In DM", "No DM."),
        ("ADVS", "CHG", "Error: Not equal", 2),
        ("ADVS", "CHG", "Warning: A new term", 2),
        ("15", "*", "Day 0."),
    ]
    assert items[items.index(Text("Check 39: CHG (C-223)", "Caption")) + 1] == "Waived. Rounded."
    assert items[items.index(Text("Check 21: Terms", "Caption")) + 1].style == "ToWrite"


def test_the_pilots_guide_has_the_published_set_sizes(pilot_build):
    """Table 14-1.01 of the study report."""
    sizes = {row[0]: row[3].splitlines() for row in Guide(pilot_build).rows("Analysis Sets")}
    assert [line.split(": ")[1] for line in sizes["Efficacy Population"]] == [
        "79",
        "81",
        "74",
        "234",
    ]


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        ("1 2 4 5 6 8", "Tables 1, 2, 4 to 6, 8"),
        ("14-3.08 14-3.09 14-3.10 14-4.11", "Tables 14-3.08 to 14-3.10, 14-4.11"),
        ("5A 5B 5C", "Tables 5A, 5B, 5C"),
    ],
)
def test_consecutive_outputs_are_a_range(numbers, text):
    names = [*(f"Table {number}" for number in numbers.split()), "Figure 1"]
    assert output_list(names) == f"{text}; Figure 1"


@st.composite
def studies(draw):
    needs = {"ADSL": []}
    for number in range(draw(st.integers(0, 7))):
        needs[f"AD{number}"] = sorted({"ADSL", *draw(st.sets(st.sampled_from(list(needs))))})
    return needs


def reached(start, pairs):
    return {far for near, far in pairs if near == start for far in (far, *reached(far, pairs))}


@given(studies())
def test_arrows_lead_to_just_the_datasets_that_depend_on_one(needs):
    _, edges = arrange_columns(needs)
    stated = {(each, name) for name, read in needs.items() for each in read}
    drawn = {(start[0], end[0]) for start, end in edges if start[0] != end[0]}
    assert all(end[1] == start[1] + 1 for start, end in edges)
    assert all(reached(name, drawn) == reached(name, stated) for name in needs)


def test_a_large_diagram_fits_the_page():
    chain = {f"AD{n}": [f"AD{n - 1}" if n else "ADSL"] for n in range(6)}
    needs = {"ADSL": [], **chain, **{f"ADX{n}": ["ADSL"] for n in range(40)}}
    picture = dependency_diagram(needs, {name: ["DM"] for name in needs})
    assert picture.width <= 6.26 and picture.height <= 7.51
