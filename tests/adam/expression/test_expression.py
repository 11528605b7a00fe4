import contextlib

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

from adam import AdamkitError, DataError, DefinitionError
from adam.expression import Condition, evaluate, select, variables_in

DATA = pd.DataFrame(
    {
        "USUBJID": ["1", "2", "3"],
        "X": [1, 5, None],
        "T": ["A RASH", "it's", ""],
        "ADT": pd.to_datetime(["2020-02-28", "2020-03-01", None]),
        "ADTM": pd.to_datetime(["2020-02-28 06:00", "2020-03-01 00:00", None]),
        "DTC": ["2020-02-28T06:00", "2020-03", None],
    }
)


@pytest.mark.parametrize(
    ("condition", "subjects"),
    [
        ("X < 5", "1"),  # missing is not small, as it is in SAS
        ("X != 5", "13"),
        ("X ne 5 AND X is not missing", "1"),
        ("1 < X <= 5", "2"),
        ("X >= 1.4 + 3.3 + 0.3 and X <= 1.4 + 3.3 + 0.3", "2"),
        ("X > 1.4 + 3.3 + 0.3", ""),
        ("X in (-1, 1, missing)", "13"),
        ("T = ''", "3"),
        ("T = 'it''s'", "2"),
        ("T not in ('A RASH')", "23"),
        ("T contains ('RASH', '.')", "1"),
        ("T not contains 'RASH'", "23"),
        ("T < 'b'", "1"),
        ("X = 1 or X = 5 and T = 'no'", "1"),
        ("not X = 1 and not X = 5", "3"),
        ("ADT + 2 = date('2020-03-01')", "1"),
        ("date(ADTM) <= ADT", "12"),
    ],
)
def test_conditions(condition, subjects):
    assert "".join(DATA["USUBJID"][select(DATA, condition)]) == subjects


@pytest.mark.parametrize(
    ("expression", "values"),
    [
        ("2 + X * 3 ** 2 / 9 - -1", [4, 8, None]),
        ("-X ** 2", [-1, -25, None]),
        ("X ** 0", [1, 1, None]),
        ("1 / (X - 1)", [None, 0.25, None]),
        ("round(X * 0.535, 2)", [0.54, 2.68, None]),
        ("ceil(0.1 * 3 * 10 * X)", [3, 15, None]),
        ("max(X, 2)", [2, 5, 2]),
        ("min(X, 2, missing)", [1, 2, 2]),
        ("coalesce(T, 'none')", ["A RASH", "it's", "none"]),
        ("'Week ' || text(X)", ["Week 1", "Week 5", None]),
        ("(X > 0) + (X > 1)", [1, 2, 0]),
        ("date('2020-03-01') - ADT", [2, 0, None]),
        ("number(USUBJID)", [1, 2, 3]),
    ],
)
def test_values(expression, values):
    assert [None if pd.isna(v) else v for v in evaluate(DATA, expression)] == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("X = '1'", "X is a number and '1' is text"),
        ("ADTT > ADT", "Did you mean ADT"),
        ("ADTM <= ADT", r"date\(ADTM\)"),
        ("X = 1 or 5", "not a condition"),
        ("T = 'A", "never closed"),
        ("T = A RASH", "text values go in quotes"),
        ("rund(X) = 1", "Did you mean round"),
        ("round(X, 0.1) = 1", "count of decimals"),
        ("__import__('os') = 1", "no function"),
        ("(" * 500 + "X" + ")" * 500, "levels of nesting"),
    ],
)
def test_faults_of_the_rule(text, message):
    with pytest.raises(DefinitionError, match=message):
        select(DATA, text)


def test_a_partial_date_is_never_dropped_in_silence():
    with pytest.raises(DataError, match=r"'2020-03'.*USUBJID=2"):
        evaluate(DATA, "date(DTC)")


def test_a_setting_is_checked_without_data():
    with pytest.raises(ValidationError, match="not a condition"):
        TypeAdapter(Condition).validate_python("SAFFL")


def test_variables():
    assert variables_in("round(B) > A or B = 'C'", None, "this.D") == ["B", "A", "this.D"]


arithmetic = st.recursive(
    st.integers(1, 9).map(str),
    lambda inner: st.one_of(
        st.tuples(inner, st.sampled_from("+-*"), inner).map(" ".join),
        inner.map("({})".format),
        inner.map("-{}".format),
    ),
    max_leaves=8,
)


@given(arithmetic)
def test_precedence_agrees_with_python(text):
    assert evaluate(DATA, text).iloc[0] == eval(text)


WORDS = "X T ADT ADTM DTC 1 0 'a' '' missing ( ) , + - * / ** || = < != in is not and or contains"
FUNCTIONS = "date( round( min( text( number( upper( log( coalesce("


@settings(max_examples=400)
@given(st.lists(st.sampled_from(f"{WORDS} {FUNCTIONS}".split()), max_size=7).map(" ".join))
def test_any_text_gives_values_or_a_clear_error(text):
    with contextlib.suppress(AdamkitError):
        assert len(evaluate(DATA, text)) == len(DATA)
