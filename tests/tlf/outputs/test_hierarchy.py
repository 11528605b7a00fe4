"""Testing hierarchies and residual checks, on the ten-subject trial.

Ages are 10, 20, 30, 40 in A; 30, 40, 50, 60 in B; and 70 in C.
"""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError
from scipy import stats

from adam import AdamkitError
from adam.results import Level
from analysis.planned.core.hierarchy import FixedSequence
from analysis.planned.core.statistics import Statistics
from tests.tlf.outputs.test_outputs import CONTEXT, read
from tests.tlf.reading import make_word, page_text, tables

STEPS = "steps: [[C, A], [A, B], [C, B]]"


@pytest.fixture
def make(tmp_path):
    return lambda text: make_word(read(text), CONTEXT, tmp_path)


def values(made, statistic):
    return made.results.query("statistic == @statistic")["value"].tolist()


def test_steps_after_the_first_failure_are_estimated_and_not_tested(make):
    made = make(f"""
        across: statistic
        analyses:
          - ancova:
              model: AGE ~ TRT01P
              fixed_sequence: {{{STEPS}}}
              show: {{Difference: "{{diff}}", p-value: "{{p}}"}}
    """)
    # The error variance is 1000 / 6. On 6 degrees of freedom, t = 45 / 14.43 and -20 / 9.129.
    assert tables(made.path)[0][1] == [
        ["Step 1: Arm C vs. A", "45.0", "0.021"],
        ["Step 2: A vs. B", "-20.0", "0.071"],
        ["Step 3: Arm C vs. B", "25.0", "not tested"],
    ]
    last = made.results.query("statistic == 'p'").iloc[-1]
    assert (last["arm"], last["reference"], last["level"]) == ("C", "B", "step = 3")
    assert last.isna()["value"] and "step 2 was not significant" in last["method"]
    assert "two-sided 5% level" in page_text(made.path)


def test_the_level_is_the_hierarchys_own(make):
    keys = f"model: AGE ~ TRT01P, fixed_sequence: {{{STEPS}, alpha: 0.1}}"
    # t = 25 / 14.43 = 1.732
    assert values(make(f"analyses: [ancova: {{{keys}}}]"), "p")[2] == pytest.approx(0.134, abs=5e-4)


@given(st.lists(st.sampled_from([0.0, 0.05, 0.0501, float("nan"), None]), min_size=6, max_size=6))
def test_each_group_stops_by_itself_at_a_large_or_missing_p(p_values):
    order = FixedSequence(steps=[("B", "A"), ("C", "A"), ("C", "B")])
    findings, expected = [], []
    for group, own in enumerate((p_values[:3], p_values[3:])):
        for place, (p, pair) in enumerate(zip(own, order.steps, strict=True)):
            if p is not None:
                arms = (Level("arm", "T", name, name) for name in pair)
                findings.append(Statistics({"p": p}, "", (Level("by", "G", group, ""),), *arms))
                expected.append(any(each not in (0.0, 0.05) for each in own[:place]))
    assert [found.test == "not_tested" for found in order.applied(findings)] == expected


@pytest.mark.parametrize(
    ("analysis", "message"),
    [
        ("summary: {of: AGE, fixed_sequence: {steps: [[A, B]]}}", "give a test"),
        (
            "summary: {of: AGE, test: welch, against: A, fixed_sequence: {steps: [[A, B]]}}",
            "not ag",
        ),
        ("summary: {of: AGE, test: welch, fixed_sequence: {steps: [[A, B], [B, A]]}}", "Step 2"),
        ("summary: {of: AGE, test: welch, fixed_sequence: {steps: [[A, D]]}}", "D, which is no"),
        ("residuals: {model: AGE ~ TRT01P, against: A}", "no test"),
        ("correlations: {of: AGE, candidates: AGE}", "its own only candidate"),
    ],
)
def test_mistakes_are_named(make, analysis, message):
    with pytest.raises((AdamkitError, ValidationError), match=message):
        make(f"analyses: [{analysis}]")


def test_normal_residuals_need_no_rank_test(make):
    made = make("""
        arms: [A, B]
        analyses: [residuals: {model: AGE ~ TRT01P, if_not_normal: wilcoxon}]
    """)
    expected = stats.shapiro([-15, -5, 5, 15] * 2).pvalue
    assert values(made, "normality_p") == pytest.approx([expected])
    assert values(made, "variance_p") == pytest.approx([1])  # both arms have the same residuals
    assert values(made, "outliers") == [0] and not values(made, "p")
    assert "no rank test ran" in page_text(made.path)


def test_rank_tests_follow_a_failed_check(make):
    made = make("""
        arms: [A, B]
        analyses: [residuals: {model: AGE ~ TRT01P, if_not_normal: wilcoxon, not_normal_below: 0.5}]
    """)
    test = stats.mannwhitneyu([30, 40, 50, 60], [10, 20, 30, 40], method="asymptotic")
    assert values(made, "location_shift") == [20]
    assert values(made, "p") == pytest.approx([test.pvalue])


def test_the_plot_draws_each_residual(make):
    figure = "{figure: 1, arms: [A, B], plot: {residuals: {}}, analyses: [residuals: {%s}]}"
    made = make(figure % "model: AGE ~ TRT01P, points: true, show: {}")
    # Each has the variance 1000 / 6 * (1 - 1 / 4) = 125.
    expected = [value / 125**0.5 for value in (-15, -15, -5, -5, 5, 5, 15, 15)]
    assert values(made, "studentized") == pytest.approx(expected)
    assert len(set(made.document.body[0].results)) == 3 * 8
    with pytest.raises(AdamkitError, match="points: true"):
        make(figure % "model: AGE ~ TRT01P")


def test_a_reference_arms_count_shares_the_row_of_the_others(make):
    made = make("""
        arms: [A, B]
        analyses:
          - subjects:
              {label: Men, having: SEX = 'M', test: fisher, against: A, show: {n: "{count}", p: "{p}"}}
    """)
    assert ["n", "1", "3"] in tables(made.path)[0][1]
