"""Tests chosen by the data, further layouts and wide listings, on the ten-subject trial."""

from dataclasses import replace

import pytest
from pydantic import ValidationError
from scipy import stats

from adam import AdamkitError
from tests.analysis.planned.trial import dataset, datasets
from tests.tlf.outputs.test_outputs import CONTEXT, read
from tests.tlf.reading import make_word, page_text, tables
from tlf.outputs.settings import Report

MARKS = "formats: {test_marks: {t_test: (t), wilcoxon: (w), fisher: (f), chi_square: (c)}}"
SKEWED = [1, 2, 3, 4, 5, 6, 7, 90, 8, 9]


@pytest.fixture
def make(tmp_path):
    def made(text, report=CONTEXT.report, others=None, **adsl):
        context = replace(CONTEXT, datasets=datasets(**adsl) | (others or {}), report=report)
        return make_word(read(text), context, tmp_path).path

    return made


def body(path):
    return tables(path)[0][1]


@pytest.mark.parametrize("same_test", [False, True])
def test_skewness_chooses_the_test_of_a_row_or_of_the_table(make, same_test):
    choice = "test: t_test, if_skewed: wilcoxon, show: {}"
    text = f"""
        arms: [A, B]
        same_test: {same_test}
        {MARKS}
        analyses: [summary: {{of: AGE, {choice}}}, summary: {{of: DOSE, {choice}}}]
    """
    ages = [10, 20, 30, 40], [30, 40, 50, 60]
    ranked, pooled = stats.mannwhitneyu(*ages, method="asymptotic"), stats.ttest_ind(*ages)
    doses = stats.mannwhitneyu(SKEWED[:4], SKEWED[4:8], method="asymptotic")
    assert [row[-1] for row in body(make(text, DOSE=SKEWED))] == [
        f"{ranked.pvalue:.3f} (w)" if same_test else f"{pooled.pvalue:.3f} (t)",
        f"{doses.pvalue:.3f} (w)",
    ]


def test_two_occupied_categories_get_the_exact_test(make):
    choice = "test: chi_square, if_binary: fisher, show: {}"
    text = f"""
        arms: [A, B]
        {MARKS}
        analyses: [counts: {{of: SEX, {choice}}}, counts: {{of: SITE, {choice}}}]
    """
    assert [row[-1] for row in body(make(text, SITE=list("xxyzyzzzxx")))] == [
        f"{stats.fisher_exact([[1, 2], [3, 1]]).pvalue:.3f} (f)",
        f"{stats.chi2_contingency([[2, 1, 1], [0, 1, 3]]).pvalue:.3f} (c)",
    ]


def test_the_scale_stands_under_the_total(make):
    text = "{arms: [A, B], total: true, analyses: [summary: {of: AGE, scale: [0, 99]}]}"
    assert body(make(text))[-1] == ["Scale", "", "", "0, 99"]


@pytest.mark.parametrize(
    ("way", "expected"),
    [
        ("at_most", ["1 (25.0)", "1 (25.0)", "4 (100.0)"]),
        ("at_least", ["4 (100.0)", *["3 (75.0)"] * 2]),
    ],
)
def test_counts_accumulate_either_way(make, way, expected):
    show = "{'': '{cumulative} ({cumulative_percent})'}"
    counts = f"{{of: LAST, label: '', categories: [1, 2, 3], cumulative: {way}, show: {show}}}"
    path = make(f"{{arms: A, analyses: [counts: {counts}]}}", LAST=[1] + [3] * 9)
    assert [row[1] for row in body(path)] == expected


def test_an_analysis_may_have_its_own_set_and_hide_empty_rows(make):
    path = make("""
        arms: C
        sizes: false
        analyses:
          - subjects: {label: All, show: {"": "{count}"}}
          - counts: {of: SEX, set: safety, hide_zeros: true, labels: {Female: Women}}
    """)
    assert tables(path) == [
        ([["", "Arm C"]], [["All", "2"], ["Sex", ""], ["n", "1"], ["Women", "1 (100.0%)"]])
    ]


def test_never_and_ever_share_out_the_subjects(make):
    path = make("""
        arms: [A, B]
        dataset: ADQS
        analyses:
          - subjects: {label: Never, never: AVAL > 25}
          - subjects:
              label: Ever
              having: AVAL > 25
              against: A
              effect_sizes: true
              beside: {OR: "{odds_ratio}", 95% CI | Lower: "{odds_ratio_lower}",
                       95% CI | Upper: "{odds_ratio_upper}"}
    """)
    ((header, rows),) = tables(path)
    assert header == [
        ["", "", "", "", "95% CI"],
        ["", "A\n(N=4)", "B\n(N=4)", "OR", "Lower", "Upper"],
    ]
    # Week 10 is 10, 21, 32, 13 in A and 24, 35, 16, 27 in B: the odds are 1/3 and 1.
    assert [row[:4] for row in rows] == [
        ["Never", "3 (75.0%)", "2 (50.0%)", ""],
        ["Ever", "1 (25.0%)", "2 (50.0%)", "3.000"],
    ]


def test_each_worst_grade_is_found_separately(make):
    events = datasets()["ADAE"].data.assign(REL=["Y", "N", "N", "N", "N", "N"])
    text = """
        arms: A
        dataset: ADAE
        across: category
        sizes: false
        stub: [Class, Term]
        analyses:
          - subjects: {terms: [AEBODSYS, AEDECOD], overall: "", subtotal: All, worst: [AESEV, REL],
                       show: {"": "{count}"}}
    """
    text = text.replace("across: category", "across: [arm, category]")
    ((header, rows),) = tables(make(text, others={"ADAE": dataset("ADAE", events)}))
    assert header[1:] == [["", "", "MILD", "SEVERE"], ["Class", "Term", "N", "Y", "N", "Y"]]
    assert rows == [
        ["SKIN", "All", "0", "0", "0", "1"],
        ["", "ITCH", "1", "0", "0", "0"],
        ["", "RASH", "0", "0", "0", "1"],  # a mild related rash and a severe unrelated one
    ]


def test_only_the_terms_named_are_tested(make):
    subjects = "{terms: [AEBODSYS, AEDECOD], test: fisher, tested_terms: AEBODSYS}"
    rows = body(make(f"{{arms: [A, B], dataset: ADAE, analyses: [subjects: {subjects}]}}"))
    assert [row[0] for row in rows if row[-1]] == ["Any", "HEART", "SKIN"]


def test_variables_are_borrowed_from_a_dataset_of_subjects(make):
    lender = dataset("ADBL", {"USUBJID": ["02", "01"], "GOAL": [5, 1]})
    text = "{arms: A, variables_from: ADBL, analyses: [summary: {of: GOAL}]}"
    assert body(make(text, others={"ADBL": lender}))[1:3] == [
        ["n", "2"],
        ["Mean (SD)", "3.0 (2.83)"],
    ]


def test_a_borrowed_subgroup_never_takes_the_whole_set_as_its_denominator(make):
    others = {"ADBL": dataset("ADBL", {"USUBJID": ["01", "02"], "GOAL": ["Cut", "Quit"]})}
    text = "{arms: A, variables_from: ADBL, where: GOAL is not missing, analyses: [subjects: %s]}"
    with pytest.raises(AdamkitError, match="Percentages by GOAL need the size of each subgroup"):
        make(text % "{by: GOAL}", others=others)
    rows = body(make(text % "{by: GOAL, denominator: observed}", others=others))
    assert rows[-1] == ["Quit", "1 (100.0%)"]


def test_a_wide_listing_has_a_column_for_each_visit_and_loses_no_value(make):
    path = make("""
        listing: 1
        dataset: ADQS
        where: USUBJID in ('01', '02')
        rows: USUBJID
        columns:
          - {of: USUBJID}
          - {of: AVAL, where: AVISITN = 2}
          - {of: AVAL, where: AVISITN = 10 and AVAL > 20, missing: none}
          - {text: "{AVISIT}: {AVAL}"}
    """)
    assert body(path) == [
        ["01", "2", "none", "Week 2: 2\nWeek 10: 10"],
        ["02", "5", "21", "Week 2: 5\nWeek 10: 21"],
    ]


def test_parts_share_columns_and_may_list_every_subject(make):
    text = """
        listing: 1
        arms: C
        columns: [of: USUBJID]
        parts:
          - {title: Births, columns: [{of: SEX, labels: {F: W}}, of: BRTHDTC]}
          - title: Events
            dataset: ADAE
            allow_empty: true
            every_subject: true
            columns: [of: AGE, {of: AEDECOD, missing: None reported}]
          - {title: Severe, dataset: ADAE, allow_empty: true, columns: [of: AEDECOD]}
    """
    path = make(text, Report(dates="mm/dd/yyyy"), BRTHDTC=["1950-03"] * 9 + ["1961---15T10:30"])
    assert [rows for _, rows in tables(path)] == [
        [["09", "W", "03/--/1950"], ["10", "W", "--/15/1961 10:30"]],
        [["09", "70", "None reported"], ["10", "", "None reported"]],
    ]
    assert "Severe: no records." in page_text(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("analyses: [summary: {of: AGE, scale: [0, 60]}]", "outside its scale of 0 to 60.*09"),
        ("analyses: [summary: {of: AGE, if_skewed: wilcoxon}]", "needs test"),
        ("analyses: [counts: {of: SEX, if_binary: fisher}]", "needs test"),
        ("analyses: [counts: {of: SEX, set: safty}]", "Did you mean safety"),
        ("analyses: [subjects: {tested_terms: SEX}]", "not one of the terms"),
        ("{variables_from: ADQS, analyses: [summary: {of: AVAL}]}", "several records of a subject"),
        ("analyses: [subjects: {per: 100}]", "needs exposure"),
        ("analyses: [subjects: {exposure: AGE, denominator: observed}]", "over the whole set"),
        ("{dataset: ADAE, analyses: [subjects: {exposure: AGE, by: AESEV}]}", "only ADSL gives"),
        ("analyses: [summary: {of: AGE, fallback: [not_fitted: {set: safety}]}]", "name another"),
        ("analyses: [count_model: {model: AGE ~ TRT01P, effects: {TRT01P: Arm}}]", "effects"),
        ("{listing: 1, total: true, columns: [of: AGE]}", "total"),
        ("listing: 1", "needs columns"),
        ("{listing: 1, columns: [label: Age]}", "names its variable"),
        ("{listing: 1, columns: [text: '{AEG}']}", "AEG"),
        ("{listing: 1, columns: [{of: AGE, where: AGE > 1}]}", "what makes a row"),
        ("{listing: 1, rows: SEX, columns: [{of: AGE, where: SEX = 'f'}]}", "SEX is never 'f'"),
    ],
)
def test_a_mistake_is_explained(make, text, message):
    with pytest.raises((AdamkitError, ValidationError), match=message):
        make(text)
