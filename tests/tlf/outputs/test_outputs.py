"""From an output's YAML to its files. Numbers are worked by hand from the ten-subject trial."""

import io
import pickle
from dataclasses import replace
from datetime import datetime

import docx
import pandas as pd
import pytest
from matplotlib.image import imread
from pydantic import TypeAdapter, ValidationError
from ruamel.yaml import YAML

from adam import AdamkitError
from adam.metadata import StudyInfo
from adam.results import CSV_HEADER, as_csv
from tests.analysis.planned.trial import ARMS, SETS, dataset, datasets
from tests.tlf.reading import make_word, page_text, tables
from tlf.outputs.making import Context, check_output
from tlf.outputs.settings import OutputEntry, Report

CONTEXT = Context(StudyInfo("S1", "Trial"), ARMS, SETS, Report(), datasets(), datetime(2020, 1, 1))
SIMULATED = replace(CONTEXT, study=StudyInfo("S1", "Trial", simulated=True))
OUTPUT = TypeAdapter(OutputEntry)
AGES = "analyses: [summary: {of: AGE}]"
SURVIVAL = "{figure: 1, dataset: ADTTE, analyses: [kaplan_meier: {}], plot: {survival: {}}}"


def read(text):
    given = YAML(typ="safe").load(text)
    number = {} if {"table", "listing", "figure"} & given.keys() else {"table": 1}
    return OUTPUT.validate_python({**number, "title": "T", "set": "all", **given})


@pytest.fixture
def make(tmp_path):
    return lambda text, context=CONTEXT: make_word(read(text), context, tmp_path)


def test_arms_run_across_by_default(make):
    made = make("""
        arms: [B, A]
        total: true
        analyses:
          - summary: {of: AGE, test: t_test}
          - counts: {of: SEX}
          - subjects: {label: Any event, dataset: ADAE}
    """)
    ((header, body),) = tables(made.path)
    assert header == [["", "B\n(N=4)", "A\n(N=4)", "Total\n(N=8)", "p-value"]]
    assert body == [
        ["Age", "", "", "", "0.071"],  # t = 2.191 on 6 degrees of freedom
        ["n", "4", "4", "8", ""],
        ["Mean (SD)", "45.0 (12.91)", "25.0 (12.91)", "35.0 (16.04)", ""],
        ["Median", "45.0", "25.0", "35.0", ""],
        ["Min, Max", "30, 60", "10, 40", "10, 60", ""],
        ["Sex", "", "", "", ""],
        ["n", "4", "3", "7", ""],
        ["Male", "3 (75.0%)", "1 (33.3%)", "4 (57.1%)", ""],
        ["Female", "1 (25.0%)", "2 (66.7%)", "3 (42.9%)", ""],
        ["Unknown", "0", "0", "0", ""],
        ["Missing", "0", "1", "1", ""],
        ["Any event", "2 (50.0%)", "1 (25.0%)", "3 (37.5%)", ""],
    ]
    assert "Source: ADSL, ADAE." in page_text(made.path)


def test_a_percentage_that_floating_point_puts_under_a_half_rounds_up(make):
    # 51 of 80 is 63.75%, but 51 / 80 * 100 is 63.74999999999999.
    columns = {"USUBJID": map(str, range(80)), "TRT01P": "A", "DONE": ["Y"] * 51 + ["N"] * 29}
    made = make(
        "{arms: [A], analyses: [counts: {of: DONE}, subjects: {label: Done, having: DONE = 'Y'}]}",
        replace(CONTEXT, datasets={"ADSL": dataset("ADSL", columns)}),
    )
    ((_, body),) = tables(made.path)
    assert body[-3:] == [["N", "29 (36.3%)"], ["Y", "51 (63.8%)"], ["Done", "51 (63.8%)"]]


def test_statistics_run_across_under_their_arms(make):
    made = make("""
        arms: [A, B]
        dataset: ADQS
        across: [arm, statistic]
        stub: Visit
        analyses: [summary: {of: AVAL, by: AVISIT, show: {n: "{n}", Mean: "{mean}"}}]
    """)
    assert tables(made.path) == [
        (
            [["", "A\n(N=4)", "B\n(N=4)"], ["Visit", "n", "Mean", "n", "Mean"]],
            [["Week 2", "4", "5.0", "4", "9.5"], ["Week 10", "4", "19.0", "4", "25.5"]],
        )
    ]


def test_analyses_share_visits_in_order_whichever_comes_first(make):
    made = make("""
        arms: A
        dataset: ADQS
        across: analysis
        down: arm
        analyses:
          - summary: {label: Late, of: AVAL, by: AVISIT, where: AVISITN > 2, show: {"": "{min}"}}
          - summary: {label: All, of: AVAL, by: AVISIT, show: {"": "{max}"}}
    """)
    assert tables(made.path)[0] == (
        [["", "Late", "All"]],
        [["A (N=4)", "", ""], ["Week 2", "", "8"], ["Week 10", "10", "32"]],
    )


def test_categories_run_across_in_a_shift_table(make):
    made = make("{arms: [B, C], across: category, analyses: [counts: {of: SEX, label: ''}]}")
    assert tables(made.path)[0] == (
        [["", "n", "Male", "Female", "Unknown"]],
        [
            ["B (N=4)", "4", "3 (75.0%)", "1 (25.0%)", "0"],
            ["Arm C (N=2)", "2", "0", "2 (100.0%)", "0"],
        ],
    )


PARTS = """
    arms: [A, B]
    analyses: [ancova: {%s}]
    parts:
      - {title: Tests, across: statistic, show: {F: "{f}"}}
      - {title: Means, across: statistic, show: {Mean: "{lsmean}", Difference: "{diff}"}}
"""


def test_parts_show_one_model_twice(make):
    tests, means = tables(make(PARTS % "model: AGE ~ TRT01P").path)
    assert tests[1] == [["Trt01P", "4.80"]]
    assert means == (
        [["", "Mean", "Difference"]],
        [["A (N=4)", "25.0", ""], ["B (N=4)", "45.0", "20.0"]],
    )


@pytest.mark.parametrize(
    ("fallback", "cell"),
    [("ancova: {model: AGE ~ TRT01P}", "35.0"), ("summary: {of: AGE}", "35.0 (7.07)")],
)
def test_a_fallback_keeps_the_selection_and_is_footnoted(make, fallback, cell):
    model = f"model: AGE ~ TRT01P + USUBJID, where: AGE > 25, fallback: [{fallback}]"
    made = make(PARTS % model)
    assert any(cell in row for _, body in tables(made.path) for row in body)
    assert "The planned fallback is shown" in page_text(made.path)


def test_the_conditions_of_output_and_analysis_both_apply(make):
    made = make("{where: AGE < 25 or AGE > 55, analyses: [subjects: {where: SEX = 'F'}]}")
    counts = made.results[made.results["statistic"] == "count"]
    assert counts["value"].tolist() == [1, 1, 1]
    assert set(counts["selection"]) == {"(AGE < 25 or AGE > 55) and SEX = 'F'"}


def test_a_warning_names_its_row(make):
    made = make("analyses: [counts: {of: SEX, test: chi_square}]")
    assert "Sex: 100% of the cells have expected counts under 5" in page_text(made.path)


def test_each_cell_names_the_results_that_it_prints(make):
    made = make(AGES)
    (grid,) = made.document.body
    results = made.results.set_index("result")
    assert results.index.is_unique
    behind = results.loc[list(grid.rows[2].cells[2].results)]
    assert behind[["arm", "statistic"]].to_numpy().tolist() == [["B", "mean"], ["B", "sd"]]
    assert results.loc[grid.header[0][3].results[0], "value"] == 2


def test_a_listing_sorts_decodes_and_pages(make):
    days = pd.to_datetime(["2021-03-04"] * 9 + [None])
    context = replace(
        CONTEXT, datasets=datasets(TRTSDT=days, BMI=[2.675] * 10), report=Report(dates="mm/dd/yyyy")
    )
    listing = """
        listing: "16.2"
        arms: [B, C]
        where: USUBJID in ('07', '08', '10')
        pages: TRT01P
        sort: SEX
        columns:
          - {of: [SEX, AGE]}
          - {of: TRTSDT, under: At start}
          - {of: BMI, decimals: 2, under: At start}
    """
    made = make(listing, context)
    assert made.path.name == "l-16-2.docx"
    heads = [["", "At start"], ["Sex / Age", "Trtsdt", "Bmi"]]
    rest = ["03/04/2021", "2.68"]
    assert tables(made.path) == [
        ([["Trt01P: B"], *heads], [["Male / 50", *rest], ["Female / 60", *rest]]),
        ([["Trt01P: C"], *heads], [["Female / –", "", "2.68"]]),
    ]
    assert [row.record for grid in made.document.body for row in grid.rows] == [6, 7, 9]


@pytest.mark.parametrize(
    "body", ["listing: 1, columns: [of: AGE]", "analyses: [counts: {of: AGE, by: SEX}]"]
)
def test_an_output_that_may_be_empty_says_that_it_is(make, body):
    made = make(f"{{where: AGE > 99, allow_empty: true, {body}}}")
    assert "No records meet" in page_text(made.path)


def test_a_figure_is_reproducible_and_marked_when_simulated(make):
    def pink(made):
        red, green, blue = imread(io.BytesIO(made.document.body[0].png))[..., :3].T
        return ((red - green > 0.1) & (abs(green - blue) < 0.01)).sum()

    real = make(SURVIVAL)
    first = real.path.read_bytes()
    assert len(docx.Document(real.path).inline_shapes) == 1
    assert tables(real.path)[0][1][0] == ["Subjects with an event", "3 (75.0%)", "0", "0"]
    assert make(SURVIVAL).path.read_bytes() == first
    assert pink(real) < 100 < 5000 < pink(make(SURVIVAL, SIMULATED))


def test_a_line_plot_draws_the_results_named(make):
    made = make("""
        figure: 2
        dataset: ADQS
        analyses: [summary: {of: AVAL, by: AVISIT, show: {}}]
        plot: {lines: {limits: [min, max]}}
    """)
    (picture,) = made.document.body
    drawn = made.results[made.results["result"].isin(picture.results)]
    assert drawn["statistic"].value_counts().to_dict() == {"mean": 6, "min": 6, "max": 6}


def test_results_keep_every_digit_and_tasks_survive_pickling(tmp_path):
    output, context = pickle.loads(pickle.dumps((read(f"{{total: true, {AGES}}}"), SIMULATED)))
    lines = as_csv(make_word(output, context, tmp_path).statistics, simulated=True)
    table = pd.read_csv(io.StringIO(CSV_HEADER + lines))
    mean = table[(table["arm"] == "Total") & (table["statistic"] == "mean")]
    assert mean["value"].item() == pytest.approx(350 / 9, rel=1e-15)
    assert set(table["simulated"]) == {"Y"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{{table: 14.10, {AGES}}}", "in quotes"),
        (f"{{table: ../x, {AGES}}}", "cannot name a file"),
        ("analyses: [{summary: {of: AGE}, counts: {of: SEX}}]", "exactly one of"),
        ("analyses: [summary: {of: AGE, against: A}]", "there is no test"),
        ("analyses: [ancova: {model: AGE ~ log(X)}]", "only function is C"),
        (f"{{set: safty, {AGES}}}", "Did you mean safety"),
        (f"{{pooled: {{X: [A, D]}}, {AGES}}}", "D is not among the arms"),
        (f"{{pooled: {{A: [A, B]}}, {AGES}}}", "Two groups are named A"),
        (f"{{dataset: ADLS, {AGES}}}", "Did you mean ADSL"),
        (f"{{across: arms, {AGES}}}", "Did you mean arm"),
        ("analyses: [summary: {of: AGE, show: {Mean: '{maen}'}}]", "Did you mean mean"),
        ("analyses: [ancova: {model: AGE ~ TRT01P, show: {X: '{lsmean} {p}'}}]", "separate lines"),
        ("analyses: [subjects: {}, subjects: {having: AGE > 1}]", "Two results fall in"),
        ("analyses: [summary: {of: X}, counts: {of: Y}]", r"(?s)analysis 1 .*analysis 2 "),
        (f"{{figure: 1, plot: {{survival: {{}}}}, {AGES}}}", "no analysis gives"),
    ],
)
def test_a_mistake_is_explained_and_writes_nothing(make, tmp_path, text, message):
    with pytest.raises((AdamkitError, ValidationError), match=message):
        make(text)
    assert not list(tmp_path.iterdir())


def test_two_outputs_cannot_share_a_file():
    first, second = (read(f"{{table: '{number}', {AGES}}}") for number in ("1.1", "1-1"))
    (problem,) = check_output(second, ARMS, SETS, ["ADSL"], earlier=[first])
    assert "t-1-1.docx" in problem.cause
