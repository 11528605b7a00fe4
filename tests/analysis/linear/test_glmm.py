import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from adam.errors import DataError, DefinitionError
from analysis.errors import FitError
from analysis.linear import glmm

METHODS = ["rspl", "laplace", "quadrature"]


def fit(data, formula="R ~ ARM*C(WEEK)", **options):
    return glmm(data, formula, subject="USUBJID", **options)


@pytest.mark.parametrize("method", METHODS)
def test_the_other_event_and_row_order_only_change_the_sign(data, method):
    text = data.assign(R=data["R"].map({0: "N", 1: "Y"})).sample(frac=1, random_state=1)
    one, other = fit(data, method=method), fit(text, method=method, event="N")
    assert_allclose(one._beta, -other._beta, atol=1e-6)
    assert_allclose(one._vcov, other._vcov, atol=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_a_variance_of_zero_gives_the_odds_ratio_of_the_table(method):
    # Every subject of A has 1 event in 4, and of B 2 in 4: odds ratio 3, risk difference 1/4.
    data = pd.DataFrame(
        {
            "USUBJID": np.repeat(range(20), 4),
            "ARM": np.repeat(["A", "B"], 40),
            "R": [1, 0, 0, 0] * 10 + [1, 1, 0, 0] * 10,
        }
    )
    result = fit(data, "R ~ ARM", method=method)
    assert result.warnings == ("The variance of the random intercept is estimated as zero.",)
    ratio, risk = result.odds_ratios("ARM", "A"), result.risk_differences("ARM", "A")
    assert_allclose(ratio.loc[0, ["estimate", "log_se"]].tolist(), [3, (7 / 30) ** 0.5], 1e-5)
    assert_allclose(risk.loc[0, ["estimate", "se"]].tolist(), [0.25, (7 / 640) ** 0.5], 1e-5)
    assert risk["df"][0] == 80 - 20  # containment


def test_separation_names_the_cell(data):
    data.loc[(data["ARM"] == "A") & (data["WEEK"] == 4), "R"] = 0
    with pytest.raises(FitError, match="ARM=A WEEK=4"):
        fit(data)


def test_a_covariate_that_separates(data):
    with pytest.raises(FitError, match="separat"):
        fit(data.assign(R=(data["Y"] > 7) * 1), "R ~ Y")


def test_no_subject_has_both_outcomes(data):
    with pytest.raises(FitError, match="No USUBJID has both outcomes"):
        fit(data[data["WEEK"] == 1], "R ~ ARM")


def test_an_empty_cell_has_no_risk_difference(data):
    result = fit(data.query("not (ARM == 'B' and WEEK == 4)"))
    table = result.risk_differences("ARM", "A", "WEEK")
    assert table["estimate"].isna().tolist() == [False, False, False, True]


def test_bad_input(data):
    with pytest.raises(DataError, match="WEEK must have two values"):
        fit(data, "WEEK ~ ARM")
    with pytest.raises(DefinitionError, match="needs method rspl"):
        fit(data, visit="WEEK", covariance="ar1", method="laplace")
    with pytest.raises(DefinitionError, match="needs method quadrature"):
        fit(data, points=5)
