"""The reference cases. SAS's numbers are from PSIAIMS/CAMIS (commit 74a06c1); r_ cases from R.

A failure prints the SAS statements and the listing that the case was taken from.
"""

import pytest

import analysis
from adam.rounding import round_half_away
from tests.analysis.basic.cases import agrees, check_case, read_cases


def derived(data, spec):
    return data.assign(x=data.eval(spec["value"]))


def univariate(data, spec, vardef="df"):
    percents = (1, 5, 10, 25, 40, 50, 75, 90, 95, 99)
    row = analysis.describe(derived(data, spec), "x", percentiles=percents, vardef=vardef).iloc[0]
    return {**row, "quantiles": {str(percent): row[f"p{percent}"] for percent in percents}}


def two_by_two(data, spec):
    names = data, spec["row"], spec["column"]
    chi = analysis.chi_square(*names, count=spec["count"])
    fisher = analysis.fisher_exact(*names, count=spec["count"])
    first, second, exact = (
        analysis.compare_proportions(
            *names, count=spec["count"], reference="Trt_B", event=event, exact_odds_ratio=exact
        )
        for event, exact in [(0, False), (1, False), (0, True)]
    )
    tests = {"chisq": chi} | {
        name: getattr(chi, name)
        for name in ("likelihood_ratio", "continuity_adjusted", "mantel_haenszel")
    }
    return {name: {"value": test.statistic, "p": test.p} for name, test in tests.items()} | {
        "fisher": vars(fisher)
        | {"left": fisher.left_p, "right": fisher.right_p, "two_sided": fisher.p},
        "odds_ratio": {
            **vars(first.odds_ratio),
            "exact_lower": exact.odds_ratio.lower,
            "exact_upper": exact.odds_ratio.upper,
        },
        "relative_risk_column1": first.relative_risk,
        "relative_risk_column2": second.relative_risk,
    }


def fisher(data, spec):
    test = analysis.fisher_exact(data, spec["row"], spec["column"])
    return {"table": test.table.counts, "p": test.p}


def mid_p(data, spec):
    test = analysis.fisher_exact(data, spec["row"], spec["column"], count=spec["count"])
    return {
        "table_probability": test.table_probability,
        "left": test.left_mid_p,
        "right": test.right_mid_p,
        "two_sided": test.mid_p,
        "two_sided_doubled": test.doubled_mid_p,
    }


def mcnemar(data, spec):
    if "subject" in spec:
        wide = data.pivot(index=spec["subject"], columns=spec["visit"], values=spec["value"])
        data, spec = wide.rename(columns=str), {"row": "1", "column": "2"}
    test = analysis.mcnemar(data, spec["row"], spec["column"])
    return {
        **vars(test),
        "chisq": test.statistic,
        "p_exact": test.exact_p,
        "table": test.table.counts,
    }


def t_values(test):
    return {**vars(test), "t": test.statistic, "difference": test.estimate}


def two_sample_t(data, spec):
    test = analysis.t_test(data, spec["value"], spec["group"])
    return {
        "difference": test.pooled.estimate,
        "pooled": t_values(test.pooled),
        "satterthwaite": t_values(test.satterthwaite),
        "folded_f": {"f": test.folded_f.statistic, "p": test.folded_f.p},
    }


def paired_t(data, spec):
    return t_values(analysis.paired_t_test(data, *spec["value"].split(" - ")))


def rank_sum(data, spec, exact=False):
    names = data, spec["value"], spec["group"]
    test = analysis.rank_sum_test(*names, correct=not exact, exact=exact)
    shift = analysis.hodges_lehmann(*names, reference="ns", exact=exact)
    kruskal = analysis.kruskal_wallis(*names)
    return vars(test) | {
        "expected_h0": test.expected,
        "sd_h0": test.sd,
        "p_two_sided": test.p,
        "p_one_sided": test.one_sided_p,
        "p_t_approximation": test.t_approximation_p,
        "p_exact_two_sided": test.exact_p,
        "p_exact_one_sided": test.exact_one_sided_p,
        "kruskal_wallis": {"chisq": kruskal.statistic, "p": kruskal.p},
        "hodges_lehmann": {**vars(shift), "exact_lower": shift.lower, "exact_upper": shift.upper},
    }


def signed_rank(data, spec):
    test = analysis.signed_rank_test(data, *spec["value"].split(" - "))
    return {**vars(test), "s": test.statistic, "sign_m": test.sign_statistic}


CASES = {
    "descriptive": {
        "univariate_n240": univariate,
        "quantile_definition5": univariate,
        "skewness_kurtosis_df": univariate,
        "skewness_kurtosis_n": lambda data, spec: univariate(data, spec, "n"),
    },
    "categorical": {
        "fisher_2x2": two_by_two,
        "mcnemar_colds": mcnemar,
        "r_fisher_3x2": fisher,
        "r_fisher_3x4": fisher,
        "r_fisher_2x3": fisher,
        "r_fisher_2x2_midp": mid_p,
        "r_mcnemar_exact": mcnemar,
    },
    "ttest": {"ttest_equal": two_sample_t, "ttest_unequal": two_sample_t, "ttest_paired": paired_t},
    "nonparametric": {
        "ranksum_corrected": rank_sum,
        "ranksum_exact": lambda data, spec: rank_sum(data, spec, exact=True),
        "signed_rank_n240": signed_rank,
        "signed_rank_n19": signed_rank,
    },
}
TOPIC = {name: topic for topic, cases in CASES.items() for name in cases}
ROUNDING = ["round_literals", "round_arithmetic", "round_limits", "round_half_away"]


@pytest.mark.parametrize("name", TOPIC)
def test_case(reference, name):
    check_case(reference, TOPIC[name], name, CASES[TOPIC[name]][name])


@pytest.mark.parametrize("name", ROUNDING)
def test_rounding_case(reference, name):
    values = read_cases(reference, "rounding")[name]["expected"]["values"]
    rounded = [round_half_away(value["x"], value["decimals"]) for value in values]
    assert rounded == [float(value["result"]) for value in values]


def test_no_case_is_left_out(reference):
    for topic, names in {**CASES, "rounding": ROUNDING}.items():
        assert set(read_cases(reference, topic)) == set(names)


def test_the_comparison_holds_a_number_to_its_last_printed_digit():
    assert agrees(0.12344, "0.1234")
    assert not agrees(0.12346, "0.1234")
    assert not agrees(77.3, "77")
    assert not agrees(0.0002, "<.0001")
    assert not agrees(0.5, None)
    assert not agrees(float("nan"), "0.5")
