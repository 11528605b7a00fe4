"""Expected values come from pandas' own sorting, grouping and merging."""

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal, assert_series_equal

from adam.frames import keys
from adam.frames.columns import DATETIME, TEXT

ROWS = st.lists(
    st.tuples(
        st.sampled_from([None, "a", "B", "é"]),
        st.sampled_from([np.nan, -1.5, 0.0, 2.0, 1e300]),
        st.sampled_from([None, "1959-12-31", "2021-01-05"]),
        st.sampled_from([-3, 0, 2**30]),
    ),
    max_size=40,
)
NAMES = st.lists(st.sampled_from("TNDIJK"), min_size=1, unique=True)


def frame(rows):
    data = pd.DataFrame(rows, columns=list("TNDI")).astype(
        {"T": TEXT, "N": float, "D": DATETIME, "I": "int64"}
    )
    return data.assign(J=-data["I"], K=data["I"])  # three wide ranges overflow one integer


@given(ROWS, NAMES)
def test_sorting_and_grouping(rows, names):
    data = frame(rows)
    in_order = data.sort_values(names, na_position="first", kind="stable", ignore_index=True)
    assert_frame_equal(keys.sorted_by(data, names), in_order)
    groups = data.groupby(names, dropna=False, sort=False).ngroup()
    assert keys.group_numbers(keys.keys_of(data, names)).tolist() == groups.tolist()
    assert keys.repeats(data, names).tolist() == data.duplicated(names, keep=False).tolist()
    assert_frame_equal(keys.distinct_records(data, names), data[names].drop_duplicates())


@given(ROWS, ROWS, NAMES)
def test_matching(ours, theirs, names):
    left, right = frame(ours), frame(theirs)
    pairs = left.reset_index(names="left").merge(right.reset_index(names="right"), on=names)
    found = keys.all_matches(*keys.shared_keys(left, right, names))
    assert list(zip(*found, strict=True)) == sorted(zip(pairs["left"], pairs["right"], strict=True))
    first = pairs.groupby("left")["right"].min().reindex(left.index, fill_value=-1)
    positions = keys.positions_in(right, left, names)
    assert positions.tolist() == first.tolist()
    for name in "TND":
        expected = right[name].reindex(positions).reset_index(drop=True)
        assert_series_equal(keys.values_at(right[name], positions), expected)
