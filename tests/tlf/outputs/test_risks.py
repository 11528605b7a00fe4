"""Risks, rates, simpler models and families of tests, through the outputs that declare them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from adam import AdamkitError
from analysis import glmm
from tests.analysis.planned.trial import dataset, datasets
from tests.tlf.outputs.test_outputs import CONTEXT, read
from tlf.outputs.making import make_output


@pytest.fixture
def results(tmp_path):
    def made(text, others=None, **adsl):
        context = replace(CONTEXT, datasets=datasets(**adsl) | (others or {}))
        return make_output(read(text), context).results

    return made


def values(table, statistic):
    return table.loc[table["statistic"] == statistic, "value"].tolist()


RISK = """
    analyses:
      - risk_difference:
          model: EVENT ~ TRT01P
          if_unfitted: {drop_arms: C}
          fallback: [subjects: {having: EVENT = 1, test: chi_square, against: A}]
"""


def test_a_risk_difference_loses_an_arm_and_then_gives_way_to_chi_square(results):
    table = results(RISK, EVENT=[1, 0, 0, 0, 1, 1, 1, 0, 0, 0])
    # 3/4 - 1/4, with variance 2 * (3/16) / 4.
    se = (3 / 32) ** 0.5
    assert values(table, "risk_difference") == [0.5]
    assert values(table, "count") == [1, 3, 0]
    assert values(table, "risk_difference_lower") == pytest.approx([0.5 - 1.959964 * se])
    assert values(table, "p") == pytest.approx([2 * stats.norm.sf(0.5 / se)])
    assert table["warning"].iloc[-1].endswith("until it could: the arm Arm C.")

    table = results(RISK, EVENT=[0, 0, 0, 0, 1, 1, 1, 0, 0, 0])
    expected = stats.chi2_contingency([[3, 1], [0, 4]], correction=False).pvalue
    assert values(table, "p")[0] == pytest.approx(expected)
    assert "None of A had the event, also without the arm Arm C" in table["warning"].iloc[-1]
    with pytest.raises(AdamkitError, match="drop_arms names D"):
        results(RISK.replace("drop_arms: C", "drop_arms: D"), EVENT=[1, 0] * 5)


def test_rates_count_the_time_of_subjects_without_events(results):
    text = "dataset: ADAE\ntotal: true\nanalyses: [subjects: {exposure: DAYS, per: 100}]"
    # Three events each in A and B, over 10 + 20 + 30 + 40 days and 4 * 50; none in C's 200.
    days = [10, 20, 30, 40, 50, 50, 50, 50, 100, 100]
    assert values(results(text, DAYS=days), "rate") == [3, 1.5, 0, 1.2]
    with pytest.raises(AdamkitError, match="every subject's time"):
        results(text, DAYS=[*days[:-1], None])


def test_a_change_in_ls_means_is_the_mean_change_when_data_are_complete(results):
    table = results("""
        dataset: ADQS
        arms: [A, B]
        analyses:
          - mmrm: {model: AVAL ~ TRT01P*AVISIT, visit: AVISIT, covariance: cs, change_from: Week 2}
    """)
    changes = [8, 16, 24, 8], [16, 24, 8, 16]  # 8 weeks, at 1, 2 or 3 points a week
    assert values(table, "lsmean") == pytest.approx([14, 16])
    assert values(table, "p") == pytest.approx([stats.ttest_ind(*changes).pvalue], rel=1e-5)


def test_benjamini_hochberg_counts_a_model_that_failed(results):
    table = results(
        """
        false_discovery_rate: true
        analyses:
          - summary: {of: AGE, label: a, test: t_test, against: A, only: {arm: B}}
          - summary: {of: DOSE, label: b, test: t_test, against: A, only: {arm: B}}
          - risk_difference: {label: c, model: EVENT ~ TRT01P, fallback: [not_fitted: {}]}
        """,
        DOSE=[1, 2, 3, 4, 11, 12, 13, 14, 5, 6],
        EVENT=[0] * 10,
    )
    expected = stats.false_discovery_control([*values(table, "p"), 1])
    assert len(expected) == 3
    assert values(table, "adjusted_p") == pytest.approx(expected[:2])
    with pytest.raises(AdamkitError, match="which no result has"):
        results("analyses: [summary: {of: AGE, only: {arm: D}}]")


def test_a_mixed_logit_model_loses_its_sparsest_stratum_first(results):
    rng, size = np.random.default_rng(1), 60
    adsl = pd.DataFrame(
        {
            "USUBJID": [f"{n:02}" for n in range(size)],
            "SAFFL": "Y",
            "TRT01P": ["A", "B"] * (size // 2),
            "SEX": rng.choice(["M", "F"], size),
            "SITE": ["lone", *["main"] * (size - 1)],
        }
    )
    data = adsl.merge(pd.DataFrame({"AVISITN": [1.0, 2.0, 3.0]}), how="cross")
    data["AVAL"] = (rng.normal(size=size).repeat(3) + rng.logistic(size=3 * size) > 0) * 1.0
    data.loc[data["SITE"] == "lone", "AVAL"] = 0.0
    table = results(
        """
        dataset: ADQS
        arms: [A, B]
        analyses:
          - glmm:
              model: AVAL ~ TRT01P*C(AVISITN)
              covariates: [SEX, SITE]
              if_unfitted: {drop_covariates: true}
        """,
        {"ADSL": dataset("ADSL", adsl), "ADQS": dataset("ADQS", data)},
    )
    fit = glmm(data, "AVAL ~ TRT01P*C(AVISITN) + SEX", subject="USUBJID")
    for name, method in (
        ("odds_ratio", fit.odds_ratios),
        ("risk_difference", fit.risk_differences),
    ):
        expected = method("TRT01P", "A", "AVISITN")["estimate"].tolist()
        assert values(table, name) == pytest.approx(expected, rel=1e-5)
    assert table["warning"].iloc[-1].endswith("until it could: Site.")
