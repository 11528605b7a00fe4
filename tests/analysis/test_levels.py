"""Naming a level, spellings of one, and orders that nobody chose."""

import numpy as np
import pandas as pd
import pytest

from adam.errors import DataError, DefinitionError
from analysis import (
    ancova,
    chi_square,
    compare_proportions,
    cox,
    fisher_exact,
    gail_simon,
    glmm,
    hodges_lehmann,
    impute,
    kaplan_meier,
    log_rank,
    logistic,
    mcnemar,
    mmrm,
    ordinal_gee,
    paired_difference,
    rank_sum_test,
    t_test,
    t_test_size,
)
from analysis.design.levels import doubtful_order, find_level, spelling_warnings

DOSES = pd.DataFrame({"DOSE": [0, 54] * 5, "RESP": 1, "AGE": range(60, 70), "CNSR": 0})
WEEKS = ["Week 2", "Week 4", "Week 10", "Week 12"]


def says(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("levels", "wanted", "position"),
    [
        *(([0, 1], one, 1) for one in (1, 1.0, "1", "1.0", True, np.int8(1))),
        *((["0", "1"], one, 1) for one in (1, 1.0, "1 ", True)),
        ([False, True], "1", 1),
        (["01", "02"], 2, 1),
        ([0.1, 0.3], 0.1 + 0.2, 1),
        ([0.1, 0.3], 0.3000001, None),
        (["01", "001"], 1, None),
        (["1.1", "1.2"], "1.10", None),
        (["N", "Y"], "y", None),
        (["missing"], None, None),
    ],
)
def test_which_level_a_value_names(levels, wanted, position):
    assert find_level(levels, wanted) == position


@pytest.mark.parametrize("event", [1, "1", 1.0, True])
def test_an_event_may_be_given_as_text(event):
    assert compare_proportions(DOSES, "DOSE", "RESP", event=event, reference="0").risk == 1


def test_groups_may_be_given_as_text():
    pair = {"level": "54", "reference": "0"}
    test = t_test(DOSES, "AGE", "DOSE", **pair)
    assert (test.level, test.pooled.estimate, test.warnings) == (54, 1, ())
    assert hodges_lehmann(DOSES, "AGE", "DOSE", **pair).estimate == 1
    assert rank_sum_test(DOSES, "AGE", "DOSE", **pair).statistic == 2 + 4 + 6 + 8 + 10
    difference = kaplan_meier(DOSES, "AGE", "DOSE").differences(62, reference="0")
    assert difference["estimate"].item() == pytest.approx(4 / 5 - 3 / 5)
    with pytest.raises(DefinitionError, match="are both 0"):
        t_test(DOSES, "AGE", "DOSE", level="0", reference=0)


def test_an_event_that_nobody_has():
    def compare(response, event):
        data = DOSES.assign(RESP=response)
        return compare_proportions(data, "DOSE", "RESP", event=event, reference=0)

    for response, event in [("N", "Y"), (0, "1"), (False, True)]:
        assert compare(response, event).risk == 0
        assert not says(compare(response, event), "spelt")
    assert says(compare(1, "Y"), "RESP is 1 in every record and never 'Y'")
    for event in ("y", "Yes"):
        with pytest.raises(DefinitionError, match="Did you mean 'Y'"):
            compare("Y", event)


def test_two_spellings_of_one_value_draw_a_warning():
    data = DOSES.assign(
        ARM=["Placebo", "Active"] * 4 + ["Placebo", "ACTIVE"], FL=[*"YyyY"] * 2 + ["Y"] * 2
    )
    for result in (
        t_test(data, "AGE", "ARM", level="Active", reference="Placebo"),
        fisher_exact(data, "ARM", "DOSE"),
        ancova(data, "AGE ~ ARM"),
        log_rank(data, "AGE", "ARM"),
    ):
        assert says(result, "ARM has 'ACTIVE' and 'Active'")
    assert says(logistic(data, "FL ~ AGE", event="Y"), "FL has 'Y' and 'y'")
    assert says(mcnemar(data.assign(A="Y", B="y"), "A", "B"), "'Y' and 'y'")
    assert says(t_test(data, "AGE", "ARM", level="Active", reference="placebo"), "mean 'Placebo'?")


def test_text_that_stands_for_missing_draws_a_warning():
    assert "the text 'nan'" in spelling_warnings("SEX", ["F", "M", "nan"])[0]
    assert spelling_warnings("X", ["None", "NA", "Arm A", "Arm B", "-1", "1", "+", "-"]) == ()


def test_the_two_occasions_of_a_pair_may_differ_in_type():
    pairs = pd.DataFrame({"A": [1, 1, 1, 0, 0], "B": [*"10010"]})
    assert mcnemar(pairs, "A", "B").table.counts.tolist() == [[1, 1], [2, 1]]


def test_a_crosstab_is_read_by_its_labels():
    data = pd.DataFrame({"DOSE": [0] * 4 + [10] * 4 + [80] * 4, "FL": [*"NNNYNYYYNNYY"]})
    table = pd.crosstab(data["DOSE"], data["FL"], margins=True)
    found = compare_proportions(table, event="Y", level=10, reference=0)
    assert (found.risk, found.reference_risk) == (3 / 4, 1 / 4)
    assert chi_square(table).df == 2
    r = np.corrcoef(data["DOSE"], data["FL"] == "Y")[0, 1]
    assert chi_square(table).mantel_haenszel.statistic == pytest.approx(11 * r**2)
    assert says(compare_proportions(table.iloc[:2, :2]), "FL = N, was taken as the event")
    assert says(compare_proportions([[1, 3], [2, 2]], event="Y"), "were not used")
    only_yes = pd.crosstab(data["FL"], pd.Series("Y", data.index, name="AFTER"))
    assert mcnemar(only_yes).table.counts.tolist() == [[0, 6], [0, 6]]


def test_other_slips_in_a_call():
    data = DOSES.assign(CNSR=[0, 1, 1] * 3 + [1])
    assert says(kaplan_meier(data, "AGE", event="CNSR"), "means censored")
    assert says(log_rank(data, "AGE", "DOSE", event="CNSR"), "means censored")
    assert says(cox(data, "AGE ~ DOSE", event="CNSR"), "means censored")
    ratios = pd.DataFrame({"level": [*"AABB"], "log_estimate": [1, -1, 2, -2], "log_se": 1})
    assert says(gail_simon(ratios), "several comparisons")
    assert gail_simon(ratios[:2]).warnings == ()
    with pytest.raises(DefinitionError, match="effect size is missing"):
        t_test_size(np.nan, 0.8)
    with pytest.raises(DefinitionError, match="2 x 2"):
        paired_difference([[1, 2, 3], [4, 5, 6]])


def test_pooled_parameters_draw_a_warning():
    data = DOSES.assign(AVAL=DOSES["AGE"] ** 2, PARAMCD=["ALT"] * 5 + ["AST"] * 5)
    for result in (t_test(data, "AVAL", "DOSE"), ancova(data, "AVAL ~ DOSE"), kaplan_meier(data)):
        assert says(result, "AVAL was pooled over the parameters ALT, AST")
    assert ancova(data, "AVAL ~ DOSE + PARAMCD").warnings == ()
    assert t_test(data[:5], "AVAL", "DOSE").warnings == ()


@pytest.mark.parametrize(
    ("levels", "ordered", "doubtful"),
    [
        (sorted(WEEKS), None, True),
        (sorted(WEEKS), False, True),
        (sorted(WEEKS), True, True),
        (WEEKS, False, False),
        (["Week 4", "Week 2", "Week 10"], False, True),
        (["Week 2", "Week 4", "Week 8"], None, False),
        (["Visit-1", "Visit-2", "Visit-3"], None, False),
        (["1", "10", "2"], None, True),
        (["Day -1", "Day -2", "Day -3"], None, True),
        (["High", "Low", "Medium"], False, True),
        (["Low", "Medium", "High"], False, False),
        (["Mild", "Moderate", "Severe"], True, False),
        ([2, 4, 10], False, False),
    ],
)
def test_which_orders_are_doubted(levels, ordered, doubtful):
    dtype = object if ordered is None else pd.CategoricalDtype(levels, ordered)
    assert bool(doubtful_order("V", levels, dtype)) == doubtful


@pytest.fixture(scope="module")
def visits():
    rng = np.random.default_rng(5)
    data = pd.DataFrame({"ID": np.repeat(range(40), 4), "N": np.tile([2, 4, 10, 12], 40)})
    data["TRTP"] = np.where(data["ID"] < 20, "A", "B")
    data["CHG"] = rng.normal(size=(40, 4)).cumsum(axis=1).ravel()
    data = data[(data["N"] < 12) | (data["ID"] % 3 > 0)]
    return data.assign(V=("Week " + data["N"].astype(str)).astype("category"), UP=data["CHG"] > 0)


def test_visits_in_a_categorical_that_sorted_itself(visits):
    keys = {"subject": "ID", "visit": "V"}
    stated = visits.assign(V=visits["V"].cat.reorder_categories(WEEKS))
    for analyse in (
        lambda data: mmrm(data, "CHG ~ TRTP*V", **keys, covariance="ar1"),
        lambda data: glmm(data, "UP ~ TRTP", **keys, covariance="ar1", random_intercept=False),
        lambda data: impute(data, "CHG ~ TRTP", **keys, seed=1, imputations=2, burn_in=2, thin=2),
        lambda data: chi_square(data, "V", "UP").mantel_haenszel,
        lambda data: ordinal_gee(data, "V ~ CHG", subject="ID"),
    ):
        assert says(analyse(visits), "alphabetical order: Week 10, Week 12, Week 2, Week 4")
        assert analyse(stated).warnings == ()
    assert mmrm(visits, "CHG ~ TRTP*V", **keys, covariance="cs").warnings == ()
    assert chi_square(visits, "V", "UP").warnings == ()
    with pytest.raises(DataError, match="alphabetical order"):
        impute(visits, "CHG ~ TRTP", **keys, seed=1, method="monotone")
