import numpy as np
import pytest

from adam.frames.noise import difference, is_near, merge_near, without_noise

NOISY = 20.900000000000002


@pytest.mark.parametrize("merge", [merge_near, without_noise])
def test_noise_gives_way_to_the_round_value_and_all_else_is_kept(merge):
    values = [NOISY, np.nan, 0.1 + 0.2, 20.9, np.inf, 0.3, 1 / 3, -np.inf, 20.899999999999995]
    expected = [20.9, np.nan, 0.3, 20.9, np.inf, 0.3, 1 / 3, -np.inf, 20.9]
    np.testing.assert_array_equal(merge(values), expected)
    assert merge([]).tolist() == []
    assert np.isnan(merge([np.nan])).all()


@pytest.mark.parametrize("merge", [merge_near, without_noise])
@pytest.mark.parametrize(
    "values",
    [
        [20.9, 20.9000001],
        [1e6, 1e6 + 1e-7],
        [0, 1e-7, 2e-7, 1e9, 2e9, 3e9, 4e9],
        [0, 1e-15, 2e-15, 3e-15, 1e6],
        [1e-20, 1.0000001e-20],
        [1e13, 1e13 + 1],
    ],
)
def test_real_differences_survive(merge, values):
    assert merge(values).tolist() == values


def test_a_difference_inherits_the_noise_of_its_terms():
    after, before = np.array([9000.01, 1.01, NOISY]), np.array([9000.0, 1.0, 20.9])
    assert len(set(merge_near(after - before))) == 3
    first, second, third = merge_near(after - before, scale=after)
    assert first == second == pytest.approx(0.01)
    assert third == 0


def test_changes_are_tied_though_their_baselines_are_not_known():
    hundredths = np.random.default_rng(2).integers(5_000, 900_000, 2000)
    assert len(set(without_noise((hundredths + 1) / 100 - hundredths / 100))) == 1
    assert len(set(without_noise([1, 1 + 1e-11, 20.9, 20.9 + 1e-7]))) == 4


def test_what_is_left_of_a_subtraction_is_zero():
    assert without_noise([NOISY - 20.9, 20.9 - NOISY, 0]).tolist() == [0, 0, 0]
    assert without_noise([100 * (NOISY - 20.9) / 20.9, 5, -12]).tolist() == [0, 5, -12]
    assert difference([NOISY, 3], [20.9, 1]).tolist() == [0, 2]
    assert is_near([NOISY, 0, np.nan, np.inf], [20.9, 0, np.nan, 1]).tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize("unit", [1e-15, 1e-6, 1, 1e9])
def test_sums_in_any_order_and_unit_are_tied_as_their_whole_tenths_are(unit):
    tenths = np.random.default_rng(3).integers(0, 60, (500, 7))
    merged = without_noise((tenths / 10 * unit).sum(axis=1))
    expected = np.unique(tenths.sum(axis=1), return_inverse=True)[1]
    assert np.unique(merged, return_inverse=True)[1].tolist() == expected.tolist()
