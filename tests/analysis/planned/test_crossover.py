"""Crossover analyses, on six subjects. Expected values are by hand unless a test says more."""

from math import isnan, sqrt

import pytest
from scipy import stats

from adam import AdamkitError, DataError
from adam.derive import add_period
from adam.warning import CodedWarning
from analysis import FitError, basic
from analysis.planned.core.population import AnalysisSet, Arm, Cohort, Population
from analysis.planned.core.running import run
from analysis.planned.mcnemar import Mcnemar
from analysis.planned.ordinal_gee import OrdinalGee
from analysis.planned.paired_t import PairedT
from analysis.planned.random_intercept import RandomIntercept
from analysis.planned.regression import Regression
from analysis.planned.subjects import Subjects
from tests.analysis.planned.trial import dataset
from tests.tables import check, table
from tlf.plots.forest import ForestPlot

ADSL = table("""
    USUBJID | TRT01P | TRT02P | SEQ | SEX | A  | B  | X
    1       | A      | B      | AB  | F   | 10 | 7  | 1
    2       | A      | B      | AB  | M   | 20 | 19 | 2
    3       | A      | B      | AB  | M   | 30 | 28 | 3
    4       | B      | A      | BA  | M   | 16 | 11 | 1
    5       | B      | A      | BA  | M   | 25 | 22 | 2
    6       | B      | A      | BA  | M   | 37 | 33 | 3
    7       | B      | .      | BA  | M   | .  | .  | .
""")
VALUES = [
    {
        "USUBJID": s["USUBJID"],
        "APERIOD": n,
        "TRTP": arm,
        "AVAL": s[arm],
        "HIGH": float(s[arm] > 19.5),
    }
    for s in ADSL[:6].to_dict("records")
    for n, arm in enumerate(s["SEQ"], 1)
]
EVENTS = table("""
    USUBJID | TRTP | AEDECOD
    1       | B    | RASH
    1       | B    | RASH
    2       | B    | RASH
    3       | B    | .
    4       | A    | RASH
    4       | B    | ITCH
    7       | B    | RASH  # never had A
""")
DATA = {n: dataset(n, d) for n, d in {"ADSL": ADSL, "ADQS": VALUES, "ADAE": EVENTS}.items()}
SETS = {
    "both": AnalysisSet(label="", treatment=["TRT01P", "TRT02P"]),
    "first": AnalysisSet(label=""),
    "pooled": AnalysisSet(label="", treatment=[]),
    "sequence": AnalysisSet(label="", treatment="SEQ", arms=[Arm(name="AB"), Arm(name="BA")]),
}
SCORES = {"dataset": "ADQS", "treatment": "TRTP"}
MODEL = {**SCORES, "visit": "APERIOD", "model": "AVAL ~ C(APERIOD) + TRTP"}


def population(name="both", **cohort):
    arms = [Arm(name="A"), Arm(name="B")]
    return Population.find(Cohort(set=name, **cohort), arms, SETS, DATA["ADSL"])


def results(analysis, name="both", number=1):
    return run([analysis], population(name), DATA, output="t", name=f"t.{number}").results


def found(analysis, name="both"):
    return {
        " ".join([*(level.label for level in r.levels), r.statistic]): r.value
        for r in results(analysis, name)
    }


@pytest.mark.parametrize(("side", "tail"), [("less", stats.t.cdf), ("greater", stats.t.sf)])
def test_a_complete_crossover_is_the_t_test_of_hills_and_armitage(side, tail):
    # B - A is -3, -1, -2 in one sequence and -5, -3, -4 in the other: each has variance 1.
    se = sqrt(1 / 3 + 1 / 3) / 2
    got = found(RandomIntercept(**MODEL, one_sided=side))
    assert (got["diff"], got["diff_se"], got["diff_df"]) == pytest.approx((-3, se, 4), rel=1e-5)
    assert got["one_sided_p"] == pytest.approx(tail(-3 / se, 4), rel=1e-4)
    assert got["n_subjects"] == 6


def test_a_subgroup_that_cannot_be_fitted_stops_unless_allowed():
    with pytest.raises(FitError, match="Female"):
        results(RandomIntercept(**MODEL, by="SEX"))
    allowed = RandomIntercept(**MODEL, by="SEX", allow_unfitted=True)
    got = found(allowed)
    assert isnan(got["Female diff"])
    assert got["Male diff"] == pytest.approx((-1.5 - 4) / 2, rel=1e-3)
    assert all("could not be fitted" in r.warning for r in results(allowed) if isnan(r.value))


def test_a_subject_may_have_one_record_in_a_period():
    with pytest.raises(DataError, match="one record per subject and X.*name it in visit"):
        results(RandomIntercept(**MODEL | {"visit": "X"}))


def test_the_odds_ratio_is_that_of_a_lower_value():
    # Low under A: 2 of 6; under B: 3 of 6. Only subject 2 differs, and the influences on the log
    # ratio, (yB - 1/2) / 1.5 - (yA - 1/3) / (4/3), are -1/6 twice, 7/12 once and -1/12 thrice.
    got = found(OrdinalGee(**SCORES, model="HIGH ~ TRTP", visit="APERIOD"))
    se = sqrt(2 / 36 + 49 / 144 + 3 / 144)
    assert got["odds_ratio"] == pytest.approx(2)
    assert got["p"] == pytest.approx(2 * stats.norm.sf(0.6931471806 / se))


def test_the_paired_t_test_takes_subjects_with_both_values():
    got = found(PairedT(**SCORES, of="AVAL"))
    assert (got["n"], got["diff"], got["diff_se"]) == pytest.approx((6, -3, sqrt(2 / 6)))
    assert got["p"] == pytest.approx(stats.ttest_rel(ADSL["B"][:6], ADSL["A"][:6]).pvalue)


def test_mcnemar_counts_each_subject_with_both_arms_once():
    got = found(Mcnemar(dataset="ADAE", treatment="TRTP", terms="AEDECOD"))
    cells = ("Neither", "A only", "B only", "Both")
    assert [got[f"Any {cell} pairs"] for cell in cells] == [2, 0, 3, 1]
    assert [got[f"RASH {cell} pairs"] for cell in cells] == [3, 1, 2, 0]
    assert got["Not coded B only pairs"] == 1
    assert (got["Any chisq"], got["Any exact_p"]) == pytest.approx((3, 2 / 8))
    assert got["Any risk_difference"] == 0.5


def test_mcnemar_nests_its_terms():
    got = found(Mcnemar(dataset="ADAE", treatment="TRTP", terms=["SEX", "AEDECOD"]))
    rows = ("Female", "Female RASH", "Male", "Male ITCH", "Male RASH", "Male Not coded")
    assert [got[f"{row} B only pairs"] for row in rows] == [1, 1, 2, 1, 1, 1]


def test_a_rate_refuses_one_time_for_a_subject_in_two_arms():
    rates = Subjects(dataset="ADAE", treatment="TRTP", exposure="X")
    with pytest.raises(DataError, match="X does not tell their time in each"):
        results(rates)


def test_mcnemar_by_a_subject_variable_has_that_subgroup_as_its_pairs():
    got = found(Mcnemar(dataset="ADAE", treatment="TRTP", by="SEX"))
    assert (got["Female n"], got["Male n"], got["Male Neither pairs"]) == (1, 5, 2)


def test_a_paired_analysis_refuses_parallel_arms():
    with pytest.raises(AdamkitError, match="two arms"):
        results(Mcnemar(dataset="ADAE"), "first")


@pytest.mark.parametrize(
    ("cells", "limits"),
    [
        ((36, 12, 2, 0), (0.0569, 0.3404)),
        ((20, 12, 2, 16), (0.0562, 0.3292)),
        ((35, 14, 0, 1), (0.1461, 0.4175)),
        ((54, 0, 0, 0), (-0.0664, 0.0664)),
    ],
)
def test_paired_limits_are_those_of_newcombe_1998_table_3(cells, limits):
    got = basic.paired_difference([cells[:2], cells[2:]])
    assert (got.lower, got.upper) == pytest.approx(limits, abs=5e-5)


@pytest.mark.parametrize(
    ("base", "term", "shift"), [("AB", "BA vs. AB", 6), ("BA", "AB vs. BA", -6)]
)
def test_regression_names_its_terms_and_their_reference(base, term, shift):
    got = found(Regression(model="A ~ X + SEQ", reference={"SEQ": base}), "pooled")
    assert got["X coefficient"] == pytest.approx((20 + 21) / 4)
    assert got[f"Seq: {term} coefficient"] == pytest.approx(shift)
    assert got["n"] == 6


def test_regression_refuses_a_reference_that_is_no_level():
    with pytest.raises(AdamkitError, match="ab"):
        results(Regression(model="A ~ X + SEQ", reference={"SEQ": "ab"}), "pooled")


def test_a_set_may_have_groups_of_its_own_with_the_totals_first():
    shown = population("sequence", total=True, pooled={"All": ["AB", "BA"]}, totals_first=True)
    sizes = {group.name: len(shown.members_of(group)) for group in shown.groups}
    assert list(sizes.items()) == [("Total", 7), ("All", 7), ("AB", 3), ("BA", 4)]


def test_a_collected_visit_outweighs_the_date_of_a_period():
    periods = {
        "One": {"start": "S1DT", "end": "S2DT - 1", "collected": "END 1"},
        "Two": {"start": "S2DT", "collected": "START 2"},
    }
    rows = """
        VISIT   | ADT        | S1DT       | S2DT       | APERIOD
        START 2 | 2020-01-31 | 2020-01-01 | 2020-02-01 | 2
        END 1   | 2020-02-01 | 2020-01-01 | 2020-02-01 | 1
        EXTRA   | 2020-02-01 | 2020-01-01 | 2020-02-01 | 2
        .       | 2019-12-31 | 2020-01-01 | 2020-02-01 | .
    """
    check(add_period, rows, "APERIOD", periods=periods)


def test_a_forest_plot_has_a_row_for_each_comparison_even_if_not_estimable():
    subgroups = RandomIntercept(**MODEL, by="SEX", allow_unfitted=True)
    both = [*results(RandomIntercept(**MODEL)), *results(subgroups, number=2)]
    plot = ForestPlot(headings={"SEX": "Sex"}, labels={"Male": "Men"})
    assert [row[0] for row in plot._rows(both)] == ["Overall", "Sex", "Men", "Female"]
    drawn = {r.id for r in both if r.statistic in ("diff", "diff_lower", "diff_upper")}
    assert set(plot.picture(both, False).results) == drawn
    with pytest.raises(AdamkitError, match="needs odds_ratio"):
        ForestPlot(statistic="odds_ratio").picture(both, False)


def test_a_period_s_percentage_of_everyone_who_had_the_arm_draws_a_warning():
    with pytest.warns(CodedWarning, match="in any period"):
        results(Subjects(**SCORES, having="HIGH = 1", by="APERIOD"))


def test_mcnemar_keeps_to_the_subgroup_of_where():
    counts = found(Mcnemar(dataset="ADAE", treatment="TRTP", where="SEX = 'M'"))
    assert (counts["n"], counts["Neither pairs"]) == (5, 2)
