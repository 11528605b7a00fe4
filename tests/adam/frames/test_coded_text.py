"""Coded text must behave as pandas' own Arrow strings do, which give every expected value."""

import operator
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal, assert_series_equal

from adam.frames.coded_text import (
    PLAIN_TEXT,
    TEXT,
    CodedText,
    as_coded_text,
    constant_text,
    few_texts,
)
from adam.frames.columns import as_plain_text, compact, with_plain_text

TEXTS = st.sampled_from([None, "", "a", "ab", "B", "b ", "é", "z", "\U0001f600"])
PAIRS = st.lists(st.tuples(TEXTS, TEXTS, st.booleans()), min_size=1, max_size=12)
RELATIONS = (operator.eq, operator.ne, operator.lt, operator.le, operator.gt, operator.ge)


def both(texts):
    """The plain column, and the coded one with a term that no record has."""
    plain = pd.Series(texts, dtype=PLAIN_TEXT)
    return plain, pd.Series(as_coded_text(pd.Series([*texts, "unused"], dtype=TEXT))[:-1])


def all_plain(values):
    index = values.index.astype(PLAIN_TEXT) if values.index.dtype == TEXT else values.index
    return as_plain_text(values).set_axis(index)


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
    lambda x, y, m: x.value_counts(dropna=False),
    lambda x, y, m: "<" + x + y,
    lambda x, y, m: x.map({"a": 1.0}),
    lambda x, y, m: x.map(len, na_action="ignore"),
    lambda x, y, m: x.astype(object),
    lambda x, y, m: x.shift(),
    lambda x, y, m: x.ffill(),
    lambda x, y, m: x.fillna(y),
    lambda x, y, m: x.replace({"a": "new"}),
    lambda x, y, m: x.rank(),
    lambda x, y, m: x.mode(),
    lambda x, y, m: m.groupby(x, dropna=False).sum(),
    lambda x, y, m: pd.Series([x.min(), x.max(), x.nunique()], dtype=object),
    lambda x, y, m: pd.Series([x[0], x.iloc[-1], x.hasnans], dtype=object),
    lambda x, y, m: y.groupby(x).first(),
    lambda x, y, m: x.groupby(m).last(),
    lambda x, y, m: pickle.loads(pickle.dumps(x)),
]


@pytest.mark.filterwarnings("ignore:Specifying null_placement")  # by pandas 2.3's own rank
@given(PAIRS)
@settings(max_examples=30)
def test_behaves_as_plain_text(rows):
    first, second, chosen = zip(*rows, strict=True)
    (x, coded_x), (y, coded_y), mask = both(first), both(second), pd.Series(chosen)
    for operation in OPERATIONS:
        expected = operation(x, y, mask)
        for left, right in ((coded_x, coded_y), (coded_x, y), (x, coded_y)):
            assert_series_equal(all_plain(operation(left, right, mask)), expected)
    assert_series_equal(as_plain_text(coded_x), x)  # nothing above changed it
    assert_frame_equal(
        *(
            with_plain_text(pd.DataFrame({"k": a}).merge(pd.DataFrame({"k": b})))
            for a, b in ((coded_x, coded_y), (x, y))
        )
    )


@pytest.mark.parametrize("count", [255, 256, 257, 65_535, 65_536])
def test_codes_grow_with_the_terms(count):
    plain = pd.Series(np.arange(count)).astype(PLAIN_TEXT)
    joined = pd.concat([pd.Series(as_coded_text(plain)), pd.Series(few_texts(["x", None]))])
    assert isinstance(joined.array, CodedText)
    assert joined.iloc[:-1].tolist() == [*map(str, range(count)), "x"]
    assert joined.isna().sum() == (joined == "x").sum() == 1


def test_a_pickle_holds_no_value_of_a_record_left_out():
    kept = pd.Series(few_texts(["Placebo", "secret"]))[:1]
    assert b"secret" not in pickle.dumps(kept)


def test_common_work_stays_on_codes(monkeypatch):
    """This fails if pandas stops calling what is overridden, which would cost only speed."""
    data = pd.DataFrame({"A": few_texts(["x", None, "y"]), "B": constant_text("y", 3)})
    for method in ("as_plain", "__array__", "__arrow_array__"):
        monkeypatch.setattr(CodedText, method, lambda *_, **__: pytest.fail("spelt out"))
    data = pd.concat([data[data["A"] == "x"], data[data["A"].isin(["y"])]], ignore_index=True)
    assert (data["A"].where(data["A"] != data["B"], "z") == "z").tolist() == [False, True]


@pytest.mark.parametrize("dtype", [TEXT, PLAIN_TEXT, object])
def test_an_index_of_codes_meets_one_of_other_text(dtype):
    ours = pd.Series([1, 2, 3], pd.Index(few_texts(["b", "c", "a"])))
    same = pd.Series([1, 5, 3], pd.Index(["b", "c", "a"], dtype))
    other = pd.Series([10, 20], pd.Index(["a", "z"], dtype))
    assert (ours == same).tolist() == (same == ours).tolist() == [True, False, True]
    assert not ours.index.equals(same.index[::-1])
    assert (ours + other).dropna().to_dict() == (other + ours).dropna().to_dict() == {"a": 13}
    assert pd.Series(other.index).map(ours).fillna(0).tolist() == [3, 0]
    assert pd.Series(ours.index).map(other).fillna(0).tolist() == [0, 0, 10]


def test_a_number_is_refused_and_not_spelt():
    text = pd.Series(few_texts(["a", "b"]))
    with pytest.raises(TypeError):
        text.array[0] = 1.5
    assert (
        pd.Index(text).map(len).tolist()
        == text.groupby([0, 1]).agg(lambda x: len(x)).tolist()
        == [1, 1]
    )


def test_a_column_that_passes_to_and_fro_is_converted_once():
    text = pd.Series(few_texts(["a", None, "b"]))
    plain = as_plain_text(text)
    assert as_coded_text(plain.copy()).codes is text.array.codes
    assert as_plain_text(compact(plain)).array.__arrow_array__() is plain.array.__arrow_array__()


def test_an_edit_of_either_form_does_not_reach_the_other():
    text = pd.Series(few_texts(["a", "b"]))
    plain = as_plain_text(text)
    again = compact(plain)
    plain[0], again[1] = "x", "y"
    assert compact(plain).tolist() == ["x", "b"]
    assert as_plain_text(again).tolist() == ["a", "y"]
    assert as_plain_text(text).tolist() == ["a", "b"]
