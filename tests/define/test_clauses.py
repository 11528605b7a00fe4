"""Where clauses must choose the records that the condition itself does."""

from itertools import product

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from adam.expression import select
from adam.expression.clauses import RangeCheck, as_clauses
from adam.expression.syntax import parse
from adam.frames.columns import TEXT
from define.markup import element
from define.where import WhereClauses
from tests.define.conformance import meeting

DATA = pd.DataFrame(product([None, 1, 2, 2.5], [None, "a", "it's"]), columns=["N", "T"])
DATA = DATA.astype({"N": float, "T": TEXT})
ITEMS = {
    "IT.D.N": etree.Element("ItemDef", Name="N", DataType="float"),
    "IT.D.T": etree.Element("ItemDef", Name="T", DataType="text"),
}
RELATIONS = ("=", "!=", "<", "<=", ">", ">=")
CHECKS = [
    *(f"N {relation} 2" for relation in RELATIONS),
    *(f"2.5 {relation} N" for relation in RELATIONS),
    *("T = 'a'", "T != 'it''s'", "T in ('a', missing)", "N not in (1, 2)", "1 < N <= 2"),
    *("T is missing", "N is not missing", "T = ''"),
]
conditions = st.recursive(
    st.sampled_from(CHECKS),
    lambda inner: (
        st.builds("not ({})".format, inner)
        | st.builds("({}) {} ({})".format, inner, st.sampled_from(["and", "or"]), inner)
    ),
    max_leaves=3,
)


def assert_chooses_alike(condition):
    where = WhereClauses()
    user = element("ItemRef", *(where.reference("D", c) for c in as_clauses(parse(condition))))
    defined = ITEMS | {each.get("OID"): each for each in where.elements}
    assert meeting(DATA, user, defined).tolist() == select(DATA, condition).tolist()


@pytest.mark.parametrize("form", ["{}", "not ({})"])
def test_each_check(form):
    for check in CHECKS:
        assert_chooses_alike(form.format(check))


@given(conditions)
def test_any_combination(condition):
    if as_clauses(parse(condition)) is not None:
        assert_chooses_alike(condition)


def test_alternatives_on_one_variable_are_one_check():
    assert as_clauses(parse("N = 1 or N in (2, 3)")) == [(RangeCheck("N", "IN", ("1", "2", "3")),)]


@pytest.mark.parametrize(
    "condition",
    [
        "N > M",
        "N + 1 = 2",
        "T contains 'a'",
        "N = 1 and upper(T) = 'A'",
        "N < missing",
        " and ".join(["(N = 1 or T = 'a')"] * 5),
    ],
)
def test_what_no_clause_can_say(condition):
    assert as_clauses(parse(condition)) is None
