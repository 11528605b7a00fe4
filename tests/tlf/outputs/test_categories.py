"""The order, spelling and names of the values that make rows. Numbers are worked by hand."""

import random

import pandas as pd
import pytest

from adam import AdamkitError, Codelist, Term
from analysis.planned.core.ordering import order_by_number
from tests.tables import table
from tests.tlf.outputs.small_outputs import made, rows, values

EVENTS = table("""
    USUBJID | AEREL              | AEOUT              | AESEV  | KIND
    1       | DEFINITELY RELATED | FATAL              | SEVERE | Local
    1       | NOT RELATED        | RECOVERED/RESOLVED | MILD   | Systemic
    3       | PROBABLY RELATED   | RECOVERED/RESOLVED | MILD   | Local
    3       | UNLIKELY RELATED   | RECOVERED/RESOLVED | MILD   | Local
""")
ORDER = """{
    AEREL: [NOT RELATED, UNLIKELY RELATED, PROBABLY RELATED, DEFINITELY RELATED],
    AEOUT: [RECOVERED/RESOLVED, FATAL]}"""


def worst(name, records=EVENTS, keys="", **codelists):
    return made(
        f"{{arms: A, {keys} analyses: [subjects: {{worst: {name}}}]}}", records, **codelists
    )


def counted(output):
    return {place.removesuffix(" A"): n for place, n in values(output, "count").items() if n}


def of_one_subject(*grades):
    return pd.DataFrame({"USUBJID": "1", "GRADE": grades})


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("AEREL", {"PROBABLY RELATED": 1, "DEFINITELY RELATED": 1}),
        ("AEOUT", {"RECOVERED/RESOLVED": 1, "FATAL": 1}),
    ],
)
def test_a_plainly_wrong_worst_stops_until_the_order_is_stated(name, counts):
    with pytest.raises(AdamkitError, match=f"as order: {{{name}: "):
        worst(name)
    output = worst(name, keys=f"order: {ORDER},")
    assert (counted(output), output.warnings) == (counts, [])


def test_an_order_that_may_be_right_warns_only_if_it_decides():
    output = worst("KIND")
    assert (output.codes, output.warnings[0].count) == (["order-not-stated"], 1)
    assert worst("KIND", EVENTS.iloc[1:]).codes == []


def test_a_codelist_states_the_order_unless_it_ranks_a_death_below_recovery():
    def outcomes(*terms):
        return worst("AEOUT", AEOUT=Codelist("OUTCOME", tuple(map(Term, terms))))

    assert outcomes("RECOVERED/RESOLVED", "FATAL").codes == []
    assert outcomes("FATAL", "RECOVERED/RESOLVED").codes == ["order-not-stated"]


def test_an_order_given_backwards_draws_a_warning_unless_it_is_of_results():
    assert worst("AEOUT", keys="order: {AEOUT: [FATAL, RECOVERED/RESOLVED]},").codes
    lowest = worst("GRADE", of_one_subject("HIGH", "NORMAL"), "order: {GRADE: [HIGH, NORMAL]},")
    assert (counted(lowest), lowest.codes) == ({"NORMAL": 1}, [])


def test_a_numeric_code_does_not_hide_a_death():
    outcomes = Codelist("OUTCOME", (Term(1.0, "Fatal"), Term(2.0, "Recovered")))
    assert worst("GRADE", of_one_subject(1.0, 2.0), GRADE=outcomes).codes == ["order-not-stated"]


@pytest.mark.parametrize(
    "grades",
    [("2", "10"), ("Grade 9", "Grade 10"), (2.0, 10.0), ("Mild", "Severe"), ("N", "Y")],
)
def test_an_ordinal_variable_needs_no_order(grades):
    output = worst("GRADE", of_one_subject(*grades))
    assert (list(values(output, "count").values()), output.codes) == ([0, 1], [])
    assert rows(output)[-1][0] == str(grades[-1]).removesuffix(".0")


def test_severity_keeps_its_standard_order():
    output = worst("AESEV")
    assert (counted(output), output.codes) == ({"MILD": 1, "SEVERE": 1}, [])


def test_an_order_may_give_digits_without_quotes():
    output = worst("GRADE", of_one_subject("1", "2"), "order: {GRADE: [2, 1]},")
    assert counted(output) == {"1": 1}


@pytest.mark.parametrize(
    ("order", "message"),
    [("{KIND: [Local, systemic]}", "outside its order"), ("{KIMD: [Local]}", "Did you mean KIND")],
)
def test_a_mistake_in_an_order_is_explained(order, message):
    with pytest.raises(AdamkitError, match=message):
        worst("KIND", keys=f"order: {order},")


def test_an_order_sorts_a_listing():
    keys = "listing: 1, sort: KIND, order: {KIND: [Systemic, Local]}, columns: [of: KIND]"
    assert rows(made(f"{{{keys}}}", EVENTS))[0] == ["Systemic"]


def test_texts_that_differ_in_one_number_sort_by_it():
    draw = random.Random(1)
    for pattern in ("{}", "Day {}", "Cycle 1 Day {} (pre-dose)") * 20:
        numbers = draw.sample(range(-30, 200), 6)
        places = order_by_number([pattern.format(n) for n in numbers])
        assert sorted(places, key=places.get) == [pattern.format(n) for n in sorted(numbers)]
    assert not order_by_number(["Day 8", "Week 1"])
    assert not order_by_number(["Day 8 of cycle 1", "Day 1 of cycle 2"])


def test_a_cumulative_count_needs_an_order():
    def codes(keys):
        text = f"analyses: [counts: {{each: record, cumulative: at_least, {keys}}}]"
        return made(text, EVENTS).codes

    assert codes("of: KIND") == ["order-not-stated"]
    assert codes("of: KIND, categories: [Local, Systemic]") == codes("of: AESEV") == []


def test_a_covariance_of_lags_needs_the_order_of_the_visits():
    draw, visits = random.Random(1), ["Start", "Middle", "End"]
    records = pd.DataFrame(
        [(s, v, n, draw.gauss(int(s), 2)) for s in "12345678" for n, v in enumerate(visits)],
        columns=["USUBJID", "AVISIT", "TIME", "AVAL"],
    )

    def fit(keys):
        return made(
            f"analyses: [mmrm: {{model: AVAL ~ TRT01P, lsmeans: overall, {keys}}}]", records
        )

    assert fit("visit: AVISIT, covariance: ar1").codes == ["order-not-stated"]
    assert fit("visit: AVISIT, covariance: cs").codes == []
    stated = fit("visit: AVISIT, covariance: ar1, order: {AVISIT: [Start, Middle, End]}")
    expected = values(fit("visit: TIME, covariance: ar1"), "diff_se")
    assert (values(stated, "diff_se"), stated.codes) == (pytest.approx(expected), [])


def test_a_term_s_own_rows_come_before_the_terms_that_it_holds():
    events = table("""
        USUBJID | SOC  | TERM | GRADE
        1       | Skin | Itch | 1
        3       | Skin | Itch | 2
        5       | Skin | Rash | 1
    """)
    text = """
        arms: A
        down: [SOC, TERM, analysis]
        analyses:
          - subjects: {label: Any grade, terms: [SOC, TERM], overall: ""}
          - subjects: {terms: [SOC, TERM], worst: GRADE, overall: ""}
    """
    assert rows(made(text, events))[:5] == [
        ["Skin", ""],
        ["Any grade", "3 (75.0%)"],
        ["1", "2 (50.0%)"],
        ["2", "1 (25.0%)"],
        ["Itch", ""],
    ]


@pytest.mark.parametrize(
    "analysis",
    [
        "subjects: {terms: TERM}",
        "counts: {of: TERM}",
        "summary: {of: AVAL, by: TERM}",
        "ancova: {model: AVAL ~ TRT01P + TERM}",
    ],
)
def test_a_value_in_two_spellings_draws_a_warning(analysis):
    terms = ["Rash", "Rash", "RASH", "Itch", "Itch", "Itch"]
    records = pd.DataFrame({"USUBJID": list("123456"), "TERM": terms, "AVAL": [1, 5, 2, 7, 3, 4]})
    (warning,) = made(f"analyses: [{analysis}]", records).warnings
    assert (warning.code, warning.values) == ("other-spelling", ("RASH", "Rash"))


def test_noise_makes_no_second_category():
    records = pd.DataFrame({"USUBJID": list("135"), "CHG": [0.1 + 0.2, 0.3, 0.3000001]})
    output = made("{arms: A, analyses: [counts: {of: CHG}]}", records)
    assert rows(output)[2:] == [["0.3", "2 (66.7%)"], ["0.3000001", "1 (33.3%)"]]


def test_noise_does_not_make_symmetric_values_skewed():
    records = pd.DataFrame({"USUBJID": list("1234"), "AVAL": [0.1, 0.2, 0.3, 0.4]})
    keys = "of: AVAL, test: t_test, if_skewed: wilcoxon, skewed_above: 0"
    results = made(f"analyses: [summary: {{{keys}}}]", records).results
    assert [r.test for r in results if r.statistic == "p"] == ["t_test"]


@pytest.mark.parametrize(
    ("keys", "remedy"),
    [
        ("labels: {local: At the site}", "Did you mean Local?"),
        ("labels: {Systemc: General}", "Did you mean Systemic?"),
        ("only: {KIND: [Local, Systemc]}", "Did you mean Systemic?"),
        ("only: {KIMD: Local}", "Did you mean KIND?"),
        ("labels: {Local: At the site, Other: Elsewhere}", None),
    ],
)
def test_a_name_that_matches_nothing_draws_a_warning(keys, remedy):
    output = made(f"analyses: [subjects: {{by: KIND, {keys}}}]", EVENTS)
    assert [each.remedy for each in output.warnings] == ([remedy] if remedy else [])


def test_a_listing_s_label_in_another_spelling_draws_a_warning():
    output = made("{listing: 1, columns: [{of: KIND, labels: {LOCAL: Site}}]}", EVENTS)
    assert output.codes == ["value-not-found"]
