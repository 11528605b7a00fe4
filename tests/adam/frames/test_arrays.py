"""Arrays long enough to be worked on by run and by block. NumPy and pandas give what is expected."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from adam.frames import keys
from adam.frames.arrays import BLOCK, first_seen, looked_up
from adam.frames.columns import DATETIME, TEXT, infer_type
from adam.frames.packing import distinct_values, pack, unpack

COUNT = 2 * BLOCK + 7


@pytest.fixture(params=[1, 50], ids=["scattered", "in runs"])
def codes(request):
    return np.random.default_rng(1).integers(-1, 300, COUNT).repeat(request.param)[:COUNT]


@pytest.fixture
def data(codes):
    another_nan = np.array([0x7FF8000000000001], np.uint64).view(float)[0]
    numbers = np.array([0.0, -0.0, another_nan, *np.arange(297) / 4, np.nan])[codes]
    dates = np.array([*range(-150, 150), "NaT"], "datetime64[D]").astype(DATETIME)[codes[::-1]]
    text = pd.array([*map(str, range(300)), None], dtype=TEXT).take(np.roll(codes, 9))
    return pd.DataFrame({"N": numbers, "D": dates, "T": text})


def test_looking_up(codes):
    table = np.arange(300) * 1.5
    np.testing.assert_array_equal(looked_up(table, codes), table[codes])
    np.testing.assert_array_equal(first_seen(codes), pd.unique(codes))
    with pytest.raises(IndexError):
        looked_up(table[:200], codes)


def test_packing_loses_nothing(data):
    assert_frame_equal(unpack(pack(data)), data)
    for _, column in data.items():
        assert (
            pd.Series(distinct_values(column)).tolist()
            == column.dropna().drop_duplicates().tolist()
        )


@pytest.mark.parametrize("names", ["N", "TD", "NDT"])
def test_keys(data, names):
    names = list(names)
    groups = data.groupby(names, dropna=False, sort=False).ngroup()
    np.testing.assert_array_equal(keys.group_numbers(keys.keys_of(data, names)), groups)
    in_order = data.sort_values(names, na_position="first", kind="stable", ignore_index=True)
    assert_frame_equal(keys.sorted_by(data, names), in_order)
    np.testing.assert_array_equal(keys.repeats(data, names), data.duplicated(names, keep=False))
    first = pd.Series(data.index).groupby(groups).transform("first")
    np.testing.assert_array_equal(keys.positions_in(data, data, names), first)


def test_sorting_distinct_keys():
    shuffled = np.random.default_rng(1).permutation(COUNT) * 2
    np.testing.assert_array_equal(keys.sort_order(shuffled), shuffled.argsort())


def test_a_fraction_in_the_last_block_makes_a_float():
    assert infer_type(pd.Series([*[1.0] * COUNT, 0.5])) == "float"
