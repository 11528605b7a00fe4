"""Questionnaire scores. Expected values are worked by hand; tables and weights are made up."""

from fractions import Fraction
from itertools import product

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adam import DataError, DataWarning, DefinitionError
from adam.derive import add_score_records
from adam.derive.description import transcribing
from tests.tables import table, values


def records(codes, *forms):
    """A subject for each form. None is an item left blank, and ... one with no record."""
    rows = [
        (f"S{number}", "WEEK 1", code, answer)
        for number, form in enumerate(forms)
        for code, answer in zip(codes.split(), form, strict=True)
        if answer is not ...
    ]
    data = pd.DataFrame(rows, columns=["USUBJID", "VISIT", "PARAMCD", "AVAL"])
    return data.astype({"AVAL": float})


def scored(data, items, scores, **instrument):
    named = {code: {"name": f"Score {code}", **score} for code, score in scores.items()}
    instruments = {"Form": {"items": items, "scores": named, **instrument}}
    result = add_score_records(data, instruments=instruments, by="USUBJID", keep_items=[])
    return result.sort_values(["PARAMCD", "USUBJID"], ignore_index=True)


def of(result, code, variable="AVAL"):
    return values(result[variable][result["PARAMCD"] == code])


def scale(result, code):
    return of(result, code, "SCALELO")[0], of(result, code, "SCALEHI")[0]


def test_sums_means_and_reversed_items():
    data = records("Q1 Q2 Q3", (1, 2, 4), (1, None, 4), (None, None, None))
    scores = {"T": {"sum": "all"}, "M": {"mean": "1-3", "min_answered": 2}, "X": {"max": [1, 2]}}
    result = scored(data, {"Q1-Q3": [1, 4]}, scores, reverse=[1])
    assert of(result, "T") == [4 + 2 + 4, None, None]
    assert of(result, "M") == [10 / 3, 4, None]
    assert of(result, "X") == [4, None, None]
    assert of(result, "T", "NITEMS") == [3, 2, 0]
    assert [scale(result, code) for code in "TMX"] == [(3, 12), (1, 4), (1, 4)]
    assert set(result["PARCAT1"]) == {"Form"}


@pytest.mark.parametrize(
    ("fill", "expected"),
    [
        ("zero", 6),
        ("mean", 9),  # 6 over two items, for three
        ("prorate", 1 + 5 * 19 / 14),  # 5 points above the least, of 14; the whole spans 19
    ],
)
def test_a_missing_item_is_filled_as_stated(fill, expected):
    data = records("A B C", (4, None, 2), (4, ..., 2), (4, None, None), (4, 2, 2))
    items = {"A": [0, 10], "B": [0, 5], "C": [1, 5]}
    result = scored(data, items, {"T": {"sum": "all", "max_missing": 1, "fill": fill}})
    assert of(result, "T") == pytest.approx([expected, expected, None, 8])


def test_an_item_number_is_the_end_of_its_code_and_not_its_place():
    data = records("A01 A02 A04", (1, 2, 4))
    assert of(scored(data, {"A01-A02, A04": [0, 5]}, {"T": {"sum": [1, 4]}}), "T") == [5]


def test_a_composite_takes_its_range_from_its_parts():
    data = records("Q1 Q2 Q3 Q4", (4, 3, 1, 0), (4, 3, None, 0))
    scores = {
        "A": {"sum": "1-2"},
        "B": {"sum": "3-4"},
        "D": {"formula": "A - B"},
        "PCT": {"formula": "100 * A / 8"},
        "REST": {"formula": "A - Q1"},
        "ANY": {"formula": "B > 0"},
    }
    result = scored(data, {"Q1-Q4": [0, 4]}, scores)
    assert (of(result, "D"), of(result, "D", "NITEMS")) == ([6, None], [4, 3])
    assert (scale(result, "D"), scale(result, "PCT")) == ((-8, 8), (0, 100))
    assert of(result, "ANY") == [1, None]
    assert scale(result, "REST") == (None, None)  # not -4 to 8, which it cannot reach


def test_products_behind_a_screening_question_as_in_the_npi():
    data = records(
        "S1 F1 V1 S2 F2 V2",
        (1, 3, 2, 1, 4, 3),
        (1, 3, 2, 0, ..., ...),  # the second domain is absent
        (1, 3, None, 0, ..., ...),  # present, but not rated
        (1, 3, 2, 9, ..., ...),  # not applicable
    )
    items = {"S1-S2": {"low": 0, "high": 1, "unanswered": [9]}, "F1-F2": [1, 4], "V1-V2": [1, 3]}
    scores = {f"D{n}": {"product": [f"F{n}", f"V{n}"], "zero_if": f"S{n} = 0"} for n in "12"}
    result = scored(data, items, scores | {"T": {"sum": "D1-D2"}})
    assert of(result, "D2") == [12, 0, 0, None]
    assert of(result, "T") == [18, 6, None, None]
    assert (scale(result, "D1"), scale(result, "T")) == ((0, 12), (0, 24))


def test_a_collected_score_needs_enough_answers():
    data = records("Q1 Q2 Q3 TS", (1, 2, None, 48.3), (1, None, None, 41.0))
    score = {"formula": "TS", "counted": "1-3", "min_answered": 2}
    result = scored(data, {"Q1-Q3": [1, 5], "TS": {"whole": False}}, {"T": score})
    assert (of(result, "T"), of(result, "T", "NITEMS")) == ([48.3, None], [2, 1])
    assert scale(result, "T") == (None, None)


def test_lookup_after_proration():
    data = records("Q1 Q2 Q3", (0, 0, 0), (1, 0, None))
    conversion = {0: 30.5, 1: 40, 2: 50, 3: 60, 4: 99}
    score = {"sum": "all", "max_missing": 1, "fill": "mean", "lookup": conversion}
    result = scored(data, {"Q1-Q3": [0, 1]}, {"T": score | {"round": "up"}})
    assert (of(result, "T"), scale(result, "T")) == ([30.5, 50], (30.5, 60))
    assert of(scored(data, {"Q1-Q3": [0, 1]}, {"T": score | {"round": "down"}}), "T")[1] == 40
    with pytest.raises(DataError, match=r"Form, T: .*USUBJID=S1 raw=1.5.*`round`"):
        scored(data, {"Q1-Q3": [0, 1]}, {"T": score})


def test_a_supplied_table_of_norms():
    norms = pd.DataFrame({"SEX": list("FFMM"), "RAW": list("0101"), "T": ["40", "50", "45", "55"]})
    data = records("Q1", (1,), (1,), (0,)).assign(SEX=list("FMM"))

    def score(source):
        lookup = {"source": source, "raw": "RAW", "value": "T", "by": "SEX"}
        return scored(data, {"Q1": [0, 1]}, {"T": {"sum": "all", "lookup_table": lookup}})

    assert of(score(norms), "T") == [50, 55, 45]
    with pytest.raises(DataError, match="incomplete or disagree.*SEX=F RAW=0 T=40.*T=41"):
        score(pd.concat([norms, norms[:1].assign(T="41")]))
    with pytest.raises(DataError, match="no row for.*USUBJID=S0 SEX=F raw=1"):
        score(norms[norms["SEX"] == "M"])


def test_weights_inline_and_supplied():
    data = records("Q1 Q2", (1, 3), (3, None))
    items = {"Q1": {"points": {1: 100, 2: 50, 3: 0}}, "Q2": [1, 3]}
    by_item = table("""
        ITEM | W
        Q1   | 0.25
        Q2   | -2
    """)
    by_answer = pd.DataFrame({"ITEM": "Q2", "ANSWER": [1, 2, 3], "W": [0, -0.125, -0.5]})
    columns = {"item": "ITEM", "value": "W"}
    scores = {
        "A": {"sum": "all", "weights": {1: 0.25, "Q2": -2}, "constant": 10},
        "B": {"sum": "all", "weight_table": {"source": by_item, **columns}, "constant": 10},
        "C": {"sum": 2, "weight_table": {"source": by_answer, "answer": "ANSWER", **columns}},
    }
    result = scored(data, items, scores)
    assert of(result, "A") == of(result, "B") == [25 - 6 + 10, None]
    assert scale(result, "A") == scale(result, "B") == (4, 33)
    assert (of(result, "C"), scale(result, "C")) == ([-0.5, None], (-0.5, 0))
    with pytest.raises(DataError, match="no weight for Q1"):
        scored(data, items, {"C": scores["C"] | {"sum": "all"}})


def test_categories_and_a_stated_range():
    data = records("Q1", (1,), (2,), (None,))

    def score(**options):
        return scored(data, {"Q1": [0, 3]}, {"T": {"sum": "all", **options}})

    result = score(categories={"Low": "AVAL < 2", "High": "not AVAL < 2"}, range=[1, None])
    assert (of(result, "T", "AVALCAT1"), scale(result, "T")) == (["Low", "High", None], (1, None))
    with pytest.raises(DataError, match="No category holds.*USUBJID=S1 AVAL=2"):
        score(categories={"Low": "AVAL < 2", "High": "AVAL > 2"})
    with pytest.raises(DataError, match="'High' overlaps 'Low'.*USUBJID=S1"):
        score(categories={"Low": "AVAL <= 2", "High": "AVAL >= 2"})
    with pytest.raises(DataError, match="outside its range.*USUBJID=S0"):
        score(range=[2, 3])


def test_every_bad_answer_is_named_at_once():
    data = records("A1 A2 B1 B1", (5, 1, 0, ...), (1, 1.5, 3, ...), (1, 1, 2, 4))
    instruments = {
        "First": {"items": {"A1-A2": [0, 4]}},
        "Second": {"items": {"B1": {"points": {0: 0, 2: 2, 4: 4}}}},
    }
    with pytest.raises(DataError) as caught:
        add_score_records(data, instruments=instruments, by="USUBJID")
    first, second, twice = map(str, caught.value.problems)
    assert first.startswith("First: An answer must be a whole number from 0 to 4")
    assert (
        "[USUBJID=S0 VISIT=WEEK 1 PARAMCD=A1 AVAL=5], [USUBJID=S1 VISIT=WEEK 1 PARAMCD=A2" in first
    )
    assert "0, 2 or 4, and is not on [USUBJID=S1 VISIT=WEEK 1 PARAMCD=B1 AVAL=3]" in second
    assert "answered twice: [USUBJID=S2" in twice


def test_forms_have_their_own_dates_and_other_records_stay():
    data = table("""
        USUBJID | VISITNUM | PARAMCD | AVAL | ADT
        1       | 1        | A1      | 1    | 2020-01-01
        1       | 1        | A2      | 2    | 2020-01-02
        1       | 1        | B1      | 3    | 2020-01-05
        1       | 2        | B1      | 4    | 2020-02-01
        1       | 3        | B1      | 99   | 2020-03-01   # not chosen, so not judged or dropped
        1       | 2        | OTHER   | 77   | 2020-02-01
    """)
    instruments = {
        name: {"items": {items: [0, 4]}, "scores": {f"{name}T": {"name": name, "sum": "all"}}}
        for name, items in [("A", "A1-A2"), ("B", "B1")]
    }
    options = {"by": ["USUBJID", "VISITNUM"], "dated": "last", "where": "VISITNUM < 3"}
    result = add_score_records(data, instruments=instruments, keep_items="A", **options)
    assert values(result["PARAMCD"]) == ["A1", "A2", "B1", "OTHER", "AT", "BT", "BT"]
    assert values(result["PARCAT1"]) == ["A", "A", "B", None, "A", "B", "B"]
    assert values(result["ADT"])[4:] == ["2020-01-02", "2020-01-05", "2020-02-01"]
    with pytest.raises(DefinitionError, match="AT and BT is already in the data"):
        add_score_records(result, instruments=instruments, **options)
    with pytest.raises(DefinitionError, match="no instrument C"):
        add_score_records(data, instruments=instruments, keep_items="C", **options)


@pytest.mark.parametrize(
    ("codes", "absent", "totals"), [("Q1", "Q2", [None]), ("Z", "Q1 and Q2", [])]
)
def test_the_user_is_told_of_items_that_no_record_has(codes, absent, totals):
    with pytest.warns(DataWarning, match=f"No record has {absent} of Form"):
        result = scored(records(codes, (1,)), {"Q1-Q2": [0, 4]}, {"T": {"sum": "all"}})
    assert of(result, "T") == totals


@pytest.mark.parametrize(
    ("items", "score", "message"),
    [
        ({"Q3-Q1": [0, 4]}, {"sum": "all"}, "not a run"),
        ({"Q1-Q03": [0, 4]}, {"sum": "all"}, "not a run"),
        ({"Q1-Q3": [4, 0]}, {"sum": "all"}, "lowest answer must be below"),
        ({"Q1-Q3": [0, 2, 4]}, {"sum": "all"}, "the lowest and the highest"),
        ({"Q1-Q3": [0, 4], "Q2": [0, 2]}, {"sum": "all"}, "Q2 may be listed only once"),
        ({"Q1, R1": [0, 4]}, {"sum": 1}, "Item 1 may be Q1 or R1"),
        (None, {"sum": [1, 1]}, "Q1 may be listed only once"),
        (None, {"sum": [4]}, "Item 4 is not among the items"),
        (None, {"formula": "T + Q1"}, "T is not an item, or a score above"),
        (None, {"sum": "all", "mean": "all"}, "exactly one of"),
        (None, {"sum": "all", "max_missing": 1}, "`fill` is mean, prorate or zero"),
        (None, {"mean": "all", "max_missing": 3}, "does not fit its 3 parts"),
        (None, {"mean": "all", "min_answered": 4}, "does not fit its 3 parts"),
        (None, {"formula": "2 + 2"}, "reads no item"),
        (None, {"sum": 1, "weights": {2: 3}}, "a part that the sum lacks"),
        (None, {"sum": "all", "max_mising": 1}, "Did you mean max_missing"),
    ],
)
def test_a_bad_declaration_is_refused(items, score, message):
    with pytest.raises(DefinitionError, match=message):
        scored(records("Q1", (1,)), items or {"Q1-Q3": [0, 4]}, {"T": score})


def test_the_method_states_the_whole_rule():
    score = {"sum": "all", "max_missing": 1, "fill": "mean", "round": "up", "note": "Section 2."}
    with transcribing() as told:
        scored(records("Q1 Q2 Q3", (1, 1, 1)), {"Q1-Q3": [1, 4]}, {"T": score}, reverse=2)
    assert [said.method for said in told.variables if said.name == "AVAL"][1:] == [
        "Where PARAMCD in ('T'): items of Form: Q1 to Q3, a whole number from 1 to 4. "
        "Any other answer stops the build. Reversed (lowest + highest - answer): Q2.",
        "Where PARAMCD = 'T': the sum of Q1 to Q3, rounded up to a whole number. Missing unless 2 "
        "or more of its parts have a value. A missing part takes the mean of the others. Section 2.",
    ]


ranges = st.tuples(st.integers(-2, 1), st.integers(2, 4))


@given(st.data(), st.lists(ranges, min_size=2, max_size=5), st.randoms())
def test_scores_agree_with_a_plain_loop_in_any_order_of_rows(data, limits, random):
    codes = [f"Q{number}" for number in range(len(limits))]
    answers = st.tuples(*(st.none() | st.integers(*each) for each in limits))
    forms = data.draw(st.lists(answers, min_size=1, max_size=4))
    reverse = data.draw(st.sets(st.sampled_from(codes)))
    fewest = data.draw(st.integers(1, len(codes)))
    expected = {"MEAN": [], "PRORATE": [], "ZERO": []}
    for form in forms:
        given = [
            (low + high - answer if code in reverse else answer, low, high)
            for code, answer, (low, high) in zip(codes, form, limits, strict=True)
            if answer is not None
        ]
        if len(given) < fewest:
            for totals in expected.values():
                totals.append(None)
            continue
        total = sum(points for points, _, _ in given)
        share = Fraction(sum(p - low for p, low, _ in given), sum(h - low for _, low, h in given))
        blank = [each for each, answer in zip(limits, form, strict=True) if answer is None]
        expected["ZERO"].append(total)
        expected["MEAN"].append(total + len(blank) * total / len(given))
        expected["PRORATE"].append(float(total + sum(lo + share * (hi - lo) for lo, hi in blank)))
    scores = {c: {"sum": "all", "min_answered": fewest, "fill": c.lower()} for c in expected}
    shuffled = records(" ".join(codes), *forms).sample(frac=1, random_state=random.randrange(99))
    result = scored(shuffled, dict(zip(codes, limits, strict=True)), scores, reverse=list(reverse))
    for code, totals in expected.items():
        assert of(result, code) == pytest.approx(totals)


@given(
    st.tuples(ranges, ranges, ranges), st.sampled_from(["A - B * C", "(A + B) * C / 2", "A * B"])
)
def test_the_scale_is_the_least_and_most_over_every_possible_form(limits, formula):
    forms = product(*(range(low, high + 1) for low, high in limits))
    items = dict(zip("ABC", limits, strict=True))
    result = scored(records("A B C", *forms), items, {"T": {"formula": formula}})
    assert scale(result, "T") == (result["AVAL"].min(), result["AVAL"].max())
