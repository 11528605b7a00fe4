"""Expected values are worked by hand, or come from pandas' own methods for text."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adam.errors import DataError, DefinitionError
from adam.expression import evaluate


def values(expression, **columns):
    data = pd.DataFrame(columns or {"X": ["x"]})
    return [None if pd.isna(each) else each for each in evaluate(data, expression)]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("substr('01-701-1015', 4, 3)", "701"),
        ("substr('Ménière', 2)", "énière"),
        ("substr('ab', 3)", None),
        ("substr('ab', 2, 9)", "b"),
        ("substr('ab', 1, 0)", None),
        ("substr('ab', missing)", None),
        ("substr('ab', 1, missing)", None),
        ("substr('ARM 1', 1, 4) = 'ARM'", True),
        ("substr('ab', 3) is missing", True),
        ("scan('01-701-1015', -1, '-')", "1015"),
        ("scan('  a,,b (c)', 3)", "c"),
        ("scan('a]b^c', 2, '^]')", "b"),
        ("scan('a b', 3)", None),
        ("scan('a b', 0)", None),
        ("index('WEEK 12', ' ')", 5),
        ("index('WEEK', 'k')", 0),
        ("length('Ménière')", 7),
        ("length(missing)", None),
        ("strip(' \tRASH\xa0')", "RASH"),
        ("compbl('SORE  \t ARM')", "SORE ARM"),
        ("compress('1,200 mg', ', mg')", "1200"),
        ("compress('a b c')", "abc"),
        ("tranwrd('WK 2 WK', 'WK', 'Week')", "Week 2 Week"),
        ("tranwrd('a.b', '.', '')", "ab"),
        ("catx(', ', ' A', missing, 'B')", "A, B"),
        ("catx('/', missing, missing)", None),
    ],
)
def test_a_function_gives_its_value(expression, expected):
    assert values(expression) == [expected]


def test_each_record_has_its_own_arguments():
    found = values("substr(X, N, 2)", X=["abcd", "abcd", None, "wxyz"], N=[1, 3, 1, None])
    assert found == ["ab", "cd", None, None]
    assert values("scan(X, 1)", X=pd.Series([], dtype=str)) == []


@pytest.mark.parametrize("call", ["substr(X, 0)", "substr(X, 1, -1)", "scan(X, 1.5)"])
def test_an_impossible_position_is_an_error(call):
    with pytest.raises(DataError, match="needs a whole number"):
        values(call)


def test_a_number_is_not_taken_for_text():
    with pytest.raises(DefinitionError, match="needs a text value"):
        values("substr(X, 1)", X=[701])


@settings(max_examples=25)
@given(st.lists(st.text("ab-é", min_size=1, max_size=8), min_size=1), st.integers(1, 9))
def test_cut_text_joins_up_again_and_agrees_with_pandas(texts, n):
    plain = pd.Series(texts)
    assert values(f"catx('', substr(X, 1, {n}), substr(X, {n + 1}))", X=texts) == texts
    assert values("length(X)", X=texts) == plain.str.len().tolist()
    assert values("index(X, '-')", X=texts) == (plain.str.find("-") + 1).tolist()
    words = plain.str.replace("-", " ").str.split().str.get(n - 1)
    assert values(f"scan(X, {n})", X=texts) == [w if isinstance(w, str) else None for w in words]
