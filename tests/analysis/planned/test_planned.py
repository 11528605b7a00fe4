"""Expected values are worked by hand from the trial beside this file, unless a test says more."""

from dataclasses import replace
from math import isnan

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from adam import AdamkitError, DataError
from adam.results import as_table
from analysis import FitError
from analysis.planned.ancova import Ancova
from analysis.planned.core.population import AnalysisSet, Cohort, Population
from analysis.planned.core.running import run, set_sizes
from analysis.planned.counts import Counts
from analysis.planned.kaplan_meier import KaplanMeier
from analysis.planned.mmrm import Mmrm
from analysis.planned.subjects import Subjects
from analysis.planned.summary import Summary
from tests.analysis.planned.trial import ARMS, SETS, dataset, datasets

DATA = datasets()
EVENTS = {"dataset": "ADAE", "terms": ["AEBODSYS", "AEDECOD"]}


def outcome(*candidates, data=DATA, sets=SETS, **cohort):
    population = Population.find(Cohort(**{"set": "all", **cohort}), ARMS, sets, data["ADSL"])
    return run(candidates, population, data, output="t-1", name="t-1.1")


def values(statistic, *candidates, **others):
    """The values of a statistic, by the labels of their levels and arms."""
    return {
        " ".join(level.label for level in (*r.levels, r.arm, r.reference) if level): r.value
        for r in outcome(*candidates, **others).results
        if r.statistic == statistic
    }


def test_a_summary_has_each_arm_and_pooled_group():
    means = values("mean", Summary(of="AGE"), pooled={"B+C": ["B", "C"]}, total=True)
    assert means == pytest.approx({"A": 25, "B": 45, "Arm C": 70, "B+C": 50, "Total": 350 / 9})


def test_visits_follow_their_numbers_and_not_the_alphabet():
    found = values("n", Summary(dataset="ADQS", of="AVAL", by="AVISIT"), set="safety", total="only")
    assert list(found.items()) == [("Week 2 Total", 9), ("Week 10 Total", 9)]


A, B, C = [10, 20, 30, 40], [30, 40, 50, 60], [70]


@pytest.mark.parametrize(
    ("test", "against", "by_scipy"),
    [
        ("anova", [], stats.f_oneway(A, B, C)),
        ("kruskal_wallis", [], stats.kruskal(A, B, C)),
        ("t_test", "A", stats.ttest_ind(A, B)),
        ("welch", "A", stats.ttest_ind(A, B, equal_var=False)),
        ("wilcoxon", "A", stats.mannwhitneyu(A, B, method="asymptotic")),
    ],
)
def test_tests_of_a_summary_use_the_arms_and_never_the_total(test, against, by_scipy):
    found = values("p", Summary(of="AGE", test=test, against=against), total=True)
    assert found["B A" if against else ""] == pytest.approx(by_scipy.pvalue)


def test_counts_show_unused_and_missing_categories_with_explicit_denominators():
    table = as_table(outcome(Counts(of="SEX"), total=True).results)
    counts = table[(table["statistic"] == "count") & (table["arm"] == "Total")]
    assert counts[["level", "value", "denominator"]].fillna(-1).to_numpy().tolist() == [
        ["SEX = 'M'", 4, 9],
        ["SEX = 'F'", 5, 9],
        ["SEX = 'U'", 0, 9],
        ["SEX is missing", 1, -1],
    ]
    assert values("percent", Counts(of="SEX", denominator="set"))["Female A"] == 50


def test_a_subject_counts_once_in_a_row_and_an_uncoded_term_is_kept():
    def total(statistic):
        return list(values(statistic, Subjects(**EVENTS), total="only").items())

    rows = ["Any", "HEART", "HEART Not coded", "SKIN", "SKIN ITCH", "SKIN RASH"]
    rows = [f"{row} Total" for row in rows]
    assert total("count") == list(zip(rows, [3, 1, 1, 3, 1, 3], strict=True))
    assert total("events") == list(zip(rows, [6, 1, 1, 5, 1, 4], strict=True))


def test_a_pooled_group_has_its_own_denominator():
    found = values("percent", Subjects(dataset="ADAE"), pooled={"B+C": ["B", "C"]}, total=True)
    assert found == pytest.approx({"A": 25, "B": 50, "Arm C": 0, "B+C": 100 / 3, "Total": 30})


def test_a_subgroup_has_its_own_denominator_and_says_so():
    analysis = Subjects(dataset="ADAE", by="SEX")
    assert values("percent", analysis)["Male B"] == pytest.approx(200 / 3)
    assert "subjects in each subgroup" in outcome(analysis).notes[0]


def test_observed_denominators_count_the_subjects_with_a_record():
    analysis = Subjects(dataset="ADAE", having="AESEV = 'SEVERE'", denominator="observed")
    found = values("percent", analysis)
    assert (found["A"], found["B"], isnan(found["Arm C"])) == (100, 0, True)


def test_a_subject_counts_under_the_worst_grade_of_each_row():
    found = values("count", Subjects(**EVENTS, worst="AESEV"), arms="A")
    assert [name for name, count in found.items() if count] == [
        "Any SEVERE A",
        "SKIN SEVERE A",
        "SKIN ITCH MILD A",
        "SKIN RASH SEVERE A",
    ]


def test_terms_sort_by_frequency_where_asked():
    found = values("count", Subjects(**EVENTS, by_frequency=EVENTS["terms"]), total="only")
    assert list(found)[1:4] == ["SKIN Total", "SKIN RASH Total", "SKIN ITCH Total"]


@pytest.mark.parametrize(("size", "shown"), [(100, True), (101, False)])
def test_the_cut_off_is_compared_before_rounding(size, shown):
    # 5 of 101 prints as 5.0% and is below 5%.
    subjects = [str(number) for number in range(size)]
    data = {
        "ADSL": dataset("ADSL", {"USUBJID": subjects, "TRT01P": "A"}),
        "ADAE": dataset("ADAE", {"USUBJID": subjects[:5], "AEDECOD": "RASH"}),
    }
    analysis = Subjects(dataset="ADAE", terms="AEDECOD", at_least=5)
    assert ("RASH A" in values("count", analysis, data=data)) == shown
    assert "before rounding" in outcome(analysis, data=data).notes[0]


def test_effect_sizes_are_of_the_arm_over_the_reference():
    analysis = Subjects(dataset="ADAE", against="A", effect_sizes=True, test="fisher")
    assert values("odds_ratio", analysis)["B A"] == pytest.approx((2 / 2) / (1 / 3))
    assert values("risk_difference", analysis) == {"B A": 0.25, "Arm C A": -0.25}
    assert values("p", analysis)["B A"] == pytest.approx(1)


def test_a_one_way_model_gives_the_differences_of_the_means():
    model = Ancova(model="AGE ~ TRT01P", against=["A", "B"])
    assert values("diff", model) == pytest.approx({"B A": 20, "Arm C A": 45, "Arm C B": 25})
    assert values("n", model) == {"A": 4, "B": 4, "Arm C": 1}
    assert "for a missing value: 1." in outcome(model).results[0].warning


def test_a_saturated_repeated_model_gives_the_cell_means():
    model = Mmrm(dataset="ADQS", model="AVAL ~ TRT01P*AVISIT", visit="AVISIT", lsmeans="both")
    assert values("lsmean", model, arms=["A", "B"]) == pytest.approx(
        {"Week 2 A": 5, "Week 2 B": 9.5, "Week 10 A": 19, "Week 10 B": 25.5}
        | {"Overall A": 12, "Overall B": 17.5}
    )


def test_kaplan_meier_estimates_at_the_times_given():
    analysis = KaplanMeier(dataset="ADTTE", times=[0, 3])
    assert values("survival", analysis)["3 A"] == pytest.approx(3 / 4 * 1 / 2)
    assert values("at_risk", analysis)["3 A"] == 2
    assert isnan(values("median", analysis)["B"])


def test_a_failed_model_takes_its_fallback_and_says_so():
    hopeless, planned = Ancova(model="AGE ~ TRT01P + USUBJID"), Ancova(model="AGE ~ TRT01P")
    found = outcome(hopeless, planned)
    assert found.chosen == 1
    assert all("USUBJID could not be fitted" in result.warning for result in found.results)
    with pytest.raises(FitError, match="Declare a fallback"):
        outcome(hopeless)


def test_a_crossover_counts_a_subject_in_each_arm_and_once_in_the_total():
    data = datasets(TRT02P=list("BBBBAAAACC"))
    sets = {"all": AnalysisSet(label="All", treatment=["TRT01P", "TRT02P"])}
    population = Population.find(Cohort(set="all", total=True), ARMS, sets, data["ADSL"])
    assert [size.value for size in set_sizes(population, "t-1").results] == [8, 8, 2, 10]
    found = values("n", Summary(of="AGE"), data=data, sets=sets, total=True)
    assert found == {"A": 8, "B": 8, "Arm C": 1, "Total": 9}
    with pytest.raises(DataError, match="independent arms"):
        outcome(Summary(of="AGE", test="anova"), data=data, sets=sets)


@pytest.mark.parametrize(
    ("analysis", "adsl", "message"),
    [
        (Summary(dataset="ADQS", of="AVAL"), {}, "one record per subject.*USUBJID=01"),
        (Counts(dataset="ADAE", of="AESEV"), {}, "one record per subject"),
        (Ancova(dataset="ADQS", model="AVAL ~ TRT01P"), {}, "one record per subject"),
        (Summary(of="AGE"), {"TRT01P": list("AAAABBBBCD")}, "none of the study's arms.*10"),
        (Summary(of="AGE"), {"TRT01P": [*"AAAABBBBC", None]}, "none of the study's arms"),
        (Summary(of="AGE", treatment="TRTA"), {"TRTA": list("BAAABBBBCC")}, "differs from the arm"),
        (Summary(of="AGES"), {}, "Did you mean AGE"),
        (Summary(of="AGE", where="AGE > 100"), {}, "No record of ADSL meets"),
        (Summary(of="AGE", by="SEX"), {}, "SEX is missing on .*04"),
        (Summary(of="AGE", test="t_test"), {}, "two arms, not 3"),
        (Subjects(having="SAFFL = 'y'", allow_empty=True), {}, "Did you mean Y"),
        (Subjects(dataset="ADAE", where="AEDECOD in ('RASH', 'ICTH')"), {}, "never 'ICTH'"),
        (Subjects(dataset="ADAE", where="AESEV != 'BAD'", allow_empty=True), {}, "never 'BAD'"),
        (Subjects(test="fisher", against="D"), {}, "against names D"),
        (Counts(of="SEX"), {"SEX": list("MFMFMFMFMX")}, "outside its codelist.*10"),
        (Counts(of="SEX", categories=["M"]), {}, "outside the categories declared"),
        (Ancova(model="AGE ~ SEX"), {}, "lacks the treatment variable, TRT01P"),
    ],
)
def test_what_would_give_a_wrong_number_is_an_error(analysis, adsl, message):
    with pytest.raises(AdamkitError, match=message):
        outcome(analysis, data=datasets(**adsl))


def test_an_expected_absence_counts_as_zero():
    analysis = Subjects(**EVENTS, where="AEDECOD = 'FEVER'", allow_empty=True)
    assert values("count", analysis, total="only") == {"Any Total": 0}


@settings(max_examples=5)
@given(st.integers(0, 1000))
def test_no_result_depends_on_the_order_of_the_rows(seed):
    shuffled = {
        n: replace(d, data=d.data.sample(frac=1, random_state=seed)) for n, d in DATA.items()
    }
    for analysis in (
        Subjects(**EVENTS, worst="AESEV"),
        Summary(dataset="ADQS", of="AVAL", by="AVISIT", test="anova"),
        Ancova(dataset="ADQS", model="AVAL ~ TRT01P + AGE", by="AVISIT"),
    ):
        first, second = (as_table(outcome(analysis, data=d).results) for d in (DATA, shuffled))
        assert first.equals(second)
