import math
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import analysis
from adam.errors import DataError, DefinitionError

CARS = pd.DataFrame(  # the first rows of R's mtcars (Motor Trend, 1974)
    {
        "MPG": [21, 21, 22.8, 21.4, 18.7, 18.1, 14.3, 24.4, 22.8, 19.2, 17.8, 16.4],
        "HP": [110, 110, 93, 110, 175, 105, 245, 62, 95, 123, 123, 180],
        "CYL": [6, 6, 4, 6, 8, 6, 8, 4, 4, 6, 6, 8],
    }
)
small = st.lists(st.integers(-4, 4), min_size=1, max_size=6)


def groups(x, y):
    return pd.DataFrame({"V": np.r_[x, y], "G": ["A"] * len(x) + ["B"] * len(y)}), "V", "G"


@given(st.lists(st.tuples(st.sampled_from("ab"), st.none() | st.integers(-50, 50)), min_size=1))
def test_describe_agrees_with_pandas_and_numpy_in_any_order(rows):
    data = pd.DataFrame(rows, columns=["G", "V"]).astype({"V": float})
    table = analysis.describe(data, "V", "G")
    pd.testing.assert_frame_equal(table, analysis.describe(data[::-1], "V", "G"), check_exact=True)
    for row, (_, values) in zip(table.itertuples(), data.groupby("G")["V"], strict=True):
        assert (row.n, row.n_missing) == (values.count(), values.isna().sum())
        assert (row.mean, row.sd) == approx((values.mean(), values.std()), nan_ok=True)
        if row.n:
            assert row.q1 == np.percentile(values.dropna(), 25, method="averaged_inverted_cdf")
        if row.sd > 0:
            assert (row.skewness, row.kurtosis) == approx(
                (values.skew(), values.kurt()), nan_ok=True, abs=1e-9
            )


def test_describe_keeps_missing_groups_and_knows_a_constant():
    data = pd.DataFrame({"G": ["a"] * 4 + [None], "V": [0.1 + 0.2, 0.3, 0.3, 0.3, 7]})
    missing, constant = analysis.describe(data, "V", "G").itertuples()
    assert (missing.n, missing.mean, constant.sd) == (1, 7, 0)
    assert np.isnan([missing.sd, constant.skewness, constant.lower]).all()
    assert analysis.describe(data[:0], "V")["n"].tolist() == [0]
    assert analysis.describe(data[:0], "V", "G").empty


def test_bad_variables_are_explained():
    with pytest.raises(DefinitionError, match="Did you mean MPG"):
        analysis.describe(CARS, "MGP")
    with pytest.raises(DefinitionError, match="not numeric"):
        analysis.describe(CARS.astype(str), "MPG")
    with pytest.raises(DataError, match="infinite"):
        analysis.describe(CARS.assign(MPG=np.inf), "MPG")
    with pytest.raises(DefinitionError, match="levels 4, 6, 8"):
        analysis.t_test(CARS, "MPG", "CYL")


def test_t_test_of_two_of_three_groups_agrees_with_scipy():
    test = analysis.t_test(CARS, "MPG", "CYL", level=8, reference=4)
    theirs = stats.ttest_ind(*(CARS["MPG"][CARS["CYL"] == n] for n in (8, 4)), equal_var=False)
    assert (test.satterthwaite.statistic, test.satterthwaite.p) == approx(tuple(theirs))
    assert test.cohens_d == approx(theirs.statistic * math.sqrt(2 / 3))
    assert test.warnings == ()


@pytest.mark.parametrize(("x", "y"), [([], []), ([1, 2], []), ([1, 2], [np.nan]), ([3, 3], [3, 3])])
def test_empty_or_constant_groups_give_no_test(x, y):
    data = groups(x, y)
    tests = (
        analysis.t_test(*data).pooled,
        analysis.rank_sum_test(*data),
        analysis.kruskal_wallis(*data),
    )
    assert all(math.isnan(test.p) and test.warnings for test in tests)
    assert math.isnan(analysis.hodges_lehmann(*data).lower)


def test_rounding_error_is_not_variance():
    before = np.array([1e3, 2e4, 3e5, 7.0])
    data = pd.DataFrame({"BEFORE": before, "AFTER": before + 0.1})
    assert math.isnan(analysis.paired_t_test(data, "AFTER", "BEFORE").p)
    assert math.isnan(analysis.signed_rank_test(data, "AFTER", "AFTER").p)


@given(small, small)
def test_exact_rank_sum_equals_an_enumeration(x, y):
    assume(len({*x, *y}) > 1)
    centred = stats.rankdata(x + y) - (len(x + y) + 1) / 2
    sums = np.abs([sum(chosen) for chosen in combinations(centred, len(x))])
    test = analysis.rank_sum_test(*groups(x, y), exact=True)
    assert test.exact_p == approx((sums >= sums[0]).mean())


@given(small)
def test_exact_signed_rank_equals_an_enumeration(values):
    assume(x := [value for value in values if value])
    ranks = stats.rankdata(np.abs(x))
    sums = np.abs(np.array(list(product([-1, 1], repeat=len(x)))) @ ranks)
    test = analysis.signed_rank_test(pd.DataFrame({"V": values}), "V")
    assert test.p == approx((sums >= abs(np.sign(x) @ ranks)).mean())


@pytest.mark.parametrize("decimals", [0, 1, 9])
def test_hodges_lehmann_of_large_samples_is_the_median_difference(decimals):
    x, y = np.random.default_rng(1).normal([[1.3], [0]], 1, (2, 400)).round(decimals)
    shift = analysis.hodges_lehmann(*groups(x, y))
    assert shift.estimate == approx(np.median(np.subtract.outer(x, y)), abs=1e-12)


def test_kruskal_wallis_and_shapiro_wilk_agree_with_r():
    kruskal, shapiro = (
        analysis.kruskal_wallis(CARS, "MPG", "CYL"),
        analysis.shapiro_wilk(CARS, "HP"),
    )
    assert (kruskal.statistic, kruskal.p) == approx((8.1725352113, 0.01680182772))
    assert (shapiro.statistic, shapiro.p) == approx((0.8607249117, 0.049919919676))


def test_correlations_agree_with_r():
    def row(**options):
        return analysis.correlations(CARS, ["MPG", "HP"], **options).iloc[0, 3:].tolist()

    r, lower, upper, p = (
        -0.87730381843,
        -0.96522705114,
        -0.61106484472,
        0.00017760793141,
    )  # cor.test
    assert row(bias_adjust=False) == approx([r, lower, upper, p])
    assert row()[1] == approx(math.tanh(math.atanh(lower) - r / 22))
    assert row(method="spearman")[::3] == approx([-0.86372898992, 0.00029308432438])
    constant = analysis.correlations(CARS.assign(HP=1), "MPG", "HP")
    assert constant[["estimate", "p"]].isna().all(axis=None)


def test_loess_agrees_with_r():
    i = np.arange(1, 61)
    data = pd.DataFrame({"X": i * 7 % 41, "Y": np.sin(i * 7 % 41 / 6) + np.cos(i * i) / 2})
    expected = {  # loess(span = 0.4, surface = "direct") at 0, 20 and 40
        1: [0.037606168671, -0.059749367438, 0.395627884444],
        2: [-0.249888998764, -0.092780574164, 0.719198110876],
    }
    for degree, fitted in expected.items():
        curve = analysis.loess(data, "Y", "X", smooth=0.4, degree=degree).curve
        assert curve["fitted"][::20].tolist() == approx(fitted)
    chosen = analysis.loess(data, "Y", "X")  # the least AICc from R's residuals and trace.hat
    assert (chosen.smooth, chosen.aicc) == approx((0.3, -0.88004230352))
    for few in (data.assign(X=1), data[:0]):
        with pytest.raises(analysis.FitError, match="too few"):
            analysis.loess(few, "Y", "X")


NORMAL = stats.norm.ppf(np.arange(1, 400) / 400)


@pytest.mark.parametrize(
    ("values", "name"),
    [
        (NORMAL, "none"),
        (np.exp(NORMAL), "log"),
        ((NORMAL + 3) ** 2, "sqrt"),
        (1 / (NORMAL + 4), "inverse"),
    ],
)
def test_the_transformation_undoes_the_one_that_made_the_data(values, name):
    chosen = analysis.choose_transformation(
        pd.DataFrame({"V": values}), "V", skewness_within=0.5, kurtosis_within=0.5
    )
    assert chosen.name == name
    assert np.corrcoef(chosen.apply(pd.Series(values)), NORMAL)[0, 1] ** 2 == approx(1)
    assert chosen.apply(pd.Series(np.sort(values))).is_monotonic_increasing


def test_zeros_are_shifted_and_lower_values_refused():
    data = pd.DataFrame({"V": np.expm1(NORMAL - NORMAL.min())})
    chosen = analysis.choose_transformation(data, "V")
    assert (chosen.name, chosen.shift) == ("log", 1)
    with pytest.raises(DataError, match="down to -1"):
        chosen.apply(data["V"] - 1)
    assert analysis.choose_transformation(data[:2], "V").warnings


def test_benjamini_hochberg():
    table = analysis.benjamini_hochberg([0.01, 0.04, 0.03, 0.005, 0.2, 0.04])
    assert table["adjusted_p"].tolist() == approx(
        [0.03, 0.048, 0.048, 0.03, 0.2, 0.048]
    )  # p.adjust
    failed = analysis.benjamini_hochberg({"first": 0.03, "second": np.nan})
    assert failed.loc["first", "adjusted_p"] == approx(0.06)
    assert not failed["significant"].any()
    with pytest.raises(DataError, match="between 0 and 1"):
        analysis.benjamini_hochberg([1.2])


@pytest.mark.parametrize("second", [0.06, np.nan])
def test_a_fixed_sequence_stops_at_the_first_failure(second):
    table = analysis.fixed_sequence([0.01, second, 0.001])
    assert table["tested"].tolist() == [True, True, False]
    assert table["significant"].tolist() == [True, False, False]
