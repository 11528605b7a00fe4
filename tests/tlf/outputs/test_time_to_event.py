"""Cox and count models and differences in survival, through the outputs that declare them.

Hazard ratios and score tests are R's (coxph with Breslow's ties, cox.zph) on the data below.
"""

from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

from adam import AdamkitError
from tests.analysis.planned.trial import dataset, datasets
from tests.tlf.outputs.test_outputs import CONTEXT, read
from tests.tlf.reading import make_word

N = np.arange(80)
ON_B, FEMALE, SPREAD = N % 2 == 1, N // 2 % 2 == 1, 1 + N * 37 % 53
WOMEN_FAIL_EARLY_ON_B = np.where(ON_B & FEMALE, np.ceil(SPREAD / 4), SPREAD)
CURVES_CROSS = np.where(ON_B, np.ceil(SPREAD**3 / 1500), SPREAD + 10)
RULES = """model: AVAL ~ TRT01P*SEX, keep_below: {TRT01P*SEX: 0.1},
    proportionality: {times: [5, 50]}"""


@pytest.fixture
def cox(tmp_path):
    def made(keys, times):
        adsl = {
            "USUBJID": [f"{n:02}" for n in N],
            "TRT01P": np.where(ON_B, "B", "A"),
            "SEX": np.where(FEMALE, "F", "M"),
            "AGE": 20 + N * 11 % 41,
            "AVAL": times,
            "CNSR": (N % 7 == 0).astype(int),
        }
        context = replace(CONTEXT, datasets={"ADSL": dataset("ADSL", adsl)})
        output = read(f"{{arms: [A, B], analyses: [cox: {{{keys}}}]}}")
        return make_word(output, context, tmp_path)

    return made


def values(made, statistic, by="group"):
    rows = made.results[made.results["statistic"] == statistic]
    return dict(zip(rows[by], rows["value"], strict=True))


def test_a_kept_interaction_gives_a_ratio_for_each_level(cox):
    made = cox(RULES, WOMEN_FAIL_EARLY_ON_B)
    assert values(made, "effect_p", "level")["TRT01P*SEX"] == pytest.approx(1.064364e-4)
    expected = {"SEX = 'M'": 1.0396828, "SEX = 'F'": 9.0802105}
    assert values(made, "hazard_ratio") == pytest.approx(expected)
    # Both ratios are above 1, so Gail and Simon's Q is 0, and its p is a half.
    assert values(made, "qualitative_p", "level") == {"TRT01P*SEX": 0.5}
    assert "stays in the model" in made.document.footnotes[0]


def test_an_interaction_at_its_level_or_above_is_dropped(cox):
    made = cox(RULES.replace("0.1", "0.0001"), WOMEN_FAIL_EARLY_ON_B)
    assert values(made, "hazard_ratio") == pytest.approx({"": 2.4922696})
    assert values(made, "hazard_ratio_lower") == pytest.approx({"": 1.423713})
    assert values(made, "ph_p", "level") == pytest.approx({"TRT01P": 0.070394, "SEX": 0.1429147})
    assert not values(made, "remedied_ratio")


def test_hazards_that_are_not_proportional_get_a_term_in_log_time(cox):
    made = cox(RULES, CURVES_CROSS)
    assert values(made, "hazard_ratio") == pytest.approx({"": 1.2670759})
    assert values(made, "ph_chisq", "level")["TRT01P"] == pytest.approx(24.107177)
    expected = {"AVAL = 5": 25.437137, "AVAL = 50": 0.24858434}
    assert values(made, "remedied_ratio", "level") == pytest.approx(expected)
    assert "not proportional for Trt01P" in made.document.footnotes[1]


def test_a_number_that_interacts_needs_values_to_give_ratios_at(cox):
    made = cox("model: AVAL ~ TRT01P*AGE, at: {AGE: [30, 50]}", CURVES_CROSS)
    expected = {"AGE = 30": 2.258715, "AGE = 50": 0.7833523}
    assert values(made, "hazard_ratio") == pytest.approx(expected)
    with pytest.raises(AdamkitError, match="varies with AGE"):
        cox("model: AVAL ~ TRT01P*AGE", CURVES_CROSS)
    with pytest.raises(ValidationError, match=r"interactions are TRT01P\*AGE"):
        cox("model: AVAL ~ TRT01P*AGE, keep_below: {AGE: 0.1}", CURVES_CROSS)


def test_the_difference_in_survival_has_greenwoods_variance(tmp_path):
    text = "{arms: [A, B], dataset: ADTTE, analyses: [kaplan_meier: {times: [3], against: A}]}"
    made = make_word(read(text), CONTEXT, tmp_path)
    # By time 3, A is at 3/4 * 1/2, with variance (3/8)^2 * (1/12 + 1/2). B has no event.
    assert values(made, "survival_difference", "arm") == {"B": 5 / 8}
    assert values(made, "survival_difference_se") == pytest.approx({"": 3 / 8 * (7 / 12) ** 0.5})


def test_counts_that_are_not_overdispersed_fall_back_on_poisson(tmp_path):
    adsl = {"VISITS": [2, 2, 3, 3, 5, 5, 5, 5, 0, 0], "WEEKS": [1] * 4 + [4] * 6}
    text = """
        arms: [A, B]
        analyses:
          - count_model:
              model: VISITS ~ TRT01P
              exposure: WEEKS
              fallback: [count_model: {distribution: poisson}]
    """
    made = make_word(read(text), replace(CONTEXT, datasets=datasets(**adsl)), tmp_path)
    # 10 in 4 weeks against 20 in 16. The log ratio has variance 1/10 + 1/20.
    assert values(made, "rate", "arm") == pytest.approx({"A": 2.5, "B": 1.25})
    upper = 0.5 * np.exp(1.959964 * 0.15**0.5)
    assert values(made, "rate_ratio_upper") == pytest.approx({"": upper})
    assert "Poisson model" in made.document.footnotes[0]


def test_a_logistic_model_can_give_its_tests_alone(tmp_path):
    context = replace(CONTEXT, datasets=datasets(EVENT=[1, 0, 0, 0, 1, 1, 1, 0, 0, 0]))
    text = "{arms: [A, B], analyses: [logistic: {model: EVENT ~ TRT01P, coefficients: false}]}"
    made = make_word(read(text), context, tmp_path)
    # The odds ratio is 9, and its logarithm has variance 1 + 1/3 + 1/3 + 1.
    assert values(made, "chisq", "level") == pytest.approx({"TRT01P": np.log(9) ** 2 * 3 / 8})
    assert not values(made, "coefficient")
