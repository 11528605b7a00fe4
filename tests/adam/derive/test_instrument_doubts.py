"""Answers that a score could lose. Any warning that a test does not expect fails it."""

import warnings

import pytest

from adam import DataError, DataWarning, DefinitionError
from adam.derive import add_score_records
from adam.warning import CodedWarning
from tests.tables import table, values

pytestmark = pytest.mark.filterwarnings("error::adam.warning.CodedWarning")

TOTAL = {"sum": "all", "max_missing": 1, "fill": "mean"}
ANSWERS = table("""
    USUBJID | PARAMCD | QSSTRESC  | AVAL
    1       | M01     | 1         | 1
    1       | M02     | 1         | 1
    1       | M03     | Extremely | .
    3       | M01     | 1         | 1
    3       | M02     | 1         | 1
    3       | M3      | 4         | 4
""")
RECODED = ANSWERS.replace({"M3": "M03"})


def scored(data, score=TOTAL, by="USUBJID", **allowed):
    items = {"M01-M03": {"low": 0, "high": 4, **allowed}}
    mood = {"items": items, "scores": {"TOT": {"name": "Total", **score}}}
    return add_score_records(data, instruments={"Mood": mood}, by=by)


def of(result, code="TOT"):
    return values(result["AVAL"][result["PARAMCD"] == code])


def form(**answers):
    rows = (f"1 | {code} | {answer}" for code, answer in answers.items())
    return table("\n".join(["USUBJID | PARAMCD | AVAL", *rows]))


def test_an_answer_in_words_and_a_near_code_are_told():
    with pytest.warns(CodedWarning) as told:
        scored(ANSWERS)
    found = {each.message.code: each.message.details.values for each in told}
    assert found == {"result-not-numeric": ("Extremely",), "other-spelling": ("M3",)}


def test_words_give_the_item_its_answer():
    result = scored(RECODED, words={"EXTREMELY": 4})
    assert of(result) == [6, 6]
    assert of(result, "M03") == [4, 4]
    assert of(scored(RECODED, words={"Extremely": None})) == [3, 6]


def test_words_are_held_to_the_range_and_to_one_meaning():
    with pytest.raises(DataError, match="from 0 to 4.*AVAL=5"):
        scored(RECODED, words={"Extremely": 5})
    with pytest.raises(DefinitionError, match="case or spacing"):
        scored(RECODED, words={"Extremely": 4, "EXTREMELY": 3})


@pytest.mark.parametrize("more", [{"QSSTAT": "NOT DONE"}, {"QSSTRESN": 9.0}])
def test_an_answer_left_out_on_purpose_draws_no_warning(more):
    assert of(scored(RECODED.assign(**more))) == [3, 6]


def test_a_slip_in_a_code_is_told_unless_it_is_another_item():
    with pytest.warns(CodedWarning, match="If MO3 is M03"):
        scored(form(M01=1, M02=1, MO3=4))
    assert of(scored(form(M01=1, M02=1, M03=1, N03=4, M3=4, M04=4))) == [3]


def test_another_questionnaire_may_have_a_like_code():
    data = ANSWERS.assign(AVAL=1.0, QSCAT=[*["MOOD"] * 5, "MEMORY"])
    assert of(scored(data)) == [3, 3]


def test_an_item_that_nobody_has_is_a_warning_unless_it_can_be_skipped():
    with pytest.warns(CodedWarning, match=r"value-not-found\] No record has M03"):
        scored(form(M01=1, M02=1))
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        assert of(scored(form(M01=0), {"product": [2, 3], "zero_if": "M01 = 0"})) == [0]
    assert [each.category for each in told] == [DataWarning]


def test_an_item_that_lost_its_visit():
    data = form(M01=1, M02=1, M03=4).assign(VISITNUM=[1, 1, None])
    with pytest.warns(CodedWarning, match=r"no-visit.*no VISITNUM.*PARAMCD=M03"):
        scored(data, by=["USUBJID", "VISITNUM"])
    assert of(scored(data.assign(VISITNUM=float("nan")), by=["USUBJID", "VISITNUM"])) == [6]


def test_a_division_by_zero_is_told():
    data, ratio = form(M01=0, M02=0, M03=1), {"formula": "M01 / M02"}
    with pytest.warns(CodedWarning, match="left-missing.*TOT"):
        assert of(scored(data, ratio)) == [None]
    assert of(scored(data, ratio | {"zero_if": "M02 = 0"})) == [0]


def test_scores_that_are_equal_on_paper_are_equal():
    data = ANSWERS.assign(PARAMCD=RECODED["PARAMCD"], AVAL=[0.1, 0.2, 0.3, 0.3, 0.2, 0.1])
    assert of(scored(data, whole=False)) == [0.6, 0.6]
    assert of(scored(data, {"formula": "M01 + M02 - M03"}, whole=False))[0] == 0
