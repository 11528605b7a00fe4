"""What the survival, forest, curve and residual plots draw, from DataFrames to matplotlib's axes.

Expected values are worked by hand, or by scipy and statsmodels.
"""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import tlf
from tlf.plots.core import canvas


@pytest.fixture
def drawn(monkeypatch):
    def draw(columns, analyses, plot):
        figures = []
        monkeypatch.setattr(canvas, "_png", lambda figure: figures.append(figure) or b"")
        data = pd.DataFrame(columns)
        data["USUBJID"] = [f"{number:02}" for number in range(len(data))]
        tlf.figure(data, analyses=analyses, plot=plot)
        return figures[0].axes

    return draw


def points(line):
    return np.column_stack([line.get_xdata(), line.get_ydata()]).astype(float)


def corners(line):
    """Without any point that is given twice, which draws nothing."""
    return np.array(list(dict.fromkeys(map(tuple, points(line)))))


@pytest.mark.parametrize("cumulative", [False, True])
def test_survival_steps_marks_and_numbers_at_risk(drawn, cumulative):
    times = {"TRT01P": list("AAAABB"), "AVAL": [1, 2, 3, 4, 2, 2], "CNSR": [0, 1, 0, 1, 0, 1]}
    (axes,) = drawn(
        times, [{"kaplan_meier": {"times": [0, 2, 4]}}], {"survival": {"cumulative": cumulative}}
    )

    def expected(*pairs):
        return pytest.approx(np.array([(t, 1 - s if cumulative else s) for t, s in pairs]))

    a, a_censored, b, b_censored, _ = axes.lines
    assert (a.get_label(), b.get_label(), a.get_drawstyle()) == ("A", "B", "steps-post")
    # A: 3/4 after day 1, and half of that after day 3, when two were at risk.
    assert corners(a) == expected((0, 1), (1, 0.75), (2, 0.75), (3, 0.375), (4, 0.375))
    assert points(a_censored) == expected((2, 0.75), (4, 0.375))
    assert corners(b) == expected((0, 1), (2, 0.5))
    assert points(b_censored) == expected((2, 0.5))
    rows = {}
    for text in axes.texts:
        rows.setdefault(text.xyann[1], []).append((text.xy[0], text.get_text()))
    assert list(rows.values())[:2] == [
        [(0, "4"), (2, "3"), (4, "1"), (0, "A")],
        [(0, "2"), (2, "2"), (4, "0"), (0, "B")],
    ]


def test_a_forest_draws_each_estimate_between_its_limits_on_its_own_row(drawn):
    columns = {
        "TRT01P": list("AAABBB" * 2),
        "SEX": list("FFFFFFMMMMMM"),
        "CHG": [1, 2, 3, 5, 6, 10, 2, 4, 9, 1, 3, 5],
    }
    model = {"model": "CHG ~ TRT01P"}
    (axes,) = drawn(
        columns, [{"ancova": model}, {"ancova": {**model, "by": "SEX"}}], {"forest": {}}
    )
    data = pd.DataFrame(columns)
    labels = {t.get_text(): t.get_position()[1] for t in axes.texts if t.get_position()[0] < 0.1}
    reference, *lines = axes.lines
    assert list(reference.get_xdata()) == [0, 0]
    groups = {"Overall": (data, 1.5), "F": (data[:6], 5), "M": (data[6:], -2)}
    for (label, (own, difference)), bar, dot in zip(
        groups.items(), lines[::2], lines[1::2], strict=True
    ):
        arms = (own["CHG"][own["TRT01P"] == arm] for arm in "BA")
        low, high = stats.ttest_ind(*arms).confidence_interval()
        assert points(dot) == pytest.approx(np.array([[difference, labels[label]]]))
        assert points(bar) == pytest.approx(np.array([[low, labels[label]], [high, labels[label]]]))
    assert axes.yaxis_inverted()
    (heading,) = axes.figure.texts
    assert axes.get_position().y1 < heading.get_position()[1] < 0.98


def test_a_forest_of_ratios_has_a_logarithmic_axis_through_one(drawn):
    columns = {"TRT01P": list("AAAABBBB"), "RESP": [1, 0, 0, 0, 1, 1, 1, 0]}
    plot = {"forest": {"statistic": "odds_ratio", "ratio": True}}
    (axes,) = drawn(columns, [{"logistic": {"model": "RESP ~ TRT01P"}}], plot)
    reference, bar, dot = axes.lines
    half = stats.norm.ppf(0.975) * np.sqrt(1 + 1 / 3 + 1 / 3 + 1)
    assert (axes.get_xscale(), list(reference.get_xdata())) == ("log", [1, 1])
    assert points(dot)[0, 0] == pytest.approx(9)
    assert points(bar)[:, 0] == pytest.approx(9 * np.exp([-half, half]))


def test_a_curve_follows_the_means_that_it_smooths(drawn):
    # Two subjects at each age, one on either side of a straight line, which a local line keeps.
    ages = np.repeat(np.arange(20, 80, 10), 2)
    means = {"A": 1 + 0.5 * ages, "B": 90.0 - ages}
    columns = {
        "TRT01P": np.repeat(list(means), len(ages)),
        "AGE": np.tile(ages, 2),
        "SCORE": np.concatenate(list(means.values())) + np.tile([-3, 3], len(ages)),
    }
    smooth = {"of": "SCORE", "over": "AGE", "smooth": 1, "cut": 45}
    (axes,) = drawn(columns, [{"loess": smooth}], {"curves": {}})
    *lines, cut = axes.lines
    for (arm, mean), dots, curve in zip(means.items(), lines[::2], lines[1::2], strict=True):
        line = pytest.approx(np.column_stack([ages, mean])[::2])
        assert (curve.get_label(), points(dots), points(curve)) == (arm, line, line)
    assert list(cut.get_xdata()) == [45, 45]


def test_residuals_stand_over_their_fitted_values_and_normal_quantiles(drawn):
    from statsmodels.formula.api import ols

    columns = {
        "TRT01P": list("AAAABBBB"),
        "BASE": [1, 4, 2, 8, 5, 3, 9, 6],
        "CHG": [2, 3, 7, 9, 1, 8, 4, 12],
    }
    model = "CHG ~ TRT01P + BASE"
    by_fit, by_quantile = drawn(
        columns, [{"residuals": {"model": model, "points": True}}], {"residuals": {}}
    )
    fit = ols(model, pd.DataFrame(columns)).fit()
    residuals = fit.get_influence().resid_studentized_internal
    order = np.argsort(residuals)
    blom = stats.norm.ppf((np.arange(1, 9) - 0.375) / 8.25)
    for axes, x in ((by_fit, fit.fittedvalues.to_numpy()[order]), (by_quantile, blom)):
        expected = np.column_stack([x, residuals[order]])
        assert np.asarray(axes.collections[0].get_offsets()) == pytest.approx(expected)
    assert [axes.lines[0].get_slope() for axes in (by_fit, by_quantile)] == [0, 1]
