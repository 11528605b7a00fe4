"""The scope of a rule is data. Only a study's own step may give it in the method's first words."""

import pandas as pd
import pytest

from adam.derive import add_summary_records, describe
from adam.derive.description import transcribing


def described(method, **keys):
    with transcribing() as told:
        describe("AVAL", method, **keys)
    return told.variables[0]


@pytest.mark.parametrize(
    ("words", "condition"),
    [
        ("PARAMCD = 'A: B'", "PARAMCD = 'A: B'"),
        ("DTYPE is 'LOCF'", "DTYPE = 'LOCF'"),
        ("A = 1, B = 'x, C = y' and C = 2", "A = 1 and B = 'x, C = y' and C = 2"),
        ("the visit was missed", ""),
    ],
)
def test_a_method_may_begin_with_its_scope(words, condition):
    said = described(f"Where {words}: the mean.")
    assert (said.scope.condition, said.rule) == (condition, "The mean.")
    assert said.method == f"Where {words}: the mean."


def test_alternatives_keep_their_meaning_within_another_condition():
    said = described("The mean.", where="A = 1 or A = 2").within("B = 1 OR B = 2")
    assert said.method == "Where (B = 1 OR B = 2) and (A = 1 or A = 2): the mean."


def test_a_value_with_an_apostrophe_scopes_its_rule():
    data = pd.DataFrame({"USUBJID": ["A"], "AVAL": [1.0]})
    with transcribing() as told:
        add_summary_records(data, statistic="sum", by="USUBJID", values={"AVISIT": "Week's end"})
    assert told.variables[0].scope.condition == "AVISIT = 'Week''s end'"
