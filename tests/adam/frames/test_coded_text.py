"""Coded text must behave as pandas' own Arrow strings do, which give every expected value."""

import operator
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal, assert_series_equal

from adam.frames.coded_text import TEXT, CodedText, coded, listing, repeated

TEXTS = st.sampled_from([None, "", "a", "ab", "B", "b ", "é", "z", "\U0001f600"])
PAIRS = st.lists(st.tuples(TEXTS, TEXTS, st.booleans()), min_size=1, max_size=12)
RELATIONS = (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge)


def both(texts):
    """The plain column, and the coded one with a term that no record has."""
    plain = pd.Series(texts, dtype=TEXT)
    return plain, pd.Series(coded(pd.Series([*texts, "unused"], dtype=TEXT))[:-1])


def filled(values, mask, new):
    values = values.copy()
    values[mask] = new
    return values


def masked_in_place(values, mask, new):
    values = values.copy()
    values.mask(mask, new, inplace=True)
    return values


OPERATIONS = [
    *(lambda x, y, m, r=r: r(x, y) for r in RELATIONS),
    *(lambda x, y, m, r=r, t=t: r(x, t) for r in RELATIONS[:3] for t in ("a", "absent")),
    lambda x, y, m: x.isna(),
    lambda x, y, m: x[m],
    lambda x, y, m: x[::-2],
    lambda x, y, m: x.take([-1, 0]),
    lambda x, y, m: x.reindex([0, 99]),
    lambda x, y, m: x.reindex([0, 99], fill_value="new"),
    lambda x, y, m: x.isin(y),
    lambda x, y, m: x.isin(["a", "z", "absent"]),
    lambda x, y, m: x.isin(["a", None, 1.0]),
    lambda x, y, m: x.where(m),
    lambda x, y, m: x.where(m, y),
    lambda x, y, m: x.mask(m, "new"),
    lambda x, y, m: x.fillna("new"),
    lambda x, y, m: filled(x, m, "new"),
    lambda x, y, m: masked_in_place(x, m, y),
    lambda x, y, m: pd.concat([x, y]),
    lambda x, y, m: pd.Series(x.unique()),
    lambda x, y, m: pd.Series(pd.factorize(x)[0]),
    lambda x, y, m: pd.Series(pd.factorize(x, use_na_sentinel=False)[0]),
    lambda x, y, m: pd.Series(pd.factorize(x, sort=True)[1]),
    lambda x, y, m: x.sort_values(kind="stable"),
    lambda x, y, m: x.duplicated(),
    lambda x, y, m: x.value_counts(),
    lambda x, y, m: x.str.upper() + y,
    lambda x, y, m: pd.Series([x[0], x.iloc[-1], x.hasnans], dtype=object),
    lambda x, y, m: y.groupby(x).first(),
    lambda x, y, m: pickle.loads(pickle.dumps(x)),
]


@given(PAIRS)
def test_behaves_as_plain_text(rows):
    first, second, chosen = zip(*rows, strict=True)
    (x, coded_x), (y, coded_y), mask = both(first), both(second), pd.Series(chosen)
    for operation in OPERATIONS:
        expected = operation(x, y, mask)
        assert_series_equal(operation(coded_x, coded_y, mask), expected)
        assert_series_equal(operation(coded_x, y, mask), expected)
    assert_series_equal(coded_x, x)  # nothing above changed it
    assert_frame_equal(
        *(
            pd.DataFrame({"k": a}).merge(pd.DataFrame({"k": b}))
            for a, b in ((coded_x, coded_y), (x, y))
        )
    )


@pytest.mark.parametrize("count", [255, 256, 257, 65_535, 65_536])
def test_codes_grow_with_the_terms(count):
    plain = pd.Series(np.arange(count)).astype(TEXT)
    joined = pd.concat([pd.Series(coded(plain)), pd.Series(listing(["x", None]))])
    assert isinstance(joined.array, CodedText)
    assert joined.iloc[:-1].tolist() == [*map(str, range(count)), "x"]
    assert joined.isna().sum() == (joined == "x").sum() == 1


def test_a_pickle_holds_no_value_of_a_record_left_out():
    kept = pd.Series(listing(["Placebo", "secret"]))[:1]
    assert b"secret" not in pickle.dumps(kept)


def test_common_work_stays_on_codes(monkeypatch):
    """This fails if pandas stops calling what is overridden, which would cost only speed."""
    data = pd.DataFrame({"A": listing(["x", None, "y"]), "B": repeated("y", 3)})
    monkeypatch.setattr(
        CodedText, "_pa_array", CodedText._pa_array.getter(lambda _: pytest.fail("spelt out"))
    )
    data = pd.concat([data[data["A"] == "x"], data[data["A"].isin(["y"])]], ignore_index=True)
    assert (data["A"].where(data["A"] != data["B"], "z") == "z").tolist() == [False, True]
