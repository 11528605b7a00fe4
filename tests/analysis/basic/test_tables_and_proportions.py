import math
from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

import analysis
from adam.errors import DataError, DefinitionError


@pytest.mark.parametrize(
    ("table", "p"),
    [  # R's fisher.test
        ([[3, 1, 4, 1], [5, 9, 2, 6], [5, 3, 5, 8]], 0.16014049205),
        ([[30, 41, 28, 35, 39, 33, 40, 31], [36, 38, 29, 45, 30, 33, 41, 35]], 0.86967768152),
        ([[1, 2, 1, 0], [3, 3, 6, 1], [10, 10, 14, 9], [6, 7, 12, 11]], 0.78268493897),
        ([[20, 0, 1], [0, 19, 2], [1, 1, 25]], 4.8194284085e-24),
        ([[78, 8, 0], [78, 6, 0], [74, 9, 1]], 0.679959426),
    ],
)
def test_fisher_agrees_with_r(table, p):
    assert analysis.fisher_exact(table).p == approx(p, rel=1e-9, abs=0)


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=2, max_size=4))
def test_fisher_equals_an_enumeration_in_whole_numbers(rows):
    sizes, (first, second) = [sum(row) for row in rows], zip(*rows, strict=True)
    assume(sum(first) and sum(second) and np.count_nonzero(sizes) > 1)

    def ways(column):
        return math.prod(map(math.comb, sizes, column))

    tables = [ways(c) for c in product(*(range(n + 1) for n in sizes)) if sum(c) == sum(first)]
    expected = Fraction(sum(count for count in tables if count <= ways(first)), sum(tables))
    assert analysis.fisher_exact(rows).p == approx(float(expected))


def test_a_table_too_large_to_enumerate_gets_no_p_value():
    test = analysis.fisher_exact(np.arange(400, 436).reshape(6, 6))
    assert math.isnan(test.p)
    assert "too large" in test.warnings[0]


@pytest.mark.parametrize("test", [analysis.fisher_exact, analysis.chi_square])
@pytest.mark.parametrize("table", [[[0, 10], [0, 12]], [[3, 4]], [[0, 0], [0, 0]]])
def test_one_row_or_column_gives_no_test(test, table):
    assert math.isnan(test(table).p)
    assert "no test" in test(table).warnings[0]


def test_blank_is_missing_and_trailing_blanks_do_not_count():
    data = pd.DataFrame({"TRT": ["A", "A ", "B", "B", "B"], "FL": ["Y", "N", "Y", "", None]})
    test = analysis.chi_square(data, "TRT", "FL")
    assert test.table.counts.tolist() == [[1, 1], [0, 1]]
    assert test.warnings[0] == "2 of 5 records were left out for a missing value of FL."
    assert "expected counts under 5" in test.warnings[1]


def test_bad_tables_are_refused():
    with pytest.raises(DataError, match="whole"):
        analysis.chi_square([[1, 2.5], [3, -1]])
    with pytest.raises(DefinitionError, match="Name the two variables"):
        analysis.chi_square(pd.DataFrame({"A": [1, 2], "B": [3, 4]}))
    with pytest.raises(DataError, match="same two outcomes"):
        analysis.mcnemar(np.ones((3, 3)))


def test_mcnemar_when_an_outcome_is_absent_on_one_occasion():
    pairs = pd.DataFrame({"ONE": ["Y"] * 6, "TWO": ["N"] * 4 + ["Y"] * 2})
    test = analysis.mcnemar(pairs, "ONE", "TWO")
    assert (test.statistic, test.exact_p) == approx((4, 2 / 2**4))  # by hand
    assert math.isnan(analysis.mcnemar(pairs.tail(2), "ONE", "TWO").p)


@pytest.mark.parametrize(
    ("method", "limits"),
    [
        ("exact", (0.25273674559, 0.36762192260)),  # R's binom.test
        ("wilson", (0.25528851988, 0.36620957698)),  # R's prop.test
        ("jeffreys", (0.25452193499, 0.36564749917)),  # R's qbeta
    ],
)
def test_limits_of_a_proportion(method, limits):
    result = analysis.proportion(81, 263, method=method)
    assert (result.lower, result.upper) == approx(limits)


@pytest.mark.parametrize(
    ("ours", "theirs"), [("wald", "normal"), ("agresti-coull", "agresti_coull")]
)
def test_limits_of_a_proportion_agree_with_statsmodels(ours, theirs):
    from statsmodels.stats.proportion import proportion_confint

    result = analysis.proportion(2, 29, method=ours)
    assert (result.lower, result.upper) == approx(proportion_confint(2, 29, method=theirs))


def test_no_events():
    none = analysis.proportion(0, 10)
    assert (none.lower, none.upper) == approx((0, 1 - 0.025**0.1))  # by hand
    assert math.isnan(analysis.proportion(0, 10, method="wald").upper)
    assert math.isnan(analysis.proportion(0, 0).estimate)
    both = analysis.compare_proportions([[0, 10], [0, 20]])
    assert np.isnan([both.risk_difference.upper, both.odds_ratio.estimate]).all()


@pytest.mark.parametrize(
    ("table", "method", "limits"),
    [  # the examples of Newcombe (1998), Statistics in Medicine 17:873
        ([[56, 14], [48, 32]], "wald", (0.0575, 0.3425)),
        ([[56, 14], [48, 32]], "wald-corrected", (0.0441, 0.3559)),
        ([[56, 14], [48, 32]], "newcombe", (0.0524, 0.3339)),
        ([[0, 10], [0, 20]], "newcombe", (-0.1611, 0.2775)),
        ([[56, 14], [48, 32]], "miettinen-nurminen", (0.0528, 0.3382)),
        ([[5, 51], [0, 29]], "miettinen-nurminen", (-0.0326, 0.1933)),
        ([[0, 10], [0, 20]], "miettinen-nurminen", (-0.1658, 0.2844)),
        ([[10, 0], [0, 20]], "miettinen-nurminen", (0.7156, 1.0)),
    ],
)
def test_limits_of_a_risk_difference(table, method, limits):
    result = analysis.compare_proportions(table, method=method).risk_difference
    assert (result.lower, result.upper) == approx(limits, abs=5e-5)


def test_groups_and_event_are_those_named():
    data = pd.DataFrame({"TRT": [*"AABBCC"], "FL": [*"NYNYNY"], "N": [3, 1, 1, 3, 5, 5]})
    options = {"event": "Y", "reference": "A", "count": "N"}
    result = analysis.compare_proportions(data, "TRT", "FL", level="B", **options)
    # By hand: the arcsines of the roots of 3/4 and 1/4 are 60 and 30 degrees.
    assert (result.odds_ratio.estimate, result.cohens_h) == approx((9, math.pi / 3))
    with pytest.raises(DefinitionError, match="Name the two"):
        analysis.compare_proportions(data, "TRT", "FL", **options)
    empty = analysis.compare_proportions(data[:0], "TRT", "FL", level="B", **options)
    assert "no usable records" in empty.warnings[0]


def test_exact_odds_ratio_with_an_empty_cell_is_one_sided():
    # By hand: the first cell is 0 with probability 1 / (1 + odds ratio), which is 0.05 at 19.
    ratio = analysis.compare_proportions([[0, 1], [1, 0]], exact_odds_ratio=True).odds_ratio
    assert (ratio.estimate, ratio.lower, ratio.upper) == approx((0, 0, 19))
