"""Accrual, shares of what was expected, plots of subjects, shading and narratives.

Expected values are worked by hand from the ten-subject trial.
"""

from dataclasses import replace

import docx
import pandas as pd
import pytest
from pydantic import ValidationError

from adam import AdamkitError
from tests.analysis.planned.trial import datasets
from tests.tlf.outputs.test_outputs import CONTEXT, read
from tests.tlf.reading import make_word, tables
from tlf.plots.core import canvas


@pytest.fixture
def make(tmp_path):
    def made(text, **adsl):
        context = replace(CONTEXT, datasets=datasets(SUBJID=list("abcdefghij"), **adsl))
        return make_word(read(text), context, tmp_path)

    return made


@pytest.fixture
def drawn(monkeypatch):
    """The axes of the figures made."""
    axes, png = [], canvas._png
    monkeypatch.setattr(canvas, "_png", lambda figure: axes.extend(figure.axes) or png(figure))
    return axes


def values(made, statistic):
    return made.results.loc[made.results["statistic"] == statistic, "value"].tolist()


def test_accrual_counts_months_from_the_first_subject_of_all(make):
    days = ["2019-11-30"] * 4 + ["2019-12-01", "2019-12-31", "2020-02-01", "2020-02-02"]
    dates = pd.to_datetime([*days, None, None])
    made = make("{arms: B, analyses: [accrual: {target: 6, months: 3}]}", RANDDT=dates)
    assert values(made, "cumulative") == [0, 0, 2, 2, 4, 0, 2, 4, 6]
    assert made.document.footnotes[0].startswith("Month 1 is 2019-11.")
    with pytest.raises(AdamkitError, match="needs calendar dates"):
        make("analyses: [accrual: {of: AGE}]")


def test_sums_weigh_subjects_by_what_was_expected_of_them(make):
    amounts = {"DONE": [1, 1, 1, 7] + [0] * 6, "DUE": [1, 1, 1, 17] + [0] * 6}
    made = make("analyses: [sums: {of: DONE, out_of: DUE}]", **amounts)
    assert tables(made.path)[0][1] == [["Percent of expected", "50.0", "NE", "NE"]]
    made = make("{arms: A, analyses: [sums: {of: [DONE, DUE], out_of: [DUE, DUE]}]}", **amounts)
    assert values(made, "percent") == [75]
    with pytest.raises(AdamkitError, match="needs both AGE and DUE or neither"):
        make("analyses: [sums: {of: AGE, out_of: DUE}]", **amounts)


def test_records_are_counted_and_summarised_only_on_request(make):
    events = "{arms: A, dataset: ADAE, analyses: [counts: {of: AESEV, each: record}]}"
    assert values(make(events), "count") == [2, 1]
    with pytest.raises(AdamkitError, match="one record per subject"):
        make(events.replace("record", "subject"))
    scores = "{arms: C, dataset: ADQS, analyses: [summary: {of: AVAL, each: record}]}"
    assert values(make(scores), "mean") == [(14 + 38 + 11 + 19) / 4]
    for text in (
        events.replace("each", "test: fisher, each"),
        scores.replace("each", "test: anova, each"),
    ):
        with pytest.raises(ValidationError, match="no test"):
            read(text)


def test_counting_no_records_of_a_variable_with_no_codelist_gives_n_alone(make):
    made = make("{arms: C, dataset: ADAE, allow_empty: true, analyses: [counts: {of: AEDECOD}]}")
    assert tables(made.path)[0][1][-1] == ["n", "0"]


def test_a_box_spans_the_quartiles(make, drawn):
    make("{figure: 1, arms: [A, B], analyses: [summary: {of: AGE}], plot: {boxes: {}}}")
    assert [(box.get_y(), box.get_height()) for box in drawn[0].patches] == [(15, 20), (35, 20)]
    assert drawn[0].collections[0].get_segments()[0][:, 1].tolist() == [10, 40]


def test_subjects_are_drawn_at_their_days(make, drawn):
    figure = (
        "{figure: 1, arms: C, dataset: ADQS, analyses: [courses: {day: AVISITN, %s}], plot: %s}"
    )
    make(figure % ("", "{trajectories: {}}"))
    lines = [line.get_xydata().tolist() for line in drawn.pop().lines]
    assert lines == [[[2, 14], [10, 38]], [[2, 11], [10, 19]]]

    make(figure % ("of: AVISIT", "{timelines: {}}"))
    assert [label.get_text() for label in drawn[0].get_yticklabels()] == ["i", "j"]
    marks = [line.get_xydata().tolist() for line in drawn.pop().lines]
    assert marks == [[[2, 0], [2, 1]], [[10, 0], [10, 1]]]

    make(figure % ("until: AVAL", "{timelines: {}}"))
    spans = [span[:, 0].tolist() for span in drawn[0].collections[0].get_segments()]
    assert spans == [[2, 15], [10, 39], [2, 12], [10, 20]]
    with pytest.raises(AdamkitError, match="needs one courses analysis"):
        make("{figure: 1, analyses: [summary: {of: AGE}], plot: {timelines: {}}}")


def test_a_cell_is_shaded_by_the_records_that_it_prints(make):
    made = make("""
        table: 7
        arms: C
        dataset: ADQS
        rows: USUBJID
        shade: {grey: USUBJID = '10'}
        columns:
          - {of: USUBJID}
          - {of: AVAL, where: AVISITN = 2, shade: {yellow: AVAL > 12, red: AVAL > 30}}
          - {of: AVAL, where: AVISITN = 10, shade: {yellow: AVAL > 12, red: AVAL > 30}}
    """)
    assert (made.path.name, made.document.name) == ("t-7.docx", "Table 7")
    rows = docx.Document(made.path).tables[0]._tbl.tr_lst[1:]
    fills = [["".join(cell.xpath(".//w:shd/@w:fill")) for cell in row.tc_lst] for row in rows]
    assert fills == [["", "FFF3A0", "F28B82"], ["D9D9D9", "D9D9D9", "FFF3A0"]]


def test_a_narrative_leaves_out_the_sentences_that_lack_a_value(make):
    sentences = '["{USUBJID} is {SEX}.", "She is {AGE}.", "No more is known."]'
    made = make(f"{{listing: 1, arms: C, columns: [{{label: Story, sentences: {sentences}}}]}}")
    assert tables(made.path)[0][1] == [
        ["09 is Female. She is 70. No more is known."],
        ["10 is Female. No more is known."],
    ]
