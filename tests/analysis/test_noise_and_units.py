"""No result depends on floating-point noise or on a unit of measurement."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from analysis import (
    FitError,
    ancova,
    choose_transformation,
    correlations,
    cox,
    describe,
    fixed_sequence,
    hodges_lehmann,
    kaplan_meier,
    kruskal_wallis,
    loess,
    log_rank,
    logistic,
    mmrm,
    paired_t_test,
    poisson,
    rank_sum_test,
    shapiro_wilk,
    signed_rank_test,
    t_test,
)

NOISY = 20.900000000000002
ARMS = [*"AAAABBBB"]


@pytest.mark.parametrize(
    "values",
    [
        [20.9] * 4 + [NOISY] * 4,
        [0] * 4 + [NOISY - 20.9] * 3 + [2 * (NOISY - 20.9)],
        [1.01 - 1] * 4 + [900.01 - 900] * 3 + [150.01 - 150],
    ],
)
def test_equal_values_give_no_test(values):
    data = pd.DataFrame({"X": values, "ARM": ARMS, "N": range(8)})
    for test in (
        rank_sum_test(data, "X", "ARM"),
        kruskal_wallis(data, "X", "ARM"),
        t_test(data, "X", "ARM").pooled,
        paired_t_test(data, "X"),
        shapiro_wilk(data, "X"),
    ):
        assert np.isnan(test.p)
        assert test.warnings
    assert hodges_lehmann(data, "X", "ARM").estimate == 0
    for method in ("pearson", "spearman"):
        assert np.isnan(correlations(data, "X", "N", method=method)["estimate"].item())
    assert describe(data, "X")["sd"].item() == 0
    with pytest.raises(FitError, match="same in every record"):
        ancova(data, "X ~ ARM")
    with pytest.raises(FitError, match="does not vary"):
        ancova(data, "N ~ X")


@pytest.mark.parametrize(("start", "step"), [(20.9, 1e-7), (1e6, 1e-7), (0, 1e-15), (1e12, 1)])
def test_real_differences_are_ranked(start, step):
    data = pd.DataFrame({"X": start + step * np.arange(1, 9), "ARM": ARMS, "START": start})
    assert rank_sum_test(data, "X", "ARM", exact=True).exact_p == pytest.approx(2 / 70)
    assert signed_rank_test(data, "X", "START").p == pytest.approx(2 / 2**8)
    assert describe(data, "X")["sd"].item() == pytest.approx(step * 6**0.5, rel=1e-2, abs=0)
    by_hand = 2 * stats.t.sf(4 / (5 / 6) ** 0.5, 6)
    assert t_test(data, "X", "ARM").pooled.p == pytest.approx(by_hand, rel=1e-2)
    assert ancova(data, "X ~ ARM").type3()["p"].item() == pytest.approx(by_hand, rel=1e-2)


@pytest.mark.parametrize("seed", range(5))
def test_changes_are_ranked_as_their_whole_tenths_are(seed):
    rng = np.random.default_rng(seed)
    before, change = rng.integers(50, 9000, 40), rng.integers(-4, 6, 40)
    data = pd.DataFrame({"BASE": before / 10, "AVAL": before / 10 + change * 0.1, "ARM": ARMS * 5})
    data = data.assign(CHG=data["AVAL"] - data["BASE"], N=before)
    a, b = change[data["ARM"] == "A"], change[data["ARM"] == "B"]
    expected = stats.mannwhitneyu(a, b, method="asymptotic").pvalue
    assert rank_sum_test(data, "CHG", "ARM").p == pytest.approx(expected)
    assert kruskal_wallis(data, "CHG", "ARM").p == pytest.approx(stats.kruskal(a, b).pvalue)
    spearman = correlations(data, "CHG", "N", method="spearman")["estimate"].item()
    assert spearman == pytest.approx(stats.spearmanr(change, before).statistic)
    moved = change[change != 0]
    signed = (np.sign(moved) * stats.rankdata(np.abs(moved))).sum() / 2
    for test in (signed_rank_test(data, "AVAL", "BASE"), signed_rank_test(data, "CHG")):
        assert (test.n, test.statistic) == (len(moved), signed)


def test_noise_makes_no_level_of_its_own():
    data = pd.DataFrame({"DOSE": [0.3, 0.1 + 0.2, 0.6, 0.6], "Y": [1, 3, 4, 8]})
    assert describe(data, "Y", "DOSE")["mean"].tolist() == [2, 6]
    assert ancova(data, "Y ~ C(DOSE)").lsmeans("DOSE")["level"].tolist() == [0.3, 0.6]


def test_each_group_is_described_in_its_own_unit():
    data = pd.DataFrame({"X": [8e-14, 9e-14, 4e12, 5e12, 6e12, 0.1, 0.2, -0.3], "P": [*"aabbbccc"]})
    table = describe(data, "X", "P")
    assert_allclose(table["sd"], [1e-14 / 2**0.5, 1e12, 0.07**0.5])
    assert np.isnan(table["cv"][2])


def test_times_are_tied_with_each_other_and_with_those_asked_for():
    late = 0.1 + 0.2
    data = pd.DataFrame({"AVAL": [late, 0.3, 0.4, 0.5], "CNSR": [0, 1, 0, 0], "ARM": [*"ABBA"]})
    # The subject censored at 0.3 is at risk of the event at 0.3.
    assert kaplan_meier(data).at(0.3)["survival"].item() == 3 / 4
    assert kaplan_meier(data.drop(1)).at(0.3)["survival"].item() == pytest.approx(2 / 3)
    assert log_rank(data, "AVAL", "ARM").groups["expected"].tolist() == [2, 1]
    # Three are at risk at 0.3, as the fourth enters then; two at 0.4; and one at 0.5.
    entered = data.assign(AVAL=[late, 0.35, 0.4, 0.5], START=[0, 0, 0, 0.3])
    assert cox(entered, "AVAL ~ ARM", entry="START").neg2_loglik_null == pytest.approx(
        2 * np.log(6)
    )


def test_noise_gives_a_curve_no_slope():
    data = pd.DataFrame({"X": [20.9, NOISY] * 4 + [30, 31, 32, 33], "Y": range(12)})
    with pytest.raises(FitError, match="too few different values"):
        loess(data, "Y", "X", smooth=0.5)
    curve = loess(data.assign(Y=2 * data["X"]), "Y", "X", smooth=1).curve
    assert curve["x"].tolist() == [20.9, NOISY, 30, 31, 32, 33]
    assert_allclose(curve["fitted"], 2 * curve["x"])


def test_a_p_value_that_equals_alpha_is_significant():
    assert fixed_sequence([1 - 0.95, 0.0500001])["significant"].tolist() == [True, False]


def test_a_transformation_takes_the_values_that_it_was_chosen_for():
    values = pd.Series([-0.3, -0.1 - 0.2, 0.1, 0.7, 3.7, 24.7], name="X")
    chosen = choose_transformation(values.to_frame(), "X", among=["sqrt"])
    assert_allclose(chosen.apply(values), [0, 0, 0.4**0.5, 1, 2, 5])


def test_noise_does_not_make_a_baseline_change_within_a_subject():
    rng = np.random.default_rng(4)
    data = pd.DataFrame({"ID": np.repeat(range(12), 2), "V": [1, 2] * 12, "Y": rng.normal(size=24)})
    data["BASE"] = (data["ID"] + 0.1) * (1 + 2e-16 * data["V"])
    fit = mmrm(data, "Y ~ BASE", subject="ID", visit="V", covariance="cs")
    assert fit.type3()["den_df"].item() == 12 - 2


@pytest.fixture(scope="module")
def empty_cell():
    rng = np.random.default_rng(1)
    cells = [(arm, f"S{site}") for arm in "AB" for site in range(1, 7) if (arm, site) != ("B", 6)]
    data = pd.DataFrame(cells * 8, columns=["TRTP", "SITE"])
    return data.assign(
        CHG=rng.normal(size=88),
        BASE=rng.normal(250, 50, 88),
        AGE=rng.normal(60, 9, 88),
        RESP=np.arange(88) % 2,
    )


@pytest.mark.parametrize("unit", [1e-15, 1, 1e9])
def test_what_needs_an_empty_cell_is_not_estimable_in_any_unit(empty_cell, unit):
    data = empty_cell.assign(BASE=empty_cell["BASE"] * unit)
    for reference in "AB":
        fit = ancova(data, "CHG ~ BASE + TRTP*SITE", reference={"TRTP": reference})
        assert fit.lsmeans("TRTP")["estimate"].isna().tolist() == [False, True]
    fit = ancova(data, "CHG ~ TRTP*BASE + TRTP*SITE")
    assert fit.differences("TRTP", "A")["estimate"].isna().all()
    no_slope = data.assign(BASE=data["BASE"].where(data["TRTP"] == "A", 200 * unit))
    fit = ancova(no_slope, "CHG ~ TRTP + TRTP:BASE")
    assert fit.differences("TRTP", "A")["estimate"].isna().all()


@pytest.mark.parametrize("unit", [1e-15, 1e12])
@pytest.mark.parametrize(
    ("model", "response"), [(ancova, "CHG"), (logistic, "RESP"), (poisson, "RESP")]
)
def test_tests_of_effects_are_the_same_in_any_unit(empty_cell, model, response, unit):
    formula = f"{response} ~ TRTP*BASE + AGE + BASE:AGE + SITE"
    scaled = empty_cell.assign(BASE=empty_cell["BASE"] * unit)
    assert_allclose(model(scaled, formula).type3()["p"], model(empty_cell, formula).type3()["p"])


def test_normality_is_judged_alike_in_a_very_small_unit(empty_cell):
    values = empty_cell["CHG"]
    tiny = empty_cell.assign(CHG=values * 1e-21)
    expected = stats.shapiro(values).pvalue
    assert shapiro_wilk(tiny, "CHG").p == pytest.approx(expected)
    residuals = values - values.groupby(empty_cell["TRTP"]).transform("mean")
    shape = ancova(tiny, "CHG ~ TRTP").normality()
    assert_allclose(
        shape.loc[0, ["skewness", "p"]], [residuals.skew(), stats.shapiro(residuals).pvalue]
    )
