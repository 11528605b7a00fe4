"""Expected texts are worked by hand."""

from decimal import ROUND_HALF_UP, Decimal
from math import inf, nan

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

from adam.formats import Formats, Template

COUNT = "{count} ({percent}%)"


@pytest.mark.parametrize(
    ("settings", "template", "values", "text"),
    [
        ({}, COUNT, {"count": 51, "percent": 100 * 51 / 80}, "51 (63.8%)"),
        ({}, "{mean:2}", {"mean": 2.675}, "2.68"),
        ({}, "{mean}", {"mean": -0.04}, "0.0"),
        ({}, "{mean}", {"mean": -0.25}, "-0.3"),
        ({"precision": 1}, "{min} {mean} {sd}", {"min": 1, "mean": 1, "sd": 1}, "1.0 1.00 1.000"),
        ({}, "{diff_lower} {diff_se}", {"diff_lower": 1, "diff_se": 1}, "1.0 1.00"),
        ({}, COUNT, {"count": 0, "percent": 0}, "0"),
        ({"bare_zero": False}, COUNT, {"count": 0, "percent": 0}, "0 (0.0%)"),
        ({"decimals": {"percent": 0}}, COUNT, {"count": 1, "percent": 0.4}, "1 (<1%)"),
        ({}, COUNT, {"count": 9999, "percent": 99.99}, "9999 (>99.9%)"),
        ({}, COUNT, {"count": 7, "percent": 100}, "7 (100.0%)"),
        ({}, "{p}", {"p": 0.00099}, "<0.001"),
        ({}, "{p}", {"p": 0.001}, "0.001"),
        ({}, "{effect_p}", {"effect_p": 1}, ">0.999"),
        ({"p_floor": False}, "{p}", {"p": 0.0004}, "0.000"),
        ({"p_ceiling": 0.99}, "{p}", {"p": 0.995}, ">0.99"),
        ({"star_below": 0.05}, "{p}", {"p": 0.04996}, "0.050*"),
        ({"star_below": 0.05}, "{p}", {"p": 0.05}, "0.050"),
        ({}, "{mean} ({sd})", {"mean": 3, "sd": nan}, "3.0 (NE)"),
        ({}, "{mean} ({sd})", {"mean": nan, "sd": nan}, "NE"),
        ({}, "{odds_ratio}", {"odds_ratio": inf}, "Inf"),
        ({}, "{mean:2s} {sd:2s}", {"mean": 1250, "sd": 0.01234}, "1300 0.012"),
        ({"decimals": {"mean": "2s"}}, "{mean}", {"mean": 9.96}, "10"),
    ],
)
def test_cell_text(settings, template, values, text):
    assert Formats(**settings).fill(template, values) == text


@given(st.integers(-(10**8), 10**8), st.integers(0, 3))
def test_rounding_equals_exact_decimal_arithmetic(number, decimals):
    exact = Decimal(number).scaleb(-4)
    expected = exact.quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP) + 0
    assert Formats().fill(f"{{mean:{decimals}}}", {"mean": float(exact)}) == f"{expected:f}"


def test_an_override_keeps_what_it_does_not_mention():
    outer = Formats(precision=2, decimals={"p": 4, "percent": 0})
    both = outer.overridden_by(Formats(decimals={"p": 2}))
    assert (both.precision, both.decimals) == (2, {"p": 2, "percent": 0})


@pytest.mark.parametrize(
    "template", ["mean", "{mean", "{mean} {Sd}", "{mean:.1f}", "{n.__class__}"]
)
def test_a_bad_template_is_refused(template):
    with pytest.raises(ValidationError, match="not a cell template"):
        TypeAdapter(Template).validate_python(template)


def test_a_misspelt_statistic_is_refused():
    with pytest.raises(ValidationError, match="Did you mean percent"):
        Formats(decimals={"percnt": 0})


def test_noise_does_not_take_a_p_value_past_a_limit():
    formats = Formats(star_below=0.05)
    assert formats.fill("{p}", {"p": 0.049999999999999996}) == "0.050"
    assert formats.fill("{p}", {"p": 0.0499999}) == "0.050*"
    assert formats.fill("{p}", {"p": 0.0009999999999999998}) == "0.001*"
